"""Validation by sampling: pySHACL checks one object of each group that the shapes treat alike.

pySHACL would need many minutes for a large dictionary. But most shapes ask little of an object:
is there a headword, is this number 0 or more, are there at least two members? Objects that give
the same answers to all such questions get the same results. So:

1. `plan.py` reads from the shapes which questions they ask of each type: its `Criteria`.
2. The objects of each type are split into equivalence classes, here called groups. They are split
   once by structure: which properties they have, of which datatypes, and how many children. They
   are split again for each property whose value a shape tests, by that value alone. Splitting
   separately makes the number of groups a sum, where all combinations would be a product.
3. The first object of each group is its sample. The samples become one small graph, in which each
   child is a placeholder that has only its class. pySHACL validates that graph.
4. Each result is copied to every object of the group that it speaks for. A result about a tested
   value speaks for the group with that value, and any other for the group with that structure.

Take 100,000 entries, of which some have a homographNumber, which must be 0 or more. By structure
there are a few dozen groups. By homographNumber there are at most five: absent, not a number,
below 0, 0, and above 0. If the sample of "below 0" fails, every entry in that group is reported.

This is exact, not an estimate, for shapes that look no further than an object's own properties
and the classes of its children. `plan.py` sends no other shape here.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rdflib import Graph

from dmlex_ld.derive.dmlex_triples import CLASSES, PREDICATES, DmlexTriples
from dmlex_ld.findings import Problem
from dmlex_ld.model import Kind, Node, ObjectType
from dmlex_ld.model.terms import TYPE, Triple
from dmlex_ld.validation.engine import Result, run_pyshacl
from dmlex_ld.validation.node_index import NodeIndex


@dataclass(slots=True)
class Criteria:
    """What the shapes of one type look at, besides the presence and datatype of each property."""

    counts: dict[str, set[int]] = field(default_factory=dict)
    """The numbers that a property's count is compared with."""
    bounds: dict[str, set[int]] = field(default_factory=dict)
    """The numbers that its value is compared with."""
    exact: set[str] = field(default_factory=lambda: {"sameAs"})
    """The properties where any two values may be judged differently, as by a pattern."""

    def capped_count(self, name: str, count: int) -> int:
        """Return a number of children, lowered to where more make no difference to any shape."""
        highest = max((0, *self.counts.get(name, ())))
        return min(count, highest + 1)

    def tested_values(self, object_type: ObjectType) -> set[str]:
        """Return the type's properties whose values matter, and not just their presence."""
        names = {prop.name for prop in object_type.properties}
        return names & (self.exact | self.bounds.keys())


class _Group(NamedTuple):
    nodes: list[Node]
    shared_value: str | None
    """The property in whose value the nodes are alike, or None if they are alike in structure."""
    likeness: Hashable
    """What they have in common. It tells the same group again in another batch of objects."""

    @property
    def sample(self) -> Node:
        return self.nodes[0]


class Sampler:
    """`criteria` is by type name; `source` names the shapes. No group is sampled twice."""

    def __init__(
        self, mapping: DmlexTriples, shapes: Graph, criteria: dict[str, Criteria], source: str
    ) -> None:
        self._mapping = mapping
        self._shapes = shapes
        self._criteria = criteria
        self._source = source
        self._results: dict[Hashable, list[Result]] = {}

    def problems(self, index: NodeIndex) -> Iterator[Problem]:
        groups: list[_Group] = []
        for type_name, criteria in self._criteria.items():
            groups += _groups(index.nodes[type_name], criteria)
        if new := [group for group in groups if group.likeness not in self._results]:
            self._check(new)
        for group in groups:
            for result in self._results[group.likeness]:
                yield from map(result.as_problem, group.nodes)

    def _check(self, groups: list[_Group]) -> None:
        iris = {group.sample: f"urn:sample:{number}" for number, group in enumerate(groups)}
        triples = (
            _sample_triples(sample, f"<{iri}>", self._mapping, self._criteria[sample.type.name])
            for sample, iri in iris.items()
        )
        results: dict[str, list[Result]] = defaultdict(list)
        for result in run_pyshacl(triples, self._shapes, self._source):
            results[result.focus].append(result)
        for group in groups:
            object_type = group.sample.type
            tested = self._criteria[object_type.name].tested_values(object_type)
            own = results[iris[group.sample]]
            self._results[group.likeness] = [r for r in own if _speaks_for(r, group, tested)]


def _speaks_for(result: Result, group: _Group, tested_values: set[str]) -> bool:
    """Tell whether a sample's result is about what the sample shares with its group."""
    if group.shared_value is None:
        return result.property not in tested_values
    return result.property == group.shared_value


def _groups(nodes: list[Node], criteria: Criteria) -> Iterator[_Group]:
    if not nodes:
        return
    object_type = nodes[0].type
    for key, alike in _by_structure(nodes, criteria).items():
        yield _Group(alike, None, (object_type.name, None, key))
    for name in sorted(criteria.tested_values(object_type)):
        for key, alike in _by_value(nodes, name, criteria).items():
            yield _Group(alike, name, (object_type.name, name, key))


def _by_structure(nodes: list[Node], criteria: Criteria) -> dict[Hashable, list[Node]]:
    # The first key is quick to make for a million nodes. The second merges what it kept apart.
    rough: dict[Hashable, list[Node]] = defaultdict(list)
    literals = nodes[0].type.literals.values()
    typed = {prop.name for prop in literals if prop.kind in (Kind.INTEGER, Kind.BOOLEAN)}
    for node in nodes:
        values, children = node.values, node.children
        key: tuple[object, ...] = tuple(values)
        if typed and not typed.isdisjoint(key):  # All other values are text.
            key += tuple(map(type, values.values()))
        if children:
            key = (*key, *children, *map(len, children.values()))
        rough[key].append(node)

    merged: dict[Hashable, list[Node]] = defaultdict(list)
    for alike in rough.values():
        first = alike[0]
        datatypes = frozenset((name, type(value)) for name, value in first.values.items())
        counts = frozenset(
            (name, criteria.capped_count(name, len(siblings)))
            for name, siblings in first.children.items()
        )
        merged[datatypes, counts] += alike
    return merged


def _by_value(nodes: list[Node], name: str, criteria: Criteria) -> dict[object, list[Node]]:
    groups: dict[object, list[Node]] = defaultdict(list)
    is_exact = name in criteria.exact
    bounds = criteria.bounds.get(name, ())
    for node in nodes:
        value = node.values.get(name)
        if name == "sameAs":
            groups[tuple(link.text("uri") for link in node.all(name))].append(node)
        elif is_exact or value is None:
            groups[type(value), value].append(node)
        elif type(value) is int:  # Below, at or above each bound.
            groups[tuple((value > bound) - (value < bound) for bound in bounds)].append(node)
        else:
            groups[type(value)].append(node)
    return groups


def _sample_triples(
    node: Node, subject: str, mapping: DmlexTriples, criteria: Criteria
) -> list[Triple]:
    """Return a sample, with placeholders for its children. Their own results are not read."""
    triples = mapping.own_triples(node, subject, 1)
    for name, children in node.children.items():
        if name == "sameAs":  # In RDF it is a value.
            continue
        for number in range(criteria.capped_count(name, len(children))):
            child = f"<urn:placeholder:{name}:{number}>"
            triples += (subject, PREDICATES[name], child), (child, TYPE, CLASSES[name])
    return triples
