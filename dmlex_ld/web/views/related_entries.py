"""The entries related to one: those for the same word, and those that are linked to it."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from pyoxigraph import NamedNode, Quad

from dmlex_ld.model import Node
from dmlex_ld.model.address import walk_paths
from dmlex_ld.model.terms import iri as expanded
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import graph_iris, links_view
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.store.index.search import Filters, search
from dmlex_ld.store.links.files import link_iri
from dmlex_ld.web.site import entry_holding, generation, objects
from dmlex_ld.web.views.article import Link
from dmlex_ld.web.views.synsets import hypernym_chain, synset_at
from dmlex_ld.web.views.terms import Terms

_MOST_NAMESAKES = 12
_MOST_LINKS = 6
_MOST_LINKS_READ = 60
_EVEN_CHANCE = 0.5
_THE_SAME = [NamedNode(expanded(f"skos:{name}")) for name in ("exactMatch", "closeMatch")]
_RELATIONS = {
    expanded("skos:exactMatch"): ("same", "same"),
    expanded("skos:closeMatch"): ("similar", "similar"),
    expanded("skos:broadMatch"): ("broader", "narrower"),
    expanded("skos:narrowMatch"): ("narrower", "broader"),
    expanded("skos:relatedMatch"): ("related", "related"),
}


class Counterpart(NamedTuple):
    dataset: Dataset | None
    """None for what is outside the store."""
    link: Link
    language: str
    parts_of_speech: list[str]
    gloss: tuple[str, str]
    score: float | None = None
    """Of the link to it, if there is one."""

    @property
    def certainty(self) -> str:
        if self.score is None:
            return ""
        if self.score >= 1:
            return "sure"
        return "likely" if self.score > _EVEN_CHANCE else "unsure"


class LinkedSense(NamedTuple):
    relation: str
    counterpart: Counterpart
    synonyms: Sequence[Link] = ()
    chain: Sequence[Link] = ()
    synset: str = ""
    sharing: Sequence[Counterpart] = ()
    """The senses of other dictionaries that are linked to that synset."""


def namesakes(dataset: Dataset, entry: Stored) -> list[Counterpart]:
    """Return the other entries for the same word, in this dataset first, and linked entries."""
    indexes = generation().indexes
    hits = search(indexes, entry.node.text("headword"), Filters(), _MOST_NAMESAKES, exact=True)
    found = {}
    for hit in sorted(hits, key=lambda hit: hit.dataset != dataset.name):
        if hit.dataset == dataset.name and hit.entry.number == entry.number:
            continue
        other = generation().datasets[hit.dataset]
        part = indexes[hit.dataset].part(hit.entry.number)
        iri = other.iri_at(part.path)
        found[iri] = _counterpart(other, part, part.node, iri)
    own = dataset.iri_at(entry.path)
    for _, iri, score in _links(own):
        if iri not in found and (linked := _entry_or_sense_at(iri)):
            found[iri] = linked[0]
        if iri in found and found[iri].score is None:
            found[iri] = found[iri]._replace(score=score)
    return [counterpart for iri, counterpart in found.items() if iri != own]


def linked_senses(sense: str) -> list[LinkedSense]:
    """Return the surest first. Links to several words of one synset are shown as one."""
    found: dict[tuple[str, ...], LinkedSense] = {}
    for relation, iri, score in _links(sense):
        if len(found) == _MOST_LINKS:
            break
        counterpart, concepts = _entry_or_sense_at(iri) or _concept_at(iri)
        meaning = relation, next(iter(concepts), iri)
        if meaning not in found:
            linked = LinkedSense(relation, counterpart._replace(score=score))
            if synset := next(filter(None, map(synset_at, concepts)), None):
                own = counterpart.link.iri
                linked = linked._replace(
                    synonyms=[each for each in synset.members if each.iri != own],
                    chain=hypernym_chain(synset.iri),
                    synset=synset.iri,
                    sharing=[
                        each for each in linked_to_synset(synset.iri) if each.link.iri != sense
                    ],
                )
            found[meaning] = linked
    return list(found.values())


def linked_to_synset(synset: str) -> list[Counterpart]:
    """Return the dictionaries' senses that are linked to it, or to one of its words."""
    published, node, senses = generation(), NamedNode(synset), set()
    for dataset in published.datasets.values():
        for predicate in _THE_SAME if dataset.has_links else ():
            for graph in (NamedNode(links_view(dataset)), NamedNode(graph_iris(dataset)[2])):
                inwards = published.served.quads_for_pattern(None, predicate, node, graph)
                outwards = published.served.quads_for_pattern(node, predicate, None, graph)
                for quad in islice(chain(inwards, outwards), _MOST_LINKS_READ):
                    senses.add(str(quad.object if quad.subject == node else quad.subject)[1:-1])
    found = filter(None, map(_entry_or_sense_at, sorted(senses)[:_MOST_LINKS_READ]))
    return [counterpart for counterpart, _ in found]


def _concept_at(iri: str) -> tuple[Counterpart, list[str]]:
    """Return a synset, or else something outside the store."""
    if (synset := synset_at(iri)) and synset.members:
        found = _entry_or_sense_at(synset.members[0].iri or "")
        if found:
            return found[0], [iri]
    return Counterpart(
        None, Link(iri.rstrip("/").rpartition("/")[2] or iri, iri), "", [], ("", "")
    ), []


def _links(iri: str) -> list[tuple[str, str, float]]:
    """Return how each linked object relates to this one, its IRI and the score, best first."""
    found = []
    for quad in islice(_link_quads(NamedNode(iri)), _MOST_LINKS_READ):
        if isinstance(quad.subject, NamedNode) and isinstance(quad.object, NamedNode):
            forwards, backwards = _RELATIONS[quad.predicate.value]
            if quad.subject.value == iri:
                found.append((forwards, quad.object.value, _score(quad)))
            else:
                found.append((backwards, quad.subject.value, _score(quad)))
    return sorted(found, key=lambda link: (-link[2], link[0] != "same", link[1]))


def _link_quads(node: NamedNode) -> Iterator[Quad]:
    published = generation()
    for graph in published.links_graphs:
        outgoing = published.served.quads_for_pattern(node, None, None, graph)
        incoming = published.served.quads_for_pattern(None, None, node, graph)
        for quad in chain(outgoing, incoming):
            if quad.predicate.value in _RELATIONS:
                yield Quad(quad.subject, quad.predicate, quad.object, graph)


def _score(link: Quad) -> float:
    triple = str(link.subject), str(link.predicate), str(link.object)
    scores = objects(link_iri(triple, str(link.graph_name).strip("<>")), "sssom:confidence")
    return float(scores[0].value) if scores else 1


def _entry_or_sense_at(iri: str) -> tuple[Counterpart, list[str]] | None:
    """Return an entry or sense, and the synsets that it is in."""
    if holder := entry_holding(iri):
        dataset, entry = holder
        for node, path in walk_paths(entry.node, entry.path):
            if dataset.iri_at(path) == iri:
                concepts = Terms(generation().indexes[dataset.name]).synset_iris(node)
                return _counterpart(dataset, entry, node, iri), concepts
    return None


def _counterpart(dataset: Dataset, entry: Stored, node: Node, iri: str) -> Counterpart:
    terms = Terms(generation().indexes[dataset.name])
    language = terms.language_of_entry(entry.node)
    link = Link(entry.node.text("headword"), iri, entry.node.number("homographNumber"))
    text, gloss_language = terms.gloss(node)
    gloss = text, language if node.all("definition") else gloss_language
    return Counterpart(dataset, link, language, terms.tags(entry.node, "partOfSpeech"), gloss)
