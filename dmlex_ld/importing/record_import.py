"""Makes a dictionary of records, and enters each of their pieces in the ledger."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, TypeVar
from unicodedata import is_normalized, normalize

from lxml import etree

from dmlex_ld.document import Imported
from dmlex_ld.files import codes
from dmlex_ld.files.codes import CHOICE_NEEDED, FIELDS
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import has_control, normalised
from dmlex_ld.findings import Report, counted, quoted
from dmlex_ld.importing.articles import move_content
from dmlex_ld.importing.entry_reader import EntryReader, Place
from dmlex_ld.importing.field_map import FieldMap
from dmlex_ld.importing.matches import TEXT, Match, Matches
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.records import Field, Piece, Record, changed
from dmlex_ld.importing.volume import Volume
from dmlex_ld.importing.withholding import ALL_WITHHELD, marks_private
from dmlex_ld.importing.xpaths import PointerRule, XPath
from dmlex_ld.ledger import Excerpt, Fate, Outcome
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note, Picture, add_extras
from dmlex_ld.model.languages import primary_language

_AS_NOTE = Outcome(Fate.KEPT, "note")
_OPTIONS = dict.fromkeys(("id", "target"), XPath("@id"))
# A record says these twice as a matter of course: a reversal repeats a gloss, or a row another.
_REPEATABLE = {
    *("headwordTranslation", "headwordExplanation", "definition", "example", "exampleTranslation"),
    *("inflectedForm", "label", "partOfSpeech", "pronunciation", "transcription"),
}
_LOST = Outcome(Fate.LOST, "no place was found for it")
_ON_THE_DICTIONARY = Outcome(Fate.KEPT, "a note on the dictionary")
_LONGEST_SHOWN = 2000
_T = TypeVar("_T")
_MOST_LISTED = 30


class _FieldMatches(Matches):
    def _mixed_text(self, element: Any, pieces: list[Any]) -> Iterator[str]:
        """A field's parts are never within its text, as an element's children may be."""
        pieces.append((element, TEXT))
        yield element.text or ""


class RecordReader(EntryReader):
    def __init__(self, volume: Volume, entry: Field) -> None:
        super().__init__(volume, _FieldMatches(etree.Element("field"), ()), "")
        self._fields: dict[Any, Field] = {}
        self._elements: dict[Field, Any] = {}
        self.has_composed = False
        """A repair would do that too, but would hold each such entry in memory."""
        self._plant(entry, self.matches.entry)

    def _plant(self, field: Field, element: Any) -> None:
        self._fields[element] = field
        self._elements[field] = element
        self.matches.at[element] = [_match(field.pointer)]
        if field.text:
            element.text = normalize("NFC", field.text)
            self.has_composed |= not is_normalized("NFC", field.text)
        if field.id:
            element.set("id", normalised(field.id))
        for part in field.parts:
            self._plant(part, etree.SubElement(element, "field"))

    def keep_unwritten(self) -> None:
        """Make a note of each text that its pointer had no place for."""
        outcomes = self.matches.outcomes
        for element, field in self._fields.items():
            if field.text and (element, TEXT) not in outcomes:
                note = Note(field.text, field.pointer.path, field.pointer.lang)
                self.add_note(note, element, self._place_of(element.getparent()))
                outcomes[element, TEXT] = _AS_NOTE

    def outcome_of(self, field: Field) -> Outcome | None:
        return self.matches.outcomes.get((self._elements.get(field), TEXT))

    def finish(self) -> list[Node]:
        entries = super().finish()
        for entry in entries:
            _merge_repeats(entry)
        return entries

    def is_foreign(self, language: str, place: Place) -> bool:
        """A field that names a language is in another one, if the headwords name none."""
        own = place.draft.language or self.volume.language
        return bool(language) and primary_language(language) != primary_language(own)

    def entry(self, match: Match, element: Any, place: Place) -> Place:
        place = super().entry(match, element, place)
        place.draft.node.origin = self._fields[element].iri or None
        return place

    def sense(self, match: Match, element: Any, place: Place) -> Place:
        place = super().sense(match, element, place)
        place.draft.senses[-1].origin = self._fields[element].iri or None
        return place

    def inflection(self, match: Match, element: Any, place: Place) -> Place | None:
        within = super().inflection(match, element, place)
        if within and within.inner:
            within.inner.origin = self._fields[element].iri or None
        return within

    def spelling(self, match: Match, element: Any, place: Place) -> None:
        main = place.inner.text("text") if place.inner else place.draft.node.text("headword")
        if self.texts(match, element) != [main]:
            super().spelling(match, element, place)

    def sound(self, match: Match, element: Any, place: Place) -> Place | None:
        holder = place.holder_for("pronunciation")
        before = len(holder.all("pronunciation"))
        super().sound(match, element, place)
        return place.within(holder.all("pronunciation")[before:])

    def label(self, match: Match, element: Any, place: Place) -> None:
        super().label(match, element, place)
        self._declare_same("labelTag", self._fields[element])

    def pos(self, match: Match, element: Any, place: Place) -> None:
        super().pos(match, element, place)
        self._declare_same("partOfSpeechTag", self._fields[element])

    def _declare_same(self, type_name: str, field: Field) -> None:
        if field.iri:
            self.volume.declare_same(type_name, field.text, field.iri)

    def picture(self, match: Match, element: Any, place: Place) -> None:
        for text in self.texts(match, element):
            for caption, language in self._fields[element].captions or [("", "")]:
                picture = Picture(self._address(text), normalised(caption), language)
                add_extras(place.sense or place.draft.node, picture)

    def etymon(self, match: Match, element: Any, place: Place) -> None:
        super().etymon(match, element, place)
        for meaning, _ in self._fields[element].captions[:1]:
            etymon = place.draft.node.all("etymology")[-1].all("etymon")[-1]
            etymon.all("etymonUnit")[0].values["translation"] = normalised(meaning)


@lru_cache(maxsize=4096)
def _match(pointer: Pointer) -> Match:
    if pointer.kind == "note" and not pointer.type:
        pointer = changed(pointer, type=normalised(pointer.path))
    whole = changed(pointer, separator="")  # The record has split its values already.
    return Match(PointerRule(whole, [], _OPTIONS, looks_outward=False), None)


def _merge_repeats(node: Node) -> None:
    for name, siblings in node.children.items():
        if len(siblings) > 1 and name in _REPEATABLE:
            firsts: dict[object, Node] = {}
            for each in siblings:
                spoken = [transcription.text("text") for transcription in each.all("transcription")]
                first = firsts.setdefault((*each.values.items(), *spoken), each)
                if first is not each:
                    move_content(each, first)
            siblings[:] = firsts.values()
        for each in siblings:
            if each.children:
                _merge_repeats(each)


class RecordImport:
    def __init__(
        self, source: Source, field_map: FieldMap, stated: Mapping[str, str], layout: str = "{}: "
    ) -> None:
        """`stated` has the file's title, languages and so on. `layout` starts a proof's line."""
        self._report = source.report
        self._field_map = field_map
        self._withholds = not source.recipe.include_private
        self._layout = layout
        settled = {name: normalised(text) for name, text in stated.items()} | field_map.table.given
        settled["language"] = field_map.language or stated.get("language", "")
        settled["target_language"] = field_map.target_language or stated.get("target_language", "")
        self.volume = Volume(field_map.table, settled, source.report)

    def add(self, record: Record) -> None:
        pieces = [(piece.name, piece.text) for piece in record.pieces]
        if self._withholds and (mark := _mark_among(pieces)):
            self._report.ledger.withhold("entry", f"marked by {quoted(mark)}", pieces, record.where)
            return
        if self._withholds and self._field_map.private:
            self._withhold_fields(record)
        reader = RecordReader(self.volume, record.entry)
        if reader.has_composed:
            message = "text was put in Unicode's composed form (NFC)"
            self._report.tally(codes.TIDIED, message, line=record.line)
        reader.read(record.line)
        reader.keep_unwritten()
        entries = reader.finish()
        outcomes = [_outcome(piece, reader) for piece in record.pieces]
        ledger = self._report.ledger
        for (name, text, _), outcome in zip(record.pieces, outcomes, strict=True):
            ledger.count(name, outcome, text, record.where, len(text))
            if not text.isprintable() and (control := has_control(text)):
                message = (
                    f"{quoted(name)} has the control character U+{ord(control[0]):04X}. Between "
                    "letters it became a space, and elsewhere it was left out"
                )
                self._report.tally(codes.DAMAGED_RECORD, message, line=record.line)
        paths = frozenset([piece.name for piece in record.pieces])

        def excerpt() -> Excerpt:
            shown = list(self._shown(record.pieces, outcomes))
            return Excerpt(shown, entries, paths, record.where)

        ledger.offer_excerpt(paths, excerpt)
        self.volume.end_article(entries)

    def _withhold_fields(self, record: Record) -> None:
        for piece in [each for each in record.pieces if each.name in self._field_map.private]:
            if isinstance(piece.fate, Field):
                piece.fate.text = ""
                record.pieces.remove(piece)
                reason = f"of {quoted(piece.name)}, which is named as private"
                self._report.ledger.withhold("field", reason, [piece[:2]], record.where)

    def keep(self, name: str, text: str, where: str) -> None:
        """Keep what belongs to no entry."""
        if text := normalised(text):
            self.volume.notes.append(Note(text, normalised(name)))
            self.count(name, text, _ON_THE_DICTIONARY, where)

    def count(self, name: str, text: str, outcome: Outcome, where: str) -> None:
        if text:
            self._report.ledger.count(name, outcome, text[:_LONGEST_SHOWN], where, len(text))

    def finish(self) -> Imported:
        if self.volume.is_empty:
            if any(kind in ("entry", "row") for kind, _ in self._report.ledger.withheld.counts):
                raise self._report.fail(codes.NO_CONTENT, ALL_WITHHELD)
            raise self._report.fail(codes.NO_CONTENT, "the file has no entry with a headword")
        self._field_map.report_idle()
        return Imported([self.volume.dictionary()])

    def _shown(
        self, pieces: list[Piece], outcomes: list[Outcome]
    ) -> Iterator[tuple[str, Fate | None]]:
        for (name, text, _), outcome in zip(pieces, outcomes, strict=True):
            yield self._layout.format(name), None
            yield text[:_LONGEST_SHOWN] + "…" * (len(text) > _LONGEST_SHOWN), outcome.fate
            yield "\n", None


def _mark_among(pieces: list[tuple[str, str]]) -> str:
    """A name may begin with that of its table."""
    return next((n for n, text in pieces if marks_private(n.rpartition("/")[2], text)), "")


def _outcome(piece: Piece, reader: RecordReader) -> Outcome:
    if isinstance(piece.fate, Field):
        return reader.outcome_of(piece.fate) or _LOST
    return piece.fate


def in_one_language(
    entries: Iterable[tuple[Sequence[str], _T]], wanted: str, report: Report
) -> Iterator[tuple[str, _T]]:
    """Take entries with the tags of their language, the main one first, and yield the wanted.

    Raise InvalidDataError at the end if there were none, or if none was wanted of several.
    """
    counts: Counter[str] = Counter()
    taken = 0
    for tags, entry in entries:
        counts[tags[0]] += 1
        if wanted:
            is_taken = any(wanted in (tag, primary_language(tag)) for tag in tags)
        else:
            is_taken = len(counts) == 1
        if is_taken:
            taken += 1
            yield wanted or tags[0], entry
    if not counts:
        raise report.fail(codes.NO_CONTENT, "the file has no entry that can be read")
    if not taken:
        message = f"no entry is in the language {quoted(wanted)}. The file has {_listed(counts)}"
        raise report.fail(CHOICE_NEEDED, message)
    if not wanted and len(counts) > 1:
        message = (
            f"the file has several languages: {_listed(counts)}. "
            f"Choose one, as in --lang {_plain(counts.most_common(1)[0][0])}"
        )
        raise report.fail(CHOICE_NEEDED, message)
    if others := counts.total() - taken:
        passed_over = counted(others, "entry in another language", "entries in other languages")
        report.add(FIELDS, f"only {wanted} was read, and not {passed_over}")


def _listed(counts: Counter[str]) -> str:
    named = ", ".join(f"{_plain(tag)} ({n:,})" for tag, n in counts.most_common(_MOST_LISTED))
    if len(counts) > _MOST_LISTED:
        return f"{named} and {len(counts) - _MOST_LISTED:,} more"
    return named


def _plain(tag: str) -> str:
    return quoted(tag)[1:-1]
