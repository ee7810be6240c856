"""An entry arranged for reading: its relations as links, subsenses and subentries in place."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf
from typing import Any, NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths, walk_paths
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.index.reader import Index, Membership, Stored
from dmlex_ld.web.views.terms import Terms

# Entries that all embed one another would otherwise multiply without bound.
_MOST_EMBEDDED = 200
DEEPEST = 8


class Link(NamedTuple):
    text: str
    iri: str | None
    """None for a reference into another dictionary, which is then the text."""
    homograph: int | None = None
    description: str = ""
    """That of the relation which makes the link."""
    language: str = ""


class Run(NamedTuple):
    """A stretch of text, and the markers that cover it."""

    text: str
    markers: list[Node]
    target: str | None
    """The IRI that a relation links its collocate to."""


@dataclass(slots=True)
class Block:
    """An entry or a sense."""

    node: Node
    iri: str
    senses: list["Block"] = field(default_factory=list)
    """An entry's senses, or a sense's subsenses."""
    subentries: list["Block"] = field(default_factory=list)
    links: dict[str, list[Link]] = field(default_factory=dict)
    """By the name of the relation, in the order to show them."""
    description: str = ""
    """That of the relation which embeds it."""
    annotated: list[tuple[Node, str]] = field(default_factory=list)
    """Its relations and synsets, whose notes and pictures it shows, each with a name."""

    @property
    def has_extras(self) -> bool:
        holders = (self.node, *(other for other, _ in self.annotated))
        return any(node.extensions for holder in holders for node in holder.family())


class _RelatedMember(NamedTuple):
    """Another member of a relation, as one member sees it."""

    order: float
    label: str
    hint: str
    ref: str
    target: Membership | None
    relation: Node

    @property
    def description(self) -> str:
        return self.relation.text("description")


class Articles:
    """Builds one page's article."""

    def __init__(
        self, index: Index, dataset: Dataset, plainer: Mapping[str, str], *, is_book: bool = False
    ) -> None:
        """`plainer` has everyday words for some names of relations. A book has each entry at its
        own place, so it only points to a subentry.
        """
        self._embeddable = ("sense",) if is_book else ("entry", "sense")
        self._plainer = plainer
        self._index = index
        self._dataset = dataset
        self._iri_at = dataset.iri_at
        self.terms = Terms(index)
        self._related: dict[str, list[_RelatedMember]] = defaultdict(list)
        self._entries: dict[int, Stored] = {}
        self._paths: dict[Node, str] = {}
        self._shown: set[str] = set()
        self._embedded = 0

    def article(self, entry: Stored) -> Block:
        self._read_relations(entry)
        return self._block(entry.node, entry.path, entry.number, 0)

    def template_variables(self, article: Block) -> dict[str, Any]:
        """Return what article.html needs, apart from media and links to other datasets."""
        is_dictionary = self._dataset.kind == DICTIONARY
        return {
            "dataset": self._dataset,
            "article": article,
            "terms": self.terms,
            "language": self.terms.language_of_entry(article.node),
            "gloss": self.terms.gloss(article.node)[0],
            "runs": self.runs,
            "synsets": (lambda _sense: []) if is_dictionary else self.terms.synset_iris,
        }

    def runs(self, node: Node) -> list[Run]:
        """Cut a marked text at the ends of its markers, which may overlap."""
        text = node.text(node.type.marked or "text")
        if not node.children:
            return [Run(text, [], None)]
        spans = [
            (m.number("startIndex") or 0, m.number("endIndex") or 0, m) for m in node.markers()
        ]
        cuts = sorted({0, len(text), *(index for span in spans for index in span[:2])})
        runs = []
        for start, end in pairwise(cuts):
            markers = [marker for first, last, marker in spans if first <= start and end <= last]
            runs.append(Run(text[start:end], markers, next(self._collocate_targets(markers), None)))
        return runs

    def _collocate_targets(self, markers: list[Node]) -> Iterator[str]:
        for marker in markers:
            if marker.type.name != "collocateMarker":
                continue
            for related in self._related.get(self._path_of(marker), ()):
                if related.target and related.hint != "none":
                    yield self._iri_at(related.target.path)

    def _path_of(self, node: Node) -> str:
        if node not in self._paths:
            for entry in self._entries.values():
                self._paths.update(walk_paths(entry.node, entry.path))
        return self._paths.get(node, "")

    def _read_relations(self, entry: Stored) -> None:
        """Learn what the entry and its senses are related to."""
        self._entries[entry.number] = entry
        relations, memberships = self._relations_around(entry.number)
        for relation in relations:
            members = relation.node.all("member")
            targets = [memberships.get((relation.number, n)) for n in range(len(members))]
            # Those who share a role, such as the kinds of one bird, are not what it relates.
            has_roles = len({member.text("role") for member in members}) > 1
            for member, own in zip(members, targets, strict=True):
                if own and own.entry == entry.number:
                    order = member.number("obverseListingOrder")
                    self._related[own.path] += [
                        self._related_member(
                            relation.node, inf if order is None else order, other, target
                        )
                        for other, target in zip(members, targets, strict=True)
                        if other is not member
                        and not (has_roles and other.text("role") == member.text("role"))
                    ]

    def _relations_around(
        self, entry: int
    ) -> tuple[list[Stored], dict[tuple[int, int], Membership]]:
        return self._index.relations_of(entry), self._index.memberships_around(entry)

    def _can_read(self, target: Membership) -> bool:
        """Tell whether the entry that holds it is at hand, as it is not for an earlier version."""
        return True

    def _related_member(
        self, relation: Node, order: float, member: Node, target: Membership | None
    ) -> _RelatedMember:
        type_name, role = relation.text("type"), member.text("role")
        fitting = self.terms.member_types(type_name, role)
        if len(fitting) > 1 and target and self._can_read(target):
            kind = self._node_at(target).type.name.removesuffix("Marker")
            fitting = [each for each in fitting if each.text("type") == kind] or fitting
        hint, label = "", ""
        if fitting:
            hint, label = fitting[0].text("hint"), fitting[0].text("description")
        label = label or role or type_name
        label = self._plainer.get(label, label)
        return _RelatedMember(order, label, hint, member.text("ref"), target, relation)

    def _node_at(self, target: Membership) -> Node:
        entry = self._entries.get(target.entry) or self._index.part(target.entry)
        return next(
            node for node, path in walk_paths(entry.node, entry.path) if path == target.path
        )

    def _block(self, node: Node, path: str, entry: int, depth: int) -> Block:
        self._shown.add(path)
        block = Block(node, self._iri_at(path))
        if "sense" in node.children:
            self._add_senses(block, path, entry, depth)
        block.annotated = self._annotated(node, path)
        linked = set()
        for related in sorted(
            self._related.get(path, ()), key=lambda related: (related.order, related.label)
        ):
            if (
                related.hint == "embed"
                and related.target
                and self._may_embed(related.target, depth)
            ):
                self._embed(block, related.target, related.description, depth)
            elif related.hint != "none" and not self._leads_back(related, entry, depth):
                link = self._link(related, entry)
                # Two senses of one other entry would look like the same link twice.
                key = (
                    related.label,
                    link.text,
                    link.description,
                    related.target and related.target.entry,
                )
                if key not in linked:
                    linked.add(key)
                    block.links.setdefault(related.label, []).append(link)
        return block

    def _annotated(self, node: Node, path: str) -> list[tuple[Node, str]]:
        names = dict.fromkeys(self.terms.synset_tags(node), "")
        for related in self._related.get(path, ()):
            if related.hint != "none":
                names.setdefault(
                    related.relation, related.target.headword if related.target else ""
                )
        return list(names.items())

    def _add_senses(self, block: Block, path: str, entry: int, depth: int) -> None:
        paths = child_paths(block.node, path, "sense")
        subsenses = {
            related.target.path
            for sense_path in paths
            for related in self._related.get(sense_path, ())
            if related.hint == "embed" and related.target
        }
        senses = list(zip(block.node.all("sense"), paths, strict=True))
        # Subsenses come last, so that only those in a cycle are still left to show.
        for sense, sense_path in sorted(senses, key=lambda pair: pair[1] in subsenses):
            if sense_path not in self._shown:
                block.senses.append(self._block(sense, sense_path, entry, depth))
        listed = block.node.all("sense")
        block.senses.sort(key=lambda sense: listed.index(sense.node))

    def _may_embed(self, target: Membership, depth: int) -> bool:
        has_room = depth < DEEPEST and self._embedded < _MOST_EMBEDDED
        return (
            has_room
            and self._can_read(target)
            and target.path not in self._shown
            and self._node_at(target).type.name in self._embeddable
        )

    def _embed(self, block: Block, target: Membership, description: str, depth: int) -> None:
        self._embedded += 1
        if target.entry not in self._entries:
            self._read_relations(self._index.part(target.entry))
        node = self._node_at(target)
        embedded = self._block(node, target.path, target.entry, depth + 1)
        embedded.description = description
        if node.type.name == "entry":
            block.subentries.append(embedded)
        else:
            block.senses.append(embedded)

    def _leads_back(self, related: _RelatedMember, entry: int, depth: int) -> bool:
        """An embedded part needs no link to what it is printed in."""
        if not depth or related.target is None or related.target.path not in self._shown:
            return False
        back = self._related.get(related.target.path, ())
        return any(t.hint == "embed" and t.target and t.target.entry == entry for t in back)

    def _link(self, related: _RelatedMember, entry: int) -> Link:
        target = related.target
        if target is None:
            return Link(related.ref, None, description=related.description)
        text = target.headword
        if target.entry == entry:  # The headword would not tell its senses apart.
            sense = self._node_at(target)
            gloss = sense.text("indicator") or "".join(
                d.text("text") for d in sense.all("definition")[:1]
            )
            if gloss:
                text += f" ({gloss})"
        iri = self._iri_at(target.path)
        return Link(text, iri, target.homograph, related.description, target.language)
