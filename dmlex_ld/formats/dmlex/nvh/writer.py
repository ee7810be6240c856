"""Writes DMLex NVH."""

from collections.abc import Iterator, Sequence

from dmlex_ld.files import codes
from dmlex_ld.files.target import Target
from dmlex_ld.findings import Report
from dmlex_ld.formats.dmlex.nvh.lines import INDENT, line_text
from dmlex_ld.formats.dmlex.nvh.names import (
    PREFIXES,
    VALUES,
    extras_as_lines,
    is_sound_file,
    nvh_name,
    prefixed,
    quotation_of,
    quotation_suffices,
)
from dmlex_ld.formats.dmlex.nvh.reader import kept_lines
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.schema import MARKERS, RESOURCE
from dmlex_ld.model.spool import reporting
from dmlex_ld.progress import track


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    for dictionary in dictionaries:
        target.write_texts(_texts(dictionary, target.report))


def _texts(dictionary: Dictionary, report: Report) -> Iterator[str]:
    root = dictionary.root
    if not dictionary.bare:
        yield _opening(root, "", report)
    for name in ("entry",) if dictionary.bare else RESOURCE.child_names:
        for child in track(reporting(root.all(name), report.problems), "Writing"):
            yield _object(child, "" if dictionary.bare else INDENT, report)


def _object(node: Node, indent: str, report: Report) -> str:
    return _opening(node, indent, report) + _children(node, indent + INDENT, report)


def _opening(node: Node, indent: str, report: Report) -> str:
    """Return an object's own line, and those of its properties and extensions."""
    type_name = node.type.name
    name, value_name = nvh_name(type_name), VALUES[type_name].name
    value = node.text(value_name)
    written = [value_name]
    if type_name in PREFIXES and (prefix := node.text(PREFIXES[type_name].name)):
        name = prefixed(prefix, name)
        written.append(PREFIXES[type_name].name)
    elif type_name == "pronunciation" and value and not is_sound_file(value):
        message = (
            "a sound file's name could be taken for a transcription, so it was written as a "
            "soundFile node, which other programs may ignore"
        )
        report.tally(codes.INEXACT_OUTPUT, message, node)
        value, written = "", []
    return line_text(indent, name, value) + _properties(node, written, indent + INDENT)


def _properties(node: Node, written: Sequence[str], indent: str) -> str:
    """Extensions go before the child objects, so that none is taken for a part of one."""
    kept = kept_lines(node) if node.extensions else {}
    texts = []
    for name in node.type.literals:
        value = "" if name in written else node.values.get(name, "")
        if value != "" or name in kept:
            spelt = str(value).lower() if isinstance(value, bool) else str(value)
            texts.append(line_text(indent, nvh_name(name), spelt))
            texts += (f"{indent}{INDENT}{line}\n" for line in kept.get(name, ()))
    if node.extensions:
        texts += extras_as_lines(node, indent)
        texts += (f"{indent}{line}\n" for line in kept.get("", ()))
    return "".join(texts)


def _children(node: Node, indent: str, report: Report) -> str:
    if not node.children:
        return ""
    return "".join(
        _marker(child, node, indent, report) if name in MARKERS else _object(child, indent, report)
        for name in node.type.child_names
        for child in node.all(name)
    )


def _marker(marker: Node, parent: Node, indent: str, report: Report) -> str:
    text = parent.text(parent.type.marked or "")
    written = marker.type.key
    if not quotation_suffices(marker, parent.all(marker.type.name), text):
        message = (
            "NVH gives a marker as the text that it marks, which here does not tell its place. "
            "It was written with startIndex and endIndex nodes, which other programs may ignore"
        )
        report.tally(codes.INEXACT_OUTPUT, message, marker)
        written = ()
    return (
        line_text(indent, nvh_name(marker.type.name), quotation_of(marker, text))
        + _properties(marker, written, indent + INDENT)
        + _children(marker, indent + INDENT, report)
    )
