"""Stops a load that would take away much of a dataset, as a file that was cut short does."""

import json
from collections import Counter
from collections.abc import Callable

from dmlex_ld.findings import Code, InvalidDataError, Report, Severity, counted, quoted
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.redirects.likeness import is_same_word, placed_entry

WOULD_REMOVE = Code("would-remove", Severity.VIOLATION)
_SHARE_ALLOWED, _NUMBER_ALLOWED = 0.2, 10
_WORDS_NAMED = 8


def check_losses(name: str, difference: Difference, successor: Callable[[str], str | None]) -> None:
    """`successor` gives the new path for an earlier one."""
    ((total,),) = difference.old.rows("SELECT COUNT(*) FROM entries")
    if _is_too_many(len(difference.removed_entries) + len(difference.edited_entries), total):
        lost = _lost_headwords(difference, successor)
        if _is_too_many(len(lost), total):
            named = ", ".join(map(quoted, lost[:_WORDS_NAMED]))
            more = f" and {len(lost) - _WORDS_NAMED:,} more" if len(lost) > _WORDS_NAMED else ""
            raise _refusal(name, len(lost), total, f": {named}{more}")


def check_counts(name: str, before: int, after: int) -> None:
    """Do the same for a dataset whose index is too damaged for a comparison."""
    if _is_too_many(before - after, before):
        raise _refusal(name, before - after, before, "")


def _is_too_many(lost: int, total: int) -> bool:
    return lost > max(total * _SHARE_ALLOWED, _NUMBER_ALLOWED) or 0 < total == lost


def _lost_headwords(difference: Difference, successor: Callable[[str], str | None]) -> list[str]:
    """A word is not lost if it has moved or is respelt, but it is if another has taken its id."""
    new = {part.path: part for part in difference.added_entries + difference.edited_entries}
    unclaimed = Counter(part.node.text("headword") for part in new.values())
    numbers = [difference.old_number(part.node) for part in difference.edited_entries]
    rows = difference.old.rows(
        f"SELECT number, path, headword FROM entries WHERE number {AMONG} ORDER BY number",
        json.dumps(numbers + difference.removed_entries),
    )
    lost = []
    for number, path, headword in rows:
        if unclaimed[headword]:
            unclaimed[headword] -= 1
        elif path in new:
            if not is_same_word(placed_entry(difference.old.part(number)), placed_entry(new[path])):
                lost.append(headword)
        elif not successor(path):
            lost.append(headword)
    return lost


def _refusal(name: str, lost: int, total: int, words: str) -> InvalidDataError:
    share = "all" if lost == total else f"{lost:,} of the"
    entries = "the only entry" if total == 1 else f"{share} {counted(total, 'entry', 'entries')}"
    message = (
        f"this load would remove {entries} of {name}{words}. Check that the file is whole. If it "
        "is another dictionary, give it another --name. If they are meant to go, add --force"
    )
    return Report().fail(WOULD_REMOVE, message)
