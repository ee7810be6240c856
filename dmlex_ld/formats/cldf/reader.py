"""Reads a CLDF dictionary."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from dmlex_ld.document import Imported
from dmlex_ld.files.codes import DAMAGED_RECORD, FIELDS
from dmlex_ld.files.media import MEDIA_TYPES
from dmlex_ld.files.source import Source
from dmlex_ld.findings import counted
from dmlex_ld.formats.cldf import FORMATS
from dmlex_ld.formats.cldf.dataset import Column, Dataset, Row, Table
from dmlex_ld.guessing.languages import likely_language
from dmlex_ld.importing.field_map import FieldMap
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.record_import import RecordImport, in_one_language
from dmlex_ld.importing.records import (
    REPEAT,
    Field,
    Record,
    as_note,
    changed,
    split_values,
    text_in,
)
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model.languages import is_language, language_code, language_tag
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.model.table import Groups
from dmlex_ld.model.table import Table as Lookup

CONCEPTICON = "http://concepticon.clld.org/parameters/"
KINDS = ("LanguageTable", "MediaTable", "EntryTable", "SenseTable", "ExampleTable")
"""The tables that entries are made of."""
_STRUCTURE = Outcome(Fate.MAPPED, "the structure of the entry")
_LANGUAGE = Outcome(Fate.MAPPED, "language")
_AS_CAPTION = Outcome(Fate.MAPPED, "picture")
_OF_A_FILE = Outcome(Fate.IGNORED, "a detail of a media file")
_MOST_WORDS_IN_A_TRANSLATION = 4
_ROWS_FOR_A_LANGUAGE = 1000
_INNER_LINK = re.compile(r"\[([^\[\]]*)\]\((?!\w+://)[^()\s]*\)")
_COMPARISON = re.compile(r"([^\[\]]+) \[(\d+)\]").fullmatch
_OTHER_MEANING = re.compile(r"alt_translation(\d)").fullmatch
_ABOUT = {
    "title": "dc:title",
    "license": "dc:license",
    "citation": "dc:bibliographicCitation",
    "description": "dc:description",
    "publisher": "dc:publisher",
    "source": "dc:identifier",
}
_TECHNICAL = ("@", "prov:", "rdf:", "dialect", "tables", "dc:conformsTo", "dc:format")
_UNUSED_FILE = Outcome(Fate.IGNORED, "a media file that no entry has")
_OTHER_LANGUAGE = Outcome(Fate.IGNORED, "it is of no entry in this language")
_Entry = tuple[str, Row]


class Records:
    """All but the entries wait in tables, which go to disk when they are large."""

    def __init__(self, dataset: Dataset, field_map: FieldMap) -> None:
        self._tables = dataset.tables
        self._field_map = field_map
        self._pointers: dict[tuple[str, str], Pointer] = {}
        self.rows = Lookup[Row]()
        """By their table's kind and their id."""
        self._parts = Groups[tuple[str, str]]()
        self.used = Lookup[bool]()
        for kind in KINDS:
            if table := self._tables.get(kind):
                self._index(table)
        senses = self._tables.get("SenseTable")
        start = list(islice(senses.rows(), _ROWS_FOR_A_LANGUAGE)) if senses else []
        others = [row.cells.get("alt_translation1", "") for row in start]
        own = likely_language(senses.value(row, "description") for row in start) if senses else ""
        own = own or (dataset.language if is_language(dataset.language) else "en")
        self.meaning_language = own if any(others) else field_map.target_language or own
        self._other_language = (
            field_map.target_language or likely_language(others) or UNDETERMINED_LANGUAGE
        )

    def _index(self, table: Table) -> None:
        for row in table.rows():
            key = key_of(table.kind, table.value(row, "id"))
            if key in self.rows or not table.value(row, "id"):
                key += f" {row.line}"
            self.rows[key] = row
            for column in filter(lambda each: _leads_to_owner(table, each), table.columns.values()):
                for identifier in column.values(row.cells.get(column.name, "")):
                    self._parts.add(key_of(column.target, identifier), (table.kind, key))

    def language_of(self, identifier: str) -> str:
        table = self._tables.get("LanguageTable")
        row = self.rows.get(key_of("LanguageTable", identifier))
        if table is None or row is None:
            is_code = len(identifier) < 4 and is_language(identifier)
            return language_tag(identifier) if is_code else ""
        code = table.value(row, "iso639P3code") or language_code(table.value(row, "name"))
        if is_language(code):
            return language_tag(code)
        glottocode = table.value(row, "glottocode")
        return f"mis-x-{glottocode}" if re.fullmatch("[a-z0-9]{8}", glottocode) else ""

    def record(self, key: str, row: Row) -> Record:
        table = self._tables["EntryTable"]
        record = Record(table.file.report.line_in_file(row.line), table.place(row))
        record.entry.id = table.value(row, "id")
        self._read(table, key, row, record, record.entry)
        return record

    def _read(self, table: Table, key: str, row: Row, record: Record, holder: Field) -> None:
        self.used[key] = True
        for name, cell in row.cells.items():
            self._read_cell(table, table.columns[name], row, cell, record, holder)
        for kind, part in self._parts.get(key) or ():
            self._read_part(kind, part, record, holder)

    def _read_part(self, kind: str, key: str, record: Record, holder: Field) -> bool:
        table, row = self._tables.get(kind), self.rows.get(key)
        if table is None or row is None:
            return False
        if kind == "SenseTable":
            part = holder.open("sense", self._sense_id(table.value(row, "id")))
        elif kind == "MediaTable":
            self.used[key] = True
            return self._read_media(table, row, record, holder)
        else:
            column = next((c for c in table.columns.values() if c.property == "primaryText"), None)
            text = row.cells.get(column.name, "") if column else ""
            found = record.take(self.pointer(table, column), text, holder) if column else []
            part = found[0] if found else holder
        self._read(table, key, row, record, part)
        return True

    def _sense_id(self, identifier: str) -> str:
        """DMLex has one space of ids, where CLDF has one for each table."""
        is_taken = key_of("EntryTable", identifier) in self.rows
        return f"sense-{identifier}" if is_taken else identifier

    def _read_cell(
        self, table: Table, column: Column, row: Row, cell: str, record: Record, holder: Field
    ) -> None:
        pointer = self.pointer(table, column)
        if pointer.kind == "ignore":
            record.take(pointer, cell, holder)
        elif column.property == "id" or _leads_to_owner(table, column):
            record.count(pointer.path, cell, _STRUCTURE)
        elif _names_a_language(column):
            record.count(pointer.path, cell, _LANGUAGE)
        elif column.target in ("EntryTable", "SenseTable"):
            self._read_links(column, pointer, cell, record, holder)
        elif column.target in ("MediaTable", "ExampleTable"):
            for each in column.values(cell):
                if self._read_part(column.target, key_of(column.target, each), record, holder):
                    record.count(pointer.path, each, _STRUCTURE)
                else:
                    record.take(as_note(pointer), each, holder)
        elif column.property == "concepticonReference":
            self._read_concepts(column, pointer, row, record, holder)
        elif column.name == "Comparison_Meaning" and _repeats_concept(table, row, cell):
            record.count(pointer.path, cell, REPEAT)
        elif column.property != "primaryText":
            text = " ".join(column.values(cell)) if column.separator in ("\t", "\\t") else cell
            text = _INNER_LINK.sub(r"\1", text)
            record.take(self._for_text(table, column, row, pointer, text), cell, holder, text)

    def _for_text(
        self, table: Table, column: Column, row: Row, pointer: Pointer, text: str
    ) -> Pointer:
        """Return a meaning's pointer, with its language and the kind that suits its length."""
        if (
            pointer.kind not in ("definition", "translation")
            and column.property != "translatedText"
        ):
            return pointer
        other = _OTHER_MEANING(column.name)
        if other:
            named = language_code(row.cells.get(f"alt_translation_language{other[1]}", ""))
        else:
            named = self.language_of(table.value(row, "metaLanguageReference"))
        language = pointer.lang or named or self._usual_language(column)
        is_short = all(_is_short(each) for each in split_values(text, ";"))
        if table.kind == "ExampleTable":
            return changed(pointer, kind="translation", lang=language, type="", separator="")
        if is_short and not self._is_reassigned(column):
            return changed(pointer, kind="translation", lang=language, separator=";")
        return changed(pointer, lang=language)

    def _usual_language(self, column: Column) -> str:
        if column.property == "translatedText":
            return self._field_map["description"].lang or self.meaning_language
        if column.name == "alt_translation2":
            return f"{UNDETERMINED_LANGUAGE}-x-alt2"
        return self._other_language if _OTHER_MEANING(column.name) else self.meaning_language

    def _is_reassigned(self, column: Column) -> bool:
        return self._field_map.is_reassigned(column.name)

    def pointer(self, table: Table, column: Column) -> Pointer:
        if (table.kind, column.name) not in self._pointers:
            field_map = self._field_map
            found = field_map.find(column.name) or field_map.find(column.property or column.name)
            words = (column.title or column.name).replace("_", " ").lower()
            is_misplaced = found and found.kind == "definition" and table.kind == "EntryTable"
            if found is None or (is_misplaced and not self._is_reassigned(column)):
                is_link = column.target in ("EntryTable", "SenseTable")
                found = Pointer("link" if is_link else "note", "", type=words)
            path = f"{table.file.path.name.partition('.')[0]}/{column.name}"
            language = found.lang or language_tag(column.language)
            self._pointers[table.kind, column.name] = replace(found, path=path, lang=language)
        return self._pointers[table.kind, column.name]

    def _read_links(
        self, column: Column, pointer: Pointer, cell: str, record: Record, holder: Field
    ) -> None:
        link = changed(pointer, kind="link", separator="")
        for identifier in column.values(cell):
            for field in record.take(link, identifier, holder):
                is_sense = column.target == "SenseTable"
                field.id = self._sense_id(identifier) if is_sense else identifier
                field.text = field.id

    def _read_concepts(
        self, column: Column, pointer: Pointer, row: Row, record: Record, holder: Field
    ) -> None:
        label = changed(pointer, kind="label", type="Concepticon")
        glossed = _COMPARISON(row.cells.get("Comparison_Meaning", ""))
        for number in column.values(row.cells[column.name]):
            gloss = glossed[1] if glossed and glossed[2] == number else ""
            gloss = gloss or row.cells.get("Concepticon_Gloss") or "Concepticon"
            for field in record.take(label, number, holder, f"{gloss} [{number}]"):
                field.iri = CONCEPTICON + number if number.isascii() and number.isdigit() else ""

    def _read_media(self, table: Table, row: Row, record: Record, holder: Field) -> bool:
        cells = row.cells
        address = table.value(row, "downloadUrl") or cells.get("URL") or table.value(row, "name")
        if path := table.value(row, "pathInZip"):
            address = path
        media_type = table.value(row, "mediaType") or cells.get("mimetype", "")
        media_type = media_type or MEDIA_TYPES.get(address.rpartition(".")[2].lower(), "")
        kind = {"audio": "sound", "image": "picture"}.get(media_type.partition("/")[0], "note")
        pointer = Pointer(
            kind, f"media/{kind}", type=media_type.partition("/")[0] * (kind == "note")
        )
        fields = record.take(pointer, address, holder, address.removeprefix("file:///"))
        for name, cell in cells.items():
            if table.columns[name].property != "description":
                record.count(f"media/{name}", "" if cell == address else cell, _OF_A_FILE)
            elif fields and kind == "picture":
                fields[0].captions = [(cell, "")]
                record.count(f"media/{name}", cell, _AS_CAPTION)
            else:
                record.take(Pointer("note", f"media/{name}", type="recording"), cell, holder)
        return bool(fields)


def key_of(kind: str, identifier: str) -> str:
    return f"{kind} {identifier}"


def _leads_to_owner(table: Table, column: Column) -> bool:
    if table.kind == "SenseTable":
        return column.property == "entryReference"
    return table.kind == "ExampleTable" and column.target in ("SenseTable", "EntryTable")


def _names_a_language(column: Column) -> bool:
    is_reference = column.property in ("languageReference", "metaLanguageReference")
    return is_reference or column.name.startswith("alt_translation_language")


def _repeats_concept(table: Table, row: Row, cell: str) -> bool:
    glossed = _COMPARISON(cell)
    return bool(glossed and glossed[2] == table.value(row, "concepticonReference"))


def _is_short(text: str) -> bool:
    return len(text.split()) <= _MOST_WORDS_IN_A_TRANSLATION


def read(source: Source) -> Imported:
    field_map = FieldMap(source, FORMATS[0].pointer_file)
    dataset = Dataset(source)
    records = Records(dataset, field_map)
    languages = {tags[0] for tags, _ in _entries(dataset, records)}
    entries: Iterator[tuple[str, _Entry]] = ((t[0], e) for t, e in _entries(dataset, records))
    if len(languages) > 1:
        entries = in_one_language(_entries(dataset, records), field_map.language, source.report)
    stated = {name: dataset.about(key) for name, key in _ABOUT.items()}
    if len(languages) == 1 and UNDETERMINED_LANGUAGE not in languages:
        stated["language"] = min(languages)
    importer = RecordImport(source, field_map, stated)
    for name, value in dataset.description.items():
        if name not in _ABOUT.values() and not name.startswith(_TECHNICAL):
            importer.keep(name.rpartition(":")[2], text_in(value), "the metadata")
    for _, entry in entries:
        importer.add(records.record(*entry))
    _keep_the_rest(dataset, records, importer, is_whole=len(languages) == 1)
    if not field_map["description"].lang and records.meaning_language != field_map.target_language:
        message = (
            f"the senses' descriptions were taken to be in {records.meaning_language}. "
            "If they are in another language, name it as in --map definition:es=Description"
        )
        source.report.add(FIELDS, message)
    return importer.finish()


def _entries(dataset: Dataset, records: Records) -> Iterator[tuple[list[str], _Entry]]:
    table = dataset.tables["EntryTable"]
    for key, row in records.rows.items():
        if key.startswith("EntryTable "):
            language = records.language_of(table.value(row, "languageReference"))
            yield [language or UNDETERMINED_LANGUAGE], (key, row)


def _keep_the_rest(
    dataset: Dataset, records: Records, importer: RecordImport, is_whole: bool
) -> None:
    """Account for the rows that no entry has."""
    orphans: Counter[str] = Counter()
    first_lines: dict[str, int] = {}
    for key, row in records.rows.items():
        if key in records.used:
            continue
        table = dataset.tables[key.partition(" ")[0]]
        outcome = {"MediaTable": _UNUSED_FILE, "LanguageTable": _LANGUAGE}.get(table.kind)
        if outcome or not is_whole:
            importer.count(_name(table), _text(row), outcome or _OTHER_LANGUAGE, table.place(row))
        else:
            importer.keep(_name(table), _text(row), table.place(row))
            orphans[table.kind] += 1
            first_lines.setdefault(table.kind, row.line)
    for kind, count in orphans.items():
        message = (
            f"{counted(count, 'row belongs', 'rows belong')} to no entry, and can only be kept as "
            "notes on the dictionary. The first is here"
        )
        dataset.tables[kind].file.report.add(DAMAGED_RECORD, message, line=first_lines[kind])
    for table in dataset.tables.values():
        if table.kind not in KINDS:
            for row in table.rows():
                importer.keep(_name(table), _text(row), table.place(row))


def _name(table: Table) -> str:
    return table.file.path.name.partition(".")[0]


def _text(row: Row) -> str:
    return " | ".join(row.cells.values())
