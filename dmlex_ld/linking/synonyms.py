"""Links a bilingual dictionary to a wordnet of its headwords' language, where text cannot.

Headwords that share a translation are likely synonyms, so the synset that has them all is meant.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator

from dmlex_ld.linking.glosses import gloss_of
from dmlex_ld.linking.lemmas import caseless
from dmlex_ld.linking.vocabulary import Vocabulary
from dmlex_ld.linking.words import Item, Word, equivalents_of

_MOST_USES = 30
_CEILING = 0.85


def senses_by_synonyms(
    dictionary: Vocabulary, wordnet: Vocabulary
) -> Iterator[tuple[Item, Item, float]]:
    if not dictionary.translation_languages or dictionary.languages.isdisjoint(wordnet.languages):
        return
    if not wordnet.synsets:
        return
    meanings = {w.entry.node: _meanings(w, dictionary, wordnet) for w in dictionary.words}
    translations = {sense: _translations(sense) for w in dictionary.words for sense in w.senses}
    users = defaultdict(list)
    for word in dictionary.words:
        for translation in {each for sense in word.senses for each in translations[sense]}:
            users[translation].append(word.entry)
    for word in dictionary.words:
        own = meanings[word.entry.node]
        chosen = []
        # A sense with a definition is aligned by that.
        for sense in (each for each in word.senses if not gloss_of(each).definitions):
            synonyms = {
                entry.node
                for translation in translations[sense]
                if len(users[translation]) <= _MOST_USES
                for entry in users[translation]
                if caseless(entry.lemma) != caseless(sense.lemma)
            }
            votes = Counter(m for m in own for synonym in synonyms if m in meanings[synonym])
            best = [meaning for meaning, count in votes.items() if count == max(votes.values())]
            if best:
                chosen.append((sense, own[best[0]], len(best)))
        claims = Counter(theirs for _, theirs, _ in chosen)
        for sense, theirs, ties in chosen:
            yield sense, theirs, round(_CEILING / (ties * claims[theirs]), 3)


def _translations(sense: Item) -> set[tuple[str, str]]:
    return {(each.language, caseless(each.lemma)) for each in equivalents_of(sense)}


def _meanings(word: Word, dictionary: Vocabulary, wordnet: Vocabulary) -> dict[Hashable, Item]:
    """Return the wordnet's senses of a headword, by their synsets."""
    ours, theirs = dictionary.parts_of_speech, wordnet.parts_of_speech
    return {
        wordnet.meaning_of(sense): sense
        for other in wordnet.entries_for(word.entry.lemma, word.language)
        if ours.agree(word.entry.node, theirs, other.entry.node) is not False
        for sense in other.senses
    }
