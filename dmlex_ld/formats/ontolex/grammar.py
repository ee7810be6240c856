"""Parts of speech, labels, the tags of forms, and pronunciations."""

from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

from dmlex_ld.files.values import built, normalised
from dmlex_ld.formats import wikidata_items as wikidata
from dmlex_ld.formats.ontolex.account import mapped
from dmlex_ld.formats.ontolex.graph import LABELS, is_same_language, usable_tag
from dmlex_ld.formats.ontolex.mapping import Home, LexiconMapping, add_once
from dmlex_ld.formats.ontolex.terms import in_words, local_name, name_of
from dmlex_ld.model import Node
from dmlex_ld.model.languages import language_tag, scheme_tag
from dmlex_ld.model.terms import PREFIXES, current, iri

_LEXINFO_LABELS = """
    animacy aspect case cliticness definiteness degree finiteness gender modificationType mood
    negative number person referentType tense verbFormMood voice termElement termType
    dating domain frequency geographic normativeAuthorization register socioCultural attitude
    temporalQualifier morphosyntacticProperty"""
_LABELS = {f"lexinfo:{name}" for name in _LEXINFO_LABELS.split()}
_LABELS |= {"ontolex:usage", "ontolex:context", "ontolex:topic", "dcterms:subject"}
_LABELS |= {"ontolex:property", "ontolex:propertyValue"}
_LABELS |= {"wikibase:grammaticalFeature", "wdt:P5185", "wdt:P6191", "wdt:P9488"}
_PARTS_OF_SPEECH = {"lexinfo:partOfSpeech", "wikibase:lexicalCategory", "wn:partOfSpeech"}
_PARTS_OF_SPEECH |= {"http://lila-erc.eu/ontologies/lila/hasPOS"}
_WORD_CLASSES = """
    Adjective Adposition Adverb Article CommonNoun Conjunction Determiner Interjection Noun Numeral
    Particle Postposition Preposition Pronoun ProperNoun Verb"""
_CLASSES = {f"lexinfo:{name}": name[0].lower() + name[1:] for name in _WORD_CLASSES.split()}
_INFLECTIONS = "number case person tense mood verbFormMood finiteness degree definiteness"
_INFLECTIONAL = {f"lexinfo:{name}" for name in _INFLECTIONS.split()}
_BUNDLES = ("morph:grammaticalMeaning",)
_SOUNDS = ("ontolex:phoneticRep", "lexinfo:pronunciation", "wn:pronunciation", "wdt:P898")
_RECORDINGS = ("wdt:P443", "schema:audio")
_LONGEST_LABEL = 40
"""Anything longer is running text, which makes a note."""
_LEXINFO = PREFIXES["lexinfo"]


class Feature(NamedTuple):
    holder: str
    name: str
    """Of its predicate."""
    value: str
    tag: str
    same_as: str | None
    is_part_of_speech: bool


def add_lemma_grammar(mapping: LexiconMapping, form: str, home: Home) -> None:
    """Beside other forms, "singular" describes the lemma. As a label it would mean "only so"."""
    features = [each for each in _features(mapping, form) if each.name in _INFLECTIONAL]
    if features:
        tag = _declare_form_tag(mapping, features, home)
        home.node.add(built("inflectedForm", text=home.node.text("headword"), tag=tag))
    for feature in features:
        _claim(mapping, form, feature, home, "inflectedForm")
    add_grammar(mapping, form, home.node, home, without=_INFLECTIONAL)


def add_grammar(
    mapping: LexiconMapping, subject: str, node: Node, home: Home, without: Container[str] = ()
) -> None:
    """Give a node those of a subject's parts of speech and labels that it can hold."""
    for feature in _features(mapping, subject):
        is_own = feature.is_part_of_speech and "partOfSpeech" in node.type.child_names
        type_name = "partOfSpeech" if is_own else "label"
        if type_name in node.type.child_names and feature.name not in without:
            add_once(node, Node.of(type_name, tag=feature.tag))
            declared = mapping.declare(home.root, f"{type_name}Tag", feature.tag)
            if feature.same_as and not declared.children:
                declared.add(Node.of("sameAs", uri=feature.same_as))
                if (description := _in_plain_words(feature)) != feature.tag:
                    declared.values["description"] = description
            _claim(mapping, subject, feature, home, type_name)


def take_form_tag(mapping: LexiconMapping, form: str, home: Home) -> str:
    features = list(_features(mapping, form))
    for feature in features:
        _claim(mapping, form, feature, home, "inflectedForm")
    return _declare_form_tag(mapping, features, home)


def _declare_form_tag(mapping: LexiconMapping, features: list[Feature], home: Home) -> str:
    tag = " ".join(dict.fromkeys(feature.tag for feature in features))
    description = " ".join(dict.fromkeys(map(_in_plain_words, features)))
    if description != tag:
        mapping.declare(home.root, "inflectedFormTag", tag).values["description"] = description
    return tag


def _in_plain_words(feature: Feature) -> str:
    is_of_lexinfo = feature.same_as and feature.same_as.startswith(_LEXINFO)
    return in_words(feature.tag) if is_of_lexinfo else feature.tag


def add_sounds(mapping: LexiconMapping, form: str, node: Node, home: Home) -> None:
    said = {t.text("text") for each in node.all("pronunciation") for t in each.all("transcription")}
    for text, tag in mapping.take_texts(form, _SOUNDS, home, "pronunciation"):
        transcription = built("transcription", text=text, scheme=_scheme(tag))
        if transcription.text("text") not in said:
            said.add(transcription.text("text"))
            node.add(Node.of("pronunciation", transcription))
    for file in mapping.graph.objects(form, *_RECORDINGS):
        if file[0] == "<":
            add_once(node, Node.of("pronunciation", soundFile=file[1:-1]))
            mapping.account.claim(form, _RECORDINGS, mapped("pronunciation"), file)


def _scheme(tag: str) -> str:
    if "-" in tag:
        return usable_tag(tag) if tag.startswith("x-") else language_tag(tag)
    return scheme_tag(tag) or ""


def _claim(mapping: LexiconMapping, subject: str, feature: Feature, home: Home, place: str) -> None:
    mapping.account.claim(feature.holder, (feature.name,), mapped(place), feature.value)
    if feature.holder != subject:
        mapping.account.claim(subject, _BUNDLES, mapped(place), feature.holder)
        mapping.adopt(feature.holder, home)
    if feature.same_as is None:
        mapping.take_value(feature.holder, (feature.name,), feature.value, home, place)


def _features(mapping: LexiconMapping, subject: str) -> Iterator[Feature]:
    """The morphology module bundles features on a node of their own."""
    yield from _own_features(mapping, subject)
    for bundle in mapping.graph.objects(subject, *_BUNDLES):
        yield from _own_features(mapping, bundle)


def _own_features(mapping: LexiconMapping, subject: str) -> Iterator[Feature]:
    for predicate, value in mapping.graph.pairs(subject):
        name = name_of(predicate)
        if name == "rdf:type" and (tag := _CLASSES.get(name_of(value))):
            yield Feature(subject, name, value, tag, iri(f"lexinfo:{tag}"), True)
        elif _is_feature(name) or (name.startswith("lexinfo:") and _is_of_lexinfo(value)):
            tags, same_as = _tags(mapping, value)
            if all(0 < len(tag) <= _LONGEST_LABEL for tag in tags):
                yield from (
                    Feature(subject, name, value, t, same_as, name in _PARTS_OF_SPEECH)
                    for t in tags
                )


@cache
def _is_feature(name: str) -> bool:
    return name in _LABELS or name in _PARTS_OF_SPEECH or name.startswith("olia:has")


def _is_of_lexinfo(value: str) -> bool:
    return value[0] == "<" and current(value[1:-1]).startswith(_LEXINFO)


def _tags(mapping: LexiconMapping, value: str) -> tuple[list[str], str | None]:
    """Return what a value is called, and its IRI if it has one."""
    if texts := mapping.graph.texts_at(value):
        return [normalised(text) for text, _ in texts], None
    if known := wikidata.GRAMMAR.get(wikidata.item_of(value)):
        return [known], _LEXINFO + known
    same_as = current(value[1:-1]) if value[0] == "<" else None
    labels = [] if _is_of_lexinfo(value) else mapping.graph.texts(value, *LABELS)
    if labels:
        own = [each for each in labels if is_same_language(each.language, mapping.graph.language)]
        english = [each for each in labels if each.language == "en"]
        return [normalised((own or english or labels)[0].text)], same_as
    return ([local_name(value)] if value[0] in "<@" else []), same_as
