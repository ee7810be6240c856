"""A CLDF dataset's description, and the rows of its tables."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from dmlex_ld.files import codes
from dmlex_ld.files.codes import DAMAGED_RECORD
from dmlex_ld.files.json_text import top_level_values
from dmlex_ld.files.separated import separated_rows
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import as_list
from dmlex_ld.findings import InvalidDataError
from dmlex_ld.formats.cldf import is_metadata
from dmlex_ld.importing.records import JsonObject, object_in, objects_in, text_in
from dmlex_ld.importing.xml_stream import neighbour

_FILES = {
    "entries.csv": "EntryTable",
    "senses.csv": "SenseTable",
    "examples.csv": "ExampleTable",
    "languages.csv": "LanguageTable",
    "media.csv": "MediaTable",
}
# Without metadata, the columns have these names.
_PROPERTIES = {
    "ID": "id",
    "Language_ID": "languageReference",
    "Headword": "headword",
    "Name": "name",
    "Part_Of_Speech": "partOfSpeech",
    "Description": "description",
    "Comment": "comment",
    "Entry_ID": "entryReference",
    "Primary_Text": "primaryText",
    "Glottocode": "glottocode",
    "Translated_Text": "translatedText",
    "Meta_Language_ID": "metaLanguageReference",
    "ISO639P3code": "iso639P3code",
    "Concepticon_ID": "concepticonReference",
    "Media_Type": "mediaType",
    "Download_URL": "downloadUrl",
}
_TARGETS = {
    **dict.fromkeys(("entryReference", "Entry_IDs"), "EntryTable"),
    **dict.fromkeys(("senseReference", "Sense_IDs", "Sense_ID"), "SenseTable"),
    **dict.fromkeys(("exampleReference", "Example_IDs"), "ExampleTable"),
    **dict.fromkeys(("mediaReference", "Media_IDs", "Media_ID"), "MediaTable"),
}


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    property: str = ""
    title: str = ""
    separator: str = ""
    nulls: tuple[str, ...] = ()
    language: str = ""
    target: str = ""
    """The kind of table that it is a foreign key to."""

    def values(self, cell: str) -> list[str]:
        parts = cell.split(self.separator.strip() or self.separator) if self.separator else [cell]
        return [text for part in parts if (text := part.strip())]


class Row(NamedTuple):
    line: int
    cells: dict[str, str]
    """Those that have a value, by their columns' names."""


@dataclass(slots=True)
class Table:
    kind: str
    file: Source
    dialect: JsonObject
    columns: dict[str, Column] = field(default_factory=dict)

    def value(self, row: Row, property: str) -> str:
        named = (row.cells.get(c.name, "") for c in self.columns.values() if c.property == property)
        return next(named, "")

    def place(self, row: Row) -> str:
        return f"line {row.line} of {self.file.path.name}"

    def rows(self) -> Iterator[Row]:
        report, dialect = self.file.report, self.dialect

        def warn(line: int) -> None:
            message = "a quotation mark is not closed, and was read as part of the text"
            report.tally(DAMAGED_RECORD, message, line=line)

        separator = text_in(dialect.get("delimiter", ","))[:1] or ","
        comment = text_in(dialect.get("commentPrefix"))
        names = list(self.columns) if dialect.get("header") is False else None
        escape = "\\" if dialect.get("doubleQuote") is False else None
        skipped, headers = (
            n if type(n := dialect.get(k)) is int else 0 for k in ("skipRows", "headerRowCount")
        )
        rows = islice(
            separated_rows(self.file.lines(), separator, warn, escape), max(skipped, 0), None
        )
        for line, cells in rows:
            if not any(cells) or (comment and cells[0].startswith(comment)):
                continue
            if names is None:
                names = [self._name_of(cell.strip(), place) for place, cell in enumerate(cells)]
                list(islice(rows, max(headers - 1, 0)))
                continue
            names += [self._name_of("", place) for place in range(len(names), len(cells))]
            pairs = zip(names, map(str.strip, cells), strict=False)
            yield Row(
                line, {n: cell for n, cell in pairs if cell and cell not in self.columns[n].nulls}
            )

    def _name_of(self, header: str, place: int) -> str:
        """Return a column's name, and describe the column if the metadata does not."""
        titled = (c.name for c in self.columns.values() if c.title == header)
        name = header if header in self.columns else next(titled, header) if header else ""
        name = name or f"column {place + 1}"
        if name not in self.columns:
            taken = {each.property for each in self.columns.values()}
            property = "" if _PROPERTIES.get(name) in taken else _PROPERTIES.get(name, "")
            target = _TARGETS.get(property) or _TARGETS.get(name, "")
            separator = ";" if name.endswith("_IDs") else ""
            self.columns[name] = Column(name, property, separator=separator, target=target)
        return name


class Dataset:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.description: JsonObject = {}
        self.tables: dict[str, Table] = {}
        """By their kinds, or else their files."""
        metadata = source if is_metadata(source) else self._metadata_beside()
        if metadata:
            self._read_metadata(metadata)
        else:
            for name, kind in _FILES.items():
                if source.path.with_name(name).is_file():
                    self.tables[kind] = Table(kind, self._open(name, {}), {})
        if "EntryTable" not in self.tables:
            raise self._no_dictionary()

    def _metadata_beside(self) -> Source | None:
        for path in sorted(self._source.path.parent.glob("*metadata.json")):
            beside = neighbour(path.name, self._source, path.parent)
            if is_metadata(beside) and "EntryTable" in beside.text():
                return beside
        return None

    def _no_dictionary(self) -> InvalidDataError:
        module = text_in(self.description.get("dc:conformsTo")).rpartition("#")[2]
        message = "this is no CLDF dictionary, as it has no table of entries"
        if module == "Wordlist":
            message = (
                "this is a CLDF word list, and not a dictionary. "
                "Its forms.csv can be read as a spreadsheet"
            )
        return self._source.report.fail(codes.NO_CONTENT, message)

    def _read_metadata(self, metadata: Source) -> None:
        self.description, _ = next(top_level_values(metadata.texts(), metadata.report, {}))
        described = objects_in(self.description.get("tables"))
        kinds = {text_in(each.get("url")): _kind_of(each) for each in described}
        for each in described:
            url = text_in(each.get("url"))
            dialect = object_in(self.description.get("dialect")) | object_in(each.get("dialect"))
            table = Table(kinds[url], self._open(url, dialect), dialect)
            schema = object_in(each.get("tableSchema"))
            targets = {
                text_in(key.get("columnReference")): object_in(key.get("reference")).get("resource")
                for key in objects_in(schema.get("foreignKeys"))
            }
            for column in objects_in(schema.get("columns")):
                name = text_in(column.get("name") or as_list(column.get("titles"))[:1])
                table.columns[name] = _column(name, column, kinds.get(text_in(targets.get(name))))
            self.tables[table.kind] = table

    def _open(self, url: str, dialect: JsonObject) -> Source:
        source = self._source
        folder = source.folder or source.path.parent
        is_packed = re.fullmatch(r"[\w./-]+", url) and not (source.path.parent / url).exists()
        if is_packed and (source.path.parent / f"{url}.zip").exists():
            url += ".zip"
        found = neighbour(url, source, folder)
        report = source.report.of_part(found.report.file or url)
        if encoding := text_in(dialect.get("encoding")):
            return Source(found.path, report, encoding)
        return source.like(found.path, report)

    @property
    def language(self) -> str:
        """Of the metadata, and so most likely of the meanings."""
        return text_in(
            [each.get("@language") for each in objects_in(self.description.get("@context"))]
        )

    def about(self, name: str) -> str:
        value = self.description.get(name)
        if isinstance(value, dict):
            value = next((value[k] for k in ("url", "@id", "@value", "name") if k in value), value)
        return text_in(value)


def _kind_of(table: JsonObject) -> str:
    url = text_in(table.get("url"))
    return text_in(table.get("dc:conformsTo")).rpartition("#")[2] or _FILES.get(url, url)


def _column(name: str, described: JsonObject, target: str | None) -> Column:
    url = text_in(described.get("propertyUrl"))
    property = url.rpartition("#")[2] if "cldf.clld.org" in url else ""
    titles = as_list(described.get("titles"))
    language = text_in(described.get("lang") or described.get("dc:language"))
    return Column(
        name,
        property,
        text_in(titles[:1]),
        text_in(described.get("separator")),
        tuple(map(text_in, as_list(described.get("null", [])))),
        "" if language == "und" else language,
        target or _TARGETS.get(property, ""),
    )
