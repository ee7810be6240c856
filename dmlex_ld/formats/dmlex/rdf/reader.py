"""Reads DMLex RDF, in any syntax."""

import re
from functools import partial

from dmlex_ld.document import Companion
from dmlex_ld.files import codes
from dmlex_ld.files.rdf_graph import Graph, shown
from dmlex_ld.files.rdf_input import RdfInput
from dmlex_ld.files.source import Source
from dmlex_ld.findings import InvalidDataError, Report
from dmlex_ld.formats.dmlex.rdf import NO_PARENT, extensions
from dmlex_ld.formats.dmlex.rdf.extensions import take_extras
from dmlex_ld.formats.dmlex.rdf.identifiers import assign_ids, resolve_members, resolve_tags
from dmlex_ld.formats.dmlex.rdf.tree import LINKS, Builder, is_dmlex
from dmlex_ld.formats.ontolex.reader import read_companion
from dmlex_ld.model import Node
from dmlex_ld.model.schema import ENTRY, RESOURCE
from dmlex_ld.model.terms import DMLEX, PREFIXES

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
    terms = {str(term) for each in graph.described.values() for term in each}
    if own := next(
        filter(None, (re.match(r"<?(\S+[#/])(?:writtenRep|canonicalForm)>?$", t) for t in terms)),
        None,
    ):
        message += f". Its terms have the namespace <{own[1]}>, and OntoLex <{PREFIXES['ontolex']}>"
    elif any(f"{PREFIXES['skos']}prefLabel" in each for each in terms):
        message += ". It is a SKOS thesaurus. Export its labels and definitions as a spreadsheet"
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
