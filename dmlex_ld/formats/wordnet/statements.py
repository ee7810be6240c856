"""The ids and the order that a wordnet's RDF implies."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import TypeVar

from pyoxigraph import Literal

from dmlex_ld.formats.common.rdf.blank_nodes import name_blank_nodes
from dmlex_ld.formats.common.rdf.graph import Graph, Object
from dmlex_ld.formats.common.rdf.statements import Statements
from dmlex_ld.formats.common.xml.ids import unused_id, xml_id
from dmlex_ld.formats.wordnet.vocabulary import ITEM_MARK, POSITION
from dmlex_ld.model.address import unsegment
from dmlex_ld.rdf.namespaces import current
from dmlex_ld.rdf.terms import RELATIVE_BASE, iri, shortened

_Key = TypeVar("_Key", bound=Object)
_MINTED = re.compile(r".*/id/[^/]+/[A-Za-z]+-([0-9]+)(?:/[A-Za-z]+-([0-9]+))*")
_OUR_ID = re.compile(r".*/id/([^/#]+)")
_WITHOUT_A_STORE = "http://localhost:8000/"


@cache
def short_name(predicate: str) -> str:
    return shortened(current(predicate))


class WordnetGraph(Statements[Object]):
    def __init__(self, graph: Graph) -> None:
        self.own_iris: dict[str, str] = {}
        self._lines = {key: description.line for key, description in graph.described.items()}
        self._ids: dict[str, str] = {}
        self._taken: dict[str, int] = {}
        self._blank_names = name_blank_nodes(graph)
        for description in graph.described.values():
            description[:] = [
                term
                for predicate, value in description.statements()
                for term in (predicate, current(value) if isinstance(value, str) else value)
            ]
        super().__init__(graph.described, short_name)

    def line(self, key: str) -> int | None:
        return self._lines.get(key)

    def take_list(self, cell: Object) -> list[Object]:
        items = self.items(cell)
        for each in items:
            self.take(each, "rdf:first")
            self.take(each, "rdf:rest")
        return list(items.values())

    def rest(self) -> Iterator[tuple[str, str, Object]]:
        for key in self.described:
            for name, values in self.by_name(key).items():
                yield from ((key, name, value) for value in values)

    def instances(self, *classes: str) -> list[str]:
        wanted = set(map(iri, classes))
        return [k for k in self.described if not wanted.isdisjoint(self.objects(k, "rdf:type"))]

    def commonest_language(self) -> str | None:
        forms = (v for key in self.described for v in self.objects(key, "ontolex:writtenRep"))
        counts = Counter(form.language for form in forms if isinstance(form, Literal))
        return counts.most_common(1)[0][0] if counts else None

    def in_order(self, keys: Iterable[_Key]) -> list[_Key]:
        """Sort by stated position, or that in an IRI of ours. The rest keep the file's order."""
        return sorted(keys, key=self._position)

    def _position(self, key: Object) -> float:
        for value in (*self.objects(key, POSITION), *self.objects(key, "wn:n")):
            if isinstance(value, Literal) and value.value.isdecimal():
                return float(value.value)
        minted = isinstance(key, str) and _MINTED.fullmatch(key)
        return float(minted[2] or minted[1]) if minted else float("inf")

    def is_named(self, key: str) -> bool:
        return not key.startswith("_:") and not _MINTED.fullmatch(key)

    def has_id(self, key: str) -> bool:
        return key in self._ids

    def id_of(self, key: Object) -> str:
        """Return the id for a node: the end of its IRI, numbered if another has that too."""
        if isinstance(key, Literal):
            return key.value
        if key not in self._ids:
            if key.startswith("_:"):
                wanted = f"node-{self._blank_names.get(key, key[2:])}"
            elif ours := _OUR_ID.fullmatch(key):
                wanted = unsegment(ours[1])
            else:
                wanted = xml_id(unsegment(re.split("[#/]", key.rstrip("/#"))[-1]))
            identifier = self._ids[key] = unused_id(wanted, self._taken)
            if not key.startswith(("_:", RELATIVE_BASE, _WITHOUT_A_STORE)):
                self.own_iris[identifier] = key
        return self._ids[key]

    def term(self, value: Object) -> str:
        """Return a term to keep, marking the nodes that we give an IRI."""
        if isinstance(value, Literal):
            return str(value)
        if value in self._ids or value.startswith(("_:", RELATIVE_BASE)):
            return ITEM_MARK + self.id_of(value)
        return f"<{value}>"
