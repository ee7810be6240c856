"""A dictionary's domains as a tree: by their numbers, as in "1.5.1 Tree", or as paths."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from dmlex_ld.model.writing import folded

_NUMBER = re.compile(r"\d{1,4}(?:\.\d{1,4}){0,9}(?=\.?(?:\s|$))")
_STEP = re.compile(r"\s*(?:>|›|::|→)\s*")
_DEEPEST = 10


@dataclass(eq=False, slots=True)
class Topic:
    key: str
    """Its label's tag or, for one that only groups others, its path."""
    name: str
    count: int = 0
    """Of the entries in it and in the topics below it."""
    parent: "Topic | None" = None
    children: list["Topic"] = field(default_factory=list)

    def family(self) -> Iterator["Topic"]:
        yield self
        for child in self.children:
            yield from child.family()

    @property
    def ancestors(self) -> list["Topic"]:
        """The outermost first, without the root."""
        parent = self.parent
        return [*parent.ancestors, parent] if parent and parent.parent else []


def topic_tree(sets: Mapping[frozenset[str], int], names: Mapping[str, str]) -> Topic:
    """Take the entries of each set of tags, and each tag's name. Return a root above them all."""
    root = Topic("", "")
    placed: dict[tuple[str, ...], Topic] = {}
    by_tag: dict[str, Topic] = {}
    for tag in sorted(names, key=lambda tag: _order(tag, names[tag])):
        number = _NUMBER.match(tag)
        steps = tuple(number[0].split(".") if number else _STEP.split(names[tag], _DEEPEST))
        parent = root
        for depth in range(1, len(steps)):
            if steps[:depth] not in placed and not number:
                placed[steps[:depth]] = _add(parent, " > ".join(steps[:depth]), steps[depth - 1])
            parent = placed.get(steps[:depth], parent)
        name = steps[-1]
        if number:
            name = names[tag] if _NUMBER.match(names[tag]) else f"{number[0]} {names[tag]}"
        by_tag[tag] = _add(parent, tag, name)
        placed.setdefault(steps, by_tag[tag])
    for tags, count in sets.items():
        for topic in {each for tag in tags for each in (by_tag[tag], *by_tag[tag].ancestors)}:
            topic.count += count
    return root


def _add(parent: Topic, key: str, name: str) -> Topic:
    parent.children.append(Topic(key, name, parent=parent))
    return parent.children[-1]


def _order(tag: str, name: str) -> tuple[bool, list[int], list[str]]:
    number = _NUMBER.match(tag)
    numbers = [int(each) for each in number[0].split(".")] if number else []
    return not number, numbers, _STEP.split(folded(name))
