"""One side of a linking, as a flat list of words and their senses."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import child_paths
from dmlex_ld.model.equivalents import Equivalent, equivalents_in, small_words
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE


class Side(NamedTuple):
    dictionary: Dictionary
    iri_at: Callable[[str], str]


class Languages(NamedTuple):
    """As primary subtags."""

    headword: str = UNDETERMINED_LANGUAGE
    translation: str = UNDETERMINED_LANGUAGE
    """Of a translation that names none."""


class Item(NamedTuple):
    """An entry or a sense."""

    node: Node
    iri: str
    lemma: str
    languages: Languages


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
    declared = dictionary.translation_languages
    translation = declared[0] if len(declared) == 1 else UNDETERMINED_LANGUAGE
    own = dictionary.language
    paths = child_paths(dictionary.root, "", "entry")
    for entry, path in zip(dictionary.entries, paths, strict=True):
        lemma = unicodedata.normalize("NFC", " ".join(entry.text("headword").split()))
        languages = _languages(entry.text("langCode") or own, translation)
        nodes = entry.all("sense")
        sense_paths = child_paths(entry, path, "sense") if nodes else []
        senses = [
            Item(n, iri_at(p), lemma, languages) for n, p in zip(nodes, sense_paths, strict=True)
        ]
        words.append(Word(Item(entry, iri_at(path), lemma, languages), languages.headword, senses))
    return words


def translations_of(sense: Node, languages: Languages) -> list[tuple[str, str]]:
    """Return the language and text of each translation and explanation."""
    return [
        (_primary(each.text("langCode")) or languages.translation, each.text("text"))
        for type_name in ("headwordTranslation", "headwordExplanation")
        for each in sense.all(type_name)
    ]


def equivalents_of(sense: Item) -> list[Equivalent]:
    """Return those in other languages than the headword's, each once."""
    found: dict[tuple[str, str], Equivalent] = {}
    for type_name in ("headwordTranslation", "headwordExplanation"):
        for node in sense.node.all(type_name):
            language = _primary(node.text("langCode")) or sense.languages.translation
            for each in equivalents_in(node, language):
                if language != sense.languages.headword and not each.is_general:
                    found.setdefault((language, each.lemma.casefold()), each)
    return list(found.values())


def remarks_of(sense: Item, language: str, lemmas: list[str]) -> str:
    """Return what a sense says in a language, apart from these words."""
    texts = (text for its, text in translations_of(sense.node, sense.languages) if its == language)
    remarks = " ".join(dict.fromkeys(texts))
    known = {word for lemma in lemmas for word in lemma.casefold().split()}
    known.update(small_words(language), [""])
    words = re.split(r"[\s,;:./_()\[\]]+", remarks.casefold())
    return " ".join(word for word in words if word not in known)


def same_language(one: str, other: str) -> bool:
    return one == other or UNDETERMINED_LANGUAGE in (one, other)


@cache
def _languages(headword: str, translation: str) -> Languages:
    return Languages(_primary(headword), _primary(translation))


def _primary(tag: str) -> str:
    return tag.partition("-")[0].lower()
