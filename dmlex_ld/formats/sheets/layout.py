"""Chooses a spreadsheet's sheet, gives each column its pointer, and groups the columns by sense."""

import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from itertools import product

from dmlex_ld.files import codes
from dmlex_ld.files.codes import CHOICE_NEEDED
from dmlex_ld.files.source import Source
from dmlex_ld.findings import InvalidDataError, Report, UsageError, quoted
from dmlex_ld.formats.sheets import is_workbook
from dmlex_ld.formats.sheets.grid import letters_of
from dmlex_ld.formats.sheets.guessing import MEANING_KINDS, Guesser
from dmlex_ld.formats.sheets.headword import choose_headword
from dmlex_ld.formats.sheets.survey import Column, Survey
from dmlex_ld.formats.sheets.text_file import text_sheet
from dmlex_ld.formats.sheets.workbook import workbook_sheets
from dmlex_ld.guessing.languages import rare_language_named
from dmlex_ld.guessing.names import Header
from dmlex_ld.importing.field_map import FieldMap, as_argument, closest, translates_an_example
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.withholding import is_flag, role_of, why_private
from dmlex_ld.model.languages import primary_language
from dmlex_ld.recipe import key_of

_OF_A_SENSE = ("example", "label", "indicator", "picture", "pos")
ALL_SHEETS = "*"
_MOST_SHEETS_LISTED = 30
_is_letters = re.compile("[A-Z]{1,2}|[a-z]").fullmatch


@dataclass(eq=False, slots=True)
class Slot:
    """A column that has its pointer."""

    column: Column
    pointer: Pointer
    sense: int = 1
    example: int = 0
    """The number of the example that it is or belongs to. 0 if it has to do with none."""


class Layout:
    def __init__(
        self, survey: Survey, field_map: FieldMap, report: Report, *, withholds: bool
    ) -> None:
        self.survey = survey
        pointers = _mapped_columns(survey, field_map, report)
        self.withholds = withholds
        self.private = _private_columns(survey, _chosen(pointers, field_map)) if withholds else {}
        """Each with the reason."""
        pointers |= {column: Pointer("ignore", column.name) for column in self.private}
        free = [column for column in survey.columns if column not in pointers]
        headword = next((c for c, p in pointers.items() if p.kind == "headword"), None)
        if headword is None:
            headword = choose_headword(survey, free, field_map.language, report)
            pointers[headword] = Pointer("headword", headword.name)
        _refuse_tables_side_by_side(survey, headword, pointers, report)
        self.language = field_map.language or pointers[headword].lang or _language_of(headword)
        guesser = Guesser(survey, headword, self.language, field_map.target_language)
        pointers = guesser.complete(pointers)
        self.target_language = guesser.target_language
        used = [column for column in survey.columns if column.filled]
        self.slots = [Slot(column, pointers[column]) for column in used]
        self.headword = Slot(headword, pointers[headword])
        self.has_translation_rows = any(
            {"number", "translation"} <= set(column.header.roles) for column in used
        )
        """Whether the sheet says that each row is one translation."""
        self._number_senses()
        self._number_examples()

    def of_kind(self, *kinds: str) -> list[Slot]:
        return [slot for slot in self.slots if slot.pointer.kind in kinds]

    def is_of_translation(self, slot: Slot) -> bool:
        """A second part of speech, such as "Spanish word class", is that of the translation."""
        pointer = slot.pointer
        if pointer.kind not in ("pos", "pronunciation") or not pointer.lang:
            return False
        return primary_language(pointer.lang) != primary_language(self.language)

    def _number_senses(self) -> None:
        numbered = [slot for slot in self.of_kind(*MEANING_KINDS) if slot.column.header.number]
        is_interleaved = self._has_interleaved_senses(set(numbered))
        # "Translation 2" is a second word for one sense, but "meaning 2" is a second sense.
        starts = {s for s in numbered if is_interleaved or s.column.header.role != "translation"}
        numbers = {slot.column.header.number for slot in starts}
        has_prefixes = any(slot.column.header.sense for slot in self.slots)
        current = 1
        for slot in self.slots:
            header, kind = slot.column.header, slot.pointer.kind
            own = header.number if header.number in numbers else 1
            if has_prefixes:
                slot.sense = header.sense or 1
            elif slot in starts:
                slot.sense = current = header.number
            elif not is_interleaved:
                slot.sense = own if kind in (*MEANING_KINDS, "example", "pos", "indicator") else 1
            else:
                slot.sense = own if kind in (*MEANING_KINDS, "pos", "note") else current

    def _has_interleaved_senses(self, numbered: set[Slot]) -> bool:
        """As in: gloss 1, example, gloss 2."""
        parts_so_far, parts_at = 0, dict[Header, int]()
        for slot in self.slots:
            name = slot.column.header._replace(number=0, rank=0)
            if slot in numbered and parts_at.get(name, parts_so_far) < parts_so_far:
                return True
            parts_so_far += slot.pointer.kind in _OF_A_SENSE
            parts_at[name] = parts_so_far
        return False

    def _number_examples(self) -> None:
        """What belongs to an example goes by its number, or else with the example before it."""
        examples = [s for s in self.of_kind("example") if not self.is_rendering(s)]
        groups: dict[tuple[int | None, int | None], list[Slot]] = {}
        for number, slot in enumerate(examples, 1):
            slot.example = number
            for key in product((slot.sense, None), (slot.column.header.number or 1, None)):
                groups.setdefault(key, []).append(slot)
        for slot in self.slots if examples else ():
            header = slot.column.header
            is_part = slot.pointer.kind in ("example", "source") or "example" in header.roles
            if slot.example or not is_part or slot.pointer.kind in MEANING_KINDS:
                continue
            sense = slot.sense if (slot.sense, None) in groups else None
            rivals = groups.get((sense, header.number or 1)) or groups[sense, None]
            earlier = bisect_left(rivals, slot.column.position, key=lambda s: s.column.position)
            owner = rivals[max(earlier - 1, 0)]
            slot.example, slot.sense = owner.example, owner.sense

    def is_rendering(self, slot: Slot) -> bool:
        return translates_an_example(slot.pointer, self.language)


def _refuse_tables_side_by_side(
    survey: Survey, headword: Column, given: dict[Column, Pointer], report: Report
) -> None:
    """The second table's meanings would go to the words of the first."""
    again = [c for c in survey.namesakes(headword) if c.filled and c not in given]
    others = [c for c in survey.columns if c is not headword and survey.namesakes(c)]
    if again and others:
        letters = again[0].letters
        message = (
            f"column {letters} is named {quoted(headword.name)} too. If a second table starts "
            "there, move its rows below those of the first. Otherwise say what the column holds, "
            f"as in --map example={letters}"
        )
        raise report.fail(CHOICE_NEEDED, message)


def _chosen(given: dict[Column, Pointer], field_map: FieldMap) -> set[Column]:
    """A drafted pointer file has every other column as a note, which is no choice to publish it."""
    names = {key_of(each.path) for each in field_map.mapped}
    return {
        column
        for column, pointer in given.items()
        if pointer.kind != "note"
        or not names.isdisjoint((key_of(column.name), key_of(column.letters)))
    }


def _private_columns(survey: Survey, mapped: set[Column]) -> dict[Column, str]:
    found = {}
    for column in survey.columns:
        if column.filled and column not in mapped:
            if column.position in survey.sheet.hidden_columns:
                found[column] = "is hidden"
            elif reason := why_private(column.header_text, column.sample):
                found[column] = reason
            elif role_of(column.header_text) == "publish" and column.mostly(is_flag):
                found[column] = "says what to publish"
    return found


def _language_of(headword: Column) -> str:
    header = headword.header
    if header.language or header.roles or not headword.has_header:
        return header.language
    return rare_language_named(headword.name)


def _mapped_columns(survey: Survey, field_map: FieldMap, report: Report) -> dict[Column, Pointer]:
    by_key = {key_of(column.name): column for column in survey.columns}
    by_letters = {letters_of(column.position): column for column in survey.columns}
    found = {}
    for key, pointer in field_map.own.items():
        column = by_key.get(key) or by_letters.get(re.sub("(?i)^column ", "", pointer.path).upper())
        if column is None:
            names = [each.name for each in survey.columns if each.has_header]
            advice = (
                closest(key, names) or f" It has: {', '.join(map(quoted, names or by_letters))}"
            )
            sheet = f"the sheet {quoted(survey.sheet.name)}" if survey.sheet.name else "the file"
            raise report.fail(
                CHOICE_NEEDED, f"{sheet} has no column {quoted(pointer.path)}.{advice}"
            )
        field_map.find(key)
        if pointer.kind in (*MEANING_KINDS, "example") and not pointer.lang:
            pointer = replace(pointer, lang=column.header.language)
        found[column] = replace(pointer, path=column.name)
        if pointer.kind == "ignore" and key in by_key:  # Its namesake is likely as private.
            for other in survey.namesakes(column):
                found.setdefault(other, replace(pointer, path=other.name))
    return found


def open_layouts(source: Source, field_map: FieldMap) -> list[Layout]:
    """Return the layout of each sheet that is to be read."""
    wanted = source.recipe.sheet or field_map.table.given.get("sheet")
    if is_workbook(source):
        sheets = workbook_sheets(source)
    elif source.recipe.sheet:
        raise UsageError("--sheet is for a workbook, and this is a text file with one table")
    else:
        sheets, wanted = [text_sheet(source)], None
    languages = tuple(filter(None, (field_map.language, field_map.target_language)))
    names = [key for key, each in field_map.own.items() if not _is_letters(each.path)]
    surveys = [Survey(sheet, languages, names) for sheet in sheets]
    chosen = _choose([each for each in surveys if not each.is_empty], wanted, source.report)
    for survey in chosen:
        survey.look_at_values()
        if not survey.row_count:
            sheet = f"the sheet {quoted(survey.sheet.name)}" if survey.sheet.name else "the file"
            raise source.report.fail(codes.NO_CONTENT, f"{sheet} has a header, but no row below it")
    withholds = not source.recipe.include_private
    return [Layout(survey, field_map, source.report, withholds=withholds) for survey in chosen]


def _choose(surveys: list[Survey], wanted: str | None, report: Report) -> list[Survey]:
    if not surveys:
        raise report.fail(codes.NO_CONTENT, "every cell of the file is empty")
    shown = [each for each in surveys if not each.sheet.is_hidden] or surveys
    likely = [each for each in shown if each.header and each.header.is_of_a_dictionary] or shown
    if wanted not in (None, ALL_SHEETS):
        return [_named(surveys, str(wanted), report)]
    if len(likely) > 1 and wanted is None:
        raise _doubt_of_sheet(likely, report)
    if others := [quoted(each.sheet.name) for each in surveys if each not in likely]:
        message = (
            f"these sheets are hidden or do not look like a dictionary, and were not read: "
            f"{', '.join(others[:_MOST_SHEETS_LISTED])}. --sheet NAME reads one"
        )
        report.add(codes.UNREAD_FILES, message)
    return likely


def _named(surveys: list[Survey], wanted: str, report: Report) -> Survey:
    for survey in surveys:
        if key_of(survey.sheet.name) == key_of(wanted):
            return survey
    names = [survey.sheet.name for survey in surveys]
    advice = (
        closest(wanted, names) or f" It has: {', '.join(map(quoted, names[:_MOST_SHEETS_LISTED]))}"
    )
    raise report.fail(CHOICE_NEEDED, f"no sheet with any text is named {quoted(wanted)}.{advice}")


def _doubt_of_sheet(surveys: list[Survey], report: Report) -> InvalidDataError:
    options = [f"--sheet {as_argument(each.sheet.name)}" for each in surveys[:_MOST_SHEETS_LISTED]]
    message = (
        f"several sheets may hold the dictionary. Add one of: {', '.join(options)}. "
        f'If they are all parts of it, add --sheet "{ALL_SHEETS}"'
    )
    return report.fail(CHOICE_NEEDED, message)
