"""What differs between two versions of an entry, line by line and then word by word."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import product
from typing import NamedTuple

from dmlex_ld.model.writing import UNSPACED_CHARACTER, words_in
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.history.reader import History, Version
from dmlex_ld.store.history.snapshot import Line, Naming, outline
from dmlex_ld.web.views.past_entries import past_terms
from dmlex_ld.web.views.synsets import PLAINER_LABELS
from dmlex_ld.web.views.terms import Terms

KEPT, DELETED, INSERTED = "", "del", "ins"
_split_words = re.compile(rf"({UNSPACED_CHARACTER.pattern}|[\s.,;:!?()])").split
_MOST_COMPARED = 2000  # Beyond so many lines or words, comparing takes seconds.
_LEAST_LIKENESS = 0.25
_BETWEEN_PARTS = " · "
# An edit of the text changes a generated id and a marker's position, which its author never sees.
_SIDE_EFFECTS = ("id", "marker")
_EVERYDAY_NAMES = {
    "homographNumber": "homograph number",
    "partOfSpeech": "part of speech",
    "transcription": "pronunciation",
    "inflectedForm": "form",
    "headwordTranslation": "translation",
    "exampleTranslation": "translation",
    "headwordExplanation": "explanation",
    **dict.fromkeys(("etymon", "etymonUnit"), "etymology"),
    **dict.fromkeys(("placeholderMarker", "headwordMarker", "collocateMarker"), "marker"),
    **PLAINER_LABELS,
}


class Row(NamedTuple):
    sense: int
    name: str
    pieces: list[tuple[str, str]]
    """Each is KEPT, DELETED or INSERTED, and a text."""


def differences(
    dataset: Dataset, history: History, before: Version | None, after: Version
) -> list[Row]:
    """Return the lines that differ. A first version has none."""
    old, new = before and history.snapshot(before), history.snapshot(after)
    if not (old and new):
        return []
    naming = _AsOnThePage(past_terms(dataset))
    rows = list(_rows_by_sense(outline(old, naming), outline(new, naming)))
    rows = rows or list(_rows_by_sense(outline(old), outline(new)))  # Two tags may mean the same.
    return [row for row in rows if row.name not in _SIDE_EFFECTS] or rows


class _AsOnThePage(Naming):
    def __init__(self, terms: Terms) -> None:
        self._terms = terms

    def of_tag(self, type_name: str, tag: str) -> str:
        return self._terms.spelt_out(type_name, tag)

    def of_relation(self, type_name: str, role: str) -> str:
        fitting = self._terms.member_types(type_name, role)
        if not fitting:
            return role or type_name
        if fitting[0].text("hint") == "none":  # Only the other entry's page shows it.
            return "linked from"
        return fitting[0].text("description") or role or type_name


def _rows_by_sense(old: list[Line], new: list[Line]) -> Iterator[Row]:
    was, now = _by_sense(old), _by_sense(new)
    yield from _rows(was.pop(0, []), now.pop(0, []))
    former = _former_numbers(was, now)
    order = [former[number] for number in now if number in former]
    unmoved = {n for same, _, run in _aligned(sorted(order), order) if same for n in order[run]}
    rows: list[Row] = []
    for number in sorted(was.keys() - order):
        rows += _rows(was[number], [])
    for number, lines in now.items():
        earlier = former.get(number, 0)
        if earlier and earlier != number and earlier not in unmoved:
            rows.append(
                Row(number, "sense number", [(DELETED, str(earlier)), (INSERTED, str(number))])
            )
        rows += _rows([line._replace(sense=number) for line in was.get(earlier, [])], lines)
    yield from sorted(rows, key=lambda row: row.sense)


def _by_sense(lines: list[Line]) -> dict[int, list[Line]]:
    senses: dict[int, list[Line]] = {}
    for line in lines:
        senses.setdefault(line.sense, []).append(line)
    return senses


def _former_numbers(was: dict[int, list[Line]], now: dict[int, list[Line]]) -> dict[int, int]:
    """Pair the senses that share most words, and then those that have the same number."""
    old, new = (
        {number: set(words_in(" ".join(map(_own_text, lines)))) for number, lines in each.items()}
        for each in (was, now)
    )
    candidates = []
    for before, after in product(old, new):
        likeness = len(old[before] & new[after]) / (len(old[before] | new[after]) or 1)
        if likeness >= _LEAST_LIKENESS or before == after:
            candidates.append((-likeness, abs(before - after), before, after))
    former: dict[int, int] = {}
    for *_, before, after in sorted(candidates):
        if after not in former and before not in former.values():
            former[after] = before
    return former


def _own_text(line: Line) -> str:
    """What follows it, such as a language, is much the same for all senses."""
    return line.text.partition(_BETWEEN_PARTS)[0]


def _rows(old: list[Line], new: list[Line]) -> Iterator[Row]:
    for is_equal, gone, come in _aligned([line[1:] for line in old], [line[1:] for line in new]):
        if is_equal:
            continue
        unpaired = new[come]
        for line in old[gone]:
            names = [each.name for each in unpaired]
            if line.name not in names:
                yield _row(line, [(DELETED, line.text)])
                continue
            place = names.index(line.name)
            yield from (_row(each, [(INSERTED, each.text)]) for each in unpaired[:place])
            yield _row(unpaired[place], list(_pieces(line.text, unpaired[place].text)))
            del unpaired[: place + 1]
        yield from (_row(each, [(INSERTED, each.text)]) for each in unpaired)


def _row(line: Line, pieces: list[tuple[str, str]]) -> Row:
    return Row(line.sense, _EVERYDAY_NAMES.get(line.name, line.name), pieces)


def _pieces(old_text: str, new_text: str) -> Iterator[tuple[str, str]]:
    (old_start, mark, end), (new_start, _, new_end) = (
        text.rpartition(_BETWEEN_PARTS) for text in (old_text, new_text)
    )
    if old_start and new_start and end == new_end:
        yield from _pieces(old_start, new_start)
        yield KEPT, mark + end
        return
    old, new = (list(filter(None, _split_words(text))) for text in (old_text, new_text))
    runs = list(_aligned(old, new))
    shared = sum(len("".join(old[gone]).strip()) for is_equal, gone, _ in runs if is_equal)
    if shared * 3 < min(len(old_text), len(new_text)):  # A chance "of" would only confuse.
        runs = [(False, slice(None), slice(None))]
    for is_equal, gone, come in runs:
        if is_equal:
            yield KEPT, "".join(new[come])
            continue
        if old[gone]:
            yield DELETED, "".join(old[gone])
        if new[come]:
            yield INSERTED, "".join(new[come])


def _aligned(old: Sequence[object], new: Sequence[object]) -> Iterator[tuple[bool, slice, slice]]:
    is_long = max(len(old), len(new)) > _MOST_COMPARED
    for tag, *ends in SequenceMatcher(None, old, new, autojunk=is_long).get_opcodes():
        yield tag == "equal", slice(*ends[:2]), slice(*ends[2:])
