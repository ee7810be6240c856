"""Stops a load that would remove much of a dataset, or give its addresses to other words."""

import shlex
from pathlib import Path

from dmlex_ld.findings import Code, InvalidDataError, Report, Severity, counted, quoted
from dmlex_ld.model.likeness import Placed, are_spelt_alike
from dmlex_ld.model.node import Node
from dmlex_ld.store.build.correspondence import Correspondence
from dmlex_ld.store.redirects import former_headwords

WOULD_REMOVE = Code("would-remove", Severity.VIOLATION)
ID_REUSED = Code("id-reused", Severity.VIOLATION)
_SHARE_ALLOWED, _NUMBER_ALLOWED = 0.2, 10
_WORDS_NAMED, _IDS_NAMED = 8, 3


def check_losses(name: str, correspondence: Correspondence) -> None:
    ((total,),) = correspondence.difference.old.rows("SELECT COUNT(*) FROM entries")
    kept = {entry.headword for entry in correspondence.newcomers()}
    lost = [each.headword for each in correspondence.lost_entries() if each.headword not in kept]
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


def _refusal(name: str, lost: int, total: int, words: str) -> InvalidDataError:
    share = "all" if lost == total else f"{lost:,} of the"
    entries = "the only entry" if total == 1 else f"{share} {counted(total, 'entry', 'entries')}"
    message = (
        f"this load would remove {entries} of {name}{words}. Check that the file is whole. If it "
        "is another dictionary, give it another --name. If they are meant to go, add --force"
    )
    return Report().fail(WOULD_REMOVE, message)


def check_ids(name: str, correspondence: Correspondence, earlier: Path, id_column: str) -> None:
    """`earlier` is the published dataset's folder, which knows the ids of words removed before."""
    passed = [(old.headword, new) for old, new in correspondence.passed_ids()]
    newcomers = {each.path: each for each in correspondence.newcomers() if each.id}
    for path, headword in former_headwords(earlier, list(newcomers)):
        if not are_spelt_alike(Placed(Node.of("entry", headword=headword), ""), newcomers[path]):
            passed.append((headword, newcomers[path]))
    if not passed:
        return
    named = "; ".join(
        f"{quoted(new.id)} from {quoted(headword)} to {quoted(new.headword)}"
        for headword, new in passed[:_IDS_NAMED]
    )
    advice = "Give each new word an id that no other has had."
    if all(new.id.isdecimal() for _, new in passed) and id_column:
        advice += f" If the ids are only row numbers, add --map ignore={shlex.quote(id_column)}."
    message = (
        f"this load would pass {counted(len(passed), 'id')} of {name} to another word, and links "
        f"to it would then mislead: {named}{'; …' * (len(passed) > _IDS_NAMED)}. {advice} "
        "If this is meant, add --force"
    )
    raise Report().fail(ID_REUSED, message)
