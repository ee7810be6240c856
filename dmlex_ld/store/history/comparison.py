"""Tells which entries a load added, changed and removed, though their paths may change too."""

import json
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from dmlex_ld.progress import track
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.history.snapshot import Snapshot, outline, say_the_same
from dmlex_ld.store.index.reader import Index, Stored


class Pair(NamedTuple):
    """An entry before and after a load. It lacks one if it was added or removed."""

    before: Snapshot | None
    after: Stored | None


def changed_entries(
    difference: Difference, new: Index, moves: Mapping[str, str | None], shifts: Mapping[str, str]
) -> Iterator[Pair]:
    """`moves` and `shifts` give the new paths for those that ended, or passed to another entry."""
    paths = _successors(difference, new, moves, shifts)
    for old_path, new_path in track(paths, "Recording", total=len(paths)):
        former = difference.old.entry_at(old_path) if old_path else None
        before = former and Snapshot.of(difference.old, former)
        after = new.entry_at(new_path) if new_path else None
        if not (before and after and _is_unchanged(before, after, new)):
            yield Pair(before, after)


def dropped_declarations(difference: Difference) -> list[tuple[str, str]]:
    """Return the path and the record of each."""
    numbers = [number for number, is_entry in difference.removed if not is_entry]
    statement = f"SELECT path, record FROM parts WHERE number {AMONG} AND type != 'relation'"
    return difference.old.rows(statement, json.dumps(numbers))


def _successors(
    difference: Difference, new: Index, moves: Mapping[str, str | None], shifts: Mapping[str, str]
) -> list[tuple[str | None, str | None]]:
    added = [part.path for part in difference.added_entries]
    edited = [part.path for part in difference.edited_entries]
    gone = difference.removed_entry_paths()
    unclaimed = dict.fromkeys(edited + added, True)
    # Of two that lead to one entry, the earlier here has the better claim.
    claims: dict[str, str | None] = {p: shifts[p] for p in edited + gone if p in shifts}
    claims |= {path: path for path in edited if path not in shifts}
    claims |= {path: moves.get(path) for path in gone if path not in shifts}
    pairs: list[tuple[str | None, str | None]] = []
    for path, wanted in claims.items():
        pairs.append((path, wanted if wanted and unclaimed.pop(wanted, False) else None))
    pairs += [(None, path) for path in unclaimed]
    relinked = _with_changed_relations(difference, new).difference(added, edited, gone)
    return pairs + [(path, path) for path in sorted(relinked)]


def _with_changed_relations(difference: Difference, new: Index) -> set[str]:
    """Return the entries in relations that began, ended or were edited, or whose members were."""
    fresh = [p.path for p in difference.added + difference.edited if p.node.type.name == "relation"]
    edited = (p.node for p in difference.edited_entries)
    changed = [*map(difference.old_number, edited), *difference.removed_entries]
    earlier = [number for number, is_entry in difference.removed if not is_entry]
    earlier += difference.old.relations_into(changed)
    members = "SELECT DISTINCT entries.path FROM members JOIN entries ON number = entry"
    members += " WHERE relation"
    rows = difference.old.rows(f"{members} {AMONG}", json.dumps(earlier))
    rows += new.rows(
        f"{members} IN (SELECT part FROM places WHERE path {AMONG})", json.dumps(fresh)
    )
    return {path for (path,) in rows}


def _is_unchanged(before: Snapshot, after: Stored, new: Index) -> bool:
    """A file may have the same entry in another order of members, or another syntax."""
    if before.path != after.path or not say_the_same(before.entry, after.node):
        return False
    return outline(before) == outline(Snapshot.of(new, after))
