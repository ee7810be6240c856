"""Tells lexemes from other JSON."""

import re

from dmlex_ld.files.source import Source
from dmlex_ld.formats.declaration import Format, Likeness

FORMATS = (
    Format(
        name="wikibase",
        folder=__name__,
        title="Wikidata lexemes",
        media_type="application/json",
        rank=120,
        recogniser="recognise",
        reader="reader:read",
        picker="pick",
        pointers="wikibase",
        choices=("map", "pointers"),
    ),
)
_has_lexeme = re.compile(r'"lemmas"\s*:\s*\{|"lexicalCategory"\s*:\s*"Q').search


def recognise(source: Source) -> Likeness:
    is_own = source.head.lstrip().startswith(("{", "[")) and _has_lexeme(source.head)
    return Likeness.CERTAIN if is_own and '"headword"' not in source.head else Likeness.NONE


def pick(sources: list[Source]) -> list[list[Source]]:
    """Lexemes are often saved one to a file."""
    return [sources]
