"""Reads DMLex JSON and JSON Lines."""

import json
from collections.abc import Iterator, MutableSequence
from functools import partial
from itertools import chain, islice
from typing import Any

from dmlex_ld.files import codes
from dmlex_ld.files.json_text import (
    ArrayReader,
    Fraction,
    RepeatedMembers,
    members,
    top_level_values,
)
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import keep_extension, set_value
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.drafts import Attempt, read_any_version
from dmlex_ld.formats.dmlex.json.drafts import is_draft_resource, upgraded_object
from dmlex_ld.formats.dmlex.json.extras import take_extras
from dmlex_ld.formats.dmlex.json.writer import to_json
from dmlex_ld.model import TYPES, Extension, Kind, Node, ObjectType, Property
from dmlex_ld.model.schema import ENTRY, RESOURCE
from dmlex_ld.model.spool import SPOOLED_TYPES, Collector, Spool, collected

_ARRAYS = {
    name: {TYPES[child].plural: TYPES[child] for child in object_type.child_names}
    for name, object_type in TYPES.items()
}
_ARRAYS["sense"]["senses"] = TYPES["sense"]  # Not DMLex: `lift_subsenses` moves them.
_ENTRY_MEMBERS = {*ENTRY.literals, *_ARRAYS["entry"]} - {"id"}
_RESOURCE_MEMBERS = {*RESOURCE.literals, *_ARRAYS[RESOURCE.name]}
_NOT_STRINGS = {
    prop.name: "a number" if prop.kind is Kind.INTEGER else "a boolean"
    for object_type in TYPES.values()
    for prop in object_type.literals.values()
    if prop.kind in (Kind.INTEGER, Kind.BOOLEAN) and not prop.json_string
}
_JSON_TYPES = {str: "a string", bool: "a boolean", int: "a number", Fraction: "a number"}


def read(source: Source) -> MutableSequence[Node]:
    return read_any_version(source.report, partial(_roots, source))


def _roots(source: Source, attempt: Attempt) -> MutableSequence[Node]:
    return collected(_each_root(source, attempt), attempt.report.problems)


def _each_root(source: Source, attempt: Attempt) -> Iterator[Node]:
    report = attempt.report
    long_arrays = {
        TYPES[name].plural: _array_reader(TYPES[name], attempt) for name in SPOOLED_TYPES
    }
    documents = top_level_values(source.texts(), report, long_arrays)
    first_two = list(islice(documents, 2))
    for whole, line in chain(first_two, documents):
        document = _unwrapped(whole, report)
        in_array = isinstance(document, list)
        if in_array:
            report.tally(codes.UNUSUAL_FILE, "the top level is an array; each item was read")
        for index, value in enumerate(document if in_array else [document]):
            root = _read_any_version(_root_type(value, report, line), value, attempt)
            root.line = line if len(first_two) > 1 else None
            root.index = index if in_array else None
            yield root


def read_object(object_type: ObjectType, value: dict[str, Any], report: Report) -> Node:
    node = Node(object_type)
    literals = object_type.literals
    arrays = _ARRAYS[object_type.name]
    marked_texts = []
    for name, member in members(value):
        if name in literals:
            if name == object_type.marked:
                marked_texts.append(member)
            elif type(member) is str and name not in _NOT_STRINGS:
                set_value(node, literals[name], member, report)
            else:
                _read_literal(node, name, member, report)
        elif name in arrays:
            _read_array(node, arrays[name], member, report)
        elif type(value) is RepeatedMembers and _has_extension(node, name):
            message = f"has a second {quoted(name)}; a JSON object can hold only one"
            report.add(codes.REPEATED_VALUE, message, node)
        elif not take_extras(node, name, member, report):
            _read_extension(node, name, member, report)
    for text in marked_texts:  # Last, since tidying a text moves its markers.
        _read_literal(node, object_type.marked or "", text, report)
    return node


def _has_extension(node: Node, name: str) -> bool:
    return any(extension[:2] == ("json", name) for extension in node.extensions)


def _unwrapped(document: Any, report: Report) -> Any:
    """Converters from XML keep the name of the root as the only member."""
    if type(document) is dict and len(document) == 1:
        ((name, value),) = document.items()
        if name in (RESOURCE.name, RESOURCE.plural) and isinstance(value, dict | list):
            message = f"{quoted(name)} wraps the content, which was read without it"
            report.tally(codes.UNUSUAL_FILE, message)
            return value
    return document


def _root_type(value: Any, report: Report, line: int) -> ObjectType:
    if isinstance(value, dict):
        if "headword" in value:
            return ENTRY
        if "entries" in value or "relations" in value:
            return RESOURCE
        if value.keys() & _ENTRY_MEMBERS:
            return ENTRY
        if value.keys() & _RESOURCE_MEMBERS or is_draft_resource(value):
            return RESOURCE
    raise report.fail(
        codes.UNKNOWN_FORMAT,
        'this JSON is neither a lexicographicResource (an object with "langCode" and "entries") '
        'nor an entry (an object with "headword")',
        line=line,
    )


def _read_any_version(object_type: ObjectType, value: dict[str, Any], attempt: Attempt) -> Node:
    as_node = partial(read_object, object_type, report=attempt.report)
    return attempt.read(value, partial(upgraded_object, object_type), as_node)


def _array_reader(object_type: ObjectType, attempt: Attempt) -> ArrayReader:
    def read_items(items: Iterator[Any]) -> Any:
        collector = Collector(attempt.report.problems)
        no_objects = {}
        for index, item in enumerate(items):
            if isinstance(item, dict):
                node = _read_any_version(object_type, item, attempt)
                node.index = index
                collector.add(node)
            else:
                no_objects[index] = item
        if not no_objects:
            return collector.nodes
        mixed = list(collector.nodes)
        for index, item in no_objects.items():
            mixed.insert(index, item)
        return mixed

    return read_items


def _read_extension(node: Node, name: str, value: Any, report: Report) -> None:
    # An entry's own "relations" were read as a resource's, before its type was known.
    if isinstance(value, Spool):
        value = list(value)
    extension = Extension("json", name, json.dumps(value, default=to_json))
    arrays = (TYPES[child].plural for child in node.type.child_names)
    keep_extension(node, extension, (*node.type.literals, *arrays), report)


def _read_literal(node: Node, name: str, value: Any, report: Report) -> None:
    prop = node.type.literals[name]
    if isinstance(value, dict):
        _report_structure(node, name, value, "a single value", report)
    elif isinstance(value, list):
        report.tally(codes.UNUSUAL_FILE, f"{name} is an array, where DMLex has one value", node)
        for item in value:
            _read_literal(node, name, item, report)
    elif type(value) is Fraction:
        set_value(node, prop, _spelt(value, prop.kind), report)
        _check_type(node, prop, value, report)
    else:
        set_value(node, prop, value, report)
        if type(value) is not str or name in _NOT_STRINGS:
            _check_type(node, prop, value, report)


def _check_type(node: Node, prop: Property, value: Any, report: Report) -> None:
    """Warn of a value that was understood, though section 5.2.2 gives it another JSON type."""
    expected = _NOT_STRINGS.get(prop.name, "a string")
    found = _JSON_TYPES.get(type(value))
    if found in (None, expected) or prop.name not in node.values:
        return
    if prop.kind in (Kind.INTEGER, Kind.BOOLEAN) and type(node.values[prop.name]) is str:
        return  # It was not understood, which validation reports.
    message = f"{prop.name} is {found}, where DMLex has {expected}; it was read as one"
    report.tally(codes.WRONG_JSON_TYPE, message, node)


def _spelt(number: Fraction, kind: Kind) -> str | float:
    """Spreadsheets turn the id 7 into 7.0, but a text means what it says."""
    return number if number.is_integer() and kind is not Kind.TEXT else number.spelling


def _read_array(node: Node, child_type: ObjectType, items: Any, report: Report) -> None:
    if isinstance(items, Spool):
        node.extend(child_type.name, items)
        return
    if type(items) is not list:
        items = _as_array(node, child_type, items, report)
    if not items and child_type.name == "translationLanguage":
        message = "translationLanguages is empty; name a language, or leave it out"
        report.tally(codes.WRONG_JSON_TYPE, message, node)
    sole_value = child_type.sole_value
    for index, item in enumerate(items):
        if isinstance(item, dict):
            child = read_object(child_type, item, report)
        elif isinstance(item, Node):
            child = item
        elif item is None or (isinstance(item, str) and not item.strip()):
            report.tally(codes.TIDIED, f"an empty {child_type.name} was left out", node)
            continue
        elif sole_value and not isinstance(item, list):
            child = Node(child_type)
            _read_literal(child, sole_value.name, item, report)
        else:
            expected = "a string" if sole_value else "an object"
            _report_structure(node, f"{child_type.plural}[{index}]", item, expected, report)
            continue
        child.index = index
        node.add(child)


def _as_array(node: Node, child_type: ObjectType, value: Any, report: Report) -> list[Any]:
    if _is_keyed(value, child_type):
        message = f"{child_type.plural} is an object, not an array; its keys were not read"
        report.tally(codes.LEFT_BEHIND, message, node)
        return [item for _, item in members(value)]
    if value is not None and value != "":
        message = f"{child_type.plural} is a single value, where DMLex has an array"
        report.tally(codes.UNUSUAL_FILE, message, node)
    return [value]


def _is_keyed(value: Any, child_type: ObjectType) -> bool:
    """Tell objects listed by key, as in {"cat": {"headword": "cat"}}, from a single one."""
    if not isinstance(value, dict) or not value:
        return False
    known = {*child_type.literals, *_ARRAYS[child_type.name]}
    return all(
        isinstance(item, dict) and not known.isdisjoint(item) for item in value.values()
    ) and not known.issuperset(value)


def _report_structure(node: Node, name: str, value: Any, expected: str, report: Report) -> None:
    found = quoted(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
    report.add(codes.WRONG_STRUCTURE, f"{name} is {found}; expected {expected}", node)
