"""A file's RDF by subject, since it may come in any order, with lasting names for blank nodes.

A parser's labels are random, and a counter would pass a sense's IRI and links to another word as
soon as an entry is inserted before it.
"""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, Generic, TypeVar

from pyoxigraph import BlankNode, Literal, NamedNode, Quad

from dmlex_ld.files import codes
from dmlex_ld.files.rdf_input import MalformedTermError, RdfInput
from dmlex_ld.findings import Report, quoted
from dmlex_ld.model import TYPES, Node, ObjectType
from dmlex_ld.model.terms import DMLEX, RELATIVE_BASE, iri, shortened

Term = TypeVar("Term")
_MOST_SCANNED = 200
Object = str | Literal
"""An IRI, a blank node as `_:label`, or a literal."""
RDF_TYPE = iri("rdf:type")
_CLASSES = {DMLEX + object_type.class_name: object_type for object_type in TYPES.values()}
_PARTS = {"canonicalForm", "otherForm", "lexicalForm", "form", "pronunciation", "etymology"}
_PARTS |= {"sense", "definition", "example", "usageExample", "senseExample"}
_PARTS |= {"synBehavior", "synBehaviour"}
"""The local names of the predicates whose object belongs to their subject alone."""
_MEANINGS = {"reference", "isLexicalizedSenseOf", "evokes", "source", "target", "describes"}
_LISTINGS = {"entry", "lexicalizedSense", "isEvokedBy", "isReferenceOf", "memberList", "trans"}
_LISTINGS |= {"position"}
"""These change when an entry is inserted, so they have no say in a name."""
_DEPTH = 3
_TIE_BREAKING_ROUNDS = 2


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


class Description(list[Any]):
    """One subject's predicates and objects, alternating: there are millions of these."""

    __slots__ = ("line", "type")
    line: int | None
    type: ObjectType | None
    """Its first DMLex class, which is not among the statements."""

    def statements(self) -> dict[tuple[str, Object], None]:
        """Return each predicate and object once, in the order of the file."""
        items = iter(self)
        return dict.fromkeys(zip(items, items, strict=True))

    def objects(self, predicate: str) -> list[Object]:
        return [value for name, value in self.statements() if name == predicate]


def empty_description(line: int | None) -> Description:
    description = Description()
    description.line, description.type = line, None
    return description


class Graph:
    """Subjects move from `described` to `built` as they become DMLex objects."""

    def __init__(self, rdf: RdfInput, report: Report) -> None:
        self.described: dict[str, Description] = {}
        self.built: dict[str, Node] = {}
        self.predicates: dict[str, str] = {}
        """Those used. Each is its own value, so as to be in memory once."""
        self._report = report
        earlier = list(report.problems)
        while True:
            try:
                self._collect(rdf)
                break
            except MalformedTermError:  # Once for each file, and for each well-known prefix.
                self.described.clear()
                report.problems[:] = earlier

    def _collect(self, rdf: RdfInput) -> None:
        described, predicates = self.described, self.predicates
        current: object = None
        description = empty_description(None)
        for quad in self._without_derived_graphs(rdf):
            subject, name = quad.subject, quad.predicate.value
            if subject != current:
                current = subject
                key = subject.value if type(subject) is NamedNode else str(subject)
                found = described.get(key)
                if found is None:
                    found = described[key] = empty_description(rdf.line)
                description = found
            value: Any = quad.object
            kind = type(value)
            if kind is NamedNode:
                value = value.value
                if name == RDF_TYPE and (object_type := _CLASSES.get(value)):
                    description.type = description.type or object_type
                    if description.type is object_type:
                        continue
            elif kind is BlankNode:
                value = str(value)
            elif kind is not Literal:
                message = "a statement about a statement (an RDF 1.2 triple term) was left behind"
                self._report.tally(codes.LEFT_BEHIND, message, line=rdf.line)
                continue
            description += predicates.setdefault(name, name), value

    def _without_derived_graphs(self, rdf: RdfInput) -> Iterator[Quad]:
        """Leave out `D/ontolex` and `D/links` where there is also a graph `D`, as in our store."""
        names: set[str] = set()
        undecided: dict[str, list[Quad]] = {}
        skipped = False
        current: object = None
        beside = None
        for quad in rdf:
            graph = quad.graph_name
            if graph != current:
                current = graph
                name = graph.value if type(graph) is NamedNode else ""
                names.add(name)
                stem, _, last = name.rpartition("/")
                beside = stem if last in ("ontolex", "links") else None
            if not beside or quad.predicate.value.startswith(DMLEX):
                yield quad
            elif beside in names:
                skipped = True
            else:
                undecided.setdefault(beside, []).append(quad)
        for stem, quads in undecided.items():
            if stem not in names:
                yield from quads
        if skipped or names & undecided.keys():
            message = "the /ontolex and /links graphs beside a dictionary's own were not read"
            self._report.add(codes.UNUSUAL_FILE, message)


def shown(value: Object) -> str:
    """Name a node or a value in a message."""
    if isinstance(value, Literal):
        return quoted(value.value)
    if value.startswith("_:"):
        return "a blank node"
    short = shortened(value)
    return short if short != value else f"<{value.removeprefix(RELATIVE_BASE)}>"


def name_blank_nodes(graph: Graph) -> dict[str, str]:
    """Return a name of hexadecimal digits for each blank node. Twins get a number after it."""
    users: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for subject, description in graph.described.items():
        if _is_blank(subject):
            users.setdefault(subject, [])
        for predicate, value in zip(description[::2], description[1::2], strict=True):
            if _is_blank(value):
                users[value].append((predicate, subject))
    contents = _Contents(graph)
    names = {}
    for node, uses in users.items():
        owners = [f"{p} {contents.of_owner(s)}" for p, s in uses if _local_name(p) in _PARTS]
        names[node] = _digest([contents.of(node, _DEPTH), *owners])
    for _ in range(_TIE_BREAKING_ROUNDS):
        names |= _told_apart(names, users, graph)
    seen: Counter[str] = Counter()
    for node, name in names.items():
        seen[name] += 1
        if seen[name] > 1:
            names[node] = f"{name}-{seen[name]}"
    return names


class _Contents:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._known: dict[tuple[str, int, str], str] = {}

    def of(self, node: str, depth: int, without: str = "") -> str:
        """Return a digest of what is said of a node and its parts, in whatever order."""
        if (node, depth, without) not in self._known:
            lines = []
            for predicate, value in _statements(self._graph, node):
                name = _local_name(predicate)
                if name in _LISTINGS or name == without:
                    continue
                if not _is_blank(value):
                    lines.append(f"{predicate} {value}")
                elif depth and (name in _PARTS or name in _MEANINGS):
                    lines.append(f"{predicate} {self.of(str(value), depth - 1)}")
            self._known[node, depth, without] = _digest(lines)
        return self._known[node, depth, without]

    def of_owner(self, owner: str) -> str:
        """An entry's senses are left out, so that editing one does not rename the others."""
        return self.of(owner, _DEPTH, "sense") if _is_blank(owner) else owner


def _told_apart(
    names: dict[str, str], users: dict[str, list[tuple[str, str]]], graph: Graph
) -> dict[str, str]:
    """Rename the nodes that say the same, by their neighbours."""
    counts = Counter(names.values())
    renamed = {}
    for node, name in names.items():
        if counts[name] > 1:
            own = _statements(graph, node)
            around = [
                (p, str(v)) for p, v in (*users[node], *own) if _local_name(p) not in _LISTINGS
            ]
            renamed[node] = _digest([name, *(f"{p} {names.get(v, v)}" for p, v in around)])
    return renamed


def _statements(graph: Graph, node: str) -> Iterable[tuple[str, Object]]:
    return graph.described[node].statements() if node in graph.described else ()


def _is_blank(value: Object) -> bool:
    return type(value) is str and value.startswith("_:")


@cache
def _local_name(predicate: str) -> str:
    return re.split("[/#]", predicate)[-1]


def _digest(lines: list[str]) -> str:
    return hashlib.blake2b("\n".join(sorted(set(lines))).encode(), digest_size=7).hexdigest()
