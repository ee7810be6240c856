"""The store as its users see it."""

import logging
import os
import shutil
import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from pyoxigraph import Literal, Variable

from dmlex_ld.capacity import collection_paused, require_memory
from dmlex_ld.findings import DmlexError, UsageError
from dmlex_ld.model.links import LinkRecord
from dmlex_ld.sparql.execution import QueryResult, execute
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.sparql.jobs import Job, checked_services
from dmlex_ld.sparql.named import NamedQuery, named_query, with_values
from dmlex_ld.store.build.change import Change
from dmlex_ld.store.disk.generation_files import (
    check_inventory,
    give_up_damaged,
    write_inventory,
    write_removals,
)
from dmlex_ld.store.disk.layout import DUMPS, Layout, prune_dumps
from dmlex_ld.store.disk.manifest import FORMAT, Dataset, Manifest, StoreError
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.disk.records import check_source
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.mirror import Mirror
from dmlex_ld.store.names import DEFAULT_BASE_URL, DEFAULT_STORE, checked_base_url
from dmlex_ld.store.suggestions.database import SuggestionsDatabase

if TYPE_CHECKING:
    import rdflib

    from dmlex_ld.store.build.pending import PendingDataset

_log = logging.getLogger(__name__)
# Oxigraph aborts the process if a cap on the address space leaves no room for its threads.
_BYTES_FOR_THREADS = 200 << 20


def back_up(generation: Generation, target: Path, mirror: Mirror | None) -> None:
    """The target appears whole or not at all."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise UsageError(f"{target} is not empty; a backup needs a new folder")
    generation.check_files()
    for name in generation.datasets:  # Pages never read them, so damage would go unseen.
        check_source(dataset_folder(generation.folder, name))
    draft = Layout(target.with_name(f"{target.name}.{generation.name}.part"))
    try:
        shutil.copytree(generation.folder, draft.generations / generation.name)
        if mirror and generation.is_external_only:  # It has no other graph to serve from.
            mirror.save(generation.graph_versions(), draft.folder)
        SuggestionsDatabase(generation.folder.parent.parent).copy_to(draft.folder)
        Generation(draft.generations / generation.name).check_files()
        draft.publish(draft.generations / generation.name)
        with suppress(FileNotFoundError):
            target.rmdir()
        draft.folder.rename(target)
    except StoreError:
        shutil.rmtree(draft.folder, ignore_errors=True)
        raise
    except OSError as error:
        shutil.rmtree(draft.folder, ignore_errors=True)
        # copytree gathers (source, destination, cause) for every file that failed.
        cause = error.args[0][0][2] if isinstance(error, shutil.Error) else error.strerror
        raise StoreError(f"cannot write the backup to {target}: {cause or error}") from None


def open_store(
    folder: str | os.PathLike[str] | None = None,
    *,
    base_url: str | None = None,
    endpoint: Endpoint | None = None,
    external_only: bool | None = None,
) -> "Store":
    """Open a store. Its folder is made by the first load, which fixes `base_url`.

    The folder defaults to `DMLEX_LD_STORE`, and then to `./dmlex-store`. With `endpoint`,
    the next change also publishes to that external store, and so do all later ones. With
    `external_only`, they build no graph on this machine, until it is given as False.
    """
    checked = base_url and checked_base_url(base_url)
    return Store(store_folder(folder), checked, endpoint, external_only)


def store_folder(folder: str | os.PathLike[str] | None = None) -> Path:
    return Path(folder or os.environ.get("DMLEX_LD_STORE") or DEFAULT_STORE).absolute()


def as_store(store: "Store | str | os.PathLike[str] | None") -> "Store":
    return store if isinstance(store, Store) else open_store(store)


class Store:
    """Each call sees the generation that is published at that moment. Safe across threads."""

    def __init__(
        self,
        folder: Path,
        base_url: str | None,
        endpoint: Endpoint | None,
        external_only: bool | None = None,
    ) -> None:
        self.folder = folder
        self._external_only = external_only
        self._new_endpoint = endpoint
        self._layout = Layout(folder)
        self._new_base_url = base_url or DEFAULT_BASE_URL
        self._latest: Generation | None = None
        if external_only and not self._mirror():
            raise UsageError("--external-only needs an external store; name it with --endpoint")
        if base_url and base_url != self.base_url:
            raise UsageError(
                f"the store in {folder} has the base URL {self.base_url}, not {base_url}. "
                "`dmlex-ld rebase` moves it"
            )

    @property
    def base_url(self) -> str:
        published = self._published()
        return published.base_url if published else self._new_base_url

    def datasets(self) -> list[Dataset]:
        published = self._published()
        return list(published.datasets.values()) if published else []

    def query(self, sparql: str, *, allow_service: Sequence[str] = ()) -> QueryResult:
        """Run a query over the union of all graphs, with the usual prefixes declared.

        `allow_service` has the endpoints that SERVICE may call.
        """
        return self._run(sparql, {}, allow_service)

    def named_query(self, name: str, /, **parameters: str) -> QueryResult:
        """Run one of the queries that `dmlex-ld query --list` shows."""
        return self.run_named(named_query(name), parameters)

    def run_named(
        self, query: NamedQuery, parameters: Mapping[str, str], allow_service: Sequence[str] = ()
    ) -> QueryResult:
        """Internal: also for a query from a user's own folder."""
        return self._run(query.text, query.bindings(parameters), allow_service)

    def _run(
        self, text: str, bindings: Mapping[Variable, Literal], services: Sequence[str]
    ) -> QueryResult:
        generation = self.generation()
        context = generation.query_context._replace(services=checked_services(services))
        job = Job(text, generation.base_url, context=context)
        if remote := generation.own_remote:
            return remote.execute(job._replace(text=with_values(text, bindings)))
        return execute(generation.graph, job, bindings)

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
            try:  # Publishing it deletes the present state, which may be the only sound one.
                self.generation_named(earlier).check_files()
            except StoreError as error:
                raise StoreError(
                    f"the earlier state of the store in {self.folder} is damaged, so nothing "
                    "was rolled back. Load the earlier files again, or restore a backup"
                ) from error
            self._return_to(self.generation_named(earlier))

    def _return_to(self, earlier: Generation) -> None:
        """Reviewers' decisions are not rolled back, so its comments may need to be renewed."""
        from dmlex_ld.store.build.following import places_after_rollback
        from dmlex_ld.store.suggestions.publishing import suggestions_in

        places = places_after_rollback(suggestions_in(self.folder), self.generation(), earlier)
        if upgrade := earlier.upgrade():
            self._advance(replace(upgrade, places=places), upon=earlier)
        elif not places and self._shows_decisions(earlier):
            self._publish(earlier.folder)
        else:
            self._advance(Change(places=places, amends=True), upon=earlier)

    def rebuild(self) -> None:
        """Make the RDF files and indexes again from the stored datasets."""
        if self._layout.generations.is_dir():
            with self._layout.locked():
                self._layout.mend()
        current = self._current() or self.generation()
        with self._writing():
            self._advance(current.upgrade() or Change(afresh=True), salvaging=True)

    def rebase(self, base_url: str) -> None:
        """Move all IRIs to another base URL."""
        checked = checked_base_url(base_url)
        self.generation()
        with self._writing():
            self._advance(Change(base_url=checked, afresh=True))

    def backup(self, folder: str | os.PathLike[str]) -> None:
        """Copy what is published to a new folder, as a store. Loads and visitors may go on."""
        self.generation()
        target = Path(os.path.realpath(folder))
        check_output(target, self.folder)
        self.catch_up_with_decisions()
        back_up(self.generation(), target, self._mirror())

    def switch_history(self, name: str, *, on: bool) -> None:
        """Internal: start a dataset's history from what it holds, or delete the history."""
        from dmlex_ld.store.history.edits import switching  # Readers of a store do not need it.

        self.generation()
        with self._writing():
            self._advance(Change(history=switching(self.generation(), name, on=on)))

    def erase_history(self, name: str, entry: str) -> None:
        """Internal: erase the past of an entry, given by IRI or headword, beyond any rollback."""
        from dmlex_ld.store.history.edits import erasing

        self.generation()
        with self._writing():
            self._advance(Change(history=erasing(self.generation(), name, entry), is_final=True))

    def publish_comments(self) -> None:
        """Internal: show the readers' comments that are accepted now, and no others."""
        self.generation()
        with self._writing():
            if self.has_comments_to_publish():
                self._advance(Change(amends=True))

    def has_comments_to_publish(self) -> bool:
        """Internal: or any to withdraw."""
        return not self._shows_decisions(self.generation())

    def _shows_decisions(self, generation: Generation) -> bool:
        from dmlex_ld.store.suggestions.publishing import shows_decisions, suggestions_in

        return shows_decisions(generation, suggestions_in(self.folder))

    def catch_up_with_decisions(self) -> None:
        """Internal: a server may have been killed just after a reviewer withdrew a comment."""
        try:
            if self.has_comments_to_publish():
                self.publish_comments()
        except DmlexError as error:
            _log.warning("The comments may not be as the reviewers last decided: %s", error)

    def bring_endpoint_up_to_date(self) -> None:
        """Internal: upload what an external store lacks, as when it was just named."""
        mirror = self._mirror()
        if self._external_only not in (None, self.generation().is_external_only):
            with self._writing():
                self._advance(Change())
        elif mirror and not mirror.is_up_to_date(self.generation()):
            with self._writing():
                self._publish(self.generation().folder)
        elif mirror and mirror.is_overtaken():
            _log.warning(
                "The endpoint holds another version of the data than %s. Serve a new copy of the "
                "folder that was loaded last, or run `dmlex-ld rebuild` to publish this one.",
                self.folder,
            )

    def generation(self) -> Generation:
        """Internal: the published generation, for reading several things from one state."""
        published = self._published()
        if published is None:
            raise StoreError(f"there is no store in {self.folder}; `dmlex-ld load FILE` makes one")
        return published

    def generation_named(self, name: str) -> Generation:
        """Internal: one that another process holds, which may no longer be the published one."""
        mirror = self._mirror()
        folder, endpoint = self._layout.generations / name, mirror.endpoint if mirror else None
        if Manifest.read(folder).format == FORMAT:
            return Generation(folder, endpoint)
        from dmlex_ld.store.upgrade import FormerGeneration

        return FormerGeneration(folder, endpoint)

    def earlier_metadata(self, name: str) -> DatasetMetadata:
        """Internal: that of the last load under a name, which may have made several datasets."""
        for dataset in sorted(self.datasets(), key=lambda each: each.loaded, reverse=True):
            if dataset.name == name or dataset.name.startswith(f"{name}-"):
                metadata = self.generation().metadata(dataset.name)
                if name in (dataset.name, metadata.part_of):
                    return metadata
        return DatasetMetadata()

    def put(
        self, pending: "Sequence[PendingDataset]", removed: Sequence[str] = ()
    ) -> tuple[list[Dataset], dict[str, str]]:
        """Internal: publish validated datasets, all or none. Return them, and what changed."""
        names = [each.name for each in pending]
        self._published()  # An upgrade takes the lock itself.
        with self._writing():
            taken = {dataset.name.lower(): dataset.name for dataset in self.datasets()}
            for name in names:
                if taken.setdefault(name.lower(), name) != name:
                    raise UsageError(f"{name} differs from {taken[name.lower()]} in case alone")
            self._advance(Change([self._under_base_url(each) for each in pending], removed))
            now = self.generation()
            changes = {name: text for name in names if (text := now.metadata(name).changes)}
            return [now.dataset(name) for name in names], changes

    def put_links(self, links: Mapping[tuple[str, str], Sequence[LinkRecord]]) -> None:
        """Internal: replace the links from one dataset to another, for each pair of names."""
        self.generation()
        with self._writing():
            for name, _ in links:
                self.generation().dataset(name)  # Another writer may have removed it.
            self._advance(Change(links=links))

    def describe(self, metadata: Mapping[str, DatasetMetadata]) -> None:
        """Internal: give datasets another title, licence or the like."""
        with self._writing():
            self._advance(Change(described=metadata))

    @contextmanager
    def staged(self) -> "Iterator[StagedStore]":
        """Internal: yield a store whose changes are published together at the end, or never."""
        self._published()
        with self._writing():
            stage = StagedStore(self)
            try:
                yield stage
                if folder := stage.finish():
                    self._publish(folder)
            finally:
                stage.release()

    def _under_base_url(self, pending: "PendingDataset") -> "PendingDataset":
        """Another writer may have moved the store while this one waited for the lock."""
        from dmlex_ld.derive.quads import derive

        iri = self.base_url + pending.name
        if pending.quads.iri == iri:
            return pending
        return replace(pending, quads=derive(pending.quads.content, iri, pending.quads.axioms))

    def _published(self) -> Generation | None:
        """Return the published generation, once it is in the present format."""
        current = self._current()
        if current and current.manifest.format < FORMAT:
            self._upgrade()
            return self._current()
        return current

    def _upgrade(self) -> None:
        _log.warning("Upgrading the store in %s, which takes as long as a load.", self.folder)
        try:
            with self._writing():
                current = self._current()  # Another process may have done it meanwhile.
                if change := current and current.upgrade():
                    self._advance(change)
        except DmlexError as error:
            message = f"the store is from an earlier release, and could not be upgraded: {error}"
            raise StoreError(message) from None

    def _current(self) -> Generation | None:
        name = self._layout.published()
        latest = self._latest
        if name is not None and (latest is None or latest.name != name):
            latest = self._latest = self.generation_named(name)
        return latest if name else None

    def _advance(
        self, change: Change, *, salvaging: bool = False, upon: Generation | None = None
    ) -> None:
        from dmlex_ld.derive.quads import derive  # Readers of a store need no reasoner.
        from dmlex_ld.store.build.builder import build
        from dmlex_ld.store.suggestions.publishing import suggestions_in

        require_memory(0, reserved=_BYTES_FOR_THREADS)
        previous = upon or self._current()
        change = replace(change, external_only=self._stays_external(previous, salvaging))
        if previous:
            if change.external_only != previous.is_external_only:
                change = replace(change, afresh=True)
            (give_up_damaged if salvaging else check_inventory)(previous.folder)
            # Oxigraph would take some damaged graphs for new ones, and carry on with no data.
            if not change.afresh and not previous.has_readable_graph():
                _log.warning("The RDF files are damaged, and are made again from the datasets.")
                change = replace(change, afresh=True)
        self._layout.prune()
        folder = self._layout.new_generation()
        base_url = change.base_url or (previous.base_url if previous else self._new_base_url)
        with collection_paused():
            build(folder, base_url, previous, change, derive, suggestions_in(self.folder))
        if previous:
            write_removals(folder, previous.removed.union(change.removed))
        write_inventory(folder)
        self._publish(folder, afresh=salvaging)

    def _stays_external(self, previous: Generation | None, salvaging: bool) -> bool:
        if self._external_only is not None:
            return self._external_only
        if previous is None or (salvaging and not self._mirror()):
            return False
        return previous.own_remote is not None

    def _mirror(self) -> Mirror | None:
        return Mirror.read(self.folder, self._new_endpoint)

    def _publish(self, folder: Path, *, afresh: bool = False) -> None:
        if mirror := self._mirror():
            mirror.follow(Generation(folder), self._current(), self.folder, afresh=afresh)
        self._layout.publish(folder)
        now = self.generation()
        if mirror:
            with suppress(OSError):
                mirror.forget_earlier_versions(now, self.folder)
        with suppress(StoreError):
            prune_dumps(self.folder / DUMPS, now.stamps())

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
                f"cannot write to the store in {self.folder}: {error}. It is as it was. "
                + _remedy(error)
            ) from None


class StagedStore(Store):
    """Its changes build on one another, and visitors see none of them."""

    def __init__(self, store: Store) -> None:
        super().__init__(store.folder, None, store._new_endpoint, store._external_only)
        self._new_base_url = store._new_base_url
        self._start = self._staged = store._current()
        self.changes_the_site = False
        """If not, `rollback` still undoes the change before these."""

    def discard(self) -> None:
        self._staged = self._start

    def finish(self) -> Path | None:
        """Return the last generation's folder, as the direct successor of the published one."""
        start, last = self._start, self._staged
        if last is None or last is start:
            return None
        way_back = None
        if start:
            way_back = start.name if self.changes_the_site else start.manifest.previous
        replace(last.manifest, previous=way_back).write(last.folder)
        return last.folder

    def release(self) -> None:
        self._start = self._staged = None

    def _current(self) -> Generation | None:
        return self._staged

    def _publish(self, folder: Path, *, afresh: bool = False) -> None:
        self._staged = self.generation_named(folder.name)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        yield


def _remedy(error: Exception) -> str:
    # Oxigraph and SQLite give the cause as text alone.
    if any(words in str(error).lower() for words in ("no space", "disk is full", "quota")):
        return "Free some disk space, and try again"
    if any(words in str(error).lower() for words in ("allocate", "start new thread")):
        return "Free some memory, and try again"
    if "too many open files" in str(error).lower():
        return "Allow more open files, as with `ulimit -n 8192`, and try again"
    if isinstance(error, PermissionError):
        return "Run this as the user who owns the store"
    return "If it is damaged, run `dmlex-ld rebuild`"
