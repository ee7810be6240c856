"""An external SPARQL 1.1 store, spoken to over HTTP."""

import os
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from urllib.parse import urlencode, urlsplit

from dmlex_ld.findings import UsageError
from dmlex_ld.sparql.external.client import PASSWORD, UPDATE_URL, USER, EndpointError

if TYPE_CHECKING:
    from dmlex_ld.sparql.external.client import Reply

QUERY_SECONDS, LONGEST_SECONDS = 60, 3600
_PAUSES = (0.5, 1, 2, 4)
_WORTH_RETRYING = (None, 408, 429, 500, 502, 503, 504)
_FORM = "application/x-www-form-urlencoded"
_VIRTUOSO_GRAPH_STORE = "sparql-graph-crud"
_RDF4J_REPOSITORY = re.compile(r".*/repositories/[^/]+")
_SECRET_PARAMETER = re.compile(r"[^=]*(token|key|secret|password)=", re.IGNORECASE)
# Virtuoso ignores the media type, and guesses from the first 64 kB whether it was sent HTML.
_LIKE_MARKUP = re.compile(rb'^[^"\n]*+"[^\n]*<[^\n]*"', re.MULTILINE)


@dataclass(frozen=True, slots=True)
class Endpoint:
    """The addresses of an external store. Credentials come from the environment.

    `updates_at` is the address for SPARQL updates, if it is not the engine's usual one.
    """

    query_url: str
    graph_store_url: str
    updates_at: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        for url in (self.query_url, self.graph_store_url, self.updates_at or self.query_url):
            _check(url)

    @property
    def update_url(self) -> str:
        return self.named_update_url or self._usual_update_url()

    @property
    def named_update_url(self) -> str:
        """Internal: the one that the user gave, if any."""
        return os.environ.get(UPDATE_URL) or self.updates_at

    def _usual_update_url(self) -> str:
        folder, _, name = self.graph_store_url.rstrip("/").rpartition("/")
        if name.startswith(_VIRTUOSO_GRAPH_STORE):
            return f"{folder}/sparql{name.removeprefix(_VIRTUOSO_GRAPH_STORE)}"
        queries = self.query_url.partition("?")[0].rstrip("/")
        if _RDF4J_REPOSITORY.fullmatch(queries):
            return f"{queries}/statements"
        is_fuseki = queries == f"{folder}/sparql" and name.partition("?")[0] == "data"
        if is_fuseki or queries.endswith("/query"):
            return f"{queries.rpartition('/')[0]}/update"
        if queries == f"{self.graph_store_url.rstrip('/')}/sparql":  # Fuseki's dataset takes all.
            return self.graph_store_url
        return self.query_url

    def without_secrets(self) -> "Endpoint":
        """Internal: the addresses as they may be written to a file."""
        urls = self.query_url, self.graph_store_url, self.named_update_url
        return Endpoint(*map(_without_secrets, urls))

    def query(
        self,
        text: str,
        accept: str = "application/sparql-results+json",
        default_graphs: Sequence[str] = (),
        named_graphs: Sequence[str] = (),
        most_bytes: int | None = None,
        seconds: float = QUERY_SECONDS,
    ) -> "Reply":
        from dmlex_ld.sparql.external.client import post  # Most commands need no HTTP client.

        dataset = {"default": default_graphs, "named": named_graphs}
        url, body, media_type = _request(self.query_url, "query", text, **dataset)
        headers = {"Content-Type": media_type, "Accept": accept}
        return post(url, body, headers, seconds, most_bytes=most_bytes)

    def update(self, text: str, *, patiently: bool = True) -> None:
        """It is sent again after a failure, so it must be safe to repeat."""
        try:
            _write(*_request(self.update_url, "update", text), _PAUSES if patiently else ())
        except EndpointError as error:
            if error.status not in (400, 404, 405, 415):
                raise
            advice = f"If the store takes updates at another address, give that in ${UPDATE_URL}"
            raise EndpointError(f"{error}. {advice}", error.status, error.detail) from None

    def add(self, graph: str, ntriples: bytes) -> None:
        joint = "&" if "?" in self.graph_store_url else "?"
        url = f"{self.graph_store_url}{joint}{urlencode({'graph': graph})}"
        # N-Triples is Turtle, which every store takes.
        _write(url, _LIKE_MARKUP.sub(_escape_markup, ntriples), "text/turtle", _PAUSES)


def _request(url: str, kind: str, text: str, **dataset: Sequence[str]) -> tuple[str, bytes, str]:
    """Return the URL, body and media type. QLever refuses a form whose URL has parameters."""
    graphs = {f"{name}-graph-uri": iris for name, iris in dataset.items()}
    if "?" not in url:
        return url, urlencode({kind: [text], **graphs}, doseq=True).encode(), _FORM
    url = "&".join(filter(None, (url, urlencode(graphs, doseq=True))))
    return url, text.encode(), f"application/sparql-{kind}"


def _check(url: str) -> None:
    try:
        parts = urlsplit(url)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_web = False
    if not is_web or not url.isascii() or " " in url:
        raise UsageError("an endpoint is two http or https URLs: for queries, and for graphs")
    if parts.username or parts.password:
        raise UsageError(f"give the endpoint's credentials in ${USER} and ${PASSWORD}")


def _without_secrets(url: str) -> str:
    address, _, query = url.partition("?")
    kept = "&".join(part for part in query.split("&") if not _SECRET_PARAMETER.match(part))
    return f"{address}?{kept}" if kept else address


def _escape_markup(up_to_end_of_text: re.Match[bytes]) -> bytes:
    before, quote, text = up_to_end_of_text[0].partition(b'"')
    return before + quote + text.replace(b"<", rb"\u003C")


def _write(url: str, body: bytes, media_type: str, pauses: Sequence[float]) -> None:
    from dmlex_ld.sparql.external.client import post

    for pause in (*pauses, None):
        try:
            post(url, body, {"Content-Type": media_type}, LONGEST_SECONDS, writes=True)
        except EndpointError as error:
            # Engines say so with 429, 500 or 503. A proxy's 504 says nothing of the store.
            is_final = error.status in (429, 500, 503) and error.is_over_limit
            if pause is None or is_final or error.status not in _WORTH_RETRYING:
                raise
            time.sleep(pause)
        else:
            return
