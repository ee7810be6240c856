"""A first look through a sheet: where its data starts, and what each column's values are like."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, zip_longest
from typing import NamedTuple

from dmlex_ld.files.values import normalised
from dmlex_ld.formats.sheets.grid import Row, Sheet, letters_of
from dmlex_ld.guessing.languages import language_by_code
from dmlex_ld.guessing.names import MEANINGS, Header, read_header
from dmlex_ld.guessing.values import SAMPLE_SIZE, Values, is_part_of_speech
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
PLACEHOLDERS = frozenset(("-", "--", "---", "–", "—", "N/A", "n/a"))
_ROWS_COMPARED = 200
is_file = re.compile(r"https?://\S+|.+\.\w{2,4}").fullmatch
_is_comment = re.compile(r"(#+|//|%)( |$)|```").match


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
        below = [cells for _, cells in rows[place + 1 : place + 12]]
        if any(map(_is_number, filled)) or _is_like_data(found, below):
            is_plausible = False
        elif is_below_data:  # One or two such cells are likely words of the dictionary.
            is_plausible = found.is_of_a_dictionary and len(known) * 3 > max(len(filled) * 2, 3)
        else:
            is_unlike = is_full and (len(distinct) > 1 or _heads_numbers(cells, below[:5]))
            is_plausible = found.is_of_a_dictionary or is_unlike
        if (named or is_plausible) and (best is None or _outranks(found, best)):
            best = found
        elif best and _is_settled(best) and number > best.number + 2:
            break
        is_below_data |= is_full and best is None
    return best


def _is_like_data(row: HeaderRow, below: list[list[str]]) -> bool:
    """The first entry may be "term, noun, a word". A comment is no header, unless it plainly is."""
    if _is_comment(row.cells[0]) and row.cells[0] != "#":
        return row.known_names < 2 or any(each.unknown for each in row.headers[1:])
    for place, (cell, header) in enumerate(zip(row.cells, row.headers, strict=False)):
        under = Values(each[place] for each in below if place < len(each) and each != row.cells)
        if cell and not header.is_known and is_part_of_speech(cell) and under.are_parts_of_speech:
            return not row.names_words_and_meanings or cell in under.values
    return False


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


def _is_sign(cells: list[str]) -> bool:
    """The headword may be # or % itself."""
    return len(cells[0]) == 1 and len(cells) > 1 and bool(cells[1])


def _names_parts(lower: list[str], upper: list[str]) -> bool:
    """Tell the second row of a header, such as "English, French" below "Meaning"."""
    names = [read_header(cell) for cell in lower if cell]
    are_exact = all(each.is_known and not each.unknown for each in names)
    return len(names) > 1 and are_exact and _spans(upper, lower)


def _groups_columns(upper: list[str], lower: list[str]) -> bool:
    names = [read_header(cell) for cell in upper if cell]
    return len(names) > 1 and any(each.is_known for each in names) and _spans(upper, lower)


def _spans(upper: list[str], lower: list[str]) -> bool:
    """Whether some name stands above several columns, as in a merged cell."""
    padded = upper + [""] * len(lower)
    return any(cell and not padded[n] and any(padded[:n]) for n, cell in enumerate(lower))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A group's name is added where it says more: a language, a number, or whose part it is."""
    names, group = [], ""
    for above, name in zip_longest(upper, lower, fillvalue=""):
        group = above or group
        outer, inner = read_header(group), read_header(name)
        is_telling = outer.language or outer.number or lower.count(name) > 1 or not inner.roles
        if outer.role == "sense" and outer.number and name:
            names.append(f"sense {outer.number} {name}")
        elif name and group and (is_telling or outer.role == "example"):
            names.append(f"{group} {name}")
        else:
            names.append(name or above)
    return names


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


@dataclass(eq=False)
class Column(Values):
    position: int
    name: str
    """Its header, with its letter if that is not its own. Without a header, "column C"."""
    header: Header
    has_header: bool
    filled: int = 0

    def __post_init__(self) -> None:
        super().__init__()

    @property
    def letters(self) -> str:
        return letters_of(self.position)

    @property
    def header_text(self) -> str:
        return self.name.removesuffix(f" ({self.letters})") if self.has_header else ""


class Survey:
    def __init__(self, sheet: Sheet, languages: tuple[str, ...], mapped: Collection[str]) -> None:
        self.sheet = sheet
        rows = iter(sheet.rows())
        self._start = list(islice(rows, ROWS_TRIED))
        self._start += islice(rows, ROWS_TRIED * all(_is_comment(c[0]) for _, c in self._start))
        self.header: HeaderRow | None = find_header(self._start, languages, mapped)
        self.row_count = 0
        self.columns: list[Column] = []
        self._by_header: dict[str, list[Column]] = {}
        self._languages = languages
        self.passed_over: list[Row] = []
        """Titles and help."""
        self._last_skipped = 0
        if self.header:
            self._skip_around(self.header)
        data = [cells for number, cells in self._start if number > self._last_skipped]
        self._has_comments = not all(_is_comment(cells[0]) for cells in data)
        self.comments: dict[int, list[str]] = {}

    @property
    def is_empty(self) -> bool:
        return not self._start

    def _skip_around(self, header: HeaderRow) -> None:
        self._last_skipped = header.number
        self.passed_over = [row for row in self._start if row[0] < header.number]
        following = self._start[len(self.passed_over) + 1 :]
        if following and _names_parts(following[0][1], header.cells):
            self._last_skipped = following[0][0]
            self.header = header._replace(cells=_joined(header.cells, following.pop(0)[1]))
        elif self.passed_over and _groups_columns(self.passed_over[-1][1], header.cells):
            self.header = header._replace(cells=_joined(self.passed_over.pop()[1], header.cells))
        for number, cells in following[:2]:
            if not is_help(cells, header):
                break
            self.passed_over.append((number, cells))
            self._last_skipped = number

    def rows(self) -> Iterator[Row]:
        """Yield the rows of data. A header that is repeated for each page is none."""
        names = self.header.cells if self.header and len(self.header.cells) > 1 else None
        for row in self.sheet.rows():
            if row[0] > self._last_skipped and row[1] != names:
                if self._has_comments and _is_comment(row[1][0]) and not _is_sign(row[1]):
                    self.comments[row[0]] = row[1]
                else:
                    yield row

    @cached_property
    def first_rows(self) -> list[list[str]]:
        return [cells for _, cells in islice(self.rows(), _ROWS_COMPARED)]

    def look_at_values(self) -> None:
        self._widen(len(self.header.cells) if self.header else 0)
        self._number_repeated_groups()
        for _, cells in self.rows():
            self.row_count += 1
            if len(cells) > len(self.columns):
                self._widen(len(cells))
            for column, cell in zip(self.columns, cells, strict=False):
                if cell and cell not in PLACEHOLDERS:
                    column.filled += 1
                    if column.filled <= SAMPLE_SIZE:
                        column.note(cell)

    def namesakes(self, column: Column) -> list[Column]:
        """Return the later columns that have the same header as this first one."""
        same = self._by_header.get(key_of(column.header_text), [])
        return same[1:] if same[:1] == [column] else []

    def _number_repeated_groups(self) -> None:
        """Take "Meaning, Example, Meaning, Example" as if each pair had its number."""
        unnumbered = [c for c in self.columns if c.header.roles and not c.header.number]
        groups = [[column, *later] for column in unnumbered if (later := self.namesakes(column))]
        if len(groups) < 2 or len(set(map(len, groups))) > 1:
            return
        for group in groups:
            for number, column in enumerate(group, 1):
                column.header = column.header._replace(number=number)

    def _widen(self, width: int) -> None:
        names = self.header.cells if self.header else []
        # Beside "en", "ceb" is a language too.
        has_codes = any(language_by_code(each, self._languages) for each in names)
        for position in range(len(self.columns), width):
            name = normalised(names[position]) if position < len(names) else ""
            header = read_header(names[position], self._languages) if name else Header()
            if header.unknown == (name,) and has_codes:
                code = language_by_code(name, (), is_expected=True)
                header = Header(language=code) if code else header
            letters = letters_of(position)
            own_name = f"{name} ({letters})" if key_of(name) in self._by_header else name
            own_name = own_name if name else f"column {letters}"
            self.columns.append(Column(position, own_name, header, bool(name)))
            if name:
                self._by_header.setdefault(key_of(name), []).append(self.columns[-1])
