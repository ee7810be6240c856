"""Workbooks as independent libraries write them, and with XML that those would not write."""

import struct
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


def binary_excel(path, rows, hidden_rows=(), hidden_columns=()):
    """No library at hand writes XLSB, so these are the few records of [MS-XLSB] that it needs."""
    texts = list(dict.fromkeys(text for row in rows for text in row))
    strings = [_record(159, struct.pack("<II", len(texts), len(texts)))]
    strings += [_record(19, b"\0" + _wide(text)) for text in texts]
    sheet = [_record(129), _record(148, bytes(16)), _record(390)]
    sheet += [_record(60, struct.pack("<IIIIH", n, n, 2000, 0, 1)) for n in hidden_columns]
    sheet += [_record(391), _record(145)]
    for number, row in enumerate(rows):
        flags = 0x10 if number in hidden_rows else 0
        sheet.append(_record(0, struct.pack("<IIHBBBI", number, 0, 300, 0, flags, 0, 0)))
        sheet += [_record(7, struct.pack("<III", n, 0, texts.index(t))) for n, t in enumerate(row)]
    listed = _record(156, struct.pack("<II", 0, 1) + _wide("rId1") + _wide("Words"))

    def as_binary(parts):
        for name in ("xl/workbook.xml", "xl/styles.xml", "xl/worksheets/sheet1.xml"):
            del parts[name]
        relations = parts.pop("xl/_rels/workbook.xml.rels")
        relations = relations.replace(b"/xl/worksheets/sheet1.xml", b"worksheets/sheet1.bin")
        parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"workbook.xml", b"workbook.bin")
        parts["xl/_rels/workbook.bin.rels"] = relations
        parts["xl/workbook.bin"] = _record(131) + listed + _record(144) + _record(132)
        parts["xl/sharedStrings.bin"] = b"".join(strings) + _record(160)
        parts["xl/worksheets/sheet1.bin"] = b"".join(sheet) + _record(146) + _record(130)

    return rewritten(excel(path, {"Words": []}), as_binary)


def _record(kind, body=b""):
    return _in_sevens(kind) + _in_sevens(len(body)) + body


def _in_sevens(number):
    rest, low = divmod(number, 128)
    return bytes([low | 128]) + _in_sevens(rest) if rest else bytes([low])


def _wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")
