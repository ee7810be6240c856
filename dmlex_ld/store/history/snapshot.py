"""An entry as it stood at one time, with its relations, and as lines to compare."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths, is_named_by_id
from dmlex_ld.model.extras import EXTRAS, Note, extras, name_of
from dmlex_ld.store.disk.records import from_record, record
from dmlex_ld.store.index.reader import Index, Stored

_OWN_LINES = ("headword", "homographNumber", "id", "indicator")
_TAGGED = ("partOfSpeech", "label", "inflectedForm")


class End(NamedTuple):
    """Where a member of a relation points."""

    path: str
    entry_path: str
    headword: str
    homograph: int | None


class Related(NamedTuple):
    relation: Node
    ends: list[End | None]
    """One for each member. None for one in another dataset."""


@dataclass(frozen=True, slots=True)
class Snapshot:
    path: str
    entry: Node
    relations: list[Related]

    @classmethod
    def of(cls, index: Index, entry: Stored) -> "Snapshot":
        rows = index.rows(
            "SELECT relation, position, members.path, entries.path, headword, homograph "
            "FROM members JOIN entries ON number = entry "
            "WHERE relation IN (SELECT relation FROM members WHERE entry = ?)",
            entry.number,
        )
        ends = {(relation, position): End(*rest) for relation, position, *rest in rows}
        relations = []
        for number, _, relation in index.relations_of(entry.number) if rows else ():
            positions = range(len(relation.all("member")))
            relations.append(Related(relation, [ends.get((number, n)) for n in positions]))
        return cls(entry.path, entry.node, relations)

    @classmethod
    def from_text(cls, text: str) -> "Snapshot":
        path, entry, relations = json.loads(text)
        related = [
            Related(from_record(relation), [end and End(*end) for end in ends])
            for relation, ends in relations
        ]
        return cls(path, from_record(entry), related)

    def as_text(self) -> str:
        relations = [(record(relation), ends) for relation, ends in self.relations]
        return json.dumps([self.path, record(self.entry), relations], ensure_ascii=False)

    def without_ends(self, is_unwanted: Callable[[End], bool]) -> "Snapshot":
        """Return it without some members, and without the relations that this leaves with one."""
        relations = []
        for relation, ends in self.relations:
            pairs = zip(relation.all("member"), ends, strict=True)
            kept = [(member, end) for member, end in pairs if not (end and is_unwanted(end))]
            if len(kept) == len(ends):
                relations.append(Related(relation, ends))
            elif len(kept) > 1:
                members = (member for member, _ in kept)
                smaller = Node.of("relation", *members, type=relation.text("type"))
                relations.append(Related(smaller, [end for _, end in kept]))
        return Snapshot(self.path, self.entry, relations)


class Line(NamedTuple):
    sense: int
    """From 1, or 0 outside the senses."""
    name: str
    """That of a DMLex type or property, of an extension, or of a relation."""
    text: str


class Naming:
    """Gives tags as they are. A page puts words in their place."""

    def of_tag(self, type_name: str, tag: str) -> str:
        return tag

    def of_relation(self, type_name: str, role: str) -> str:
        return f"{type_name} {role}".rstrip()


def outline(snapshot: Snapshot, naming: Naming | None = None) -> list[Line]:
    entry, naming, senses = snapshot.entry, naming or Naming(), {}
    if entry.all("sense"):
        senses = {path: n for n, path in enumerate(child_paths(entry, snapshot.path, "sense"), 1)}
    links: list[Line] = []
    for related in snapshot.relations:
        links += _links(related, snapshot.path, senses, naming)
    return [*_lines(entry, 0, naming), *sorted(links)]


def say_the_same(entry: Node, other: Node) -> bool:
    """Compare them apart from their relations, and stop at the first difference."""
    pairs = zip_longest(_lines(entry, 0, Naming()), _lines(other, 0, Naming()))
    return all(line == its_match for line, its_match in pairs)


def _lines(node: Node, sense: int, naming: Naming) -> Iterator[Line]:
    texts = []
    for name in sorted(node.type.literals.keys() & node.values, key=_text_first):
        if name == "id" and not is_named_by_id(node):
            continue
        if name in _OWN_LINES:
            yield Line(sense, name, node.text(name))
        elif name == "tag" and node.type.name in _TAGGED:
            texts.append(naming.of_tag(f"{node.type.name}Tag", node.text(name)))
        elif name in ("startIndex", "endIndex", "reconstructed"):
            texts.append(f"{name} {node.text(name)}")
        else:
            texts.append(node.text(name))
    if texts:
        yield Line(sense, node.type.name, " · ".join(texts))
    yield from _extensions(node, sense)
    for name in node.type.child_names:
        for number, child in enumerate(node.all(name), 1):
            yield from _lines(child, number if name == "sense" else sense, naming)
    if node.type.name == "sense" and not (
        node.children or node.extensions or node.values.keys() - {"id"}
    ):
        yield Line(sense, "sense", "")


def _text_first(name: str) -> tuple[bool, str]:
    return name not in ("headword", "text", "startIndex"), name


def _extensions(node: Node, sense: int) -> Iterator[Line]:
    for extra in extras(node):
        if isinstance(extra, Note) and extra.type:
            yield Line(sense, extra.type, " · ".join(filter(None, (extra.text, extra.language))))
        else:
            yield Line(sense, name_of(extra), " · ".join(filter(None, extra)))
    for serialization, name, content in node.extensions:
        if serialization != EXTRAS:
            yield Line(sense, name, content)


def _links(related: Related, path: str, senses: dict[str, int], naming: Naming) -> Iterator[Line]:
    """As on the entry's page, members with the same role are not related to one another."""
    relation = related.relation
    members = list(zip(relation.all("member"), related.ends, strict=True))
    has_roles = len({member.text("role") for member, _ in members}) > 1
    for own, own_end in members:
        if not own_end or own_end.entry_path != path:
            continue
        sense = senses.get(own_end.path, 0)
        for other, end in members:
            if other is own or (has_roles and other.text("role") == own.text("role")):
                continue
            words = other.text("ref")
            if end:
                words = f"{end.headword} {end.homograph or ''}".rstrip()
            if end and end.path in senses:
                words += f" ({senses[end.path]})"
            text = " · ".join(filter(None, (words, relation.text("description"))))
            yield Line(sense, naming.of_relation(relation.text("type"), other.text("role")), text)
        yield from _extensions(relation, sense)
