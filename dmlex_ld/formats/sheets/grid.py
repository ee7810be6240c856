"""A sheet's cells as text, whatever kind of file it came from."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from dmlex_ld.findings import Code, Severity, quoted

CHANGED_CELL = Code("changed-cell", Severity.WARNING)
Row = tuple[int, list[str]]
"""Its number, as the user's program shows it, and its cells."""


class Date(str):
    """A cell that the workbook holds as a date or a time."""

    __slots__ = ()


class Sheet(NamedTuple):
    name: str
    """Empty for a text file."""
    rows: Callable[[], Iterable[Row]]
    """Gives those that are not empty, and can be called again."""
    is_hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    """The rows with a value that a spreadsheet program does not show, by their numbers in `rows`.

    So the first row is 1. They are hidden by hand, by a filter or in a collapsed group, or have
    no height. `rows` gives them like any other.
    """
    hidden_columns: frozenset[int] = frozenset()
    """The same for columns, by their places in a row's cells. So column A is 0."""
    filtered_rows: frozenset[int] = frozenset()
    """Those of `hidden_rows` that a filter hides.

    XLSX does not record why a row is hidden, so there it is any within the range of a filter
    that is in use. In XLS and XLSB they are not told apart, and this is empty.
    """

    def place(self, row: int, column: int | None = None, header: str = "") -> str:
        parts = [f"sheet {quoted(self.name)}"] if self.name else []
        parts.append(f"row {row}")
        if column is not None:
            parts.append(
                f"column {letters_of(column)}" + (f" ({quoted(header)})" if header else "")
            )
        return ", ".join(parts)


def letters_of(column: int) -> str:
    """Return A for 0, and AA for 26."""
    rest, last = divmod(column, 26)
    return (letters_of(rest - 1) if rest else "") + chr(ord("A") + last)


def column_at(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
