"""Language codes and transcription schemes as people write them."""

import pytest

from dmlex_ld.formats.files import read_file
from dmlex_ld.model.languages import language_tag, scheme_tag
from tests.samples import as_json, saved


@pytest.mark.parametrize(
    ("code", "tag"),
    [
        *[("ger", "de"), ("deu", "de"), ("SLV", "sl"), ("en_US", "en-US"), ("EN-gb", "en-GB")],
        *[("srp_latn_rs", "sr-Latn-RS"), ("de-CH-1996", "de-CH-1996"), ("en-x-ab", "en-x-ab")],
        *[("ang", "ang"), ("cmn", "cmn"), ("English", "English"), ("x-Own", "x-Own")],
    ],
)
def test_a_code_becomes_its_tag(code, tag):
    assert language_tag(code) == tag


@pytest.mark.parametrize(
    ("name", "language", "tag"),
    [
        ("IPA", "pt-BR", "pt-BR-fonipa"),
        ("X-SAMPA", "en", "en-fonxsamp"),
        ("ipa", "en-x-own", "en-fonipa-x-own"),
        ("SAMPA", "en-x-own", "en-x-own-sampa"),
        ("IPA", "English", "und-fonipa"),
        ("en-fonipa", "en", None),
    ],
)
def test_a_scheme_s_name_becomes_a_tag(name, language, tag):
    assert scheme_tag(name, language) == tag


def resource(own, other, own_scheme, other_scheme, declared):
    def spoken(scheme):
        return {"pronunciations": [{"transcriptions": [{"text": "a", "scheme": scheme}]}]}

    entry = {
        "headword": "a",
        "inflectedForms": [{"text": "as", **spoken(own_scheme)}],
        "senses": [{"headwordTranslations": [{"text": "b", **spoken(other_scheme)}]}],
    }
    return {
        "transcriptionSchemeTags": [{"tag": tag, "description": "IPA"} for tag in declared],
        "entries": [entry],
        "translationLanguages": [other],
        "langCode": own,
    }


def test_ipa_takes_the_language_of_its_word_though_that_comes_last(tmp_path):
    path = saved(tmp_path, resource("eng", "ger", "IPA", "ipa", ["IPA"]))
    tags = ["en-fonipa", "de-fonipa"]
    assert as_json(path) == resource("en", "de", *tags, tags)
    findings = read_file(path).findings()
    assert {finding.code for finding in findings} == {"tidied"}
    assert 'the language "ger" was read as "de"' in [finding.message for finding in findings]


def test_the_given_language_is_a_code_like_any_other(tmp_path):
    assert as_json(saved(tmp_path, {"headword": "a"}), lang="fre_ca")["langCode"] == "fr-CA"
