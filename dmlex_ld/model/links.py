"""A link from an entry or sense of one dataset to one of another."""

from typing import NamedTuple

RELATIONS = ("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch")


class Link(NamedTuple):
    source: str
    relation: str
    """The local name of a SKOS mapping property."""
    target: str
    score: float
    """From 0 to 1."""
    method: str
