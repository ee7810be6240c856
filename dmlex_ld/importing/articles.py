"""An article of the source while it is read: its nested entries, senses, examples and links."""

from collections.abc import Container
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note, extras

_MOST_IN_A_GROUP = 3


@dataclass(eq=False, slots=True)
class OpenEntry:
    """An entry, or a syntactic block of one."""

    node: Node
    language: str = ""
    """Of the headword, where the entry states it."""
    parent: "OpenEntry | None" = None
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
    rivals: int = 0
    """How many homographs it could mean, if it could not be resolved."""


def move_content(source: Node, target: Node) -> None:
    for children in source.children.values():
        for child in children:
            target.add(child)
    target.extensions += tuple(each for each in source.extensions if each not in target.extensions)


def add_once(node: Node, type_name: str, tag: str) -> None:
    if all(each.text("tag") != tag for each in node.all(type_name)):
        node.add(Node.of(type_name, tag=tag))


def flatten_senses(draft: OpenEntry, absorbed: dict[Node, Node]) -> list[Tie]:
    """Take out the senses that only wrap others, and return how the rest are nested."""
    for outer in reversed(draft.subsenses):
        inner = draft.subsenses[outer]
        if _is_wrapper(outer, inner):
            _merge_into_first(outer, inner, draft)
            absorbed[outer] = inner[0]
            _put_in_place_of(outer, inner, draft)
    for gone in draft.subsenses:
        while absorbed.get(gone) in absorbed:
            absorbed[gone] = absorbed[absorbed[gone]]
    draft.senses = [sense for sense in draft.senses if sense not in absorbed]
    return [
        Tie("subsense", outer, sense)
        for outer, inner in draft.subsenses.items()
        if outer not in absorbed
        for sense in inner
    ]


def _is_wrapper(outer: Node, inner: list[Node]) -> bool:
    """Labels above several senses apply to all, so the sense that has them must stay."""
    if "indicator" in outer.values:
        return False
    if len(inner) == 1:
        return outer.children.keys() <= {"label"}
    return not (outer.children or "id" in outer.values) and _has_only_signs(outer)


def _has_only_signs(sense: Node) -> bool:
    """A note such as a dagger does not make a sense."""
    found = extras(sense)
    return all(isinstance(each, Note) and not any(map(str.isalnum, each.text)) for each in found)


def _merge_into_first(outer: Node, inner: list[Node], draft: OpenEntry) -> None:
    first = inner[0]
    if len(inner) == 1 and "id" in outer.values:
        first.values.setdefault("id", outer.values["id"])
    if len(inner) > 1:
        inner[-1].extensions += outer.extensions
        outer.extensions = ()
    move_content(first, outer)
    first.children, first.extensions = outer.children, outer.extensions
    tags = draft.sense_tags.pop(outer, None)
    for sense in inner:
        if tags and sense not in draft.sense_tags:
            draft.sense_tags[sense] = tags


def _put_in_place_of(outer: Node, inner: list[Node], draft: OpenEntry) -> None:
    for siblings in draft.subsenses.values():
        if outer in siblings:
            place = siblings.index(outer)
            siblings[place : place + 1] = inner


def nearest_example(draft: OpenEntry, element: Any, language: str, seen: int) -> Node | None:
    """Prefer one of the same parent, then the last of the `seen` that came before the element."""
    free = [
        (its_element.getparent() is not element.getparent(), example)
        for its_element, example in (*draft.examples[:seen][::-1], *draft.examples[seen:])
        if all(each.text("langCode") != language for each in example.all("exampleTranslation"))
    ]
    return min(free, key=lambda pair: pair[0])[1] if free else None


def grouped_example(draft: OpenEntry, translation: Any, pointed_at: Container[Any]) -> Node | None:
    """Return the example that shares a small element, of no other meaning, with a translation."""
    if not draft.examples:
        return None
    element, example = draft.examples[-1]
    group = translation.getparent()
    is_grouped = element.getparent() is group and len(group) <= _MOST_IN_A_GROUP
    return example if is_grouped and group not in pointed_at else None
