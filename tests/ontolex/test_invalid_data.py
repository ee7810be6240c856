"""Invalid data reaches the view through `write`, or past a shape that was lowered to a warning."""

import shutil

import pytest
import rdflib

import dmlex_ld
from tests.samples import PROJECT, saved
from tests.validation.faults import FAULTS, planted

IS_A_LEXICON = "ASK { ?any a <http://www.w3.org/ns/lemon/lime#Lexicon> }"
OWL = {"headword": "owl"}
TRANSLATED = {**OWL, "senses": [{"headwordTranslations": [{"text": "Eule"}]}]}


def in_sense(**content):
    return {"entries": [{**OWL, "senses": [content]}], "translationLanguages": ["de"]}


def transcribed(**more):
    return {"entries": [{**OWL, "pronunciations": [{"transcriptions": [{"text": "aul", **more}]}]}]}


IN_A_NAMED_LANGUAGE = [{"text": "Eule", "langCode": "Low German"}]
UNUSABLE = {
    r"relation \"see\" at \$.relations\[0\]: has no members": {"relations": [{"type": "see"}]},
    'lexicographicResource: the langCode "Old English"': {"langCode": "Old English"},
    'translationLanguage 1 .*"Low German"': {
        "entries": [TRANSLATED],
        "translationLanguages": ["Low German"],
    },
    'entry "owl", .*headwordTranslation': in_sense(headwordTranslations=IN_A_NAMED_LANGUAGE),
    'entry "owl", .*headwordExplanation': in_sense(headwordExplanations=IN_A_NAMED_LANGUAGE),
    'entry "owl", .*exampleTranslation': in_sense(
        examples=[{"text": "an owl", "exampleTranslations": IN_A_NAMED_LANGUAGE}]
    ),
    'entry "owl", .*the scheme "our own"': transcribed(scheme="our own"),
    'transcriptionSchemeTag "en-our own"': {
        **transcribed(),
        "transcriptionSchemeTags": [{"tag": "en-our own"}],
    },
}


@pytest.fixture(scope="module")
def lenient_shapes(tmp_path_factory):
    folder = shutil.copytree(PROJECT / "shapes", tmp_path_factory.mktemp("lenient") / "shapes")
    for file in folder.glob("*.ttl"):
        text = file.read_text("utf-8")
        file.write_text(
            text.replace('check:code "', 'sh:severity sh:Warning ; check:code "'), "utf-8"
        )
    return folder


@pytest.mark.parametrize("message", UNUSABLE)
def test_the_error_names_the_object(message, lenient_shapes, tmp_path, monkeypatch):
    path = saved(tmp_path, {"langCode": "en", "entries": [OWL], **UNUSABLE[message]})
    with pytest.raises(dmlex_ld.DmlexError, match=message):
        dmlex_ld.write(dmlex_ld.read(path), tmp_path / "out.ttl", format="ontolex")
    assert not (tmp_path / "out.ttl").exists()

    monkeypatch.setattr("dmlex_ld.validation.shapes.shipped", lambda _: lenient_shapes)
    with pytest.raises(dmlex_ld.DmlexError, match=f"{message}.*OntoLex view"):
        dmlex_ld.load(tmp_path / "store", path)


@pytest.mark.parametrize("name", FAULTS)
def test_any_invalid_dictionary_gives_valid_turtle_or_our_error(name, tmp_path):
    document = dmlex_ld.read(saved(tmp_path, planted([FAULTS[name][1]])))
    try:
        dmlex_ld.write(document, tmp_path / "out.ttl", format="ontolex")
    except dmlex_ld.DmlexError as error:
        assert "OntoLex view" in str(error) or "violation" in str(error)
        assert not (tmp_path / "out.ttl").exists()
    else:
        assert rdflib.Graph().parse(tmp_path / "out.ttl").query(IS_A_LEXICON).askAnswer
