"""What a dictionary puts into a generation: its files, its quads and its figures."""

from collections.abc import Iterator
from pathlib import Path

from dmlex_ld.model import Dictionary
from dmlex_ld.ontolex.view import View
from dmlex_ld.progress import track
from dmlex_ld.rdf.foreign import foreign_triples, origin_links
from dmlex_ld.rdf.mapping import Mapping
from dmlex_ld.rdf.terms import Triple, lines
from dmlex_ld.store.indexing import write_index
from dmlex_ld.store.manifest import Dataset
from dmlex_ld.store.records import head_record, record, write_source


class DictionaryContent:
    def __init__(self, dictionary: Dictionary, iri: str) -> None:
        self._dictionary = dictionary
        self._iri = iri
        self._mapping = Mapping(dictionary, iri)
        self._parts = self._mapping.parts()
        self.triples = 0

    def save(self, folder: Path, name: str) -> Dataset:
        """Write the source and the index. Call it after `quads`, which counts the triples."""
        records = [record(part.node) for part in track(self._parts, "Indexing")]
        write_source(folder, [head_record(self._dictionary), *records])
        write_index(folder, self._mapping.resolver, self._dictionary, self._parts, records)
        return Dataset.of(self._dictionary, name, self._iri, self.triples)

    def quads(self) -> Iterator[str]:
        """Yield, as N-Quads, the graph as loaded, the OntoLex view and the original IRIs."""
        mapping, view = self._mapping, View(self._mapping)
        loaded_graph, view_graph = self._iri, f"{self._iri}/ontolex"
        asserted = mapping.resource_triples() + mapping.undeclared_definition_types()
        derived = view.resource_triples(asserted)
        foreign = foreign_triples(mapping, skolemised=True)
        taken = set(foreign)

        def counted(triples: list[Triple], graph: str) -> str:
            # The input may say what we derive, and no triple is to be in two graphs.
            new = [triple for triple in triples if triple not in taken] if taken else triples
            self.triples += len(new)
            return lines(new, graph)

        self.triples = len(foreign)
        yield lines(foreign, loaded_graph)
        yield counted(asserted, loaded_graph) + counted(derived, view_graph)
        for part in track(self._parts, "Storing"):
            asserted = mapping.part_triples(part)
            asserted.append(mapping.link(part))
            derived = view.part_triples(part, asserted)
            yield counted(asserted, loaded_graph) + counted(derived, view_graph)
        for link in origin_links(mapping):
            yield counted([link], f"{self._iri}/links")
