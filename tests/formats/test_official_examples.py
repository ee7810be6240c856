"""The standard's 25 examples, against the standard's own schemas."""

import json
from functools import cache

import jsonschema
import pyshacl
import pytest
import rdflib
import xmlschema

from tests.samples import EXAMPLE_NUMBERS, as_json, official, official_json, rewritten, shared

each_example = pytest.mark.parametrize("number", EXAMPLE_NUMBERS)


def schema_path(number, extension):
    text = official(number, "json").read_text(encoding="utf-8")
    crosslingual = "translationLanguages" in text or "headwordTranslations" in text
    variant = "dmlex" if crosslingual else "dmlex_no-crosslingual"
    return shared(f"data/dmlex/schemas/{variant}.{extension}")


xsd = cache(xmlschema.XMLSchema11)


@cache
def official_shapes():
    return rdflib.Graph().parse(shared("data/dmlex/schemas/dmlex.shacl"), format="turtle")


@each_example
@pytest.mark.parametrize("extension", ["xml", "json"])
def test_reads_as_its_json(number, extension):
    assert as_json(official(number, extension)) == official_json(number)


@each_example
def test_written_xml_passes_the_xsd(number, tmp_path):
    path, findings = rewritten(official(number, "json"), "xml", tmp_path)
    assert list(xsd(schema_path(number, "xsd")).iter_errors(str(path))) == []
    assert (as_json(path), findings) == (official_json(number), [])


@each_example
def test_written_json_passes_the_json_schema(number, tmp_path):
    path, _ = rewritten(official(number, "xml"), "json", tmp_path)
    written = json.loads(path.read_text(encoding="utf-8"))
    jsonschema.validate(written, json.loads(schema_path(number, "schema.json").read_text()))
    assert written == official_json(number)


@each_example
def test_written_rdf_passes_the_official_shapes(number, tmp_path):
    path, _ = rewritten(official(number, "xml"), "turtle", tmp_path)
    graph = rdflib.Graph().parse(path)
    conforms, _, report = pyshacl.validate(graph, shacl_graph=official_shapes())
    assert len(graph) > 0
    assert conforms, report
