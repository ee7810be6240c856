"""FieldWorks' ids, and what it keeps out of the public dictionary."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from dmlex_ld.files.codes import CHOICE_NEEDED
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Code, Severity, quoted
from dmlex_ld.importing.xml_stream import Tree
from dmlex_ld.recipe import key_of

_GUID = r"[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}"
# A lexicon converted with XSLT has that language's generated ids in place of GUIDs.
_ENDING = re.compile(rf"(?:^|\d{{0,3}}_)({_GUID})$|_ID0E[A-Z\d]+$")
PUBLICATIONS = Code("publications", Severity.NOTE)
_TRAIT = "do-not-publish-in"
# FieldWorks' own "Main Dictionary" in the languages of its lists, and names for a website.
_is_public = re.compile(
    r"^main\b|principal|utama|haupt|основн|主|web|online|on-line|en l[ií]ne?a|en ligne|internet"
    r"|\bp[uú]blic[oa]?\b",
    re.IGNORECASE,
).search


def keys_of(identifier: str) -> list[str]:
    """Return what must be equal for a link to mean this id, the surest first."""
    whole = unicodedata.normalize("NFC", normalised(identifier))
    ending = _ENDING.search(whole)
    guid = ending[1] if ending else None
    return [key for key in (whole, guid and guid.lower()) if key]


def word_in(identifier: str) -> str:
    """Return the part that a reader understands. A sense's id has none."""
    return _ENDING.sub("", identifier).strip()


class Publications:
    """A variant may stand before its main entry, so the file is gone through once beforehand."""

    def __init__(self, source: Source) -> None:
        self._excluding: dict[str, set[str]] = {}
        """By publication, the keys of the entries and senses that it leaves out."""
        self._senses: list[tuple[set[str], list[set[str]]]] = []
        """The keys of each entry whose every sense is marked, and what each is left out of."""
        self._variants: list[tuple[set[str], list[list[str]]]] = []
        """The keys of each variant, and of its main entries."""
        self._public: set[str] = set()
        self._withheld_keys: set[str] = set()
        if any(_TRAIT in text for text in _overlapping(source)):
            Tree(source.quiet(), self._survey)

    def choose(self, source: Source, in_ranges: set[str]) -> None:
        """Settle which publications are the public ones, or raise InvalidDataError."""
        known = sorted({*self._excluding, *in_ranges})
        if wanted := source.recipe.publication:
            self._public = {name for name in known if key_of(name) == key_of(wanted)}
            if not (self._public or _is_public(wanted) or not known):
                message = f"the file has no publication {quoted(wanted)}. It has: {_listed(known)}"
                raise source.report.fail(CHOICE_NEEDED, message)
        elif self._excluding:
            self._public = set(filter(_is_public, known))
            if not self._public:
                message = (
                    f"parts of the file are not to be published in {_listed(known)}. To withhold "
                    f"them, add --publication {quoted(known[0])}. If the public dictionary is the "
                    'main one, add --publication "Main Dictionary"'
                )
                raise source.report.fail(CHOICE_NEEDED, message)
            if others := sorted(self._excluding.keys() - self._public):
                message = (
                    f"{_listed(sorted(self._public))} was taken for the public dictionary, and "
                    f"not {_listed(others)}. To follow another, add --publication NAME"
                )
                source.report.add(PUBLICATIONS, message)
        self._find_withheld_keys()

    def reason(self, element: Any) -> str:
        """Return why an entry, sense or example is withheld, or "" if it is not."""
        if not self._public:
            return ""
        if names := _excluded_from(element) & self._public:
            return f"left out of {quoted(min(names))}"
        if element.tag == "entry" and not self._withheld_keys.isdisjoint(keys_in(element)):
            is_variant = element.find("relation/trait[@name='variant-type']") is not None
            return "for a variant of what is withheld" if is_variant else "left with no sense"
        return ""

    def _survey(self, tree: Tree) -> None:
        for entry in tree.root.findall("entry"):
            if entry in tree.open:
                break
            for holder in entry.xpath(f"descendant-or-self::*[trait/@name = '{_TRAIT}']"):
                keys = {key for each in holder.iter() for key in keys_in(each)}
                for name in _excluded_from(holder):
                    self._excluding.setdefault(name, set()).update(keys)
            senses = [_excluded_from(each) for each in entry.findall("sense")]
            if senses and all(senses):
                self._senses.append((set(keys_in(entry)), senses))
            if mains := entry.xpath("relation[trait/@name = 'variant-type']/@ref"):
                self._variants.append((set(keys_in(entry)), [keys_of(str(m)) for m in mains]))
            tree.remove(entry)

    def _find_withheld_keys(self) -> None:
        gone = self._withheld_keys
        for name in self._public:
            gone |= self._excluding.get(name, set())
        for keys, senses in self._senses:
            if all(names & self._public for names in senses):
                gone |= keys
        count = -1
        while count < len(gone):  # A variant may have variants.
            count = len(gone)
            for keys, mains in self._variants:
                if not any(map(gone.isdisjoint, mains)):
                    gone |= keys


def keys_in(element: Any) -> list[str]:
    return [key for name in ("id", "guid") for key in keys_of(element.get(name, ""))]


def _excluded_from(element: Any) -> set[str]:
    traits = element.iterchildren("trait")
    return {each.get("value", "") for each in traits if each.get("name") == _TRAIT} - {""}


def _overlapping(source: Source) -> Iterator[str]:
    end = ""
    for text in source.texts():
        yield end + text
        end = text[-len(_TRAIT) :]


def _listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names))
