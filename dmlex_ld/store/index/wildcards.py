"""Answers `search:` in SPARQL: all the entries that match, where `*` may stand at either end."""

import json

from dmlex_ld.findings import quoted
from dmlex_ld.model.writing import folded, words_in
from dmlex_ld.sparql.jobs import QueryError
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.index.search import ELEMENTS, LAST, OF_WORDS, AnyField
from dmlex_ld.store.index.searchable import Field
from dmlex_ld.store.index.secondary_fields import SecondaryField, as_compared


def paths_matching(index: Index, element: str, typed: str, language: str) -> list[str]:
    """A headword, form or translation must match whole. In other texts, words must."""
    if element not in ELEMENTS:
        raise QueryError(f"there is no search:{element}; there are {', '.join(ELEMENTS)}")
    text = typed.strip().strip("*")
    if not text or "*" in text:
        raise QueryError(f"cannot search for {quoted(typed)}; give a text, with any * at an end")
    ends = typed.strip().startswith("*"), typed.strip().endswith("*")
    numbers = set[int]()
    fields: list[AnyField] = [*Field, *SecondaryField]
    for field in (each for each in fields if element in (each.name.lower(), "any")):
        if field in OF_WORDS:
            numbers.update(_whole(index, field, folded(text), *ends, language))
        else:
            numbers.update(_within(index, field, words_in(as_compared(text, field)), *ends))
    rows = index.rows(f"SELECT path FROM entries WHERE number {AMONG}", json.dumps(list(numbers)))
    return [path for (path,) in rows]


def _whole(
    index: Index, field: AnyField, key: str, open_start: bool, open_end: bool, language: str
) -> list[int]:
    condition = "key BETWEEN ?2 AND ?3"
    if open_start:
        condition = "instr(key, ?2)" if open_end else "substr(key, -length(?2)) = ?2"
    statement = f"""SELECT entry FROM words WHERE field = ?1 AND {condition}
        AND (?4 = '' OR language LIKE ?4 OR language LIKE ?4 || '-%')"""
    rows = index.rows(statement, field.value, key, key + LAST * open_end, language)
    return [number for (number,) in rows]


def _within(
    index: Index, field: AnyField, words: list[str], open_start: bool, open_end: bool
) -> list[int]:
    if not words:
        return []
    table = "further" if isinstance(field, SecondaryField) else "texts"
    first, *rest = " ".join(words).split()
    starts = [first]
    if open_start:  # The index can find only the start of a word.
        pattern = f"%{first}{'%' * (open_end and not rest)}"
        found = index.rows(f"SELECT term FROM {table}_words WHERE term LIKE ?", pattern)
        starts = [word for (word,) in found]
    phrases = " OR ".join(f'"{" ".join((start, *rest))}"{" *" * open_end}' for start in starts)
    statement = f"SELECT rowid FROM {table} WHERE {table} MATCH ?"
    rows = index.rows(statement, f"{field.name.lower()} : ({phrases})") if phrases else []
    return [number for (number,) in rows]
