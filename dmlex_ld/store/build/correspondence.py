"""Which old entries and senses the new ones continue. Each load works it out once.

The surest evidence comes first, and each step sees only what the steps before it left over.
"""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property

from dmlex_ld.model import Node
from dmlex_ld.model.extras import spellings
from dmlex_ld.model.likeness import (
    ALIKE,
    Placed,
    are_spelt_alike,
    likeliest_pairs,
    likeness,
    likeness_in_wording,
)
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.redirects import NOWHERE, moved_path

_uuids_in = re.compile(r"[0-9a-f]{8}(?>-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE).findall
_NEARLY_THE_SAME = 0.8
_Key = Callable[[Placed], Hashable]
_Test = Callable[[Placed, Placed], bool]
_Score = Callable[[Placed, Placed], float]


class _Pairing:
    def __init__(self, old: Iterable[Placed], new: Iterable[Placed]) -> None:
        self.old, self.new = dict.fromkeys(old), dict.fromkeys(new)
        """Those that are left."""
        self.pairs: dict[Placed, Placed] = {}

    def by(self, key: _Key, test: _Test | None = None, *, in_order: bool = False) -> None:
        """Pair those with a key that is unique on both sides, or else, if asked, in their order."""
        for old, new in self._groups(key):
            if in_order or len(old) == len(new) == 1:
                pairs = zip(old, new, strict=False)
                self.take(pair for pair in pairs if test is None or test(*pair))

    def by_likeness(self, key: _Key, score: _Score = likeness_in_wording) -> None:
        for old, new in self._groups(key):
            self.take(likeliest_pairs(old, new, score))

    def take(self, pairs: Iterable[tuple[Placed, Placed]]) -> None:
        for old, new in pairs:
            self.pairs[old] = new
            del self.old[old], self.new[new]

    def _groups(self, key: _Key) -> list[tuple[list[Placed], list[Placed]]]:
        if not (self.old and self.new):
            return []
        new = _grouped(self.new, key)
        return [(old, new[k]) for k, old in _grouped(self.old, key).items() if k in new]


class Correspondence:
    """It has only what differs. An entry that is the same at the same path continues itself."""

    def __init__(self, difference: Difference) -> None:
        self.difference = difference
        edited = difference.edited_entries
        numbers = [difference.old_number(part.node) for part in edited] + difference.removed_entries
        parts = map(difference.old.part, sorted(numbers))
        self._numbers = {Placed(part.node, part.path): part.number for part in parts}
        self.old = list(self._numbers)
        fresh = sorted(edited + difference.added_entries, key=lambda part: part.position)
        self.new = [Placed(part.node, part.path) for part in fresh]
        self.entries = self._paired_entries()
        """One to one."""
        self._heirs = self.entries | self._paired_senses()
        self._heirs |= self._absorbed_entries()

    def successor(self, path: str) -> str | None:
        """Return the new path of what had this one, or None if that is gone."""
        moved = moved_path(path, self._paths)
        return None if NOWHERE in moved else moved

    @cached_property
    def moves(self) -> dict[str, str]:
        """The new path for each old one that moved, or that is now another object's."""
        return {
            old: new
            for old, new in self._paths.items()
            if old != new and (not new.endswith(NOWHERE) or old in self._present)
        }

    def redirects(self) -> Iterator[tuple[str, str | None]]:
        """Yield the paths and addresses that ended, each with the path of its successor."""
        for old in self._old_subjects():
            heir = self._heirs.get(old)
            for place in dict.fromkeys((old.path, old.address)):
                # A path that lives on as an address alone is listed too, for the IRIs below it.
                is_found = heir and place != old.path and place == heir.address
                if place not in self._present and not is_found:
                    yield place, heir.path if heir else None

    def lost_entries(self) -> list[Placed]:
        return [each for each in self.old if each not in self._heirs]

    def absorbed_count(self) -> int:
        return len(self.old) - len(self.entries) - len(self.lost_entries())

    def freed_ids(self) -> Iterator[tuple[str, str]]:
        """Yield the path of each id that is no longer in use, with its headword."""
        subjects = self._old_subjects()
        return ((s.path, s.headword) for s in subjects if s.id and s.path not in self._present)

    def passed_ids(self) -> Iterator[tuple[Placed, Placed]]:
        """Yield the old and the new holder of each id that another word has taken."""
        for old in self._old_subjects():
            new = self._present.get(old.path)
            if not (old.id and new) or new.headword == old.headword:
                continue
            if self._heirs.get(old) is not new and self._heirs.get(old.entry) is not new.entry:
                yield old, new

    def newcomers(self) -> list[Placed]:
        """Return the entries and senses of words that continue none."""
        continuing = set(self._heirs.values())
        entries = (entry for entry in self.new if entry not in continuing)
        return [each for entry in entries for each in entry.with_senses if each not in continuing]

    def _old_subjects(self) -> Iterator[Placed]:
        return (each for entry in self.old for each in entry.with_senses)

    @cached_property
    def _paths(self) -> dict[str, str]:
        heirs = self._heirs
        subjects = self._old_subjects()
        return {s.path: heirs[s].path if s in heirs else s.path + NOWHERE for s in subjects}

    @cached_property
    def _present(self) -> dict[str, Placed]:
        return {each.path: each for entry in self.new for each in entry.with_senses}

    def _paired_entries(self) -> dict[Placed, Placed]:
        entries = _Pairing(self.old, self.new)
        respelt = [(old, self._present.get(old.path)) for old in self.old if not old.is_movable]
        kept_ids = [(old, new) for old, new in respelt if new and new.headword != old.headword]
        if all(new is new.entry and are_spelt_alike(old, new) for old, new in kept_ids):
            entries.take(kept_ids)
        # Or the ids may be only the numbers of rows, so what says just the same comes first.
        entries.by(lambda e: (e.path, _name(e), _content(e)))
        entries.by(lambda e: _content(e) and (_name(e), _content(e)), in_order=True)
        entries.by(lambda e: not e.is_movable and (e.id, e.headword))
        entries.by(lambda e: not e.is_movable and e.wording and (e.id, e.wording))
        entries.by(_uuid, lambda old, new: old.id != new.id)
        shared = self._names_of_homographs(entries)
        entries.by(lambda e: _name(e) not in shared and _name(e))
        entries.by_likeness(lambda e: e.headword, _of_homographs)
        entries.by(lambda e: e.wording, are_spelt_alike)
        entries.by(lambda e: e.path, _is_same_word)
        entries.by_likeness(lambda e: True, _of_respelt_words)
        return entries.pairs

    def _names_of_homographs(self, left: _Pairing) -> set[Hashable]:
        """Return the headwords, with their parts of speech, that either version has twice."""
        if not (left.old and left.new):
            return set()
        old, changed = self.difference.old, set(self._numbers.values())
        headwords = json.dumps(list({each.headword for each in left.old}))
        rows = old.rows(f"SELECT number FROM entries WHERE headword {AMONG}", headwords)
        staying = [Placed(old.part(number).node, "") for (number,) in rows if number not in changed]
        counts = (Counter(map(_name, staying + version)) for version in (self.old, self.new))
        return {name for each in counts for name, count in each.items() if count > 1}

    def _paired_senses(self) -> dict[Placed, Placed]:
        senses = _Pairing(
            (sense for entry in self.old for sense in entry.senses),
            (sense for entry in self.new for sense in entry.senses),
        )

        def home(sense: Placed) -> Placed:
            return self.entries.get(sense.entry, sense.entry)

        def is_alike(old: Placed, new: Placed) -> bool:
            return likeness_in_wording(old, new) >= ALIKE

        senses.by(lambda s: (home(s), s.path, _content(s)))
        senses.by(lambda s: _content(s) and (home(s), _content(s)), in_order=True)
        senses.by(lambda s: not s.is_movable and (home(s), s.id))
        senses.by(_uuid, lambda old, new: old.id != new.id)
        # A sense may go to a homograph, to a new subentry or, with its id, to any entry.
        senses.by(lambda s: s.wording and (s.headword, s.wording))
        senses.by_likeness(home, _of_homographs)
        senses.by(lambda s: not s.is_movable and s.id, is_alike)
        senses.by_likeness(lambda s: s.wording and s.headword)
        containers = self._containers_of_subentries()
        senses.by_likeness(lambda s: s.wording and containers.get(s.entry, s.entry).headword)
        senses.by(lambda s: len(s.entry.senses) == 1 and home(s))  # However it is worded.
        senses.by(lambda s: (home(s), s.path))
        return senses.pairs

    def _containers_of_subentries(self) -> dict[Placed, Placed]:
        by_id = {s.node.text("id"): s.entry for entry in self.new for s in entry.with_senses}
        containers: dict[Placed, Placed] = {}
        for part in self.difference.added:
            if part.node.type.name == "relation" and part.node.text("type") == "subentry":
                container, *others = (by_id.get(m.text("ref")) for m in part.node.all("member"))
                containers |= {each: container for each in others if each and container}
        return containers

    def _absorbed_entries(self) -> dict[Placed, Placed]:
        """An entry may live on in another: by its senses or, if it had none, as a form."""
        left = [each for each in self.old if each not in self.entries]
        owners = defaultdict(list)
        for entry in self.new if left else ():
            for form in set(_written_forms(entry.node)):
                owners[form].append(entry)
        absorbed = {}
        for entry in left:
            homes = list({self._heirs[s].entry for s in entry.senses if s in self._heirs})
            if not entry.senses:
                homes = self._most_related(entry, owners[entry.headword])
            if len(homes) == 1:
                absorbed[entry] = homes[0]
        return absorbed

    def _most_related(self, stub: Placed, owners: list[Placed]) -> list[Placed]:
        if len(owners) < 2:
            return owners
        members = self.difference.old.memberships_around(self._numbers[stub]).values()
        return [each for each in owners if any(m.headword == each.headword for m in members)]


def _grouped(subjects: Iterable[Placed], key: _Key) -> dict[Hashable, list[Placed]]:
    groups = defaultdict(list)
    for each in subjects:
        if found := key(each):
            groups[found].append(each)
    return groups


def _name(entry: Placed) -> Hashable:
    return entry.headword, *(each.text("tag") for each in entry.node.all("partOfSpeech"))


def _content(subject: Placed) -> str:
    """A wordnet's entry may have no text, but only labels that name its synsets."""
    labels = (node.text("tag") for node in subject.node.walk() if node.type.name == "label")
    return subject.wording or " ".join(sorted(labels))


def _uuid(subject: Placed) -> str:
    """FieldWorks makes an id of the headword and a UUID, and only the UUID outlasts an edit."""
    return " ".join(_uuids_in(subject.id))


def _is_same_word(old: Placed, new: Placed) -> bool:
    says_the_same = old.wording and likeness_in_wording(old, new) >= _NEARLY_THE_SAME
    return bool(says_the_same) or are_spelt_alike(old, new)


def _of_homographs(old: Placed, new: Placed) -> float:
    """Of two that are equally alike, the one that stayed in its place is meant."""
    score = likeness_in_wording(old, new)
    return score + 0.001 * (old.path == new.path and score >= ALIKE)


def _of_respelt_words(old: Placed, new: Placed) -> float:
    if old.headword == new.headword or not are_spelt_alike(old, new):
        return 0
    score = likeness_in_wording(old, new) if old.wording else likeness(old.headword, new.headword)
    return score if score >= _NEARLY_THE_SAME and bool(old.wording) == bool(new.wording) else 0


def _written_forms(entry: Node) -> Iterator[str]:
    yield entry.text("headword")
    for node in (entry, *entry.all("inflectedForm"), *entry.all("pronunciation")):
        yield node.text("text") or node.text("soundFile")
        yield from (spelling.text for spelling in spellings(node))
