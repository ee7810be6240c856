"""Builds DMLex objects from the statements about them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyoxigraph import Literal

from dmlex_ld.derive.dmlex_triples import ONTOLOGY_SPELLINGS
from dmlex_ld.files import codes
from dmlex_ld.files.rdf_graph import RDF_TYPE, Description, Graph, Object, empty_description, shown
from dmlex_ld.files.values import set_value
from dmlex_ld.findings import Report
from dmlex_ld.formats.dmlex.rdf import CYCLE, TWO_PARENTS
from dmlex_ld.model import TYPES, Kind, Node, ObjectType, Property
from dmlex_ld.model.address import hides_id
from dmlex_ld.model.schema import TRANSLATIONS
from dmlex_ld.model.terms import DMLEX, RELATIVE_BASE, iri

LINKS = {DMLEX + name for t in TYPES.values() for name in t.child_names if name != "sameAs"}
OWL_SAME_AS = iri("owl:sameAs")
_IDENTIFIER = "http://purl.org/dc/terms/identifier"
_ORDER = f"{DMLEX}listingOrder"
_SEE_ALSO, _FIRST, _REST, _NIL = map(iri, ("rdfs:seeAlso", "rdf:first", "rdf:rest", "rdf:nil"))
_CLASSES = {DMLEX + object_type.class_name for object_type in TYPES.values()}
_OTHER_NAMES = {**ONTOLOGY_SPELLINGS, "langCode": "language"}
_NUMBER = re.compile(r"\s*([+-]?[0-9]{1,18})(?:\.0*)?\s*")


def _properties(object_type: ObjectType) -> dict[str, Property]:
    found = {DMLEX + p.name: p for p in object_type.properties if p.name != "id"}
    for name, other in _OTHER_NAMES.items():
        if name in object_type.literals:
            found[DMLEX + other] = object_type.literals[name]
    return found


PROPERTIES = {name: _properties(object_type) for name, object_type in TYPES.items()}
_OF_ANY_OBJECT = {_ORDER}.union(*PROPERTIES.values())


def is_dmlex(description: Description) -> bool:
    return description.type is not None or not _OF_ANY_OBJECT.isdisjoint(description[::2])


class Reference(NamedTuple):
    """A value given as a node, which can be put into words only once all nodes are built."""

    node: Node
    prop: Property
    target: str


class Builder:
    def __init__(self, graph: Graph, report: Report, *, from_our_site: bool) -> None:
        self._graph = graph
        self._report = report
        self._from_our_site = from_our_site
        self._ancestors: list[str] = []
        self.references: list[Reference] = []
        self.foreign: list[tuple[str, str, Object]] = []
        self.languages: list[tuple[Node, str]] = []
        """Translations, with the language tags of their texts."""

    def build(self, key: str, object_type: ObjectType) -> tuple[Node, int | None]:
        """Return a subject as an object with its descendants, and its listingOrder."""
        description = self._graph.described.pop(key, None)
        if description is None:
            description = empty_description(None)
        node = self._graph.built[key] = Node(object_type, None, description.line)
        named = not key.startswith("_:")
        if named:
            node.origin = key
        problems = self._report.problems
        known_problems = len(problems)
        properties = PROPERTIES[object_type.name]
        order = None
        texts: list[tuple[Property, Object]] = []
        links: dict[str, list[Object]] = {}
        self._ancestors.append(key)
        for predicate, value in description.statements():
            prop = properties.get(predicate)
            if prop is None:
                if predicate == _ORDER:
                    order = self._order(node, value, order)
                elif predicate == OWL_SAME_AS and self._means_same_as(node):
                    links.setdefault("sameAs", []).append(value)
                elif predicate == _IDENTIFIER and _is_whole_id(node, value):
                    self._value(node, object_type.literals["id"], value)
                else:
                    self._other(key, node, predicate, value)
            elif prop.kind is Kind.OBJECTS:
                links.setdefault(prop.name, []).append(value)
            elif prop.name == object_type.marked:
                texts.append((prop, value))
            else:
                self._value(node, prop, value)
        for name, values in links.items():
            self._children(node, TYPES[name], values)
        for prop, value in texts:  # Last, since tidying a text moves its markers.
            self._value(node, prop, value)
        self._ancestors.pop()
        if named and node.line is None and len(problems) > known_problems:
            for problem in problems[known_problems:]:
                problem.place = problem.place or shown(key)
        return node, order

    def _means_same_as(self, node: Node) -> bool:
        # Our site says dmlex:sameAs for that, and owl:sameAs for the IRI that a node once had.
        return "sameAs" in node.type.child_names and not self._from_our_site

    def _value(self, node: Node, prop: Property, value: Object) -> None:
        if isinstance(value, Literal):
            text = value.value
            if prop.kind is Kind.TEXT and (language := value.language):
                if prop.name == "text" and node.type.name in TRANSLATIONS:
                    self.languages.append((node, language))
                else:
                    message = "a value's language tag was left out: DMLex says that with langCode"
                    self._report.tally(codes.TIDIED, message, node)
            # Both spellings of a term may give the same value.
            if prop.name not in node.values or node.text(prop.name) != text:
                set_value(node, prop, text, self._report)
        elif prop.kind is Kind.URI and not value.startswith("_:"):
            self._value(node, prop, Literal(value.removeprefix(RELATIVE_BASE)))
        elif prop.kind in (Kind.TOKEN, Kind.CHOICE, Kind.LANGUAGE) or prop.name == "for":
            self.references.append(Reference(node, prop, value))
        else:
            self._wrong(node, f"{prop.name} is {shown(value)}; expected a literal")

    def _order(self, node: Node, value: Object, earlier: int | None) -> int | None:
        number = _NUMBER.fullmatch(value.value) if isinstance(value, Literal) else None
        if number is None:
            self._wrong(node, f"listingOrder is {shown(value)}; expected a whole number")
            return earlier
        if earlier is None or earlier == int(number[1]):
            return int(number[1])
        message = f"has a second listingOrder, {number[1]}, after {earlier}; only one is allowed"
        self._report.add(codes.REPEATED_VALUE, message, node)
        return earlier

    def _children(self, parent: Node, child_type: ObjectType, values: list[Object]) -> None:
        if _FIRST in self._graph.predicates:
            values = [item for value in values for item in self._items(value)]
        if child_type.name == "sameAs":
            values = list(dict.fromkeys(values))
        found = [child for value in values if (child := self._child(parent, child_type, value))]
        if len(found) > 1:
            orders = {order for _, order in found}
            if child_type.ordered and (None in orders or len(orders) < len(found)):
                message = (
                    f"a {child_type.name}'s listingOrder is missing or repeated, "
                    "so the order of the file was used"
                )
                self._report.tally(codes.UNUSUAL_FILE, message, parent)
            if orders != {None}:
                found.sort(key=lambda child: (child[1] is None, child[1] or 0))
        parent.replace(child_type.name, [child for child, _ in found])

    def _items(self, value: Object) -> Iterator[Object]:
        """Yield the items of an RDF collection, or else the value itself."""
        described = self._graph.described
        while isinstance(value, str) and value in described:
            cell = described[value]
            first, rest = cell.objects(_FIRST), cell.objects(_REST)
            if len(first) != 1 or len(rest) != 1:
                break
            del described[value]
            yield first[0]
            value = rest[0]
        yield value

    def _child(
        self, parent: Node, child_type: ObjectType, value: Object
    ) -> tuple[Node, int | None] | None:
        name = child_type.name
        if isinstance(value, Literal) or (name == "sameAs" and not value.startswith("_:")):
            if child_type.sole_value is None:
                self._wrong(parent, f"{name} is {shown(value)}; expected a node")
                return None
            child = Node(child_type, None, parent.line)
            self._value(child, child_type.sole_value, value)
            return child, None
        if value == _NIL:
            return None
        if value in self._graph.built:
            self._report_second_link(parent, name, value)
            return None
        description = self._graph.described.get(value)
        if description is not None and description.type not in (None, child_type):
            found = description.type and description.type.class_name
            self._wrong(parent, f"{name} is {shown(value)}, which has the class dmlex:{found}")
            return None
        return self.build(value, child_type)

    def _report_second_link(self, parent: Node, name: str, key: str) -> None:
        if key in self._ancestors:
            message = f"its {name}, {shown(key)}, is this object itself or contains it"
            self._report.add(CYCLE, message, parent)
        else:
            message = f"its {name}, {shown(key)}, is part of another object; give each its own"
            self._report.add(TWO_PARENTS, message, parent)

    def _other(self, key: str, node: Node, predicate: str, value: Object) -> None:
        if isinstance(value, str):
            if predicate in LINKS and value in self._ancestors:
                self._report_second_link(node, predicate.removeprefix(DMLEX), value)
                return
            if predicate == RDF_TYPE and value in _CLASSES:
                self._wrong(node, f"has a second class, {shown(value)}")
                return
            if predicate == _SEE_ALSO and node.type.name == "member" and self._is_referable(value):
                return  # We write this beside a ref that is an address.
        self.foreign.append((key, predicate, value))

    def _is_referable(self, key: str) -> bool:
        description = self._graph.described.get(key)
        return key in self._graph.built if description is None else is_dmlex(description)

    def _wrong(self, node: Node, message: str) -> None:
        self._report.add(codes.WRONG_STRUCTURE, message, node)


def _is_whole_id(node: Node, value: Object) -> bool:
    """Tell whether a value is an id that the node's IRI does not show."""
    if "id" not in node.type.literals or not isinstance(value, Literal):
        return False
    return hides_id(node.origin or "", value.value)
