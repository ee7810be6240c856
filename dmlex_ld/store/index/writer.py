"""Writes a dataset's SQLite index."""

import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from dmlex_ld.derive.dmlex_triples import DmlexTriples, Part
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import bounded_path, companion_id, id_path, is_named_by_id, tag_path
from dmlex_ld.model.keys import identified
from dmlex_ld.model.labels import synset_declared_by
from dmlex_ld.model.spool import mentioning
from dmlex_ld.model.table import Table
from dmlex_ld.progress import track
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.disk.records import head_record, record
from dmlex_ld.store.index.alphabet import Alphabet
from dmlex_ld.store.index.reader import INDEX, Stored
from dmlex_ld.store.index.reverse import REVERSE_TABLE, ReverseWriter, reverse_letters
from dmlex_ld.store.index.searchable import SEPARATOR, Field, Reader
from dmlex_ld.store.index.secondary_fields import SECONDARY_TABLE, add_secondary, remove_secondary

_TABLES = """
CREATE TABLE head (record TEXT, summary TEXT);
CREATE TABLE parts (number INTEGER PRIMARY KEY, type TEXT, path TEXT, record TEXT);
-- A reload leaves parts their numbers. Those from first to last follow one another in the source.
CREATE TABLE runs (start INTEGER PRIMARY KEY, first INTEGER UNIQUE, last INTEGER);
CREATE TABLE entries (number INTEGER PRIMARY KEY, path TEXT, headword TEXT, homograph INTEGER,
                      letter TEXT, sort_key BLOB, facets TEXT);
-- Every path that does not start with its part's: ids within an entry, and entries' addresses.
CREATE TABLE places (path TEXT PRIMARY KEY, part INTEGER) WITHOUT ROWID;
CREATE TABLE members (relation INTEGER, position INTEGER, entry INTEGER, path TEXT,
                      PRIMARY KEY (relation, position)) WITHOUT ROWID;
-- Members that point into another dataset.
CREATE TABLE outside (relation INTEGER, relation_path TEXT, position INTEGER, ref TEXT);
CREATE TABLE synsets (id TEXT, position INTEGER, entry INTEGER, path TEXT);
CREATE TABLE words (field INTEGER, key TEXT, entry INTEGER, text TEXT, language TEXT,
                    is_item INTEGER);
CREATE VIRTUAL TABLE texts USING fts5(headword, form, translation, definition,
                                      content = '', tokenize = 'ascii');
CREATE VIRTUAL TABLE texts_words USING fts5vocab(texts, row);
"""
_INDEXES = """
CREATE INDEX declarations ON parts (type) WHERE type != 'entry' AND type != 'relation';
CREATE INDEX entries_by_letter ON entries (letter, sort_key, homograph);
CREATE INDEX members_by_entry ON members (entry);
CREATE INDEX synsets_by_id ON synsets (id, position);
CREATE INDEX words_by_key ON words (field, key, entry);
INSERT INTO texts (texts) VALUES ('optimize');
INSERT INTO further (further) VALUES ('optimize');
"""
_TEXT_COLUMNS = "rowid, headword, form, translation, definition"
_PART_COLUMNS = {
    **dict.fromkeys(("parts", "entries"), "number"),
    **dict.fromkeys(("members", "outside"), "relation"),
    "places": "part",
    **dict.fromkeys(("words", "reverse"), "entry"),
}
_COMMONEST_CHARACTERS = 60
_CACHED_KILOBYTES = 32_000


def write_index(
    folder: Path,
    mapping: DmlexTriples,
    *,
    is_companion: bool = False,
    alphabet: str = "",
    is_needed: Callable[[Node], bool] = bool,
) -> None:
    with closing(IndexWriter(folder, mapping, alphabet)) as writer:
        writer.database.executescript(_TABLES + REVERSE_TABLE + SECONDARY_TABLE)
        numbers = range(mapping.part_count)
        parts = track(mapping.placed_parts(), "Indexing", total=len(numbers))
        writer.add((each for each in parts if is_needed(each[1].node)), numbers)
        writer.set_order(numbers)
        if is_companion:
            writer.add_synsets(enumerate(mapping.dictionary.entries))
        writer.database.executescript(_INDEXES)
        writer.finish()


def records_in_order(folder: Path) -> Iterator[str]:
    with closing(sqlite3.connect(folder / INDEX)) as database:
        for run in database.execute("SELECT first, last FROM runs ORDER BY start").fetchall():
            statement = "SELECT record FROM parts WHERE number BETWEEN ? AND ? ORDER BY number"
            yield from (text for (text,) in database.execute(statement, run))


class IndexWriter:
    def __init__(self, folder: Path, mapping: DmlexTriples, alphabet: str) -> None:
        """`alphabet` is the one that was given, which outranks any that the source has."""
        self.database = sqlite3.connect(folder / INDEX)
        # A generation that is not finished is never published, so it needs no journal.
        self.database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;")
        self.database.execute(f"PRAGMA cache_size = -{_CACHED_KILOBYTES}")
        self._mapping = mapping
        self._dictionary = mapping.dictionary
        self._reader = Reader(self._dictionary)
        self._letters = alphabet or self._dictionary.about.get("alphabet", "")
        self._alphabet = Alphabet(self._dictionary.language, self._letters)
        self._reverse = ReverseWriter(self._dictionary)

    def add(self, parts: Iterable[tuple[int, Part]], numbers: Sequence[int]) -> None:
        """Take parts with their places. `numbers` has the number of the part at every place."""
        run = self.database.execute
        for place, part in parts:
            number, name = numbers[place], part.node.type.name
            run(
                "INSERT INTO parts VALUES (?, ?, ?, ?)",
                (number, name, part.path, record(part.node)),
            )
            places = ((path, number) for path in self._places(place, part))
            self._insert("places", _with_bounded(places), 2, "OR IGNORE")
            if name == "entry":
                self._add_entry(number, part)
            elif name == "relation":
                self._add_members(number, part, numbers)

    def remove(self, parts: Sequence[Stored], earlier: Dictionary) -> None:
        """Take out parts that were added with the declarations of an earlier dictionary."""
        reader, numbers = Reader(earlier), json.dumps([part.number for part in parts])
        for table, column in _PART_COLUMNS.items():
            self.database.execute(f"DELETE FROM {table} WHERE {column} {AMONG}", [numbers])
        # The full-text tables keep no text, so they must be told what they had.
        for part in parts:
            if part.node.type.name == "entry":
                remove_secondary(self.database, part.number, part.node)
        self.database.executemany(
            f"INSERT INTO texts (texts, {_TEXT_COLUMNS}) VALUES ('delete', ?, ?, ?, ?, ?)",
            (
                (p.number, *reader.searchable(p.node).texts)
                for p in parts
                if p.node.type.name == "entry"
            ),
        )

    def set_order(self, numbers: Iterable[int]) -> None:
        """Take the numbers of all parts, in the source's order."""
        runs: list[list[int]] = []
        for place, number in enumerate(numbers):
            if runs and number == runs[-1][2] + 1:
                runs[-1][2] = number
            else:
                runs.append([place, number, number])
        self.database.execute("DELETE FROM runs")
        self._insert("runs", runs, 3)

    def add_synsets(self, entries: Iterable[tuple[int, Node]]) -> None:
        """Take a companion's entries with their numbers, and list their senses by synset."""
        root, base = self._dictionary.root, self._mapping.base
        ids, positions = Table[str](), Table[int]()
        for declared in root.all("labelTag"):
            if (synset := synset_declared_by(declared)) and synset.iris:
                ids[declared.text("tag")] = companion_id(synset.iris[0], base)
        for relation in mentioning(root.all("relation"), "synonym"):
            if relation.text("type") == "synonym":
                for position, member in enumerate(relation.all("member")):
                    positions[member.text("ref")] = position
        rows = (
            (synset_id, positions.get(sense.text("id")) or 0, number, id_path(sense.text("id")))
            for number, entry in entries
            for sense in entry.all("sense")
            for label in sense.all("label")
            if (synset_id := ids.get(label.text("tag"))) is not None
        )
        self._insert("synsets", rows, 4)

    def finish(self) -> None:
        run = self.database.execute
        facets: Counter[str] = Counter()
        for joined, count in run("SELECT facets, COUNT(*) FROM entries GROUP BY facets"):
            facets.update(dict.fromkeys(filter(None, joined.split(SEPARATOR)), count))
        letters = run("SELECT letter, COUNT(*) FROM entries GROUP BY letter ORDER BY MIN(sort_key)")
        characters = Counter(
            "".join(key for (key,) in run("SELECT key FROM words WHERE field = 0"))
        )
        summary = {
            "facets": dict(facets.most_common()),
            "letters": dict(letters),
            "characters": "".join(c for c, _ in characters.most_common(_COMMONEST_CHARACTERS)),
            "alphabet": self._letters,
            "reverse": reverse_letters(self.database),
            "relations": len(self._dictionary.root.all("relation")),
        }
        run("DELETE FROM head")
        run("INSERT INTO head VALUES (?, ?)", (head_record(self._dictionary), json.dumps(summary)))
        self.database.commit()

    def close(self) -> None:
        self.database.close()

    def _add_entry(self, number: int, part: Part) -> None:
        run, entry = self.database.execute, part.node
        found = self._reader.searchable(entry)
        naming = part.path, entry.text("headword"), entry.number("homographNumber")
        row = number, *naming, *self._alphabet.place(found.words[0][2]), found.facets
        run("INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        run(f"INSERT INTO texts ({_TEXT_COLUMNS}) VALUES (?, ?, ?, ?, ?)", (number, *found.texts))
        self._reverse.add(self.database, number, entry)
        add_secondary(self.database, number, entry)
        for field, key, text, language in found.words:
            is_item = field == Field.TRANSLATION and key not in found.whole
            word = field, key, number, text, language, is_item
            run("INSERT INTO words VALUES (?, ?, ?, ?, ?, ?)", word)

    def _add_members(self, number: int, part: Part, numbers: Sequence[int]) -> None:
        run = self.database.execute
        for position, member in enumerate(part.node.all("member")):
            ref = member.text("ref")
            if found := self._mapping.resolver.locate(ref):
                row = number, position, numbers[found.entry], found.path
                run("INSERT INTO members VALUES (?, ?, ?, ?)", row)
            else:
                run("INSERT INTO outside VALUES (?, ?, ?, ?)", (number, part.path, position, ref))

    def _places(self, place: int, part: Part) -> Iterator[str]:
        node = part.node
        if node.type.name == "entry":
            yield f"/entry/{self._mapping.resolver.keys.key(place)}"
            yield from (
                id_path(each.text("id")) for each in identified(node) if is_named_by_id(each)
            )
        else:
            yield part.path
        if node.type.name == "translationLanguage":
            yield tag_path("translationLanguage", node.text("langCode"))

    def _insert(
        self, table: str, rows: Iterable[Sequence[object]], width: int, conflict: str = ""
    ) -> None:
        marks = ", ".join("?" * width)
        self.database.executemany(f"INSERT {conflict} INTO {table} VALUES ({marks})", rows)


def _with_bounded(places: Iterable[tuple[str, int]]) -> Iterator[tuple[str, int]]:
    """Yield each place, and a long one also as its IRI has it."""
    for path, number in places:
        yield path, number
        if (bounded := bounded_path(path)) != path:
            yield bounded, number
