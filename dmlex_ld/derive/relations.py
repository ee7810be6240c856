"""What the OntoLex view adds for a relation: its reified form, and direct links between members.

Which of them a relation type means is a matter of names and roles, which OWL cannot read.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import combinations, product
from typing import NamedTuple
from unicodedata import normalize

from dmlex_ld.derive import vocabulary as v
from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.derive.vocabulary import view_error
from dmlex_ld.model import Node
from dmlex_ld.model.address import child_paths, tag_path
from dmlex_ld.model.terms import TYPE, Triple, is_iri, literal, term

_SYMMETRIC = {
    "synonym": "synonym syn eqsynonym synonyme sinonimo",
    "antonym": "antonym ant opposite antonyme antonimo",
    "approximateSynonym": "approximatesynonym nearsynonym",
    "relatedTerm": "relatedterm related",
}
# "A hypernym B" says that B is A's hypernym. Each property has its names, and then its inverse's.
_DIRECTED = {
    "hypernym": (
        "hypernym hyperonym hyperonyme hiperonimo broader broaderterm generic superordinate isa",
        "hyponym hyponyme hiponimo narrower narrowerterm specific subordinate kind akind",
    ),
    "meronymTerm": (
        "meronym meronymterm meronyme part apart",
        "holonym holonymterm holonyme whole",
    ),
    "partMeronym": ("partmeronym meropart", "partholonym holopart"),
    "memberMeronym": ("membermeronym meromember", "memberholonym holomember"),
    "substanceMeronym": ("substancemeronym merosubstance", "substanceholonym holosubstance"),
}
PROPERTY_NAMES = (*_SYMMETRIC, *_DIRECTED)
_NESTING = "nesting"
_NESTING_NAMES = {"subentry", "subentrying", "subentrie", "subsense", "subsensing"}
_SYMMETRIC_BY_NAME = {word: name for name, words in _SYMMETRIC.items() for word in words.split()}
_DIRECTED_BY_NAME = {
    word: (name, is_inverse)
    for name, both in _DIRECTED.items()
    for is_inverse, words in zip((False, True), both, strict=True)
    for word in words.split()
}
_UPPER_ROLES = {"super", "general", "parent", "container"}
_LOWER_ROLES = {"sub", "child", "subentry", "subsense"}


class Member(NamedTuple):
    role: str
    end: str
    """The term of the entry or the lexical sense."""
    path: str
    is_sense: bool


class _Meaning(NamedTuple):
    name: str
    """Of a LexInfo property."""
    is_inverse: bool = False
    """Whether the type's name is that of the property's inverse."""


class MemberLinks:
    def __init__(self, mapping: DmlexTriples) -> None:
        self._subject = mapping.subject
        root = mapping.dictionary.root
        self._declarations = {each.text("type"): each for each in root.all("relationType")}
        self._meanings: dict[tuple[str, frozenset[str]], _Meaning | None] = {}

    def knows(self, type_name: str, roles: Iterable[str]) -> bool:
        return self._meaning(type_name, roles) is not None

    def triples(self, type_name: str, members: Sequence[Member]) -> list[Triple]:
        meaning = self._meaning(type_name, (member.role for member in members))
        if meaning is None:
            return []
        if meaning.name == _NESTING:
            return self._components(type_name, members)
        if meaning.name in _SYMMETRIC:
            pairs = _symmetric_pairs(members)
        else:
            pairs = _directed_pairs(meaning, members)
        predicate = term(f"lexinfo:{meaning.name}")
        return [(one.end, predicate, other.end) for one, other in pairs if one.end != other.end]

    def _meaning(self, type_name: str, roles: Iterable[str]) -> _Meaning | None:
        key = type_name, frozenset(roles)
        if key not in self._meanings:
            named = _meaning_of(type_name, self._declaration(type_name))
            self._meanings[key] = named or _meaning_of_roles(key[1])
        return self._meanings[key]

    def _declaration(self, type_name: str) -> Node:
        return self._declarations.get(type_name) or Node.of("relationType")

    def _components(self, type_name: str, members: Sequence[Member]) -> list[Triple]:
        embedded = _embedded_roles(self._declaration(type_name)) or {*_LOWER_ROLES, "target"}
        inner = [member for member in members if member.role in embedded]
        outer = [member for member in members if member.role not in embedded]
        out: list[Triple] = []
        for container, member in product(outer, inner):
            whole, part = (self._subject(f"{m.path}/component") for m in (container, member))
            out += (whole, v.DESCRIBES, container.end), (part, v.DESCRIBES, member.end)
            out.append((whole, v.SUBCOMPONENT, part))
            if not container.is_sense:
                out.append((self._subject(""), v.LEXICOG_ENTRY, whole))
        return out


def property_named(type_name: str) -> str | None:
    """Return the name of the LexInfo property that a type's own name stands for."""
    meaning = _meaning_of(type_name, Node.of("relationType"))
    return meaning.name if meaning and meaning.name != _NESTING else None


def _meaning_of(type_name: str, declaration: Node) -> _Meaning | None:
    """A sameAs outranks the type's own name."""
    uris = [same_as.text("uri") for same_as in declaration.all("sameAs")]
    for name in map(_stem, [*(re.split("[#/]", uri)[-1] for uri in uris), type_name]):
        # "A is a hyponym of B" runs against "A has the hyponym B".
        turned = re.sub(r"^(?:is)?(.+)of$", r"\1", name)
        if turned in _SYMMETRIC_BY_NAME:
            return _Meaning(_SYMMETRIC_BY_NAME[turned])
        if turned in _DIRECTED_BY_NAME:
            known, is_inverse = _DIRECTED_BY_NAME[turned]
            return _Meaning(known, is_inverse != (turned != name))
    if _stem(type_name) in _NESTING_NAMES or _embedded_roles(declaration):
        return _Meaning(_NESTING)
    return None


def _meaning_of_roles(roles: frozenset[str]) -> _Meaning | None:
    """Roles such as "whole" and "part" say what a type is, whatever it is called."""
    known = {_DIRECTED_BY_NAME.get(_stem(role)) for role in roles}
    for name in _DIRECTED:
        if known == {(name, False), (name, True)}:
            return _Meaning(name)
    return None


def _stem(name: str) -> str:
    """Return "synonym" for "Synonyms", "synonymy" and "has_synonym" alike."""
    letters = re.sub(r"[\W_]+", "", normalize("NFD", name.lower()))
    return re.sub(r"^has|^synset|(?<=nym)y$|s$", "", letters)


def _embedded_roles(declaration: Node) -> set[str]:
    member_types = declaration.all("memberType")
    return {each.text("role") for each in member_types if each.text("hint") == "embed"}


def _symmetric_pairs(members: Sequence[Member]) -> list[tuple[Member, Member]]:
    """Where there are roles, two words that are opposed to a third are not opposed themselves."""
    has_roles = len({member.role for member in members}) > 1
    pairs = combinations(members, 2)
    return [(one, other) for one, other in pairs if not has_roles or one.role != other.role]


def _directed_pairs(meaning: _Meaning, members: Sequence[Member]) -> list[tuple[Member, Member]]:
    """Without a role that tells the ends apart there are none: DMLex gives their order no sense."""
    roles = list(dict.fromkeys(member.role for member in members))
    if len(roles) != 2:
        return []
    for role in roles:
        is_object = _is_object(meaning, _stem(role))
        if is_object is not None:
            subjects = [member for member in members if (member.role == role) != is_object]
            return list(product(subjects, [each for each in members if each not in subjects]))
    return []


def _is_object(meaning: _Meaning, role: str) -> bool | None:
    """Tell whether a role is the property's object or its subject, if its name says."""
    if role in _DIRECTED_BY_NAME:
        name, is_inverse = _DIRECTED_BY_NAME[role]
        # A hypernym is the upper end and a meronym the lower, so "broader" names a whole.
        return is_inverse != ((name == "hypernym") == (meaning.name == "hypernym"))
    if role in ("source", "target"):
        return (role == "target") != meaning.is_inverse
    if role in _UPPER_ROLES | _LOWER_ROLES:
        return (role in _UPPER_ROLES) == (meaning.name == "hypernym")
    return None


class RelationMinter:
    """Mints the triples of one dictionary's relations. A triple may come more than once."""

    def __init__(self, mapping: DmlexTriples) -> None:
        self._mapping = mapping
        self._declared: dict[str, list[str]] = {}
        self._member_links = MemberLinks(mapping)
        root = mapping.dictionary.root
        if declarations := root.all("relationType"):
            for node, path in zip(declarations, child_paths(root, "", "relationType"), strict=True):
                uris = [same_as.text("uri") for same_as in node.all("sameAs")]
                self._declared[node.text("type")] = [
                    mapping.subject(path),
                    *(f"<{uri}>" for uri in uris if is_iri(uri)),
                ]

    def triples(self, relation: Node, path: str) -> list[Triple]:
        subject_at, locate = self._mapping.subject, self._mapping.resolver.locate
        subject = subject_at(path)
        members = relation.all("member")
        if not members:
            raise view_error(self._mapping.dictionary, relation, "has no members")
        out: list[Triple] = []
        ends = []
        kinds = set()
        for member, member_path in zip(members, child_paths(relation, path, "member"), strict=True):
            ref = member.text("ref")
            target = locate(ref)
            if target:
                kind = target.type_name
                kinds.add(kind)
                meant = end = subject_at(target.path)
                if kind == "sense":
                    end = subject_at(target.path + v.SENSE_SEGMENT)
            else:
                kinds.add("external")
                if not is_iri(ref):  # An address without a protocol has no IRI to link to.
                    continue
                meant = end = f"<{ref}>"
            ends.append(end)
            out += (subject_at(member_path), v.REFERENCES, meant), (subject, v.RELATES, end)

        out.append((subject, TYPE, _relation_class(kinds)))
        for name in self._categories(relation.text("type")):
            out.append((subject, v.CATEGORY, name))
        if len(members) == len(ends) == 2:
            first, second = members[0].text("role"), members[1].text("role")
            if first != second:
                if first > second:  # DMLex gives roles no order, and a type needs one direction.
                    ends.reverse()
                out += (subject, v.SOURCE, ends[0]), (subject, v.TARGET, ends[1])
        return out

    def member_links(self, relation: Node) -> list[Triple]:
        """Return what the relation says of its members directly. Another may say the same."""
        roles = (member.text("role") for member in relation.all("member"))
        if not self._member_links.knows(relation.text("type"), roles):
            return []
        members = []
        for member in relation.all("member"):
            if target := self._mapping.resolver.locate(member.text("ref")):
                is_sense = target.type_name == "sense"
                end = self._mapping.subject(target.path + v.SENSE_SEGMENT * is_sense)
                members.append(Member(member.text("role"), end, target.path, is_sense))
        return self._member_links.triples(relation.text("type"), members)

    def label(self, type_name: str) -> Triple:
        return self._categories(type_name)[0], v.LABEL, literal(type_name)

    def undeclared_labels(self) -> list[Triple]:
        used = {relation.text("type") for relation in self._mapping.dictionary.root.all("relation")}
        return [self.label(type_name) for type_name in sorted(used - self._declared.keys())]

    def _categories(self, type_name: str) -> list[str]:
        """Return our own node, and then the IRIs that it is the same as."""
        return self._declared.get(type_name) or [
            self._mapping.subject(tag_path("relationType", type_name))
        ]


def _relation_class(member_kinds: set[str]) -> str:
    if member_kinds == {"sense"}:
        return v.SENSE_RELATION
    if member_kinds == {"entry"}:
        return v.LEXICAL_RELATION
    return v.LEXICO_SEMANTIC_RELATION
