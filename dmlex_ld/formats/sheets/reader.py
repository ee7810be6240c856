"""Reads a spreadsheet, and warns of rows that may not be as their author meant them."""

import re
from collections.abc import Iterable, Iterator

from dmlex_ld.document import Imported
from dmlex_ld.files.codes import DAMAGED_RECORD, FIELDS, NO_HEADWORD, NO_LANGUAGE
from dmlex_ld.files.source import Source
from dmlex_ld.findings import Code, Report, Severity, counted, quoted
from dmlex_ld.formats.sheets.grid import CHANGED_CELL, Date
from dmlex_ld.formats.sheets.guessing import MEANING_KINDS
from dmlex_ld.formats.sheets.layout import Layout, Slot, open_layouts
from dmlex_ld.formats.sheets.rows import EntryRows, Line, RowReader
from dmlex_ld.importing.field_map import FieldMap, described, pointer_file
from dmlex_ld.importing.record_import import RecordImport
from dmlex_ld.importing.records import Record
from dmlex_ld.importing.withholding import is_flag, is_only_flag, is_yes, marks_private, role_of
from dmlex_ld.ledger import Fate, Ledger, Outcome
from dmlex_ld.model.table import Groups
from dmlex_ld.progress import track

DOUBTFUL_ROWS = Code("doubtful-rows", Severity.WARNING)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_was_converted = re.compile(
    rf"\d\d?-{_MONTH}(-\d+)?|{_MONTH}-\d\d|\d\d?/\d\d?/\d{{4}}|#(NAME\?|REF!|VALUE!|N/A)",
    re.IGNORECASE,
).fullmatch
_DITTO_MARKS = frozenset(('"', "''", "”", "„", "″", "〃", '-"-', "-//-"))
_is_heading = re.compile(
    r".*\w:|[-=*#_\[ ]{2,}.*[-=*#_\] ]{2}|(\w)[ ,/-]*(?i:\1)?[.)]|(\w) (?i:\2)|\d+[.)] .+"
).fullmatch
_MOST_NAMED = 10
_LEAST_ROWS_PER_HEADING = 4
_NO_WORD = Outcome(Fate.IGNORED, "it belongs to no word")
_HEADING = Outcome(Fate.IGNORED, "a heading or a comment")
_TITLE_OR_HELP = Outcome(Fate.IGNORED, "a title or help, beside the header")
_LEAST_CONTINUING_ROWS = 3


class RowChecks:
    def __init__(self, layout: Layout, report: Report) -> None:
        self.nameless: list[int] = []
        self.continuing: list[int] = []
        self._overlong: list[int] = []
        self.dittos: list[int] = []
        self._bare: list[int] = []
        self._count = 0
        self._layout = layout
        self._sheet = layout.survey.sheet
        self._report = report
        self._words = layout.of_kind(
            "headword", "translation", "definition", "variant", "inflection"
        )
        header = layout.survey.header
        self._width = len(header.cells) if header and not self._sheet.name else None

    def check(self, line: Line) -> None:
        for slot in self._words:
            cell = line(slot)
            # A workbook's errors were reported as it was read.
            if isinstance(cell, Date) or (not self._sheet.name and _was_converted(cell)):
                self._warn_of_conversion(cell, line, slot)
        if self._width and any(line.cells[self._width :]):
            self._overlong.append(line.number)
        if line(self._layout.headword) and sum(map(bool, line.cells)) == 1:
            self._bare.append(line.number)
        self._count += 1

    def _warn_of_conversion(self, cell: str, line: Line, slot: Slot) -> None:
        what = "an error" if cell.startswith("#") else "a date"
        message = (
            f"{quoted(cell)} is {what}, which the spreadsheet program may have made of a word. "
            "Format the column as text, and type the word again"
        )
        place = self._sheet.place(line.number, slot.column.position, slot.column.name)
        self._report.add(CHANGED_CELL, message, line=line.number, place=place)

    def report(self) -> None:
        self._warn_of_several_languages()
        headword = self._layout.headword
        self._add(NO_HEADWORD, self.nameless, headword, "no headword, and was left out")
        self._add(
            NO_HEADWORD, self.continuing, headword, "no headword, and went to the headword above"
        )
        self._add(
            DAMAGED_RECORD,
            self._overlong,
            None,
            "more cells than the header, as when a separator in a text has no quotation marks "
            "around it. The extra cells are notes",
        )
        self._add(
            DOUBTFUL_ROWS,
            self.dittos,
            None,
            "a ditto mark with no text above it, so the cell was left out",
        )
        if len(self._bare) * _LEAST_ROWS_PER_HEADING <= self._count:  # Or it is a list of words.
            self._add(
                DOUBTFUL_ROWS,
                self._bare,
                headword,
                "only a headword, and counts as an entry. If it is a heading, delete it",
            )

    def _warn_of_several_languages(self) -> None:
        for slot in self._layout.of_kind("note"):
            header = slot.column.header
            is_of_language = header.role == "language" and not (header.unknown or header.language)
            names = list(dict.fromkeys(slot.column.sample))
            if is_of_language and len(names) > 1:
                message = (
                    f"the column {quoted(slot.column.name)} names several languages, such as "
                    f"{quoted(names[0])} and {quoted(names[1])}, but all headwords count as being "
                    "in one. If they are not, load each language's rows from a file of their own"
                )
                self._report.add(NO_LANGUAGE, message)

    def _add(self, code: Code, rows: list[int], slot: Slot | None, what: str) -> None:
        if not rows:
            return
        place = self._sheet.place(rows[0])
        if slot:
            place = self._sheet.place(rows[0], slot.column.position, slot.column.name)
        message = f"the row has {what}"
        if others := rows[1:]:
            named = ", ".join(map(str, others[:_MOST_NAMED])) + ", …" * (len(others) > _MOST_NAMED)
            message += f". The same goes for {counted(len(others), 'more row')}: {named}"
        self._report.add(code, message, line=rows[0], place=place)


def read(source: Source) -> Imported:
    field_map = FieldMap(source)
    layouts = open_layouts(source, field_map)
    stated = {"language": layouts[0].language, "target_language": layouts[0].target_language}
    importer = RecordImport(source, field_map, stated)
    readers = [RowReader(layout) for layout in layouts]
    groups = Groups[Line]()
    for number, reader in enumerate(readers):
        checks = RowChecks(reader.layout, source.report)
        for line in _completed_lines(number, reader, checks, source.report.ledger):
            if line(reader.layout.headword):
                groups.add(reader.key(line), line)
            else:
                _leave_out(line, reader.layout, importer)
        checks.report()
        _report_columns(reader.layout, importer, source.report)
    for lines in track(groups.values(), "Importing", unit="entries"):
        first = lines[0]
        where = layouts[first.layout].survey.sheet.place(first.number)
        entry = EntryRows(lines, Record(first.number, where))
        for line in lines:
            readers[line.layout].read(line, entry)
        importer.add(entry.record)
    return importer.finish()


def _completed_lines(
    number: int, reader: RowReader, checks: RowChecks, ledger: Ledger
) -> Iterator[Line]:
    """Yield the rows, each with the headword above it if the sheet writes a headword only once."""
    layout = reader.layout
    is_outline = _is_outline(reader)
    above: Line | None = None
    lines: Iterable[Line] = (Line(number, *row) for row in layout.survey.rows())
    lines = _without_dittos(_without_headings(lines, layout), layout, checks)
    for line in _public(lines, layout, ledger) if layout.withholds else lines:
        checks.check(line)
        if line(layout.headword):
            above = line
        elif above and is_outline and _continues(line, reader):
            line = _below(above, line, reader)
            checks.continuing.append(line.number)
        else:
            above = None
            checks.nameless.append(line.number)
        yield line


def _without_headings(lines: Iterable[Line], layout: Layout) -> Iterator[Line]:
    """A heading stands alone in its row, in a sheet whose other rows have more."""
    survey, others = (
        layout.survey,
        [s.column for s in layout.slots if s.column is not layout.headword.column],
    )
    has_room = any(column.filled * 2 > survey.row_count for column in others)
    has_capitals = layout.headword.column.mostly(str.isupper, 0.5)
    for line in lines:
        texts = [cell for cell in line.cells if cell]
        is_loud = texts[0].isupper() and not has_capitals
        if (
            has_room
            and len(texts) == 1
            and line(layout.headword)
            and (_is_heading(texts[0]) or is_loud)
        ):
            survey.comments[line.number] = line.cells
        else:
            yield line


def _without_dittos(lines: Iterable[Line], layout: Layout, checks: RowChecks) -> Iterator[Line]:
    """Each takes the text above it."""
    above: list[str] = []
    for line in lines:
        if not _DITTO_MARKS.isdisjoint(line.cells):
            cells = line.cells.copy()
            for place, cell in enumerate(cells):
                if cell in _DITTO_MARKS:
                    cells[place] = "".join(above[place : place + 1])
                    checks.dittos += [line.number] * (not cells[place])
            line = line._replace(cells=cells)
        above = line.cells
        yield line


def _public(lines: Iterable[Line], layout: Layout, ledger: Ledger) -> Iterator[Line]:
    """Yield the rows that are not withheld, without their private cells."""
    sheet = layout.survey.sheet
    marking = [slot for slot in layout.slots if role_of(slot.column.header_text)]
    # Where some rows are ticked for publishing, an empty cell is no tick.
    ticked = [
        slot
        for slot in marking
        if role_of(slot.column.header_text) == "publish"
        and slot.column.mostly(is_flag)
        and any(map(is_yes, slot.column.sample))
    ]
    private = [slot for slot in layout.slots if slot.column in layout.private]

    def reason_for(line: Line) -> str:
        if line.number in sheet.hidden_rows:
            return "hidden by a filter" if line.number in sheet.filtered_rows else "hidden"
        for slot in marking:
            if marks_private(slot.column.header_text, line(slot)):
                return f"marked in the column {quoted(slot.column.name)}"
        unticked = (slot for slot in ticked if line(layout.headword) and not line(slot))
        return next((f"not ticked in the column {quoted(s.column.name)}" for s in unticked), "")

    senses = layout.of_kind("sense", *MEANING_KINDS)
    of_entry = of_sense = ""
    for line in lines:
        reason = reason_for(line)
        if line(layout.headword):
            of_entry = reason and "below a withheld headword"
        if line(layout.headword) or any(line(slot) for slot in senses):
            of_sense = reason and "below a withheld sense"
        if reason := reason or of_entry or of_sense:
            cells = [(slot.column.name, line(slot)) for slot in layout.slots]
            ledger.withhold("row", reason, cells, sheet.place(line.number))
            continue
        for slot in private:
            column = slot.column
            if (cell := line(slot)) and not (slot in marking and is_only_flag(cell)):
                why = f"of the column {quoted(column.name)}, which {layout.private[column]}"
                ledger.withhold("cell", why, [(column.name, cell)], sheet.place(line.number))
                line = line._replace(cells=line.cells.copy())
                line.cells[column.position] = ""
        yield line


def _is_outline(reader: RowReader) -> bool:
    """In a list of meanings with words to their right, an empty cell is a word that is lacking."""
    layout = reader.layout
    meanings = layout.of_kind(*MEANING_KINDS)
    if not meanings or meanings[0].column.position < layout.headword.column.position:
        return False
    lacking = layout.survey.row_count - layout.headword.column.filled
    return bool(layout.of_kind("sense")) or lacking >= _LEAST_CONTINUING_ROWS


def _continues(line: Line, reader: RowReader) -> bool:
    layout = reader.layout
    position = layout.headword.column.position
    if position < len(line.cells) and line.cells[position]:  # A dash says that there is no word.
        return False
    if any(line(slot) in ("1", "1.") for slot in layout.of_kind("sense")):
        return False
    if any(line(slot) for slot in layout.of_kind("pronunciation", "homograph")):
        return False
    return any(line(slot) for slot in layout.of_kind(*MEANING_KINDS, "example"))


def _below(above: Line, line: Line, reader: RowReader) -> Line:
    cells = line.cells + [""] * (len(reader.layout.survey.columns) - len(line.cells))
    for slot in reader.naming:
        cells[slot.column.position] = line(slot) or above(slot)
    return line._replace(cells=cells)


def _leave_out(line: Line, layout: Layout, importer: RecordImport) -> None:
    texts = [line(slot) for slot in layout.slots if slot.pointer.kind != "ignore"]
    where = layout.survey.sheet.place(line.number)
    importer.count("row without a headword", " | ".join(filter(None, texts)), _NO_WORD, where)


def _report_columns(layout: Layout, importer: RecordImport, report: Report) -> None:
    survey = layout.survey
    sheet = f" of the sheet {quoted(survey.sheet.name)}" if survey.sheet.name else ""
    pointers = [layout.headword.pointer] + [slot.pointer for slot in layout.slots]
    message = (
        f"the columns{sheet} were taken as:{described(dict.fromkeys(pointers), layout.language)}"
    )
    if any(not slot.pointer.lang for slot in layout.of_kind("definition")):
        message += "If the definitions are not in the headwords' language, add --target-lang\n"
    for number, cells in survey.passed_over:
        text = " ".join(filter(None, cells))
        importer.count("title", text, _TITLE_OR_HELP, survey.sheet.place(number))
        message += f"Row {number}, {quoted(text)}, was left out as a title or help\n"
    for count, (number, cells) in enumerate(sorted(survey.comments.items()), 1):
        text = " ".join(filter(None, cells))
        importer.count("heading", text, _HEADING, survey.sheet.place(number))
        if count <= _MOST_NAMED:
            message += f"Row {number}, {quoted(text)}, was left out as a heading or comment\n"
    if len(survey.comments) > _MOST_NAMED:
        message += f"So were {counted(len(survey.comments) - _MOST_NAMED, 'more row')}\n"
    report.add(FIELDS, f"{message}To change a column, add --map POINTER=COLUMN")


def draft(source: Source) -> str:
    layouts = open_layouts(source, FieldMap(source))
    layout = layouts[0]
    settings = {"language": layout.language, "target_language": layout.target_language}
    if sheet := source.recipe.sheet or layout.survey.sheet.name:
        settings["sheet"] = sheet
    fields = [(slot.pointer, slot.column.filled, slot.column.sample) for slot in layout.slots]
    return pointer_file(settings, fields)
