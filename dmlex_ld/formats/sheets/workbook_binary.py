"""Scans Excel's binary formats, XLS and XLSB, for the size of cells and what is hidden."""

import io
import struct
from collections.abc import Iterator
from zipfile import ZipFile

from dmlex_ld.formats.sheets.workbook_scan import SheetScan, WorkbookSize
from dmlex_ld.formats.sheets.workbook_xml import Package

# The types of record, as [MS-XLSB] 2.3 numbers them.
_ROW, _SHARED_STRING, _COLUMNS, _SHEET = 0, 19, 60, 156
_CELLS_WITH_VALUES, _CELLS_WITH_TEXT, _CELL_WITH_SHARED_STRING = range(2, 12), (6, 8), 7
_ROW_IS_HIDDEN, _COLUMN_IS_HIDDEN = 0x1000, 0x1
_NO_STRING = 0xFFFF_FFFF


def scan_xls(content: bytes, size: WorkbookSize) -> Iterator[SheetScan]:
    import xlrd  # Few files need it.

    with xlrd.open_workbook(
        file_contents=content,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # Some libraries write a container that Excel forgives.
    ) as workbook:
        for sheet in workbook:
            scan = SheetScan(sheet.name)
            for row in range(sheet.nrows):
                for column, value in enumerate(sheet.row_values(row)):
                    if value != "":
                        size.add_cells(scan, row, column, len(str(value)))
            for row, look in sheet.rowinfo_map.items():
                if look.hidden or not (look.height or look.has_default_height):
                    scan.hidden_rows.append(range(row, row + 1))
            for column, look in sheet.colinfo_map.items():
                if look.hidden or not look.width:
                    scan.hidden_columns.append(range(column, column + 1))
            yield scan


def scan_xlsb(package: Package, size: WorkbookSize) -> Iterator[SheetScan]:
    archive, strings = package.archive, package.shared_strings()
    records = _records(archive, strings) if strings else ()
    lengths = [_number(body, 1) for kind, body in records if kind == _SHARED_STRING]
    parts = {key: part for key, _, part in package.related(package.workbook)}
    for kind, body in _records(archive, package.workbook):
        if kind == _SHEET:
            key, end = _string(body, 8)
            if key in parts:
                scan = SheetScan(_string(body, end)[0])
                _scan_sheet(_records(archive, parts[key]), scan, lengths, size)
                yield scan


def _scan_sheet(
    records: Iterator[tuple[int, bytes]], scan: SheetScan, lengths: list[int], size: WorkbookSize
) -> None:
    row = 0
    for kind, body in records:
        if kind == _ROW:
            row, height, flags = struct.unpack_from("<I4xHH", body)
            if flags & _ROW_IS_HIDDEN or not height:
                scan.hidden_rows.append(range(row, row + 1))
        elif kind == _COLUMNS:
            first, last, width, flags = struct.unpack_from("<III4xH", body)
            if flags & _COLUMN_IS_HIDDEN or not width:
                scan.hidden_columns.append(range(first, last + 1))
        elif kind == _CELL_WITH_SHARED_STRING:
            size.add_cells(scan, row, _number(body, 0), lengths[_number(body, 8)])
        elif kind in _CELLS_WITH_VALUES:
            length = _number(body, 8) if kind in _CELLS_WITH_TEXT else 0
            size.add_cells(scan, row, _number(body, 0), length)


def _records(archive: ZipFile, part: str) -> Iterator[tuple[int, bytes]]:
    """Yield the type and the body of each."""
    stream = io.BytesIO(archive.read(part))
    while (kind := _short_number(stream)) is not None:
        yield kind, stream.read(_short_number(stream) or 0)


def _short_number(stream: io.BytesIO) -> int | None:
    """Each byte has seven bits of the number, and one that says whether another byte follows."""
    number = 0
    for shift in (0, 7, 14, 21):
        if not (byte := stream.read(1)):
            return None
        number |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            break
    return number


def _number(body: bytes, start: int) -> int:
    return int.from_bytes(body[start : start + 4], "little")


def _string(body: bytes, start: int) -> tuple[str, int]:
    """Return a string that follows its length, and where it ends."""
    length = _number(body, start)
    end = start + 4 + (0 if length == _NO_STRING else 2 * length)
    return body[start + 4 : end].decode("utf-16-le"), end
