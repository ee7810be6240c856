"""Aligns the senses of matched entries, one to one."""

from collections.abc import Collection, Iterator
from math import exp
from operator import mul
from typing import NamedTuple

from dmlex_ld.linking.contests import Contest, contest_of
from dmlex_ld.linking.embeddings import SentenceModel
from dmlex_ld.linking.glosses import Vectorizer
from dmlex_ld.linking.lemmas import EntryPair
from dmlex_ld.linking.likeness import Likeness
from dmlex_ld.linking.signals import Signals, signals_in
from dmlex_ld.linking.words import Item
from dmlex_ld.model import Node
from dmlex_ld.model.assignment import Cell, best_pairing

Alignment = list[tuple[Item, Item, float]]


class Regression(NamedTuple):
    """A logistic regression, which `python -m benchmarks.alignment --fit` repeats."""

    weights: Signals
    threshold: float
    """Near the peak of F1, which gains even from links that are more often wrong than right."""

    def probability(self, signals: Signals) -> float:
        return 1 / (1 + exp(-sum(map(mul, signals, self.weights))))


BY_LETTERS = Regression(
    weights=Signals(
        likeness=0.22, lead=1.92, share=2.62, polysemy=-0.11, depth=-0.13, gap=-0.35, constant=-2.58
    ),
    threshold=0.2,
)
WITH_MODEL = Regression(
    weights=Signals(
        likeness=0.47, lead=1.47, share=3.34, polysemy=-0.05, depth=-0.07, gap=-0.26, constant=-3.34
    ),
    threshold=0.2,
)


def aligned_senses(
    lemmas: list[list[EntryPair]],
    vectorizer: Vectorizer,
    linked: Collection[Node],
    model: SentenceModel | None = None,
    min_score: float | None = None,
) -> Iterator[Alignment]:
    """Yield an alignment for the matched entries of each lemma, without the linked senses."""
    regression = WITH_MODEL if model else BY_LETTERS
    if min_score is not None:
        # A stricter limit only drops links later: it does not pair the senses anew.
        regression = regression._replace(threshold=min(regression.threshold, min_score))
    contests = [contest_of(pairs, linked) for pairs in lemmas]
    likeness = Likeness(contests, vectorizer, model)
    for contest in contests:
        yield decide(contest, signals_in(contest, likeness), regression)


def decide(contest: Contest, signals: dict[Cell, Signals], regression: Regression) -> Alignment:
    alignment = [(ours, theirs, 1.0) for ours, theirs in contest.identical]
    if not signals:
        return alignment
    scores = {cell: regression.probability(each) for cell, each in signals.items()}
    gains = {cell: score - regression.threshold for cell, score in scores.items()}
    for row, column in best_pairing(gains):
        score = round(scores[row, column], 3)
        alignment.append((contest.sources[row].item, contest.targets[column].item, score))
    return alignment
