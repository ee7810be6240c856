"""The index that search.js reads: a dataset's words, the words of its texts, and its entries.

A shard ends where its keys say so, and an entry's id and shard come from its path. So a new entry
changes a few shards, and not all that follow it.
"""

import base64
import hashlib
import json
import sqlite3
import sys
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from typing import Any

from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.model import writing
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.index.alphabet import endings
from dmlex_ld.store.index.reader import INDEX, POSITION
from dmlex_ld.store.index.search import TIERS
from dmlex_ld.store.index.searchable import AS_TYPED, Field
from dmlex_ld.web.interface import term
from dmlex_ld.web.views.terms import Terms

FOLDER = "-/search"
_File = tuple[str, bytes]
_Row = list[Any]
_LEAST_BYTES, _MOST_BYTES = 8_000, 20_000
_ENTRIES_PER_SHARD = 16
_MOST_POSTINGS, _MOST_WITH_ONE_KEY = 1200, 300
_MOST_GLOSSES, _LONGEST_GLOSS = 8, 120
_HANGUL = (*range(0x1100, 0x1113), *range(0xAC00, 0xD7A4))


def rule_files(generation: Generation) -> Iterator[_File]:
    """Yield how the server folds and ranks, which a browser's own functions do not quite match."""
    characters = [chr(code) for code in range(sys.maxunicode + 1)]
    plain_ones = (each for each in characters if each.casefold() != each.lower())
    rules = {
        "datasets": [[name, each.title] for name, each in generation.datasets.items()],
        "tiers": TIERS,
        "cases": {c: c.casefold() for c in plain_ones if unicodedata.is_normalized("NFKD", c)},
        "plain": {chr(code): text for code, text in writing.PLAIN.items()},
        "keyboard": writing.KEYBOARD,
        "marks": f"[{''.join(filter(unicodedata.combining, characters))}]",
        "unspaced": writing.UNSPACED_CHARACTER.pattern,
    }
    yield _file("rules", rules)
    statement = "SELECT 1 FROM words WHERE field IN (0, 1, 2) AND key BETWEEN ? AND ? LIMIT 1"
    if any(index.rows(statement, "\uac00", "\ud7a4") for index in generation.indexes.values()):
        for page, codes in groupby(_HANGUL, lambda code: code >> 8):
            yield _file(f"hangul/{page}", {chr(code): endings(chr(code)) for code in codes})


def index_files(
    generation: Generation, name: str, location_of: Callable[[str], str]
) -> Iterator[_File]:
    """`location_of` gives that of an entry's page, by the entry's path."""
    address = f"{sqlite_uri(dataset_folder(generation.folder, name) / INDEX)}?immutable=1&mode=ro"
    with closing(sqlite3.connect(address, uri=True)) as database:
        paths = dict(database.execute("SELECT number, path FROM entries"))
        ids = {number: _id_of(path) for number, path in paths.items()}
        shards: dict[str, Any] = {}
        for table, rows in _tables(database, ids):
            shards[table] = []
            for shard in _shards(rows):
                shard_name = f"{table}-{zlib.crc32(shard[0][0].encode()):x}"
                shards[table].append([shard[0][0], shard_name])
                yield _file(f"{name}/{shard_name}", shard)
    shards["entries"] = 1 << (len(ids) // _ENTRIES_PER_SHARD).bit_length()
    numbers: dict[int, list[int]] = defaultdict(list)
    for number, identifier in sorted(ids.items(), key=itemgetter(1)):
        numbers[int(identifier[:4], 32) % shards["entries"]].append(number)
    for shard_number, own in numbers.items():
        entries = {ids[n]: _entry(generation, name, n, location_of(paths[n])) for n in own}
        yield _file(f"{name}/e{shard_number}", entries)
    yield _file(f"{name}/shards", shards)


def _tables(
    database: sqlite3.Connection, ids: dict[int, str]
) -> Iterator[tuple[str, Iterator[_Row]]]:
    for field in (Field.HEADWORD, Field.FORM, Field.TRANSLATION):
        yield f"words{field.value}", _words(database, field.value, ids)
    yield "typed", _words(database, AS_TYPED, ids)
    database.execute("CREATE VIRTUAL TABLE temp.vocabulary USING fts5vocab(main, texts, instance)")
    database.execute("CREATE TEMP TABLE found AS SELECT col, term, doc FROM vocabulary")
    lengths = dict(database.execute("SELECT doc, COUNT(*) FROM found GROUP BY doc"))
    positions = dict(database.execute(f"SELECT number, {POSITION} FROM entries"))
    order = {number: (length, positions[number]) for number, length in lengths.items()}
    for field in Field:
        yield f"texts{field.value}", _postings(database, field, ids, order)


def _words(database: sqlite3.Connection, field: int, ids: dict[int, str]) -> Iterator[_Row]:
    statement = f"""SELECT key, text, entry FROM words CROSS JOIN entries ON number = entry
        WHERE field = ? ORDER BY key, is_item, homograph, {POSITION}"""
    for key, rows in groupby(database.execute(statement, [field]), itemgetter(0)):
        for _, text, entry in list(dict.fromkeys(rows))[:_MOST_WITH_ONE_KEY]:
            yield [key, "" if text == key else text, ids[entry]]


def _postings(
    database: sqlite3.Connection,
    field: Field,
    ids: dict[int, str],
    order: dict[int, tuple[int, int]],
) -> Iterator[_Row]:
    """The shortest entry comes first, much as the server ranks them."""
    statement = "SELECT term, doc FROM found WHERE col = ? ORDER BY rowid"
    for word, rows in groupby(database.execute(statement, [field.name.lower()]), itemgetter(0)):
        numbers = sorted({number for _, number in rows}, key=order.__getitem__)
        postings = (ids[n] + _length_sign(order[n][0]) for n in numbers[:_MOST_POSTINGS])
        yield [word, "".join(postings), *[1] * (len(numbers) > _MOST_POSTINGS)]


def _length_sign(length: int) -> str:
    return chr(ord("#") + min(length, 50 + length // 20, 90))


def _shards(rows: Iterable[_Row]) -> Iterator[list[_Row]]:
    shard: list[_Row] = []
    size = 0
    for key, with_key in groupby(rows, itemgetter(0)):
        is_a_start = zlib.crc32(key.encode()) % 32 == 0
        if size > (_LEAST_BYTES if is_a_start else _MOST_BYTES):
            yield shard
            shard, size = [], 0
        for row in with_key:
            shard.append(row)
            size += len(str(row).encode())
    if shard:
        yield shard


def _entry(generation: Generation, name: str, number: int, location: str) -> _Row:
    index = generation.indexes[name]
    terms, node = Terms(index), index.part(number).node
    glosses = [[_cut(text), language] for text, language in terms.glosses(node)[:_MOST_GLOSSES]]
    naming = node.text("headword"), node.number("homographNumber"), terms.language_of_entry(node)
    return [location, *naming, [term(each) for each in terms.tags(node, "partOfSpeech")], glosses]


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_GLOSS else f"{text[:_LONGEST_GLOSS].rstrip()}…"


def _id_of(path: str) -> str:
    return base64.b32hexencode(hashlib.blake2b(path.encode(), digest_size=5).digest()).decode()


def _file(name: str, content: object) -> _File:
    text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
    return f"{FOLDER}/{name}.json", text.encode()
