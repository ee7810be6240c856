"""Our description of the model, against the official JSON Schema and XSD."""

import json
from functools import cache

import pytest
import xmlschema

from dmlex_ld.model import TYPES, Kind
from dmlex_ld.model.schema import MARKERS
from tests.samples import shared

# The JSON Schema lacks what sections 4.1.7 and 4.3.2 say.
MEMBERS_IN_THE_TEXT_ALONE = {"exampleTranslation": {"soundFile": {"type": "string"}}}
REQUIRED_IN_THE_TEXT_ALONE = {"relation": {"members"}}

each_type = pytest.mark.parametrize("ours", TYPES.values(), ids=list(TYPES))


@cache
def json_definitions():
    path = shared("data/dmlex/schemas/dmlex.schema.json")
    return json.loads(path.read_text(encoding="utf-8"))["$defs"]


@cache
def xml_elements():
    schema = xmlschema.XMLSchema11(shared("data/dmlex/schemas/dmlex.xsd"))
    return {e.local_name: e for e in schema.iter_components(xmlschema.XsdElement)}


def json_name(prop):
    return TYPES[prop.name].plural if prop.kind is Kind.OBJECTS else prop.name


def json_type(prop):
    types = {Kind.OBJECTS: "array", Kind.INTEGER: "integer", Kind.BOOLEAN: "boolean"}
    return "string" if prop.json_string else types.get(prop.kind, "string")


def test_the_types_are_the_standards_34():
    assert set(TYPES) == set(json_definitions())
    assert len(TYPES) == 34


@each_type
def test_members_are_those_of_the_json_schema(ours):
    theirs = json_definitions()[ours.name]
    if ours.sole_value:
        assert theirs["type"] == "string"
        return
    members = theirs["properties"] | MEMBERS_IN_THE_TEXT_ALONE.get(ours.name, {})
    assert {json_name(p): (json_type(p), set(p.choices)) for p in ours.properties} == {
        name: (member["type"], set(member.get("enum", ()))) for name, member in members.items()
    }
    # This variant of the schema is for files that use the Crosslingual Module.
    required = set(theirs.get("required", ())) - {"translationLanguages"}
    required |= REQUIRED_IN_THE_TEXT_ALONE.get(ours.name, set())
    assert {json_name(p) for p in ours.properties if p.required} == required


@pytest.mark.parametrize("name", [name for name in TYPES if name not in MARKERS])
def test_attributes_and_the_order_of_elements_are_those_of_the_xsd(name):
    theirs, properties = xml_elements()[name].type, TYPES[name].properties
    elements = [p.name for p in properties if p.xml_element or p.kind is Kind.OBJECTS]
    assert [name for name in elements if name not in MARKERS] == [
        element.local_name for element in theirs.content.iter_elements()
    ]
    assert {p.name: p.required for p in properties if p.name not in elements} == {
        name: attribute.use == "required" for name, attribute in theirs.attributes.items()
    }
