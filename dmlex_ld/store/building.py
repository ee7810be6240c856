"""Builds the next generation beside the published one."""

from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pyoxigraph

from dmlex_ld.formats.companion import Content
from dmlex_ld.model import Dictionary
from dmlex_ld.rdf.terms import chunks
from dmlex_ld.store import links
from dmlex_ld.store.change import Change
from dmlex_ld.store.companions import CompanionContent
from dmlex_ld.store.content import DictionaryContent
from dmlex_ld.store.crossings import crossing_triples
from dmlex_ld.store.generation import GRAPH, Generation, dataset_folder, graph_iris
from dmlex_ld.store.index import Index
from dmlex_ld.store.layout import share_file, share_files
from dmlex_ld.store.manifest import Dataset, Manifest, StoreError
from dmlex_ld.store.media import MEDIA, write_media
from dmlex_ld.store.particulars import Particulars

# One bulk load of everything needs four times the memory.
_BYTES_PER_CHUNK = 100 << 20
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
    elif previous:
        for dataset in kept:
            again = _add(folder, graph, base_url, dataset.name, previous.source(dataset.name))
            particulars = replace(
                previous.particulars(dataset.name), revision=Particulars().revision
            )
            _furnish(folder, again, previous, particulars, None)
            datasets[dataset.name] = replace(dataset, triples=again.triples)
    for name, addition in change.added.items():
        dataset = _add(folder, graph, base_url, name, addition.content)
        datasets[name] = _furnish(folder, dataset, previous, addition.particulars, addition.media)
    built = set(change.added if reused else datasets)
    for (name, other), given in change.links.items():
        links.write_links(dataset_folder(folder, name), other, given)
    datasets = _relinked(folder, graph, datasets, built | set(change.removed), change.links)
    graph.flush()
    written = _triples(datasets[name] for name in built)
    if written > _SHARE_WORTH_COMPACTING * _triples(datasets.values()):
        graph.optimize()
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


def _add(
    folder: Path, graph: pyoxigraph.Store, base_url: str, name: str, source: Content
) -> Dataset:
    iri = base_url + name
    content = (
        DictionaryContent(source, iri)
        if isinstance(source, Dictionary)
        else CompanionContent(source, iri)
    )
    dataset_folder(folder, name).mkdir()
    # Oxigraph stores one chunk while Python makes the next.
    with ThreadPoolExecutor(max_workers=1) as loader:
        loading: Future[None] | None = None
        for chunk in chunks(content.quads(), _BYTES_PER_CHUNK):
            if loading:
                loading.result()
            loading = loader.submit(
                graph.bulk_load, chunk, pyoxigraph.RdfFormat.N_QUADS, lenient=True
            )
        dataset = content.save(dataset_folder(folder, name), name)
        if loading:
            loading.result()
    return dataset


def _furnish(
    folder: Path,
    dataset: Dataset,
    previous: Generation | None,
    particulars: Particulars,
    media: Mapping[str, Path] | None,
) -> Dataset:
    """Add what is not in a dataset's source. That of its predecessor stays, unless given anew."""
    own = dataset_folder(folder, dataset.name)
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
