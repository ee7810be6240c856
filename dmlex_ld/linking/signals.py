"""What speaks for or against linking two senses."""

from math import exp, log
from operator import mul
from typing import NamedTuple

from dmlex_ld.linking.contests import Candidate, Contest
from dmlex_ld.linking.likeness import Likeness
from dmlex_ld.model.assignment import Cell

_SHARPNESS = 15
_PULL_OF_NO_PARTNER = 5
_PULL_OF_ORDER = 0.03
_ROUNDS = 10


class Signals(NamedTuple):
    likeness: float
    """In standard deviations above what is usual in this pair of dictionaries."""
    lead: float
    """Over the best rival of each of the two."""
    share: float
    """What is left to the pair once all senses have competed for partners."""
    polysemy: float
    depth: float
    """How far down in their entries the two stand."""
    gap: float
    """How much further down one stands than the other."""
    constant: float = 1


def signals_in(contest: Contest, measure: Likeness) -> dict[Cell, Signals]:
    if not contest.cells:
        return {}
    likeness = [[0.0] * len(contest.targets) for _ in contest.sources]
    pulls = [[0.0] * len(contest.targets) for _ in contest.sources]
    for (row, column), alike in measure.within(contest).items():
        likeness[row][column] = alike
        order = _order(contest.sources[row], contest.targets[column])
        pulls[row][column] = exp(_SHARPNESS * (alike + _PULL_OF_ORDER * order))
    best_in_row = [sorted([*row, 0.0], reverse=True)[:2] for row in likeness]
    best_in_column = [sorted([*c, 0.0], reverse=True)[:2] for c in zip(*likeness, strict=True)]
    shares = _shares(pulls)
    signals = {}
    for row, column in contest.cells:
        source, target, alike = contest.sources[row], contest.targets[column], likeness[row][column]
        rivals = _rival(best_in_row[row], alike) + _rival(best_in_column[column], alike)
        signals[row, column] = Signals(
            likeness=measure.scale.standard_score(alike),
            lead=alike - rivals / 2,
            share=shares[row][column],
            polysemy=log(max(source.siblings, target.siblings)),
            depth=_depth(source, target),
            gap=abs(log((source.place + 1) / (target.place + 1))),
        )
    return signals


def _depth(source: Candidate, target: Candidate) -> float:
    return log((source.place + 1) * (target.place + 1))


def _order(source: Candidate, target: Candidate) -> float:
    """Early senses are likelier partners, as are those in the same place of equal lists."""
    is_parallel = source.place == target.place and source.siblings == target.siblings
    return is_parallel - _depth(source, target)


def _rival(best_two: list[float], own: float) -> float:
    return best_two[1] if own == best_two[0] else best_two[0]


def _shares(rows: list[list[float]]) -> list[list[float]]:
    """Scale rows and columns in turn (Sinkhorn), until no sense gives away more than 1."""
    columns = list(zip(*rows, strict=True))
    by_row = [1.0] * len(rows)
    for _ in range(_ROUNDS):
        by_column = [1 / (_PULL_OF_NO_PARTNER + sum(map(mul, c, by_row))) for c in columns]
        by_row = [1 / (_PULL_OF_NO_PARTNER + sum(map(mul, row, by_column))) for row in rows]
    return [
        [scale * pull for pull in map(mul, row, by_column)]
        for row, scale in zip(rows, by_row, strict=True)
    ]
