"""Scans the XML of XLSX and ODS, a piece at a time, for the size of cells and what is hidden."""

import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from zipfile import ZipFile

from lxml import etree

from dmlex_ld.formats.sheets.grid import column_at
from dmlex_ld.formats.sheets.workbook_scan import Cell, SheetScan, WorkbookSize, within

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_ODS_VALUES = [f"{_OFFICE}{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-")]
_TRUE, _FALSE = ("1", "true"), ("0", "false")
_LONGEST_TYPED = 2000
_BLOCK = 1 << 16
_reference = re.compile(r"\$?([A-Za-z]{1,7})\$?([1-9]\d{0,9})").fullmatch
_is_zero = re.compile(r"0*\.?0+[a-z]*").fullmatch
_Attributes = Mapping[str, str]


class _Scanner:
    """A target of lxml's parser. No tree is built, so that a part of any size takes no memory."""

    characters = 0
    """Of text, since a subclass last set it to 0."""

    def scan(self, archive: ZipFile, part: str) -> None:
        parser = etree.XMLParser(target=self, huge_tree=True)
        with archive.open(part) as stream:
            while block := stream.read(_BLOCK):
                parser.feed(block)
        parser.close()

    def doctype(self, *_details: object) -> None:
        raise ValueError("a part of it has a DOCTYPE")

    def data(self, text: str) -> None:
        self.characters += len(text)

    def close(self) -> None:
        """lxml requires it."""


class _Elements(_Scanner):
    """Collects the attributes of each element of a small part, by local names."""

    def __init__(self) -> None:
        self.named: dict[str, list[_Attributes]] = defaultdict(list)

    def start(self, tag: str, attributes: _Attributes) -> None:
        if attributes:
            self.named[_local(tag)].append({_local(k): v for k, v in attributes.items()})


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _elements(archive: ZipFile, part: str) -> dict[str, list[_Attributes]]:
    elements = _Elements()
    elements.scan(archive, part)
    return elements.named


class Package:
    """The parts of an Excel workbook. Their names may differ in case and in the kind of slash."""

    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self._names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        if len(self._names) < len(archive.namelist()):  # calamine might read the other.
            raise ValueError("two of its parts have the same name")
        main = [part for _, kind, part in self.related("") if kind == "officeDocument"]
        self.workbook = main[0] if main else self._names["xl/workbook.xml"]

    def related(self, part: str) -> Iterator[tuple[str, str, str]]:
        """Yield the id, the kind and the name of each part that `part` refers to."""
        folder, name = posixpath.split(part.replace("\\", "/"))
        listing = self._names.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
        for each in _elements(self.archive, listing)["Relationship"] if listing else ():
            path = posixpath.normpath(posixpath.join("/", folder, each.get("Target", ""))).lower()
            if found := self._names.get(path[1:]) or self._names.get(path[len(folder) + 2 :]):
                yield each.get("Id", ""), posixpath.basename(each.get("Type", "")), found

    def shared_strings(self) -> str | None:
        folder, name = posixpath.split(self.workbook.replace("\\", "/").lower())
        return self._names.get(posixpath.join(folder, f"sharedstrings.{name.rpartition('.')[2]}"))


def scan_xlsx(package: Package, size: WorkbookSize) -> Iterator[SheetScan]:
    archive, strings = package.archive, _SharedStrings()
    if part := package.shared_strings():
        strings.scan(archive, part)
    parts = {key: part for key, _, part in package.related(package.workbook)}
    for listed in _elements(archive, package.workbook)["sheet"]:
        if part := parts.get(listed.get("id", "")):
            scanner = _ExcelSheet(SheetScan(listed.get("name", "")), strings.lengths, size)
            scanner.scan(archive, part)
            for _, kind, table in package.related(part):
                if kind == "table":  # It has a filter of its own.
                    scanner.scan(archive, table)
            yield scanner.finish()


class _SharedStrings(_Scanner):
    def __init__(self) -> None:
        self.lengths: list[int] = []

    def end(self, tag: str) -> None:
        if _local(tag) == "si":
            self.lengths.append(self.characters)
            self.characters = 0


class _ExcelSheet(_Scanner):
    def __init__(self, sheet: SheetScan, string_lengths: list[int], size: WorkbookSize) -> None:
        self._sheet, self._string_lengths, self._size = sheet, string_lengths, size
        self._row = self._next_row = self._column = 0
        self._type = self._text = self._formula = self._value = ""
        self._has_value = self._are_columns_hidden = self._is_in_saved_view = False
        self._shown_columns: list[range] = []
        self._filter = range(0)

    def start(self, tag: str, attributes: _Attributes) -> None:
        self._text, name = "", _local(tag)
        if name == "c":
            if "r" in attributes:
                self._row, self._column = _cell_at(attributes["r"])
            self._type, self._formula, self._value = attributes.get("t", ""), "", ""
            self.characters, self._has_value = 0, False
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._next_row + 1)) - 1, 0
            self._next_row = self._row + 1
            if attributes.get("hidden") in _TRUE or _is_zero(attributes.get("ht", "")):
                self._sheet.hidden_rows.append(range(self._row, self._next_row))
        elif name == "col":
            first = int(attributes.get("min", 1))
            is_hidden = attributes.get("hidden") in _TRUE or _is_zero(attributes.get("width", ""))
            stretches = self._sheet.hidden_columns if is_hidden else self._shown_columns
            stretches.append(range(first - 1, int(attributes.get("max", first))))
        elif name == "sheetFormatPr":
            self._are_columns_hidden = bool(_is_zero(attributes.get("defaultColWidth", "")))
        elif name == "autoFilter":
            rows = re.findall(r"\d+", attributes.get("ref", ""))
            self._filter = range(int(rows[0]), int(rows[-1])) if rows else range(0)
        elif name == "customSheetViews":
            self._is_in_saved_view = True
        elif name == "filterColumn" and not self._is_in_saved_view:
            self._sheet.filtered_rows.append(self._filter)

    def data(self, text: str) -> None:
        self.characters += len(text)
        if len(self._text) < _LONGEST_TYPED:
            self._text += text

    def end(self, tag: str) -> None:
        name = _local(tag)
        if name in ("v", "is"):
            self._value, self._has_value = self._text, True
        elif name == "f":
            self._formula = self._text
        elif name == "c":
            if self._has_value:
                self._add_cell()
            if self._formula and not self._value and self._type != "str":
                self._sheet.uncomputed.append((self._row, self._column))
            self._column += 1
        elif name == "customSheetViews":
            self._is_in_saved_view = False

    def _add_cell(self) -> None:
        length = self.characters
        if self._type == "s" and self._value:
            length = self._string_lengths[int(self._value)]
        elif self._type == "e" and self._value:
            self._sheet.errors[self._row, self._column] = _as_typed(self._formula, self._value)
        self._size.add_cells(self._sheet, self._row, self._column, length)

    def finish(self) -> SheetScan:
        if self._are_columns_hidden:
            others = self._sheet.columns - within(self._shown_columns, self._sheet.columns)
            self._sheet.hidden_columns += [range(column, column + 1) for column in others]
        return self._sheet


def _cell_at(reference: str) -> Cell:
    if not (found := _reference(reference)):
        raise ValueError(f"{reference} names no cell")
    return int(found[2]) - 1, column_at(found[1].upper())


def _as_typed(formula: str, shown: str) -> str:
    """A suffix such as -ra, or a clitic such as =ka, is taken for a formula."""
    if shown != "#NAME?" or not formula or "(" in formula:
        return shown
    return formula if formula[0] in "-+" else f"={formula}"


def scan_ods(archive: ZipFile, size: WorkbookSize) -> list[SheetScan]:
    scanner = _OpenDocument(size)
    scanner.scan(archive, "content.xml")
    return scanner.sheets


class _OpenDocument(_Scanner):
    def __init__(self, size: WorkbookSize) -> None:
        self.sheets: list[SheetScan] = []
        self._size = size
        self._style = ""
        self._styles_without_extent: set[str] = set()
        self._groups_collapsed = [False]
        self._rows = self._columns = self._declared_columns = range(0)
        self._merged: list[tuple[Cell, Cell]] = []
        self._has_value = False
        self._open_tables = 0

    def start(self, tag: str, attributes: _Attributes) -> None:
        name = _local(tag)
        self._open_tables += tag == f"{_TABLE}table"
        if name == "s":
            self.characters += _count(attributes, f"{_TEXT}c")
        elif name == "style":
            self._style = attributes.get(f"{_STYLE}name", "")
        elif name in ("table-row-properties", "table-column-properties"):
            extents = (attributes.get(_STYLE + key, "") for key in ("row-height", "column-width"))
            if any(map(_is_zero, extents)):
                self._styles_without_extent.add(self._style)
        elif self._open_tables == 1:  # A drawing may have a table in it.
            self._start_in_sheet(name, attributes)

    def _start_in_sheet(self, name: str, attributes: _Attributes) -> None:
        if name in ("table-cell", "covered-table-cell"):
            self._columns = _after(self._columns, attributes, "columns")
            self.characters = len(attributes.get(f"{_OFFICE}string-value", ""))
            self._has_value = f"{_OFFICE}value-type" in attributes or any(
                key in attributes for key in _ODS_VALUES
            )
            if (span := _count(attributes, f"{_TABLE}number-rows-spanned")) > 1:
                row, column = self._rows.start, self._columns.start
                self._merged.append(((row, column), (row + span - 1, column)))
        elif name == "table-row":
            self._rows, self._columns = _after(self._rows, attributes, "rows"), range(0)
            if self._is_hidden(attributes):
                self.sheets[-1].hidden_rows.append(self._rows)
            if attributes.get(f"{_TABLE}visibility") == "filter":
                self.sheets[-1].filtered_rows.append(self._rows)
        elif name == "table-column":
            self._declared_columns = _after(self._declared_columns, attributes, "columns")
            if self._is_hidden(attributes):
                self.sheets[-1].hidden_columns.append(self._declared_columns)
        elif name in ("table-row-group", "table-column-group"):
            is_collapsed = attributes.get(f"{_TABLE}display") in _FALSE
            self._groups_collapsed.append(is_collapsed or self._groups_collapsed[-1])
        elif name == "table":
            self._rows = self._declared_columns = range(0)
            self._merged = []
            self.sheets.append(SheetScan(attributes.get(f"{_TABLE}name", ""), merged=self._merged))

    def _is_hidden(self, attributes: _Attributes) -> bool:
        return (
            attributes.get(f"{_TABLE}visibility") in ("collapse", "filter")
            or attributes.get(f"{_TABLE}style-name") in self._styles_without_extent
            or self._groups_collapsed[-1]
        )

    def end(self, tag: str) -> None:
        name = _local(tag) if self._open_tables == 1 else ""
        self._open_tables -= tag == f"{_TABLE}table"
        if name in ("table-cell", "covered-table-cell") and self._has_value:
            rows, columns = self._rows, self._columns
            self._size.add_cells(
                self.sheets[-1], rows.start, columns.start, self.characters, len(rows), len(columns)
            )
        elif name in ("table-row-group", "table-column-group"):
            self._groups_collapsed.pop()


def _after(earlier: range, attributes: _Attributes, kind: str) -> range:
    """Return the rows or columns that an element stands for."""
    count = _count(attributes, f"{_TABLE}number-{kind}-repeated")
    return range(earlier.stop, earlier.stop + count)


def _count(attributes: _Attributes, key: str) -> int:
    count = int(attributes.get(key, 1))
    if count < 0:
        raise ValueError(f"{_local(key)} is negative")
    return count
