"""A generation as a read-only rdflib graph, without copying it."""

from collections.abc import Iterator
from typing import Any, NoReturn

import pyoxigraph
import rdflib
from rdflib.plugins.stores.memory import SimpleMemory

from dmlex_ld.model.terms import PREFIXES
from dmlex_ld.store.generation import Generation, graph_iris


def rdflib_graph(generation: Generation, name: str | None) -> rdflib.Graph:
    iris = None if name is None else graph_iris(generation.dataset(name))
    graph = rdflib.Graph(_ReadOnlyStore(generation, iris), bind_namespaces="none")
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace)
    return graph


class _ReadOnlyStore(SimpleMemory):
    """Takes only the table of prefixes from its base class."""

    def __init__(self, generation: Generation, iris: tuple[str, ...] | None) -> None:
        super().__init__()
        self._generation = generation
        self._iris = iris or [iri for d in generation.datasets.values() for iri in graph_iris(d)]
        self._source = generation.own_remote or generation.graph
        self._graphs = [pyoxigraph.NamedNode(iri) for iri in iris] if iris else [None]

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        try:
            matches = self._matches(*map(_to_oxigraph, triple_pattern))
        except (TypeError, ValueError):  # Such as a literal subject, which nothing matches.
            return
        for quads in matches:
            for quad in quads:
                terms = quad.subject, quad.predicate, quad.object
                yield tuple(map(_to_rdflib, terms)), iter(())

    def __len__(self, context: Any = None) -> int:
        return sum(1 for quads in self._matches(None, None, None) for _ in quads)

    def _matches(self, subject: Any, predicate: Any, value: Any) -> list[Iterator[pyoxigraph.Quad]]:
        if subject is predicate is value is None:
            return [self._generation.quads_in(iri) for iri in self._iris]
        terms = subject, predicate, value
        if isinstance(subject, pyoxigraph.Literal) or isinstance(predicate, pyoxigraph.Literal):
            return []
        if (
            any(isinstance(term, pyoxigraph.BlankNode) for term in terms)
            and self._generation.own_remote
        ):
            return []  # A query would take it for a variable.
        found = (self._source.quads_for_pattern(*terms, graph) for graph in self._graphs)
        catalogue = pyoxigraph.NamedNode(self._generation.catalogue_graph)
        return [(quad for quad in quads if quad.graph_name != catalogue) for quads in found]

    def add(self, *_arguments: Any, **_options: Any) -> NoReturn:
        raise TypeError("a store's graph is read-only; change the store by loading files")

    remove = add


def _to_oxigraph(term: rdflib.term.Node | None) -> Any:
    if isinstance(term, rdflib.Literal):
        datatype = pyoxigraph.NamedNode(term.datatype) if term.datatype else None
        return pyoxigraph.Literal(str(term), datatype=datatype, language=term.language)
    if isinstance(term, rdflib.BNode):
        return pyoxigraph.BlankNode(str(term))
    return None if term is None else pyoxigraph.NamedNode(str(term))


def _to_rdflib(term: Any) -> rdflib.term.Node:
    if isinstance(term, pyoxigraph.Literal):
        plain = term.language or term.datatype.value == str(rdflib.XSD.string)
        return rdflib.Literal(term.value, term.language, None if plain else term.datatype.value)
    if isinstance(term, pyoxigraph.BlankNode):
        return rdflib.BNode(term.value)
    return rdflib.URIRef(term.value)
