"""Tells by their wording or their UUIDs which entries and senses of two versions are the same."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from dmlex_ld.derive.dmlex_triples import Part
from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths, object_id, sibling_ids
from dmlex_ld.model.writing import words_in
from dmlex_ld.store.index.reader import Stored

_CLEAR, _MARGIN = 0.5, 0.1
_LIKE_HEADWORDS = 0.6
_MOST_PAIRS = 2500
_uuids_in = re.compile(r"[0-9a-f]{8}(?>-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE).findall


class Placed(NamedTuple):
    """An entry or a sense."""

    node: Node
    path: str
    address: str
    """By section 3.2.1. It is the path too, unless the object has an id."""


def paired(gone: Sequence[Placed], new: Sequence[Placed]) -> dict[Placed, Placed]:
    """Pair those that are alike, and are clearly more so than with any other."""
    if len(gone) * len(new) > _MOST_PAIRS:
        by_words = grouped(new, wording)
        same = ((each, by_words.get(wording(each), [])) for each in gone)
        return {each: equals[0] for each, equals in same if len(equals) == 1}
    words = {each: _words(each) for each in (*gone, *new)}
    scores = {
        (g, n): SequenceMatcher(None, words[g], words[n], False).ratio() for g in gone for n in new
    }
    pairs = {}
    for (first, second), score in scores.items():
        rivals = [scores[first, n] for n in new if n is not second]
        rivals += [scores[g, second] for g in gone if g is not first]
        margin = 0 if score == 1 else _MARGIN
        if score >= _CLEAR and all(rival < score - margin for rival in rivals):
            pairs[first] = second
    if len(gone) == len(new):  # One that only says more, as after a better import, is the same.
        for first, second in zip(gone, new, strict=True):
            is_free = first not in pairs and second not in pairs.values()
            if is_free and set(words[first]) <= set(words[second]):
                pairs[first] = second
    return pairs


def paired_by_uuid(gone: Sequence[Placed], new: Sequence[Placed]) -> dict[Placed, Placed]:
    """FieldWorks makes an id of the headword and a UUID, and only the UUID outlasts an edit."""
    before, after = grouped(gone, _uuids), grouped(new, _uuids)
    return {
        earlier[0]: after[uuids][0]
        for uuids, earlier in before.items()
        if uuids and len(earlier) == len(after.get(uuids, ())) == 1
    }


def _uuids(subject: Placed) -> str:
    return " ".join(_uuids_in(subject.node.text("id")))


def respelt(entry: Placed, by_words: dict[str, list[Placed]]) -> Placed | None:
    """Return the one new entry that says the same under a similar headword."""
    words = wording(entry)
    same = by_words.get(words, [])
    if not words or len(same) != 1:
        return None
    return same[0] if _are_spelt_alike(entry, same[0]) else None


def is_same_word(before: Placed, after: Placed) -> bool:
    """Tell whether two entries with one id have a like headword, or else a like wording."""
    return _are_spelt_alike(before, after) or bool(wording(before) and paired([before], [after]))


def _are_spelt_alike(one: Placed, other: Placed) -> bool:
    return SequenceMatcher(None, headword_of(one), headword_of(other)).ratio() >= _LIKE_HEADWORDS


def placed_entry(part: Part | Stored) -> Placed:
    return Placed(part.node, part.path, f"/entry/{object_id(part.node)}")


def senses_of(entry: Placed) -> list[Placed]:
    nodes = entry.node.all("sense")
    paths = child_paths(entry.node, entry.path, "sense") if nodes else []
    addresses = [f"{entry.address}/sense/{key}" for key in sibling_ids(nodes)]
    return list(map(Placed, nodes, paths, addresses))


def with_senses(entry: Placed) -> list[Placed]:
    return [entry, *senses_of(entry)]


def headword_of(entry: Placed) -> str:
    return entry.node.text("headword")


def _words(subject: Placed) -> list[str]:
    texts = (node.text("text") or node.text("indicator") for node in subject.node.walk())
    return words_in(" ".join(sorted(filter(None, texts))))


def wording(subject: Placed) -> str:
    return " ".join(_words(subject))


def grouped(objects: Sequence[Placed], key: Callable[[Placed], str]) -> dict[str, list[Placed]]:
    groups = defaultdict(list)
    for each in objects:
        groups[key(each)].append(each)
    return dict(groups)
