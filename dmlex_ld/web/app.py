"""Puts the site together."""

import gc
import os
import weakref
from collections.abc import MutableMapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from flask import Flask, Response, g, request, send_from_directory
from flask.templating import Environment
from jinja2 import ChoiceLoader, FileSystemLoader, PrefixLoader
from werkzeug.exceptions import HTTPException, NotFound
from werkzeug.local import LocalProxy

from dmlex_ld.findings import DmlexError, UsageError
from dmlex_ld.model.terms import RELATIVE_BASE
from dmlex_ld.sparql.execution import check
from dmlex_ld.sparql.jobs import Job, Limits, QueryContext, checked_services
from dmlex_ld.sparql.named import NamedQuery, named_queries
from dmlex_ld.sparql.pool import QueryPool
from dmlex_ld.store.store import Store, as_store
from dmlex_ld.web import errors, interface, site
from dmlex_ld.web.http import EncodedPaths
from dmlex_ld.web.interface import Interfaces
from dmlex_ld.web.routes import (
    book,
    browsing,
    catalogue,
    discovery,
    elexis,
    entries,
    history,
    model,
    openapi,
    resources,
    search,
    sparql,
)
from dmlex_ld.web.static_copy.addresses import anchor
from dmlex_ld.web.suggestions.setup import add_suggestions
from dmlex_ld.web.templating import OPTIONS, STATIC, TEMPLATES, add_helpers
from dmlex_ld.web.views import frame
from dmlex_ld.web.views.query_page import checked_yasgui_url

POOL = "dmlex_ld.pool"
INTERFACES = "dmlex_ld.interfaces"
LONGEST_HEAD = 256_000
"""Bytes of a URL. `serve` counts the headers too."""
_STATIC_SECONDS = 300
_ROUTES = (
    book,
    browsing,
    catalogue,
    discovery,
    elexis,
    entries,
    history,
    model,
    openapi,
    resources,
    search,
)


class _Templates(Environment):
    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's chain of two mappings is slow to copy, which it does for every import."""
        return super().make_globals(d) if d else self.globals


def create_app(
    store: Store | str | os.PathLike[str] | None = None,
    *,
    limits: Limits | None = None,
    title: str | None = None,
    theme: str | os.PathLike[str] | None = None,
    yasgui_url: str | None = None,
    queries: str | os.PathLike[str] | None = None,
    suggestions: bool = False,
    allow_service: Sequence[str] = (),
) -> Flask:
    """Return the site of a store as a WSGI application. It follows the store as it changes.

    `theme` is a folder whose `templates`, `static` files and `translations` outrank ours.
    `queries` is a folder of further named queries.
    `suggestions` lets readers send comments and corrections, and lexicologists review them.
    `allow_service` has the endpoints that SERVICE may call.
    """
    opened, services = as_store(store), checked_services(allow_service)
    app = Flask(__name__, static_folder=None)
    app.config["SITE_TITLE"] = title
    app.config["YASGUI_URL"] = checked_yasgui_url(yasgui_url)
    app.config["NAMED_QUERIES"] = _checked_queries(
        None if queries is None else Path(queries), services
    )
    app.url_map.merge_slashes = False
    app.extensions[site.STORE] = opened
    app.extensions[POOL] = pool = QueryPool(limits or Limits())
    weakref.finalize(app, pool.close)
    app.wsgi_app = EncodedPaths(app.wsgi_app, opened)  # type: ignore[method-assign]
    for module in _ROUTES:
        app.register_blueprint(module.blueprint)
    app.register_blueprint(sparql.blueprint(pool, services))
    app.register_error_handler(HTTPException, errors.http_error)
    for failure in (DmlexError, OSError, RuntimeError):  # Oxigraph raises the last two.
        app.register_error_handler(failure, errors.store_error)
    app.before_request(_refuse_long_url)
    app.after_request(_add_headers)
    _release_old_generations(app)
    _set_look(app, _theme_folder(theme))
    _set_languages(app, Interfaces(_theme_folder(theme)))
    if suggestions:
        add_suggestions(app, opened, pool.limits)
    return app


def _checked_queries(folder: Path | None, services: tuple[str, ...]) -> dict[str, NamedQuery]:
    """A slip in a query should stop the publisher, and not a visitor."""
    queries = named_queries(folder)
    for path in sorted(folder.glob("*.rq")) if folder else ():
        try:
            check(
                Job(
                    queries[path.stem].example_text(),
                    RELATIVE_BASE,
                    context=QueryContext(services=services),
                )
            )
        except DmlexError as error:
            raise DmlexError(f"{path}: {error}") from None
    return queries


def _release_old_generations(app: Flask) -> None:
    """Collect garbage after each publication.

    Rendering leaves reference cycles that hold a generation, and so its files and its lease.
    On a quiet site, Python would not come round to them for many loads.
    """
    latest = None

    @app.teardown_request
    def collect(_error: BaseException | None) -> None:
        nonlocal latest
        if (seen := g.get("generation")) and seen.name != latest:
            latest = seen.name
            gc.collect()


def _theme_folder(theme: str | os.PathLike[str] | None) -> Path | None:
    if theme is None:
        return None
    if not Path(theme).is_dir():
        raise UsageError(f"the theme {theme} is no folder")
    return Path(theme).absolute()


def _set_look(app: Flask, theme: Path | None) -> None:
    folders = [theme / "templates", TEMPLATES] if theme else [TEMPLATES]

    @app.get("/-/static/<path:name>")
    def static(name: str) -> Response:
        if theme:
            with suppress(NotFound):
                return send_from_directory(theme / "static", name, max_age=_STATIC_SECONDS)
        return send_from_directory(STATIC, name, max_age=_STATIC_SECONDS)

    app.jinja_environment = _Templates
    app.jinja_options = dict(OPTIONS)
    environment = app.jinja_env
    environment.loader = ChoiceLoader(
        [
            FileSystemLoader(folders),
            PrefixLoader({"default": FileSystemLoader(TEMPLATES)}),
        ]
    )
    add_helpers(environment)
    environment.globals.update(
        page=site.page,
        href=site.href,
        absolute=site.absolute,
        takes_suggestions=site.takes_suggestions,
        generation=site.generation,
        site_title=LocalProxy(site.site_title),
        is_static=site.is_static,
        anchor=anchor,
        special_letters=frame.special_letters,
        in_language=frame.in_language,
        rule_files=discovery.rule_files,
        has_custom_css=bool(theme and (theme / "static" / "custom.css").is_file()),
    )
    app.config["HAS_OWN_CATALOGUE"] = bool(theme and (theme / "templates/catalogue.html").is_file())


def _set_languages(app: Flask, interfaces: Interfaces) -> None:
    app.extensions[INTERFACES] = interfaces
    app.jinja_env.globals["interface_names"] = interfaces.names

    @app.before_request
    def choose_language() -> None:
        environ = request.environ
        asked = request.args.get("ui", "")[:40] if "ui=" in environ.get("QUERY_STRING", "") else ""
        chosen = interfaces.chosen(asked, environ.get("HTTP_ACCEPT_LANGUAGE", "")[:200])
        interface.current.set(chosen)
        g.asked_interface = asked and interfaces.offered(asked)
        g.static_links = environ.get(site.STATIC_LINKS)

    @app.teardown_request
    def forget_language(_error: BaseException | None) -> None:
        interface.current.set(interface.ENGLISH)


def _refuse_long_url() -> Response | None:
    """The answer is no page, since a page would repeat the URL in its links."""
    if len(request.path) + len(request.query_string) <= LONGEST_HEAD:
        return None
    text = f"The URL is over the limit of {LONGEST_HEAD:,} bytes.\n"
    return Response(text, 414, mimetype="text/plain")


def _add_headers(response: Response) -> Response:
    headers = response.headers
    given = set(headers.keys())
    if "Vary" not in given and (response.mimetype == "text/html" or "search" in request.blueprints):
        headers["Vary"] = "Accept, Accept-Language"
        given.add("Vary")
    headers.extend([pair for pair in site.HEADERS.items() if pair[0] not in given])
    if request.method == "OPTIONS":
        headers["Access-Control-Allow-Methods"] = headers.get("Allow", "GET")
        headers["Access-Control-Allow-Headers"] = "*"
        headers["Access-Control-Max-Age"] = "86400"
    elif request.method != "POST" and response.status_code == 200 and not response.is_streamed:
        response.add_etag()
        if "If-None-Match" in request.headers:
            response.make_conditional(request)
    return response
