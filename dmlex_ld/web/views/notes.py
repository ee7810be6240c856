"""Notes and pictures, gathered for the part of a page that shows them.

Any object may hold them, but only entries, senses, examples and etymologies have room on a page.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note, Picture, notes, pictures, spellings

_WITH_ROOM = ("entry", "sense", "example", "etymology")
# The page prints these objects' other spellings beside their text.
_SPELT_IN_PLACE = {"entry", "inflectedForm", "definition", "example", "etymonUnit", "transcription"}
_SPELT_IN_PLACE |= {"headwordTranslation", "headwordExplanation", "exampleTranslation"}
# A field's code, such as "zcom2" or "ng_en", tells a reader nothing.
_is_marker = re.compile(
    r"[a-z]{1,2}|[b-df-hj-np-tv-z]+|z[^aeiou]\w*|[a-z]{1,5}(\d+|_[A-Za-z]{2,6})", re.ASCII
).fullmatch
_MOST_ROWS_OPEN = 4
_MOST_CHARACTERS_OPEN = 320


class NoteRow(NamedTuple):
    """The notes of one name on one object."""

    name: str
    about: str
    """The text of that object, if it is only a part of what the row stands under."""
    notes: list[Note]


class Figure(NamedTuple):
    file: str
    captions: list[Picture]


def own_notes(node: Node) -> list[Note]:
    found = notes(node)
    if node.type.name not in _SPELT_IN_PLACE:
        found += [Note(text, "spelling", language) for text, language in spellings(node)]
    return found


def note_rows(
    node: Node, others: Iterable[tuple[Node, str]] = (), with_markers: bool = False
) -> list[NoteRow]:
    """Return the notes to show under an object. `others` are further holders, each with a name."""
    holders = [(part, "" if part is node else _text_of(part)) for part in _parts(node)]
    holders += [(part, name) for other, name in others for part in other.walk()]
    rows: dict[tuple[str, str], list[Note]] = {}
    for holder, about in holders:
        if holder.extensions:
            for note in own_notes(holder):
                is_named = note.type and (with_markers or not _is_marker(note.type))
                rows.setdefault((note.type if is_named else "note", about), []).append(note)
    return [NoteRow(*key, list(dict.fromkeys(found))) for key, found in rows.items()]


def fold(rows: list[NoteRow]) -> tuple[list[NoteRow], list[NoteRow]]:
    """Return the rows that are short enough to leave open, and those to fold away."""
    shown: list[NoteRow] = []
    folded: list[NoteRow] = []
    room = _MOST_CHARACTERS_OPEN
    for row in rows:
        size = sum(len(note.text) for note in row.notes)
        if size <= room and len(shown) < _MOST_ROWS_OPEN:
            shown.append(row)
            room -= size
        else:
            folded.append(row)
    return shown, folded


def figures(node: Node, others: Iterable[tuple[Node, str]] = ()) -> list[Figure]:
    """Return the pictures to show under an object, each once with all its captions."""
    holders = [*_parts(node), *(part for other, _ in others for part in other.walk())]
    captions: dict[str, list[Picture]] = {}
    for picture in dict.fromkeys(p for each in holders if each.extensions for p in pictures(each)):
        of_file = captions.setdefault(picture.file, [])
        if picture.caption:
            of_file.append(picture)
    return [Figure(*pair) for pair in captions.items()]


def _parts(node: Node) -> Iterator[Node]:
    yield node
    for name in node.type.child_names:
        if name not in _WITH_ROOM:
            for child in node.all(name):
                yield from _parts(child)


def _text_of(node: Node) -> str:
    """Return the first text in an object, by which a reader can tell which one is meant."""
    texts = (part.text("text") or part.text("tag") or part.text("lemma") for part in node.walk())
    return next(filter(None, texts), "")
