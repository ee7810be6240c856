"""Linking a bilingual dictionary to the English wordnet, where the right links are known.

The dictionary is the Abui wordnet with its ILIs hidden. Each sense is translated by one or two
words, drawn from the English synset that has its ILI. It is then turned round, so that the English
words are its headwords. Give it a store that has the dataset `oewn`, such as the one that
`benchmarks.wordnet` leaves.
"""

import gzip
import json
import random
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import iterparse

import dmlex_ld
from benchmarks.measuring import print_table
from benchmarks.wordnet import ENGLISH
from dmlex_ld.capacity import collection_paused
from dmlex_ld.formats.files import read_file
from dmlex_ld.linking.matching import Match, Side, find_links
from dmlex_ld.model.address import unsegment

ABUI = ENGLISH.with_name("abwn.xml")
RUNS = (1, None), (2, None), (3, None), (1, 0.8), (1, 0.5)
"""Each a seed and a least score."""
_WORD_CLASSES = {"n": "noun", "v": "verb", "a": "adjective", "s": "adjective", "r": "adverb"}


class Sense(NamedTuple):
    id: str
    lemma: str
    word_class: str
    concept: str
    """Its ILI, or else its synset."""


Translations = dict[Sense, list[str]]


def senses_of(wordnet: Path) -> list[Sense]:
    """Read without dmlex-ld, so that the right answers do not depend on it."""
    found, ilis = [], {}
    with (gzip.open if wordnet.suffix == ".gz" else open)(wordnet, "rb") as stream:
        for _, element in iterparse(stream):
            if element.tag == "LexicalEntry":
                lemma = element[0].attrib
                word = lemma["writtenForm"], _WORD_CLASSES.get(lemma["partOfSpeech"], "")
                senses = (each.attrib for each in element.iter("Sense"))
                found += [Sense(each["id"], *word, each["synset"]) for each in senses]
                element.clear()
            elif element.tag == "Synset":
                if element.get("ili", "") not in ("", "in"):
                    ilis[element.attrib["id"]] = element.attrib["ili"]
                element.clear()
    return [each._replace(concept=ilis.get(each.concept, each.concept)) for each in found]


def translated(foreign: list[Sense], english: list[Sense], seed: int) -> Translations:
    chance, lemmas = random.Random(seed), defaultdict(list)
    for sense in english:
        lemmas[sense.concept].append(sense.lemma)
    return {
        sense: chance.sample(words, min(len(words), chance.randint(1, 2)))
        for sense in foreign
        if (words := lemmas.get(sense.concept))
    }


def turned_round(translations: Translations) -> Translations:
    turned = defaultdict(list)
    for sense, words in translations.items():
        for word in words:
            turned[Sense("", word, sense.word_class, sense.concept)].append(sense.lemma)
    return turned


def as_dictionary(translations: Translations, language: str, into: str) -> Side:
    """A sense's id is its number, which says nothing of its synset."""
    senses = defaultdict(list)
    for number, (sense, words) in enumerate(translations.items()):
        texts = [{"text": word} for word in dict.fromkeys(words)]
        senses[sense.lemma, sense.word_class].append(
            {"id": str(number), "headwordTranslations": texts}
        )
    entries = [
        {"headword": lemma, "partsOfSpeech": [tag] if tag else [], "senses": its_senses}
        for (lemma, tag), its_senses in senses.items()
    ]
    content = {"langCode": language, "translationLanguages": [into], "entries": entries}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "dictionary.json")
        file.write_text(json.dumps(content), "utf-8")
        return Side(read_file(file).dictionaries[0], lambda path: f"urn:dictionary:{path}")


def singled_out(translations: Translations, english: list[Sense]) -> float:
    """Return the share of senses whose translations have just one synset in common."""
    concepts = defaultdict(set)
    for sense in english:
        concepts[sense.lemma, sense.word_class].add(sense.concept)
    shared = (
        set.intersection(*(concepts[word, sense.word_class] for word in words))
        for sense, words in translations.items()
    )
    return sum(len(each) == 1 for each in shared) / len(translations)


def accuracy(matches: list[Match], translations: Translations, english: list[Sense]) -> list[str]:
    """Return precision and recall. Links to several words of one synset count as one."""
    concepts = {sense.id: sense.concept for sense in english}
    of_senses = (match.link for match in matches if match.link.method != "lemma")
    links = {(int(_id(link.source)), concepts[_id(link.target)]) for link in of_senses}
    right = len(links & {(number, sense.concept) for number, sense in enumerate(translations)})
    return [f"{right / len(links):.3f}", f"{right / len(translations):.3f}"]


def _id(iri: str) -> str:
    return unsegment(iri.rpartition("/")[2])


@collection_paused()
def main(store: Path) -> None:
    generation = dmlex_ld.open_store(store).generation()
    wordnet = Side(generation.indexes["oewn"].whole(), generation.dataset("oewn").iri_at)
    abui, english = senses_of(ABUI), senses_of(ENGLISH)
    rows = []
    for seed, least in RUNS:
        senses = translated(abui, english, seed)
        matches = find_links(as_dictionary(senses, "abz", "en"), wordnet, min_score=least)
        setting = "Abui-English", str(seed), str(least or "default"), f"{len(senses):,}"
        share = f"{singled_out(senses, english):.3f}"
        rows.append((*setting, share, *accuracy(matches, senses, english)))
    senses = turned_round(translated(abui, english, 1))
    matches = find_links(as_dictionary(senses, "en", "abz"), wordnet)
    setting = "English-Abui", "1", "default", f"{len(senses):,}"
    rows.append((*setting, "", *accuracy(matches, senses, english)))
    heads = "Dictionary", "Seed", "`--min-score`", "Senses", "Singled out", "Precision", "Recall"
    print_table(heads, *rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
