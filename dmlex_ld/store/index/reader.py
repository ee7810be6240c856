"""Reads a dataset's SQLite index, which gives pages their entries without a query."""

import json
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import bounded_path, tag_path, walk_paths
from dmlex_ld.model.references import address_steps, descend, spellings
from dmlex_ld.store.disk.database import AMONG, ImmutableDatabase
from dmlex_ld.store.disk.records import from_record, from_records
from dmlex_ld.store.index.searchable import SEPARATOR

INDEX = "index.sqlite"
LISTED = "number, path, entries.headword, homograph, facets"
POSITION = "(SELECT start + number - first FROM runs WHERE first <= number ORDER BY first DESC)"
"""Where a part is in the source. Order by this, since a reload gives new parts the last numbers."""
# The same order, for lists that are too long to sort.
_IN_ORDER = "runs CROSS JOIN {} ON number BETWEEN first AND last WHERE {} ORDER BY start, number"
_IS_DECLARATION = "type != 'entry' AND type != 'relation' AND type = ?"
_DECLARATIONS_REMEMBERED = 5000
_NEIGHBOURS = 3


class Listed(NamedTuple):
    """An entry, as much as a list shows of it."""

    number: int
    path: str
    headword: str
    homograph: int | None
    facets: str

    @property
    def language(self) -> str:
        return _facet(self.facets, "lang:")[0]

    @property
    def parts_of_speech(self) -> list[str]:
        return _facet(self.facets, "pos:")


class Stored(NamedTuple):
    """An entry, a relation or a declaration, as the index has it."""

    number: int
    path: str
    node: Node


class Membership(NamedTuple):
    """Where a member points: the object's path, and the entry that it is in."""

    path: str
    entry: int
    headword: str
    homograph: int | None
    facets: str = ""

    @property
    def language(self) -> str:
        return "".join(_facet(self.facets, "lang:"))


def _facet(facets: str, kind: str) -> list[str]:
    return [each[len(kind) :] for each in facets.split(SEPARATOR) if each.startswith(kind)]


class Index(ImmutableDatabase):
    """Reads one dictionary's index. Safe to share between threads."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder / INDEX, "Run `dmlex-ld rebuild`")
        self._declared: dict[tuple[str, str], Node | None] = {}

    @cached_property
    def head(self) -> Dictionary:
        """The resource, with no children but its translation languages."""
        return self._with_parts(_IS_DECLARATION, "translationLanguage")

    @cached_property
    def summary(self) -> dict[str, Any]:
        found: dict[str, Any] = json.loads(self.rows("SELECT summary FROM head")[0][0])
        return found

    @property
    def target_languages(self) -> list[str]:
        """Those of the translations, the commonest first, and then those of explanations alone."""
        return list(dict.fromkeys([*self.counts("into"), *self.head.translation_languages]))

    def counts(self, kind: str) -> dict[str, int]:
        """Return the number of entries for each value of a facet, the commonest first."""
        return self._counts.get(kind, {})

    @cached_property
    def _counts(self) -> dict[str, dict[str, int]]:
        counts: dict[str, dict[str, int]] = {}
        for facet, count in self.summary["facets"].items():
            kind, _, value = facet.partition(":")
            counts.setdefault(kind, {})[value] = count
        return counts

    def whole(self) -> Dictionary:
        return self._with_parts("1")

    def declarations_alone(self) -> Dictionary:
        return self._with_parts("type != 'entry' AND type != 'relation'")

    def all_records(self) -> Iterator[tuple[int, str, str, str]]:
        """Yield each part's number, type, path and record."""
        statement = "SELECT number, type, path, record FROM parts WHERE number > ? "
        statement += "ORDER BY number LIMIT 10000"
        rows = self.rows(statement, -1)
        while rows:
            yield from rows
            rows = self.rows(statement, rows[-1][0])

    def relations_into(self, entries: list[int]) -> set[int]:
        statement = f"SELECT relation FROM members WHERE entry {AMONG}"
        return {number for (number,) in self.rows(statement, json.dumps(entries))}

    def member_places(self, relation: int) -> dict[int, str]:
        """Return the paths of a relation's local members, by position from 0."""
        return dict(self.rows("SELECT position, path FROM members WHERE relation = ?", relation))

    def declaration(self, type_name: str, tag: str) -> Node | None:
        """Return the labelTag, relationType or the like that declares a tag."""
        try:
            return self._declared[type_name, tag]
        except KeyError:
            part = self.part_at(tag_path(type_name, unicodedata.normalize("NFC", tag)))
        if len(self._declared) > _DECLARATIONS_REMEMBERED:  # There may be one for each synset.
            self._declared.clear()
        return self._declared.setdefault((type_name, tag), part.node if part else None)

    def declarations(self, type_name: str, limit: int) -> list[Node]:
        statement = f"SELECT record FROM {_IN_ORDER.format('parts', _IS_DECLARATION)} LIMIT ?"
        return [from_record(text) for (text,) in self.rows(statement, type_name, limit)]

    def part(self, number: int) -> Stored:
        return self._parts("number = ?", number)[0]

    def part_at(self, path: str) -> Stored | None:
        """Return the entry, relation or declaration that a path leads into."""
        segments = path.split("/")
        starts = ("/".join(segments[:2]), "/".join(segments[:3]))
        found = self._parts("number IN (SELECT part FROM places WHERE path IN (?, ?))", *starts)
        return found[0] if found else None

    def entry_at(self, path: str) -> Stored | None:
        """Return the entry that has just this path, whole or as an IRI has it."""
        part = self.part_at(path)
        if part and part.node.type.name == "entry" and path in (part.path, bounded_path(part.path)):
            return part
        return None

    def path_of_entry_at(self, path: str) -> str | None:
        """Return the path of the entry that a path leads into, without reading the entry."""
        segments = path.split("/")
        statement = (
            "SELECT path FROM entries WHERE number IN (SELECT part FROM places WHERE path = ?)"
        )
        return next((own for (own,) in self.rows(statement, "/".join(segments[:3]))), None)

    def node_at(self, path: str) -> Node | None:
        """Return the object at a path, which may be whole or as an IRI has it."""
        part = self.part_at(path)
        if part is None:
            return None
        for node, its_path in walk_paths(part.node, part.path):
            if path in (its_path, bounded_path(its_path)):
                return node
        return None

    def path_of(self, address: str) -> str | None:
        """Return the path of the object that has an address by section 3.2.1."""
        (type_name, key), *steps = address_steps(address)
        if type_name == "id":
            return None
        for spelling in spellings(key):
            if part := self.part_at(f"/{type_name}/{spelling}"):
                found = descend(part.node, part.path, steps)
                return found[1] if found else None
        return None

    def in_order(self, limit: int, offset: int) -> list[Listed]:
        statement = f"SELECT {LISTED} FROM {_IN_ORDER.format('entries', 1)} LIMIT ? OFFSET ?"
        return [Listed(*row) for row in self.rows(statement, limit, offset)]

    def batches_in_order(self, limit: int, offset: int, size: int) -> Iterator[list[Listed]]:
        """Yield what `in_order` returns, in batches, without counting from the start again."""
        batch = self.in_order(min(limit, size), offset)
        statement = f"SELECT {LISTED} FROM runs CROSS JOIN entries ON number BETWEEN "
        statement += "IIF(start = ?1, ?2, first) AND last WHERE start >= ?1 "
        statement += "ORDER BY start, number LIMIT ?3"
        while batch:
            yield batch
            limit -= len(batch)
            last = batch[-1].number
            run = self.rows("SELECT start FROM runs WHERE ? BETWEEN first AND last", last)[0][0]
            batch = [Listed(*row) for row in self.rows(statement, run, last + 1, min(limit, size))]

    def under_letter(self, letter: str, limit: int, offset: int) -> list[Listed]:
        condition = f"letter = ? ORDER BY sort_key, homograph, {POSITION} LIMIT ? OFFSET ?"
        return self._listed(condition, letter, limit, offset)

    def neighbours(self, entry: int) -> list[Listed]:
        """Return an entry between the words before and after it in its letter."""
        ((letter, key),) = self.rows("SELECT letter, sort_key FROM entries WHERE number = ?", entry)
        nearest = "letter = ? AND sort_key {0} ? GROUP BY sort_key ORDER BY sort_key {1} LIMIT ?"
        before = self._listed(nearest.format("<", "DESC"), letter, key, _NEIGHBOURS)
        after = self._listed(nearest.format(">", "ASC"), letter, key, _NEIGHBOURS)
        return [*before[::-1], *self._listed("number = ?", entry), *after]

    def synset_members(self, identifier: str) -> list[Membership]:
        rows = self.rows(
            "SELECT synsets.path, entry, headword, homograph "
            "FROM synsets JOIN entries ON number = entry WHERE id = ? ORDER BY position",
            identifier,
        )
        return [Membership(*row) for row in rows]

    def relations_of(self, entry: int) -> list[Stored]:
        condition = f"number IN (SELECT relation FROM members WHERE entry = ?) ORDER BY {POSITION}"
        return self._parts(condition, entry)

    def memberships_around(self, entry: int) -> dict[tuple[int, int], Membership]:
        """Return the local members of an entry's relations, by relation and position from 0."""
        rows = self.rows(
            "SELECT relation, position, members.path, entry, headword, homograph, facets "
            "FROM members JOIN entries ON number = entry "
            "WHERE relation IN (SELECT relation FROM members WHERE entry = ?)",
            entry,
        )
        return {(relation, position): Membership(*rest) for relation, position, *rest in rows}

    def member_paths(self, relation_path: str) -> list[str]:
        statement = (
            "SELECT path FROM members WHERE relation IN (SELECT part FROM places WHERE path = ?)"
        )
        return [path for (path,) in self.rows(statement, relation_path)]

    def outside_members(self) -> Sequence[tuple[str, int, str]]:
        """Return the relation's path, the position from 0, and the ref of each."""
        return self.rows("SELECT relation_path, position, ref FROM outside")

    def _with_parts(self, condition: str, *values: str) -> Dictionary:
        rows = self.rows(f"SELECT record FROM parts WHERE {condition} ORDER BY {POSITION}", *values)
        head = self.rows("SELECT record FROM head")[0][0]
        return from_records(head, (row[0] for row in rows), held_whole=True)

    def _parts(self, condition: str, *values: str | int) -> list[Stored]:
        rows = self.rows(f"SELECT number, path, record FROM parts WHERE {condition}", *values)
        return [Stored(number, path, from_record(text)) for number, path, text in rows]

    def _listed(self, condition: str, *values: str | int | bytes) -> list[Listed]:
        rows = self.rows(f"SELECT {LISTED} FROM entries WHERE {condition}", *values)
        return [Listed(*row) for row in rows]
