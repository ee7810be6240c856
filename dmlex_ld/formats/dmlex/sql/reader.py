"""From the tables of any database to DMLex objects."""

import json
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any

from dmlex_ld.files import codes
from dmlex_ld.files.values import keep_extension, set_value
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.sql import ORPHAN_ROW
from dmlex_ld.formats.dmlex.sql.rows import MemberRow, link_members
from dmlex_ld.formats.dmlex.sql.tables import (
    MEMBER_TARGETS,
    ORDER,
    RESOURCE_COLUMN,
    TABLES,
    SqlTable,
    folded,
    table_named,
    take_column,
)
from dmlex_ld.model import Extension, Kind, Node, Property
from dmlex_ld.model.schema import RESOURCE
from dmlex_ld.progress import track

Row = Sequence[Any]
Fetch = Callable[[str], tuple[list[str], list[Any]]]
"""Gives the column names and the rows of a table."""

_POSTGRESQL_BOOLEANS = {"t": True, "f": False}


def read_tables(names: Iterable[str], fetch: Fetch, report: Report) -> list[Node]:
    """Return the resources that the named tables hold, or the entries if there are only those."""
    found = _recognised(names, report)
    if not {"entry", RESOURCE.name} & found.keys():
        message = 'the database has no table "entries" or "lexicographicResources"'
        raise report.fail(codes.NO_CONTENT, message)
    reader = _Reader(report)
    for type_name, table in TABLES.items():
        if type_name in found:
            reader.read(table, *fetch(found[type_name]))
    return reader.finish()


def _recognised(names: Iterable[str], report: Report) -> dict[str, str]:
    found: dict[str, str] = {}
    for name in sorted(names, key=lambda name: (table_named(name) is None, name)):
        table = table_named(folded(name))
        if table and found.setdefault(table.type.name, name) == name:
            continue
        cause = f"repeats {quoted(found[table.type.name])}" if table else "is not part of DMLex"
        report.add(codes.LEFT_BEHIND, f"the table {quoted(name)} {cause}, and was not read")
    return found


class _Reader:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._resources: list[Node] = []
        self._implied: dict[Any, Node] = {}
        """Resources that rows belong to in a database that has none."""
        self._by_key: dict[str, dict[Any, Node]] = {name: {} for name in TABLES}
        self._declared: dict[tuple[str, Any], dict[Any, Node]] = {}
        """By type and key, and then by resource."""
        self._marked_texts: list[tuple[Node, Property, Any]] = []
        self._members: list[MemberRow] = []

    def read(self, table: SqlTable, columns: list[str], rows: list[Row]) -> None:
        at, unknown = _positions(table, columns)
        key_at, resource_at = at.get(table.key), at.get(RESOURCE_COLUMN)
        values = [(at[column], prop) for column, prop in table.values.items() if column in at]
        parents = [(at[column], column) for column in table.parents if column in at]
        targets = [(at[column], column) for column in MEMBER_TARGETS if column in at]
        self._sort(table, at, rows)
        for row in track(rows, "Reading", unit="rows"):
            node = Node(table.type)
            node.row = None if key_at is None else _key(row[key_at])
            for position, prop in values:
                if row[position] is not None:
                    self._set(node, prop, row[position])
            for position, name in unknown:
                if row[position] is not None:
                    self._keep(node, table, name, row[position])
            resource = None if resource_at is None else _key(row[resource_at])
            if node.row is not None and (table.type.child_names or table.declares):
                self._register(node, table, resource)
            given = [(column, _key(row[i])) for i, column in parents if row[i] not in (None, "")]
            parent = self._attach(node, table, given, resource)
            if parent and table.type.name == "member":
                keys = [(column, _key(row[i])) for i, column in targets if row[i] not in (None, "")]
                self._members.append(MemberRow(node, parent, keys))

    def finish(self) -> list[Node]:
        for node, prop, text in self._marked_texts:  # Last, since tidying moves the markers.
            set_value(node, prop, text, self._report)
        resources = self._resources or list(self._implied.values())
        link_members(self._members, self._by_key, resources, self._report)
        if len(self._implied) == 1 and resources[0].children.keys() == {"entry"}:
            return list(resources[0].children["entry"])
        if self._implied:
            message = "the database has no lexicographicResource, so --lang names its language"
            self._report.add(codes.UNUSUAL_FILE, message)
        return resources

    def _sort(self, table: SqlTable, at: dict[str, int], rows: list[Row]) -> None:
        for column in ("id", ORDER):
            if column not in at:
                continue
            position = at[column]
            if all(type(row[position]) is int for row in rows):
                rows.sort(key=itemgetter(position))
                continue
            rows.sort(key=lambda row: _rank(row[position]))
            last = (row[position] for row in rows if _rank(row[position]) == math.inf)
            if column == ORDER and (wrong := next(filter(None, last), None)):
                message = f"the {ORDER} {quoted(wrong)} is no number, so its row comes last"
                self._report.add(codes.LEFT_BEHIND, message, place=f"table {table.name}")

    def _set(self, node: Node, prop: Property, value: Any) -> None:
        if type(value) is bytes:
            try:
                value = value.decode()
            except UnicodeDecodeError:
                message = f"{prop.name} is binary data; expected text"
                self._report.add(codes.WRONG_STRUCTURE, message, node)
                return
        if prop.name == node.type.marked:
            self._marked_texts.append((node, prop, value))
            return
        if prop.kind is Kind.BOOLEAN:
            value = _POSTGRESQL_BOOLEANS.get(str(value), value)
        set_value(node, prop, value, self._report)

    def _keep(self, node: Node, table: SqlTable, name: str, value: Any) -> None:
        if isinstance(value, bytes) or (isinstance(value, str) and "\0" in value):
            message = f"the column {quoted(name)} has binary data, which was not read"
            self._report.tally(codes.LEFT_BEHIND, message, node)
            return
        if take_column(node, name, value, self._report):
            return
        if isinstance(value, list | dict):
            value = json.dumps(value, ensure_ascii=False, default=str)
        elif isinstance(value, float) and not math.isfinite(value):
            value = str(value)
        extension = Extension("sql", name, json.dumps(value, default=str))
        keep_extension(node, extension, table.columns, self._report)

    def _register(self, node: Node, table: SqlTable, resource: Any) -> None:
        if table.declares:  # Validation reports one that is declared twice.
            self._declared.setdefault((table.type.name, node.row), {}).setdefault(resource, node)
        elif self._by_key[table.type.name].setdefault(node.row, node) is not node:
            message = "another row has the same id; whatever refers to it goes to that one"
            self._report.add(codes.WRONG_STRUCTURE, message, node)

    def _attach(
        self, node: Node, table: SqlTable, given: list[tuple[str, Any]], resource: Any
    ) -> Node | None:
        """Put a node in the parent that its foreign keys name, and return that parent."""
        if table.type is RESOURCE:
            self._resources.append(node)
            return None
        if len(given) > 1:
            columns = " and ".join(column for column, _ in given)
            message = f"has {columns}; a row has only one parent, and the first was used"
            self._report.add(codes.WRONG_STRUCTURE, message, node)
        parent = self._parent(table, given, resource)
        if parent is not None and table.type.name in parent.type.child_names:
            parent.add(node)
            return parent
        if parent is not None:
            message = f"DMLex gives a {parent.type.name} no {table.type.name}, so it was not read"
            self._report.add(codes.LEFT_BEHIND, message, node)
            return None
        if given:
            column, key = given[0]
            other = TABLES[table.parents[column]].name
            problem = f"its {column}, {quoted(key)}, does not name one row of {other}"
        else:
            problem = f"has no {' or '.join(table.parents)}"
        self._report.add(ORPHAN_ROW, f"{problem}, so it and all below it belong nowhere", node)
        return None

    def _parent(self, table: SqlTable, given: list[tuple[str, Any]], resource: Any) -> Node | None:
        if RESOURCE_COLUMN in table.parents:
            if not self._resources:
                return self._implied.setdefault(resource, Node(RESOURCE))
            if not given and len(self._resources) == 1:
                return self._resources[0]
        if not given:
            return None
        column, key = given[0]
        parent_type = table.parents[column]
        if not TABLES[parent_type].declares:
            return self._by_key[parent_type].get(key)
        candidates = self._declared.get((parent_type, key), {})
        return next(iter(candidates.values())) if len(candidates) == 1 else candidates.get(resource)


def _positions(table: SqlTable, columns: list[str]) -> tuple[dict[str, int], list[tuple[int, str]]]:
    """Return where the table's own columns are, and the position and name of each other one."""
    known = {folded(prop.name): column for column, prop in table.values.items()}
    known |= {folded(column): column for column in (*table.columns, ORDER)}
    at: dict[str, int] = {}
    unknown = []
    # Of "id" and "_id", the one that is spelt as in the standard counts.
    for position, name in sorted(enumerate(columns), key=lambda column: "_" in column[1]):
        own = known.get(folded(name))
        if own is None or at.setdefault(own, position) != position:
            unknown.append((position, name))
    return at, sorted(unknown)


def _key(value: Any) -> int | str | None:
    """Tables that were imported from CSV have the key 7 as "7" or as 7.0."""
    if type(value) is int or value is None:
        return value
    text = str(value).removesuffix(".0") if isinstance(value, float) else str(value)
    is_number = text.isascii() and text.isdigit() and len(text) < 19 and str(int(text)) == text
    return int(text) if is_number else text or None


def _rank(value: Any) -> float:
    with suppress(TypeError, ValueError):
        if math.isfinite(number := float(value)):
            return number
    return math.inf
