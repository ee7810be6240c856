"""Entries and links while they are being read, before they have ids and their final shape."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dmlex_ld.model import Node


@dataclass(eq=False, slots=True)
class Draft:
    """An entry, or a syntactic block of one."""

    node: Node
    language: str = ""
    """Of the headword, where the entry states it."""
    parent: "Draft | None" = None
    container: Node | None = None
    """The entry or sense that a nested entry stands in."""
    is_block: bool = False
    variants: list[Node] = field(default_factory=list)
    """As inflected forms, which can hold their labels and pronunciations."""
    senses: list[Node] = field(default_factory=list)
    subsenses: dict[Node, list[Node]] = field(default_factory=dict)
    """The senses that stand directly within each sense."""
    sense_tags: dict[Node, list[str]] = field(default_factory=dict)
    """The parts of speech that were given for single senses."""
    loose: list[tuple[int, Node]] = field(default_factory=list)
    """What belongs in a sense but stands in none, each after how many senses."""
    examples: list[tuple[Any, Node]] = field(default_factory=list)
    """Each with the element that it was found at."""


class Tie(NamedTuple):
    """A relation between two objects that are both at hand."""

    type: str
    main: Node
    other: Node


class Reference(NamedTuple):
    source: Node
    type: str
    id: str
    headword: str
    volume: str
    is_inline: bool
    """Whether its text is part of a definition or the like."""
    inverse: str = ""
    """What the target's page calls the source, if it is to show the link too."""
    line: int | None = None
    """Of the entry that has it."""


def move_content(source: Node, target: Node) -> None:
    for children in source.children.values():
        for child in children:
            target.add(child)
    target.extensions += tuple(each for each in source.extensions if each not in target.extensions)


def add_once(node: Node, type_name: str, tag: str) -> None:
    if all(each.text("tag") != tag for each in node.all(type_name)):
        node.add(Node.of(type_name, tag=tag))
