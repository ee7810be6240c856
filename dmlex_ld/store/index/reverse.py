"""The way back from a translation language: its words, each with the entries that it translates."""

import sqlite3
from collections.abc import Iterator

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.equivalents import equivalents_in, is_pointer
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.store.index.alphabet import Alphabet

REVERSE_TABLE = """
CREATE TABLE reverse (language TEXT, letter TEXT, sort_key BLOB, text TEXT, entry INTEGER);
CREATE INDEX reverse_by_letter ON reverse (language, letter, sort_key);
"""
_MOST_WORDS = 7
Letters = dict[str, dict[str, int]]
"""By language and letter, how many words there are."""


class ReverseWriter:
    def __init__(self, dictionary: Dictionary) -> None:
        targets = dictionary.translation_languages
        self._implied = targets[0] if len(targets) == 1 else UNDETERMINED_LANGUAGE
        self._own = dictionary.language
        self._alphabets: dict[str, Alphabet] = {}

    def add(self, database: sqlite3.Connection, number: int, entry: Node) -> None:
        found = [each for sense in entry.all("sense") for each in self._words(sense)]
        for language, text, lemma in dict.fromkeys(found):
            if language == self._own:  # That is a definition, and no way back.
                continue
            if language not in self._alphabets:
                self._alphabets[language] = Alphabet(language)
            letter, key = self._alphabets[language].place(lemma)
            row = language, letter, key, text, number
            database.execute("INSERT INTO reverse VALUES (?, ?, ?, ?, ?)", row)

    def _words(self, sense: Node) -> Iterator[tuple[str, str, str]]:
        """Yield the language, the text, and what it is filed as: "to weave" is under W."""
        for node in (*sense.all("headwordTranslation"), *sense.all("headwordExplanation")):
            language, text = node.text("langCode") or self._implied, node.text("text")
            found = equivalents_in(node, language)
            yield from ((language, e.written, e.lemma.removeprefix("be ")) for e in found)
            is_phrase = node.type.name == "headwordTranslation" and text[:1].isalpha()
            if (
                is_phrase
                and not found
                and 0 < text.count(" ") < _MOST_WORDS
                and not is_pointer(text)
            ):
                yield language, text, text


def reverse_letters(database: sqlite3.Connection) -> Letters:
    statement = """SELECT language, letter, COUNT(DISTINCT sort_key) FROM reverse
        GROUP BY language, letter ORDER BY MIN(sort_key)"""
    found: Letters = {}
    for language, letter, count in database.execute(statement):
        found.setdefault(language, {})[letter] = count
    return dict(sorted(found.items(), key=lambda pair: (-sum(pair[1].values()), pair[0])))
