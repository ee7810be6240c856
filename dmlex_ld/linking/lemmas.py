"""Matches entries by lemma, language and part of speech."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from dmlex_ld.derive.grammar import Grammar
from dmlex_ld.linking.words import Word, same_language
from dmlex_ld.model import Node
from dmlex_ld.model.likeness import Placed, candidate_pairs
from dmlex_ld.model.terms import term

_PART_OF_SPEECH = term("lexinfo:partOfSpeech")
_OTHER_CASE, _UNKNOWN_PART_OF_SPEECH = 0.8, 0.9
_MOST_PAIRS = 900
_name_words = re.compile(r"[A-Z]?[a-z]+").findall
_BROADER = {
    "article": "determiner",
    "auxiliary": "verb",
    "circumposition": "adposition",
    "copula": "verb",
    "modal": "verb",
    "postposition": "adposition",
    "preposition": "adposition",
}


class EntryPair(NamedTuple):
    source: Word
    target: Word
    score: float


class PartsOfSpeech:
    """The parts of speech of one side's entries."""

    def __init__(self, resource: Node) -> None:
        grammar = Grammar(resource)
        tags = {tag for entry in resource.all("entry") for tag in _tags(entry)}
        self.classes = {
            tag: {
                _word_class(value)
                for feature, value in grammar["partOfSpeech", tag]
                if feature == _PART_OF_SPEECH
            }
            for tag in tags
        }

    def classes_of(self, entry: Node) -> set[str]:
        return {name for tag in _tags(entry) for name in self.classes[tag]}

    def agree(self, entry: Node, other: "PartsOfSpeech", other_entry: Node) -> bool | None:
        """Return None where there is no telling."""
        our_tags, their_tags = _tags(entry), _tags(other_entry)
        ours = {name for tag in our_tags for name in self.classes[tag]}
        theirs = {name for tag in their_tags for name in other.classes[tag]}
        if not (ours and theirs):
            # Tags that we cannot read still compare where both sides use them.
            ours = {tag for tag in our_tags if tag in other.classes}
            theirs = {tag for tag in their_tags if tag in self.classes}
        return not ours.isdisjoint(theirs) if ours and theirs else None


def matched_entries(
    sources: list[Word], targets: list[Word], ours: PartsOfSpeech, theirs: PartsOfSpeech
) -> Iterator[list[EntryPair]]:
    """Yield the pairs of entries, those of one lemma together."""

    def pairs(left: list[Word], right: list[Word], score: float) -> Iterator[EntryPair]:
        for source, target in _worth_comparing(left, right):
            if same_language(source.language, target.language):
                agree = ours.agree(source.entry.node, theirs, target.entry.node)
                if agree is not False:
                    certainty = 1 if agree else _UNKNOWN_PART_OF_SPEECH
                    yield EntryPair(source, target, round(score * certainty, 3))

    spellings: tuple[tuple[Callable[[str], str], float], ...] = (str, 1.0), (caseless, _OTHER_CASE)
    for spelling, score in spellings:
        matched: set[Node] = set()
        by_lemma = _by_lemma(targets, spelling)
        for lemma, homographs in _by_lemma(sources, spelling).items():
            if lemma and (found := list(pairs(homographs, by_lemma.get(lemma, []), score))):
                for pair in found:
                    matched.update((pair.source.entry.node, pair.target.entry.node))
                yield found
        sources = [word for word in sources if word.entry.node not in matched]
        targets = [word for word in targets if word.entry.node not in matched]


def _worth_comparing(left: list[Word], right: list[Word]) -> Iterable[tuple[Word, Word]]:
    if len(left) * len(right) <= _MOST_PAIRS:
        return product(left, right)
    placed = ([Placed(word.entry.node, word.entry.iri) for word in side] for side in (left, right))
    return ((left[row], right[column]) for row, column in candidate_pairs(*placed))


def _tags(entry: Node) -> list[str]:
    return [each.text("tag") for each in entry.all("partOfSpeech")]


def _word_class(value: str) -> str:
    """LexInfo's names end in their class, as `properNoun` and `ordinalAdjective` do."""
    words = _name_words(value.rpartition("#")[2].partition("-")[0])
    name: str = ("numeral" if "numeral" in words else words[-1]).lower()
    return _BROADER.get(name, name)


def caseless(lemma: str) -> str:
    return unicodedata.normalize("NFC", lemma.casefold())


def _by_lemma(words: list[Word], spelling: Callable[[str], str]) -> dict[str, list[Word]]:
    grouped = defaultdict(list)
    for word in words:
        grouped[spelling(word.entry.lemma)].append(word)
    return grouped
