"""Links the senses of a bilingual dictionary to those of the words that translate them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from math import exp, prod
from typing import NamedTuple

from dmlex_ld.linking.calibration import Calibration, Evidence
from dmlex_ld.linking.glosses import Gloss, Vectorizer, gloss_of, similarity
from dmlex_ld.linking.lemmas import caseless
from dmlex_ld.linking.vocabulary import Vocabulary
from dmlex_ld.linking.words import Item, Word, equivalents_of, remarks_of
from dmlex_ld.model.equivalents import Equivalent

AcrossLanguages = Callable[[Item, Item], float]
"""How alike the definitions of two senses in different languages are, from 0 to 1."""
FOR_SYNSETS = Calibration(odds=0.97, shared=1.16, size=-0.49, constant=-0.4)
FOR_SENSES = Calibration(odds=1.05, shared=0.69, size=-0.22, constant=-0.39)
"""A dictionary without synsets does not tell which meanings are prominent."""
_NEIGHBOUR = 0.15
"""How much a word supports the sisters, parents and children of its meanings."""
_STRANGER = 0.002
_FALL = 1.5
"""The nth sense of a word is meant 1 / n ** _FALL times as often as its first."""
_FOR_TRANSLATING_BACK = 30
_SHARPNESS = 10
_OTHER_CASE = 0.9


class _Reading(NamedTuple):
    """A sense that an equivalent may have been meant in."""

    sense: Item
    meaning: Hashable
    usualness: float


class _Choice(NamedTuple):
    senses: list[Item]
    """One for each equivalent that has the meaning."""
    evidence: Evidence
    is_exact: bool
    """Whether the equivalent has the same letter case."""


class TranslationLinker:
    """Chooses among the senses that a sense's equivalents have in the target."""

    def __init__(
        self,
        source: Vocabulary,
        target: Vocabulary,
        vectorizer: Vectorizer,
        across_languages: AcrossLanguages | None = None,
    ) -> None:
        self._source, self._target = source, target
        self._vectorizer = vectorizer
        self._across_languages = across_languages

    def links(self) -> Iterator[tuple[Item, Item, float]]:
        """Yield the best pairs for each sense, however low they score."""
        calibration = FOR_SYNSETS if self._target.synsets else FOR_SENSES
        for sense, choice in self.choices():
            score = calibration.score(choice.evidence) * (1 if choice.is_exact else _OTHER_CASE)
            yield from ((sense, each, round(score, 3)) for each in choice.senses)

    def choices(self) -> Iterator[tuple[Item, _Choice]]:
        if not self._source.translation_languages.isdisjoint(self._target.languages):
            for word in self._source.words:
                for sense in word.senses:
                    yield from ((sense, choice) for choice in self._choices(word, sense))

    def _choices(self, word: Word, sense: Item) -> list[_Choice]:
        """Each equivalent chooses the meaning that it and the others support best."""
        readings = {e: found for e in equivalents_of(sense) if (found := self._readings(word, e))}
        support: dict[Hashable, dict[Equivalent, _Reading]] = defaultdict(dict)
        for equivalent, found in readings.items():
            for reading in found:
                support[reading.meaning].setdefault(equivalent, reading)
        # A word that shares a meaning with another is no remark on that one's other meanings.
        sharing = [each for members in support.values() if len(members) > 1 for each in members]
        weights = {}
        for meaning, members in support.items():
            others = (found for each, found in readings.items() if each not in members)
            nearness = prod(self._nearness(meaning, found) for found in others)
            weights[meaning] = self._weight(sense, members, sharing) * nearness
        most = len(support[max(weights, key=weights.__getitem__)]) if weights else 0
        choices: dict[Hashable, _Choice] = {}
        for equivalent, found in readings.items():
            own = {reading.meaning: weights[reading.meaning] for reading in found}
            best = max(own, key=own.__getitem__)
            if len(support[best]) < most or not own[best]:  # One that several share ousts the rest.
                continue
            evidence = Evidence(own[best] / sum(own.values()), len(support[best]), len(own))
            if best not in choices or choices[best].evidence < evidence:
                is_exact = found[0].sense.lemma in (equivalent.written, equivalent.lemma)
                choices[best] = _Choice(
                    [r.sense for r in support[best].values()], evidence, is_exact
                )
        return list(choices.values())

    def _nearness(self, meaning: Hashable, readings: list[_Reading]) -> float:
        """In "sea, ocean", the usual meanings are sisters, and outweigh a rare shared one."""
        near = (each for each in readings if self._target.are_near(meaning, each.meaning))
        return max((_NEIGHBOUR * each.usualness for each in near), default=_STRANGER)

    def _readings(self, word: Word, equivalent: Equivalent) -> list[_Reading]:
        places = [
            (sense, (place + 1) ** -_FALL)
            for entry in self._entries(word, equivalent)
            for place, sense in enumerate(entry.senses)
        ]
        total = sum(usualness for _, usualness in places)
        return [_Reading(s, self._target.meaning_of(s), usual / total) for s, usual in places]

    def _entries(self, word: Word, equivalent: Equivalent) -> list[Word]:
        """Try the equivalent as it is written first, since "a lot" is not "lot"."""
        ours, theirs = self._source.parts_of_speech, self._target.parts_of_speech
        for lemma in dict.fromkeys((equivalent.written, equivalent.lemma)):
            entries = [
                each
                for each in self._target.entries_for(lemma, equivalent.language)
                if ours.agree(word.entry.node, theirs, each.entry.node) is not False
            ]
            if lemma != equivalent.written:
                shown = equivalent.word_class
                entries = [
                    e for e in entries if shown in theirs.classes_of(e.entry.node)
                ] or entries
            if entries:
                return [each for each in entries if each.entry.lemma == lemma] or entries
        return []

    def _weight(
        self, sense: Item, support: dict[Equivalent, _Reading], sharing: list[Equivalent]
    ) -> float:
        readings = list(support.values())
        weight = prod(each.usualness for each in readings)
        weight *= self._target.prominence(readings[0].meaning)
        if any(_translates_back(each.sense, sense) for each in readings):
            weight *= _FOR_TRANSLATING_BACK
        likeness = self._likeness(sense, [*support, *sharing], readings[0].sense)
        return weight * exp(_SHARPNESS * likeness)

    def _likeness(self, sense: Item, equivalents: list[Equivalent], theirs: Item) -> float:
        """Compare by their letters only texts that are in one language."""
        lemmas = [each.lemma for each in equivalents]
        remarks = remarks_of(sense, equivalents[0].language, lemmas)
        own, their_gloss = gloss_of(sense), gloss_of(theirs)
        # Each side may explain in the language in which the other defines.
        back = remarks_of(theirs, sense.languages.headword, [sense.lemma])
        likeness = max(
            self._alike(remarks, their_gloss.definitions, theirs.lemma),
            self._alike(own.definitions, back, sense.lemma),
        )
        if self._across_languages:
            likeness = max(likeness, self._across_languages(sense, theirs))
        return likeness

    def _alike(self, one: str, other: str, lemma: str) -> float:
        if not (one and other):
            return 0
        profiles = (self._vectorizer.profile(Gloss(text, (), ""), lemma) for text in (one, other))
        return similarity(*profiles)


def _translates_back(theirs: Item, ours: Item) -> bool:
    return any(
        caseless(ours.lemma) in (caseless(each.lemma), caseless(each.written))
        for each in equivalents_of(theirs)
        if each.language == ours.languages.headword
    )
