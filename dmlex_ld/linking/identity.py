"""Finds what two datasets themselves declare to be the same."""

from collections import defaultdict
from collections.abc import Iterator

from dmlex_ld.linking.words import Item, Word
from dmlex_ld.model import Node
from dmlex_ld.model.labels import ILI, offset_in, synsets_of

Pair = tuple[Item, Item]
_LEAST_SHARE_OF_OFFSETS = 0.3


class Declared:
    """The entries and senses of one side, by the IRIs that say what they are."""

    def __init__(self, resource: Node, words: list[Word]) -> None:
        self.words = words
        self.members: dict[str, list[Item]] = defaultdict(list)
        """By the IRI of their synset, concept or ILI."""
        self.labelled: dict[str, list[Item]] = defaultdict(list)
        """By the sameAs of any other label."""
        self.by_offset: dict[str, list[Item]] = defaultdict(list)
        """By the offset in Princeton WordNet that their synset's id ends in."""
        synsets = synsets_of(resource)
        self.has_ilis = any(synset.ilis for synset in synsets.values())
        same_as = {
            declaration.text("tag"): [each.text("uri") for each in declaration.all("sameAs")]
            for declaration in resource.all("labelTag")
        }
        for sense in (sense for word in words for sense in word.senses):
            for label in sense.node.all("label"):
                tag = label.text("tag")
                if synset := synsets.get(tag):
                    for iri in synset.ilis + synset.iris:
                        self.members[iri].append(sense)
                    if offset := offset_in(tag):
                        self.by_offset[offset].append(sense)
                else:
                    for iri in same_as.get(tag, ()):
                        self.labelled[iri].append(sense)

    def named(self) -> Iterator[tuple[str, Item]]:
        """Yield each entry and sense under its IRI, and under the one it had in RDF input."""
        for word in self.words:
            for item in (word.entry, *word.senses):
                yield item.iri, item
                if origin := _origin(item):
                    yield origin, item


def identical(source: Declared, target: Declared) -> Iterator[tuple[Item, Item, str]]:
    """Yield pairs with the method that found them, those by ILI first. Pairs may repeat."""
    shared = [iri for iri in source.members if iri in target.members]
    for iri in sorted(shared, key=lambda iri: not iri.startswith(ILI)):
        method = "ili" if iri.startswith(ILI) else "same-as"
        for ours, theirs in _member_pairs(source.members[iri], target.members[iri]):
            yield ours, theirs, method
    for offset in _shared_offsets(source, target):
        for ours, theirs in _member_pairs(source.by_offset[offset], target.by_offset[offset]):
            yield ours, theirs, "offset"
    for ours, theirs in _pointers(source, target):
        yield ours, theirs, "same-as"
    for theirs, ours in _pointers(target, source):
        yield ours, theirs, "same-as"


def _shared_offsets(source: Declared, target: Declared) -> list[str]:
    """Each version of Princeton WordNet has other offsets, of which a few agree by chance."""
    if source.has_ilis and target.has_ilis:
        return []
    shared = [offset for offset in source.by_offset if offset in target.by_offset]
    fewest = min(len(source.by_offset), len(target.by_offset))
    return shared if len(shared) >= _LEAST_SHARE_OF_OFFSETS * fewest else []


def _origin(item: Item) -> str | None:
    """A blank node's label means nothing outside its file."""
    origin = item.node.origin
    return origin if origin and ":" in origin and not origin.startswith("_:") else None


def _member_pairs(ours: list[Item], theirs: list[Item]) -> Iterator[Pair]:
    """Pair each sense with the members of its own lemma, or else with them all."""
    by_lemma = defaultdict(list)
    for member in theirs:
        by_lemma[member.lemma].append(member)
    for sense in ours:
        for member in by_lemma.get(sense.lemma, theirs):
            yield sense, member


def _pointers(side: Declared, other: Declared) -> Iterator[Pair]:
    """Yield the pairs in which the first names the second, or the second's synset."""
    origins = {iri: item for iri, item in side.named() if iri != item.iri}
    for iri, item in other.named():
        if iri in origins and origins[iri].node.type is item.node.type:
            yield origins[iri], item
        for sense in side.members.get(iri, ()):
            yield sense, item
        if iri in side.labelled:
            yield from _label_pairs(side.labelled[iri], [item])
    for iri, senses in side.labelled.items():
        if iri in other.members:
            yield from _label_pairs(senses, other.members[iri])


def _label_pairs(senses: list[Item], named: list[Item]) -> Iterator[Pair]:
    """A label on many senses classifies them: not every term of botany means "botany"."""
    for sense, item in _member_pairs(senses, named):
        if len(senses) == 1 or sense.lemma == item.lemma:
            yield sense, item
