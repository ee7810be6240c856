"""Changes graphs in an external store: first beside the published ones, then in one request."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from pyoxigraph import Literal

from dmlex_ld.progress import track
from dmlex_ld.sparql.external.client import EndpointError
from dmlex_ld.sparql.external.endpoint import LONGEST_SECONDS, Endpoint
from dmlex_ld.sparql.external.graphs import boolean_in, rows_in

_GRAPH = "<urn:dmlex-ld-versions>"
_HAS_VERSION = "<http://www.w3.org/2002/07/owl#versionInfo>"
_GRAPHS_PER_QUERY = 20
BYTES_PER_BATCH = 2 << 20
_TRIPLES_PER_STEP, _FEWEST_PER_STEP = 10_000, 100
_log = logging.getLogger(__name__)
Lines = Callable[[], Iterable[bytes]]
"""Gives lines of N-Triples without their ends, each once. It may be called again."""


def read_versions(endpoint: Endpoint, graphs: Collection[str]) -> defaultdict[str, set[str]]:
    versions, names = defaultdict(set), sorted(graphs)
    for start in range(0, len(names), _GRAPHS_PER_QUERY):
        wanted = _among(names[start : start + _GRAPHS_PER_QUERY])
        query = f"SELECT ?g ?v {{ GRAPH {_GRAPH} {{ ?g {_HAS_VERSION} ?v }} {wanted} }}"
        for row in rows_in(endpoint.query(query)):
            versions[row["g"].value].add(row["v"].value)
    return versions


def recording(versions: Mapping[str, str]) -> list[str]:
    """Return the updates that add these versions."""
    return _data("INSERT", versions.items())


def forgetting(versions: Mapping[str, Collection[str]]) -> list[str]:
    """Return the updates that delete these versions."""
    return _data("DELETE", [(graph, each) for graph in versions for each in versions[graph]])


def _data(verb: str, pairs: Collection[tuple[str, str]]) -> list[str]:
    triples = " ".join(f"<{graph}> {_HAS_VERSION} {Literal(version)} ." for graph, version in pairs)
    return [f"{verb} DATA {{ GRAPH {_GRAPH} {{ {triples} }} }}"] if pairs else []


def _among(graphs: Collection[str]) -> str:
    return f"FILTER (STR(?g) IN ({', '.join(str(Literal(graph)) for graph in graphs)}))"


@dataclass(frozen=True, slots=True)
class Edit:
    graph: str
    size: int
    """Of the graph afterwards."""
    added: Lines
    removed: Lines | None
    """None if all that the graph holds is replaced."""


class Upload:
    """`stage` the edits, `switch` to them, and `tidy` whether that succeeded or not."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._edits: list[Edit] = []
        self._updates: list[str] = []
        self._temporary: list[str] = []
        self._unpublished: list[str] = []
        self._triples_per_step = _TRIPLES_PER_STEP

    def stage(self, edit: Edit, *, is_read: bool) -> None:
        """`is_read` says whether a site may be showing the graph."""
        graph, added, removed = edit.graph, _staging(edit.graph), _staging(edit.graph, ":removed")
        if edit.removed is None and not is_read and self._is_empty(graph):
            self._unpublished.append(graph)
            self._fill(graph, edit.added())
            return
        self._edits.append(edit)
        self._temporary += [added, removed]
        has_added = self._fill(added, edit.added())
        # Unlike a move, each of these can be repeated when its answer was lost.
        if edit.removed is None:
            self._updates.append(_drop(graph))
        if has_added:  # Jena 4.5 refuses ADD and COPY.
            self._updates.append(f"INSERT {{ {_all(graph)} }} WHERE {{ {_all(added)} }}")
        if edit.removed is not None and self._fill(removed, edit.removed()):
            self._updates.append(f"DELETE {{ {_all(graph)} }} WHERE {{ {_all(removed)} }}")

    def switch(self, first: Sequence[str], last: Sequence[str]) -> None:
        """Publish the edits, between some small updates."""
        self._unpublished.clear()  # An answer may be lost after the store has switched.
        try:
            self._update([*first, *self._updates, *last])
        except EndpointError as error:
            if not error.is_over_limit:
                raise
            _log.warning(
                "The change is over the endpoint's limit for one request, so it is made in "
                "steps. Until they end, a query may see both versions."
            )
            self._update(first)
            for edit in self._edits:
                self._apply_in_steps(edit)
            self._update(last)

    def tidy(self) -> None:
        with suppress(EndpointError):  # What is left is cleared before its next use.
            for graph in (*self._unpublished, *self._temporary):
                self._clear(graph, patiently=False)

    def holds(self, graph: str, size: int) -> bool:
        """Tell whether a graph has so many triples, as far as the store is able to count."""
        return self._count(graph) in (size, None)

    def _apply_in_steps(self, edit: Edit) -> None:
        self._send(edit.graph, edit.added())  # Uploads have no time limit.
        if edit.removed is not None:
            self._drain(_staging(edit.graph, ":removed"), edit.graph)
        elif self._count(edit.graph) != edit.size:
            self._fill(edit.graph, edit.added())

    def _fill(self, graph: str, lines: Iterable[bytes]) -> int:
        self._clear(graph)
        sent = self._send(graph, lines)
        if sent and (found := self._count(graph)) not in (sent, None):
            raise EndpointError(f"the endpoint has {found:,} of the {sent:,} triples sent to it")
        return sent

    def _send(self, graph: str, lines: Iterable[bytes]) -> int:
        remaining, batch, sent = iter(track(lines, "Uploading", unit="triples")), bytearray(), 0
        while some := list(islice(remaining, 100)):
            batch += b"\n".join([*some, b""])
            sent += len(some)
            if len(batch) >= BYTES_PER_BATCH:
                self._endpoint.add(graph, bytes(batch))
                batch.clear()
        if batch:
            self._endpoint.add(graph, bytes(batch))
        return sent

    def _clear(self, graph: str, *, patiently: bool = True) -> None:
        try:
            self._endpoint.update(_drop(graph), patiently=patiently)
        except EndpointError as error:
            if not error.is_over_limit:
                raise
            self._drain(graph)

    def _drain(self, source: str, *others: str) -> None:
        """Delete a graph's triples from it and from others, as many at once as the store allows."""
        deleted = " ".join(map(_all, (*others, source)))
        while not self._is_empty(source):
            some = f"SELECT ?s ?p ?o {{ {_all(source)} }} LIMIT {self._triples_per_step}"
            try:
                self._endpoint.update(f"DELETE {{ {deleted} }} WHERE {{ {{ {some} }} }}")
            except EndpointError as error:
                if not error.is_over_limit or self._triples_per_step <= _FEWEST_PER_STEP:
                    raise
                self._triples_per_step //= 2

    def _update(self, updates: Sequence[str]) -> None:
        if updates:
            self._endpoint.update(" ;\n".join(updates))

    def _is_empty(self, graph: str) -> bool:
        return not boolean_in(self._endpoint.query(f"ASK {{ {_all(graph)} }}"))

    def _count(self, graph: str) -> int | None:
        query = f"SELECT (COUNT(*) AS ?n) {{ {_all(graph)} }}"
        try:
            rows = rows_in(self._endpoint.query(query, seconds=LONGEST_SECONDS))
        except EndpointError as error:
            if not error.is_over_limit:
                raise
            _log.warning("The endpoint could not count <%s> within its time limit.", graph)
            return None
        return sum(int(row["n"].value) for row in rows)


def _staging(graph: str, suffix: str = "") -> str:
    return f"urn:dmlex-ld:staging:{hashlib.sha256(graph.encode()).hexdigest()[:16]}{suffix}"


def _all(graph: str) -> str:
    return f"GRAPH <{graph}> {{ ?s ?p ?o }}"


def _drop(graph: str) -> str:
    return f"DROP SILENT GRAPH <{graph}>"
