"""What other datasets, readers and suppliers add to an entry's page."""

from collections.abc import Iterable
from typing import NamedTuple

from pyoxigraph import Literal

from dmlex_ld.store.disk.comments import Comment
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.store.suggestions.targets import subjects_in
from dmlex_ld.store.suppliers import Supplier
from dmlex_ld.web.site import generation, objects
from dmlex_ld.web.views.article import Link
from dmlex_ld.web.views.synsets import hypernym_chain, members_in, related_to, synset_at, texts_of
from dmlex_ld.web.views.terms import Terms
from dmlex_ld.web.views.wordnet_extensions import aliases


class Addition(NamedTuple):
    dataset: Dataset
    words: list[Link]
    definitions: list[Literal]
    examples: list[Literal]
    related: dict[str, list[Link]]
    chain: list[Link]


def added_to_sense(sense: str) -> list[Addition]:
    """Return what each other wordnet of the family says of a sense and its synset."""
    found = []
    for dataset, alias in aliases(sense):
        for synset in objects(sense, "ontolex:reference"):
            if its_synset := dict(aliases(synset.value)).get(dataset):
                words = members_in(dataset, its_synset)
                definitions = texts_of([its_synset], "skos:definition")
                examples = texts_of([alias, its_synset], "skos:example")
                related = related_to([alias, its_synset])
                if words or definitions or examples or related:
                    found.append(Addition(dataset, words, definitions, examples, related, []))
    return found


def added_senses(entry: str) -> list[Addition]:
    """Return the senses that extensions give to an entry of their base."""
    found = []
    for dataset, alias in aliases(entry):
        for sense in sorted(each.value for each in objects(alias, "ontolex:sense")):
            for concept in objects(sense, "ontolex:reference"):
                if synset := synset_at(concept.value):
                    definitions = texts_of(synset.iris, "skos:definition")
                    examples = texts_of([sense, *synset.iris], "skos:example")
                    related, chain = related_to([sense]), hypernym_chain(synset.iri)
                    found.append(
                        Addition(dataset, [synset.link], definitions, examples, related, chain)
                    )
    return found


def comments_on(dataset: Dataset, entry: Stored) -> list[tuple[Comment, str]]:
    """Return each with the gloss of its sense, which is empty for one on the whole entry."""
    if not dataset.has_comments:
        return []
    glosses = subject_glosses(dataset, entry)
    comments = generation().comments(dataset.name)
    return [(each, glosses[each.target]) for each in comments if each.target in glosses]


def subject_glosses(dataset: Dataset, entry: Stored) -> dict[str, str]:
    """Return by IRI the words that tell the senses apart, and first the entry, with none."""
    terms = Terms(generation().indexes[dataset.name])
    _, *senses = subjects_in(entry)
    glosses = {dataset.iri_at(entry.path): ""}
    for number, sense in enumerate(senses, 1):
        glosses[dataset.iri_at(sense.path)] = terms.gloss(sense.node)[0] or str(number)
    return glosses


def lookups(word: str, languages: Iterable[tuple[str, str]]) -> dict[str, tuple[str, str]]:
    """Take pairs of dataset and language. Return each address with its supplier and language."""
    found: dict[str, tuple[str, str]] = {}
    for dataset, language in languages:
        for stored in generation().metadata(dataset).suppliers:
            if address := Supplier(**stored).address(word, language):
                found.setdefault(address, (stored["name"], language))
    return found
