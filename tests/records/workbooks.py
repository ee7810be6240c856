"""Workbooks as independent libraries write them, and with XML that those would not write."""

import zipfile

import openpyxl
from odf import opendocument, table, text


def excel(path, sheets, merged=(), change=None):
    """`sheets` has the rows of each by its name. `merged` has (row, column, rows), from 0."""
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([cell if cell != "" else None for cell in row])
        for row, column, span in merged:
            sheet.merge_cells(None, row + 1, column + 1, row + span, column + 1)
    if change:
        change(workbook)
    workbook.save(path)
    return path


def open_document(path, sheets, merged=()):
    document = opendocument.OpenDocumentSpreadsheet()
    spans = {(row, column): span for row, column, span in merged}
    covered = {(row + n, column) for row, column, span in merged for n in range(1, span)}
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row_number, row in enumerate(rows):
            element = table.TableRow()
            for column, value in enumerate(row or [""]):
                place = row_number, column
                cell = table.CoveredTableCell() if place in covered else _cell(value)
                if place in spans:
                    cell.setAttribute("numberrowsspanned", spans[place])
                element.addElement(cell)
            sheet.addElement(element)
        document.spreadsheet.addElement(sheet)
    document.save(str(path))
    return path


def _cell(value):
    if value == "":
        return table.TableCell()
    if isinstance(value, str):
        cell = table.TableCell(valuetype="string")
    else:
        cell = table.TableCell(valuetype="float", value=value)
    cell.addElement(text.P(text=str(value)))
    return cell


def rewritten(file, change):
    """`change` is given the parts by their names."""
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    change(parts)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content, zipfile.ZIP_STORED if name == "mimetype" else None)
    return file


def text_cell(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def excel_of_xml(path, rows, before="", after="", strings=""):
    space = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
    own = {
        "xl/worksheets/sheet1.xml": (
            f"<worksheet {space}>{before}<sheetData>{rows}</sheetData>{after}</worksheet>"
        ),
        "xl/sharedStrings.xml": f"<sst {space}>{strings}</sst>",
    }
    return rewritten(excel(path, {"Words": []}), lambda parts: parts.update(own))


def open_document_of_xml(path, tables, styles=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}>"
        f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>"
        f"<office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    )
    return rewritten(open_document(path, {}), lambda parts: parts.update({"content.xml": content}))
