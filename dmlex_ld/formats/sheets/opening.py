"""Opens a spreadsheet: chooses its sheet, and lays out the columns."""

import re

from dmlex_ld.findings import InvalidDataError, Report, UsageError, quoted
from dmlex_ld.formats.common import codes
from dmlex_ld.formats.common.records.codes import CHOICE_NEEDED
from dmlex_ld.formats.common.records.pointing import Pointing, closest
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.sheets.headword import as_argument
from dmlex_ld.formats.sheets.layout import Layout
from dmlex_ld.formats.sheets.recognition import is_workbook
from dmlex_ld.formats.sheets.survey import Survey
from dmlex_ld.formats.sheets.text_file import text_sheet
from dmlex_ld.formats.sheets.workbook import workbook_sheets
from dmlex_ld.recipe import key_of

ALL_SHEETS = "*"
_MOST_LISTED = 30
_is_letters = re.compile("[A-Z]{1,2}|[a-z]").fullmatch


def open_layouts(source: Source, pointing: Pointing) -> list[Layout]:
    """Return the layout of each sheet that is to be read."""
    wanted = source.recipe.sheet or pointing.table.given.get("sheet")
    if is_workbook(source):
        sheets = workbook_sheets(source)
    elif source.recipe.sheet:
        raise UsageError("--sheet is for a workbook, and this is a text file with one table")
    else:
        sheets, wanted = [text_sheet(source)], None
    languages = tuple(filter(None, (pointing.language, pointing.target_language)))
    names = [key for key, each in pointing.own.items() if not _is_letters(each.path)]
    surveys = [Survey(sheet, languages, names) for sheet in sheets]
    chosen = _choose([each for each in surveys if not each.is_empty], wanted, source.report)
    for survey in chosen:
        survey.look_at_values()
        if not survey.row_count:
            sheet = f"the sheet {quoted(survey.sheet.name)}" if survey.sheet.name else "the file"
            raise source.report.fail(codes.NO_CONTENT, f"{sheet} has a header, but no row below it")
    withholds = not source.recipe.include_private
    return [Layout(survey, pointing, source.report, withholds=withholds) for survey in chosen]


def _choose(surveys: list[Survey], wanted: str | None, report: Report) -> list[Survey]:
    if not surveys:
        raise report.fail(codes.NO_CONTENT, "every cell of the file is empty")
    shown = [each for each in surveys if not each.sheet.is_hidden] or surveys
    likely = [each for each in shown if each.header and each.header.is_of_a_dictionary] or shown
    if wanted not in (None, ALL_SHEETS):
        return [_named(surveys, str(wanted), report)]
    if len(likely) > 1 and wanted is None:
        raise _doubt(likely, report)
    if others := [quoted(each.sheet.name) for each in surveys if each not in likely]:
        message = (
            f"these sheets are hidden or do not look like a dictionary, and were not read: "
            f"{', '.join(others[:_MOST_LISTED])}. --sheet NAME reads one"
        )
        report.add(codes.UNREAD_FILES, message)
    return likely


def _named(surveys: list[Survey], wanted: str, report: Report) -> Survey:
    for survey in surveys:
        if key_of(survey.sheet.name) == key_of(wanted):
            return survey
    names = [survey.sheet.name for survey in surveys]
    advice = closest(wanted, names) or f" It has: {', '.join(map(quoted, names[:_MOST_LISTED]))}"
    raise report.fail(CHOICE_NEEDED, f"no sheet with any text is named {quoted(wanted)}.{advice}")


def _doubt(surveys: list[Survey], report: Report) -> InvalidDataError:
    options = [f"--sheet {as_argument(each.sheet.name)}" for each in surveys[:_MOST_LISTED]]
    message = (
        f"several sheets may hold the dictionary. Add one of: {', '.join(options)}. "
        f'If they are all parts of it, add --sheet "{ALL_SHEETS}"'
    )
    return report.fail(CHOICE_NEEDED, message)
