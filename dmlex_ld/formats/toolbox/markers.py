"""What each marker of a file stands for, and in which language."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace

from babel import Locale

from dmlex_ld.files import codes
from dmlex_ld.files.codes import CHOICE_NEEDED
from dmlex_ld.findings import Report
from dmlex_ld.formats.toolbox.fields import SourceField
from dmlex_ld.guessing.languages import are_akin, likely_language, scripts_of
from dmlex_ld.guessing.names import kind_named, language_named
from dmlex_ld.guessing.values import SAMPLE_SIZE, Values, weighed
from dmlex_ld.importing.field_map import FieldMap, usual_pointer
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.model.languages import is_language, language_tag
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

NAMERS = {"lf": "lv", "pdl": "pdv", "is": "sd", "vt": "mn", "ct": "mn", "el": "et"}
"""Each names the field after it, if that has the marker given."""
GLOSSES_OF_LINKS = ("ce", "cn", "cr", "le", "ln", "lr")
_NATIONAL, _REGIONAL = "x-national", "x-regional"
_IN_MDF = {"g": "translation", "d": "definition", "x": "example"}
_GUESSED = ["translation", "definition", "example", "pos", "pronunciation", "sound", "picture"]
_GUESSED += ["variant", "synonym", "antonym", "etymology"]
_of_a_language = re.compile(r"(g|d|e?x)([a-z]{1,3})").fullmatch
# FieldWorks abbreviates a writing system's name, so Mal is Malay, and not Malayalam's code.
_SHORTENED = "en fr es pt de nl id ms ru th zh ar it sw vi hi ne ur ja ko tpi bi km lo my am fa tr"
_WITH_LANGUAGE = ("translation", "definition", "example", "note", "etymon", "picture")
_WITH_SYSTEM = re.compile(r"([A-Za-z]+)_([A-Z].*|[a-z]{2,3}(?:[-_].+)?)").fullmatch


class Markers:
    def __init__(self, fields: Iterable[SourceField], field_map: FieldMap, report: Report) -> None:
        self.counts: Counter[str] = Counter()
        """Of the fields that have text, in the order of the file."""
        self.values: dict[str, Values] = defaultdict(Values)
        self.has_alternate_hierarchy = False
        self._field_map = field_map
        self._pointers: dict[str, Pointer] = {}
        self._usual_names: dict[str, str] = {}
        self.occurrences: Counter[str] = Counter()
        self._followers: Counter[tuple[str, str]] = Counter()
        self._survey(fields)
        self.record = self._record_marker(report)
        """The marker that starts each record."""
        self._vernacular = {_system(m) for m in self.counts if _stem(m) in ("lx", "lc")} - {""}
        if len(self._vernacular) > 1:  # A slip of the keyboard puts one headword in another.
            commonest = max(self._vernacular, key=lambda each: self.counts[f"lx_{each}"])
            self._vernacular = {commonest} | {s for s in self._vernacular if not _language_of(s)}
        self._stand_ins = {
            _NATIONAL: field_map.target_language or self._language("n") or UNDETERMINED_LANGUAGE,
            "en": self._language("e") or "en",
            _REGIONAL: self._language("r") or f"{UNDETERMINED_LANGUAGE}-{_REGIONAL}",
        }

    def _survey(self, fields: Iterable[SourceField]) -> None:
        last = ""
        for marker, text, _ in fields:
            self.occurrences[marker] += 1
            self._followers[last, marker] += 1
            last = marker
            if marker == "_sh":
                self.has_alternate_hierarchy = "alt" in text.lower()
            if marker and text.strip():
                self.counts[marker] += 1
                if self.counts[marker] <= SAMPLE_SIZE:
                    self.values[marker].note(text.strip())

    def _record_marker(self, report: Report) -> str:
        own = [m for m in self.occurrences if self._field_map.is_reassigned(m)]
        for marker in own + list(self.occurrences):
            found = self._field_map.find(marker) or self._field_map.find(_stem(marker))
            if found and found.kind == "headword":
                return marker
        first = next((each for each in self.counts if not each.startswith("_")), None)
        if first is None:
            raise report.fail(codes.NO_CONTENT, "the file has no field, such as \\lx")
        if kind_named(first) in ("headword", "word") and not self.values[first].are_codes:
            return first
        message = (
            "no record starts with \\lx. If this is a dictionary, name the marker of its "
            f"headwords, as in --map headword={re.sub(r'[^A-Za-z0-9_-]', '?', first)}"
        )
        raise report.fail(CHOICE_NEEDED, message)

    def leads_record(self, marker: str) -> bool:
        """Some projects put an id on the line before each headword."""
        total = self.occurrences[marker]
        if not self._followers[marker, self.record] == total == self.occurrences[self.record]:
            return False
        order = list(self.occurrences)
        return order.index(marker) < order.index(self.record)

    def mostly_precedes(self, marker: str, other: str) -> bool:
        return self._followers[marker, other] * 2 > self.occurrences[marker]

    def __getitem__(self, marker: str) -> Pointer:
        if marker not in self._pointers:
            pointer = self._unresolved(marker)
            language = self._stand_ins.get(pointer.lang, pointer.lang)
            is_of_mdf = marker[-1:].lower() == "e" and not _system(marker)
            if pointer.lang == "en" and (not is_of_mdf or self._field_map.is_reassigned(marker)):
                language = "en"
            self._pointers[marker] = replace(pointer, path=marker, lang=language)
        return self._pointers[marker]

    def as_written(self, marker: str) -> Pointer:
        """Return a marker's pointer for a pointer file, which may leave the language open."""
        return replace(self._unresolved(marker), path=marker)

    def usual_name(self, marker: str) -> str:
        """Return the MDF marker that this one is, or "" if the user gave it another role."""
        if marker not in self._usual_names:
            usual, own = self._field_map.usual(_stem(marker)), self._field_map.find(marker)
            is_same = usual and (not own or (own.kind, own.type) == (usual.kind, usual.type))
            self._usual_names[marker] = _stem(marker) if is_same else ""
        return self._usual_names[marker]

    def name_of(self, marker: str) -> str:
        """Return what MDF calls a marker that it has as a note, as "status" for st."""
        usual = self._field_map.usual(_stem(marker))
        return usual.type if usual and usual.kind == "note" else marker

    def is_part_of_another(self, marker: str) -> bool:
        return self.usual_name(marker) in (*NAMERS, *GLOSSES_OF_LINKS, "lc", "cet", "eg")

    def _unresolved(self, marker: str) -> Pointer:
        found = self._field_map.find(marker)
        system = _system(marker)
        if found and found.kind == "headword" and marker != self.record:
            return replace(found, kind="spelling")
        if found and found.kind == "note" and not self._field_map.is_reassigned(marker):
            return Pointer(medium, marker) if (medium := self.values[marker].medium) else found
        if found or not system:
            return found or self._guessed(marker) or Pointer("note", marker)
        found = self._field_map.find(_stem(marker)) or Pointer("note", marker)
        is_vernacular = system in self._vernacular or _stem(marker) == "xv"
        language = "" if is_vernacular else self._other_language(system)
        if found.kind == "headword" and marker != self.record:
            return replace(found, kind="spelling", lang=language)
        if found.kind in ("label", "pos") and marker != self._commonest_with_stem(marker):
            return Pointer("note", marker, lang=language, type=found.type or "part of speech")
        if found.kind == "translation" and not language:
            return replace(found, kind="definition", lang="")
        return replace(found, lang=language if found.kind in _WITH_LANGUAGE else "")

    def _guessed(self, marker: str) -> Pointer | None:
        """A project may have markers of its own, which are often made as MDF's are."""
        values, headwords = self.values[marker], self.values[self.record]
        if marker.lower() == self.record.lower():
            return Pointer("headword", marker)
        if not values.sample:
            return None
        is_unique = values.variety == 1 and self.counts[marker] == self.occurrences[self.record]
        if marker.lower().endswith("id") and is_unique and values.are_codes:
            return Pointer("id", marker)
        if values.are_small_numbers:
            return Pointer("sense", marker) if self._numbers_senses(marker) else None
        kind, language = kind_named(marker), language_named(marker)
        if not kind and (parts := _of_a_language(marker.lower())):
            language = language_named(parts[2]) or self._language(parts[2])
            kind = _IN_MDF[parts[1][-1]] if language else ""
        elif not kind and language and values.script in scripts_of(language):
            kind = "translation"
        if language == "en" and marker[:-1].endswith("e") and marker[:-1] in self.counts:
            return None  # Beside \xe, \xeg holds something else, such as an interlinear gloss.
        is_free = not values.are_closed_set or kind == "pos"
        verdict = weighed(kind, values, headwords) if kind in _GUESSED and is_free else None
        if verdict is None or verdict.doubt:
            return Pointer(values.medium, marker) if values.medium else None
        of_text = values.language if kind in ("translation", "definition") else ""
        if of_text and not are_akin(language, of_text):
            language = of_text
        return usual_pointer(verdict.kind, marker, language if kind in _WITH_LANGUAGE else "")

    def _numbers_senses(self, marker: str) -> bool:
        """Unlike a homograph number, it is mostly followed by a meaning, and may come again."""
        if any(
            each and each.kind == "sense" for each in map(self._field_map.find, self.occurrences)
        ):
            return False
        meanings = [each for each in self.occurrences if each[:1] in ("g", "d") or each == "ps"]
        before_meanings = sum(self._followers[marker, each] for each in meanings)
        is_again = self._followers[self.record, marker] < self.occurrences[marker]
        is_counting = {"1", "2"} <= self.values[marker].values.keys()
        return is_counting and is_again and before_meanings * 2 > self.occurrences[marker]

    def _commonest_with_stem(self, marker: str) -> str:
        rivals = [each for each in self.counts if _stem(each) == _stem(marker)]
        return max(rivals, key=self.counts.__getitem__, default=marker)

    def _other_language(self, system: str) -> str:
        for pointer in self._field_map.own.values():
            if pointer.lang and _system(pointer.path).lower() == system.lower():
                return pointer.lang
        private = re.sub("[^a-z0-9]", "", system.lower())[:8] or "other"
        unnamed = self._field_map.target_language or f"{UNDETERMINED_LANGUAGE}-x-{private}"
        return _language_of(system) or unnamed

    def _language(self, ending: str) -> str:
        """Return that of the markers that end so: the user's for any one, or a guess."""
        for stem in "gdrx":
            pointer = self._field_map.own.get(stem + ending)
            if pointer and pointer.lang and not pointer.lang.startswith("x-"):
                return pointer.lang
        return likely_language(t for stem in "xdg" for t in self.values[stem + ending].sample[:100])


def _stem(marker: str) -> str:
    found = _WITH_SYSTEM(marker)
    return (found[1] if found else marker).lower()


def _system(marker: str) -> str:
    found = _WITH_SYSTEM(marker)
    return found[2] if found else ""


def _language_of(system: str) -> str:
    names = Locale("en").languages
    if len(system) > 2 and system[0].isupper():
        return next((code for code in _SHORTENED.split() if names[code].startswith(system)), "")
    tag = language_tag(system.replace("_", "-"))
    return tag if is_language(system) and system[0].islower() else ""
