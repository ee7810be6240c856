"""Counts a dataset's triples by property and class, as they are made."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

from dmlex_ld.model.terms import TYPE, Triple

_NAMESPACE = re.compile(r"<([^:]*:(?://[^/>]*/(?:[^/#>]*[/#])?)?)")


@dataclass
class Census:
    """Its keys are terms of N-Triples."""

    properties: Counter[str] = field(default_factory=Counter)
    classes: Counter[str] = field(default_factory=Counter)
    elsewhere: dict[str, set[str]] = field(default_factory=dict)
    """The properties of triples that another dataset could state too, by subjects' namespace."""

    def add(self, triples: Sequence[Triple]) -> None:
        self.properties.update(map(itemgetter(1), triples))
        self.classes.update([value for _, predicate, value in triples if predicate == TYPE])

    def add_any(self, triples: Sequence[Triple], dataset_iri: str) -> None:
        """Take triples of which some may have none of the dataset's own IRIs."""
        self.add(triples)
        own = f"<{dataset_iri}/", f"<{dataset_iri}>"
        for subject, predicate, value in [t for t in triples if not t[0].startswith(own)]:
            if not value.startswith(own) and (namespace := _NAMESPACE.match(subject)):
                self.elsewhere.setdefault(namespace[1], set()).add(predicate)

    def remove(self, triples: Sequence[Triple]) -> None:
        (ended := Census()).add(triples)
        self.properties -= ended.properties
        self.classes -= ended.classes


def triples_in(pieces: Iterable[str]) -> list[Triple]:
    """Take N-Quads."""
    rows = (line.split(" ", 2) for piece in pieces for line in piece.split("\n") if line)
    return [(subject, predicate, rest.rpartition(" <")[0]) for subject, predicate, rest in rows]
