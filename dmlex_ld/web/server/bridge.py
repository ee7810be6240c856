"""Runs the site, a WSGI application, under uvicorn, which speaks ASGI.

A thread is held only while the site works. It never waits for a slow client.
"""

import asyncio
import io
import logging
import sys
from collections.abc import Awaitable, Callable, Iterator
from typing import IO, Any
from urllib.parse import unquote
from wsgiref.types import WSGIApplication, WSGIEnvironment

from werkzeug.wsgi import FileWrapper

from dmlex_ld.findings import DmlexError
from dmlex_ld.web.app import LONGEST_HEAD
from dmlex_ld.web.server.connection import TARGET
from dmlex_ld.web.server.threads import Threads

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

_BLOCK_BYTES = 1 << 18
_PAGE_ALONE_SECONDS = 0.02
_PAUSE_SECONDS = 0.1  # After an empty chunk, by which a stream says that it has nothing yet.
_UNPREFIXED = ("CONTENT_TYPE", "CONTENT_LENGTH")
_log = logging.getLogger(__name__)


class Bridge:
    def __init__(self, application: WSGIApplication, threads: int, largest_body: int) -> None:
        self._application = application
        self._threads = Threads(threads)
        self._largest_body = largest_body
        self._making_a_page = asyncio.Lock()

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if _size_of_head(scope) > LONGEST_HEAD:
            await _refuse(send, 431, "The URL with the headers", LONGEST_HEAD)
            return
        environ = _environ(scope)
        body = await self._read_body(environ, receive)
        if body is None:
            await _refuse(send, 413, "The request", self._largest_body)
            return
        environ["wsgi.input"] = io.BytesIO(body)
        reply = _Reply(self._application, environ)
        if environ["PATH_INFO"].rstrip("/").endswith("/sparql"):  # It waits for another process.
            chunk = await self._threads.run(reply.begin)
        else:
            chunk = await self._run_alone(reply.begin)
        try:
            await send({"type": "http.response.start", **reply.head})
            await send({"type": "http.response.body", "body": chunk, "more_body": reply.is_open})
            if reply.is_open:
                await self._stream(reply, receive, send)
        finally:
            reply.close()

    async def _run_alone(self, function: Callable[[], bytes]) -> bytes:
        """Make one page at a time, unless it is slow.

        Threads that take turns at the interpreter spend more time on switching than on pages.
        """
        async with self._making_a_page:
            made = self._threads.run(function)
            await asyncio.wait([made], timeout=_PAGE_ALONE_SECONDS)
        return await made

    async def _read_body(self, environ: WSGIEnvironment, receive: Receive) -> bytes | None:
        """Return None if it is too large, or if the client left before its end."""
        if "CONTENT_LENGTH" not in environ and "HTTP_TRANSFER_ENCODING" not in environ:
            return b""
        if int(environ.get("CONTENT_LENGTH", 0)) > self._largest_body:
            return None
        body = bytearray()
        while (message := await receive())["type"] == "http.request":
            body += message["body"]
            if len(body) > self._largest_body:
                break
            if not message["more_body"]:
                return bytes(body)
        return None

    async def _stream(self, reply: "_Reply", receive: Receive, send: Send) -> None:
        left = asyncio.ensure_future(_wait_for_leaving(receive))
        try:
            while reply.is_open and not left.done():
                chunk = await self._threads.run(reply.read)
                if not chunk and reply.is_open:
                    await asyncio.sleep(_PAUSE_SECONDS)
                await send(
                    {"type": "http.response.body", "body": chunk, "more_body": reply.is_open}
                )
        except DmlexError as error:
            _log.error("%s", error)  # The answer is broken off, which tells the client.
        finally:
            left.cancel()


class _Reply:
    """The application's answer to one request, a chunk at a time."""

    def __init__(self, application: WSGIApplication, environ: WSGIEnvironment) -> None:
        self._application = application
        self._environ = environ
        self._body: Any = None
        self._chunks: Iterator[bytes] = iter(())
        self._unsent: float = float("inf")
        self.head: Message = {}
        self.is_open = True

    def begin(self) -> bytes:
        self._body = self._application(self._environ, self._start)
        self._chunks = iter(self._body)
        is_stream = self._unsent == float("inf") and self.head["status"] == 200
        if is_stream:  # Its head should not wait for its body.
            return b""
        return self.read()

    def read(self) -> bytes:
        chunk = next(self._chunks, None)
        self._unsent -= len(chunk or b"")
        if chunk is None or self._unsent <= 0:
            self.close()
        return chunk or b""

    def close(self) -> None:
        if self.is_open and hasattr(self._body, "close"):
            self._body.close()
        self.is_open = False

    def _start(self, status: str, headers: list[tuple[str, str]], _error: Any = None) -> Any:
        encoded = []
        for name, value in headers:
            if name == "Content-Length":
                self._unsent = int(value)
            if name != "Date":  # Uvicorn adds its own.
                encoded.append((name.encode("latin-1"), value.encode("latin-1")))
        self.head = {"status": int(status[:3]), "headers": encoded}


def _size_of_head(scope: Message) -> int:
    lines = (len(name) + len(b": \r\n") + len(value) for name, value in scope["headers"])
    return len(scope[TARGET]) + sum(lines)


async def _refuse(send: Send, status: int, subject: str, limit: int) -> None:
    text = f"{subject} is over the limit of {limit:,} bytes.\n"
    headers = [(b"content-type", b"text/plain"), (b"access-control-allow-origin", b"*")]
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": text.encode()})


async def _wait_for_leaving(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass


def _environ(scope: Message) -> WSGIEnvironment:
    target = scope[TARGET].decode("latin-1").partition("#")[0]
    path, _, query = target.partition("?")
    host, port = scope["server"] or ("localhost", 0)
    environ = {
        "REQUEST_METHOD": scope["method"],
        "REQUEST_URI": target,
        "SCRIPT_NAME": "",
        "PATH_INFO": unquote(path, "latin-1"),
        "QUERY_STRING": query,
        "SERVER_NAME": host,
        "SERVER_PORT": str(port),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": (scope["client"] or ("",))[0],
        "wsgi.version": (1, 0),
        "wsgi.url_scheme": "http",
        "wsgi.errors": sys.stderr,
        "wsgi.input_terminated": True,
        "wsgi.file_wrapper": _read_in_blocks,
        "wsgi.multithread": True,
        "wsgi.multiprocess": True,
        "wsgi.run_once": False,
    }
    for name, value in scope["headers"]:
        if b"_" in name:  # It could pass for a header that a proxy has set.
            continue
        key = name.decode("latin-1").upper().replace("-", "_")
        if key not in _UNPREFIXED:
            key = f"HTTP_{key}"
        text = value.decode("latin-1")
        environ[key] = f"{environ[key]}, {text}" if key in environ else text
    return environ


def _read_in_blocks(file: IO[bytes], _suggested_size: int = 0) -> FileWrapper:
    return FileWrapper(file, _BLOCK_BYTES)
