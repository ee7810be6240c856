"""Builds the next generation beside the published one."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pyoxigraph

from dmlex_ld.formats.companion import Content
from dmlex_ld.model import Dictionary
from dmlex_ld.store import links
from dmlex_ld.store.change import Addition, Change
from dmlex_ld.store.companions import CompanionContent
from dmlex_ld.store.content import DictionaryContent
from dmlex_ld.store.crossings import crossing_triples
from dmlex_ld.store.generation import GRAPH, Generation, dataset_folder, graph_iris
from dmlex_ld.store.index import Index
from dmlex_ld.store.layout import share_file, share_files
from dmlex_ld.store.loader import Loader
from dmlex_ld.store.manifest import Dataset, Manifest, StoreError
from dmlex_ld.store.media import MEDIA, write_media
from dmlex_ld.store.particulars import Particulars

# Deleting a quad costs many times what loading one does, and a large graph never finishes.
_MOST_QUADS_DELETED = 300_000
_DELETION_COST = 8
# Compacting rewrites every file, which a small addition does not earn.
_SHARE_WORTH_COMPACTING = 0.1


def build(folder: Path, base_url: str, previous: Generation | None, change: Change) -> None:
    """Fill a new generation: the previous one's datasets, with a change."""
    before = previous.datasets if previous else {}
    kept = [d for name, d in before.items() if name not in {*change.added, *change.removed}]
    dropped = [dataset for dataset in before.values() if dataset not in kept]
    reused = previous is not None and not change.afresh and _is_cheaper_to_delete(dropped, kept)
    if previous and reused:
        share_files(previous.graph_folder, folder / GRAPH, unchanging=".sst")
    graph = pyoxigraph.Store(str(folder / GRAPH))
    datasets = {dataset.name: dataset for dataset in kept}
    if previous and reused:
        for name in datasets:
            share_files(dataset_folder(previous.folder, name), dataset_folder(folder, name))
        for iri in (iri for dataset in dropped for iri in graph_iris(dataset.iri)):
            graph.remove_graph(pyoxigraph.NamedNode(iri))
    additions = dict(change.added)
    if previous and not reused:
        for name in datasets:
            particulars = replace(previous.particulars(name), revision=Particulars().revision)
            additions[name] = Addition(previous.source(name), particulars)
    contents = {name: _content(each.content, base_url + name) for name, each in additions.items()}
    with Loader(graph) as loader:
        for content in contents.values():
            loader.load(content.quads())
        written = sum(content.triples for content in contents.values())
        if written > _SHARE_WORTH_COMPACTING * _triples(kept):
            loader.compact()
        for name, content in contents.items():
            dataset_folder(folder, name).mkdir()
            dataset = content.save(dataset_folder(folder, name), name)
            if name not in change.added:
                dataset = replace(dataset, loaded=before[name].loaded)
            datasets[name] = _furnish(folder, dataset, previous, additions[name])
    built = set(change.added if reused else datasets)
    for (name, other), given in change.links.items():
        links.write_links(dataset_folder(folder, name), other, given)
    datasets = _relinked(folder, graph, datasets, built | set(change.removed), change.links)
    graph.flush()
    ordered = tuple(datasets[name] for name in sorted(datasets))
    Manifest(base_url, previous.name if previous else None, ordered).write(folder)


def _relinked(
    folder: Path,
    graph: pyoxigraph.Store,
    datasets: Mapping[str, Dataset],
    changed: set[str],
    given: Collection[tuple[str, str]],
) -> dict[str, Dataset]:
    """Bring the links graphs in line with the datasets, and return those with their new sizes."""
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


def _content(source: Content, iri: str) -> DictionaryContent | CompanionContent:
    if isinstance(source, Dictionary):
        return DictionaryContent(source, iri)
    return CompanionContent(source, iri)


def _furnish(
    folder: Path, dataset: Dataset, previous: Generation | None, addition: Addition
) -> Dataset:
    """Add what is not in a dataset's source. That of its predecessor stays, unless given anew."""
    own, particulars, media = (
        dataset_folder(folder, dataset.name),
        addition.particulars,
        addition.media,
    )
    if previous and dataset.name in previous.datasets:
        earlier = dataset_folder(previous.folder, dataset.name)
        links.carry_over(earlier, own)
        with suppress(StoreError):  # Loading again is the remedy for damage.
            given = previous.particulars(dataset.name).given | particulars.given
            particulars = replace(particulars, given=given)
        if media is None and (earlier / MEDIA).exists():
            share_file(earlier / MEDIA, own / MEDIA)
    if media is not None:
        write_media(own, media)
    particulars.write(own)
    return replace(dataset, title=particulars.given.get("title") or dataset.title)


def _is_cheaper_to_delete(dropped: list[Dataset], kept: list[Dataset]) -> bool:
    deleted = _triples(dropped)
    return deleted <= _MOST_QUADS_DELETED and deleted * _DELETION_COST < _triples(kept)


def _triples(datasets: Iterable[Dataset]) -> int:
    return sum(dataset.triples for dataset in datasets)
