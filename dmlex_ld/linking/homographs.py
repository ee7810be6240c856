"""What a shared headword shows by itself: which homograph is meant, and whether a sense is."""

from collections import Counter
from collections.abc import Container, Iterator

from dmlex_ld.linking.glosses import gloss_of
from dmlex_ld.linking.lemmas import EntryPair
from dmlex_ld.linking.words import Item, same_language

_ONLY_SENSE = 0.8


def chosen_homographs(
    pairs: list[EntryPair], sense_links: Container[tuple[str, str]]
) -> list[EntryPair]:
    """Keep the pairs whose senses are linked. Rivals that no sense tells apart share a score."""
    if len(pairs) == 1:
        return pairs
    chosen = [pair for pair in pairs if _has_linked_senses(pair, sense_links)]
    taken = {word.entry.node for pair in chosen for word in (pair.source, pair.target)}
    left = [p for p in pairs if taken.isdisjoint((p.source.entry.node, p.target.entry.node))]
    rivals = Counter(word.entry.node for pair in left for word in (pair.source, pair.target))
    for pair in left:
        count = max(rivals[pair.source.entry.node], rivals[pair.target.entry.node])
        chosen.append(pair._replace(score=round(pair.score / count, 3)))
    return chosen


def only_senses(pairs: list[EntryPair]) -> Iterator[tuple[Item, Item, float]]:
    """Pair the senses of words that have one each, where no text can speak for or against it."""
    single = [pair for pair in pairs if len(pair.source.senses) == 1 == len(pair.target.senses)]
    uses = Counter(word.entry.node for pair in pairs for word in (pair.source, pair.target))
    for source, target, score in single:
        is_unrivalled = uses[source.entry.node] == uses[target.entry.node] == 1
        if is_unrivalled and not _are_comparable(source.senses[0], target.senses[0]):
            yield source.senses[0], target.senses[0], round(score * _ONLY_SENSE, 3)


def _has_linked_senses(pair: EntryPair, sense_links: Container[tuple[str, str]]) -> bool:
    return any(
        (ours.iri, theirs.iri) in sense_links
        for ours in pair.source.senses
        for theirs in pair.target.senses
    )


def _are_comparable(one: Item, other: Item) -> bool:
    ours, theirs = gloss_of(one), gloss_of(other)
    return bool(ours.definitions and theirs.definitions) or any(
        same_language(language, other_language)
        for language, _ in ours.translations
        for other_language, _ in theirs.translations
    )
