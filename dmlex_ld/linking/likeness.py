"""How alike competing senses are, and how alike they usually are in this pair of dictionaries."""

from collections.abc import Iterable, Sequence
from math import fsum, sqrt
from statistics import fmean, pstdev
from typing import NamedTuple

from dmlex_ld.linking.contests import Contest
from dmlex_ld.linking.embeddings import SentenceModel, text_to_embed
from dmlex_ld.linking.glosses import Vectorizer, contrasted, similarity
from dmlex_ld.model.assignment import Cell

_SAMPLE = 500
"""How many lemmas show what is usual."""
_PRIOR = 50
"""Pairs of senses imagined beside them, so that a tiny dictionary has a scale too."""
_LEAST_SPREAD = 0.001


class Scale(NamedTuple):
    mean: float
    spread: float

    def adapted(self, values: Sequence[float]) -> "Scale":
        """Return the scale of the values, with this one as the prior."""
        count = len(values) + _PRIOR
        mean = (fsum(values) + _PRIOR * self.mean) / count
        squares = fsum((value - mean) ** 2 for value in values)
        squares += _PRIOR * (self.spread**2 + (self.mean - mean) ** 2)
        return Scale(mean, max(sqrt(squares / count), _LEAST_SPREAD))

    def standard_score(self, value: float) -> float:
        return (value - self.mean) / self.spread


_USUAL = Scale(mean=0.25, spread=0.2)
"""Of the likeness by letters, between any two senses of a word."""


class Likeness:
    """Compares senses by their letters and, given a model, by their embeddings too."""

    def __init__(
        self, contests: Iterable[Contest], vectorizer: Vectorizer, model: SentenceModel | None
    ) -> None:
        self._vectorizer, self._model = vectorizer, model
        open_contests = [each for each in contests if each.cells]
        sample = open_contests[:: len(open_contests) // _SAMPLE + 1]
        if model:
            senses = (s for each in open_contests for s in each.sources + each.targets)
            model.embed(text_to_embed(sense.gloss) for sense in senses)
            prior = Scale(fmean(model.trial_cosines), pstdev(model.trial_cosines))
            cosines = [c for each in sample for c in _cosines(each, model).values()]
            self._cosine_scale = prior.adapted(cosines)
        self.scale = _USUAL.adapted([v for each in sample for v in self.within(each).values()])

    def within(self, contest: Contest) -> dict[Cell, float]:
        """Return the likeness of each pair, from 0 to 1."""
        ours, theirs = contrasted(
            [self._vectorizer.profile(each.gloss, each.item.lemma) for each in contest.sources],
            [self._vectorizer.profile(each.gloss, each.item.lemma) for each in contest.targets],
        )
        likeness = {
            (row, column): sqrt(similarity(ours[row], theirs[column]))
            for row, column in contest.cells
        }
        if self._model:
            for cell, cosine in _cosines(contest, self._model).items():
                # Each model has its own range of cosines: bring them to that of the letters.
                meant = _USUAL.mean + _USUAL.spread * self._cosine_scale.standard_score(cosine)
                likeness[cell] = min(1, max(0, (likeness[cell] + meant) / 2))
        return likeness


def _cosines(contest: Contest, model: SentenceModel) -> dict[Cell, float]:
    ours = [text_to_embed(each.gloss) for each in contest.sources]
    theirs = [text_to_embed(each.gloss) for each in contest.targets]
    return {
        (row, column): model.cosine(ours[row], theirs[column])
        for row, column in contest.cells
        if ours[row] and theirs[column]
    }
