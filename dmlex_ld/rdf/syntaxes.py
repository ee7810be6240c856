"""The RDF syntaxes that we know, by the names that the command line and `?format=` use."""

from collections.abc import Iterable
from typing import IO

import pyoxigraph
from pyoxigraph import Quad, RdfFormat

from dmlex_ld.rdf.rdfxml import rdfxml
from dmlex_ld.rdf.terms import PREFIXES, SITE_PREFIXES, chunks

SYNTAXES = {
    "turtle": RdfFormat.TURTLE,
    "jsonld": RdfFormat.JSON_LD,
    "rdfxml": RdfFormat.RDF_XML,
    "ntriples": RdfFormat.N_TRIPLES,
    "nquads": RdfFormat.N_QUADS,
    "trig": RdfFormat.TRIG,
}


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
