"""A dictionary's SQLite index, which finds entries by path or headword without a query."""

import sqlite3
import unicodedata
import weakref
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import id_path, sibling_ids, tag_path, walk_paths
from dmlex_ld.model.references import address_steps, descend, identified, spellings
from dmlex_ld.rdf.mapping import Mapping, Part
from dmlex_ld.store.manifest import StoreError
from dmlex_ld.store.records import from_record, from_records, head_record

INDEX = "index.sqlite"

_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE head (record TEXT);
CREATE TABLE parts (number INTEGER PRIMARY KEY, type TEXT, path TEXT, word TEXT, headword TEXT,
                    homograph INTEGER, record TEXT);
-- Every path that does not start with its part's: ids within an entry, and entries' addresses.
CREATE TABLE places (path TEXT PRIMARY KEY, part INTEGER) WITHOUT ROWID;
CREATE TABLE members (relation INTEGER, position INTEGER, entry INTEGER, path TEXT,
                      PRIMARY KEY (relation, position)) WITHOUT ROWID;
-- Members that point into another dataset.
CREATE TABLE outside (relation_path TEXT, position INTEGER, ref TEXT);
"""
_INDEXES = """
CREATE INDEX parts_by_word ON parts (word) WHERE type = 'entry';
CREATE INDEX declarations ON parts (number) WHERE type != 'entry' AND type != 'relation';
CREATE INDEX members_by_entry ON members (entry);
"""


class Stored(NamedTuple):
    """An entry, a relation or a declaration, as the index has it."""

    number: int
    path: str
    node: Node


class Membership(NamedTuple):
    """Where a member points: the object's path, and the entry that it is in."""

    path: str
    entry: int
    headword: str
    homograph: int | None


def folded(word: str) -> str:
    """Return a word without case and accents."""
    if word.isascii():
        return word.lower()
    decomposed = unicodedata.normalize("NFKD", word.casefold())
    return "".join(c for c in decomposed if not unicodedata.combining(c))


def write_index(folder: Path, mapping: Mapping, parts: list[Part], records: list[str]) -> None:
    with closing(sqlite3.connect(folder / INDEX)) as database:
        database.executescript(_TABLES)
        database.execute("INSERT INTO head VALUES (?)", [head_record(mapping.dictionary)])
        database.executemany(
            "INSERT INTO parts VALUES (?, ?, ?, ?, ?, ?, ?)", _part_rows(parts, records)
        )
        database.executemany("INSERT OR IGNORE INTO places VALUES (?, ?)", _places(mapping, parts))
        database.executemany("INSERT INTO members VALUES (?, ?, ?, ?)", _members(mapping, parts))
        database.executemany("INSERT INTO outside VALUES (?, ?, ?)", _outside(mapping, parts))
        database.executescript(_INDEXES)


def _part_rows(parts: list[Part], records: list[str]) -> Iterator[tuple[str | int | None, ...]]:
    for number, ((node, path, _), text) in enumerate(zip(parts, records, strict=True)):
        headword, homograph = node.text("headword"), node.number("homographNumber")
        yield number, node.type.name, path, folded(headword), headword, homograph, text


def _places(mapping: Mapping, parts: list[Part]) -> Iterator[tuple[str, int]]:
    # Entries come first among the parts, so an entry's position is its part's number.
    for number, key in enumerate(sibling_ids(mapping.dictionary.entries)):
        yield f"/entry/{key}", number
        for node in identified(parts[number].node):
            yield id_path(node.text("id")), number
    for number, part in enumerate(parts):
        if part.node.type.name != "entry":
            yield part.path, number
        if part.node.type.name == "translationLanguage":
            yield tag_path("translationLanguage", part.node.text("langCode")), number


def _members(mapping: Mapping, parts: list[Part]) -> Iterator[tuple[int, int, int, str]]:
    numbers = {entry: number for number, entry in enumerate(mapping.dictionary.entries)}
    for number, part in enumerate(parts):
        for position, member in enumerate(part.node.all("member")):
            if target := mapping.resolver.resolve(member.text("ref")):
                yield number, position, numbers[target.entry], target.path


def _outside(mapping: Mapping, parts: list[Part]) -> Iterator[tuple[str, int, str]]:
    for part in parts:
        for position, member in enumerate(part.node.all("member")):
            if ("/" in (ref := member.text("ref")) or ":" in ref) and mapping.resolver.is_external(
                ref
            ):
                yield part.path, position, ref


class Index:
    """Reads one dictionary's index. Safe to share between threads."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / INDEX
        self._idle: list[sqlite3.Connection] = []
        weakref.finalize(self, _close, self._idle)

    @cached_property
    def head(self) -> Dictionary:
        """The resource without its children."""
        return self._with_parts("0")

    @cached_property
    def declarations(self) -> Dictionary:
        """The resource with its tags and types, but without entries and relations."""
        return self._with_parts("type != 'entry' AND type != 'relation'")

    def whole(self) -> Dictionary:
        return self._with_parts("1")

    def part(self, number: int) -> Stored:
        return self._parts("number = ?", number)[0]

    def part_at(self, path: str) -> Stored | None:
        """Return the entry, relation or declaration that a path leads into."""
        segments = path.split("/")
        starts = ("/".join(segments[:2]), "/".join(segments[:3]))
        found = self._parts("number IN (SELECT part FROM places WHERE path IN (?, ?))", *starts)
        return found[0] if found else None

    def node_at(self, path: str) -> Node | None:
        part = self.part_at(path)
        below = walk_paths(part.node, part.path) if part else ()
        return next((node for node, its_path in below if its_path == path), None)

    def path_of(self, address: str) -> str | None:
        """Return the path of the object that has an address by section 3.2.1."""
        (type_name, key), *steps = address_steps(address)
        if type_name == "id":
            return None
        for spelling in spellings(key):
            if part := self.part_at(f"/{type_name}/{spelling}"):
                found = descend(part.node, part.path, steps)
                return found[1] if found else None
        return None

    def entries(self, start: str, limit: int, offset: int = 0) -> list[Stored]:
        """Return entries whose headwords begin with `start`, whatever its case and accents."""
        condition = "type = 'entry' AND word >= ? AND word < ? ORDER BY word LIMIT ? OFFSET ?"
        word = folded(start)
        return self._parts(condition, word, word + "\U0010ffff", limit, offset)

    def relations_of(self, entry: int) -> list[Stored]:
        return self._parts("number IN (SELECT relation FROM members WHERE entry = ?)", entry)

    def memberships_around(self, entry: int) -> dict[tuple[int, int], Membership]:
        """Return the local members of an entry's relations, by relation and position from 0."""
        rows = self._rows(
            "SELECT relation, position, members.path, entry, headword, homograph "
            "FROM members JOIN parts ON number = entry "
            "WHERE relation IN (SELECT relation FROM members WHERE entry = ?)",
            entry,
        )
        return {(relation, position): Membership(*rest) for relation, position, *rest in rows}

    def outside_members(self) -> Sequence[tuple[str, int, str]]:
        """Return the relation's path, the position from 0, and the ref of each."""
        return self._rows("SELECT relation_path, position, ref FROM outside")

    def _with_parts(self, condition: str) -> Dictionary:
        rows = self._rows(f"SELECT record FROM parts WHERE {condition}")
        return from_records(self._rows("SELECT record FROM head")[0][0], (r[0] for r in rows))

    def _parts(self, condition: str, *values: str | int) -> list[Stored]:
        rows = self._rows(f"SELECT number, path, record FROM parts WHERE {condition}", *values)
        return [Stored(number, path, from_record(text)) for number, path, text in rows]

    def _rows(self, statement: str, *values: str | int) -> Sequence[Any]:
        try:
            connection = self._connection()
            try:
                return connection.execute(statement, values).fetchall()
            finally:
                self._idle.append(connection)
        except sqlite3.Error as error:
            raise StoreError(f"{self._file} is damaged ({error}). Run `dmlex-ld rebuild`") from None

    def _connection(self) -> sqlite3.Connection:
        try:
            return self._idle.pop()
        except IndexError:
            address = f"{self._file.as_uri()}?immutable=1&mode=ro"
            return sqlite3.connect(address, uri=True, check_same_thread=False)


def _close(connections: list[sqlite3.Connection]) -> None:
    for connection in connections:
        connection.close()
