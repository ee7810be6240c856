"""A wordnet in memory: a tree of items, named as in WN-LMF whatever format it came in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dmlex_ld.findings import quoted
from dmlex_ld.model.address import id_path
from dmlex_ld.rdf.terms import tag_or_undetermined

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

    def walk(self) -> Iterator["Item"]:
        pending = [self]
        while pending:
            item = pending.pop()
            yield item
            if item.children:
                pending += item.children[::-1]

    def __str__(self) -> str:
        return f"{self.kind} {quoted(self['id'])}" if self["id"] else self.kind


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
    def by_id(self) -> dict[str, Item]:
        """The first item with each id. An external one counts only where its object is absent."""
        found: dict[str, Item] = {}
        for item in self.walk():
            if identifier := item.values.get("id"):
                earlier = found.setdefault(identifier, item)
                if earlier is not item and earlier.is_external and not item.is_external:
                    found[identifier] = item
        return found


def language_of(item: Item, default: str = "") -> str:
    """Return the language of a lexicon or a text, as a tag that RDF accepts."""
    return tag_or_undetermined(item["language"] or default)
