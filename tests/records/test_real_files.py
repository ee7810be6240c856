"""Other people's files, against the counts of their sources and against independent readers."""

from unicodedata import normalize

import pycldf
import pytest

from tests.pointers.importing import imported
from tests.records.importing import meanings
from tests.samples import shared

SAMPLES = {
    "sheets/sme-spa.xlsx": (4605, {}),  # Its pairs of a headword and a part of speech.
    "sheets/openrussian-others.csv": (5030, {}),
    "sheets/firstvoices-template.csv": (3, {}),
    "sheets/firstvoices-windows1252.csv": (6, {"encoding": "cp850"}),
    "sheets/firstvoices-MacRoman.csv": (6, {"encoding": "mac-roman"}),
    "sheets/mothertongues-template.csv": (4, {}),
    "sheets/mothertongues-template.xlsx": (4, {}),
    "sheets/nepal-survey.ods": (201, {"sheet": "Athpahariya", "map": ["headword=Santang"]}),
    "toolbox/kalamang.sfm": (3832, {}),
    "toolbox/bambara-mdf.db": (38, {}),  # It has 37 records, and 38 parts of speech.
    "toolbox/legacy-encoding.db": (161, {"encoding": "latin-1"}),
    "wiktextract/en-en.jsonl": (10, {}),
    "wiktextract/de-en.jsonl": (8, {}),
    "wiktextract/ja-en.jsonl": (9, {}),
    "wiktextract/fr-fr.jsonl": (4, {}),
    "wikidata/L3872.json": (1, {}),
    "wikidata/L5.json": (1, {}),
}


def sample(name, folder, **options):
    dictionary, findings = imported(shared(f"data/{name}"), folder, **options)
    assert {"lost-content", "no-meanings"}.isdisjoint(each.code for each in findings)
    return dictionary


@pytest.mark.parametrize("name", SAMPLES)
def test_each_sample_has_its_count(name, tmp_path):
    count, options = SAMPLES[name]
    assert len(sample(name, tmp_path, **options)["entries"]) == count


def test_the_headword_of_tukita_is_its_fourth_column(tmp_path):
    assert (
        len({each["headword"] for each in sample("sheets/tukita.csv", tmp_path)["entries"]}) == 1095
    )


def pieces(texts):
    return {piece.strip() for text in texts for piece in text.split(";")} - {""}


def meanings_by_headword(dictionary, language):
    found = {}
    for each in dictionary["entries"]:
        texts = [text.rpartition("@") for sense in meanings(each) for text in sense]
        own = pieces(text for text, _, tag in texts if tag == language)
        found.setdefault(each["headword"], set()).update(own)
    return found


def test_hdi_is_the_same_from_toolbox_and_from_cldf(tmp_path):
    toolbox, cldf = sample("toolbox/hdi.sfm", tmp_path), sample("cldf/hdi", tmp_path)
    for language in ("en", "fr"):
        assert meanings_by_headword(toolbox, language) == meanings_by_headword(cldf, language)


@pytest.mark.parametrize("name", ["hdi", "kalamang"])
def test_pycldf_agrees(name, tmp_path):
    entries = sample(f"cldf/{name}", tmp_path)["entries"]
    theirs = pycldf.Dataset.from_metadata(shared(f"data/cldf/{name}/cldf-metadata.json"))

    def tidy(text):
        return normalize("NFC", " ".join((text or "").split()))

    assert {e["id"]: e["headword"] for e in entries} == {
        row["ID"]: tidy(row["Headword"]) for row in theirs["EntryTable"]
    }
    senses = {sense["id"]: (e["id"], sense) for e in entries for sense in e.get("senses", ())}
    rows = list(theirs["SenseTable"])
    assert len(senses) == len(rows)
    for row in rows:
        owner, sense = senses[row["ID"]]
        (texts,) = meanings({"senses": [sense]})
        english = pieces(text.removesuffix("@en") for text in texts if text.endswith("@en"))
        assert (owner, english) == (row["Entry_ID"], pieces([tidy(row["Description"])]))
    ours = {
        (key, x["text"]) for key, (_, sense) in senses.items() for x in sense.get("examples", ())
    }
    examples = theirs["ExampleTable"]
    assert ours == {
        (key, tidy(row["Primary_Text"])) for row in examples for key in row["Sense_IDs"]
    }
