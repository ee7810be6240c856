"""One round of changes to a tree, with a finding for each."""

import json
from collections import defaultdict
from collections.abc import Iterable

from dmlex_ld.findings import Code, Problem, Report, describe, find_trails, line_of
from dmlex_ld.formats.dmlex_json.writer import to_json
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.spool import without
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
