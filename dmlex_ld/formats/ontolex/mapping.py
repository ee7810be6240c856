"""What the rules share while a lexicon is mapped: ids, declarations, and where each node went."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from dmlex_ld.files.values import built, normalised
from dmlex_ld.formats.ontolex.account import Account, mapped
from dmlex_ld.formats.ontolex.graph import (
    FORMS,
    LABELS,
    LANGUAGE,
    LEMMA,
    VALUES,
    LexiconGraph,
    stated_language,
    usable_tag,
)
from dmlex_ld.formats.ontolex.terms import Text, is_literal, local_name, readable_text, resolved
from dmlex_ld.model import Node
from dmlex_ld.model.address import companion_id

WRITTEN = ("ontolex:writtenRep", "ontolex:representation", *VALUES)


class Home(NamedTuple):
    """Where the statements about a subject become notes, if no rule claims them."""

    node: Node
    """An entry, a sense or the resource."""
    root: Node
    entry: str = ""
    about: str = ""
    """Starts each note, where the subject is another word than the entry's: an etymon, say."""


class LexiconMapping:
    """If `lasting`, ids are for a dictionary of its own. If not, they stand for the IRIs."""

    def __init__(
        self, graph: LexiconGraph, base: str, entries: Sequence[str], *, lasting: bool
    ) -> None:
        self.graph = graph
        self.base = base
        self.lasting = lasting
        self.account = Account(graph)
        self.published = {*entries, *(sense for e in entries for sense in graph.senses(e))}
        """The entries and senses that become such in DMLex."""
        self.homes: dict[str, list[Home]] = {}
        self.parts: dict[str, list[str]] = defaultdict(list)
        """For each entry, the subjects that went into it."""
        self.senses_of_concepts: dict[str, list[Home]] = defaultdict(list)
        self._declared: dict[tuple[Node, str, str], Node] = {}
        self._wanted_ids = {subject: self._wanted_id(subject) for subject in self.published}
        self._sharers = Counter(self._wanted_ids.values())
        self._sharing_entries = Counter(self._wanted_ids[entry] for entry in entries)

    def iri(self, subject: str) -> str:
        return resolved(subject, self.base)[1:-1]

    def id_of(self, subject: str, entry: str) -> str:
        """Return an id that no other entry's place in the file has a say in."""
        wanted = self._wanted_ids[subject]
        if self.graph.entry_of(subject) != entry:  # A sense that two entries share.
            return f"{wanted}-{_digest(subject + entry)}"
        sharers = self._sharing_entries if subject == entry else self._sharers
        return wanted if sharers[wanted] == 1 else f"{wanted}-{_digest(subject)}"

    def _wanted_id(self, subject: str) -> str:
        iri = self.iri(subject)
        if not self.lasting:
            return companion_id(iri, self.base)
        return local_name(iri.rstrip("/#").removesuffix("/lexicalSense")) or _digest(subject)

    def house(self, subject: str, home: Home) -> None:
        """Give a subject a home, or one more: a concept is at home in each of its senses."""
        homes = self.homes.setdefault(subject, [])
        if home not in homes[-1:]:
            homes.append(home)
            self.parts[home.entry].append(subject)

    def adopt(self, subject: str, home: Home) -> None:
        """Give a home to a node that has none, and will have none of its own."""
        is_taken = subject in self.homes or subject in self.published
        if not is_taken and subject in self.graph.described:
            self.house(subject, home)

    def take_texts(self, subject: str, names: Sequence[str], home: Home, place: str) -> list[Text]:
        """Return and claim literals, also where they stand on a node of their own."""
        values = self.graph.objects(subject, *names)
        return [t for value in values for t in self.take_value(subject, names, value, home, place)]

    def take_value(
        self, subject: str, names: Sequence[str], value: str, home: Home, place: str
    ) -> list[Text]:
        texts = self.graph.texts_at(value)
        if texts:
            self.account.claim(subject, names, mapped(place), value)
        if texts and not is_literal(value):
            for literal in filter(readable_text, self.graph.objects(value, *VALUES)):
                self.account.claim(value, VALUES, mapped(place), literal)
            self.adopt(value, home)
        return texts

    def claim_spelt(self, subject: str, texts: Sequence[Text], place: str) -> None:
        """Claim the statements that give these spellings, in whichever way."""
        names = (*WRITTEN, *LABELS, *FORMS, LEMMA, "skos:hiddenLabel")
        wanted = {text for text, _ in texts}
        for value in self.graph.objects(subject, *names):
            if (text := readable_text(value)) and text.text in wanted:
                self.account.claim(subject, names, mapped(place), value)

    def claim_language(self, subject: str, language: str) -> None:
        for value in self.graph.objects(subject, *LANGUAGE):
            stated = stated_language(value)
            if stated and stated.split("-")[0] == usable_tag(language).split("-")[0]:
                self.account.claim(subject, LANGUAGE, mapped("language"), value)

    def mention(self, word: str, home: Home, place: str) -> Text | None:
        """Return the headword of an entry or a sense that another entry names.

        If it is no entry of the result, the rest of what is said about it comes to this home.
        """
        graph, entry = self.graph, self.graph.entry_of(word)
        spellings = graph.spellings(entry)
        if not spellings:
            return None
        if entry in self.published or entry in self.homes:
            return spellings[0]
        canonical, _ = graph.forms(entry)
        own = home._replace(about=normalised(spellings[0].text))
        for subject in filter(None, (entry, canonical)):
            self.claim_spelt(subject, spellings[:1], place)
            self.claim_language(subject, spellings[0].language)
            self.adopt(subject, own)
        for sense in graph.senses(entry):
            if sense not in self.homes and sense not in self.published:
                self.house(sense, own)
        return spellings[0]

    def foreign(self, type_name: str, text: Text, home: Home) -> Node:
        """Make a translation or an explanation, and declare its language."""
        language = usable_tag(text.language or self.graph.target_lang or "")
        self.declare(home.root, "translationLanguage", language, "langCode")
        return built(type_name, text=text.text, langCode=language)

    def declare(self, root: Node, type_name: str, tag: str, key: str = "tag") -> Node:
        if (root, type_name, tag) not in self._declared:
            self._declared[root, type_name, tag] = Node.of(type_name, **{key: tag})
            root.add(self._declared[root, type_name, tag])
        return self._declared[root, type_name, tag]


def add_once(parent: Node, child: Node) -> Node:
    """Add a child unless an equal one is there. Return the one that the parent has."""
    for other in parent.all(child.type.name):
        if other.values == child.values:
            return other
    parent.add(child)
    return child


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=5).hexdigest()
