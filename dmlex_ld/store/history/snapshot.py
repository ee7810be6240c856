"""An entry as it stood at one time, with the relations that its page showed."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from dmlex_ld.model import Node
from dmlex_ld.store.disk.records import from_record, record
from dmlex_ld.store.index.reader import Index, Stored


class End(NamedTuple):
    """Where a member of a relation points."""

    path: str
    entry_path: str
    headword: str
    homograph: int | None


class Related(NamedTuple):
    relation: Node
    ends: list[End | None]
    """One for each member. None for one in another dataset."""


@dataclass(frozen=True, slots=True)
class Snapshot:
    path: str
    entry: Node
    relations: list[Related]

    @classmethod
    def of(cls, index: Index, entry: Stored) -> "Snapshot":
        rows = index.rows(
            "SELECT relation, position, members.path, entries.path, headword, homograph "
            "FROM members JOIN entries ON number = entry "
            "WHERE relation IN (SELECT relation FROM members WHERE entry = ?)",
            entry.number,
        )
        ends = {(relation, position): End(*rest) for relation, position, *rest in rows}
        relations = []
        for number, _, relation in index.relations_of(entry.number) if rows else ():
            positions = range(len(relation.all("member")))
            relations.append(Related(relation, [ends.get((number, n)) for n in positions]))
        return cls(entry.path, entry.node, relations)

    @classmethod
    def from_text(cls, text: str) -> "Snapshot":
        path, entry, relations = json.loads(text)
        related = [
            Related(from_record(relation), [end and End(*end) for end in ends])
            for relation, ends in relations
        ]
        return cls(path, from_record(entry), related)

    def as_text(self) -> str:
        relations = [(record(relation), ends) for relation, ends in self.relations]
        return json.dumps([self.path, record(self.entry), relations], ensure_ascii=False)

    def without_ends(self, is_unwanted: Callable[[End], bool]) -> "Snapshot":
        """Return it without some members, and without the relations that this leaves with one."""
        relations = []
        for relation, ends in self.relations:
            pairs = zip(relation.all("member"), ends, strict=True)
            kept = [(member, end) for member, end in pairs if not (end and is_unwanted(end))]
            if len(kept) == len(ends):
                relations.append(Related(relation, ends))
            elif len(kept) > 1:
                members = (member for member, _ in kept)
                smaller = Node.of("relation", *members, type=relation.text("type"))
                relations.append(Related(smaller, [end for _, end in kept]))
        return Snapshot(self.path, self.entry, relations)
