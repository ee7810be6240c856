"""Writes DMLex XML."""

import json
from collections.abc import Iterable, Iterator, Sequence

from dmlex_ld.files import codes
from dmlex_ld.files.target import Target
from dmlex_ld.files.xml_tree import attribute, attribute_markup, escape_text
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.json.writer import to_json
from dmlex_ld.formats.dmlex.xml import NAMESPACE, STAND_OFF
from dmlex_ld.formats.dmlex.xml.extras import extras_as_elements
from dmlex_ld.model import Dictionary, Kind, Node
from dmlex_ld.model.schema import MARKERS
from dmlex_ld.model.spool import reporting
from dmlex_ld.progress import track

_DEFAULT_NAMESPACE = attribute("xmlns", NAMESPACE)
_INDENT = "  "


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    target.write_texts(_document(dictionaries, target.report))


def _document(dictionaries: Sequence[Dictionary], report: Report) -> Iterator[str]:
    roots = (root for dictionary in dictionaries for root in dictionary.roots())
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    if sum(len(dictionary.roots()) for dictionary in dictionaries) == 1:
        yield from _element(next(roots), "", report, _DEFAULT_NAMESPACE)
        return
    yield f"<root{_DEFAULT_NAMESPACE}>\n"  # The one wrapper that the official XSD knows.
    for dictionary in dictionaries:
        for root in reporting(dictionary.roots(), report.problems):
            yield from _element(root, _INDENT, report)
    yield "</root>\n"


def _element(node: Node, indent: str, report: Report, namespace: str = "") -> Iterator[str]:
    name = node.type.name
    start = f"{indent}<{name}{namespace}{_attributes(node)}"
    content = _content(node, indent + _INDENT, report)
    first = next(content, None)
    if first is None:
        yield f"{start}/>\n"
    else:
        yield f"{start}>\n{first}"
        yield from content
        yield f"{indent}</{name}>\n"


def _content(node: Node, indent: str, report: Report) -> Iterator[str]:
    for prop in node.type.properties:
        name = prop.name
        if prop.kind is Kind.OBJECTS:
            if name in node.children and name not in MARKERS:
                children: Iterable[Node] = node.children[name]
                if name == "entry":
                    entries = reporting(node.children[name], report.problems)
                    children = track(entries, "Writing", total=len(node.children[name]))
                for child in children:
                    yield "".join(_element(child, indent, report))
        elif prop.xml_element and name in node.values:
            marked = name == node.type.marked and node.children
            text = _marked_text(node, name, report) if marked else escape_text(node.text(name))
            yield f"{indent}<{name}{_foreign_attributes(node, name)}>{text}</{name}>\n"
    if node.extensions:
        for element in (*extras_as_elements(node), *_foreign_elements(node)):
            yield f"{indent}{element}\n"


def _attributes(node: Node, *, inline: bool = False) -> str:
    written = ""
    for name, prop in node.type.literals.items():
        if name in node.values and not prop.xml_element and not (inline and prop.required):
            text = node.text(name)
            written += attribute(name, text.lower() if prop.kind is Kind.BOOLEAN else text)
    return written + _foreign_attributes(node, "")


def _foreign_attributes(node: Node, holder: str) -> str:
    if not node.extensions:
        return ""
    kept = (
        json.loads(extension.content)
        for extension in node.extensions
        if extension.serialization == "xml" and extension.name.startswith("@")
    )
    return attribute_markup({key: value for on, key, value in kept if on == holder}, {})


def _foreign_elements(node: Node) -> list[str]:
    return [
        extension.content
        for extension in node.extensions
        if extension.serialization == "xml" and not extension.name.startswith("@")
    ]


def _marked_text(node: Node, name: str, report: Report) -> str:
    text = node.text(name)
    written, stand_off, done = "", "", 0
    for start, end, marker in sorted(map(_span, node.markers()), key=lambda s: (s[0], -s[1])):
        marked = text[start:end]
        # Reading strips the white space just inside a tag, so such a range cannot stand inline.
        if done <= start < end <= len(text) and marked == marked.strip():
            written += escape_text(text[done:start]) + _inline(marker, marked, report)
            done = end
        else:
            report.tally(
                codes.INEXACT_OUTPUT,
                "a marker overlaps another, or has a space at its edge, which XML cannot say. "
                "It was written as a processing instruction, which other programs ignore",
                node,
            )
            for extension in marker.extensions:
                if extension.serialization == "xml":
                    message = f"{quoted(extension.name)} on such a marker was left behind"
                    report.tally(codes.LEFT_BEHIND, message, node)
            data = json.dumps(to_json(marker)).replace(">", "\\u003e")
            stand_off += f"<{STAND_OFF} {marker.type.name} {data}?>"
    return written + escape_text(text[done:]) + stand_off


def _span(marker: Node) -> tuple[int, int, Node]:
    start = marker.number("startIndex")
    return -1 if start is None else start, marker.number("endIndex") or 0, marker


def _inline(marker: Node, text: str, report: Report) -> str:
    name = marker.type.name
    labels = "".join(
        line.strip() for label in marker.all("label") for line in _element(label, "", report)
    )
    content = escape_text(text) + labels + "".join(extras_as_elements(marker))
    return f"<{name}{_attributes(marker, inline=True)}>{content}</{name}>"
