"""Tells SQLite files and SQL scripts from other files."""

import re

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.findings import Code, Severity
from dmlex_ld.formats.declaration import ExtrasSupport, Format, Likeness

FORMATS = (
    Format(
        name="sqlite",
        folder=__name__,
        title="SQLite",
        media_type="application/vnd.sqlite3",
        rank=40,
        recogniser="recognise_sqlite",
        reader="sqlite:read",
        memory_per_byte=20,
        writer="sqlite:write",
        extensions=("sqlite", "sqlite3", "db"),
        serialization="sql",
        extras=ExtrasSupport.WRITTEN,
        downloads={"dictionary": "sqlite"},
        file_updater="sqlite:write_tables",
    ),
    Format(
        name="sql",
        folder=__name__,
        title="SQL",
        media_type="application/sql",
        rank=40,
        recogniser="recognise_script",
        reader="scripts:read",
        memory_per_byte=14,
        writer="scripts:write",
        extensions=("sql",),
        serialization="sql",
        extras=ExtrasSupport.WRITTEN,
        downloads={"dictionary": "sql"},
        url_reader="postgresql:read",
        url_writer="postgresql:write_tables",
    ),
)
# The reader leaves the row out, so repairing is no more than accepting that.
ORPHAN_ROW = Code("orphan-row", Severity.VIOLATION, repairable=True)
_starts_script = re.compile(
    r"--|/\*|(CREATE|DROP|PRAGMA|SET|START)\s+\w|BEGIN(\s*;|\s+\w)|INSERT\s+INTO\s", re.IGNORECASE
).match


def recognise_sqlite(source: Source) -> Likeness:
    return Likeness.CERTAIN if source.head.startswith("SQLite format 3\0") else Likeness.NONE


def recognise_script(source: Source) -> Likeness:
    if source.head.startswith("PGDMP"):
        message = "this is an archive of pg_dump. Make it a script with: pg_restore -f dump.sql"
        raise source.report.fail(codes.UNKNOWN_FORMAT, message)
    return Likeness.LIKELY if _starts_script(source.head.lstrip()) else Likeness.NONE
