"""Feeds Oxigraph from other threads, so that it works while Python makes what comes next."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Self

import pyoxigraph

from dmlex_ld.capacity import has_memory, require_memory
from dmlex_ld.progress import show_waiting
from dmlex_ld.store.disk.triple_list import GraphWriter

_CHARACTERS_PER_CHUNK = 24 << 20
# Oxigraph gives each call half of the cores, so two calls use any machine fully.
_CHUNKS_AT_ONCE = 2
_QUADS_PER_DELETION = 50_000
_MEMORY_PER_BYTE = 8
# Whatever a chunk's size, Oxigraph sets aside room for a million quads, and starts threads.
_BYTES_RESERVED = 300 << 20


class Loader:
    """Leaving the context waits for the work to end, and raises any error of it."""

    def __init__(self, graph: GraphWriter) -> None:
        self._graph = graph
        self._threads = ThreadPoolExecutor(_CHUNKS_AT_ONCE)
        self._working: deque[Future[None]] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_details: object) -> None:
        with self._threads:
            if kind is None:
                self._wait_until(0, "Compacting")

    def remove(self, names: list[str]) -> None:
        self._working.extend(self._threads.submit(self._remove, name) for name in names)
        self._wait_until(0, "Removing")

    def _remove(self, name: str) -> None:
        # `remove_graph` alone is one transaction, which holds all its quads in memory.
        quads = f"GRAPH <{name}> {{ ?s ?p ?o }}"
        some = f"SELECT * {{ {quads} }} LIMIT {_QUADS_PER_DELETION}"
        while isinstance(self._graph, pyoxigraph.Store) and self._graph.query(f"ASK {{ {quads} }}"):
            self._graph.update(f"DELETE {{ {quads} }} WHERE {{ {some} }}")
        self._graph.remove_graph(pyoxigraph.NamedNode(name))

    def load(self, quads: Iterable[str]) -> None:
        """Take pieces of N-Quads, each of one graph."""
        load = partial(self._graph.bulk_load, format=pyoxigraph.RdfFormat.N_TRIPLES, lenient=True)
        for graph, chunk in _chunks_by_graph(quads):
            self._wait_for_room(len(chunk) * _MEMORY_PER_BYTE)
            self._working.append(self._threads.submit(load, chunk, to_graph=graph))

    def compact(self) -> None:
        self._wait_until(0, "Storing the last part")
        self._working.append(self._threads.submit(self._graph.optimize))

    def _wait_for_room(self, size: int) -> None:
        """Load one chunk at a time if memory is short. Oxigraph would abort if it ran out."""
        self._wait_until(_CHUNKS_AT_ONCE - 1)
        shares = len(self._working) + 1  # A chunk under way may not have taken its own yet.
        if not has_memory(size * shares, reserved=_BYTES_RESERVED * shares):
            self._wait_until(0)
            require_memory(size, reserved=_BYTES_RESERVED)

    def _wait_until(self, running: int, task: str = "") -> None:
        while len(self._working) > running:
            work = self._working.popleft()
            if task:
                show_waiting(work, task)
            work.result()


def _chunks_by_graph(quads: Iterable[str]) -> Iterator[tuple[pyoxigraph.NamedNode, bytes]]:
    """Oxigraph is quicker with N-Triples for one graph: its files then overlap less."""
    pending: defaultdict[str, list[bytes]] = defaultdict(list)
    lengths: Counter[str] = Counter()
    for piece in filter(None, quads):
        ending = piece[piece.rindex(" <") :]
        pending[ending].append(piece.replace(ending, " .\n").encode())
        lengths[ending] += len(piece)
        if lengths[ending] >= _CHARACTERS_PER_CHUNK:
            del lengths[ending]
            yield _graph_in(ending), b"".join(pending.pop(ending))
    for ending in list(pending):
        yield _graph_in(ending), b"".join(pending.pop(ending))


def _graph_in(ending: str) -> pyoxigraph.NamedNode:
    return pyoxigraph.NamedNode(ending.removeprefix(" <").removesuffix("> .\n"))
