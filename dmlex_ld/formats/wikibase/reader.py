"""Reads lexemes: one, an answer of Wikidata's API, or a dump."""

import re
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

from dmlex_ld.document import Imported
from dmlex_ld.files.source import Source
from dmlex_ld.formats.wikibase import FORMATS
from dmlex_ld.formats.wikidata_items import FORM_NAMES, GRAMMAR, LANGUAGES
from dmlex_ld.importing.field_map import FieldMap
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.record_import import RecordImport, in_one_language
from dmlex_ld.importing.records import (
    Field,
    JsonObject,
    Record,
    as_note,
    changed,
    json_objects,
    object_in,
    objects_in,
    text_in,
    texts_in,
)
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model.languages import is_language, language_tag, primary_language
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

ENTITY = "http://www.wikidata.org/entity/"
_COMMONS = "https://commons.wikimedia.org/wiki/Special:FilePath/"
_SUBJECT_SENSE = "P6072"
_READ = ("id", "lemmas", "lexicalCategory", "language", "claims", "statements", "forms", "senses")
_OF_THE_PAGE = Outcome(Fate.IGNORED, "a detail of the wiki's page")
_DEPRECATED = Outcome(Fate.IGNORED, "Wikidata marks it as wrong")
_QUALIFIER = Outcome(Fate.IGNORED, "a statement's qualifiers and references")
_NO_VALUE = Outcome(Fate.IGNORED, "a statement without a value")
_AS_TAG = Outcome(Fate.MAPPED, "a form's tag")
_is_entity = re.compile(r"[QPL]\d+(-[FS]\d+)?").fullmatch
_NO_LEXEME = Outcome(Fate.IGNORED, "an entity that is no lexeme")
# MediaWiki's own codes, which mean something else in BCP 47, or nothing.
_OF_MEDIAWIKI = {
    "als": "gsw",
    "bat-smg": "sgs",
    "be-x-old": "be-tarask",
    "cbk-zam": "cbk",
    "eml": "egl",
    "de-formal": "de-x-formal",
    "es-formal": "es-x-formal",
    "hu-formal": "hu-x-formal",
    "fiu-vro": "vro",
    "map-bms": "jv-x-bms",
    "mo": "ro-Cyrl-MD",
    "nl-informal": "nl-x-informal",
    "nrm": "nrf",
    "roa-rup": "rup",
    "roa-tara": "nap-x-tara",
    "simple": "en-simple",
    "sr-ec": "sr-Cyrl",
    "sr-el": "sr-Latn",
    "zh-classical": "lzh",
    "zh-min-nan": "nan",
    "zh-yue": "yue",
}
_ABOUT = {"license": "https://creativecommons.org/publicdomain/zero/1.0/", "source": "Wikidata"}


def languages_of(lexeme: JsonObject) -> list[str]:
    """Return the tags that a lexeme's language may be named by, the best first."""
    tags = [language for _, language in _terms(lexeme.get("lemmas"))]
    own = LANGUAGES.get(text_in(lexeme.get("language")))
    first = tags[0] if tags else UNDETERMINED_LANGUAGE
    return [own or (first if first.startswith("mis") else primary_language(first)), *tags]


class RecordBuilder:
    def __init__(self, field_map: FieldMap, language: str, line: int | None) -> None:
        self._record = Record(line)
        self._field_map = field_map
        self._language = language
        self._senses: dict[str, Field] = {}

    def read(self, lexeme: JsonObject) -> Record:
        record, entry = self._record, self._record.entry
        self._identify(entry, lexeme)
        self._read_terms(Pointer("headword", "lemmas"), lexeme.get("lemmas"), entry)
        self._read_item(
            Pointer("pos", "lexicalCategory"), text_in(lexeme.get("lexicalCategory")), entry
        )
        for sense in objects_in(lexeme.get("senses")):
            self._read_sense(sense)
        for form in objects_in(lexeme.get("forms")):
            self._read_form(form)
        self._read_statements(lexeme, entry)
        record.take(Pointer("note", "id", type="Wikidata"), entry.iri, entry)
        for name, value in lexeme.items():
            if name not in _READ:
                record.count(name, text_in(value), _OF_THE_PAGE)
        return record

    def _identify(self, field: Field, entity: JsonObject) -> None:
        identifier = text_in(entity.get("id"))
        if _is_entity(identifier):
            field.id, field.iri = identifier, ENTITY + identifier

    def _read_terms(self, pointer: Pointer, terms: Any, holder: Field) -> Field | None:
        """Read a word in each of its spellings, and return the main one."""
        ranked = sorted(_terms(terms), key=lambda term: term[1] != self._language)
        found = self._record.take(pointer, ranked[0][0], holder) if ranked else []
        spelt = found[0] if found and pointer.kind != "headword" else holder
        for text, language in ranked[1:]:
            self._record.take(Pointer("spelling", pointer.path, lang=language), text, spelt)
        return found[0] if found else None

    def _read_item(self, pointer: Pointer, item: str, holder: Field) -> None:
        for field in self._record.take(pointer, item, holder, _name_of(item)):
            field.iri = ENTITY + item if _is_entity(item) else ""

    def _read_sense(self, sense: JsonObject) -> None:
        field = self._record.entry.open("sense")
        self._identify(field, sense)
        self._senses[field.id] = field
        for text, language in _terms(sense.get("glosses")):
            self._record.take(Pointer("definition", "glosses", lang=language), text, field)
        self._read_statements(sense, field)

    def _read_form(self, form: JsonObject) -> None:
        features = texts_in(form.get("grammaticalFeatures"))
        self._record.count("grammaticalFeatures", " ".join(features), _AS_TAG)
        tag = " ".join(_name_of(each) for each in features if _is_entity(each))
        pointer = Pointer("inflection", "representations", type=tag)
        entry = self._record.entry
        field = self._read_terms(pointer, form.get("representations"), entry)
        if field:
            self._identify(field, form)
        self._read_statements(form, field or entry)

    def _read_statements(self, entity: JsonObject, holder: Field) -> None:
        for name, statements in object_in(entity.get("claims") or entity.get("statements")).items():
            for statement in objects_in(statements):
                self._read_statement(self._field_map[name], statement, holder)

    def _read_statement(self, pointer: Pointer, statement: JsonObject, holder: Field) -> None:
        record = self._record
        text, language = _value(statement.get("mainsnak"))
        qualifiers = object_in(statement.get("qualifiers"))
        others = [_value(snak)[0] for snaks in qualifiers.values() for snak in objects_in(snaks)]
        record.count("qualifiers", " ".join(others), _QUALIFIER)
        if statement.get("rank") == "deprecated" or not text:
            record.count(pointer.path, text or "none", _DEPRECATED if text else _NO_VALUE)
        elif pointer.kind in ("sound", "picture"):
            record.take(pointer, text, holder, _COMMONS + quote(text.replace(" ", "_")))
        elif pointer.kind == "example":
            senses = [_value(snak)[0] for snak in objects_in(qualifiers.get(_SUBJECT_SENSE))]
            self._read_example(pointer, text, senses, holder)
        elif not _is_entity(text):
            record.take(
                changed(pointer, lang=language) if pointer.kind == "note" else pointer, text, holder
            )
        elif pointer.kind == "label":
            self._read_item(pointer, text, holder)
        else:
            for field in record.take(pointer, text, holder, ENTITY + text):
                field.id = text

    def _read_example(self, pointer: Pointer, text: str, named: list[str], holder: Field) -> None:
        """One that names no sense, in a lexeme with several, can only be a note."""
        senses = [self._senses[each] for each in named if each in self._senses]
        if holder.pointer.kind == "sense":
            senses = [holder]
        elif len(self._senses) < 2:
            senses = [*self._senses.values(), holder]
        if senses:
            self._record.take(pointer, text, senses[0])
        else:
            self._record.take(changed(as_note(pointer), type="example"), text, holder)


def _terms(terms: Any) -> Iterator[tuple[str, str]]:
    for code, term in object_in(terms).items():
        text = text_in(term.get("value") if isinstance(term, dict) else term)
        yield text, _tag(code)


def _tag(code: str) -> str:
    code = _OF_MEDIAWIKI.get(code, code)
    return language_tag(code) if is_language(code) else UNDETERMINED_LANGUAGE


def _value(snak: Any) -> tuple[str, str]:
    """Return a statement's value as text, with its language."""
    value = object_in(object_in(snak).get("datavalue")).get("value")
    if not isinstance(value, dict):
        return text_in(value), ""
    if "text" in value:
        return text_in(value["text"]), _tag(text_in(value.get("language")))
    if "id" not in value and "numeric-id" in value:
        return f"Q{text_in(value['numeric-id'])}", ""
    main = next((value[name] for name in ("id", "time", "amount") if name in value), value)
    return text_in(main), ""


def _name_of(item: str) -> str:
    """A lexeme names items by number alone. We know the commonest of grammar."""
    name = GRAMMAR.get(item) or FORM_NAMES.get(item)
    if name is None:
        return item
    return re.sub("(?=[A-Z])", " ", name).lower().removesuffix(" case")


def read(source: Source) -> Imported:
    field_map = FieldMap(source, FORMATS[0].pointer_file)
    importer = RecordImport(source, field_map, _ABOUT)
    lexemes = _lexemes(source, importer)
    for language, (lexeme, line) in in_one_language(lexemes, field_map.language, source.report):
        importer.volume.language = language
        importer.add(RecordBuilder(field_map, language, line).read(lexeme))
    return importer.finish()


def _lexemes(
    source: Source, importer: RecordImport
) -> Iterator[tuple[list[str], tuple[JsonObject, int | None]]]:
    for part in source.parts:
        for value, line in json_objects(part):
            wrapped = list(object_in(value.get("entities")).values())
            for entity in objects_in(wrapped) if "entities" in value else [value]:
                if "lemmas" in entity:
                    yield languages_of(entity), (entity, part.report.line_in_file(line))
                else:
                    importer.count("entity", text_in(entity), _NO_LEXEME, f"line {line}")
