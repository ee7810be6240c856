"""Writes DMLex JSON and JSON Lines."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from dmlex_ld.files.target import Target
from dmlex_ld.files.values import as_list
from dmlex_ld.formats.dmlex.json.extras import extras_as_members
from dmlex_ld.model import TYPES, Dictionary, Node
from dmlex_ld.progress import track

_INDENTED_UP_TO_ENTRIES = 1000
_compact = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    """Write one JSON object. For several roots, the standard prescribes JSON Lines."""
    roots = dictionaries[0].roots()
    if sum(len(dictionary.roots()) for dictionary in dictionaries) > 1:
        write_lines(dictionaries, target)
    elif len(roots[0].all("entry")) <= _INDENTED_UP_TO_ENTRIES:
        target.write_texts([json.dumps(to_json(roots[0]), ensure_ascii=False, indent=2), "\n"])
    else:
        target.write_texts(_streamed(roots[0], "\n"))


def write_lines(dictionaries: Sequence[Dictionary], target: Target) -> None:
    roots = (root for dictionary in dictionaries for root in dictionary.roots())
    target.write_texts(text for root in roots for text in _streamed(root, ""))


def to_json(node: Node) -> Any:
    """Return an object as the value that `json.dumps` takes."""
    object_type = node.type
    if object_type.sole_value and not _extensions(node):
        return node.text(object_type.sole_value.name)
    result = _literals(node)
    if node.children:
        for name in object_type.child_names:
            if name in node.children:
                result[TYPES[name].plural] = [to_json(child) for child in node.children[name]]
    return result | _extensions(node) if node.extensions else result


def _literals(node: Node) -> dict[str, Any]:
    return {
        name: str(node.values[name]) if prop.json_string else node.values[name]
        for name, prop in node.type.literals.items()
        if name in node.values
    }


def _extensions(node: Node) -> dict[str, Any]:
    if not node.extensions:
        return {}
    members = {e.name: json.loads(e.content) for e in node.extensions if e.serialization == "json"}
    for name, items in extras_as_members(node).items():
        members[name] = [*as_list(members.get(name, [])), *items]  # A misshapen one has its name.
    return members


def _streamed(root: Node, line_break: str) -> Iterator[str]:
    """Yield a root's JSON child by child, with `line_break` before each."""
    opening = _compact(_literals(root) | _extensions(root))[:-1]
    yield opening
    separator = ", " if len(opening) > 1 else ""
    for name in root.type.child_names:
        if name in root.children:
            yield f'{separator}"{TYPES[name].plural}": ['
            for index, child in enumerate(track(root.children[name], "Writing")):
                yield f"{',' if index else ''}{line_break}{_compact(to_json(child))}"
            yield "]"
            separator = ", "
    yield "}\n"
