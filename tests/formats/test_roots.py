"""Everything that sections 5.1 and 5.2 allow at the top of a file."""

import json

import pytest

from dmlex_ld.findings import InvalidDataError
from dmlex_ld.formats.files import read_file
from dmlex_ld.recipe import Recipe
from tests.samples import as_json, codes_of, rewritten, saved

NS = 'xmlns="http://docs.oasis-open.org/lexidma/ns/dmlex-1.0"'
A, B = (f"<entry {NS}><headword>{word}</headword></entry>" for word in "ab")
EN = f'<lexicographicResource {NS} langCode="en">{A}</lexicographicResource>'
DE = f'<lexicographicResource {NS} langCode="de">{B}</lexicographicResource>'
JSON_A, JSON_B = '{"headword": "a"}', '{"headword": "b"}'
JSON_EN = f'{{"langCode": "en", "entries": [{JSON_A}]}}'
JSON_DE = f'{{"langCode": "de", "entries": [{JSON_B}]}}'

each_root = pytest.mark.parametrize(
    ("content", "expected"),
    [
        (EN, [("en", ["a"])]),
        (A, [("und", ["a"])]),
        (f"<any>{A}{B}</any>", [("und", ["a", "b"])]),
        (f"<any>{EN}{DE}</any>", [("en", ["a"]), ("de", ["b"])]),
        (JSON_EN, [("en", ["a"])]),
        ('{"langCode": "en"}', [("en", [])]),
        (JSON_A, [("und", ["a"])]),
        (f"{JSON_A}\r\n\r\n{JSON_B}\r\n", [("und", ["a", "b"])]),
        (f"\ufeff{JSON_A}\n\ufeff{JSON_B}\n", [("und", ["a", "b"])]),
        (f"[{JSON_A}, {JSON_B}]", [("und", ["a", "b"])]),
        (f"{JSON_EN}\n{JSON_DE}", [("en", ["a"]), ("de", ["b"])]),
    ],
)


def outline(path, **options):
    return [
        (dictionary.language, [entry.text("headword") for entry in dictionary.entries])
        for dictionary in read_file(path, Recipe(**options)).dictionaries
    ]


@each_root
def test_each_root_is_read_and_written_again(content, expected, tmp_path):
    source = saved(tmp_path, content, "input.txt")
    assert outline(source) == expected
    for format_name in ("xml", "json", "jsonl"):
        assert outline(rewritten(source, format_name, tmp_path)[0]) == expected


def test_entries_without_a_resource_take_the_given_language_or_warn(tmp_path):
    source = saved(tmp_path, A)
    assert codes_of(read_file(source).findings(), "warning") == ["no-language"]
    assert read_file(source, Recipe(lang="cs")).findings() == []
    assert as_json(source) == {"headword": "a"}
    assert as_json(source, lang="cs") == {"langCode": "cs", "entries": [{"headword": "a"}]}


def test_a_resource_keeps_its_own_language(tmp_path):
    assert outline(saved(tmp_path, EN), lang="cs") == [("en", ["a"])]


@pytest.mark.parametrize("content", [f"<any>{EN}\n{B}</any>", f"{JSON_EN}\n{JSON_B}"])
def test_entries_beside_a_resource_are_refused(content, tmp_path):
    with pytest.raises(InvalidDataError, match=r":2: violation \[mixed-roots\]"):
        read_file(saved(tmp_path, content))


def test_what_else_a_wrapper_holds_is_reported(tmp_path):
    findings = read_file(saved(tmp_path, f"<any>{EN}\n<group>{B}</group></any>")).findings()
    assert [(f.code, f.line) for f in findings] == [("left-behind", 2)]


def test_an_entry_with_relations_of_its_own_is_still_an_entry(tmp_path):
    entry = {"relations": [{"type": "see"}], "headword": "a"}
    assert as_json(saved(tmp_path, entry)) == entry


def test_a_finding_names_the_headword_of_an_entry_at_the_top(tmp_path):
    source = saved(tmp_path, f'{JSON_A}\n{{"headword": "b", "senses": [{{"labels": [[]]}}]}}')
    (finding,) = read_file(source, Recipe(lang="en")).findings()
    assert (finding.line, finding.object) == (2, 'entry "b", sense 1 at $.senses[0]')
    assert read_file(source).findings()[0].object == finding.object


def test_json_lines_has_one_root_on_each_line(tmp_path):
    path, _ = rewritten(saved(tmp_path, f"<any>{EN}{DE}</any>"), "jsonl", tmp_path)
    lines = path.read_bytes().splitlines()
    assert list(map(json.loads, lines)) == [json.loads(JSON_EN), json.loads(JSON_DE)]
