"""What every route needs: the generation that this request sees, and relative links."""

from urllib.parse import urlencode

from flask import current_app, g, request

from dmlex_ld.store.generation import Generation
from dmlex_ld.store.store import Store

STORE = "dmlex_ld.store"


def generation() -> Generation:
    """Return one state of the store for the whole request, whatever is published meanwhile."""
    if "generation" not in g:
        store: Store = current_app.extensions[STORE]
        g.generation = store.generation()
    found: Generation = g.generation
    return found


def page(path: str = "", /, **parameters: str | int | None) -> str:
    """Return a relative link to a path of this site, which works behind any proxy."""
    query = urlencode({name: value for name, value in parameters.items() if value})
    return ("../" * (request.path.count("/") - 1) or "./") + path + (f"?{query}" if query else "")


def href(iri: str, /, **parameters: str | int | None) -> str:
    """Return a relative link to this site's page about an IRI."""
    if generation().dataset_of(iri) and not {"?", "#"} & set(iri):
        return page(iri.removeprefix(generation().base_url), **parameters)
    return page("describe", uri=iri, **parameters)
