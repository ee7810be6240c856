"""The table of a dataset's redirects: each former path, and its successor."""

import shutil
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.model.address import bounded_path
from dmlex_ld.store.disk.layout import share_file
from dmlex_ld.store.disk.records import damage_reported

_FILE = "forwards.sqlite"
_TABLES = """
PRAGMA journal_mode = OFF;
CREATE TABLE IF NOT EXISTS forwards (path TEXT PRIMARY KEY, successor TEXT) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS by_successor ON forwards (successor);
CREATE TABLE IF NOT EXISTS unlisted (path TEXT PRIMARY KEY);
"""


class Redirect(NamedTuple):
    successor: str | None
    """The path of the object that took the former one's place. None if it is gone."""
    rest: str
    """What the path that was asked for has below the former object."""


def write_redirects(
    earlier: Path, folder: Path, moves: Iterable[tuple[str, str | None]], shifts: Mapping[str, str]
) -> None:
    """Keep the earlier redirects and add these, so that each leads to its end in one step."""
    new = dict(moves)
    has_earlier = (earlier / _FILE).exists()
    if not new and not (shifts and has_earlier):
        if has_earlier:
            share_file(earlier / _FILE, folder / _FILE)
        return
    if has_earlier:
        shutil.copyfile(earlier / _FILE, folder / _FILE)
    with closing(sqlite3.connect(folder / _FILE)) as database, database:
        database.executescript(_TABLES)
        onward = "SELECT path FROM forwards WHERE successor = ?"
        moved = {**new, **shifts}
        older = {
            path: to for old, to in moved.items() for (path,) in database.execute(onward, [old])
        }
        as_in_iris = {bounded_path(old): to for old, to in new.items()}
        rows = older | as_in_iris | new
        database.executemany("INSERT OR REPLACE INTO forwards VALUES (?, ?)", rows.items())


def unlist_redirects(folder: Path, paths: Iterable[str]) -> None:
    """Keep those from and to some paths out of `all_redirects`. Links still need them."""
    file, draft = folder / _FILE, folder / f"{_FILE}.part"
    if not file.exists():
        return
    shutil.copyfile(file, draft)  # It is a hard link into the published generation.
    with closing(sqlite3.connect(draft)) as database, database:
        database.executescript(_TABLES)
        database.executemany(
            "INSERT OR IGNORE INTO unlisted SELECT path FROM forwards "
            "WHERE path IN (?1, ?2) OR successor = ?1",
            ((path, bounded_path(path)) for path in paths),
        )
    draft.replace(file)


def all_redirects(folder: Path) -> list[str]:
    """Return the former paths that may be made public."""
    if not (folder / _FILE).exists():
        return []
    address = f"{sqlite_uri(folder / _FILE)}?immutable=1&mode=ro"
    with damage_reported(folder / _FILE), closing(sqlite3.connect(address, uri=True)) as database:
        statement = "SELECT path FROM forwards WHERE path NOT IN unlisted"
        return [path for (path,) in database.execute(statement)]


def find_redirect(folder: Path, path: str) -> Redirect | None:
    """Return the redirect of the nearest former object at or above a path."""
    if not (folder / _FILE).exists():
        return None
    segments = path.split("/")
    address = f"{sqlite_uri(folder / _FILE)}?immutable=1&mode=ro"
    with damage_reported(folder / _FILE), closing(sqlite3.connect(address, uri=True)) as database:
        for length in (5, 3):  # A sense's address, and then an entry's or an id.
            start = "/".join(segments[:length])
            for (successor,) in database.execute(
                "SELECT successor FROM forwards WHERE path = ?", [start]
            ):
                return Redirect(successor, path.removeprefix(start))
    return None
