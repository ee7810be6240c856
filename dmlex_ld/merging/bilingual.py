"""Makes a dictionary from A to B of one from A to X, and one from B to X or from X to B."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import prod

from dmlex_ld.findings import Report, UsageError, counted
from dmlex_ld.merging.sources import MERGED, MergeSource, note_source
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.equivalents import equivalents_in, only_points
from dmlex_ld.model.languages import primary_language
from dmlex_ld.model.likeness import Placed
from dmlex_ld.model.links import LinkRecord

Pairing = tuple[str, str, float]
"""The IRIs of a sense of each dictionary, and the chance that they mean the same."""
_Word = tuple[str, str]
"""A language and a text."""


def by_shared_synsets(ours: Iterable[LinkRecord], theirs: Iterable[LinkRecord]) -> list[Pairing]:
    """Take the links of each dictionary to one wordnet."""
    one, other = _members(ours), _members(theirs)
    return [
        (our_sense, their_sense, our_score * their_score)
        for synset, members in one.items()
        for our_sense, our_score in members.items()
        for their_sense, their_score in other.get(synset, {}).items()
    ]


def _members(links: Iterable[LinkRecord]) -> dict[str, dict[str, float]]:
    members: dict[str, dict[str, float]] = defaultdict(dict)
    for link in sorted(links, key=lambda each: each.score):
        members[link.target.synset or link.target.iri][link.source.iri] = link.score
    return members


def bilingual(
    first: MergeSource,
    second: MergeSource,
    pairings: Iterable[Pairing],
    least: float,
    report: Report,
) -> Dictionary:
    own = primary_language(first.dictionary.language)
    if own == primary_language(second.dictionary.language):
        raise UsageError(f"both have headwords in {own}. To join them, use --make dictionary")
    pivots = set(map(primary_language, first.dictionary.translation_languages))
    goes_on = primary_language(second.dictionary.language) in pivots
    doubts: dict[tuple[Placed, _Word], dict[Placed, float]] = defaultdict(dict)
    for source, target, score in pairings:
        ours, theirs = first.subjects.get(source), second.subjects.get(target)
        if ours and theirs and ours is not ours.entry and theirs is not theirs.entry:
            for word in () if only_points(theirs.node) else _words(theirs, second, goes_on):
                if primary_language(word[0]) != own and not only_points(ours.node):
                    by_sense = doubts[ours.entry, word]
                    by_sense[ours] = by_sense.get(ours, 1) * (1 - score)
    scores: dict[Placed, dict[_Word, float]] = defaultdict(dict)
    for (_, word), by_sense in doubts.items():
        # The likeliest sense gets the word with the evidence of them all.
        by_sense[min(by_sense, key=by_sense.__getitem__)] = prod(by_sense.values())
        for sense, doubt in by_sense.items():
            if round(1 - doubt, 3) >= least:
                scores[sense][word] = round(1 - doubt, 3)
    root = Node.of("lexicographicResource", langCode=first.dictionary.language)
    for subject in dict.fromkeys(first.subjects.values()):
        if senses := [
            _sense(each, scores[each], first, second) for each in subject.senses if each in scores
        ]:
            named = {k: v for k, v in subject.node.values.items() if k != "id"}
            kept = (*subject.node.all("partOfSpeech"), *subject.node.all("pronunciation"))
            root.add(Node.of("entry", *kept, *senses, **named))
    for language in sorted({language for words in scores.values() for language, _ in words}):
        root.add(Node.of("translationLanguage", langCode=language))
    for name in ("partOfSpeechTag", "transcriptionSchemeTag"):
        root.replace(name, list(first.dictionary.root.all(name)))
    found = counted(sum(map(len, scores.values())), "translation")
    report.add(MERGED, f"{len(scores):,} of {counted(first.dataset.senses, 'sense')} got {found}")
    return Dictionary(root)


def _words(sense: Placed, source: MergeSource, goes_on: bool) -> Iterator[_Word]:
    if not goes_on:
        yield source.dictionary.language, sense.headword
        return
    for node in (*sense.node.all("headwordTranslation"), *sense.node.all("headwordExplanation")):
        language = source.language_of(node)
        yield from ((language, each.written) for each in equivalents_in(node, language))


def _sense(
    sense: Placed, words: dict[_Word, float], first: MergeSource, second: MergeSource
) -> Node:
    """Its former translations tell it from the entry's other senses."""
    former = (*sense.node.all("headwordTranslation"), *sense.node.all("headwordExplanation"))
    indicator = sense.node.text("indicator") or "; ".join(each.text("text") for each in former)
    node = Node.of("sense", *sense.node.all("definition"), indicator=indicator or None)
    for (language, text), score in sorted(words.items(), key=lambda pair: (-pair[1], pair[0])):
        node.add(translation := Node.of("headwordTranslation", text=text, langCode=language))
        note_source(translation, first.name, second.name, score=score)
    return node
