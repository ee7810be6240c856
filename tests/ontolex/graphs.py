"""A dictionary's asserted and derived triples, as the store takes them."""

import rdflib

from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.derive.view import View
from dmlex_ld.formats.files import read_file
from dmlex_ld.model.terms import PREFIXES, lines
from dmlex_ld.recipe import Recipe
from tests.companions.wordnets import wordnet_file
from tests.samples import BASE, EXAMPLE, OF_DATASETS, saved

LEXICON = """@prefix : <http://example.org/lexicon/> .
@prefix lime: <http://www.w3.org/ns/lemon/lime#> .
@prefix ontolex: <http://www.w3.org/ns/lemon/ontolex#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
:all a lime:Lexicon ; lime:language "en" ; lime:entry :goose .
:goose a ontolex:Word ; ontolex:canonicalForm :form ; ontolex:sense :sense .
:form a ontolex:Form ; ontolex:writtenRep "goose"@en .
:sense a ontolex:LexicalSense ; ontolex:isLexicalizedSenseOf :bird .
:bird a ontolex:LexicalConcept ; skos:definition "a bird that honks"@en .
"""


def sample_of(kind, folder):
    """Each has the English word goose."""
    if kind == "wordnet":
        return wordnet_file(folder)
    return saved(folder, LEXICON, "lexicon.ttl") if kind == "lexicon" else EXAMPLE


def stored_graph(store):
    rows = store.query(f"SELECT ?s ?p ?o {{ {OF_DATASETS} }}")
    return graph_of([tuple(map(str, row)) for row in rows])


def triples_of(path, ontology=None):
    """Return two lists, so that a repeated triple shows."""
    mapping = DmlexTriples(read_file(path, Recipe(lang="en")).dictionaries[0], BASE)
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
