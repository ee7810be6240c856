"""Lists to browse, beyond the letters of the headwords: reverse indexes and topics."""

import json
import re
import unicodedata
from collections import Counter
from functools import cached_property
from typing import NamedTuple

from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.index.reader import LISTED, POSITION, Index, Listed
from dmlex_ld.store.index.reverse import Letters
from dmlex_ld.store.index.searchable import SEPARATOR

_is_of_topics = re.compile(r"(?i)domain|topic|subject|semantic|thesaurus|^dom$|^field$").search
_MOST_TOPICS = 5000
_MOST_KEYS, _LEAST_SHARE = 24, 0.005
_ON_KEYBOARDS = set("абвгдеёжзийклмнопрстуфхцчшщъыьэюя")


class ReverseWord(NamedTuple):
    text: str
    entries: list[Listed]


class Browsing:
    """Safe to share between threads."""

    def __init__(self, index: Index) -> None:
        self._index = index

    @property
    def reverse_letters(self) -> Letters:
        stored: Letters = self._index.summary["reverse"]
        return stored

    @property
    def has_translations(self) -> bool:
        return bool(self.reverse_letters)

    def reverse(self, language: str, letter: str, limit: int, offset: int) -> list[ReverseWord]:
        statement = """SELECT MIN(text), json_group_array(DISTINCT entry) FROM reverse
            WHERE language = ? AND letter = ?
            GROUP BY sort_key ORDER BY sort_key LIMIT ? OFFSET ?"""
        words = []
        for text, numbers in self._index.rows(statement, language, letter, limit, offset):
            among = f"number {AMONG}"
            words.append(ReverseWord(text, self._entries(among, numbers)))
        return words

    @cached_property
    def topics(self) -> list[str]:
        """The tags of the labels that name a domain."""
        found = []
        for tag in list(self._index.counts("label"))[:_MOST_TOPICS]:
            declaration = self._index.declaration("labelTag", tag)
            if declaration and _is_of_topics(declaration.text("typeTag")):
                found.append(tag)
        return found

    @cached_property
    def topic_sets(self) -> Counter[frozenset[str]]:
        """How many entries have each combination of topics."""
        found: Counter[frozenset[str]] = Counter()
        topics = frozenset(self.topics)
        for facets, count in self._index.rows("SELECT facets, COUNT(*) FROM entries GROUP BY 1"):
            tags = (f.removeprefix("label:") for f in facets.split(SEPARATOR) if f[:6] == "label:")
            found[topics.intersection(tags)] += count
        return found

    def with_labels(self, tags: list[str], limit: int, offset: int) -> list[Listed]:
        facets = json.dumps([f"{SEPARATOR}label:{tag}{SEPARATOR}" for tag in tags])
        condition = "EXISTS (SELECT 1 FROM json_each(?) WHERE instr(facets, value))"
        return self._entries(condition, facets, limit, offset)

    def _entries(
        self, condition: str, value: str, limit: int = -1, offset: int = 0
    ) -> list[Listed]:
        statement = f"""SELECT {LISTED} FROM entries WHERE {condition}
            ORDER BY sort_key, homograph, {POSITION} LIMIT ? OFFSET ?"""
        return [Listed(*row) for row in self._index.rows(statement, value, limit, offset)]

    @cached_property
    def special_letters(self) -> list[str]:
        """Those of the headwords that keyboards lack, with those of its own alphabet first."""
        summary = self._index.summary
        own = re.split("[ /]", summary.get("alphabet", ""))
        statement = (
            "SELECT headword FROM entries WHERE length(headword) < length(CAST(headword AS BLOB))"
        )
        counts = Counter(
            letter
            for (headword,) in self._index.rows(f"{statement} LIMIT 20000")
            for letter in dict.fromkeys(_letters_in(headword.lower()))
            if _is_special(letter)
        )
        least = _LEAST_SHARE * sum(summary["letters"].values())
        common = sorted(letter for letter, n in counts.most_common(_MOST_KEYS) if n >= least)
        given = [each.lower() for each in own if not each.isascii()]
        return list(dict.fromkeys(given or common))[: _MOST_KEYS * 2]


def _letters_in(word: str) -> list[str]:
    """Return each character with its accents."""
    letters = [""]
    for character in unicodedata.normalize("NFC", word):
        if unicodedata.combining(character):
            letters[-1] += character
        else:
            letters.append(character)
    return [each for each in letters if each[:1].isalpha()]


def _is_special(letter: str) -> bool:
    """Writers of other scripts have keyboards for them."""
    script = unicodedata.name(letter[0], "").partition(" ")[0]
    if letter.isascii() or letter[0] in _ON_KEYBOARDS:
        return False
    return script in ("LATIN", "MODIFIER", "CYRILLIC")
