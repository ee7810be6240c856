"""What the server asks of a query process, within which limits, and what it gets back."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from dmlex_ld.findings import DmlexError, UsageError, quoted
from dmlex_ld.model.terms import is_iri

MEGABYTE = 1 << 20
# Each format's own media type, then others that clients ask for it by.
RESULT_FORMATS = {
    "json": ("application/sparql-results+json", "application/json"),
    "xml": ("application/sparql-results+xml", "application/xml", "text/xml"),
    "csv": ("text/csv",),
    "tsv": ("text/tab-separated-values",),
}
GRAPH_FORMATS = {
    "turtle": ("text/turtle", "application/x-turtle", "application/turtle", "text/n3"),
    "jsonld": ("application/ld+json", "application/json"),
    "rdfxml": ("application/rdf+xml", "application/xml", "text/xml"),
    "ntriples": ("application/n-triples", "text/plain"),
}


class QueryError(DmlexError):
    """A query is wrong, or is of a kind that is not run. `status` is its HTTP status."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True, slots=True)
class Limits:
    query_timeout: float = field(default=10, metadata={"help": "seconds that a query may run"})
    query_memory: int = field(default=1024, metadata={"help": "MB that a query process may use"})
    result_size: int = field(default=64, metadata={"help": "MB that a query's result may take"})
    query_length: int = field(default=100_000, metadata={"help": "characters in a query"})
    workers: int = field(default=4, metadata={"help": "queries that run at once"})
    suggestion_rate: int = field(
        default=20, metadata={"help": "suggestions that one visitor may send in an hour"}
    )
    queue_length: int = field(default=2000, metadata={"help": "suggestions that await review"})

    def __post_init__(self) -> None:
        for limit in fields(self):
            if not getattr(self, limit.name) > 0:
                raise UsageError(f"{limit.name} must be above 0")


def checked_services(urls: Sequence[str]) -> tuple[str, ...]:
    given = (urls,) if isinstance(urls, str) else tuple(urls)
    for url in given:
        if not (is_iri(url) and re.match(r"https?://[^/@?#]+(/[^#]*)?$", url)):
            raise UsageError(f"{quoted(url)} is no endpoint; one is https://example.org/sparql")
    return given


def _no_hits(_field: str, _text: str, _language: str) -> Sequence[str]:
    return ()


class QueryContext(NamedTuple):
    """What a query needs of its store, beside the graphs. It can be sent to another process."""

    repeated: frozenset[str] = frozenset()
    """The predicates of the triples that may be in several graphs."""
    search: Callable[[str, str, str], Sequence[str]] = _no_hits
    """Takes a field, a text and a language, and gives the IRIs of entries."""
    describe: Callable[[Any, Sequence[str]], list[Any]] | None = None
    """Takes the graphs and some IRIs, and gives the triples that those are served with."""
    services: tuple[str, ...] = ()
    """The endpoints that SERVICE may call."""


class Job(NamedTuple):
    """A query, with a format for either kind of answer: only parsing tells which it has."""

    text: str
    base_iri: str | None = None
    default_graphs: tuple[str, ...] = ()
    named_graphs: tuple[str, ...] = ()
    result_format: str | None = "json"
    """For SELECT and ASK, or None if the client accepts no such format."""
    graph_format: str | None = "turtle"
    """The same for CONSTRUCT and DESCRIBE."""
    context: QueryContext = QueryContext()


class Answer(NamedTuple):
    media_type: str
    body: bytes
