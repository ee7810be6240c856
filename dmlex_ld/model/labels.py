"""The labels by which an entry names its own language, and a sense its synset."""

import re
from collections.abc import Callable
from typing import NamedTuple

from dmlex_ld.model.languages import is_language
from dmlex_ld.model.node import Node

SYNSET = "synset"
ILI = "http://ili.globalwordnet.org/ili/"
_is_ili = re.compile(r"i[0-9]+").fullmatch
_in_ili = re.compile(r"https?://(?:ili\.)?globalwordnet\.org/(?:ili|cili)/(i[0-9]+)").fullmatch
_ends_in_offset = re.compile(r"(?:.*\D)?([0-9]{8})-([nvasrx])").fullmatch


def names_language(label_tag: Node | None) -> bool:
    """A dictionary has one language, so imports give other entries theirs as such a label."""
    if label_tag is None or label_tag.text("typeTag") != "language":
        return False
    return bool(is_language(label_tag.text("tag")))


def entry_language(entry: Node, declaration: Callable[[str], Node | None]) -> str:
    """Return the language that an entry states, or "". `declaration` finds a labelTag."""
    if stated := entry.text("langCode"):
        return stated
    tags = (label.text("tag") for label in entry.all("label"))
    return next((tag for tag in tags if names_language(declaration(tag))), "")


class Synset(NamedTuple):
    ilis: tuple[str, ...]
    """As IRIs in one spelling."""
    iris: tuple[str, ...]
    """Whatever else it is the same as."""


def ili_iri(ili: str) -> str | None:
    """Return the IRI of an identifier in the Interlingual Index, or None if it is none."""
    return ILI + ili if _is_ili(ili) else None


def ili_in(iri: str) -> str | None:
    found = _in_ili(iri)
    return found[1] if found else None


def offset_in(identifier: str) -> str:
    """Return the Princeton offset that ends a synset's id, or "". A satellite is an a."""
    found = _ends_in_offset(identifier)
    return f"{found[1]}-{found[2].replace('s', 'a')}" if found else ""


def synset_declared_by(label_tag: Node) -> Synset | None:
    uris = [same_as.text("uri") for same_as in label_tag.all("sameAs")]
    ilis = tuple(dict.fromkeys(ILI + ili for uri in uris if (ili := ili_in(uri))))
    if not ilis and label_tag.text("typeTag").lower() != SYNSET:
        return None
    return Synset(ilis, tuple(uri for uri in uris if not ili_in(uri)))


def synsets_of(resource: Node) -> dict[str, Synset]:
    """Return a resource's synsets by the tag of their labels."""
    declared = ((tag.text("tag"), synset_declared_by(tag)) for tag in resource.all("labelTag"))
    return {tag: synset for tag, synset in declared if synset}


def synset_tag(tag: str, *iris: str | None) -> Node:
    same = (Node.of("sameAs", uri=iri) for iri in iris if iri)
    return Node.of("labelTag", *same, tag=tag, typeTag=SYNSET)
