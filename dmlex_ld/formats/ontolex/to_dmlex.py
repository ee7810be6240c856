"""An OntoLex lexicon in DMLex: as dictionaries of its own, or as the tree for pages and search."""

import re
from collections import defaultdict

from dmlex_ld.document import UNLISTED
from dmlex_ld.files.values import built, normalised
from dmlex_ld.formats.ontolex.account import mapped
from dmlex_ld.formats.ontolex.etymologies import add_etymologies
from dmlex_ld.formats.ontolex.grammar import (
    add_grammar,
    add_lemma_grammar,
    add_sounds,
    take_form_tag,
)
from dmlex_ld.formats.ontolex.graph import LANGUAGE, LexiconGraph, is_same_language, usable_tag
from dmlex_ld.formats.ontolex.leftovers import Leftovers
from dmlex_ld.formats.ontolex.mapping import Home, LexiconMapping, add_once
from dmlex_ld.formats.ontolex.relations import RelationMapper
from dmlex_ld.formats.ontolex.senses import SenseMapper
from dmlex_ld.formats.ontolex.terms import Text, is_literal, readable_text
from dmlex_ld.ledger import Ledger
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import Spelling, add_extras

_ABOUT = {
    "license": ("dcterms:license", "cc:license", "dcterms:rights"),
    "publisher": ("dcterms:publisher",),
    "citation": ("dcterms:bibliographicCitation", "schema:citation"),
    "description": ("dcterms:description", "rdfs:comment"),
    "homepage": ("schema:url", "foaf:homepage"),
}
_names_two_languages = re.compile(r'"[a-z]{2,3}(-[\w-]+)? to [a-z]{2,3}(-[\w-]+)?"').fullmatch


def words_of(graph: LexiconGraph, base: str, ledger: Ledger | None) -> Dictionary:
    """Return one tree with every word that can be looked up, whatever its language."""
    entries = [entry for entry in graph.entries if graph.spellings(entry)]
    return _map(graph, base, {usable_tag(graph.language): entries}, ledger, lasting=False)[0]


def dictionaries_of(graph: LexiconGraph, base: str, ledger: Ledger | None) -> list[Dictionary]:
    """Map each language's entries to a dictionary. Mere translations and etymons need none."""
    spelt = [entry for entry in graph.entries if graph.spellings(entry)]
    own = [e for e in spelt if graph.entries[e] and not _is_mere_translation(graph, e)]
    own = [entry for entry in own if not _is_mere_etymon(graph, entry)]
    main = usable_tag(graph.language)
    by_language: dict[str, list[str]] = defaultdict(list)
    for entry in own or spelt:
        by_language[usable_tag(graph.spellings(entry)[0].language)].append(entry)
    if main in by_language:
        by_language = {main: [], **by_language}
    return _map(graph, base, by_language or {main: []}, ledger, lasting=True)


def _is_mere_translation(graph: LexiconGraph, entry: str) -> bool:
    if is_same_language(graph.spellings(entry)[0].language, graph.language):
        return False
    if any(_has_own_definition(graph, sense) for sense in graph.senses(entry)):
        return False
    return graph.is_translation(entry) and not graph.subjects("lime:entry", entry)


def _has_own_definition(graph: LexiconGraph, sense: str) -> bool:
    """A sense may just repeat the definition of the concept that it shares with another word."""
    shared = {t for each in graph.concepts(sense) for t in graph.texts(each, "skos:definition")}
    return not shared.issuperset(graph.texts(sense, "skos:definition"))


def _is_mere_etymon(graph: LexiconGraph, entry: str) -> bool:
    if "ety:Etymon" not in graph.classes(entry) or graph.subjects("lime:entry", entry):
        return False
    is_cited = graph.subjects("ety:etymon", entry) or graph.subjects("ety:etySource", entry)
    return bool(is_cited) and not graph.senses(entry) and not graph.objects(entry, "ety:etymology")


def _map(
    graph: LexiconGraph,
    base: str,
    by_language: dict[str, list[str]],
    ledger: Ledger | None,
    *,
    lasting: bool,
) -> list[Dictionary]:
    every_entry = [entry for entries in by_language.values() for entry in entries]
    mapping = LexiconMapping(graph, base, every_entry, lasting=lasting)
    dictionaries = [_empty_dictionary(mapping, language) for language in by_language]
    resource = Home(dictionaries[0].root, dictionaries[0].root)
    for collection in (*graph.lexicons, *graph.instances({"vartrans:TranslationSet"})):
        mapping.adopt(collection, resource)
    for collection in graph.instances({"vartrans:TranslationSet"}):
        mapping.account.claim(collection, LANGUAGE, mapped("language"))
        for label in filter(_names_two_languages, graph.objects(collection, "rdfs:label")):
            mapping.account.claim(collection, ("rdfs:label",), mapped("language"), label)
    for dictionary, entries in zip(dictionaries, by_language.values(), strict=True):
        for entry in entries:
            _add_entry(mapping, entry, dictionary.root)
    RelationMapper(mapping).add_relations()
    Leftovers(mapping, resource).keep()
    if ledger:
        mapping.account.enter(ledger)
        for entry in every_entry:
            mapping.account.offer_excerpt(
                mapping.parts[entry], mapping.homes[entry][0].node, ledger
            )
    return dictionaries


def _empty_dictionary(mapping: LexiconMapping, language: str) -> Dictionary:
    """DMLex has no place for a licence and the like, so those stay open, and become notes too."""
    graph = mapping.graph
    root = Node.of("lexicographicResource")
    for name in ("dcterms:title", "rdfs:label"):
        for lexicon in graph.lexicons:
            for value in graph.objects(lexicon, name):
                if "title" not in root.values and (title := readable_text(value)):
                    root.values["title"] = normalised(title.text)
                    mapping.account.claim(lexicon, (name,), mapped("title"), value)
    root.values["langCode"] = language
    for lexicon in graph.lexicons:
        mapping.claim_language(lexicon, language)
    about: dict[str, str] = {}
    for key, names in _ABOUT.items():
        for value in (v for lexicon in graph.lexicons for v in graph.objects(lexicon, *names)):
            if text := readable_text(value):
                about.setdefault(key, text.text)
            elif value[0] == "<":
                about.setdefault(key, value[1:-1])
    return Dictionary(root, about=about)


def _add_entry(mapping: LexiconMapping, entry: str, root: Node) -> None:
    graph = mapping.graph
    spellings = graph.spellings(entry)
    headword, language = spellings[0]
    node = built("entry", headword=headword)
    node.values["id"] = mapping.id_of(entry, entry)
    if usable_tag(language) != root.text("langCode"):
        node.values["langCode"] = usable_tag(language)
    if not graph.entries[entry] and not mapping.lasting:
        node.values[UNLISTED] = True
    root.add(node)
    home = Home(node, root, entry)
    mapping.house(entry, home)
    canonical, others = graph.forms(entry)
    for holder in filter(None, (entry, canonical)):
        mapping.claim_spelt(holder, spellings, "headword")
        mapping.claim_language(holder, language)
        if holder == canonical and others:
            add_lemma_grammar(mapping, holder, home)
        else:
            add_grammar(mapping, holder, node, home)
        add_sounds(mapping, holder, node, home)
    if canonical in graph.described and canonical not in mapping.published:
        mapping.house(canonical, home)
    _add_spellings(node, spellings)
    for form in others:
        _add_form(mapping, form, language, home)
    SenseMapper(mapping, home, language).add_senses()
    add_etymologies(mapping, home)


def _add_spellings(entry: Node, spellings: list[Text]) -> None:
    """Another spelling with the headword's tag is a variant. One with its own tag keeps that."""
    headword, language = spellings[0]
    for text, tag in spellings[1:]:
        if tag != language:
            add_extras(entry, Spelling(normalised(text), usable_tag(tag)))
        elif text != headword:
            add_once(entry, built("inflectedForm", text=text, tag="variant"))


def _add_form(mapping: LexiconMapping, form: str, language: str, home: Home) -> None:
    texts = mapping.graph.written(form)
    if not texts:
        return
    own = [text for text in texts if text.language in ("", language)] or texts[:1]
    tag = take_form_tag(mapping, form, home)
    nodes = [add_once(home.node, built("inflectedForm", text=text, tag=tag)) for text, _ in own]
    others = [Spelling(normalised(t.text), usable_tag(t.language)) for t in texts if t not in own]
    if others:
        add_extras(nodes[0], *others)
    add_sounds(mapping, form, nodes[0], home)
    mapping.claim_spelt(home.entry if is_literal(form) else form, texts, "inflectedForm")
    mapping.claim_language(form, language)
    if not is_literal(form) and form not in mapping.published:
        mapping.house(form, home._replace(about=nodes[0].text("text")))
