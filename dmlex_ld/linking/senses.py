"""Aligns the senses of matched entries, one to one."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from heapq import nlargest
from math import exp, log, sqrt
from operator import mul
from typing import NamedTuple

from dmlex_ld.linking.assignment import Cell, best_pairing
from dmlex_ld.linking.glosses import Gloss, Similarity, gloss_of
from dmlex_ld.linking.lemmas import EntryPair
from dmlex_ld.linking.words import Item, Word
from dmlex_ld.model import Node


class Signals(NamedTuple):
    """What speaks for or against a pair of senses."""

    likeness: float
    lead: float
    """Over the best rival of each of the two."""
    distance: float
    """Between their places in their entries."""
    both_first: float
    polysemy: float
    constant: float = 1


WEIGHTS = Signals(likeness=4, lead=3, distance=-1, both_first=1, polysemy=-0.5, constant=-1)
"""A logistic regression, which `benchmarks.alignment` fits."""
THRESHOLD = 0.3


class Candidate(NamedTuple):
    item: Item
    entry: Node
    gloss: Gloss
    place: int
    siblings: int


def aligned_senses(
    pairs: list[EntryPair], similarity: Similarity, linked: Collection[Node]
) -> Iterator[tuple[Item, Item, float]]:
    """Align the senses of one lemma, but for the linked. Those of homographs compete."""
    sources = candidates([pair.source for pair in pairs], linked)
    targets = candidates([pair.target for pair in pairs], linked)
    entries = {(pair.source.entry.node, pair.target.entry.node) for pair in pairs}
    by_gloss = defaultdict(list)
    for target in targets:
        by_gloss[target.gloss].append(target)
    done = set()
    for source in sources:
        for target in by_gloss.get(source.gloss, ()):
            if target.item.node not in done and (source.entry, target.entry) in entries:
                done.update((source.item.node, target.item.node))
                yield source.item, target.item, 1.0
                break
    sources = [each for each in sources if each.item.node not in done]
    targets = [each for each in targets if each.item.node not in done]
    if sources and targets:
        scores = {
            cell: probability(signals)
            for cell, signals in signals_between(sources, targets, entries, similarity)
        }
        for row, column in best_pairing({cell: p - THRESHOLD for cell, p in scores.items()}):
            yield sources[row].item, targets[column].item, round(scores[row, column], 3)


def candidates(words: list[Word], linked: Collection[Node]) -> list[Candidate]:
    """Return the senses that say anything and are not yet linked."""
    return [
        Candidate(sense, entry, gloss, place, len(senses))
        for entry, senses in {word.entry.node: word.senses for word in words}.items()
        for place, sense in enumerate(senses)
        if sense.node not in linked and any(gloss := gloss_of(sense.node))
    ]


def probability(signals: Signals, weights: Signals = WEIGHTS) -> float:
    return 1 / (1 + exp(-sum(map(mul, signals, weights))))


def signals_between(
    sources: list[Candidate],
    targets: list[Candidate],
    entries: Collection[tuple[Node, Node]],
    similarity: Similarity,
) -> Iterator[tuple[Cell, Signals]]:
    ours = [similarity.profile(each.gloss, each.item.lemma) for each in sources]
    theirs = [similarity.profile(each.gloss, each.item.lemma) for each in targets]
    likeness = [[0.0] * len(targets) for _ in sources]
    cells = [
        (row, column)
        for row, source in enumerate(sources)
        for column, target in enumerate(targets)
        if (source.entry, target.entry) in entries
    ]
    for row, column in cells:
        likeness[row][column] = sqrt(similarity.between(ours[row], theirs[column]))
    best_in_row = [nlargest(2, [*row, 0.0]) for row in likeness]
    best_in_column = [nlargest(2, [*column, 0.0]) for column in zip(*likeness, strict=True)]
    for row, column in cells:
        source, target, alike = sources[row], targets[column], likeness[row][column]
        rivals = _rival(best_in_row[row], alike) + _rival(best_in_column[column], alike)
        signals = Signals(
            likeness=alike,
            lead=alike - rivals / 2,
            distance=abs(_position(source) - _position(target)),
            both_first=source.place == target.place == 0,
            polysemy=log(source.siblings * target.siblings),
        )
        yield (row, column), signals


def _rival(best_two: list[float], own: float) -> float:
    return best_two[1] if own == best_two[0] else best_two[0]


def _position(sense: Candidate) -> float:
    return (sense.place + 0.5) / sense.siblings
