"""The way back from a translation language: its words, each with the entries that it translates."""

import re
import sqlite3
from collections.abc import Iterator

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.languages import primary_language
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.model.writing import without_placeholders
from dmlex_ld.store.index.alphabet import Alphabet

REVERSE_TABLE = """
CREATE TABLE reverse (language TEXT, letter TEXT, sort_key BLOB, text TEXT, entry INTEGER);
CREATE INDEX reverse_by_letter ON reverse (language, letter, sort_key);
"""
Letters = dict[str, dict[str, int]]
"""By language and letter, how many words there are."""
_MOST_WORDS, _MOST_CHARACTERS = 4, 40
_ASIDE = re.compile(r"\s*(\([^()]*\)|\[[^\[\]]*\])")
_PARTING = re.compile("[;,；，、،؛]")
# "to weave" is looked for under W.
_LEADING = {
    "en": "to be|to|an?|the",
    "fr": "se|une?|les?|la",
    "es": "una?|el|la",
    "pt": "uma?|o",
    "de": "sich|eine?|der|die|das",
}


class ReverseWriter:
    def __init__(self, dictionary: Dictionary) -> None:
        targets = dictionary.translation_languages
        self._implied = targets[0] if len(targets) == 1 else UNDETERMINED_LANGUAGE
        self._own = dictionary.language
        self._alphabets: dict[str, Alphabet] = {}

    def add(self, database: sqlite3.Connection, number: int, entry: Node) -> None:
        found = [each for sense in entry.all("sense") for each in self._words(sense)]
        for language, text in dict.fromkeys(found):
            if language == self._own:  # That is a definition, and no way back.
                continue
            if language not in self._alphabets:
                self._alphabets[language] = Alphabet(language)
            letter, key = self._alphabets[language].place(_filed_as(text, language))
            row = language, letter, key, text, number
            database.execute("INSERT INTO reverse VALUES (?, ?, ?, ?, ?)", row)

    def _words(self, sense: Node) -> Iterator[tuple[str, str]]:
        for node in sense.all("headwordTranslation"):
            text = without_placeholders(node) if node.children else ""
            for part in _parts(text or node.text("text")) or [node.text("text")]:
                yield node.text("langCode") or self._implied, part
        for node in sense.all("headwordExplanation"):
            for part in _parts(node.text("text")):
                yield node.text("langCode") or self._implied, part


def reverse_letters(database: sqlite3.Connection) -> Letters:
    statement = """SELECT language, letter, COUNT(DISTINCT sort_key) FROM reverse
        GROUP BY language, letter ORDER BY MIN(sort_key)"""
    found: Letters = {}
    for language, letter, count in database.execute(statement):
        found.setdefault(language, {})[letter] = count
    return dict(sorted(found.items(), key=lambda pair: (-sum(pair[1].values()), pair[0])))


def _parts(text: str) -> list[str]:
    """Return the items of a list such as "basket, creel; hat", and nothing of a longer text."""
    found = []
    for clause in _ASIDE.sub("", text).split(";"):
        parts = [part for each in _PARTING.split(clause) if (part := each.strip(" .。:"))]
        if all(map(_is_short, parts)):
            found += parts
    return found


def _is_short(text: str) -> bool:
    return len(text.split()) <= _MOST_WORDS and len(text) <= _MOST_CHARACTERS


def _filed_as(text: str, language: str) -> str:
    leading = _LEADING.get(primary_language(language))
    if leading is None or " " not in text:
        return text
    return re.sub(f"(?i)^(?:{leading}) ", "", text)
