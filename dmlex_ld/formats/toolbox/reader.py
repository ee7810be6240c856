"""Reads a Toolbox dictionary."""

import re
from collections.abc import Iterator

from dmlex_ld.document import Imported
from dmlex_ld.files import codes
from dmlex_ld.files.codes import DAMAGED_RECORD, FIELDS
from dmlex_ld.files.source import Source
from dmlex_ld.formats.toolbox import FORMATS
from dmlex_ld.formats.toolbox.fields import SourceField, source_fields
from dmlex_ld.formats.toolbox.markers import Markers
from dmlex_ld.formats.toolbox.records import RecordBuilder
from dmlex_ld.importing.field_map import FieldMap, described, pointer_file
from dmlex_ld.importing.links import names_meant_by
from dmlex_ld.importing.record_import import RecordImport
from dmlex_ld.importing.records import LEFT_OUT
from dmlex_ld.importing.withholding import is_only_flag, marks_private, role_of, why_private
from dmlex_ld.ledger import Ledger


def read(source: Source) -> Imported:
    field_map = FieldMap(source, FORMATS[0].pointer_file)
    encodings = _encodings(source, field_map)
    markers = Markers(source_fields(source, encodings), field_map, source.report)
    _report_markers(markers, field_map, source)
    importer = RecordImport(source, field_map, {}, layout="\\{} ")
    records = _records(source_fields(source, encodings), markers, source)
    if not source.recipe.include_private:
        ahead = _records(source_fields(source, encodings), markers, source.quiet())
        records = _public(records, ahead, markers, source.report.ledger)
    for marker, text, line in next(records):
        if markers[marker].kind == "ignore" or marker.startswith("_"):
            importer.count(marker, text, LEFT_OUT, f"line {line}")
        else:
            importer.keep(marker or "header", text, f"line {line}")
    for fields in records:
        if any(field.text for field in fields if markers[field.marker].kind != "ignore"):
            builder = RecordBuilder(markers, field_map.language, fields[0].line)
            importer.add(builder.read(fields))
    return importer.finish()


def draft(source: Source) -> str:
    field_map = FieldMap(source, FORMATS[0].pointer_file)
    markers = Markers(
        source_fields(source, _encodings(source, field_map)), field_map, source.report
    )
    settings = {"language": field_map.language, "target_language": field_map.target_language}
    fields = [
        (markers.as_written(m), n, markers.values[m].sample) for m, n in markers.counts.items()
    ]
    return pointer_file(settings, fields)


def _encodings(source: Source, field_map: FieldMap) -> dict[str, str]:
    encodings = {key: each.encoding for key, each in field_map.own.items() if each.encoding}
    for encoding in encodings.values():
        Source(source.path, source.report, encoding)  # It refuses a name that is none.
    return encodings


def _records(
    fields: Iterator[SourceField], markers: Markers, source: Source
) -> Iterator[list[SourceField]]:
    """Yield what comes before the first record, and then each record."""
    in_mid_line = re.compile(rf"\\{re.escape(markers.record)} ").search
    record: list[SourceField] = []
    for field in fields:
        if in_mid_line(field.text):
            message = (
                f"\\{markers.record} stands in the middle of a line, so it starts no record, and "
                "what follows goes to the entry above. Put it on a new line"
            )
            source.report.add(DAMAGED_RECORD, message, line=field.line)
        if field.marker.lower() == markers.record.lower():
            leading = [record.pop()] if record and markers.leads_record(record[-1].marker) else []
            yield record
            record = [field, *leading]
        else:
            record.append(field)
    yield record


def _public(
    records: Iterator[list[SourceField]],
    ahead: Iterator[list[SourceField]],
    markers: Markers,
    ledger: Ledger,
) -> Iterator[list[SourceField]]:
    """`ahead` has the same records, since a variant may stand before its main entry."""
    names = {marker: markers.name_of(marker) for marker in markers.occurrences}
    marking = {marker: name for marker, name in names.items() if role_of(name)}
    alone = {
        marker: "yes"
        for marker, name in marking.items()
        if markers.occurrences[marker] * (2 if markers.counts[marker] else 1)
        < markers.occurrences[markers.record]
    }
    private = {
        marker: "has questions"
        if name == "question"
        else why_private(name, markers.values[marker].sample)
        for marker, name in names.items()
        if markers[marker].kind == "note" and markers.counts[marker]
    }

    def mark_in(fields: list[SourceField]) -> str:
        for marker, text, _ in fields:
            # \private may stand alone, unless a template has put it in every record.
            if marker in marking and marks_private(marking[marker], text or alone.get(marker, "")):
                return marker
        return ""

    withheld_words = {fields[0].text for fields in (ahead if marking else ()) if mark_in(fields)}
    yield next(records)
    for fields in records:
        pieces, where = [(each.marker, each.text) for each in fields], f"line {fields[0].line}"
        mains = [text for marker, text, _ in fields if text and markers.usual_name(marker) == "mn"]
        if mark := mark_in(fields):
            ledger.withhold("entry", f"marked by \\{mark}", pieces, where)
        elif mains and not any(withheld_words.isdisjoint(names_meant_by(m)) for m in mains):
            ledger.withhold("entry", "for a variant of what is withheld", pieces, where)
        else:
            for marker, text, line in fields:
                if text and private.get(marker) and not is_only_flag(text):
                    reason = f"of \\{marker}, which {private[marker]}"
                    ledger.withhold("field", reason, [(marker, text)], f"line {line}")
            yield [each for each in fields if not private.get(each.marker)]


def _report_markers(markers: Markers, field_map: FieldMap, source: Source) -> None:
    pointers = [markers[each] for each in markers.counts if not each.startswith("_")]
    # A marker that names or glosses its neighbour is no note, wherever it has that neighbour.
    shown = [each for each in pointers if not markers.is_part_of_another(each.path)]
    taken = described(shown, field_map.language, "\\")
    message = f"the markers were taken as:{taken}To change one, add --map POINTER=MARKER"
    source.report.add(FIELDS, message)
    unnamed = [p for p in pointers if p.lang.startswith("und-") and p.kind != "note"]
    for pointer in {each.lang: each for each in reversed(unnamed)}.values():
        message = (
            f"the language of \\{pointer.path} is not known. "
            f"Name it as in --map {pointer.kind}:fr={pointer.path}"
        )
        source.report.add(codes.NO_LANGUAGE, message)
