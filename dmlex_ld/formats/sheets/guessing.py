"""Guesses the pointers of the columns beside the headword, from their headers and their values."""

import re
from dataclasses import replace

from dmlex_ld.formats.sheets.headword import are_spellings
from dmlex_ld.formats.sheets.survey import Column, Survey, is_file
from dmlex_ld.guessing.languages import are_akin
from dmlex_ld.guessing.names import MEANINGS
from dmlex_ld.guessing.values import is_part_of_speech, weighed
from dmlex_ld.importing.field_map import usual_pointer
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.records import split_values
from dmlex_ld.model.languages import primary_language
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

MEANING_KINDS = ("translation", "definition")
CAPTION = "caption"
_AS_THEY_ARE = (
    *("spelling", "pronunciation", "variant", "inflection", "indicator", "etymology"),
    *("synonym", "antonym", "link", "domain", "label", "definition"),
)
_NEED_NO_LANGUAGE = ("synonym", "antonym", "link", "variant", "inflection", "form_name", "spelling")
_MOST_WORDS_IN_A_TRANSLATION = 4
# Of that of the headwords. With no leeway, a few repeated ids would let the rows' order decide.
_LEAST_VARIETY_OF_IDS = 0.9
_is_sense_number = re.compile(r"\d.{0,3}|(?:[a-h]|I{1,3}|IV)[.)]?").fullmatch
_is_sentence = re.compile(r"[.?!。？！]$").search


class Guesser:
    def __init__(self, survey: Survey, headword: Column, language: str, target: str) -> None:
        self._survey = survey
        self._headword = headword
        self._language = language
        self._columns = [column for column in survey.columns if column.filled]
        named = {c.header.language for c in self._columns if self._is_foreign(c) and c.has_words}
        has_own_column = any(self._is_foreign(c) and self._is_meaning(c) for c in self._columns)
        # "Translation" beside "Spanish example" is Spanish. Beside "Spanish", it is not.
        sole = named.pop() if len(named) == 1 and not has_own_column else ""
        self.target_language = target or sole
        meanings = (c for c in self._columns if c is not headword and self._is_meaning(c))
        self._named_meanings = [c for c in meanings if c.header.roles or c.header.language]

    def complete(self, given: dict[Column, Pointer]) -> dict[Column, Pointer]:
        """Return a pointer for each column that has values."""
        found = {column: given.get(column) or self._by_header(column) for column in self._columns}
        taken = {(pointer.kind, pointer.lang) for pointer in found.values() if pointer}
        earlier: set[tuple[str, str]] = set()
        complete: dict[Column, Pointer] = {}
        for column, pointer in found.items():
            if column in given:
                complete[column] = given[column]
            else:
                if pointer is None or (pointer.kind == "note" and column.are_parts_of_speech):
                    pointer = self._by_values(column, taken)
                    taken.add((pointer.kind, pointer.lang))
                complete[column] = self._by_neighbours(column, pointer, complete, earlier)
            earlier.add((complete[column].kind, complete[column].lang))
        self._find_the_only_meaning(complete, given)
        self._name_languages(complete)
        self._name_languages_of_examples(complete, given)
        return complete

    def _is_foreign(self, column: Column) -> bool:
        language = column.header.language
        if not language or column is self._headword:
            return False
        return primary_language(language) != primary_language(self._language)

    def _is_full(self, column: Column) -> bool:
        return column.filled * 2 > self._headword.filled

    def _is_meaning(self, column: Column) -> bool:
        return column.header.role in ("", "word", *MEANINGS) and not column.header.unknown

    def _by_header(self, column: Column) -> Pointer | None:
        header, name = column.header, column.name
        role, language = header.role, header.language
        note = Pointer("note", name, lang=language if column.has_words else "")
        if len(header.unknown) > 2 or not (role or language):
            return None
        if role in ("id", "number", "homograph"):
            return self._of_numbers(column) or note
        if role in ("sound", "picture"):
            return usual_pointer(role, name) if column.mostly(is_file, 0.5) else note
        if role == "sense" and column.mostly(_is_sense_number):
            return Pointer("sense", name)
        if role == "caption":
            return replace(note, type=CAPTION)
        if role == "source" and "example" in header.roles:
            is_sentence = "from" in header.unknown and _words_in(column) > 2
            return Pointer("example" if is_sentence else "source", name)
        if role == "pos":
            return _pos_pointer(column, language if self._is_foreign(column) else "")
        if role == "gender":
            return Pointer("label", name, type=name.lower())
        if not column.has_words or role in ("note", "source", "visibility", "language"):
            return note if role else None
        if role == "example":
            is_translation = not set(header.roles).isdisjoint(MEANINGS)
            unnamed = self.target_language or UNDETERMINED_LANGUAGE
            # Where examples are translated, the parts of two cells could not be paired for sure.
            is_alone = sum("example" in each.header.roles for each in self._columns) == 1
            separator = "|" * (is_alone and column.share(lambda text: " | " in text) > 0.1)
            language = language or (unnamed if is_translation else "")
            return Pointer("example", name, lang=language, separator=separator)
        if role in ("", "word", "headword"):
            return self._of_words(column)
        if role in MEANINGS:
            return self._of_meanings(column) or note
        if self._is_foreign(column) and role in _NEED_NO_LANGUAGE:
            return usual_pointer("translation", name, language) if role == "synonym" else note
        return self._of_other_role(column) or note

    def _of_other_role(self, column: Column) -> Pointer | None:
        header, name = column.header, column.name
        if header.role == "form_name":
            tag = "plural" if name.lower().strip(".") == "pl" else name.lower()
            return Pointer("inflection", name, type=tag.removesuffix(" form"), separator=";,")
        if header.role == "domain" and column.are_parts_of_speech:
            return None
        if header.role not in _AS_THEY_ARE or len(header.unknown) > 1:
            return None
        if header.role == "pronunciation":
            language = header.language if self._is_foreign(column) else ""
            scheme = "IPA" if "ipa" in name.lower() else ""
            return Pointer("pronunciation", name, lang=language, type=scheme)
        pointer = usual_pointer(header.role, name)
        if header.role == "inflection":
            return replace(pointer, separator=";,")
        if header.role == "domain":
            return replace(pointer, separator=";|," if name.lower().endswith("s") else ";|")
        if header.role == "label" and "dial" in name.lower():
            return replace(pointer, type="dialect", separator=";,|")
        return pointer

    def _of_numbers(self, column: Column) -> Pointer | None:
        roles, name = set(column.header.roles), column.name
        if "homograph" in roles:
            return Pointer("homograph", name)
        if "sense" in roles:
            return Pointer("sense", name)
        if "translation" in roles:
            return Pointer("ignore", name)
        is_of_row = roles <= {"id", "number", "word", "headword"} and not column.header.language
        if "id" in roles and is_of_row and self._identifies_entries(column):
            return Pointer("id", name)
        return Pointer("ignore", name) if is_of_row and _counts_rows(column) else None

    def _identifies_entries(self, column: Column) -> bool:
        if column.header.unknown and "word" not in column.header.roles:
            return False
        repeats = (self._headword.variety - column.variety) * len(column.sample)
        least = _LEAST_VARIETY_OF_IDS * self._headword.variety
        return (repeats < 1.5 or column.variety >= least) and self._is_full(column)

    def _of_words(self, column: Column) -> Pointer | None:
        header = column.header
        if header.unknown:
            return None
        if self._is_foreign(column):
            return usual_pointer("translation", column.name, header.language)
        if header.language and header.language != self._language:
            return Pointer("spelling", column.name, lang=header.language)
        if header.number > 1 and column.name.lower().startswith("form"):
            return Pointer("inflection", column.name, separator=";,")
        return None

    def _of_meanings(self, column: Column) -> Pointer | None:
        header = column.header
        is_short = column.mostly(_is_short, 0.7)
        verdict = weighed("translation", column, self._headword)
        is_vague = header.role in ("translation", "gloss") and not header.language
        if is_vague and verdict and verdict.kind == "pronunciation":
            return Pointer(verdict.kind, column.name)
        if header.role == "description":
            has_other = any(each is not column for each in self._named_meanings)
            is_sparse = column.filled * 2 < self._headword.filled
            if header.unknown or (has_other and (is_short or is_sparse)):
                return None
        is_own = bool(header.language) and not self._is_foreign(column)
        is_definition = header.role in ("definition", "description") or is_own
        if header.role == "sense" and not is_definition:
            is_definition = not is_short
        kind = "definition" if is_definition else "translation"
        return usual_pointer(kind, column.name, header.language)

    def _by_values(self, column: Column, taken: set[tuple[str, str]]) -> Pointer:
        name, language = column.name, column.header.language
        kinds = {kind for kind, _ in taken}
        if not column.has_header and _counts_rows(column):
            return Pointer("ignore", name)
        verdict = weighed("", column, self._headword)
        if verdict and verdict.kind != "pos" and (column.medium or verdict.kind not in kinds):
            return Pointer(verdict.kind, name)
        if verdict and "pos" not in kinds and verdict.kind == "pos" and not language:
            return _pos_pointer(column, "")
        if not column.has_words:
            return Pointer("note", name)
        is_full = self._is_full(column)
        is_new = all((kind, language) not in taken for kind in MEANING_KINDS)
        if self._is_foreign(column) and is_full and is_new and not column.header.roles:
            return usual_pointer("translation", name, language)
        if not language and is_full and are_spellings(self._headword, column, self._survey):
            return Pointer("spelling", name)
        return Pointer("note", name, lang=language)

    def _by_neighbours(
        self,
        column: Column,
        pointer: Pointer,
        earlier: dict[Column, Pointer],
        kinds: set[tuple[str, str]],
    ) -> Pointer:
        if not earlier:
            return pointer
        neighbour, before = next(reversed(earlier.items()))
        header = column.header
        if pointer.kind in MEANING_KINDS and before.kind == "example":
            # In "English, sentence, English translation", the last is of the sentence.
            is_further = any(kind in MEANING_KINDS for kind, _ in kinds)
            is_of_next_sense = header.sense or header.number > max(neighbour.header.number, 1)
            is_as_long = _words_in(column) * 2 > _words_in(neighbour) > 2
            # A sentence may have two words, or no spaces at all.
            is_as_long |= column.mostly(_is_sentence) and neighbour.mostly(_is_sentence)
            is_as_full = column.filled <= neighbour.filled
            if is_further and is_as_long and is_as_full and not is_of_next_sense:
                language = pointer.lang or self.target_language or UNDETERMINED_LANGUAGE
                return Pointer("example", column.name, lang=language)
        if pointer.kind == "pos" and not (pointer.lang or header.sense or header.number > 1):
            is_second = ("pos", "") in kinds
            return Pointer("note", column.name) if is_second else pointer
        if not column.has_header and neighbour.header.role == "domain" and not neighbour.has_words:
            return usual_pointer("domain", column.name)  # It names the domain of that number.
        return pointer

    def _find_the_only_meaning(
        self, pointers: dict[Column, Pointer], given: dict[Column, Pointer]
    ) -> None:
        """In a list of words beside one more column of text, that column has the meanings."""
        if any(pointer.kind in MEANING_KINDS for pointer in pointers.values()):
            return
        notes = (c for c, pointer in pointers.items() if pointer.kind == "note" and c not in given)
        unknown = [column for column in notes if not column.header.roles]
        texts = [c for c in unknown if c.has_words and self._is_full(c)]
        varied = [each for each in texts if each.variety > 0.5]
        if len(texts) > 1:  # Of several, those in a language that dictionaries translate into.
            languages = {c.language: c for c in reversed(varied) if not c.are_sentences}
            varied = [c for code, c in languages.items() if code not in ("", self._language)]
        for column in varied:
            pointers[column] = usual_pointer("translation", column.name)

    def _name_languages(self, pointers: dict[Column, Pointer]) -> None:
        """The target language is that of the definitions only if no translation needs it."""
        unnamed = {c: p for c, p in pointers.items() if p.kind in MEANING_KINDS and not p.lang}
        has_translations = any(each.kind == "translation" for each in unnamed.values())
        for column, pointer in unnamed.items():
            is_of_target = pointer.kind == "translation" or not has_translations
            language = self.target_language if is_of_target else ""
            is_other = len(unnamed) > 1 and not are_akin(language, column.language or language)
            if not language or is_other:
                language = column.language
            pointers[column] = replace(pointer, lang=language)

    def _name_languages_of_examples(
        self, pointers: dict[Column, Pointer], given: dict[Column, Pointer]
    ) -> None:
        """Examples are translated into the language of the meanings, if those have only one."""
        languages = {each.lang for each in pointers.values() if each.kind in MEANING_KINDS}
        if self._language:
            languages.discard(self._language)
        sole = languages.pop() if len(languages) == 1 else ""
        for column, pointer in pointers.items():
            is_unnamed = pointer.kind == "example" and pointer.lang == UNDETERMINED_LANGUAGE
            if is_unnamed and column not in given:
                language = column.language or sole or pointer.lang
                pointers[column] = replace(pointer, lang=language)


def _pos_pointer(column: Column, language: str) -> Pointer:
    lists = [parts for value in column.sample if len(parts := split_values(value, ",;|")) > 1]
    has_lists = bool(lists) and all(is_part_of_speech(part) for parts in lists for part in parts)
    return Pointer("pos", column.name, lang=language, separator=",;|" if has_lists else "")


def _words_in(column: Column) -> float:
    """Return how many words a value has, on average."""
    return len(" ".join(column.sample).split()) / max(len(column.sample), 1)


def _is_short(value: str) -> bool:
    parts = value.replace(",", ";").split(";")
    return all(len(part.split()) <= _MOST_WORDS_IN_A_TRANSLATION for part in parts)


def _counts_rows(column: Column) -> bool:
    numbers = [value.rstrip(".") for value in column.sample]
    if not all(each.isascii() and each.isdecimal() and len(each) < 10 for each in numbers):
        return False
    return column.variety == 1 and sorted(numbers, key=int) == numbers
