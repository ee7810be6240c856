"""Finds the description that leads to the rest of a folder."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.formats.declaration import Format, Likeness, unreferenced

FORMATS = (
    Format(
        name="dml",
        folder=__name__,
        title="DML",
        media_type="application/xml",
        rank=100,
        xml_roots=("database-metadata", "dictionary-metadata", "volume-metadata"),
        recogniser="recognise",
        reader="reader:read",
        pointers="cdm",
        picker="pick",
        leads_folder=True,
    ),
)
_SIGNS_BY_ROOT = {
    "database": r"<(\w+:)?dict-ref\b",
    "dictionary": r"<(\w+:)?volume-ref\b",
    "volume": r"<(\w+:)?volume\b[^<>]*\ssource-language\s*=",
    "user": r"services/dml|<(\w+:)?login>",
}


def recognise(source: Source) -> Likeness:
    sign = _SIGNS_BY_ROOT.get(root_name(source.head.lstrip()) or "")
    if sign and re.search(sign, source.head):
        return Likeness.CERTAIN
    return Likeness.NONE


def pick(sources: list[Source]) -> list[list[Source]]:
    public = [source for source in sources if root_name(source.head.lstrip()) != "user"]
    return [[source] for source in unreferenced(public or sources)]
