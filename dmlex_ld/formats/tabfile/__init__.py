"""Tells PyGlossary's tab file from a spreadsheet of two columns."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import Format, Likeness

FORMATS = (
    Format(
        name="tabfile",
        folder=__name__,
        title="PyGlossary's tab file",
        media_type="text/plain",
        rank=110,
        recogniser="recognise",
        reader="reader:read",
        choices=("map",),
    ),
)
_has_its_marks = re.compile(r"##\w+\t|[^\t]*\w\|\w[^\t]*\t|[^\t]+\t.*(\\n|<br ?/?>|</\w+>)").match


def recognise(source: Source) -> Likeness:
    lines = [line for line in source.head.splitlines()[:200] if line.strip()]
    whole = lines[:-1] or lines  # The last may be cut short.
    if not all("\t" in line and "\t" not in line.partition("\t")[2].strip() for line in whole):
        return Likeness.NONE
    is_marked = lines[0].startswith("##") or sum(map(bool, map(_has_its_marks, lines))) * 2 > len(
        lines
    )
    return Likeness.CERTAIN if is_marked and _has_its_marks(lines[0]) else Likeness.NONE
