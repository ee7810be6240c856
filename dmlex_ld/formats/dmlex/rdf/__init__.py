"""All the RDF files of a folder are one graph."""

import re
from functools import partial
from pathlib import Path

from dmlex_ld.files.rdf_detection import rdf_syntax
from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.findings import Code, Severity
from dmlex_ld.formats.declaration import ExtrasSupport, Format, Likeness

_MEMORY_PER_BYTE = {"turtle": 7, "trig": 7, "ntriples": 2, "nquads": 2, "jsonld": 3, "rdfxml": 3}
# The reader leaves the link or the node out, so repairing is no more than accepting that.
TWO_PARENTS = Code("two-parents", Severity.VIOLATION, repairable=True)
CYCLE = Code("cycle", Severity.VIOLATION, repairable=True)
NO_PARENT = Code("no-parent", Severity.VIOLATION, repairable=True)
_NAMESPACE_END = "dmlex.ttl#"
_has_json_member = re.compile(r'"(?:headword|entries|langCode)"\s*:').search
_has_rdf_member = re.compile(r'"(?:@graph|entry|sense)"\s*:').search


def _syntax(name: str, title: str, media_type: str, *extensions: str) -> Format:
    is_subset = name in ("turtle", "ntriples")  # The readers of TriG and N-Quads take these too.
    return Format(
        name=name,
        folder=__name__,
        title=title,
        media_type=media_type,
        rank=50,
        recogniser=None if is_subset else f"recognise_{name}",
        reader=f"reader:read_{name}",
        memory_per_byte=_MEMORY_PER_BYTE[name],
        picker="pick",
        writer="writer:write",
        extensions=extensions,
        serialization="rdf",
        writes_in_one_pass=True,
        extras=ExtrasSupport.WRITTEN,
        downloads=dict.fromkeys(("dictionary", "wordnet", "ontolex"), extensions[0]),
    )


FORMATS = (
    _syntax("turtle", "Turtle", "text/turtle", "ttl"),
    _syntax("ntriples", "N-Triples", "application/n-triples", "nt"),
    _syntax("jsonld", "JSON-LD", "application/ld+json", "jsonld"),
    _syntax("rdfxml", "RDF/XML", "application/rdf+xml", "rdf", "owl"),
    _syntax("nquads", "N-Quads, all graphs", "application/n-quads", "nq"),
    _syntax("trig", "TriG, all graphs", "application/trig", "trig"),
)


def _syntax_of(head: str) -> str | None:
    """DMLex may start far into a file, so RDF in another vocabulary is left to the reader."""
    syntax = rdf_syntax(head)
    if _NAMESPACE_END in head:
        is_class = root_name(head) in ("LexicographicResource", "Entry")
        return "rdfxml" if is_class else syntax
    # DMLex JSON may have an "@id" or an "@context" as an extension.
    if syntax == "jsonld" and _has_json_member(head) and not _has_rdf_member(head):
        return None
    return syntax


def _recognise(syntax: str, source: Source) -> Likeness:
    return Likeness.LIKELY if _syntax_of(source.head.lstrip()) == syntax else Likeness.NONE


recognise_jsonld = partial(_recognise, "jsonld")
recognise_rdfxml = partial(_recognise, "rdfxml")
recognise_nquads = partial(_recognise, "nquads")
recognise_trig = partial(_recognise, "trig")


def pick(sources: list[Source]) -> list[list[Source]]:
    """Of one file in several syntaxes take the first, or its blank nodes would all be doubled."""
    by_stem: dict[Path, Source] = {}
    for source in sources:
        path = source.path
        if path.suffix in (".gz", ".xz", ".bz2"):
            path = path.with_suffix("")
        if path.suffix in (".ttl", ".nt", ".nq", ".trig", ".rdf", ".owl", ".jsonld"):
            path = path.with_suffix("")
        by_stem.setdefault(path, source)
    return [list(by_stem.values())]
