"""What a publisher can do to a history, apart from loading."""

import logging
import re
import unicodedata
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

from dmlex_ld.findings import DmlexError, UsageError, counted, quoted
from dmlex_ld.model import Node
from dmlex_ld.model.address import canonical_path
from dmlex_ld.model.likeness import Placed
from dmlex_ld.model.writing import UNSPACED_CHARACTER
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.disk.records import from_record
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.history.reader import HISTORY, History
from dmlex_ld.store.history.snapshot import Snapshot, outline
from dmlex_ld.store.history.writer import Remark, erase_past, start_history
from dmlex_ld.store.index.reader import Index, Stored
from dmlex_ld.store.index.search import with_word
from dmlex_ld.store.redirects import unlist_redirects

_log = logging.getLogger(__name__)


class HistoryEdit(NamedTuple):
    dataset: str
    action: Literal["start", "stop", "erase"]
    lineages: tuple[int, ...] = ()
    """Those to erase."""

    def apply(self, folder: Path, dataset: Dataset, earlier: History | None) -> None:
        if earlier is None:
            start_history(folder, datetime.fromisoformat(dataset.loaded), Remark())
        elif self.action == "stop":
            (folder / HISTORY).unlink()
        else:
            self._erase(folder, dataset, earlier)

    def _erase(self, folder: Path, dataset: Dataset, earlier: History) -> None:
        versions = [each for lineage in self.lineages for each in earlier.versions_of(lineage)]
        snapshots = list(filter(None, map(earlier.snapshot, versions)))
        erase_past(folder, earlier, self.lineages)
        unlist_redirects(
            folder, (path for each in snapshots for path in _paths_in(each.path, each.entry))
        )
        replace(DatasetMetadata.read(folder), changes="").write(folder)  # It names headwords.
        with closing(Index(folder)) as index, closing(History(folder, index)) as history:
            for word in {each.entry.text("headword") for each in snapshots}:
                if not with_word(index, word, inflected=False):
                    _warn_of_mentions(word, dataset, history, index)


def erase_withdrawn(folder: Path, dataset: Dataset, entries: list[Stored]) -> None:
    """What a load withholds must not stay in sight as an earlier version or a former address."""
    unlist_redirects(folder, (path for each in entries for path in _paths_in(each.path, each.node)))
    if not (folder / HISTORY).exists():
        return
    with closing(Index(folder)) as index, closing(History(folder, index)) as history:
        last = history.revisions[-1].number
        found = {n for each in entries for n in history.lineages_leaving(each.path, last)}
        snapshots = [history.snapshot(v) for lineage in found for v in history.versions_of(lineage)]
        unlist_redirects(folder, (p for s in snapshots if s for p in _paths_in(s.path, s.entry)))
        erase_past(folder, history, found)
    count = counted(len(found), "entry", "entries")
    _log.warning(
        "The history of %s no longer shows the past of %s with private text.", dataset.name, count
    )


def _paths_in(path: str, node: Node) -> Iterator[str]:
    """An address spells out a headword or a definition."""
    for each in Placed(node, path).with_senses:
        yield from (each.path, each.address)


def _warn_of_mentions(word: str, dataset: Dataset, history: History, index: Index) -> None:
    """The site's search covers neither notes nor earlier versions."""
    wanted = _caseless(word)
    is_in = re.compile(rf"(?<![^\W\d_]){re.escape(wanted)}(?![^\W\d_])").search

    def mentions(snapshot: Snapshot) -> bool:
        texts = (_caseless(line.text) for line in outline(snapshot))
        return any(is_in(t) or (UNSPACED_CHARACTER.match(wanted) and wanted in t) for t in texts)

    present = {
        path
        for _, type_name, path, text in index.all_records()
        if type_name == "entry" and wanted in _caseless(text)
        if mentions(Snapshot(path, from_record(text), []))
    }
    earlier = {
        history.versions_of(lineage)[-1].path
        for lineage, text in history.former_texts()
        if wanted in _caseless(text) and mentions(Snapshot.from_text(text))
    }
    for paths, which in (
        (present, "These entries still"),
        (earlier, "Earlier versions of these entries"),
    ):
        if listed := "".join(f"\n  {dataset.iri_at(path)}" for path in sorted(paths)):
            _log.warning("%s mention %s too:%s", which, quoted(word), listed)


def _caseless(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def switching(generation: Generation, name: str, *, on: bool) -> HistoryEdit:
    generation.dataset(name)
    if on == (name in generation.histories):
        raise DmlexError(f"{name} {'already has a' if on else 'has no'} history")
    return HistoryEdit(name, "start" if on else "stop")


def erasing(generation: Generation, name: str, entry: str) -> HistoryEdit:
    """`entry` is an IRI or a headword. Either may be a former one."""
    dataset, history = generation.dataset(name), generation.histories.get(name)
    if history is None:
        raise DmlexError(f"{name} has no history")
    if "://" in entry:
        lineages = _lineages_at(entry, dataset, history)
    else:
        lineages = _lineages_named(entry, dataset, history)
    if not lineages:
        raise DmlexError(f"the history of {name} has no past for {quoted(entry)}")
    # A living homograph may have taken the address of the one that was removed.
    removed = [each for each in lineages if history.removed_headword(each) is not None]
    return HistoryEdit(name, "erase", tuple(removed or lineages))


def _lineages_at(iri: str, dataset: Dataset, history: History) -> list[int]:
    """A browser's address bar may have a query, and letters that are not encoded."""
    path = dataset.path_of(iri)
    if iri.startswith(f"{dataset.iri}/"):
        path = canonical_path(iri.removeprefix(dataset.iri).partition("?")[0])
    return history.lineages_ending_at(path) or history.lineages_through(path)


def _lineages_named(headword: str, dataset: Dataset, history: History) -> list[int]:
    lineages = history.lineages_named(headword)
    iris = sorted({dataset.iri_at(history.versions_of(each)[-1].path) for each in lineages})
    if len(iris) > 1:
        listed = "".join(f"\n  {iri}" for iri in iris)
        raise UsageError(f"{quoted(headword)} names several entries; give one of these:{listed}")
    return lineages
