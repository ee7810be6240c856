"""Etymologies: as running text, or as lemonEty's etymons and the links between them."""

from dmlex_ld.files.values import built, normalised
from dmlex_ld.formats.ontolex.account import mapped
from dmlex_ld.formats.ontolex.grammar import add_grammar
from dmlex_ld.formats.ontolex.graph import (
    DEFINITIONS,
    LANGUAGE,
    LexiconGraph,
    is_private,
    usable_tag,
)
from dmlex_ld.formats.ontolex.mapping import Home, LexiconMapping
from dmlex_ld.formats.ontolex.terms import is_literal, local_name, readable_text
from dmlex_ld.model import Node

_ETYMOLOGIES = ("ety:etymology", "lexinfo:etymology")
_LINKS = ("ety:hasEtyLink", "ety:startingLink")
_ETYMONS = ("ety:etymon", "lexinfo:etymologicalRoot", "wdt:P5191")
_ETYMON = mapped("etymon")


def add_etymologies(mapping: LexiconMapping, home: Home) -> None:
    graph, entry, claim = mapping.graph, home.entry, mapping.account.claim
    stated = graph.objects(entry, *_ETYMOLOGIES) + graph.subjects("ety:isEtymologyOf", entry)
    for etymology in dict.fromkeys(stated):
        texts = mapping.take_value(entry, _ETYMOLOGIES, etymology, home, "etymology")
        texts = texts or mapping.take_texts(etymology, ("rdfs:comment",), home, "etymology")
        node = built("etymology", description=" ".join(text for text, _ in texts))
        links = graph.objects(etymology, *_LINKS) + graph.subjects("ety:isEtyLinkOf", etymology)
        _add_etymons(mapping, etymology, list(dict.fromkeys(links)), node, home)
        if node.values or node.children:
            home.node.add(node)
            claim(entry, _ETYMOLOGIES, mapped("etymology"), etymology)
            claim(etymology, ("ety:isEtymologyOf",), mapped("etymology"), entry)
            mapping.adopt(etymology, home)
    node = Node.of("etymology")
    loose_links = [] if stated else graph.subjects("ety:etyTarget", entry)
    _add_etymons(mapping, entry, loose_links, node, home)
    if node.children:
        home.node.add(node)


def _add_etymons(
    mapping: LexiconMapping, holder: str, links: list[str], etymology: Node, home: Home
) -> None:
    """Add them as dictionaries print them: the nearest first, and the oldest last."""
    graph, claim = mapping.graph, mapping.account.claim
    etymons: dict[str, Node | None] = {}
    for link in _from_the_entry_back(graph, links, home.entry):
        for source in graph.objects(link, "ety:etySource"):
            if source not in etymons:
                etymons[source] = _etymon(mapping, source, home)
            if etymon := etymons[source]:
                _describe_link(mapping, link, source, etymon, home)
                claim(holder, _LINKS, _ETYMON, link)
        for target in graph.objects(link, "ety:etyTarget"):
            if target == home.entry or etymons.get(target):
                claim(link, ("ety:etyTarget",), _ETYMON, target)
    for word in graph.objects(holder, *_ETYMONS) + graph.subjects("ety:isEtymonOf", holder):
        if word not in etymons and word != home.entry:
            etymons[word] = _etymon(mapping, word, home)
        if etymons.get(word):
            claim(holder, _ETYMONS, _ETYMON, word)
            claim(word, ("ety:isEtymonOf",), _ETYMON, holder)
    etymology.replace("etymon", [etymon for etymon in etymons.values() if etymon])


def _from_the_entry_back(graph: LexiconGraph, links: list[str], entry: str) -> list[str]:
    ordered: dict[str, None] = {}
    words = [entry]
    for word in words:
        for link in links:
            if link not in ordered and word in graph.objects(link, "ety:etyTarget"):
                ordered[link] = None
                words += graph.objects(link, "ety:etySource")
    return list(ordered | dict.fromkeys(links))


def _describe_link(
    mapping: LexiconMapping, link: str, source: str, etymon: Node, home: Home
) -> None:
    claim = mapping.account.claim
    claim(link, ("ety:etySource",), _ETYMON, source)
    claim(link, ("ety:isEtyLinkOf",), _ETYMON)
    for value in mapping.graph.objects(link, "ety:etyLinkType"):
        kind = local_name(value) if value[0] != "_" else ""
        if kind and etymon.values.setdefault("type", kind) == kind:
            mapping.declare(home.root, "etymonType", kind, "type")
            claim(link, ("ety:etyLinkType",), _ETYMON, value)
    mapping.adopt(link, home._replace(about=_written(etymon.all("etymonUnit")[0])))


def _etymon(mapping: LexiconMapping, word: str, home: Home) -> Node | None:
    graph = mapping.graph
    text = readable_text(word) if is_literal(word) else mapping.mention(word, home, "etymon")
    if text is None:
        return None
    language = usable_tag(text.language)
    unit = built("etymonUnit", text=text.text, langCode=language)
    if unit.text("text").startswith("*") and (bare := unit.text("text")[1:].strip()):
        unit.values.update(text=bare, reconstructed=True)
    entry = graph.entry_of(word)
    declared = mapping.declare(home.root, "etymonLanguage", language, "langCode")
    if is_private(language):
        names = [name for name, _ in graph.texts(entry, *LANGUAGE)]
        declared.values.setdefault("displayName", normalised([*names, text.language.title()][0]))
    add_grammar(mapping, entry, unit, home)
    if entry not in mapping.published:
        holders = (entry, *graph.senses(entry))
        meanings = [
            t for h in holders for t, _ in mapping.take_texts(h, DEFINITIONS, home, "etymon")
        ]
        if meanings:
            unit.values["translation"] = normalised("; ".join(dict.fromkeys(meanings)))
    return Node.of("etymon", unit)


def _written(unit: Node) -> str:
    return f"*{unit.text('text')}" if unit.values.get("reconstructed") else unit.text("text")
