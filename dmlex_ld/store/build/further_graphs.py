"""Keeps the graphs of a dataset's history and of its readers' comments in step with their files.

`holder` is the generation whose triples of this dataset the new graph already has, if any.
"""

from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from pyoxigraph import NamedNode, RdfFormat

from dmlex_ld.rdf.terms import Triple, chunks, lines, parsed
from dmlex_ld.store.disk.comments import comment_triples, write_comments
from dmlex_ld.store.disk.list_writer import GraphWriter
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import Generation, comments_graph, history_graph
from dmlex_ld.store.history.provenance import provenance
from dmlex_ld.store.history.reader import HISTORY, History
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.suggestions.publishing import comments_to_show
from dmlex_ld.store.suggestions.queue import Suggestion

_BYTES_PER_CHUNK = 16 << 20
_BYTES_WORTH_A_BULK_LOAD = 1 << 20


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
