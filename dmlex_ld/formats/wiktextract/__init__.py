"""Tells Wiktextract's JSON from other JSON."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import Format, Likeness

FORMATS = (
    Format(
        name="wiktextract",
        folder=__name__,
        title="Wiktextract",
        media_type="application/jsonl",
        rank=120,
        recogniser="recognise",
        reader="reader:read",
        pointers="wiktextract",
        choices=("map", "pointers"),
    ),
)
_members = re.compile(
    r'"(word|lang_code|pos|glosses|head_templates|etymology_texts?|pos_title|headword)"\s*:'
).findall
# A long entry may fill the head before it gets to its word.
_OWN_MEMBERS = {"head_templates", "etymology_text", "etymology_texts", "pos_title"}


def recognise(source: Source) -> Likeness:
    if not source.head.lstrip().startswith(("{", "[")):
        return Likeness.NONE
    found = set(_members(source.head))
    is_own = found & _OWN_MEMBERS or {"word", "lang_code"} <= found or {"pos", "glosses"} <= found
    return Likeness.LIKELY if is_own and "headword" not in found else Likeness.NONE
