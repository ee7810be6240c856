"""Keeps a large dictionary's entries and relations on disk, behind the face of a list.

Each reading of a spool makes its nodes anew. A node is the same object twice, and keeps a change,
only if the spool holds it in memory, as it does any node that a finding is about. To change others,
go through `editing`. Code that needs all nodes at once calls `hold_whole` first.
"""

import pickle
import weakref
from array import array
from collections.abc import (
    Callable,
    Container,
    Iterable,
    Iterator,
    MutableSequence,
    Sequence,
    Sized,
)
from contextlib import contextmanager
from copy import copy
from tempfile import TemporaryFile
from typing import IO, Any, Self, TypeVar, cast, overload

from dmlex_ld.model.node import Extension, Node
from dmlex_ld.model.schema import TYPES

MOST_IN_MEMORY = 20_000
"""Of one type. Fewer are an ordinary list."""
SPOOLED_TYPES = ("entry", "relation")
WITH_EXTENSIONS = Extension.__name__
"""The word that the record of a node with an extension mentions."""
_BUFFER = 1 << 13
_T = TypeVar("_T")
_remembered: "weakref.WeakKeyDictionary[Spool, dict[object, tuple[int, object]]]"
_remembered = weakref.WeakKeyDictionary()


class _File:
    """A temporary file of records, which the system deletes even if we are killed."""

    def __init__(self) -> None:
        self._stream: IO[bytes] = TemporaryFile(buffering=_BUFFER)  # noqa: SIM115
        self._size = 0
        self._is_at_end = True
        weakref.finalize(self, self._stream.close)

    def write(self, record: bytes) -> int:
        if not self._is_at_end:
            self._stream.seek(self._size)
            self._is_at_end = True
        start = self._size
        self._size += self._stream.write(len(record).to_bytes(4) + record)
        return start

    def read(self, start: int) -> bytes:
        self._is_at_end = False
        self._stream.seek(start)
        return self._stream.read(int.from_bytes(self._stream.read(4)))


class BaseSpool(MutableSequence[_T]):
    """A subclass says how its objects become plain values, and are made again from those."""

    _plain: Callable[[Any], tuple[Any, ...]]
    _made: Callable[[tuple[Any, ...]], _T]

    def __init__(self) -> None:
        self._file = _File()
        self._starts = array("q")
        self._held: dict[int, _T] = {}
        """By the start of their records, which is unaffected by removing others."""

    def __len__(self) -> int:
        return len(self._starts)

    def __iter__(self) -> Iterator[_T]:
        return map(self._at, self._starts)

    @overload
    def __getitem__(self, position: int) -> _T: ...
    @overload
    def __getitem__(self, position: slice) -> list[_T]: ...
    def __getitem__(self, position: int | slice) -> _T | list[_T]:
        if isinstance(position, slice):
            return list(map(self._at, self._starts[position]))
        return self._at(self._starts[position])

    def __setitem__(self, position: Any, node: Any) -> None:
        if self._held.get(self._starts[position]) is not node:
            self._starts[position] = self._file.write(self._record(node))

    def __delitem__(self, position: int | slice) -> None:
        del self._starts[position]

    def insert(self, position: int, node: _T) -> None:
        self._starts.insert(position, self._file.write(self._record(node)))

    def append_held(self, node: _T) -> None:
        self._starts.append(self._file.write(b""))
        self._held[self._starts[-1]] = node

    def hold(self, position: int, node: _T | None = None) -> None:
        """Keep in memory the node at a position, or the copy of it that is given."""
        self._held.setdefault(self._starts[position], node or self[position])

    def held(self) -> list[_T]:
        if not self._held:
            return []
        return [self._held[start] for start in self._starts if start in self._held]

    def without(self, removed: Container[_T]) -> Self:
        rest = copy(self)
        gone = {start for start, node in self._held.items() if node in removed}
        rest._starts = array("q", (start for start in self._starts if start not in gone))
        return rest

    def mentioning(self, word: str) -> Iterator[tuple[int, _T]]:
        """Yield with their positions the nodes that may have a word in a name or a value."""
        wanted = word.encode()
        for position, start in enumerate(self._starts):
            if start in self._held:
                yield position, self._held[start]
            elif wanted in (record := self._file.read(start)):
                yield position, self._made(pickle.loads(record))

    def save(self, position: int, node: _T) -> None:
        """Write a node back if it has changed."""
        start = self._starts[position]
        if start not in self._held and not self._is_recorded(node, start):
            self[position] = node

    def state(self) -> int:
        """Return a hash that changes whenever the content does. Records are never overwritten."""
        changed = (n for start, n in self._held.items() if not self._is_recorded(n, start))
        return hash((self._starts.tobytes(), *(hash(self._record(node)) for node in changed)))

    def _is_recorded(self, node: _T, start: int) -> bool:
        record = self._file.read(start)
        return bool(record) and bool(self._plain(node) == pickle.loads(record))

    def _at(self, start: int) -> _T:
        return self._held.get(start) or self._made(pickle.loads(self._file.read(start)))

    def _record(self, node: _T) -> bytes:
        return pickle.dumps(self._plain(node), pickle.HIGHEST_PROTOCOL)


def _plain(node: Node) -> tuple[Any, ...]:
    children = None
    if node.children:
        children = [[_plain(child) for child in siblings] for siblings in node.children.values()]
    rare = None
    if node.extensions or node.origin or node.row is not None:
        rare = node.extensions, node.origin, node.row
    return node.type.name, node.values, children, node.line, node.index, rare


def _node(plain: tuple[Any, ...]) -> Node:
    name, values, children, line, index, rare = plain
    node = Node(TYPES[name], values, line)
    node.index = index
    if children:
        node.children = {each[0][0]: [_node(child) for child in each] for each in children}
    if rare:
        node.extensions, node.origin, node.row = rare
    return node


class Spool(BaseSpool[Node]):
    _plain = staticmethod(_plain)
    _made = staticmethod(_node)


class Collector:
    """Takes nodes from a reader, and moves them to a spool once there are many.

    `problems` grows when the reader has something to say, which may be about the next node.
    """

    def __init__(self, problems: Sized = ()) -> None:
        self.nodes: MutableSequence[Node] = []
        self._problems = problems
        self._problem_count = 0
        self._to_hold: set[Node] = set()

    def add(self, node: Node, *, hold: bool = False) -> None:
        if (
            hold
            or len(self._problems) != self._problem_count
            or node.type.name not in SPOOLED_TYPES
        ):
            self._problem_count = len(self._problems)
            self._to_hold.add(node)
        if isinstance(self.nodes, Spool):
            self._spool(self.nodes, node)
            return
        self.nodes.append(node)
        if len(self.nodes) > MOST_IN_MEMORY and node.type.name in SPOOLED_TYPES:
            early, self.nodes = self.nodes, Spool()
            for each in early:
                self._spool(self.nodes, each)

    def _spool(self, spool: Spool, node: Node) -> None:
        if node in self._to_hold:
            spool.append_held(node)
        else:
            spool.append(node)


def collected(nodes: Iterable[Node], problems: Sized = ()) -> MutableSequence[Node]:
    collector = Collector(problems)
    for node in nodes:
        collector.add(node)
    return collector.nodes


def in_memory(nodes: Sequence[Node]) -> Sequence[Node]:
    """Return those that can have been kept hold of, as by a finding."""
    return nodes.held() if isinstance(nodes, Spool) else nodes


def hold_whole(root: Node) -> None:
    for name, nodes in root.children.items():
        if isinstance(nodes, Spool):
            root.children[name] = list(nodes)


def on_disk(root: Node) -> dict[str, Spool]:
    """Return by type the parts that `in_memory` does not give in full."""
    return {name: nodes for name, nodes in root.children.items() if isinstance(nodes, Spool)}


def hold(nodes: Sequence[Node], positions: Iterable[int]) -> None:
    if isinstance(nodes, Spool):
        for position in positions:
            nodes.hold(position)


def append_held(nodes: MutableSequence[Node], node: Node) -> None:
    """Add one that may still be changed."""
    (nodes.append_held if isinstance(nodes, Spool) else nodes.append)(node)


def without(nodes: MutableSequence[Node], removed: Container[Node]) -> MutableSequence[Node]:
    if isinstance(nodes, Spool):
        return nodes.without(removed)
    return [node for node in nodes if node not in removed]


@contextmanager
def editing_at(nodes: Sequence[Node], positions: Iterable[int]) -> Iterator[dict[int, Node]]:
    """Yield some nodes by their positions, and keep their changes."""
    group = {position: nodes[position] for position in positions}
    yield group
    if isinstance(nodes, Spool):
        for position, node in group.items():
            nodes.save(position, node)


def remembered(nodes: Sequence[Node], make: Callable[[Sequence[Node]], _T]) -> _T:
    """Return what `make` gives. For a spool that takes seconds, so it is kept until a change."""
    if not isinstance(nodes, Spool):
        return make(nodes)
    state, known = nodes.state(), _remembered.setdefault(nodes, {})
    if make not in known or known[make][0] != state:
        known[make] = state, make(nodes)
    return cast(_T, known[make][1])


def mentioning(nodes: Sequence[Node], word: str) -> Iterable[Node]:
    """Return at least those that have a word in a name or a value. It spares making the rest."""
    if isinstance(nodes, Spool):
        return (node for _, node in nodes.mentioning(word))
    return nodes


def reporting(nodes: Sequence[_T], problems: Sized) -> Iterator[_T]:
    """Yield the nodes, and hold any that a new problem may be about, so that it has a place."""
    for position, node in enumerate(nodes):
        count = len(problems)
        yield node
        if len(problems) != count and isinstance(nodes, BaseSpool):
            nodes.hold(position, node)


def editing(nodes: Sequence[_T], problems: Sized = (), word: str = "") -> Iterator[_T]:
    """Yield nodes as `mentioning` does, and keep their changes and any new problem's object."""
    if not isinstance(nodes, BaseSpool):
        yield from nodes
        return
    for position, node in nodes.mentioning(word):
        count = len(problems)
        yield node
        if len(problems) == count:
            nodes.save(position, node)
        else:
            nodes.hold(position, node)


def walk_editing(root: Node, problems: Sized = (), word: str = "") -> Iterator[Node]:
    """Yield a resource and its descendants, as `editing` does."""
    yield root
    for siblings in list(root.children.values()):
        for child in editing(siblings, problems, word):
            yield from child.walk()


def walk_reporting(root: Node, problems: Sized) -> Iterator[Node]:
    yield root
    for siblings in root.children.values():
        for child in reporting(siblings, problems):
            yield from child.walk()
