"""A first look through a sheet: where its data starts, and what each column's values are like."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from dmlex_ld.formats.common.values import normalised
from dmlex_ld.formats.sheets.grid import Row, Sheet, letters_of
from dmlex_ld.formats.sheets.header_row import ROWS_TRIED, HeaderRow, find_header, is_help
from dmlex_ld.formats.sheets.headers import Header, read_header
from dmlex_ld.ontolex.lexinfo import part_of_speech
from dmlex_ld.recipe import key_of

PLACEHOLDERS = frozenset(("-", "--", "---", "–", "—", "N/A", "n/a"))
_SAMPLE_SIZE = 300
_ROWS_COMPARED = 200
is_sound = re.compile(r".+\.(mp3|wav|ogg|oga|opus|m4a|flac|aac)(\?.*)?", re.IGNORECASE).fullmatch
is_picture = re.compile(
    r".+\.(jpe?g|png|gif|webp|svg|bmp|tiff?|avif)(\?.*)?", re.IGNORECASE
).fullmatch
is_file = re.compile(r"https?://\S+|.+\.\w{2,4}").fullmatch
is_number = re.compile(r"[-+]?\d[\d.,:/ -]*|true|false", re.IGNORECASE).fullmatch
is_transcription = re.compile(r"/[^/]+/|\[[^\]]*[ˈˌːəɛɔɪʊʃʒŋ][^\]]*\]").fullmatch


def is_part_of_speech(value: str) -> bool:
    is_plain = len(value.split()) < 3 and not any(map(str.isdigit, value))
    return is_plain and bool(part_of_speech(value))


@dataclass(eq=False, slots=True)
class Column:
    position: int
    name: str
    """Its header, with its letter if that is not its own. Without a header, "column C"."""
    header: Header
    has_header: bool
    filled: int = 0
    sample: list[str] = field(default_factory=list)

    @property
    def letters(self) -> str:
        return letters_of(self.position)

    @property
    def header_text(self) -> str:
        return self.name.removesuffix(f" ({self.letters})") if self.has_header else ""

    def mostly(self, test: Callable[[str], object], share: float = 0.8) -> bool:
        passed = sum(1 for value in self.sample if test(value))
        return bool(self.sample) and passed >= share * len(self.sample)

    @property
    def variety(self) -> float:
        return len(set(self.sample)) / max(len(self.sample), 1)

    @property
    def has_parts_of_speech(self) -> bool:
        return self.mostly(is_part_of_speech, 0.7)

    @property
    def has_words(self) -> bool:
        """Whether its values are text, and not numbers, files or a few tags."""
        if self.mostly(is_number, 0.7) or self.mostly(lambda v: is_sound(v) or is_picture(v), 0.5):
            return False
        return bool(self.sample) and not self.mostly(re.compile("https?://").match)


class Survey:
    def __init__(self, sheet: Sheet, languages: tuple[str, ...], mapped: Collection[str]) -> None:
        self.sheet = sheet
        self._start = list(islice(sheet.rows(), ROWS_TRIED))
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

    @property
    def is_empty(self) -> bool:
        return not self._start

    def _skip_around(self, header: HeaderRow) -> None:
        self._last_skipped = header.number
        self.passed_over = [row for row in self._start if row[0] < header.number]
        for number, cells in self._start[len(self.passed_over) + 1 :][:2]:
            if not is_help(cells, header):
                break
            self.passed_over.append((number, cells))
            self._last_skipped = number

    def rows(self) -> Iterator[Row]:
        """Yield the rows of data. A header that is repeated for each page is none."""
        names = self.header.cells if self.header and len(self.header.cells) > 1 else None
        for row in self.sheet.rows():
            if row[0] > self._last_skipped and row[1] != names:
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
                    if column.filled <= _SAMPLE_SIZE:
                        column.sample.append(cell)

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
        for position in range(len(self.columns), width):
            name = normalised(names[position]) if position < len(names) else ""
            header = read_header(names[position], self._languages) if name else Header()
            letters = letters_of(position)
            own_name = f"{name} ({letters})" if key_of(name) in self._by_header else name
            self.columns.append(
                Column(position, own_name if name else f"column {letters}", header, bool(name))
            )
            if name:
                self._by_header.setdefault(key_of(name), []).append(self.columns[-1])
