"""PostgreSQL's own ways of saying things, as in pg_dump's plain output, put in SQLite's terms."""

import re
from collections.abc import Iterator

from dmlex_ld.formats.dmlex_sql.statements import identifier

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
