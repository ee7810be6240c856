"""Errors as pages for people, and as plain text for programs."""

import logging
from contextlib import suppress
from urllib.parse import unquote

from flask import Response, make_response, render_template, request
from werkzeug.exceptions import HTTPException, ServiceUnavailable

from dmlex_ld.findings import DmlexError
from dmlex_ld.store.index.search import cleaned
from dmlex_ld.web.routes.search import likely_words

_log = logging.getLogger(__name__)


def http_error(error: HTTPException, history: str = "") -> Response:
    """`history` is a link to the earlier versions of what is gone."""
    if "text/html" in request.headers.get("Accept", "") and "format" not in request.args:
        page = render_template("error.html", error=error, history=history, **_help(error))
        response = make_response(page)
    else:
        response = Response(f"{error.description}\n", mimetype="text/plain")
    response.status_code = error.code or 500
    response.headers.extend(pair for pair in error.get_headers() if pair[0] != "Content-Type")
    return response


def _help(error: HTTPException) -> dict[str, object]:
    """Offer words like the one in an unknown address."""
    if error.code not in (404, 410):
        return {}
    address = request.args.get("uri") or request.path
    last = address.rstrip("/").partition("/sense/")[0].rpartition("/")[2]
    typed = cleaned(unquote(last).partition("~")[0])
    with suppress(DmlexError):
        return {"typed": typed, "near": likely_words(typed)}
    return {}


def store_error(error: Exception) -> Response:
    _log.error("%s", error)  # It names folders, which are not the visitor's business.
    message = "The data cannot be read or saved. The server's log says why."
    return http_error(ServiceUnavailable(message))
