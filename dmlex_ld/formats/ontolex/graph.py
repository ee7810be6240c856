"""The ways of asking an OntoLex lexicon's statements that make real ones look alike."""

import re
from collections import Counter
from functools import cached_property, lru_cache
from itertools import islice

from dmlex_ld.files.rdf_graph import Statements
from dmlex_ld.formats.ontolex.terms import (
    Text,
    is_literal,
    local_name,
    name_of,
    readable_text,
    text_of,
)
from dmlex_ld.formats.wikidata_items import LANGUAGES, item_of
from dmlex_ld.model.languages import language_code, language_tag
from dmlex_ld.model.terms import tag_or_undetermined

_PRIVATE = "und-x-"
_is_code = re.compile(
    r"(?!PIE$)(?:[a-z]{2,3}|[A-Z]{2,3}|[A-Z][a-z])(?:[-_][A-Za-z0-9]+)*"
).fullmatch
"""PIE and PIt are proto-languages, though `pie` and `pit` are the codes of others."""
ENTRY_CLASSES = frozenset(
    f"ontolex:{name}"
    for name in ("LexicalEntry", "Word", "MultiwordExpression", "MultiWordExpression", "Affix")
) | {"ontolex:Phrase", "ontolex:Part", "wikibase:Lexeme"}
LANGUAGE = ("lime:language", "ontolex:language", "dcterms:language")
_LABELS_COMPARED = 300
LABELS = ("rdfs:label", "skos:prefLabel")
VALUES = ("rdf:value", "rdfs:value", "ontolex:value")
FORMS = ("ontolex:canonicalForm", "ontolex:lexicalForm", "ontolex:form", "ontolex:otherForm")
DEFINITIONS = ("skos:definition", "ontolex:definition", "wn:definition", "lexinfo:definition")
CONCEPTS = ("ontolex:isLexicalizedSenseOf", "ontolex:reference", "wdt:P5137")
CONCEPT_OF = ("ontolex:lexicalizedSense", "ontolex:isReferenceOf")
LEMMA = "wikibase:lemma"
_LEXICON_CLASSES = {"lime:Lexicon", "lime:lexicon", "ontolex:Lexicon"}
_LEXICON_CLASSES |= {"lexicog:LexicographicResource"}


@lru_cache(maxsize=4096)
def stated_language(term: str) -> str:
    """Return the tag for the value of a property such as lime:language, or "" if it gives none."""
    if text_of(term):
        return _tag_for(local_name(term))
    if item := item_of(term):
        return LANGUAGES.get(item, "")
    tag = _tag_for(local_name(term))
    return "" if is_private(tag) else tag


@lru_cache(maxsize=4096)
def usable_tag(tag: str) -> str:
    """Return a literal's tag as DMLex takes it. RDF lets `@Proto-Finnic` pass, and DMLex not."""
    if tag.startswith("x-"):
        return f"und-{tag}"
    return language_tag(_tag_for(tag) or "und")


def is_private(tag: str) -> bool:
    return tag.startswith(_PRIVATE)


def is_same_language(tag: str, language: str) -> bool:
    """A text without a tag is taken to be in the language of its surroundings."""
    return not tag or _primary(tag) == _primary(language)


def _primary(tag: str) -> str:
    usable = usable_tag(tag)
    return usable if is_private(usable) else usable.partition("-")[0]


def _tag_for(name: str) -> str:
    if _is_code(name):
        tag = tag_or_undetermined(language_tag(name))
        return "" if tag == "und" else tag
    if code := language_code(name.title()):
        return tag_or_undetermined(code)
    subtags = re.findall("[a-z0-9]{1,8}", name.lower())
    return _PRIVATE + "-".join(subtags) if subtags else ""


class LexiconGraph(Statements[str]):
    def __init__(
        self, statements: dict[str, list[str]], lang: str | None, target_lang: str | None
    ) -> None:
        super().__init__(statements, name_of)
        self.lang = lang
        self.target_lang = target_lang
        self._spellings: dict[str, list[Text]] = {}

    def texts(self, subject: str, *names: str) -> list[Text]:
        """Return literals, also where they stand on a node of their own."""
        return [text for value in self.objects(subject, *names) for text in self.texts_at(value)]

    def texts_at(self, value: str) -> list[Text]:
        literals = [value] if is_literal(value) else self.objects(value, *VALUES)
        return [text for each in literals if (text := readable_text(each))]

    def numbered(self, subject: str) -> list[str]:
        """Return the values of rdf:_1, rdf:_2 and so on, in that order."""
        found = [
            (len(name), name, value)
            for predicate, value in (self.pairs(subject) if "rdf:_1" in self.names else ())
            if (name := name_of(predicate)).startswith("rdf:_")
        ]
        return [value for _, _, value in sorted(found)]

    def classes(self, subject: str) -> list[str]:
        return [name_of(each) for each in self.objects(subject, "rdf:type")]

    def has_only_classes(self, subject: str) -> bool:
        return all(name_of(predicate) == "rdf:type" for predicate, _ in self.pairs(subject))

    def instances(self, classes: frozenset[str] | set[str]) -> list[str]:
        typed = self.inverse("rdf:type")
        return [each for name in typed if name_of(name) in classes for each in typed[name]]

    @cached_property
    def lexicons(self) -> list[str]:
        return list(dict.fromkeys(self.instances(_LEXICON_CLASSES)))

    @cached_property
    def entries(self) -> dict[str, bool]:
        """Whatever has a word's form, in the file's order, and whether it is called an entry."""
        classes = set(ENTRY_CLASSES)
        for _ in range(3):  # The file may have subclasses of its own.
            below = self.inverse("rdfs:subClassOf")
            classes |= {name_of(c) for top in below if name_of(top) in classes for c in below[top]}
        called = {
            *self.instances(classes),
            *self.inverse("lime:entry"),
            *self.inverse("ontolex:entry"),
        }
        formed = {
            each
            for name in (*FORMS, LEMMA)
            for group in self.inverse(name).values()
            for each in group
        }
        if not called and not formed:  # A lemma bank, which has forms alone.
            return {
                each: False for each in self.described if self.texts(each, "ontolex:writtenRep")
            }
        any_called = not called.isdisjoint(formed) or any(self.texts(e, *LABELS) for e in called)
        return {
            subject: subject in called or not any_called
            for subject in self.described
            if subject in called or subject in formed
        }

    def forms(self, entry: str) -> tuple[str | None, list[str]]:
        """Return the canonical form, and the others."""
        forms = dict.fromkeys(form for name in FORMS for form in self.objects(entry, name))
        canonical = self._canonical_form(entry)
        return canonical, [form for form in forms if form != canonical]

    def _canonical_form(self, entry: str) -> str | None:
        if stated := self.objects(entry, "ontolex:canonicalForm"):
            return next((form for form in stated if self.written(form)), stated[0])
        if self.texts(entry, LEMMA):
            return None  # Wikibase lists the lemma again, as one of the inflected forms.
        labels = {text for text, _ in self.texts(entry, *LABELS)}
        for form in self.objects(entry, "ontolex:lexicalForm", "ontolex:form"):
            if any(text in labels for text, _ in self.written(form)):
                return form
        unspecific = self.objects(entry, "ontolex:lexicalForm")
        if not labels:
            unspecific += self.objects(entry, "ontolex:form")
        return next(iter(unspecific), None)

    def written(self, form: str) -> list[Text]:
        """Return a form's spellings. Some lexicons give the text itself in place of a form."""
        return (
            self.texts(form, "ontolex:writtenRep")
            or self.texts(form, "ontolex:representation")
            or self.texts_at(form)
        )

    def spellings(self, entry: str) -> list[Text]:
        """Return the ways to write an entry's headword, each with a language."""
        if entry not in self._spellings:
            texts = self.headwords(entry)
            language = self.language_of(entry) if texts else ""
            spelt = [Text(text, tag or language) for text, tag in texts]
            if len(spelt) > 1 and (stated := self._language_stated_for(entry)):
                spelt.sort(key=lambda text: text.language.split("-")[0] != stated.split("-")[0])
            self._spellings[entry] = spelt
        return self._spellings[entry]

    def headwords(self, entry: str) -> list[Text]:
        """Return the spellings as the file has them, with or without a language."""
        form = self._canonical_form(entry) or ""
        return (
            (self.written(form) if form else [])
            or self.texts(entry, LEMMA)
            or self.texts(entry, "ontolex:writtenRep")
            or [self._unframed(each) for each in self.texts(entry, *LABELS)]
            or self.texts(form, "rdfs:label")
        )

    def _unframed(self, label: Text) -> Text:
        """An entry's label may be "Our record of the word 'x'"."""
        start, end = self._frame
        if not (start or end) or not (label.text.startswith(start) and label.text.endswith(end)):
            return label
        word = label.text.removeprefix(start).removesuffix(end).strip(" '\"‘’“”«»")
        return label._replace(text=word or label.text)

    @cached_property
    def _frame(self) -> tuple[str, str]:
        from dmlex_ld.guessing.misreadings import frame_of

        labels = (text for entry in self.entries for text, _ in self.texts(entry, *LABELS)[:1])
        return frame_of(list(islice(labels, _LABELS_COMPARED)))

    def language_of(self, entry: str) -> str:
        return self._language_stated_for(entry) or self.language

    @cached_property
    def language(self) -> str:
        """The main one: as a lexicon states it, or that of most entries."""
        stated = [language for each in self.lexicons if (language := self._stated_language(each))]
        if len(set(stated)) == 1:
            return stated[0]
        counts: Counter[str] = Counter()
        called = [each for each, is_called in self.entries.items() if is_called]
        for entry in called or self.entries:
            tags = [text.language for text in self.headwords(entry)]
            weight = 1 if self.is_translation(entry) else len(self.entries)
            for tag in filter(None, [*tags[:1], self._stated_language(entry)]):
                counts[tag] += weight
        return counts.most_common(1)[0][0] if counts else tag_or_undetermined(self.lang or "und")

    def is_translation(self, entry: str) -> bool:
        """Tell whether an entry, or one of its senses, is what another is translated as."""
        names = "vartrans:translatableAs", "vartrans:translation"
        for each in (entry, *self.senses(entry)):
            if any(self.subjects(name, each) for name in names):
                return True
            if any(map(self.is_translation_node, self.subjects("vartrans:target", each))):
                return True
        return False

    def is_translation_node(self, node: str) -> bool:
        return "vartrans:Translation" in self.classes(node) or node in self.inverse(
            "vartrans:trans"
        )

    def senses(self, entry: str) -> list[str]:
        senses = self.objects(entry, "ontolex:sense") + self.subjects("ontolex:isSenseOf", entry)
        if not senses:  # Some lexicons hang them on the form.
            forms = self.objects(entry, "ontolex:canonicalForm")
            senses = [sense for form in forms for sense in self.objects(form, "ontolex:sense")]
        nodes = [sense for sense in dict.fromkeys(senses) if not is_literal(sense)]
        return sorted(nodes, key=self._place) if len(nodes) > 1 else nodes

    def entry_of(self, word: str) -> str:
        """Return a sense's entry. Anything else stands for itself."""
        return word if word in self.entries else self._entries_by_sense.get(word, word)

    def concepts(self, sense: str) -> list[str]:
        concepts = self.objects(sense, *CONCEPTS)
        concepts += [concept for name in CONCEPT_OF for concept in self.subjects(name, sense)]
        return [concept for concept in dict.fromkeys(concepts) if not is_literal(concept)]

    def is_lexical_concept(self, concept: str) -> bool:
        """Tell a meaning of words from an entity of an ontology, which words only refer to."""
        return bool(
            {"ontolex:LexicalConcept", "skos:Concept"}.intersection(self.classes(concept))
            or self.subjects("ontolex:isLexicalizedSenseOf", concept)
            or self.objects(concept, "ontolex:lexicalizedSense", *DEFINITIONS)
        )

    def definitions(self, sense: str) -> list[Text]:
        holders = (sense, *self.concepts(sense))
        return list(dict.fromkeys(t for each in holders for t in self.texts(each, *DEFINITIONS)))

    @cached_property
    def components(self) -> dict[str, str | None]:
        """Lexicog's entries and components in reading order, each with the one that holds it."""
        if not any(name.startswith("lexicog:") for name in self.names):
            return {}
        classes = {"lexicog:Entry", "lexicog:entry", "lexicog:LexicographicComponent"}
        known = {*self.instances(classes), *self.inverse("lexicog:entry")}
        known.update(each for group in self.inverse("lexicog:describes").values() for each in group)
        parts = {subject: self._parts(subject) for subject in self.described}
        known.update(each for each in parts if not known.isdisjoint(parts[each]))
        below = {part for each in known for part in parts.get(each, ())}
        tops = [each for each in parts if each in known and each not in below]
        pending: list[tuple[str, str | None]] = [(top, None) for top in reversed(tops)]
        holders: dict[str, str | None] = {}
        while pending:
            component, holder = pending.pop()
            if component not in holders:
                holders[component] = holder
                pending += [(part, component) for part in reversed(parts.get(component, []))]
        return holders

    def _parts(self, subject: str) -> list[str]:
        return self.numbered(subject) + self.objects(subject, "lexicog:subComponent", "rdfs:member")

    @cached_property
    def _ranks(self) -> dict[str, int]:
        """The order that lexicog's components give to what they describe."""
        ranks: dict[str, int] = {}
        for component in self.components:
            for described in (*self.objects(component, "lexicog:describes"), component):
                ranks.setdefault(described, len(ranks))
        return ranks

    def _place(self, sense: str) -> tuple[int, int]:
        texts = self.texts(sense, "schema:position", "dbnary:senseNumber")
        stated = [int(text[:9]) for text, _ in texts if text.isdecimal()]
        return min(stated, default=0), self._ranks.get(sense, len(self._ranks))

    @cached_property
    def _entries_by_sense(self) -> dict[str, str]:
        return {sense: entry for entry in reversed(self.entries) for sense in self.senses(entry)}

    def _language_stated_for(self, entry: str) -> str:
        lexicons = self.subjects("lime:entry", entry) + self.subjects("ontolex:entry", entry)
        return next(filter(None, map(self._stated_language, (entry, *lexicons))), "")

    def _stated_language(self, subject: str) -> str:
        values = (value for name in LANGUAGE for value in self.objects(subject, name))
        return next(filter(None, map(stated_language, values)), "")
