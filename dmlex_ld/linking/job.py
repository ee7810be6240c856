"""Linking two datasets of a store, at once or by way of a review."""

import logging
import os
from collections import defaultdict
from pathlib import Path

from dmlex_ld.capacity import collection_paused
from dmlex_ld.files.codes import NO_CONTENT
from dmlex_ld.files.source import seekable
from dmlex_ld.files.target import output_stream
from dmlex_ld.findings import InvalidDataError, Report, UsageError, quoted
from dmlex_ld.linking.codes import BAD_LINK
from dmlex_ld.linking.embeddings import SentenceModel
from dmlex_ld.linking.matching import Linking, Match, Side
from dmlex_ld.linking.review import REJECTED, read_table, write_table
from dmlex_ld.model.links import Link
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.store import Store, as_store

StrPath = str | os.PathLike[str]
_log = logging.getLogger(__name__)


def link(
    store: Store | StrPath,
    name: str,
    other: str,
    *,
    output: StrPath | None = None,
    min_score: float | None = None,
    model: StrPath | None = None,
    overwrite: bool = False,
) -> list[Link]:
    """Link one dataset to another, replacing its earlier links to that one.

    With `output`, publish nothing, and write the links there as a table for review. An
    existing file, which may hold a review, is replaced only if `overwrite` is set.
    `min_score` is the least score that a link may have, in place of the usual threshold.
    `model` is the name or folder of a sentence-embedding model, and needs the extra `semantic`.
    """
    if min_score is not None and not 0 <= min_score <= 1:
        raise UsageError(f"the least score is {min_score:g}; give a number from 0 to 1")
    opened = as_store(store)
    generation = opened.generation()
    datasets = generation.dataset(name), generation.dataset(other)
    if name == other:
        raise UsageError("give two different datasets to link")
    if output is not None:
        check_output(output, opened.folder)
        if not overwrite and os.fspath(output) != "-" and Path(output).is_file():
            raise UsageError(f"{output} exists, and may hold a review; --overwrite replaces it")
    sentence_model = None if model is None else SentenceModel(model)
    with collection_paused():
        matches = _matches(generation, datasets, min_score, sentence_model)
    links = [match.link for match in matches]
    if output is None:
        opened.put_links({(name, other): links})
    else:
        with output_stream(output) as stream:
            write_table(matches, stream)
    return links


def _matches(
    generation: Generation,
    datasets: tuple[Dataset, Dataset],
    min_score: float | None,
    model: SentenceModel | None,
) -> list[Match]:
    """Both datasets are in memory until this returns, and so not while links are published."""
    source, target = (Side(generation.indexes[d.name].whole(), d.iri_at) for d in datasets)
    linking = Linking(source, target, min_score=min_score, model=model)
    matches = linking.run()
    if not matches:
        _log.warning("No links were found. %s", linking.why_no_links(*(d.name for d in datasets)))
    return matches


def apply_links(store: Store | StrPath, file: StrPath) -> list[Link]:
    """Publish a reviewed table. It replaces all links between the datasets that it links."""
    opened = as_store(store)
    generation, report = opened.generation(), Report(os.fspath(file))
    by_pair: dict[tuple[str, str], dict[tuple[str, ...], Link]] = defaultdict(dict)
    with seekable(os.fspath(file)) as path:
        rows = list(read_table(Path(path), report))
    for line, row in rows:
        name = _owner(generation, row.source)
        other = _owner(generation, row.target, besides=name)
        if name and other:
            kept = by_pair[name, other]
            if row.relation != REJECTED:
                kept.setdefault(row[:3], row)
        else:
            end, iri = ("target", row.target) if name else ("source", row.source)
            where = "another dataset" if name else "any dataset"
            message = f"the {end} {quoted(iri)} is no entry or sense of {where} in the store"
            report.add(BAD_LINK, message, line=line)
    if report.problems:
        raise InvalidDataError(sorted(report.findings(()), key=lambda finding: finding.line or 0))
    if not rows:
        raise report.fail(
            NO_CONTENT, f'the table has no rows; to reject links, mark them "{REJECTED}"'
        )
    opened.put_links({pair: list(links.values()) for pair, links in by_pair.items()})
    return [each for links in by_pair.values() for each in links.values()]


def _owner(generation: Generation, iri: str, besides: str | None = None) -> str | None:
    for dataset in generation.datasets_that_may_hold(iri):
        node = generation.indexes[dataset.name].node_at(dataset.path_of(iri))
        if dataset.name != besides and node and node.type.name in ("entry", "sense"):
            return dataset.name
    return None
