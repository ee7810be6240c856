"""NVH's names for objects and values, and its ways to write markers and notes."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from urllib.parse import quote, unquote

from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.nvh import AMBIGUOUS_MARKER, MARKER_NOT_FOUND
from dmlex_ld.formats.dmlex.nvh.lines import INDENT, Line, line_text
from dmlex_ld.formats.dmlex.resources import read_extra, report_misshapen
from dmlex_ld.model import TYPES, Node, ObjectType, Property
from dmlex_ld.model.extras import EXTRA_TYPES, add_extras, extras, name_of
from dmlex_ld.model.schema import MARKERS, TRANSLATIONS

_SHORT_NAMES = {
    "homographNumber": "homograph",
    "partOfSpeech": "pos",
    "partOfSpeechTag": "posTag",
    "inflectedForm": "form",
    "inflectedFormTag": "formTag",
    "headwordTranslation": "translation",
    "headwordExplanation": "explanation",
    "placeholderMarker": "placeholder",
    "headwordMarker": "headword",
    "collocateMarker": "collocate",
}
_ALSO_READ = {
    "lexicographicResource": {"postTag": "partOfSpeechTag"},  # As A.2.2.1 spells it.
    "etymonUnit": {"etymonTranslation": "translation"},  # As Lexonomy does.
    "example": {"translation": "exampleTranslation"},
}
_OPTIONAL_VALUES = {
    "lexicographicResource": "uri",
    "sense": "indicator",
    "pronunciation": "soundFile",
    "etymology": "description",
    "etymon": "type",
}
_SOUND_FILE = re.compile(
    r"\.(mp[34]|wave?|og[ga]|opus|spx|m4a|aac|flac|webm|wma|aiff?)\b"
    r"|://|^(urn|data|file):|\w[/\\]\w|[0-9_]",
    re.IGNORECASE,
)
_UNRESERVED = re.compile(r"[A-Za-z0-9._~-]*")
_NODES = {f"x-{name}": name for name in EXTRA_TYPES}


def nvh_name(name: str) -> str:
    """Return the name that NVH gives a type or a property."""
    return _SHORT_NAMES.get(name, name)


def _value_property(object_type: ObjectType) -> Property:
    literals = object_type.literals
    name = "text" if "text" in literals else _OPTIONAL_VALUES.get(object_type.name)
    return literals[name] if name else next(p for p in literals.values() if p.required)


def _child_nodes(object_type: ObjectType) -> dict[str, ObjectType | Property]:
    own: dict[str, ObjectType | Property] = {**object_type.literals}
    own.update((name, TYPES[name]) for name in object_type.child_names)
    also = {alias: own[name] for alias, name in _ALSO_READ.get(object_type.name, {}).items()}
    return {nvh_name(name): meaning for name, meaning in own.items()} | own | also


VALUES = {name: _value_property(t) for name, t in TYPES.items() if name not in MARKERS}
"""By type, the property that a node's value gives. A marker's value is the text that it marks."""

PREFIXES = {
    "member": TYPES["member"].literals["role"],
    **{name: TYPES[name].literals["langCode"] for name in (*TRANSLATIONS, "etymonUnit")},
}
"""By type, the property that stands before an underscore in a node's name."""

CHILD_NODES = {name: _child_nodes(object_type) for name, object_type in TYPES.items()}
"""By type, what each name means below it, in every spelling that is read."""


def meaning_of(parent: ObjectType, name: str) -> tuple[ObjectType | Property | None, str]:
    """Return what a node is below a parent, and the role or language in its name."""
    known = CHILD_NODES[parent.name]
    if name in known:
        return known[name], ""
    prefix, _, base = name.rpartition("_")
    meaning = known.get(base)
    if not isinstance(meaning, ObjectType) or meaning.name not in PREFIXES:
        return None, ""
    try:
        return meaning, unquote(prefix, errors="strict")
    except UnicodeDecodeError:
        return meaning, prefix


def prefixed(prefix: str, name: str) -> str:
    """Put a role or language before a name, percent-encoding what an IRI could not hold."""
    if not _UNRESERVED.fullmatch(prefix):
        prefix = "".join(c if c > "\x7f" and c.isprintable() else quote(c, safe="") for c in prefix)
    return f"{prefix}_{name}"


def is_sound_file(value: str) -> bool:
    """A pronunciation's value is its sound file, but people put transcriptions there too."""
    return bool(_SOUND_FILE.search(value))


def place_markers(parent: Node, quoting: Sequence[tuple[Node, str]], report: Report) -> None:
    """Add markers to a parent, each at the place of its quotation in the parent's text."""
    text = parent.text(parent.type.marked or "")
    unplaced: defaultdict[tuple[str, str], list[Node]] = defaultdict(list)
    for marker, raw in quoting:
        quotation = _as_spelt_in(text, normalised(raw))
        if not _keeps_own_place(marker, text, quotation):
            unplaced[marker.type.name, quotation].append(marker)

    for (type_name, quotation), markers in unplaced.items():
        starts = _likely_starts(text, quotation, len(markers))
        subject = f"the {nvh_name(type_name)} {quoted(quotation)}"
        if len(starts) > len(markers):
            message = (
                f"{subject} occurs {len(starts)} times in the text, and the first was taken. "
                f'For the last, put "startIndex: {starts[-1]}" below it'
            )
            report.add(AMBIGUOUS_MARKER, message, parent, line=markers[0].line)
        for marker, start in zip(markers, starts, strict=False):
            marker.values.update(startIndex=start, endIndex=start + len(quotation))
        for marker in markers[len(starts) :]:
            message = f"{subject} does not occur {'again ' if starts else ''}in {quoted(text)}"
            report.add(MARKER_NOT_FOUND, message, parent, line=marker.line)
            marker.values.clear()
    for marker, _ in quoting:
        if marker.values:
            parent.add(marker)


def quotation_of(marker: Node, text: str) -> str:
    return text[marker.number("startIndex") or 0 : marker.number("endIndex") or 0].strip()


def quotation_suffices(marker: Node, siblings: Sequence[Node], text: str) -> bool:
    """Tell whether both our reader and one that just searches would find a marker's place."""
    quotation = quotation_of(marker, text)
    spans = [
        (sibling.number("startIndex"), sibling.number("endIndex"))
        for sibling in siblings
        if quotation_of(sibling, text) == quotation
    ]
    starts = _likely_starts(text, quotation, len(spans))
    return (
        spans == [(start, start + len(quotation)) for start in starts]
        and starts == _starts(text, quotation)[: len(starts)]
    )


def _keeps_own_place(marker: Node, text: str, quotation: str) -> bool:
    """Indexes count only while they fit the quotation: the text may have been edited since."""
    start = marker.number("startIndex")
    if start is None:
        return False
    marker.values.setdefault("endIndex", start + len(quotation))
    return not quotation or quotation_of(marker, text) == quotation


def _as_spelt_in(text: str, quotation: str) -> str:
    if quotation in text:
        return quotation
    forms = (unicodedata.normalize("NFC", quotation), unicodedata.normalize("NFD", quotation))
    return next((form for form in forms if form in text), quotation)


def _starts(text: str, quotation: str) -> list[int]:
    starts: list[int] = []
    while quotation and (start := text.find(quotation, starts[-1] + 1 if starts else 0)) >= 0:
        starts.append(start)
    return starts


def _likely_starts(text: str, quotation: str, wanted: int) -> list[int]:
    """Whoever marks "cat" in "a catalogue of cat food" means the whole word."""
    starts = _starts(text, quotation)
    words = [
        start
        for start in starts
        if not text[start - 1 : start].isalnum()
        and not text[start + len(quotation) : start + len(quotation) + 1].isalnum()
    ]
    return words if len(words) >= wanted else starts


def extras_as_lines(node: Node, indent: str) -> Iterator[str]:
    for extra in extras(node):
        (_, main), *others = extra._asdict().items()
        yield line_text(indent, f"x-{name_of(extra)}", main)
        yield from (line_text(indent + INDENT, field, value) for field, value in others if value)


def take_extra(node: Node, line: Line, report: Report) -> bool:
    """Add a line's content to a node, and return True, if it is our extension."""
    name = _NODES.get(line.name)
    if name is None:
        return False
    main, *others = EXTRA_TYPES[name]._fields
    fields = {c.name: c.value for c in line.children if c.name in others and not c.children}
    if len(fields) < len(line.children):
        report_misshapen(quoted(line.name), name, node, report, line.number)
        return False
    add_extras(node, *read_extra(name, fields | {main: line.value}, node, report, line.number))
    return True
