"""The parts of an entry that a search looks in only when it is asked to."""

import sqlite3
from collections.abc import Iterator
from enum import IntEnum

from dmlex_ld.model import Node
from dmlex_ld.model.extras import is_recording, notes, spellings
from dmlex_ld.model.writing import words_in

FURTHER_TABLE = """
CREATE VIRTUAL TABLE further USING fts5(pronunciation, example, etymology, note,
                                        content = '', tokenize = 'ascii');
"""
_COLUMNS = "rowid, pronunciation, example, etymology, note"
# Few who type a pronunciation know its stress, length and syllables as the dictionary marks them.
_PLAIN_SOUNDS = str.maketrans("ɡ", "g", "ˈˌ'’ːˑ:.·‿-")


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
