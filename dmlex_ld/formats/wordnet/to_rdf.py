"""A wordnet as triples in the association's vocabulary, without blank nodes."""

import re
from collections.abc import Iterator
from functools import cache
from urllib.parse import quote

from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet, language_of
from dmlex_ld.model.address import id_path
from dmlex_ld.model.labels import ili_iri
from dmlex_ld.model.terms import TYPE, Triple, is_iri, literal, tagged, term

_CLASSES = {kind: term(name) for kind, name in schema.CLASSES.items()}
_LINKS = {kind: term(name) for kind, name in schema.LINKS.items()}
_BACKLINKS = {kind: term(name) for kind, name in schema.BACKLINKS.items()}
_PROPERTIES = {attribute: term(name) for attribute, name in schema.PROPERTIES.items()}
_POSITION, _FIRST, _REST = term(schema.POSITION), term("rdf:first"), term("rdf:rest")
_WORDED = ("writtenForm", "label", "subcategorizationFrame")
_WHOLE = re.compile(r"0|[1-9][0-9]{0,15}").fullmatch
_BOOLEAN = re.compile("true|false").fullmatch
_TYPED = {
    "n": (_WHOLE, term("xsd:integer")),
    "confidenceScore": (re.compile(r"[0-9]+(\.[0-9]+)?").fullmatch, term("xsd:decimal")),
    "phonemic": (_BOOLEAN, term("xsd:boolean")),
    "lexicalized": (_BOOLEAN, term("xsd:boolean")),
}


@cache
def named(prefix: str, name: str) -> str:
    return term(f"{prefix}:{quote(name, safe=':')}")


class Triples:
    def __init__(self, wordnet: Wordnet, base: str) -> None:
        self._wordnet = wordnet
        self._base = base
        self._language = ""

    def subject(self, identifier: str) -> str:
        return f"<{self._wordnet.iri_of(identifier, self._base)}>"

    def children(self, item: Item, subject: str) -> Iterator[tuple[Item, str, int]]:
        """Yield each child with its term, and its position among those that share its rank."""
        counts: dict[int | str, int] = {}
        ranks = schema.SHAPES[item.kind].children
        stem = subject[:-1]
        if self._wordnet.iris and item["id"] and not item.is_external:
            stem = f"<{self._base}{id_path(item['id'])}"  # We mint nothing below others' IRIs.
        for child in item.children:
            kind = child.kind
            rank = ranks.get(kind, kind)
            position = counts[rank] = counts.get(rank, 0) + 1
            if "id" in child.values and not child.is_external:
                yield child, self.subject(child["id"]), position
            else:
                yield child, f"{stem}/{kind[0].lower()}{kind[1:]}-{position}>", position

    def batches(self) -> Iterator[list[Triple]]:
        wordnet = self._wordnet
        version = wordnet.version or schema.oldest_version_for(wordnet.walk())
        dtd = f"<{schema.SCHEMAS}WN-LMF-{version}.dtd>"
        for position, lexicon in enumerate(wordnet.lexicons, start=1):
            self._language = language_of(lexicon)
            subject = self.subject(lexicon["id"])
            out = [(subject, term("dcterms:conformsTo"), dtd)]
            self._add_own(lexicon, subject, position, out)
            yield out
            for child in self.children(lexicon, subject):
                out = []
                self._add_child(subject, *child, out)
                yield list(dict.fromkeys(out))
        yield [self.statement(each, self._kept(each["subject"])) for each in wordnet.statements]

    def statement(self, item: Item, subject: str) -> Triple:
        return subject, item["predicate"], self._kept(item["object"])

    def _kept(self, text: str) -> str:
        return self.subject(text[1:]) if text.startswith(schema.ITEM_MARK) else text

    def _add_child(
        self, parent: str, item: Item, subject: str, position: int, out: list[Triple]
    ) -> None:
        kind = item.kind
        if kind == STATEMENT:
            out.append(self.statement(item, parent))
            return
        if kind in _BACKLINKS:
            out.append((subject, _BACKLINKS[kind], parent))
        else:
            out.append((parent, _LINKS.get(kind) or named("lmf", kind), subject))
        self._add_own(item, subject, position, out, parent)
        if item.children:
            for child in self.children(item, subject):
                self._add_child(subject, *child, out)

    def _add_own(
        self, item: Item, subject: str, position: int, out: list[Triple], parent: str = ""
    ) -> None:
        if item.kind in _CLASSES:
            out.append((subject, TYPE, _CLASSES[item.kind]))
        for name, value in item.values.items():
            if name == "id":
                if item.is_external:
                    out.append((subject, term(schema.STANDS_FOR), self.subject(value)))
                else:  # The others have their position in their IRIs.
                    out.append((subject, _POSITION, literal(position)))
            elif name in schema.ID_LISTS:
                self._add_list(subject, name, value, item, out)
            else:
                about = parent if name == "partOfSpeech" and item.kind == "Lemma" else subject
                if (value_term := self._object(item, name, value)) is not None:
                    out.append((about, _PROPERTIES[name], value_term))
                elif name != "ili" or value != schema.implied_ili(item):
                    out.append((about, named("lmf", name), literal(value)))

    def _object(self, item: Item, name: str, value: str) -> str | None:
        """Return None for what the association's vocabulary cannot say."""
        if name in schema.REFERENCES:
            return self.subject(value)
        if name == "relType":
            return named("wn", value)
        if name == TEXT:
            return self._text(item, value)
        if name in _WORDED:
            return tagged(value, self._language)
        if name == "partOfSpeech":
            known = schema.PART_OF_SPEECH_NAMES.get(value)
            return known and named("wn", known)
        if name == "ili":
            return f"<{ili}>" if (ili := ili_iri(value)) else None
        if name in _TYPED and _TYPED[name][0](value):
            return f'"{value}"^^{_TYPED[name][1]}'
        if name == "license" and is_iri(value):
            return f"<{value}>"
        return literal(value) if name in _PROPERTIES else None

    def _text(self, item: Item, text: str) -> str:
        if item.kind == "Count" and _WHOLE(text):
            return literal(int(text))
        if item.kind in ("Definition", "Example"):
            return tagged(text, language_of(item, self._language))
        return tagged(text, "en") if item.kind == "ILIDefinition" else literal(text)

    def _add_list(self, subject: str, name: str, value: str, item: Item, out: list[Triple]) -> None:
        identifiers = value.split()
        if name != "members":
            out += [(subject, _PROPERTIES[name], self.subject(each)) for each in identifiers]
            if identifiers != sorted(set(identifiers)) or not identifiers:
                out.append((subject, named("lmf", name), literal(value)))
            return
        cell, link = subject, _PROPERTIES[name]
        stem = f"<{self._base}{id_path(item['id'])}/member-"
        for position, identifier in enumerate(identifiers, start=1):
            following = f"{stem}{position}>"
            out += (cell, link, following), (following, _FIRST, self.subject(identifier))
            cell, link = following, _REST
        out.append((cell, link, named("rdf", "nil")))
