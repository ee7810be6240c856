"""What became of each piece of an imported file. Every importer keeps this one account."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from dmlex_ld.model import Node

_MOST_EXCERPTS = 2000
_FIRST_ENTRIES = 30
_MOST_WITHHELD_SHOWN = 200


class Fate(StrEnum):
    MAPPED = "mapped"
    KEPT = "kept as a note"
    IGNORED = "ignored by rule"
    WITHHELD = "withheld"
    LOST = "lost"


class Outcome(NamedTuple):
    fate: Fate
    place: str
    """What the piece became, such as "definition", or why it was left out."""


@dataclass(slots=True)
class Tally:
    """The pieces at one path of the source that had one outcome."""

    sample: str
    """The text of the first."""
    where: str
    """The place of the first, such as "line 12" or an IRI."""
    pieces: int = 0
    size: int = 0
    """In the ledger's unit."""


class Excerpt(NamedTuple):
    """One entry of the source, for a proof."""

    source: Sequence[tuple[str, Fate | None]]
    """Its text in pieces. Markup has no fate."""
    entries: Sequence[Node]
    """What it became: an entry, and any that were nested in it."""
    paths: frozenset[str]
    where: str


class Withheld:
    """What is kept from the public, as things that its owner would count."""

    def __init__(self) -> None:
        self.counts: Counter[tuple[str, str]] = Counter()
        """By kind and reason, such as "row" and "hidden"."""
        self.samples: dict[tuple[str, str], list[tuple[str, str]]] = {}
        """The text and the place of the first ones."""
        self.texts: set[str] = set()
        """By these, links to them and earlier versions of them are known."""

    def add(self, kind: str, reason: str, text: str, where: str) -> None:
        self.counts[kind, reason] += 1
        if self.counts[kind, reason] <= _MOST_WITHHELD_SHOWN:
            self.samples.setdefault((kind, reason), []).append((text, where))
        self.texts.add(text)

    def forget(self, kind: str, reason: str) -> None:
        del self.counts[kind, reason]
        self.samples.pop((kind, reason), None)

    def update(self, other: "Withheld") -> None:
        self.counts += other.counts
        for key, samples in other.samples.items():
            self.samples.setdefault(key, []).extend(samples)
        self.texts |= other.texts

    def phrases(self) -> dict[tuple[str, str], str]:
        """Return each kind and reason in words, as in "2 rows hidden"."""
        return {
            (kind, reason): f"{count:,} {kind if count == 1 else _plural(kind)} {reason}".strip()
            for (kind, reason), count in self.counts.items()
        }


def _plural(kind: str) -> str:
    if kind.endswith(">"):
        return kind
    return kind[:-1] + "ies" if kind.endswith("y") else kind + "e" * kind.endswith("s") + "s"


class Ledger:
    """A path is the source's own name for a kind of piece: "entry/sense/@n", or a predicate."""

    def __init__(self) -> None:
        self.unit = "characters"
        self.tallies: dict[tuple[str, Outcome], Tally] = {}
        self.excerpts: list[Excerpt] = []
        self.withheld = Withheld()
        self.takes_map = False
        """Whether a path is the name of a field, which `--map` can give another role."""
        self.chosen: dict[str, str] = {}
        """The kinds of pointer that it did give."""
        self._excerpted_paths: set[str] = set()

    def count(
        self, path: str, outcome: Outcome, text: str, where: str, size: int = 1, times: int = 1
    ) -> None:
        """Record a text node, attribute, cell or statement, or several that are alike."""
        tally = self.tallies.get((path, outcome))
        if tally is None:
            tally = self.tallies[path, outcome] = Tally(text, where)
            self._excerpted_paths.discard(path)  # The proof should show this outcome too.
        tally.pieces += times
        tally.size += size * times

    def id_field(self) -> str:
        """Return the column or marker that gave the ids, if one did."""
        return next((path for path, outcome in self.tallies if outcome == (Fate.MAPPED, "id")), "")

    def withhold(
        self, kind: str, reason: str, pieces: Iterable[tuple[str, str]], where: str
    ) -> None:
        """Record a row, an entry or the like, by the path and the text of each of its pieces."""
        outcome, texts = Outcome(Fate.WITHHELD, reason), []
        for path, text in pieces:
            if text := " ".join(text.split()):
                self.count(path, outcome, text, where, len(text))
                self.withheld.texts.update(map(str.strip, (text, *text.split(";"))))
                texts.append(text)
        self.withheld.add(kind, reason, " | ".join(texts), where)

    def offer_excerpt(self, paths: Collection[str], make: Callable[[], Excerpt]) -> None:
        """Keep an entry for the proof if it is among the first, or has something that none had."""
        is_news = not self._excerpted_paths.issuperset(paths)
        most = _MOST_EXCERPTS if is_news else _FIRST_ENTRIES
        if len(self.excerpts) < most:
            self.excerpts.append(make())
            self._excerpted_paths.update(paths)

    def add(self, other: "Ledger") -> None:
        """Take over the account of a file that this one's leads to."""
        for key, tally in other.tallies.items():
            own = self.tallies.setdefault(key, Tally(tally.sample, tally.where))
            own.pieces += tally.pieces
            own.size += tally.size
        self.excerpts += other.excerpts
        self.withheld.update(other.withheld)

    def sizes(self) -> Counter[Fate]:
        sizes: Counter[Fate] = Counter()
        for (_, outcome), tally in self.tallies.items():
            sizes[outcome.fate] += tally.size
        return sizes

    def largest(self, fate: Fate) -> list[tuple[str, Outcome, Tally]]:
        """Return the paths that had a fate, the largest first."""
        rows = [(*key, tally) for key, tally in self.tallies.items() if key[1].fate is fate]
        return sorted(rows, key=lambda row: -row[2].size)
