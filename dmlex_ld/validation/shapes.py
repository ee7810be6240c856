"""Reading SHACL shapes: ours, or a publisher's. Nothing but the given files is ever fetched."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import pyoxigraph
from rdflib import SH, XSD, BNode, Graph, Literal, Namespace, URIRef
from rdflib.term import Node as Term

from dmlex_ld.findings import DmlexError
from dmlex_ld.shipped import shipped

CHECK = Namespace("urn:dmlex-ld:shapes:")


def shipped_files() -> list[Path]:
    return sorted(shipped("shapes").glob("*.ttl"))


def shapes_graph() -> Graph:
    """Return all our shapes in a new graph, as `pyshacl.validate` takes them."""
    return read_shapes(shipped_files())


def read_shapes(files: Sequence[Path]) -> Graph:
    graph = Graph(bind_namespaces="core")
    graph.bind("sh", SH)
    for file in files:
        syntax = pyoxigraph.RdfFormat.from_extension(file.suffix[1:])
        if syntax in (None, pyoxigraph.RdfFormat.N_TRIPLES):  # Turtle includes N-Triples.
            syntax = pyoxigraph.RdfFormat.TURTLE
        try:
            content = file.read_bytes().removeprefix(b"\xef\xbb\xbf")
            base = file.resolve().as_uri()
            add_quads(
                graph, pyoxigraph.parse(content, syntax, base_iri=base, rename_blank_nodes=True)
            )
        except OSError as error:
            raise DmlexError(f"{file}: cannot read the shapes: {error.strerror}") from error
        except SyntaxError as error:
            raise DmlexError(f"{file}: the shapes are not valid {syntax}: {error.msg}") from error
    return graph


def add_quads(graph: Graph, quads: Iterable[pyoxigraph.Quad]) -> None:
    for quad in quads:
        graph.add((_term(quad.subject), _term(quad.predicate), _term(quad.object)))


def _term(term: object) -> Term:
    if isinstance(term, pyoxigraph.NamedNode):
        return URIRef(term.value)
    if isinstance(term, pyoxigraph.BlankNode):
        return BNode(term.value)
    if not isinstance(term, pyoxigraph.Literal):
        raise SyntaxError("triple terms are not supported")
    if term.language or term.datatype.value == str(XSD.string):
        return Literal(term.value, lang=term.language)
    return Literal(term.value, datatype=term.datatype.value)
