"""OWL-RL for a stream: owlrl closes the ontology, and we read off what each triple entails.

owlrl is too slow for a whole dictionary. So it gets the axioms, one made-up individual for each
class and one made-up pair for each property. What it infers about those holds for any triple with
that class or property, and becomes a lookup table. Property chains need several triples, and are
followed among those of one entry. Axioms that reach further are the job of `fixpoint.py`.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

import owlrl
import rdflib

from dmlex_ld.derive.axioms import (
    SYMMETRIC,
    Chain,
    OntologyFiles,
    Step,
    is_queried,
    read_ontology,
    relevant_axioms,
)
from dmlex_ld.model.terms import TYPE, Triple, term
from dmlex_ld.shipped import shipped

_BETWEEN_CLASSES = (term("rdfs:subClassOf"), term("owl:equivalentClass"))
_PROPERTY_TO_CLASS = (term("rdfs:domain"), term("rdfs:range"))


class PropertyRule(NamedTuple):
    """All that follows from a triple with a certain predicate."""

    subject_classes: tuple[str, ...] = ()
    object_classes: tuple[str, ...] = ()
    forward: tuple[str, ...] = ()
    """The properties that also lead from the subject to the object."""
    backward: tuple[str, ...] = ()
    steps_forward: tuple[Step, ...] = ()
    """The steps of chains that the triple takes from its subject to its object."""
    steps_backward: tuple[Step, ...] = ()


_Links = defaultdict[Step, defaultdict[str, list[str]]]
"""Where each step leads, from each node."""


class EntailmentRules:
    """The tables are closed under the ontology, so only the chains need more than one pass."""

    def __init__(
        self,
        superclasses: dict[str, tuple[str, ...]],
        by_property: dict[str, PropertyRule],
        chains: Iterable[Chain] = (),
    ) -> None:
        self.superclasses = superclasses
        self.by_property = by_property
        fed = {chain: self._steps_of(chain.implied) for chain in chains}
        self.chains = _feeders_first(fed)
        self._numbers_fed = [
            {n for n, other in enumerate(self.chains) if not fed[chain].isdisjoint(other.steps)}
            for chain in self.chains
        ]
        self._needs = [frozenset(chain.steps) for chain in self.chains]

    def without_domains_and_ranges(self) -> "EntailmentRules":
        by_property = {
            name: rule._replace(subject_classes=(), object_classes=())
            for name, rule in self.by_property.items()
        }
        return EntailmentRules(self.superclasses, by_property, self.chains)

    def entailed(self, triples: Iterable[Triple]) -> list[Triple]:
        """Return what follows from the triples, with repeats."""
        found: list[Triple] = []
        links: _Links = defaultdict(partial(defaultdict, list))
        self._look_up(triples, found, links)
        if links:
            self._follow_chains(found, links)
        return found

    def _look_up(self, triples: Iterable[Triple], found: list[Triple], links: _Links) -> None:
        superclasses, by_property, add = self.superclasses, self.by_property, found.append
        for subject, predicate, value in triples:
            if predicate == TYPE:
                if value in superclasses:
                    for name in superclasses[value]:
                        add((subject, TYPE, name))
            elif predicate in by_property:
                rule = by_property[predicate]
                subject_classes, object_classes, forward, backward, steps, steps_back = rule
                for name in subject_classes:
                    add((subject, TYPE, name))
                for name in forward:
                    add((subject, name, value))
                for step in steps:
                    links[step][subject].append(value)
                if value[0] != '"':
                    for name in object_classes:
                        add((value, TYPE, name))
                    for name in backward:
                        add((value, name, subject))
                    for step in steps_back:
                        links[step][value].append(subject)

    def _follow_chains(self, found: list[Triple], links: _Links) -> None:
        steps = links.keys()
        pending = {number for number, needs in enumerate(self._needs) if steps >= needs}
        known: set[Triple] = set()
        while pending:
            number = min(pending)
            pending.remove(number)
            if not steps >= self._needs[number]:
                continue
            chain = self.chains[number]
            new = [triple for triple in _joined(chain, links) if triple not in known]
            if not new:
                continue
            known.update(new)
            if is_queried(chain.implied):
                found += new
            self._look_up(new, found, links)
            pending |= self._numbers_fed[number]

    def _steps_of(self, name: str) -> set[Step]:
        rule = self.by_property.get(name, PropertyRule())
        return {*rule.steps_forward, *rule.steps_backward}


def _joined(chain: Chain, links: _Links) -> dict[Triple, None]:
    steps, implied = chain
    pairs = [(start, end) for start, ends in links[steps[0]].items() for end in ends]
    for step in steps[1:]:
        onward = links[step]
        pairs = [(start, end) for start, via in pairs if via in onward for end in onward[via]]
    return {(start, implied, end): None for start, end in pairs}


def _feeders_first(fed: dict[Chain, set[Step]]) -> list[Chain]:
    """Order chains so that few need following twice. `fed` has the steps that each one makes."""
    ordered: list[Chain] = []
    left = list(fed)

    def feeders(chain: Chain) -> int:
        return sum(not fed[other].isdisjoint(chain.steps) for other in left if other != chain)

    while left:
        ordered.append(min(left, key=feeders))
        left.remove(ordered[-1])
    return ordered


def read_rules(folder: Path) -> EntailmentRules:
    """Return the rules of the ontology in a folder, as its files are now."""
    return _infer_rules(read_ontology(folder))


def companion_ontology() -> OntologyFiles:
    """Return the axioms that hold for wordnets and lexicons, which have no DMLex to align."""
    return read_ontology(shipped("ontology"), "ontolex-axioms.ttl")


def companion_rules() -> EntailmentRules:
    """A companion states its own classes, and another part may have stated them already."""
    return _infer_rules(companion_ontology()).without_domains_and_ranges()


@lru_cache(maxsize=4)
def _infer_rules(files: OntologyFiles) -> EntailmentRules:
    """The contents are the key, so that an edit takes effect in a running process."""
    axioms, chains = relevant_axioms(files)
    classes, properties = _named_terms(axioms)
    steps = sorted({step for chain in chains for step in chain.steps})
    properties |= {step.name for step in steps}
    # Each class gets an individual, and each property a pair, of which nothing else is known.
    members = {name: f"<urn:probe:member:{n}>" for n, name in enumerate(classes)}
    pairs = {
        name: (f"<urn:probe:subject:{n}>", f"<urn:probe:object:{n}>")
        for n, name in enumerate(properties)
    }
    closure = _closure(
        [
            *axioms,
            *((member, TYPE, name) for name, member in members.items()),
            *((subject, name, value) for name, (subject, value) in pairs.items()),
        ]
    )

    def classes_of(probe: str, given: str = "") -> tuple[str, ...]:
        return _queried(closure.objects(_node(probe), rdflib.RDF.type), given)

    def between(start: str, end: str, given: str = "") -> tuple[str, ...]:
        return _queried(closure.predicates(_node(start), _node(end)), given)

    def steps_between(start: str, end: str) -> tuple[Step, ...]:
        ends = {False: (_node(start), _node(end)), True: (_node(end), _node(start))}
        names = {is_inverse: set(closure.predicates(*pair)) for is_inverse, pair in ends.items()}
        return tuple(step for step in steps if _node(step.name) in names[step.is_inverse])

    def rule_of(name: str, s: str, o: str) -> PropertyRule:
        implied = between(s, o, name), between(o, s)
        taken = steps_between(s, o), steps_between(o, s)
        return PropertyRule(classes_of(s), classes_of(o), *implied, *taken)

    superclasses = {name: classes_of(member, name) for name, member in members.items()}
    by_property = {name: rule_of(name, *pair) for name, pair in pairs.items() if name[0] == "<"}
    return EntailmentRules(
        {name: found for name, found in superclasses.items() if found},
        {name: rule for name, rule in by_property.items() if any(rule)},
        chains,
    )


def _named_terms(axioms: list[Triple]) -> tuple[set[str], set[str]]:
    """Return the classes and the properties from which something may follow."""
    classes: set[str] = set()
    properties: set[str] = set()
    for subject, predicate, value in axioms:
        if predicate in _BETWEEN_CLASSES:
            classes |= {subject, value}
        elif predicate in _PROPERTY_TO_CLASS or value == SYMMETRIC:
            properties.add(subject)
        else:
            properties |= {subject, value}
    return classes, properties


def _closure(triples: list[Triple]) -> rdflib.Graph:
    graph = rdflib.Graph()
    for subject, predicate, value in triples:
        graph.add((_node(subject), _node(predicate), _node(value)))
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(graph)
    return graph


def _node(text: str) -> rdflib.IdentifiedNode:
    if text.startswith("<"):
        return rdflib.URIRef(text[1:-1])
    return rdflib.BNode(text[2:])


def _queried(nodes: Iterable[rdflib.term.Node], given: str) -> tuple[str, ...]:
    return tuple(sorted(filter(is_queried, {node.n3() for node in nodes} - {given})))
