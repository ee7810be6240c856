"""Finds the entries of an XML file, the wrappers within them, and its header."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass

from dmlex_ld.guessing.names import kind_named, words_of
from dmlex_ld.guessing.xml_survey import Field
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.model.languages import is_language, language_code, language_tag

MEANINGS = ("definition", "translation")
LINKS = ("link", "synonym", "antonym")
ASIDES = ("note", "source", "id")
# As a pointer's lang, these stand for the languages of the file until they are known.
OF_HEADWORDS, OF_MEANINGS = "x-source", "x-target"
_MOST_CANDIDATES = 30
_PLAUSIBLE = 3
_MOST_SENSES = 8
"""An element that usually has more than this of one complex part is a section of entries."""
_UNTELLING = ("word", "headword", "", "prose")
_ABOUT = {
    "title": "(full)?(title|titre|titel|titulo)|(full|dictionary|dict)?name",
    "license": "licen[cs]e",
    "description": "description",
    "publisher": "publisher",
}
_LANGUAGES = {
    "language": "(source|src|from|object)(lang|language)?|(lang|language)(from|code)?|sl",
    "target_language": "(target|trg|tgt|to)(lang|language)?|(lang|language)to|tl",
}


@dataclass(slots=True)
class Guess:
    pointer: Pointer
    fields: list[Field]
    """Those that give its values."""
    doubt: str = ""


@dataclass(slots=True)
class Plan:
    basis: str
    """Ends the sentence "A draft, …"."""
    entry: Field
    guesses: list[Guess]
    settings: dict[str, str]
    """The title, languages and so on."""
    header: dict[str, str] = dataclasses.field(default_factory=dict)
    ignored_attributes: list[str] = dataclasses.field(default_factory=list)
    parts_of_speech: dict[str, str] = dataclasses.field(default_factory=dict)
    labels: dict[str, str] = dataclasses.field(default_factory=dict)


def likely_entry(root: Field) -> Field | None:
    """It recurs, holds much of the file, and has a word that occurs about once in each."""
    total = _size(root)
    if not total:
        return None
    elements = [each for each in (root, *root.below()) if not each.is_attribute]
    large = list(_large(elements, 0.3 * total))[:_MOST_CANDIDATES]
    worded = {each: word for each in large if (word := likely_headword(each))}

    def rank(field: Field) -> tuple[bool, ...]:
        is_section = any(
            each in worded and each.children and each.count > _MOST_SENSES * field.count
            for each in field.below()
        )
        word = worded[field]
        is_only_a_list = field.count == 1 and (is_section or word.count > 2)
        return (
            word is not field or bool(field.children.keys() - {"@lang"}) or _is_word_list(field),
            kind_named(field.name) == "entry" and not is_only_a_list,
            _score(word, field) > _PLAUSIBLE,
            not is_section,
            field.count > 1 or (kind_named(word.name) == "headword" and word.count == 1),
            word.count < 2 * field.count,
            field.count > 1,
        )

    return max(worded, key=rank, default=None)


def _large(elements: list[Field], least: float) -> Iterator[Field]:
    """Those of one name count together, as sections may each have a name of their own."""
    by_name: dict[str, dict[Field, int]] = {}
    for each in elements:
        by_name.setdefault(each.step, {})[each] = _size(each)
    for sizes in by_name.values():
        if sum(sizes.values()) >= least:
            yield max(sizes, key=sizes.__getitem__)


def likely_headword(entry: Field) -> Field | None:
    texts = [each for each in (entry, *entry.below()) if each.has_text]
    texts.sort(key=lambda each: each.order)
    scores = {each: _score(each, entry) for each in texts}
    if first := next((e for e in texts if scores[e] > _PLAUSIBLE and not e.is_attribute), None):
        scores[first] += 1.5
    return max(scores, key=scores.__getitem__, default=None)


def _score(field: Field, entry: Field) -> float:
    named = namer_of(field)
    kind = kind_named(named.name)
    around = [kind_named(each.name) for each in named.above(entry)] if named is not entry else []
    score = 4 * field.share_of(entry) + 2 * field.variety
    score += {"headword": 4, "word": 2, "": 0, "entry": 0, "prose": 0, "source": 0}.get(kind, -3)
    score += 3 * ("headword" in around)
    score -= 3 * any(each in ("sense", "example", "translation", "link") for each in around)
    score -= 3 * (field.share_of(entry) < 0.6)
    score -= 2 * field.is_inline * (field.parent is not entry)
    score -= 8 * field.are_codes
    score -= 4 * field.are_closed_set
    score -= 3 * (field.length > 3)
    score -= 1 * (field.count > 1.5 * entry.count)
    score -= 1 * (field is entry)
    return score


def _is_word_list(field: Field) -> bool:
    return field.repeats and field.holders == 1 and field.size > 0.9 * _size(field.parent or field)


def _size(field: Field) -> int:
    return field.size + sum(each.size for each in field.below())


def value_of(field: Field, kind: str) -> Field | None:
    """Return the field itself if it has text, or else the one below it that is of this kind."""
    if field.has_text:
        return field
    texts = [each for each in field.below() if _is_whole_text(each)]
    if (quote := field.children.get("quote")) in texts:
        return quote  # As in TEI, it is the text of whatever holds it.
    for each in texts:
        if namer_of(each) is field:
            return each
        if kind_named(namer_of(each).name) == kind:
            # A wrapper further in is judged in its turn.
            is_innermost = namer_of(each).parent is field and not namer_of(each).repeats
            return each if is_innermost else None
    untelling: tuple[str, ...] = _UNTELLING
    if kind == "example" and any(each.name.lower() in ("target", "trg") for each in texts):
        untelling += ("source",)
    if plain := [each for each in texts if kind_named(namer_of(each).name) in untelling]:
        return plain[0]
    attributes = [each for each in field.children.values() if each.is_attribute and each.has_text]
    if len(attributes) == 1 and not field.values and attributes[0].name not in ("lang", "type"):
        return attributes[0]
    return next((each for each in attributes if kind_named(each.name) in (kind, "word")), None)


def own_value(field: Field) -> Field | None:
    """Return the field if it has text, or its attribute such as `value`."""
    if field.has_text:
        return field
    return next((each for each in field.children.values() if each.is_value_of_parent), None)


def namer_of(field: Field) -> Field:
    """Return the field whose name says what a value is."""
    return field.parent if field.parent and field.is_value_of_parent else field


def _is_whole_text(field: Field) -> bool:
    if field.is_attribute:
        return field.has_text and field.is_value_of_parent
    return field.has_text and not field.is_inline


def header_paths(root: Field, entry: Field) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, field in _named(root, entry, _ABOUT):
        if field.count == 1 and (field.name != "name" or field.parent is root):
            found.setdefault(name, f"/{field.path()}")
    return found


def stated_languages(root: Field, entry: Field) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, field in _named(root, entry, _LANGUAGES):
        is_of_header_text = field.step == "@lang" and field.parent not in list(entry.above())
        if not is_of_header_text and (language := language_in(field)):
            found.setdefault(name, language)
    return found


def language_in(field: Field) -> str:
    """Return the language that its commonest value is the code or the name of."""
    return language_of(max(field.values, key=field.values.__getitem__, default=""))


def language_of(text: str) -> str:
    """Return "" unless it is the code or the English name of a language."""
    return language_tag(text) if is_language(text) else language_code(text.title())


def _named(root: Field, entry: Field, names: dict[str, str]) -> Iterator[tuple[str, Field]]:
    for field in root.below():
        if field.has_text and entry not in (field, *field.above()):
            for name, pattern in names.items():
                if re.fullmatch(pattern, "".join(words_of(field.name))):
                    yield name, field
