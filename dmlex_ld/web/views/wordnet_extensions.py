"""Which wordnets of the store belong together, as a base and the extensions of it."""

from functools import lru_cache
from pathlib import Path

from pyoxigraph import NamedNode

from dmlex_ld.model.address import id_path
from dmlex_ld.model.terms import iri as expanded
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.web.site import generation, objects

_EXTENDS, _LEXICON = NamedNode(expanded("lmf:extends")), NamedNode(expanded("lime:Lexicon"))


def aliases(iri: str) -> list[tuple[Dataset, str]]:
    """Return the IRI that the same id has in each other wordnet of its family."""
    own = generation().dataset_of(iri)
    if own is None or own.kind != "wordnet":
        return []
    family = (generation().datasets[name] for name in _relatives(generation().folder, own.name))
    return [(each, each.iri + iri.removeprefix(own.iri)) for each in family]


@lru_cache(maxsize=200)
def _relatives(_generation: Path, name: str) -> list[str]:
    """Return a wordnet's bases and their extensions, and its own extensions."""
    pairs = _extensions_and_bases()
    bases = [base for extension, base in pairs if extension == name]
    extensions = [extension for extension, base in pairs if base in (name, *bases)]
    return [each for each in dict.fromkeys(bases + extensions) if each != name]


def _extensions_and_bases() -> list[tuple[str, str]]:
    published = generation()
    wordnets = [each for each in published.datasets.values() if each.kind == "wordnet"]
    pairs = []
    for extension in wordnets if len(wordnets) > 1 else ():
        for quad in published.served.quads_for_pattern(
            None, _EXTENDS, None, NamedNode(extension.iri)
        ):
            if isinstance(quad.object, NamedNode):
                for ref in objects(quad.object.value, "lmf:ref"):
                    holders = [each for each in wordnets if _has_lexicon(each, ref.value)]
                    if extension not in holders:  # In one file, they are merged already.
                        pairs += [(extension.name, base.name) for base in holders]
    return pairs


def _has_lexicon(dataset: Dataset, identifier: str) -> bool:
    return _LEXICON in objects(dataset.iri_at(id_path(identifier)), "rdf:type")
