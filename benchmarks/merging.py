"""How right the results of `merge` are, on word lists whose synsets are known and hidden.

    python -m benchmarks.merging STORE [ILI_MAP] [--fit TAB TAB ...]

STORE has the English wordnet as `oewn`. Each word list is a wordnet whose senses are translated by
one or two words, drawn from the English synset. A tab file needs CILI's ili-map-pwn30.tab.
"""

import csv
import gzip
import json
import random
import tempfile
from argparse import ArgumentParser
from collections import defaultdict
from copy import copy
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import iterparse

import dmlex_ld
from benchmarks.measuring import print_table
from benchmarks.regression import fit_logistic
from benchmarks.wordnet import ENGLISH
from dmlex_ld.capacity import collection_paused
from dmlex_ld.linking.glosses import Vectorizer
from dmlex_ld.linking.job import side_of
from dmlex_ld.linking.pivots import pivot_evidence
from dmlex_ld.linking.translations import TranslationLinker
from dmlex_ld.linking.vocabulary import Vocabulary

HELD_OUT = {"abz": "abwn.xml", "sq": "wn-data-als.tab", "sv": "wn-data-swe.tab"}
_WORD_CLASSES = {"n": "noun", "v": "verb", "a": "adjective", "s": "adjective", "r": "adverb"}


class Sense(NamedTuple):
    lemma: str
    word_class: str
    ili: str


WordList = dict[Sense, list[str]]


def senses_of(wordnet: Path, ilis: dict[str, str]) -> list[Sense]:
    """Read without dmlex-ld, so that the right answers do not depend on it."""
    found, ilis = [], dict(ilis)
    if wordnet.suffix == ".tab":
        for synset, kind, lemma, *_ in (r for r in _rows(wordnet) if len(r) > 2):
            if kind.endswith("lemma"):
                found.append(Sense(lemma.strip(), _WORD_CLASSES[synset[-1]], synset))
    else:
        with (gzip.open if wordnet.suffix == ".gz" else open)(wordnet, "rb") as stream:
            for _, element in iterparse(stream):
                if element.tag == "LexicalEntry":
                    lemma = element[0].attrib
                    word = lemma["writtenForm"], _WORD_CLASSES.get(lemma["partOfSpeech"], "")
                    found += [Sense(*word, each.attrib["synset"]) for each in element.iter("Sense")]
                    element.clear()
                elif element.tag == "Synset":
                    ilis[element.attrib["id"]] = element.attrib["ili"]
                    element.clear()
    return [s._replace(ili=ilis[s.ili]) for s in found if ilis.get(s.ili, "in") not in ("", "in")]


def _rows(file: Path) -> list[list[str]]:
    lines = file.read_text("utf-8").splitlines()
    return list(csv.reader(lines, delimiter="\t", quoting=csv.QUOTE_NONE))


def word_list(foreign: list[Sense], english: dict[str, list[str]], seed: str) -> WordList:
    chance = random.Random(seed)
    return {
        sense: chance.sample(words, min(len(words), chance.randint(1, 2)))
        for sense in foreign
        if sense.lemma and (words := english.get(sense.ili))
    }


def load(store: dmlex_ld.Store, language: str, words: WordList, folder: Path) -> None:
    """A sense's id is its number, which says nothing of its synset."""
    senses = defaultdict(list)
    for number, (sense, texts) in enumerate(words.items()):
        translations = [{"text": text} for text in dict.fromkeys(texts)]
        senses[sense[:2]].append({"id": str(number), "headwordTranslations": translations})
    entries = [
        {"headword": lemma, "partsOfSpeech": [tag] if tag else [], "senses": its_senses}
        for (lemma, tag), its_senses in senses.items()
    ]
    file = folder / f"{language}.json"
    content = {"langCode": language, "translationLanguages": ["en"], "entries": entries}
    file.write_text(json.dumps(content), "utf-8")
    dmlex_ld.load(store, dmlex_ld.read(file, repair=True))


def scores(found: set[tuple[str, str]], right: set[tuple[str, str]]) -> tuple[float, float, float]:
    hits = len(found & right)
    return hits / max(len(found), 1), hits / len(right), 2 * hits / (len(found) + len(right))


def inverse_consultation(one: WordList, other: WordList) -> dict[tuple[str, str], float]:
    """One-time inverse consultation (Tanaka and Umemura, 1994), within a part of speech."""
    sides: list[dict[tuple[str, str], set[str]]] = [defaultdict(set), defaultdict(set)]
    for side, words in zip(sides, (one, other), strict=True):
        for sense, texts in words.items():
            side[sense[:2]].update(texts)
    users = defaultdict(list)
    for word, texts in sides[1].items():
        for text in texts:
            users[text, word[1]].append(word)
    found: dict[tuple[str, str], float] = {}
    for word, texts in sides[0].items():
        for theirs in {each for text in texts for each in users[text, word[1]]}:
            score = 2 * len(texts & sides[1][theirs]) / (len(texts) + len(sides[1][theirs]))
            found[word[0], theirs[0]] = max(score, found.get((word[0], theirs[0]), 0))
    return found


def true_pairs(one: WordList, other: WordList) -> set[tuple[str, str]]:
    words = defaultdict(list)
    for sense in other:
        words[sense.ili].append(sense.lemma)
    return {(sense.lemma, word) for sense in one for word in words[sense.ili]}


def measure(store: dmlex_ld.Store, lists: dict[str, WordList], folder: Path) -> None:
    pairs = list(combinations(lists, 2))
    unlinked = [word_pairs(store, *pair, folder) for pair in pairs]
    rows, pooled = [], (set(), set())
    for language, words in lists.items():
        dmlex_ld.link(store, language, "oewn")
        dmlex_ld.merge(store, language, "oewn", folder / f"wn-{language}.xml", make="wordnet")
        found = {(language + s.lemma, s.ili) for s in senses_of(folder / f"wn-{language}.xml", {})}
        right = {(language + sense.lemma, sense.ili) for sense in words}
        pooled = pooled[0] | found, pooled[1] | right
        rows.append((language, f"{len(right):,}", *shown(scores(found, right)[:2])))
    rows.append(("all", f"{len(pooled[1]):,}", *shown(scores(*pooled)[:2])))
    print_table(("New wordnet", "Senses", "Precision", "Recall"), *rows)
    rows = []
    for (one, other), alone in zip(pairs, unlinked, strict=True):
        right, rival = (f(lists[one], lists[other]) for f in (true_pairs, inverse_consultation))
        best = max(
            scores({pair for pair, score in rival.items() if score >= least / 20}, right)[2]
            for least in range(21)
        )
        for how, found in (("linked", word_pairs(store, one, other, folder)), ("unlinked", alone)):
            rows.append((f"{one}-{other}, {how}", *shown((*scores(found, right), best))))
    print_table(("Bilingual", "Precision", "Recall", "F1", "Inverse consultation's best F1"), *rows)


def shown(figures: tuple[float, ...]) -> list[str]:
    return [f"{each:.3f}" for each in figures]


def word_pairs(store: dmlex_ld.Store, one: str, other: str, folder: Path) -> set[tuple[str, str]]:
    file = folder / f"{one}-{other}.json"
    dmlex_ld.merge(store, one, other, file, make="bilingual", overwrite=True)
    return {
        (entry["headword"], translation["text"])
        for entry in json.loads(file.read_text("utf-8"))["entries"]
        for sense in entry["senses"]
        for translation in sense["headwordTranslations"]
    }


def fit(store: dmlex_ld.Store, lists: dict[str, WordList]) -> None:
    """Print the weights for dmlex_ld/linking/translations.py and pivots.py."""
    sides = {name: Vocabulary(side_of(store.generation(), name)) for name in (*lists, "oewn")}
    ilis = {name: [sense.ili for sense in words] for name, words in lists.items()}
    wordnet, vectorizer, cases = sides["oewn"], Vectorizer([]), defaultdict(list)
    targets = {"for synsets": wordnet, "for senses": copy(wordnet)}
    targets["for senses"].prominence = lambda _meaning: 1
    for name, (kind, target) in product(lists, targets.items()):
        for sense, choice in TranslationLinker(sides[name], target, vectorizer).choices():
            meant = wordnet.synsets[wordnet.meaning_of(choice.senses[0])].ilis
            is_right = any(
                each.endswith("/" + ilis[name][int(sense.node.text("id"))]) for each in meant
            )
            cases[kind].append((choice.evidence.signals(), is_right))
    for one, other in combinations(lists, 2):
        for ours, theirs, evidence in pivot_evidence(sides[one], sides[other], vectorizer):
            is_right = (
                ilis[one][int(ours.node.text("id"))] == ilis[other][int(theirs.node.text("id"))]
            )
            cases["pivots"].append((evidence.signals(), is_right))
    for name, found in cases.items():
        weights = fit_logistic(*zip(*found, strict=True), [1] * len(found))
        print(name, [round(each, 2) for each in weights])


@collection_paused()
def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path)
    parser.add_argument("ili_map", type=Path, nargs="?")
    parser.add_argument("--fit", type=Path, nargs="+", help="tab files of other languages")
    given = parser.parse_args()
    rows = _rows(given.ili_map) if given.ili_map else []
    ilis = {offset.replace("-s", "-a"): ili for ili, offset in rows}
    english = defaultdict(list)
    for sense in senses_of(ENGLISH, {}):
        english[sense.ili].append(sense.lemma)
    files = {language: ENGLISH.with_name(name) for language, name in HELD_OUT.items()}
    if given.fit:
        files = {file.stem[-3:]: file for file in given.fit}
    lists = {name: word_list(senses_of(file, ilis), english, name) for name, file in files.items()}
    lists = {name: words for name, words in lists.items() if words}
    with tempfile.TemporaryDirectory(dir=given.store.parent) as folder:
        dmlex_ld.open_store(given.store).backup(Path(folder, "store"))
        store = dmlex_ld.open_store(Path(folder, "store"))
        for language, words in lists.items():
            load(store, language, words, Path(folder))
        if given.fit:
            fit(store, lists)
        else:
            measure(store, lists, Path(folder))


if __name__ == "__main__":
    main()
