"""What a wordnet or an OntoLex lexicon puts into a generation."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from dmlex_ld.formats.companion import Companion
from dmlex_ld.progress import track
from dmlex_ld.rdf.mapping import Mapping
from dmlex_ld.rdf.terms import lines
from dmlex_ld.store.indexing import write_index
from dmlex_ld.store.manifest import Dataset
from dmlex_ld.store.records import record, write_source


class CompanionContent:
    def __init__(self, companion: Companion, iri: str) -> None:
        self._companion = companion
        self._iri = iri
        self.triples = 0

    def quads(self) -> Iterator[str]:
        for graph, batches in (
            (self._iri, self._companion.asserted(self._iri)),
            (f"{self._iri}/ontolex", self._companion.derived(self._iri)),
        ):
            for triples in track(batches, "Storing"):
                self.triples += len(triples)
                yield lines(triples, graph)

    def save(self, folder: Path, name: str) -> Dataset:
        """Write the source and the index. Call it after `quads`, which counts the triples."""
        write_source(folder, self._companion.records())
        mapping = Mapping(self._companion.words(self._iri), self._iri)
        parts = mapping.parts()
        records = (record(part.node) for part in parts)
        write_index(folder, mapping.resolver, mapping.dictionary, parts, records, self._iri)
        dataset = Dataset.of(mapping.dictionary, name, self._iri, self.triples)
        return replace(dataset, kind=self._companion.kind)
