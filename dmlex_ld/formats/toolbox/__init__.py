"""Tells Toolbox files from other text."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import Format, Likeness

FORMATS = (
    Format(
        name="sfm",
        folder=__name__,
        title="Toolbox",
        media_type="text/plain",
        rank=120,
        recogniser="recognise",
        reader="reader:read",
        pointers="sfm",
        drafter="reader:draft",
        choices=("map", "pointers"),
        media_folders=("audio", "sounds", "pictures", "images", "photos", "media"),
    ),
)
_has_record = re.compile(r"(?:^|[\r\n])[ \t]*\\lx(?:_\S+)?[ \t]", re.IGNORECASE).search
_starts_with_marker = re.compile(r"\s*\\[\w-]+\s").match


def recognise(source: Source) -> Likeness:
    if _starts_with_marker(source.head):
        return Likeness.CERTAIN if _has_record(source.head) else Likeness.SYNTAX
    is_other = source.head.lstrip().startswith(("<", "{", "[", "@"))
    return Likeness.SYNTAX if _has_record(source.head) and not is_other else Likeness.NONE
