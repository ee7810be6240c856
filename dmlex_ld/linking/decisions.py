"""Joins what reviewers have decided with the links that a store has."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

from dmlex_ld.findings import Report, quoted
from dmlex_ld.importing.withholding import without_addresses
from dmlex_ld.linking.review import BAD_LINK, UNDECIDED, Table
from dmlex_ld.model.links import OUTSIDE, REJECTED, End, LinkRecord
from dmlex_ld.model.terms import is_iri
from dmlex_ld.store.generation import Generation

Pair = tuple[str, str]
Linksets = dict[Pair, list[LinkRecord]]
"""By the names of the dataset that they belong to and of the one that they lead to."""
_OURS_ELSEWHERE = re.compile(r"(https?://.*?/)[^/]+/(?:id|entry)/")


def undecided(proposals: Iterable[LinkRecord], kept: Sequence[LinkRecord]) -> list[LinkRecord]:
    """Leave out what has been decided, in either direction, or decided of the same synset."""
    decided = set()
    for link in (each for each in kept if each.date):
        for one, other in ((link.source, link.target), (link.target, link.source)):
            decided.add((one.iri, other.iri))
            decided.add((one.iri, other.synset or other.iri))

    def is_open(one: End, other: End) -> bool:
        return (one.iri, other.iri) not in decided and (one.iri, other.synset) not in decided

    return [p for p in proposals if is_open(p.source, p.target) and is_open(p.target, p.source)]


class Review:
    """Finds the ends of a table's rows in one state of a store."""

    def __init__(self, generation: Generation, report: Report, author: str = "") -> None:
        self._generation, self._report, self._author = generation, report, author
        self._ends = {name: generation.ends(name) for name in generation.datasets}
        self._today = datetime.now(UTC).date().isoformat()

    def located(self, table: Table, *, is_lenient: bool = False) -> Linksets:
        """Report each row that names what the store never had, or else pass it over."""
        found: Linksets = defaultdict(list)
        for line, row in table.rows:
            base = _OURS_ELSEWHERE.match(row.source.iri)
            source = self._locate(row.source, base[1] if base else "")
            target = source and self._locate(row.target, base[1] if base else "", source[0])
            if source and source[1].kind != "concept" and target:
                found[source[0], target[0]].append(row._replace(source=source[1], target=target[1]))
            elif not is_lenient:
                end, iri = ("target", row.target.iri) if source else ("source", row.source.iri)
                what = "entry or sense of any dataset in the store"
                if source:
                    what = "entry, sense or synset of another dataset, and no IRI from outside"
                self._report.add(BAD_LINK, f"the {end} {quoted(iri)} is no {what}", line=line)
        return found

    def applied(
        self, pair: Pair, rows: list[LinkRecord], offered: list[LinkRecord]
    ) -> list[LinkRecord]:
        """Return a pair's links after the rows. Those `offered` that the rows lack are rejected."""
        links = {each.ends: each for each in self._generation.links(*pair)}
        named = {row.ends for row in rows}
        for link in offered:
            now = links.get(link.ends, link)
            # A decision that is later than the table stands.
            is_as_offered = not now.date or (now.date, now.relation) == (link.date, link.relation)
            if link.ends not in named and (is_as_offered or link.relation == UNDECIDED):
                links[link.ends] = self._decided(now._replace(relation=REJECTED), now)
        for row in reversed(rows):  # Of two rows for one link, the first counts.
            if row.relation != UNDECIDED:
                links[row.ends] = self._decided(row, links.get(row.ends))
        return sorted(links.values(), key=lambda link: link.ends)

    def _decided(self, row: LinkRecord, earlier: LinkRecord | None) -> LinkRecord:
        date, author = row.date, without_addresses(row.author)
        if earlier and earlier.date:
            if (earlier.relation, earlier.is_doubtful) == (row.relation, row.is_doubtful):
                date, author = earlier.date, author or earlier.author
            elif date == earlier.date:  # The row still has those of what it overturns.
                date, author = "", "" if author == earlier.author else author
        if not date:
            date, author = self._today, author or self._author
        return row._replace(date=date, author=author)

    def _locate(self, end: End, base: str, besides: str = "") -> tuple[str, End] | None:
        """`base` is that of the store which the table came from."""
        generation, iri = self._generation, end.iri
        spellings = [iri]
        if base and iri.startswith(base):
            spellings.append(generation.base_url + iri.removeprefix(base))
        for each in dict.fromkeys(spellings):
            for dataset in generation.datasets_that_may_hold(each):
                ends = self._ends[dataset.name]
                if dataset.name == besides:
                    continue
                if now := ends.following(each, end.text):
                    if now.means_as(end.text):
                        return dataset.name, now
                    return dataset.name, now._replace(text=end.text, has_changed=True)
                if ends.once_had(each):  # The link waits, hidden, for it to come back.
                    kind = "sense" if ": " in end.text else "entry"
                    return dataset.name, End(each, end.text, kind)
        is_ours = any(each.startswith(generation.base_url) for each in spellings)
        is_outside = besides and not is_ours and is_iri(iri) and re.match("(https?|urn):", iri)
        return (OUTSIDE, End(iri, end.text)) if is_outside else None
