"""Finds the few parts of a spooled dictionary that have a problem, and has them held in memory.

The parts are checked a batch at a time, only to learn which are at fault. The real check then sees
those alone, and says of them what it would have said had it seen the whole.
"""

from collections.abc import Callable, Iterable
from itertools import islice

from dmlex_ld.findings import Problem, find_trails
from dmlex_ld.model import Node
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.spool import Spool, hold, on_disk
from dmlex_ld.progress import track
from dmlex_ld.validation.node_index import NodeIndex

_BATCH = 2000

Check = Callable[[NodeIndex], Iterable[Problem]]


def hold_suspects(root: Node, resolver: Resolver, check: Check) -> None:
    for name, parts in on_disk(root).items():
        _screen(name, parts, root, resolver, check)
    hold(root.all("entry"), resolver.keys.colliding())


def _screen(name: str, parts: Spool, root: Node, resolver: Resolver, check: Check) -> None:
    said_of_others: set[object] = set()
    numbered = iter(track(enumerate(parts), "Checking", total=len(parts)))
    while positions := {node: position for position, node in islice(numbered, _BATCH)}:
        problems = list(check(NodeIndex(root, resolver, {name: list(positions)})))
        trails = find_trails(positions, {problem.node for problem in problems if problem.node})
        suspects = {trail[0] for trail in trails.values()}
        # A problem of the resource, such as an undeclared language, may lie in any of the batch.
        said = {_wording(problem) for problem in problems if problem.node not in trails}
        if said - said_of_others:
            said_of_others |= said
            suspects = set(positions)
        for node in suspects:
            parts.hold(positions[node], node)


def _wording(problem: Problem) -> object:
    return problem.code, problem.message, problem.node and tuple(problem.node.values.items())
