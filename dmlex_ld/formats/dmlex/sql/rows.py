"""From dictionaries to the rows of each table."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from dmlex_ld.files import codes
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.sql import ORPHAN_ROW
from dmlex_ld.formats.dmlex.sql.tables import (
    MEMBER_TARGETS,
    ORDER,
    RESOURCE_COLUMN,
    TABLES,
    SqlTable,
    extras_as_columns,
)
from dmlex_ld.model import Dictionary, Kind, Node
from dmlex_ld.model.address import id_path
from dmlex_ld.model.references import Resolver
from dmlex_ld.progress import track

_TARGET_COLUMNS = {type_name: column for column, type_name in MEMBER_TARGETS.items()}
_VALUE_TYPES = {Kind.INTEGER: int, Kind.BOOLEAN: bool}


class MemberRow(NamedTuple):
    node: Node
    relation: Node
    keys: list[tuple[str, Any]]
    """The columns that name its target, with their values."""


def link_members(
    members: list[MemberRow],
    by_key: dict[str, dict[Any, Node]],
    resources: list[Node],
    report: Report,
) -> None:
    """Give each member a ref, and its target an id if it has none."""
    linker = _Linker(by_key, resources, report)
    for member in members:
        if member.keys:
            linker.link(member)


class _Linker:
    def __init__(
        self, by_key: dict[str, dict[Any, Node]], resources: list[Node], report: Report
    ) -> None:
        self._by_key = by_key
        self._resources = resources
        self._resolvers = {resource: Resolver(resource) for resource in resources}
        self._report = report

    def link(self, member: MemberRow) -> None:
        node, relation, keys = member
        column, key = keys[0]
        if len(keys) > 1:
            columns = " and ".join(name for name, _ in keys)
            message = f"has {columns}; a member has only one target, and the first was used"
            self._report.add(codes.WRONG_STRUCTURE, message, node)
        target = self._by_key[MEMBER_TARGETS[column]].get(key)
        if target is None:
            table = TABLES[MEMBER_TARGETS[column]].name
            self._leave_out(member, f"its {column}, {quoted(key)}, names no row of {table}")
            return
        home, target_home = self._home(relation), self._home(target)
        if home is None or target_home is None:  # Below an orphan, which has its finding.
            node.values["ref"] = self._id(target)
        elif target_home is not home:
            if uri := target_home.text("uri").rstrip("/"):
                node.values.setdefault("ref", uri + id_path(self._id(target)))
            else:
                self._leave_out(member, f"its {column} leads to another resource, which has no uri")
        elif "ref" not in node.values:
            node.values["ref"] = self._id(target)
        else:
            meant = self._resolvers[home].resolve(node.text("ref"))
            if meant is None or meant.node is not target:
                message = f"the ref {quoted(node.text('ref'))} disagrees with {column}, which won"
                self._report.add(codes.LEFT_BEHIND, message, node)
                node.values["ref"] = self._id(target)

    def _leave_out(self, member: MemberRow, problem: str) -> None:
        self._report.add(ORPHAN_ROW, problem, member.node)
        others = [node for node in member.relation.all("member") if node is not member.node]
        member.relation.replace("member", others)

    def _id(self, target: Node) -> str:
        if "id" not in target.values:
            key = target.row
            made = (isinstance(key, str) and normalised(key)) or f"{target.type.name}-{key}"
            while made in self._ids:
                made += "_"
            self._ids.add(made)
            target.values["id"] = made
        return target.text("id")

    def _home(self, node: Node) -> Node | None:
        return self._resources[0] if len(self._resources) == 1 else self._homes.get(node)

    @cached_property
    def _homes(self) -> dict[Node, Node]:
        return {node: resource for resource in self._resources for node in resource.walk()}

    @cached_property
    def _ids(self) -> set[str]:
        tables = (self._by_key[name] for name in MEMBER_TARGETS.values())
        return {node.text("id") for nodes in tables for node in nodes.values()}


@dataclass(slots=True)
class Sheet:
    """The content of one table."""

    table: SqlTable
    rows: list[list[Any]] = field(default_factory=list)
    extensions: dict[str, dict[int, Any]] = field(default_factory=dict)
    """The user's own columns, each with its values by row. They follow the table's."""

    def column(self, name: str) -> list[Any]:
        position = self.table.columns.index(name)
        return [row[position] for row in self.rows]


def sheets_from(dictionaries: Sequence[Dictionary], report: Report) -> dict[str, Sheet]:
    """Return the content of every table, by type name and in the order of `TABLES`."""
    builder = _Builder(report)
    for dictionary in dictionaries:
        builder.add_dictionary(dictionary)
    for sheet in builder.sheets.values():
        for values in sheet.extensions.values():
            for number, row in enumerate(sheet.rows):
                row.append(values.get(number))
    return builder.sheets


class _Layout:
    """Where things go in a row of one table."""

    def __init__(self, table: SqlTable) -> None:
        self.positions = at = {name: position for position, name in enumerate(table.columns)}
        self.empty: list[Any] = [None] * len(at)
        self.parents = {parent: at[column] for column, parent in table.parents.items()}
        self.values = {
            prop.name: (at[column], _VALUE_TYPES.get(prop.kind, str))
            for column, prop in table.values.items()
        }
        self.order = at.get(ORDER)
        self.resource = at.get(RESOURCE_COLUMN)


_LAYOUTS = {name: _Layout(table) for name, table in TABLES.items()}


class _Builder:
    def __init__(self, report: Report) -> None:
        self.sheets = {name: Sheet(table) for name, table in TABLES.items()}
        self._report = report
        self._resource: int | None = None
        self._target_keys: dict[Node, int] = {}

    def add_dictionary(self, dictionary: Dictionary) -> None:
        root = dictionary.root
        members = self.sheets["member"].rows
        first_member = len(members)
        resources = self.sheets[root.type.name].rows
        self._resource = None if dictionary.bare else len(resources) + 1
        if dictionary.bare:
            self._add(dictionary.entries, root.type.name, None)
        else:
            self._add([root], None, None)
        self._link(members[first_member:], Resolver(root))

    def _add(self, siblings: Sequence[Node], parent: str | None, parent_key: Any) -> None:
        name = siblings[0].type.name
        sheet, layout = self.sheets[name], _LAYOUTS[name]
        rows, declares = sheet.rows, sheet.table.declares
        if declares:
            siblings = self._with_distinct_keys(siblings, sheet.table)
        nodes = track(siblings, "Writing") if name == "entry" else siblings
        for order, node in enumerate(nodes, start=1):
            row = layout.empty.copy()
            rows.append(row)
            if not declares:
                row[0] = len(rows)
            if layout.resource is not None:
                row[layout.resource] = self._resource
            if parent is not None:
                row[layout.parents[parent]] = parent_key
            if layout.order is not None:
                row[layout.order] = order
            for prop, value in node.values.items():
                position, value_type = layout.values[prop]
                if type(value) is value_type:
                    row[position] = value
                else:
                    self._leave(f"the {prop} {quoted(value)} does not fit its column", node)
            if name in _TARGET_COLUMNS:
                self._target_keys[node] = row[0]
            if node.extensions:
                self._add_extensions(node, sheet)
            for children in node.children.values():
                self._add(children, name, row[0])

    def _with_distinct_keys(self, siblings: Sequence[Node], table: SqlTable) -> list[Node]:
        by_key: dict[str, Node] = {}
        for node in siblings:
            key = node.text(table.key)
            if not key or by_key.setdefault(key, node) is not node:
                self._leave(f"has no {table.key} of its own to be its primary key", node)
        return list(by_key.values())

    def _add_extensions(self, node: Node, sheet: Sheet) -> None:
        for serialization, name, content in node.extensions:
            if serialization == "sql":
                sheet.extensions.setdefault(name, {})[len(sheet.rows) - 1] = json.loads(content)
        for column, text in extras_as_columns(node).items():
            sheet.extensions.setdefault(column, {})[len(sheet.rows) - 1] = text

    def _link(self, members: list[list[Any]], resolver: Resolver) -> None:
        """Set each member's foreign key, and keep its ref only if that says more."""
        at = _LAYOUTS["member"].positions
        for row in members:
            ref = row[at["ref"]] = row[at["ref"]] or ""
            target = resolver.resolve(ref)
            if target and target.node in self._target_keys:
                row[at[_TARGET_COLUMNS[target.node.type.name]]] = self._target_keys[target.node]
                if target.node.values.get("id") == ref:
                    row[at["ref"]] = None

    def _leave(self, problem: str, node: Node) -> None:
        self._report.add(codes.LEFT_BEHIND, f"{problem}, and was left behind", node)
