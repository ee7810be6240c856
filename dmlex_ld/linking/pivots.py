"""Links the senses of two bilingual dictionaries that translate into one language."""

from collections import defaultdict
from collections.abc import Iterator, Set
from itertools import product
from math import exp, log, sqrt
from statistics import median
from typing import NamedTuple

from dmlex_ld.linking.calibration import Calibration, Evidence
from dmlex_ld.linking.glosses import Gloss, Vectorizer, similarity
from dmlex_ld.linking.lemmas import caseless
from dmlex_ld.linking.vocabulary import Vocabulary
from dmlex_ld.linking.words import Item, Word, equivalents_of, remarks_of
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

_MOST_USES = 30
"""A translation of more senses than this, such as "kind of tree", tells none of them apart."""
_PER_SHARED_WORD = 4
_SHARPNESS = 4
_FOR_DIFFERENT_REMARKS = 0.05
_NO_PARTNER = 0.25
CALIBRATION = Calibration(
    odds=0.62, shared=1.69, size=-0.15, constant=-0.36, further=(1.25, 3.09, 1.21)
)

Pivot = tuple[str, str]
"""A language and a word of it."""


class _Meaning(NamedTuple):
    """Senses that are translated just alike are taken for synonyms, and do not compete."""

    pivots: frozenset[Pivot]
    remarks: tuple[tuple[str, str], ...]
    word_classes: frozenset[str]


def pivoted_senses(
    source: Vocabulary, target: Vocabulary, vectorizer: Vectorizer
) -> Iterator[tuple[Item, Item, float]]:
    """Yield the pairs that share a translation. Either side may come first."""
    for ours, theirs, evidence in pivot_evidence(source, target, vectorizer):
        yield ours, theirs, round(CALIBRATION.score(evidence), 3)


def pivot_evidence(
    source: Vocabulary, target: Vocabulary, vectorizer: Vectorizer
) -> Iterator[tuple[Item, Item, Evidence]]:
    languages = source.translation_languages & target.translation_languages
    languages -= {UNDETERMINED_LANGUAGE}
    if not languages or len(source.languages | target.languages) == 1:
        return
    ours, theirs = _meanings(source, languages), _meanings(target, languages)
    our_uses, their_uses = _by_pivot(ours), _by_pivot(theirs)
    pairs = dict.fromkeys(
        (one, other)
        for pivot, meanings in our_uses.items()
        for one in meanings
        for other in their_uses.get(pivot, ())
        if _may_agree(one.word_classes, other.word_classes)
    )
    weights = {pair: _weight(*pair, vectorizer) for pair in pairs}
    our_totals: dict[_Meaning, float] = defaultdict(lambda: _NO_PARTNER)
    their_totals: dict[_Meaning, float] = defaultdict(lambda: _NO_PARTNER)
    for (one, other), weight in weights.items():
        our_totals[one] += weight
        their_totals[other] += weight
    usual_length = median([len(text) for _, text in our_uses] or [1])
    of_word = _by_word(ours, theirs)
    for (one, other), weight in weights.items():
        share = weight / sqrt(our_totals[one] * their_totals[other])
        shared = one.pivots & other.pivots
        length = log(max(len(text) for _, text in shared) / usual_length)  # Longer is less vague.
        # The translations that they do not share may stand together in some third sense.
        thirds = (
            m for p in one.pivots - shared for u in (our_uses, their_uses) for m in u.get(p, ())
        )
        are_synonyms = any(third.pivots & (other.pivots - shared) for third in thirds)
        for our_sense, their_sense in product(ours[one], theirs[other]):
            if our_sense.languages.headword != their_sense.languages.headword:
                further = length, are_synonyms, _overlap(of_word[our_sense], of_word[their_sense])
                evidence = Evidence(share, len(shared), len(one.pivots | other.pivots), further)
                yield our_sense, their_sense, evidence


def _meanings(side: Vocabulary, languages: set[str]) -> dict[_Meaning, list[Item]]:
    grouped = defaultdict(list)
    for word in side.words:
        for sense in word.senses:
            grouped[_meaning(side, word, sense, languages)].append(sense)
    return grouped


def _meaning(side: Vocabulary, word: Word, sense: Item, languages: set[str]) -> _Meaning:
    equivalents = [each for each in equivalents_of(sense) if each.language in languages]
    lemmas = [each.lemma for each in equivalents]
    remarks = ((language, remarks_of(sense, language, lemmas)) for language in sorted(languages))
    classes = side.parts_of_speech.classes_of(word.entry.node)
    return _Meaning(
        frozenset((each.language, caseless(each.lemma)) for each in equivalents),
        tuple((language, text) for language, text in remarks if text),
        frozenset(classes or filter(None, (each.word_class for each in equivalents))),
    )


def _by_pivot(meanings: dict[_Meaning, list[Item]]) -> dict[Pivot, list[_Meaning]]:
    uses = defaultdict(list)
    for meaning in meanings:
        for pivot in sorted(meaning.pivots):
            uses[pivot].append(meaning)
    return {
        pivot: found
        for pivot, found in uses.items()
        if sum(len(meanings[each]) for each in found) <= _MOST_USES
    }


def _by_word(*sides: dict[_Meaning, list[Item]]) -> dict[Item, set[Pivot]]:
    """Return for each sense the translations of all the senses of its word."""
    found = {}
    for side in sides:
        words = defaultdict[object, set[Pivot]](set)
        for meaning, senses in side.items():
            for sense in senses:
                found[sense] = words[sense.lemma, meaning.word_classes]
                found[sense] |= meaning.pivots
    return found


def _overlap(one: Set[Pivot], other: Set[Pivot]) -> float:
    return 2 * len(one & other) / (len(one) + len(other))


def _may_agree(ours: frozenset[str], theirs: frozenset[str]) -> bool:
    return not (ours and theirs and ours.isdisjoint(theirs))


def _weight(one: _Meaning, other: _Meaning, vectorizer: Vectorizer) -> float:
    shared = len(one.pivots & other.pivots)
    weight: float = _overlap(one.pivots, other.pivots) * _PER_SHARED_WORD ** (min(shared, 10) - 1)
    if dict(one.remarks).keys().isdisjoint(dict(other.remarks)):
        return weight
    profiles = (vectorizer.profile(Gloss("", each.remarks, ""), "") for each in (one, other))
    likeness = similarity(*profiles)
    return weight * (exp(_SHARPNESS * likeness) if likeness else _FOR_DIFFERENT_REMARKS)
