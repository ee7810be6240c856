"""Tells DMLex NVH from other text."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.findings import Code, Severity
from dmlex_ld.formats.declaration import ExtrasSupport, Format, Likeness

FORMATS = (
    Format(
        name="nvh",
        folder=__name__,
        title="NVH",
        media_type="text/plain",
        rank=30,
        recogniser="recognise",
        reader="reader:read",
        memory_per_byte=18,
        writer="writer:write",
        extensions=("nvh",),
        serialization="nvh",
        writes_in_one_pass=True,
        extras=ExtrasSupport.WRITTEN,
        downloads={"dictionary": "nvh"},
    ),
)
# The reader leaves the marker out, so repairing is no more than accepting that.
MARKER_NOT_FOUND = Code("marker-not-found", Severity.VIOLATION, repairable=True)
AMBIGUOUS_MARKER = Code("ambiguous-marker", Severity.WARNING)
MISINDENTED = Code("misindented", Severity.WARNING)
_FIRST_NODE = re.compile(r"[\w-]+[ \t]*:(?:[ \t]|$)|(?:lexicographicResource|entry)(?::|$)")
_TOP_LEVEL = re.compile(r"(?:lexicographicResource|entry|tag|\w+Tag|relationType)[ \t]*(?::|$)")


def recognise(source: Source) -> Likeness:
    return Likeness.LIKELY if is_nvh(source.head.lstrip()) else Likeness.NONE


def is_nvh(head: str) -> bool:
    lines = [text for line in head.splitlines() if (text := line.strip()) and text[0] != "#"]
    return bool(lines and _FIRST_NODE.match(lines[0])) and any(map(_TOP_LEVEL.match, lines))
