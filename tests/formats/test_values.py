"""Values as people and scripts write them."""

import pytest

from dmlex_ld.formats.files import read_file
from dmlex_ld.recipe import Recipe
from tests.samples import as_json, codes_of, saved


def read(content, folder):
    path = saved(folder, content)
    return as_json(path), codes_of(read_file(path, Recipe(lang="en")).findings())


def test_xml_in_another_order_and_without_a_namespace_is_read_with_findings(tmp_path):
    content = "<entry><label>rare</label><id>a1</id><headword>a</headword></entry>"
    expected = {"id": "a1", "headword": "a", "labels": ["rare"]}
    assert read(content, tmp_path) == (expected, ["element-order", *["unusual-file"] * 3])


def test_markers_move_with_a_text_that_is_tidied(tmp_path):
    untidy = {
        "placeholderMarkers": [{"startIndex": 9, "endIndex": 12}],
        "headword": "  beat \n sb. ",
    }
    tidy = {"placeholderMarkers": [{"startIndex": 5, "endIndex": 8}], "headword": "beat sb."}
    assert read(untidy, tmp_path) == (tidy, ["tidied"])


def test_prose_keeps_its_unicode_form_and_ids_are_composed(tmp_path):
    entry, found = read({"id": "e\u0301", "headword": "e\u0301"}, tmp_path)
    assert (entry, found) == ({"id": "é", "headword": "e\u0301"}, ["not-nfc", "tidied"])


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ('"headword": 1.10', {"headword": "1.10"}),
        ('"headword": 2.0, "id": 7.0', {"headword": "2.0", "id": "7"}),
        ('"headword": 1e999', {"headword": "1e999"}),
        ('"headword": "a", "labels": [1.10]', {"headword": "a", "labels": ["1.10"]}),
        ('"headword": "a", "homographNumber": 2.0', {"headword": "a", "homographNumber": "2"}),
        ('"headword": "a", "id": NaN, "labels": [NaN]', {"headword": "a"}),
        ('"headword": "a", "id": null, "senses": null', {"headword": "a"}),
        ('"headword": ["a"], "labels": "rare"', {"headword": "a", "labels": ["rare"]}),
    ],
)
def test_json_of_another_type_is_read_as_it_was_meant(members, expected, tmp_path):
    assert read(f"{{{members}}}", tmp_path)[0] == expected


@pytest.mark.parametrize(
    ("content", "code", "shown"),
    [
        ('{"headword": "a", "headword": "b"}', "repeated-value", '"b"'),
        ('{"headword": "a", "x": 1, "x": 2}', "repeated-value", '"x"'),
        ('{"headword": "a", "senses": ["b"]}', "wrong-structure", '"b"'),
        ('{"headword": {"text": "b"}}', "wrong-structure", '"b"'),
        ('{"headword": "a\\u0000"}', "bad-character", "U+0000"),
        ('{"headword": "a\\ud800"}', "bad-character", "U+D800"),
        ("<entry><headword>a</headword><headword>b</headword></entry>", "repeated-value", '"b"'),
        ("<entry><headword>a</headword>b</entry>", "wrong-structure", '"b"'),
    ],
)
def test_what_cannot_be_kept_is_a_violation(content, code, shown, tmp_path):
    findings = read_file(saved(tmp_path, content)).findings()
    (violation,) = (finding for finding in findings if finding.severity == "violation")
    assert violation.code == code
    assert shown in violation.message
