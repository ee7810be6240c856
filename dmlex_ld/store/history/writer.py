"""Writes a dataset's history in the generation that is being built."""

import secrets
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from dmlex_ld.model.address import bounded_path
from dmlex_ld.store.history.comparison import Pair
from dmlex_ld.store.history.reader import ADDED, CHANGED, HISTORY, REMOVED, History, Revision
from dmlex_ld.store.history.snapshot import End, Snapshot

_TABLES = """
CREATE TABLE head (stamp TEXT);
INSERT INTO head VALUES ('');
CREATE TABLE revisions (number INTEGER PRIMARY KEY, name TEXT, message TEXT, author TEXT);
-- The changes of one entry share a lineage, which lasts when its path changes.
CREATE TABLE changes (number INTEGER PRIMARY KEY, lineage INTEGER, revision INTEGER, kind TEXT,
                      path TEXT, headword TEXT, homograph INTEGER,
                      former_revision INTEGER, former_path TEXT, former_headword TEXT);
-- The version that a change ended.
CREATE TABLE formers (change INTEGER PRIMARY KEY, text TEXT);
-- The tags and relation types that loads have dropped, which earlier versions still use.
CREATE TABLE declarations (path TEXT PRIMARY KEY, record TEXT);
CREATE INDEX by_lineage ON changes (lineage);
CREATE INDEX by_revision ON changes (revision, kind);
CREATE INDEX by_path ON changes (path);
CREATE INDEX by_former_path ON changes (former_path);
"""


class Remark(NamedTuple):
    """What the publisher says of a load."""

    message: str = ""
    author: str = ""


def start_history(folder: Path, since: datetime, remark: Remark) -> None:
    with _editing(folder) as database:
        database.executescript(_TABLES)
        _add_revision(database, 1, since, remark)


def history_from_rows(folder: Path, rows: list[list[Any]]) -> None:
    """Replace the history. Each row starts with the name of one of its tables."""
    (folder / HISTORY).unlink(missing_ok=True)
    with closing(sqlite3.connect(folder / HISTORY)) as database, database:
        database.executescript(f"{_TABLES} DELETE FROM head;")
        for table, *values in rows:
            database.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(values))})", values)


def record_revision(
    folder: Path,
    earlier: History,
    pairs: Iterator[Pair],
    dropped_declarations: Iterable[tuple[str, str]],
    remark: Remark,
) -> None:
    """Add a load to the folder's history, which is `earlier` so far.

    One that changes nothing and has no message is left out, or a nightly load would fill the feed.
    """
    first = list(islice(pairs, 1))
    if not first and not remark.message:
        return
    last = earlier.revisions[-1]
    # Memento tells versions apart by the second.
    time = max(datetime.now(UTC), last.time + timedelta(seconds=1))
    ((highest,),) = earlier.rows("SELECT IFNULL(MAX(lineage), 0) FROM changes")
    with _editing(folder) as database:
        _add_revision(database, last.number + 1, time, remark)
        database.executemany("REPLACE INTO declarations VALUES (?, ?)", dropped_declarations)
        for unused, pair in enumerate(chain(first, pairs), highest + 1):
            _add_change(database, earlier, pair, unused)
        earlier.close()  # Windows cannot replace an open file.


def erase_past(folder: Path, earlier: History, lineages: Iterable[int]) -> None:
    """Leave of each entry its present version or, if it is gone, nothing."""
    with _editing(folder) as database:
        for lineage in lineages:
            _erase(database, earlier, lineage)
        database.commit()
        database.execute("VACUUM")  # Or the text would stay in the file's free pages.
        earlier.close()  # Windows cannot replace an open file.


def _erase(database: sqlite3.Connection, earlier: History, lineage: int) -> None:
    run, versions = database.execute, earlier.versions_of(lineage)
    present = earlier.snapshot(versions[-1])
    numbers = sorted(n for (n,) in run("SELECT number FROM changes WHERE lineage = ?", [lineage]))
    database.executemany("DELETE FROM formers WHERE change = ?", zip(numbers))
    if present:
        blanked = "former_revision = NULL, former_path = NULL, former_headword = NULL"
        run(f"UPDATE changes SET {blanked} WHERE number = ?", [numbers.pop()])
    database.executemany("DELETE FROM changes WHERE number = ?", zip(numbers))
    for version, following in zip_longest(versions, versions[1:]):
        former = earlier.snapshot(version)
        headword = former.entry.text("headword") if former else ""
        if former and not (present and headword == present.entry.text("headword")):
            until = (following.revision if following else earlier.revisions[-1]).number
            _erase_mentions(database, (former.path, headword), version.revision.number, until)


def _erase_mentions(
    database: sqlite3.Connection, name: tuple[str, str], since: int, until: int
) -> None:
    """The past versions of other entries name this one, for as long as it had that path."""

    def is_erased(end: End) -> bool:
        return (end.entry_path, end.headword) == name

    mentioning = """SELECT change, text FROM formers JOIN changes ON number = change
        WHERE revision > ? AND revision <= ? AND instr(text, ?)"""
    for change, text in database.execute(mentioning, [since, until, name[0]]).fetchall():
        cleaned = Snapshot.from_text(text).without_ends(is_erased).as_text()
        database.execute("UPDATE formers SET text = ? WHERE change = ?", (cleaned, change))


def _add_revision(
    database: sqlite3.Connection, number: int, time: datetime, remark: Remark
) -> None:
    name = f"{time.astimezone(UTC):%Y%m%d%H%M%S}-{secrets.token_hex(2)}"
    database.execute("INSERT INTO revisions VALUES (?, ?, ?, ?)", Revision(number, name, *remark))


def _add_change(database: sqlite3.Connection, earlier: History, pair: Pair, unused: int) -> None:
    before, after = pair
    if after:
        path, entry = after.path, after.node
    else:
        assert before
        path, entry = before.path, before.entry
    lineage = earlier.lineage_at(before.path if before else path)
    last = earlier.versions_of(lineage)[-1] if lineage else None
    former: tuple[int | str | None, ...] = None, None, None
    if before:
        kind = CHANGED if after else REMOVED
        since = last.revision.number if last else 1
        former = since, bounded_path(before.path), before.entry.text("headword")
    else:
        kind = ADDED
        # The entry that had this path may be leaving it in the same load, or be another word.
        if lineage and earlier.removed_headword(lineage) != entry.text("headword"):
            lineage = None
    revision = len(earlier.revisions) + 1
    naming = bounded_path(path), entry.text("headword"), entry.number("homographNumber")
    row = lineage or unused, revision, kind, *naming, *former
    added = database.execute("INSERT INTO changes VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
    if before:
        database.execute("INSERT INTO formers VALUES (?, ?)", (added.lastrowid, before.as_text()))


@contextmanager
def _editing(folder: Path) -> Iterator[sqlite3.Connection]:
    """Work on a copy, since the file may be a hard link into the published generation."""
    file, draft = folder / HISTORY, folder / f"{HISTORY}.part"
    if file.exists():
        shutil.copyfile(file, draft)
    with closing(sqlite3.connect(draft)) as database:
        database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
        yield database
        database.execute("UPDATE head SET stamp = ?", [secrets.token_hex(6)])
        database.commit()
    draft.replace(file)
