"""The rules of the Lex-0 schema that are easy to break. benchmarks/lex0.py checks all of it."""

import pytest
from lxml import etree

from tests.extras_sample import cats
from tests.pointers.importing import forms, imported, notes
from tests.samples import rewritten, saved


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder, dictionary = tmp_path_factory.mktemp("tei"), cats()
    tom = dictionary["entries"][1]
    tom["x-notes"] = [{"text": "rare", "type": "field notes"}]
    tom["pronunciations"] = [{"soundFile": "tom [1] 100%.mp3"}]
    tom["senses"] = [{"x-notes": [{"text": "doubtful"}]}]
    unit = {"langCode": "la", "text": "cattus"}
    tom["etymologies"] = [{"etymons": [{"when": "1300", "etymonUnits": [unit]}]}]
    path, findings = rewritten(saved(folder, dictionary), "tei", folder)
    assert findings == []
    return etree.parse(path)


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("//t:entry/@type", ["mainEntry", "mainEntry"]),
        ("//t:entry/t:note/@type", ["editor", "field_notes"]),
        ("//t:pron/@corresp", ["tom%20%5B1%5D%20100%25.mp3"]),
        ("//t:sense/t:figure[3]/t:graphic/@url", ["https://example.org/a%20cat.png"]),
        ("//t:sense/t:figure/t:head[@xml:lang='en']/text()", ["a cat"]),
        ("//t:etym/t:lbl[@type='date']/text()", ["1300"]),
        ("//t:def//text()", ["mali sisar"]),
        ("//t:sense/t:note/text()", ["also of lions", "too short", "doubtful"]),
        ("//t:form[@type='lemma']/t:orth[@xml:lang='sr-Cyrl']/text()", ["мачка"]),
        ("/t:TEI/t:text/t:front/t:note/text()", ["A preface."]),
    ],
)
def test_each_part_has_the_form_and_place_that_lex0_allows(written, path, expected):
    assert written.xpath(path, namespaces={"t": "http://www.tei-c.org/ns/1.0"}) == expected


def test_the_body_is_not_empty_without_entries(tmp_path):
    path, _ = rewritten(saved(tmp_path, {"langCode": "en"}), "tei", tmp_path)
    assert len(etree.parse(path).find(".//{*}body")) == 1


def test_notes_pictures_spellings_and_sounds_are_read_back(tmp_path):
    original = cats()
    spoken = [{"soundFile": "tom.mp3", "transcriptions": [{"text": "mat͡ʃak"}]}]
    plural = {"text": "mačci", "tag": "pl", "x-notes": [{"text": "rare", "type": "usage"}]}
    original["entries"][1] |= {"pronunciations": spoken, "inflectedForms": [plural]}
    path, _ = rewritten(saved(tmp_path, original), "tei", tmp_path)
    dictionary, _ = imported(path, tmp_path)
    cat, tom = dictionary["entries"]
    assert ("front", "A preface.") in notes(dictionary)
    for name in ("x-notes", "x-spellings"):
        assert cat[name] == original["entries"][0][name]
    (sense,) = cat["senses"]
    assert notes(sense) == [("usage", "also of lions"), ("note", "too short")]
    assert [(each["file"], each.get("caption")) for each in sense["x-pictures"]] == [
        ("pictures/мачка%201.jpg", "мачка"),
        ("pictures/мачка%201.jpg", "a cat"),
        ("https://example.org/a%20cat.png", None),
    ]
    assert tom["x-pictures"][0]["language"] == "sr-Cyrl"
    assert [each["soundFile"] for each in tom["pronunciations"]] == ["tom.mp3"]
    assert forms(tom) == [("pl", "mačci")]
    assert notes(tom["inflectedForms"][0]) == [("usage", "rare")]
