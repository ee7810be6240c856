"""The senses of one lemma that compete for partners on the other side."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from dmlex_ld.linking.glosses import Gloss, gloss_of
from dmlex_ld.linking.lemmas import EntryPair
from dmlex_ld.linking.words import Item, Word
from dmlex_ld.model import Node
from dmlex_ld.model.assignment import Cell


class Candidate(NamedTuple):
    item: Item
    entry: Node
    gloss: Gloss
    place: int
    siblings: int


class Contest(NamedTuple):
    """A table with a row for each source and a column for each target."""

    identical: list[tuple[Item, Item]]
    """Senses with the very same texts, which are left out of the table."""
    sources: list[Candidate]
    targets: list[Candidate]
    cells: list[Cell]
    """The pairs whose entries match."""


def contest_of(pairs: list[EntryPair], linked: Collection[Node]) -> Contest:
    """Set the senses of one lemma against each other, but for the linked. Homographs compete."""
    sources = _candidates([pair.source for pair in pairs], linked)
    targets = _candidates([pair.target for pair in pairs], linked)
    entries = {(pair.source.entry.node, pair.target.entry.node) for pair in pairs}
    by_gloss = defaultdict(list)
    for target in targets:
        by_gloss[target.gloss].append(target)
    identical = []
    done: set[Node] = set()
    for source in sources:
        for target in by_gloss.get(source.gloss, ()):
            if target.item.node not in done and (source.entry, target.entry) in entries:
                done.update((source.item.node, target.item.node))
                identical.append((source.item, target.item))
                break
    sources = [each for each in sources if each.item.node not in done]
    targets = [each for each in targets if each.item.node not in done]
    cells = [
        (row, column)
        for row, source in enumerate(sources)
        for column, target in enumerate(targets)
        if (source.entry, target.entry) in entries
    ]
    return Contest(identical, sources, targets, cells)


def _candidates(words: list[Word], linked: Collection[Node]) -> list[Candidate]:
    """Return the senses that say anything and are not yet linked."""
    return [
        Candidate(sense, entry, gloss, place, len(senses))
        for entry, senses in {word.entry.node: word.senses for word in words}.items()
        for place, sense in enumerate(senses)
        if sense.node not in linked and any(gloss := gloss_of(sense))
    ]
