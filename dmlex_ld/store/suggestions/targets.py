"""What a suggestion is about, and where that is after later loads and rollbacks."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.store.index.reader import Index, Stored
from dmlex_ld.store.index.search import with_word
from dmlex_ld.store.redirects.likeness import Placed, placed_entry, senses_of, wording
from dmlex_ld.store.redirects.shifts import shifts_between
from dmlex_ld.store.redirects.table import find_redirect


class Target(NamedTuple):
    path: str
    """Of an entry or sense, when the suggestion was made. Empty for a missing word."""
    headword: str
    gloss: str = ""
    """Of a sense, for the reviewer."""
    surroundings: dict[str, str] | None = None
    """A digest of the wording of it and its homographs, by path, unless it has an id.

    An address can pass to another homograph or sense, and these tell when it has.
    """

    @classmethod
    def of(cls, index: Index, entry: Stored, subject: Placed, gloss: str) -> "Target":
        headword = entry.node.text("headword")
        surroundings = None
        if "id" not in subject.node.values:
            surroundings = _surroundings(index, headword, subject.path)
        return cls(subject.path, headword, gloss, surroundings)

    def path_in(self, index: Index, folder: Path) -> str | None:
        """Return its path in one state of the dataset, or None if it is gone."""
        if not self.path:
            return None
        path, now = self.path, {}
        if self.surroundings:
            now = _surroundings(index, self.headword, path)
            path = shifts_between(self.surroundings, now).get(path, path)
        if present := _present(index, path):
            return present
        if self.surroundings and (words := self.surroundings.get(self.path)):
            same = [other for other, its_words in now.items() if its_words == words]
            if len(same) == 1:
                return same[0]
        moved = find_redirect(folder, path)
        return _present(index, moved.successor + moved.rest) if moved and moved.successor else None


def subjects_in(entry: Stored) -> list[Placed]:
    """Return what can be commented on: the entry, and then its senses."""
    placed = placed_entry(entry)
    return [placed, *senses_of(placed)]


def _present(index: Index, path: str) -> str | None:
    """An object that has got an id can still be found by its address."""
    return path if index.node_at(path) else index.path_of(path)


def _surroundings(index: Index, headword: str, path: str) -> dict[str, str]:
    is_sense = "/sense/" in path
    found = {}
    for each in _homographs(index, headword):
        if is_sense == (each.node.type.name == "sense"):
            words = wording(each)
            found[each.path] = words and hashlib.sha256(words.encode()).hexdigest()[:12]
    return found


def _homographs(index: Index, headword: str) -> Iterator[Placed]:
    for listed in with_word(index, headword, inflected=False):
        yield from subjects_in(index.part(listed.number))
