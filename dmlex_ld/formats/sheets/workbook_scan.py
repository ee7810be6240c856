"""What a scan of a workbook learns before calamine reads it, and the limits that it must meet.

calamine does not tell what is hidden. It also copies a shared text into each cell that uses it,
makes room for every cell between the filled ones, and aborts the process if memory runs out.
"""

from bisect import bisect_left
from dataclasses import dataclass, field

from dmlex_ld.capacity import has_memory
from dmlex_ld.files import codes
from dmlex_ld.files.source import MAX_PACKING_RATIO, MAX_TOKEN, RATIO_STRETCH, Source
from dmlex_ld.findings import InvalidDataError
from dmlex_ld.formats.sheets.grid import Sheet

MOST_EMPTY_CELLS = 20_000_000
"""In all sheets, between A1 and the last row and column that have a value."""
_BYTES_PER_EMPTY_CELL = 40
_BYTES_PER_FILLED_CELL = 200
_BYTES_PER_CHARACTER = 4
_SAVE_AS_CSV = "Save the sheet as CSV, which may have any size"
Cell = tuple[int, int]


@dataclass(slots=True)
class SheetScan:
    """Rows and columns count from 0."""

    name: str
    errors: dict[Cell, str] = field(default_factory=dict)
    """What was typed in each cell that shows an error."""
    uncomputed: list[Cell] = field(default_factory=list)
    """The formulas that were saved without their values."""
    merged: list[tuple[Cell, Cell]] | None = None
    """None where calamine tells them."""
    hidden_rows: list[range] = field(default_factory=list)
    filtered_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    rows: set[int] = field(default_factory=set)
    """Those that have a value, as with `columns`."""
    columns: set[int] = field(default_factory=set)
    height: int = 0
    width: int = 0

    def place(self, row: int, column: int) -> str:
        return Sheet(self.name, list).place(row + 1, column)


def within(stretches: list[range], numbers: set[int]) -> set[int]:
    """Return the numbers that are in any stretch. Stretches may overlap, and be of any length."""
    ordered = sorted(numbers)
    found, end = set[int](), 0
    for stretch in sorted(stretches, key=lambda each: each.start):
        start = bisect_left(ordered, stretch.start, end)
        end = bisect_left(ordered, stretch.stop, start)
        found.update(ordered[start:end])
    return found


class WorkbookSize:
    """Adds up what the cells will take. A method raises InvalidDataError once that is too much."""

    def __init__(self, source: Source) -> None:
        self._report = source.report
        self._most_bytes = max(RATIO_STRETCH, source.size * MAX_PACKING_RATIO)
        self._spanned = self._filled = self._characters = 0

    def check_unpacked(self, size: int) -> None:
        if size > self._most_bytes:
            raise self._refusal(f"the workbook unpacks to {size / 1e6:,.0f} MB. {_SAVE_AS_CSV}")
        self._require_memory(size * _BYTES_PER_CHARACTER)

    def add_cells(
        self, sheet: SheetScan, row: int, column: int, length: int, down: int = 1, across: int = 1
    ) -> None:
        """Count a value of `length` characters, which fills a block of cells."""
        if length > MAX_TOKEN:
            message = f"a cell has over {MAX_TOKEN:,} characters"
            raise self._refusal(message, sheet.place(row, column))
        self._filled += down * across
        self.add_text(sheet, row, column, length * down * across)
        sheet.rows.update(range(row, row + down))
        sheet.columns.update(range(column, column + across))
        if row + down > sheet.height or column + across > sheet.width:
            self._spanned -= sheet.height * sheet.width
            sheet.height = max(sheet.height, row + down)
            sheet.width = max(sheet.width, column + across)
            self._spanned += sheet.height * sheet.width
            if self._spanned - self._filled > MOST_EMPTY_CELLS:
                message = (
                    f"with this cell, over {MOST_EMPTY_CELLS:,} empty cells lie among the filled "
                    "ones. Delete any stray cell, or save the sheet as CSV"
                )
                raise self._refusal(message, sheet.place(row, column))

    def add_text(self, sheet: SheetScan, row: int, column: int, length: int) -> None:
        self._characters += length
        if self._characters + self._filled * _BYTES_PER_FILLED_CELL > self._most_bytes:
            message = (
                f"cells or texts are repeated so often that they take over {MAX_PACKING_RATIO} "
                f"times the size of the file. {_SAVE_AS_CSV}"
            )
            raise self._refusal(message, sheet.place(row, column))

    def check_memory(self) -> None:
        self._require_memory(
            max(self._spanned - self._filled, 0) * _BYTES_PER_EMPTY_CELL
            + self._filled * _BYTES_PER_FILLED_CELL
            + self._characters * _BYTES_PER_CHARACTER
        )

    def _require_memory(self, size: int) -> None:
        if size > RATIO_STRETCH and not has_memory(size):
            raise self._refusal(
                "a workbook is held in memory while it is read, and this one needs about "
                f"{size / 1e6:,.0f} MB, which is more than is free. {_SAVE_AS_CSV}"
            )

    def _refusal(self, message: str, place: str = "") -> InvalidDataError:
        return self._report.fail(codes.OVER_LIMIT, f"{place}: {message}" if place else message)
