"""Ids for what has none in the source. They come from content, so an insertion moves no other."""

import hashlib
from collections.abc import Sequence

from dmlex_ld.model import Node
from dmlex_ld.model.address import ONLY_FOR_LINKS
from dmlex_ld.model.table import Table

_MEANINGS = ("definition", "headwordExplanation", "headwordTranslation")
_DIGEST_BYTES = 3


class Identifiers:
    def __init__(self, entries: Sequence[Node], taken: Table[bool]) -> None:
        """`taken` has the ids of the whole dictionary, of whose entries these are some."""
        self._taken = taken
        self.entry_of = {node: entry for entry in entries for node in (entry, *entry.all("sense"))}
        self.by_id: dict[str, Node] = {}
        for node in self.entry_of:
            if "id" in node.values:
                self.by_id.setdefault(node.text("id"), node)
        self._entries = entries
        self._numbered_by_us: set[Node] = set()

    def tell_apart(self) -> None:
        """Number the homographs, and give an id to what only a position would identify."""
        self._numbered_by_us = _number_homographs(self._entries)
        # Of two that begin alike, the same one gets the plain id in any order of the file.
        for entry in sorted(self._entries, key=_content) if self._numbered_by_us else self._entries:
            for node in self._addressed_by_position(entry):
                self.id_of(node, ending="")

    def id_of(self, node: Node, ending: str = ONLY_FOR_LINKS) -> str:
        """Return an id that is this entry's or sense's alone, and make one if need be."""
        if self.by_id.get(node.text("id")) is node:
            return node.text("id")
        wanted = self._from_content(node)
        identifier, repeats = wanted + ending, 1
        # If it is taken, the two say the same, and either will do.
        while identifier in self.by_id or identifier in self._taken:
            repeats += 1
            identifier = f"{wanted}-{repeats}{ending}"
        node.values["id"] = identifier
        self.by_id[identifier] = node
        self._taken[identifier] = True
        return identifier

    def _addressed_by_position(self, entry: Node) -> list[Node]:
        """Return the objects whose address by the standard would have a counter in it."""
        senses = entry.all("sense")
        if entry in self._numbered_by_us:
            return [entry, *senses]
        keyless = [
            s for s in senses if "definition" not in s.children and "indicator" not in s.values
        ]
        return keyless if len(keyless) > 1 else []

    def _from_content(self, node: Node) -> str:
        entry = self.entry_of[node]
        parts = [entry.text("headword")]
        parts += [each.text("tag") for each in entry.all("partOfSpeech")[:1]]
        if entry not in self._numbered_by_us:
            parts.append(entry.text("homographNumber"))
        if node is not entry:
            parts.append("s" + _digest(node))
        elif entry in self._numbered_by_us:
            parts.append(_digest(next(iter(entry.all("sense")), entry)))
        return "-".join(filter(None, parts)).replace(" ", "_").replace("/", "_")


def _content(entry: Node) -> list[str]:
    return [each.text("text") or each.text("tag") for each in entry.walk()]


def _digest(node: Node) -> str:
    """Sum up a sense's meaning, which a new example leaves as it is, or else all that it has."""
    texts = [each.text("text") for name in _MEANINGS for each in node.all(name)]
    if not texts:
        texts = [
            str(value) for each in node.walk() if each is not node for value in each.values.values()
        ]
        texts += [extension.content for extension in node.extensions]
    content = "\n".join([node.text("indicator"), *texts])
    return hashlib.blake2b(content.encode(), digest_size=_DIGEST_BYTES).hexdigest()


def homograph_key(entry: Node) -> tuple[str, ...]:
    return entry.text("headword"), *(each.text("tag") for each in entry.all("partOfSpeech"))


def _number_homographs(entries: Sequence[Node]) -> set[Node]:
    """Number the entries that DMLex could not tell apart, and return those."""
    groups: dict[tuple[str, ...], list[Node]] = {}
    for entry in entries:
        groups.setdefault(homograph_key(entry), []).append(entry)
    numbered = set()
    for group in groups.values():
        if len(group) > 1:
            numbered.update(_number_group(group))
    return numbered


def _number_group(homographs: list[Node]) -> list[Node]:
    taken = {entry.number("homographNumber") for entry in homographs}
    seen: set[int | None] = {None}
    free = 1
    numbered = []
    for entry in homographs:
        if entry.number("homographNumber") in seen:
            while free in taken:
                free += 1
            entry.values["homographNumber"] = free
            taken.add(free)
            numbered.append(entry)
        seen.add(entry.number("homographNumber"))
    return numbered
