"""What became of each statement of a lexicon."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache, partial

from dmlex_ld.formats.ontolex.graph import LexiconGraph
from dmlex_ld.formats.ontolex.terms import is_literal, name_of, shown, text_of
from dmlex_ld.ledger import Excerpt, Fate, Ledger, Outcome
from dmlex_ld.model import Node

KEPT = Outcome(Fate.KEPT, "note")
_UNCLAIMED = Outcome(Fate.LOST, "no rule took it")
_MOST_STATEMENTS_SHOWN = 200


@cache
def mapped(place: str) -> Outcome:
    return Outcome(Fate.MAPPED, place)


@cache
def ignored(reason: str) -> Outcome:
    return Outcome(Fate.IGNORED, reason)


class Account:
    """A statement is open until a rule that has written it claims it. The first claim stands."""

    def __init__(self, graph: LexiconGraph) -> None:
        self._graph = graph
        self._outcomes: dict[str, list[Outcome | None]] = {
            subject: [None] * (len(about) // 2) for subject, about in graph.described.items()
        }

    def claim(
        self, subject: str, names: Collection[str], outcome: Outcome, value: str | None = None
    ) -> None:
        """Claim a subject's statements with these predicates: all, or those with one value."""
        about = self._graph.described.get(subject)
        if not about or self._graph.names.isdisjoint(names):
            return
        outcomes = self._outcomes[subject]
        for index, earlier in enumerate(outcomes):
            if earlier is None and value in (None, about[2 * index + 1]):
                outcomes[index] = outcome if name_of(about[2 * index]) in names else None

    def claim_list(self, items: dict[str, str], outcome: Outcome) -> None:
        """Claim the statements that make up an RDF list, given each cell with its item."""
        for cell, item in items.items():
            self.claim(cell, ("rdf:first",), outcome, item)
            for rest in self._graph.objects(cell, "rdf:rest"):
                if rest in items or name_of(rest) == "rdf:nil":
                    self.claim(cell, ("rdf:rest",), outcome, rest)

    def open_statements(self, subject: str) -> Iterator[tuple[int, str, str]]:
        """Yield each with its index, for `settle`."""
        about = self._graph.described.get(subject, [])
        for index, outcome in enumerate(self._outcomes.get(subject, ())):
            if outcome is None:
                yield index, about[2 * index], about[2 * index + 1]

    def is_open(self, subject: str) -> bool:
        return None in self._outcomes.get(subject, ())

    def settle(self, subject: str, index: int, outcome: Outcome) -> None:
        self._outcomes[subject][index] = outcome

    def enter(self, ledger: Ledger) -> None:
        ledger.unit = "statements"
        for subject, outcomes in self._outcomes.items():
            where = shown(subject)
            for (predicate, value), outcome in zip(
                self._graph.pairs(subject), outcomes, strict=True
            ):
                ledger.count(name_of(predicate), outcome or _UNCLAIMED, _sample(value), where)

    def offer_excerpt(self, subjects: Sequence[str], entry: Node, ledger: Ledger) -> None:
        """Offer the statements about an entry, which is the first subject, and about its parts."""
        statements = self._graph.described
        paths = frozenset(name_of(p) for each in subjects for p in statements.get(each, [])[::2])
        ledger.offer_excerpt(paths, partial(self._excerpt, subjects, entry, paths))

    def _excerpt(self, subjects: Sequence[str], entry: Node, paths: frozenset[str]) -> Excerpt:
        pieces: list[tuple[str, Fate | None]] = []
        for subject in dict.fromkeys(subjects):
            rows = list(
                zip(self._graph.pairs(subject), self._outcomes.get(subject, ()), strict=True)
            )
            if rows:
                pieces.append((f"{_in_turtle(subject)}\n", None))
            for number, ((predicate, value), outcome) in enumerate(rows, start=1):
                if number > _MOST_STATEMENTS_SHOWN:
                    pieces.append(("    …\n", None))
                    break
                pieces.append((f"    {_in_turtle(predicate)} ", None))
                pieces.append((_in_turtle(value), (outcome or _UNCLAIMED).fate))
                pieces.append((" .\n" if number == len(rows) else " ;\n", None))
        return Excerpt(pieces, [entry], paths, shown(subjects[0]))


def _sample(value: str) -> str:
    return value[1:].rpartition('"')[0] if is_literal(value) else value


def _in_turtle(term: str) -> str:
    if text := text_of(term):
        return f'"{text.text}"' + (f"@{text.language}" if text.language else "")
    if term[0] == "<" and name_of(term) != term[1:-1]:
        return name_of(term)
    return term if term[0] == "_" else shown(term)
