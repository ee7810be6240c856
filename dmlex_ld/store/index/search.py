"""Finds entries in the datasets' indexes. What is typed is only ever text."""

import difflib
import json
import string
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.model import Node
from dmlex_ld.model.writing import as_typed, folded, words_in
from dmlex_ld.store.index.alphabet import endings
from dmlex_ld.store.index.reader import LISTED, POSITION, Index, Listed
from dmlex_ld.store.index.searchable import AS_TYPED, SEPARATOR, Field
from dmlex_ld.store.index.secondary_fields import SecondaryField, as_compared, secondary_texts

_LONGEST = 200
_MOST_WORDS = 12
_RANKED_AMONG = 1000
_NEAR_UP_TO_LETTERS = 24
_NEIGHBOURS = 1500
LAST = "\U0010ffff"
_EXACT, _PREFIX, _WITHIN = "exact", "prefix", "within"
_TYPED, _TYPED_PREFIX = "typed", "typed prefix"
"""As the first two, but for marks, and letters that a keyboard lacks."""
OF_WORDS = (Field.HEADWORD, Field.FORM, Field.TRANSLATION)
TIERS = (
    *((field, _EXACT) for field in OF_WORDS),
    *((Field.HEADWORD, way) for way in (_TYPED, _PREFIX, _TYPED_PREFIX, _WITHIN)),
    *((field, way) for field in OF_WORDS[1:] for way in (_PREFIX, _WITHIN)),
    (Field.DEFINITION, _WITHIN),
)
AnyField = Field | SecondaryField
_ALL_TIERS: list[tuple[AnyField, str]] = [*TIERS, *((field, _WITHIN) for field in SecondaryField)]
ELEMENTS = (*(field.name.lower() for field in (*Field, *SecondaryField)), "any")
"""What a search can be told to look in."""


@dataclass(frozen=True, slots=True)
class Filters:
    language: str = ""
    """Of the text that matches."""
    part_of_speech: str = ""
    label: str = ""
    element: str = ""
    """One of ELEMENTS."""


class Hit(NamedTuple):
    dataset: str
    entry: Listed
    field: AnyField
    text: str
    """The form or translation that matched, where that is known."""
    is_exact: bool

    @property
    def word(self) -> str:
        return self.text if self.field == Field.TRANSLATION else self.entry.headword


def search(
    indexes: Mapping[str, Index],
    typed: str,
    filters: Filters,
    limit: int,
    *,
    quick: bool = False,
    exact: bool = False,
) -> list[Hit]:
    """Return the best matches, an entry once. A quick search looks at the start of words only,
    and an exact one at whole headwords.
    """
    typed = cleaned(typed)
    if not folded(typed):
        return []
    hits: dict[tuple[str, int], Hit] = {}
    for field, way in _tiers(filters.element):
        if len(hits) >= limit or (exact and field != Field.HEADWORD):
            break
        if quick and way == _WITHIN and (hits or field != Field.HEADWORD):
            continue
        most = _RANKED_AMONG if field is SecondaryField.PRONUNCIATION else limit + len(hits)
        tier = [
            Hit(name, Listed(*row[:-1]), field, row[-1], way in (_EXACT, _TYPED))
            for name, index in indexes.items()
            for row in _matches(index, typed, field, way, filters, most)
        ]
        if field is SecondaryField.PRONUNCIATION:  # Full-text ranks favour the shortest entries.
            tier.sort(key=lambda hit: _sound_distance(indexes[hit.dataset], hit.entry, typed))
        elif way in (_EXACT, _PREFIX):
            tier.sort(
                key=lambda hit: (way == _PREFIX and folded(hit.text), *_distance(hit.text, typed))
            )
        for hit in tier:
            hits.setdefault((hit.dataset, hit.entry.number), hit)
    return list(hits.values())[:limit]


def _tiers(element: str) -> Sequence[tuple[AnyField, str]]:
    if not element:
        return TIERS
    return [tier for tier in _ALL_TIERS if element in (tier[0].name.lower(), "any")]


def matching_text(entry: Node, field: SecondaryField, typed: str) -> str:
    """Return the example or the like that comes closest to what was typed."""
    texts = (text for its, text in secondary_texts(entry) if its is field)
    return min(texts, key=lambda text: _further_distance(text, typed, field), default="")


def _sound_distance(index: Index, entry: Listed, typed: str) -> tuple[int, ...]:
    field = SecondaryField.PRONUNCIATION
    text = matching_text(index.part(entry.number).node, field, typed)
    return _further_distance(text, typed, field)


def _further_distance(text: str, typed: str, field: SecondaryField) -> tuple[int, ...]:
    """Nearest is the same text, then one with the same words, then one that begins with them."""
    words, wanted = (words_in(as_compared(each, field)) for each in (text, typed))
    line = " ".join(["", *words])
    missing = sum(f" {word}" not in line for word in wanted)
    begins_so = line.startswith(" ".join(["", *wanted]))
    return missing, words != wanted, not begins_so, text.strip("/[]") != typed.strip("/[]")


def with_word(index: Index, word: str, *, inflected: bool) -> list[Listed]:
    """Return the entries with just this headword or, if asked, this inflected form."""
    statement = f"""SELECT {LISTED}, text FROM words CROSS JOIN entries ON number = entry
        WHERE field IN (0, ?) AND key = ? ORDER BY field, {POSITION}"""
    rows = index.rows(statement, Field.FORM.value if inflected else 0, folded(word))
    composed = unicodedata.normalize("NFC", word)
    return list(
        {row[0]: Listed(*row[:-1]) for row in rows if not _distance(row[-1], composed)[0]}.values()
    )


def cleaned(typed: str) -> str:
    text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in typed[:_LONGEST])
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _distance(text: str, typed: str) -> tuple[bool, bool]:
    composed = unicodedata.normalize("NFC", text)
    return composed != typed, composed.casefold() != typed.casefold()


def _matches(
    index: Index, typed: str, field: AnyField, way: str, filters: Filters, limit: int
) -> list[tuple[int, str, str, int | None, str, str]]:
    conditions, values = _conditions(index, filters, field)
    if way == _WITHIN:
        phrases = [f'"{word}"' for word in words_in(as_compared(typed, field))[:_MOST_WORDS]]
        if not phrases:
            return []
        # One letter would be the start of too many words.
        query = (
            f"{field.name.lower()} : ({' '.join(phrases)}{' *' if len(phrases[-1]) > 3 else ''})"
        )
        table = "further" if isinstance(field, SecondaryField) else "texts"
        statement = f"""SELECT {LISTED}, '' FROM (
            SELECT {LISTED}, rank FROM {table} CROSS JOIN entries ON number = {table}.rowid
            WHERE {table} MATCH ? {conditions} LIMIT {_RANKED_AMONG}) AS entries
            ORDER BY rank, {POSITION} LIMIT ?"""
        return index.rows(statement, query, *values, limit)
    key, stored = folded(typed), field.value
    if way in (_TYPED, _TYPED_PREFIX):
        key, stored, way = as_typed(key), AS_TYPED, _EXACT if way == _TYPED else _PREFIX
    if not key:
        return []
    if filters.language:
        conditions += " AND (language LIKE ? OR language LIKE ?)"
        values += filters.language, f"{filters.language}-%"
    spans = [(key, key)]
    if way == _PREFIX:
        stem = key[:-1]
        spans = [(stem + low, stem + high + LAST) for low, high in endings(key[-1])]
        spans = [(f"{low}\x01" if low == key else low, high) for low, high in spans]
    statement = f"""SELECT {LISTED}, text FROM words CROSS JOIN entries ON number = entry
        WHERE field = ? AND key BETWEEN ? AND ? {conditions}
        ORDER BY key{", is_item, homograph" if way == _EXACT else ""}, {POSITION} LIMIT ?"""
    return [row for s in spans for row in index.rows(statement, stored, *s, *values, limit)]


def _conditions(index: Index, filters: Filters, field: AnyField) -> tuple[str, list[str]]:
    conditions, values = "", []
    for kind, wanted in (
        ("into" if field == Field.TRANSLATION else "lang", filters.language),
        ("pos", filters.part_of_speech),
        ("label", filters.label),
    ):
        if wanted:
            tags = [
                tag for tag in index.counts(kind) if wanted.casefold() in _names(index, kind, tag)
            ]
            conditions += " AND EXISTS (SELECT 1 FROM json_each(?) WHERE instr(facets, value))"
            conditions += "" if tags else " AND 0"
            values.append(json.dumps([f"{SEPARATOR}{kind}:{tag}{SEPARATOR}" for tag in tags]))
    return conditions, values


def _names(index: Index, kind: str, tag: str) -> Iterator[str]:
    """A filter may give a tag, its description or, across datasets, its usual name."""
    yield tag.casefold()
    if kind in ("lang", "into"):
        yield tag.casefold().partition("-")[0]
        return
    declaration = index.declaration("partOfSpeechTag" if kind == "pos" else "labelTag", tag)
    description = declaration.text("description") if declaration else ""
    yield description.casefold()
    if kind == "pos":
        yield (part_of_speech(tag, description) or "").casefold()


def near_misses(indexes: Mapping[str, Index], typed: str, limit: int) -> list[Hit]:
    """Return words one slip away from what was typed or, failing that, headwords much like it.

    A word is given once, and headwords come before translations.
    """
    key = folded(cleaned(typed))
    if not 1 < len(key) <= _NEAR_UP_TO_LETTERS:
        return []
    plain, hits = as_typed(key), []
    for name, index in indexes.items():
        characters = "".join({*index.summary["characters"], *string.ascii_lowercase})
        slips = {slip for each in {key, plain} for slip in _one_slip_from(each, characters)}
        hits += _with_keys(name, index, slips)
    if not hits:
        statement = f"""SELECT DISTINCT key FROM words
            WHERE field IN (0, {AS_TYPED}) AND key BETWEEN ? AND ? LIMIT ?"""
        for name, index in indexes.items():
            starts = {key[:3], key[:2]}
            keys = {k for s in starts for (k,) in index.rows(statement, s, s + LAST, _NEIGHBOURS)}
            hits += _with_keys(name, index, set(difflib.get_close_matches(key, keys, limit, 0.72)))

    def distance(hit: Hit) -> tuple[bool, float]:
        likeness = difflib.SequenceMatcher(None, plain, as_typed(folded(hit.text))).ratio()
        return hit.field == Field.TRANSLATION, -likeness

    nearest: dict[str, Hit] = {}
    for hit in sorted(hits, key=distance):
        nearest.setdefault(hit.word, hit)
    return list(nearest.values())[:limit]


def _with_keys(name: str, index: Index, keys: set[str]) -> list[Hit]:
    statement = f"""SELECT {LISTED}, field, text FROM words CROSS JOIN entries ON number = entry
        WHERE field IN (0, 1, 2, {AS_TYPED}) AND key IN (SELECT value FROM json_each(?))
        GROUP BY field, text LIMIT 200"""
    rows = index.rows(statement, json.dumps(sorted(keys), ensure_ascii=False))
    return [
        Hit(name, Listed(*row), Field(field if field == Field.TRANSLATION else 0), text, False)
        for *row, field, text in rows
    ]


def _one_slip_from(key: str, characters: str) -> set[str]:
    slips = set()
    for index in range(len(key) + 1):
        before, after = key[:index], key[index:]
        slips |= {before + after[1:], before + after[1:2] + after[:1] + after[2:]}
        slips.update(before + c + rest for c in characters for rest in (after, after[1:]))
    return slips - {key}
