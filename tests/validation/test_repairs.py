import json
import random

import pytest

import dmlex_ld
from tests.generated import generated_dictionary
from tests.samples import codes_of, saved, shared
from tests.serving import run
from tests.validation.faults import FAULTS, planted


def repaired(folder, content):
    """Return the repaired JSON, which a second, separate validation accepts, and the findings."""
    document = dmlex_ld.read(saved(folder, content), repair=True)
    dmlex_ld.write(document, folder / "repaired.json")
    again = dmlex_ld.validate(folder / "repaired.json")
    assert again.conforms, again.findings
    return json.loads((folder / "repaired.json").read_bytes()), dmlex_ld.validate(document).findings


def english(*entries, **more):
    return {"langCode": "en", "entries": list(entries), **more}


def test_duplicates_are_refused_with_a_hint_and_then_load_whole(tmp_path):
    file = shared("cases/duplicates.json")
    refusal = run("load", file, cwd=tmp_path)
    assert refusal.returncode == 1
    assert "--repair can deal with every violation" in refusal.stderr
    loaded = dmlex_ld.load(dmlex_ld.open_store(tmp_path), dmlex_ld.read(file, repair=True))
    assert [(dataset.entries, dataset.senses) for dataset in loaded.datasets] == [(3, 3)]
    said = " ".join(finding.message for finding in loaded.findings)
    for repair in (
        "homographNumber 1",
        "homographNumber 2",
        '"s1-2"',
        "copy of an earlier example",
    ):
        assert repair in said


@pytest.mark.parametrize("seed", range(3))
def test_all_faults_together_are_repaired_in_the_same_way_each_time(tmp_path, seed):
    contents = [content for _, content in FAULTS.values()]
    random.Random(seed).shuffle(contents)
    faulty = planted(contents, seed, entries=5)
    result, findings = repaired(tmp_path, faulty)
    assert {"repaired", "set-aside"} <= set(codes_of(findings))
    assert repaired(tmp_path, faulty)[0] == result
    assert repaired(tmp_path, result)[0] == result


def test_a_valid_dictionary_is_left_alone(tmp_path):
    valid = json.loads(json.dumps(generated_dictionary(1)))
    dmlex_ld.write(dmlex_ld.read(saved(tmp_path, valid)), tmp_path / "plain.json")
    assert repaired(tmp_path, valid)[0] == json.loads((tmp_path / "plain.json").read_bytes())


def test_homographs_get_free_numbers_and_copies_get_none(tmp_path):
    bats = [{"headword": "bat", "labels": [label]} for label in "aab"]
    owls = [{"headword": "owl"}] * 2
    result, _ = repaired(
        tmp_path, english(*bats, {"headword": "bat", "homographNumber": "1"}, *owls)
    )
    assert [e.get("homographNumber") for e in result["entries"]] == ["2", "3", "1", None]


def test_repeats_that_differ_lose_nothing(tmp_path):
    examples = [
        {"text": "x", "labels": ["a"]},
        {"text": "x", "labels": ["b"], "soundFile": "x.ogg"},
    ]
    senses = [{"indicator": "i", "examples": examples}, {"indicator": "i", "labels": ["c"]}]
    result, findings = repaired(tmp_path, english({"headword": "w", "senses": senses}))
    assert result["entries"][0]["senses"] == [
        {"indicator": "i", "examples": [{"text": "x", "soundFile": "x.ogg", "labels": ["a", "b"]}]},
        {"indicator": "i (2)", "labels": ["c"]},
    ]
    assert set(codes_of(findings)) == {"repaired"}


def test_declaring_a_second_language_keeps_the_implied_one(tmp_path):
    senses = [{"headwordTranslations": [{"text": "Hund"}, {"text": "pes", "langCode": "cs"}]}]
    result, _ = repaired(
        tmp_path, english({"headword": "dog", "senses": senses}, translationLanguages=["de"])
    )
    assert result["translationLanguages"] == ["de", "cs"]
    assert result["entries"][0]["senses"][0]["headwordTranslations"][0]["langCode"] == "de"


def test_a_relation_with_a_missing_member_is_set_aside_and_shown(tmp_path):
    relation = {"type": "see", "members": [{"ref": "a"}, {"ref": "gone"}]}
    result, findings = repaired(
        tmp_path, english({"id": "a", "headword": "a"}, relations=[relation])
    )
    assert "relations" not in result
    assert codes_of(findings) == ["set-aside"] * 2
    assert '{"ref": "gone"}' in findings[0].message


def test_a_member_follows_an_entry_whose_address_changes(tmp_path):
    entries = [{"headword": "bat", "labels": [label]} for label in "ab"] + [{"headword": "owl"}]
    relation = {"type": "see", "members": [{"ref": "/entry/bat"}, {"ref": "/entry/owl"}]}
    result, _ = repaired(tmp_path, english(*entries, relations=[relation]))
    assert [m["ref"] for m in result["relations"][0]["members"]] == ["/entry/bat~0~1", "/entry/owl"]


def test_composing_text_moves_its_markers(tmp_path):
    marker = {"startIndex": 6, "endIndex": 9}
    result, _ = repaired(tmp_path, {"headword": "cafe\u0301 sth", "placeholderMarkers": [marker]})
    assert result == {
        "headword": "café sth",
        "placeholderMarkers": [{"startIndex": 5, "endIndex": 8}],
    }


def test_a_second_headword_is_set_aside_with_a_warning(tmp_path):
    result, findings = repaired(
        tmp_path, '{"langCode": "en", "entries": [{"headword": ["a", "b"]}]}'
    )
    assert result["entries"] == [{"headword": "a"}]
    assert codes_of(findings, "warning") == ["set-aside"]


def test_a_missing_language_is_not_guessed_and_repair_is_not_suggested(tmp_path):
    file = saved(tmp_path, {"entries": [{"headword": "a"}]})
    assert run("validate", file, "--repair").returncode == 1
    said = run("validate", file).stdout
    assert "--lang" in said
    assert "--repair" not in said


def test_a_note_on_an_object_that_is_then_dropped_gives_no_false_path(tmp_path):
    _, findings = repaired(tmp_path, english({"headword": "\u00e9"}, {"headword": "e\u0301"}))
    assert {f.object for f in findings} == {'entry "\u00e9"', 'entry "\u00e9" at $.entries[1]'}
