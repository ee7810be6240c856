"""A dictionary's asserted and derived triples, as the store takes them."""

import rdflib

from dmlex_ld.formats.files import read_file
from dmlex_ld.ontolex.view import View
from dmlex_ld.rdf.mapping import Mapping
from dmlex_ld.rdf.terms import PREFIXES, lines
from tests.samples import BASE


def triples_of(path, ontology=None):
    """Return two lists, so that a repeated triple shows."""
    mapping = Mapping(read_file(path, lang="en").dictionaries[0], BASE)
    view = View(mapping, ontology)
    asserted = mapping.resource_triples() + mapping.undeclared_definition_types()
    derived = view.resource_triples(asserted)
    for part in mapping.parts():
        own = [*mapping.part_triples(part), mapping.link(part)]
        asserted += own
        derived += view.part_triples(part, own)
    return asserted, derived


def graph_of(triples):
    return rdflib.Graph().parse(data=lines(triples), format="nt")


def union_of(path, ontology=None):
    asserted, derived = triples_of(path, ontology)
    return graph_of(asserted + derived)


def values(graph, start, path):
    """Follow a SPARQL property path from a path in the dictionary, and give the ends as Turtle."""
    rows = graph.query(f"SELECT ?end {{ <{BASE}{start}> {path} ?end }}", initNs=PREFIXES)
    return {_short(row.end) for row in rows}


def _short(node):
    if isinstance(node, rdflib.Literal):
        return node.n3()
    for prefix, namespace in PREFIXES.items():
        if node.startswith(namespace):
            return f"{prefix}:{node.removeprefix(namespace)}"
    return node.removeprefix(BASE)
