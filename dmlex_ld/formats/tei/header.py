"""What a TEI file says of its languages, abbreviations and categories."""

import unicodedata
from collections import Counter
from typing import Any

from lxml import etree

from dmlex_ld.formats.tei.forms import text_in
from dmlex_ld.model.languages import is_language, language_code, language_tag

# In a dictionary this is Ancient Greek more often than the modern language that the name means.
_AMBIGUOUS_NAMES = ("Greek",)
_LANGUAGES = etree.XPath("descendant-or-self::*/@lang", smart_strings=False)
_HEADWORD_LANGUAGE = etree.XPath("string((.//orth)[1]/ancestor-or-self::*[@lang][1]/@lang)")
_ABBREVIATIONS = etree.XPath(
    "descendant-or-self::*[count(abbr) = 1 and count(expan) = 1]/abbr"
    " | .//list[@type = 'gloss' or starts-with(@type, 'abbr')]/label"
)
_ENOUGH_ENTRIES = 100
# Japanese and Korean mix these in one text.
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL")
_UNMARKED_PROSE = etree.XPath(
    "descendant-or-self::*[self::def or self::gloss or self::sense or self::entry"
    " or self::entryFree or self::dictScrap][not(ancestor::etym or ancestor::form)]"
    "[not(ancestor-or-self::*[@lang][ancestor-or-self::entry or ancestor-or-self::entryFree])]"
    "/text()"
)
# Words are marked as being in the headword's language only where the text around them is not.
_QUOTES_OWN_LANGUAGE = etree.XPath(
    "(.//orth)[1]/@lang = (.//sense | .//def | self::entryFree)"
    "[not(ancestor-or-self::*[@lang][ancestor-or-self::entry or ancestor-or-self::entryFree])]"
    "/*[self::foreign or self::w]/@lang"
)
_HAS_TRANSLATIONS = etree.XPath("boolean(.//*[starts-with(@type, 'trans')] | .//tr | .//def/@lang)")
_LANGUAGE = etree.XPath("string(ancestor-or-self::*[@lang][1]/@lang)")
_UNTYPED_CITATIONS = etree.XPath(
    "descendant::cit[not(@type or bibl or cit)][@lang or quote/@lang]"
    "[parent::sense or parent::entry or parent::hom][not(../def or ../cit[@type])]"
)


class LanguageIds:
    """In P4, `lang` is the id of a language in the header, and need not be a code."""

    def __init__(self, chosen: str) -> None:
        self._chosen = chosen
        self._tags: dict[str, str] = {}
        self._names: dict[str, str] = {}

    def read_header(self, root: Any) -> None:
        for language in root.iterfind(".//langUsage/language"):
            self._names[language.get("id") or language.get("ident")] = text_in(language)

    @property
    def first(self) -> str:
        """The language that the header lists first."""
        return self.tag(next(iter(self._names), "") or "")

    def tag(self, identifier: str) -> str:
        """Return the tag that an id stands for, or nothing if that is not known."""
        if not identifier or is_language(identifier):
            return language_tag(identifier)
        name = (self._names.get(identifier) or identifier).title()
        return "" if name in _AMBIGUOUS_NAMES else language_code(name)

    def is_unknown_for_headwords(self, root: Any) -> bool:
        identifier = _HEADWORD_LANGUAGE(root)
        return bool(identifier) and not (self._chosen or self.tag(identifier))

    def in_entries(self, identifier: str) -> str:
        """Return the tag that an id was given in the entries."""
        return self._tags.get(identifier) or self.tag(identifier)

    def replace_in(self, entry: Any) -> None:
        identifiers = {each for each in set(_LANGUAGES(entry)) if not is_language(each.strip())}
        if not identifiers:
            return
        for identifier in identifiers - self._tags.keys():
            is_of_headword = identifier == _HEADWORD_LANGUAGE(entry)
            chosen = self._chosen if is_of_headword else ""
            self._tags[identifier] = chosen or self.tag(identifier)
        for element in entry.iter():
            if element.get("lang") in identifiers:
                element.set("lang", self._tags[element.get("lang")])


def language_of_file(root: Any) -> str:
    """Return the only language that the header lists, or else that of the whole file."""
    listed = root.xpath(".//langUsage/language/@ident")
    return str(listed[0] if len(listed) == 1 else root.get("lang", "")).strip()


def abbreviations_in(top: Any) -> dict[str, str]:
    """Return what each abbreviation stands for."""
    expansions = {}
    for short in _ABBREVIATIONS(top):
        full = short.getnext() if short.tag == "label" else short.getparent().find("expan")
        if full is not None and text_in(short) and text_in(full):
            expansions[text_in(short)] = text_in(full)
    return expansions


def categories_in(root: Any) -> dict[str, str]:
    """Return the name of each category of the header's taxonomies, by its id."""
    return {
        category.get("id"): text_in(name)
        for category in root.iterfind("teiHeader//category[@id]")
        for name in category.xpath("(catDesc/term | catDesc[not(term)] | desc | gloss)[1]")
    }


def name_categories(entry: Any, categories: dict[str, str]) -> None:
    """An empty label may only point to its category."""
    for label in entry.iter("usg", "gram", "pos"):
        if label.text and label.text.isspace() and not len(label):
            label.text = None
        if len(label) or label.text or label.get("value") or label.get("norm"):
            continue
        targets = (label.get("ana") or label.get("corresp") or "").split()
        identifiers = (target.rpartition("#")[2] for target in targets)
        label.text = ", ".join(categories.get(each) or each for each in identifiers) or None


class ProseLanguage:
    """Judges by the first entries whether prose is in another language than the headwords."""

    def __init__(self) -> None:
        self._same = self._other = 0
        """How many letters of prose are in the script of their headword, and in another."""
        self._quotes_own_language = False
        self._seen = 0
        self.has_translations = False

    @property
    def differs(self) -> bool:
        return self._quotes_own_language or self._other > 2 * self._same

    def look_at(self, entry: Any) -> None:
        self._seen += 1
        if self._seen > _ENOUGH_ENTRIES:
            return
        self._quotes_own_language |= _QUOTES_OWN_LANGUAGE(entry)
        self.has_translations |= _HAS_TRANSLATIONS(entry)
        headword = _scripts("".join(map(text_in, entry.xpath("(.//orth)[1]"))))
        if headword:
            prose = _scripts("".join(_UNMARKED_PROSE(entry)))
            same = sum(prose[script] for script in headword)
            self._same += same
            self._other += prose.total() - same


def _scripts(text: str) -> Counter[str]:
    names = (unicodedata.name(c, "").partition(" ")[0] for c in text if c.isalpha())
    return Counter("CJK" if name in _EAST_ASIAN else name for name in names)


def mark_translations(entry: Any, language_of_file: str) -> None:
    """Where all that a sense has is citations in other languages, they translate the headword."""
    citations = _UNTYPED_CITATIONS(entry)
    orth = next(entry.iter("orth"), None) if citations else None
    if orth is None:
        return
    own = _base(_LANGUAGE(orth) or language_of_file)
    for citation in citations:
        quotes = citation.getparent().findall("cit/quote")
        if own and quotes and all(_base(_LANGUAGE(each)) not in (own, "") for each in quotes):
            citation.set("type", "translation")


def _base(language: str) -> str:
    return language_tag(language.strip()).partition("-")[0]
