"""The workbook reader tells which sheets, rows and columns their program does not show."""

import pytest
import xlwt
from openpyxl.worksheet.table import Table

from dmlex_ld.files.source import Source
from dmlex_ld.findings import Report
from dmlex_ld.formats.sheets.workbook import workbook_sheets
from tests.records.workbooks import (
    binary_excel,
    excel,
    excel_of_xml,
    open_document_of_xml,
    text_cell,
)

ROWS = [[f"{letter}{number}" for letter in "ABCD"] for number in range(1, 6)]


def sheets_of(file):
    return workbook_sheets(Source(file, Report(file.name)))


def hidden_in(file):
    """Return the first cell of each hidden row, hidden column and filtered row."""
    (sheet,) = sheets_of(file)
    rows = dict(sheet.rows())
    return (
        [rows[number][0] for number in sorted(sheet.hidden_rows)],
        [rows[1][place] for place in sorted(sheet.hidden_columns)],
        [rows[number][0] for number in sorted(sheet.filtered_rows)],
    )


def hide_by_hand(sheet):
    sheet.auto_filter.ref = "A1:D5"  # It has no condition, so it hides nothing.
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[900].hidden = True
    sheet.column_dimensions["C"].hidden = True


def collapse(sheet):
    sheet.row_dimensions.group(2, 3, hidden=True)
    sheet.row_dimensions.group(5, 5, hidden=False)
    sheet.column_dimensions.group("C", "XFD", hidden=True)


def filter_rows(sheet):
    sheet.auto_filter.ref = "A1:D4"
    sheet.auto_filter.add_filter_column(0, ["A2", "A3"])
    sheet.row_dimensions[4].hidden = sheet.row_dimensions[5].hidden = True


def filter_a_table(sheet):
    filter_rows(sheet)
    sheet.add_table(Table(displayName="Words", ref="A1:D4", autoFilter=sheet.auto_filter))
    sheet.auto_filter = type(sheet.auto_filter)()


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda sheet: None, ([], [], [])),
        (hide_by_hand, (["A3"], ["C1"], [])),
        (collapse, (["A2", "A3"], ["C1", "D1"], [])),
        (filter_rows, (["A4", "A5"], [], ["A4"])),
        (filter_a_table, (["A4", "A5"], [], ["A4"])),
    ],
)
def test_what_excel_hides(tmp_path, change, expected):
    file = excel(tmp_path / "w.xlsx", {"Words": ROWS}, change=lambda book: change(book["Words"]))
    assert hidden_in(file) == expected


@pytest.mark.parametrize(
    "columns",
    [
        '<cols><col min="2" max="2" width="0" customWidth="1"/></cols>',
        '<sheetFormatPr defaultColWidth="0"/><cols><col min="1" max="1" width="9"/>'
        '<col min="3" max="4" width="0.5" hidden="false"/></cols>',
    ],
)
def test_excel_cells_with_no_extent_and_no_references(tmp_path, columns):
    marks = ("", 'ht="0"', 'ht="10" hidden="0"', 'hidden="true"', "")
    rows = "".join(
        f"<row {mark}>{''.join(map(text_cell, row))}</row>"
        for mark, row in zip(marks, ROWS, strict=True)
    )
    file = excel_of_xml(tmp_path / "w.xlsx", rows, before=columns)
    assert hidden_in(file) == (["A2", "A4"], ["B1"], [])


def test_what_xls_hides(tmp_path):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Words")
    for number, cells in enumerate(ROWS):
        for place, text in enumerate(cells):
            sheet.write(number, place, text)
    sheet.row(1).hidden = sheet.col(2).hidden = True
    sheet.row(3).height = sheet.col(3).width = 0
    workbook.save(str(tmp_path / "w.xls"))
    assert hidden_in(tmp_path / "w.xls") == (["A2", "A4"], ["C1", "D1"], [])


def test_what_xlsb_hides(tmp_path):
    file = binary_excel(tmp_path / "w.xlsb", ROWS, hidden_rows=[2], hidden_columns=[1])
    assert hidden_in(file) == (["A3"], ["B1"], [])


def row(number, attributes=""):
    cells = "".join(
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
        for text in ROWS[number - 1]
    )
    return f"<table:table-row {attributes}>{cells}</table:table-row>"


STYLES = """
    <style:style style:name="flat" style:family="table-row">
        <style:table-row-properties style:row-height="0cm"/></style:style>
    <style:style style:name="low" style:family="table-row">
        <style:table-row-properties style:row-height="0.05in"/></style:style>
    <style:style style:name="thin" style:family="table-column">
        <style:table-column-properties style:column-width="0.000in"/></style:style>
    <style:style style:name="away" style:family="table">
        <style:table-properties table:display="false"/></style:style>"""
TWO_COLUMNS = '<table:table-column table:number-columns-repeated="2"/>'
OPEN_DOCUMENTS = {
    "by hand": (
        TWO_COLUMNS
        + '<table:table-column table:visibility="collapse" table:number-columns-repeated="999"/>'
        + row(1)
        + '<table:table-row table:number-rows-repeated="7"><table:table-cell/></table:table-row>'
        + row(2, 'table:visibility="collapse" table:number-rows-repeated="2"')
        + row(3),
        (["A2", "A2"], ["C1", "D1"], []),
    ),
    "filter": (row(1) + row(2, 'table:visibility="filter"') + row(3), (["A2"], [], ["A2"])),
    "groups": (
        f'<table:table-column-group table:display="false">{TWO_COLUMNS}</table:table-column-group>'
        f'{TWO_COLUMNS}{row(1)}<table:table-row-group table:display="false">'
        f"<table:table-row-group>{row(2)}</table:table-row-group>{row(3)}</table:table-row-group>"
        f"<table:table-row-group>{row(4)}</table:table-row-group>",
        (["A2", "A3"], ["A1", "B1"], []),
    ),
    "no extent": (
        f'{TWO_COLUMNS}<table:table-column table:style-name="thin"/>'
        + row(1, 'table:style-name="low"')
        + row(2, 'table:style-name="flat"'),
        (["A2"], ["C1"], []),
    ),
}


@pytest.mark.parametrize("name", OPEN_DOCUMENTS)
def test_what_open_document_hides(tmp_path, name):
    content, expected = OPEN_DOCUMENTS[name]
    table = f'<table:table table:name="Words">{content}</table:table>'
    assert hidden_in(open_document_of_xml(tmp_path / "w.ods", table, STYLES)) == expected


def test_hidden_sheets(tmp_path):
    def hide(workbook):
        workbook["B"].sheet_state, workbook["C"].sheet_state = "hidden", "veryHidden"

    file = excel(tmp_path / "w.xlsx", dict.fromkeys("ABC", ROWS), change=hide)
    assert [sheet.is_hidden for sheet in sheets_of(file)] == [False, True, True]
    tables = (
        f'<table:table table:name="A" table:style-name="away">{row(1)}</table:table>'
        f'<table:table table:name="B">{row(1)}</table:table>'
    )
    file = open_document_of_xml(tmp_path / "w.ods", tables, STYLES)
    assert [sheet.is_hidden for sheet in sheets_of(file)] == [True, False]
