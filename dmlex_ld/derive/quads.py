"""Derives a dataset's quads: DMLex in the dmlex.ttl vocabulary, and the OntoLex view of it.

They are made as they are asked for, because a large dictionary's would not fit in memory. They
come as pieces of N-Quads, and all lines of a piece are of one graph.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice

from dmlex_ld.derive.axioms import OntologyFiles, read_ontology
from dmlex_ld.derive.census import Census, triples_in
from dmlex_ld.derive.dmlex_triples import DmlexTriples, Part
from dmlex_ld.derive.foreign import foreign_triples, origin_links
from dmlex_ld.derive.owl_rl import companion_ontology
from dmlex_ld.derive.own_axioms import with_entailed
from dmlex_ld.derive.view import View
from dmlex_ld.derive.vocabulary import language_triples
from dmlex_ld.document import UNLISTED, Companion, Content
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import companion_iri, walk_paths
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.terms import TYPE, Triple, lines, term
from dmlex_ld.progress import track
from dmlex_ld.shipped import shipped

_LEAST_QUADS_PER_PART = 20
_TRIPLES_PER_BATCH = 1000
_ENTRY = term("lime:entry")


def derive(content: Content, iri: str, axioms: str = "") -> "DatasetQuads":
    """Return the quads of a dataset that is published under an IRI. `axioms` are a user's own."""
    if isinstance(content, Dictionary):
        return DictionaryQuads(content, iri, axioms)
    return CompanionQuads(content, iri, axioms)


def _counted(
    owner: "DatasetQuads", quads: Iterator[str], ontology: Callable[[], OntologyFiles]
) -> Iterator[str]:
    """Yield a dataset's quads and what its own axioms add to them, and keep count."""
    owner.census = Census()
    if not owner.axioms:
        yield from quads
        return
    base_url, census = owner.iri[: owner.iri.rindex("/") + 1], Census()
    for text in with_entailed(quads, owner.axioms, ontology(), base_url, f"{owner.iri}/ontolex"):
        census.add_any(triples_in([text]), owner.iri)
        yield text
    owner.census = census


class DictionaryQuads:
    """Iterating gives N-Quads: the graph as loaded, the OntoLex view and the original IRIs."""

    def __init__(
        self, dictionary: Dictionary, iri: str, axioms: str = "", resolver: Resolver | None = None
    ) -> None:
        self.content = self.dictionary = dictionary
        self.iri = iri
        self.axioms = axioms
        self.census = Census()
        """Of the quads that have been given."""
        self.mapping = DmlexTriples(dictionary, iri)
        if resolver:
            self.mapping.resolver = resolver
        self._view = View(self.mapping)
        # The input may say what we derive, and no triple is to be in two graphs.
        self._foreign = dict.fromkeys(foreign_triples(self.mapping, skolemised=True))

    def of_version(self, dictionary: Dictionary, resolver: Resolver) -> "DictionaryQuads":
        """Return the quads of another version of the dataset."""
        return DictionaryQuads(dictionary, self.iri, resolver=resolver)

    @property
    def least_count(self) -> int:
        """A low estimate, for before they are made."""
        return self.mapping.part_count * _LEAST_QUADS_PER_PART

    @property
    def is_separable(self) -> bool:
        """Whether each part's quads can be made, and so be replaced, without the others'."""
        return not (self._foreign or self.axioms)

    def __iter__(self) -> Iterator[str]:
        return _counted(self, self._quads(), lambda: read_ontology(shipped("ontology")))

    def _quads(self) -> Iterator[str]:
        self.census.add_any(triples_in(self.shared), self.iri)
        yield from self.shared
        parts = track(self.mapping.parts(), "Storing", total=self.mapping.part_count)
        for part in parts:
            graphs = self._triples_of(part)
            self.census.add([*graphs[0], *graphs[1], *graphs[2]])
            yield from self._pieces(graphs)

    def member_links(self, relations: Iterable[Node]) -> Iterator[str]:
        """Yield, a line each, the quads of relations that other relations may give too."""
        links = (link for each in relations for link in self._view.member_links(each))
        return (lines([link], f"{self.iri}/ontolex") for link in links)

    @cached_property
    def shared(self) -> list[str]:
        """The quads that belong to no part, a line each."""
        asserted = self.mapping.resource_triples() + self.mapping.undeclared_definition_types()
        derived = self._view.resource_triples(asserted)
        origins = origin_links(self.mapping, [(self.dictionary.root, "")])
        pieces = self._pieces(self._without_foreign(asserted, derived, origins))
        text = "".join([lines(self._foreign, self.iri), *pieces])
        return [f"{line}\n" for line in text.split("\n") if line]

    def of_part(self, part: Part) -> list[str]:
        return self._pieces(self._triples_of(part))

    def _triples_of(self, part: Part) -> Sequence[list[Triple]]:
        asserted = self.mapping.part_triples(part)
        asserted.append(self.mapping.link(part))
        derived = self._view.part_triples(part, asserted)
        origins = []
        if part.node.origin:
            origins = origin_links(self.mapping, walk_paths(part.node, part.path))
        return self._without_foreign(asserted, derived, origins)

    def _pieces(self, graphs: Sequence[list[Triple]]) -> list[str]:
        names = self.iri, f"{self.iri}/ontolex", f"{self.iri}/links"
        return [
            lines(triples, name) for triples, name in zip(graphs, names, strict=True) if triples
        ]

    def _without_foreign(self, *graphs: list[Triple]) -> Sequence[list[Triple]]:
        if not self._foreign:
            return graphs
        return [[each for each in triples if each not in self._foreign] for triples in graphs]


class CompanionQuads:
    """Iterating gives N-Quads: what a wordnet or a lexicon says, and what follows from that."""

    def __init__(self, companion: Companion, iri: str, axioms: str = "") -> None:
        self.content = companion
        self.iri = iri
        self.axioms = axioms
        self.census = Census()
        """Of the quads that have been given."""

    @property
    def least_count(self) -> int:
        """A low estimate, for before they are made."""
        return self.content.part_count * self.content.least_quads_per_part

    @cached_property
    def dictionary(self) -> Dictionary:
        return self.content.words(self.iri)

    @cached_property
    def mapping(self) -> DmlexTriples:
        return DmlexTriples(self.dictionary, self.iri)

    def __iter__(self) -> Iterator[str]:
        return _counted(self, self._quads(), companion_ontology)

    def _quads(self) -> Iterator[str]:
        self._of_the_whole = set[Triple]()
        yield from self._in_graph(self.iri, self.content.asserted(self.iri), "Storing")
        yield from self._in_graph(f"{self.iri}/ontolex", self.content.derived(self.iri), "Deriving")
        yield from self._in_graph(f"{self.iri}/ontolex", self._as_a_lexicon(), "Listing")

    def _as_a_lexicon(self) -> Iterator[list[Triple]]:
        """Its own lexicons have other IRIs, and one pattern should reach any dataset's entries."""
        whole = f"<{self.iri}>"
        ids = (e.text("id") for e in self.dictionary.entries if UNLISTED not in e.values)
        own = (
            [(whole, TYPE, term("lime:Lexicon"))],
            language_triples(whole, self.dictionary.language),
        )
        entries = ((whole, _ENTRY, f"<{companion_iri(each, self.iri)}>") for each in ids)
        triples = (each for each in chain(*own, entries) if each not in self._of_the_whole)
        while batch := list(islice(triples, _TRIPLES_PER_BATCH)):
            yield batch

    def _in_graph(self, graph: str, batches: Iterator[list[Triple]], task: str) -> Iterator[str]:
        whole = f"<{self.iri}>"
        for triples in track(batches, task, total=self.content.part_count):
            self.census.add_any(triples, self.iri)
            self._of_the_whole.update([each for each in triples if each[0] == whole])
            yield lines(triples, graph)


DatasetQuads = DictionaryQuads | CompanionQuads
