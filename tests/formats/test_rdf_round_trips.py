"""DMLex RDF reads as the JSON that says the same, however it is spelt."""

import random

import pytest
import rdflib

from dmlex_ld.formats.files import read_file
from tests.generated import generated_dictionary
from tests.samples import (
    EXAMPLE_NUMBERS,
    as_json,
    codes_of,
    official,
    official_json,
    rewritten,
    saved,
    shared,
    unordered,
)

each_syntax = pytest.mark.parametrize(
    "syntax", ["turtle", "trig", "ntriples", "nquads", "rdfxml", "jsonld"]
)


@each_syntax
def test_the_official_examples_come_back_unchanged(syntax, tmp_path):
    for number in EXAMPLE_NUMBERS:
        path, findings = rewritten(official(number, "json"), syntax, tmp_path)
        assert (as_json(path), findings) == (official_json(number), []), number
        assert as_json(path, format=syntax) == official_json(number), number


@pytest.mark.parametrize("number", EXAMPLE_NUMBERS)
def test_the_official_turtle_equals_its_json_except_where_the_content_differs(number):
    path = official(number, "rdf")
    same = unordered(as_json(path)) == unordered(official_json(number))
    assert same == (number not in (1, 5, 10, 16, 22))
    assert codes_of(read_file(path).findings(), "violation") == []


@each_syntax
@pytest.mark.parametrize("seed", range(6))
def test_a_generated_dictionary_comes_back_unchanged(seed, syntax, tmp_path):
    original = generated_dictionary(seed)
    path, _ = rewritten(saved(tmp_path, original), syntax, tmp_path)
    assert as_json(path) == original
    assert read_file(path).findings() == []


@each_syntax
def test_awkward_headwords_come_back_unchanged(syntax, tmp_path):
    original = shared("cases/awkward-headwords.json")
    assert as_json(rewritten(original, syntax, tmp_path)[0]) == as_json(original)


@pytest.mark.parametrize("seed", range(4))
def test_triples_may_be_shuffled_repeated_and_untyped(seed, tmp_path):
    original = generated_dictionary(seed)
    path, _ = rewritten(saved(tmp_path, original), "ntriples", tmp_path)
    lines = [line for line in path.read_bytes().splitlines() if b"-ns#type>" not in line] * 2
    random.Random(seed).shuffle(lines)
    shuffled = saved(tmp_path, b"\n".join(lines))
    assert unordered(as_json(shuffled)) == unordered(original)
    assert read_file(shuffled).findings() == []


@pytest.mark.parametrize("syntax", ["turtle", "xml", "pretty-xml", "json-ld"])
def test_what_rdflib_writes_is_read(syntax, tmp_path):
    text = rdflib.Graph().parse(official(12, "rdf"), format="turtle").serialize(format=syntax)
    assert unordered(as_json(saved(tmp_path, text))) == unordered(official_json(12))
