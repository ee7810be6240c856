"""Finds what has become of the entries and senses whose addresses a reload took away."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from dmlex_ld.model import Node
from dmlex_ld.model.address import id_path
from dmlex_ld.model.extras import spellings
from dmlex_ld.store.build.difference import Difference
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.redirects.likeness import (
    Placed,
    grouped,
    headword_of,
    paired,
    paired_by_uuid,
    placed_entry,
    respelt,
    senses_of,
    with_senses,
    wording,
)


def successors(
    difference: Difference, shifts: Mapping[str, str]
) -> Iterator[tuple[str, str | None]]:
    """Yield old paths and addresses, each with the path of its successor or None."""
    old = difference.old
    added = [placed_entry(part) for part in difference.added_entries]
    edited = [placed_entry(part) for part in difference.edited_entries]
    gone = {placed_entry(old.part(n)): n for n in difference.removed_entries}
    renamed = paired_by_uuid(list(gone), added)
    claimed = set(renamed.values())
    unclaimed = [each for each in added if each not in claimed]
    by_headword = grouped(unclaimed, headword_of)
    by_words = grouped(unclaimed, wording)
    changed_by_headword = grouped(added + edited, headword_of)
    by_form = _by_written_form(added + edited)
    subentries = _new_subentries(difference, added)
    pairs: list[tuple[Placed, Placed | None]] = list(renamed.items())
    unexplained = [each for each in gone if each not in renamed]
    for headword, group in grouped(unexplained, headword_of).items():
        found = paired(group, by_headword.get(headword, []))
        # A phrase that was taken for a homograph may have become a subentry.
        phrases = _standing_in(changed_by_headword.get(headword, []), subentries)
        found = paired([each for each in group if wording(each)], phrases) | found
        for each in group:
            heir = found.get(each) or respelt(each, by_words)
            if heir is None and not each.node.all("sense"):
                heir = _owner_of_form(by_form.get(headword, []), gone[each], old)
            pairs.append((each, heir))
    pairs += [
        (placed_entry(old.part(difference.old_number(entry.node))), entry) for entry in edited
    ]
    # Taken from all entries, as a sense with an id may move to another headword.
    present = {s.path: s for entry in added + edited for s in senses_of(entry)} if pairs else {}
    by_path = {entry.path: entry for entry in added + edited}
    for before, at_its_address in pairs:
        after = by_path.get(shifts[before.path]) if before.path in shifts else at_its_address
        yield from (move for move in _moves(before, after) if move[0] not in by_path)
        homes = dict.fromkeys(
            [*filter(None, [after]), *changed_by_headword.get(headword_of(before), ())]
        )
        pool = [sense for home in homes for sense in senses_of(home)]
        for subentry in _standing_in([after] if after else [], subentries):
            pool += senses_of(subentry)
        yield from _of_senses(before, after, list(dict.fromkeys(pool)), present)


def _by_written_form(entries: list[Placed]) -> dict[str, list[Placed]]:
    by_form = defaultdict(list)
    for entry in entries:
        for form in dict.fromkeys(_written_forms(entry.node)):
            by_form[form].append(entry)
    return by_form


def _written_forms(entry: Node) -> Iterator[str]:
    yield entry.text("headword")
    for node in (entry, *entry.all("inflectedForm"), *entry.all("pronunciation")):
        yield node.text("text") or node.text("soundFile")
        yield from (spelling.text for spelling in spellings(node))


def _owner_of_form(owners: list[Placed], stub: int, old: Index) -> Placed | None:
    """An entry with no sense may live on as a form of another: of the one that it led to."""
    if len(owners) > 1:
        relations = old.relations_of(stub)
        paths = [path for relation in relations for path in old.member_paths(relation.path)]
        related = {node.text("headword") for node in map(old.node_at, paths) if node}
        owners = [owner for owner in owners if headword_of(owner) in related]
    return owners[0] if len(owners) == 1 else None


def _new_subentries(difference: Difference, added: list[Placed]) -> dict[str, list[Placed]]:
    """Return them by the path of what they stand in, since a sense may have become one."""
    by_path = {entry.path: entry for entry in added}
    subentries: dict[str, list[Placed]] = defaultdict(list)
    for part in difference.added:
        if part.node.type.name == "relation" and part.node.text("type") == "subentry":
            container, *others = (id_path(each.text("ref")) for each in part.node.all("member"))
            subentries[container] += [by_path[path] for path in others if path in by_path]
    return subentries


def _standing_in(entries: list[Placed], subentries: dict[str, list[Placed]]) -> list[Placed]:
    """Return the new subentries of these entries, and of their senses."""
    holders = (holder for entry in entries for holder in with_senses(entry))
    return [subentry for holder in holders for subentry in subentries.get(holder.path, ())]


def _of_senses(
    before: Placed, after: Placed | None, pool: list[Placed], present: dict[str, Placed]
) -> Iterator[tuple[str, str | None]]:
    senses = senses_of(before)
    paths = {sense.path for sense in senses}
    gone = [sense for sense in senses if sense.path not in present]
    new = [sense for sense in pool if sense.path not in paths]
    found = paired(gone, new) | paired_by_uuid(gone, new) if gone else {}
    if after and len(senses) == len(own := senses_of(after)) == 1 and own[0] in new:
        found.setdefault(senses[0], own[0])  # An entry's only sense, however it is worded.
    for sense in senses:
        yield from _moves(sense, present.get(sense.path) or found.get(sense))


def _moves(before: Placed, after: Placed | None) -> Iterator[tuple[str, str | None]]:
    for place in {before.path, before.address}:
        if after is None:
            yield place, None
        # A path that lives on as an address alone is listed too, for the IRIs below it.
        elif place != after.path and (place == before.path or place != after.address):
            yield place, after.path
