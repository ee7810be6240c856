"""The words of one side, with what is looked up in them. Each table is made on first use."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from functools import cached_property
from itertools import permutations
from math import sqrt

from dmlex_ld.linking.lemmas import PartsOfSpeech, caseless
from dmlex_ld.linking.words import Item, Side, Word, translations_of, words_of
from dmlex_ld.model.labels import Synset, synsets_of
from dmlex_ld.model.links import End
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE


class Vocabulary:
    def __init__(self, side: Side) -> None:
        self.root = side.dictionary.root
        self.words = words_of(side)
        self.parts_of_speech = PartsOfSpeech(self.root)
        self.languages = {word.language for word in self.words}
        self.translation_languages = {
            language
            for word in self.words
            for sense in word.senses
            if "headwordTranslation" in sense.node.children
            or "headwordExplanation" in sense.node.children
            for language, _ in translations_of(sense.node, sense.languages)
            if language != word.language
        }

    def words_to_match(self, other: "Vocabulary") -> list[Word]:
        """A headword of no stated language is not in the one that it is translated into."""
        if (self.translation_languages - {UNDETERMINED_LANGUAGE}).isdisjoint(other.languages):
            return self.words
        return [word for word in self.words if word.language != UNDETERMINED_LANGUAGE]

    def entries_for(self, lemma: str, language: str) -> list[Word]:
        """Ignore letter case, but for capitals alone: the gloss "PAST" names no word."""
        found = self._by_lemma.get(caseless(lemma), ())
        if lemma.isupper():
            found = [word for word in found if word.entry.lemma == lemma]
        return [word for word in found if word.language == language]

    def meaning_of(self, sense: Item) -> Hashable:
        """Return what the senses of one synset have in common. Any other sense stands alone."""
        tags = (label.text("tag") for label in sense.node.all("label"))
        return next((tag for tag in tags if tag in self.synsets), sense.node)

    def are_near(self, one: Hashable, other: Hashable) -> bool:
        """Tell whether two meanings have one hypernym, or one is the other's."""
        return not {one, *self._broader.get(one, ())}.isdisjoint(
            (other, *self._broader.get(other, ()))
        )

    def prominence(self, meaning: Hashable) -> float:
        """An everyday synset has many relations. Of many synonyms, each is used less often."""
        if meaning not in self.synsets:
            return 1
        return (1 + len(self._related[meaning])) / sqrt(self._sizes[meaning])

    @cached_property
    def _broader(self) -> dict[Hashable, list[Hashable]]:
        return {
            meaning: [other for role, other in related if role == "hypernym"]
            for meaning, related in self._related.items()
        }

    @cached_property
    def _sizes(self) -> Counter[Hashable]:
        return Counter(self.meaning_of(sense) for word in self.words for sense in word.senses)

    @cached_property
    def _related(self) -> dict[Hashable, list[tuple[str, Hashable]]]:
        """For each meaning, the others that it has a relation with, and their roles."""
        meanings = {s.node.text("id"): self.meaning_of(s) for w in self.words for s in w.senses}
        related: dict[Hashable, list[tuple[str, Hashable]]] = defaultdict(list)
        for relation in self.root.all("relation"):
            ends = {m.text("role"): meanings.get(m.text("ref")) for m in relation.all("member")}
            for (_, one), other in permutations(ends.items(), 2):
                if one and other[1]:
                    related[one].append(other)
        return related

    def end(self, item: Item) -> End:
        meaning = self.meaning_of(item)
        iris = self.synsets[meaning].iris if isinstance(meaning, str) else ()
        return End.of(item.iri, item.lemma, item.node, next(iter(iris), ""))

    @cached_property
    def synsets(self) -> dict[str, Synset]:
        return synsets_of(self.root)

    @cached_property
    def _by_lemma(self) -> dict[str, list[Word]]:
        grouped = defaultdict(list)
        for word in self.words:
            grouped[caseless(word.entry.lemma)].append(word)
        return grouped
