"""An entry's senses: their definitions, concepts, examples and translations."""

from dmlex_ld.files.values import built, normalised
from dmlex_ld.formats.ontolex.account import mapped
from dmlex_ld.formats.ontolex.grammar import add_grammar
from dmlex_ld.formats.ontolex.graph import (
    CONCEPT_OF,
    CONCEPTS,
    DEFINITIONS,
    LABELS,
    VALUES,
    is_same_language,
)
from dmlex_ld.formats.ontolex.leftovers import is_mere_caption
from dmlex_ld.formats.ontolex.mapping import Home, LexiconMapping, add_once
from dmlex_ld.formats.ontolex.relations import add_reverse_translations, add_translations
from dmlex_ld.formats.ontolex.terms import BLANK, Text, is_literal, local_name, readable_text
from dmlex_ld.model import Node
from dmlex_ld.model.labels import SYNSET

_EXAMPLES = ("skos:example", "lexicog:usageExample", "lexinfo:senseExample", "ontolex:example")
_EXAMPLES_TOO = ("lexinfo:example", "wn:example", "frac:attestation", "wdt:P5831")
_ALL_EXAMPLES = (*_EXAMPLES, *_EXAMPLES_TOO)
_SOURCES = ("dcterms:source", "dcterms:bibliographicCitation")
_GLOSSES = ("lexinfo:gloss", "lexinfo:explanation", "wn:gloss")
_MEANS = ("ontolex:evokes", "ontolex:denotes")
_MEANT_BY = ("ontolex:isEvokedBy", "ontolex:isDenotedBy")
_MEANINGS = ("definition", "headwordExplanation", "headwordTranslation")


class SenseMapper:
    """Maps the meanings of one entry."""

    def __init__(self, mapping: LexiconMapping, home: Home, language: str) -> None:
        self._mapping = mapping
        self._graph = mapping.graph
        self._claim = mapping.account.claim
        self._home = home
        self._entry = home.entry
        self._language = language

    def add_senses(self) -> None:
        """Add the senses, and one for each meaning that the entry has without a sense."""
        senses = self._graph.senses(self._entry)
        for sense in senses:
            self._add_sense(sense)
        for literal in filter(readable_text, self._graph.objects(self._entry, "ontolex:sense")):
            home = self._new_sense()
            names = ("ontolex:sense",)
            texts = self._mapping.take_value(self._entry, names, literal, home, "definition")
            self._define(texts, home)
        self._add_direct_concepts({c for sense in senses for c in self._graph.concepts(sense)})
        self._add_own_meaning()

    def _new_sense(self, identifier: str | None = None) -> Home:
        node = Node.of("sense", id=identifier)
        self._home.node.add(node)
        return self._home._replace(node=node)

    def _add_sense(self, sense: str) -> None:
        mapping, graph = self._mapping, self._graph
        home = self._new_sense(mapping.id_of(sense, self._entry))
        mapping.house(sense, home)
        self._claim(sense, ("schema:position",), mapped("order"))
        add_grammar(mapping, sense, home.node, home)
        self._add_restrictions(sense, home)
        concepts = graph.concepts(sense)
        for holder in (sense, *concepts):
            self._add_texts(holder, home)
        add_translations(mapping, sense, home)
        if "lexicog:UsageExample" in graph.classes(sense):
            self._add_example(mapping.take_texts(sense, VALUES, home, "example"), home)
        if not _has_meaning(home.node):
            self._define(mapping.take_texts(sense, VALUES, home, "definition"), home)
        for holder in (sense, *concepts):
            self._define_by_label(holder, home)
        if not _has_meaning(home.node):
            add_reverse_translations(mapping, sense, home)
        for concept in concepts:
            self._claim(sense, CONCEPTS, mapped("concept"), concept)
            self._claim(concept, CONCEPT_OF, mapped("concept"), sense)
            # In our own view, each sense refers to the DMLex sense that it was made from.
            is_own = mapping.iri(sense).startswith(f"{mapping.iri(concept)}/")
            is_hidden = is_own or (mapping.lasting and concept.startswith(BLANK))
            self._add_concept(concept, home, is_hidden=is_hidden)

    def _add_direct_concepts(self, reached: set[str]) -> None:
        graph, entry = self._graph, self._entry
        concepts = graph.objects(entry, *_MEANS)
        concepts += [concept for name in _MEANT_BY for concept in graph.subjects(name, entry)]
        for concept in dict.fromkeys(each for each in concepts if not is_literal(each)):
            if concept not in reached:
                home = self._sense_that_says(graph.definitions(concept)) or self._new_sense()
                self._add_texts(concept, home)
                self._define_by_label(concept, home)
                self._add_concept(concept, home, is_hidden=concept.startswith(BLANK))
            self._claim(entry, _MEANS, mapped("concept"), concept)
            self._claim(concept, _MEANT_BY, mapped("concept"), entry)

    def _add_own_meaning(self) -> None:
        """What is said of the entry itself goes to its only sense, unless it is a new meaning."""
        senses = self._home.node.all("sense")
        definitions = self._graph.texts(self._entry, *DEFINITIONS, *_GLOSSES)
        home = self._sense_that_says(definitions)
        if not home and len(senses) == 1 and not (definitions and _has_meaning(senses[0])):
            home = self._home._replace(node=senses[0])
        is_new = home is None
        home = home or self._home._replace(node=Node.of("sense"))
        self._add_texts(self._entry, home, with_indicator=False)
        add_translations(self._mapping, self._entry, home)
        if not senses and not _has_meaning(home.node):
            add_reverse_translations(self._mapping, self._entry, home)
        if is_new and home.node.children:
            self._home.node.add(home.node)

    def _sense_that_says(self, texts: list[Text]) -> Home | None:
        wanted = {normalised(text) for text, _ in texts}
        for sense in self._home.node.all("sense") if wanted else ():
            if wanted <= {each.text("text") for name in _MEANINGS for each in sense.all(name)}:
                return self._home._replace(node=sense)
        return None

    def _add_concept(self, concept: str, home: Home, *, is_hidden: bool) -> None:
        mapping = self._mapping
        if concept not in mapping.published:
            mapping.house(concept, home)
        ilis = [each for each in self._graph.objects(concept, "wn:ili") if each[0] == "<"]
        if is_hidden and not ilis:
            return
        iri = mapping.iri(concept)
        declared = mapping.declare(home.root, "labelTag", iri)
        if not declared.children:
            declared.values["typeTag"] = SYNSET
            mapping.declare(home.root, "labelTypeTag", SYNSET)
            for same in dict.fromkeys([iri, *(ili[1:-1] for ili in ilis)]):
                declared.add(Node.of("sameAs", uri=same))
        for ili in ilis:
            self._claim(concept, ("wn:ili",), mapped("concept"), ili)
        add_once(home.node, Node.of("label", tag=iri))
        if "id" in home.node.values:
            mapping.senses_of_concepts[concept].append(home)
        if not _has_meaning(home.node) and concept[0] != "_" and (name := local_name(concept)):
            declared.values["description"] = name
            if mapping.lasting:  # Outside our site, nothing else would say what the sense means.
                home.node.values.setdefault("indicator", name)

    def _add_restrictions(self, sense: str, home: Home) -> None:
        """Lexicog restricts a sense to the forms that have some features, such as the plural."""
        for restriction in self._graph.objects(sense, "lexicog:restrictedTo"):
            count = len(home.node.all("label"))
            add_grammar(self._mapping, restriction, home.node, home)
            if len(home.node.all("label")) > count:
                self._claim(sense, ("lexicog:restrictedTo",), mapped("label"), restriction)
                self._mapping.adopt(restriction, home)

    def _add_texts(self, holder: str, home: Home, *, with_indicator: bool = True) -> None:
        mapping, node = self._mapping, home.node
        for value in self._graph.objects(holder, "skos:scopeNote") if with_indicator else ():
            texts = self._graph.texts_at(value)
            if "indicator" not in node.values and len(texts) == 1:
                mapping.take_value(holder, ("skos:scopeNote",), value, home, "indicator")
                node.values["indicator"] = normalised(texts[0].text)
        self._define(
            mapping.take_texts(holder, (*DEFINITIONS, *_GLOSSES), home, "definition"), home
        )
        self._add_examples(holder, home)

    def _define(self, texts: list[Text], home: Home) -> None:
        for stated in texts:
            text = Text(stated.text, stated.language or self._language_of_untagged_meanings())
            if is_same_language(text.language, self._language):
                add_once(home.node, built("definition", text=text.text))
            else:
                add_once(home.node, self._mapping.foreign("headwordExplanation", text, home))

    def _language_of_untagged_meanings(self) -> str:
        """Where a headword has a tag and its meaning has none, the target language is meant."""
        graph = self._graph
        if graph.target_lang and any(tag for _, tag in graph.headwords(self._entry)):
            return graph.target_lang
        return ""

    def _define_by_label(self, holder: str, home: Home) -> None:
        """A label is the meaning where there is no other, unless it only repeats the headword."""
        if _has_meaning(home.node):
            return
        headword = self._home.node.text("headword")
        for value in self._graph.objects(holder, *LABELS):
            text = readable_text(value)
            if text and not _names_the_sense(text.text, headword):
                self._define([text], home)
                self._claim(holder, LABELS, mapped("definition"), value)

    def _add_examples(self, holder: str, home: Home) -> None:
        mapping, graph = self._mapping, self._graph
        last = None
        for value in graph.objects(holder, *_ALL_EXAMPLES):
            texts = mapping.take_value(holder, _ALL_EXAMPLES, value, home, "example")
            if not texts and (
                texts := mapping.take_texts(value, ("frac:quotation",), home, "example")
            ):
                self._claim(holder, _ALL_EXAMPLES, mapped("example"), value)
                mapping.adopt(value, home)
            is_foreign = not any(is_same_language(tag, self._language) for _, tag in texts)
            if last and texts and is_foreign and is_literal(value):
                add_once(last, mapping.foreign("exampleTranslation", texts[0], home))
            elif example := self._add_example(texts, home):
                last = example
                self._add_source(value, example)

    def _add_example(self, texts: list[Text], home: Home) -> Node | None:
        """Of one example's texts, those in other languages are its translations."""
        own = [text for text in texts if is_same_language(text.language, self._language)]
        own = own or texts[:1]
        examples = [add_once(home.node, built("example", text=text)) for text, _ in own]
        for text in texts:
            if text not in own:
                add_once(examples[0], self._mapping.foreign("exampleTranslation", text, home))
        return examples[0] if examples else None

    def _add_source(self, subject: str, example: Node) -> None:
        for value in self._graph.objects(subject, *_SOURCES):
            if "sourceElaboration" not in example.values and (text := readable_text(value)):
                example.values["sourceElaboration"] = normalised(text.text)
                self._claim(subject, _SOURCES, mapped("example"), value)


def _has_meaning(sense: Node) -> bool:
    return any(name in sense.children for name in _MEANINGS)


def _names_the_sense(label: str, headword: str) -> bool:
    """Tell a label such as "Main sense of plim" from one that says what the word means."""
    return is_mere_caption(label, headword) or f"sense of {headword}".casefold() in label.casefold()
