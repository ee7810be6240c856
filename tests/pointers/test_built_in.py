"""Expected values are read off the source files."""

import pytest
from lxml import etree

import dmlex_ld
from tests.pointers.importing import entry, imported, relations, texts
from tests.samples import EXAMPLE, saved, shared
from tests.serving import run

TEI = """<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">
<teiHeader><fileDesc><titleStmt><title>German-English words</title></titleStmt></fileDesc>
</teiHeader><text><body>{}</body></text></TEI>"""
WORD = "<entry><form><orth>{}</orth></form></entry>"


def data(name):
    return shared(f"data/{name}")


@pytest.mark.parametrize(
    ("name", "headwords", "language"),
    [
        ("tei/freedict-swh-eng.tei", "//*[local-name()='form']/*[local-name()='orth']", "sw"),
        ("tei/freedict-wol-fra.tei", "//*[local-name()='entry']/*/*[local-name()='orth']", "wo"),
        ("dml/JMdict_mini.xml", "//keb | //entry[not(k_ele)]/r_ele/reb", "ja"),
        ("lift/Resembli.lift", "//lexical-unit/form[1]/text", "ags"),
    ],
)
def test_every_headword_is_there_and_nothing_is_lost(name, headwords, language, tmp_path):
    dictionary, findings = imported(data(name), tmp_path)
    expected = [" ".join(each.text.split()) for each in etree.parse(data(name)).xpath(headwords)]
    written = {each["headword"] for each in dictionary["entries"]}
    written |= {text for each in dictionary["entries"] for text in texts(each, "inflectedForms")}
    assert set(expected) <= written
    assert dictionary["langCode"] == language
    assert "lost-content" not in {finding.code for finding in findings}


def test_freedict(tmp_path):
    swahili, _ = imported(data("tei/freedict-swh-eng.tei"), tmp_path)
    abiria = entry(swahili, "abiria")
    assert abiria["senses"][0]["headwordExplanations"] == [{"text": "passenger", "langCode": "en"}]
    assert (abiria["partsOfSpeech"], texts(abiria, "inflectedForms")) == (["n"], ["maabiria"])
    assert ("plural-form", "abiria", "maabiria") in relations(swahili)
    wolof, _ = imported(data("tei/freedict-wol-fra.tei"), tmp_path)
    assert entry(wolof, "abb")["senses"] == [
        {"headwordTranslations": [{"text": "emprunter", "langCode": "fr"}]}
    ]
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, data("tei/freedict-wol-fra.tei"), name="w")
    assert store.generation().about("w")["license"] == "https://www.gnu.org/licenses/gpl.html"
    assert store.query('ASK { ?e dmlex:headword "abb" ; lexinfo:partOfSpeech lexinfo:verb }')


def test_lex_0_keeps_every_entry_and_its_nesting(tmp_path):
    file = data("tei/lex0-examples.xml")
    dictionary, _ = imported(file, tmp_path)
    by_id = {each.get("id"): each for each in dictionary["entries"]}
    ids = etree.parse(file).xpath("//*[local-name()='entry']/@xml:id")
    assert len(ids) == 87
    # An entry that only gathers homonyms is one entry with the first of them.
    first_homonyms = "//*[local-name()='entry']/*[@type='homonymicEntry'][1]/@xml:id"
    without_headword = "DLPC.descalçar"
    assert set(ids) - by_id.keys() <= {*etree.parse(file).xpath(first_homonyms), without_headword}
    noun = by_id["ED.aid"]
    assert (noun["headword"], noun["partsOfSpeech"]) == ("aid", ["noun"])
    assert texts(noun["senses"][0], "examples") == ["aid to the earth-quake zone", "an aid worker"]
    assert ("subentry", "ED.aid_n.1", "ED.aid_n.1.in_aid_of") in relations(dictionary)
    assert texts(entry(dictionary, "abeceda"), "inflectedForms") == ["abecedy"]


def test_lift(tmp_path):
    (sense,) = entry(imported(data("lift/Resembli.lift"), tmp_path)[0], "ɛkələ ohu esunanə")[
        "senses"
    ]
    assert sense["headwordTranslations"] == [{"text": "bathing place", "langCode": "en"}]
    assert sense["examples"] == [
        {
            "text": "ne me muru bhene ɛkələ ohu",
            "exampleTranslations": [
                {"text": "take the water to the bathing place", "langCode": "en"}
            ],
        }
    ]
    small, _ = imported(data("lift/lift-standard-subsenses.lift"), tmp_path)
    glosses = [texts(each, "headwordTranslations") for each in entry(small, "opon")["senses"]]
    assert glosses == [[], ["grand kin"], ["ancestor"], ["master"]]
    assert relations(small) == [
        ("subsense", "opon_1", "opon_1a"),
        ("subsense", "opon_1", "opon_1b"),
    ]


def test_jmdict(tmp_path):
    sister = entry(imported(data("dml/JMdict_mini.xml"), tmp_path)[0], "お姉さん")
    assert texts(sister["pronunciations"][0], "transcriptions") == ["おねえさん"]
    assert sister["partsOfSpeech"] == ["noun (common) (futsuumeishi)"]
    assert {"text": "elder sister", "langCode": "en"} in sister["senses"][0]["headwordTranslations"]


def test_homs_with_their_own_parts_of_speech_are_entries(tmp_path):
    homs = "".join(
        f"<hom><gramGrp><pos>{pos}</pos></gramGrp><trans><tr>{word}</tr></trans></hom>"
        for pos, word in (("n", "life"), ("v", "live"))
    )
    derived = "<re><form><orth>lebend</orth></form></re>"
    body = f"<entry><form><orth>leben</orth></form>{homs}{derived}</entry>"
    dictionary, _ = imported(saved(tmp_path, TEI.format(body), "d.xml"), tmp_path)
    assert (dictionary["langCode"], dictionary["translationLanguages"]) == ("de", ["en"])
    found = [
        (
            e["headword"],
            e.get("partsOfSpeech"),
            [texts(s, "headwordTranslations") for s in e.get("senses", ())],
        )
        for e in dictionary["entries"]
    ]
    assert found == [
        ("leben", ["n"], [["life"]]),
        ("leben", ["v"], [["live"]]),
        ("lebend", None, []),
    ]


def test_our_own_tei_comes_back(tmp_path):
    dmlex_ld.write(dmlex_ld.read(EXAMPLE), tmp_path / "birds.tei")
    dictionary, _ = imported(tmp_path / "birds.tei", tmp_path)
    assert len(dictionary["entries"]) == 9
    assert texts(entry(dictionary, "bird")["senses"][0], "headwordTranslations") == [
        "Vogel",
        "pták",
        "طائر",
    ]


def test_includes_and_entities_are_read_in_their_place(tmp_path):
    (tmp_path / "letters").mkdir()
    many = "".join(WORD.format(f"bird{n}") for n in range(3000))  # Several pieces of the file.
    saved(
        tmp_path / "letters",
        f'<!DOCTYPE div [<!ENTITY s "ß">]><div>{WORD.format("a&s;")}{many}</div>',
        "a.xml",
    )
    body = f'{WORD.format("first")}<xi:include href="letters/a.xml"/>{WORD.format("last")}'
    dictionary, _ = imported(saved(tmp_path, TEI.format(body), "d.xml"), tmp_path)
    expected = ["first", "aß", *(f"bird{n}" for n in range(3000)), "last"]
    assert [each["headword"] for each in dictionary["entries"]] == expected


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<xi:include href="none.xml"/>', "no such file"),
        ('<xi:include href="../outside.xml"/>', "not within this file's folder"),
        ('<xi:include href="file:///outside.xml"/>', "not within this file's folder"),
        ('<xi:include href="d.xml"/>', "includes itself"),
        ("<p>Nothing</p>", "finds no entry"),
        ("<entry><sense/></entry>", "no entry has a headword"),
        ("<entry><form></entry>", "<form> from line 3 is not closed"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(body, cause, tmp_path):
    saved(tmp_path, WORD.format("secret"), "outside.xml")
    (tmp_path / "inner").mkdir()
    done = run("convert", saved(tmp_path / "inner", TEI.format(body), "d.xml"), "-", "--to", "json")
    assert (done.returncode, done.stdout) == (1, "")
    assert cause in done.stderr
