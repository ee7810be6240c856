"""Where the entry or sense of each suggestion is in one generation.

Each load carries the paths one step on, since no comparison of wordings can bridge many edits.
"""

import json
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.suggestions.queue import Suggestion
from dmlex_ld.store.suggestions.targets import Target, present_path

WHEREABOUTS = "whereabouts.json"

Place = str | Target
"""A present path, or else the entry or sense as it was last seen."""


class Reload(NamedTuple):
    earlier: "Whereabouts"
    successor: Callable[[str], str | None]
    """Gives the new path for an earlier one."""


class Whereabouts:
    def __init__(self, folder: Path, index: Index) -> None:
        self.index = index
        self._folder = folder
        self._places: dict[str, Place] = {}
        with suppress(OSError, ValueError, TypeError):  # Then the wording has to do.
            saved = dict(json.loads((folder / WHEREABOUTS).read_bytes()))
            self._places = {
                key: place if isinstance(place, str) else Target(*place)
                for key, place in saved.items()
            }

    def path_of(self, suggestion: Suggestion) -> str | None:
        place = self.place_of(suggestion)
        return place if isinstance(place, str) else None

    def place_of(self, suggestion: Suggestion) -> Place:
        if suggestion.id in self._places:
            return self._places[suggestion.id]
        # It was made after this generation was begun.
        return suggestion.target.path_in(self.index, self._folder) or suggestion.target


def write_whereabouts(
    folder: Path, suggestions: Sequence[Suggestion], reload: Reload | None
) -> None:
    """Without a reload, the folder has the same entries as when it got its last such file."""
    placed = [each for each in suggestions if each.target.path]
    with closing(Index(folder)) as index:
        known = reload.earlier if reload else Whereabouts(folder, index)
        places = {each.id: known.place_of(each) for each in placed}
        if reload:
            places = {key: _after(reload, place, index) for key, place in places.items()}
    (folder / WHEREABOUTS).unlink(missing_ok=True)  # It may be a hard link into another generation.
    if places:
        (folder / WHEREABOUTS).write_text(json.dumps(places), encoding="utf-8")


def _after(reload: Reload, place: Place, index: Index) -> Place:
    if isinstance(place, Target):
        return place.path_if_back(index) or place
    successor = reload.successor(place)
    return (successor and present_path(index, successor)) or Target.at(reload.earlier.index, place)
