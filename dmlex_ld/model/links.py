"""A link from an entry or sense of one dataset to one of another, or to anything outside."""

import re
from typing import NamedTuple

from dmlex_ld.model.likeness import ALIKE, likeness
from dmlex_ld.model.node import Node
from dmlex_ld.model.writing import words_in

RELATIONS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")
REJECTED = "none"
OUTSIDE = "-outside"
"""In place of a dataset's name, for the links to what no dataset has."""
_LONGEST_TEXT = 500


class Link(NamedTuple):
    source: str
    relation: str
    """The local name of a SKOS mapping property."""
    target: str
    score: float
    """From 0 to 1."""
    method: str


class End(NamedTuple):
    iri: str
    text: str = ""
    """What it said when the link was made, as a reviewer sees it."""
    kind: str = "concept"
    """That is a synset or anything outside. The others are entry and sense."""
    synset: str = ""
    """The IRI of a sense's."""
    has_changed: bool = False
    """Whether a sense has since come to mean something else."""

    @classmethod
    def of(cls, iri: str, headword: str, node: Node, synset: str = "") -> "End":
        if node.type.name == "entry":
            tags = ", ".join(each.text("tag") for each in node.all("partOfSpeech"))
            return cls(iri, f"{headword} ({tags})" if tags else headword, "entry")
        gloss = _gloss(node)
        text = f"{headword}: {gloss}" if gloss else headword
        return cls(iri, " ".join(text.split())[:_LONGEST_TEXT], "sense", synset)

    def means_as(self, text: str) -> bool:
        """Tell whether a sense still means what an earlier text of it says."""
        own, other = (each.partition(": ")[2] for each in (self.text, text))
        if self.kind != "sense" or own == other or not (words_in(own) and words_in(other)):
            return True
        ours, theirs = ([" ".join(words_in(p)) for p in re.split("[;,]", t)] for t in (own, other))
        shared = set(ours) & set(theirs) - {""}
        return bool(shared) or likeness(" ".join(ours), " ".join(theirs)) >= ALIKE


def _gloss(sense: Node) -> str:
    for kinds in (("definition",), ("headwordTranslation", "headwordExplanation"), ("example",)):
        texts = [each.text("text") for name in kinds for each in sense.all(name)]
        texts += [sense.text("indicator")] if "definition" in kinds else []
        if gloss := "; ".join(filter(None, texts)):
            return gloss
    return ""


class LinkRecord(NamedTuple):
    """A link as the store keeps it: proposed, or decided by a person."""

    source: End
    relation: str
    """As in Link, or REJECTED."""
    target: End
    score: float
    method: str
    date: str = ""
    """Of the decision. A proposal has none."""
    author: str = ""

    @property
    def is_doubtful(self) -> bool:
        """Whether it is hidden for review."""
        return self.relation != REJECTED and (self.source.has_changed or self.target.has_changed)

    @property
    def ends(self) -> tuple[str, str]:
        return self.source.iri, self.target.iri

    @property
    def stands(self) -> bool:
        return self.relation != REJECTED and not self.is_doubtful

    @property
    def link(self) -> Link:
        return Link(self.source.iri, self.relation, self.target.iri, self.score, self.method)
