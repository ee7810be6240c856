"""A dataset on its way into the next generation."""

import filecmp
import json
import logging
from collections import Counter
from collections.abc import Callable, Mapping, Set
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

from dmlex_ld.derive.quads import DatasetQuads, DictionaryQuads
from dmlex_ld.files.media import MediaFile
from dmlex_ld.findings import Code, InvalidDataError, Report, Severity, counted, quoted
from dmlex_ld.model import Dictionary
from dmlex_ld.model.spool import walk_editing
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.build.patch import Patch, write_dataset
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.disk.layout import share_file
from dmlex_ld.store.disk.manifest import Dataset, StoreError
from dmlex_ld.store.disk.media import MEDIA, carry_media_over, write_media
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.disk.records import have_same_source
from dmlex_ld.store.disk.triple_list import GraphWriter
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.history.comparison import changed_entries, dropped_declarations
from dmlex_ld.store.history.edits import erase_withdrawn
from dmlex_ld.store.history.reader import HISTORY, History
from dmlex_ld.store.history.writer import Remark, record_revision, start_history
from dmlex_ld.store.index.reader import Index, Stored
from dmlex_ld.store.links import files as links
from dmlex_ld.store.redirects.likeness import is_same_word, placed_entry
from dmlex_ld.store.redirects.shifts import shifted_path, shifts
from dmlex_ld.store.redirects.successors import successors
from dmlex_ld.store.redirects.table import write_redirects

_REFERRING = {"member": "ref", "sameAs": "uri"}
WOULD_REMOVE = Code("would-remove", Severity.VIOLATION)
_SHARE_ALLOWED, _NUMBER_ALLOWED = 0.2, 10
_WORDS_NAMED = 8
_log = logging.getLogger(__name__)


def move_links(folder: Path, old: str, new: str) -> None:
    for other in links.linked_names(folder):
        moved = [
            link._replace(
                source=_moved(link.source, old, new), target=_moved(link.target, old, new)
            )
            for link in links.read_links(folder, other)
        ]
        links.write_links(folder, other, moved)


def move_references(dictionary: Dictionary, old: str, new: str) -> None:
    """A member or a synset's label may name an object of another dataset by its IRI here."""
    if dictionary.root.text("uri").startswith(old):
        return  # Then such references are the dictionary's own addresses.
    for node in walk_editing(dictionary.root, word=old):
        if name := _REFERRING.get(node.type.name):
            node.values[name] = _moved(node.text(name), old, new)


def _moved(iri: str, old: str, new: str) -> str:
    rest = iri.removeprefix(old)
    is_ours = rest != iri and rest.split("/")[1:2] in (["id"], ["entry"])
    return new + rest if is_ours else iri


def check_losses(name: str, difference: Difference, successor: Callable[[str], str | None]) -> None:
    """`successor` gives the new path for an earlier one."""
    ((total,),) = difference.old.rows("SELECT COUNT(*) FROM entries")
    if _is_too_many(len(difference.removed_entries) + len(difference.edited_entries), total):
        lost = _lost_headwords(difference, successor)
        if _is_too_many(len(lost), total):
            named = ", ".join(map(quoted, lost[:_WORDS_NAMED]))
            more = f" and {len(lost) - _WORDS_NAMED:,} more" if len(lost) > _WORDS_NAMED else ""
            raise _refusal(name, len(lost), total, f": {named}{more}")


def check_counts(name: str, before: int, after: int) -> None:
    """Do the same for a dataset whose index is too damaged for a comparison."""
    if _is_too_many(before - after, before):
        raise _refusal(name, before - after, before, "")


def _is_too_many(lost: int, total: int) -> bool:
    return lost > max(total * _SHARE_ALLOWED, _NUMBER_ALLOWED) or 0 < total == lost


def _lost_headwords(difference: Difference, successor: Callable[[str], str | None]) -> list[str]:
    """A word is not lost if it has moved or is respelt, but it is if another has taken its id."""
    new = {part.path: part for part in difference.added_entries + difference.edited_entries}
    unclaimed = Counter(part.node.text("headword") for part in new.values())
    numbers = [difference.old_number(part.node) for part in difference.edited_entries]
    rows = difference.old.rows(
        f"SELECT number, path, headword FROM entries WHERE number {AMONG} ORDER BY number",
        json.dumps(numbers + difference.removed_entries),
    )
    lost = []
    for number, path, headword in rows:
        if unclaimed[headword]:
            unclaimed[headword] -= 1
        elif path in new:
            if not is_same_word(placed_entry(difference.old.part(number)), placed_entry(new[path])):
                lost.append(headword)
        elif not successor(path):
            lost.append(headword)
    return lost


def _refusal(name: str, lost: int, total: int, words: str) -> InvalidDataError:
    share = "all" if lost == total else f"{lost:,} of the"
    entries = "the only entry" if total == 1 else f"{share} {counted(total, 'entry', 'entries')}"
    message = (
        f"this load would remove {entries} of {name}{words}. Check that the file is whole. If it "
        "is another dictionary, give it another --name. If they are meant to go, add --force"
    )
    return Report().fail(WOULD_REMOVE, message)


@dataclass
class PendingDataset:
    """What its source lacks, such as links and redirects, comes from the one it replaces."""

    name: str
    quads: DatasetQuads
    metadata: DatasetMetadata = field(default_factory=DatasetMetadata)
    media: Mapping[str, MediaFile] | None = None
    """Media files by name. Without them, the dataset keeps those of its own that it still uses."""
    previous: Generation | None = None
    """The generation that holds the dataset which this one replaces."""
    is_rebuilt: bool = False
    """Whether it was made from that dataset's stored source, and not from a user's file."""
    starts_history: bool = False
    remark: Remark = field(default_factory=Remark)
    is_forced: bool = False
    """Whether it may remove any number of entries."""
    withheld: Set[str] = frozenset()
    """The texts that were kept out of it as private."""
    local_paths: Mapping[str, str] | None = None
    """What the source gave for each renamed sound or picture. None if nothing is withheld."""

    def check_losses(self) -> None:
        """Raise InvalidDataError if it would remove much of the dataset that it replaces."""
        if self.is_forced or not self.previous:
            return
        if self.difference:
            check_losses(self.name, self.difference, self.successor)
        else:
            before = self.previous.datasets[self.name].entries
            check_counts(self.name, before, len(self.quads.dictionary.entries))

    def changes_nothing(self, generation: Path) -> bool:
        """Tell whether what it wrote there says just what the published dataset does."""
        if not self.previous:
            return False
        earlier, folder = (dataset_folder(g, self.name) for g in (self.previous.folder, generation))
        try:
            return (
                self.metadata.shows_the_same(self.previous.metadata(self.name))
                and all(_are_alike(earlier / name, folder / name) for name in (MEDIA, HISTORY))
                and have_same_source(earlier, folder)
            )
        except StoreError:
            return False

    def plan_patch(self) -> Patch | None:
        """Return a way to change the published version, if that is quicker than loading anew."""
        if self._withdrawn and self.previous and self.name in self.previous.histories:
            return None  # The history's graph is made anew.
        if self.previous and isinstance(self.quads, DictionaryQuads) and self.difference:
            with suppress(StoreError):
                earlier = dataset_folder(self.previous.folder, self.name)
                return Patch.of(self.quads, self.difference, earlier, self.metadata.alphabet)
        return None

    def write(self, generation: Path, graph: GraphWriter, patch: Patch | None) -> Dataset:
        """Write the dataset's files. Without a patch, its quads are being loaded already."""
        folder = dataset_folder(generation, self.name)
        folder.mkdir()
        if patch and self.previous:
            earlier = dataset_folder(self.previous.folder, self.name)
            growth = patch.apply(graph, earlier, folder)
            triples = self.previous.datasets[self.name].triples + growth
            links.carry_over(earlier, folder, live=True)
        else:
            write_dataset(folder, self.quads, self.metadata.alphabet)
            triples = self.quads.count
        if self.media is not None:
            write_media(folder, self.media)
        if self.previous:
            self.inherit_files(self.previous, folder)
        if self.difference:
            changes = self.difference.in_words(self.successor)
            self.metadata = replace(self.metadata, changes=changes)
        self.metadata.write(folder)
        dataset = self._describe(triples)
        self._write_history(folder, dataset)
        if self._withdrawn:
            erase_withdrawn(folder, dataset, self._withdrawn)
        return dataset

    @property
    def is_reload(self) -> bool:
        """Whether it replaces another version, with which it could be compared."""
        return self.difference is not None

    def successor(self, path: str) -> str | None:
        """Return the new path of the entry or sense that had this one."""
        if path in self._moves and path not in self.shifts:
            return self._moves[path]
        return shifted_path(path, self.shifts)

    @cached_property
    def shifts(self) -> dict[str, str]:
        """The new path for each former one that is now another object's."""
        return shifts(self.difference) if self.difference else {}

    @cached_property
    def _withdrawn(self) -> list[Stored]:
        """The published entries that have something which is now withheld."""
        if not (self.withheld and self.difference):
            return []
        return self.difference.entries_losing(self.withheld)

    @cached_property
    def _moves(self) -> dict[str, str | None]:
        found = successors(self.difference, self.shifts) if self.difference else ()
        return {path: successor or self.shifts.get(path) for path, successor in found}

    @cached_property
    def difference(self) -> Difference | None:
        return None if self.is_rebuilt else self.compare()

    def compare(self) -> Difference | None:
        if not self.previous:
            return None
        try:
            old = self.previous.indexes[self.name]
            return Difference.between(old, self.quads.mapping)
        except StoreError:  # Loading again is the remedy for damage.
            _log.warning(
                "The index of %s was damaged: IRIs that this load changes will not redirect.",
                self.name,
            )
            return None

    def inherit_files(self, previous: Generation, folder: Path) -> None:
        earlier = dataset_folder(previous.folder, self.name)
        links.carry_over(earlier, folder, live=False)
        base_url = self.quads.iri.removesuffix(self.name)
        if base_url != previous.base_url:
            move_links(folder, previous.base_url, base_url)
        if self.media is None and (earlier / MEDIA).exists():
            carry_media_over(earlier, folder, self.quads.content, self.local_paths)
        if (earlier / HISTORY).exists():
            share_file(earlier / HISTORY, folder / HISTORY)
        write_redirects(earlier, folder, self._moves.items(), self.shifts)

    def _write_history(self, folder: Path, dataset: Dataset) -> None:
        if self.starts_history and not (folder / HISTORY).exists():
            if not self.previous:
                start_history(folder, datetime.fromisoformat(dataset.loaded), self.remark)
                return
            since = datetime.fromisoformat(self.previous.datasets[self.name].loaded)
            start_history(folder, since, Remark())
        if self.is_rebuilt or not (folder / HISTORY).exists():
            return
        if self.difference is None:
            raise StoreError(
                f"the index of {self.name} is damaged, so its history would miss this load. "
                "Run `dmlex-ld rebuild` first"
            )
        with closing(Index(folder)) as index, closing(History(folder, index)) as earlier:
            pairs = changed_entries(self.difference, index, self._moves, self.shifts)
            dropped = dropped_declarations(self.difference)
            record_revision(folder, earlier, pairs, dropped, self.remark)

    def _describe(self, triples: int) -> Dataset:
        dataset = Dataset.of(self.quads.dictionary, self.name, self.quads.iri, triples)
        if not isinstance(self.quads, DictionaryQuads):
            dataset = replace(dataset, kind=self.quads.content.kind)
        if title := self.metadata.recipe.title:
            dataset = replace(dataset, title=title)
        if self.previous and self.is_rebuilt:
            dataset = replace(dataset, loaded=self.previous.datasets[self.name].loaded)
        return dataset


def _are_alike(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other) or filecmp.cmp(one, other, shallow=False)
    return one.exists() == other.exists()
