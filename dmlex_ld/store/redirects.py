"""The table of a dataset's redirects: each former path, and its successor."""

import json
import shutil
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.model.address import bounded_path
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.disk.layout import share_file
from dmlex_ld.store.disk.records import damage_reported

NOWHERE = ";gone"
"""Added to a path, it gives one that no object has."""
_FILE = "forwards.sqlite"
_TABLES = """
PRAGMA journal_mode = OFF;
PRAGMA secure_delete = ON;
CREATE TABLE IF NOT EXISTS forwards (path TEXT PRIMARY KEY, successor TEXT) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS by_successor ON forwards (successor);
CREATE TABLE IF NOT EXISTS unlisted (path TEXT PRIMARY KEY);
CREATE TABLE IF NOT EXISTS freed_ids (path TEXT PRIMARY KEY, headword TEXT) WITHOUT ROWID;
"""


class Redirect(NamedTuple):
    successor: str | None
    """The path of the object that took the former one's place. None if it is gone."""
    rest: str
    """What the path that was asked for has below the former object."""


def moved_path(path: str, moves: Mapping[str, str]) -> str:
    """Return where a path is, after the entry or sense at or above it has moved."""
    segments = path.split("/")
    for length in (5, 3):  # A sense's address, and then an entry's or an id.
        start = "/".join(segments[:length])
        if start in moves:
            return moves[start] + path.removeprefix(start)
    return path


def write_redirects(
    earlier: Path,
    folder: Path,
    new: Mapping[str, str | None],
    moves: Mapping[str, str],
    freed_ids: Iterable[tuple[str, str]],
) -> None:
    """Keep the earlier redirects and add these, so that each leads to its end in one step."""
    has_earlier = (earlier / _FILE).exists()
    if has_earlier:
        share_file(earlier / _FILE, folder / _FILE)
    if not new and not (moves and has_earlier):
        return
    with _editing(folder) as database:
        onward = "SELECT path FROM forwards WHERE successor = ?"
        moved = {**new, **{old: None if NOWHERE in to else to for old, to in moves.items()}}
        older = {
            path: to for old, to in moved.items() for (path,) in database.execute(onward, [old])
        }
        as_in_iris = {bounded_path(old): to for old, to in new.items()}
        rows = older | as_in_iris | dict(new)
        database.executemany("REPLACE INTO forwards VALUES (?, ?)", rows.items())
        database.executemany("REPLACE INTO freed_ids VALUES (?, ?)", freed_ids)


@contextmanager
def _editing(folder: Path) -> Iterator[sqlite3.Connection]:
    """Work on a copy, since the file may be a hard link into the published generation."""
    file, draft = folder / _FILE, folder / f"{_FILE}.part"
    if file.exists():
        shutil.copyfile(file, draft)
    with closing(sqlite3.connect(draft)) as database, database:
        database.executescript(_TABLES)
        yield database
    draft.replace(file)


def _rows(folder: Path, statement: str, *values: str) -> list[Any]:
    if not (folder / _FILE).exists():
        return []
    address = f"{sqlite_uri(folder / _FILE)}?immutable=1&mode=ro"
    with damage_reported(folder / _FILE), closing(sqlite3.connect(address, uri=True)) as database:
        return database.execute(statement, values).fetchall()


def unlist_redirects(folder: Path, paths: Iterable[str]) -> None:
    """Keep those from and to some paths out of `all_redirects`. Links still need them."""
    if not (folder / _FILE).exists():
        return
    with _editing(folder) as database:
        database.executemany(
            "INSERT OR IGNORE INTO unlisted SELECT path FROM forwards "
            "WHERE path IN (?1, ?2) OR successor = ?1",
            ((path, bounded_path(path)) for path in paths),
        )
        database.execute("DELETE FROM freed_ids WHERE path IN unlisted")


def all_redirects(folder: Path) -> list[str]:
    """Return the former paths that may be made public."""
    return [
        path for (path,) in _rows(folder, "SELECT path FROM forwards WHERE path NOT IN unlisted")
    ]


def listed_redirects(folder: Path) -> list[tuple[str, str, str]]:
    """Return each of those with any successor and, for an id, the word that had it."""
    statement = """SELECT path, IFNULL(successor, ''), IFNULL(headword, '') FROM forwards
        LEFT JOIN freed_ids USING (path) WHERE path NOT IN unlisted ORDER BY path"""
    return _rows(folder, statement)


def add_redirects(folder: Path, rows: list[tuple[str, ...]]) -> None:
    """Take such rows from another store. Where both know a path, this one is right."""
    if rows:
        with _editing(folder) as database:
            insert = "INSERT OR IGNORE INTO {} VALUES (?, ?)"
            database.executemany(insert.format("forwards"), ((p, to or None) for p, to, _ in rows))
            database.executemany(insert.format("freed_ids"), ((p, w) for p, _, w in rows if w))


def former_headwords(folder: Path, paths: list[str]) -> list[tuple[str, str]]:
    """Return those of the paths that were once a word's id, each with that word."""
    return _rows(folder, f"SELECT * FROM freed_ids WHERE path {AMONG}", json.dumps(paths))


def find_redirect(folder: Path, path: str) -> Redirect | None:
    """Return the redirect of the nearest former object at or above a path."""
    segments = path.split("/")
    statement = "SELECT path, successor FROM forwards WHERE path IN (?, ?) ORDER BY path DESC"
    for start, successor in _rows(folder, statement, *("/".join(segments[:n]) for n in (5, 3))):
        return Redirect(successor, path.removeprefix(start))
    return None
