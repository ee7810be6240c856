"""What the pointers find in one entry: the text of each find, and the pieces that it is made of."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from dmlex_ld.files.values import normalised
from dmlex_ld.importing.pointers import KINDS
from dmlex_ld.importing.xpaths import PointerRule
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model.languages import language_tag

TEXT, TAIL = "text()", "tail()"
Piece = tuple[Any, str]
"""An element, and TEXT for its first text, TAIL for the text after it, or an attribute's name."""
Outcomes = dict[Piece, Outcome]
PUNCTUATION = " \t\r\n\xa0.,;:!?()[]{}<>/\\|=~_*'\"-‐‑–—…·•‖¦«»‹›„“”‘’→،؛、。，；：（）"
_LINE_BREAKS = ("lb", "br")
_BLANKS = ("b", "j")  # When empty, these are how Apertium parts words.
# These stay part of the text that they stand in. Other finds are taken out of it.
_INLINE = ("link", "collocate", "etymon", "prose")
# Any other find in an etymology, such as a part of speech, is about another word than the entry's.
_IN_ETYMOLOGY = ("ignore", "tilde", "prose", "link", "etymology", "etymon")
OUTCOMES = {kind: Outcome(Fate.MAPPED, kind) for kind in KINDS}
OUTCOMES["note"] = Outcome(Fate.KEPT, "note")
OUTCOMES["ignore"] = Outcome(Fate.IGNORED, "the pointer ignore")


def text_of(piece: Piece) -> str:
    element, slot = piece
    if slot == TEXT:
        return element.text or ""
    if slot == TAIL:
        return element.tail or ""
    return str(element.get(slot))


def holder_of(piece: Piece) -> Any:
    """Return the element that a piece is directly in."""
    element, slot = piece
    return element.getparent() if slot == TAIL else element


def piece_of(result: Any) -> Piece | None:
    """Return where a text that XPath gave is. One that a function computed is nowhere."""
    element = result.getparent() if hasattr(result, "getparent") else None
    if element is None:
        return None
    if result.is_attribute:
        return element, result.attrname
    return element, TAIL if result.is_tail else TEXT


def pieces_in(top: Any) -> Iterator[Piece]:
    """Yield the texts and attributes of an element and its descendants."""
    for element in top.iter():
        for name in element.attrib:
            yield element, name
        if element.text:
            yield element, TEXT
        if element.tail and element is not top:
            yield element, TAIL


def pieces_of(result: Any) -> list[Piece]:
    """Return the pieces of an element or a text that XPath gave."""
    if not isinstance(result, str):
        return list(pieces_in(result))
    piece = piece_of(result)
    return [piece] if piece else []


def sources_of(computed: str, top: Any) -> Iterator[Piece]:
    """Yield the pieces that the result of a function such as concat() holds in full."""
    value = normalised(computed)
    for piece in pieces_in(top):
        own = normalised(text_of(piece)).strip(PUNCTUATION)
        if own and own in value:
            yield piece


def is_punctuation(text: str) -> bool:
    return not text.strip(PUNCTUATION) or text.isspace()


def ends_a_word(element: Any) -> bool:
    """A line break does, and so does a group of elements that another follows at once."""
    if element.tag in _LINE_BREAKS:
        return bool(element.get("break") != "no")
    if element.tag in _BLANKS and not (len(element) or element.text):
        return True
    return len(element) > 0 and not (element.text or element.tail) and element.getnext() is not None


class Match(NamedTuple):
    rule: PointerRule
    texts: list[Any] | None
    """The texts or attribute values that were found, or None for the whole element."""


class Value(NamedTuple):
    text: str
    language: str
    """As stated for it below the element that was found."""


class Matches:
    """Asking for a text claims its pieces. `confirm` takes back what was then not written."""

    def __init__(self, entry: Any, rules: Sequence[PointerRule]) -> None:
        self.entry = entry
        self.at: dict[Any, list[Match]] = {}
        self.headword = ""
        """What a tilde stands for."""
        self.tidy: Callable[[str, str], str] | None = None
        """A format's own last step for each text, given the kind of its pointer."""
        self.outcomes: Outcomes = {}
        self.used_outside: Outcomes = {}
        """The pieces around the entry that a pointer took."""
        self._claims: list[tuple[list[str], list[Piece], Outcome]] = []
        self._etymologies: list[Any] = []
        self._elements = set(entry.iter()) if rules else set()
        if rules:
            self._find(rules)

    def _find(self, rules: Sequence[PointerRule]) -> None:
        present = {element.tag for element in self._elements}
        for rule in rules:
            for xpath, names in rule.branches:
                if names <= present:
                    for result in xpath(self.entry):
                        self._add(rule, result)
        for etymology in self._etymologies:
            for element in filter(self.at.__contains__, etymology.iterdescendants()):
                found = self.at[element]
                self.at[element] = [m for m in found if m.rule.pointer.kind in _IN_ETYMOLOGY]

    def _add(self, rule: PointerRule, result: Any) -> None:
        rule.finds += 1
        is_text = isinstance(result, str)
        holder = result
        if is_text:
            piece = piece_of(result)
            holder = holder_of(piece) if piece else self.entry
        if rule.looks_outward and holder not in self._elements:
            result = self._take_from_outside(result, rule)
            is_text, holder = True, self.entry
        if rule.pointer.kind == "ignore":
            self._settle(result, OUTCOMES["ignore"])
            if is_text:
                return
        if rule.pointer.kind == "etymology" and not is_text:
            self._etymologies.append(holder)
        matches = self.at.setdefault(holder, [])
        if not matches or matches[-1].rule is not rule:
            matches.append(Match(rule, [result] if is_text else None))
        elif is_text and (texts := matches[-1].texts):
            texts.append(result)

    def _take_from_outside(self, result: Any, rule: PointerRule) -> str:
        self.used_outside |= dict.fromkeys(pieces_of(result), OUTCOMES[rule.pointer.kind])
        return str(result) if isinstance(result, str) else "".join(result.itertext())

    def _settle(self, result: Any, outcome: Outcome) -> None:
        for piece in pieces_of(result):
            self.outcomes[piece] = outcome

    def kinds(self, element: Any) -> list[str]:
        """Return the kinds of the pointers that found an element's text."""
        found = self.at.get(element)
        if not found:
            return []
        return [m.rule.pointer.kind for m in found if not (m.texts and _is_attribute(m.texts[0]))]

    def values(self, match: Match, element: Any, option: str = "text") -> list[Value]:
        """Return the texts of a find, or those that another of its expressions gives."""
        pointer, xpath = match.rule.pointer, match.rule.options.get(option)
        separator = pointer.separator if option == "text" else ""
        values = []
        pieces: list[Piece]
        if xpath:
            for result in xpath(element):
                pieces = []
                language = "" if result is element else _language(result, element)
                whole = self._text(result, element, pieces)
                for text in self._claim(whole, pieces, pointer.kind, separator):
                    values.append(Value(text, language))
        elif option == "text":
            pieces = []
            if match.texts:
                whole = " ".join([self._text(each, element, pieces) for each in match.texts])
            else:
                whole = self._text(element, element, pieces)
            for text in self._claim(whole, pieces, pointer.kind, separator):
                values.append(Value(text, ""))
        return values

    def _claim(self, whole: str, pieces: list[Piece], kind: str, separator: str) -> list[str]:
        texts = []
        for part in whole.split(separator) if separator else (whole,):
            if text := normalised(part):
                texts.append(self.tidy(text, kind) if self.tidy else text)
        self._claims.append((texts, pieces, OUTCOMES[kind]))
        return texts

    def option(self, match: Match, name: str, element: Any) -> str:
        """Return the first text of an id, type or target. It counts as written."""
        xpath = match.rule.options.get(name)
        if not xpath:
            return ""
        outcome = OUTCOMES[match.rule.pointer.kind]
        if xpath.attribute:
            if text := normalised(element.get(xpath.attribute, "")):
                self._claims.append(([], [(element, xpath.attribute)], outcome))
            return text
        for result in xpath(element):
            pieces: list[Piece] = []
            if text := normalised(self._text(result, element, pieces)):
                self._claims.append(([], pieces, outcome))
                return text
        return ""

    def type(self, match: Match, element: Any) -> str:
        """One that points to its declaration, as "#plural" does, is the name after the sign."""
        found = self.option(match, "type_from", element)
        return found.removeprefix("#").replace(" #", " ") or match.rule.pointer.type

    def confirm(self, written: str) -> None:
        """Give their outcome to the claimed pieces whose text is in what was written."""
        whole = set(written.split("\n"))  # A search for each of many texts would take too long.
        for texts, pieces, outcome in self._claims:
            if all(text in whole or text in written for text in texts):
                for piece in pieces:
                    self.outcomes[piece] = outcome
        self._claims.clear()

    def _text(self, result: Any, top: Any, pieces: list[Piece]) -> str:
        if isinstance(result, str):
            piece = piece_of(result)
            pieces += [piece] if piece else sources_of(result, top)
            return str(result)
        if len(result):
            return "".join(self._mixed_text(result, pieces))
        pieces.append((result, TEXT))
        return result.text or ""

    def _mixed_text(self, element: Any, pieces: list[Piece]) -> Iterator[str]:
        pieces.append((element, TEXT))
        yield element.text or ""
        for child in element:
            kinds = self.kinds(child)
            if "tilde" in kinds:
                pieces += pieces_in(child)
                yield self.headword
            elif all(kind in _INLINE for kind in kinds):
                yield from self._mixed_text(child, pieces)
            if ends_a_word(child):
                yield " "
            pieces.append((child, TAIL))
            yield child.tail or ""


def _is_attribute(text: Any) -> bool:
    return getattr(text, "is_attribute", False)


def _language(result: Any, top: Any) -> str:
    element = result
    if isinstance(result, str):
        piece = piece_of(result)
        element = holder_of(piece) if piece else None
    while element is not None and element is not top:
        if stated := element.get("lang"):
            return language_tag(stated.strip())
        element = element.getparent()
    return ""
