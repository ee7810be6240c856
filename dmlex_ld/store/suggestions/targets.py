"""What a suggestion is about, and where that is after later loads and rollbacks."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.model.likeness import Placed
from dmlex_ld.store.index.reader import Index, Stored
from dmlex_ld.store.index.search import with_word
from dmlex_ld.store.redirects import find_redirect


class Target(NamedTuple):
    path: str
    """Of an entry or sense, when the suggestion was made. Empty for a missing word."""
    headword: str
    gloss: str = ""
    """Of a sense, for the reviewer."""
    type_name: str = "entry"
    surroundings: dict[str, str] | None = None
    """A digest of the wording of it and its homographs, or of their senses, by path."""
    is_movable: bool = False
    """Whether its path can pass to one of those. The digests then tell when it has."""

    @classmethod
    def of(cls, index: Index, entry: Stored, subject: Placed, gloss: str) -> "Target":
        target = cls(subject.path, entry.node.text("headword"), gloss, subject.node.type.name)
        surroundings = target._surroundings_in(index)
        return target._replace(surroundings=surroundings, is_movable=subject.is_movable)

    @classmethod
    def at(cls, index: Index, path: str) -> "Target":
        if entry := index.part_at(path):
            for subject in subjects_in(entry):
                if subject.path == path:
                    return cls.of(index, entry, subject, "")
        return cls(path, "")

    def path_in(self, index: Index, folder: Path) -> str | None:
        """Return its path in a state of the dataset near its own, or None if it is gone."""
        if not self.path:
            return None
        path, now = self.path, {}
        if self.is_movable and self.surroundings:
            now = self._surroundings_in(index)
            if now.get(path) != self.surroundings.get(path):
                others = {
                    words for other, words in self.surroundings.items() if now.get(other) != words
                }
                if self._worded_alike(now) or now.get(path) in others - {""}:
                    return self._worded_alike(now)
        if found := present_path(index, path) or self._worded_alike(now):
            return found
        moved = find_redirect(folder, path)
        if moved and moved.successor:
            return present_path(index, moved.successor + moved.rest)
        return None

    def path_if_back(self, index: Index) -> str | None:
        """For one that was removed. Another word may have its id, or a homograph its number."""
        now = self._surroundings_in(index)
        if self.is_movable and len(self.surroundings or ()) > 1:
            return self._worded_alike(now)
        entry = index.part_at(self.path)
        is_same_word = entry and entry.node.text("headword") == self.headword
        return self._worded_alike(now) or (present_path(index, self.path) if is_same_word else None)

    def is_unchanged_in(self, index: Index) -> bool:
        return self._surroundings_in(index) == self.surroundings

    def _surroundings_in(self, index: Index) -> dict[str, str]:
        found = {}
        for each in _homographs(index, self.headword):
            if each.node.type.name == self.type_name:
                words = each.wording
                found[each.path] = words and hashlib.sha256(words.encode()).hexdigest()[:12]
        return found

    def _worded_alike(self, now: dict[str, str]) -> str | None:
        words = (self.surroundings or {}).get(self.path)
        same = [path for path, its_words in now.items() if words and its_words == words]
        return same[0] if len(same) == 1 else None


def subjects_in(entry: Stored) -> list[Placed]:
    """Return what can be commented on: the entry, and then its senses."""
    return Placed(entry.node, entry.path).with_senses


def present_path(index: Index, path: str) -> str | None:
    """An object that has got an id can still be found by its address."""
    return path if index.node_at(path) else index.path_of(path)


def _homographs(index: Index, headword: str) -> Iterator[Placed]:
    for listed in with_word(index, headword, inflected=False):
        yield from subjects_in(index.part(listed.number))
