"""Turns the evidence for a bilingual link into the share of such links that are right."""

from math import exp, log
from operator import mul
from typing import NamedTuple

THRESHOLD = 0.6
_SUREST = 0.99
_CEILING = 0.95
"""A real dictionary is less tidy than the word lists that the weights were fitted to."""


class Evidence(NamedTuple):
    share: float
    """Of the weight of all the rivals, from 0 to 1."""
    shared: int
    """How many translations lead to the link."""
    size: int
    """How many meanings or translations there were to choose from."""
    further: tuple[float, ...] = ()

    def signals(self) -> tuple[float, ...]:
        share = min(max(self.share, 1 - _SUREST), _SUREST)
        return log(share / (1 - share)), float(self.shared > 1), log(self.size), 1.0, *self.further


class Calibration(NamedTuple):
    """A logistic regression, which `python -m benchmarks.merging --fit` repeats."""

    odds: float
    shared: float
    size: float
    constant: float
    further: tuple[float, ...] = ()

    def score(self, evidence: Evidence) -> float:
        weights = (self.odds, self.shared, self.size, self.constant, *self.further)
        return min(1 / (1 + exp(-sum(map(mul, evidence.signals(), weights)))), _CEILING)
