"""A visitor's connection, with the limits that uvicorn leaves to a proxy."""

import asyncio
import re

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from dmlex_ld.web.app import LONGEST_HEAD

TARGET = "dmlex_ld.target"
"""In the scope: the path and query as the client spelt them."""
_STALLED_SECONDS = 60
_UPGRADE = re.compile(rb"\r\nupgrade:", re.IGNORECASE)
_TOO_LONG = b"HTTP/1.1 431 Request Header Fields Too Large\r\nconnection: close\r\n\r\n"


class Connection(HttpToolsProtocol):
    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._is_in_head = self._is_receiving = True
        self._beside_body = 0
        """Bytes of this request that were not its body: the head, chunk sizes, trailers."""
        self._steps = 0
        self._watch: asyncio.TimerHandle = self.loop.call_later(_STALLED_SECONDS, self._check, None)

    def connection_lost(self, exc: Exception | None) -> None:
        self._watch.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._steps += 1
        self._beside_body += len(data)
        if self._is_in_head and _UPGRADE.search(data):
            # Java's client offers HTTP/2 this way, and the parser would then skip the body.
            head, gap, rest = data.partition(b"\r\n\r\n")
            data = _UPGRADE.sub(b"\r\nx-upgrade:", head) + gap + rest
        super().data_received(data)
        # This bounds a head that has no end yet. The bridge measures one that is complete.
        if self._beside_body > LONGEST_HEAD and not self.transport.is_closing():
            self.transport.write(_TOO_LONG)
            self.transport.close()

    def on_message_begin(self) -> None:
        self._is_receiving = True
        super().on_message_begin()

    def on_headers_complete(self) -> None:
        self._is_in_head = False
        # Uvicorn's own reading of a URL stops at 64 kB, and a query may be longer.
        self.scope[TARGET], self.url = self.url, b"/"  # type: ignore[literal-required]
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._beside_body -= len(body)
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._is_in_head, self._is_receiving = True, False
        self._beside_body = 0
        super().on_message_complete()

    def resume_writing(self) -> None:
        self._steps += 1
        super().resume_writing()

    def _check(self, before: tuple[int, int] | None) -> None:
        """Drop a client that has neither sent what it owes nor read what it asked for."""
        unread = self.transport.get_write_buffer_size()
        now = self._steps, unread
        if now == before and (self._is_receiving or unread):
            self.transport.abort()
            return
        self._watch = self.loop.call_later(_STALLED_SECONDS, self._check, now)
