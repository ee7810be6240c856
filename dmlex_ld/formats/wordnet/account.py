"""What a wordnet has beyond DMLex, kept as notes, and its account in the ledger."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from pyoxigraph import Literal, RdfFormat, parse

from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet
from dmlex_ld.formats.wordnet.schema import ENTRIES, ITEM_MARK, SENSES
from dmlex_ld.ledger import Excerpt, Fate, Ledger, Outcome
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.spool import reporting
from dmlex_ld.model.terms import shortened

_OF_LEXICON = {"label": "title", "language": "language"}
_OF_RELATION = dict.fromkeys(("relType", "target", "dc:type"), "relation")
_PLACES = {
    "Lexicon": _OF_LEXICON,
    "LexiconExtension": _OF_LEXICON,
    "LexicalEntry": {"id": "id"},
    "Lemma": {"writtenForm": "headword", "partOfSpeech": "part of speech"},
    "Form": {"writtenForm": "inflected form"},
    "Pronunciation": {TEXT: "pronunciation", "audio": "sound", "variety": "label"},
    "Tag": {TEXT: "label", "category": "label"},
    "Sense": {"id": "id", "synset": "synset label"},
    "Synset": {"id": "synset label", "ili": "synset label", "lexfile": "label"},
    "Definition": {TEXT: "definition", "language": "language"},
    "Example": {TEXT: "example", "language": "language"},
    "SenseRelation": _OF_RELATION,
    "SynsetRelation": _OF_RELATION,
}
_IGNORED = {
    **dict.fromkeys(("n", "index", "members"), "it only gives an order"),
    **dict.fromkeys(("id", "senses", "subcat", "sourceSense"), "an internal id"),
    "xml:space": "a setting of XML",
    "partOfSpeech": "its entries have it",
}
_REASONS = {
    "Synset": "no entry has a sense of this synset",
    "SenseRelation": "one of its ends has no sense in this lexicon",
    "SynsetRelation": "one of its ends has no sense in this lexicon",
    "SyntacticBehaviour": "no sense has this frame",
}
_MAIN_VALUES = {"SyntacticBehaviour": "subcategorizationFrame", "Requires": "ref", "Extends": "ref"}
_KEPT = Outcome(Fate.KEPT, "note")
_is_plain_literal = re.compile(r'"([^"\\]*)"(?:@([a-zA-Z0-9-]+))?').fullmatch
Judge = Callable[[Item, str], Outcome]
"""Tells what became of an item's value, by its name."""
_STORED = Outcome(Fate.MAPPED, "kept in the wordnet")
_FIRST_ENTRIES = 30
_MOST_LINES = 150


class Notes:
    """Writes the notes, and so knows which items reached the result. The others are lost."""

    def __init__(self) -> None:
        self._is_a_note: dict[Item, bool] = {}

    def place(self, item: Item, node: Node) -> None:
        """Say that an item became this node, and give that its other values and statements."""
        self._is_a_note[item] = False
        places = _PLACES[item.kind]
        for name, text in item.values.items():
            if name not in places and name not in _IGNORED:
                _add(node, text, name)
        if "relType" in places and item["relType"] != "other":  # Only that is named by its type.
            _add(node, item["dc:type"], "dc:type")
        for child in item.children:
            if child.kind == STATEMENT:
                self.keep(child, node)

    def keep(self, item: Item, node: Node) -> None:
        """Keep a whole item in the notes of a node."""
        self._is_a_note[item] = True
        if item.kind == STATEMENT:
            text, language = text_of(item)
            _add(node, text, predicate_of(item), language)
            return
        main = _MAIN_VALUES.get(item.kind, TEXT)
        _add(node, item[main], item.kind, item["language"])
        for name, text in item.values.items():
            if name not in (main, "language") and name not in _IGNORED:
                _add(node, text, f"{item.kind} {name}")

    def state(self, item: Item) -> bool | None:
        return self._is_a_note.get(item)

    def judge(self, item: Item, name: str) -> Outcome:
        if item.is_external:
            return Outcome(Fate.IGNORED, "it names an object of another lexicon")
        if item not in self._is_a_note:
            reason = _REASONS.get(item.kind, "it belongs to no entry of this file")
            return Outcome(Fate.LOST, reason)
        if not self._is_a_note[item] and name in _PLACES[item.kind]:
            return Outcome(Fate.MAPPED, _PLACES[item.kind][name])
        if name in _IGNORED:
            return Outcome(Fate.IGNORED, _IGNORED[name])
        return _KEPT


def predicate_of(statement: Item) -> str:
    return shortened(statement["predicate"][1:-1])


def text_of(statement: Item) -> tuple[str, str]:
    """Return the text of a statement's object, and its language."""
    term = statement["object"]
    if plain := _is_plain_literal(term):
        return plain[1], plain[2] or ""
    if not term.startswith('"'):
        return term.removeprefix(ITEM_MARK).strip("<>"), ""
    (triple,) = parse(f"<a:s> <a:p> {term} .", RdfFormat.N_TRIPLES, lenient=True)
    assert isinstance(triple.object, Literal)
    return triple.object.value, triple.object.language or ""


def _add(node: Node, text: str, name: str, language: str = "") -> None:
    if text := " ".join(text.split()):
        add_extras(node, Note(text, name, language))


def count_loss(ledger: Ledger, path: str, text: str, where: str) -> None:
    """Record what a reader has no place for."""
    outcome = Outcome(Fate.LOST, "a wordnet has no place for it")
    ledger.count(path, outcome, " ".join(text.split()), where)


def as_stored(_item: Item, _name: str) -> Outcome:
    return _STORED


class Account:
    """Items count together if they have the same names and the same `state`, for speed."""

    def __init__(
        self, wordnet: Wordnet, judge: Judge, state: Callable[[Item], object] | None = None
    ) -> None:
        self._wordnet = wordnet
        self._judge = judge
        self._state = state
        self._counts: dict[tuple[object, ...], int] = {}
        self._firsts: dict[tuple[object, ...], tuple[Item, Item]] = {}
        """The first item of each group, and the entry or synset that it is in."""

    def enter(self, ledger: Ledger, id_of: Callable[[str], str]) -> None:
        """`id_of` gives the id that an entry has among the words."""
        ledger.unit = "values"
        for lexicon in self._wordnet.lexicons:
            self._group([lexicon], lexicon)
            for part in reporting(lexicon.children, self._firsts):
                self._group(part.walk(), part)
        for statement in self._wordnet.statements:
            self._group([statement], statement)
        for key, (item, part) in self._firsts.items():
            for path, outcome, text, size in self._rows(item):
                ledger.count(path, outcome, text, _where(item, part), size, self._counts[key])
        for entry in self._samples():
            parts = [entry, *self._synsets_of(entry)]
            paths = {row[0] for part in parts for each in part.walk() for row in self._rows(each)}
            ledger.offer_excerpt(paths, partial(self._excerpt, parts, frozenset(paths), id_of))

    def _rows(self, item: Item) -> list[tuple[str, Outcome, str, int]]:
        """Return a row for each value, or one for an element that is lost as a whole."""
        rows = [(path, self._judge(item, name), text, 1) for name, path, text in _values(item)]
        if len(rows) < 2 or rows[0][1].fate is not Fate.LOST:
            return rows
        text = item[TEXT] or " ".join(row[2] for row in rows)
        return [(item.kind, rows[0][1], text, len(rows))]

    def _group(self, items: Iterator[Item] | list[Item], part: Item) -> None:
        counts, state = self._counts, self._state
        for item in items:
            values = item.values
            key: tuple[object, ...] = (item.kind, state and state(item), *values)
            if item.kind == STATEMENT:
                key += (values["predicate"],)
            elif "" in values.values():
                key += tuple(map(bool, values.values()))
            if key in counts:
                counts[key] += 1
            else:
                counts[key] = 1
                self._firsts[key] = item, part

    def _samples(self) -> list[Item]:
        """Return the first entries, and one for each group of items."""
        wanted = {part for _, part in self._firsts.values()}
        synsets = {part["id"] for part in wanted if part.kind not in ENTRIES}
        samples: list[Item] = []
        for entry in (
            each for lexicon in self._wordnet.lexicons for each in lexicon.parts(*ENTRIES)
        ):
            own = [child.values.get("synset") for child in entry.children]
            if len(samples) < _FIRST_ENTRIES or entry in wanted or not synsets.isdisjoint(own):
                samples.append(entry)
                synsets.difference_update(own)
        return samples

    def _synsets_of(self, entry: Item) -> list[Item]:
        names = dict.fromkeys(sense["synset"] for sense in entry.all(*SENSES))
        return list(filter(None, map(self._wordnet.by_id.get, names)))

    def _excerpt(
        self, parts: list[Item], paths: frozenset[str], id_of: Callable[[str], str]
    ) -> Excerpt:
        entry = parts[0]
        lines = [line for part in parts for line in self._lines(part, "")]
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES:] = [[("…\n", None)]]
        nodes = [
            Node.of("entry", id=id_of(entry["id"]), headword=lemma["writtenForm"])
            for lemma in entry.all("Lemma")[:1]
        ]
        pieces = [piece for line in lines for piece in line]
        return Excerpt(pieces, nodes, paths, _where(entry, entry))

    def _lines(self, item: Item, indent: str) -> Iterator[list[tuple[str, Fate | None]]]:
        """Yield an item as WN-LMF spells it."""
        fates = {name: self._judge(item, name).fate for name, _, _ in _values(item)}
        if item.kind == STATEMENT:
            value = (text_of(item)[0], fates["object"])
            yield [(f"{indent}{predicate_of(item)} ", None), value, ("\n", None)]
            return
        line: list[tuple[str, Fate | None]] = [(f"{indent}<{item.kind}", None)]
        for name, text in item.values.items():
            if name != TEXT:
                line += [(f' {name}="', None), (text, fates.get(name)), ('"', None)]
        if item[TEXT]:
            yield [*line, (">", None), (item[TEXT], fates[TEXT]), (f"</{item.kind}>\n", None)]
        elif item.children:
            yield [*line, (">\n", None)]
            for child in item.children:
                yield from self._lines(child, indent + "  ")
            yield [(f"{indent}</{item.kind}>\n", None)]
        else:
            yield [*line, ("/>\n", None)]


def _values(item: Item) -> list[tuple[str, str, str]]:
    """Return the name, the path and the text of each that is not empty."""
    if item.kind == STATEMENT:
        return [("object", predicate_of(item), text_of(item)[0])]
    return [
        (name, item.kind if name == TEXT else f"{item.kind}/@{name}", text)
        for name, text in item.values.items()
        if text
    ]


def _where(item: Item, part: Item) -> str:
    if line := item.line or part.line:
        return f"line {line}"
    return part["subject"] or str(part)
