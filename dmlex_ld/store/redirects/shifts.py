"""Finds the addresses that a reload gave to another object, so that links can follow theirs.

An address by the standard may have a position or a homograph number in it. After an insertion it
still exists, so no redirect can help, and a link to it would pass to the wrong meaning.
"""

import logging
from collections.abc import Mapping, Sequence

from dmlex_ld.findings import quoted
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.redirects.likeness import (
    Placed,
    grouped,
    headword_of,
    paired,
    placed_entry,
    senses_of,
    with_senses,
    wording,
)

_NOWHERE = ";gone"
"""Added to a path, it gives one that no object has."""
_log = logging.getLogger(__name__)


def shifts(difference: Difference) -> dict[str, str]:
    """Return the new path for each old one that now belongs to another entry or sense."""
    edited = difference.edited_entries
    if not edited:
        return {}
    numbers = [difference.old_number(part.node) for part in edited]
    numbers += difference.removed_entries
    added = difference.added_entries
    old = [placed_entry(difference.old.part(n)) for n in numbers]
    new = [placed_entry(part) for part in edited + added]
    before, after = grouped(old, headword_of), grouped(new, headword_of)
    shifted = _with_ids_counted_again(old, new)
    for headword in before.keys() & after.keys():
        earlier, later = before[headword], after[headword]
        numbered = numbered_ids(earlier)
        shifted |= _shifted(earlier, later, numbered)
        shifted |= _shifted(_all_senses(earlier), _all_senses(later), numbered)
    return shifted


def shifted_path(path: str, shifted: Mapping[str, str]) -> str:
    segments = path.split("/")
    for length in (5, 3):  # A sense's address, and then an entry's.
        start = "/".join(segments[:length])
        if start in shifted:
            return shifted[start] + path.removeprefix(start)
    return path


def _with_ids_counted_again(before: Sequence[Placed], after: Sequence[Placed]) -> dict[str, str]:
    passed_on = _first_id_passed_on(before, after)
    if passed_on is None:
        return {}
    homes = grouped(after, _content)
    shifted: dict[str, str] = {}
    for content, entries in grouped(before, _content).items():
        for entry, heir in zip(entries, homes.get(content, ()), strict=False):
            parts = zip(with_senses(entry), with_senses(heir), strict=False)
            shifted |= {old.path: new.path for old, new in parts}
    taken = set(shifted.values())
    for each in (*before, *_all_senses(before)):
        if each.path in taken:
            shifted.setdefault(each.path, each.path + _NOWHERE)
    _log.warning(
        "Some ids now belong to other words, such as %s, which was that of %s. Their IRIs have "
        "changed their meaning. Give each entry an id that it keeps, not the number of its row.",
        quoted(passed_on.node.text("id")),
        quoted(headword_of(passed_on)),
    )
    return {old: new for old, new in shifted.items() if old != new}


def _first_id_passed_on(before: Sequence[Placed], after: Sequence[Placed]) -> Placed | None:
    """An id is trusted, unless it names another word now, and either word has changed its id."""
    now = {each.path: each for each in after}
    suspects = [e for e in before if headword_of(now.get(e.path, e)) != headword_of(e)]
    if not suspects:
        return None
    earlier, later = set(map(_content, before)), set(map(_content, after))
    for former in suspects:
        present = now[former.path]
        is_only_respelt = wording(former) == wording(present)
        if _content(former) in later or (_content(present) in earlier and not is_only_respelt):
            return former
    return None


def _content(entry: Placed) -> str:
    """A wordnet's entry may have no text, but only tags that name its synsets."""
    tags = (node.text("tag") for node in entry.node.walk())
    return f"{headword_of(entry)}\n{wording(entry) or ' '.join(sorted(tags))}"


def _all_senses(entries: Sequence[Placed]) -> list[Placed]:
    return [sense for entry in entries for sense in senses_of(entry)]


def numbered_ids(entries: Sequence[Placed]) -> tuple[str, ...]:
    return tuple(each.node.text("id") for each in entries if _has_numbered_id(each))


def is_movable(subject: Placed, numbered: tuple[str, ...]) -> bool:
    """Tell whether its path can pass to another. A sense's id often begins with its entry's."""
    return "id" not in subject.node.values or subject.node.text("id").startswith(numbered)


def _has_numbered_id(entry: Placed) -> bool:
    """An id such as "bank-2" or "bank2" passes on with the homograph number."""
    identifier, number = entry.node.text("id"), entry.node.text("homographNumber")
    stem = identifier.removesuffix(number)
    return stem != identifier and stem.endswith((headword_of(entry), *"-_.:"))


def _shifted(
    before: Sequence[Placed], after: Sequence[Placed], numbered: tuple[str, ...]
) -> dict[str, str]:
    movable = [each for each in before if is_movable(each, numbered)]
    if not movable or len(before) == len(after) == 1:
        return {}
    was = {each.path: wording(each) for each in movable}
    now = {each.path: wording(each) for each in after}
    if all(now.get(path, words) == words for path, words in was.items()):
        return {}
    # One that was reworded in the same load is known by its former words.
    unchanged = {"", *(words for words in map(wording, before) if words in now.values())}
    gone = [each for each in movable if was[each.path] not in unchanged]
    new = [each for each in after if now[each.path] not in unchanged]
    now |= {heir.path: was[each.path] for each, heir in paired(gone, new).items()}
    return shifts_between(was, now)


def shifts_between(was: Mapping[str, str], now: Mapping[str, str]) -> dict[str, str]:
    """Take the wording of some objects at two times, by their paths."""
    shifted = {}
    for path, words in was.items():
        if not words or now.get(path) == words:
            continue
        homes = [other for other in now if now[other] == words and was.get(other) != words]
        if path not in now:
            if len(homes) == 1 and homes[0] in was:  # The last of a row, which has moved up.
                shifted[path] = homes[0]
        elif len(homes) == 1:
            shifted[path] = homes[0]
        elif any(was[other] == now[path] != now.get(other) for other in was):
            shifted[path] = path + _NOWHERE  # It was deleted, and another moved up.
    return shifted
