"""The sheets of a workbook, read by calamine."""

import datetime
import io
import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.findings import DmlexError, counted, quoted
from dmlex_ld.formats.sheets import ZIP
from dmlex_ld.formats.sheets.grid import CHANGED_CELL, Date, Row, Sheet
from dmlex_ld.formats.sheets.workbook_binary import scan_xls, scan_xlsb
from dmlex_ld.formats.sheets.workbook_scan import SheetScan, WorkbookSize, within
from dmlex_ld.formats.sheets.workbook_xml import Package, scan_ods, scan_xlsx

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_is_picture = re.compile(r"(xl/media|Pictures)/[^/]+").fullmatch


def workbook_sheets(source: Source) -> list[Sheet]:
    content = b"".join(source.blocks())
    if not content.startswith(ZIP) and _ENCRYPTED in content:
        message = "the workbook has a password. Save a copy without one"
        raise source.report.fail(codes.UNREADABLE, message)
    size = WorkbookSize(source)
    with _damage_reported(source):
        scans = _by_name(_scan(content, size))
        size.check_memory()
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [each for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        if unscanned := [each.name for each in listed if each.name not in scans]:
            raise ValueError(f"the sheet {unscanned[0]} is missing")
    sheets = []
    for each in listed:
        scan = scans[each.name]
        hidden_rows = within(scan.hidden_rows, scan.rows)
        sheet = Sheet(
            each.name,
            cache(partial(_rows, source, workbook, scan, size)),
            is_hidden=each.visible != SheetVisibleEnum.Visible,
            hidden_rows=frozenset(row + 1 for row in hidden_rows),
            hidden_columns=frozenset(within(scan.hidden_columns, scan.columns)),
            filtered_rows=frozenset(row + 1 for row in within(scan.filtered_rows, hidden_rows)),
        )
        sheets.append(sheet)
    return sheets


def _by_name(scans: list[SheetScan]) -> dict[str, SheetScan]:
    named = {scan.name: scan for scan in scans}
    if len(named) < len(scans):
        raise ValueError("two sheets have the same name")
    return named


def _scan(content: bytes, size: WorkbookSize) -> list[SheetScan]:
    if not content.startswith(ZIP):
        return list(scan_xls(content, size))
    with ZipFile(io.BytesIO(content)) as archive:
        parts = [each for each in archive.infolist() if not _is_picture(each.filename)]
        size.check_unpacked(sum(each.file_size for each in parts))
        if "content.xml" in archive.namelist():
            return scan_ods(archive, size)
        package = Package(archive)
        scan = scan_xlsb if package.workbook.lower().endswith(".bin") else scan_xlsx
        return list(scan(package, size))


def _rows(
    source: Source, workbook: CalamineWorkbook, scan: SheetScan, size: WorkbookSize
) -> list[Row]:
    with _damage_reported(source):
        # calamine raises an error if it is asked for the merged cells of ODS.
        sheet = workbook.get_sheet_by_name(scan.name, load_merged_cells=scan.merged is None)
        grid = {}
        if sheet.start:
            margin = [""] * sheet.start[1]
            for number, cells in enumerate(sheet.iter_rows()):
                if cells.count("") < len(cells):
                    grid[number] = margin + [_text(cell) if cell != "" else "" for cell in cells]
        merged = sheet.merged_cell_ranges if scan.merged is None else scan.merged
    for (row, column), typed in scan.errors.items():
        texts = grid.setdefault(row, [])
        texts += [""] * (column + 1 - len(texts))
        texts[column] = typed
        message = (
            "the cell shows an error, as when a word starts with - or =. "
            f"It was read as {quoted(typed)}"
        )
        source.report.add(CHANGED_CELL, message, line=row + 1, place=scan.place(row, column))
    for row, column in scan.uncomputed[:1]:
        message = (
            f"{counted(len(scan.uncomputed), 'formula was', 'formulas were')} saved with no value, "
            "and read as empty. Open the file in a spreadsheet program, and save it again"
        )
        source.report.add(CHANGED_CELL, message, line=row + 1, place=scan.place(row, column))
    numbers = sorted(number for number, texts in grid.items() if any(texts))
    # A merged cell holds for each of its rows, but is not repeated in its other columns.
    for (top, column), (bottom, _) in merged:
        if column < len(grid.get(top, ())):
            text = grid[top][column]
            below = numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]
            size.add_text(scan, top, column, len(below) * (len(text) + 1))
            for row in below:
                if column < len(grid[row]):
                    grid[row][column] = text
    return [(number + 1, grid[number]) for number in numbers]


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
        cause = quoted(str(error) or type(error).__name__)
        message = (
            f"this is no workbook, or it is damaged or cut short ({cause}). "
            "If a spreadsheet program opens it, save it from there as XLSX"
        )
        raise source.report.fail(codes.UNREADABLE, message) from None
