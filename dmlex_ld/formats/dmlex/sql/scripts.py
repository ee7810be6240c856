"""Reads and writes SQL scripts, those of pg_dump too."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.target import Target
from dmlex_ld.findings import InvalidDataError, Report, quoted
from dmlex_ld.formats.dmlex.sql.rows import Sheet, sheets_from
from dmlex_ld.formats.dmlex.sql.sqlite import limit_time, read_database
from dmlex_ld.formats.dmlex.sql.statements import (
    column_names,
    create_table,
    identifier,
    key_constraints,
)
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.progress import track

_BETWEEN = re.compile(r"(?>[\s;]+|--[^\n]*|/\*.*?\*/)*+", re.DOTALL)
_UP_TO_DOLLAR_QUOTE = re.compile(
    r"""(?> [^;'"`\[$/-]+ | '[^']*+' | "[^"]*+" | `[^`]*+` | \[[^\]]*+\]
        | --[^\n]* | /\*.*?\*/ | /(?!\*) | -
        | (?<=[\w$])\$ | \$(?!\w*\$) )*+""",
    re.DOTALL | re.VERBOSE,
)
_DOLLAR_QUOTED = re.compile(r"(\$\w*\$).*?\1", re.DOTALL)
_COMMAND = re.compile(r"[\\.][^\n]*")
_is_trigger = re.compile(r"CREATE\s+(TEMP\w*\s+)?TRIGGER\b.*\bBEGIN\b", re.I | re.DOTALL).match
_is_copy = re.compile(r"COPY\b.*\bFROM\s+stdin\s*$", re.IGNORECASE | re.DOTALL).match
_NAME = r'(?:"(?:[^"]|"")+"|[\w$]+)'
_QUALIFIED = re.compile(
    rf"^((?:CREATE\s+(?:UNLOGGED\s+)?TABLE|INSERT\s+INTO|COPY)\s+)(?!main\.|temp\.){_NAME}\.", re.I
)
_CREATE = re.compile(rf"CREATE (?:UNLOGGED )?TABLE ({_NAME}) \(")
_COLUMN = re.compile(rf"^    (?!CONSTRAINT )({_NAME}) (\w+)", re.MULTILINE)
_OVERRIDING = re.compile(r"^(INSERT INTO [^']*?) OVERRIDING SYSTEM VALUE")
_COPY = re.compile(rf"COPY\s+({_NAME})\s*(\(.*\))?\s*FROM\s+stdin\s*$", re.I | re.DOTALL)
_VIEW = re.compile(rf"CREATE (?:MATERIALIZED VIEW|VIEW|FOREIGN TABLE) (?:{_NAME}\.)?({_NAME})")
_ESCAPE = re.compile(r"\\([0-7]{1,3}|x[0-9A-Fa-f]{1,2}|.)")
_ESCAPED = dict(zip("bfnrtv", "\b\f\n\r\t\v", strict=True))
_SERIAL = re.compile(rf"([(,]\s*{_NAME}\s+)(?:small|big)?serial[248]?\b", re.I)
_is_create_table = re.compile(r"CREATE\s+TABLE\s", re.I).match
_NUMBER_TYPES = {"smallint": "INT", "integer": "INT", "bigint": "INT", "double": "REAL"}
_BASE_BYTES = 64 << 20
_MAX_GROWTH = 20
_PAGE_SIZE = 4096
_FORBIDDEN_ACTIONS = (sqlite3.SQLITE_ATTACH, sqlite3.SQLITE_DETACH, sqlite3.SQLITE_CREATE_VTABLE)
_FORBIDDEN_FUNCTIONS = ("load_extension", "fts3_tokenizer")
_has_no_bearing_on_rows = re.compile(
    r"""SET\s | GRANT\s | REVOKE\s | COMMENT\s+ON\s | SELECT\s+pg_catalog\. | VACUUM\s*$
    | ALTER\s+TABLE\s+(ONLY\s+)?\S+\s+(ADD\s+(CONSTRAINT|FOREIGN|PRIMARY)|OWNER)\s
    | INSERT\s+INTO\s+sqlite_(master|schema)\b
    | \\(restrict|unrestrict|connect|set|echo)\b | \.(bail|echo|headers?|mode|timer)\b""",
    re.IGNORECASE | re.VERBOSE,
).match
_START_TRANSACTION = re.compile(r"^START\s+TRANSACTION\b", re.IGNORECASE)
_UNICODE_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|\\)")
_ROWS_PER_STATEMENT = 200
_OPENING = """\
-- DMLex 1.0, relational serialization. Run it with one of:
--   sqlite3 -bail DATABASE < FILE
--   psql -v ON_ERROR_STOP=1 -f FILE DATABASE
-- Only PostgreSQL nests comments, so only it sees the next line's settings.
/* /* */ -- */ SET client_encoding = 'UTF8'; SET standard_conforming_strings = on;
BEGIN;
"""


class Statement(NamedTuple):
    line: int
    text: str
    """SQL without its semicolon, or a line for sqlite3 or psql themselves."""
    data: str | None = None
    """The lines that follow COPY."""


def statements(script: str, report: Report) -> Iterator[Statement]:
    line, counted_to, end = 1, 0, 0
    while (start := _end_of(_BETWEEN, script, end)) < len(script):
        line += script.count("\n", counted_to, start)
        counted_to = start
        if command := _COMMAND.match(script, start):
            end = command.end()
            yield Statement(line, command[0])
            continue
        end = _end_of_statement(script, start)
        if _is_trigger(script, start, end):  # Its body has semicolons.
            while script.startswith(";", end) and not _is_whole(script[start : end + 1]):
                end = _end_of_statement(script, end + 1)
        if script[end : end + 1] not in (";", ""):
            message = f"the {script[end]} that opens a text, name or comment here is never closed"
            line += script.count("\n", start, end)
            raise report.fail(codes.SYNTAX_ERROR, message, line=line)
        text, data = script[start:end], None
        if _is_copy(text):
            first = script.find("\n", end)
            last = script.find("\n\\.", end)
            if last < 0:
                message = r"the data of this COPY has no closing \. line; the file may be cut short"
                raise report.fail(codes.SYNTAX_ERROR, message, line=line)
            data, end = script[first + 1 : last + 1], last + 3
        yield Statement(line, text, data)


def _end_of_statement(script: str, start: int) -> int:
    """Return the place of the next semicolon, or of a quote or comment that is never closed."""
    end = _end_of(_UP_TO_DOLLAR_QUOTE, script, start)
    while quoted := _DOLLAR_QUOTED.match(script, end):
        end = _end_of(_UP_TO_DOLLAR_QUOTE, script, quoted.end())
    return end


def _end_of(pattern: re.Pattern[str], script: str, start: int) -> int:
    match = pattern.match(script, start)
    return match.end() if match else start


def _is_whole(text: str) -> bool:
    return "\0" in text or sqlite3.complete_statement(text)  # Running it reports a zero byte.


def is_dump(head: str) -> bool:
    return "\n-- PostgreSQL database dump\n" in head


def unqualified(statement: str) -> str:
    """Drop the schema, as in `public.entries`, from a statement that makes or fills a table."""
    return _QUALIFIED.sub(r"\1", statement, count=1)


def self_numbering(statement: str) -> str:
    """SQLite accepts a `serial` key, but numbers the rows only if it is an `INTEGER`."""
    return _SERIAL.sub(r"\1INTEGER", statement) if _is_create_table(statement) else statement


def for_sqlite(statement: str) -> str | None:
    """Return a dump's statement as SQLite can run it, or None if it has no bearing on the rows."""
    if create := _CREATE.match(statement):
        columns = [
            f"{name if name[0] == chr(34) else identifier(name)} {_NUMBER_TYPES.get(type_, 'TEXT')}"
            for name, type_ in _COLUMN.findall(statement)
        ]
        return f"CREATE TABLE {create[1]} ({', '.join(columns) or 'id'})"
    if statement.upper().startswith(("INSERT", "UPDATE", "DELETE", "COPY")):
        return _OVERRIDING.sub(r"\1", statement, count=1)
    return None


def view_name(statement: str) -> str | None:
    view = _VIEW.match(statement)
    return view[1].strip('"') if view else None


def insert_for_copy(statement: str, data: str) -> str | None:
    copy = _COPY.match(statement)
    if copy is None:
        return None
    marks = ", ".join("?" * (data.count("\t", 0, data.find("\n")) + 1))
    columns = ", ".join(
        name if name[0] == '"' else identifier(name) for name in re.findall(_NAME, copy[2] or "")
    )
    return f"INSERT INTO {copy[1]} {columns and f'({columns})'} VALUES ({marks})"


def copied_rows(data: str) -> Iterator[list[str | None]]:
    for line in data.split("\n")[:-1]:
        yield [_field(text) if "\\" in text else text for text in line.split("\t")]


def _field(text: str) -> str | None:
    return None if text == r"\N" else _ESCAPE.sub(_unescaped, text)


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    if code[0] in "01234567":
        return chr(int(code, 8))
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPED.get(code, code)


def read(source: Source) -> list[Node]:
    script, report = source.text(), source.report
    size = len(script)
    is_from_pg_dump = is_dump(script[:1000])
    # Without a name, the database is a temporary one that SQLite removes.
    with closing(sqlite3.connect("", isolation_level=None, cached_statements=0)) as database:
        _confine(database, size)
        opened = None
        for statement in track(statements(script, report), "Reading", unit="statements"):
            _run(database, statement, is_from_pg_dump, report)
            opened = (opened or statement.line) if database.in_transaction else None
        if opened:
            message = "this transaction has no COMMIT; the file may be cut short"
            raise report.fail(codes.SYNTAX_ERROR, message, line=opened)
        if is_from_pg_dump and "\n-- PostgreSQL database dump complete" not in script:
            raise report.fail(codes.SYNTAX_ERROR, "the dump lacks its last lines: it is cut short")
        del script
        return read_database(database, size, report)


def _confine(database: sqlite3.Connection, size: int) -> None:
    pages = (_BASE_BYTES + _MAX_GROWTH * size) // _PAGE_SIZE
    for schema in ("main", "temp"):
        database.execute(f"PRAGMA {schema}.page_size = {_PAGE_SIZE}")
        database.execute(f"PRAGMA {schema}.max_page_count = {pages}")
    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, min((1 << 20) + 4 * size, 1 << 29))
    database.create_function("unistr", 1, _unistr)
    database.set_authorizer(_authorize)
    limit_time(database, size)


def _authorize(action: int, _first: str | None, second: str | None, *_context: str | None) -> int:
    if action == sqlite3.SQLITE_PRAGMA:
        return sqlite3.SQLITE_IGNORE
    is_forbidden = action in _FORBIDDEN_ACTIONS or (  # VACUUM INTO attaches its file.
        action == sqlite3.SQLITE_FUNCTION and second in _FORBIDDEN_FUNCTIONS
    )
    return sqlite3.SQLITE_DENY if is_forbidden else sqlite3.SQLITE_OK


def _unistr(text: str) -> str:
    """Newer versions of sqlite3 dump control characters with this function."""
    return _UNICODE_ESCAPE.sub(lambda match: chr(int(match[1], 16)) if match[1] else "\\", text)


def _run(database: sqlite3.Connection, statement: Statement, is_dump: bool, report: Report) -> None:
    if _has_no_bearing_on_rows(statement.text):
        return
    if statement.text.startswith(("\\", ".")):
        message = f"{quoted(statement.text)} is a command for sqlite3 or psql, and is never run"
        raise report.fail(codes.OUTSIDE_REFERENCE, message, line=statement.line)
    text = _START_TRANSACTION.sub("BEGIN", unqualified(statement.text), count=1)
    if is_dump and (view := view_name(text)):
        message = f"the dump has no rows for the view {quoted(view)}, so it was not read"
        report.add(codes.LEFT_BEHIND, message, line=statement.line)
    try:
        if statement.data is not None and (insert := insert_for_copy(text, statement.data)):
            _copy(database, insert, statement, report)
        elif runnable := for_sqlite(text) if is_dump else self_numbering(text):
            database.execute(runnable).close()
    except (sqlite3.Error, ValueError, MemoryError) as error:
        raise _failure(error, statement.text, statement.line, report) from None


def _copy(database: sqlite3.Connection, insert: str, statement: Statement, report: Report) -> None:
    if not statement.data:
        return
    before = database.total_changes
    database.execute("SAVEPOINT copy")  # A transaction for each row would be slow.
    try:
        database.executemany(insert, copied_rows(statement.data))
    except sqlite3.ProgrammingError:
        line = statement.line + 1 + database.total_changes - before
        message = "this row of COPY has more or fewer values than there are columns"
        raise report.fail(codes.SYNTAX_ERROR, message, line=line) from None
    database.execute("RELEASE copy")


def _failure(error: Exception, text: str, line: int, report: Report) -> InvalidDataError:
    cause = str(error)
    number = getattr(error, "sqlite_errorcode", None)
    if number in (sqlite3.SQLITE_INTERRUPT, sqlite3.SQLITE_FULL, sqlite3.SQLITE_TOOBIG):
        code, problem = codes.OVER_LIMIT, "takes far more time or space than a script of this size"
    elif number == sqlite3.SQLITE_AUTH or cause.startswith("not authorized"):
        code, problem = codes.OUTSIDE_REFERENCE, "could reach other files, and is never run"
    else:
        printable = "".join(c if c.isprintable() else " " for c in cause[:200])
        code, problem = codes.SYNTAX_ERROR, f"fails in SQLite: {printable}"
        if cause.endswith("syntax error"):
            problem += ". A script must be in SQLite's dialect, or be the output of pg_dump"
    opening = quoted(text.partition("\n")[0])
    return report.fail(code, f"the statement {opening} {problem}", line=line)


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    sheets = sheets_from(dictionaries, target.report)
    for sheet in sheets.values():
        for name, values in sheet.extensions.items():
            if any("\r" in str(value) for value in values.values()):
                message = f"carriage returns in the column {quoted(name)} may become line feeds"
                target.report.add(codes.INEXACT_OUTPUT, message, place=f"table {sheet.table.name}")
    target.write_texts(_script(sheets))


def _script(sheets: dict[str, Sheet]) -> Iterator[str]:
    keys = key_constraints(sheets)
    yield _OPENING
    for name, sheet in sheets.items():
        yield f"\n{create_table(sheet, keys[name])};\n"
    for sheet in sheets.values():
        insert = f"\nINSERT INTO {sheet.table.name} ({', '.join(column_names(sheet))}) VALUES\n"
        for start in range(0, len(sheet.rows), _ROWS_PER_STATEMENT):
            rows = sheet.rows[start : start + _ROWS_PER_STATEMENT]
            yield insert + ",\n".join(f"({', '.join(map(_literal, row))})" for row in rows) + ";\n"
    yield "\nCOMMIT;\n"


def _literal(value: object) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, str):
        return "'" + value.replace("'", "''") + "'"
    return str(value).upper()
