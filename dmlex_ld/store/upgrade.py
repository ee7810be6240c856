"""Brings a generation of an earlier format to the present one. No other module knows the old.

An upgrade is a rebuild from the files that cannot be derived, so it is published whole or not at
all, and its answers are those of a fresh load.

Format 1 differs in this:
- `particulars.json` has no recipe, but only the title and the like, and an alphabet.
- An imported note may be a definition of the type "note".
- Links may name IRIs of any length, and say neither what their ends meant nor who decided them.
- It has no catalogue graph, and no census.
- The redirects lack the table `freed_ids`, and maybe `unlisted`.
"""

import gzip
import json
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from dmlex_ld.derive.census import Census
from dmlex_ld.derive.quads import derive
from dmlex_ld.model import Dictionary
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.links import End, Link, LinkRecord
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.model.spool import editing
from dmlex_ld.recipe import Recipe
from dmlex_ld.store.build.change import Change
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.build.pending import PendingDataset
from dmlex_ld.store.disk.manifest import DICTIONARY
from dmlex_ld.store.disk.metadata import PARTICULARS, DatasetMetadata
from dmlex_ld.store.disk.records import damage_reported
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.links import files as links
from dmlex_ld.store.redirects import unlist_redirects


class FormerGeneration(Generation):
    """One in format 1. It is only read to make its successor."""

    def metadata(self, name: str) -> DatasetMetadata:
        file = dataset_folder(self.folder, name) / PARTICULARS
        with damage_reported(file):
            stored = dict(json.loads(file.read_bytes()))
            alphabet = stored.pop("alphabet", "") or None
            recipe = Recipe(**stored.pop("given", {}), alphabet=alphabet)
            return DatasetMetadata(recipe, **stored)

    @cached_property
    def catalogue(self) -> bytes:
        return b""

    def census(self, name: str) -> Census:
        return Census()

    def upgrade(self) -> Change:
        return Change(added=list(map(self._upgraded, self.datasets)), afresh=True, amends=True)

    def _upgraded(self, name: str) -> PendingDataset:
        dataset, source, metadata = (
            self.datasets[name],
            self.source(name),
            self.metadata_to_rebuild(name),
        )
        is_sole = isinstance(source, Dictionary) and not metadata.part_of
        if is_sole and dataset.language != UNDETERMINED_LANGUAGE:
            # It may have come from --lang, and a reload without that must not lose it.
            metadata = replace(metadata, recipe=replace(metadata.recipe, lang=dataset.language))
        has_moved = isinstance(source, Dictionary) and _take_notes_from_definitions(source)
        quads = derive(source, dataset.iri, metadata.axioms)
        kind = _Readdressed if has_moved else _Upgraded
        return kind(name, quads, metadata, previous=self, is_rebuilt=True, is_forced=True)


class _Upgraded(PendingDataset):
    def inherit_files(self, previous: Generation, folder: Path) -> None:
        super().inherit_files(previous, folder)
        unlist_redirects(folder, ())

        def end_at(iri: str, name: str) -> End:
            if name not in previous.datasets:
                return End(iri, kind="sense" if "/sense/" in iri else "entry")
            owner = previous.datasets[name]
            iri = owner.iri_at(owner.path_of(iri)) if owner.kind == DICTIONARY else iri
            return ends[name].following(iri, "") or End(iri, kind="entry")

        ends = {name: previous.ends(name) for name in previous.datasets}
        date = previous.datasets[self.name].loaded.partition("T")[0]
        for other in links.linked_names(folder):
            file = links.links_file(folder, other)
            with damage_reported(file), gzip.open(file) as lines:
                kept = [Link(*json.loads(line)) for line in lines]
            records = (
                LinkRecord(
                    end_at(source, self.name),
                    relation,
                    end_at(target, other),
                    score,
                    method,
                    date if _was_reviewed(relation, method) else "",
                )
                for source, relation, target, score, method in kept
            )
            links.write_links(folder, other, records)


def _was_reviewed(relation: str, method: str) -> bool:
    """Only a reviewer could have added such a link, or have given it such a relation."""
    usual = "exactMatch" if method in ("ili", "same-as", "offset") else "closeMatch"
    return method == "manual" or relation != usual


class _Readdressed(_Upgraded):
    """A sense's address is made of its definitions, so those that had notes must redirect."""

    @cached_property
    def difference(self) -> Difference | None:
        return self.compare()


def _take_notes_from_definitions(dictionary: Dictionary) -> bool:
    """Return whether it had any. An import declared their type, and said nothing more of it."""
    root = dictionary.root
    types = [each for each in root.all("definitionTypeTag") if each.values != {"tag": "note"}]
    if len(types) == len(root.all("definitionTypeTag")):
        return False
    root.replace("definitionTypeTag", types)
    for entry in editing(dictionary.entries, word="note"):
        for sense in entry.all("sense"):
            notes = [d for d in sense.all("definition") if d.text("definitionType") == "note"]
            sense.replace("definition", [d for d in sense.all("definition") if d not in notes])
            add_extras(sense, *(Note(each.text("text"), "note") for each in notes))
    return True
