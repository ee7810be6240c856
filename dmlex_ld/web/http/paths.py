"""Request paths as the client spelt them."""

from collections.abc import Iterable
from contextlib import suppress
from typing import TYPE_CHECKING
from urllib.parse import quote, urlsplit

from dmlex_ld.findings import DmlexError
from dmlex_ld.model.address import canonical_path
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.names import RESERVED
from dmlex_ld.store.store import Store
from dmlex_ld.web.site import GENERATION

if TYPE_CHECKING:
    from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_OWN_FIRST_SEGMENTS = RESERVED | {"", "-", ".well-known"}
_PRINTABLE_ASCII = "".join(map(chr, range(0x21, 0x7F)))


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
