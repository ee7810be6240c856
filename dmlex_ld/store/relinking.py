"""Brings the links graphs in line with the datasets of a new generation."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

import pyoxigraph

from dmlex_ld.store import links
from dmlex_ld.store.crossings import crossing_triples
from dmlex_ld.store.generation import dataset_folder, graph_iris
from dmlex_ld.store.index import Index
from dmlex_ld.store.manifest import Dataset


def relinked(
    folder: Path,
    graph: pyoxigraph.Store,
    datasets: Mapping[str, Dataset],
    changed: set[str],
    given: Collection[tuple[str, str]],
) -> dict[str, Dataset]:
    """Return the datasets with their new sizes. `given` names the pairs that have new links."""
    indexes = {d: Index(dataset_folder(folder, name)) for name, d in datasets.items()}
    links_graphs = {pyoxigraph.NamedNode(graph_iris(d.iri)[2]) for d in datasets.values()}
    resized = {}
    for name, dataset in datasets.items():
        own, links_graph = dataset_folder(folder, name), graph_iris(dataset.iri)[2]
        shares = {"crossings": crossing_triples(dataset, indexes)} if changed else {}
        for other in links.linked_names(own):
            if {name, other} & changed or (name, other) in given:
                kept = links.read_links(own, other)
                shares[f"to-{other}"] = links.live_triples(kept, graph, links_graph, links_graphs)
        growth = sum(links.set_live(own, *share, graph, links_graph) for share in shares.items())
        resized[name] = replace(dataset, triples=dataset.triples + growth)
    return resized
