"""What every route needs: the generation that this request sees, and relative links."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

from flask import abort, current_app, g, request
from pyoxigraph import NamedNode
from werkzeug.urls import iri_to_uri

from dmlex_ld.findings import DmlexError
from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.terms import iri as expanded
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.store.store import Store
from dmlex_ld.web.interface import gettext

Parameters = Mapping[str, str | int | None]
STORE = "dmlex_ld.store"
DESK = "dmlex_ld.desk"
"""Among the app's extensions, if it takes suggestions."""
GENERATION = "dmlex_ld.generation"
STATIC_LINKS = "dmlex_ld.static_links"
"""In the environ of a page for a static copy: what makes its links."""
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' https: http:; "
    "connect-src 'self'; font-src 'self'; media-src 'self' https: http:; form-action 'self'; "
    "base-uri 'none'; frame-ancestors 'self'"
)
HEADERS = {
    "Vary": "Accept",
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "*",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": POLICY,
    # A load or a rollback may come at any time. Without this, a browser keeps a 301 or a 410.
    "Cache-Control": "no-cache",
}
"""Every answer has these, unless its route gives another value."""
DATASET_REMOVED = "This dataset was removed from the site."
UNKNOWN_ADDRESS = "Nothing here has this address."
PART_REMOVED = "This was removed from the dataset."
LONGEST_IN_HEADER = 300
"""Proxies refuse long headers."""
_LONGEST_TITLE, _MOST_LINKS = 60, 8
_MOST_VALUES = 100
_is_local = re.compile(r"https?://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?/").match
# A page needs this for each of its links, and going through Flask's proxy takes far longer.
_current_g = g._get_current_object


def generation() -> Generation:
    """Return one state of the store for the whole request, whatever is published meanwhile."""
    found: Generation | None = _current_g().get("generation")
    if found is None:
        store: Store = current_app.extensions[STORE]
        found = g.generation = request.environ.pop(GENERATION, None) or store.generation()
    return found


def site_title() -> str:
    if given := current_app.config["SITE_TITLE"]:
        return str(given)
    with suppress(DmlexError):  # The page that says so needs a title too.
        if dataset := only_dataset():
            return dataset.title
    return gettext("Dictionaries")


def only_dataset() -> Dataset | None:
    datasets = generation().datasets
    return next(iter(datasets.values())) if len(datasets) == 1 else None


def is_static() -> bool:
    return _current_g().get("static_links") is not None


def takes_suggestions() -> bool:
    return DESK in current_app.extensions


def dataset_named(name: str) -> Dataset:
    if name in generation().removed:
        abort(410, DATASET_REMOVED)
    return generation().datasets.get(name) or abort(404, "This site has no dataset of that name.")


def entry_holding(iri: str) -> tuple[Dataset, Stored] | None:
    for dataset in generation().datasets_that_may_hold(iri):
        part = generation().indexes[dataset.name].part_at(dataset.path_of(iri))
        if part and part.node.type.name == "entry":
            return dataset, part
    return None


def objects(subject: str, predicate: str) -> list[Any]:
    quads = generation().served.quads_for_pattern(
        NamedNode(subject), NamedNode(expanded(predicate)), None
    )
    return [quad.object for quad in islice(quads, _MOST_VALUES)]


def subjects(predicate: str, value: str) -> list[str]:
    quads = generation().served.quads_for_pattern(
        None, NamedNode(expanded(predicate)), NamedNode(value)
    )
    return [
        q.subject.value for q in islice(quads, _MOST_VALUES) if isinstance(q.subject, NamedNode)
    ]


def page(path: str = "", /, *, from_root: bool = False, **parameters: str | int | None) -> str:
    """Return a relative link to a path of this site, which works behind any proxy."""
    own = _current_g().__dict__
    if links := own.get("static_links"):
        return str(links.page(path, parameters))
    if (asked := own.get("asked_interface")) and not path.startswith("-/static/"):
        parameters.setdefault("ui", asked)
    if parameters:
        path += _query_string(*parameters.items())
    if from_root:
        return path
    if "way_up" not in own:
        own["way_up"] = "../" * (request.path.count("/") - 1) or "./"
    return str(own["way_up"] + path)


@lru_cache(maxsize=64)
def _query_string(*parameters: tuple[str, str | int | None]) -> str:
    given = [(name, value) for name, value in parameters if value]
    return f"?{urlencode(given)}" if given else ""


def href(iri: str, /, *, from_root: bool = False, **parameters: str | int | None) -> str:
    """Return a relative link to this site's page about an IRI."""
    own = _current_g().__dict__
    if links := own.get("static_links"):
        return str(links.href(iri, parameters))
    published = own.get("generation") or generation()
    # A path is asked for in one spelling, which an IRI from a companion's file may not have.
    if published.dataset_of(iri) and iri.isascii() and "?" not in iri and "#" not in iri:
        return page(iri.removeprefix(published.base_url), from_root=from_root, **parameters)
    return page("describe", from_root=from_root, uri=iri, **parameters)


def metadata_links(*datasets: Dataset) -> list[str]:
    """Return the values of a `Link` header that say whose data it is, and on what terms."""
    links = [f'<{page(".well-known/void")}>; rel="describedby"']
    for dataset in datasets:
        about = generation().about(dataset.name)
        anchor = f'; anchor="{iri_to_uri(dataset.iri)}"' if len(datasets) > 1 else ""
        for relation, address in (
            ("license", licence_iri(about.get("license", ""))),
            (expanded("dcterms:publisher"), about.get("publisher", "")),
        ):
            if is_web_address(address) and len(address) < LONGEST_IN_HEADER:
                links.append(f'<{quote(address, safe=":/?#=&%+")}>; rel="{relation}"{anchor}')
    if len(datasets) == 1:
        title = f"title*=UTF-8''{quote(datasets[0].title[:_LONGEST_TITLE])}"
        links.append(f'<{iri_to_uri(datasets[0].iri)}>; rel="collection"; {title}')
    return links[:_MOST_LINKS]


def absolute(path: str) -> str:
    """Return the full address of a path from the root, for protocols that allow no relative one.

    Behind a proxy only the base URL knows it. A trial on this machine may be on any port.
    """
    base_url = generation().base_url
    if is_local(base_url) and is_local(request.host_url):
        return request.host_url + urlsplit(base_url).path[1:] + path
    return base_url + path


def is_local(url: str) -> bool:
    return _is_local(url) is not None


def is_web_address(text: str) -> bool:
    """Other schemes, such as javascript:, must never become links."""
    return text.lower().startswith(("http://", "https://")) and " " not in text
