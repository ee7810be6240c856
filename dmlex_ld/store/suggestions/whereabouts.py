"""Where the entry or sense of each suggestion is in one generation."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.suggestions.queue import Suggestion
from dmlex_ld.store.suggestions.targets import Target

_FILE = "whereabouts.json"

Place = str | Target
"""A present path, or else the entry or sense as it was last seen."""
Places = Mapping[str, Place]
"""By the ids of suggestions."""


class Whereabouts(NamedTuple):
    """Those in one dataset."""

    places: Places
    folder: Path
    entries: Index

    @classmethod
    def read(cls, folder: Path, index: Index) -> "Whereabouts":
        return cls(read_places(folder.parent), folder, index)

    def path_of(self, suggestion: Suggestion) -> str | None:
        place = self.place_of(suggestion)
        return place if isinstance(place, str) else None

    def place_of(self, suggestion: Suggestion) -> Place:
        if suggestion.id in self.places:
            return self.places[suggestion.id]
        # It was made after this generation was begun.
        return suggestion.target.path_in(self.entries, self.folder) or suggestion.target


def read_places(generation: Path) -> Places:
    try:
        saved = dict(json.loads((generation / _FILE).read_bytes()))
        return {key: p if isinstance(p, str) else Target(*p) for key, p in saved.items()}
    except (OSError, ValueError, TypeError):  # Then the wording has to do.
        return {}


def write_places(generation: Path, places: Places) -> None:
    if places:
        (generation / _FILE).write_text(json.dumps(places), encoding="utf-8")
