"""The forms in which a description is offered, and the RDF ones as responses."""

import io

from flask import Response, abort
from pyoxigraph import Triple

from dmlex_ld.formats.files import write_stream
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.rdf.syntaxes import serialize
from dmlex_ld.rdf.terms import SITE_PREFIXES

HTML = {"html": ("text/html", "application/xhtml+xml")}
RDF = {
    "turtle": ("text/turtle", "application/x-turtle", "text/n3"),
    "jsonld": ("application/ld+json", "application/json"),
    "rdfxml": ("application/rdf+xml", "application/xml", "text/xml"),
    "ntriples": ("application/n-triples", "text/plain"),
}
DMLEX = {"xml": ("application/xml", "text/xml"), "json": ("application/json",)}
# An entry has DMLex's own XML and JSON, so the generic media types mean those.
OF_ENTRY = {**HTML, **RDF, **{name: RDF[name][:1] for name in ("jsonld", "rdfxml")}, **DMLEX}
OF_OTHERS = {**HTML, **RDF}


def rdf_response(triples: list[Triple], syntax: str) -> Response:
    try:
        return Response(rdf_bytes(triples, syntax), mimetype=RDF[syntax][0])
    except OSError as error:  # RDF/XML cannot write every predicate.
        abort(406, f"This cannot be written as {syntax}: {error}.")


def rdf_bytes(triples: list[Triple], syntax: str) -> bytes:
    body = io.BytesIO()
    serialize(triples, body, syntax, SITE_PREFIXES)
    return body.getvalue()


def dmlex_response(entry: Node, format_name: str) -> Response:
    return Response(dmlex_bytes(entry, format_name), mimetype=DMLEX[format_name][0])


def dmlex_bytes(entry: Node, format_name: str) -> bytes:
    body = io.BytesIO()
    alone = Dictionary(Node.of("lexicographicResource", entry), bare=True)
    write_stream([alone], body, FORMATS[format_name], [""])
    return body.getvalue()
