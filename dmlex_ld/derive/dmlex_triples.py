"""Maps DMLex objects, with their notes and pictures, to the dmlex.ttl vocabulary.

An object gets a plain skos:note or foaf:depiction, which any client understands. Each extra also
gets a node of its own below the object's IRI, for its type, caption and order. Nothing is said of
a picture's own IRI: two entries may share it, and a part's triples must be that part's alone.
"""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import quote, unquote

from dmlex_ld.model import TYPES, Dictionary, Node, Value
from dmlex_ld.model.address import bounded_path, child_paths, is_hidden_id, segment, tag_path
from dmlex_ld.model.extras import EXTRA_TYPES, NAMESPACE, Extra, Note, Picture, extras, name_of
from dmlex_ld.model.keys import relations_with_paths
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.spool import mentioning
from dmlex_ld.model.terms import TYPE, Triple, is_iri, literal, tag_or_undetermined, tagged, term

LINKS = {name: f"<{NAMESPACE}{name}>" for name in EXTRA_TYPES}
"""By kind, what leads from an object to the node of an extra."""
FIELDS = {
    "text": term("rdf:value"),
    "type": term("dcterms:type"),
    "file": term("dcterms:identifier"),
    "caption": term("schema:caption"),
    "language": term("dcterms:language"),  # Stores put a literal's own tag in lower case.
}
NOTE, DEPICTION = term("skos:note"), "<http://xmlns.com/foaf/0.1/depiction>"
POSITION, CONTENT_URL = term("schema:position"), term("schema:contentUrl")
ABOUT_SAME_AS = term("dcterms:subject")
"""A sameAs is no node in RDF. Its parent has its extras, and this gives its uri."""
is_web_address = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:|//").match
_has_drive = re.compile(r"[A-Za-z]:").match
_NOT_IN_IRI = re.compile(r'[\x00-\x20"<>\\^`{|}]|%(?![0-9A-Fa-f]{2})')
CLASSES = {name: term(f"dmlex:{object_type.class_name}") for name, object_type in TYPES.items()}
PREDICATES = {p.name: term(f"dmlex:{p.name}") for t in TYPES.values() for p in t.properties}
LISTING_ORDER = term("dmlex:listingOrder")
SEE_ALSO = term("rdfs:seeAlso")
ONTOLOGY_SPELLINGS = {"hint": "action", "scopeRestriction": "scope"}
"""The standard's examples give these as IRIs; its ontology has other names, with strings."""
_SPECIAL = {"id", "ref", "definitionType", *ONTOLOGY_SPELLINGS}
_LINKS_PER_BATCH = 1000
_IDENTIFIER = term("dcterms:identifier")


def extra_triples(node: Node, subject: str, base: str, same_as: str = "") -> list[Triple]:
    """Return the triples of an object's extras. `base` is its dictionary's IRI."""
    triples: list[Triple] = []
    positions: Counter[str] = Counter()
    for extra in dict.fromkeys(extras(node)):
        name = name_of(extra)
        positions[name] += 1
        own = f"{subject[:-1].removesuffix('/')}/{name}/{_digest(extra, same_as)}>"
        triples += (subject, LINKS[name], own), (own, POSITION, literal(positions[name]))
        triples += _field_triples(extra, own)
        if isinstance(extra, Picture) and (address := picture_iri(extra.file, base)):
            triples.append((own, CONTENT_URL, f"<{address}>"))
        if same_as:
            triples.append((own, ABOUT_SAME_AS, literal(same_as)))
        elif statement := plain_statement(extra, base):
            triples.append((subject, *statement))
    return sorted(dict.fromkeys(triples), key=lambda triple: triple[0] != subject)


def plain_statement(extra: Extra, base: str) -> tuple[str, str] | None:
    """Return the predicate and object that say a note or a picture in common terms."""
    if isinstance(extra, Note):
        return NOTE, _text(extra.text, extra.language)
    if isinstance(extra, Picture) and (address := picture_iri(extra.file, base)):
        return DEPICTION, f"<{address}>"
    return None


def picture_iri(file: str, base: str) -> str | None:
    """Return where a picture is served, or None if its name gives no address."""
    if is_web_address(file):
        address = _NOT_IN_IRI.sub(lambda found: quote(found[0]), file)
        if address.startswith("//"):
            address = f"https:{address}"
        return address if is_iri(address) else None
    name = PurePosixPath(unquote(file).replace("\\", "/").lstrip("/"))
    if ".." in name.parts or not name.parts or _has_drive(file):
        return None
    return f"{base.removesuffix('/')}/media/{quote(str(name))}"


def _field_triples(extra: Extra, own: str) -> list[Triple]:
    return [
        (own, FIELDS[field], _text(value, extra.language if field in ("text", "caption") else ""))
        for field, value in extra._asdict().items()
        if value
    ]


def _text(text: str, language: str) -> str:
    return tagged(text, tag_or_undetermined(language)) if language else literal(text)


def _digest(extra: Extra, same_as: str) -> str:
    """Name an extra by its content, so that adding another does not move it."""
    return hashlib.blake2b("\n".join((*extra, same_as)).encode(), digest_size=8).hexdigest()


class Part(NamedTuple):
    """A child of the resource, such as an entry or a relation: the unit that is streamed."""

    node: Node
    path: str
    position: int
    """Among the resource's children of its type, from 1."""


class DmlexTriples:
    """Gives the triples of one dictionary, whose own IRI is `base`."""

    def __init__(self, dictionary: Dictionary, base: str) -> None:
        self.dictionary = dictionary
        self.base = base
        self.resolver = Resolver(dictionary.root)
        self._opening = f"<{base.removesuffix('/')}"

    def subject(self, path: str) -> str:
        """Return the term for the object at a path."""
        return f"{self._opening}{bounded_path(path)}>" if path else f"<{self.base}>"

    @property
    def part_count(self) -> int:
        return sum(map(len, self.dictionary.root.children.values()))

    def parts(self) -> Iterator[Part]:
        """Yield the entries, and then the resource's other children."""
        return (part for _, part in self.placed_parts())

    def placed_parts(self, only: str = "") -> Iterator[tuple[int, Part]]:
        """Yield all parts, or those of one type, each with its place among all from 0."""
        root, before = self.dictionary.root, 0
        for name in root.type.child_names:
            if only in ("", name):
                for index, (node, path) in enumerate(self._with_paths(name)):
                    yield before + index, Part(node, path, index + 1)
            before += len(root.all(name))

    def _with_paths(self, name: str) -> Iterable[tuple[Node, str]]:
        root = self.dictionary.root
        if name not in root.children:
            return ()
        if name == "relation":
            return relations_with_paths(root.children[name])
        paths = self.resolver.keys.paths() if name == "entry" else child_paths(root, "", name)
        return zip(root.children[name], paths, strict=True)

    def batches(self, *, with_resource: bool = True) -> Iterator[list[Triple]]:
        """Yield all triples, those of one subject together."""
        if with_resource:
            yield self.resource_triples()
            links = map(self.link, self.parts())
            while batch := list(islice(links, _LINKS_PER_BATCH)):
                yield batch
        for part in self.parts():
            if with_resource or part.node.type.name == "entry":
                yield self.part_triples(part)
        yield self.undeclared_definition_types()

    def resource_triples(self) -> list[Triple]:
        """Return the resource's class, values and extras, without the links to its parts."""
        root, subject = self.dictionary.root, self.subject("")
        return self.own_triples(root, subject, 0) + extra_triples(root, subject, self.base)

    def link(self, part: Part) -> Triple:
        return self.subject(""), PREDICATES[part.node.type.name], self.subject(part.path)

    def part_triples(self, part: Part) -> list[Triple]:
        """Return the triples of a part and its descendants."""
        triples: list[Triple] = []
        self._add_tree(part.node, part.path, self.subject(part.path), part.position, triples)
        return triples

    def undeclared_definition_types(self) -> list[Triple]:
        """A definitionType is a reference in RDF, so it needs a node even when undeclared."""
        root = self.dictionary.root
        used = {
            definition.text("definitionType")
            for entry in mentioning(root.all("entry"), "definitionType")
            for sense in entry.all("sense")
            for definition in sense.all("definition")
        }
        declared = {tag.text("tag") for tag in root.all("definitionTypeTag")}
        return [
            triple
            for tag in sorted(used - declared - {""})
            for triple in self.own_triples(
                Node.of("definitionTypeTag", tag=tag),
                self.subject(tag_path("definitionTypeTag", tag)),
                0,
            )
        ]

    def own_triples(self, node: Node, subject: str, position: int) -> list[Triple]:
        """Return a node's class, values and order: all but the links to child nodes."""
        triples = [(subject, TYPE, CLASSES[node.type.name])]
        for name, value in node.values.items():
            if name in _SPECIAL:
                triples += self._special(node, subject, name, value)
            else:
                triples.append((subject, PREDICATES[name], literal(value)))
        if node.type.ordered:
            triples.append((subject, LISTING_ORDER, literal(position)))
        for same_as in node.children.get("sameAs", ()):
            uri = same_as.text("uri")
            target = f"<{uri}>" if is_iri(uri) else literal(uri)
            triples.append((subject, PREDICATES["sameAs"], target))
        return triples

    def _add_tree(
        self, node: Node, path: str, subject: str, position: int, triples: list[Triple]
    ) -> None:
        triples += self.own_triples(node, subject, position)
        if node.extensions:
            triples += extra_triples(node, subject, self.base)
        if not node.children:
            return
        below = []
        for name, siblings in node.children.items():
            if name == "sameAs":
                for same_as in siblings:
                    triples += extra_triples(same_as, subject, self.base, same_as.text("uri"))
                continue
            for index, child_path in enumerate(child_paths(node, path, name)):
                child_subject = f"{self._opening}{bounded_path(child_path)}>"
                triples.append((subject, PREDICATES[name], child_subject))
                below.append((siblings[index], child_path, child_subject, index + 1))
        for child, child_path, child_subject, child_position in below:
            self._add_tree(child, child_path, child_subject, child_position, triples)

    def _special(self, node: Node, subject: str, name: str, value: Value) -> list[Triple]:
        text = str(value)
        if name == "id":
            if is_hidden_id(text):
                return [(subject, _IDENTIFIER, literal(text))]
            return []  # The IRI carries it.
        predicate = PREDICATES[name]
        if name == "definitionType":
            return [(subject, predicate, self.subject(tag_path("definitionTypeTag", text)))]
        if name == "ref":
            triples = [(subject, predicate, literal(text))]
            # SPARQL can make an IRI of an id, but cannot follow an address, so we do that for it.
            needs_help = "/" in text or text[0] == "." or is_hidden_id(text)
            if needs_help and (target := self.resolver.locate(text)):
                triples.append((subject, SEE_ALSO, self.subject(target.path)))
            return triples
        return [
            (subject, predicate, term(f"dmlex:{segment(text)}")),
            (subject, term(f"dmlex:{ONTOLOGY_SPELLINGS[name]}"), literal(text)),
        ]
