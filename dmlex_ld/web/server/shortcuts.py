"""Answers without Flask where it can: a request that was answered before, and a plain query.

Only `serve` uses this. A program that calls `create_app` may add routes and hooks of its own,
which must see every request.
"""

import gc
import io
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask
from werkzeug.http import generate_etag, parse_etags, quote_etag
from werkzeug.utils import get_content_type

from dmlex_ld.findings import DmlexError
from dmlex_ld.sparql.errors import QueryError
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.generation import Generation
from dmlex_ld.web import site
from dmlex_ld.web.app import POOL
from dmlex_ld.web.routes.sparql import FAILURE, may_vary, plain_job
from dmlex_ld.web.server.answer_cache import LARGEST_BODY, AnswerCache, Kept, Key

_DECIDING = (
    *("REQUEST_METHOD", "REQUEST_URI", "CONTENT_TYPE"),
    *("HTTP_HOST", "HTTP_ACCEPT", "HTTP_ACCEPT_LANGUAGE", "HTTP_ACCEPT_DATETIME"),
)
_KNOWN_VARIATIONS = {"accept", "accept-language", "accept-datetime"}
# With one of these, the answer may be for this request alone.
_PARTICULAR = ("HTTP_AUTHORIZATION", "HTTP_RANGE", "HTTP_IF_MATCH")
_KEPT_METHODS = ("GET", "POST")


class Shortcuts:
    def __init__(self, app: Flask) -> None:
        self._app = app
        self._store = app.extensions[site.STORE]
        self._pool = app.extensions[POOL]
        self._cache = AnswerCache()
        self._latest = ""

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] not in _KEPT_METHODS or environ.keys() & _PARTICULAR:
            return self._app(environ, start)
        try:
            generation = environ[site.GENERATION] = self._store.generation()
        except (DmlexError, OSError):  # The site will meet the same error, and has a page for it.
            return self._app(environ, start)
        if generation.name != self._latest:
            self._latest = generation.name
            gc.collect()  # As the site does, to let go of the files of earlier generations.
        key = _key(environ)
        answer = self._cache.find(generation.name, key) or self._query(generation, key, environ)
        if answer is None:
            return self._ask_site(generation, key, environ, start)
        return _send(answer, environ, start)

    def _query(self, generation: Generation, key: Key, environ: WSGIEnvironment) -> Kept | None:
        job = plain_job(environ, generation.base_url)
        if job is None:
            return None
        try:
            media_type, body = self._pool.run(generation.queried, job)
        except (QueryError, StoreError) as error:
            environ[FAILURE] = error.with_traceback(None)
            return None
        etag = generate_etag(body)
        headers = [
            ("Content-Type", get_content_type(media_type, "utf-8")),
            ("Content-Length", str(len(body))),
            ("ETag", quote_etag(etag)),
            *site.HEADERS.items(),
        ]
        answer = Kept(headers, etag, body)
        if not may_vary(job.text):
            self._keep(generation, key, answer)
        return answer

    def _ask_site(
        self, generation: Generation, key: Key, environ: WSGIEnvironment, start: StartResponse
    ) -> Iterable[bytes]:
        sent: list[tuple[str, str]] = []

        def note(status: str, headers: list[tuple[str, str]], error: Any = None) -> Any:
            if status.startswith("200"):
                sent.extend(headers)
            return start(status, headers, error)

        chunks = self._app(environ, note)
        named = dict(sent)
        if not environ.get(site.REPEATABLE) or not _is_for_anyone(named):
            return chunks
        try:
            body = b"".join(chunks)
        finally:
            getattr(chunks, "close", lambda: None)()
        self._keep(generation, key, Kept(sent, named.get("ETag", "").strip('"'), body))
        return [body]

    def _keep(self, generation: Generation, key: Key, answer: Kept) -> None:
        # An external store may change or fail without a new generation.
        if len(answer.body) <= LARGEST_BODY and not generation.remote:
            self._cache.keep(generation.name, key, answer)


def _key(environ: WSGIEnvironment) -> Key:
    body: io.BytesIO = environ["wsgi.input"]
    return *(environ.get(name, "") for name in _DECIDING), body.getvalue()


def _is_for_anyone(headers: dict[str, str]) -> bool:
    variations = {name.strip().lower() for name in headers.get("Vary", "").split(",")}
    return (
        headers.get("Cache-Control") == "no-cache"
        and variations <= _KNOWN_VARIATIONS
        and "Set-Cookie" not in headers
    )


def _send(answer: Kept, environ: WSGIEnvironment, start: StartResponse) -> list[bytes]:
    known = environ.get("HTTP_IF_NONE_MATCH")
    if answer.etag and known and parse_etags(known).contains_weak(answer.etag):
        about_body = ("Content-Type", "Content-Length")
        start("304 Not Modified", [pair for pair in answer.headers if pair[0] not in about_body])
        return []
    start("200 OK", answer.headers)
    return [answer.body]
