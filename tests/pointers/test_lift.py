"""Expected values are what FieldWorks prints, and what the LIFT standard says of each element."""

from pathlib import Path

import pytest

from dmlex_ld import InvalidDataError
from dmlex_ld.formats.lift import FORMATS
from dmlex_ld.formats.lift.writing_systems import writing_system_tag
from tests.pointers.importing import entry, forms, imported, notes, relations, texts

CASES = Path(__file__).parents[1] / "cases" / "lift"
GUID = "0a0a0a0a-1111-2222-3333-444444444444"
RANGES = """<range id="grammatical-info"><range-element id="Nomen"><label>
<form lang="de"><text>Nomen</text></form><form lang="en"><text>Noun</text></form></label>
</range-element></range>
<range id="anthro-code"><range-element id="226"><label><form lang="en"><text>Fishing</text></form>
</label></range-element></range>
<range id="semantic-domain-ddp4"><range-element id="6.4"><label>
<form lang="en"><text>Traps</text></form></label></range-element></range>
<range id="morph-type"><range-element id="Endung"><trait name="leading-symbol" value="-"/>
</range-element></range>"""
RANGED = """<trait name="morph-type" value="Endung"/><sense><grammatical-info value="Nomen"/>
<trait name="anthro-code" value="226"/><trait name="semantic-domain-ddp4" value="6.4"/></sense>"""


def form(language, text):
    return f'<form lang="{language}"><text>{text}</text></form>'


def gloss(text):
    return f'<gloss lang="en"><text>{text}</text></gloss>'


def word(text, rest="", more_forms="", attributes=""):
    unit = f"<lexical-unit>{more_forms}{form('qaa', text)}</lexical-unit>"
    return f'<entry id="{text}" {attributes}>{unit}{rest}</entry>'


def withheld_from(publication):
    return f'<trait name="do-not-publish-in" value="{publication}"/>'


def headwords(dictionary):
    return [each["headword"] for each in dictionary["entries"]]


def messages(findings, code):
    return " ".join(finding.message for finding in findings if finding.code == code)


@pytest.fixture
def case(tmp_path):
    return lambda name: imported(CASES / f"{name}.lift", tmp_path)


@pytest.fixture
def read(tmp_path):
    def read(*content, **options):
        file = tmp_path / "words.lift"
        file.write_text(f'<lift version="0.13">{"".join(content)}</lift>', encoding="utf-8")
        return imported(file, tmp_path, **options)

    return read


def test_the_citation_form_is_the_headword_and_an_affix_has_its_marker(case):
    dictionary, _ = case("citation-form")
    assert headwords(dictionary) == ["mudaka", "-ra"]
    mudaka = entry(dictionary, "mudaka")
    assert forms(mudaka) == [("stem", "dak")]
    assert texts(mudaka["senses"][0], "headwordTranslations") == ["to weave"]


def test_a_recording_belongs_to_what_it_stands_with(case):
    (tolu,) = case("audio-as-text")[0]["entries"]
    assert tolu["pronunciations"] == [{"soundFile": "tolu.wav"}]
    assert tolu["inflectedForms"] == [
        {"tag": "plural", "text": "batolu", "pronunciations": [{"soundFile": "batolu.wav"}]}
    ]
    assert texts(tolu["senses"][0], "headwordExplanations") == ["nasa"]
    assert notes(tolu["senses"][0]) == [("recording of definition", "nasa.wav")]


def test_fields_keep_their_names(case):
    (tolu,) = case("standard-fields")[0]["entries"]
    assert notes(tolu) == [("literal-meaning", "river needle")]
    assert notes(tolu["pronunciations"][0]) == [("tone", "HL L")]
    assert notes(tolu["senses"][0]) == [("scientific-name", "Exemplus fluvialis")]
    (etymology,) = tolu["etymologies"]
    assert notes(etymology) == [("etymology source", "Coast trade speech")]
    unit = {"langCode": "und", "text": "tolo", "translation": "spike"}
    assert etymology["etymons"] == [{"type": "borrowed", "etymonUnits": [unit]}]


def test_an_illustration_is_its_senses_picture(case):
    (tolu,) = case("illustration")[0]["entries"]
    assert tolu["senses"][0]["x-pictures"] == [{"file": "trap.jpg"}]


def test_notes_are_neither_meanings_nor_labels(case):
    (tolu,) = case("notes-as-definitions")[0]["entries"]
    (sense,) = tolu["senses"]
    assert notes(tolu) == [("bibliography", "Field book 3, page 9")]
    assert texts(sense, "headwordExplanations") == ["a trap woven from cane"]
    assert notes(sense) == [
        ("grammar", "takes the long classifier"),
        ("status", "Tentative"),
        ("anthro-code", "226"),
    ]
    assert "labels" not in sense


def test_a_complex_form_shows_at_both_ends(case):
    dictionary, _ = case("untyped-complex-form")
    assert relations(dictionary) == [("complex form of", "tolumek_1", "tolu_1")]
    members = dictionary["relationTypes"][0]["memberTypes"]
    assert [(each["hint"], each["description"]) for each in members] == [
        ("navigate", "complex form"),
        ("navigate", "complex form of"),
    ]


def test_a_gloss_may_be_in_the_headwords_language(case):
    dictionary, findings = case("gloss-in-own-language")
    translations = dictionary["entries"][0]["senses"][0]["headwordTranslations"]
    assert translations[0] == {"text": "water boiler", "langCode": "en"}
    assert [finding.code for finding in findings] == ["coverage"]


def test_a_link_that_leads_nowhere_is_kept_as_text(case):
    (tolu,) = case("dangling-relation")[0]["entries"]
    assert notes(tolu["senses"][0]) == [("composition", "tolu-trap")]


def test_another_script_is_a_spelling(case):
    (tolu,) = case("two-scripts")[0]["entries"]
    (example,) = tolu["senses"][0]["examples"]
    assert tolu["x-spellings"] == [{"text": "تولو", "language": "qaa-Arab"}]
    assert example["x-spellings"] == [{"text": "تولو نا", "language": "qaa-Arab"}]
    assert texts(example, "exampleTranslations") == ["ma nasse"]


def test_an_early_version(case):
    dictionary, _ = case("early-version")
    assert (headwords(dictionary), dictionary["langCode"]) == (["tolu", "mek"], "qaa")
    mek = entry(dictionary, "mek")
    assert mek["partsOfSpeech"] == ["noun"]
    assert mek["senses"] == [{"headwordTranslations": [{"text": "eel", "langCode": "en"}]}]


def test_the_commonest_orthography_gives_the_headwords_unless_one_is_chosen(read):
    all_three = (
        form("qaa-x-tol-ipa", "tɔlu") + form("qaa-x-old", "tolou") + form("qaa-x-tol", "tolu")
    )
    meaning = f'<gloss lang="qaa-x-trade"><text>nas</text></gloss><definition>{form("qaa-x-trade", "nas blo fis")}</definition>'  # noqa: E501
    entries = (
        f"<entry><lexical-unit>{all_three}</lexical-unit><sense>{meaning}</sense></entry>",
        f"<entry><citation>{form('qaa-x-tol', 'mek')}</citation></entry>",
    )
    dictionary, _ = read(*entries)
    tolu = entry(dictionary, "tolu")
    assert dictionary["langCode"] == "qaa-x-tol"
    assert texts(tolu, "x-spellings") == ["tolou"]
    assert texts(tolu["pronunciations"][0], "transcriptions") == ["tɔlu"]
    assert texts(tolu["senses"][0], "headwordExplanations") == ["nas blo fis"]
    assert headwords(read(*entries, lang="qaa-x-old")[0]) == ["tolou", "mek"]


@pytest.mark.parametrize(
    ("name", "tag"),
    [
        ("v", "qaa-x-v"),
        ("x-kal", "qaa-x-kal"),
        ("deu_latn", "de-Latn"),
        ("qaa-Zxxx-x-kal-audio", "qaa-Zxxx-x-audio"),
        ("de-fonipa-x-etic", "de-fonipa-x-etic"),
        ("de-x-orthography", "de-x-orthogra"),
    ],
)
def test_a_writing_system_gets_a_valid_tag(name, tag):
    assert writing_system_tag(name) == tag


@pytest.mark.parametrize(
    ("written", "morph_type", "printed"),
    [
        ("ka", "prefix", "ka-"),
        ("ka-", "prefix", "ka-"),
        ("um", "infix", "-um-"),
        ("ni", "enclitic", "=ni"),
        ("dak", "bound root", "*dak"),
    ],
)
def test_markers(read, written, morph_type, printed):
    dictionary, _ = read(word(written, f'<trait name="morph-type" value="{morph_type}"/>'))
    assert headwords(dictionary) == [printed]


@pytest.mark.parametrize("place", ["header", "by its address", "by the lexicon's name"])
def test_ranges_name_the_values(read, tmp_path, place):
    header = f"<header><ranges>{RANGES}</ranges></header>"
    if place != "header":
        name = "my list" if place == "by its address" else "words"
        (tmp_path / f"{name}.lift-ranges").write_text(f"<lift-ranges>{RANGES}</lift-ranges>")
        address = r"file://C:\Users\A\my%20list.lift-ranges"
        header = f'<header><ranges><range id="status" href="{address}"/></ranges></header>'
    dictionary, _ = read(header, word("ra", RANGED))
    assert notes(entry(dictionary, "-ra")["senses"][0]) == [("anthro-code", "226 Fishing")]
    (tag,) = dictionary["partOfSpeechTags"]
    assert (tag["description"], tag["sameAs"][0].rpartition("#")[2]) == ("Nomen", "noun")
    assert "6.4 Traps" in [each.get("description") for each in dictionary["labelTags"]]


def test_missing_or_damaged_ranges_do_not_stop_the_import(read, tmp_path):
    header = '<header><ranges><range id="status" href="../a.lift-ranges"/></ranges></header>'
    assert "a.lift-ranges" in messages(read(header, word("ra"))[1], "unusual-file")
    (tmp_path / "a.lift-ranges").write_text("<lift-ranges><range>")
    assert "a.lift-ranges:1" in messages(read(header, word("ra"))[1], "lost-content")


def test_what_is_deleted_or_not_to_be_published_leaves_no_trace(read):
    hidden = withheld_from("Main Dictionary")
    senses = (
        f"<sense>{gloss('trap')}<example>{form('qaa', 'secret')}{hidden}</example></sense>"
        f"<sense>{gloss('secret')}{hidden}</sense>"
    )
    dictionary, findings = read(
        word("tolu", f'{senses}<relation type="Compare" ref="secret1"/>{withheld_from("School")}'),
        word("secret1", withheld_from("Webonary")),
        word("secret2", attributes='dateDeleted="2020-01-01"'),
    )
    assert headwords(dictionary) == ["tolu"]
    assert "secret" not in str(dictionary)
    assert all(
        f"1 {n} left" in messages(findings, "withheld") for n in ("example", "sense", "entry")
    )
    assert "School" in messages(findings, "publications")


def test_an_adapted_copy_of_the_pointers_keeps_the_special_cases(read, tmp_path):
    adapted = tmp_path / "mine.toml"
    adapted.write_text(FORMATS[0].pointer_file.read_text())
    suffix = word("ra", '<trait name="morph-type" value="suffix"/>')
    dictionary, _ = read(
        suffix, word("mek", withheld_from("School")), pointers=adapted, publication="School"
    )
    assert headwords(dictionary) == ["-ra"]


def test_a_link_follows_the_guid_and_never_shows_one(read):
    other = GUID.replace("0a", "0b")
    links = "".join(
        f'<relation type="Compare" ref="{each}"/>'
        for each in (f"old_{GUID}", f"gone2_{other}", other)
    )
    dictionary, findings = read(word("tolu", links), word("mek", attributes=f'guid="{GUID}"'))
    assert relations(dictionary) == [("Compare", "tolu", "mek")]
    assert notes(entry(dictionary, "tolu")) == [("Compare", "gone")]
    (loss,) = [finding for finding in findings if finding.code == "lost-content"]
    assert (loss.line, loss.message[:6]) == (1, "a link")


def test_the_traits_of_fieldworks_2(read):
    traits = '<trait name="MorphType" value="suffix"/><trait name="EntryType" value="Main Entry"/>'
    (ra,) = read(word("ra", traits))[0]["entries"]
    assert (ra["headword"], ra["labels"], notes(ra)) == ("-ra", ["suffix"], [])


def test_a_web_address_in_a_text_is_kept_and_one_within_fieldworks_is_not(read):
    spans = '<span href="https://example.org/">a map</span>, <span href="silfw://a">text 2</span>'
    (tolu,) = read(word("tolu", f"<note>{form('en', f'See {spans}')}</note>"))[0]["entries"]
    assert notes(tolu) == [("note", "See a map, text 2"), ("link", "https://example.org/")]


def test_the_drafts_of_fieldworks_1(tmp_path):
    (tmp_path / "old.lift").write_text("""<lift version="0.9" lang="XTOL"><entry id="a">
    <lex><form ws="x-Tol">ra</form><trait range="morphType" value="suffix"/></lex>
    <sense><grammi type="verb"/><example><form ws="x-Tol">mekra</form>
    <trans><form ws="Eng">wove</form></trans></example>
    <trait range="semantic-domain" value="0a0a" abbr="6.6" name="Crafts"/></sense>
    <dateCreated val="2003-01-01"/></entry></lift>""")
    dictionary, _ = imported(tmp_path / "old.lift", tmp_path)
    ra = entry(dictionary, "-ra")
    assert (dictionary["langCode"], ra["partsOfSpeech"], notes(ra)) == ("qaa-x-tol", ["verb"], [])
    assert (ra["senses"][0]["labels"], notes(ra["senses"][0])) == (["6.6 Crafts"], [])
    (example,) = ra["senses"][0]["examples"]
    assert example["exampleTranslations"] == [{"text": "wove", "langCode": "en"}]


def test_a_file_of_deleted_entries_is_refused_as_such(read):
    with pytest.raises(InvalidDataError, match="deleted"):
        read(word("tolu", attributes='dateDeleted="2020-01-01"'))


def test_an_entry_with_no_form_yet(read):
    dictionary, findings = read(word("tolu"), f'<entry id="???_{GUID}"><sense/></entry>')
    assert headwords(dictionary) == ["tolu", "???"]
    assert messages(findings, "no-headword")


def test_a_sense_in_full(read):
    first = f"""<sense id="s" order="0"><grammatical-info value="Noun">
    <trait name="inflection-feature" value="{{Infl}}[Agr:[class:3/4 number:sg]]"/>
    <trait name="Noun-infl-class" value="strong"/></grammatical-info>
    {gloss("trap")}<reversal type="en">{form("en", "trap")}</reversal>
    <definition><form lang="en"><text>a <span class="Strong">tolu</span>-like trap</text>
    <annotation name="flag" value="1"/></form></definition>
    <example source="Tales">{form("qaa", "tolu na")}{form("qaa-Zxxx-x-audio", "na.wav")}
    <translation type="Literal translation">{form("en", "trap my")}</translation>
    <translation type="Traduction libre">{form("fr", "ma nasse")}</translation>
    <note type="reference">{form("en", "Tales")}</note></example>
    <illustration href="C:\\Photos\\a trap.jpg"><label>{form("en", "At low tide")}</label>
    </illustration></sense>"""
    dictionary, _ = read(word("tolu", f'<sense order="1">{gloss("net")}</sense>{first}'))
    literal = {"text": "trap my", "langCode": "en", "labels": ["Literal translation"]}
    free = {"text": "ma nasse", "langCode": "fr"}
    example = {"text": "tolu na", "sourceElaboration": "Tales", "soundFile": "na.wav"}
    assert entry(dictionary, "tolu")["senses"][0] == {
        "id": "s",
        "labels": ["class 3/4", "number sg", "strong"],
        "headwordTranslations": [{"text": "trap", "langCode": "en"}],
        "headwordExplanations": [{"text": "a tolu-like trap", "langCode": "en"}],
        "examples": [{**example, "exampleTranslations": [literal, free]}],
        "x-pictures": [{"file": "a%20trap.jpg", "caption": "At low tide", "language": "en"}],
    }


def test_the_defaults_of_fieldworks_are_not_shown(read):
    translation = f'<translation type="Free translation">{form("en", "my trap")}</translation>'
    sense = f'<sense><example>{translation}</example></sense><relation type="***" ref="mek"/>'
    dictionary, _ = read(word("tolu", sense), word("mek"))
    assert relations(dictionary) == [("see", "tolu", "mek")]
    assert notes(entry(dictionary, "tolu")["senses"][0]) == [("translation", "my trap")]


def test_a_converted_file_keeps_the_description_and_a_french_plural(read):
    header = f"<header><description>{form('en', 'Words of the coast')}</description></header>"
    dictionary, _ = read(
        header, word("tolu", f'<field type="Pluriel">{form("qaa", "bat")}</field>')
    )
    assert notes(dictionary) == [("description", "Words of the coast")]
    assert forms(entry(dictionary, "tolu")) == [("plural", "bat")]
