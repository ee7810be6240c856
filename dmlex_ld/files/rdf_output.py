"""Writes RDF in each syntax."""

import re
from collections.abc import Iterable, Iterator
from typing import IO
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, Triple

from dmlex_ld.findings import DmlexError, quoted
from dmlex_ld.model.terms import PREFIXES, SITE_PREFIXES, chunks, iri

_RDF = PREFIXES["rdf"]
_STRING = NamedNode(iri("xsd:string"))
_SYNTAX_NAMES = "RDF Description ID about parseType resource nodeID datatype li bagID aboutEach"
_RESERVED = {_RDF + name for name in (*_SYNTAX_NAMES.split(), "aboutEachPrefix")}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_needs_care = re.compile(r'[&<>"\x00-\x1f\ufffe\uffff]').search
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})
SYNTAXES = {
    "turtle": RdfFormat.TURTLE,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
    "ntriples": RdfFormat.N_TRIPLES,
    "nquads": RdfFormat.N_QUADS,
    "trig": RdfFormat.TRIG,
}


class UnwritableError(DmlexError, OSError):
    """RDF/XML cannot say something. An OSError too, as with Oxigraph's writers."""

    def __init__(self, what: str) -> None:
        super().__init__(f"RDF/XML cannot hold {what}; choose another syntax, such as Turtle")


def rdfxml(statements: Iterable[Quad | Triple], prefixes: dict[str, str]) -> Iterator[str]:
    """Yield a document in pieces."""
    prefixes = prefixes | {"rdf": _RDF}
    declarations = "".join(f' xmlns:{name}="{space}"' for name, space in prefixes.items())
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declarations}>\n'
    tags: dict[NamedNode, tuple[str, str]] = {}
    current, lines = None, list[str]()
    for statement in statements:
        subject, predicate, value = statement.subject, statement.predicate, statement.object
        if subject != current:
            if lines:
                yield "".join(lines) + "  </rdf:Description>\n"
            current, lines = subject, [f"  <rdf:Description {_node(subject, 'about')}>\n"]
        start, end = tags.get(predicate) or tags.setdefault(predicate, _tags(predicate, prefixes))
        if type(value) is Literal:
            lines.append(f"    <{start}{_kind(value)}>{_escaped(value.value)}</{end}>\n")
        else:
            lines.append(f"    <{start} {_node(value, 'resource')}/>\n")
    if lines:
        yield "".join(lines) + "  </rdf:Description>\n"
    yield "</rdf:RDF>\n"


def _node(node: object, attribute: str) -> str:
    if type(node) is NamedNode:
        return f'rdf:{attribute}="{node.value.replace("&", "&amp;")}"'
    if type(node) is BlankNode:  # A label may start with a digit, and an XML name may not.
        return f'rdf:nodeID="b{node.value}"'
    raise UnwritableError("a triple term")


def _kind(literal: Literal) -> str:
    datatype = literal.datatype
    if datatype == _STRING:
        return ""
    if literal.direction:
        raise UnwritableError(f"the base direction of {quoted(literal.value)}")
    if language := literal.language:
        return f' xml:lang="{language}"'
    return f" {_node(datatype, 'datatype')}"


def _escaped(text: str) -> str:
    if not _needs_care(text):
        return text
    if found := _NOT_IN_XML.search(text):
        raise UnwritableError(f"the character U+{ord(found[0]):04X} in {quoted(text)}")
    return text.translate(_ESCAPES)


def _tags(predicate: NamedNode, prefixes: dict[str, str]) -> tuple[str, str]:
    """Return what a predicate's start tag and end tag hold."""
    full = predicate.value
    tail = re.split(r"[^\w.-]", full)[-1]
    local = next((tail[n:] for n in range(len(tail)) if _is_xml_name(tail[n:])), None)
    if local is None:
        raise UnwritableError(f"the predicate <{full}>, which does not end in an XML name")
    if full in _RESERVED:
        raise UnwritableError(f"the predicate <{full}>, which is part of its syntax")
    namespace = full.removesuffix(local)
    for prefix, declared in prefixes.items():
        if declared == namespace:
            return f"{prefix}:{local}", f"{prefix}:{local}"
    return f'ns:{local} xmlns:ns="{_escaped(namespace)}"', f"ns:{local}"


def _is_xml_name(name: str) -> bool:
    try:
        expat.ParserCreate().Parse(f"<{name}/>", True)
    except expat.ExpatError:
        return False
    return True


def serialize(
    statements: Iterable[Quad] | Iterable[pyoxigraph.Triple],
    output: IO[bytes],
    syntax: str,
    prefixes: Iterable[str] = PREFIXES,
) -> None:
    """Stream statements to a file, declaring the named prefixes where the syntax has them."""
    declared = {prefix: SITE_PREFIXES[prefix] for prefix in prefixes}
    if syntax == "rdfxml":
        for chunk in chunks(rdfxml(statements, declared), 1 << 16):
            output.write(chunk)
    else:
        pyoxigraph.serialize(statements, output, SYNTAXES[syntax], prefixes=declared)
