"""Reads DMLex RDF, in any syntax."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache, partial
from itertools import pairwise
from urllib.parse import unquote

from pyoxigraph import Literal

from dmlex_ld.document import Companion
from dmlex_ld.files import codes
from dmlex_ld.files.rdf_graph import Graph, shown
from dmlex_ld.files.rdf_input import RdfInput
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised, set_value
from dmlex_ld.findings import InvalidDataError, Report, find_trails
from dmlex_ld.formats.dmlex.rdf import NO_PARENT, extensions
from dmlex_ld.formats.dmlex.rdf.extensions import take_extras
from dmlex_ld.formats.dmlex.rdf.tree import LINKS, Builder, Reference, is_dmlex
from dmlex_ld.formats.ontolex.reader import read_companion
from dmlex_ld.model import Node
from dmlex_ld.model.address import sibling_ids, unsegment
from dmlex_ld.model.schema import ENTRY, RESOURCE
from dmlex_ld.model.terms import DMLEX, RELATIVE_BASE

_OUR_ID = re.compile(r"/id/([^/#?]+)$")
# The ID of each of these has several parts, so a tilde tells it from a name such as /entry/17.
_ADDRESS = re.compile(r"/(?:entry|sense|collocateMarker)/[^/#?~]*~[^/#?]*$")
_OUR_TAG = re.compile(r"/definitionTypeTag/([^/#?]+)$")
_NAMING = ("tag", "type", "langCode")
_OF_A_RESOURCE = {DMLEX + name for name in ("title", *RESOURCE.child_names)}
_HEADWORD = f"{DMLEX}headword"


def _read(syntax: str, source: Source) -> list[Node] | Companion:
    graph = Graph(RdfInput(source, syntax), source.report)
    companion = None if is_dictionary(graph) else read_companion(graph, source)
    return companion or read(graph, source.report)


read_turtle = partial(_read, "turtle")
read_trig = partial(_read, "trig")
read_ntriples = partial(_read, "ntriples")
read_nquads = partial(_read, "nquads")
read_rdfxml = partial(_read, "rdfxml")
read_jsonld = partial(_read, "jsonld")


def is_minted(key: str) -> bool:
    """Tell whether an IRI has a form that we give to entries and senses."""
    return bool(_OUR_ID.search(key) or _ADDRESS.search(key))


def assign_ids(roots: Sequence[Node], report: Report) -> None:
    """Give the objects of one dictionary their local names as ids, lengthened where they clash."""
    nodes = [
        (node, node.origin, name)
        for root in roots
        for node in root.walk()
        if node.origin and "id" in node.type.literals and (name := _id_in(node.origin))
    ]
    counts = Counter(name for _, _, name in nodes)
    longer = {origin: _local_name(origin, 2) for _, origin, name in nodes if counts[name] > 1}
    counts.update(longer.values())
    for node, origin, name in nodes:
        if origin in longer:
            digest = hashlib.blake2b(origin.encode(), digest_size=5).hexdigest()
            name = longer[origin] if counts[longer[origin]] == 1 else f"{name}-{digest}"
            message = "IRIs end in the same name, so their ids were made longer"
            report.tally(codes.UNUSUAL_FILE, message, node)
        node.values = {"id": name, **node.values}


def _id_in(origin: str) -> str:
    if ours := _OUR_ID.search(origin):
        return _as_token(unsegment(ours[1]))
    return "" if _ADDRESS.search(origin) else _local_name(origin)


def _local_name(key: str, parts: int = 1) -> str:
    key = key.removeprefix(RELATIVE_BASE)
    names = re.findall("[^/#]+" if "/" in key or "#" in key else "[^:]+", key)
    return _as_token(unquote("-".join(names[-parts:])))


def _as_token(text: str) -> str:
    return unicodedata.normalize("NFC", normalised(text))


def resolve_members(
    roots: Sequence[Node], references: Sequence[Reference], graph: Graph, report: Report
) -> None:
    """Turn each ref that is the IRI of one of a dictionary's objects into an id or an address."""
    members = [m for root in roots for each in root.all("relation") for m in each.all("member")]
    own = set(members)
    given = [(r.node, r.target) for r in references if r.node in own]
    for member in members:
        ref = member.text("ref")
        if ref in graph.built and not is_minted(ref):  # An IRI written as a string.
            given.append((member, ref))
            del member.values["ref"]
    trails = find_trails(roots, {graph.built[key] for _, key in given if key in graph.built})

    @cache
    def keys(parent: Node, type_name: str) -> dict[Node, str]:
        siblings = parent.all(type_name)
        return dict(zip(siblings, sibling_ids(siblings), strict=True))

    for member, key in given:
        trail = trails.get(graph.built[key]) if key in graph.built else None
        if trail:
            steps = pairwise(trail)
            ref = trail[-1].text("id") or "/".join(
                f"{node.type.name}/{keys(parent, node.type.name)[node]}" for parent, node in steps
            )
        elif key.startswith("_:"):
            message = "ref is a blank node that is no object of this dictionary"
            report.add(codes.WRONG_STRUCTURE, message, member)
            continue
        else:
            ref = _local_name(key) if key.startswith(RELATIVE_BASE) else key
        if member.text("ref") != ref:
            set_value(member, member.type.literals["ref"], ref, report)


def resolve_tags(references: Sequence[Reference], graph: Graph, report: Report) -> None:
    """Set each tag, type or choice that is given as a node. Such a node declares nothing."""
    name_of = cache(lambda key: _take_name(key, graph))
    for node, prop, key in references:
        if prop.name == "ref":
            continue
        name = name_of(key)
        if not name:
            report.add(codes.WRONG_STRUCTURE, f"{prop.name} is {shown(key)} without a tag", node)
        elif node.text(prop.name) != name:
            set_value(node, prop, name, report)


def _take_name(key: str, graph: Graph) -> str:
    if key.startswith(DMLEX):
        return unsegment(key.removeprefix(DMLEX))
    if declared := graph.built.get(key):
        return next((declared.text(name) for name in _NAMING if name in declared.values), "")
    description = graph.described.get(key)
    for predicate in (DMLEX + name for name in _NAMING):
        match description.objects(predicate) if description else None:
            case [Literal() as name] if description:
                rest = [pair for pair in description.statements() if pair[0] != predicate]
                description[:] = [item for pair in rest for item in pair]
                description.type = None
                return name.value
    if ours := _OUR_TAG.search(key):  # An entry fetched from our site comes without the node.
        return re.sub(r"\\(.)", r"\1", unsegment(ours[1]))
    return "" if key.startswith("_:") else _local_name(key)


def is_dictionary(graph: Graph) -> bool:
    kinds = (description.type for description in graph.described.values())
    return _HEADWORD in graph.predicates or any(kind in (RESOURCE, ENTRY) for kind in kinds)


def read(graph: Graph, report: Report) -> list[Node]:
    served = extensions.served_dictionaries(graph)
    builder = Builder(graph, report, from_our_site=bool(served))
    resources = [builder.build(key, RESOURCE)[0] for key in _resource_keys(graph)]
    entries = _entries(graph, builder)
    if not resources and not entries:
        raise _not_dmlex(graph, report)
    resolve_tags(builder.references, graph, report)
    for roots in (*([resource] for resource in resources), entries):
        assign_ids(roots, report)
    for resource in resources:
        resolve_members([resource], builder.references, graph, report)
    _apply_languages(builder.languages, resources, report)
    foreign = take_extras(builder.foreign + _unused(graph, report), graph, served, report)
    foreign = extensions.without_derived(foreign, served, report)
    extensions.keep(foreign, graph, (resources or entries)[0], report)
    return resources + entries


def _resource_keys(graph: Graph) -> list[str]:
    """Without a class, a resource is known by its properties, and by being part of nothing."""
    described = graph.described
    keys = [
        key
        for key, each in described.items()
        if each.type is RESOURCE or (not each.type and not _OF_A_RESOURCE.isdisjoint(each[::2]))
    ]
    if all(described[key].type for key in keys):
        return keys
    parts = _parts(graph)
    return [key for key in keys if described[key].type or key not in parts]


def _parts(graph: Graph) -> set[object]:
    return {
        value
        for description in graph.described.values()
        for predicate, value in description.statements()
        if predicate in LINKS
    }


def _entries(graph: Graph, builder: Builder) -> list[Node]:
    """Build the entries that no resource has."""
    keys = [
        key
        for key, each in graph.described.items()
        if each.type is ENTRY or (not each.type and _HEADWORD in each[::2])
    ]
    built = [builder.build(key, ENTRY) for key in keys if key not in graph.built]
    built.sort(key=lambda entry: (entry[1] is None, entry[1] or 0))
    return [entry for entry, _ in built]


def _not_dmlex(graph: Graph, report: Report) -> InvalidDataError:
    if not graph.described or any(map(is_dmlex, graph.described.values())):
        message = "the file holds no dmlex:LexicographicResource or dmlex:Entry"
        return report.fail(codes.NO_CONTENT, message)
    message = f"the file is RDF, but has no OntoLex entry, and no term of DMLex's <{DMLEX}>"
    return report.fail(codes.UNKNOWN_FORMAT, message)


def _apply_languages(tagged: list[tuple[Node, str]], resources: list[Node], report: Report) -> None:
    """A text's language tag is a translation's langCode, unless that goes without saying."""
    declared = {
        language.text("langCode").lower(): language.text("langCode")
        for resource in resources
        for language in resource.all("translationLanguage")
    }
    for node, tag in tagged:
        if "langCode" not in node.values:
            if list(declared) != [tag]:
                node.values["langCode"] = declared.get(tag, tag)
        elif node.text("langCode").lower() != tag:
            message = "a text's language tag differs from its langCode, and was left behind"
            report.tally(codes.LEFT_BEHIND, message, node)


def _unused(graph: Graph, report: Report) -> list[extensions.Statement]:
    """Report the DMLex objects that belong nowhere, and return all other statements."""
    statements: list[extensions.Statement] = []
    strays = {key for key, description in graph.described.items() if is_dmlex(description)}
    below = _parts(graph) if strays else set()
    reached = strays - below  # What these hold needs no finding of its own.
    pending = list(reached)
    while pending:
        for predicate, value in graph.described[pending.pop()].statements():
            if predicate in LINKS and value in strays and value not in reached:
                reached.add(str(value))
                pending.append(str(value))
    for key, description in graph.described.items():
        if key not in strays:
            statements += ((key, *pair) for pair in description.statements())
        elif key not in below or key not in reached:
            kind = description.type.name if description.type else "node with DMLex properties"
            message = f"this {kind} is part of no entry or lexicographicResource"
            report.add(NO_PARENT, message, line=description.line, place=shown(key))
    return statements
