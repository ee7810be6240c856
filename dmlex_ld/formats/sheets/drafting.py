"""Writes how a spreadsheet's columns are taken as a pointer file, for the user to correct."""

from dmlex_ld.formats.common.records.drafting import pointer_file
from dmlex_ld.formats.common.records.pointing import Pointing
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.sheets.opening import open_layouts


def draft(source: Source) -> str:
    layouts = open_layouts(source, Pointing(source))
    layout = layouts[0]
    settings = {"language": layout.language, "target_language": layout.target_language}
    if sheet := source.recipe.sheet or layout.survey.sheet.name:
        settings["sheet"] = sheet
    fields = [(slot.pointer, slot.column.filled, slot.column.sample) for slot in layout.slots]
    return pointer_file(settings, fields)
