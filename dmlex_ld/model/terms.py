"""RDF terms as N-Triples text, and the namespaces that vocabularies have had."""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache

import pyoxigraph

from dmlex_ld.model import Value

Triple = tuple[str, str, str]
PREFIXES = {
    "dmlex": "https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#",
    "ontolex": "http://www.w3.org/ns/lemon/ontolex#",
    "lime": "http://www.w3.org/ns/lemon/lime#",
    "vartrans": "http://www.w3.org/ns/lemon/vartrans#",
    "lexicog": "http://www.w3.org/ns/lemon/lexicog#",
    "synsem": "http://www.w3.org/ns/lemon/synsem#",
    "lemonEty": "http://lari-datasets.ilc.cnr.it/lemonEty#",
    "lexinfo": "http://www.lexinfo.net/ontology/3.0/lexinfo#",
    "wn": "https://globalwordnet.github.io/schemas/wn#",
    "ili": "http://ili.globalwordnet.org/ili/",
    "lmf": "https://globalwordnet.github.io/schemas/WN-LMF-1.4.dtd#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "sssom": "https://w3id.org/sssom/",
    "dcterms": "http://purl.org/dc/terms/",
    "cc": "http://creativecommons.org/ns#",
    "schema": "http://schema.org/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "void": "http://rdfs.org/ns/void#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
SITE_PREFIXES = PREFIXES | {
    "prov": "http://www.w3.org/ns/prov#",
    "oa": "http://www.w3.org/ns/oa#",
    "foaf": "http://xmlns.com/foaf/0.1/",
}
"""With those of histories and readers' comments, which no dictionary file needs."""
DMLEX = PREFIXES["dmlex"]
RELATIVE_BASE = "http://relative.invalid/"
"""What relative IRIs in the input resolve against. It is never written."""
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r"})
_needs_escape = re.compile(r'[\\"\n\r]').search
_CHARACTERS_PER_CHUNK = 1 << 20
_EARLIER = re.compile(
    r"(?P<wn>https?://(?:globalwordnet\.github\.io/schemas/wn|wordnet-rdf\.princeton\.edu/ontology)#)"
    r"|(?P<lexinfo>https?://(?:www\.)?lexinfo\.net/ontology/[23]\.0/lexinfo(?:\.owl)?#)"
    r"|(?P<ontolex>https?://(?:lemon-model\.net|www\.monnet-project\.eu)/lemon#"
    r"|https://www\.w3\.org/ns/lemon/ontolex#)"
    r"|(?P<dcterms>http://purl\.org/dc/elements/1\.1/|https?://globalwordnet\.github\.io/schemas/dc/)"
    r"|(?P<skos>https?://www\.w3\.org/2004/02/skos#|https://www\.w3\.org/2004/02/skos/core#)"
    r"|(?P<schema>https://schema\.org/)"
)


def iri(name: str) -> str:
    """Expand a prefixed name, such as `rdf:type`."""
    prefix, _, local = name.partition(":")
    return SITE_PREFIXES[prefix] + local


def term(name: str) -> str:
    """Expand a prefixed name to an N-Triples term."""
    return f"<{iri(name)}>"


def shortened(full_iri: str, prefixes: Mapping[str, str] = PREFIXES) -> str:
    """Return an IRI as a prefixed name where we know its namespace."""
    for prefix, namespace in prefixes.items():
        if full_iri.startswith(namespace):
            return f"{prefix}:{full_iri.removeprefix(namespace)}"
    return full_iri


TYPE = term("rdf:type")
_INTEGER = term("xsd:integer")
_BOOLEAN = term("xsd:boolean")


def literal(value: Value) -> str:
    if isinstance(value, str):
        return f'"{value.translate(_ESCAPES) if _needs_escape(value) else value}"'
    if isinstance(value, bool):
        return f'"{str(value).lower()}"^^{_BOOLEAN}'
    return f'"{value}"^^{_INTEGER}'


def tagged(text: str, language: str) -> str:
    return f"{literal(text)}@{language}"


@lru_cache(maxsize=256)
def tag_or_undetermined(language: str) -> str:
    """Return a language tag in lower case, as Oxigraph has it, or "und" for what is none."""
    try:
        return pyoxigraph.Literal("", language=language.replace("_", "-")).language or "und"
    except ValueError:
        return "und"


def is_iri(text: str) -> bool:
    """Tell whether text is an absolute IRI that Oxigraph accepts."""
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True


def lines(triples: Iterable[Triple], graph: str | None = None) -> str:
    """Return triples as N-Triples or, given a graph's IRI, as N-Quads."""
    end = f" <{graph}> .\n" if graph else " .\n"
    text = end.join(map(" ".join, triples))
    return text + end if text else ""


def parsed(texts: Iterable[str]) -> Iterator[pyoxigraph.Quad]:
    """Turn pieces of N-Triples or N-Quads into Oxigraph's objects."""
    for chunk in chunks(texts, _CHARACTERS_PER_CHUNK):
        yield from pyoxigraph.parse(chunk, pyoxigraph.RdfFormat.N_QUADS, lenient=True)


def chunks(texts: Iterable[str], size: int) -> Iterator[bytes]:
    """Join many small texts into UTF-8 chunks of about the given size."""
    pending: list[bytes] = []
    length = 0
    for text in texts:
        pending.append(text.encode())
        length += len(text)
        if length >= size:
            chunk, pending, length = b"".join(pending), [], 0
            yield chunk
    if length:
        yield b"".join(pending)


def current(iri: str) -> str:
    """Return a term's IRI in the namespace that we write."""
    found = _EARLIER.match(iri)
    return PREFIXES[found.lastgroup or ""] + iri[found.end() :] if found else iri
