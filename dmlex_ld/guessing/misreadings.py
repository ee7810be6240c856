"""Asks of a finished import whether it looks like a dictionary. Every importer's passes here."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from dmlex_ld.findings import Code, Report, Severity, quoted
from dmlex_ld.guessing.languages import NATIONAL, are_akin, likely_language, scripts_of
from dmlex_ld.guessing.names import read_header
from dmlex_ld.guessing.values import Values, has_markup
from dmlex_ld.importing.field_map import as_argument
from dmlex_ld.ledger import Fate, Ledger
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import notes
from dmlex_ld.model.languages import primary_language
from dmlex_ld.recipe import key_of

MISREAD = Code("misread", Severity.VIOLATION)
DOUBTFUL_READING = Code("doubtful-reading", Severity.WARNING)
_ENTRIES_SAMPLED, _LEAST_ENTRIES, _WORDS_IN_A_FRAME, _MOST_OFFERED = 300, 5, 3, 8
_LEAST_LETTERS = 200
_MEANINGS = ("definition", "headwordTranslation", "headwordExplanation")
_is_list = re.compile(r"\w\|\w|\w[;,] .+[;,] .+[;,] \w|\w; \w").search
_is_no_word = re.compile(r"[\d\W_]+|\w+://\S+|[0-9a-f-]{32,36}|[A-Za-z]{0,3}[-_.]?\d{3,}").fullmatch


def frame_of(texts: Sequence[str]) -> tuple[str, str]:
    """Return the words that nearly all of some texts begin with, and those that they end with."""
    frame = []
    for words in ([t.split() for t in texts], [t.split()[::-1] for t in texts]):
        shared: tuple[str, ...] = ()
        while starts := Counter(
            tuple(w[: len(shared) + 1]) for w in words if len(w) > len(shared) + 1
        ):
            start, count = starts.most_common(1)[0]
            if count < max(0.9 * len(texts), 2):
                break
            shared = start
        frame.append(shared)
    if len(set(texts)) < 2 or sum(map(len, frame)) < _WORDS_IN_A_FRAME:
        return "", ""
    return " ".join(frame[0]), " ".join(frame[1][::-1])


def check_reading(dictionary: Dictionary, report: Report) -> None:
    """Raise InvalidDataError if the file was plainly misread, and warn if it may have been."""
    count = len(dictionary.entries)
    step = max(count / _ENTRIES_SAMPLED, 1)
    entries = [dictionary.entries[int(n * step)] for n in range(min(count, _ENTRIES_SAMPLED))]
    # The entries of a pivot have no words.
    headwords = Values(e.text("headword") for e in entries if e.text("headword") != e.text("id"))
    _check_headwords(headwords, report)
    if len(entries) >= _LEAST_ENTRIES:
        _check_for_meanings(entries, report)
        _check_languages(dictionary, entries, headwords, report)


def _check_headwords(headwords: Values, report: Report) -> None:
    ledger, is_enough = report.ledger, len(headwords.sample) >= _LEAST_ENTRIES
    signs = {
        "hold markup": headwords.mostly(has_markup, 0.3),
        "all share some words": is_enough and any(frame_of(headwords.sample)),
        "are lists": is_enough and headwords.mostly(_is_list, 0.6),
        "are numbers, ids or addresses": is_enough and headwords.mostly(_is_no_word, 0.7),
    }
    shown = ", ".join(map(quoted, headwords.sample[:3]))
    if sign := next((name for name, is_seen in signs.items() if is_seen), ""):
        if "headword" not in ledger.chosen.values():
            advice = _advice(ledger, "headword", _fields(ledger))
            raise report.fail(MISREAD, f"the headwords {sign}, as in {shown}. {advice}")
    elif is_enough and headwords.mostly(re.compile(r"[^.]+[.:]").fullmatch):
        sign = "end in punctuation"
    elif is_enough and headwords.length > 6:
        sign = "are sentences"
    if sign:
        report.add(DOUBTFUL_READING, f"the headwords {sign}, as in {shown}. Read the proof")


def _check_for_meanings(entries: list[Node], report: Report) -> None:
    bare = [e for e in entries if not any(n.type.name in _MEANINGS for n in e.family())]
    kept = defaultdict[str, Values](Values)
    for entry in bare:
        for name, text in {n.type: n.text for node in entry.family() for n in notes(node)}.items():
            kept[name].note(text)
    chosen = set(map(key_of, report.ledger.chosen))
    fields = [
        name
        for name, values in kept.items()
        if len(values.sample) * 2 > len(entries) and values.variety > 0.5 and not values.are_codes
        if name in _fields(report.ledger) and not read_header(name).roles and values.has_words
        if key_of(name) not in chosen
    ]
    if fields and report.ledger.takes_map:
        advice = _advice(report.ledger, "translation", fields)
        note = as_argument(f"note={fields[0]}")
        message = (
            f"most entries have no meaning, but a note. {advice}. If it is a note, add --map {note}"
        )
        raise report.fail(MISREAD, message)


def _check_languages(
    dictionary: Dictionary, entries: list[Node], headwords: Values, report: Report
) -> None:
    texts = defaultdict[tuple[str, str], Values](Values)
    for node in (n for entry in entries for n in entry.family() if n.type.name in _MEANINGS):
        kind = "translation" if node.type.name == "headwordTranslation" else "definition"
        texts[kind, node.text("langCode")].note(node.text("text"))
    for (kind, tag), values in texts.items():
        language = tag or (dictionary.language if kind == "definition" else "")
        is_long = sum(map(len, values.sample)) >= _LEAST_LETTERS
        can_tell = is_long and (primary_language(language) in NATIONAL or (language and not tag))
        found = likely_language(values.sample, 0.99) if can_tell else ""
        if found and not are_akin(found, language) and language != "und":
            cause = f"seem to be in {found}"
        elif (
            language and not tag and values.script not in (headwords.script, *scripts_of(language))
        ):
            found, cause = "LANGUAGE", "are in another script"
        else:
            continue
        advice = _advice(report.ledger, f"{kind}:{found}", _fields(report.ledger, kind))
        message = (
            f"{kind}s count as {language}, but {cause}, as in {quoted(values.sample[0])}. {advice}"
        )
        is_plain = not tag and report.ledger.takes_map and kind not in report.ledger.chosen.values()
        if is_plain and found == "LANGUAGE":
            raise report.fail(MISREAD, message)
        report.add(DOUBTFUL_READING, message)


def _fields(ledger: Ledger, place: str = "") -> list[str]:
    """Return the largest first. With a place, only those that went there."""
    rows = ledger.largest(Fate.MAPPED) + ledger.largest(Fate.KEPT)
    return list(dict.fromkeys(path for path, outcome, _ in rows if place in ("", outcome.place)))


def _advice(ledger: Ledger, role: str, fields: list[str]) -> str:
    if not ledger.takes_map:
        return "Correct the pointers, which `dmlex-ld pointers FILE` drafts"
    options = (f"--map {as_argument(f'{role}={each}')}" for each in fields[:_MOST_OFFERED])
    return f"Add one of: {', '.join(options)}"
