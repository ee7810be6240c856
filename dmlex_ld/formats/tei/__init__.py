"""Tells which TEI files of a folder belong together."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.formats.declaration import ExtrasSupport, Format, Likeness, unreferenced

FORMATS = (
    Format(
        name="tei",
        folder=__name__,
        title="TEI Lex-0",
        media_type="application/tei+xml",
        rank=70,
        xml_roots=("TEI", "TEI.2", "teiCorpus"),
        recogniser="recognise",
        reader="reader:read",
        pointers="tei",
        picker="pick",
        writer="writer:write",
        extensions=("tei",),
        serialization="tei",
        holds_metadata=True,
        extras=ExtrasSupport.WRITTEN,
        downloads={"dictionary": "tei"},
    ),
)
_CONTENT = re.compile(r"<(?:\w+:)?(entry|entryFree|superEntry|include)[\s>]")
_TITLE = re.compile(r"<(?:\w+:)?title\b[^>]*>([^<]*)")
_LETTER_OR_NUMBER = re.compile(r"\b(?:\w|\d+)\b|\W")


def recognise(source: Source) -> Likeness:
    head = source.head.lstrip()
    if root_name(head) in ("entry", "body", "div") and 'xmlns="http://www.tei-c.org/' in head:
        return Likeness.CERTAIN
    return Likeness.NONE


def pick(sources: list[Source]) -> list[list[Source]]:
    """Files of one entry each are one dictionary, and so are files that share a title."""
    tops = unreferenced(sources)
    if len(tops) == 1:
        return [tops]
    contents = {source: _CONTENT.findall(source.text()) for source in tops}
    tops = [source for source in tops if contents[source]] or tops
    single = [each for each in tops if contents[each] in (["entry"], ["entryFree"])]
    if len(single) * 2 > len(tops):
        return [tops]
    by_title: dict[str, list[Source]] = {}
    for source in tops:
        title = _TITLE.search(source.head) if "teiHeader" in source.head else None
        by_title.setdefault(_LETTER_OR_NUMBER.sub("", title[1]) if title else "", []).append(source)
    return list(by_title.values())
