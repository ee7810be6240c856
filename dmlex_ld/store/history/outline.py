"""All that a version says, as lines. Two versions differ just where their lines do."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths
from dmlex_ld.model.extras import EXTRAS, Note, extras, name_of
from dmlex_ld.store.history.snapshot import Related, Snapshot

_OWN_LINES = ("headword", "homographNumber", "id", "indicator")
_TAGGED = ("partOfSpeech", "label", "inflectedForm")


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
    if node.type.name == "sense" and not (node.values or node.children or node.extensions):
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
