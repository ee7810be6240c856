"""Reads Wiktextract's JSON Lines."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from babel import Locale

from dmlex_ld.document import Imported
from dmlex_ld.files.codes import FIELDS
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import as_list, normalised
from dmlex_ld.formats.wiktextract import FORMATS
from dmlex_ld.importing.field_map import FieldMap
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.record_import import RecordImport, in_one_language
from dmlex_ld.importing.records import (
    REPEAT,
    Field,
    JsonObject,
    Record,
    as_note,
    changed,
    json_objects,
    objects_in,
    pointer_of,
    text_in,
    texts_in,
)
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model.languages import is_language, language_code, language_tag
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

_EDITIONS = "en fr de es pl pt it nl cs id ms ku tr vi"
_BY_SCRIPT = {"GREEK": "el", "CYRILLIC": "ru", "THAI": "th", "HANGUL": "ko", "HIRAGANA": "ja"}
_ONLY_IN_ENGLISH = ("head_templates", "etymology_templates", "inflection_templates")
_LEAST_OVERLAP = 0.6
_RANGE = re.compile(r"(\d{1,2}) ?[-–] ?(\d{1,2})")
_TREE = re.compile(r"Etymology tree\n")
_LANGUAGE = Outcome(Fate.MAPPED, "language")
_WHICH_SENSE = Outcome(Fate.MAPPED, "the choice of a sense")
_AS_TAG = Outcome(Fate.MAPPED, "a form's tag")
_IN_WORDING = Outcome(Fate.MAPPED, "link")
_MACHINERY = Outcome(Fate.IGNORED, "the wiki's own machinery")
_OF_TABLES = ("table-tags", "inflection-template")
_NO_LABELS = ("form-of", "alt-of", "no-gloss", "canonical")
_RECORDINGS = ("mp3_url", "ogg_url", "oga_url", "opus_url", "wav_url", "flac_url")
_ANCESTORS = ("inh", "inh+", "bor", "bor+", "der", "der+", "lbor", "slbor", "ubor", "uder")
_is_plain_code = re.compile(r"[a-z]{2,3}(-[a-z]{3})?").fullmatch
_REDIRECTS = ("soft-redirect", "hard-redirect")
_ENTRIES_FOR_THE_EDITION = 200
_REDIRECT = Outcome(Fate.IGNORED, "a redirect between the wiki's pages")
_ABOUT = {
    "license": "https://creativecommons.org/licenses/by-sa/4.0/",
    "source": "Wiktionary, as extracted by Wiktextract",
}


def edition_of(entries: Iterable[JsonObject]) -> str:
    """Go by the glosses' script, or by the language that languages are named in. "" is neither."""
    entries = list(entries)
    if edition := _by_script(entries):
        return edition
    names: set[tuple[str, str]] = set()
    for entry in entries:
        if any(each in entry for each in _ONLY_IN_ENGLISH):
            return "en"
        for named in (entry, *as_list(entry.get("translations"))):
            if isinstance(named, dict):
                names.add((text_in(named.get("lang_code")), text_in(named.get("lang")).casefold()))
    votes: Counter[str] = Counter()
    for edition in _EDITIONS.split():
        known = Locale.parse(edition).languages
        for code, name in names:
            own = known.get(code, "").casefold()
            votes[edition] += bool(own) and own in (name, name.removeprefix("język "))
    best, count = votes.most_common(1)[0] if votes else ("", 0)
    return best if count else ""


def _by_script(entries: list[JsonObject]) -> str:
    senses = [sense for entry in entries for sense in objects_in(entry.get("senses"))]
    letters = filter(str.isalpha, text_in([sense.get("glosses") for sense in senses]))
    scripts = Counter(unicodedata.name(each, "").partition(" ")[0] for each in letters)
    if scripts["LATIN"] * 2 >= scripts.total():
        return ""
    telling = [name for name in _BY_SCRIPT if scripts[name] * 5 > scripts.total()]
    if telling:
        return _BY_SCRIPT[max(telling, key=scripts.__getitem__)]
    return "zh" if scripts["CJK"] * 2 > scripts.total() else ""


class Senses:
    def __init__(self, entry: Field) -> None:
        self._entry = entry
        self._by_glosses: dict[tuple[str, ...], Field] = {}
        self._by_number: dict[str, Field] = {}
        self._words: dict[Field, set[str]] = {}
        self._by_heading: dict[str, Field | None] = {}
        self._of_translations: dict[str, Field] = {}

    def at(self, glosses: tuple[str, ...]) -> tuple[Field, bool]:
        """Return the sense with these glosses, the outermost first, and whether it is new."""
        if glosses and glosses in self._by_glosses:
            return self._by_glosses[glosses], False
        sense = self._by_glosses.get(glosses[:-1], self._entry).open("sense")
        if glosses:
            self._by_glosses[glosses] = sense
            self._words[sense] = _words(glosses[-1])
        return sense, True

    def number(self, sense: Field, stated: str, glosses: tuple[str, ...]) -> None:
        """Where senses state no number, those of the top level are counted."""
        outermost = self._by_glosses.get(glosses[:1], sense)
        position = [each for each in self._entry.parts if each.pointer.kind == "sense"].index(
            outermost
        )
        self._by_number.setdefault(stated or str(position + 1), sense if stated else outermost)

    def meant_by(self, item: JsonObject) -> list[Field]:
        """Return none if that is in doubt: a word under the wrong sense would mislead."""
        numbers = _RANGE.sub(_spelt_out, text_in(item.get("sense_index")))
        named = [self._by_number.get(each) for each in re.findall(r"\d+(?:\.\d+)?[a-z]?", numbers)]
        if found := [each for each in dict.fromkeys(named) if each]:
            return found
        heading = text_in(item.get("sense"))
        if heading not in self._by_heading:
            self._by_heading[heading] = self._most_like(heading)
        sense = self._by_heading[heading]
        return [sense] if sense else []

    def for_translations(self, heading: str) -> Field:
        """Return a sense of their own for translations, under the heading of their table."""
        if heading not in self._of_translations:
            sense = self._of_translations[heading] = self._entry.open("sense")
            if indicator := normalised(heading):
                sense.parts.append(Field(pointer_of("indicator"), indicator))
        return self._of_translations[heading]

    def _most_like(self, heading: str) -> Field | None:
        if len(self._words) == 1:
            return next(iter(self._words))
        wanted = _words(heading)
        shares = {s: len(wanted & own) / len(wanted) for s, own in self._words.items() if wanted}
        ranked = sorted(shares, key=shares.__getitem__, reverse=True)
        if not ranked or shares[ranked[0]] < _LEAST_OVERLAP:
            return None
        return ranked[0] if shares[ranked[0]] > shares[ranked[1]] else None


def _words(text: str) -> set[str]:
    """Stems of five letters, and no short words, which are mostly grammar."""
    words = re.findall(r"\w+", text.casefold())
    return {word[:5] for word in words if len(word) > 3} or set(words)


def _spelt_out(found: re.Match[str]) -> str:
    return " ".join(map(str, range(int(found[1]), int(found[2]) + 1)))


class RecordBuilder:
    """Each method takes from an object the members that it reads. `_rest` keeps the others."""

    def __init__(self, field_map: FieldMap, language: str, edition: str, line: int) -> None:
        self._record = Record(line)
        self._field_map = field_map
        self._language = language
        self._edition = edition
        self._senses = Senses(self._record.entry)

    def read(self, entry: JsonObject) -> Record:
        top = self._record.entry
        word, language_name = text_in(entry.get("word")), text_in(entry.get("lang"))
        self._take("word", entry.pop("word", ""), top)
        self._count(entry, ("lang", "lang_code"), _LANGUAGE)
        for sense in _objects(entry.pop("senses", []), "glosses"):
            self._read_sense(sense)
        if tree := _TREE.match(text := text_in(entry.get("etymology_text"))):
            last = f"\n{language_name} {word}\n"
            drawing, mark, entry["etymology_text"] = f"{text}\n".rpartition(
                last if last in f"{text}\n" else tree[0]
            )
            self._record.count("etymology_text", drawing + mark, _MACHINERY)
        templates = {"etymology_templates": entry.pop("etymology_templates", [])}
        self._rest(entry | templates, top)
        return self._record

    def _rest(self, members: JsonObject, holder: Field) -> None:
        for name, value in members.items():
            pointer = self._field_map[name]
            if pointer.kind == "ignore":
                self._record.take(pointer, text_in(value), holder)
            elif pointer.kind == "link":
                for item in _objects(value, "word"):
                    self._read_link(pointer, item, holder)
            elif name in _READERS and not self._field_map.is_reassigned(name):
                for item in _objects(value, _READERS[name][1]):
                    _READERS[name][0](self, pointer, item, holder)
            else:
                self._take(name, value, holder)

    def _take(self, name: str, value: Any, holder: Field) -> list[Field]:
        pointer, fields = self._field_map[name], []
        for each in as_list(value):
            text = each if isinstance(each, str) else self._worded(each, name)
            is_no_pos = pointer.kind == "pos" and text == "unknown"
            if is_no_pos or (pointer.kind == "label" and text in _NO_LABELS):
                self._record.count(name, text, _MACHINERY)
            elif pointer.kind == "label" and name == "tags":
                fields += self._record.take(pointer, text, holder, text.replace("-", " "))
            else:
                fields += self._record.take(pointer, text, holder)
        return fields

    def _worded(self, value: Any, name: str) -> str:
        """Return a value that has no place of its own as one text."""
        if not isinstance(value, dict):
            return text_in(value)
        if name == "hyphenations":
            remarks = ", ".join(texts_in([v for k, v in value.items() if k != "parts"]))
            return "‧".join(texts_in(value.get("parts"))) + f" ({remarks})" * bool(remarks)
        kept = [
            v for k, v in value.items() if self._field_map[k].kind != "ignore" and k != "lang_code"
        ]
        return " ".join(texts_in(kept))

    def _count(self, members: JsonObject, names: tuple[str, ...], outcome: Outcome) -> None:
        for name in names:
            self._record.count(name, text_in(members.pop(name, "")), outcome)

    def _read_sense(self, members: JsonObject) -> None:
        """A nested sense repeats the glosses of those above it."""
        glosses = tuple(texts_in(members.pop("glosses", None) or members.pop("raw_glosses", [])))
        if not glosses and members.keys() <= {"tags", "categories", "id"}:
            members["tags"] = [each for each in texts_in(members.get("tags")) if each != "no-gloss"]
            self._rest(members, self._record.entry)
            return
        pointer = changed(self._field_map["glosses"], lang=self._edition)
        for depth in range(min(len(glosses), 1), len(glosses) + 1):
            sense, is_new = self._senses.at(glosses[:depth])
            if depth and is_new:
                self._record.take(pointer, glosses[depth - 1], sense)
            elif depth:
                self._record.count(pointer.path, glosses[depth - 1], REPEAT)
        self._senses.number(sense, text_in(members.get("sense_index")), glosses)
        self._count(members, ("sense_index",), _WHICH_SENSE)
        self._rest(members, sense)

    def _read_example(self, pointer: Pointer, members: JsonObject, holder: Field) -> None:
        found = self._record.take(pointer, text_in(members.pop("text", "")), holder)
        if not found:
            self._record.take(as_note(pointer), self._worded(members, ""), holder)
            return
        rendering = Pointer("translation", "examples/translation", lang=self._edition)
        for text in dict.fromkeys(text_in(members.pop(k, "")) for k in ("translation", "english")):
            self._record.take(rendering, text, found[0])
        self._rest(members, found[0])

    def _read_form(self, pointer: Pointer, members: JsonObject, holder: Field) -> None:
        text, tags = text_in(members.pop("form", "")), texts_in(members.pop("tags", []))
        if not set(tags).isdisjoint(_OF_TABLES) or text in ("-", "—", ""):
            self._record.count("forms", " ".join([text, *tags, text_in(members)]), _MACHINERY)
            return
        raw_tags = [] if tags else texts_in(members.pop("raw_tags", []))
        name = " ".join(tag.replace("-", " ") for tag in tags + raw_tags)
        self._record.count("forms/tags", name, _AS_TAG)
        self._count(members, ("sense_index",), _MACHINERY)
        if tags == ["romanization"]:
            pointer = changed(pointer, kind="spelling", lang=f"{self._language}-Latn")
        elif "class" in tags or "auxiliary" in tags:
            pointer = changed(pointer, kind="note", type=name)
        elif tags[:1] == ["alternative"] or "canonical" in tags:
            own_name = "variant" if tags == ["alternative"] else name
            pointer = changed(pointer, kind="variant", type=own_name)
        else:
            pointer = changed(pointer, type=normalised(name))
        found = self._record.take(pointer, text, holder)
        is_form = found and pointer.kind in ("variant", "inflection")
        self._rest(members, found[0] if is_form else holder)

    def _read_sound(self, pointer: Pointer, members: JsonObject, holder: Field) -> None:
        spoken = [n for n in members if self._field_map[n].kind == "pronunciation"]
        found = [each for name in spoken for each in self._take(name, members.pop(name), holder)]
        addresses = [text_in(members.pop(name)) for name in _RECORDINGS if name in members]
        if addresses:
            self._record.count("sounds", " ".join(addresses[1:]), REPEAT)
            self._count(members, ("audio",), REPEAT)
            sounds = self._record.take(pointer, addresses[0], found[0] if found else holder)
            found = found or sounds
        if found:
            self._rest(members, found[0])
            return
        for name in [each for each in members if self._field_map[each].kind != "label"]:
            remarks = ", ".join(texts_in([members.pop(each, []) for each in ("tags", "raw_tags")]))
            text = text_in(members.pop(name)) + (f" ({remarks})" if remarks else "")
            self._record.take(as_note(self._field_map[name]), text, holder)
        self._record.count("sounds", text_in(members), _MACHINERY)

    def _read_translation(self, pointer: Pointer, members: JsonObject, holder: Field) -> None:
        senses = self._senses.meant_by(members) if holder is self._record.entry else [holder]
        sense = (
            senses[0] if senses else self._senses.for_translations(text_in(members.get("sense")))
        )
        code = language_tag(text_in(members.get("lang_code") or members.get("code")))
        language = code if is_language(code) else UNDETERMINED_LANGUAGE
        self._count(members, ("sense", "sense_index"), _WHICH_SENSE)
        word = text_in(members.pop("word", ""))
        if not normalised(word):
            self._record.take(as_note(pointer), self._worded(members, ""), sense)
            return
        known = ("lang",) if language != UNDETERMINED_LANGUAGE else ()
        self._count(members, ("code", "lang_code", *known), _LANGUAGE)
        if members.get("english") == members.get("translation"):
            self._count(members, ("english",), REPEAT)
        for field in self._record.take(changed(pointer, lang=language), word, sense):
            self._rest(members, field)
            for other in senses[1:]:
                other.parts.append(Field(field.pointer, field.text))

    def _read_link(self, pointer: Pointer, members: JsonObject, holder: Field) -> None:
        names_a_sense = holder is self._record.entry and not members.keys().isdisjoint(
            ("sense", "sense_index")
        )
        senses = self._senses.meant_by(members) if names_a_sense else []
        if senses:
            self._count(members, ("sense",), _WHICH_SENSE)
        self._count(members, ("sense_index",), _WHICH_SENSE)
        word = text_in(members.pop("word", ""))
        remarks = []
        for name, value in members.items():
            if self._field_map[name].kind == "ignore":
                self._record.take(self._field_map[name], text_in(value), holder)
            else:
                remarks += texts_in(value)
                self._record.count(f"{pointer.path}/{name}", text_in(value), _IN_WORDING)
        wording = f"{word} ({', '.join(dict.fromkeys(remarks))})" if remarks else word
        for link in self._record.take(pointer, word or wording, (senses or [holder])[0], wording):
            link.id = word
            for other in senses[1:]:
                other.parts.append(Field(link.pointer, link.text, id=word))

    def _read_etymon(self, pointer: Pointer, members: JsonObject, holder: Field) -> None:
        """The etymology's text has all that its templates say. Some name the word's ancestors."""
        arguments = members.get("args") if isinstance(members.get("args"), dict) else {}
        code, word, meaning = (text_in((arguments or {}).get(key)) for key in ("2", "3", "t"))
        is_ancestor = members.get("name") in _ANCESTORS
        if members.get("name") in ("ety", "etymon"):  # As in {{ety|en|:inh|ang:batt<t:club>}}.
            is_ancestor = code.lstrip(":") in _ANCESTORS
            code, _, word = word.partition("<")[0].partition(":")
        etymology = next((each for each in holder.parts if each.pointer.kind == "etymology"), None)
        is_word = word.strip("-* ") and "<" not in word
        if etymology and is_ancestor and _is_plain_code(code) and is_word:
            is_new = all((p.text, p.pointer.lang) != (word, code) for p in etymology.parts)
            found = (
                self._record.take(changed(pointer, lang=code), word, etymology) if is_new else []
            )
            for etymon in found if normalised(meaning) else ():
                etymon.captions = [(meaning, "")]
        self._record.count(pointer.path, text_in(members.get("expansion")), REPEAT)


_READERS = {
    "examples": (RecordBuilder._read_example, "text"),
    "forms": (RecordBuilder._read_form, "form"),
    "sounds": (RecordBuilder._read_sound, "ipa"),
    "translations": (RecordBuilder._read_translation, "word"),
    "etymology_templates": (RecordBuilder._read_etymon, "expansion"),
}
"""Each with the member that holds its text."""


def _objects(value: Any, main_member: str) -> Iterator[JsonObject]:
    """Some editions give a plain text where others have an object."""
    for each in as_list(value):
        if each is not None:
            yield each if isinstance(each, dict) else {main_member: each}


def read(source: Source) -> Imported:
    field_map = FieldMap(source, FORMATS[0].pointer_file)
    edition = field_map.target_language or _guessed_edition(source)
    importer = RecordImport(source, field_map, _ABOUT)
    entries = _entries(source, importer)
    for language, (entry, line) in in_one_language(entries, field_map.language, source.report):
        importer.volume.language = language
        importer.add(RecordBuilder(field_map, language, edition, line).read(entry))
    return importer.finish()


def _guessed_edition(source: Source) -> str:
    start = islice(json_objects(source), _ENTRIES_FOR_THE_EDITION)
    edition = edition_of(entry for entry, _ in start)
    if edition:
        message = (
            f"the glosses were taken to be in the language {edition}; --target-lang names another"
        )
        source.report.add(FIELDS, message)
    return edition or UNDETERMINED_LANGUAGE


def _entries(
    source: Source, importer: RecordImport
) -> Iterator[tuple[list[str], tuple[JsonObject, int]]]:
    word, numbers = "", dict[str, int]()
    for entry, line in json_objects(source):
        if ("redirect" in entry and "word" not in entry) or entry.get("pos") in _REDIRECTS:
            importer.count("redirect", text_in(entry), _REDIRECT, f"line {line}")
            continue
        if (own := text_in([entry.get("word"), entry.get("lang")])) != word:
            word, numbers = own, {}
        if stated := re.fullmatch(r"(\d{1,3})(\.\d+)*", text_in(entry.get("etymology_number"))):
            following = max(
                [int(stated[1]), *(each + 1 for each in numbers.values())]
            )  # As for 1.2.
            entry["etymology_number"] = numbers.setdefault(stated[0], following)
        code = text_in(entry.get("lang_code")) or language_code(text_in(entry.get("lang")))
        yield [language_tag(code) if is_language(code) else UNDETERMINED_LANGUAGE], (entry, line)
