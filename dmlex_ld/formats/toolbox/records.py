"""Makes a record of the fields from one headword to the next, as MDF would print them."""

import dataclasses
import re
from collections.abc import Sequence

from dmlex_ld.files.values import normalised
from dmlex_ld.formats.toolbox.fields import SourceField, without_codes
from dmlex_ld.formats.toolbox.markers import GLOSSES_OF_LINKS, NAMERS, Markers
from dmlex_ld.importing.field_map import translates_an_example
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.records import REPEAT, Field, Record, as_note, changed, pointer_of
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model.languages import language_code

_SUBSENSE = re.compile(r"(.+?)(?:\.\d+|(?<=\d)\.? ?[a-z])").fullmatch
_SENSE_NUMBER = Outcome(Fate.IGNORED, "a sense's number")
_NO_REVERSAL = Outcome(Fate.IGNORED, "it asks for no reversal")
_OF_THE_WORD = ("homograph", "spelling", "pronunciation", "variant", "inflection", "id")
# These say something of the field just before them, if that is of the kind given.
_REMARKS = {
    **dict.fromkeys(("ve", "vn", "vr", "vet"), "variant"),
    **dict.fromkeys(("pde", "pdn", "pdr"), "inflection"),
    **dict.fromkeys(("eg", "el", "es", "ec"), "etymology"),
    "xg": "example",
}
_LEXICAL_FUNCTIONS = {"syn": "synonym", "ant": "antonym", "cf": "see also", "cpart": "counterpart"}
_LEXICAL_FUNCTIONS |= {"gen": "generic", "spec": "specific", "sim": "similar"}
_AFFIX_MARKS = "-=*~[]. "
_PICTURE = re.compile(r"(?:\.G\.)?([^;]+\.\w{3,4})(?:;.*)?", re.IGNORECASE).fullmatch
_HOMOGRAPH_MARK = re.compile(r"_(\d{1,2})\b|(?<=\D)(\d) \d{1,2}$")


@dataclasses.dataclass(eq=False, slots=True)
class Word:
    """An entry or a subentry."""

    field: Field
    block: Field
    """Holds the senses of the present part of speech."""
    sense: Field | None = None
    numbered: dict[str, Field] = dataclasses.field(default_factory=dict)
    has_pos: bool = False
    has_senses_first: bool = False

    def follows(self, number: str) -> bool:
        return number.isdecimal() and len(number) < 4 and str(int(number) - 1) in self.numbered


class Hierarchy:
    def __init__(self, entry: Field, is_alternate: bool) -> None:
        self._main = self.word = Word(entry, entry)
        self._is_alternate = is_alternate
        self._subentries: list[tuple[Field, Field | None]] = []
        """Each with the main entry's sense that it came after."""

    @property
    def innermost(self) -> Field:
        return self.word.sense or self.word.block

    def sense(self) -> Field:
        """Return the present sense. A record with only one need not number it."""
        self.word.sense = self.word.sense or self.word.block.open("sense")
        return self.word.sense

    def end_sense(self) -> None:
        self.word.sense = None

    def start_sense(self, number: str) -> None:
        number = number.strip(" .)")
        is_of_main = self._main.follows(number) and number not in self._main.numbered
        if self.word is not self._main and is_of_main and not self.word.follows(number):
            self.word, self._is_alternate = self._main, True
        elif self._is_alternate and not self._main.numbered:
            self.word = self._main
        word = self.word
        word.has_senses_first |= not word.has_pos
        if number == "1" and word.sense and not word.numbered:  # A gloss came before the number.
            word.numbered[number] = word.sense
            return
        outer = _SUBSENSE(number)
        holder = word.numbered.get(outer[1], word.block) if outer else word.block
        word.sense = word.numbered[number] = holder.open("sense")

    def holder_of_pos(self) -> Field:
        word = self.word
        if word.has_senses_first and word.sense:
            return word.sense
        is_after_a_sense = word.sense is not None and bool(word.sense.parts)
        if word.has_pos and is_after_a_sense:
            word.block, word.sense = word.field.open("block"), None
            word.numbered.clear()
            word.block.parts += [
                _copy(p) for p in word.field.parts if p.pointer.kind == "homograph"
            ]
        elif word.has_pos and word.sense:  # As in \sn 2, and then \ps.
            return word.sense
        word.has_pos = True
        return word.block

    def start_subentry(self, subentry: Field) -> None:
        self._subentries.append((subentry, self._main.sense))
        self.word = Word(subentry, subentry)

    def finish(self) -> list[tuple[Field, Field]]:
        """Take out the senses that stayed empty. Return each subentry with its container."""
        entry = self._main.field
        for top in (entry, *(subentry for subentry, _ in self._subentries)):
            keep = {sense for _, sense in self._subentries if sense and self._is_alternate}
            _remove_empty_senses(top, keep)
        return [
            (subentry, sense if sense and self._is_alternate else entry)
            for subentry, sense in self._subentries
        ]


def _copy(original: Field) -> Field:
    return Field(original.pointer, original.text)


def _remove_empty_senses(holder: Field, keep: set[Field]) -> None:
    for part in holder.parts:
        if part.pointer.kind in ("sense", "block"):
            _remove_empty_senses(part, keep)
    holder.parts = [p for p in holder.parts if p.parts or p.pointer.kind != "sense" or p in keep]


class RecordBuilder:
    def __init__(self, markers: Markers, language: str, line: int) -> None:
        self.record = Record(line)
        self._markers = markers
        self._language = language
        self._hierarchy = Hierarchy(self.record.entry, markers.has_alternate_hierarchy)
        self._last: Field | None = None
        """The latest field that others may say something of."""
        self._example: Field | None = None
        self._namer: tuple[Pointer, str, str] | None = None
        self._reference: tuple[Pointer, str] | None = None
        self._glossed: set[tuple[Field, str]] = set()

    def read(self, fields: Sequence[SourceField]) -> Record:
        for marker, raw, _ in fields:
            self._read_field(marker, raw)
        self._drop_waiting()
        for subentry, container in self._hierarchy.finish():
            self._place_subentry(subentry, container)
        return self.record

    def _read_field(self, marker: str, raw: str) -> None:
        pointer, name = self._markers[marker], self._markers.usual_name(marker)
        text = normalised(without_codes(raw))
        if pointer.kind == "sense":
            self._end_group()
            self._hierarchy.start_sense(text)
            self.record.count(marker, raw, _SENSE_NUMBER)
        elif not text:
            return
        elif pointer.kind == "ignore":
            self.record.take(pointer, raw, self.record.entry)
        elif not self._qualifies_another(name, pointer, raw, text):
            namer = self._take_namer(name)
            read = getattr(self, f"_read_{pointer.kind}", self._read_other)
            read(pointer, raw, text, namer)

    def _take(self, pointer: Pointer, raw: str, text: str, holder: Field) -> Field | None:
        fields = self.record.take(pointer, raw, holder, text)
        return fields[-1] if fields else None

    def _count_as(self, kind: str, pointer: Pointer, raw: str) -> None:
        self.record.count(pointer.path, raw, Outcome(Fate.MAPPED, kind))

    def _qualifies_another(self, name: str, pointer: Pointer, raw: str, text: str) -> bool:
        """Deal with a field that is a part of the one before or after it."""
        last = self._last
        kind = last.pointer.kind if last else ""
        if name == "lf" and "=" in text:  # Earlier versions of MDF had both in one field.
            function, _, words = text.partition("=")
            link = changed(self._markers["lv"], path=pointer.path)
            self._read_link(link, raw, words.strip(), function.strip())
        elif name in NAMERS and (name != "el" or self._markers.mostly_precedes(pointer.path, "et")):
            if self._namer and self._namer[0].path.partition("_")[0].lower() == name == "is":
                self._take(pointer, raw, text, self._hierarchy.innermost)
            else:
                self._take_namer("")
                self._namer = pointer, raw, text
        elif name == "lc":
            self._cite(pointer, raw, text)
        elif last and name in GLOSSES_OF_LINKS and kind == "link":
            last.text += f" ‘{text}’"
            self._count_as("link", pointer, raw)
        elif last and name == "cet" and kind == "entry" and len(last.parts) == 1:
            last.pointer = changed(last.pointer, type=text)
            self._take(pointer, raw, text, last)
        elif last and name == "pc" and kind == "picture" and not _PICTURE(text):
            last.captions = [*last.captions, (text, pointer.lang)]
            self._count_as("picture", pointer, raw)
        elif last and _REMARKS.get(name) == kind:
            self._remark_on(last, name, pointer, raw, text)
        elif self._example and pointer.kind == "note" and re.match("(?i)e?x", pointer.path):
            self._take(pointer, raw, text, self._example)
        else:
            return False
        return True

    def _remark_on(self, field: Field, name: str, pointer: Pointer, raw: str, text: str) -> None:
        etymon = next((each for each in field.parts if each.pointer.kind == "etymon"), None)
        if etymon and name == "eg" and not etymon.captions:
            etymon.captions = [(text, "")]
            self._count_as("etymon", pointer, raw)
        elif etymon and name == "el" and (code := language_code(text)):
            etymon.pointer = changed(etymon.pointer, lang=code)
            self._count_as("etymon", pointer, raw)
        else:
            self._take(pointer, raw, text, field)

    def _take_namer(self, name: str) -> str:
        """Return the text that names this field. One that names none is a note."""
        if self._namer is None:
            return ""
        pointer, raw, text = self._namer
        self._namer = None
        if NAMERS[self._markers.usual_name(pointer.path)] != name:
            self._take(pointer, raw, text, self._hierarchy.innermost)
            return ""
        self.record.count(pointer.path, raw, Outcome(Fate.MAPPED, "the name of the next field"))
        return text

    def _cite(self, pointer: Pointer, raw: str, text: str) -> None:
        """MDF prints the citation form in the headword's place."""
        word = self._hierarchy.word.field
        stem = next((each for each in word.parts if each.pointer.kind == "headword"), None)
        if stem and stem.text == text:
            self.record.count(pointer.path, raw, REPEAT)
        elif stem and self._markers.usual_name(stem.pointer.path) == "lc":
            self._take(pointer, raw, text, word)
        else:
            if stem:
                stem.pointer = changed(stem.pointer, kind="variant", type="stem")
            self._take(changed(pointer, kind="headword", type="", lang=""), raw, text, word)

    def _end_group(self) -> None:
        self._drop_waiting()
        self._last = self._example = None

    def _drop_waiting(self) -> None:
        self._take_namer("")
        if self._reference:
            pointer, raw = self._reference
            note = changed(pointer, kind="note", type="reference")
            self._take(note, raw, without_codes(raw), self._hierarchy.innermost)
        self._reference = None

    def _read_headword(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        self._take(pointer, raw, text, self.record.entry)

    def _read_entry(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        self._end_group()
        subentry = self._last = Field(pointer_of("entry"))
        self._take(changed(pointer, kind="headword"), raw, text, subentry)
        self._hierarchy.start_subentry(subentry)

    def _read_pos(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        self._end_group()
        self._take(pointer, raw, text, self._hierarchy.holder_of_pos())

    def _read_translation(self, pointer: Pointer, raw: str, text: str, namer: str) -> None:
        if text == "*":
            self.record.count(pointer.path, raw, _NO_REVERSAL)
        else:  # Interlinear text needs a gloss to be one word.
            self._read_definition(pointer, raw, re.sub(r"(?<=\S)_(?=\S)", " ", text), namer)

    def _read_definition(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        sense = self._hierarchy.sense()
        if self._example and (sense, pointer.path) in self._glossed:
            self._hierarchy.end_sense()  # A gloss after the examples starts a sense with no number.
            self._end_group()
            sense = self._hierarchy.sense()
        self._glossed.add((sense, pointer.path))
        self._last = self._take(pointer, raw, text, sense)

    def _read_source(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        """A reference stands before its example."""
        self._drop_waiting()
        self._reference = pointer, raw

    def _read_example(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        is_rendering = translates_an_example(pointer, self._language)
        if is_rendering and self._example:
            self._take(changed(pointer, kind="translation"), raw, text, self._example)
        elif is_rendering:
            note = changed(pointer, kind="note", type="example")
            self._take(note, raw, text, self._hierarchy.sense())
        else:
            self._last = self._example = self._take(pointer, raw, text, self._hierarchy.sense())
            if self._example and self._reference:
                source, reference = self._reference
                self._take(source, reference, without_codes(reference), self._example)
                self._reference = None

    def _read_sound(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        holder = self._hierarchy.word.field
        last = self._last
        if last and last.pointer.kind in ("example", "pronunciation", "variant", "inflection"):
            holder = last
        self._take(pointer if _PICTURE(text) else as_note(pointer), raw, text, holder)

    def _read_picture(self, pointer: Pointer, raw: str, text: str, _: str) -> None:
        file = _PICTURE(text)
        holder = self._hierarchy.innermost
        self._last = self._take(
            pointer if file else as_note(pointer), raw, file[1] if file else text, holder
        )

    def _read_link(self, pointer: Pointer, raw: str, text: str, namer: str) -> None:
        if namer:
            pointer = changed(pointer, type=_LEXICAL_FUNCTIONS.get(namer.lower(), namer))
        links = self.record.take(pointer, raw, self._hierarchy.innermost, text)
        for link in links:
            link.text = link.id = _HOMOGRAPH_MARK.sub(r"\1\2", link.text)
        self._last = links[-1] if links else None

    def _read_etymon(self, pointer: Pointer, raw: str, text: str, language: str) -> None:
        """MDF has a reconstructed form here, but many write a whole etymology."""
        word = self._hierarchy.word.field
        if (text.startswith("*") or "_" in pointer.path) and len(text.split()) < 3:
            self._last = word.open("etymology")
            self._last.text = "" if language_code(language) else language
            self._take(changed(pointer, lang=language_code(language)), raw, text, self._last)
        else:
            whole = f"{language}: {text}" if language else text
            self._last = self._take(changed(pointer, kind="etymology", lang=""), raw, whole, word)

    def _read_label(self, pointer: Pointer, raw: str, text: str, namer: str) -> None:
        if namer:
            pointer, text = changed(pointer, separator=""), f"{namer} {text}"
        self._take(pointer, raw, text, self._hierarchy.innermost)

    def _read_other(self, pointer: Pointer, raw: str, text: str, namer: str) -> None:
        word = self._hierarchy.word.field
        if pointer.kind == "spelling" and self._is_headword_again(text):
            self.record.count(pointer.path, raw, REPEAT)
        elif pointer.kind in (*_OF_THE_WORD, "etymology"):
            named = changed(pointer, type=namer) if namer else pointer
            self._last = self._take(named, raw, text, word)
        elif pointer.kind == "indicator":
            self._take(pointer, raw, text, self._hierarchy.sense())
        else:
            self._take(pointer, raw, text, self._hierarchy.innermost)

    def _is_headword_again(self, text: str) -> bool:
        """FieldWorks writes the headword, and then its form without the marks of an affix."""
        parts = self._hierarchy.word.field.parts
        headwords = [each.text for each in parts if each.pointer.kind in ("headword", "variant")]
        return any(each.strip(_AFFIX_MARKS) == text.strip(_AFFIX_MARKS) for each in headwords[:2])

    def _place_subentry(self, subentry: Field, container: Field) -> None:
        """One that is only named is a link: FieldWorks gives it a record of its own."""
        headword, *rest = subentry.parts
        if any(self._markers.usual_name(each.pointer.path) != "cet" for each in rest):
            container.parts.append(subentry)
            return
        name = subentry.pointer.type or "subentry"
        headword.pointer = changed(headword.pointer, kind="link", type=name)
        container.parts.append(headword)
        pieces = self.record.pieces
        for place, piece in enumerate(pieces):
            if any(piece.fate is each for each in rest):
                pieces[place] = piece._replace(fate=Outcome(Fate.MAPPED, "link"))
