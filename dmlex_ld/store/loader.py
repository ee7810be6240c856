"""Feeds Oxigraph from a second thread, so that it works while Python makes what comes next."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Self

import pyoxigraph

from dmlex_ld.rdf.terms import chunks

# One bulk load of everything needs four times the memory.
_BYTES_PER_CHUNK = 100 << 20


class Loader:
    """Leaving the context waits for the work to end, and raises any error of it."""

    def __init__(self, graph: pyoxigraph.Store) -> None:
        self._graph = graph
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._working: Future[None] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_details: object) -> None:
        self._thread.shutdown()
        if kind is None and self._working:
            self._working.result()

    def load(self, quads: Iterable[str]) -> None:
        for chunk in chunks(quads, _BYTES_PER_CHUNK):
            self._start(
                partial(self._graph.bulk_load, chunk, pyoxigraph.RdfFormat.N_QUADS, lenient=True)
            )

    def compact(self) -> None:
        self._start(self._graph.optimize)

    def _start(self, work: Callable[[], None]) -> None:
        if self._working:
            self._working.result()
        self._working = self._thread.submit(work)
