"""What some RDF says of each subject. The readers of DMLex, wordnets and lexicons all ask here."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, Generic, TypeVar

Term = TypeVar("Term")
_MOST_SCANNED = 200


class Statements(Generic[Term]):
    """A predicate is asked for by its prefixed name, whichever version of its vocabulary it is."""

    def __init__(self, described: Mapping[str, list[Any]], name_of: Callable[[str], str]) -> None:
        self.described = dict(described)
        """By subject, its predicates and objects in turn: there are millions of these."""
        self._name_of = name_of
        self._names = {p: name_of(p) for about in described.values() for p in about[::2]}
        self.names = set(self._names.values())
        """Of the predicates that are used."""
        self._inverses: dict[str, dict[Term, list[str]]] = {}
        self._large: dict[str, dict[str, list[Term]]] = {}

    def pairs(self, subject: str) -> Iterator[tuple[str, Term]]:
        about = iter(self.described.get(subject, ()))
        return zip(about, about, strict=True)

    def by_name(self, subject: str) -> dict[str, list[Term]]:
        found: dict[str, list[Term]] = {}
        for predicate, value in self.pairs(subject):
            found.setdefault(self._names[predicate], []).append(value)
        return found

    def objects(self, subject: Any, *names: str) -> list[Term]:
        about = self.described.get(subject)
        if not about or self.names.isdisjoint(names):
            return []
        if len(about) > _MOST_SCANNED:  # A lexicon, asked about by every entry.
            if subject not in self._large:
                self._large[subject] = self.by_name(subject)
            return [value for name in names for value in self._large[subject].get(name, ())]
        named = self._names
        return [about[i + 1] for i in range(0, len(about), 2) if named[about[i]] in names]

    def subjects(self, name: str, value: Term) -> list[str]:
        return self.inverse(name).get(value, []) if name in self.names else []

    def inverse(self, name: str) -> dict[Term, list[str]]:
        """Return the subjects by object, as they were when this was first asked."""
        if name not in self._inverses:
            found = self._inverses[name] = defaultdict(list)
            for subject in self.described if name in self.names else ():
                for value in self.objects(subject, name):
                    found[value].append(subject)
        return self._inverses[name]

    def items(self, cell: Term) -> dict[Term, Term]:
        """Return each cell of an RDF list with its item."""
        found: dict[Term, Term] = {}
        while cell not in found and (first := self.objects(cell, "rdf:first")):
            found[cell] = first[0]
            cell = next(iter(self.objects(cell, "rdf:rest")), cell)
        return found

    def take(self, subject: Any, name: str, only: Collection[Term] | None = None) -> list[Term]:
        """Return a predicate's objects and remove them, or only some, as a reader uses them up."""
        if values := self.objects(subject, name):
            gone = set(values if only is None else only)
            kept = (p for p in self.pairs(subject) if self._names[p[0]] != name or p[1] not in gone)
            self.described[subject][:] = [term for pair in kept for term in pair]
            self._large.pop(subject, None)
        return values

    def add(self, subject: str, predicate: str, value: Term) -> None:
        self.names.add(self._names.setdefault(predicate, self._name_of(predicate)))
        self.described.setdefault(subject, []).extend((predicate, value))
        self._large.pop(subject, None)
