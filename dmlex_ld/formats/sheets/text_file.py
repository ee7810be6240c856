"""A spreadsheet that was saved as text, with any separator."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from dmlex_ld.files.codes import DAMAGED_RECORD
from dmlex_ld.files.separated import separated_rows
from dmlex_ld.files.source import Source
from dmlex_ld.formats.sheets.grid import Row, Sheet
from dmlex_ld.formats.sheets.survey import find_header

_SEPARATORS = "\t,;|"
_LINES_TRIED = 200
_EVEN = 0.8
_stated_separator = re.compile(r'"?sep=([^"\r\n])"?\s*$', re.IGNORECASE).match


class Split(NamedTuple):
    """How well a separator splits the start of a file. The greater is the better."""

    known_names: int
    evenness: float
    """The share of rows that have the commonest number of cells, if that is several."""
    separator: str
    has_header: bool

    @property
    def is_table(self) -> bool:
        return self.evenness >= _EVEN


def best_split(head: str) -> Split:
    lines = re.split("\r\n|\r|\n", head, maxsplit=_LINES_TRIED)[:_LINES_TRIED]
    if stated := _stated_separator(lines[0]):
        return _split(lines[1:], stated[1])
    return max((_split(lines, each) for each in _SEPARATORS), key=lambda split: split[:2])


def _split(lines: list[str], separator: str) -> Split:
    rows = [row for row in separated_rows(lines, separator) if any(map(str.strip, row[1]))]
    header = find_header(rows)
    if header:
        rows = [row for row in rows if row[0] >= header.number]
    rows = [row for row in rows if not row[1][0].startswith("# ")] or rows
    widths = Counter(len(cells) for _, cells in rows)
    evenness = 0.0
    if len(rows) > 1 and widths.most_common(1)[0][0] > 1:
        evenness = widths.most_common(1)[0][1] / len(rows)
    if separator in "\t|" and len(rows) > 4 and min(widths) > 2:  # Prose has neither on each line.
        evenness = max(evenness, _EVEN)
    if header is None or (len(header.cells) == 1 and header.number > 1):
        return Split(0, evenness, separator, has_header=False)
    # A list of words, one a line, has no separator at all.
    # Nor is a row with a long list in one cell a header, though the words look like names.
    is_alone = len(rows) > 1 and all(len(cells) == 1 for _, cells in rows[1:])
    is_list = is_alone and header.number > 1
    known_names = header.known_names if len(header.cells) > 1 and not is_list else 0
    return Split(known_names, evenness, separator, has_header=header.is_of_a_dictionary)


def text_sheet(source: Source) -> Sheet:
    separator = best_split(source.head).separator
    warned: set[int] = set()

    def warn(line: int) -> None:
        if line not in warned and separator != "\t":
            warned.add(line)
            message = "a quotation mark is not closed, and was read as part of the text"
            source.report.tally(DAMAGED_RECORD, message, line=line)

    def rows() -> Iterator[Row]:
        found = separated_rows(source.lines(), separator, warn)
        if _stated_separator(next(iter(source.head.splitlines()), "")):
            found = islice(found, 1, None)
        for number, (_, cells) in enumerate(found, 1):
            stripped = [cell.strip() for cell in cells]
            if any(stripped):
                yield number, stripped

    return Sheet("", rows)
