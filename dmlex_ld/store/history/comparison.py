"""Tells which entries a load added, changed and removed."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from dmlex_ld.findings import counted, quoted
from dmlex_ld.progress import track
from dmlex_ld.store.build.correspondence import Correspondence
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.history.snapshot import Snapshot, outline, say_the_same
from dmlex_ld.store.index.reader import Index, Stored

_WORDS_NAMED = 3


class Pair(NamedTuple):
    """An entry before and after a load. It lacks one if it was added or removed."""

    before: Snapshot | None
    after: Stored | None


class Changed(NamedTuple):
    """The paths of an entry before and after a load, and its last headword."""

    old_path: str | None
    new_path: str | None
    headword: str


def changed_entries(correspondence: Correspondence, new: Index) -> list[Changed]:
    """Return what the summary, the feed and the history all tell."""
    old, heirs = correspondence.difference.old, correspondence.entries
    changes = []
    for entry in correspondence.old:
        heir = heirs.get(entry)
        if heir is None:
            changes.append(Changed(entry.path, None, entry.headword))
        elif (
            entry.path != heir.path
            or not say_the_same(entry.node, heir.node)
            or _differs(entry.path, old, new)
        ):
            changes.append(Changed(entry.path, heir.path, heir.headword))
    continuing = set(heirs.values())
    changes += [
        Changed(None, e.path, e.headword) for e in correspondence.new if e not in continuing
    ]
    known = {each.path for each in (*correspondence.old, *correspondence.new)}
    for path, headword in sorted(_with_changed_relations(correspondence.difference, new)):
        if path not in known and _differs(path, old, new):
            changes.append(Changed(path, path, headword))
    return changes


def versions(changes: list[Changed], old: Index, new: Index) -> Iterator[Pair]:
    for old_path, new_path, _ in track(changes, "Recording", total=len(changes)):
        former = old.entry_at(old_path) if old_path else None
        yield Pair(
            former and Snapshot.of(old, former), new.entry_at(new_path) if new_path else None
        )


def in_words(changes: list[Changed], correspondence: Correspondence) -> str:
    difference = correspondence.difference
    phrases = [
        _phrase("added", [each for each in changes if not each.old_path]),
        _phrase("edited", [each for each in changes if each.old_path and each.new_path]),
        _phrase("removed", [each for each in changes if not each.new_path]),
    ]
    others = sum(part.node.type.name != "entry" for part in difference.added + difference.edited)
    if others := others + len(difference.removed) - len(difference.removed_entries):
        phrases.append(f"{counted(others, 'change')} to relations and tags")
    summary = ", ".join(filter(None, phrases)) or "no entry changed"
    if absorbed := correspondence.absorbed_count():
        summary += f"; {absorbed:,} of the removed entries can be found within another"
    return summary


def _phrase(verb: str, changes: list[Changed]) -> str:
    words = ", ".join(quoted(each.headword) for each in changes[:_WORDS_NAMED])
    more = ", …" if len(changes) > _WORDS_NAMED else ""
    return f"{counted(len(changes), 'entry', 'entries')} {verb} ({words}{more})" if changes else ""


def dropped_declarations(difference: Difference) -> list[tuple[str, str]]:
    """Return the path and the record of each."""
    numbers = [number for number, is_entry in difference.removed if not is_entry]
    statement = f"SELECT path, record FROM parts WHERE number {AMONG} AND type != 'relation'"
    return difference.old.rows(statement, json.dumps(numbers))


def _with_changed_relations(difference: Difference, new: Index) -> set[tuple[str, str]]:
    """Return the entries in relations that began, ended or were edited, or whose members were."""
    fresh = [p.path for p in difference.added + difference.edited if p.node.type.name == "relation"]
    edited = (p.node for p in difference.edited_entries)
    changed = [*map(difference.old_number, edited), *difference.removed_entries]
    earlier = [number for number, is_entry in difference.removed if not is_entry]
    earlier += difference.old.relations_into(changed)
    members = "SELECT DISTINCT entries.path, headword FROM members JOIN entries ON number = entry"
    members += " WHERE relation"
    rows = difference.old.rows(f"{members} {AMONG}", json.dumps(earlier))
    rows += new.rows(
        f"{members} IN (SELECT part FROM places WHERE path {AMONG})", json.dumps(fresh)
    )
    return set(rows)


def _differs(path: str, old: Index, new: Index) -> bool:
    """A file may have the same entry in another order of members, or another syntax."""
    before, after = old.entry_at(path), new.entry_at(path)
    assert before and after
    return outline(Snapshot.of(old, before)) != outline(Snapshot.of(new, after))
