"""The store as its users see it."""

import os
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from dmlex_ld.findings import UsageError
from dmlex_ld.formats.files import collection_paused
from dmlex_ld.model.links import Link
from dmlex_ld.sparql.execution import QueryResult, execute
from dmlex_ld.sparql.named import named_query
from dmlex_ld.store.change import Addition, Change
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.layout import Layout
from dmlex_ld.store.manifest import Dataset, StoreError
from dmlex_ld.store.names import DEFAULT_BASE_URL, DEFAULT_STORE, checked_base_url

if TYPE_CHECKING:
    import rdflib


def open_store(
    folder: str | os.PathLike[str] | None = None, *, base_url: str | None = None
) -> "Store":
    """Open a store. Its folder is made by the first load, which fixes `base_url`.

    The folder defaults to `DMLEX_LD_STORE`, and then to `./dmlex-store`.
    """
    chosen = folder or os.environ.get("DMLEX_LD_STORE") or DEFAULT_STORE
    return Store(Path(chosen).absolute(), base_url and checked_base_url(base_url))


def as_store(store: "Store | str | os.PathLike[str] | None") -> "Store":
    return store if isinstance(store, Store) else open_store(store)


class Store:
    """Each call sees the generation that is published at that moment. Safe across threads."""

    def __init__(self, folder: Path, base_url: str | None) -> None:
        self.folder = folder
        self._layout = Layout(folder)
        self._new_base_url = base_url or DEFAULT_BASE_URL
        self._latest: Generation | None = None
        if base_url and base_url != self.base_url:
            raise UsageError(
                f"the store in {folder} has the base URL {self.base_url}, not {base_url}"
            )

    @property
    def base_url(self) -> str:
        published = self._published()
        return published.base_url if published else self._new_base_url

    def datasets(self) -> list[Dataset]:
        published = self._published()
        return list(published.datasets.values()) if published else []

    def query(self, sparql: str) -> QueryResult:
        """Run a query over the union of all graphs, with the usual prefixes declared."""
        generation = self.generation()
        return execute(generation.graph, sparql, base_iri=generation.base_url)

    def named_query(self, name: str, /, **parameters: str) -> QueryResult:
        """Run one of the queries that `dmlex-ld query --list` shows."""
        query = named_query(name)
        return execute(self.generation().graph, query.text, bindings=query.bindings(parameters))

    def graph(self, name: str | None = None) -> "rdflib.Graph":
        """Return one dataset, or all, as a read-only rdflib graph that later loads leave alone."""
        from dmlex_ld.store.rdflib_view import rdflib_graph

        return rdflib_graph(self.generation(), name)

    def remove(self, name: str) -> None:
        self.generation().dataset(name)
        with self._writing():
            self._advance(Change(removed=[name]))

    def rollback(self) -> None:
        """Publish again what was there before the last change."""
        self.generation()
        with self._writing():
            earlier = self.generation().manifest.previous
            if earlier is None or not (self._layout.generations / earlier).is_dir():
                raise StoreError(f"the store in {self.folder} has no earlier state to return to")
            self._layout.publish(self._layout.generations / earlier)

    def rebuild(self) -> None:
        """Make the RDF files and indexes again from the stored datasets."""
        self.generation()
        with self._writing():
            self._advance(Change(afresh=True))

    def generation(self) -> Generation:
        """Internal: the published generation, for reading several things from one state."""
        published = self._published()
        if published is None:
            raise StoreError(f"there is no store in {self.folder}; `dmlex-ld load FILE` makes one")
        return published

    def put(self, contents: Mapping[str, Addition]) -> list[Dataset]:
        """Internal: publish validated datasets by name, all of them or none."""
        with self._writing():
            taken = {dataset.name.lower(): dataset.name for dataset in self.datasets()}
            for name in contents:
                if taken.setdefault(name.lower(), name) != name:
                    raise UsageError(f"{name} differs from {taken[name.lower()]} in case alone")
            self._advance(Change(added=contents))
            return [self.generation().dataset(name) for name in contents]

    def put_links(self, links: Mapping[tuple[str, str], Sequence[Link]]) -> None:
        """Internal: replace the links from one dataset to another, for each pair of names."""
        with self._writing():
            for name, _ in links:
                self.generation().dataset(name)  # Another writer may have removed it.
            self._advance(Change(links=links))

    def _published(self) -> Generation | None:
        name = self._layout.published()
        latest = self._latest
        if name is not None and (latest is None or latest.name != name):
            latest = self._latest = Generation(self._layout.generations / name)
        return latest if name else None

    def _advance(self, change: Change) -> None:
        from dmlex_ld.store.building import build  # Readers of a store need no reasoner.

        self._layout.prune()
        folder = self._layout.new_generation()
        with collection_paused():
            build(folder, self.base_url, self._published(), change)
        self._layout.publish(folder)
        now = self.generation()
        self._layout.prune_dumps([now.name, *(now.particulars(n).revision for n in now.datasets)])

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with self._layout.locked():
                try:
                    yield
                finally:
                    self._latest = None
                    self._layout.prune()
        except (OSError, RuntimeError, sqlite3.Error) as error:
            raise StoreError(
                f"cannot write to the store in {self.folder}: {error}. It is as it was"
            ) from None
