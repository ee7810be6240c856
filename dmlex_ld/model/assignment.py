"""The one-to-one pairing with the greatest total gain, by shortest augmenting paths."""

from collections import defaultdict
from heapq import heappop, heappush
from math import inf

Cell = tuple[int, int]


def best_pairing(gains: dict[Cell, float]) -> list[Cell]:
    """Choose cells, no two in a row or a column. Rows and columns count from 0."""
    costs: dict[int, dict[int, float]] = defaultdict(dict)
    for (row, column), gain in gains.items():
        if gain > 0:
            costs[row][column] = -gain
    prices: dict[int, float] = defaultdict(float)
    owners: dict[int, int] = {}
    for row, choices in costs.items():
        choices[~row] = 0  # A column of its own, which stands for staying unpaired.
        _admit(row, costs, prices, owners)
    return sorted((row, column) for column, row in owners.items() if column >= 0)


def _admit(
    newcomer: int,
    costs: dict[int, dict[int, float]],
    prices: dict[int, float],
    owners: dict[int, int],
) -> None:
    """Give a row a column, moving other rows along the cheapest chain that ends in a free one."""
    settled: dict[int, float] = {}
    nearest: dict[int, float] = {}
    came_from: dict[int, int | None] = {}
    frontier: list[tuple[float, bool, int]] = []
    row, offset = newcomer, 0.0
    vacated: int | None = None
    while True:
        for column, cost in costs[row].items():
            distance = offset + cost + prices[column]
            if column not in settled and distance < nearest.get(column, inf):
                nearest[column], came_from[column] = distance, vacated
                heappush(frontier, (distance, column in owners, column))
        distance, taken, column = heappop(frontier)
        while column in settled:
            distance, taken, column = heappop(frontier)
        settled[column] = distance
        if not taken:
            break
        row, vacated = owners[column], column
        offset = distance - costs[row][column] - prices[column]
    for each, its_distance in settled.items():
        prices[each] += distance - its_distance
    while (previous := came_from[column]) is not None:
        owners[column], column = owners[previous], previous
    owners[column] = newcomer
