"""Brings the links graphs in line with the datasets of a new generation."""

import logging
import re
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

import pyoxigraph

from dmlex_ld.derive import vocabulary as v
from dmlex_ld.findings import counted
from dmlex_ld.model import Node
from dmlex_ld.model.address import canonical_path, id_path
from dmlex_ld.model.links import OUTSIDE, End, LinkRecord
from dmlex_ld.model.terms import Triple, term
from dmlex_ld.store.build.correspondence import Correspondence
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.disk.triple_list import GraphWriter, ListWriter
from dmlex_ld.store.generation import (
    comments_graph,
    dataset_folder,
    graph_iris,
    history_graph,
    links_view,
)
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.links import files as links
from dmlex_ld.store.links.ends import Ends
from dmlex_ld.store.redirects import find_redirect, moved_path

_RELATION = term("dcterms:relation")
_PROTOCOL = re.compile(r"^[A-Za-z][A-Za-z0-9+.-]*://")
_log = logging.getLogger(__name__)
_HIDDEN = (
    "Hid %s from %s to %s: a sense now means something else. "
    "`dmlex-ld link %s %s --output FILE` lists them for review."
)
_BATCH, _THREADS = 1000, 2
_ABSENT = """SELECT ?end {{ VALUES ?end {{ {ends} }}
    FILTER NOT EXISTS {{ GRAPH ?g {{ ?end ?p ?o }} FILTER(?g NOT IN ({links_graphs})) }} }}"""


def cross_reference_triples(own: Dataset, indexes: Mapping[Dataset, Index]) -> Iterator[Triple]:
    """Yield what the derived graph would say of such members, were the object in the dataset."""
    for relation_path, position, ref in indexes[own].outside_members():
        if found := resolve_outside(ref, own, indexes):
            dataset, path, node = found
            meant = end = dataset.iri_at(path)
            if dataset.kind == DICTIONARY and node.type.name == "sense":
                end += v.SENSE_SEGMENT
            relation = own.iri + relation_path
            if meant != ref:  # The derived graph links to the ref as it is written.
                yield f"<{relation}/member-{position + 1}>", v.REFERENCES, f"<{meant}>"
            if end != ref:
                yield f"<{relation}>", v.RELATES, f"<{end}>"
            for local in indexes[own].member_paths(relation_path):
                yield f"<{own.iri_at(local)}>", _RELATION, f"<{meant}>"


def resolve_outside(
    ref: str, own: Dataset, indexes: Mapping[Dataset, Index]
) -> tuple[Dataset, str, Node] | None:
    for dataset, index in indexes.items():
        for path in _candidate_paths(ref, dataset, index) if dataset != own else ():
            if node := index.node_at(path):
                return dataset, path, node
    return None


def _candidate_paths(ref: str, dataset: Dataset, index: Index) -> Iterator[str]:
    """A ref starts with the dictionary's `uri` or its IRI here, with any protocol or none."""
    if dataset.kind != DICTIONARY:
        yield dataset.path_of(ref)
        return
    bare = _PROTOCOL.sub("", ref)
    for start in filter(None, (dataset.iri, index.head.root.text("uri"))):
        prefix = _PROTOCOL.sub("", start).rstrip("/#")
        if bare.startswith((f"{prefix}/", f"{prefix}#")):
            rest = bare[len(prefix) :].lstrip("/#")
            if rest.startswith("entry/"):
                yield from filter(None, [index.path_of(canonical_path(f"/{rest}"))])
            else:
                yield id_path(unquote(rest.removeprefix("id/")))


def relinked(
    folder: Path,
    graph: GraphWriter,
    datasets: Mapping[str, Dataset],
    changed: set[str],
    given: Collection[tuple[str, str]],
) -> dict[str, Dataset]:
    """Return the datasets with their new sizes. `given` names the pairs that have new links."""
    indexes = {d: Index(dataset_folder(folder, name)) for name, d in datasets.items()}
    ends = _LiveLinks(folder, graph, datasets)
    resized = {}
    for name, dataset in datasets.items():
        own, links_graph = dataset_folder(folder, name), graph_iris(dataset)[2]
        shares = {"crossings": cross_reference_triples(dataset, indexes)} if changed else {}
        in_view = {}
        for other in links.linked_names(own):
            if {name, other} & changed or (name, other) in given:
                live = ends.live_links(name, other) if other in (*datasets, OUTSIDE) else []
                shares[f"to-{other}"] = links.link_triples(live, links_graph)
                is_to_dmlex = other in datasets and datasets[other].kind == DICTIONARY
                are_dmlex = dataset.kind == DICTIONARY, is_to_dmlex
                in_view[f"view-{other}"] = links.view_triples(live, are_dmlex)
        growth = sum(links.set_live(own, *share, graph, links_graph) for share in shares.items())
        growth += sum(links.set_live(own, *s, graph, links_view(dataset)) for s in in_view.items())
        has_links = bool(links.linked_names(own))
        resized[name] = replace(dataset, triples=dataset.triples + growth, has_links=has_links)
    return resized


def follow_reload(
    folder: Path, datasets: Mapping[str, Dataset], name: str, found: Correspondence | None
) -> None:
    """Move the links from and to a dataset with its senses, and hide those whose sense changed."""
    dataset, home = datasets[name], dataset_folder(folder, name)
    moves = found.moves if found else {}
    edited = {dataset.iri_at(s.path) for e in found.new for s in e.with_senses} if found else None
    ends = Ends(dataset, home, Index(home))

    def moved(end: End) -> End:
        path = dataset.path_of(end.iri)
        new_path = moved_path(path, moves)
        return end if new_path == path else end._replace(iri=dataset.iri_at(new_path))

    def followed(link: LinkRecord, side: str) -> LinkRecord:
        end = moved(getattr(link, side))
        if (edited is None or end.iri in edited) and (now := ends.at(end.iri)):
            end = now if now.means_as(end.text) else now._replace(text=end.text, has_changed=True)
        return link._replace(source=end) if side == "source" else link._replace(target=end)

    for owner in datasets:
        own = dataset_folder(folder, owner)
        for other in links.linked_names(own):
            if name in (owner, other):
                side, before = "source" if owner == name else "target", links.read_links(own, other)
                after = [followed(each, side) for each in before]
                if after != before:
                    links.write_links(own, other, after)
                pairs = zip(before, after, strict=True)
                if hidden := sum(old.stands and not new.stands for old, new in pairs):
                    _log.warning(_HIDDEN, counted(hidden, "link"), owner, other, owner, other)


class _LiveLinks:
    """Finds the ends of links, which a reload may have moved or removed."""

    def __init__(self, folder: Path, graph: GraphWriter, datasets: Mapping[str, Dataset]) -> None:
        self._folder = folder
        self._graph = graph
        self._datasets = datasets
        self._links_graphs = ", ".join(
            f"<{name}>"
            for d in datasets.values()
            for name in (graph_iris(d)[2], links_view(d), history_graph(d), comments_graph(d))
        )

    def live_links(self, name: str, other: str) -> list[LinkRecord]:
        live: dict[tuple[str, str, str], LinkRecord] = {}
        lost = 0
        kept = [k for k in links.read_links(dataset_folder(self._folder, name), other) if k.stands]
        sources = self._successors({link.source.iri for link in kept}, name)
        targets = {} if other == OUTSIDE else self._successors({k.target.iri for k in kept}, other)
        for link in kept:
            source = sources.get(link.source.iri, link.source.iri)
            target = targets.get(link.target.iri, link.target.iri)
            if source and target:  # Two links may have become one.
                ends = link.source._replace(iri=source), link.target._replace(iri=target)
                moved = link._replace(source=ends[0], target=ends[1])
                live.setdefault((source, link.relation, target), moved)
            else:
                lost += 1
        if lost:
            _log.warning(
                "Left out %s from %s to %s: an end is gone.", counted(lost, "link"), name, other
            )
        return list(live.values())

    def _successors(self, ends: set[str], name: str) -> dict[str, str | None]:
        """Return where those ends lead that are no longer in the graph."""
        iris = list(ends)
        batches = [iris[start : start + _BATCH] for start in range(0, len(iris), _BATCH)]
        with ThreadPoolExecutor(_THREADS) as threads:
            absent = list(threads.map(self._absent, batches))
        return {iri: self._successor(iri, name) for batch in absent for iri in batch}

    def _successor(self, iri: str, name: str) -> str | None:
        dataset = self._datasets[name]
        path = dataset.path_of(iri)
        successor, rest = find_redirect(dataset_folder(self._folder, name), path) or (None, "")
        moved = successor and dataset.iri_at(successor) + rest
        return moved if moved and self._exists(moved) else None

    def _exists(self, iri: str) -> bool:
        return not self._absent([iri])

    def _absent(self, iris: list[str]) -> list[str]:
        graph = self._graph
        if isinstance(graph, ListWriter):
            names = [name for d in self._datasets.values() for name in graph_iris(d)[:2]]
            return [iri for iri in iris if not any(graph.has_subject(iri, n) for n in names)]
        ends = " ".join(str(pyoxigraph.NamedNode(iri)) for iri in iris)
        rows = graph.query(_ABSENT.format(ends=ends, links_graphs=self._links_graphs))
        assert isinstance(rows, pyoxigraph.QuerySolutions)
        return [row["end"].value for row in rows]
