"""Entries and senses with their addresses, and how alike two of them are in spelling or wording."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from difflib import SequenceMatcher
from functools import cached_property, lru_cache

from dmlex_ld.model.address import child_paths, is_named_by_id, object_id, sibling_ids
from dmlex_ld.model.assignment import best_pairing
from dmlex_ld.model.node import Node
from dmlex_ld.model.writing import folded, words_in

ALIKE = 0.6
"""The least likeness of a text and its edited form."""
_MEANINGS = ("definition", "headwordTranslation", "headwordExplanation")
_LONGEST_SPELT_OUT, _LEAST_IF_SHORT = 24, 0.75
_MOST_RIVALS, _MOST_CANDIDATES, _AFFIX = 40, 6, 4


class Placed:
    """An entry or a sense in one version of a dictionary."""

    def __init__(self, node: Node, path: str, entry: "Placed | None" = None, key: str = "") -> None:
        self.node = node
        self.path = path
        self._entry = entry
        self._key = key

    @property
    def entry(self) -> "Placed":
        return self._entry or self

    @property
    def headword(self) -> str:
        return self.entry.node.text("headword")

    @property
    def id(self) -> str:
        return self.node.text("id") if is_named_by_id(self.node) else ""

    @property
    def address(self) -> str:
        """By section 3.2.1. It is the path too, unless the object has an id."""
        if self._entry:
            return f"{self._entry.address}/sense/{self._key}"
        return f"/entry/{object_id(self.node)}"

    @cached_property
    def senses(self) -> "list[Placed]":
        nodes = self.node.all("sense")
        paths = child_paths(self.node, self.path, "sense") if nodes else []
        keys = sibling_ids(nodes)
        return [Placed(n, path, self, key) for n, path, key in zip(nodes, paths, keys, strict=True)]

    @property
    def with_senses(self) -> "list[Placed]":
        return [self, *self.senses]

    @property
    def is_movable(self) -> bool:
        """Whether its path can pass to another. "bank-2" and "bank-2.1" go with the number."""
        identifier, number = self.entry.id, self.entry.node.text("homographNumber")
        stem = identifier.removesuffix(number)
        is_numbered = stem != identifier and stem.endswith((self.headword, *"-_.:"))
        return not self.id or (is_numbered and self.id.startswith(identifier))

    @cached_property
    def wording(self) -> str:
        texts = (node.text("text") or node.text("indicator") for node in self.node.family())
        return _plain(" ".join(sorted(filter(None, texts))))

    @cached_property
    def meaning(self) -> str:
        """Its wording without examples and the like."""
        senses = self.node.all("sense") or [self.node]
        texts = [each.text("text") for s in senses for name in _MEANINGS for each in s.all(name)]
        return _plain(" ".join(sorted(texts + [sense.text("indicator") for sense in senses])))


def _plain(text: str) -> str:
    return " ".join(words_in(text))


def likeness(one: str, other: str) -> float:
    """From 0 to 1. A text that only says more than another is like it."""
    if one == other or not (one and other):
        return float(one == other)
    if max(len(one), len(other)) <= _LONGEST_SPELT_OUT:
        score = SequenceMatcher(None, one, other, autojunk=False).ratio()
        if score < _LEAST_IF_SHORT and not _differ_in_a_letter(one, other):
            score /= 2  # "a pot" has most of its letters in "a spoon".
    else:
        first, second = _trigrams(one), _trigrams(other)
        score = 2 * len(first & second) / (len(first) + len(second))
    fewer, more = sorted((set(one.split()), set(other.split())), key=len)
    return max(score, ALIKE) if fewer <= more else score


@lru_cache(maxsize=1024)
def _trigrams(text: str) -> frozenset[str]:
    return frozenset(f" {text} "[start : start + 3] for start in range(len(text)))


def likeness_in_wording(one: Placed, other: Placed) -> float:
    by_meaning = likeness(one.meaning, other.meaning) if one.meaning else 0
    return max(by_meaning, likeness(one.wording, other.wording))


def are_spelt_alike(one: Placed, other: Placed) -> bool:
    first, second = folded(one.headword), folded(other.headword)
    ratio = SequenceMatcher(None, first, second, autojunk=False).ratio()
    return ratio >= ALIKE or _differ_in_a_letter(first, second)


def _differ_in_a_letter(one: str, other: str) -> bool:
    return len(one) == len(other) > 1 and sum(map(str.__ne__, one, other)) == 1


def likeliest_pairs(
    old: Sequence[Placed], new: Sequence[Placed], score: Callable[[Placed, Placed], float]
) -> list[tuple[Placed, Placed]]:
    """Return the best one-to-one assignment of those that score as alike."""
    scores = {cell: score(old[cell[0]], new[cell[1]]) for cell in candidate_pairs(old, new)}
    gains = {cell: value for cell, value in scores.items() if value >= ALIKE}
    return [(old[row], new[column]) for row, column in best_pairing(gains)]


def candidate_pairs(old: Sequence[Placed], new: Sequence[Placed]) -> Iterator[tuple[int, int]]:
    """Among many, only those that share rare words are compared, so time grows in step."""
    if len(new) <= _MOST_CANDIDATES * 2:
        yield from ((row, column) for row in range(len(old)) for column in range(len(new)))
        return
    having = defaultdict(list)
    for column, each in enumerate(new):
        for clue in _clues(each):
            having[clue].append(column)
    for row, each in enumerate(old):
        votes: Counter[int] = Counter()
        for clue in _clues(each):
            if len(columns := having.get(clue, ())) <= _MOST_RIVALS:
                votes.update(columns)
        yield from ((row, column) for column, _ in votes.most_common(_MOST_CANDIDATES))


def _clues(subject: Placed) -> list[str]:
    words = [folded(subject.headword), *subject.wording.split()]
    parts = (part for word in words for part in (word, word[:_AFFIX], word[-_AFFIX:]))
    return list(dict.fromkeys([subject.path, *parts]))
