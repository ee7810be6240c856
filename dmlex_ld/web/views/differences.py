"""What differs between two versions of an entry, line by line and then word by word."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from dmlex_ld.model.writing import UNSPACED_CHARACTER
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.history.outline import Line, outline
from dmlex_ld.store.history.reader import History, Version
from dmlex_ld.web.site import generation
from dmlex_ld.web.views.synsets import PLAINER_LABELS
from dmlex_ld.web.views.terms import Terms

KEPT, DELETED, INSERTED = "", "del", "ins"
_split_words = re.compile(rf"({UNSPACED_CHARACTER.pattern}|[\s.,;:!?()])").split
_MOST_COMPARED = 2000  # Beyond so many lines or words, comparing takes seconds.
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
    describe = Terms(generation().indexes[dataset.name]).spelt_out
    rows = list(_rows(outline(old, describe), outline(new, describe)))
    return rows or list(_rows(outline(old), outline(new)))  # Two tags may have one description.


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
