"""JSON text as values, with repeated members kept and long arrays taken item by item."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

from dmlex_ld.files import codes
from dmlex_ld.findings import Report

ArrayReader = Callable[[Iterator[Any]], Any]
"""Takes an array's items as they are read, and returns what stands in its place."""

_AHEAD = 1 << 16
"""How much text is kept ready, so that few values have to be read twice."""
_LONGEST_TOKEN = len("-Infinity")
_SPACE = re.compile(r"[ \t\n\r\ufeff]*")  # Joined files have byte-order marks within.


class Fraction(float):
    """A number with a point or an exponent. As a headword, 1.10 is not 1.1."""

    spelling: str


class RepeatedMembers(dict[str, Any]):
    """An object that has a name twice. `pairs` holds what a dict would lose."""

    pairs: list[tuple[str, Any]]


def members(json_object: dict[str, Any]) -> Any:
    """Return an object's names and values, repeated ones too."""
    return json_object.pairs if type(json_object) is RepeatedMembers else json_object.items()


def object_of(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    repeated = RepeatedMembers(plain)
    repeated.pairs = pairs
    return repeated


def _fraction(spelling: str) -> Fraction | str:
    number = Fraction(spelling)
    number.spelling = spelling
    return number if math.isfinite(number) else spelling


def _constant(report: Report, name: str) -> str | None:
    """Scripts write NaN for an empty cell."""
    value = None if name == "NaN" else name
    report.tally(codes.UNUSUAL_FILE, f"{name} is not JSON, and was read as {json.dumps(value)}")
    return value


def top_level_values(
    texts: Iterable[str], report: Report, array_readers: Mapping[str, ArrayReader]
) -> Iterator[tuple[Any, int]]:
    """Yield each value of a JSON or JSON Lines text, with its line.

    Arrays that are members of a top-level object, under a name in `array_readers`, are converted
    as they are read, so that the raw form of a large dictionary is never in memory whole.
    """
    scanner = _Scanner(iter(texts), report, array_readers)
    line = 1
    try:
        while scanner.peek():
            line = scanner.line()
            yield scanner.top_level(), line
    except json.JSONDecodeError as error:
        text = error.doc
        cause = error.msg.removesuffix(" at").removesuffix(" starting").lower()
        if not text[error.pos :].strip():
            cause = "the file ends too early"
        elif text[error.pos] in "]}" and text[: error.pos].rstrip().endswith(","):
            cause = f"remove the comma before {text[error.pos]}"
        elif text.startswith(("//", "/*", "#"), error.pos):
            cause = "JSON has no comments; remove this one"
        line, column = scanner.place_of(error)
        message = f"not valid JSON at column {column}: {cause}"
        raise report.fail(codes.SYNTAX_ERROR, message, line=line) from None
    except (RecursionError, ValueError):
        message = "the JSON is nested too deep, or has a number of thousands of digits"
        raise report.fail(codes.OVER_LIMIT, message, line=line) from None


class _Scanner:
    """Holds a window on the text, which moves on as it is read."""

    def __init__(
        self, texts: Iterator[str], report: Report, array_readers: Mapping[str, ArrayReader]
    ) -> None:
        self._decode = json.JSONDecoder(
            object_pairs_hook=object_of,
            parse_float=_fraction,
            parse_constant=partial(_constant, report),
            strict=False,  # A tab or a line break inside a string is only untidy white space.
        ).raw_decode
        self._texts = texts
        self._array_readers = array_readers
        self._text = ""
        self.at = 0
        self._is_at_last_piece = False
        self._line = 1
        self._counted_to = 0
        self._lines_before = self._columns_before = 0
        """Of the text that the window has left behind."""

    def line(self) -> int:
        self._line += self._text.count("\n", self._counted_to, self.at)
        self._counted_to = self.at
        return self._line

    def place_of(self, error: json.JSONDecodeError) -> tuple[int, int]:
        before = self._columns_before if error.lineno == 1 else 0
        return self._lines_before + error.lineno, before + error.colno

    def peek(self) -> str:
        """Skip white space, and return the next character."""
        while True:
            space = _SPACE.match(self._text, self.at)
            self.at = space.end() if space else self.at
            if len(self._text) - self.at >= _AHEAD or not self._read_on():
                return self._text[self.at : self.at + 1]

    def _read_on(self) -> bool:
        """Move the window to the present place, and double what lies ahead of that."""
        if self._is_at_last_piece:
            return False
        pieces, wanted = [], len(self._text) - self.at
        for piece in self._texts:
            pieces.append(piece)
            wanted -= len(piece)
            if wanted < 0:
                break
        else:
            self._is_at_last_piece = True
        self.line()
        start = max(len(self._text[: self.at].rstrip()) - 1, 0)  # A message may blame a comma.
        passed = self._text[:start]
        self._lines_before += passed.count("\n")
        if "\n" in passed:
            self._columns_before = 0
        self._columns_before += len(passed) - passed.rfind("\n") - 1
        self._text = "".join([self._text[start:], *pieces])
        self._counted_to = self.at = self.at - start
        return True

    def top_level(self) -> Any:
        if self.peek() != "{":
            return self._value()
        pairs = []
        for _ in self._items("}"):
            if self.peek() != '"':
                raise self._error("Expecting a name in double quotes")
            name = self._value()
            self._expect(":")
            read = self._array_readers.get(name)
            if read and self.peek() == "[":
                pairs.append((name, read(self._value() for _ in self._items("]"))))
            else:
                pairs.append((name, self._value()))
        return object_of(pairs)

    def _value(self) -> Any:
        self.peek()
        while True:
            try:
                value, self.at = self._decode(self._text, self.at)
            except json.JSONDecodeError as error:
                is_at_edge = len(self._text) - error.pos <= _LONGEST_TOKEN
                is_cut_off = is_at_edge or error.msg.startswith("Unterminated")
                if not (is_cut_off and self._read_on()):
                    raise
            else:
                return value

    def _items(self, closer: str) -> Iterator[int]:
        """Stop before each item of the object or array that opens here."""
        self.at += 1
        index = 0
        while self.peek() != closer:
            if index:
                self._expect(",")
            yield index
            index += 1
        self.at += 1

    def _expect(self, character: str) -> None:
        if self.peek() != character:
            raise self._error(f"Expecting '{character}'")
        self.at += 1

    def _error(self, message: str) -> json.JSONDecodeError:
        return json.JSONDecodeError(message, self._text, self.at)
