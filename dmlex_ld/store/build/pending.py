"""A dataset on its way into the next generation."""

import filecmp
import logging
from collections.abc import Mapping, Set
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from pathlib import Path

from dmlex_ld.derive.quads import DatasetQuads, DictionaryQuads
from dmlex_ld.files.media import MediaFile
from dmlex_ld.model import Dictionary
from dmlex_ld.model.links import End
from dmlex_ld.model.spool import walk_editing
from dmlex_ld.store.build.correspondence import Correspondence
from dmlex_ld.store.build.dataset import write_dataset
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.build.guards import check_counts, check_ids, check_losses
from dmlex_ld.store.build.patch import Patch
from dmlex_ld.store.disk.layout import share_file
from dmlex_ld.store.disk.manifest import Dataset, StoreError
from dmlex_ld.store.disk.media import MEDIA, carry_media_over, write_media
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.disk.records import have_same_source
from dmlex_ld.store.disk.triple_list import GraphWriter
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.history.comparison import (
    Changed,
    changed_entries,
    dropped_declarations,
    in_words,
    versions,
)
from dmlex_ld.store.history.edits import erase_withdrawn
from dmlex_ld.store.history.reader import HISTORY, History
from dmlex_ld.store.history.writer import Remark, record_revision, start_history
from dmlex_ld.store.index.reader import Index, Stored
from dmlex_ld.store.links import files as links
from dmlex_ld.store.portable import restore
from dmlex_ld.store.redirects import write_redirects

_REFERRING = {"member": "ref", "sameAs": "uri"}
_log = logging.getLogger(__name__)


def move_links(folder: Path, old: str, new: str) -> None:
    def moved(end: End) -> End:
        return end._replace(iri=_moved(end.iri, old, new), synset=_moved(end.synset, old, new))

    for other in links.linked_names(folder):
        kept = links.read_links(folder, other)
        after = [
            each._replace(source=moved(each.source), target=moved(each.target)) for each in kept
        ]
        links.write_links(folder, other, after)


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
    portable: Mapping[str, str] = field(default_factory=dict)
    """What a project keeps of its past, by the endings of those files."""
    id_column: str = ""
    """Where a spreadsheet or the like has its ids."""

    def check_losses(self) -> None:
        """Raise InvalidDataError if it would spoil the dataset that it replaces."""
        if self.is_forced or not self.previous:
            return
        if self.correspondence:
            check_losses(self.name, self.correspondence)
            earlier = dataset_folder(self.previous.folder, self.name)
            check_ids(self.name, self.correspondence, earlier, self.id_column)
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
            triples = self.quads.census.properties.total()
        if self.media is not None:
            write_media(folder, self.media)
        if self.previous:
            self.inherit_files(self.previous, folder)
        changes: list[Changed] = []
        if self.correspondence:
            with closing(Index(folder)) as index:
                changes = changed_entries(self.correspondence, index)
            self.metadata = replace(self.metadata, changes=in_words(changes, self.correspondence))
        self.metadata.write(folder)
        dataset = self._describe(triples)
        self._write_history(folder, dataset, changes)
        restore(folder, self.portable)
        if self._withdrawn:
            erase_withdrawn(folder, dataset, self._withdrawn)
        return dataset

    @cached_property
    def correspondence(self) -> Correspondence | None:
        """None unless it replaces another version, with which it could be compared."""
        return Correspondence(self.difference) if self.difference else None

    @cached_property
    def _withdrawn(self) -> list[Stored]:
        """The published entries that have something which is now withheld."""
        if not (self.withheld and self.difference):
            return []
        return self.difference.entries_losing(self.withheld)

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
        if found := self.correspondence:
            write_redirects(
                earlier, folder, dict(found.redirects()), found.moves, found.freed_ids()
            )
        else:
            write_redirects(earlier, folder, {}, {}, ())

    def _write_history(self, folder: Path, dataset: Dataset, changes: list[Changed]) -> None:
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
            pairs = versions(changes, self.difference.old, index)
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
