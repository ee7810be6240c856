"""How alike the texts of two senses are, by the character n-grams that they share."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from math import log, sqrt
from typing import NamedTuple

from dmlex_ld.model import Node

_SAMPLE = 4000
"""How many senses show which n-grams are common."""
_PRIOR = 50
"""Senses imagined beside them, so that in a tiny dictionary not everything looks common."""
_SIZES = (3, 4)
_POWER = 2
_EXAMPLE_WEIGHT = 0.5
_clauses = re.compile(r"[;:.؛。।]").split
# Han, kana and Hangul, in which one or two characters make a word.
_is_dense = re.compile("[\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af\U00020000-\U0003ffff]").search


class Gloss(NamedTuple):
    """What a sense says."""

    definitions: str
    translations: str
    examples: str


class Vector(NamedTuple):
    grams: frozenset[str]
    mass: float


class Profile(NamedTuple):
    definitions: Vector
    opening: Vector
    translations: Vector
    examples: Vector


def gloss_of(sense: Node) -> Gloss:
    definitions = _texts(sense, "definition")
    if indicator := sense.text("indicator"):
        definitions.append(indicator)
    translations = _texts(sense, "headwordTranslation") + _texts(sense, "headwordExplanation")
    examples = _texts(sense, "example")
    for example in sense.all("example"):
        examples += _texts(example, "exampleTranslation")
    return Gloss("; ".join(definitions), "; ".join(translations), "; ".join(examples))


def _texts(node: Node, type_name: str) -> list[str]:
    return [child.text("text") for child in node.all(type_name)]


class _Letters(dict[int, int]):
    """Turns all but letters, digits and marks into spaces. A regex would split words at marks."""

    def __missing__(self, code: int) -> int:
        self[code] = code if unicodedata.category(chr(code))[0] in "LMN" else ord(" ")
        return self[code]


class _Weights(dict[str, float]):
    unseen = 1.0

    def __missing__(self, gram: str) -> float:
        return self.unseen


def _word_grams(word: str) -> tuple[str, ...]:
    padded, sizes = (word, (1, 2)) if _is_dense(word) else (f" {word} ", _SIZES)
    return tuple(padded[at : at + size] for size in sizes for at in range(len(padded) - size + 1))


_NOTHING = Vector(frozenset(), 0)


class Similarity:
    """Compares texts, weighing an n-gram by how rare it is in the senses given."""

    def __init__(self, senses: Sequence[Node]) -> None:
        self._letters = _Letters()
        self._word_grams = lru_cache(maxsize=50_000)(_word_grams)
        sample = senses[:: len(senses) // _SAMPLE + 1]
        counts: Counter[str] = Counter()
        for sense in sample:
            counts.update(self._grams(" ".join(gloss_of(sense))))
        total = len(sample) + _PRIOR
        self._weights = _Weights({g: log(total / n) ** _POWER for g, n in counts.items()})
        self._weights.unseen = log(total) ** _POWER

    def profile(self, gloss: Gloss, lemma: str) -> Profile:
        definitions = self._vector(gloss.definitions)
        opening = _clauses(gloss.definitions, maxsplit=1)[0]
        return Profile(
            definitions,
            definitions if opening == gloss.definitions else self._vector(opening),
            self._vector(gloss.translations),
            # Every example has the headword in it.
            self._vector(gloss.examples, without=lemma),
        )

    def between(self, one: Profile, other: Profile) -> float:
        """Return a number from 0 to 1, to which each kind of text can only add."""
        whole = self._cosine(one.definitions, other.definitions)
        defined = (whole + self._cosine(one.opening, other.opening)) / 2
        translated = self._cosine(one.translations, other.translations)
        if not (one.translations.mass and other.translations.mass):
            # One may define in the language that the other translates into.
            translated = self._cosine(one.translations, other.definitions)
            translated += self._cosine(one.definitions, other.translations)
        shown = _EXAMPLE_WEIGHT * self._cosine(one.examples, other.examples)
        return 1 - (1 - defined) * (1 - translated) * (1 - shown)

    def _grams(self, text: str) -> frozenset[str]:
        words = unicodedata.normalize("NFKC", text).casefold().translate(self._letters).split()
        return _NOTHING.grams.union(*map(self._word_grams, words))

    def _vector(self, text: str, without: str = "") -> Vector:
        if not text:
            return _NOTHING
        grams = self._grams(text) - self._grams(without) if without else self._grams(text)
        return Vector(grams, self._mass(grams))

    def _mass(self, grams: frozenset[str]) -> float:
        # Rounded, since a set's order differs from run to run.
        return round(sum(map(self._weights.__getitem__, grams)), 6)

    def _cosine(self, one: Vector, other: Vector) -> float:
        shared = one.grams & other.grams
        return self._mass(shared) / sqrt(one.mass * other.mass) if shared else 0
