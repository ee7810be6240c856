"""One side of a linking, as a flat list of words and their senses."""

import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import child_paths


class Side(NamedTuple):
    dictionary: Dictionary
    iri_at: Callable[[str], str]


class Item(NamedTuple):
    """An entry or a sense."""

    node: Node
    iri: str
    lemma: str


class Word(NamedTuple):
    entry: Item
    language: str
    """The primary subtag alone."""
    senses: list[Item]


def words_of(side: Side) -> list[Word]:
    dictionary, iri_at = side
    if not dictionary.entries:
        return []
    words = []
    paths = child_paths(dictionary.root, "", "entry")
    for entry, path in zip(dictionary.entries, paths, strict=True):
        lemma = unicodedata.normalize("NFC", " ".join(entry.text("headword").split()))
        language = (entry.text("langCode") or dictionary.language).partition("-")[0].lower()
        nodes = entry.all("sense")
        sense_paths = child_paths(entry, path, "sense") if nodes else []
        senses = [Item(n, iri_at(p), lemma) for n, p in zip(nodes, sense_paths, strict=True)]
        words.append(Word(Item(entry, iri_at(path), lemma), language, senses))
    return words
