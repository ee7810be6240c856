"""Reads and writes a PostgreSQL database, in one transaction."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from dmlex_ld.files import codes
from dmlex_ld.files.database_urls import for_driver, shown
from dmlex_ld.findings import DmlexError, Report, UsageError
from dmlex_ld.formats.dmlex.sql.reader import read_tables
from dmlex_ld.formats.dmlex.sql.rows import sheets_from
from dmlex_ld.formats.dmlex.sql.statements import (
    create_table,
    identifier,
    key_constraints,
    tables_to_replace,
)
from dmlex_ld.model import Dictionary, Node

if TYPE_CHECKING:
    from psycopg import Connection

_DEFAULTS = {"connect_timeout": 20}
_TABLES = """
    SELECT relname, nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND NOT relispartition AND """
_ON_SEARCH_PATH = "nspname = ANY (current_schemas(false)) AND pg_table_is_visible(c.oid)"
_WHERE_TABLES_GO = "nspname = current_schema()"


class _DatabaseError(DmlexError):
    """What the server or the driver said."""


def read(url: str, report: Report) -> list[Node]:
    def fetch(table: str) -> tuple[list[str], list[Any]]:
        cursor = database.execute(f"SELECT * FROM {names[table]}")
        return [column.name for column in cursor.description or ()], cursor.fetchall()

    try:
        with _transaction(url) as database:
            database.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            names = _tables(database, _ON_SEARCH_PATH)
            return read_tables(names, fetch, report)
    except _DatabaseError as error:
        raise report.fail(codes.UNREADABLE, f"cannot read the database: {error}") from None


def write_tables(
    dictionaries: Sequence[Dictionary], url: str, overwrite: bool, report: Report
) -> None:
    sheets = sheets_from(dictionaries, report)
    try:
        with _transaction(url) as database:
            existing = _tables(database, _WHERE_TABLES_GO)
            if replaced := tables_to_replace(existing, shown(url), overwrite):
                # Without CASCADE, so that whatever else depends on them stops us.
                database.execute(f"DROP TABLE {', '.join(existing[name] for name in replaced)}")
            for sheet in sheets.values():
                database.execute(create_table(sheet, ()))
                with database.cursor().copy(f"COPY {sheet.table.name} FROM STDIN") as copy:
                    for row in sheet.rows:
                        copy.write_row(row)
            # Keys are checked many times faster for a whole table than row by row.
            for name, keys in key_constraints(sheets).items():
                database.execute(f"ALTER TABLE {sheets[name].table.name} ADD {', ADD '.join(keys)}")
    except _DatabaseError as error:
        raise DmlexError(f"cannot write {shown(url)}: {error}") from None


def _tables(database: "Connection[Any]", condition: str) -> dict[str, str]:
    """Return for each table's name the SQL that names it."""
    found = database.execute(_TABLES + condition)
    return {name: f"{identifier(schema)}.{identifier(name)}" for name, schema in found}


@contextmanager
def _transaction(url: str) -> Iterator["Connection[Any]"]:
    try:
        import psycopg
    except ImportError:
        raise DmlexError(
            'PostgreSQL needs a driver. In the clone of dmlex-ld, run: pip install ".[postgresql]"'
        ) from None
    try:
        given = psycopg.conninfo.conninfo_to_dict(for_driver(url))
    except (psycopg.Error, UnicodeError):  # Its message would repeat the URL.
        raise UsageError(
            f"{shown(url)} is not a valid URL. The form is postgresql://user:password@host/name, "
            "with special characters percent-encoded, as in %25 for %"
        ) from None
    settings: dict[str, Any] = {**_DEFAULTS, **given, "client_encoding": "UTF8"}
    try:
        with psycopg.connect(**settings) as database:
            yield database
    except (psycopg.Error, UnicodeError) as error:
        cause = str(error).partition("\nHINT:")[0]  # Hints are about SQL that is not the user's.
        raise _DatabaseError(" ".join(cause.split())) from None
