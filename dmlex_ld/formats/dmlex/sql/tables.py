"""The tables of the relational serialization, and the SQL that makes them."""

import json
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import Any

from dmlex_ld.findings import Report
from dmlex_ld.formats.dmlex.json.extras import MEMBERS, extras_as_members, take_extras
from dmlex_ld.model import TYPES, Node, ObjectType, Property
from dmlex_ld.model.schema import RESOURCE

ORDER = "listingOrder"
RESOURCE_COLUMN = "lexicographicResourceID"
MEMBER_TARGETS = {
    "memberEntryID": "entry",
    "memberSenseID": "sense",
    "memberCollocateMarkerID": "collocateMarker",
}
# The standard uses "id" for the row's number, and has no column for the object's own id.
_VALUE_COLUMNS = {"id": "stringID", "scopeRestriction": "relationScope"}
_REFERENCE_COLUMNS = {"etymonLanguage": "etymonLanguageCode"}
# The sameAs table has a column for these, although the model gives them no sameAs.
_FURTHER_PARENTS = {"sameAs": ("transcriptionSchemeTag",)}
# The heading of 5.4.3.1. Everywhere else the standard has the long name.
_OTHER_TABLE_NAMES = {"lexiconresources": RESOURCE.name}
_COLUMNS = {member: member.replace("-", "_") for member in MEMBERS}
_MEMBERS = {column: member for member, column in _COLUMNS.items()}


@dataclass(frozen=True, slots=True, eq=False)
class SqlTable:
    type: ObjectType
    name: str
    key: str
    """The primary key: "id", or the tag, type or language that the row declares."""
    parents: dict[str, str]
    """The type that each of these foreign keys refers to. A row has one of them."""
    values: dict[str, Property]
    columns: tuple[str, ...]

    @property
    def declares(self) -> bool:
        return self.key != "id"


def folded(name: str) -> str:
    """Return what `partsOfSpeech`, `PARTSOFSPEECH` and `parts_of_speech` have in common."""
    return name.casefold().replace("_", "")


def table_named(name: str) -> SqlTable | None:
    """Return the table that this name is in any letter case."""
    return _BY_NAME.get(name.casefold())


def _key(object_type: ObjectType) -> str:
    is_declaration = object_type.name in RESOURCE.child_names and len(object_type.key) == 1
    return object_type.key[0] if is_declaration else "id"


def _reference_column(parent: str) -> str:
    regular = f"{parent}ID" if _key(TYPES[parent]) == "id" else parent
    return _REFERENCE_COLUMNS.get(parent, regular)


def _parents(name: str) -> list[str]:
    in_model = [parent.name for parent in TYPES.values() if name in parent.child_names]
    return [*in_model, *_FURTHER_PARENTS.get(name, ())]


def _table(object_type: ObjectType) -> SqlTable:
    key = _key(object_type)
    parents = {_reference_column(name): name for name in _parents(object_type.name)}
    values = {_VALUE_COLUMNS.get(name, name): prop for name, prop in object_type.literals.items()}
    columns = [key, *parents]
    if any(_key(TYPES[parent]) != "id" for parent in parents.values()):
        columns.append(RESOURCE_COLUMN)  # Two resources may declare the same tag.
    if object_type.name == "member":
        columns += MEMBER_TARGETS
    columns += values
    if object_type.ordered or key != "id":  # Elsewhere the ids keep the order.
        columns.append(ORDER)
    distinct = tuple(dict.fromkeys(columns))
    return SqlTable(object_type, object_type.plural, key, parents, values, distinct)


def _referred_to_first() -> list[str]:
    needs = {name: _parents(name) for name in TYPES}
    needs["member"] += MEMBER_TARGETS.values()
    needs["exampleTranslation"].append("translationLanguage")
    return list(TopologicalSorter(needs).static_order())


TABLES = {name: _table(TYPES[name]) for name in _referred_to_first()}
"""By type name. A table comes after all that it refers to."""
_BY_NAME = {table.name.casefold(): table for table in TABLES.values()} | {
    name: TABLES[type_name] for name, type_name in _OTHER_TABLE_NAMES.items()
}


def extras_as_columns(node: Node) -> dict[str, str]:
    return {
        _COLUMNS[member]: json.dumps(items, ensure_ascii=False)
        for member, items in extras_as_members(node).items()
    }


def take_column(node: Node, column: str, value: Any, report: Report) -> bool:
    """Add a cell's content to a node, and return True, if it is our extension."""
    member = _MEMBERS.get(column.lower())
    return member is not None and take_extras(node, member, _parsed(value), report)


def _parsed(value: Any) -> Any:
    """A cell that holds no JSON array or object is one plain text."""
    if not isinstance(value, str):
        return value
    try:
        parsed = json.loads(value)
    except (ValueError, RecursionError):
        return value
    is_list = isinstance(parsed, list) and all(isinstance(item, str | dict) for item in parsed)
    return parsed if is_list or isinstance(parsed, dict) else value
