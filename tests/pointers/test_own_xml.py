import re

import pytest

import dmlex_ld
from tests.pointers.importing import coverage, entry, forms, imported, notes, relations, texts
from tests.samples import PROJECT, saved
from tests.serving import run

WORDS = """<x:book xmlns:x="urn:own"><x:letter>
<x:article id="1" class="nf"><form><word>jën</word><word>jen</word></form><by>Ada</by>
  <meaning><def>ci <b>ndox</b></def><fr>poisson; poiscaille</fr><en>fish</en>
  <syn>mala</syn></meaning>
</x:article>
<x:article id="2" class="turu"><form><word>mala</word></form><fr>animal</fr>
  <syn>rab</syn></x:article>
</x:letter></x:book>"""


@pytest.fixture
def words(tmp_path):
    return saved(tmp_path, WORDS, "words.xml")


def test_the_manuals_pointer_file_works(words, tmp_path):
    manual = (PROJECT / "docs" / "pointers.md").read_text("utf-8")
    table = saved(tmp_path, re.search("```toml\n(.*?)```", manual, re.DOTALL)[1], "words.toml")
    dictionary, findings = imported(words, tmp_path, pointers=table)
    (sense,) = entry(dictionary, "jën")["senses"]
    assert (dictionary["title"], dictionary["langCode"]) == ("My words", "wo")
    assert texts(sense, "definitions") == ["ci ndox"]
    assert [tuple(each.values()) for each in sense["headwordTranslations"]] == [
        *(("poisson", "fr"), ("poiscaille", "fr"), ("fish", "en"))
    ]
    assert relations(dictionary) == [("synonym", sense["id"], "2")]
    assert forms(entry(dictionary, "jën")) == [("variant", "jen")]
    assert notes(entry(dictionary, "jën")) == [("by", "Ada")]
    assert notes(entry(dictionary, "mala")) == [("synonym", "rab")]
    assert [uri.partition("#")[2] for uri in dictionary["partOfSpeechTags"][0]["sameAs"]] == [
        "noun",
        "feminine",
    ]
    assert (
        coverage(findings) == 95.2
    )  # All but "Ada", of 55 characters of text and 8 of attributes.
    assert "article/by (3)" in findings[-1].message


def test_unknown_xml_leads_to_a_draft_that_loads(words, tmp_path):
    assert "dmlex-ld pointers" in run("convert", words, "-", "--to", "json").stderr
    draft = run("pointers", words).stdout
    assert 'form/word, 3 times: "jën", "jen", "mala"' in draft
    dictionary, _ = imported(words, tmp_path, pointers=saved(tmp_path, draft, "draft.toml"))
    assert texts(entry(dictionary, "jën")["senses"][0], "definitions") == ["ci ndox"]


def test_entries_of_another_vocabulary_are_not_taken_for_dmlex(tmp_path):
    file = saved(tmp_path, "<words><entry><hw>a</hw></entry></words>", "own.xml")
    (finding,) = dmlex_ld.validate(file).findings
    assert "--pointers" in finding.message


@pytest.mark.parametrize(
    ("line", "cause", "number"),
    [
        ('defintion = "def"', 'Did you mean "definition"', 4),
        ("definition = def", "not valid TOML", 4),
        ("definition = 3", "must be a text", 4),
        ('definition = "def["', "not valid XPath", None),
        ('definition = "def[nothing()]"', "not valid XPath", None),
        ('definition = "/other/def"', "does not lead through the entry", None),
        ('link = { path = "syn", typ = "a" }', 'Did you mean "type"', 4),
        ('[parts_of_speech]\nnf = "nuon"', "no name in LexInfo", 5),
    ],
)
def test_a_mistake_in_the_pointers_is_named(words, tmp_path, line, cause, number):
    table = saved(tmp_path, f'[pointers]\nentry = "article"\nheadword = "word"\n{line}', "p.toml")
    with pytest.raises(dmlex_ld.InvalidDataError, match=cause) as refusal:
        dmlex_ld.read(words, pointers=table)
    assert (refusal.value.findings[-1].file, refusal.value.findings[-1].line) == (
        str(table),
        number,
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_pointer_file_is_unicode_whatever_the_data_is(encoding, tmp_path):
    data = saved(tmp_path, "<d><e><entrée>été</entrée></e></d>".encode("cp1252"), "d.xml")
    text = '[pointers]\r\nentry = "e"\r\nheadword = "entrée"\r\n'
    table = saved(tmp_path, text.encode(encoding), "d.toml")
    dictionary, _ = imported(data, tmp_path, pointers=table, encoding="windows-1252")
    assert dictionary["entries"] == [{"headword": "été"}]


@pytest.mark.parametrize(
    ("on_root", "on_body", "language"),
    [("", 'xml:lang="de"', "de"), ('xml:lang="fr"', "", "fr"), ("", "", "und")],
)
def test_languages_around_and_within_an_entry_are_kept(on_root, on_body, language, tmp_path):
    text = f"""<TEI {on_root}><text><body {on_body}><entry><form><orth>Haus</orth></form><sense>
    <cit type="translation" xml:lang="en"><quote>house</quote></cit>
    </sense></entry></body></text></TEI>"""
    dictionary, _ = imported(saved(tmp_path, text, "d.xml"), tmp_path)
    assert (dictionary["langCode"], dictionary["translationLanguages"]) == (language, ["en"])
