"""Runs one query in this process. Every query that a user wrote goes through here."""

from collections.abc import Mapping, Sequence
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, Variable

from dmlex_ld.findings import quoted
from dmlex_ld.rdf.terms import SITE_PREFIXES
from dmlex_ld.sparql.diagnosis import explained, nests_deeper
from dmlex_ld.sparql.errors import QueryError
from dmlex_ld.sparql.guard import names_dataset, rule_out_service

__all__ = ["QueryError", "QueryResult", "execute"]

QueryResult = pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean | pyoxigraph.QueryTriples

_MAX_NESTING = 100  # Oxigraph recurses, and a full stack ends the process without a word.


def execute(
    store: pyoxigraph.Store,
    text: str,
    *,
    bindings: Mapping[Variable, NamedNode | BlankNode | Literal | pyoxigraph.Triple] | None = None,
    base_iri: str | None = None,
    default_graphs: Sequence[str] = (),
    named_graphs: Sequence[str] = (),
) -> QueryResult:
    """Run a query with the usual prefixes declared. It changes nothing and calls no server.

    The dataset is the graphs given here, or else those of FROM and FROM NAMED, or else all
    graphs, with their union as the default graph.
    """
    text = text.removeprefix("\ufeff")
    if nests_deeper(text, _MAX_NESTING):
        raise QueryError(f"the query nests brackets more than {_MAX_NESTING} deep")
    try:
        rule_out_service(text, base_iri)
        dataset: dict[str, Any]
        if default_graphs or named_graphs:
            dataset = {"default_graph": _iris(default_graphs), "named_graphs": _iris(named_graphs)}
        else:  # Oxigraph's union would override FROM.
            dataset = {"use_default_graph_as_union": not names_dataset(text, base_iri)}
        return store.query(
            text,
            base_iri=base_iri,
            prefixes=SITE_PREFIXES,
            substitutions=dict(bindings or {}),
            **dataset,
        )
    except SyntaxError as error:
        raise QueryError(explained(text, error)) from None
    except UnicodeError:
        raise QueryError("the query is not valid Unicode text") from None
    except RuntimeError as error:
        raise QueryError(f"the query cannot be run: {error}") from None


def _iris(graphs: Sequence[str]) -> list[NamedNode]:
    iris = []
    for graph in dict.fromkeys(graphs):
        try:
            iris.append(NamedNode(graph))
        except ValueError as error:
            raise QueryError(f"the graph name {quoted(graph)} is not an IRI: {error}") from None
    return iris
