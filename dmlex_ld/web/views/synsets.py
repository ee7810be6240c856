"""Synsets and concepts: their words, their hypernyms, and their own pages."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from flask import render_template
from pyoxigraph import Literal, NamedNode

from dmlex_ld.model.address import companion_id
from dmlex_ld.model.terms import PREFIXES, iri
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.web.site import entry_holding, generation, objects, subjects
from dmlex_ld.web.views.article import Link
from dmlex_ld.web.views.diagram import diagram
from dmlex_ld.web.views.terms import Terms
from dmlex_ld.web.views.wordnet_extensions import aliases

_LONGEST_CHAIN = 20
_MOST_RELATED = 700
_WORDS_IN_A_NAME = 3
_WN, _CONCEPT = PREFIXES["wn"], NamedNode(iri("ontolex:LexicalConcept"))
_NOT_RELATIONS = ("partOfSpeech", "ili", "definition", "iliDefinition", "example", "memberList")
RELATION_NAMES = {
    "hypernym": "a kind of",
    "hyponym": "kinds",
    "instance_hypernym": "an instance of",
    "instance_hyponym": "instances",
    "holo_part": "part of",
    "mero_part": "parts",
    "holo_member": "member of",
    "mero_member": "members",
    "holo_substance": "used in",
    "mero_substance": "made of",
    "domain_topic": "topic",
    "has_domain_topic": "terms of this topic",
    "domain_region": "region",
    "has_domain_region": "terms of this region",
    "also": "see also",
}
# Everyday words for the labels that a wordnet's relations have in DMLex.
PLAINER_LABELS = {name.replace("_", " "): text for name, text in RELATION_NAMES.items()}


class Synset(NamedTuple):
    iri: str
    dataset: Dataset
    members: list[Link]

    @property
    def iris(self) -> list[str]:
        """Its own, and those by which a wordnet's extensions know it."""
        return _with_aliases(self.iri)

    @property
    def link(self) -> Link:
        words = ", ".join(member.text for member in self.members[:_WORDS_IN_A_NAME])
        return Link(words or self.iri.rpartition("/")[2], self.iri)


def synset_at(concept: str) -> Synset | None:
    """Return a companion's synset or concept, if the IRI is one."""
    owner = generation().dataset_of(concept)
    if owner and (others := aliases(concept)):
        return _merged([(owner, concept), *others])
    for dataset in generation().datasets_that_may_hold(concept):
        if dataset.kind != DICTIONARY and (members := _indexed_members(dataset, concept)):
            return Synset(concept, dataset, members)
    if owner and owner.kind != DICTIONARY and _is_concept(concept):
        return Synset(concept, owner, [])
    return None


def _merged(names: list[tuple[Dataset, str]]) -> Synset | None:
    """Join what a base and its extensions have under one id, in the dataset that defines it."""
    names.sort(key=lambda each: not _is_concept(each[1]))
    members = [member for dataset, concept in names for member in members_in(dataset, concept)]
    dataset, concept = names[0]
    return Synset(concept, dataset, members) if members or _is_concept(concept) else None


def members_in(dataset: Dataset, concept: str) -> list[Link]:
    """Return the words that one wordnet of a family puts in a synset, its base's entries too."""
    borrowed = (each for each in subjects("ontolex:evokes", concept) if not entry_holding(each))
    return [*_indexed_members(dataset, concept), *filter(None, map(_word_at, sorted(borrowed)))]


def _indexed_members(dataset: Dataset, concept: str) -> list[Link]:
    index = generation().indexes[dataset.name]
    members = index.synset_members(companion_id(concept, dataset.iri))
    return [Link(each.headword, dataset.iri_at(each.path)) for each in members]


def _is_concept(concept: str) -> bool:
    return _CONCEPT in objects(concept, "rdf:type")


def _with_aliases(own: str) -> list[str]:
    return [own, *(alias for _, alias in aliases(own))]


def _word_at(entry_or_sense: str) -> Link | None:
    for each in _with_aliases(entry_or_sense):
        if holder := entry_holding(each):
            return Link(holder[1].node.text("headword"), each)
    return None


def hypernym_chain(concept: str) -> list[Link]:
    """Return the first hypernym, its first hypernym, and so on."""
    chain: dict[str, Link] = {}
    while len(chain) < _LONGEST_CHAIN and (link := _hypernym(generation().folder, concept)):
        if (concept := link.iri or "") in chain:
            break
        chain[concept] = link
    return list(chain.values())


@lru_cache(maxsize=20_000)
def _hypernym(_generation: Path, concept: str) -> Link | None:
    """Remembered, as all chains end in the same few synsets."""
    names = _with_aliases(concept)
    above = _values(names, "wn:hypernym") or _values(names, "wn:instance_hypernym")
    iris = [each.value for each in above if isinstance(each, NamedNode)]
    synset = synset_at(min(iris)) if iris else None
    return _first_word(synset.link) if synset else None


def synset_page(synset: Synset, senses: Sequence[object]) -> str:
    """`senses` are those of dictionaries that are linked to it."""
    related = related_to(synset.iris)
    ilis = [each.value for each in objects(synset.iri, "wn:ili")]
    others = [
        synset_at(each) for ili in ilis for each in subjects("wn:ili", ili) if each != synset.iri
    ]
    kinds = [each.value.removeprefix(_WN) for each in objects(synset.iri, "wn:partOfSpeech")]
    return render_template(
        "synset.html",
        iri=synset.iri,
        dataset=synset.dataset,
        synset=synset,
        language=_language(synset),
        parts_of_speech=[kind.removesuffix("_pos").replace("_", " ") for kind in kinds],
        definitions=texts_of(synset.iris, "skos:definition"),
        examples=texts_of(synset.iris, "skos:example"),
        chain=hypernym_chain(synset.iri),
        related=related,
        diagram=diagram(
            _first_word(synset.link).text,
            {name: [*map(_first_word, links)] for name, links in related.items()},
        ),
        ilis=ilis,
        senses=senses,
        others=[
            (each, _language(each), texts_of(each.iris, "skos:definition"))
            for each in others
            if each
        ],
    )


def _first_word(link: Link) -> Link:
    return link._replace(text=link.text.partition(", ")[0])


def _language(synset: Synset) -> str:
    index = generation().indexes[synset.dataset.name]
    first = synset.members and index.part_at(synset.dataset.path_of(synset.members[0].iri or ""))
    return Terms(index).language_of_entry(first.node) if first else synset.dataset.language


def texts_of(iris: list[str], predicate: str) -> list[Literal]:
    return [each for each in _values(iris, predicate) if isinstance(each, Literal)]


def _values(iris: list[str], predicate: str) -> list[object]:
    return list(dict.fromkeys(value for each in iris for value in objects(each, predicate)))


def _link_to(concept: str) -> Link:
    if synset := synset_at(concept):
        return synset.link
    return _word_at(concept) or Link(concept.rpartition("/")[2], concept)


def related_to(iris: list[str]) -> dict[str, list[Link]]:
    groups: dict[str, list[Link]] = {name: [] for name in RELATION_NAMES.values()}
    served = generation().served
    quads = (q for each in iris for q in served.quads_for_pattern(NamedNode(each), None, None))
    for quad in islice(quads, _MOST_RELATED):
        name = quad.predicate.value.removeprefix(_WN)
        is_relation = name != quad.predicate.value and name not in _NOT_RELATIONS
        if is_relation and isinstance(quad.object, NamedNode):
            title = RELATION_NAMES.get(name) or name.replace("_", " ")
            groups.setdefault(title, []).append(_link_to(quad.object.value))
    return {
        name: sorted(dict.fromkeys(links), key=lambda link: link.text.casefold())
        for name, links in groups.items()
        if links
    }
