"""Builds the next generation beside the published one."""

from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pyoxigraph

from dmlex_ld.formats.companion import Content
from dmlex_ld.model import Dictionary
from dmlex_ld.rdf.terms import chunks
from dmlex_ld.store.companions import CompanionContent
from dmlex_ld.store.content import DictionaryContent
from dmlex_ld.store.generation import GRAPH, Generation, dataset_folder, graph_iris
from dmlex_ld.store.layout import share_files
from dmlex_ld.store.manifest import Dataset, Manifest

# One bulk load of everything needs four times the memory.
_BYTES_PER_CHUNK = 100 << 20
# Deleting a quad costs many times what loading one does, and a large graph never finishes.
_MOST_QUADS_DELETED = 300_000
_DELETION_COST = 8
# Compacting rewrites every file, which a small addition does not earn.
_SHARE_WORTH_COMPACTING = 0.1


def build(
    folder: Path,
    base_url: str,
    previous: Generation | None,
    added: Mapping[str, Content],
    removed: Collection[str] = (),
    *,
    afresh: bool = False,
) -> None:
    """Fill a new generation: the previous one's datasets, with some added, replaced or removed.

    `afresh` makes everything again from the stored sources, reusing no derived file.
    """
    before = previous.datasets if previous else {}
    kept = [d for name, d in before.items() if name not in added and name not in removed]
    dropped = [dataset for dataset in before.values() if dataset not in kept]
    reused = previous is not None and not afresh and _is_cheaper_to_delete(dropped, kept)
    if previous and reused:
        share_files(previous.graph_folder, folder / GRAPH, unchanging=".sst")
    graph = pyoxigraph.Store(str(folder / GRAPH))
    datasets = {dataset.name: dataset for dataset in kept}
    if previous and reused:
        for dataset in kept:
            name = dataset.name
            share_files(dataset_folder(previous.folder, name), dataset_folder(folder, name))
        for iri in (iri for dataset in dropped for iri in graph_iris(dataset.iri)):
            graph.remove_graph(pyoxigraph.NamedNode(iri))
    elif previous:
        for dataset in kept:
            again = _add(folder, graph, base_url, dataset.name, previous.source(dataset.name))
            datasets[dataset.name] = replace(again, loaded=dataset.loaded)
    for name, content in added.items():
        datasets[name] = _add(folder, graph, base_url, name, content)
    graph.flush()
    written = _triples(datasets[name] for name in added)
    if not reused or written > _SHARE_WORTH_COMPACTING * _triples(datasets.values()):
        graph.optimize()
    ordered = tuple(datasets[name] for name in sorted(datasets))
    Manifest(base_url, previous.name if previous else None, ordered).write(folder)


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


def _is_cheaper_to_delete(dropped: list[Dataset], kept: list[Dataset]) -> bool:
    deleted = _triples(dropped)
    return deleted <= _MOST_QUADS_DELETED and deleted * _DELETION_COST < _triples(kept)


def _triples(datasets: Iterable[Dataset]) -> int:
    return sum(dataset.triples for dataset in datasets)
