"""One entry of a sheet, a Toolbox file or JSON Lines, as a tree of fields with pointers."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from dmlex_ld.files import codes
from dmlex_ld.files.json_text import top_level_values
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import as_list, normalised
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.ledger import Fate, Outcome

LEFT_OUT = Outcome(Fate.IGNORED, "the pointer ignore")
REPEAT = Outcome(Fate.IGNORED, "it repeats what was read")
_NOT_TEXT = Outcome(Fate.IGNORED, "it has only separators or control characters")
_OPENING, _CLOSING = "([{（", ")]}）"
JsonObject = dict[str, Any]
_BRACKETS = ("", "[", "]")


@dataclass(eq=False, slots=True)
class Field:
    pointer: Pointer
    """Its path is the source's name for the field."""
    text: str = ""
    parts: list["Field"] = field(default_factory=list)
    id: str = ""
    """Of an entry or sense, or of a link's target."""
    iri: str = ""
    """What an entry, sense, form, label or part of speech is the same as."""
    captions: Sequence[tuple[str, str]] = ()
    """Of a picture, each with its language. An etymon's first is its meaning."""

    def open(self, kind: str, identifier: str = "") -> "Field":
        """Add a part that only holds others, such as a sense."""
        self.parts.append(Field(pointer_of(kind), id=identifier))
        return self.parts[-1]


class Piece(NamedTuple):
    """A cell, a marker's text or a JSON value, as the ledger counts it."""

    name: str
    text: str
    fate: Field | Outcome
    """A field's outcome is known once it has been read."""


class Record:
    def __init__(self, line: int | None, where: str = "") -> None:
        self.entry = Field(pointer_of("entry"))
        self.line = line
        self.where = where or f"line {line}"
        self.pieces: list[Piece] = []

    def take(self, pointer: Pointer, raw: str, holder: Field, text: str = "") -> list[Field]:
        """Make a field of each value in a piece of the source. `text` is a better form of it."""
        if pointer.kind == "ignore":
            self.count(pointer.path, raw, LEFT_OUT)
            return []
        texts = split_values(normalised(text or raw), pointer.separator)
        fields = [Field(pointer, each) for each in texts]
        holder.parts += fields
        self.count(pointer.path, raw, fields[0] if fields else _NOT_TEXT)
        return fields

    def count(self, name: str, raw: str, fate: Field | Outcome) -> None:
        if raw := raw.strip():
            self.pieces.append(Piece(name, raw, fate))


@lru_cache(maxsize=64)
def pointer_of(kind: str) -> Pointer:
    return Pointer(kind, kind)


@lru_cache(maxsize=4096)
def changed(pointer: Pointer, **options: str) -> Pointer:
    return replace(pointer, **options)


def as_note(pointer: Pointer) -> Pointer:
    """Return the pointer for a field that cannot have its usual place."""
    if pointer.kind in ("ignore", "note"):
        return pointer
    return changed(pointer, kind="note", type="", separator="")


def split_values(text: str, separators: str) -> list[str]:
    """Split at any of some characters, except within brackets."""
    if not any(sign in text for sign in separators):
        return [text] if text else []
    values, depth, start = [], 0, 0
    for found in re.finditer(f"[{re.escape(separators + _OPENING + _CLOSING)}]", text):
        if found[0] in separators and not depth:
            values.append(text[start : found.start()])
            start = found.end()
        elif found[0] in _OPENING:
            depth += 1
        elif found[0] in _CLOSING:
            depth = max(depth - 1, 0)
    values.append(text[start:])
    return [value for value in map(str.strip, values) if value]


def json_objects(source: Source) -> Iterator[tuple[JsonObject, int]]:
    """Yield each with its line. Only a file with one on each line may be of any size."""
    values = _by_line(source) if _has_one_a_line(source) else _as_a_whole(source)
    for value, line in values:
        for each in as_list(value):
            if not isinstance(each, dict):
                message = "expected a JSON object, in braces"
                raise source.report.fail(codes.SYNTAX_ERROR, message, line=line)
            yield each, line


def object_in(value: Any) -> JsonObject:
    """Return an empty one for any other value: PHP writes an empty object as a list."""
    return value if isinstance(value, dict) else {}


def objects_in(value: Any) -> list[JsonObject]:
    return [each for each in as_list(value) if isinstance(each, dict)]


def texts_in(value: Any) -> list[str]:
    """Return all the texts and numbers of any JSON value, in order."""
    texts, pending = [], [value]
    while pending:
        each = pending.pop()
        if isinstance(each, str):
            texts.append(each)
        elif isinstance(each, dict):
            pending += reversed(each.values())
        elif isinstance(each, list):
            pending += reversed(each)
        elif each is not None:
            texts.append(json.dumps(each))
    return texts


def text_in(value: Any) -> str:
    return value if isinstance(value, str) else ", ".join(texts_in(value))


def _has_one_a_line(source: Source) -> bool:
    starts = [line.strip() for line in islice(source.head.split("\n"), 10)]
    first = next((line for line in starts if line not in _BRACKETS), "")
    if not first.startswith('{"'):
        return False
    whole = next(text for line in source.lines() if (text := line.strip()) not in _BRACKETS)
    try:
        json.loads(whole.removesuffix(","))
    except (ValueError, RecursionError):
        return False
    return True


def _as_a_whole(source: Source) -> Iterator[tuple[Any, int]]:
    return top_level_values(source.texts(), source.report, {})


def _by_line(source: Source) -> Iterator[tuple[Any, int]]:
    for number, line in enumerate(source.lines(), 1):
        text = line.strip().removesuffix(",")
        if text in _BRACKETS:
            continue
        try:
            yield json.loads(text.removesuffix("]") if text[0] == "{" else text), number
        except (ValueError, RecursionError) as error:
            column = f" at column {error.colno}" if isinstance(error, json.JSONDecodeError) else ""
            message = f"the line is not valid JSON{column}. The file may have been cut short"
            raise source.report.fail(codes.SYNTAX_ERROR, message, line=number) from None
