"""Keeps the graphs in an external store the same as those of a generation."""

import json
import logging
import shutil
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from heapq import merge
from itertools import groupby
from pathlib import Path

from pyoxigraph import NamedNode

from dmlex_ld.findings import DmlexError
from dmlex_ld.progress import track
from dmlex_ld.sparql.external.client import TOKEN, EndpointError
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.sparql.external.upload import Edit, Upload, forgetting, read_versions, recording
from dmlex_ld.store.disk.layout import replace_file, share_file
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.disk.records import damage_reported
from dmlex_ld.store.disk.triple_list import ListWriter, TripleList, graph_key, share_of
from dmlex_ld.store.generation import Generation

_FOLDER = "sent"
MIRROR = "endpoint.json"
_UNKNOWN = ""
_log = logging.getLogger(__name__)


class SentLists:
    def __init__(self, store: Path, published: Generation | None) -> None:
        self._folder = store / _FOLDER
        self._published = published

    def edit(self, generation: Generation, graph: str, held: Collection[str]) -> Edit:
        """Return what makes a graph the generation's, when it is a mix of the versions held."""
        new = self._of(generation, graph)
        known = [each for version in held if (each := self._find(graph, version)) is not None]
        if not held or len(known) < len(held):
            return Edit(graph, len(new), lambda: new, None)
        return Edit(
            graph,
            len(new),
            lambda: _each_once([new.without(old) for old in known]),
            lambda: _each_once([old.without(new) for old in known]),
        )

    def keep_only(self, versions: Mapping[str, str]) -> None:
        kept = {self._file(*each) for each in versions.items()}
        for file in self._folder.glob("*.sqlite"):
            if file not in kept:
                file.unlink()

    def _find(self, graph: str, version: str) -> TripleList | None:
        with suppress(StoreError):  # The graph is then sent whole.
            if self._published and self._published.graph_versions().get(graph) == version:
                return self._of(self._published, graph)
            if (listed := TripleList(self._file(graph, version))).is_sound():
                return listed
        return None

    def _of(self, generation: Generation, graph: str) -> TripleList:
        listed = TripleList(self._file(graph, generation.graph_versions()[graph]))
        if listed.is_sound():
            return listed
        self._folder.mkdir(exist_ok=True)
        listed.file.unlink(missing_ok=True)
        drafts = self._folder / "draft"
        shutil.rmtree(drafts, ignore_errors=True)
        if generation.is_external_only:
            made = generation.triple_list(graph)
        else:
            writer = ListWriter(drafts)
            quads = generation.graph.quads_for_pattern(None, None, None, NamedNode(graph))
            writer.extend(track(quads, "Comparing", unit="triples"))
            writer.flush()
            made = TripleList.of(drafts, graph)
        if made.file.exists():
            share_file(made.file, listed.file)
        else:
            listed.write([])
        shutil.rmtree(drafts, ignore_errors=True)
        return listed

    def _file(self, graph: str, version: str) -> Path:
        return self._folder / f"{graph_key(f'{graph} {version}')}.sqlite"


def _each_once(differences: Sequence[Iterator[bytes]]) -> Iterator[bytes]:
    """Merge differences that are in the order of their lists."""
    return (line for line, _ in groupby(merge(*differences, key=_place)))


def _place(line: bytes) -> tuple[int, bytes]:
    return share_of(line), line


@dataclass(slots=True)
class Mirror:
    endpoint: Endpoint
    stamps: dict[str, str] = field(default_factory=dict)
    """For each graph that the external store may have from us, which version of it."""
    remembered: Endpoint | None = None
    """The addresses as the store's folder has them."""

    @classmethod
    def read(cls, store: Path, named: Endpoint | None = None) -> "Mirror | None":
        """Return the store's, with the addresses that the user has just named, if any."""
        if not (store / MIRROR).exists():
            return cls(named) if named else None
        # No rebuild can know which endpoint it named.
        with damage_reported(store / MIRROR, "Delete it, and give --endpoint again"):
            stored = dict(json.loads((store / MIRROR).read_bytes()))
            known = Endpoint(**stored.get("endpoint", {}), updates_at=stored.get("updates_at", ""))
            stamps = dict(stored.get("stamps", {}))
        if named and known not in (named, named.without_secrets()):
            return cls(named)
        used = replace(named, updates_at=named.updates_at or known.updates_at) if named else known
        return cls(used, stamps, known)

    def is_up_to_date(self, generation: Generation) -> bool:
        return self.stamps == generation.graph_versions()

    def is_overtaken(self) -> bool:
        """Tell whether the external store was changed from another folder, or was emptied."""
        held = read_versions(self.endpoint, self.stamps)
        return any(held[graph] != {version} for graph, version in self.stamps.items())

    def follow(
        self,
        generation: Generation,
        published: Generation | None,
        store: Path,
        *,
        afresh: bool = False,
    ) -> None:
        """Send what differs, or with `afresh` everything. After a failure, undo what was done."""
        lists = SentLists(store, published)
        try:
            self._follow(generation, lists, store, afresh)
        except EndpointError:
            if _UNKNOWN in self.stamps.values():
                with suppress(DmlexError):  # The next change, or `serve`, tries again.
                    self._follow(published, lists, store, afresh=False)
            raise

    def forget_earlier_versions(self, published: Generation, store: Path) -> None:
        has_own_lists = published.is_external_only
        SentLists(store, None).keep_only({} if has_own_lists else self.stamps)

    def _follow(
        self, generation: Generation | None, lists: SentLists, store: Path, afresh: bool
    ) -> None:
        wanted = generation.graph_versions() if generation else {}
        held = read_versions(self.endpoint, {*wanted, *self.stamps})
        edits = [Edit(graph, 0, tuple, None) for graph in sorted(self.stamps.keys() - wanted)]
        for graph, version in wanted.items():
            if generation and (afresh or held[graph] != {version}):
                edits.append(lists.edit(generation, graph, () if afresh else held[graph]))
        upload = self._apply(edits, wanted, held, store)
        # Someone may have edited or dropped a graph by hand.
        patched = (edit for edit in edits if edit.removed is not None)
        wrong = [edit.graph for edit in patched if not upload.holds(edit.graph, edit.size)]
        if generation and wrong:
            _log.warning("The endpoint's <%s> was not as it was left, and is sent whole.", wrong[0])
            edits = [lists.edit(generation, graph, ()) for graph in wrong]
            self._apply(edits, wanted, {graph: {wanted[graph]} for graph in wrong}, store)
        self.save(wanted, store)

    def _apply(
        self,
        edits: list[Edit],
        wanted: Mapping[str, str],
        held: Mapping[str, set[str]],
        store: Path,
    ) -> Upload:
        replaced = [edit.graph for edit in edits if edit.removed is None]
        patched = [edit.graph for edit in edits if edit.removed is not None]
        first = forgetting({graph: held[graph] for graph in replaced})
        first += recording({graph: wanted[graph] for graph in patched})
        last = forgetting({graph: held[graph] - {wanted[graph]} for graph in patched})
        last += recording({graph: wanted[graph] for graph in replaced if graph in wanted})
        upload = Upload(self.endpoint)
        try:
            for edit in edits:
                upload.stage(edit, is_read=edit.graph in self.stamps)
            # Should we be killed during the switch, `serve` or the next change looks at these.
            self.save(self.stamps | dict.fromkeys(replaced + patched, _UNKNOWN), store)
            upload.switch(first, last)
        finally:
            upload.tidy()
        return upload

    def save(self, stamps: dict[str, str], store: Path) -> None:
        self.stamps = stamps
        public = self.endpoint.without_secrets()
        if self.remembered is None:
            self.remembered = public
            if public != self.endpoint:
                _log.warning("The secret in the address is not remembered. Give it in $%s.", TOKEN)
        stored = {
            "endpoint": {
                "query_url": self.remembered.query_url,
                "graph_store_url": self.remembered.graph_store_url,
            },
            "updates_at": public.updates_at,
            "stamps": stamps,
        }
        replace_file(store / MIRROR, json.dumps(stored, indent=2))
