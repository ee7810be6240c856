"""Reads and writes SQLite files."""

import shutil
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.files.target import Target, output_stream
from dmlex_ld.findings import DmlexError, Report, quoted
from dmlex_ld.formats.dmlex.sql.reader import read_tables
from dmlex_ld.formats.dmlex.sql.rows import Sheet, sheets_from
from dmlex_ld.formats.dmlex.sql.statements import (
    create_table,
    identifier,
    key_constraints,
    tables_to_replace,
)
from dmlex_ld.model import Dictionary, Node

BASE_SECONDS = 5.0
"""Of processor time for a script or a view, beyond a second for each megabyte of input."""
_MAGIC = b"SQLite format 3\0"
_WAL_MODE = slice(18, 19), b"\2"
_STEPS_BETWEEN_CHECKS = 1000
_TABLE_NAMES = (
    "SELECT name FROM sqlite_master "
    r"WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite\_%' ESCAPE '\'"
)


def read(source: Source) -> list[Node]:
    with _readable(source) as path:
        try:
            with closing(sqlite3.connect(path, uri=True, isolation_level=None)) as database:
                if source.encoding != "utf-8":
                    database.text_factory = partial(str, encoding=source.encoding)
                database.execute("PRAGMA trusted_schema = OFF")
                database.execute("BEGIN")  # All tables as of one moment.
                size = database.execute("SELECT * FROM pragma_page_count, pragma_page_size")
                pages, page_size = size.fetchone()
                return read_database(database, pages * page_size, source.report)
        except (sqlite3.Error, UnicodeDecodeError) as error:
            raise source.report.fail(
                codes.UNREADABLE, f"cannot read the database: {error}"
            ) from None


def read_database(database: sqlite3.Connection, size: int, report: Report) -> list[Node]:
    def fetch(table: str) -> tuple[list[str], list[Any]]:
        limit_time(database, size)  # A view can run for ever.
        try:
            cursor = database.execute(f"SELECT * FROM {identifier(table)}")
            return [column[0] for column in cursor.description], cursor.fetchall()
        except (sqlite3.Error, UnicodeDecodeError) as error:
            code, cause = codes.UNREADABLE, str(error)
            if isinstance(error, UnicodeDecodeError) or cause.startswith("Could not decode"):
                code = codes.BAD_ENCODING
                cause = f"{quoted(cause)}. Name its encoding, as in --encoding windows-1252"
            elif cause == "interrupted":
                code, cause = codes.OVER_LIMIT, "it takes too long to compute"
            raise report.fail(code, f"cannot read the table {quoted(table)}: {cause}") from None

    return read_tables(_table_names(database), fetch, report)


def limit_time(database: sqlite3.Connection, size: int) -> None:
    """From now on, interrupt work that is out of all proportion to the size of the input."""
    deadline = time.thread_time() + BASE_SECONDS + size / 1e6
    database.set_progress_handler(lambda: time.thread_time() > deadline, _STEPS_BETWEEN_CHECKS)


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    with TemporaryDirectory() as folder:
        draft = Path(folder, "database")
        _fill(draft, sheets_from(dictionaries, target.report), "the database", overwrite=False)
        _copy(draft, target.stream)


def write_tables(
    dictionaries: Sequence[Dictionary], name: str, overwrite: bool, report: Report
) -> None:
    """Put the tables in a new or existing file, all at once or not at all."""
    sheets = sheets_from(dictionaries, report)
    path = Path(name)
    exists = name != "-" and path.is_file() and path.stat().st_size > 0
    if exists and _header(path).startswith(_MAGIC):
        _fill(path, sheets, name, overwrite)
        return
    with TemporaryDirectory() as folder:
        draft = Path(folder, "database")
        if exists:
            existing = Source(path, Report(name))
            if existing.head_bytes.startswith(_MAGIC):
                _unpack(existing, draft)
            elif not overwrite:
                raise DmlexError(f"{name} is not an SQLite file. Give --overwrite to replace it")
        _fill(draft, sheets, name, overwrite)
        with output_stream(name) as stream:
            _copy(draft, stream)


def _fill(path: Path, sheets: dict[str, Sheet], name: str, overwrite: bool) -> None:
    keys = key_constraints(sheets)
    try:
        # Closing without a commit rolls back.
        with closing(sqlite3.connect(path.absolute(), isolation_level=None)) as database:
            database.execute("PRAGMA foreign_keys = OFF")  # Or dropping a table could cascade.
            database.execute("BEGIN IMMEDIATE")
            replaced = tables_to_replace(_table_names(database), name, overwrite)
            _refuse_if_referred_to(database, replaced, name)
            for table in replaced:
                database.execute(f"DROP TABLE {identifier(table)}")
            for type_name, sheet in sheets.items():
                database.execute(create_table(sheet, keys[type_name]))
                marks = ", ".join("?" * (len(sheet.table.columns) + len(sheet.extensions)))
                database.executemany(f"INSERT INTO {sheet.table.name} VALUES ({marks})", sheet.rows)
            database.execute("COMMIT")
    except sqlite3.Error as error:
        raise DmlexError(f"cannot write {name}: {error}") from None


def _refuse_if_referred_to(database: sqlite3.Connection, replaced: list[str], name: str) -> None:
    """Rows are numbered anew, so another table's foreign keys would point to the wrong ones."""
    references = database.execute(
        'SELECT t.name, k."table" FROM sqlite_master t, pragma_foreign_key_list(t.name) k '
        "WHERE t.type = 'table'"
    )
    for table, other in references.fetchall():
        if table not in replaced and other.casefold() in map(str.casefold, replaced):
            raise DmlexError(
                f"cannot write {name}: its table {quoted(table)} depends on {quoted(other)}"
            )


def _table_names(database: sqlite3.Connection) -> list[str]:
    return [name for (name,) in database.execute(_TABLE_NAMES)]


@contextmanager
def _readable(source: Source) -> Iterator[str]:
    """Yield the URI of the file or, if SQLite would have to write to it or beside it, a copy."""
    if not source.head_bytes.startswith(_MAGIC):
        raise source.report.fail(codes.UNKNOWN_FORMAT, "the file is not an SQLite database")
    path = source.path.resolve()
    beside = {end for end in ("-wal", "-shm", "-journal") if Path(f"{path}{end}").exists()}
    header = _header(path)
    is_packed = not header.startswith(_MAGIC)
    place, wal_mode = _WAL_MODE
    # A file that is in use has both of these, and only SQLite's locks give a sound view of it.
    if not is_packed and beside == ({"-wal", "-shm"} if header[place] == wal_mode else set()):
        yield f"{sqlite_uri(path)}?mode=ro"
        return
    with TemporaryDirectory() as folder:
        copy = Path(folder, "database")
        _unpack(source, copy)
        for end in () if is_packed else beside - {"-shm"}:
            shutil.copyfile(f"{path}{end}", f"{copy}{end}")
        yield sqlite_uri(copy)


def _header(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(100)


def _unpack(source: Source, copy: Path) -> None:
    with copy.open("wb") as file:
        file.writelines(source.blocks())


def _copy(path: Path, stream: IO[bytes]) -> None:
    with path.open("rb") as file:
        shutil.copyfileobj(file, stream)
