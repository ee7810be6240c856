"""Tells the user how an import went: what was kept, what was lost, and whether it makes sense."""

from collections import Counter
from collections.abc import Sequence

from dmlex_ld.files import codes
from dmlex_ld.findings import Report, counted, quoted
from dmlex_ld.ledger import Fate, Ledger
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import pictures

SEE_PROOF = "`dmlex-ld proof` shows the source beside the result"
_MEANINGS = ("definition", "headwordTranslation", "headwordExplanation")
_PATHS_NAMED = 6
_LOSSES_NAMED = 20


def report_import(dictionaries: Sequence[Dictionary], report: Report) -> None:
    """Sum up the report's ledger. Raise InvalidDataError if the import gave no entry."""
    if not any(dictionary.entries for dictionary in dictionaries):
        raise report.fail(codes.NO_CONTENT, "the file has no entry that can be read")
    report_ledger(report)
    for dictionary in dictionaries:
        _warn_of_missing_meanings(dictionary, report)


def report_ledger(report: Report) -> None:
    if report.ledger.tallies:
        report.add(codes.COVERAGE, _coverage(report.ledger))
        _warn_of_losses(report.ledger, report)


def _coverage(ledger: Ledger) -> str:
    sizes = ledger.sizes()
    shares = [f"{percent(sizes[Fate.MAPPED], sizes.total())} mapped"]
    for fate in (Fate.KEPT, Fate.IGNORED, Fate.WITHHELD, Fate.LOST):
        if sizes[fate]:
            shares.append(f"{percent(sizes[fate], sizes.total())} {fate}")
    message = f"of the source's {sizes.total():,} {ledger.unit}: {', '.join(shares)}"
    kept: Counter[str] = Counter()
    for path, _, tally in ledger.largest(Fate.KEPT):
        kept[path] += tally.size
    if kept:
        named = ", ".join(f"{path} ({size:,})" for path, size in kept.most_common(_PATHS_NAMED))
        message += f". Notes are published too; most come from {named}. {SEE_PROOF}"
    return message


def percent(part: int, whole: int) -> str:
    """Round down, so that only all is 100%."""
    tenths = part * 1000 // whole
    if part and not tenths:
        return "under 0.1%"
    return f"{tenths / 10:g}%"


def _warn_of_losses(ledger: Ledger, report: Report) -> None:
    losses = ledger.largest(Fate.LOST)
    for path, outcome, tally in losses[:_LOSSES_NAMED]:
        message = (
            f"{path} was lost {counted(tally.pieces, 'time')}: {outcome.place}. "
            f"The first is {quoted(tally.sample)}, at {tally.where}. {SEE_PROOF}"
        )
        report.add(codes.LOST_CONTENT, message)
    if rest := losses[_LOSSES_NAMED:]:
        size = sum(tally.size for _, _, tally in rest)
        message = f"{size:,} more {ledger.unit} were lost, at {counted(len(rest), 'path')}"
        report.add(codes.LOST_CONTENT, f"{message}. {SEE_PROOF}")


def _warn_of_missing_meanings(dictionary: Dictionary, report: Report) -> None:
    empty = [entry.text("headword") for entry in dictionary.entries if not _has_meaning(entry)]
    if len(empty) * 2 > len(dictionary.entries):
        message = (
            f"{len(empty):,} of {counted(len(dictionary.entries), 'entry', 'entries')} ended up "
            f"with no definition or translation, such as {quoted(empty[0])}. "
            f"{SEE_PROOF}"
        )
        report.add(codes.NO_MEANINGS, message)


def _has_meaning(entry: Node) -> bool:
    for sense in entry.all("sense"):
        if any(name in sense.children for name in _MEANINGS) or pictures(sense):
            return True
    return False
