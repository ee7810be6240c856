"""Linking two datasets of a store, at once or by way of a review."""

import hashlib
import io
import logging
import os
from contextlib import suppress
from pathlib import Path

from dmlex_ld.capacity import collection_paused
from dmlex_ld.files.codes import NO_CONTENT
from dmlex_ld.files.source import seekable
from dmlex_ld.files.target import output_stream
from dmlex_ld.findings import DmlexError, InvalidDataError, Report, UsageError
from dmlex_ld.importing.withholding import without_addresses
from dmlex_ld.linking.decisions import Linksets, Pair, Review, undecided
from dmlex_ld.linking.embeddings import SentenceModel
from dmlex_ld.linking.matching import Linking, Side
from dmlex_ld.linking.review import UNDECIDED, read_table, write_table
from dmlex_ld.model.address import segment
from dmlex_ld.model.links import REJECTED, Link, LinkRecord
from dmlex_ld.store.dumps import write_linkset
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.links import sssom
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
    """Link one dataset to another. Earlier proposals are replaced, and decisions stay.

    With `output`, publish nothing, and write the links there as a table for review, which is
    in SSSOM if the name ends in .sssom.tsv. An existing file, which may hold a review, is
    replaced only if `overwrite` is set.
    `min_score` is the least score that a link may have, in place of the usual threshold.
    `model` is the name or folder of a sentence-embedding model, and needs the extra `semantic`.
    """
    opened = as_store(store)
    if output is not None:
        check_output(output, opened.folder)
        if not overwrite and os.fspath(output) != "-" and Path(output).is_file():
            raise UsageError(f"{output} exists, and may hold a review; --overwrite replaces it")
    generation = opened.generation()
    proposals = proposed(generation, name, other, min_score, model)
    decisions = [each for each in generation.links(name, other) if each.date]
    records = sorted(decisions + proposals, key=lambda each: each.ends)
    if output is None:
        opened.put_links({(name, other): records})
    else:
        _write_for_review(generation, (name, other), decisions + proposals, output)
    return [each.link for each in decisions + proposals if each.stands]


def proposed(
    generation: Generation, name: str, other: str, min_score: float | None, model: StrPath | None
) -> list[LinkRecord]:
    """Return the links that no reviewer has decided."""
    check_pair(generation, name, other, min_score)
    sentence_model = None if model is None else SentenceModel(model)
    with collection_paused():
        source, target = (side_of(generation, each) for each in (name, other))
        linking = Linking(source, target, min_score=min_score, model=sentence_model)
        matches = linking.run()
    if not matches:
        _log.warning("No links were found. %s", linking.why_no_links(name, other))
    return undecided(matches, generation.links(name, other) + generation.links(other, name))


def check_pair(generation: Generation, name: str, other: str, min_score: float | None) -> None:
    if min_score is not None and not 0 <= min_score <= 1:
        raise UsageError(f"the least score is {min_score:g}; give a number from 0 to 1")
    if generation.dataset(name) == generation.dataset(other):
        raise UsageError("give two different datasets")


def side_of(generation: Generation, name: str) -> Side:
    return Side(generation.indexes[name].whole(), generation.dataset(name).iri_at)


def _write_for_review(
    generation: Generation, pair: Pair, links: list[LinkRecord], output: StrPath
) -> None:
    """The store keeps a copy, by which it later knows the rows that were deleted."""
    is_sssom = os.fspath(output).lower().endswith(sssom.ENDING)
    rows = [_as_it_is_now(generation, pair, each) for each in links if each.is_doubtful]
    rows = ([] if is_sssom else rows) + [each for each in links if not each.is_doubtful]
    copy = io.StringIO()
    write_table(rows, copy)
    name = "t" + hashlib.sha256(copy.getvalue().encode()).hexdigest()[:10]
    with output_stream(output) as stream:
        text = io.TextIOWrapper(stream, encoding="utf-8", newline="")
        if is_sssom:
            write_linkset(generation, pair, rows, text, f"#table-{name}")
        else:
            write_table(rows, text, name)
        text.detach()
    with suppress(OSError, DmlexError):  # A store that cannot be written can still be linked.
        _copy_of(generation, name).parent.mkdir(exist_ok=True)
        with output_stream(_copy_of(generation, name)) as stream:
            stream.write(copy.getvalue().encode())


def _as_it_is_now(generation: Generation, pair: Pair, link: LinkRecord) -> LinkRecord:
    source, target = (
        (end.has_changed and generation.ends(name).at(end.iri)) or end
        for name, end in zip(pair, (link.source, link.target), strict=True)
    )
    return link._replace(source=source, relation=UNDECIDED, target=target, date="", author="")


def _copy_of(generation: Generation, table: str) -> Path:
    return generation.folder.parent.parent / "tables" / f"{segment(table)[:40]}.tsv.gz"


def apply_links(store: Store | StrPath, file: StrPath, *, author: str = "") -> list[Link]:
    """Publish a reviewed table. Its rows become decisions, which later linking keeps.

    If `link` wrote the table, the rows that were deleted from it are rejected.
    `author` is for the decisions whose rows name none.
    """
    opened = as_store(store)
    named, linksets = reviewed(opened.generation(), file, author)
    opened.put_links(linksets)
    return [each.link for each in named if each.stands and each.relation != UNDECIDED]


def reviewed(
    generation: Generation, file: StrPath, author: str = "", *, is_kept: bool = False
) -> tuple[list[LinkRecord], Linksets]:
    """Return a table's rows, and the links that follow. One that a project kept only adds."""
    report = Report(os.fspath(file))
    with seekable(os.fspath(file)) as path:
        table = read_table(Path(path), report)
    review = Review(generation, report, without_addresses(author))
    copy = _copy_of(generation, table.name or "")
    written = read_table(copy, Report(str(copy))) if table.name and copy.exists() else None
    rows = review.located(table.without_stale_texts(written), is_lenient=is_kept)
    if report.problems:
        raise InvalidDataError(sorted(report.findings(()), key=lambda finding: finding.line or 0))
    if not table.rows:
        message = f'the table has no rows; to reject links, mark them "{REJECTED}"'
        raise report.fail(NO_CONTENT, message)
    offered: Linksets = {}
    if written:
        offered = review.located(written, is_lenient=True)
    elif table.name is not None and not is_kept:  # It was written with another store.
        offered = {pair: [k for k in generation.links(*pair) if not k.date] for pair in rows}
    pairs = dict.fromkeys([*rows, *offered])
    linksets = {p: review.applied(p, rows.get(p, []), offered.get(p, [])) for p in pairs}
    return [row for each in rows.values() for row in each], linksets
