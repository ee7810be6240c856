"""What calamine does not tell of a workbook: its size, its cells with errors, and ODS's merges."""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from lxml import etree

from dmlex_ld.capacity import has_memory
from dmlex_ld.findings import quoted
from dmlex_ld.formats.common import codes
from dmlex_ld.formats.common.source import MAX_PACKING_RATIO, RATIO_STRETCH, Source
from dmlex_ld.formats.sheets.grid import column_at, letters_of

MOST_CELLS = 40_000_000
"""From a sheet's first cell to its last filled one. calamine aborts if it has no room for all."""
_MEMORY_PER_BYTE = 4
_Cell = tuple[int, int]
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Z]{1,3})(\d{1,7})"[^<>]*(?<!/)><(?!/)')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c\s([^<>]*\bt="e"[^<>]*)(?<!/)>(.{0,2000}?)</(?:\w+:)?c>')
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_SAFE = {"resolve_entities": False, "no_network": True}


@dataclass(slots=True)
class SheetMarks:
    """Rows and columns count from 0."""

    errors: dict[_Cell, str] = field(default_factory=dict)
    """What was typed in each cell that shows an error."""
    merged: list[tuple[_Cell, _Cell]] | None = None
    """None where calamine tells them."""


def read_marks(content: bytes, source: Source) -> dict[str, SheetMarks]:
    """Return them by the sheets' names. Raise InvalidDataError if the workbook is too large."""
    with source.damage_reported(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        _check_size(archive, len(content), source)
        try:
            if "content.xml" in archive.namelist():
                with archive.open("content.xml") as stream:
                    return _marks_of_ods(stream, source)
            parts = _sheet_parts(archive)
            return {name: _marks_of_xlsx(archive.read(part), name, source) for name, part in parts}
        except (etree.LxmlError, KeyError, ValueError, RuntimeError) as error:
            raise zipfile.BadZipFile(quoted(error)) from None


def _check_size(archive: zipfile.ZipFile, packed_size: int, source: Source) -> None:
    size = sum(each.file_size for each in archive.infolist() if "media/" not in each.filename)
    if size <= RATIO_STRETCH:
        return
    if size > packed_size * MAX_PACKING_RATIO or not has_memory(size * _MEMORY_PER_BYTE):
        message = (
            f"a workbook is held in memory while it is read, and this one unpacks to "
            f"{size / 1e6:,.0f} MB. Save the sheet as CSV, which may have any size"
        )
        raise source.report.fail(codes.OVER_LIMIT, message)


def _check_extent(name: str, row: int, column: int, source: Source) -> None:
    if (row + 1) * (column + 1) > MOST_CELLS:
        message = (
            f"the sheet {quoted(name)} reaches to row {row + 1:,} and column {letters_of(column)}, "
            f"which is over {MOST_CELLS:,} cells. Delete any stray cell, or save the sheet as CSV"
        )
        raise source.report.fail(codes.OVER_LIMIT, message)


def _sheet_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    if "xl/workbook.xml" not in archive.namelist():
        return
    parser = etree.XMLParser(**_SAFE)
    relations = etree.fromstring(archive.read("xl/_rels/workbook.xml.rels"), parser)
    targets = {each.get("Id"): each.get("Target", "") for each in relations}
    for sheet in etree.fromstring(archive.read("xl/workbook.xml"), parser).iter("{*}sheet"):
        ids = [value for name, value in sheet.items() if name.endswith("}id")]
        part = posixpath.join("xl", targets.get(ids[0], "") if ids else "").lstrip("/")
        if part in archive.namelist():
            yield sheet.get("name", ""), part


def _marks_of_xlsx(xml: bytes, name: str, source: Source) -> SheetMarks:
    last_row, columns = 0, {b"A"}
    for found in _FILLED_CELL.finditer(xml):
        columns.add(found[1])
        last_row = max(last_row, int(found[2]))
    _check_extent(name, last_row - 1, max(column_at(each.decode()) for each in columns), source)
    marks = SheetMarks()
    for attributes, inner in _ERROR_CELL.findall(xml) if b't="e"' in xml else ():
        place = re.search(rb'\br="([A-Z]{1,3})(\d{1,7})"', attributes)
        formula = re.search(rb"<(?:\w+:)?f>([^<]+)", inner)
        shown = re.search(rb"<(?:\w+:)?v>([^<]+)", inner)
        if place and shown:
            cell = int(place[2]) - 1, column_at(place[1].decode())
            typed = html.unescape(formula[1].decode(errors="replace")) if formula else ""
            marks.errors[cell] = _as_typed(typed, shown[1].decode(errors="replace"))
    return marks


def _as_typed(formula: str, shown: str) -> str:
    """A suffix such as -ra, or a clitic such as =ka, is taken for a formula."""
    if shown != "#NAME?" or not formula or "(" in formula:
        return shown
    return formula if formula[0] in "-+" else f"={formula}"


def _marks_of_ods(stream: IO[bytes], source: Source) -> dict[str, SheetMarks]:
    found: dict[str, list[tuple[_Cell, _Cell]]] = {}
    next_rows: dict[str, int] = {}
    last_columns: dict[str, int] = {}
    tags = f"{_TABLE}table", f"{_TABLE}table-row"  # A table may have no row.
    for _, element in etree.iterparse(stream, tag=tags, **_SAFE):
        if element.tag == tags[0]:
            found.setdefault(element.get(f"{_TABLE}name", ""), [])
            continue
        table = next(element.iterancestors(f"{_TABLE}table"), element)
        name = table.get(f"{_TABLE}name", "")
        merged, row, column = found.setdefault(name, []), next_rows.get(name, 0), 0
        next_rows[name] = row + int(element.get(f"{_TABLE}number-rows-repeated", 1))
        for cell in element:
            if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
                merged.append(((row, column), (row + span - 1, column)))
            column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if len(cell):
                last_columns[name] = max(last_columns.get(name, 0), column - 1)
                _check_extent(name, next_rows[name] - 1, last_columns[name], source)
        element.clear()
    return {name: SheetMarks(merged=merged) for name, merged in found.items()}
