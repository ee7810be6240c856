"""Finds what an end of a link is in one dataset, though it may have moved."""

from functools import lru_cache
from pathlib import Path
from urllib.parse import unquote

from dmlex_ld.model.address import bounded_path, companion_id
from dmlex_ld.model.labels import synset_declared_by
from dmlex_ld.model.likeness import Placed
from dmlex_ld.model.links import End
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.index.search import with_word
from dmlex_ld.store.redirects import NOWHERE, find_redirect


class Ends:
    def __init__(self, dataset: Dataset, folder: Path, index: Index) -> None:
        self.dataset, self._folder, self._index = dataset, folder, index
        self.at = lru_cache(maxsize=1024)(self._at)

    def _at(self, iri: str) -> End | None:
        """Return the entry, sense or synset that has an IRI now."""
        path = self.dataset.path_of(iri)
        if part := self._index.part_at(path):
            for each in Placed(part.node, part.path).with_senses:
                if part.node.type.name == "entry" and path in (each.path, bounded_path(each.path)):
                    return self._described(each)
        if self.dataset.kind == DICTIONARY:
            return None
        members = self._index.synset_members(companion_id(iri, self.dataset.iri))
        return End(iri, ", ".join(each.headword for each in members)) if members else None

    def following(self, iri: str, text: str) -> End | None:
        """Return it by any address that it has had. The text tells homographs apart."""
        path = self.dataset.path_of(iri)
        found = self.at(iri)
        if not found and self.dataset.kind == DICTIONARY and (meant := self._index.path_of(path)):
            found = self.at(self.dataset.iri_at(meant))
        if not found and (moved := find_redirect(self._folder, path)) and moved.successor:
            found = self.at(self.dataset.iri_at(moved.successor + moved.rest))
        if found and found.means_as(text):
            return found
        # An address that spells out the text's headword may have passed to a sibling.
        spelt = text.partition(": ")[0].replace(" ", "_")
        is_same_word = self.dataset.kind == DICTIONARY and spelt in unquote(path).replace(" ", "_")
        return (self._saying(text) if is_same_word else None) or found

    def once_had(self, iri: str) -> bool:
        path = self.dataset.path_of(iri)
        return NOWHERE in path or find_redirect(self._folder, path) is not None

    def _saying(self, text: str) -> End | None:
        headword, colon, _ = text.partition(": ")
        listed = with_word(self._index, headword, inflected=False) if colon else ()
        parts = (self._index.part(each.number) for each in listed)
        senses = [self._described(s) for part in parts for s in Placed(part.node, part.path).senses]
        alike = [each for each in senses if each.text == text]
        alike = alike or [each for each in senses if ": " in each.text and each.means_as(text)]
        return alike[0] if len(alike) == 1 else None

    def _described(self, subject: Placed) -> End:
        tags = (label.text("tag") for label in subject.node.all("label"))
        declared = filter(None, (self._index.declaration("labelTag", tag) for tag in tags))
        synsets = (iri for each in map(synset_declared_by, declared) if each for iri in each.iris)
        iri = self.dataset.iri_at(subject.path)
        return End.of(iri, subject.headword, subject.node, next(synsets, ""))
