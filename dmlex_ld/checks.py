"""The second stage of the pipeline, for a whole document: find what is wrong, or repair it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dmlex_ld.document import Document, Reading, reading_of
from dmlex_ld.findings import Finding, InvalidDataError, Report, conforms
from dmlex_ld.formats.common.codes import NO_CONTENT
from dmlex_ld.model import Dictionary
from dmlex_ld.model.garbage import collection_paused
from dmlex_ld.naming import own_iris


@collection_paused()
def check_document(document: Document, shapes: Sequence[Path]) -> list[Finding]:
    """Return what breaks the rules of the document's kind, or a publisher's shapes."""
    from dmlex_ld.validation.checking import check, check_triples  # pySHACL is slow to import.

    reading = reading_of(document)
    report = Report(reading.report.file)
    for content, base in zip(reading.contents, own_iris(document), strict=True):
        if not isinstance(content, Dictionary):
            content.check(report)
            check_triples(content.asserted(base), shapes, report)
        elif shapes or reading.unrepaired is None:
            check(content, report, base=base, extra_shapes=shapes)
    if not shapes:
        report.problems += reading.unrepaired or ()
    return reading.describe(report)


@collection_paused()
def repair_document(document: Document) -> None:
    """Make the safe fixes, and add each to the document's findings: summed up, for an import.

    Raise InvalidDataError if they leave no entry.
    """
    from dmlex_ld.validation.repair.repairing import accept_losses, repair, summed_up

    reading = reading_of(document)
    repairs = Report()
    accept_losses(reading.report)
    if reading.companion:
        reading.companion.repair(repairs)
    had_entries = _has_entries(reading)
    reading.unrepaired = []
    for dictionary, base in zip(reading.dictionaries, own_iris(document), strict=False):
        reading.unrepaired += repair(dictionary, repairs, base=base)
    if reading.is_imported:
        reading.report.problems += summed_up(repairs.problems)
    else:
        reading.report.problems += repairs.problems
    if had_entries and not _has_entries(reading):
        raise reading.report.fail(NO_CONTENT, "no entry is left, since each was set aside")


def _has_entries(reading: Reading) -> bool:
    return any(dictionary.entries for dictionary in reading.dictionaries)


@collection_paused()
def map_to_dmlex(document: Document, report: Report, base: str) -> Document:
    """Map a companion to dictionaries. It never promised DMLex's rules, so they are repaired."""
    companion = reading_of(document).companion
    if companion is None:
        return document
    own_rules = Report(report.file)
    companion.check(own_rules)
    findings = own_rules.findings(())
    if not conforms(findings):
        raise InvalidDataError(report.findings(()) + findings)
    dictionaries = companion.as_dictionaries(base, report)
    reading = replace(reading_of(document), contents=dictionaries, report=report, is_imported=True)
    mapped = Document(document.name, reading)
    repair_document(mapped)
    return mapped
