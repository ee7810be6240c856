"""A spreadsheet gives the same dictionary however it was saved."""

import csv
import datetime
import gzip
import io
import re
import zipfile

import pytest

import dmlex_ld
from tests.pointers.importing import entry, imported, notes
from tests.records.importing import finding, meanings, read, refusal
from tests.records.workbooks import excel, open_document, rewritten
from tests.samples import saved

HEADER = ["Word", "Homograph", "English", "Note"]
ROWS = [
    ["plím", 1, 'basket, "flat"', "a;b|c"],
    ["plím", 1, "hat", 2.5],
    ["drov", "", "walk", 7],
]
SHEET = [HEADER, *ROWS]
HELP = ["(the word)", "optional", "English gloss", ""]
LAYOUTS = {
    "title": [["My words", "", "", ""], ["Checked in May", "", "", ""], [], *SHEET],
    "help": [HEADER, HELP, *ROWS],
    "empty rows": [[], HEADER, ROWS[0], ["", "", "", ""], *ROWS[1:], [], []],
    "empty columns": [["", *row[:2], "", *row[2:], ""] for row in SHEET],
    "header again": [HEADER, *ROWS[:2], HEADER, ROWS[2]],
    "padding": [[f" {cell} " if cell else "" for cell in row] for row in SHEET],
}


def text(rows=SHEET, **dialect):
    stream = io.StringIO(newline="")
    csv.writer(stream, **dialect).writerows(rows)
    return stream.getvalue()


FILES = {
    **{f"separator {sign!r}": text(delimiter=sign) for sign in ";\t|"},
    **{f"line end {end!r}": text(lineterminator=end) for end in "\n\r"},
    **{name: text().encode(name) for name in ("utf-8-sig", "utf-16")},
    **{name: text(rows) for name, rows in LAYOUTS.items()},
    "all quoted": text(quoting=csv.QUOTE_ALL),
    "stated separator": "sep=;\r\n" + text(delimiter=";"),
    "decomposed": text().replace("í", "i\u0301"),
    "line break in a cell": text().replace("basket, ", "basket,\r\n"),
    "packed": gzip.compress(text().encode()),
}


@pytest.fixture
def clean(tmp_path):
    dictionary, _ = read(tmp_path, text())
    plim = entry(dictionary, "plím")
    assert meanings(plim) == [['basket, "flat"@en'], ["hat@en"]]
    assert (plim["homographNumber"], notes(plim["senses"][1])) == ("1", [("Note", "2.5")])
    assert notes(entry(dictionary, "drov")["senses"][0]) == [("Note", "7")]
    return dictionary


@pytest.mark.parametrize("name", FILES)
def test_a_text_file_as_people_save_it(tmp_path, clean, name):
    assert read(tmp_path, FILES[name], "misleading.xlsx")[0] == clean


@pytest.mark.parametrize("write", [excel, open_document])
@pytest.mark.parametrize("layout", ["plain", "merged", *LAYOUTS])
def test_a_workbook_as_people_save_it(tmp_path, clean, write, layout):
    sheets = {"Empty": [], "Words": LAYOUTS.get(layout, SHEET), "About": [["Made by us"]]}
    merged = []
    if layout == "merged":
        sheets, merged = {"Words": SHEET}, [(1, 0, 2), (1, 1, 2)]
    file = write(tmp_path / "words.ods", sheets, merged).rename(tmp_path / "misleading.csv")
    assert imported(file, tmp_path)[0] == clean


def test_a_workbook_in_an_archive_with_its_sounds_and_a_log(tmp_path, clean):
    with zipfile.ZipFile(tmp_path / "words.zip", "w") as archive:
        archive.write(excel(tmp_path / "words.xlsx", {"Words": SHEET}), "words.xlsx")
        archive.writestr("audio/a.mp3", "")
        archive.writestr("log.csv", "when,who\n1,2\n3,4\n")
    assert imported(tmp_path / "words.zip", tmp_path)[0] == clean


def test_a_sheet_beside_another_dictionary_does_not_make_a_folder_ambiguous(tmp_path):
    folder = tmp_path / "export"
    folder.mkdir()
    saved(folder, text(), "words.csv")
    saved(folder, {"langCode": "en", "entries": [{"headword": "skeb"}]}, "words.json")
    dictionary, findings = imported(folder, tmp_path)
    assert entry(dictionary, "skeb")
    assert "words.csv" in finding(findings, "unread-dictionary").message


def test_of_several_sheets_one_or_all_must_be_chosen(tmp_path):
    sheets = {"A to M": [HEADER, ROWS[2]], "N to Z": [HEADER, ROWS[0]]}
    file = excel(tmp_path / "words.xlsx", sheets)
    assert '--sheet "A to M", --sheet "N to Z"' in refusal(file).message
    assert 'Did you mean "N to Z"?' in refusal(file, sheet="N to Y").message
    for sheet, headwords in (("n to z", ["plím"]), ("*", ["drov", "plím"])):
        entries = imported(file, tmp_path, sheet=sheet)[0]["entries"]
        assert [each["headword"] for each in entries] == headwords


def test_a_word_that_became_a_date_is_reported_with_its_cell(tmp_path):
    rows = [HEADER, ROWS[0], [datetime.date(2024, 3, 1), "", "x", datetime.date(2024, 5, 2)]]
    _, findings = imported(excel(tmp_path / "words.xlsx", {"Words": rows}), tmp_path)
    assert finding(findings, "changed-cell").object == 'sheet "Words", row 3, column A ("Word")'
    _, findings = read(tmp_path, "word,en\nplim,basket\n1-Mar,x\n")
    assert finding(findings, "changed-cell").line == 3


def with_sheet_changed(file, change):
    sheet = "xl/worksheets/sheet1.xml"
    return rewritten(file, lambda parts: parts.update({sheet: change(parts[sheet])}))


def test_a_suffix_that_became_a_formula_is_read_as_typed(tmp_path):
    error = b'<c r="A2" t="e"><f>-ra</f><v>#NAME?</v></c>'
    file = excel(tmp_path / "words.xlsx", {"Words": [HEADER, ROWS[2], ROWS[0]]})
    with_sheet_changed(file, lambda xml: re.sub(rb'<c r="A2".*?</c>', error, xml))
    dictionary, findings = imported(file, tmp_path)
    assert meanings(entry(dictionary, "-ra")) == [["walk@en"]]
    assert finding(findings, "changed-cell").object == 'sheet "Words", row 2, column A'


def test_a_stray_cell_far_away_is_refused_before_it_fills_the_memory(tmp_path):
    def add_stray(workbook):
        workbook["Words"]["XFD1000000"] = "x"

    file = excel(tmp_path / "words.xlsx", {"Words": SHEET}, change=add_stray)
    assert refusal(file).code == "over-limit"


@pytest.mark.parametrize("damage", [lambda xml: xml[:-90], lambda xml: b"\xff" + xml[9:400]])
def test_a_damaged_workbook_is_refused(tmp_path, damage):
    file = with_sheet_changed(excel(tmp_path / "words.xlsx", {"Words": SHEET}), damage)
    assert refusal(file).code in ("unreadable", "no-content")


def test_a_stray_quotation_mark_swallows_no_row(tmp_path):
    dictionary, findings = read(tmp_path, 'word,en\nplim,"basket\ndrov,"walk, go"\nskeb,creel\n')
    assert [meanings(each) for each in dictionary["entries"]] == [
        [['"basket@en']],
        [["walk, go@en"]],
        [["creel@en"]],
    ]
    assert finding(findings, "damaged-record").line == 2


def test_cells_beyond_the_header_are_kept_and_reported(tmp_path):
    dictionary, findings = read(tmp_path, "word,en\nplim,basket, flat\ndrov,walk\nskeb,creel\n")
    assert notes(entry(dictionary, "plim")["senses"][0]) == [("column C", "flat")]
    assert finding(findings, "damaged-record").line == 2


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("niño", "windows-1252"), ("корзина", "windows-1251"), ("skwé", "mac-roman")],
)
def test_a_code_page_is_asked_for_and_not_guessed(tmp_path, word, encoding):
    content = f"word,en\n{word},basket\n".encode(encoding)
    stop = refusal(saved(tmp_path, content))
    assert (stop.code, stop.line) == ("bad-encoding", 2)
    assert "UTF-8, or name its encoding, as in --encoding windows-1252" in stop.message
    assert entry(read(tmp_path, content, encoding=encoding)[0], word)


def test_a_header_alone_and_a_sheet_option_for_text_are_refused(tmp_path):
    assert refusal(saved(tmp_path, "word,en\n")).code == "no-content"
    with pytest.raises(dmlex_ld.UsageError, match="--sheet is for a workbook"):
        dmlex_ld.read(saved(tmp_path, text()), sheet="A")


def test_json_lines_below_a_comment_are_no_spreadsheet(tmp_path):
    content = '// words\n{"word":"plim","lang":"Spanish"}\n{"word":"drov","lang":"Spanish"}\n'
    assert refusal(saved(tmp_path, content)).code == "unknown-format"
