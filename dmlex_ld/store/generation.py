"""One published state of a store, which never changes."""

import hashlib
import logging
import weakref
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import pyoxigraph

from dmlex_ld.derive.census import Census
from dmlex_ld.document import Content
from dmlex_ld.findings import DmlexError, quoted
from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.links import OUTSIDE, LinkRecord
from dmlex_ld.model.terms import parsed
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.sparql.external.graphs import Graphs, RemoteGraphs
from dmlex_ld.sparql.jobs import QueryContext
from dmlex_ld.store.build.change import Change
from dmlex_ld.store.disk.census import read_census
from dmlex_ld.store.disk.comments import Comment, digest_of, read_comments
from dmlex_ld.store.disk.generation_files import check_inventory, read_removals
from dmlex_ld.store.disk.layout import lease
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset, Manifest, StoreError
from dmlex_ld.store.disk.metadata import DatasetMetadata
from dmlex_ld.store.disk.records import damage_reported, read_source
from dmlex_ld.store.disk.triple_list import TripleList, check_contents
from dmlex_ld.store.history.reader import History
from dmlex_ld.store.index.browsing import Browsing
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.links.ends import Ends
from dmlex_ld.store.links.files import count_live, linked_names, live_digest, read_links
from dmlex_ld.store.querying import descriptions, matching_entries, repeated_predicates

GRAPH = "graph"
CATALOGUE = "catalogue.nq"
LISTS = "triples"
"""In place of the graph, where only an external store has one."""
_log = logging.getLogger(__name__)


def dataset_folder(generation: Path, name: str) -> Path:
    return generation / f"dataset-{name}"  # Windows has no folder named "con" or "aux".


def graph_iris(dataset: Dataset) -> tuple[str, ...]:
    """Return the names of a dataset's graphs: as loaded, derived, its links, and any others."""
    names = [dataset.iri, f"{dataset.iri}/ontolex", f"{dataset.iri}/links"]
    if dataset.has_links:
        names.append(links_view(dataset))
    if dataset.has_history:
        names.append(history_graph(dataset))
    if dataset.has_comments:
        names.append(comments_graph(dataset))
    return tuple(names)


def links_view(dataset: Dataset) -> str:
    return f"{dataset.iri}/links/ontolex"


def history_graph(dataset: Dataset) -> str:
    return f"{dataset.iri}/history"


def comments_graph(dataset: Dataset) -> str:
    return f"{dataset.iri}/annotations"


def emptied() -> StoreError:
    return StoreError(
        "the triple store no longer holds the published graphs. `dmlex-ld rebuild` puts them back"
    )


def _no_endpoint(generation: Path) -> StoreError:
    return StoreError(
        f"the store in {generation.parent.parent} has no graph of its own, and names no external "
        "store. Give --endpoint again, or run `dmlex-ld rebuild` to make a graph here"
    )


class Generation:
    """Its files are not pruned while this object lives."""

    def __init__(self, folder: Path, endpoint: Endpoint | None = None) -> None:
        self.folder = folder
        self.name = folder.name
        self.manifest = Manifest.read(folder)
        weakref.finalize(self, lease(folder).close)
        self.base_url = self.manifest.base_url
        self.datasets = {dataset.name: dataset for dataset in self.manifest.datasets}
        self.indexes = {name: Index(dataset_folder(folder, name)) for name in self.datasets}
        self.browsing = {name: Browsing(index) for name, index in self.indexes.items()}
        self.histories = {
            name: History(dataset_folder(folder, name), self.indexes[name])
            for name, dataset in self.datasets.items()
            if dataset.has_history
        }
        self.graph_folder = folder / GRAPH
        self.is_external_only = (folder / LISTS).is_dir()
        names = tuple(name for each in self.datasets.values() for name in graph_iris(each))
        self.catalogue_graph = f"{self.base_url}.well-known/void"
        self.remote = RemoteGraphs(endpoint, (*names, self.catalogue_graph)) if endpoint else None
        self._metadata: dict[str, DatasetMetadata] = {}
        self._link_counts: dict[str, dict[str, Counter[str]]] = {}
        self._comments: dict[str, list[Comment]] = {}

    @cached_property
    def graph(self) -> pyoxigraph.Store:
        if self.is_external_only:
            raise _no_endpoint(self.folder)
        try:
            return pyoxigraph.Store.read_only(str(self.graph_folder))
        except (OSError, RuntimeError) as error:
            raise StoreError(
                f"the RDF files in {self.graph_folder} cannot be opened ({error}). "
                "Run `dmlex-ld rebuild`, which makes them again from the stored datasets"
            ) from None

    def has_readable_graph(self) -> bool:
        try:
            if self.is_external_only:
                check_contents(self.folder / LISTS)
            else:
                pyoxigraph.Store.read_only(str(self.graph_folder))
        except (OSError, RuntimeError, StoreError):
            return False
        return True

    def triple_list(self, graph_iri: str) -> TripleList:
        """Return what the external store is to hold of a graph that is not kept here."""
        check_contents(self.folder / LISTS)
        return TripleList.of(self.folder / LISTS, graph_iri)

    def quads_in(self, graph_iri: str) -> Iterator[pyoxigraph.Quad]:
        """Return a whole graph from this state's own files, which no later load changes."""
        if self.is_external_only:
            lines = self.triple_list(graph_iri)
            return parsed(f"{line[:-1].decode()}<{graph_iri}> .\n" for line in lines)
        return self.graph.quads_for_pattern(None, None, None, pyoxigraph.NamedNode(graph_iri))

    def graph_versions(self) -> dict[str, str]:
        """Return for each graph a text that changes whenever the graph does."""
        versions: list[tuple[str, str]] = []
        for name, dataset in self.datasets.items():
            revision = self.metadata(name).revision
            of_links = f"{revision}-{live_digest(dataset_folder(self.folder, name))}"
            versions += zip(graph_iris(dataset), (revision, revision, of_links), strict=False)
            if dataset.has_links:
                versions.append((links_view(dataset), of_links))
            if name in self.histories:
                versions.append((history_graph(dataset), self.histories[name].stamp))
            if dataset.has_comments:
                versions.append((comments_graph(dataset), digest_of(self.comments(name))))
        if self.catalogue:
            versions.append((self.catalogue_graph, hashlib.sha256(self.catalogue).hexdigest()[:12]))
        return dict(versions)

    @cached_property
    def catalogue(self) -> bytes:
        """Its graph, as N-Quads."""
        with damage_reported(self.folder / CATALOGUE, "Run `dmlex-ld rebuild`"):
            return (self.folder / CATALOGUE).read_bytes()

    def census(self, name: str) -> Census:
        return read_census(dataset_folder(self.folder, name))

    @cached_property
    def query_context(self) -> QueryContext:
        repeated = repeated_predicates(
            {each: self.census(each.name) for each in self.datasets.values()}
        )
        return QueryContext(
            repeated, partial(matching_entries, self.folder), partial(descriptions, self.folder)
        )

    @property
    def own_remote(self) -> RemoteGraphs | None:
        """The external store, if the publisher's own queries have no graph here to read."""
        if self.is_external_only and not self.remote:
            raise _no_endpoint(self.folder)
        return self.remote if self.is_external_only else None

    @property
    def served(self) -> Graphs:
        """Where the site reads RDF: the external store if there is one, else the embedded."""
        return self.remote or self.graph

    @property
    def queried(self) -> Path | RemoteGraphs:
        """The same, in a form that can be sent to a query process."""
        return self.own_remote or self.remote or self.graph_folder

    @cached_property
    def links_graphs(self) -> list[pyoxigraph.NamedNode]:
        """Those that may hold published links."""
        linking = (each for each in self.datasets.values() if each.has_links)
        return [pyoxigraph.NamedNode(graph_iris(dataset)[2]) for dataset in linking]

    def upgrade(self) -> Change | None:
        """Return what brings it to the present format, if it is in an earlier one."""
        return None

    def probe(self) -> None:
        """Read a little of the RDF and of each index, which fails if one is out of reach."""
        if not self._probe_rdf(self.served):
            raise emptied()
        self._probe_indexes()

    def check(self) -> None:
        """Raise StoreError if a file that the site needs cannot be opened."""
        self._probe_rdf(self.served)
        self._check_datasets()

    def check_files(self) -> None:
        """The same, for a state that no external store holds yet."""
        if self.is_external_only:
            check_contents(self.folder / LISTS)
        else:
            self._probe_rdf(self.graph)
        self._check_datasets()

    def _probe_rdf(self, graphs: Graphs) -> bool:
        return any(graphs.quads_for_pattern(pyoxigraph.NamedNode(self.base_url), None, None))

    def _probe_indexes(self) -> None:
        for index in self.indexes.values():
            index.rows("SELECT 1 FROM parts LIMIT 1")

    def _check_datasets(self) -> None:
        self._probe_indexes()
        check_inventory(self.folder)
        for name in self.datasets:
            self.about(name)
            self.comments(name)
            self.census(name)

    def dataset(self, name: str) -> Dataset:
        if name not in self.datasets:
            present = ", ".join(self.datasets) or "none"
            raise DmlexError(f"the store has no dataset named {quoted(name)}; it has: {present}")
        return self.datasets[name]

    def dataset_of(self, iri: str) -> Dataset | None:
        """Return the dataset whose IRI is this one, or is above it."""
        if not iri.startswith(self.base_url):
            return None
        return self.datasets.get(iri.removeprefix(self.base_url).partition("/")[0])

    @cached_property
    def removed(self) -> set[str]:
        """The names of the datasets that the store once had."""
        return read_removals(self.folder) - self.datasets.keys()

    def was_removed(self, iri: str) -> bool:
        """Tell whether an IRI is that of a removed dataset, or is below it."""
        name = iri.removeprefix(self.base_url).partition("/")[0]
        return iri.startswith(self.base_url) and name in self.removed

    def datasets_that_may_hold(self, iri: str) -> list[Dataset]:
        """Return the dataset above an IRI, and then the companions, which have IRIs of any form."""
        above = self.dataset_of(iri)
        companions = [d for d in self.datasets.values() if d.kind != DICTIONARY and d != above]
        return [above, *companions] if above else companions

    def metadata(self, name: str) -> DatasetMetadata:
        if name not in self._metadata:
            self._metadata[name] = DatasetMetadata.read(dataset_folder(self.folder, name))
        return self._metadata[name]

    def metadata_to_rebuild(self, name: str) -> DatasetMetadata:
        """Return it with a new revision or, if it is damaged, a blank one."""
        blank = DatasetMetadata()
        try:
            return replace(self.metadata(name), revision=blank.revision)
        except StoreError:
            _log.warning(
                "The options of %s were damaged. Give them all again at its next load.", name
            )
            return blank

    def links(self, name: str, other: str) -> list[LinkRecord]:
        """Return all from one dataset to another, with the rejected and the hidden."""
        return read_links(dataset_folder(self.folder, name), other)

    def shown_links(self, name: str, other: str) -> list[LinkRecord]:
        """Return those whose ends exist, with today's texts: a former one may be private now."""
        ends = self.ends(name), None if other == OUTSIDE else self.ends(other)
        found = []
        for link in self.links(name, other):
            source = ends[0].at(link.source.iri)
            target = ends[1].at(link.target.iri) if ends[1] else link.target
            if source and target and not link.is_doubtful:
                found.append(link._replace(source=source, target=target))
        return found

    def link_counts(self, name: str) -> dict[str, Counter[str]]:
        """Return for each dataset that one has links to how many the graph has of each kind."""
        if name not in self._link_counts:
            others = [each for each in self.linked_names(name) if each in (*self.datasets, OUTSIDE)]
            folder = dataset_folder(self.folder, name)
            self._link_counts[name] = {other: count_live(folder, other) for other in others}
        return self._link_counts[name]

    def linked_names(self, name: str) -> list[str]:
        return linked_names(dataset_folder(self.folder, name))

    def ends(self, name: str) -> Ends:
        return Ends(self.dataset(name), dataset_folder(self.folder, name), self.indexes[name])

    def comments(self, name: str) -> list[Comment]:
        """Return the readers' comments that are published with a dataset, the oldest first."""
        if not self.datasets[name].has_comments:
            return []
        if name not in self._comments:
            self._comments[name] = read_comments(dataset_folder(self.folder, name))
        return self._comments[name]

    def stamps(self) -> list[str]:
        """Return the names that the downloads of this state are kept under."""
        return [self.name, *(self.metadata(name).revision for name in self.datasets)]

    def about(self, name: str) -> dict[str, str]:
        """Return a dataset's license, publisher and so on: as given, or else as its source says."""
        merged = self.indexes[name].head.about | self.metadata(name).recipe.about
        return {key: text for key, text in merged.items() if text}

    def given_metadata(self, name: str) -> dict[str, str]:
        """Return the title, licence and so on that were given to a load, for files to carry."""
        about = {key: text for key, text in self.metadata(name).recipe.about.items() if text}
        return about | ({"license": iri} if (iri := licence_iri(about.get("license", ""))) else {})

    def source(self, name: str) -> Content:
        """Return a dataset as it was loaded."""
        kind = self.dataset(name).kind
        return read_source(dataset_folder(self.folder, name), kind)
