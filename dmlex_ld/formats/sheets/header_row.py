"""Finds the row that names the columns, below any title and above any row of help."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from dmlex_ld.formats.sheets.grid import Row
from dmlex_ld.formats.sheets.headers import MEANINGS, Header, read_header
from dmlex_ld.recipe import key_of

ROWS_TRIED = 20
COLUMNS_TRIED = 200
_OF_WORDS = ("headword", "word")
_OF_A_DICTIONARY = (*_OF_WORDS, *MEANINGS)
_is_number = re.compile(r"\s*\d{1,9}\.?\s*").fullmatch
_is_instruction = re.compile(
    r"\(.*\)$|\[.*\]$|<.*>$|e\.g\.|(enter|type|write|put|choose|select) (the|a|an|your|one) "
    r"|.*\b(required|optional|this column|obligatoire|obligatorio|facultatif|opcional)\b",
    re.IGNORECASE | re.DOTALL,
).match


class HeaderRow(NamedTuple):
    number: int
    cells: list[str]
    headers: list[Header]
    """Of the first cells, which are enough to judge it by."""
    known_names: int

    @property
    def is_of_a_dictionary(self) -> bool:
        return any(_tells_of_a_dictionary(each) for each in self.headers)

    @property
    def names_words_and_meanings(self) -> bool:
        exact = [each for each in self.headers if _tells_of_a_dictionary(each) and not each.unknown]
        return {each.role in _OF_WORDS for each in exact} == {True, False}


def find_header(
    rows: Sequence[Row], languages: tuple[str, ...] = (), mapped: Collection[str] = ()
) -> HeaderRow | None:
    """`mapped` has the keys of the names that the user gave for columns."""
    best: HeaderRow | None = None
    is_below_data = False
    for place, (number, cells) in enumerate(rows[:ROWS_TRIED]):
        filled = [cell for cell in cells if cell.strip()]
        headers = [read_header(cell, languages) for cell in cells[:COLUMNS_TRIED]]
        known = {cell for cell, each in zip(cells, headers, strict=False) if each.is_known}
        # The entry "palabra, word" says one thing twice, which a header does not.
        distinct = {each._replace(rank=0) for each in headers if each.is_known}
        named = {cell for cell in filled if key_of(cell) in mapped}
        found = HeaderRow(number, cells, headers, len(distinct) + 2 * len(named))
        is_full = len(filled) > 1 and len(filled) * 2 > len(cells)
        if any(map(_is_number, filled)):
            is_plausible = False
        elif is_below_data:  # One or two such cells are likely words of the dictionary.
            is_plausible = found.is_of_a_dictionary and len(known) * 3 > max(len(filled) * 2, 3)
        else:
            below = [cells for _, cells in rows[place + 1 : place + 6]]
            is_unlike = is_full and (len(distinct) > 1 or _heads_numbers(cells, below))
            is_plausible = found.is_of_a_dictionary or is_unlike
        if (named or is_plausible) and (best is None or _outranks(found, best)):
            best = found
        elif best and _is_settled(best) and number > best.number + 2:
            break
        is_below_data |= is_full and best is None
    return best


def _heads_numbers(cells: list[str], below: list[list[str]]) -> bool:
    """A word above a column of numbers is its name, whatever its language."""
    return len(below) > 2 and any(
        cell and all(place < len(row) and _is_number(row[place]) for row in below)
        for place, cell in enumerate(cells)
    )


def _outranks(later: HeaderRow, earlier: HeaderRow) -> bool:
    """Only a title, or a row that groups the columns, gives way to a later row."""
    if _width(earlier) == 1:
        return _width(later) > 1 or (later.headers[0].role == "headword" and later.number < 5)
    if not _is_settled(earlier) and later.names_words_and_meanings:
        return True
    is_near = _is_settled(earlier) or later.number <= earlier.number + 3
    is_fuller = later.known_names > earlier.known_names and _width(later) >= _width(earlier)
    return is_near and is_fuller


def _is_settled(row: HeaderRow) -> bool:
    """Two cells may be a fact above the table, as in "Language, Swahili"."""
    return _width(row) > 2 or row.names_words_and_meanings


def is_help(cells: list[str], header: HeaderRow) -> bool:
    """Tell a row that explains the columns, or names them again."""
    filled = [(place, cell) for place, cell in enumerate(cells[: len(header.headers)]) if cell]
    if _has_a_headword(cells, header):
        return False
    helping = sum(_helps(cell, header.headers[place]) for place, cell in filled)
    return helping >= 2 and helping * 2 > len(filled)


def _has_a_headword(cells: list[str], header: HeaderRow) -> bool:
    """An entry's other cells may well read like help: "[plim]", "(past)" or "required"."""
    columns = list(zip(cells, header.headers, strict=False))
    named = [(cell, above) for cell, above in columns if above.role in _OF_WORDS]
    unnamed = [(cell, above) for cell, above in columns if cell and not above.roles]
    for cell, above in (named or unnamed)[:1]:
        return 0 < len(cell.split()) < 3 and not _helps(cell, above)
    return False


def _helps(cell: str, above: Header) -> bool:
    if _is_instruction(cell):
        return True
    own = read_header(cell)
    if not above.roles:
        return bool(above.language) and own.language == above.language
    kin = (_OF_WORDS, MEANINGS, (above.role,))
    return any(above.role in group and not set(group).isdisjoint(own.roles) for group in kin)


def _tells_of_a_dictionary(header: Header) -> bool:
    if header.roles:
        return header.is_known and header.role in _OF_A_DICTIONARY
    return bool(header.language) and not header.unknown


def _width(row: HeaderRow) -> int:
    return sum(map(bool, row.cells))
