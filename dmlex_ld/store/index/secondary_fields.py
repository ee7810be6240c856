"""The parts of an entry that a search looks in only when it is asked to."""

import sqlite3
from collections.abc import Iterator
from enum import IntEnum

from dmlex_ld.model import Node
from dmlex_ld.model.extras import is_recording, notes, spellings
from dmlex_ld.model.writing import words_in

SECONDARY_TABLE = """
CREATE VIRTUAL TABLE further USING fts5(pronunciation, example, etymology, note,
                                        content = '', tokenize = 'ascii');
CREATE VIRTUAL TABLE further_words USING fts5vocab(further, row);
"""
_COLUMNS = "rowid, pronunciation, example, etymology, note"
# Few who type a pronunciation know its stress, length and syllables as the dictionary marks them.
_PLAIN_SOUNDS = str.maketrans("ɡ", "g", "ˈˌ'’ːˑ:.·‿-")


class SecondaryField(IntEnum):
    """They rank after the others. The names are those of the full-text columns."""

    PRONUNCIATION = 4
    EXAMPLE = 5
    ETYMOLOGY = 6
    NOTE = 7


_FIELDS = {
    "transcription": (SecondaryField.PRONUNCIATION, ("text",)),
    "example": (SecondaryField.EXAMPLE, ("text",)),
    "exampleTranslation": (SecondaryField.EXAMPLE, ("text",)),
    "etymology": (SecondaryField.ETYMOLOGY, ("description",)),
    "etymon": (SecondaryField.ETYMOLOGY, ("note", "when")),
    "etymonUnit": (SecondaryField.ETYMOLOGY, ("text", "translation")),
}


def secondary_texts(entry: Node) -> Iterator[tuple[SecondaryField, str]]:
    for node in entry.family():
        if node.type.name in _FIELDS:
            field, names = _FIELDS[node.type.name]
            yield from ((field, node.text(name)) for name in names if name in node.values)
            if node.extensions:
                yield from ((field, each.text) for each in spellings(node))
        if node.extensions:
            yield from ((SecondaryField.NOTE, n.text) for n in notes(node) if not is_recording(n))


def as_compared(text: str, field: IntEnum) -> str:
    return text.translate(_PLAIN_SOUNDS) if field is SecondaryField.PRONUNCIATION else text


def add_secondary(database: sqlite3.Connection, number: int, entry: Node) -> None:
    if columns := _columns(entry):
        database.execute(
            f"INSERT INTO further ({_COLUMNS}) VALUES (?, ?, ?, ?, ?)", (number, *columns)
        )


def remove_secondary(database: sqlite3.Connection, number: int, entry: Node) -> None:
    if columns := _columns(entry):
        statement = f"INSERT INTO further (further, {_COLUMNS}) VALUES ('delete', ?, ?, ?, ?, ?)"
        database.execute(statement, (number, *columns))


def _columns(entry: Node) -> list[str] | None:
    columns: dict[SecondaryField, str] = {}
    for field, text in secondary_texts(entry):
        compared = as_compared(text, field)
        if not compared.isascii():  # FTS5 splits and folds ASCII as we would.
            compared = " ".join(words_in(compared))
        columns[field] = f"{columns.get(field, '')} {compared}"
    return [columns.get(field, "") for field in SecondaryField] if columns else None
