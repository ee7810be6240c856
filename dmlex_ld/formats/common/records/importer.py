"""Makes a dictionary of records, and enters each of their pieces in the ledger."""

from collections.abc import Iterator, Mapping

from dmlex_ld.document import Imported
from dmlex_ld.findings import quoted
from dmlex_ld.formats.common import codes
from dmlex_ld.formats.common.pointers.volume import Volume
from dmlex_ld.formats.common.records.pointing import Pointing
from dmlex_ld.formats.common.records.reader import RecordReader
from dmlex_ld.formats.common.records.record import Field, Piece, Record
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.common.values import normalised
from dmlex_ld.formats.common.withholding import ALL_WITHHELD, marks_private
from dmlex_ld.ledger import Excerpt, Fate, Outcome
from dmlex_ld.model.extras import Note

_LOST = Outcome(Fate.LOST, "no place was found for it")
_ON_THE_DICTIONARY = Outcome(Fate.KEPT, "a note on the dictionary")
_LONGEST_SHOWN = 2000


class RecordImport:
    def __init__(
        self, source: Source, pointing: Pointing, stated: Mapping[str, str], layout: str = "{}: "
    ) -> None:
        """`stated` has the file's title, languages and so on. `layout` starts a proof's line."""
        self._report = source.report
        self._pointing = pointing
        self._withholds = not source.recipe.include_private
        self._layout = layout
        settled = {name: normalised(text) for name, text in stated.items()} | pointing.table.given
        settled["language"] = pointing.language or stated.get("language", "")
        settled["target_language"] = pointing.target_language or stated.get("target_language", "")
        self.volume = Volume(pointing.table, settled, source.report)

    def add(self, record: Record) -> None:
        pieces = [(piece.name, piece.text) for piece in record.pieces]
        if self._withholds and (mark := _mark_among(pieces)):
            self._report.ledger.withhold("entry", f"marked by {quoted(mark)}", pieces, record.where)
            return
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
        paths = frozenset([piece.name for piece in record.pieces])

        def excerpt() -> Excerpt:
            shown = list(self._shown(record.pieces, outcomes))
            return Excerpt(shown, entries, paths, record.where)

        ledger.offer_excerpt(paths, excerpt)
        self.volume.put_away(entries)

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
        self._pointing.report_idle()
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
