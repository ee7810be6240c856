"""Reads RDF of any syntax. A lexicon's statements are taken as they are."""

import re

from pyoxigraph import Literal

from dmlex_ld.document import Companion
from dmlex_ld.files import codes
from dmlex_ld.files.rdf_detection import rdf_syntax
from dmlex_ld.files.rdf_graph import RDF_TYPE, Graph, Object, name_blank_nodes
from dmlex_ld.files.rdf_input import RdfInput
from dmlex_ld.files.source import Source
from dmlex_ld.findings import Report
from dmlex_ld.formats.ontolex.companion import LexiconCompanion
from dmlex_ld.formats.ontolex.graph import ENTRY_CLASSES, LexiconGraph
from dmlex_ld.formats.ontolex.terms import BLANK, RELATIVE, name_of
from dmlex_ld.formats.wordnet import from_rdf as wordnet_reader
from dmlex_ld.formats.wordnet.companion import WordnetCompanion
from dmlex_ld.model.address import unsegment
from dmlex_ld.model.terms import DMLEX, PREFIXES, RELATIVE_BASE, TYPE

_SIGNS = {"ontolex:canonicalForm", "ontolex:writtenRep", "ontolex:lexicalForm", "lime:entry"}


def is_lexicon(graph: Graph) -> bool:
    if not _SIGNS.isdisjoint(name_of(f"<{predicate}>") for predicate in graph.predicates):
        return True
    classes = {each for about in graph.described.values() for each in about.objects(RDF_TYPE)}
    return any(name_of(f"<{each}>") in ENTRY_CLASSES for each in classes)


def read_lexicon(graph: Graph, source: Source) -> LexiconCompanion:
    _report_misspelt_namespaces(graph, source.report)
    terms = {node: f"{BLANK}b{name}" for node, name in name_blank_nodes(graph).items()}

    def term(value: Object) -> str:
        if isinstance(value, Literal):
            return str(value)
        if value not in terms:
            if value.startswith(RELATIVE_BASE):
                relative = re.sub(r"^#", "", value.removeprefix(RELATIVE_BASE))
                terms[value] = RELATIVE + unsegment(relative)
            else:
                terms[value] = f"<{value}>"
        return terms[value]

    statements: dict[str, list[str]] = {}
    for key in list(graph.described):
        description = graph.described.pop(key)
        about = statements.setdefault(term(key), [])
        if description.type:
            about += TYPE, f"<{DMLEX}{description.type.class_name}>"
        for predicate, value in description.statements():
            about += term(predicate), term(value)
    return LexiconCompanion(LexiconGraph(statements, source.lang, source.target_lang))


def _report_misspelt_namespaces(graph: Graph, report: Report) -> None:
    for predicate in graph.predicates:
        prefix, _, name = name_of(f"<{predicate}>").partition(":")
        if prefix == "skos" and not predicate.startswith(PREFIXES[prefix]):
            written = predicate.removesuffix(name)
            message = f"the namespace <{written}> was read as that of SKOS, <{PREFIXES[prefix]}>"
            report.add(codes.UNUSUAL_FILE, message)
            return


def read(source: Source) -> Companion:
    """Read any syntax as a companion, even if it has DMLex's terms too."""
    graph = Graph(RdfInput(source, rdf_syntax(source.head.lstrip()) or "trig"), source.report)
    if companion := read_companion(graph, source):
        return companion
    raise source.report.fail(codes.NO_CONTENT, "the file holds no OntoLex entry")


def read_companion(graph: Graph, source: Source) -> Companion | None:
    if wordnet_reader.is_wordnet(graph):
        return WordnetCompanion(wordnet_reader.read(graph, source.report, source.lang))
    if is_lexicon(graph):
        return read_lexicon(graph, source)
    return None
