"""Splits a file into its fields, each a marker and a text, and takes MDF's codes out of a text."""

import html
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from dmlex_ld.files.source import MAX_TOKEN, Source, too_long

_MARKER = re.compile(r"[ \t\ufeff]*\\([^\s\\]+)[ \t]?").match
_BRACED_CODE = re.compile(r"\|[a-zA-Z]{0,8}\{([^{}]*)\}")
_WORD_CODE = re.compile(r"(?<![\w/])(?:f[venrsbilt]|u[cbi]|sc):(?=[^\s/])(\S+)")
_SWITCH = re.compile(r"\|(?:f[venrs]|[biu])(?![a-z]*\{) ?([^|]*)\|(?:r|\*)")
_ESCAPED = re.compile("&(?:lt|gt|amp);")
_PAIRED_TAG = re.compile(r"<(i|b|u|em|compo)>([^<>]*)</\1>")


class SourceField(NamedTuple):
    marker: str
    """Empty for text before the first."""
    text: str
    line: int


def source_fields(source: Source, encodings: Mapping[str, str]) -> Iterator[SourceField]:
    """`encodings` has those of single markers, where old files used a font for each language."""
    if not encodings:
        yield from _fields(source)
        return
    for marker, text, line in _fields(Source(source.path, source.report, "latin-1")):
        encoding = encodings.get(marker.lower(), source.encoding)
        try:
            yield SourceField(marker, text.encode("latin-1").decode(encoding), line)
        except UnicodeDecodeError as error:
            raise source.undecodable(error, line) from None


def _fields(source: Source) -> Iterator[SourceField]:
    marker, lines, start, size = "", list[str](), 1, 0
    for number, line in enumerate(source.lines(), 1):
        if found := _MARKER(line):
            if marker or any(lines):
                yield SourceField(marker, " ".join(lines).strip(" \t"), start)
            marker, lines, start, size = found[1], [line[found.end() :]], number, 0
        elif line := line.strip(" \t\x1a"):  # DOS ended a file with that last character.
            lines.append(line)
            size += len(line)
            if size > MAX_TOKEN:
                raise too_long(source.report, "a field", start)
    if marker or any(lines):
        yield SourceField(marker, " ".join(lines).strip(" \t"), start)


def without_codes(text: str) -> str:
    """Return text as MDF prints it, but for the fonts that its inline codes choose."""
    if "|" in text:
        for _ in range(3):  # They may be nested.
            text = _BRACED_CODE.sub(r"\1", text)
        text = _SWITCH.sub(r"\1", text)
    if ":" in text:
        text = _WORD_CODE.sub(lambda found: found[1].replace("_", " "), text)
    if "<" in text:
        text = _PAIRED_TAG.sub(r"\2", text)
    if "&" in text:  # FieldWorks leaves these in its export.
        text = _ESCAPED.sub(lambda found: html.unescape(found[0]), text)
    return text
