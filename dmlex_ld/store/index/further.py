"""The parts of an entry that a search looks in only when it is asked to."""

import sqlite3
import threading
import weakref
from collections.abc import Iterator
from enum import IntEnum
from typing import Any

from dmlex_ld.model import Node
from dmlex_ld.model.extras import is_recording, notes, spellings
from dmlex_ld.model.keys import temporary_database
from dmlex_ld.model.writing import words_in
from dmlex_ld.store.disk.records import from_record
from dmlex_ld.store.index.reader import Index

FURTHER_TABLE = """
CREATE VIRTUAL TABLE further USING fts5(pronunciation, example, etymology, note,
                                        content = '', tokenize = 'ascii');
"""
_COLUMNS = "rowid, pronunciation, example, etymology, note"
# Few who type a pronunciation know its stress, length and syllables as the dictionary marks them.
_PLAIN_SOUNDS = str.maketrans("ɡ", "g", "ˈˌ'’ːˑ:.·‿-")
_made_here: weakref.WeakKeyDictionary[Index, sqlite3.Connection] = weakref.WeakKeyDictionary()
_lock = threading.Lock()


class FurtherField(IntEnum):
    """They rank after the others. The names are those of the full-text columns."""

    PRONUNCIATION = 4
    EXAMPLE = 5
    ETYMOLOGY = 6
    NOTE = 7


_FIELDS = {
    "transcription": (FurtherField.PRONUNCIATION, ("text",)),
    "example": (FurtherField.EXAMPLE, ("text",)),
    "exampleTranslation": (FurtherField.EXAMPLE, ("text",)),
    "etymology": (FurtherField.ETYMOLOGY, ("description",)),
    "etymon": (FurtherField.ETYMOLOGY, ("note", "when")),
    "etymonUnit": (FurtherField.ETYMOLOGY, ("text", "translation")),
}


def further_texts(entry: Node) -> Iterator[tuple[FurtherField, str]]:
    for node in entry.family():
        if node.type.name in _FIELDS:
            field, names = _FIELDS[node.type.name]
            yield from ((field, node.text(name)) for name in names if name in node.values)
            if node.extensions:
                yield from ((field, each.text) for each in spellings(node))
        if node.extensions:
            yield from ((FurtherField.NOTE, n.text) for n in notes(node) if not is_recording(n))
        if node.values.get("definitionType") == "note":
            yield FurtherField.NOTE, node.text("text")


def as_compared(text: str, field: IntEnum) -> str:
    return text.translate(_PLAIN_SOUNDS) if field is FurtherField.PRONUNCIATION else text


def add_further(database: sqlite3.Connection, number: int, entry: Node) -> None:
    if columns := _columns(entry):
        database.execute(
            f"INSERT INTO further ({_COLUMNS}) VALUES (?, ?, ?, ?, ?)", (number, *columns)
        )


def remove_further(database: sqlite3.Connection, number: int, entry: Node) -> None:
    if columns := _columns(entry):
        statement = f"INSERT INTO further (further, {_COLUMNS}) VALUES ('delete', ?, ?, ?, ?, ?)"
        database.execute(statement, (number, *columns))


def _columns(entry: Node) -> list[str] | None:
    columns: dict[FurtherField, str] = {}
    for field, text in further_texts(entry):
        compared = as_compared(text, field)
        if not compared.isascii():  # FTS5 splits and folds ASCII as we would.
            compared = " ".join(words_in(compared))
        columns[field] = f"{columns.get(field, '')} {compared}"
    return [columns.get(field, "") for field in FurtherField] if columns else None


def further_rows(index: Index, statement: str, *values: str | int) -> list[Any]:
    """An index that an earlier version wrote lacks the table, which is then made in passing."""
    if index.summary.get("has_further"):
        return index.rows(statement, *values)
    with _lock:
        if index not in _made_here:
            _made_here[index] = _beside(index)
            weakref.finalize(index, _made_here[index].close)
        return _made_here[index].execute(statement, values).fetchall()


def _beside(index: Index) -> sqlite3.Connection:
    database = temporary_database()
    database.executescript(FURTHER_TABLE)
    for number, type_name, _, record in index.all_records():
        if type_name == "entry":
            add_further(database, number, from_record(record))
    database.commit()
    database.execute("ATTACH ? AS earlier", [str(index.file)])
    return database
