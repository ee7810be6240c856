"""How a dataset that is loaded again differs from the published one, part by part."""

from array import array
from collections.abc import Sequence, Set
from dataclasses import dataclass

from dmlex_ld.derive.dmlex_triples import DmlexTriples, Part
from dmlex_ld.model import Node
from dmlex_ld.model.extras import extras
from dmlex_ld.progress import track
from dmlex_ld.store.disk.records import record
from dmlex_ld.store.index.reader import Index, Stored

_TEXTS = ("text", "description", "sourceElaboration", "soundFile", "note")


@dataclass(frozen=True, slots=True)
class Difference:
    old: Index
    old_numbers: Sequence[int]
    """By the place of each new part, the number of the old one that had its path, or -1."""
    places: dict[Node, int]
    """Of the added and the edited parts."""
    added: list[Part]
    edited: list[Part]
    removed: list[tuple[int, bool]]
    """Each old part's number, and whether it is an entry."""

    @classmethod
    def between(cls, old: Index, new: DmlexTriples) -> "Difference":
        """Hashes stand for the old paths and records, which would not fit in memory."""
        rows, numbers, contents, are_entries = {}, array("q"), array("q"), bytearray()
        for number, type_name, path, text in old.all_records():
            rows[hash(path)] = len(numbers)
            numbers.append(number)
            contents.append(hash(text))
            are_entries.append(type_name == "entry")
        old_numbers, places = array("q"), {}
        added: list[Part] = []
        edited: list[Part] = []
        for place, part in track(new.placed_parts(), "Comparing", total=new.part_count):
            row = rows.pop(hash(part.path), None)
            old_numbers.append(-1 if row is None else numbers[row])
            if row is None or contents[row] != hash(record(part.node)):
                places[part.node] = place
                (added if row is None else edited).append(part)
        removed = [(numbers[row], bool(are_entries[row])) for row in rows.values()]
        return cls(old, old_numbers, places, added, edited, removed)

    def old_number(self, edited: Node) -> int:
        return self.old_numbers[self.places[edited]]

    @property
    def added_entries(self) -> list[Part]:
        return list(filter(_is_entry, self.added))

    @property
    def edited_entries(self) -> list[Part]:
        return list(filter(_is_entry, self.edited))

    @property
    def removed_entries(self) -> list[int]:
        return [number for number, is_entry in self.removed if is_entry]

    def entries_losing(self, texts: Set[str]) -> list[Stored]:
        """Return the old entries that had one of some texts, and have it no longer."""
        new = self.added_entries + self.edited_entries
        staying: dict[str, set[str]] = {}
        for part in new:
            staying.setdefault(part.node.text("headword"), set()).update(_texts_in(part.node))
        losing = []
        for number in self.removed_entries + [self.old_number(p.node) for p in self.edited_entries]:
            old = self.old.part(number)
            headword = old.node.text("headword")
            lost = _texts_in(old.node) - staying[headword] if headword in staying else {headword}
            if not lost.isdisjoint(texts):
                losing.append(old)
        return losing


def _texts_in(entry: Node) -> set[str]:
    nodes = entry.family()
    texts = {node.text(name) for node in nodes for name in _TEXTS if name in node.values}
    return texts | {extra[0] for node in nodes for extra in extras(node)}


def _is_entry(part: Part) -> bool:
    return part.node.type.name == "entry"
