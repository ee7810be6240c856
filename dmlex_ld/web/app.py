"""Puts the site together."""

import os
import weakref

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from dmlex_ld.findings import DmlexError
from dmlex_ld.rdf.terms import shortened
from dmlex_ld.sparql.limits import Limits
from dmlex_ld.sparql.pool import QueryPool
from dmlex_ld.store.store import Store, as_store
from dmlex_ld.web import errors, pages, resources, site, sparql
from dmlex_ld.web.paths import EncodedPaths

POOL = "dmlex_ld.pool"
_POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
    "media-src 'self' https: http:; form-action 'self'; base-uri 'none'; frame-ancestors 'self'"
)


def create_app(
    store: Store | str | os.PathLike[str] | None = None, *, limits: Limits | None = None
) -> Flask:
    """Return the site of a store as a WSGI application. It follows the store as it changes."""
    opened = as_store(store)
    app = Flask(__name__, static_url_path="/-/static")
    app.url_map.merge_slashes = False
    app.extensions[site.STORE] = opened
    app.extensions[POOL] = pool = QueryPool(limits or Limits())
    weakref.finalize(app, pool.close)
    app.wsgi_app = EncodedPaths(app.wsgi_app, opened)  # type: ignore[method-assign]
    for blueprint in (pages.blueprint, sparql.blueprint(pool, opened), resources.blueprint):
        app.register_blueprint(blueprint)
    app.register_error_handler(HTTPException, errors.http_error)
    app.register_error_handler(DmlexError, errors.store_error)
    app.after_request(_add_headers)
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    app.jinja_env.globals.update(page=site.page, href=site.href)
    app.jinja_env.filters.update(shortened=shortened)
    app.jinja_env.tests.update(web_address=_is_web_address)
    return app


def _add_headers(response: Response) -> Response:
    headers = response.headers
    response.vary.add("Accept")
    headers["Access-Control-Allow-Origin"] = "*"
    headers["Access-Control-Expose-Headers"] = "*"
    headers["X-Content-Type-Options"] = "nosniff"
    headers.setdefault("Content-Security-Policy", _POLICY)
    if request.method == "OPTIONS":
        headers["Access-Control-Allow-Methods"] = headers.get("Allow", "GET")
        headers["Access-Control-Allow-Headers"] = "*"
        headers["Access-Control-Max-Age"] = "86400"
    return response


def _is_web_address(text: str) -> bool:
    """Other schemes, such as javascript:, must never become links."""
    return text.lower().startswith(("http://", "https://"))
