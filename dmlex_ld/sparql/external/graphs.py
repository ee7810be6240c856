"""A store's graphs in an external store, read as the embedded ones are."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import pyoxigraph
from pyoxigraph import Literal, Quad, QueryBoolean, QueryResultsFormat, QuerySolution, RdfFormat

from dmlex_ld.sparql.execution import QueryResult, as_result, check, described
from dmlex_ld.sparql.external.client import EndpointError
from dmlex_ld.sparql.external.confinement import confined
from dmlex_ld.sparql.external.endpoint import LONGEST_SECONDS, QUERY_SECONDS, Endpoint
from dmlex_ld.sparql.jobs import Job, QueryContext, QueryError
from dmlex_ld.sparql.rewriting import PREFIXES, declared_prefixes, rewritten
from dmlex_ld.sparql.syntax import Masked

if TYPE_CHECKING:
    from dmlex_ld.sparql.external.client import Reply

_BOOLEAN = Literal(True).datatype
_SPELLINGS = {"0": "false", "1": "true"}
_ROWS_AT_FIRST, _ROWS_PER_PAGE = 1000, 10_000
_LOWEST_LIKELY_LIMIT = 100
_OF_THE_QUERY = (400, 413, 414, 422, 500, 501)
_declares_base = re.compile(r"(?:\s*PREFIX\s*[\w.-]*:\s*<\d+>)*\s*BASE", re.IGNORECASE).match


def solutions_in(reply: "Reply") -> pyoxigraph.QuerySolutions:
    result = _parsed(reply)
    if isinstance(result, QueryBoolean):
        raise _no_result(reply)
    return result


def rows_in(reply: "Reply") -> list[QuerySolution]:
    return list(solutions_in(reply))


def boolean_in(reply: "Reply") -> QueryBoolean:
    result: Any = _parsed(reply)
    if not isinstance(result, QueryBoolean):  # Virtuoso answers with one row, or with none.
        answer = json.dumps({"head": {}, "boolean": any(True for _ in result)})
        result = pyoxigraph.parse_query_results(answer, QueryResultsFormat.JSON)
    return result  # type: ignore[no-any-return]


def triples_in(reply: "Reply") -> list[Quad]:
    try:
        return list(map(_respelt, pyoxigraph.parse(reply.body, RdfFormat.TURTLE, lenient=True)))
    except SyntaxError:
        raise _no_result(reply) from None


def _respelt(quad: Quad) -> Quad:
    value = quad.object
    if isinstance(value, Literal) and value.datatype == _BOOLEAN and value.value in _SPELLINGS:
        return Quad(quad.subject, quad.predicate, Literal(value.value == "1"))
    return quad


def _parsed(reply: "Reply") -> pyoxigraph.QuerySolutions | QueryBoolean:
    try:
        # Oxigraph parses row by row, and would meet a broken end only after giving some.
        whole = json.loads(reply.body, object_hook=_respelt_term, strict=False)
        if isinstance(whole, dict) and "exception" in whole:  # QLever's, after a 200.
            raise EndpointError("the endpoint broke off its answer", 500, str(whole["exception"]))
        return pyoxigraph.parse_query_results(json.dumps(whole), QueryResultsFormat.JSON)
    except (SyntaxError, ValueError):
        raise _no_result(reply) from None


def _respelt_term(term: dict[str, Any]) -> dict[str, Any]:
    if term.get("datatype") == _BOOLEAN.value and term.get("value") in _SPELLINGS:
        term["value"] = _SPELLINGS[term["value"]]
    return term


def _no_result(reply: "Reply") -> EndpointError:
    return EndpointError(
        f"the endpoint answered a query with {reply.media_type}, which is no complete result"
    )


class Graphs(Protocol):
    """All that pages ask of the RDF. pyoxigraph's Store is one."""

    def quads_for_pattern(
        self, subject: Any, predicate: Any, object: Any, graph_name: Any = None
    ) -> Iterator[Quad]: ...


@dataclass(frozen=True, slots=True)
class RemoteGraphs:
    endpoint: Endpoint
    names: tuple[str, ...]
    """Ours. The store may have others, and graphs that are being uploaded."""

    def quads_for_pattern(
        self, subject: Any, predicate: Any, object: Any, graph_name: Any = None
    ) -> Iterator[Quad]:
        given = dict(zip("spo", (subject, predicate, object), strict=True))
        graphs = self.names if graph_name is None else [graph_name.value]
        for row in self._matches(given, graphs):
            s, p, o = (row[name] if term is None else term for name, term in given.items())
            yield Quad(s, p, o, row["g"])

    def _matches(self, given: dict[str, Any], graphs: Sequence[str]) -> Iterator[QuerySolution]:
        """Most callers want a few, so the store is asked to sort only when there are more."""
        if not graphs:
            return
        terms = (f"?{name}" if term is None else str(term) for name, term in given.items())
        variables = " ".join(["?g", *(f"?{name}" for name in given if given[name] is None)])
        query = f"SELECT {variables} {{ GRAPH ?g {{ {' '.join(terms)} }} }}"
        reply = self.endpoint.query(f"{query} LIMIT {_ROWS_AT_FIRST}", named_graphs=graphs)
        rows = rows_in(reply)
        yield from rows
        if len(rows) < _ROWS_AT_FIRST and not reply.is_cut:
            return
        seen = set(map(tuple, rows))
        query += f" ORDER BY {variables}"
        if given["o"] is None:  # The standard gives some literals no order.
            query += " STR(?o) LANG(?o) DATATYPE(?o)"
        if reply.is_virtuoso:  # It sorts at most 10,000 rows for a query with a LIMIT.
            query = f"SELECT {variables} {{ {{ {query} }} }}"
        yield from (row for row in self._pages(query, graphs) if tuple(row) not in seen)

    def _pages(self, query: str, graphs: Sequence[str]) -> Iterator[QuerySolution]:
        offset = 0
        while True:
            page = f"{query} LIMIT {_ROWS_PER_PAGE} OFFSET {offset}"
            reply = self.endpoint.query(page, named_graphs=graphs)
            rows = rows_in(reply)
            yield from rows
            if not rows or (len(rows) < _ROWS_PER_PAGE and not reply.is_cut):
                return
            offset += len(rows)

    def execute(self, job: Job) -> QueryResult:
        """Run a query of the publisher's own, with the embedded store's kinds of result."""
        result = self.answer(job, None, LONGEST_SECONDS)
        return as_result(result) if isinstance(result, list) else result

    def answer(
        self, job: Job, most_bytes: int | None, seconds: float = QUERY_SECONDS
    ) -> QueryResult | list[Quad]:
        """Pass on a visitor's query, if it is standard SPARQL that only reads."""
        # Other engines have functions that run SQL or fetch files. Ours refuses unknown ones.
        # They may also follow a redirect, so they are given no SERVICE.
        kind = check(job._replace(context=QueryContext()))
        query = Masked(job.text.removeprefix("\ufeff"))
        if found := described(query, job, self, lambda j: self.answer(j, most_bytes, seconds)):
            return found
        is_graph = kind is pyoxigraph.QueryTriples
        query, default_graphs, named_graphs = confined(query, job, self.names)
        text = _in_standard_sparql(query, job)
        accept = QueryResultsFormat.JSON.media_type
        if is_graph:
            accept = "application/n-triples, text/turtle;q=0.9"
        try:
            reply = self.endpoint.query(
                text, accept, default_graphs, named_graphs, most_bytes, seconds
            )
        except EndpointError as error:
            raise self._blamed(error) from None
        if reply.is_cut or (most_bytes and len(reply.body) >= most_bytes):
            raise _cut()
        if is_graph:
            return self._whole(triples_in(reply))
        return boolean_in(reply) if kind is QueryBoolean else solutions_in(reply)

    def _blamed(self, error: EndpointError) -> QueryError | EndpointError:
        """Engines answer 500 to a division by zero too, so see whether others get an answer."""
        if error.is_over_limit:
            advice = "Narrow it, or download the dataset"
            return QueryError(f"the query is over the triple store's time limit. {advice}", 504)
        if error.status in _OF_THE_QUERY:
            with suppress(EndpointError):
                self.endpoint.query("ASK { ?s ?p ?o }", default_graphs=self.names)
                return QueryError(f"the triple store refuses the query: {error.detail}")
        return error

    def _whole(self, triples: list[Quad]) -> list[Quad]:
        """Virtuoso cuts a graph without a sign, so see whether it would cut as many rows."""
        if len(triples) >= _LOWEST_LIKELY_LIMIT:
            probe = f"SELECT (1 AS ?n) {{ ?s ?p ?o }} LIMIT {len(triples)}"
            if self.endpoint.query(probe, default_graphs=self.names).is_cut:
                raise _cut()
        return triples


def _cut() -> QueryError:
    advice = "Fetch it in parts with LIMIT and OFFSET, or download the dataset"
    return QueryError(f"the result is over the triple store's limit. {advice}", 507)


def _in_standard_sparql(query: Masked, job: Job) -> str:
    """RDF4J refuses a prefix that is declared twice."""
    shape, own = (
        rewritten(query, query.shape, job.context, {}, reorders=False),
        declared_prefixes(query),
    )
    used = (name for name in PREFIXES if f"{name}:" in shape and name not in own)
    prefixes = "".join(f"PREFIX {name}: <{PREFIXES[name]}> " for name in used)
    base = f"BASE <{job.base_iri}> " if job.base_iri and not _declares_base(shape) else ""
    return base + prefixes + query.filled(shape)
