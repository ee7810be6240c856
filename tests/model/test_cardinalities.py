"""schema.py, ontology/dmlex.ttl and the shapes each say how often a property may occur."""

from functools import cache

import pytest
from rdflib import OWL, RDFS, SH, Graph, Namespace

from dmlex_ld.derive.dmlex_triples import ONTOLOGY_SPELLINGS
from dmlex_ld.model import TYPES, Kind
from dmlex_ld.model.terms import DMLEX
from dmlex_ld.validation.shapes import shapes_graph
from tests.samples import PROJECT

ANY_NUMBER = (0, None)
# schema.py says only whether a property is required. Section 4.3.2 asks for two members or more.
MORE_THAN_ONE = {("relation", "member"): 2}

# In RDF a sameAs is a value, and has no class.
each_class = pytest.mark.parametrize("name", [name for name in TYPES if name != "sameAs"])
shapes = cache(shapes_graph)


@cache
def ontology():
    return Graph().parse(PROJECT / "ontology" / "dmlex.ttl")


def class_of(name):
    return Namespace(DMLEX)[TYPES[name].class_name]


def in_schema(name):
    limits = {}
    for prop in TYPES[name].properties:
        least = MORE_THAN_ONE.get((name, prop.name), 1) * prop.required
        limits[prop.name] = (least, None if prop.kind is Kind.OBJECTS else 1)
    limits.pop("id", None)  # The IRI carries it.
    if TYPES[name].ordered:
        limits["listingOrder"] = (1, 1)
    return limits


def combined(graph, constraints, on_property, minimum, maximum):
    """Return the least and the most of each property that some constraint speaks of."""
    lows, highs = {}, {}
    for constraint in constraints:
        name = graph.value(constraint, on_property).removeprefix(DMLEX)
        lows.setdefault(name, [0]).extend(map(int, graph.objects(constraint, minimum)))
        highs.setdefault(name, []).extend(map(int, graph.objects(constraint, maximum)))
    return {name: (max(lows[name]), min(highs[name], default=None)) for name in lows}


@each_class
def test_the_shapes_agree_with_the_schema(name):
    graph = shapes()
    constraints = graph.objects(class_of(name), ~SH.targetClass / SH.property)
    assert combined(graph, constraints, SH.path, SH.minCount, SH.maxCount) == in_schema(name)


@each_class
def test_the_ontology_agrees_with_the_schema(name):
    graph = ontology()
    superclasses = graph.transitive_objects(class_of(name), RDFS.subClassOf)
    restrictions = [each for each in superclasses if (each, OWL.onProperty, None) in graph]
    minimum, maximum = OWL.cardinality | OWL.minCardinality, OWL.cardinality | OWL.maxCardinality
    limited = {prop: limits for prop, limits in in_schema(name).items() if limits != ANY_NUMBER}
    limited |= {
        other: limited[prop] for prop, other in ONTOLOGY_SPELLINGS.items() if prop in limited
    }
    assert combined(graph, restrictions, OWL.onProperty, minimum, maximum) == limited
