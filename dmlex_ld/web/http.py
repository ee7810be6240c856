"""HTTP as every route needs it: negotiation, paging, representations and undecoded paths."""

import io
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar
from urllib.parse import quote, urlencode, urlsplit

from flask import Response, abort, request
from pyoxigraph import Triple
from werkzeug.datastructures import MIMEAccept

from dmlex_ld.files.rdf_output import serialize
from dmlex_ld.findings import DmlexError
from dmlex_ld.formats.files import write_stream
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import canonical_path
from dmlex_ld.model.terms import SITE_PREFIXES
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.names import RESERVED
from dmlex_ld.store.store import Store
from dmlex_ld.web.site import GENERATION, is_static, page

if TYPE_CHECKING:
    from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_Item = TypeVar("_Item")
HTML = {"html": ("text/html", "application/xhtml+xml")}
RDF = {
    "turtle": ("text/turtle", "application/x-turtle", "text/n3"),
    "jsonld": ("application/ld+json", "application/json"),
    "rdfxml": ("application/rdf+xml", "application/xml", "text/xml"),
    "ntriples": ("application/n-triples", "text/plain"),
}
DMLEX = {"xml": ("application/xml", "text/xml"), "json": ("application/json",)}
# An entry has DMLex's own XML and JSON, so the generic media types mean those.
OF_ENTRY = {**HTML, **RDF, **{name: RDF[name][:1] for name in ("jsonld", "rdfxml")}, **DMLEX}
OF_OTHERS = {**HTML, **RDF}
_OWN_FIRST_SEGMENTS = RESERVED | {"", "-", ".well-known"}
_PRINTABLE_ASCII = "".join(map(chr, range(0x21, 0x7F)))


def choose(offers: Mapping[str, Sequence[str]]) -> str:
    """Return the name of the best offer, the earlier on a tie. Abort with 406 if none will do.

    `offers` gives each format's media types: its own, then others that clients ask for it by.
    """
    if asked := request.args.get("format"):
        if asked in offers:
            return asked
        abort(406, f"This is not available in that format. Choose from: {', '.join(offers)}.")
    best = best_offer(offers, request.accept_mimetypes)
    if best is None:
        available = ", ".join(media_types[0] for media_types in offers.values())
        abort(406, f"This is not available as any type that you accept. It is as: {available}.")
    return best


def best_offer(offers: Mapping[str, Sequence[str]], accept: MIMEAccept) -> str | None:
    if not accept:
        return next(iter(offers))
    accepted: dict[str, float] = {}
    for media_range, quality in accept:
        accepted.setdefault(media_range.partition(";")[0].strip().lower(), quality)
    best = max(offers, key=lambda name: _preference(offers[name], accepted))
    return best if _preference(offers[best], accepted)[0] else None


def _preference(media_types: Sequence[str], accepted: Mapping[str, float]) -> tuple[float, int]:
    """Return the quality that the client gives a format, and how exactly it names it."""
    own = media_types[0]
    # The most specific range decides, so "text/html;q=0, */*" rules HTML out.
    ranges = [(own, 3), *((other, 2) for other in media_types[1:])]
    ranges += [(own.partition("/")[0] + "/*", 1), ("*/*", 0)]
    return next(((accepted[name], rank) for name, rank in ranges if name in accepted), (0, 0))


@dataclass(slots=True)
class Pager:
    number: int
    size: int
    has_next: bool = False

    @classmethod
    def requested(cls, size: int) -> "Pager":
        text = request.args.get("page", "1")
        if not (text.isascii() and text.isdecimal() and len(text) < 8 and int(text)):
            abort(400, "The page must be a number from 1.")
        return cls(int(text), size)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def limit(self) -> int:
        """One more than fits, which shows whether a further page exists."""
        return self.size + 1

    def take(self, items: list[_Item]) -> list[_Item]:
        self.has_next |= len(items) > self.size
        return items[: self.size]

    def link(self, step: int) -> str:
        parameters: dict[str, str | int] = {**request.args.to_dict(), "page": self.number + step}
        if is_static():
            return page(request.path[1:], from_root=False, **parameters)
        return f"?{urlencode(parameters)}"


def rdf_response(triples: list[Triple], syntax: str) -> Response:
    try:
        return Response(rdf_bytes(triples, syntax), mimetype=RDF[syntax][0])
    except OSError as error:  # RDF/XML cannot write every predicate.
        abort(406, f"This cannot be written as {syntax}: {error}.")


def rdf_bytes(triples: list[Triple], syntax: str) -> bytes:
    body = io.BytesIO()
    serialize(triples, body, syntax, SITE_PREFIXES)
    return body.getvalue()


def dmlex_response(entry: Node, format_name: str) -> Response:
    return Response(dmlex_bytes(entry, format_name), mimetype=DMLEX[format_name][0])


def dmlex_bytes(entry: Node, format_name: str) -> bytes:
    body = io.BytesIO()
    alone = Dictionary(Node.of("lexicographicResource", entry), bare=True)
    write_stream([alone], body, FORMATS[format_name], [""])
    return body.getvalue()


class EncodedPaths:
    """WSGI decodes paths, which makes the headword AC/DC two segments. This undoes that."""

    def __init__(self, application: "WSGIApplication", store: Store) -> None:
        self._application = application
        self._store = store

    def __call__(
        self, environ: "WSGIEnvironment", start_response: "StartResponse"
    ) -> Iterable[bytes]:
        path = canonical_path(_raw_path(environ))
        with suppress(DmlexError):  # The route will meet the same error, and has a page for it.
            generation = environ[GENERATION] = self._store.generation()
            path = _without_base_path(path, generation)
        environ["PATH_INFO"] = path
        return self._application(environ, start_response)


def _raw_path(environ: "WSGIEnvironment") -> str:
    target = environ.get("REQUEST_URI") or environ.get("RAW_URI")
    if not target:
        return quote(environ.get("PATH_INFO") or "/", encoding="latin-1")
    path = target.partition("?")[0]
    if not path.startswith("/"):  # The absolute form, as sent to proxies.
        path = "/" + "".join(path.split("/", 3)[3:])
    path = quote(path, safe=_PRINTABLE_ASCII, encoding="latin-1", errors="replace")
    mount = quote(environ.get("SCRIPT_NAME", ""), encoding="latin-1").rstrip("/")
    return path.removeprefix(mount) if path.startswith(f"{mount}/") else path


def _without_base_path(path: str, generation: Generation) -> str:
    """Some proxies strip the base URL's path and some pass it on. Both must work."""
    prefix = canonical_path(urlsplit(generation.base_url).path)
    if prefix == "/" or not path.startswith(prefix):
        return path
    rest = path.removeprefix(prefix)
    first = rest.partition("/")[0]
    is_ours = first in _OWN_FIRST_SEGMENTS or first in generation.datasets
    return f"/{rest}" if is_ours or path.split("/")[1] not in generation.datasets else path
