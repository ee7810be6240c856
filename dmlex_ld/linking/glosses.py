"""How alike the texts of two senses are, by the character n-grams that they share."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import chain
from math import fsum, hypot, log, sqrt
from typing import NamedTuple

from dmlex_ld.linking.words import Item, same_language, translations_of
from dmlex_ld.model import Node

_SAMPLE = 4000
"""How many senses show which n-grams are common."""
_PRIOR = 50
"""Senses imagined beside them, so that in a tiny dictionary not everything looks common."""
_GRAM_SIZE = 4
_FADING = 0.1
"""How much less each word counts than those before it."""
_CONTRAST = 0.5
_HEADWORD_WEIGHT = 0.55
_EXAMPLE_WEIGHT = 0.5
_first_clause = re.compile(r"\w[^;:.؛。।]*").search
_brackets = re.compile(r"\([^()]*\)")
# Han, kana and Hangul, in which one or two characters make a word.
_is_dense = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff]").search


class Gloss(NamedTuple):
    """What a sense says."""

    definitions: str
    """With the indicator, and any explanation in the headword's language."""
    translations: tuple[tuple[str, str], ...]
    """Each other language, with the text in it."""
    examples: str

    def texts(self) -> list[str]:
        return [self.definitions, *(text for _, text in self.translations), self.examples]


class Vector(NamedTuple):
    weights: dict[str, float]
    length: float


class Profile(NamedTuple):
    definitions: Vector
    opening: Vector
    translations: dict[str, Vector]
    examples: Vector


def gloss_of(item: Item) -> Gloss:
    sense = item.node
    definitions = [each.text("text") for each in sense.all("definition")]
    if indicator := sense.text("indicator"):
        definitions.append(indicator)
    translations: dict[str, list[str]] = {}
    for language, text in translations_of(sense, item.languages):
        translations.setdefault(language, []).append(text)
    definitions += translations.pop(item.languages.headword, ())
    joined = tuple((language, "; ".join(texts)) for language, texts in translations.items())
    return Gloss("; ".join(definitions), joined, "; ".join(_texts(sense, "example")))


def _texts(node: Node, type_name: str) -> list[str]:
    return [child.text("text") for child in node.all(type_name)]


class _Letters(dict[int, int]):
    """Turns all but letters, digits and marks into spaces. A regex would split words at marks."""

    def __missing__(self, code: int) -> int:
        self[code] = code if unicodedata.category(chr(code))[0] in "LMN" else ord(" ")
        return self[code]


def _grams(word: str) -> list[str]:
    if _is_dense(word):
        return [*word, *(word[at : at + 2] for at in range(len(word) - 1))]
    padded = f" {word} "
    return [padded[at : at + _GRAM_SIZE] for at in range(len(padded) - _GRAM_SIZE + 1)] or [padded]


_NOTHING = Vector({}, 0)


class Vectorizer:
    """Weighs the n-grams of a text by how rare they are in the senses given."""

    def __init__(self, senses: Sequence[Item]) -> None:
        self._letters = _Letters()
        self._weighed = lru_cache(maxsize=30_000)(self._weigh)
        sample = senses[:: len(senses) // _SAMPLE + 1]
        self._total = len(sample) + _PRIOR
        # A handful of senses cannot show that "a" and "of" are common, but their shortness does.
        self._short_word_count = max(1, _PRIOR - len(sample))
        self._counts: Counter[str] = Counter()
        for sense in sample:
            words = self._words(" ".join(gloss_of(sense).texts()))
            self._counts.update({gram for word in words for gram in _grams(word)})

    def profile(self, gloss: Gloss, lemma: str) -> Profile:
        headword = {gram for word in self._words(lemma) for gram in _grams(word)}
        definitions = self._vector(gloss.definitions, headword)
        clause = _first_clause(_brackets.sub("", unicodedata.normalize("NFKC", gloss.definitions)))
        opening = clause[0] if clause else gloss.definitions
        is_all = opening == gloss.definitions.rstrip(".")
        return Profile(
            definitions,
            definitions if is_all else self._vector(opening, headword),
            {language: self._vector(text, ()) for language, text in gloss.translations},
            # Every example has the headword in it.
            self._vector(gloss.examples, headword, 0),
        )

    def _words(self, text: str) -> list[str]:
        return unicodedata.normalize("NFKC", text).casefold().translate(self._letters).split()

    def _weigh(self, word: str) -> list[tuple[str, float]]:
        """A long word has more n-grams than a short one, so each of them counts for less."""
        grams = _grams(word)
        share, least = sqrt(len(grams)), self._short_word_count if len(word) < _GRAM_SIZE else 1
        if _is_dense(word):
            share = least = 1
        return [(g, sqrt(log(self._total / max(least, self._counts[g])) / share)) for g in grams]

    def _vector(
        self, text: str, headword: Collection[str], headword_weight: float = _HEADWORD_WEIGHT
    ) -> Vector:
        if not text:
            return _NOTHING
        words, weights = self._words(text), {}
        for place in reversed(range(len(words))):  # So that the first use of a word prevails.
            prominence = (1 + _FADING * place) ** -0.5
            for gram, weight in self._weighed(words[place]):
                weights[gram] = weight * prominence
        for gram in headword:
            if gram in weights:
                weights[gram] *= headword_weight
        return Vector(weights, hypot(*weights.values()))


def contrasted(ours: list[Profile], theirs: list[Profile]) -> tuple[list[Profile], list[Profile]]:
    """Weaken the n-grams that several senses of a word share, since they tell none apart."""
    uses: dict[str, int] = {}
    for side in (ours, theirs):
        if len(side) > 1:
            counts = Counter(chain.from_iterable(each.definitions.weights for each in side))
            uses.update((g, n) for g, n in counts.items() if n > uses.get(g, 1))
    return [_weakened(each, uses) for each in ours], [_weakened(each, uses) for each in theirs]


def _weakened(profile: Profile, uses: dict[str, int]) -> Profile:
    definitions = opening = _weakened_vector(profile.definitions, uses)
    if profile.opening is not profile.definitions:
        opening = _weakened_vector(profile.opening, uses)
    return Profile(definitions, opening, profile.translations, profile.examples)


def _weakened_vector(vector: Vector, uses: dict[str, int]) -> Vector:
    shared = vector.weights.keys() & uses.keys()
    if not shared:
        return vector
    weights = vector.weights.copy()
    for gram in shared:
        weights[gram] /= uses[gram] ** _CONTRAST
    return Vector(weights, hypot(*weights.values()))


def similarity(one: Profile, other: Profile) -> float:
    """Return a number from 0 to 1, to which each kind of text can only add."""
    defined = _cosine(one.definitions, other.definitions)
    if defined and (one.opening is not one.definitions or other.opening is not other.definitions):
        defined = (defined + _cosine(one.opening, other.opening)) / 2
    translated = 0.0
    for language, ours in one.translations.items():
        for other_language, theirs in other.translations.items():
            if same_language(language, other_language):
                translated = max(translated, _cosine(ours, theirs))
    shown = _EXAMPLE_WEIGHT * _cosine(one.examples, other.examples)
    return 1 - (1 - defined) * (1 - translated) * (1 - shown)


def _cosine(one: Vector, other: Vector) -> float:
    if not (one.length and other.length):
        return 0
    ours, theirs = one.weights, other.weights
    # A set's order differs from run to run, which an exact sum does not mind.
    product = fsum([ours[gram] * theirs[gram] for gram in ours.keys() & theirs.keys()])
    return product / (one.length * other.length)
