"""Sorting shapes by the quickest way to get the verdict that pySHACL gives on the whole graph.

There are three ways: a fast rule in Python for a SPARQL rule that we know (`fast_rules/`), pySHACL
on samples for a shape that looks at one object alone (`sampling.py`), and pySHACL on the whole
graph for the rest.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from rdflib import OWL, RDF, RDFS, SH, Graph, Literal, URIRef
from rdflib.term import Node as Term

from dmlex_ld.findings import Code, DmlexError
from dmlex_ld.model import TYPES, ObjectType
from dmlex_ld.model.terms import DMLEX, shortened
from dmlex_ld.validation.codes import code_of
from dmlex_ld.validation.engine import preferred_message
from dmlex_ld.validation.fast_rules import FAST_RULES, FastRule
from dmlex_ld.validation.sampling import Criteria
from dmlex_ld.validation.shapes import CHECK

_TYPES: dict[Term, ObjectType] = {
    URIRef(DMLEX + t.class_name): t for t in TYPES.values() if t.name != "sameAs"
}
_TARGETS = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf, SH.target)
_REMARKS = {"message", "severity", "name", "description", "order", "group"}
_COUNTS = {"minCount", "maxCount"}
_KINDS = {"datatype", "nodeKind", "class"}
_BOUNDS = {"minInclusive", "maxInclusive", "minExclusive", "maxExclusive"}
_CONTENT = {"in", "hasValue", "pattern", "flags", "minLength", "maxLength"}


class FastShape(NamedTuple):
    """A SPARQL shape, and the fast rule that runs in place of its query."""

    rule: FastRule
    type_names: list[str]
    code: Code
    message: str


class Plan:
    """The way in which each shape is run. Without `shortcuts`, all see the whole graph."""

    def __init__(self, shapes: Graph, source: str, *, shortcuts: bool = True) -> None:
        self.source = source
        self.imports = sorted(map(str, shapes.objects(None, OWL.imports)))
        self.fast: list[FastShape] = []
        self.sampled: Graph | None = None
        """The shapes that can be checked on one sample for all objects like it."""
        self.criteria: dict[str, Criteria] = defaultdict(Criteria)
        """By type name, what those shapes can tell apart."""
        self.whole_graph: Graph | None = None
        """The shapes that need the whole graph, and so are slow."""
        self._shapes = shapes

        targeted = {shape for target in _TARGETS for shape in shapes.subjects(target)}
        targeted |= {s for s in self._classes() if self._parameters(s)}
        if not targeted:
            raise DmlexError(f"{source}: no shape has a target, such as sh:targetClass dmlex:Entry")
        # Inference rules and new constraint components can change what any shape means.
        if (None, SH.rule, None) in shapes or (None, SH.parameter, None) in shapes:
            shortcuts = False
        sampled, slow = self._sort(targeted, shortcuts)
        if sampled:
            self.sampled = self._without(targeted - sampled)
        if slow:
            self.whole_graph = self._without(targeted - slow)
            self._refuse_remote_queries(self.whole_graph)
        self.slow_shape_names = sorted(set(map(self._name, slow)))
        self.has_edited_rule = any(map(self._is_edited_rule, slow))

    def _sort(self, targeted: set[Term], shortcuts: bool) -> tuple[set[Term], set[Term]]:
        """Add the shapes that have a fast rule. Return those to sample, and the slow ones."""
        sampled: set[Term] = set()
        slow: set[Term] = set()
        for shape in sorted(targeted, key=str):
            if (shape, SH.deactivated, Literal(True)) in self._shapes:
                continue
            if not shortcuts or shape in self._classes():
                slow.add(shape)
            elif fast := self._fast_shape(shape):
                self.fast.append(fast)
            elif self._add_criteria(shape):
                sampled.add(shape)
            else:
                slow.add(shape)
        return sampled, slow

    def _name(self, shape: Term) -> str:
        if isinstance(shape, URIRef):
            return str(shape).replace(CHECK, "check:")
        if target := self._shapes.value(shape, SH.targetClass):
            return f"a shape of {shortened(str(target))}"
        return "a shape without a name"

    def _is_edited_rule(self, shape: Term) -> bool:
        is_our_rule = str(shape).startswith(CHECK) and (shape, SH.sparql, None) in self._shapes
        return is_our_rule and self._fast_shape(shape) is None

    def _classes(self) -> set[Term]:
        """A shape that is a class targets its instances."""
        return {
            s for kind in (RDFS.Class, OWL.Class) for s in self._shapes.subjects(RDF.type, kind)
        }

    def _parameters(self, shape: Term) -> set[str]:
        predicates = map(str, self._shapes.predicates(shape))
        return {p.removeprefix(str(SH)) for p in predicates if p.startswith(str(SH))} - _REMARKS

    def _without(self, unwanted: Iterable[Term]) -> Graph:
        """Return the shapes with some untargeted. Those stay, since others may refer to them."""
        graph = Graph(bind_namespaces="core")
        graph += self._shapes
        for shape in unwanted:
            for predicate in _TARGETS:
                graph.remove((shape, predicate, None))
            for kind in (RDFS.Class, OWL.Class):
                graph.remove((shape, RDF.type, kind))
        return graph

    def _fast_shape(self, shape: Term) -> FastShape | None:
        shapes = self._shapes
        constraints = list(shapes.objects(shape, SH.sparql))
        rule = FAST_RULES.get(checksum(shapes, shape))
        if (
            rule is None
            or self._parameters(shape) - {"targetClass", "targetNode"} != {"sparql"}
            or self._parameters(constraints[0]) != {"select", "prefixes"}
        ):
            return None
        names = sorted(_TYPES[target].name for target in shapes.objects(shape, SH.targetNode))
        message = preferred_message(shapes.objects(constraints[0], SH.message))
        message = message or preferred_message(shapes.objects(shape, SH.message))
        return FastShape(rule, names, code_of(shapes, shape), message or f"breaks the rule {shape}")

    def _add_criteria(self, shape: Term) -> bool:
        """Add what a shape looks at to the criteria. Return False if samples cannot show it."""
        classes = list(self._shapes.objects(shape, SH.targetClass))
        return (
            self._parameters(shape) <= {"targetClass", "property", "or"}
            and all(target in _TYPES for target in classes)
            and all(self._add_node_criteria(shape, _TYPES[target]) for target in classes)
        )

    def _add_node_criteria(self, shape: Term, object_type: ObjectType) -> bool:
        shapes = self._shapes
        choices = [
            item for items in shapes.objects(shape, SH["or"]) for item in shapes.items(items)
        ]
        if any(self._parameters(choice) - {"path", *_COUNTS} for choice in choices):
            return False
        properties = [*choices, *shapes.objects(shape, SH.property)]
        return all(self._add_property_criteria(each, object_type) for each in properties)

    def _add_property_criteria(self, shape: Term, object_type: ObjectType) -> bool:
        path = str(self._shapes.value(shape, SH.path))
        name = path.removeprefix(DMLEX)
        allowed = _COUNTS | _KINDS
        if name in object_type.literals or name == "sameAs":
            allowed = allowed | _BOUNDS | _CONTENT
        elif name not in object_type.child_names and name != "listingOrder":
            return False
        parameters = self._parameters(shape) - {"path"}
        if name == path or not parameters <= allowed:
            return False
        if "class" in parameters and not self._samples_show_class(shape, name):
            return False
        criteria = self.criteria[object_type.name]
        if parameters & _CONTENT:
            criteria.exact.add(name)
        for kinds, numbers in ((_COUNTS, criteria.counts), (_BOUNDS, criteria.bounds)):
            for parameter in parameters & kinds:
                for argument in self._shapes.objects(shape, SH[parameter]):
                    if not isinstance(argument, Literal) or type(argument.value) is not int:
                        return False
                    numbers.setdefault(name, set()).add(argument.value)
        return True

    def _samples_show_class(self, shape: Term, name: str) -> bool:
        """A sample has only the DMLex classes of its children, and nothing that it refers to."""
        if name in ("definitionType", "sameAs", "hint", "scopeRestriction"):
            return False
        return all(each in _TYPES for each in self._shapes.objects(shape, SH["class"]))

    def _refuse_remote_queries(self, shapes: Graph) -> None:
        from rdflib.plugins.sparql.algebra import traverse
        from rdflib.plugins.sparql.parser import parseQuery

        def refuse(part: object) -> None:
            if getattr(part, "name", None) in ("ServiceGraphPattern", "DatasetClause"):
                raise DmlexError(f"{self.source}: a query in shapes may not use SERVICE or FROM")

        for query in shapes.objects(None, SH.select | SH.ask | SH.construct):
            try:
                parsed = parseQuery(re.sub(r"[$?]PATH\b", "a", str(query)))
            except Exception as error:  # pyparsing's, or a plain ValueError for a bad escape
                raise DmlexError(f"{self.source}: a query is not valid SPARQL: {error}") from error
            traverse(parsed, visitPre=refuse)


def checksum(shapes: Graph, shape: Term) -> str:
    """Fingerprint what decides a rule's matches: its query and its targets."""
    queries = shapes.objects(shape, SH.sparql / SH.select)
    parts = ["\n".join(line.strip() for line in str(query).split("\n")) for query in queries]
    parts += (f"{p} {target}" for p in _TARGETS for target in shapes.objects(shape, p))
    return hashlib.blake2b("\n".join(sorted(parts)).encode(), digest_size=6).hexdigest()
