"""The ids and addresses of a resource's objects, in a temporary database and not in memory."""

import sqlite3
import weakref
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from itertools import islice

from dmlex_ld.model.address import (
    distinct_id,
    id_path,
    is_named_by_id,
    numbered,
    object_id,
    relation_path,
)
from dmlex_ld.model.node import Node
from dmlex_ld.model.spool import remembered
from dmlex_ld.progress import track

_ROWS_AT_ONCE = 5000
_TABLES = """
CREATE TABLE entries (position INTEGER PRIMARY KEY, shared_key TEXT, key TEXT, id_path TEXT);
CREATE TABLE ids (id BLOB, position INTEGER, type TEXT);
"""
_INDEXES = """
CREATE INDEX by_id ON ids (id, position, type);
CREATE INDEX by_shared_key ON entries (shared_key);
"""
_PATH = "COALESCE(id_path, '/entry/' || key)"


def identified(entry: Node) -> Iterator[Node]:
    """Yield the objects of an entry that have an id."""
    if "id" in entry.values:
        yield entry
    for sense in entry.all("sense"):
        if "id" in sense.values:
            yield sense
        for type_name in ("definition", "example"):
            for text in sense.children.get(type_name, ()):
                if text.children:
                    yield from (node for node in text.walk() if "id" in node.values)


class EntryKeys:
    """An entry's key is its object ID, as `sibling_ids` gives it. Positions are from 0."""

    def __init__(self, entries: Sequence[Node]) -> None:
        self._database = temporary_database()
        weakref.finalize(self, self._database.close)
        self._run = self._database.execute
        self._database.executescript(_TABLES)
        numbered_entries = iter(track(enumerate(entries), "Addressing", total=len(entries)))
        while batch := list(islice(numbered_entries, _ROWS_AT_ONCE)):
            self._insert(batch)
        self._database.executescript(_INDEXES)
        for position in self._sharing("entries", "shared_key"):
            key = distinct_id(entries[position], position)
            self._run("UPDATE entries SET key = ? WHERE position = ?", (key, position))
        self._renamed = self._repeated_paths()

    def with_id(self, identifier: str) -> tuple[int, str] | None:
        """Return the position of the first entry that has an id within it, and the owner's type."""
        statement = "SELECT position, type FROM ids WHERE id = ? ORDER BY position LIMIT 1"
        found: tuple[int, str] | None = self._run(statement, [_bytes(identifier)]).fetchone()
        return found

    def with_key(self, key: str) -> int | None:
        self._run("CREATE INDEX IF NOT EXISTS by_key ON entries (key)")
        (position,) = self._run("SELECT MIN(position) FROM entries WHERE key = ?", [key]).fetchone()
        return position if isinstance(position, int) else None

    def key(self, position: int) -> str:
        return str(
            self._run("SELECT key FROM entries WHERE position = ?", [position]).fetchone()[0]
        )

    def path(self, position: int) -> str:
        (path,) = self._run(
            f"SELECT {_PATH} FROM entries WHERE position = ?", [position]
        ).fetchone()
        return self._renamed.get(position, path)

    def paths(self) -> Iterator[str]:
        statement = f"SELECT position, {_PATH} FROM entries WHERE position >= ? ORDER BY position"
        start = 0
        while rows := self._run(f"{statement} LIMIT {_ROWS_AT_ONCE}", [start]).fetchall():
            yield from (self._renamed.get(position, path) for position, path in rows)
            start += len(rows)

    def colliding(self) -> set[int]:
        """Return the positions of entries that share their key, or an id within them."""
        return {*self._sharing("entries", "shared_key"), *self._sharing("ids", "id")}

    def _insert(self, batch: list[tuple[int, Node]]) -> None:
        entries, ids = [], []
        for position, entry in batch:
            key = object_id(entry)
            own = id_path(entry.text("id")) if is_named_by_id(entry) else None
            entries.append((position, key, key, own))
            ids += [(_bytes(n.text("id")), position, n.type.name) for n in identified(entry)]
        self._database.executemany("INSERT INTO entries VALUES (?, ?, ?, ?)", entries)
        self._database.executemany("INSERT INTO ids VALUES (?, ?, ?)", ids)

    def _sharing(self, table: str, column: str) -> list[int]:
        repeated = f"SELECT {column} FROM {table} GROUP BY {column} HAVING COUNT(*) > 1"
        statement = f"SELECT DISTINCT position FROM {table} WHERE {column} IN ({repeated})"
        return sorted(position for (position,) in self._run(statement))

    def _repeated_paths(self) -> dict[int, str]:
        """Only invalid data has any."""
        seen: Counter[str] = Counter()
        renamed = {}
        for position in sorted(self.colliding()):
            statement = f"SELECT {_PATH} FROM entries WHERE position = ?"
            (path,) = self._run(statement, [position]).fetchone()
            seen[path] += 1
            renamed[position] = numbered(path, ";", seen[path])
        return renamed


def keys_of(entries: Sequence[Node]) -> EntryKeys:
    return remembered(entries, EntryKeys)


def relations_with_paths(relations: Iterable[Node]) -> Iterator[tuple[Node, str]]:
    """Yield each with the path that `child_paths` gives it."""
    repeats: Counter[str] = Counter()
    with closing(temporary_database()) as database:
        database.execute("CREATE TABLE seen (path TEXT PRIMARY KEY) WITHOUT ROWID")
        for relation in relations:
            path = relation_path(relation)
            if not database.execute("INSERT OR IGNORE INTO seen VALUES (?)", [path]).rowcount:
                repeats[path] += 1
            yield relation, numbered(path, "-", repeats[path] + 1)


def temporary_database() -> sqlite3.Connection:
    """SQLite makes a file for it only when its cache is full, and deletes that by itself."""
    database = sqlite3.connect("", check_same_thread=False)
    database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -48000;")
    return database


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")
