"""Writes a dataset's files by changing only the parts that a reload changed."""

import shutil
from array import array
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from dmlex_ld.derive.census import triples_in
from dmlex_ld.derive.dmlex_triples import Part
from dmlex_ld.derive.quads import DictionaryQuads
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.references import Location, Resolver
from dmlex_ld.model.terms import parsed
from dmlex_ld.store.build.dataset import read_shared_quads, write_dictionary_source
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.disk.census import read_census, write_census
from dmlex_ld.store.disk.triple_list import GraphWriter
from dmlex_ld.store.index.reader import INDEX, Index, Stored
from dmlex_ld.store.index.writer import IndexWriter

# Deleting quads is slow, so beyond this a full load is quicker.
MOST_PARTS = 5000
LARGEST_SHARE = 0.3
# What these declare shapes the triples of every entry.
_OF_ALL_ENTRIES = ("translationLanguage", "transcriptionSchemeTag")
# What these declare shapes the triples of the parts that use the tag.
_OF_THEIR_USERS = ("partOfSpeechTag", "labelTag", "inflectedFormTag", "relationType")


class Patch:
    def __init__(
        self,
        quads: DictionaryQuads,
        difference: Difference,
        shared: set[str],
        alphabet: str,
    ) -> None:
        self._alphabet = alphabet
        self._quads = quads
        self._difference = difference
        self._old_shared = shared
        self._stale: dict[int, Stored] = {}
        self._fresh: dict[int, Part] = {}
        """By their places among all parts."""

    @classmethod
    def of(
        cls,
        quads: DictionaryQuads,
        difference: Difference,
        old_folder: Path,
        alphabet: str,
    ) -> "Patch | None":
        """Return a patch if one gives what a full load would, and is quicker."""
        most = min(MOST_PARTS, LARGEST_SHARE * quads.mapping.part_count)
        old, new = difference.old.head.root, quads.dictionary.root
        if len(difference.added) + len(difference.edited) + len(difference.removed) > most:
            return None
        if any(old.text(name) != new.text(name) for name in ("langCode", "uri")):
            return None
        if difference.old.summary.get("alphabet") != (
            alphabet or quads.dictionary.about.get("alphabet", "")
        ):
            return None
        read_census(old_folder)  # If it is damaged, a full load mends it.
        shared = read_shared_quads(old_folder)
        if shared is None or not quads.is_separable:
            return None
        patch = cls(quads, difference, shared, alphabet)
        return patch if patch._plan() and len(patch._fresh) <= most else None

    def _plan(self) -> bool:
        difference, mapping = self._difference, self._quads.mapping
        self._fresh = {difference.places[part.node]: part for part in difference.added}
        self._stale = {number: difference.old.part(number) for number, _ in difference.removed}
        self._redo((difference.places[part.node], part) for part in difference.edited)
        changed = [part.node for part in self._fresh.values()]
        changed += [stored.node for stored in self._stale.values()]
        if any(node.type.name in _OF_ALL_ENTRIES for node in changed):
            return False
        tags = {n.text(n.type.key[0]) for n in changed if n.type.name in _OF_THEIR_USERS}
        if tags:
            self._redo(each for each in mapping.placed_parts() if _uses(each[1].node, tags))
        # An id can only move if its entry changes. An address can come to mean a new entry.
        touched = difference.old.relations_into(list(self._stale))
        self._redo(
            (place, part)
            for place, part in mapping.placed_parts("relation")
            if difference.old_numbers[place] in touched or self._has_moved_member(place, part.node)
        )
        return True

    def _redo(self, parts: Iterable[tuple[int, Part]]) -> None:
        for place, part in parts:
            if place not in self._fresh and len(self._fresh) <= MOST_PARTS:
                number = self._difference.old_numbers[place]
                self._fresh[place] = part
                self._stale[number] = self._difference.old.part(number)

    def _has_moved_member(self, place: int, relation: Node) -> bool:
        refs = [str(member.values["ref"]) for member in relation.children["member"]]
        if place in self._fresh or not any("/" in ref or ":" in ref for ref in refs):
            return False
        targets = enumerate(map(self._quads.mapping.resolver.locate, refs))
        now = {position: target.path for position, target in targets if target}
        return now != self._difference.old.member_places(self._difference.old_numbers[place])

    def apply(self, graph: GraphWriter, old_folder: Path, folder: Path) -> int:
        """Change a copy of the graph, write the dataset's files, and return the growth in quads."""
        quads, old = self._quads, self._difference.old
        earlier = quads.of_version(old.declarations_alone(), _Remembered(old, self._stale))
        before = self._old_shared | _lines(
            earlier, (Part(s.node, s.path, 0) for s in self._stale.values())
        )
        after = set(quads.shared) | _lines(quads, self._fresh.values())
        ended = before - after
        stale_relations = [s.node for s in self._stale.values() if s.node.type.name == "relation"]
        if not ended.isdisjoint(earlier.member_links(stale_relations)):
            others = self._relations_beside(stale_relations)
            ended.difference_update(quads.member_links(others))
        fresh = list(after - before)
        begun = {
            quad: line for line, quad in zip(fresh, parsed(fresh), strict=True) if quad not in graph
        }
        census = read_census(old_folder)
        census.add_any(triples_in(begun.values()), quads.iri)
        census.remove(triples_in(ended))
        write_census(folder, census)
        for quad in parsed(ended):
            graph.remove(quad)
        graph.extend(begun)
        self._update_index(earlier.dictionary, old_folder, folder)
        write_dictionary_source(folder, quads)
        return len(begun) - len(ended)

    def _relations_beside(self, relations: list[Node]) -> Iterator[Node]:
        """Yield the unchanged ones that share an entry with these, and so may give their quads."""
        old, resolver = self._difference.old, self._quads.mapping.resolver
        refs = (member.text("ref") for relation in relations for member in relation.all("member"))
        places = {found.entry for found in map(resolver.locate, refs) if found}
        numbers = old.relations_into([self._difference.old_numbers[place] for place in places])
        return (old.part(number).node for number in numbers - self._stale.keys())

    def _update_index(self, earlier: Dictionary, old_folder: Path, folder: Path) -> None:
        difference = self._difference
        ((highest,),) = difference.old.rows("SELECT MAX(number) FROM parts")
        numbers = array("q", difference.old_numbers)
        for number, part in enumerate(difference.added, (highest or 0) + 1):
            numbers[difference.places[part.node]] = number
        shutil.copyfile(old_folder / INDEX, folder / INDEX)
        with closing(IndexWriter(folder, self._quads.mapping, self._alphabet)) as writer:
            writer.remove(list(self._stale.values()), earlier)
            writer.add(sorted(self._fresh.items()), numbers)
            writer.set_order(numbers)
            writer.finish()


class _Remembered(Resolver):
    """Resolves the members of some old relations as the old index has them."""

    def __init__(self, old: Index, stale: dict[int, Stored]) -> None:
        self._locations: dict[str, Location] = {}
        for number, _, relation in stale.values():
            for position, path in old.member_places(number).items():
                if node := old.node_at(path):
                    ref = relation.all("member")[position].text("ref")
                    self._locations[ref] = Location(node.type.name, -1, path)

    def locate(self, ref: str) -> Location | None:
        return self._locations.get(ref)


def _uses(part: Node, tags: set[str]) -> bool:
    return any((node.values.get("tag") or node.values.get("type")) in tags for node in part.walk())


def _lines(quads: DictionaryQuads, parts: Iterable[Part]) -> set[str]:
    pieces = (piece for part in parts for piece in quads.of_part(part))
    return {f"{line}\n" for piece in pieces for line in piece.split("\n") if line}
