"""Reads PyGlossary's tab file: on each line a headword with its other forms, and a meaning."""

import html
import re
from collections.abc import Iterator
from itertools import islice

from dmlex_ld.document import Imported
from dmlex_ld.files.codes import DAMAGED_RECORD
from dmlex_ld.files.source import Source
from dmlex_ld.guessing.languages import likely_language
from dmlex_ld.guessing.values import SAMPLE_SIZE, has_markup
from dmlex_ld.guessing.xml_entry import language_of
from dmlex_ld.importing.field_map import FieldMap
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.record_import import RecordImport
from dmlex_ld.importing.records import Record
from dmlex_ld.ledger import Fate, Outcome

_ABOUT = {"name": "title", "description": "description", "publisher": "publisher"}
_ABOUT |= {"copyright": "license", "sourceLang": "language", "targetLang": "target_language"}
_ESCAPE = re.compile(r"\\([nt|\\])")
_split_forms = re.compile(r"(?<!\\)\|").split
_UNSEEN = re.compile(r"<(style|script|k)\b.*?</\1>", re.DOTALL | re.IGNORECASE)
_BREAK = re.compile(r"</?(?:br|p|div|li|tr|hr|blockquote|h\d)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[A-Za-z][^<>]*>")
_split_senses = re.compile(r"(?m)^\s*\d{1,2}[.)]\s").split
_OF_THE_FILE = Outcome(Fate.IGNORED, "a detail of the file")
_NO_ENTRY = Outcome(Fate.LOST, "it has no headword before a tab")


def read(source: Source) -> Imported:
    field_map, start = FieldMap(source), list(islice(_lines(source.quiet()), SAMPLE_SIZE))
    stated = {
        _ABOUT[w[2:]]: _plain(text) for _, w, text in start if w[:2] == "##" and w[2:] in _ABOUT
    }
    for name in stated.keys() & {"language", "target_language"}:
        stated[name] = language_of(stated[name])
    language = field_map.target_language or stated.get("target_language")
    language = language or likely_language(_plain(t) for _, w, t in start if not w.startswith("##"))
    meaning = field_map.find("meaning") or Pointer("definition", "meaning", lang=language)
    form = field_map.find("forms") or Pointer("inflection", "forms")
    importer = RecordImport(source, field_map, stated)
    for number, words, text in _lines(source):
        if words.startswith("##") or not words:
            importer.count(
                words or "line", text, _OF_THE_FILE if words else _NO_ENTRY, f"line {number}"
            )
            continue
        record, (headword, *others) = Record(number), _split_forms(words)
        record.take(Pointer("headword", "headword"), _plain(headword), record.entry)
        for each in others:
            record.take(form, _plain(each), record.entry)
        for sense in filter(str.strip, _split_senses(_plain(text))):
            lines = filter(None, map(str.strip, sense.split("\n")))
            joined = re.sub(r"(?<=[.,;:!?]);(?= )", "", "; ".join(lines))
            record.take(meaning, joined, record.entry.open("sense"))
        importer.add(record)
    return importer.finish()


def _lines(source: Source) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(source.lines(), 1):
        words, tab, text = line.partition("\t")
        if line.strip() and not tab:
            source.report.tally(
                DAMAGED_RECORD, "a line has no tab, so its word has no meaning", line=number
            )
        if line.strip():
            yield number, words.strip(), text


def _plain(text: str) -> str:
    text = _ESCAPE.sub(lambda found: {"n": "\n", "t": " "}.get(found[1], found[1]), text)
    if has_markup(text):
        text = _TAG.sub("", _BREAK.sub("\n", _UNSEEN.sub("", text)))
    return re.sub(r"&#?\w+;", lambda found: html.unescape(found[0]), text).strip()
