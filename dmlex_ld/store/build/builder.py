"""Builds the next generation beside the published one."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pyoxigraph
from pyoxigraph import NamedNode, RdfFormat

from dmlex_ld.capacity import require_disk_space
from dmlex_ld.derive.census import triples_in
from dmlex_ld.derive.quads import DatasetQuads
from dmlex_ld.document import Content
from dmlex_ld.model import Dictionary
from dmlex_ld.model.terms import Triple, chunks, lines, parsed
from dmlex_ld.store.build.change import Change
from dmlex_ld.store.build.following import places_after_change
from dmlex_ld.store.build.loader import Loader
from dmlex_ld.store.build.pending import PendingDataset, move_references
from dmlex_ld.store.catalogue import catalogue_triples
from dmlex_ld.store.disk.comments import comment_triples, write_comments
from dmlex_ld.store.disk.layout import share_files
from dmlex_ld.store.disk.manifest import Dataset, Manifest
from dmlex_ld.store.disk.triple_list import GraphWriter, ListWriter
from dmlex_ld.store.generation import (
    CATALOGUE,
    GRAPH,
    LISTS,
    Generation,
    comments_graph,
    dataset_folder,
    graph_iris,
    history_graph,
)
from dmlex_ld.store.history.provenance import provenance
from dmlex_ld.store.history.reader import HISTORY, History
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.links import files as links
from dmlex_ld.store.links.relinking import follow_reload, relinked
from dmlex_ld.store.suggestions.publishing import comments_to_show
from dmlex_ld.store.suggestions.queue import Suggestion
from dmlex_ld.store.suggestions.whereabouts import read_places, write_places

_BYTES_PER_CHUNK = 16 << 20
_BYTES_WORTH_A_BULK_LOAD = 1 << 20
# Deleting a quad and compacting afterwards take about this many times as long as loading one.
_DELETION_COST = 2
# Compacting rewrites every file, which a small addition does not earn.
_SHARE_WORTH_COMPACTING = 0.25
_LEAST_BYTES_PER_QUAD = 200
_LEAST_BYTES_PER_LISTED_QUAD = 20
Derive = Callable[[Content, str, str], DatasetQuads]


def with_history_graph(
    folder: Path, dataset: Dataset, graph: GraphWriter, holder: Generation | None
) -> Dataset:
    """Return the dataset with its new size."""
    held = holder.histories.get(dataset.name) if holder else None
    name, has_history = history_graph(dataset), (folder / HISTORY).exists()
    if not has_history:
        growth = _replace(graph, name, provenance(held, dataset), ()) if held else 0
        return replace(dataset, has_history=False, triples=dataset.triples + growth)
    with closing(Index(folder)) as index, closing(History(folder, index)) as history:
        known = len(held.revisions) if held else 0
        if held and known == len(history.revisions) and held.stamp != history.stamp:  # An erasure.
            growth = _replace(graph, name, provenance(held, dataset), provenance(history, dataset))
        else:
            growth = _add(graph, name, provenance(history, dataset, known))
    return replace(dataset, has_history=True, triples=dataset.triples + growth)


def with_comments_graph(
    folder: Path,
    dataset: Dataset,
    graph: GraphWriter,
    holder: Generation | None,
    suggestions: Sequence[Suggestion],
) -> Dataset:
    """Also write the comments that its pages show. Return the dataset with its new size."""
    held = holder.comments(dataset.name) if holder else []
    with closing(Index(folder)) as index:
        comments = comments_to_show(suggestions, dataset, folder, index)
    write_comments(folder, comments)
    before, after = (
        [triple for comment in each for triple in comment_triples(comment)]
        for each in (held, comments)
    )
    growth = _replace(graph, comments_graph(dataset), before, after) if before != after else 0
    return replace(dataset, has_comments=bool(comments), triples=dataset.triples + growth)


def _replace(
    graph: GraphWriter, name: str, before: Iterable[Triple], after: Iterable[Triple]
) -> int:
    old, new = set(before), set(after)
    for quad in parsed(lines([triple], name) for triple in old - new):
        graph.remove(quad)
    if not new:
        graph.remove_graph(NamedNode(name))
    return _add(graph, name, new - old) - len(old - new)


def _add(graph: GraphWriter, name: str, triples: Iterable[Triple]) -> int:
    count = 0
    for chunk in chunks((lines([triple], name) for triple in triples), _BYTES_PER_CHUNK):
        count += chunk.count(b"\n")
        if len(chunk) < _BYTES_WORTH_A_BULK_LOAD:
            graph.extend(parsed([chunk.decode()]))
        else:
            graph.bulk_load(chunk, RdfFormat.N_QUADS, lenient=True)
    return count


def build(
    folder: Path,
    base_url: str,
    previous: Generation | None,
    change: Change,
    derive: Derive,
    suggestions: Sequence[Suggestion],
) -> None:
    """Fill a new generation: the previous one's datasets, with a change.

    `derive` gives the quads of an unchanged dataset again, if the graph is started afresh.
    Of the readers' `suggestions`, the accepted comments are published.
    """
    before = previous.datasets if previous else {}
    pending = [_succeeding(each, previous) for each in change.added]
    for each in pending:
        each.check_losses()
    ending = {*(each.name for each in pending), *change.removed}
    datasets = {name: dataset for name, dataset in before.items() if name not in ending}
    patches = {each.name: patch for each in pending if (patch := each.plan_patch())}
    kept = [*datasets.values(), *(before[name] for name in patches)]
    dropped = [dataset for dataset in before.values() if dataset not in kept]
    can_delete = change.external_only or _is_cheaper_to_delete(dropped, kept)
    is_copy = not change.afresh and can_delete
    if previous and is_copy:
        graph = _copy(previous, folder, datasets)
    else:
        graph, patches, kept, dropped = _open_graph(folder, change.external_only), {}, [], []
        if previous:
            pending += [_from_stored_source(name, previous, base_url, derive) for name in datasets]
    whole = [each.quads for each in pending if each.name not in patches]
    _require_room(folder, whole, change.external_only)
    with Loader(graph) as loader:
        loader.remove([name for dataset in dropped for name in graph_iris(dataset)])
        for quads in whole:
            loader.load(quads)
        written = sum(quads.census.properties.total() for quads in whole) + _triples(dropped)
        if written > _SHARE_WORTH_COMPACTING * _triples(kept):
            loader.compact()
        for each in pending:
            datasets[each.name] = each.write(folder, graph, patches.get(each.name))
    reloaded = {each.name: each.correspondence for each in pending if each.correspondence}
    for each in pending:
        if each.correspondence or not each.is_rebuilt:
            follow_reload(folder, datasets, each.name, each.correspondence)
    for name, metadata in change.described.items():
        metadata.write(dataset_folder(folder, name))
        with closing(Index(dataset_folder(folder, name))) as index:
            title = metadata.recipe.title or index.head.root.text("title") or name
        datasets[name] = replace(datasets[name], title=title)
    for (name, other), given in change.links.items():
        links.write_links(dataset_folder(folder, name), other, given)
    changed = {*(each.name for each in pending), *change.removed}
    datasets = relinked(folder, graph, datasets, changed, change.links)
    if previous and (edit := change.history):
        own = dataset_folder(folder, edit.dataset)
        edit.apply(own, datasets[edit.dataset], previous.histories.get(edit.dataset))
    known = {**read_places(previous.folder), **change.places} if previous else {}
    folders = {name: dataset_folder(folder, name) for name in datasets}
    successors = {name: each.successor for name, each in reloaded.items()}
    write_places(folder, places_after_change(suggestions, known, previous, folders, successors))
    for name, dataset in datasets.items():
        holder = previous if before.get(name) in kept else None
        dataset = with_history_graph(folders[name], dataset, graph, holder)
        datasets[name] = with_comments_graph(folders[name], dataset, graph, holder, suggestions)
    ordered = tuple(datasets[name] for name in sorted(datasets))
    loaded = [each for each in pending if not each.is_rebuilt]
    if loaded and not change.afresh and all(each.changes_nothing(folder) for each in loaded):
        change = replace(change, amends=True)  # A nightly load must not use up the way back.
    Manifest(base_url, _way_back(previous, change), ordered).write(folder)
    _renew_catalogue(Generation(folder), graph, previous if is_copy else None)
    graph.flush()


def _renew_catalogue(generation: Generation, graph: GraphWriter, holder: Generation | None) -> None:
    """It leaves out what a dataset's own graphs say, so that no triple is in two."""
    name = generation.catalogue_graph
    triples = [
        triple
        for triple, places in catalogue_triples(generation)
        if not any(quad in graph for quad in parsed(lines([triple], each) for each in places))
    ]
    held = triples_in([(holder.folder / CATALOGUE).read_text("utf-8")]) if holder else []
    _replace(graph, name, held, triples)
    (generation.folder / CATALOGUE).write_text(
        lines(sorted(set(triples)), name), "utf-8", newline=""
    )


def _way_back(previous: Generation | None, change: Change) -> str | None:
    if previous is None or change.is_final:
        return None
    return previous.manifest.previous if change.amends else previous.name


def _succeeding(pending: PendingDataset, previous: Generation | None) -> PendingDataset:
    if previous and pending.name in previous.datasets:
        return replace(pending, previous=previous)
    return pending


def _from_stored_source(
    name: str, previous: Generation, base_url: str, derive: Derive
) -> PendingDataset:
    source = previous.source(name)
    if base_url != previous.base_url and isinstance(source, Dictionary):
        move_references(source, previous.base_url, base_url)
    metadata = previous.metadata_to_rebuild(name)
    quads = derive(source, base_url + name, metadata.axioms)
    return PendingDataset(name, quads, metadata, previous=previous, is_rebuilt=True)


def _copy(previous: Generation, folder: Path, names: Iterable[str]) -> GraphWriter:
    """Share the named datasets' files, and the graph's. Return that graph."""
    for name in names:
        share_files(dataset_folder(previous.folder, name), dataset_folder(folder, name))
    if previous.is_external_only:
        share_files(previous.folder / LISTS, folder / LISTS, unchanging=".sqlite")
    else:
        share_files(previous.graph_folder, folder / GRAPH, unchanging=".sst")
    return _open_graph(folder, previous.is_external_only)


def _require_room(folder: Path, whole: list[DatasetQuads], external_only: bool) -> None:
    size = _LEAST_BYTES_PER_LISTED_QUAD if external_only else _LEAST_BYTES_PER_QUAD
    require_disk_space(folder.parent.parent, size * sum(quads.least_count for quads in whole))


def _open_graph(folder: Path, external_only: bool) -> GraphWriter:
    if external_only:
        return ListWriter(folder / LISTS)
    return pyoxigraph.Store(str(folder / GRAPH))


def _is_cheaper_to_delete(dropped: list[Dataset], kept: list[Dataset]) -> bool:
    """Either way, the work is at most a few times that of loading what is dropped."""
    return _triples(dropped) * _DELETION_COST < _triples(kept)


def _triples(datasets: Iterable[Dataset]) -> int:
    return sum(dataset.triples for dataset in datasets)
