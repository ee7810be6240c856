"""Makes one record of the rows that have the same headword and part of speech."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from dmlex_ld.formats.sheets.guessing import CAPTION, MEANING_KINDS
from dmlex_ld.formats.sheets.layout import Layout, Slot
from dmlex_ld.formats.sheets.survey import PLACEHOLDERS, is_file
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.records import REPEAT, Field, Record, as_note, changed
from dmlex_ld.ledger import Fate, Outcome

_OF_THE_ENTRY = (
    *("headword", "homograph", "spelling", "pronunciation", "variant", "inflection", "sound"),
    *("etymology", "etymon"),
)
_PLACEHOLDER = Outcome(Fate.IGNORED, "it marks an empty cell")
_SENSE_NUMBER = Outcome(Fate.IGNORED, "a sense's number")
_AS_CAPTION = Outcome(Fate.MAPPED, "picture")
_MOST_HOMOGRAPHS = 0.5
_SENSE_MARK = re.compile(r"(?<![^\s;.,])(?:\(?(\d\d?)[.)](?!\d)|([①-⑳]))")
_with_number = re.compile(r"(.*[^\W\dA-Z]) ?([1-9¹²³⁴-⁹])").fullmatch
_AS_ID = Outcome(Fate.MAPPED, "id")


class Line(NamedTuple):
    """A row of data. It names its layout by number, so that it can wait on disk."""

    layout: int
    number: int
    cells: list[str]

    def __call__(self, slot: Slot) -> str:
        position = slot.column.position
        cell = self.cells[position] if position < len(self.cells) else ""
        return "" if cell in PLACEHOLDERS else cell


class RowReader:
    """Reads the rows of one sheet."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        own_pos = [s for s in layout.of_kind("pos") if not layout.is_of_translation(s)]
        self.naming = [layout.headword, *own_pos[:1], *layout.of_kind("homograph")]
        """The columns that tell one entry from another."""
        self._has_pos_per_sense = len({slot.sense for slot in own_pos}) > 1
        self._sense_numbers = _by_sense(layout.of_kind("sense"))
        self._telling = _by_sense(layout.of_kind("indicator", "definition"))
        self._translations = _by_sense(layout.of_kind("translation"))
        self._always_numbered = {
            slot for slot in layout.of_kind(*MEANING_KINDS) if slot.column.mostly(_numbered)
        }
        self._homographs = {} if layout.of_kind("homograph") else _numbered_homographs(layout)
        self._keys: dict[tuple[int, int], tuple[str, ...]] = {}
        """By row and sense, for the entry that is being read."""
        # What belongs to a translation, an example or a picture has to come after it.
        self._in_order = sorted(layout.slots, key=self._is_dependent)

    def key(self, line: Line) -> str:
        names = "\t".join([" ".join(line(slot).split()) for slot in self.naming])
        return unicodedata.normalize("NFC", names)

    def _is_dependent(self, slot: Slot) -> bool:
        if slot.pointer.kind == "example":
            return self.layout.is_rendering(slot)
        return slot.pointer.kind in ("note", "source", "sound") or self.layout.is_of_translation(
            slot
        )

    def sense_key(self, line: Line, sense: int) -> tuple[str, ...]:
        """Rows that agree in this are one sense."""
        if (line.number, sense) not in self._keys:
            values = self._telling_values(line, sense)
            self._keys[line.number, sense] = (
                str(sense),
                *([repr(values) if any(values) else ""] if values else []),
            )
        return self._keys[line.number, sense]

    def _telling_values(self, line: Line, sense: int) -> list[str]:
        for slots in (self._sense_numbers, self._telling):
            if any(values := [line(slot) for slot in slots[sense]]):
                return values
        if self.layout.has_translation_rows:
            return []
        return [line(slot) for slot in self._translations[sense]]

    def read(self, line: Line, entry: "EntryRows") -> None:
        if line is entry.lines[0]:
            self._keys.clear()
        made: dict[object, Field] = {}
        for slot in self._in_order:
            position = slot.column.position
            cell = line.cells[position] if position < len(line.cells) else ""
            if cell in PLACEHOLDERS:
                entry.record.count(slot.pointer.path, cell, _PLACEHOLDER)
            elif cell:
                self._read_cell(slot, cell, line, entry, made)

    def _read_cell(
        self, slot: Slot, cell: str, line: Line, entry: "EntryRows", made: dict[object, Field]
    ) -> None:
        record, pointer = entry.record, slot.pointer
        kind = pointer.kind
        if kind == "sense":
            record.count(pointer.path, cell, _SENSE_NUMBER)
        elif kind == "id":
            self._identify(slot, cell, line, entry)
        elif kind == "headword" and cell in self._homographs:
            word, number = self._homographs[cell]
            entry.take(pointer, word, record.entry)
            entry.take(changed(pointer, kind="homograph"), number, record.entry)
        elif kind == "ignore":
            record.take(pointer, cell, record.entry)
        elif slot.example and (kind != "example" or self.layout.is_rendering(slot)):
            self._add_to_example(slot, cell, line, entry, made.get(slot.example))
        elif self.layout.language and self.layout.is_rendering(slot):  # It translates nothing.
            self._add_to_example(slot, cell, line, entry, None)
        elif kind in MEANING_KINDS and (senses := self._senses_in(cell, slot)):
            for place, (number, text) in enumerate(senses):
                record.count(pointer.path, number, _SENSE_NUMBER)
                for field in entry.take(pointer, text, entry.sense(self, line, slot.sense, place)):
                    made.setdefault((kind, slot.sense), field)
        elif pointer.type == CAPTION and (picture := made.get(("picture", slot.sense))):
            picture.captions = [*picture.captions, (cell, pointer.lang)]
            record.count(pointer.path, cell, _AS_CAPTION)
        elif kind in ("sound", "picture") and not is_file(cell):
            entry.take(as_note(pointer), cell, record.entry)
        else:
            holder = self._holder(slot, line, entry, made)
            if holder is None:
                pointer, holder = as_note(pointer), entry.sense(self, line, slot.sense)
            for field in entry.take(pointer, cell, holder)[:1]:
                made.setdefault(slot.example or (kind, slot.sense), field)

    def _senses_in(self, cell: str, slot: Slot) -> list[tuple[str, str]]:
        """A number that stands alone may be a part of the text, as in "1. Person"."""
        senses = _numbered(cell)
        return senses if len(senses) > 1 or slot in self._always_numbered else []

    def _holder(
        self, slot: Slot, line: Line, entry: "EntryRows", made: dict[object, Field]
    ) -> Field | None:
        kind, top = slot.pointer.kind, entry.record.entry
        translation = made.get(("translation", slot.sense))
        if self.layout.is_of_translation(slot):
            return translation
        if kind in _OF_THE_ENTRY or (kind == "pos" and not self._has_pos_per_sense):
            return top
        if kind in (*MEANING_KINDS, "example", "indicator"):
            return entry.sense(self, line, slot.sense)
        is_grammar = kind == "label" and "gender" in slot.column.header.roles
        if is_grammar or not self._has_sense(line, slot.sense):
            return top
        if kind == "note" and len(entry.lines) > 1:
            of_entry, by_sense = entry.values_of(slot, self, line.layout)
            if len(of_entry) == 1:
                return top
            if translation and len(by_sense[self.sense_key(line, slot.sense)]) > 1:
                return translation
        return entry.sense(self, line, slot.sense)

    def _has_sense(self, line: Line, sense: int) -> bool:
        return any(line(slot) for slot in chain(self._translations[sense], self._telling[sense]))

    def _add_to_example(
        self, slot: Slot, cell: str, line: Line, entry: "EntryRows", example: Field | None
    ) -> None:
        pointer = slot.pointer
        if example is None:
            entry.take(as_note(pointer), cell, entry.sense(self, line, slot.sense))
        elif pointer.kind == "example":
            entry.take(changed(pointer, kind="translation"), cell, example)
        else:
            entry.take(pointer, cell, example)

    def _identify(self, slot: Slot, cell: str, line: Line, entry: "EntryRows") -> None:
        """The lowest id names the entry, and the lowest in each other sense names that."""
        top = holder = entry.record.entry
        top.id = top.id or _lowest(entry.values_of(slot, self, line.layout)[0])
        if top.id != cell:
            holder = entry.sense(self, line, 1)
            of_sense = entry.values_of(slot, self, line.layout)[1][self.sense_key(line, slot.sense)]
            holder.id = holder.id or _lowest(of_sense - {top.id})
        if holder.id == cell:
            entry.record.count(slot.pointer.path, cell, _AS_ID)
        else:
            entry.take(as_note(slot.pointer), cell, holder)


def _numbered_homographs(layout: Layout) -> dict[str, tuple[str, str]]:
    """Take apart "bank1" beside "bank2". Where many words end in a digit, that is a tone."""
    place = layout.headword.column.position
    if layout.headword.column.share(lambda text: text[-1].isdigit()) > _MOST_HOMOGRAPHS:
        return {}
    cells = (cells[place] for _, cells in layout.survey.rows() if place < len(cells))
    split = {m[0]: (m[1], str(unicodedata.digit(m[2]))) for m in map(_with_number, cells) if m}
    known = set(split.values())
    return {cell: (w, n) for cell, (w, n) in split.items() if {(w, "1"), (w, "2")} <= known}


def _numbered(cell: str) -> list[tuple[str, str]]:
    """Return each number and its text, if a cell is like "1. bank 2. shore"."""
    if not _SENSE_MARK.match(cell):
        return []
    marks: list[re.Match[str]] = []
    for mark in _SENSE_MARK.finditer(cell):
        if (int(mark[1]) if mark[1] else unicodedata.numeric(mark[2])) == len(marks) + 1:
            marks.append(mark)
    ends = [*(mark.start() for mark in marks[1:]), len(cell)]
    texts = [cell[m.end() : end].strip(" \n\r\t;,") for m, end in zip(marks, ends, strict=False)]
    is_list = marks and not marks[0].start() and all(texts)
    return [(mark[0], text) for mark, text in zip(marks, texts, strict=True)] if is_list else []


def _lowest(ids: set[str]) -> str:
    return min(filter(None, ids), key=lambda text: (len(text), text))


def _by_sense(slots: list[Slot]) -> defaultdict[int, list[Slot]]:
    groups = defaultdict(list)
    for slot in slots:
        groups[slot.sense].append(slot)
    return groups


class EntryRows:
    """The rows of one entry, on their way to being a record."""

    def __init__(self, lines: Sequence[Line], record: Record) -> None:
        self.lines = lines
        self.record = record
        self._senses: dict[object, Field] = {}
        self._taken: dict[object, list[Field]] = {}
        self._last_sense: Field | None = None
        self._values: dict[Slot, tuple[set[str], dict[object, set[str]]]] = {}

    def values_of(
        self, slot: Slot, reader: RowReader, layout: int
    ) -> tuple[set[str], dict[object, set[str]]]:
        """Return a column's values in all these rows, and in those of each sense."""
        if slot not in self._values:
            by_sense: dict[object, set[str]] = {}
            for line in self.lines:
                if line.layout == layout:
                    by_sense.setdefault(reader.sense_key(line, slot.sense), set()).add(line(slot))
            self._values[slot] = set().union(*by_sense.values()), by_sense
        return self._values[slot]

    def sense(self, reader: RowReader, line: Line, number: int, place: int = 0) -> Field:
        """`place` is that among the senses of one cell."""
        key = reader.sense_key(line, number)
        is_only_more = len(key) > 1 and not any(key[1:]) and len(self.lines) > 1
        if is_only_more and self._last_sense:  # A row with just an example continues the sense.
            return self._last_sense
        if (key, place) not in self._senses:
            self._senses[key, place] = self.record.entry.open("sense")
        self._last_sense = self._senses[key, place]
        return self._last_sense

    def take(self, pointer: Pointer, cell: str, holder: Field) -> list[Field]:
        """Each row says again what holds for the whole entry or sense."""
        text = " ".join(cell.split())
        key = holder, pointer.path, "" if pointer.kind == "headword" else text
        if key in self._taken:
            self.record.count(pointer.path, cell, REPEAT)
        else:
            self._taken[key] = self.record.take(pointer, cell, holder)
        return self._taken[key]
