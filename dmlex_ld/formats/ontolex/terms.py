"""A lexicon's terms, which are N-Triples text: their names, their texts and their IRIs."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

import pyoxigraph

from dmlex_ld.files.values import normalised
from dmlex_ld.model.address import id_path, unsegment
from dmlex_ld.model.terms import current, shortened

BLANK, RELATIVE = "_:", "@"
"""Start the terms that are not N-Triples yet, as their IRIs depend on the dataset's."""
_READ_ONLY_PREFIXES = {
    "decomp": "http://www.w3.org/ns/lemon/decomp#",
    "ety": "http://lari-datasets.ilc.cnr.it/lemonEty#",
    "frac": "http://www.w3.org/ns/lemon/frac#",
    "morph": "http://www.w3.org/ns/lemon/morph#",
    "dbnary": "http://kaiko.getalp.org/dbnary#",
    "olia": "http://purl.org/olia/olia.owl#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "wikibase": "http://wikiba.se/ontology#",
    "wdt": "http://www.wikidata.org/prop/direct/",
}
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|_")


class Text(NamedTuple):
    text: str
    language: str
    """Empty where the literal has no tag."""


@cache
def name_of(term: str) -> str:
    """Return a class's or property's prefixed name, whichever version of its vocabulary it is."""
    iri = current(term[1:-1])
    for prefix, namespace in _READ_ONLY_PREFIXES.items():
        if iri.startswith(namespace):
            return f"{prefix}:{iri.removeprefix(namespace)}"
    return shortened(iri)


def local_name(term: str) -> str:
    """Return the end of an IRI, or a literal's text."""
    if text := text_of(term):
        return normalised(text.text)
    return normalised(unsegment(re.split("[/#]", term.strip("<>@").rstrip("/#"))[-1]))


@lru_cache(maxsize=4096)
def in_words(name: str) -> str:
    """Return `usageNote` as "usage note". A name such as P31 or URL keeps its capitals."""
    words = _WORD_BREAK.sub(" ", name).split()
    return " ".join(word if word.isupper() else word.lower() for word in words) or name


def shown(term: str) -> str:
    """Name a node in a message."""
    if term.startswith(BLANK):
        return "a blank node"
    return f"<{term[1:]}>" if term.startswith(RELATIVE) else term


def resolved(term: str, base: str) -> str:
    """Return a term as N-Triples, with an IRI below the dataset's if it had none."""
    if term[0] in '<"':
        return term
    if term == RELATIVE:
        return f"<{base}>"
    return f"<{base}{id_path(term[1:] if term[0] == RELATIVE else '_' + term[2:])}>"


def is_literal(term: str) -> bool:
    return term[0] == '"'


def text_of(term: str) -> Text | None:
    if term[0] != '"':
        return None
    quoted, _, rest = term[1:].rpartition('"')
    if "\\" in quoted:
        (triple,) = pyoxigraph.parse(f"_:s <a:p> {term} .", pyoxigraph.RdfFormat.N_TRIPLES)
        quoted = getattr(triple.object, "value", quoted)
    return Text(quoted, rest[1:].partition("--")[0] if rest.startswith("@") else "")


def readable_text(term: str) -> Text | None:
    """Return a literal's text, unless there is nothing in it to read."""
    text = text_of(term)
    if text is None or not text.text.strip():
        return None
    return text if text.text.isprintable() or normalised(text.text) else None
