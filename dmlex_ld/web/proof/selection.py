"""Chooses the few entries that together show the most of a file."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from math import log2
from typing import TypeVar

from dmlex_ld.ledger import Excerpt, Fate, Ledger, Outcome
from dmlex_ld.model import Node

_Feature = TypeVar("_Feature", bound=Hashable)
Route = tuple[str, Outcome]
"""A path of the source, and one place that it went to."""

_USUAL_NUMBER = 30
_MOST = 40
_CANDIDATES = 3000
_URGENCY = {Fate.LOST: 100, Fate.KEPT: 3, Fate.MAPPED: 2, Fate.IGNORED: 1, Fate.WITHHELD: 0}


def choose_excerpts(ledger: Ledger) -> list[tuple[Excerpt, set[Route]]]:
    """Return excerpts that cover the paths, each with the routes that it is known to show."""
    routes_of: dict[str, list[Route]] = {}
    weights: dict[Route, float] = {}
    for route, tally in ledger.tallies.items():
        routes_of.setdefault(route[0], []).append(route)
        weights[route] = _URGENCY[route[1].fate] * log2(2 + tally.pieces)
    shown = [_routes_in(excerpt, routes_of, ledger) for excerpt in ledger.excerpts]
    return [(ledger.excerpts[number], shown[number]) for number in _cover(shown, weights)]


def choose_entries(entries: Sequence[Node]) -> list[Node]:
    """Without a ledger, cover the kinds of object and property among entries from all over."""
    candidates = entries[:: 1 + len(entries) // _CANDIDATES]
    kinds = [_kinds_in(entry) for entry in candidates]
    weights = Counter({kind for of_entry in kinds for kind in of_entry})
    return [candidates[number] for number in _cover(kinds, weights)]


def _routes_in(
    excerpt: Excerpt, routes_of: Mapping[str, list[Route]], ledger: Ledger
) -> set[Route]:
    """Where a path went to several places, the ledger knows only the first entry for each."""
    fates = {fate for _, fate in excerpt.source}
    found = set()
    for path in excerpt.paths:
        routes = [route for route in routes_of.get(path, ()) if route[1].fate in fates]
        if len(routes) > 1:
            routes = [route for route in routes if ledger.tallies[route].where == excerpt.where]
        found.update(routes)
    return found


def _kinds_in(entry: Node) -> set[tuple[str, str]]:
    return {
        (node.type.name, name)
        for node in entry.walk()
        for name in (*node.values, *node.children, *(each.name for each in node.extensions))
    }


def _cover(features: Sequence[set[_Feature]], weights: Mapping[_Feature, float]) -> list[int]:
    """Return the numbers of the sets to show, in their order.

    Take the set that adds the most, again and again, and fill up from evenly spaced others.
    """
    missing = set(weights)
    chosen: set[int] = set()
    while features and len(chosen) < _MOST:
        gains = [sum(sorted(weights[each] for each in own & missing)) for own in features]
        best = gains.index(max(gains))
        if not gains[best]:
            break
        chosen.add(best)
        missing -= features[best]
    others = [number for number in range(len(features)) if number not in chosen]
    wanted = min(_USUAL_NUMBER - len(chosen), len(others))
    chosen.update(others[step * len(others) // wanted] for step in range(wanted))
    return sorted(chosen)
