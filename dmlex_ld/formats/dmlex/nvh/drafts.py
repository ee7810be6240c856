"""Rewrites the NVH nodes of a draft as those of 1.0, in place."""

import re
from collections.abc import Iterable

from dmlex_ld.files import codes
from dmlex_ld.findings import quoted
from dmlex_ld.formats.dmlex import drafts
from dmlex_ld.formats.dmlex.drafts import TAG_LISTS, Changes, declarations
from dmlex_ld.formats.dmlex.nvh.lines import Line
from dmlex_ld.formats.dmlex.nvh.names import meaning_of
from dmlex_ld.model import ObjectType
from dmlex_ld.model.schema import RESOURCE

_ABSOLUTE_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S")
_NEW_IN_ENTRY = ("id", "pos", "form", "homograph")
_ROLE_PROPERTIES = ("memberType", "min", "max", "action")


def upgraded_lines(lines: list[Line], changes: Changes, earlier: Iterable[str]) -> list[Line]:
    """Upgrade a resource's own line, or its children. `earlier` names the values that it has."""
    for line in lines:
        if line.name == RESOURCE.name and line.value and not _ABSOLUTE_URI.match(line.value):
            _drop_id(line, changes)
    return _children(RESOURCE, lines, changes, earlier)


def _children(
    owner: ObjectType, lines: list[Line], changes: Changes, earlier: Iterable[str] = ()
) -> list[Line]:
    if owner is RESOURCE:
        lines = [new for line in lines for new in _split_tag(line, changes)]
    present = {*earlier, *(line.name for line in lines)}
    for line in lines:
        if line.name == "memberRole" and owner.name == "relationType":
            changes.record(line.name, line.number)
            _member_type(line)
        elif renaming := drafts.value_name(owner.name, line.name, line.value):
            if renaming.name not in present:
                changes.record(line.name, line.number, certain=renaming.certain)
                line.name = renaming.name
        elif renamed := drafts.child_name(owner.name, line.name):
            changes.record(line.name, line.number)
            line.name = renamed
        meaning = meaning_of(owner, line.name)[0]
        if isinstance(meaning, ObjectType):
            _reshape(line, changes)
            line.children = _children(meaning, line.children, changes)
    # A resource's children come one at a time, so they cannot be sorted.
    return lines if owner is RESOURCE else _in_listing_order(lines, changes)


def _reshape(line: Line, changes: Changes) -> None:
    if line.name == "entry" and (headword := line.child("headword")) and headword.value:
        if not any(child.name in _NEW_IN_ENTRY for child in line.children):
            changes.record("ids as values", line.number, certain=bool(line.value))
            for sense in line.children:
                if sense.name == "sense" and (line.value or sense.child("indicator")):
                    _swap_value(sense, "id", sense.child("indicator"))
            _swap_value(line, "id", headword)
    elif line.name == "relation" and line.value and (relation_type := line.child("type")):
        changes.record("ids as values", line.number)
        _drop_id(line, changes)
        _swap_value(line, "id", relation_type)
    elif line.name == "relationType":
        _gather_roles(line)


def _swap_value(line: Line, name: str, successor: Line | None) -> None:
    """Make a node's value a child called `name`, and another child's value the node's."""
    if line.value:
        line.children.insert(0, Line(name, line.value, line.number))
    line.value = successor.value if successor else ""
    if successor:
        position = line.children.index(successor)
        line.children[position : position + 1] = successor.children


def _drop_id(line: Line, changes: Changes) -> None:
    message = f"DMLex 1.0 has no place for the id {quoted(line.value)} of a {line.name}"
    changes.report.add(codes.LEFT_BEHIND, message, line=line.number)
    line.value = ""


def _member_type(role: Line) -> None:
    role.name = "memberType"
    _swap_value(role, "role", role.child("memberType"))
    if role.value in drafts.MARKER_TYPES:
        role.value = "collocate"


def _gather_roles(relation_type: Line) -> None:
    """The early draft's examples put a role's properties beside it."""
    kept: list[Line] = []
    for line in relation_type.children:
        above = kept[-1] if kept else None
        fits = above and above.name == "memberRole" and not above.child(line.name)
        if above and fits and line.name in _ROLE_PROPERTIES:
            above.children.append(line)
        else:
            kept.append(line)
    relation_type.children = kept


def _split_tag(line: Line, changes: Changes) -> list[Line]:
    if line.name != "tag" or not line.value:
        return [line]
    lists = {name: [c.value for c in line.children if c.name == name] for name in TAG_LISTS}
    changes.record(line.name, line.number, certain=any(lists.values()))
    rest = [child for child in line.children if child.name not in TAG_LISTS]
    tags = []
    for kind, values in declarations(line.value, lists, changes.report, line.number).items():
        constraint = [Line("for", values["for"], line.number)] if "for" in values else []
        tags.append(Line(kind, line.value, line.number, [*constraint, *rest]))
    return tags


def _in_listing_order(lines: list[Line], changes: Changes) -> list[Line]:
    """Sort the siblings of each name, if all of them give their place."""
    places: dict[Line, int] = {}
    for name in dict.fromkeys(line.name for line in lines):
        orders = {line: line.child("listingOrder") for line in lines if line.name == name}
        given = {line: order for line, order in orders.items() if order and _is_number(order)}
        if len(given) == len(orders):
            for line, order in given.items():
                changes.record(order.name, order.number, certain=False)
                line.children.remove(order)
                places[line] = int(order.value)
    return sorted(lines, key=lambda line: places.get(line, 0))


def _is_number(line: Line) -> bool:
    return line.value.isdecimal() and len(line.value) < 18 and not line.children
