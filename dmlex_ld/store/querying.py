"""What queries ask of a generation beside its graphs. Each query process imports this."""

from collections.abc import Mapping, Sequence
from itertools import permutations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dmlex_ld.model.links import RELATIONS
from dmlex_ld.model.terms import term

if TYPE_CHECKING:
    from dmlex_ld.derive.census import Census
    from dmlex_ld.store.disk.manifest import Dataset

_OF_LINKS = {term(f"skos:{name}") for name in RELATIONS}


def repeated_predicates(censuses: "Mapping[Dataset, Census]") -> frozenset[str]:
    """Return those of the triples that may be in two graphs."""
    repeated = set[str]()
    for ours, theirs in permutations(censuses, 2):
        for namespace, predicates in censuses[ours].elsewhere.items():
            repeated |= predicates.intersection(censuses[theirs].elsewhere.get(namespace, ()))
            if f"{theirs.iri}/".startswith(namespace) or namespace.startswith(f"{theirs.iri}/"):
                repeated |= predicates & censuses[theirs].properties.keys()
    if any(each.has_links for each in censuses):
        stated = {p for census in censuses.values() for p in census.properties}
        repeated |= _OF_LINKS if repeated else _OF_LINKS & stated
    return frozenset(each[1:-1] for each in repeated)


def matching_entries(folder: Path, field: str, text: str, language: str) -> list[str]:
    from dmlex_ld.store.generation import Generation
    from dmlex_ld.store.index.wildcards import paths_matching

    generation = Generation(folder)
    found = (
        dataset.iri_at(path)
        for name, dataset in generation.datasets.items()
        for path in paths_matching(generation.indexes[name], field, text, language)
    )
    return list(dict.fromkeys(found))


def descriptions(folder: Path, graphs: Any, iris: Sequence[str]) -> list[Any]:
    from dmlex_ld.store.description import description
    from dmlex_ld.store.generation import Generation

    generation = Generation(folder)
    return [triple for iri in iris for triple in description(generation, iri, graphs)]
