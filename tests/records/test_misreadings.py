"""Files that were once misread. The right values are those of the cases' own list."""

import json
import re
import unicodedata
from pathlib import Path

import pytest

import dmlex_ld
from dmlex_ld.document import reading_of
from dmlex_ld.formats.files import draft_pointers
from dmlex_ld.ledger import Fate
from tests.pointers.importing import entry, forms, imported, notes, texts
from tests.records.importing import examples, finding, links, meanings, read, refusal
from tests.samples import saved, shared

CASES = Path(__file__).parent.parent / "cases"
WORDS = ("tamolu", "selu", "vanu", "kesi", "nari", "pira")


@pytest.fixture
def case(tmp_path):
    def read_case(name, **options):
        (file,) = (each for each in CASES.glob(f"*/{name}") if each.parent.name[0] in "go")
        dictionary, read_case.findings = imported(file, tmp_path, as_dmlex=True, **options)
        return dictionary

    return read_case


def headwords(dictionary):
    return [each["headword"] for each in dictionary["entries"]]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("any.ods", ["tamolu", "nari"]),
        ("bold-headword.xml", ["morbula", "tessivo", "vundus"]),
        ("translation-in-def.xml", ["morbula", "vundus", "tessa"]),
        ("wrapped-source-empty-orth.xml", ["snorko"]),
        ("label-as-headword.ttl", ["morbula", "vundus"]),
        ("pos-x-and-pron.tab", ["snorkit", "yarp"]),
        ("wikt-current.jsonl", ["bat"] * 3),
        ("cldf-dialect", ["maji"]),
    ],
)
def test_the_headwords(case, name, expected):
    assert headwords(case(name)) == expected


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("lingvo.dsl", "Lingvo DSL.*pyglossary"),
        ("termbase.tbx", "TBX"),
        ("thesaurus.ttl", "SKOS"),
        ("own-lemon-namespace.ttl", "http://example.org/copies/lemon.rdf#"),
        ("three-languages.csv", "--map headword=FRENCH"),
    ],
)
def test_a_refusal_names_the_cause(name, words):
    assert re.search(words, refusal(CASES / "guessing" / name).message)


def test_a_word_in_several_scripts(case):
    option = "headword=Sylheti (Romanized)"
    assert option in refusal(CASES / "guessing/two-scripts.tsv", lang="syl").message
    tamolu = entry(case("two-scripts.tsv", lang="syl", map=[option]), "tamolu")
    assert meanings(tamolu) == [["pebble@en"]]
    assert "তামলু" in texts(tamolu, "x-spellings")


@pytest.mark.parametrize(
    ("name", "row"), [("letter-headings.csv", "B:"), ("comment-lines.tsv", "# licence free")]
)
def test_headings_and_comments_are_left_out_and_named(case, name, row):
    assert all(word.isalpha() for word in headwords(case(name, lang="qaa")))
    assert f'"{row}", was left out' in finding(case.findings, "fields").message


def test_a_control_character_keeps_words_apart(case):
    assert meanings(entry(case("pdf-hyphen.csv", lang="qaa"), "tamolu")) == [
        ["a well worn pebble@en"]
    ]
    assert finding(case.findings, "damaged-record").line == 2


def test_a_tab_file(case):
    tamolu = entry(case("tabfile.txt", lang="qaa"), "tamolu")
    assert (forms(tamolu), meanings(tamolu)) == ([(None, "tamolui")], [["a pebble; a fruit stone"]])


def test_markers_of_ones_own(case):
    tamolu = entry(case("own-markers.db", lang="qaa"), "tamolu")
    assert meanings(tamolu) == [["galet@fr"], ["noyau@fr"]]
    assert examples(tamolu["senses"][0]) == [["tamolu ke nari", "le galet est lourd@fr"]]


def test_a_marker_that_extends_another_is_no_second_translation(tmp_path):
    record = "\\lx {0}\n\\ge stone\n\\xv {0} ke nari\n"
    record += "\\xeg stone be.PRS heavy\n\\xe The stone is heavy.\n"
    dictionary, _ = read(tmp_path, "".join(map(record.format, WORDS)), lang="qaa")
    (sense,) = entry(dictionary, "selu")["senses"]
    assert examples(sense) == [["selu ke nari", "The stone is heavy.@en"]]


def test_the_text_outranks_the_language_of_a_marker(case):
    (found,) = meanings(entry(case("french-in-ge.db", lang="qaa"), "tamolu"))
    assert {"galet@fr", "pebble@en"} <= set(found)


def test_a_link_to_homographs_says_how_to_name_one(case):
    case("link-to-homograph.db", lang="qaa")
    assert re.search('2 entries.*"kesi1"', finding(case.findings, "unresolved-link").message)


def test_tei_as_people_write_it(case):
    assert "partsOfSpeech" not in entry(case("bold-headword.xml"), "morbula")
    dictionary = case("translation-in-def.xml")
    assert "Kesselchen@de" in meanings(entry(dictionary, "morbula"))[0]
    assert forms(entry(dictionary, "tessa")) == [("variant", "thessa")]
    snorkit = entry(case("label-scope.xml"), "snorkit")
    assert ("labels" in snorkit, snorkit["inflectedForms"][0]["labels"]) == (False, ["pl."])


def test_entries_that_are_paragraphs(case, tmp_path):
    file = CASES / "guessing/paragraph-entries.xml"
    pointers = saved(tmp_path, draft_pointers(str(file)), "drafted.toml")
    assert headwords(case(file.name, pointers=pointers))[:2] == ["Blimber", "Dorple"]


def test_rdf_as_people_write_it(case):
    (sense,) = entry(case("example-rdfs-value.ttl"), "morbula")["senses"]
    assert examples(sense) == [["Morbula fervet", "the kettle boils@en"]]
    assert len(case("bad-escape.ttl", repair=True)["entries"]) == 1
    assert (
        "A sailor ----s a line"
        in dict(notes(entry(case("frame-without-sense.json"), "snarken"))).values()
    )


def test_the_docs_of_wiktextract_and_mediawiki_are_followed(case):
    *_, last = meanings(entry(case("wikt-nested-index.jsonl"), "souris"))
    assert last == ["Appareil de pointage.", "ratón de ordenador@es"]
    bats = case("wikt-current.jsonl")["entries"]
    assert [str(each["homographNumber"]) for each in bats] == ["1", "2", "3"]
    assert bats[0]["etymologies"][0]["description"] == "From Old English batt."
    tags = {each.rpartition("@")[2] for each in meanings(case("lexeme.json")["entries"][0])[0]}
    assert {"sr-Cyrl", "gsw", "nrf", "en-simple"} <= tags


def test_a_formula_with_no_value_is_named(case):
    case("formulas-no-cache.xlsx", lang="qaa")
    assert "no value" in finding(case.findings, "changed-cell").message


@pytest.mark.parametrize(
    ("pattern", "sign"),
    [
        ("Our record of the word {}", "share some words"),
        ("<b>{}</b>", "markup"),
        ("{0}; {0}a", "lists"),
    ],
)
def test_headwords_that_are_no_words_are_not_published(tmp_path, pattern, sign):
    rows = "".join(f"{pattern.format(word)},{word}ko,a stone {n}\n" for n, word in enumerate(WORDS))
    file = saved(tmp_path, f"Word,Shape,English\n{rows}", "words.csv")
    found = refusal(file, lang="qaa")
    assert (found.code, sign in found.message) == ("misread", True)
    assert "--map headword=Shape" in found.message
    assert (
        headwords(imported(file, tmp_path, lang="qaa", map=["headword=Shape"])[0])[0] == "tamoluko"
    )


def test_map_takes_the_words_that_a_load_prints(tmp_path):
    text = "Word,English,Zone\nplim,basket,house\n"
    dictionary, _ = read(tmp_path, text, lang="sw", map=["semantic domain=Zone"])
    assert entry(dictionary, "plim")["senses"][0]["labels"] == ["house"]
    with pytest.raises(dmlex_ld.DmlexError, match=r"headword.*translation"):
        read(tmp_path, text, lang="sw", map=["realm=Zone"])


def test_a_header_of_two_rows(tmp_path):
    text = "Word,Meaning,\n,English,French\nplim,basket,panier\ndrov,walk,marcher\n"
    dictionary, _ = read(tmp_path, text, lang="sw")
    assert meanings(entry(dictionary, "plim")) == [["basket@en", "panier@fr"]]


def words_of(text):
    return set(re.findall(r"[^\W\d_]{3,}", text.casefold()))


@pytest.mark.parametrize("name", ["teanu", "hdi", "kalamang"])
def test_what_the_ledger_calls_placed_or_kept_is_in_the_output(name, tmp_path):
    file = shared(f"data/toolbox/{name}.sfm")
    document = dmlex_ld.read(file, lang="qaa", include_private=True)
    dmlex_ld.write(document, tmp_path / "out.json")
    output = json.dumps(json.loads((tmp_path / "out.json").read_bytes()), ensure_ascii=False)
    written = words_of(unicodedata.normalize("NFC", output))
    ledger = reading_of(document).report.ledger
    fates = {fate: {row[0].strip("\\") for row in ledger.largest(fate)} for fate in Fate}
    placed = (fates[Fate.MAPPED] | fates[Fate.KEPT]) - fates[Fate.IGNORED] - fates[Fate.LOST]
    # `\lf` holds the short name of a relation, which the output spells out.
    fields = re.findall(r"(?m)^\\(\w+) (.*)", unicodedata.normalize("NFC", file.read_text("utf-8")))
    checked = [(marker, text) for marker, text in fields if marker in placed - {"lf"}]
    assert len(checked) > len(fields) / 2
    plain = ((marker, re.sub(r"\|\w+\{|\bf\w:|[{}]|</?\w+>", "", text)) for marker, text in checked)
    assert [(marker, lost) for marker, text in plain if (lost := words_of(text) - written)] == []


@pytest.mark.parametrize(
    "cell", ["1. bank 2. shore", "1) bank; 2) shore", "(1) bank\n(2) shore", "①bank ②shore"]
)
def test_numbers_in_one_cell_part_its_senses(tmp_path, cell):
    rows = (
        f'word,English,French\nkesi,"{cell}",1. banque 2. rive\nnari,1. Person,eau\nvanu,rope,corde'
    )
    dictionary, _ = read(tmp_path, rows, lang="qaa")
    assert meanings(entry(dictionary, "kesi")) == [
        ["bank@en", "banque@fr"],
        ["shore@en", "rive@fr"],
    ]
    assert meanings(entry(dictionary, "nari")) == [["1. Person@en", "eau@fr"]]


def test_a_number_within_a_meaning_parts_nothing(tmp_path):
    rows = (
        "word,English\nkesi,1.5 litres or 2. 5 pints\nnari,see 1. and 2. below\nvanu,1. rope 3. net"
    )
    dictionary, _ = read(tmp_path, rows, lang="qaa")
    assert [len(each["senses"]) for each in dictionary["entries"]] == [1, 1, 1]


def test_a_lone_number_goes_where_all_meanings_have_one(tmp_path):
    dictionary, _ = read(tmp_path, "word,English\nkesi,1. bank 2. shore\nnari,1. rope", lang="qaa")
    assert meanings(entry(dictionary, "nari")) == [["rope@en"]]


def test_a_code_beside_another_is_a_language(tmp_path):
    dictionary, _ = read(tmp_path, "tl,ceb,note\nitim,itom,black\nbabae,babaye,woman", lang="tl")
    assert meanings(entry(dictionary, "itim")) == [["itom@ceb"]]


def test_bars_part_examples_that_have_no_translation(tmp_path):
    rows = "word,English,examples\nkesi,bank,Kesi na. | Na kesi vu.\nnari,rope,Nari na."
    dictionary, _ = read(tmp_path, rows, lang="qaa")
    assert examples(entry(dictionary, "kesi")["senses"][0]) == [["Kesi na."], ["Na kesi vu."]]


def test_rows_of_unequal_length_with_no_header_are_a_sheet(tmp_path):
    rows = "\n".join(f"{word}|n|a thing" + "|more" * n for n, word in enumerate(WORDS))
    dictionary, _ = read(tmp_path, rows, lang="qaa", map=["headword=A", "translation:en=C"])
    assert headwords(dictionary) == list(WORDS)


def test_an_empty_column_of_headwords_gets_a_question(tmp_path):
    rows = "word,English,note\n,bank,old\n,rope,rare\n,net,new"
    assert "--map headword=" in refusal(saved(tmp_path, rows, "words.csv"), lang="qaa").message


def test_markers_of_a_projects_own(tmp_path):
    records = r"""\lexid K0011
\lex kesi
\alt kessi
\ge bank
\np kesi.mp3
\cf K0021

\lexid K0021
\lex nari
\ge rope
"""
    dictionary, _ = read(tmp_path, records.replace("\\lex ", "\\lx "), lang="qaa")
    kesi = entry(dictionary, "kesi")
    assert (kesi["id"], links(dictionary)) == ("K0011", [("see also", "kesi", "nari")])
    assert [each["text"] for each in kesi["inflectedForms"]] == ["kessi"]
    assert kesi["pronunciations"] == [{"soundFile": "kesi.mp3"}]
    dictionary, _ = read(tmp_path, re.sub(r"\\(lexid|cf).*\n", "", records), lang="qaa")
    assert headwords(dictionary) == ["kesi", "nari"]


def test_an_etymon_in_an_unknown_language_is_not_in_the_headwords(tmp_path):
    tei = """<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><entry xml:lang="nl">
    <form><orth>plim</orth></form><etym type="analysis">Van <mentioned xml:lang="Oudfries">plima
    </mentioned></etym><sense><def>mand</def></sense></entry></body></text></TEI>"""
    dictionary, _ = imported(saved(tmp_path, tei), tmp_path)
    (etymon,) = entry(dictionary, "plim")["etymologies"][0]["etymons"]
    assert etymon["etymonUnits"] == [{"langCode": "und", "text": "plima"}]


def test_a_marker_is_no_language_code_if_the_script_is_another(tmp_path):
    records = "\\lx kesi\n\\ge bank\n\\fa kessi\n\\ru берег\n"
    dictionary, _ = read(tmp_path, records, lang="qaa")
    assert meanings(entry(dictionary, "kesi")) == [["bank@en", "берег@ru"]]


@pytest.mark.parametrize(
    ("title", "languages"), [("FreeDict-Wörterbuch", ["la", "de"]), ("Wörter", ["und", "und"])]
)
def test_the_name_of_a_freedict_file_gives_its_languages(tmp_path, title, languages):
    tei = f"""<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt>
    <title>{title}</title></titleStmt></fileDesc></teiHeader><text><body><entry><form><orth>plima
    </orth></form><sense><cit type="trans"><quote>Korb</quote></cit></sense></entry></body></text>
    </TEI>"""
    dictionary, _ = imported(saved(tmp_path, tei, "lat-deu.tei"), tmp_path)
    assert [dictionary["langCode"], *dictionary["translationLanguages"]] == languages


def test_a_markers_text_outranks_the_language_in_its_name(tmp_path):
    records = r"""\lx kesi
\des a shallow basket that is used for carrying the seeds to the field
\ex Kesi na.
\exe The basket is over there, next to the door of the house.
\de a container that has been woven from the leaves of the palm tree
"""
    dictionary, _ = read(tmp_path, records, lang="qaa")
    sense = entry(dictionary, "kesi")["senses"][0]
    assert {each["langCode"] for each in sense["headwordExplanations"]} == {"en"}
    assert examples(sense)[0][1].startswith("The basket")


def test_digits_that_tell_headwords_apart_are_homograph_numbers(tmp_path):
    words = ("kesi1", "kesi²", "formula1", *WORDS[:5], "MP3")
    rows = "word,English\n" + "".join(f"{word},thing\n" for word in words)
    dictionary, _ = read(tmp_path, rows, lang="qaa")
    assert headwords(dictionary) == ["kesi", "kesi", *words[2:]]
    assert [each.get("homographNumber") for each in dictionary["entries"][:3]] == ["1", "2", None]


def test_digits_on_most_headwords_are_tones(tmp_path):
    dictionary, _ = read(tmp_path, "word,English\nsi1,poem\nsi2,history\nsi3,try", lang="yue")
    assert headwords(dictionary) == ["si1", "si2", "si3"]


def test_a_japanese_header(tmp_path):
    dictionary, _ = read(tmp_path, "単語,ふりがな,Lao語\n水,みず,ນ້ຳ\n火,ひ,ໄຟ", lang="ja")
    assert meanings(entry(dictionary, "水")) == [["ນ້ຳ@lo"]]
    assert texts(entry(dictionary, "水")["pronunciations"][0], "transcriptions") == ["みず"]
