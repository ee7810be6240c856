"""Merges two datasets of a store into a file, by the links between them."""

import os
from pathlib import Path

from dmlex_ld import exporting, pipeline
from dmlex_ld.capacity import collection_paused
from dmlex_ld.document import Content, Document, Reading
from dmlex_ld.files.codes import NO_CONTENT
from dmlex_ld.findings import Finding, InvalidDataError, Report, UsageError, quoted
from dmlex_ld.formats.registry import output_format
from dmlex_ld.linking.calibration import THRESHOLD
from dmlex_ld.linking.job import check_pair, proposed
from dmlex_ld.merging.bilingual import Pairing, bilingual, by_shared_synsets
from dmlex_ld.merging.sources import MergeSource, credit_for
from dmlex_ld.merging.union import union
from dmlex_ld.merging.with_wordnet import Synsets, enriched, new_wordnet
from dmlex_ld.model import Dictionary
from dmlex_ld.model.languages import primary_language
from dmlex_ld.model.links import OUTSIDE, REJECTED, LinkRecord
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.names import name_from_file
from dmlex_ld.store.store import Store, as_store

StrPath = str | os.PathLike[str]
RESULTS = ("wordnet", "dictionary", "bilingual")
_WORDNET = "wordnet"
_HINT = 0.15
"""A link too weak to publish may add to the evidence for a translation."""
_SAME = ("exactMatch", "closeMatch")


def merge(
    store: Store | StrPath,
    name: str,
    other: str,
    destination: StrPath,
    *,
    make: str,
    min_score: float | None = None,
    format: str | None = None,
    overwrite: bool = False,
    force: bool = False,
) -> list[Finding]:
    """Write a "wordnet", a "dictionary" or a "bilingual" dictionary made of two datasets.

    It follows their published links or, if there are none, finds some. `force` goes on although
    the licences seem to forbid it. Return what there is to say of the result.
    """
    if make not in RESULTS:
        raise UsageError(f"a merge cannot make {quoted(make)}; give one of: {', '.join(RESULTS)}")
    opened, path = as_store(store), os.fspath(destination)
    generation = opened.generation()
    check_pair(generation, name, other, min_score)
    check_output(destination, opened.folder)
    if not overwrite and path != "-" and Path(path).is_file():
        raise UsageError(f"{path} exists; --overwrite replaces it")
    if make == _WORDNET and format is None:
        suffixes = Path(path.lower()).suffixes
        format = "wn-lmf" if ".xml" in suffixes or path == "-" else None
        format = "wn-json" if ".json" in suffixes else format
    output_format(format, destination)
    first, second = (MergeSource(generation, each) for each in (name, other))
    if make != "bilingual" and first.dataset.kind == _WORDNET != second.dataset.kind:
        first, second = second, first
    if make == _WORDNET and second.dataset.kind != _WORDNET:
        raise UsageError(f"neither {name} nor {other} is a wordnet, and a new one needs a model")
    report = Report(None if path == "-" else path)
    credit = credit_for((first, second), report, force=force)
    stem = name_from_file(path) if path != "-" else f"{first.name}-{make}"
    with collection_paused():
        content: Content
        if make == "bilingual":
            content = bilingual(
                first, second, *_pairings(generation, name, other, min_score), report
            )
        elif second.dataset.kind == _WORDNET:
            links = _links(generation, first.name, second.name, min_score)
            links += _kept(generation, first.name, OUTSIDE, min_score)  # An ILI may be among them.
            synsets = Synsets(first, second, links)
            if not synsets.members:
                raise report.fail(NO_CONTENT, f"no sense of {first.name} is linked to a synset")
            if make == _WORDNET:
                content = new_wordnet(first, synsets, stem, credit, report)
            else:
                content = enriched(first, second, synsets, report)
        else:
            _check_one_language(first, second)
            content = union(first, second, _links(generation, name, other, min_score), report)
        if isinstance(content, Dictionary):
            if not content.entries:
                raise report.fail(NO_CONTENT, f"no sense of {name} is linked to one of {other}")
            credit.give_to(content)
        return _written(
            Document(stem, Reading([content], report, True)), destination, format, overwrite
        )


def _written(
    document: Document, path: StrPath, format: str | None, overwrite: bool
) -> list[Finding]:
    pipeline.repair_document(document)
    verdict = pipeline.validate(document)
    if not verdict.conforms:
        raise InvalidDataError(verdict.findings)
    return verdict.findings + exporting.write(document, path, format=format, overwrite=overwrite)


def _check_one_language(*sources: MergeSource) -> None:
    languages = [each.dataset.language for each in sources]
    if len(set(map(primary_language, languages)) - {"und"}) > 1:
        named = " and ".join(f"{s.name} is in {s.dataset.language}" for s in sources)
        raise UsageError(f"{named}. To translate one into the other, use --make bilingual")


def _both_ways(generation: Generation, name: str, other: str) -> list[LinkRecord]:
    back = [] if other == OUTSIDE else generation.links(other, name)
    return generation.links(name, other) + [
        k._replace(source=k.target, target=k.source) for k in back
    ]


def _kept(generation: Generation, name: str, other: str, least: float | None) -> list[LinkRecord]:
    """Return the published links that say "the same". An accepted one needs no score."""
    links = _both_ways(generation, name, other)
    denied = {each.ends for each in links if each.date and each.relation not in _SAME}
    same = (k for k in links if k.stands and k.relation in _SAME and k.ends not in denied)
    return [each for each in same if each.date or each.score >= (least or 0)]


def _links(generation: Generation, name: str, other: str, least: float | None) -> list[LinkRecord]:
    standing = [each for each in _both_ways(generation, name, other) if each.relation != REJECTED]
    scores = [each.score for each in standing if not each.date]
    kept = _kept(generation, name, other, least)
    if standing and (least is None or least >= min(scores, default=1)):
        return kept
    return kept + proposed(generation, name, other, least, None)


def _pairings(
    generation: Generation, name: str, other: str, least: float | None
) -> tuple[list[Pairing], float]:
    """Return the evidence of links and of shared synsets, and the least score of a translation."""
    limit = THRESHOLD if least is None else least
    published = _both_ways(generation, name, other)
    is_linked = any(each.relation != REJECTED for each in published)
    links = _links(generation, name, other, least if is_linked else min(limit, _HINT))
    found = [(*each.ends, 1 if each.date else each.score) for each in links]
    if is_linked and least is None:
        limit = min([limit, *(score for _, _, score in found)])
    decided = {each.ends for each in published if each.date}
    for each in generation.datasets.values():
        if each.kind == _WORDNET and each.name not in (name, other):
            ours, theirs = (_kept(generation, n, each.name, None) for n in (name, other))
            found += [pair for pair in by_shared_synsets(ours, theirs) if pair[:2] not in decided]
    return found, limit
