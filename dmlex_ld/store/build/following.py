"""Carries the place of each suggestion from one generation to the next.

It goes a step at a time, since no comparison of wordings can bridge many edits.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

from dmlex_ld.derive.quads import derive
from dmlex_ld.store.build.correspondence import Correspondence
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.suggestions.queue import Suggestion
from dmlex_ld.store.suggestions.targets import Target, present_path
from dmlex_ld.store.suggestions.whereabouts import Place, Places, Whereabouts, read_places

Successor = Callable[[str], str | None]
"""Gives the new path for an earlier one."""


def places_after_change(
    suggestions: Sequence[Suggestion],
    known: Places,
    previous: Generation | None,
    folders: Mapping[str, Path],
    successors: Mapping[str, Successor],
) -> Places:
    """`folders` has the new generation's datasets, and `successors` those that were reloaded."""
    places: dict[str, Place] = {}
    for name, group in _by_dataset(suggestions).items():
        if name not in folders:
            places |= _last_seen(group, known, previous)
            continue
        with closing(Index(folders[name])) as index:
            if previous and name in successors:
                places |= _moved(group, known, previous, index, successors[name])
            elif previous and name in previous.datasets:
                unchanged = Whereabouts(known, folders[name], index)
                places |= {each.id: unchanged.place_of(each) for each in group}
            else:  # It may be another dictionary under the name of one that was removed.
                gone = _last_seen(group, known, previous)
                places |= {key: last.path_if_back(index) or last for key, last in gone.items()}
    return places


def places_after_rollback(
    suggestions: Sequence[Suggestion], undone: Generation, earlier: Generation
) -> Places:
    """Return those of the suggestions that are about something which the earlier state lacks."""
    places: dict[str, Place] = {}
    known, known_earlier = read_places(undone.folder), read_places(earlier.folder)
    newer = [s for s in suggestions if s.id not in known_earlier and s.dataset in undone.datasets]
    for name, group in _by_dataset(newer).items():
        if name not in earlier.datasets:
            places |= _last_seen(group, known, undone)
            continue
        index = earlier.indexes[name]
        if strays := [each for each in group if not each.target.is_unchanged_in(index)]:
            with suppress(StoreError):  # Damage may be the reason for the rollback.
                quads = derive(earlier.source(name), earlier.datasets[name].iri)
                way_back = Correspondence(Difference.between(undone.indexes[name], quads.mapping))
                places |= _moved(strays, known, undone, index, way_back.successor)
    return places


def _by_dataset(suggestions: Sequence[Suggestion]) -> dict[str, list[Suggestion]]:
    groups = defaultdict(list)
    for each in suggestions:
        if each.target.path:
            groups[each.dataset].append(each)
    return groups


def _moved(
    group: list[Suggestion], known: Places, before: Generation, index: Index, successor: Successor
) -> dict[str, Place]:
    name = group[0].dataset
    earlier = Whereabouts(known, dataset_folder(before.folder, name), before.indexes[name])

    def moved(place: Place) -> Place:
        if isinstance(place, Target):
            return place.path_if_back(index) or place
        path = successor(place)
        return (path and present_path(index, path)) or Target.at(earlier.entries, place)

    return {each.id: moved(earlier.place_of(each)) for each in group}


def _last_seen(
    group: list[Suggestion], known: Places, before: Generation | None
) -> dict[str, Target]:
    seen = {}
    for each in group:
        place = known.get(each.id, each.target)
        if before and each.dataset in before.datasets and isinstance(place, str):
            with suppress(StoreError):  # A damaged dataset can still be removed.
                place = Target.at(before.indexes[each.dataset], place)
        seen[each.id] = place if isinstance(place, Target) else each.target
    return seen
