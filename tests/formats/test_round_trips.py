"""What is written reads back the same, in our readers and in other people's."""

import json

import jsonschema
import pytest
import rdflib
import xmlschema

from dmlex_ld.formats.files import read_file
from dmlex_ld.model import TYPES
from tests.generated import generated_dictionary
from tests.samples import BASE, as_json, codes_of, rewritten, saved, shared, unordered

DMLEX = rdflib.Namespace("https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#")
RDFLIB_NAMES = {
    "turtle": "turtle",
    "trig": "trig",
    "nquads": "nquads",
    "rdfxml": "xml",
    "jsonld": "json-ld",
}


def triples(path, syntax):
    dataset = rdflib.Dataset()
    dataset.parse(data=path.read_bytes(), format=syntax)
    return {quad[:3] for quad in dataset.quads()}


def test_generated_dictionaries_use_all_34_types(tmp_path):
    root = read_file(saved(tmp_path, generated_dictionary(0, entries=12))).dictionaries[0].root
    assert {node.type.name for node in root.walk()} == set(TYPES)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("format_name", ["xml", "json", "jsonl"])
def test_a_generated_dictionary_comes_back_unchanged(seed, format_name, tmp_path):
    original = generated_dictionary(seed)
    path, findings = rewritten(saved(tmp_path, original), format_name, tmp_path)
    assert as_json(path) == original
    assert findings + read_file(path).findings() == []


def test_a_dictionary_too_long_to_indent_comes_back_unchanged(tmp_path):
    original = {"langCode": "en", "entries": [{"headword": f"w{n}"} for n in range(1500)], "x": 1}
    path, _ = rewritten(saved(tmp_path, original), "json", tmp_path)
    assert json.loads(path.read_bytes()) == original


def test_generated_json_passes_the_official_schema_after_a_trip_through_xml(tmp_path):
    xml, _ = rewritten(saved(tmp_path, generated_dictionary(1)), "xml", tmp_path)
    path, _ = rewritten(xml, "json", tmp_path)
    schema = json.loads(shared("data/dmlex/schemas/dmlex.schema.json").read_bytes())
    validator = jsonschema.Draft202012Validator(schema)
    assert list(validator.iter_errors(json.loads(path.read_bytes()))) == []


def test_generated_xml_passes_the_official_xsd(tmp_path):
    original = generated_dictionary(0, entries=12)
    for entry in original["entries"]:  # The XSD's rule for unique entries cannot take several.
        entry["partsOfSpeech"] = entry.get("partsOfSpeech", [])[:1]
    path, _ = rewritten(saved(tmp_path, original), "xml", tmp_path)
    schema = xmlschema.XMLSchema11(shared("data/dmlex/schemas/dmlex.xsd"))
    assert list(schema.iter_errors(str(path))) == []


def test_awkward_headwords_come_back_from_xml(tmp_path):
    source = shared("cases/awkward-headwords.json")
    path, _ = rewritten(source, "xml", tmp_path)
    assert unordered(as_json(path)) == unordered(json.loads(source.read_bytes()))


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("syntax", RDFLIB_NAMES)
def test_every_rdf_syntax_holds_the_same_graph_without_blank_nodes(seed, syntax, tmp_path):
    original = generated_dictionary(seed, entries=3)
    source = saved(tmp_path, original)
    from_xml = rewritten(rewritten(source, "xml", tmp_path)[0], "ntriples", tmp_path)[0]
    graph = triples(rewritten(source, syntax, tmp_path)[0], RDFLIB_NAMES[syntax])
    assert graph == triples(from_xml, "nt")
    assert not any(isinstance(term, rdflib.BNode) for triple in graph for term in triple)
    assert {o for _, p, o in graph if p == DMLEX.headword} == {
        rdflib.Literal(entry["headword"]) for entry in original["entries"]
    }


def test_a_member_whose_ref_is_an_address_points_to_the_object(tmp_path):
    members = [{"ref": "example.com/d/entry/cat~0~0"}, {"ref": "dog"}]
    source = {
        "uri": "http://example.com/d",
        "langCode": "en",
        "entries": [{"headword": "cat"}, {"id": "dog", "headword": "dog"}],
        "relations": [{"type": "see", "members": members}],
    }
    graph = triples(rewritten(saved(tmp_path, source), "ntriples", tmp_path)[0], "nt")
    assert [str(o) for _, p, o in graph if p == rdflib.RDFS.seeAlso] == [f"{BASE}/entry/cat~0~0"]


def test_json_extensions_survive_in_json(tmp_path):
    original = {
        "langCode": "en",
        "x-editor": {"name": "Ünï", "half": "\ud83c"},
        "entries": [{"headword": "a", "senses": [{"x-rank": [1, 2.5, None, True]}]}],
    }
    source = saved(tmp_path, json.dumps(original))
    path, findings = rewritten(source, "json", tmp_path)
    assert (json.loads(path.read_bytes()), findings) == (original, [])
    assert codes_of(read_file(source).findings()) == ["extension"] * 2


@pytest.mark.parametrize("format_name", ["xml", "turtle"])
def test_an_extension_that_a_format_cannot_hold_is_reported(format_name, tmp_path):
    source = saved(tmp_path, {"headword": "a", "x-rank": 1})
    (finding,) = rewritten(source, format_name, tmp_path)[1]
    assert (finding.code, finding.object) == ("left-behind", 'entry "a"')
    assert '"x-rank"' in finding.message
