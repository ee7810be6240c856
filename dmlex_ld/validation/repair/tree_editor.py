"""Removes and merges objects, and keeps the references to them right."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator

from dmlex_ld.findings import Code, Problem, Report, describe, find_trails, line_of, quoted
from dmlex_ld.formats.dmlex.json.writer import to_json
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import sibling_ids
from dmlex_ld.model.references import Resolver, Target
from dmlex_ld.model.spool import hold_whole, mentioning, without
from dmlex_ld.validation.codes import REPAIRED, SET_ASIDE

_SHOWN_LENGTH = 300


class TreeEditor:
    """Removes objects from a tree, and reports every change.

    Objects stay in place until `finish`, so that findings name them as the file has them.
    """

    def __init__(self, dictionary: Dictionary, problems: Iterable[Problem], report: Report) -> None:
        self.root = dictionary.root
        self._bare = dictionary.bare
        self._report = report
        concerned = {node for p in problems for node in (p.node, p.other) if node}
        self._trails = find_trails([self.root], concerned)
        self._removed: set[Node] = set()
        self.changed = False

    def is_present(self, node: Node) -> bool:
        return self._removed.isdisjoint(self._trails[node])

    def report_repair(self, node: Node, what: str) -> None:
        self._record(REPAIRED, node, what)

    def drop(self, node: Node, what: str) -> None:
        """Remove an object whose content is also elsewhere."""
        self._record(REPAIRED, node, what)
        self._removed.add(node)

    def set_aside(self, node: Node, why: str) -> None:
        """Remove an object that cannot be made valid. The finding shows what it held."""
        content = json.dumps(to_json(node), ensure_ascii=False)
        shown = "".join(c if c.isprintable() else " " for c in content[:_SHOWN_LENGTH])
        if len(content) > _SHOWN_LENGTH:
            shown += "…"
        self.report_loss(node, why, f"The {node.type.name} was set aside: {shown}")
        self._removed.add(node)

    def report_loss(self, node: Node, why: str, what: str) -> None:
        self._record(SET_ASIDE, node, f"{why}. {what}")

    def finish(self) -> None:
        by_parent: dict[Node, set[str]] = defaultdict(set)
        for node in self._removed:
            by_parent[self._trails[node][-2]].add(node.type.name)
        for parent, names in by_parent.items():
            for name in names:
                parent.replace(name, without(parent.children[name], self._removed))

    def _record(self, code: Code, node: Node, message: str) -> None:
        trail = self._trails.get(node) or (self.root, node)
        shown = trail
        if self._bare and len(trail) > 1:  # The file has no resource to name.
            shown = trail[1:]
        self._report.add(code, message, line=line_of(trail), place=describe(shown))
        self.changed = True


def addressed_members(root: Node) -> list[tuple[Node, Target]]:
    """Return the members whose ref is an address, each with what it means."""
    if next(_addressed_members(root), None) is None:
        return []
    hold_whole(root)  # Following an object through repairs needs it to stay the same node.
    return list(_addressed_members(root))


def _addressed_members(root: Node) -> Iterator[tuple[Node, Target]]:
    resolver = Resolver(root)
    return (
        (member, target)
        for relation in mentioning(root.all("relation"), "/")
        for member in relation.all("member")
        if "/" in (ref := member.text("ref"))
        if (target := resolver.resolve(ref)) and target.node.text("id") != ref
    )


def readdress(root: Node, members: list[tuple[Node, Target]], report: Report) -> None:
    """Rewrite each ref that no longer leads to the object that it meant."""
    if not members:
        return
    resolver = Resolver(root)
    entries = root.all("entry")
    keys = dict(zip(entries, sibling_ids(entries), strict=True))
    for member, meant in members:
        now = resolver.resolve(member.text("ref"))
        if meant.entry in keys and (now is None or now.node is not meant.node):
            for node, address in _addresses(meant.entry, f"/entry/{keys[meant.entry]}"):
                if node is meant.node:
                    message = f"the ref {quoted(member.text('ref'))} became {quoted(address)}"
                    report.add(REPAIRED, f"{message}, to follow its object", member)
                    member.values["ref"] = address


def _addresses(node: Node, address: str) -> Iterator[tuple[Node, str]]:
    yield node, address
    for name, children in node.children.items():
        for child, key in zip(children, sibling_ids(children), strict=True):
            yield from _addresses(child, f"{address}/{name}/{key}")
