"""Tidies the single values that every reader meets, and guards those written to a spreadsheet."""

import difflib
import re
import sys
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from dmlex_ld.files import codes
from dmlex_ld.findings import Report, quoted
from dmlex_ld.model import TYPES, Extension, Kind, Node, Property, Value
from dmlex_ld.model.languages import language_tag, scheme_tag

_WHITESPACE = re.compile(r"[ \t\n\r\f\v\x85\u2028\u2029]+")
_UNWRITABLE = re.compile(r"[\x00-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
has_control = re.compile(r"[\x01-\x08\x0e-\x19\x1b-\x1f]").search
# Text that is copied from a PDF has one in place of a hyphen.
_BETWEEN_WORDS = re.compile(r"(?<=\w)[\x01-\x08\x0e-\x1f]+(?=\w)")
_UNWRITABLE_OR_FEED = re.compile(rf"{_UNWRITABLE.pattern}|[\v\f]")
_INTEGER = re.compile(r"([+-]?[0-9]{1,18})(?:\.0*)?")
_BOOLEANS = {"true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}
_TYPES_BY_NAME = {name: t for t in TYPES.values() for name in (t.name, t.plural)}
# A spreadsheet that expects another separator starts a new cell after any of these.
_FORMULA_WITHIN = re.compile(r'(?<=[;,\t\n])(?="*[=+@-])')


def collapse(text: str) -> str:
    """Replace each run of white space with one space."""
    return _WHITESPACE.sub(" ", text)


def normalised(text: str) -> str:
    """Return text as a normalised string (section 1.3.2), which may be empty."""
    if text.isprintable() and "  " not in text:  # Most are, and this is several times faster.
        return text.strip()
    return collapse(_UNWRITABLE.sub("", _BETWEEN_WORDS.sub(" ", text))).strip()


def writable(text: str, report: Report) -> str:
    """Return text without the characters that XML and RDF cannot hold, reporting the first."""
    if unwritable := _UNWRITABLE_OR_FEED.search(text):
        message = f"{quoted(text)} has the character U+{ord(unwritable[0]):04X}, which is not text"
        report.add(codes.BAD_CHARACTER, message)
        return _UNWRITABLE_OR_FEED.sub("", text)
    return text


def built(type_name: str, /, **texts: str) -> Node:
    """Make a node of texts from another model, normalised, and without those that are empty."""
    node = Node(TYPES[type_name])
    for name, raw in texts.items():
        is_tidy = raw.isprintable() and "  " not in raw and raw.strip() == raw
        if text := raw if is_tidy else normalised(raw):
            node.values[name] = text
    return node


def set_value(
    node: Node, prop: Property, raw: Value | float | None, report: Report, line: int | None = None
) -> None:
    """Give a node a value. One that cannot have its property's type stays text, for validation.

    For a text with stand-off markers, add the markers first: they move with the text.
    """
    if type(raw) is str and raw.isascii() and raw.isprintable():
        text = raw if "  " not in raw and raw.strip() == raw else tidy_text(node, prop, raw, report)
    elif raw is None:
        text = ""
    else:
        text = tidy_text(node, prop, _as_text(raw), report)
    if not text:
        if not prop.required:
            report.tally(codes.TIDIED, f"an empty {prop.name} was left out", node, line=line)
        return
    value = text if prop.kind is Kind.TEXT else _typed(node, prop, text, report)
    if prop.name in node.values:
        _report_repeat(node, prop, value, report, line)
    else:
        node.values[prop.name] = value


def standard_language(code: str, node: Node | None, report: Report) -> str:
    """Return the language tag that a code means, with a note if it is spelt another way."""
    tag = language_tag(code)
    if tag != code:
        report.tally(codes.TIDIED, f"the language {quoted(code)} was read as {quoted(tag)}", node)
    return tag


def keep_extension(
    node: Node,
    extension: Extension,
    known: Iterable[str],
    report: Report,
    line: int | None = None,
) -> None:
    """Keep content that DMLex does not define. `known` names what could have been meant."""
    node.extensions += (extension,)
    start = f"{quoted(extension.name)} is not part of a DMLex {node.type.name}"
    known = tuple(known)
    if known and (advice := _advice(extension.name, node.type.name, known)):
        message = f"{start}, and is kept as an extension. {advice}"
        report.tally(codes.UNKNOWN_NAME, message, node, line=line)
    else:
        report.tally(codes.EXTENSION, f"{start}, and is kept as an extension", node, line=line)


@lru_cache(maxsize=1024)
def _advice(name: str, parent: str, known: tuple[str, ...]) -> str | None:
    """Tell a slip, which leaves content unpublished, from an extension that is meant as one."""
    misplaced = _TYPES_BY_NAME.get(name)
    if misplaced and misplaced.name not in TYPES[parent].child_names:
        homes = [t.name for t in TYPES.values() if misplaced.name in t.child_names]
        return f"It belongs in: {', '.join(homes) or 'the top level of the file'}"
    meant = misplaced and next((n for n in (misplaced.name, misplaced.plural) if n in known), None)
    meant = meant or _closest(name, known)
    return f'Did you mean "{meant}"?' if meant else None


def _closest(name: str, known: tuple[str, ...]) -> str | None:
    by_folded = {candidate.casefold(): candidate for candidate in known}
    cutoff = 0.65 if len(name) == 3 else 0.75  # One slip in three letters is a third of them.
    close = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[close[0]] if close else None


def _as_text(raw: Value | float) -> str:
    if isinstance(raw, bool):
        return str(raw).lower()
    return str(int(raw) if isinstance(raw, float) and raw.is_integer() else raw)


def tidy_text(node: Node, prop: Property, raw: str, report: Report) -> str:
    """Return a value as a normalised string, and report what was odd about it."""
    if unwritable := _UNWRITABLE.search(raw):
        report.add(
            codes.BAD_CHARACTER,
            f"{prop.name} has the character U+{ord(unwritable[0]):04X}, which is not text",
            node,
        )
    text = normalised(raw)
    if text != raw and text:
        report.tally(codes.TIDIED, "extra white space was removed from a value", node)
        if prop.name == node.type.marked:
            _move_markers(node, raw, text)
    if unicodedata.is_normalized("NFC", text):
        return text
    if prop.kind is Kind.TOKEN:
        report.tally(codes.TIDIED, "a tag or id was put in Unicode's composed form (NFC)", node)
        return unicodedata.normalize("NFC", text)
    report.tally(
        codes.NOT_NFC,
        "text is not in Unicode's composed form (NFC), as when accents are separate characters. "
        "It is kept as written, and found in either form; --repair composes it",
        node,
    )
    return text


def _move_markers(node: Node, raw: str, text: str) -> None:
    for marker in node.markers():
        for name in ("startIndex", "endIndex"):
            index = marker.number(name)
            if index is not None and 0 <= index <= len(raw):
                before = collapse(_UNWRITABLE.sub("", raw[:index])).lstrip()
                marker.values[name] = min(len(before), len(text))


def _typed(node: Node, prop: Property, text: str, report: Report) -> Value:
    if prop.kind is Kind.INTEGER:
        return int(number[1]) if (number := _INTEGER.fullmatch(text)) else text
    if prop.kind is Kind.BOOLEAN:
        return _BOOLEANS.get(text.lower(), text)
    # A scheme's name waits for the language, which may come last: see `resources`.
    if prop.kind is Kind.LANGUAGE and (prop.name == "langCode" or not scheme_tag(text)):
        text = standard_language(text, node, report)
    # Tags recur a hundred thousand times, and need be in memory only once.
    return text if prop.name in ("id", "ref") else sys.intern(text)


def as_list(value: Any) -> list[Any]:
    """A list of one is often written as that item alone."""
    return value if isinstance(value, list) else [value]


def _report_repeat(
    node: Node, prop: Property, value: Value, report: Report, line: int | None
) -> None:
    first = node.values[prop.name]
    report.add(
        codes.REPEATED_VALUE,
        f"has a second {prop.name}, {quoted(value)}, after {quoted(first)}; "
        f"only one {prop.name} is allowed",
        node,
        line=line,
    )


def inert_cell(text: str) -> str:
    """Keep a spreadsheet from running a text as a formula."""
    spaced = _FORMULA_WITHIN.sub(" ", text)
    return f"'{spaced}" if spaced.lstrip().startswith(("=", "+", "-", "@", '"')) else spaced
