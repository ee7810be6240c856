"""The triples that a client gets for an IRI: those of the object and its descendants."""

from collections.abc import Iterator
from itertools import islice

from pyoxigraph import BlankNode, NamedNode, Quad, Triple

from dmlex_ld.derive.dmlex_triples import DEPICTION, LINKS, NOTE
from dmlex_ld.derive.vocabulary import SENSE_SEGMENT
from dmlex_ld.model import TYPES
from dmlex_ld.model.schema import RESOURCE
from dmlex_ld.model.terms import iri
from dmlex_ld.sparql.external.graphs import Graphs
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import Generation, graph_iris

WHOLE_UP_TO_TRIPLES = 50_000
"""A larger dataset's description leaves out its entries and relations."""
_MOST_PER_SUBJECT = 20_000
_MOST_RELATIONS = 1000


def _nodes(*names: str) -> list[NamedNode]:
    return [NamedNode(iri(name)) for name in names]


_TYPE, _SENSE = _nodes("rdf:type", "dmlex:Sense")
_RELATES, _TARGET = _nodes("vartrans:relates", "oa:hasTarget")
_CHILDREN = {name for t in TYPES.values() for name in t.child_names} - {"sameAs"}
_OF_A_WORD = ("ontolex:sense", "ontolex:canonicalForm", "ontolex:otherForm")
_TO_DESCENDANT = {*_nodes(*(f"dmlex:{name}" for name in _CHILDREN), *_OF_A_WORD)}
_OF_A_DATASET = _nodes(
    "rdf:type",
    "dcterms:title",
    "rdfs:label",
    "lime:language",
    *(f"dmlex:{p.name}" for p in RESOURCE.properties if p.name not in ("entry", "relation")),
) + [NamedNode(each[1:-1]) for each in (NOTE, DEPICTION, *LINKS.values())]


def description(generation: Generation, subject: str, graphs: Graphs | None = None) -> list[Triple]:
    """Return what the store says of an IRI, which is nothing if it does not know it."""
    graph, node = generation.served if graphs is None else graphs, NamedNode(subject)
    dataset = generation.dataset_of(subject)
    if dataset and subject in graph_iris(dataset):
        return _of_graph(generation, graph, dataset, node)
    own = list(islice(graph.quads_for_pattern(node, None, None), _MOST_PER_SUBJECT))
    triples = [quad.triple for quad in _with_descendants(graph, node, own)]
    has_comments = any(each.has_comments for each in generation.datasets.values())
    # Relations belong to the resource, but a client that has a word must be able to find them.
    for described in dict.fromkeys(triple.subject for triple in triples):
        relations = graph.quads_for_pattern(None, _RELATES, described)
        triples += [quad.triple for quad in islice(relations, _MOST_RELATIONS)]
        if has_comments:
            triples += _comments_on(graph, described)
    return list(dict.fromkeys(triples))


def _comments_on(graph: Graphs, target: object) -> Iterator[Triple]:
    for found in islice(graph.quads_for_pattern(None, _TARGET, target), _MOST_RELATIONS):
        if isinstance(found.subject, NamedNode):
            own = list(graph.quads_for_pattern(found.subject, None, None))
            yield from (quad.triple for quad in _with_descendants(graph, found.subject, own))


def _with_descendants(graph: Graphs, start: NamedNode, own: list[Quad]) -> list[Quad]:
    quads = list(own)
    seen: set[NamedNode | BlankNode] = {start}
    for quad in quads:  # Grows as descendants are found.
        for node in _descendants(quad):
            if node not in seen:
                seen.add(node)
                quads += graph.quads_for_pattern(node, None, None)
    return quads


def _descendants(quad: Quad) -> Iterator[NamedNode | BlankNode]:
    subject, value = quad.subject, quad.object
    if isinstance(value, BlankNode):
        yield value
    elif isinstance(value, NamedNode) and isinstance(subject, NamedNode):
        if quad.predicate in _TO_DESCENDANT or value.value.startswith(f"{subject.value}/"):
            yield value
        elif value == _SENSE:
            yield NamedNode(subject.value + SENSE_SEGMENT)


def _of_graph(
    generation: Generation, graph: Graphs, dataset: Dataset, node: NamedNode
) -> list[Triple]:
    whole = NamedNode(dataset.iri)
    void_dataset, endpoint, subset = _nodes("void:Dataset", "void:sparqlEndpoint", "void:subset")
    names = [NamedNode(name) for name in graph_iris(dataset)]
    triples = [
        Triple(node, _TYPE, void_dataset),
        Triple(node, endpoint, NamedNode(f"{generation.base_url}sparql")),
        *(Triple(whole, subset, name) for name in names[1:] if node in (whole, name)),
    ]
    if node == whole:
        catalogue = graph.quads_for_pattern(node, None, None, NamedNode(generation.catalogue_graph))
        triples += [quad.triple for quad in catalogue if "Partition" not in quad.predicate.value]
    if dataset.triples <= WHOLE_UP_TO_TRIPLES:
        for name in names if node == whole else [node]:
            triples += [quad.triple for quad in graph.quads_for_pattern(None, None, None, name)]
    elif node == whole:
        own = [
            quad
            for predicate in _OF_A_DATASET
            for quad in islice(graph.quads_for_pattern(node, predicate, None), _MOST_RELATIONS)
        ]
        triples += [quad.triple for quad in _with_descendants(graph, node, own)]
    return list(dict.fromkeys(triples))
