"""Each text ends up whole, with the object that it is about, or is counted as left out."""

import pytest

from dmlex_ld.files.source import Source
from dmlex_ld.findings import Report
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.importing import xml_import as importer
from tests.pointers.importing import coverage, entry, imported, notes, relations, texts
from tests.pointers.test_built_in import TEI
from tests.samples import saved
from tests.serving import run

HAUS = "<entry><form><orth>Haus</orth></form>{}</entry>"
OWN = 'language = "fr"\n[pointers]\nentry = "e"\n'


@pytest.fixture
def read(tmp_path):
    def read(xml, pointers=None):
        options = {"pointers": saved(tmp_path, pointers, "pointers.txt")} if pointers else {}
        return imported(saved(tmp_path, xml, "d.xml"), tmp_path, **options)

    return read


def form(lang, text):
    return f'<form lang="{lang}"><text>{text}</text></form>'


def test_a_super_entry_lends_its_form_and_a_free_entry_needs_none(read):
    inner = "".join(f"<entry><sense><def>{word}</def></sense></entry>" for word in ("Sitz", "Geld"))
    body = f"<superEntry><form><orth>Bank</orth></form>{inner}</superEntry>"
    dictionary, findings = read(TEI.format(f"{body}<entryFree><orth>Hund</orth></entryFree>"))
    assert [each["headword"] for each in dictionary["entries"]] == ["Bank"] * 3 + ["Hund"]
    assert texts(dictionary["entries"][2]["senses"][0], "headwordExplanations") == ["Geld"]
    assert coverage(findings) == 100


def test_a_quote_has_its_own_language(read):
    cits = """<sense><cit type="trans"><quote xml:lang="fr">maison</quote><quote>house</quote></cit>
    <cit type="translation">home</cit>
    <cit type="example"><quote>ein <oRef/><lb/>bau<lb break="no"/>en</quote>
    <quote xml:lang="en">build a house</quote></cit></sense>"""
    (sense,) = entry(read(TEI.format(HAUS.format(cits)))[0], "Haus")["senses"]
    found = [(each["langCode"], each["text"]) for each in sense["headwordTranslations"]]
    assert found == [("fr", "maison"), ("en", "house"), ("en", "home")]
    assert texts(sense, "examples") == ["ein Haus bauen"]
    assert texts(sense["examples"][0], "exampleTranslations") == ["build a house"]


def test_what_is_said_of_an_etymon_is_not_said_of_the_entry(read):
    etym = """<etym><cit type="etymon" xml:lang="goh"><form><orth>hus</orth></form><pos>adj</pos>
    <usg>late</usg> <def>hut</def> <pron>hu:s</pron></cit></etym>"""
    haus = entry(read(TEI.format(HAUS.format(etym)))[0], "Haus")
    assert haus.keys() == {"headword", "etymologies"}
    assert haus["etymologies"][0]["description"] == "hus adj late hut hu:s"


def test_a_second_form_keeps_its_own_label_and_pronunciation(read):
    more = """<form><usg>CH</usg><orth>Huus</orth><pron>hu:s</pron></form>
    <gramGrp><gram type="pos" norm="noun"/></gramGrp>"""
    (haus,) = read(TEI.format(HAUS.format(more)))[0]["entries"]
    (huus,) = haus["inflectedForms"]
    assert (haus.keys(), haus["partsOfSpeech"]) == (
        {"headword", "partsOfSpeech", "inflectedForms"},
        ["noun"],
    )
    assert (huus["tag"], huus["text"], huus["labels"]) == ("variant", "Huus", ["CH"])
    assert texts(huus["pronunciations"][0], "transcriptions") == ["hu:s"]


def test_a_file_of_one_entry_is_read_once(read):
    xml = HAUS.format("").replace("<entry>", '<entry xmlns="http://www.tei-c.org/ns/1.0">')
    assert [each["headword"] for each in read(xml)[0]["entries"]] == ["Haus"]


def test_fieldworks(read):
    dictionary, findings = read(f"""<lift><entry id="a">
    <lexical-unit>{form("seh", "nyumba")}</lexical-unit>
    <variant>{form("seh", "numba")}<pronunciation>{form("seh-fonipa", "nu")}</pronunciation>
    </variant><pronunciation>{form("seh-fonipa", "ɲu")}<media href="a.wav"/></pronunciation>
    <sense><example><translation>{form("en", "my house")}</translation></example></sense></entry>
    <entry id="b"><lexical-unit>{form("seh-fonipa", "ŋoma")}</lexical-unit>
    <relation type="_component-lexeme" ref="a"><trait name="variant-type" value="Free Variant"/>
    </relation></entry></lift>""")
    (spoken,) = entry(dictionary, "nyumba")["pronunciations"]
    assert spoken["soundFile"] == "a.wav"
    assert spoken["transcriptions"] == [{"text": "ɲu", "scheme": "seh-fonipa"}]
    (numba,) = entry(dictionary, "nyumba")["inflectedForms"]
    assert texts(numba["pronunciations"][0], "transcriptions") == ["nu"]
    assert notes(entry(dictionary, "nyumba")["senses"][0]) == [("translation", "my house")]
    assert coverage(findings) < 100
    assert ("Free Variant of", entry(dictionary, "ŋoma")["id"], "a") in relations(dictionary)


def test_jmdict_labels_stay_with_their_spelling_and_a_reading_can_be_referred_to(read):
    dictionary, _ = read("""<JMdict><entry><ent_seq>1</ent_seq><k_ele><keb>明白</keb></k_ele>
    <k_ele><keb>偸閑</keb><ke_inf>rare</ke_inf></k_ele>
    <r_ele><reb>めいはく</reb><re_inf>old</re_inf></r_ele></entry>
    <entry><ent_seq>2</ent_seq><r_ele><reb>クリア</reb></r_ele>
    <sense><xref>めいはく</xref><lsource>clear</lsource></sense></entry></JMdict>""")
    assert "labels" not in entry(dictionary, "明白")
    labels = {form["text"]: form["labels"] for form in entry(dictionary, "明白")["inflectedForms"]}
    assert labels == {"めいはく": ["old"], "偸閑": ["rare"]}
    assert ("see", entry(dictionary, "クリア")["senses"][0]["id"], "1") in relations(dictionary)
    (etymology,) = entry(dictionary, "クリア")["etymologies"]
    assert etymology["etymons"][0]["etymonUnits"] == [{"langCode": "en", "text": "clear"}]


@pytest.mark.parametrize("ending", ["/text()", "//text()"])
def test_a_jibiki_definition_keeps_its_marked_up_words(ending, read):
    volume = f"""<volume-metadata name="v" source-language="fra"><cdm-elements>
    <cdm-entry xpath="/m:v/m:e"/><cdm-headword xpath="/m:v/m:e/m:w/text()"/>
    <cdm-definition xpath="/m:v/m:e/m:d{ending}"/></cdm-elements></volume-metadata>"""
    xml = '<v xmlns="urn:m"><e><w>eau</w><d><i>très</i> pure, H<sub>2</sub>O</d></e></v>'
    (sense,) = entry(read(xml, volume)[0], "eau")["senses"]
    assert texts(sense, "definitions") == ["très pure, H2O"]


def test_a_homograph_number_is_no_part_of_the_headword(read):
    dictionary, _ = read("<d><e><w>son<n>2</n></w></e></d>", OWN + 'headword="w"\nhomograph="n"')
    assert int(entry(dictionary, "son")["homographNumber"]) == 2


def test_a_pointer_may_look_around_the_entry(read):
    xml = '<d><g topic="food"><h>Fruit</h><e><w>kiwi</w></e></g></d>'
    dictionary, _ = read(xml, OWN + 'headword = "w"\nlabel = ["../@topic", "../h"]')
    assert entry(dictionary, "kiwi")["labels"] == ["food", "Fruit"]


@pytest.mark.parametrize(
    ("xml", "pointers"),
    [
        ("<e><w>ab</w><x>cd</x></e>", 'headword = "normalize-space(w)"'),
        ("<e><w>ab</w></e><e><x>cd</x></e>", 'headword = "w"\ndefinition = "x"'),
    ],
)
def test_coverage_counts_only_what_is_in_the_result(xml, pointers, read):
    assert coverage(read(f"<d>{xml}</d>", OWN + pointers)[1]) == 50


def test_a_language_name_is_refused_with_its_line(tmp_path):
    table = saved(tmp_path, OWN.replace('"fr"', '"French"') + 'headword = "w"', "p.toml")
    words = saved(tmp_path, "<d><e><w>a</w></e></d>", "d.xml")
    done = run("convert", words, "-", "--to", "json", "--pointers", table)
    assert done.returncode == 1
    assert "p.toml:1" in done.stderr
    assert "must be a code" in done.stderr


def test_the_elements_around_entries_do_not_pile_up(tmp_path, monkeypatch):
    trees, build = [], importer.Tree
    monkeypatch.setattr(importer, "Tree", lambda *given: trees.append(build(*given)) or trees[0])
    body = f"<div><superEntry>{HAUS.format('')}</superEntry></div>" * 2000
    file = saved(tmp_path, TEI.format(body), "d.xml")
    work = importer.Import(
        Source(file, Report("d.xml")), importer.built_in_table(FORMATS["tei"].pointer_file)
    )
    assert len(work.dictionary().entries) == 2000
    assert not trees[0].root.xpath("//superEntry")
    assert len(trees[0].lines) < 20
