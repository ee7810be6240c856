"""Reads the ontology's axioms, and turns each into a rule."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import pyoxigraph

from dmlex_ld.derive.vocabulary import MINTED
from dmlex_ld.findings import DmlexError
from dmlex_ld.model.terms import PREFIXES, TYPE, Triple, shortened, term

OntologyFiles = tuple[tuple[Path, bytes], ...]
_THING = term("owl:Thing")


def _terms(names: str) -> frozenset[str]:
    return frozenset(map(term, names.split()))


SYMMETRIC = term("owl:SymmetricProperty")
_CHAIN, _INVERSE = term("owl:propertyChainAxiom"), term("owl:inverseOf")
_UNION, _FIRST, _REST = term("owl:unionOf"), term("rdf:first"), term("rdf:rest")
_ON_PROPERTY = term("owl:onProperty")
_ONE_WAY = _terms("rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range")
_BOTH_WAYS = _terms("owl:equivalentClass owl:equivalentProperty owl:inverseOf")
_ENTAILING_NOTHING = _terms("""
    owl:Ontology owl:Class owl:Restriction owl:ObjectProperty owl:DatatypeProperty
    owl:AnnotationProperty owl:NamedIndividual owl:Thing owl:onProperty owl:cardinality
    owl:minCardinality owl:maxCardinality owl:disjointWith owl:propertyDisjointWith
    owl:AllDisjointClasses owl:members owl:versionInfo owl:versionIRI owl:deprecated
""")
_UNDERSTOOD = _ENTAILING_NOTHING | _BOTH_WAYS | {SYMMETRIC, _UNION, _CHAIN}
_OWL = f"<{PREFIXES['owl']}"
_BOOKKEEPING = tuple(f"<{PREFIXES[prefix]}" for prefix in ("dmlex", "owl", "rdf", "rdfs", "xsd"))
_CONTENT = _terms("rdf:value rdfs:label rdfs:comment rdfs:seeAlso rdfs:member")


class Step(NamedTuple):
    name: str
    is_inverse: bool = False


class Chain(NamedTuple):
    """Two nodes that a series of steps leads between have a property."""

    steps: tuple[Step, ...]
    implied: str


class Axioms(NamedTuple):
    simple: list[Triple]
    """Those between two terms, such as a subclass and its superclass."""
    chains: list[Chain]


class Lists:
    """The RDF lists among some triples."""

    def __init__(self, triples: list[Triple]) -> None:
        self._firsts = {s: o for s, p, o in triples if p == _FIRST}
        self._rests = {s: o for s, p, o in triples if p == _REST}

    def members(self, cell: str) -> list[str]:
        cells: dict[str, str] = {}
        while cell in self._firsts and cell not in cells:
            cells[cell] = self._firsts[cell]
            cell = self._rests.get(cell, "")
        return list(cells.values())


@lru_cache(maxsize=1024)
def is_queried(name: str) -> bool:
    """Tell whether a class or property belongs in the view."""
    if name in _CONTENT:
        return True
    return name.startswith("<") and not name.startswith((*_BOOKKEEPING, MINTED))


def read_ontology(folder: Path, pattern: str = "*.ttl") -> OntologyFiles:
    """Return the Turtle files in a folder, each with its content."""
    paths = sorted(folder.glob(pattern))
    if not paths:
        raise DmlexError(f"{folder}: the ontology is missing; no {pattern} is there")
    try:
        return tuple((path, path.read_bytes()) for path in paths)
    except OSError as error:
        raise DmlexError(f"{error.filename}: the ontology cannot be read: {error}") from None


def relevant_axioms(ontology: OntologyFiles) -> Axioms:
    """Return the axioms that lead to a queried term."""
    files = {path: parse_turtle(path, content) for path, content in ontology}
    for path, triples in files.items():
        _refuse_joins(path, triples)
    every = [triple for triples in files.values() for triple in triples]
    axioms, chains = list(_simple_axioms(every)), list(_chains(every))

    sources = defaultdict(set)
    for subject, predicate, value in axioms:
        sources[value].add(subject)
        if predicate in _BOTH_WAYS:
            sources[subject].add(value)
    pending = [name for s, _, o in axioms for name in (s, o) if is_queried(name)]
    pending += [step.name for chain in chains for step in chain.steps]
    useful = set()
    while pending:
        if (name := pending.pop()) not in useful:
            useful.add(name)
            pending += sources[name]
    simple = [(s, p, o) for s, p, o in axioms if o in useful or (o == SYMMETRIC and s in useful)]
    return Axioms(simple, chains)


def parse_turtle(path: Path, content: bytes) -> list[Triple]:
    try:
        quads = pyoxigraph.parse(content, pyoxigraph.RdfFormat.TURTLE, rename_blank_nodes=True)
        return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]
    except SyntaxError as error:
        raise DmlexError(f"{path}: the ontology cannot be read: {error}") from None


def _simple_axioms(triples: list[Triple]) -> Iterator[Triple]:
    """Yield the axioms between two terms. A union gives one for each of its members."""
    lists = Lists(triples)
    for subject, predicate, value in triples:
        if predicate == _UNION:
            for member in lists.members(value):
                yield member, term("rdfs:subClassOf"), subject
        elif value == SYMMETRIC or (predicate in _ONE_WAY | _BOTH_WAYS and value[0] != '"'):
            yield subject, predicate, value


def _chains(triples: list[Triple]) -> Iterator[Chain]:
    lists = Lists(triples)
    unnamed = {s: Step(o, True) for s, p, o in triples if p == _INVERSE and s.startswith("_:")}
    for subject, predicate, value in triples:
        if predicate == _CHAIN and (names := lists.members(value)):
            yield Chain(tuple(unnamed.get(name, Step(name)) for name in names), subject)


def _refuse_joins(path: Path, triples: list[Triple]) -> None:
    """Entries stream past one at a time, so an axiom that needs more cannot be applied."""
    restrictions = {s for s, p, _ in triples if p == _ON_PROPERTY}
    for subject, predicate, value in triples:
        construct = value if predicate == TYPE else predicate
        if construct.startswith(_OWL) and construct not in _UNDERSTOOD:
            problem = shortened(construct[1:-1])
            if subject.startswith("<"):
                problem += f" on {shortened(subject[1:-1])}"
        elif (predicate in _ONE_WAY | _BOTH_WAYS and subject in restrictions) or (
            predicate in _BOTH_WAYS | {_FIRST} and value in restrictions
        ):
            problem = "a class that is defined by a restriction"
        else:
            continue
        raise DmlexError(
            f"{path}: an axiom in this folder cannot be {problem}. "
            "Put it in a file of its own, and give that to `load --axioms`"
        )


class AxiomRule(NamedTuple):
    """The head has the variables ?x and ?y at most."""

    body: tuple[Triple, ...]
    head: Triple

    @property
    def is_published(self) -> bool:
        _, predicate, value = self.head
        return is_queried(value if predicate == TYPE and value[0] != "?" else predicate)

    def feeds(self, other: "AxiomRule") -> bool:
        return any(may_match(self.head, pattern) for pattern in other.body)


def may_match(one: Triple, other: Triple) -> bool:
    return one[1] == other[1] and (one[2] == other[2] or "?" in (one[2][0], other[2][0]))


def rules_of(axioms: list[Triple]) -> list[AxiomRule]:
    """The axioms must have IRIs in place of their blank nodes."""
    lists = Lists(axioms)
    restricted = {s: o for s, p, o in axioms if p == term("owl:onProperty")}
    rules: list[AxiomRule] = []
    for subject, predicate, value in axioms:
        construct = shortened((value if predicate == TYPE else predicate)[1:-1])
        if subject in restricted:
            rules += _of_restriction(subject, construct, restricted[subject], value)
        if value[0] != '"':
            rules += _of_pair(subject, construct, value)
            rules += _of_list(subject, construct, lists.members(value))
    return list(dict.fromkeys(rules))


def _rule(*patterns: Triple) -> AxiomRule:
    return AxiomRule(patterns[:-1], patterns[-1])


def _is_a(name: str, variable: str = "?x") -> Triple:
    return variable, TYPE, name


def _of_pair(one: str, construct: str, other: str) -> Iterator[AxiomRule]:
    if construct in ("rdfs:subClassOf", "owl:equivalentClass"):
        yield _rule(_is_a(one), _is_a(other))
    if construct in ("rdfs:subPropertyOf", "owl:equivalentProperty"):
        yield _rule(("?x", one, "?y"), ("?x", other, "?y"))
    match construct:
        case "owl:equivalentClass":
            yield _rule(_is_a(other), _is_a(one))
        case "owl:equivalentProperty":
            yield _rule(("?x", other, "?y"), ("?x", one, "?y"))
        case "owl:inverseOf":
            yield _rule(("?y", one, "?x"), ("?x", other, "?y"))
            yield _rule(("?y", other, "?x"), ("?x", one, "?y"))
        case "owl:SymmetricProperty":
            yield _rule(("?y", one, "?x"), ("?x", one, "?y"))
        case "owl:TransitiveProperty":
            yield _rule(("?x", one, "?via"), ("?via", one, "?y"), ("?x", one, "?y"))
        case "rdfs:domain":
            yield _rule(("?x", one, "?y"), _is_a(other))
        case "rdfs:range":
            yield _rule(("?y", one, "?x"), _is_a(other))


def _of_list(name: str, construct: str, members: list[str]) -> Iterator[AxiomRule]:
    if not members or any(member[0] == '"' for member in members):
        return
    match construct:
        case "owl:unionOf":
            yield from (_rule(_is_a(member), _is_a(name)) for member in members)
        case "owl:intersectionOf":
            yield _rule(*map(_is_a, members), _is_a(name))
            yield from (_rule(_is_a(name), _is_a(member)) for member in members)
        case "owl:oneOf":
            yield from (_rule(_is_a(name, member)) for member in members)
        case "owl:propertyChainAxiom":
            nodes = ["?x", *(f"?via{n}" for n in range(1, len(members))), "?y"]
            yield _rule(*zip(nodes, members, nodes[1:], strict=False), ("?x", name, "?y"))


def _of_restriction(name: str, construct: str, on: str, value: str) -> Iterator[AxiomRule]:
    match construct:
        case "owl:hasValue":
            yield _rule(("?x", on, value), _is_a(name))
            yield _rule(_is_a(name), ("?x", on, value))
        case "owl:someValuesFrom" if value == _THING:
            yield _rule(("?x", on, "?y"), _is_a(name))
        case "owl:someValuesFrom":
            yield _rule(("?x", on, "?y"), _is_a(value, "?y"), _is_a(name))
        case "owl:allValuesFrom":
            yield _rule(_is_a(name, "?y"), ("?y", on, "?x"), _is_a(value))
