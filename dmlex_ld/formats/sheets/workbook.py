"""The sheets of a workbook, read by calamine."""

import datetime
import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dmlex_ld.findings import DmlexError, quoted
from dmlex_ld.formats.common import codes
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.sheets.grid import CHANGED_CELL, Date, Row, Sheet
from dmlex_ld.formats.sheets.recognition import ZIP
from dmlex_ld.formats.sheets.workbook_xml import SheetMarks, read_marks

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def workbook_sheets(source: Source) -> list[Sheet]:
    content = b"".join(source.blocks())
    marks = read_marks(content, source) if content.startswith(ZIP) else {}
    if not content.startswith(ZIP) and _ENCRYPTED in content:
        message = "the workbook has a password. Save a copy without one"
        raise source.report.fail(codes.UNREADABLE, message)
    with _damage_reported(source):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = []
    for each in workbook.sheets_metadata:
        if each.typ == SheetTypeEnum.WorkSheet:
            own_marks = marks.get(each.name) or SheetMarks()
            rows = cache(partial(_rows, source, workbook, each.name, own_marks))
            is_hidden = each.visible != SheetVisibleEnum.Visible
            sheets.append(Sheet(each.name, rows, is_hidden))
    return sheets


def _rows(source: Source, workbook: CalamineWorkbook, name: str, marks: SheetMarks) -> list[Row]:
    with _damage_reported(source):
        # calamine raises an error if it is asked for the merged cells of ODS.
        sheet = workbook.get_sheet_by_name(name, load_merged_cells=marks.merged is None)
        left = sheet.start[1] if sheet.start else 0
        found = enumerate(sheet.iter_rows()) if sheet.start else ()
        grid = {number: [""] * left + list(map(_text, cells)) for number, cells in found}
        merged = sheet.merged_cell_ranges if marks.merged is None else marks.merged
    for (row, column), typed in marks.errors.items():
        cells = grid.setdefault(row, [])
        cells += [""] * (column + 1 - len(cells))
        cells[column] = typed
        place = Sheet(name, list).place(row + 1, column)
        message = (
            "the cell shows an error, as when a word starts with - or =. "
            f"It was read as {quoted(typed)}"
        )
        source.report.add(CHANGED_CELL, message, line=row + 1, place=place)
    for (top, column), (bottom, _) in merged:
        _fill_down(grid, column, top, bottom)
    return [(number + 1, cells) for number, cells in sorted(grid.items()) if any(cells)]


def _fill_down(grid: dict[int, list[str]], column: int, top: int, bottom: int) -> None:
    """A merged cell holds for each of its rows, but is not repeated in its other columns."""
    if column >= len(grid.get(top, ())):
        return
    for row in range(top + 1, min(bottom + 1, len(grid))):
        if any(grid.get(row, ())) and column < len(grid[row]):
            grid[row][column] = grid[top][column]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"  # Spreadsheets show as many digits.
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Date(str(value).removesuffix(" 00:00:00"))
    return str(value)


@contextmanager
def _damage_reported(source: Source) -> Iterator[None]:
    try:
        yield
    except (DmlexError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine is no Exception.
        message = f"this is no workbook, or it is damaged or cut short ({quoted(error)})"
        raise source.report.fail(codes.UNREADABLE, message) from None
