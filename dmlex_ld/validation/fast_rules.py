"""Fast rules: Python that finds the same objects as a SPARQL rule in shapes/, in one pass.

A fast rule replaces only the query and targets that it was written for, known by their checksum.
An edited rule has another checksum. It is run by pySHACL, with a note that this is slow.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from typing import TypeVar

from dmlex_ld.findings import quoted
from dmlex_ld.model import TYPES, Kind, Node, Value
from dmlex_ld.model.keys import identified
from dmlex_ld.model.schema import TRANSLATIONS
from dmlex_ld.validation.node_index import Bindings, Match, NodeIndex

_Demand = TypeVar("_Demand")
_Roles = dict[Value | None, list[Node]]
_MEMBER_TYPES = TYPES["memberType"].literals["type"].choices
FastRule = Callable[[NodeIndex, Sequence[str]], Iterator[Match]]
"""Takes the names of the types whose classes are the rule's target nodes."""


def undeclared(
    declaration: str, name: str, *users: str
) -> Callable[[NodeIndex, Sequence[str]], Iterator[Match]]:
    """Return the rule that looks for the property `name` of `users` among the declarations."""
    (key,) = TYPES[declaration].key
    folded = str.lower if TYPES[declaration].literals[key].kind is Kind.LANGUAGE else str

    def rule(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
        declared = {folded(node.text(key)) for node in index.root.all(declaration)}
        if not declared:
            return
        if declaration == "etymonLanguage":
            declared.add(index.root.text("langCode").lower())
        for user in users:
            for node in index.nodes[user]:
                value = node.values.get(name)
                if value is not None and folded(str(value)) not in declared:
                    yield node, {"name": value}

    return rule


def no_translation_language(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    if not index.root.all("translationLanguage") and any(index.nodes[n] for n in TRANSLATIONS):
        yield index.root, {}


def translations_without_language(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    if len({node.text("langCode") for node in index.root.all("translationLanguage")} - {""}) > 1:
        for name in TRANSLATIONS:
            yield from ((node, {}) for node in index.nodes[name] if "langCode" not in node.values)


def same_translations(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    """Find a translation that names the only language, beside its like that leaves it implied."""
    declared = {node.text("langCode") for node in index.root.all("translationLanguage")} - {""}
    if len(declared) != 1:
        return
    language = declared.pop().lower()
    for type_name in TRANSLATIONS:
        for siblings in index.siblings[type_name]:
            implied = {n.text("text"): n for n in siblings if "langCode" not in n.values}
            if len(implied) in (0, len(siblings)):
                continue
            for node in siblings:
                text = node.text("text")
                if text and text in implied and node.text("langCode").lower() == language:
                    yield node, {"other": implied[text]}


def same_members(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    """Find a member whose object an earlier one names in another way, as by id and by address."""
    targets = index.targets
    if not any("/" in str(ref) for ref in targets):  # An object has one id at most.
        return
    for members in index.siblings["member"]:
        earlier: dict[Hashable, dict[str, Node]] = defaultdict(dict)
        for member in members:
            target = targets[member.values.get("ref")]
            if target is None:
                continue
            by_ref = earlier[target, member.text("role")]
            ref = member.text("ref")
            if other := next((node for its, node in by_ref.items() if its != ref), None):
                yield member, {"other": other}
            by_ref.setdefault(ref, member)


def min_over_max(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    for member_type in index.nodes["memberType"]:
        if _is_contradictory(member_type):
            yield member_type, member_type.values


def dangling_refs(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    is_external = index.resolver.is_external
    unresolved = (ref for ref, target in index.targets.items() if target is None)
    dangling = {ref for ref in unresolved if ref is not None and not is_external(str(ref))}
    if not dangling:
        return
    for member in index.nodes["member"]:
        if member.values.get("ref") in dangling:
            yield member, member.values


def members_outside_resource(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    targets = index.targets
    if all(targets.values()):
        return
    for relation, _ in _relations(index, _scopes(index, "sameEntry", "sameResource")):
        for member in relation.all("member"):
            ref = member.values.get("ref")
            if targets[ref] is None and index.resolver.is_external(member.text("ref")):
                yield member, {**relation.values, **member.values}


def members_in_several_entries(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    for relation, _ in _relations(index, _scopes(index, "sameEntry")):
        by_entry: dict[int, str] = {}
        for member in relation.all("member"):
            if target := index.targets[member.values.get("ref")]:
                by_entry.setdefault(target.entry, member.text("ref"))
        if len(by_entry) > 1:
            first, second, *_rest = by_entry.values()
            yield relation, {**relation.values, "ref1": first, "ref2": second}


def unknown_roles(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    for relation, roles in _relations(index, _roles(index)):
        for member in relation.all("member"):
            role = member.values.get("role")
            if role not in roles and (role or len(roles) > 1):
                yield member, _bindings(relation, role)


def wrong_member_types(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    allowed = {
        name: {
            role: [kind for kind in _MEMBER_TYPES if any(n.text("type") == kind for n in nodes)]
            for role, nodes in roles.items()
        }
        for name, roles in _roles(index).items()
    }
    targets = index.targets
    for relation, by_role in _relations(index, allowed):
        implied = _implied_role(by_role)
        for member in relation.all("member"):
            role = member.values.get("role", implied)
            if (kinds := by_role.get(role)) and (target := targets[member.values.get("ref")]):
                found = target.type_name.removesuffix("Marker")
                if found not in kinds:
                    yield (
                        member,
                        _bindings(relation, role, found=found, expected=" or ".join(kinds)),
                    )


def too_few_in_role(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    roles = _roles(index)
    for relation, limits in _relations(index, _limits(index, "min")):
        known = roles[relation.values["type"]]
        given = _given_roles(relation, known)
        for role, least in limits:
            count = given.count(role)
            if count < least and len(given) > 1 and all(each in known for each in given):
                yield relation, _bindings(relation, role, count=count, min=least)


def too_many_in_role(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    roles = _roles(index)
    for relation, limits in _relations(index, _limits(index, "max")):
        given = _given_roles(relation, roles[relation.values["type"]])
        for role, most in limits:
            if given.count(role) > most:
                members = zip(relation.all("member"), given, strict=True)
                refs = {member.text("ref") for member, its in members if its == role} - {""}
                if len(refs) > most:
                    yield relation, _bindings(relation, role, count=len(refs), max=most)


def _implied_role(declared: Collection[Value | None]) -> Value | None:
    """Return the role of a member that names none: the type's only one, if it has just one."""
    if len(declared) != 1:
        return None
    return next(iter(declared))


def _given_roles(relation: Node, declared: _Roles) -> list[Value | None]:
    implied = _implied_role(declared)
    return [member.values.get("role", implied) for member in relation.all("member")]


def _relations(
    index: NodeIndex, demands: Mapping[Value, _Demand]
) -> Iterator[tuple[Node, _Demand]]:
    """Yield the relations whose type demands something, each with that demand."""
    if not demands:
        return
    for relation in index.nodes["relation"]:
        if demand := demands.get(relation.values.get("type", "")):
            yield relation, demand


def _declarations(index: NodeIndex) -> list[Node]:
    return [node for node in index.root.all("relationType") if "type" in node.values]


def _scopes(index: NodeIndex, *scopes: str) -> dict[Value, bool]:
    declarations = _declarations(index)
    return {n.values["type"]: True for n in declarations if n.text("scopeRestriction") in scopes}


def _roles(index: NodeIndex) -> dict[Value, _Roles]:
    """Return the memberTypes, by relation type and then by role."""
    roles: dict[Value, _Roles] = defaultdict(dict)
    for declaration in _declarations(index):
        for member_type in declaration.all("memberType"):
            by_role = roles[declaration.values["type"]]
            by_role.setdefault(member_type.values.get("role"), []).append(member_type)
    return roles


def _limits(index: NodeIndex, name: str) -> dict[Value, list[tuple[Value | None, int]]]:
    return {
        relation_type: [
            (role, limit)
            for role, nodes in roles.items()
            for node in nodes
            if (limit := node.number(name)) is not None and limit >= 0
            if not _is_contradictory(node)
        ]
        for relation_type, roles in _roles(index).items()
    }


def _is_contradictory(member_type: Node) -> bool:
    least, most = member_type.number("min"), member_type.number("max")
    return least is not None and most is not None and 0 <= most < least


def _bindings(relation: Node, role: Value | None, **more: Value) -> Bindings:
    with_role = "no role" if role is None else f"the role {quoted(role)}"
    return {"type": relation.text("type"), "withRole": with_role, **more}


def out_of_range(index: NodeIndex, type_names: Sequence[str]) -> Iterator[Match]:
    if not any(index.nodes[name] for name in type_names):
        return
    for object_type in TYPES.values():
        if object_type.marked is None:
            continue
        for owner in index.nodes[object_type.name]:
            if not owner.children:
                continue
            length = len(owner.text(object_type.marked))
            if not length:
                continue
            for marker in owner.markers():
                start, end = marker.number("startIndex"), marker.number("endIndex")
                if start is None or end is None or min(start, end) < 0:
                    continue
                if not start < end <= length:
                    yield marker, {"start": start, "end": end, "length": length}


def repeated_keys(index: NodeIndex, type_names: Sequence[str]) -> Iterator[Match]:
    for type_name in type_names:
        key_names = TYPES[type_name].key
        required = next((n for n in key_names if n in _REQUIRED[type_name]), None)
        for siblings in index.siblings[type_name]:
            # Most siblings differ in their first value already.
            if required and len({n.values.get(required) for n in siblings}) == len(siblings):
                continue
            firsts: dict[Hashable, Node] = {}
            for node in siblings:
                key = _key(node)
                if key is not None and (first := firsts.setdefault(key, node)) is not node:
                    yield node, {"first": first}


def repeated_same_as(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    return repeated_keys(index, ["sameAs"])


def repeated_ids(index: NodeIndex, _type_names: Sequence[str]) -> Iterator[Match]:
    firsts: dict[Value, Node] = {}
    for entry in index.nodes["entry"]:
        for node in identified(entry):
            identifier = node.values["id"]
            if (first := firsts.setdefault(identifier, node)) is not node:
                yield node, {"id": identifier, "first": first}


def _key(node: Node) -> Hashable | None:
    """Return the UNIQUE properties, or None if all or a required one are absent."""
    object_type = node.type
    parts: list[Hashable] = []
    for name in object_type.key:
        if name in node.values:
            parts.append((name, node.values[name]))
        elif name in node.children:
            keys = enumerate(map(_key, node.children[name]))
            parts += [(name, position, key) for position, key in keys if key is not None]
        elif name in _REQUIRED[object_type.name]:
            return None
    return tuple(parts) or None


_REQUIRED = {
    name: {prop.name for prop in object_type.literals.values() if prop.required}
    for name, object_type in TYPES.items()
}


FAST_RULES: dict[str, FastRule] = {
    "b5b0d83638f8": repeated_keys,  # unique-entry
    "200863ba02a4": repeated_keys,  # unique-sense
    "1d308bc9740d": repeated_keys,  # unique-pronunciation
    "cdb926356f7b": repeated_keys,  # unique-text
    "1cd8d28f98d1": repeated_keys,  # unique-tag
    "b07fe8e2498e": repeated_keys,  # unique-declaration
    "8c91127a5048": repeated_keys,  # unique-member
    "d5c9dc66557a": repeated_keys,  # unique-memberType
    "bfe005877802": repeated_keys,  # unique-marker
    "b73c8bc2c395": repeated_keys,  # unique-etymology
    "d14eb4464e8a": repeated_keys,  # unique-etymon
    "7ea6e736c92b": repeated_same_as,
    "b809ea760dd2": repeated_ids,
    "9d7647bd194a": same_translations,
    "cc90b234297b": same_members,
    "c76bc58c3405": no_translation_language,
    "dc28663bf16f": translations_without_language,
    "98a45a75e54e": undeclared("translationLanguage", "langCode", *TRANSLATIONS),
    "2d645c994b56": undeclared("labelTag", "tag", "label"),
    "a50d0a84dfa4": undeclared("partOfSpeechTag", "tag", "partOfSpeech"),
    "1e18c8645a95": undeclared("inflectedFormTag", "tag", "inflectedForm"),
    "2c84c48de312": undeclared("transcriptionSchemeTag", "scheme", "transcription"),
    "c72bef619c86": undeclared("definitionTypeTag", "definitionType", "definition"),
    "f0c0c64955ca": undeclared("sourceIdentityTag", "sourceIdentity", "example"),
    "3d3639666b76": undeclared("labelTypeTag", "typeTag", "labelTag"),
    "dbd0ceca1889": undeclared("relationType", "type", "relation"),
    "e5782e967794": undeclared("etymonType", "type", "etymon"),
    "4c2b0162e62b": undeclared("etymonLanguage", "langCode", "etymonUnit"),
    "1b3fe1949b86": min_over_max,
    "023e097cc57a": dangling_refs,
    "d3edcd04f0db": members_outside_resource,
    "2f35e0c8b47a": members_in_several_entries,
    "ca37659565ee": unknown_roles,
    "f49c933001d0": wrong_member_types,
    "16d1bbfd526d": too_few_in_role,
    "661364387326": too_many_in_role,
    "b6c212715ce7": out_of_range,
}
