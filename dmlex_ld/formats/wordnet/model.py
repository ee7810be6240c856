"""A wordnet: a tree of items, named as in WN-LMF whatever format it came in.

A lexicon's children are its parts. A large one keeps them on disk, and makes them anew each time.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from sys import intern
from typing import Any, NamedTuple

from dmlex_ld.findings import quoted
from dmlex_ld.model import spool
from dmlex_ld.model.address import id_path
from dmlex_ld.model.table import Table
from dmlex_ld.model.terms import tag_or_undetermined

TEXT = "#text"
"""The key of an item's text among its values."""
STATEMENT = "#statement"
"""The kind of an item that holds RDF which the formats have no name for."""


class Item:
    """An element of WN-LMF. It may be invalid."""

    __slots__ = ("children", "kind", "line", "values")

    def __init__(
        self,
        kind: str,
        values: dict[str, str],
        children: Sequence["Item"] = (),
        line: int | None = None,
    ) -> None:
        self.kind = kind
        self.values = values
        self.children = children
        self.line = line

    def __getitem__(self, name: str) -> str:
        return self.values.get(name, "")

    @property
    def is_external(self) -> bool:
        """Whether it stands for an object of the lexicon that an extension extends."""
        return self.kind.startswith("External")

    def all(self, *kinds: str) -> list["Item"]:
        return [child for child in self.children if child.kind in kinds]

    def first(self, *kinds: str) -> "Item | None":
        for child in self.children:
            if child.kind in kinds:
                return child
        return None

    def parts(self, *kinds: str) -> Iterator["Item"]:
        """As `all`, for a lexicon, whose children may be too many to hold."""
        if isinstance(self.children, Parts):
            return self.children.of(kinds)
        return (child for child in self.children if child.kind in kinds)

    def add_parts(self, parts: Iterable["Item"]) -> None:
        """Append children, and move them all to disk once there are many."""
        for part in parts:
            if not isinstance(self.children, list | Parts):
                self.children = list(self.children)
            self.children.append(part)
            if isinstance(self.children, list) and len(self.children) > spool.MOST_IN_MEMORY:
                early, self.children = self.children, Parts()
                self.children.extend(early)

    def walk(self) -> Iterator["Item"]:
        if type(self.children) is Parts:
            yield self
            for part in self.children:
                yield from part.walk()
            return
        pending = [self]
        while pending:
            item = pending.pop()
            yield item
            if item.children:
                pending += item.children[::-1]

    def __str__(self) -> str:
        return f"{self.kind} {quoted(self['id'])}" if self["id"] else self.kind


def _plain(item: Item) -> tuple[Any, ...]:
    children = [_plain(child) for child in item.children] if item.children else ()
    return item.kind, item.values, children, item.line


def _item(plain: tuple[Any, ...]) -> Item:
    kind, values, children, line = plain
    return Item(kind, values, children and list(map(_item, children)), line)


class Parts(spool.BaseSpool[Item]):
    """A large lexicon's children. They can only be appended."""

    _plain = staticmethod(_plain)
    _made = staticmethod(_item)

    def __init__(self) -> None:
        super().__init__()
        self._kinds: list[str] = []

    def append(self, part: Item) -> None:
        self._kinds.append(intern(part.kind))
        if part.is_external:  # What an extension adds is told from its object by identity.
            self.append_held(part)
        else:
            self.insert(len(self), part)

    def of(self, kinds: Sequence[str]) -> Iterator[Item]:
        pairs = zip(self._kinds, self._starts, strict=True)
        return (self._at(start) for kind, start in pairs if kind in kinds)


class Place(NamedTuple):
    """What is known of an item without making it. The numbers are from 0."""

    kind: str
    line: int | None
    lexicon: int
    part: int
    """-1 for the lexicon itself."""
    step: int
    """In a walk of the part."""


class Ids:
    """The first item with each id. An external one counts only where its object is absent."""

    def __init__(self, lexicons: Sequence[Item]) -> None:
        self._lexicons = lexicons
        self.places = Table[Place]()
        self.repeated: set[str] = set()
        """Those that several items have, of which none is external."""
        for number, lexicon in enumerate(lexicons):
            self._enter([lexicon], number, -1)
            for position, part in enumerate(lexicon.children):
                self._enter(part.walk(), number, position)

    def get(self, identifier: str) -> Item | None:
        place = self.places.get(identifier)
        if place is None:
            return None
        lexicon = self._lexicons[place.lexicon]
        part = lexicon.children[place.part] if place.part >= 0 else lexicon
        return next(islice(part.walk(), place.step, None)) if place.step else part

    def _enter(self, items: Iterable[Item], lexicon: int, part: int) -> None:
        for step, item in enumerate(items):
            if identifier := item.values.get("id"):
                earlier = self.places.get(identifier)
                if earlier and item.is_external:
                    continue
                if earlier and not earlier.kind.startswith("External"):
                    self.repeated.add(identifier)
                else:
                    place = Place(intern(item.kind), item.line, lexicon, part, step)
                    self.places[identifier] = place


@dataclass(eq=False)
class Wordnet:
    lexicons: list[Item]
    version: str = ""
    """Of WN-LMF, where the input named one."""
    iris: dict[str, str] = field(default_factory=dict)
    """By id, the IRIs that objects had in RDF input."""
    statements: list[Item] = field(default_factory=list)
    """What RDF input said of other things than its items."""
    has_statements: bool = False
    """Whether there are such statements, or any among the items' children."""

    def iri_of(self, identifier: str, base: str) -> str:
        return self.iris.get(identifier) or base + id_path(identifier)

    def walk(self) -> Iterator[Item]:
        return (item for lexicon in self.lexicons for item in lexicon.walk())

    @cached_property
    def by_id(self) -> Ids:
        return Ids(self.lexicons)

    @property
    def is_spooled(self) -> bool:
        return any(isinstance(lexicon.children, Parts) for lexicon in self.lexicons)

    def hold_whole(self) -> None:
        """Bring all items into memory, where they keep their identity and their changes."""
        for lexicon in self.lexicons:
            lexicon.children = list(lexicon.children)


def language_of(item: Item, default: str = "") -> str:
    """Return the language of a lexicon or a text, as a tag that RDF accepts."""
    return tag_or_undetermined(item["language"] or default)
