"""Keeps the statements that no rule claimed, as notes on the nearest sense, entry or resource."""

import re
from collections import Counter, defaultdict

from dmlex_ld.files.values import normalised
from dmlex_ld.formats.ontolex.account import KEPT, ignored, mapped
from dmlex_ld.formats.ontolex.graph import (
    CONCEPT_OF,
    CONCEPTS,
    DEFINITIONS,
    FORMS,
    LABELS,
    VALUES,
    usable_tag,
)
from dmlex_ld.formats.ontolex.mapping import WRITTEN, Home, LexiconMapping
from dmlex_ld.formats.ontolex.terms import (
    Text,
    in_words,
    is_literal,
    local_name,
    name_of,
    readable_text,
)
from dmlex_ld.ledger import Outcome
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Extra, Note, Picture, add_extras
from dmlex_ld.model.terms import TYPE, term

_STRUCTURE = {*FORMS, "ontolex:sense", "ontolex:isSenseOf", "lime:entry", "ontolex:entry"}
_STRUCTURE |= {"lexicog:entry", "lexicog:describes", "lexicog:subComponent", "rdfs:member"}
_STRUCTURE |= {"vartrans:trans"}
# Between two nodes of one sense, these only state its structure once more.
_WITHIN_SENSE = {*CONCEPTS, *CONCEPT_OF, "rdfs:seeAlso"}
_WITHIN_SENSE |= {f"ontolex:{name}" for name in ("evokes", "isEvokedBy", "denotes", "isDenotedBy")}
_REPEATING = {*LABELS, *DEFINITIONS, "skos:hiddenLabel", "ontolex:representation"}
_ARGUMENT_LINKS = {
    f"{prefix}:{name}"
    for prefix in ("synsem", "ontolex")
    for name in ("subjOfProp", "objOfProp", "isA", "ontoCorrespondence", "semArg")
}
_MODEL_CLASSES = ("ontolex:", "lime:", "vartrans:", "lexicog:", "synsem:", "decomp:", "ety:")
_MODEL_CLASSES_TOO = ("owl:NamedIndividual", "owl:Thing", "skos:Concept", "wikibase:", "dbnary:")
_DECLARATIONS = {"rdf:Property", "rdfs:Class", "owl:Class", "owl:Ontology", "owl:NamedIndividual"}
_DECLARATIONS |= {"owl:ObjectProperty", "owl:DatatypeProperty", "owl:AnnotationProperty"}
_TELLING_CLASSES = {"ontolex:Affix"}
_NAMING = (*LABELS, *WRITTEN, "dcterms:title", "foaf:name", "schema:name")
_OTHER_FORM = ("ontolex:otherForm",)
_PICTURES = ("foaf:depiction", "foaf:img", "schema:image", "wdt:P18")
_NOTE_TYPES = {"synBehavior": "syntactic frame", "synBehaviour": "syntactic frame"}
_CAPTION_WORDS = {"a", "the", "of", "for", "in", "lexical", "entry", "sense", "form", "canonical"}
_CAPTION_WORDS |= {"lemma", "etymology", "etymon", "link", "component"}
_FIRST = term("rdf:first")
_DEEPEST = 5
_MOST_WORDS_OF_A_REMARK = 4
"""A node that points at more entries than this is about the lexicon, not about one of them."""
_words_in = re.compile(r"[^\W_]+").findall


_EMPTY = ignored("it is empty")


def is_mere_caption(label: str, *words: str) -> bool:
    """Tell whether a label, such as "Sense of plim", says no more than what its node is."""
    said = set(_words_in(label.casefold()))
    own = set(_words_in(" ".join(words).casefold()))
    if said.isdisjoint(own):  # "form" alone may be what a word means.
        return len(said) > 1 and said <= _CAPTION_WORDS
    return all(word in _CAPTION_WORDS or word in own or word.isdecimal() for word in said)


class Leftovers:
    def __init__(self, mapping: LexiconMapping, resource: Home) -> None:
        self._mapping = mapping
        self._graph = mapping.graph
        self._account = mapping.account
        self._resource = resource
        self._extras: dict[Node, list[Extra]] = defaultdict(list)
        self._done: set[str] = set()
        self._descriptions: dict[str, Text] = {}
        statements = self._graph.described
        self._uses = Counter(
            v for about in statements.values() for v in about[1::2] if v in statements
        )

    def keep(self) -> None:
        """Take what is said of entries first, then what points at them, then the rest."""
        self._keep_housed(with_resource=False)
        for subject in self._strays():
            if home := self._home_pointed_at(subject):
                self._keep_whole(subject, home)
        self._keep_housed(with_resource=True)
        for subject in sorted(self._strays(), key=lambda each: each in self._uses):
            self._keep_whole(subject, self._resource)
        self._keep_housed(with_resource=True)
        for node, extras in self._extras.items():
            add_extras(node, *extras)

    def _strays(self) -> list[str]:
        homes = self._mapping.homes
        return [s for s in self._graph.described if s not in homes and self._account.is_open(s)]

    def _keep_housed(self, *, with_resource: bool) -> None:
        """A note that names a word gives that word a home, so go on until none is new."""
        homes = self._mapping.homes
        while pending := [
            subject
            for subject in homes
            if subject not in self._done and (with_resource or homes[subject][0].entry)
        ]:
            self._done.update(pending)
            for subject in filter(self._account.is_open, pending):
                self._keep_statements(subject, homes[subject])

    def _keep_statements(self, subject: str, homes: list[Home]) -> None:
        for index, predicate, value in self._account.open_statements(subject):
            name = name_of(predicate)
            if outcome := self._needs_no_note(subject, name, value, homes[0]):
                self._account.settle(subject, index, outcome)
            elif name in _PICTURES and value[0] == "<":
                self._account.settle(subject, index, mapped("picture"))
                for home in homes:
                    self._extras[home.node].append(Picture(value[1:-1]))
            else:
                text = self._describe(value, homes[0], 1, predicate)
                self._account.settle(subject, index, KEPT if text.text else _EMPTY)
                for home in homes:
                    self._add_note(text, _note_type(predicate), home)

    def _keep_whole(self, subject: str, home: Home) -> None:
        """Make one note of a node that is no part of an entry, typed by its class."""
        if subject in self._mapping.homes or not self._account.is_open(subject):
            return
        classes = self._graph.objects(subject, "rdf:type")
        is_bare = self._graph.has_only_classes(subject)
        if is_bare and subject in self._graph.components:
            self._account.claim(subject, ("rdf:type",), mapped("structure"))
            return
        if is_bare and _DECLARATIONS.issuperset(map(name_of, classes)):
            self._account.claim(subject, ("rdf:type",), ignored("it only declares a term"))
            return
        self._account.claim(subject, ("rdf:type",), KEPT, classes[0] if classes else "")
        text = self._spell_out(subject, home, 0)
        if not home.entry and subject[0] != "_":
            text = Text(f"{_iri_text(subject)}: {text.text}".removesuffix(": "), text.language)
        kind = _note_type(classes[0]) if classes else ""
        if not kind and home.entry and subject[0] != "_":
            kind = _note_type(subject)
        self._add_note(text if text.text else Text(kind, ""), kind, home)

    def _add_note(self, text: Text, kind: str, home: Home) -> None:
        if text.text:
            said = normalised(f"{home.about}: {text.text}" if home.about else text.text)
            language = usable_tag(text.language) if text.language else ""
            self._extras[home.node].append(Note(said, kind, language))

    def _home_pointed_at(self, subject: str) -> Home | None:
        homes = self._mapping.homes
        pointed_at = [homes[value][0] for _, value in self._graph.pairs(subject) if value in homes]
        near = [home for home in pointed_at if home.entry]
        return near[0] if 0 < len(near) <= _MOST_WORDS_OF_A_REMARK else None

    def _needs_no_note(self, subject: str, name: str, value: str, home: Home) -> Outcome | None:
        homes = self._mapping.homes
        if is_literal(value):
            text = readable_text(value)
            if text is None:
                return _EMPTY
            is_repeat = name in _REPEATING and self._repeats(subject, name, text.text, home)
            if is_repeat or normalised(text.text) == home.about:
                return ignored("it repeats what the entry says")
            return None
        if name == "rdf:type":
            return self._needs_no_class(subject, name_of(value))
        if value in homes and (name in _STRUCTURE or name.startswith("rdf:_")):
            return mapped("structure")
        if name in _WITHIN_SENSE and self._is_of_one_sense(subject, value):
            return mapped("structure")
        if name == "ontolex:lexicalForm" and value in self._graph.objects(subject, *_OTHER_FORM):
            return mapped("structure")
        is_listed = subject in self._graph.components and value in self._graph.components
        if is_listed and self._graph.has_only_classes(value):
            return ignored("it lists a component of which nothing is said")
        if name in _ARGUMENT_LINKS or value == subject:
            return ignored("it only ties two nodes of an entry together")
        if value in homes and not home.entry and homes[value][0].entry and subject in homes:
            return ignored("it lists a part of the lexicon")
        return None

    def _needs_no_class(self, subject: str, name: str) -> Outcome | None:
        is_word = subject in self._mapping.published
        if is_word and name in _TELLING_CLASSES:
            return None
        is_plain = name.startswith(_MODEL_CLASSES) or name.startswith(_MODEL_CLASSES_TOO)
        if is_plain or (subject in self._mapping.homes and not is_word):
            return mapped("structure")
        return None

    def _is_of_one_sense(self, subject: str, value: str) -> bool:
        homes = self._mapping.homes
        senses = {home.node for home in homes.get(subject, ()) if home.node.type.name == "sense"}
        return any(home.node in senses for home in homes.get(value, ()))

    def _repeats(self, subject: str, name: str, label: str, home: Home) -> bool:
        graph = self._graph
        if subject not in self._mapping.homes:
            return False
        said = graph.texts(subject, *VALUES) if name in LABELS else []
        if name == "skos:hiddenLabel":
            said = [text for form in graph.objects(subject, *FORMS) for text in graph.written(form)]
        if any(text == label for text, _ in said):
            return True
        if not home.entry:
            return normalised(label) == home.node.text("title")
        entry = self._mapping.homes[home.entry][0].node
        if name not in DEFINITIONS and is_mere_caption(label, entry.text("headword"), home.about):
            return True
        text = normalised(label)
        return any(node.text("text") == text for node in home.node.walk())

    def _describe(self, value: str, home: Home, depth: int, predicate: str) -> Text:
        """Return a value in words. A node that only this statement uses is spelt out in full."""
        graph, mapping = self._graph, self._mapping
        if is_literal(value):
            return readable_text(value) or Text("", "")
        if graph.entry_of(value) in graph.entries and (
            word := mapping.mention(value, home, "note")
        ):
            return word
        if value in self._descriptions:
            return self._descriptions[value]
        if value not in graph.described:
            is_term = predicate == TYPE or _is_of_one_vocabulary(predicate, value)
            return Text(local_name(value) if is_term else _iri_text(value), "")
        names = graph.texts(value, *_NAMING)
        is_shared = self._uses[value] > 1 and value[0] != "_" and names
        if value in mapping.homes or is_shared or depth > _DEEPEST:
            return names[0] if names else Text(_iri_text(value), "")
        return self._spell_out(value, home, depth, _note_type(predicate))

    def _spell_out(self, node: str, home: Home, depth: int, kind: str = "") -> Text:
        """`kind` is what the node is called already, which its class need not repeat."""
        self._descriptions[node] = Text(_iri_text(node), "")  # For a circle of nodes.
        self._mapping.parts[home.entry].append(node)
        heads = self._list_items(node, home, depth)
        details = []
        for index, predicate, value in self._account.open_statements(node):
            name = name_of(predicate)
            outcome = self._needs_no_note(node, name, value, home)
            is_silent = outcome and (name == "rdf:type" or value not in self._mapping.homes)
            self._account.settle(node, index, outcome if outcome and is_silent else KEPT)
            if is_silent:
                continue
            if name == "rdf:type":
                if _note_type(value) != kind:
                    heads.append(Text(_note_type(value), ""))
            elif name in _NAMING and is_literal(value):
                heads.append(self._describe(value, home, depth + 1, predicate))
            else:
                details.append(self._detail(predicate, value, home, depth))
        is_shared = depth > 0 and self._uses[node] > 1 and node[0] != "_"
        if is_shared and not details and not self._graph.texts(node, *_NAMING):
            heads, details = [Text(local_name(node), "")], [text for text, _ in heads]
        if heads or details:
            self._descriptions[node] = _joined(heads, details)
        elif depth == 0:
            return Text("", "")
        elif names := self._graph.texts(node, *_NAMING, *VALUES):
            self._descriptions[node] = names[0]
        return self._descriptions[node]

    def _detail(self, predicate: str, value: str, home: Home, depth: int) -> str:
        kind = _note_type(predicate)
        is_argument = any(self._graph.subjects(name, value) for name in _ARGUMENT_LINKS)
        if is_argument and value not in self._graph.described:
            return kind  # An argument's own IRI tells a reader nothing.
        text = self._describe(value, home, depth + 1, predicate).text
        if not text:
            return kind
        return f"{kind} ({text})" if ": " in text and not is_literal(value) else f"{kind}: {text}"

    def _list_items(self, node: str, home: Home, depth: int) -> list[Text]:
        items = self._graph.items(node)
        self._account.claim_list(items, KEPT)
        return [self._describe(item, home, depth + 1, _FIRST) for item in items.values()]


def _joined(heads: list[Text], details: list[str]) -> Text:
    head = ", ".join(dict.fromkeys(text for text, _ in heads if text))
    details = [each for each in details if not (head and each.endswith(f" form: {head}"))]
    if not details:
        languages = {language for _, language in heads}
        return Text(head, languages.pop() if len(languages) == 1 else "")
    rest = "; ".join(details)
    return Text(f"{head} ({rest})" if head else rest, "")


def _note_type(node: str) -> str:
    name = local_name(node)
    return _NOTE_TYPES.get(name) or in_words(name)


def _is_of_one_vocabulary(predicate: str, value: str) -> bool:
    namespace, mark, _ = predicate.partition("#")
    return bool(mark) and value.startswith(namespace + mark)


def _iri_text(node: str) -> str:
    """A term of a known vocabulary reads best by its name. Any other IRI may be worth following."""
    if node[0] != "<":
        return node[1:] if node[0] == "@" else ""
    return node[1:-1] if _full_name(node) == node[1:-1] else local_name(node)


_full_name = name_of.__wrapped__
"""Uncached, since values are many."""
