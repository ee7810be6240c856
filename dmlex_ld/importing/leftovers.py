"""Keeps the text that no pointer claimed, and enters each piece of XML in the ledger.

Running text stays whole, with the finds that stand in the middle of it: without them it would
not read. Anything else is kept element by element, under the source's own name for it.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from dmlex_ld.files.values import normalised
from dmlex_ld.importing.matches import (
    TAIL,
    TEXT,
    Matches,
    Outcomes,
    Piece,
    ends_a_word,
    holder_of,
    is_punctuation,
    pieces_in,
    text_of,
)
from dmlex_ld.importing.pointers import PointerTable
from dmlex_ld.importing.xpaths import Selectors, rules_outside_entries
from dmlex_ld.ledger import Excerpt, Fate, Ledger, Outcome
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note
from dmlex_ld.model.languages import language_tag

# Running text ends at these.
_BREAKS = {"entry", "block", "sense", "headword", "variant", "etymology", "picture"}
# These have a place of their own, and the text around them reads well without them.
_ASIDES = {"ignore", "note", "id", "sound", "homograph"}
# Running text that touches one of these continues it.
_MEANINGS = {"definition", "translation", "link"}
_NAMING_ATTRIBUTES = ("type", "name")
_VALUE_ATTRIBUTES = ("value", "val", "v")
_LOOSE_START = " ,;:.)]|"
_LOOSE_END = " ,;:([|"
_is_sense_number = re.compile(r"(?![^)]*\([^)]*$)\W*(\d{1,2}|[a-z]|[IVX]{1,4})[.)]\W*").fullmatch
_SENSE_NUMBER = Outcome(Fate.IGNORED, "a sense's number")
_PUNCTUATION = Outcome(Fate.IGNORED, "punctuation between parts")
_IGNORED_ATTRIBUTE = Outcome(Fate.IGNORED, "ignore_attributes")
_SELECTOR = Outcome(Fate.MAPPED, "the choice of a pointer")
_OF_XML_ITSELF = {
    "lang": Outcome(Fate.MAPPED, "language"),
    "id": Outcome(Fate.IGNORED, "an internal id"),
    **dict.fromkeys(
        ("space", "base", "schemaLocation", "noNamespaceSchemaLocation"),
        Outcome(Fate.IGNORED, "an instruction to XML programs"),
    ),
}
_LOST = Outcome(Fate.LOST, "no place was found for it")
# A `type` tells paths apart, unless it is free text and would make endless ones.
_MOST_TYPED_PATHS = 2000
_Counted = tuple[Piece, str, str]
"""A piece, its path and its text."""
_KEPT = Outcome(Fate.KEPT, "a note on the dictionary")
_PASSED_OVER = Outcome(Fate.IGNORED, "the pointer entry passes over it")


class Leftover(NamedTuple):
    text: str
    name: str
    holder: Any
    """The element that it is directly in."""
    start: Any
    """The element at which it starts, which gives its position and its language."""
    is_prose: bool = False
    """Whether it is running text, and not an attribute."""
    spans: tuple[Any, ...] = ()
    """The child elements that it runs through."""


class _Stretch(NamedTuple):
    """A text or a child element, as a part of its parent's content."""

    element: Any
    piece: Piece | None
    is_marked_prose: bool


class Leftovers:
    """`keep` gives each a place, and returns which."""

    def __init__(
        self, matches: Matches, left: list[Piece], keep: Callable[[Leftover], Outcome]
    ) -> None:
        self._matches = matches
        self._keep = keep
        self._left = dict.fromkeys(left)
        self._names: dict[Any, str] = {}
        self._with_leftovers = _with_ancestors(holder_of(p) for p in left if p[1] in (TEXT, TAIL))
        self._with_finds = _with_ancestors(
            e for e in matches.at if set(matches.kinds(e)) - {"prose", "ignore"}
        )
        self._with_breaks = _with_ancestors(filter(self._is_break, matches.at))

    def _is_break(self, element: Any) -> bool:
        kinds = self._matches.kinds(element)
        if kinds != ["headword"] or self._matches.kinds(element.getparent()):
            return not _BREAKS.isdisjoint(kinds)
        # A second spelling may stand in the middle of a remark on the first.
        return next(element.itersiblings(element.tag, preceding=True), None) is None

    def keep_all(self) -> None:
        top = self._matches.entry
        self._keep_texts(top, top.tag)
        for piece in list(self._left):
            if piece in self._left:
                self._keep_alone(piece)

    def _keep_texts(self, element: Any, name: str) -> None:
        self._names[element] = name
        for run in self._runs(element):
            self._keep_prose(element, run)
            for stretch in run:
                child = stretch.element
                if stretch.piece is None and child in self._with_leftovers:
                    self._keep_texts(child, self._name(child, element))

    def _runs(self, element: Any) -> Iterator[list[_Stretch]]:
        run: list[_Stretch] = []
        for stretch in self._content(element, is_marked_prose=False):
            if stretch.piece is None and stretch.element in self._with_breaks:
                yield run
                yield [stretch]
                run = []
            else:
                run.append(stretch)
        yield run

    def _content(self, element: Any, *, is_marked_prose: bool) -> Iterator[_Stretch]:
        yield _Stretch(element, (element, TEXT), is_marked_prose)
        for child in element:
            if set(self._matches.kinds(child)) == {"prose"}:
                yield from self._content(child, is_marked_prose=True)
            else:
                yield _Stretch(child, None, is_marked_prose)
            yield _Stretch(child, (child, TAIL), is_marked_prose)

    def _keep_prose(self, holder: Any, run: list[_Stretch]) -> None:
        self._ignore_sense_number(holder, run)
        texts = [stretch for stretch in run if stretch.piece in self._left]
        if not texts:
            return
        is_mixed = not all(stretch.is_marked_prose for stretch in texts)
        span = self._span(run, is_mixed=is_mixed)
        pieces: list[Piece] = []
        whole = "".join(text for stretch in span for text in self._read(stretch, pieces))
        text = normalised(whole).lstrip(_LOOSE_START).rstrip(_LOOSE_END)
        start = holder if is_mixed else holder_of(texts[0].piece or (holder, TEXT))
        spans = tuple(stretch.element for stretch in span if stretch.piece is None)
        leftover = Leftover(text, self._names[holder], holder, start, True, spans)
        self._settle(pieces, leftover)

    def _ignore_sense_number(self, holder: Any, run: list[_Stretch]) -> None:
        first = holder, TEXT
        is_first_run = bool(run) and run[0].piece == first
        if (
            is_first_run
            and first in self._left
            and len(holder)
            and "sense" in self._matches.kinds(holder)
            and _is_sense_number(text_of(first))
        ):
            del self._left[first]
            self._matches.outcomes[first] = _SENSE_NUMBER

    def _span(self, run: list[_Stretch], *, is_mixed: bool) -> list[_Stretch]:
        """Return the run without the finds at its edges, such as labels and examples."""
        places = [place for place, stretch in enumerate(run) if self._is_unclaimed(stretch)]
        start, end = places[0], places[-1] + 1
        while start > 0 and self._continues(run[start - 1], is_mixed=is_mixed):
            start -= 1
        while end < len(run) and self._continues(run[end], is_mixed=is_mixed):
            end += 1
        return run[start:end]

    def _is_unclaimed(self, stretch: _Stretch) -> bool:
        if stretch.piece:
            return stretch.piece in self._left
        return stretch.element in self._with_leftovers and not self._matches.kinds(stretch.element)

    def _continues(self, stretch: _Stretch, *, is_mixed: bool) -> bool:
        if stretch.piece:
            return is_punctuation(text_of(stretch.piece))
        kinds = self._matches.kinds(stretch.element)
        if not kinds:
            return stretch.element not in self._with_finds
        if kinds == ["link"] and stretch.is_marked_prose:
            return True
        return "tilde" in kinds or (is_mixed and _MEANINGS.issuperset(kinds))

    def _read(self, stretch: _Stretch, pieces: list[Piece]) -> Iterator[str]:
        if stretch.piece:
            if self._matches.outcomes.get(stretch.piece) is not _SENSE_NUMBER:
                pieces.append(stretch.piece)
                yield text_of(stretch.piece)
            return
        element = stretch.element
        kinds = self._matches.kinds(element)
        if "tilde" in kinds:
            yield self._matches.headword
        elif _ASIDES.isdisjoint(kinds):
            for inner in self._content(element, is_marked_prose=False):
                yield from self._read(inner, pieces)
        if ends_a_word(element):
            yield " "

    def _name(self, element: Any, parent: Any) -> str:
        """An element that only wraps its parent's text, as in field/form/text, has no name."""
        outer = self._names[parent]
        if parent in self._with_finds or parent is self._matches.entry:
            return self._own_name(element)
        texts = [child.tag for child in parent if child in self._with_leftovers]
        if len(set(texts)) == 1 and not _naming_attribute(element):
            return outer
        if _naming_attribute(parent):
            return f"{outer}: {self._own_name(element)}"
        return self._own_name(element)

    def _own_name(self, element: Any) -> str:
        attribute = _naming_attribute(element)
        if not attribute:
            return str(element.tag)
        if (element, attribute) in self._left:
            del self._left[element, attribute]
            self._matches.outcomes[element, attribute] = Outcome(Fate.KEPT, "a note's name")
        return normalised(element.get(attribute))

    def _keep_alone(self, piece: Piece) -> None:
        element, slot = piece
        holder = holder_of(piece)
        has_value = any((element, each) in self._left for each in _VALUE_ATTRIBUTES)
        if slot in _NAMING_ATTRIBUTES and has_value:
            slot = next(each for each in _VALUE_ATTRIBUTES if (element, each) in self._left)
            piece = element, slot
        if slot in (TEXT, TAIL, *_VALUE_ATTRIBUTES):
            name = self._own_name(holder)
        elif {"entry", "sense"}.isdisjoint(self._matches.kinds(element)):
            name = f"{element.tag} {slot}"
        else:
            name = slot
        self._settle([piece], Leftover(normalised(text_of(piece)), name, holder, holder))

    def _settle(self, pieces: list[Piece], leftover: Leftover) -> None:
        outcome = Outcome(Fate.LOST, "it has only characters that are not text")
        if leftover.text:
            outcome = self._keep(leftover)
        for piece in pieces:
            if piece in self._left:
                del self._left[piece]
                self._matches.outcomes[piece] = outcome


def _naming_attribute(element: Any) -> str:
    return next((name for name in _NAMING_ATTRIBUTES if element.get(name, "").strip()), "")


def _with_ancestors(elements: Iterator[Any]) -> set[Any]:
    found: set[Any] = set()
    for element in elements:
        while element is not None and element not in found:
            found.add(element)
            element = element.getparent()
    return found


class Accountant:
    def __init__(self, table: PointerTable, ledger: Ledger) -> None:
        self._ignored = table.ignored_attributes
        self._selectors = Selectors(table)
        self._ledger = ledger
        self._paths: dict[tuple[str, str, str | None], str] = {}

    def keep_leftovers(
        self, matches: Matches, keep: Callable[[Leftover], Outcome]
    ) -> list[_Counted]:
        """Hand all that no pointer wrote and no rule leaves out to `keep`. Return every piece."""
        pieces: list[_Counted] = []
        self._collect(matches.entry, "", pieces)
        outcomes = matches.outcomes
        left = []
        for piece, _, text in pieces:
            if piece in outcomes:
                continue
            if outcome := self._outcome_by_rule(piece, text):
                outcomes[piece] = outcome
            else:
                left.append(piece)
        if left:
            Leftovers(matches, left, keep).keep_all()
        return pieces

    def count(self, pieces: Sequence[_Counted], outcomes: Outcomes, where: str) -> None:
        count = self._ledger.count
        for piece, path, text in pieces:
            count(path, outcomes.get(piece, _LOST), text, where, len(text))

    def offer_excerpt(
        self, matches: Matches, pieces: Sequence[_Counted], entries: Sequence[Node], where: str
    ) -> None:
        paths = frozenset([path for _, path, _ in pieces])

        def excerpt() -> Excerpt:
            return Excerpt(list(_source(matches.entry, matches.outcomes)), entries, paths, where)

        self._ledger.offer_excerpt(paths, excerpt)

    def _collect(self, element: Any, above: str, pieces: list[_Counted]) -> None:
        key = above, element.tag, element.get("type")
        path = self._paths.get(key) or self._new_path(key)
        for name, value in element.items():
            if value := value.strip():
                pieces.append(((element, name), f"{path}/@{name}", value))
        if (text := element.text) and (text := text.strip()):
            pieces.append(((element, TEXT), path, text))
        for child in element[:]:  # A slice is made faster than an iterator.
            self._collect(child, path, pieces)
            if (text := child.tail) and (text := text.strip()):
                pieces.append(((child, TAIL), path, text))

    def _new_path(self, key: tuple[str, str, str | None]) -> str:
        above, tag, type_name = key
        path = f"{above}/{tag}".removeprefix("/")
        if len(self._paths) < _MOST_TYPED_PATHS:
            if type_name and above:
                path += f"[{type_name}]"
            self._paths[key] = path
        return path

    def _outcome_by_rule(self, piece: Piece, text: str) -> Outcome | None:
        element, slot = piece
        if slot in (TEXT, TAIL):
            return _PUNCTUATION if is_punctuation(text) else None
        if slot in _OF_XML_ITSELF:
            return _OF_XML_ITSELF[slot]
        tag = element.tag
        if not self._ignored.isdisjoint((slot, f"{tag}/{slot}", f"{tag}/*")):
            return _IGNORED_ATTRIBUTE
        if (slot, text) in self._selectors:
            return _SELECTOR
        return None


def _source(element: Any, outcomes: Outcomes, depth: int = 0) -> Iterator[tuple[str, Fate | None]]:
    """Yield an element as XML to read, with a line for each child unless it has running text."""

    def with_fate(text: str, piece: Piece) -> tuple[str, Fate | None]:
        return text, outcomes.get(piece, _LOST).fate

    yield f"<{element.tag}", None
    for name, value in element.items():
        yield f' {name}="', None
        if value.strip():
            yield with_fate(value, (element, name))
        yield '"', None
    if not len(element) and not element.text:
        yield "/>", None
        return
    yield ">", None
    is_mixed = any(text.strip() for text in element.xpath("text()"))

    def between(text: str | None, piece: Piece, indent: int) -> tuple[str, Fate | None]:
        if text and text.strip():
            return with_fate(" ".join(f"|{text}|".split())[1:-1], piece)
        if is_mixed or not len(element):
            return " " * bool(text), None
        return "\n" + "  " * indent, None

    yield between(element.text, (element, TEXT), depth + 1)
    for child in element:
        yield from _source(child, outcomes, depth + 1)
        is_last = child.getnext() is None
        yield between(child.tail, (child, TAIL), depth + (not is_last))
    yield f"</{element.tag}>", None


def notes_outside_entries(
    root: Any,
    table: PointerTable,
    accountant: Accountant,
    used: Outcomes,
    entry_places: set[tuple[str, str]],
) -> list[Note]:
    """`used` has the pieces that went elsewhere; `entry_places`, the entries' parents and tags."""
    matches = Matches(root, rules_outside_entries(table))
    matches.outcomes |= used
    for element in root.iterdescendants(*{tag for _, tag in entry_places}):
        # The entry pointer may choose the finished entries. The others are not for the public.
        if (element.getparent().tag, element.tag) in entry_places:
            matches.outcomes |= dict.fromkeys(pieces_in(element), _PASSED_OVER)
    notes = []

    def keep(leftover: Leftover) -> Outcome:
        language = stated_language(leftover.start) if leftover.is_prose else ""
        notes.append(Note(leftover.text, leftover.name, language))
        return _KEPT

    pieces = accountant.keep_leftovers(matches, keep)
    accountant.count(pieces, matches.outcomes, "outside the entries")
    return notes


def stated_language(element: Any) -> str:
    """Return the language that an element states, or else the nearest around it."""
    while element is not None:
        if stated := element.get("lang"):
            return language_tag(stated.strip())
        element = element.getparent()
    return ""
