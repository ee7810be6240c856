"""Tells spreadsheets from other files."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import Format, Likeness

_KINDS = (
    ("csv", "CSV", "text/csv", "recognise_text"),
    ("xlsx", "Excel workbook", "application/vnd.ms-excel", "recognise_excel"),
    (
        "ods",
        "OpenDocument spreadsheet",
        "application/vnd.oasis.opendocument.spreadsheet",
        "recognise_ods",
    ),
)
FORMATS = tuple(
    Format(
        name=name,
        folder=__name__,
        title=title,
        media_type=media_type,
        rank=120,
        recogniser=f"{recogniser}",
        reader="reader:read",
        drafter="reader:draft",
        choices=("map", "sheet", "pointers"),
        yields_in_folder=True,
        media_folders=("audio", "sounds", "pictures", "images", "photos", "media"),
    )
    for name, title, media_type, recogniser in _KINDS
)
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_starts_markup = re.compile(r"\s*(<[?!\w]|\{|\[\s*[\[{\]\"]|@\w+ )").match
_has_json_line = re.compile(r'[\r\n][ \t]*\{\s*"[^"\r\n]*"\s*:').search


def is_workbook(source: Source) -> bool:
    return source.head_bytes.startswith((ZIP, OLD_EXCEL))


def recognise_excel(source: Source) -> Likeness:
    head = source.head_bytes
    if head.startswith(OLD_EXCEL):
        return Likeness.SYNTAX  # Word's old files start in the same way.
    if not head.startswith(ZIP):
        return Likeness.NONE
    return Likeness.CERTAIN if b"xl/" in head and not recognise_ods(source) else Likeness.SYNTAX


def recognise_ods(source: Source) -> Likeness:
    is_ods = source.head_bytes.startswith(ZIP) and _OPEN_DOCUMENT in source.head_bytes
    return Likeness.CERTAIN if is_ods else Likeness.NONE


def recognise_text(source: Source) -> Likeness:
    if is_workbook(source) or "\0" in source.head or _starts_markup(source.head):
        return Likeness.NONE
    if _has_json_line("\n".join(source.head.splitlines()[:3])):  # As below a comment.
        return Likeness.NONE
    from dmlex_ld.formats.sheets.text_file import best_split  # Its vocabulary is slow to load.

    split = best_split(source.head)
    if split.has_header:
        return Likeness.LIKELY
    return Likeness.SYNTAX if split.is_table else Likeness.NONE
