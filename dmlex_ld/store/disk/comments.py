"""The readers' comments that a generation shows. Nothing here is private or waits for review."""

import hashlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.model.terms import TYPE, Triple, literal, term
from dmlex_ld.store.disk.records import damage_reported

CONTAINER = "-/annotations/"
_FILE = "comments.json"


class Comment(NamedTuple):
    iri: str
    target: str
    """The present IRI of its entry or sense."""
    text: str
    language: str
    creator: str
    created: str
    motivation: str = "commenting"
    via: str = ""
    canonical: str = ""


def read_comments(folder: Path) -> list[Comment]:
    with damage_reported(folder / _FILE):
        return [Comment(*each) for each in json.loads((folder / _FILE).read_bytes())]


def write_comments(folder: Path, comments: Sequence[Comment]) -> None:
    (folder / _FILE).unlink(missing_ok=True)  # It may be a hard link into another generation.
    if comments:
        (folder / _FILE).write_text(json.dumps(comments), encoding="utf-8")


def digest_of(comments: Sequence[Comment]) -> str:
    return hashlib.sha256(json.dumps(comments).encode()).hexdigest()[:12]


def comment_triples(comment: Comment) -> Iterator[Triple]:
    """Yield a comment as a W3C Web Annotation."""
    annotation, body, creator = (f"<{comment.iri}{end}>" for end in ("", "/body", "/creator"))
    yield annotation, TYPE, term("oa:Annotation")
    yield annotation, term("oa:motivatedBy"), term(f"oa:{comment.motivation}")
    yield annotation, term("oa:hasTarget"), f"<{comment.target}>"
    yield annotation, term("dcterms:created"), f'"{comment.created}"^^{term("xsd:dateTime")}'
    yield annotation, term("oa:hasBody"), body
    for name, value in (("oa:via", comment.via), ("oa:canonical", comment.canonical)):
        if value:
            yield annotation, term(name), f"<{value}>"
    if comment.creator:
        yield annotation, term("dcterms:creator"), creator
        yield creator, TYPE, term("foaf:Person")
        yield creator, term("foaf:name"), literal(comment.creator)
    yield body, TYPE, term("oa:TextualBody")
    yield body, term("rdf:value"), literal(comment.text)
    yield body, "<http://purl.org/dc/elements/1.1/format>", literal("text/plain")
    if comment.language:
        yield body, "<http://purl.org/dc/elements/1.1/language>", literal(comment.language)
