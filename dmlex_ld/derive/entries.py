"""The forms, senses and concepts that the OntoLex view adds for an entry."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from unicodedata import normalize

from dmlex_ld.derive import vocabulary as v
from dmlex_ld.derive.dmlex_triples import DmlexTriples, plain_statement
from dmlex_ld.derive.grammar import Feature, Grammar
from dmlex_ld.derive.usage import UsageLabels
from dmlex_ld.derive.vocabulary import language_iris, language_triples, view_error
from dmlex_ld.findings import quoted
from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths
from dmlex_ld.model.equivalents import Equivalent, equivalents_in
from dmlex_ld.model.extras import extras, spellings
from dmlex_ld.model.labels import entry_language, synsets_of
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.model.terms import TYPE, Triple, is_iri, literal, tag_or_undetermined, tagged

_ALSO_IN_VIEW = ("entry", "inflectedForm", "example", "headwordTranslation")
"""These have the same IRI in both graphs, so their notes and pictures are in place already."""


def notes_and_pictures(
    node: Node, path: str, mapping: DmlexTriples, home: str = ""
) -> Iterator[Triple]:
    """Give those of any other object to `home`, the nearest one above it that the view has."""
    if node.type.name in _ALSO_IN_VIEW:
        home = mapping.subject(path)
    else:
        if node.type.name == "sense":
            home = mapping.subject(path + v.SENSE_SEGMENT)
        for extra in extras(node):
            if statement := plain_statement(extra, mapping.base):
                yield home, *statement
    for name, children in node.children.items():
        for child, child_path in zip(children, child_paths(node, path, name), strict=True):
            if child.extensions or child.children:
                yield from notes_and_pictures(child, child_path, mapping, home)


class EntryMinter:
    """Mints the triples of one dictionary's entries. A triple may come more than once."""

    def __init__(self, mapping: DmlexTriples) -> None:
        dictionary = self._dictionary = mapping.dictionary
        self._subject = mapping.subject
        self._grammar = Grammar(dictionary.root)
        self._synsets = synsets_of(dictionary.root)
        self._usage = UsageLabels(mapping, self._grammar, self._synsets)
        self._label_tags = {tag.text("tag"): tag for tag in dictionary.root.all("labelTag")}
        self._stated_language = UNDETERMINED_LANGUAGE
        if "langCode" in dictionary.root.values:
            self._stated_language = self._language_tag(dictionary.root, "langCode")
        self._language = self._stated_language.lower()
        self._targets = dictionary.root.all("translationLanguage")
        self._schemes: dict[str, list[Node]] = defaultdict(list)
        """The transcriptionSchemeTags, by the language that they start with."""
        for scheme in dictionary.root.all("transcriptionSchemeTag"):
            self._schemes[scheme.text("tag").lower().partition("-")[0]].append(scheme)

    def triples(self, entry: Node, path: str) -> list[Triple]:
        out: list[Triple] = []
        own = tag_or_undetermined(entry_language(entry, self._label_tags.get))
        language = self._stated_language if own == UNDETERMINED_LANGUAGE else own
        word = self._add_word(entry, path, entry.text("headword"), language.lower(), out)
        out += language_triples(word, language)
        for sense, sense_path in _children(entry, path, "sense"):
            self._add_sense(entry, sense, sense_path, out)
            if "partOfSpeech" not in entry.children:
                out += [(word, *each) for each in self._parts_of_speech(sense)]
        for etymology, etymology_path in _children(entry, path, "etymology"):
            self._add_etymology(etymology, etymology_path, out)
        return out

    def shared_triples(self) -> list[Triple]:
        """Return those of the nodes that entries share: labels, and sets of translations."""
        labels: dict[str, None] = {}
        languages: dict[str, None] = {}
        for entry in self._dictionary.entries:
            for sense in entry.children.get("sense", ()):
                for label in (*entry.children.get("label", ()), *sense.children.get("label", ())):
                    labels[label.text("tag")] = None
                for translation in sense.children.get("headwordTranslation", ()):
                    languages[self._translation_language(translation).lower()] = None
                if "headwordExplanation" in sense.children:
                    explained = self._explained(sense, "")
                    languages |= dict.fromkeys(each.language.lower() for each, _ in explained)
        out = [triple for tag in labels for triple in self._usage.description(tag)]
        out += [(self._subject(""), v.LANGUAGE_IRI, each) for each in language_iris(self._language)]
        for language in languages:
            node = self._translation_set(language)
            out.append((node, TYPE, v.TRANSLATION_SET))
            out.append((node, v.LABEL, literal(f"{self._language} to {language}")))
            out += [(node, v.LANGUAGE_IRI, i) for i in language_iris(self._language, language)]
        return out

    def _add_word(self, node: Node, path: str, text: str, language: str, out: list[Triple]) -> str:
        """Add the forms and grammar of an entry or a translation, and return its term."""
        word, form = self._subject(path), self._subject(f"{path}/canonicalForm")
        out += (word, v.CANONICAL_FORM, form), _search_key(word, text)
        self._add_representations(node, word, form, text, language, out)
        self._add_grammar(node, word, out)
        for inflected, form_path in _children(node, path, "inflectedForm"):
            form = self._subject(form_path)
            out.append(_search_key(word, inflected.text("text")))
            self._add_representations(inflected, word, form, inflected.text("text"), language, out)
            self._add_grammar(inflected, form, out)
            out += [(form, *f) for f in self._grammar["inflectedForm", inflected.text("tag")]]
        return word

    def _add_grammar(self, node: Node, subject: str, out: list[Triple]) -> None:
        for type_name in ("partOfSpeech", "label"):
            for child in node.children.get(type_name, ()):
                for predicate, value in self._grammar[type_name, child.text("tag")]:
                    out.append((subject, predicate, value))

    def _parts_of_speech(self, sense: Node) -> list[Feature]:
        features = (
            f for label in sense.all("label") for f in self._grammar["label", label.text("tag")]
        )
        return [feature for feature in features if feature[0] == v.PART_OF_SPEECH]

    def _add_representations(
        self, node: Node, word: str, form: str, text: str, language: str, out: list[Triple]
    ) -> None:
        out.append((form, v.WRITTEN_REP, tagged(text, language)))
        if node.extensions:
            out += [(form, v.WRITTEN_REP, each) for each in _spelt(node, language)]
            out += [_search_key(word, each.text) for each in spellings(node)]
        for pronunciation in node.children.get("pronunciation", ()):
            for transcription in pronunciation.all("transcription"):
                scheme = self._scheme(transcription, language).lower()
                out.append((form, v.PHONETIC_REP, tagged(transcription.text("text"), scheme)))

    def _scheme(self, transcription: Node, language: str) -> str:
        """Return its own scheme, else the only one declared for the language, else the language."""
        if "scheme" in transcription.values:
            return self._language_tag(transcription, "scheme")
        declared = self._schemes[language.partition("-")[0]]
        if len(declared) == 1:
            return self._language_tag(declared[0], "tag")
        return language

    def _add_sense(self, entry: Node, sense: Node, path: str, out: list[Triple]) -> None:
        concept, lexical_sense = self._subject(path), self._subject(path + v.SENSE_SEGMENT)
        out.append((concept, v.MINTED_SENSE, lexical_sense))
        out.append((concept, v.LABEL, concept_label([entry.text("headword")], self._language)))
        for label in (*entry.children.get("label", ()), *sense.children.get("label", ())):
            out += [(lexical_sense, *each) for each in self._usage[label.text("tag")]]
        for label in sense.children.get("label", ()):
            if synset := self._synsets.get(label.text("tag")):
                out += [(concept, v.ILI, f"<{ili}>") for ili in synset.ilis]
                out += [(concept, v.EXACT_MATCH, f"<{i}>") for i in synset.iris if is_iri(i)]
        if "indicator" in sense.values:
            out.append((concept, v.SCOPE_NOTE, tagged(sense.text("indicator"), self._language)))
        for definition in sense.children.get("definition", ()):
            out.append((concept, v.DEFINITION, tagged(definition.text("text"), self._language)))
        for explanation in sense.children.get("headwordExplanation", ()):
            out.append((concept, v.DEFINITION, self._translated(explanation)))
        for example, example_path in _children(sense, path, "example"):
            subject = self._subject(example_path)
            text = tagged(example.text("text"), self._language)
            out += (concept, v.EXAMPLE, text), (subject, v.VALUE, text)
            if example.extensions:
                out += [(subject, v.VALUE, each) for each in _spelt(example, self._language)]
            for translation in example.children.get("exampleTranslation", ()):
                out.append((subject, v.VALUE, self._translated(translation)))
        for translation, translation_path in _children(sense, path, "headwordTranslation"):
            self._add_translation(translation, translation_path, out)
        if "headwordExplanation" in sense.children:
            for each, its_path in self._explained(sense, path):
                out.append((concept, v.MINTED_EQUIVALENT, self._subject(its_path)))
                node = Node.of("headwordTranslation", text=each.written, langCode=each.language)
                self._add_translation(node, its_path, out)

    def _explained(self, sense: Node, path: str) -> Iterator[tuple[Equivalent, str]]:
        """Yield the words of short explanations that no translation has, each with a path."""
        seen = {each.text("text") for each in sense.all("headwordTranslation")}
        for node, its_path in _children(sense, path, "headwordExplanation"):
            language = self._translation_language(node)
            for number, each in enumerate(equivalents_in(node, language), 1):
                is_foreign = language.lower() != self._language and not each.is_general
                if is_foreign and each.written not in seen:
                    seen.add(each.written)
                    yield each, f"{its_path}/equivalent-{number}"

    def _add_translation(self, node: Node, path: str, out: list[Triple]) -> None:
        language = self._translation_language(node)
        equivalent = self._add_word(node, path, node.text("text"), language.lower(), out)
        for each in equivalents_in(node, language):
            keys = () if each.is_general else {each.written, each.lemma} - {node.text("text")}
            out += [_search_key(equivalent, key) for key in sorted(keys)]
        translation = self._subject(f"{path}/translation")
        out += (
            *language_triples(equivalent, language),
            (equivalent, v.SENSE, self._subject(path + v.SENSE_SEGMENT)),
            (equivalent, v.MINTED_TRANSLATION, translation),
            (self._translation_set(language.lower()), v.TRANS, translation),
        )

    def _translation_set(self, language: str) -> str:
        return self._subject(f"/translations/{self._language}/{language}")

    def _add_etymology(self, etymology: Node, path: str, out: list[Triple]) -> None:
        if description := etymology.text("description"):
            out.append((self._subject(path), v.COMMENT, literal(description)))
        for etymon, etymon_path in _children(etymology, path, "etymon"):
            if "type" in etymon.values:
                link_type = literal(etymon.text("type"))
                out.append((self._subject(etymon_path), v.ETY_LINK_TYPE, link_type))
            for unit, unit_path in _children(etymon, etymon_path, "etymonUnit"):
                word, form = self._subject(unit_path), self._subject(f"{unit_path}/canonicalForm")
                text = tagged(unit.text("text"), tag_or_undetermined(unit.text("langCode")))
                out += (word, v.CANONICAL_FORM, form), (form, v.WRITTEN_REP, text)
                self._add_grammar(unit, word, out)

    def _translated(self, node: Node) -> str:
        return tagged(node.text("text"), self._translation_language(node).lower())

    def _translation_language(self, node: Node) -> str:
        if "langCode" in node.values:
            return self._language_tag(node, "langCode")
        if len(self._targets) == 1:
            return self._language_tag(self._targets[0], "langCode")
        return UNDETERMINED_LANGUAGE

    def _language_tag(self, node: Node, name: str) -> str:
        """Return a value that is to tag literals, if RDF allows it.

        Callers put it in lower case, as Oxigraph does, so that equal literals are equal text.
        """
        tag = node.text(name)
        if tag_or_undetermined(tag) != tag.lower():
            cause = f"the {name} {quoted(tag)} is not a language tag, such as en or pt-BR"
            raise view_error(self._dictionary, node, cause)
        return tag


def concept_label(words: Iterable[str], language: str) -> str:
    """In braces, as wordnets write a synset, so that a search by label finds only the entry."""
    return tagged(f"{{{', '.join(words)}}}", language)


def _spelt(node: Node, language: str) -> list[str]:
    """Return a node's other spellings as literals. One that names no language has the node's."""
    return [
        tagged(each.text, tag_or_undetermined(each.language or language))
        for each in spellings(node)
    ]


def _search_key(word: str, text: str) -> Triple:
    """SPARQL can neither normalise text nor ignore a language tag without scanning every form."""
    return word, v.HIDDEN_LABEL, literal(normalize("NFC", text))


def _children(node: Node, path: str, type_name: str) -> Iterable[tuple[Node, str]]:
    if type_name not in node.children:
        return ()
    return zip(node.children[type_name], child_paths(node, path, type_name), strict=True)
