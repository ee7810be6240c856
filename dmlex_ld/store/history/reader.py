"""Reads a dataset's history.

A revision is a load that changed something. The first one is the start of the history, and lists
no changes: an entry that no later revision touches is still as it was then.
"""

import unicodedata
from collections.abc import Iterator
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.model.address import bounded_path, tag_path
from dmlex_ld.store.disk.database import ImmutableDatabase
from dmlex_ld.store.disk.records import from_record
from dmlex_ld.store.history.snapshot import Snapshot
from dmlex_ld.store.index.reader import Index

HISTORY = "history.sqlite"
ADDED, CHANGED, REMOVED = KINDS = "added", "changed", "removed"
FIRST = "first"
"""In place of a kind of change, for a version that was there when the history began."""
_CHANGE = "revision, kind, path, headword, homograph, former_revision, former_path"
_CHANGES_AT_ONCE = 10_000


class Revision(NamedTuple):
    number: int
    """From 1. A rollback frees numbers, so addresses have the name instead."""
    name: str
    """The time, and a few random letters, as in 20260314093000-1f3a."""
    message: str
    author: str

    @property
    def time(self) -> datetime:
        return datetime.fromisoformat(f"{self.name[:8]}T{self.name[8:14]}Z")

    def iri(self, dataset_iri: str) -> str:
        return f"{dataset_iri}/changes/{self.name}"

    def version_iri(self, dataset_iri: str, path: str) -> str:
        return f"{dataset_iri}/version/{self.name}{bounded_path(path)}"


class EntryChange(NamedTuple):
    revision: int
    kind: str
    path: str
    """As an IRI has it. That of a removed entry is its last."""
    headword: str
    homograph: int | None
    former_revision: int | None
    """That of the version which this change ended. None if there is none, or it was erased."""
    former_path: str | None


class Version(NamedTuple):
    """A state of an entry, or its removal."""

    revision: Revision
    kind: str
    path: str
    ended_by: int | None
    """The change that holds its content. None for the present version, and for a removal."""


class History(ImmutableDatabase):
    def __init__(self, folder: Path, index: Index) -> None:
        super().__init__(folder / HISTORY, "Restore a backup")
        self._index = index

    @cached_property
    def stamp(self) -> str:
        """It is new whenever the history is."""
        return str(self.rows("SELECT stamp FROM head")[0][0])

    @cached_property
    def revisions(self) -> list[Revision]:
        statement = "SELECT number, name, message, author FROM revisions ORDER BY number"
        return [Revision(*row) for row in self.rows(statement)]

    def revision(self, number: int) -> Revision:
        return self.revisions[number - 1]

    def revision_named(self, name: str) -> Revision | None:
        return next((each for each in self.revisions if each.name == name), None)

    def counts(self, revision: Revision) -> dict[str, int]:
        statement = "SELECT kind, COUNT(*) FROM changes WHERE revision = ? GROUP BY kind"
        return dict(self.rows(statement, revision.number))

    def changes_in(
        self, revision: Revision, limit: int, offset: int = 0, kind: str = "%"
    ) -> list[EntryChange]:
        statement = f"SELECT {_CHANGE} FROM changes WHERE revision = ? AND kind LIKE ? "
        statement += "ORDER BY kind, number LIMIT ? OFFSET ?"
        rows = self.rows(statement, revision.number, kind, limit, offset)
        return [EntryChange(*row) for row in rows]

    def changes_after(self, revision: int) -> Iterator[EntryChange]:
        statement = f"SELECT number, {_CHANGE} FROM changes WHERE number >= ? "
        statement += f"ORDER BY number LIMIT {_CHANGES_AT_ONCE}"
        ((start,),) = self.rows("SELECT MIN(number) FROM changes WHERE revision > ?", revision)
        while start is not None and (rows := self.rows(statement, start)):
            yield from (EntryChange(*row[1:]) for row in rows)
            start = rows[-1][0] + 1

    def lineage_at(self, path: str) -> int | None:
        """Return the number that all changes share of the entry which is, or ended, at a path."""
        return next(iter(self.lineages_ending_at(path)), None)

    def lineages_ending_at(self, path: str) -> list[int]:
        statement = """SELECT lineage FROM changes AS last WHERE path = ? AND number =
            (SELECT MAX(number) FROM changes WHERE lineage = last.lineage)
            ORDER BY kind = 'removed', number DESC"""
        return [lineage for (lineage,) in self.rows(statement, bounded_path(path))]

    def removed_headword(self, lineage: int) -> str | None:
        """Return None unless the entry has been removed."""
        statement = "SELECT kind, headword FROM changes WHERE lineage = ? ORDER BY number DESC"
        kind, headword = self.rows(statement, lineage)[0]
        return headword if kind == REMOVED else None

    def lineages_named(self, headword: str) -> list[int]:
        """Return those of all entries that ever had a headword."""
        statement = """SELECT DISTINCT lineage FROM changes WHERE headword IN (?1, ?2)
            OR former_headword IN (?1, ?2)"""
        spellings = (unicodedata.normalize(form, headword) for form in ("NFC", "NFD"))
        return [lineage for (lineage,) in self.rows(statement, *spellings)]

    def lineages_through(self, path: str) -> list[int]:
        """Return those of all entries that ever had a path."""
        statement = "SELECT DISTINCT lineage FROM changes WHERE path = ?1 OR former_path = ?1"
        return [lineage for (lineage,) in self.rows(statement, bounded_path(path))]

    def lineages_leaving(self, path: str, revision: int) -> list[int]:
        """Return that of the entry which was at a path until a revision changed it."""
        statement = "SELECT lineage FROM changes WHERE former_path = ? AND revision = ?"
        return [lineage for (lineage,) in self.rows(statement, bounded_path(path), revision)]

    def former_texts(self) -> list[tuple[int, str]]:
        """Return each earlier version's lineage, and its snapshot as text."""
        return self.rows("SELECT lineage, text FROM formers JOIN changes ON number = change")

    def versions_at(self, path: str) -> list[Version]:
        """Return those of the entry that is, or ended, at a path. The oldest comes first."""
        if (lineage := self.lineage_at(path)) is not None:
            return self.versions_of(lineage)
        if entry := self._index.entry_at(path):
            return [Version(self.revision(1), FIRST, bounded_path(entry.path), None)]
        return []

    def versions_of(self, lineage: int) -> list[Version]:
        statement = f"SELECT number, {_CHANGE} FROM changes WHERE lineage = ? ORDER BY number"
        versions: list[Version] = []
        for number, *row in self.rows(statement, lineage):
            change = EntryChange(*row)
            if change.former_path and versions:
                versions[-1] = versions[-1]._replace(ended_by=number)
            elif change.former_path:
                versions.append(Version(self.revision(1), FIRST, change.former_path, number))
            versions.append(Version(self.revision(change.revision), change.kind, change.path, None))
        return versions

    def find(self, revision: Revision, path: str) -> tuple[Version, list[Version]] | None:
        """Return the version with this address, and all those of its entry."""
        wanted = revision, bounded_path(path)
        candidates = [self.versions_of(lineage) for lineage in self.lineages_through(path)]
        for versions in (*candidates, self.versions_at(path)):
            for version in versions:
                if (version.revision, version.path) == wanted and version.kind != REMOVED:
                    return version, versions
        return None

    def declaration(self, type_name: str, tag: str) -> Node | None:
        """Return today's or, for a tag that is no longer declared, the last."""
        if present := self._index.declaration(type_name, tag):
            return present
        path = tag_path(type_name, unicodedata.normalize("NFC", tag))
        rows = self.rows("SELECT record FROM declarations WHERE path = ?", path)
        return from_record(rows[0][0]) if rows else None

    def snapshot(self, version: Version) -> Snapshot | None:
        """Return None for a removal."""
        if version.ended_by is not None:
            ((text,),) = self.rows("SELECT text FROM formers WHERE change = ?", version.ended_by)
            return Snapshot.from_text(text)
        entry = self._index.entry_at(version.path) if version.kind != REMOVED else None
        return entry and Snapshot.of(self._index, entry)
