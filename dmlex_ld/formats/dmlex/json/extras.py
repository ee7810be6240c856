"""Notes, pictures and spellings as members of a JSON object."""

from typing import Any

from dmlex_ld.files.json_text import RepeatedMembers
from dmlex_ld.files.values import as_list
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.resources import read_extra, report_misshapen
from dmlex_ld.model import Node
from dmlex_ld.model.extras import EXTRA_TYPES, add_extras, extras, name_of

MEMBERS = {f"x-{name}s": name for name in EXTRA_TYPES}
"""The kind of extra that each member holds."""


def extras_as_members(node: Node) -> dict[str, list[dict[str, str]]]:
    members: dict[str, list[dict[str, str]]] = {}
    for extra in extras(node):
        written = {name: value for name, value in extra._asdict().items() if value}
        members.setdefault(f"x-{name_of(extra)}s", []).append(written)
    return members


def take_extras(node: Node, member: str, value: Any, report: Report) -> bool:
    """Add a member's content to a node, and return True, if it is our extension."""
    name = MEMBERS.get(member)
    if name is None:
        return False
    items = [_fields(item, name) for item in as_list(value) if item is not None]
    shaped = [fields for fields in items if fields is not None]
    if len(shaped) < len(items):
        report_misshapen(quoted(member), name, node, report)
        return False
    add_extras(node, *(extra for each in shaped for extra in read_extra(name, each, node, report)))
    return True


def _fields(item: Any, name: str) -> dict[str, str] | None:
    """Return an item's texts, or None if it holds anything else. A string is the main field."""
    known = EXTRA_TYPES[name]._fields
    if isinstance(item, str):
        return {known[0]: item}
    if not isinstance(item, dict) or isinstance(item, RepeatedMembers):
        return None
    given = {field: value for field, value in item.items() if value is not None}
    if all(field in known and type(value) in (str, int) for field, value in given.items()):
        return {field: str(value) for field, value in given.items()}
    return None
