"""Warns of rows that may not be as their author meant them."""

import re

from dmlex_ld.findings import Code, Report, Severity, counted, quoted
from dmlex_ld.formats.common.codes import NO_LANGUAGE
from dmlex_ld.formats.common.pointers.codes import NO_HEADWORD
from dmlex_ld.formats.common.records.codes import DAMAGED_RECORD
from dmlex_ld.formats.sheets.grid import CHANGED_CELL, Date
from dmlex_ld.formats.sheets.layout import Layout, Slot
from dmlex_ld.formats.sheets.rows import Line

DOUBTFUL_ROWS = Code("doubtful-rows", Severity.WARNING)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_was_converted = re.compile(
    rf"\d\d?-{_MONTH}(-\d+)?|{_MONTH}-\d\d|\d\d?/\d\d?/\d{{4}}|#(NAME\?|REF!|VALUE!|N/A)",
    re.IGNORECASE,
).fullmatch
_DITTO_MARKS = ('"', "''", "”", "″", "〃", '-"-', "-//-")
_MOST_NAMED = 10
_LEAST_ROWS_PER_HEADING = 4


class RowChecks:
    def __init__(self, layout: Layout, report: Report) -> None:
        self.nameless: list[int] = []
        self.continuing: list[int] = []
        self._overlong: list[int] = []
        self._dittos: list[int] = []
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
        if any(line(slot) in _DITTO_MARKS for slot in self._words):
            self._dittos.append(line.number)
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
        self._add(
            NO_HEADWORD, self.nameless, headword, "no headword, and became a note on the dictionary"
        )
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
            self._dittos,
            None,
            "a ditto mark, which is published as it stands. Type the text that it repeats",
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
