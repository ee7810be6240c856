"""Runs the site for `serve`.

Waitress speaks HTTP on every system. It keeps %2F, takes long URLs, and spends no thread on a slow
client. Where there is `fork`, gunicorn keeps one such server running for each core.
"""

import gc
import json
import logging
import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import waitress
from flask import Flask
from waitress.channel import HTTPChannel
from werkzeug.middleware.proxy_fix import ProxyFix

from dmlex_ld.findings import DmlexError, UsageError
from dmlex_ld.sparql.external.endpoint import Endpoint
from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.sparql.pool import SharedTurns
from dmlex_ld.store.dumps import share_temporary_cache
from dmlex_ld.store.store import open_store
from dmlex_ld.web.app import LONGEST_HEAD, POOL, create_app
from dmlex_ld.web.routes.sparql import largest_body

PATIENCE_SECONDS = 30
"""For a whole request to arrive, and for any progress in reading an answer."""
_BACKLOG = 1024
_CONNECTIONS = 500 if sys.platform == "win32" else 900
_THREADS_FOR_PAGES = 16
_LONGEST_TURN_SECONDS = 0.02
_MOST_PROCESSES_BY_DEFAULT = 8
_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # Python's 700 would mean several for each page.


@dataclass(frozen=True, slots=True)
class Settings:
    """The options of `serve`, in a form that passes to another process as JSON."""

    store: str
    endpoint: list[str] | None
    limits: dict[str, Any]
    site_title: str | None
    theme: str | None
    yasgui_url: str | None
    queries: str | None
    allow_service: list[str] | None
    suggestions: bool
    behind_proxy: bool
    processes: int | None

    def app(self) -> Flask:
        if sys.platform == "win32" and self.processes not in (None, 1):
            raise UsageError("on this system, --processes can only be 1")
        app = create_app(
            open_store(self.store, endpoint=Endpoint(*self.endpoint) if self.endpoint else None),
            limits=Limits(**self.limits),
            title=self.site_title,
            theme=self.theme,
            yasgui_url=self.yasgui_url,
            queries=self.queries,
            suggestions=self.suggestions,
            allow_service=self.allow_service or (),
        )
        if self.behind_proxy:
            app.wsgi_app = ProxyFix(app.wsgi_app, x_proto=0)  # type: ignore[method-assign]
        return app


def claim_port(host: str, port: int) -> socket.socket:
    try:
        family, *_, address = socket.getaddrinfo(host or None, port, flags=socket.AI_PASSIVE)[0]
        return socket.create_server(address, family=family, backlog=_BACKLOG)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DmlexError(
            f"cannot listen on {host}, port {port}: {cause}. Choose another --host or --port"
        ) from None


def url_of(port: socket.socket) -> str:
    host, number, *_ = port.getsockname()
    if host in ("127.0.0.1", "0.0.0.0", "::"):
        host = "localhost"
    return f"http://[{host}]:{number}/" if ":" in host else f"http://{host}:{number}/"


def serve_on(port: socket.socket, settings: Settings) -> None:
    """Serve until Ctrl+C or SIGTERM."""
    if sys.platform == "win32":
        server = http_server(settings.app(), port)
        print(f"Serving on {url_of(port)}", flush=True)
        server.run()
        return
    # Oxigraph's threads do not outlive a fork, so this process starts afresh as gunicorn's.
    port.set_inheritable(True)
    sys.stdout.flush()
    command = [
        sys.executable,
        "-P",
        "-m",
        __name__,
        str(port.fileno()),
        json.dumps(asdict(settings)),
    ]
    os.execve(sys.executable, command, os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)})


class _Connection(HTTPChannel):  # type: ignore[misc]
    """Waitress drops a silent client, but not one that trickles or has stopped reading."""

    last_activity: float

    def handle_read(self) -> None:
        unfinished, since = self.request, self.last_activity
        super().handle_read()
        if unfinished is not None and self.request is unfinished:
            self.last_activity = since

    def writable(self) -> bool:
        if self.will_close and not self.requests:
            self.handle_close()
            return False
        if self.requests and self.total_outbufs_len:
            # While the request's own thread is sending, waitress would spin and starve it.
            if not self.outbuf_lock.acquire(blocking=False):
                return False
            self.outbuf_lock.release()
        return bool(super().writable())


def _one_page_at_a_time(app: Flask) -> WSGIApplication:
    """Threads that take turns at the interpreter spend more time on switching than on pages."""
    turn = threading.Lock()

    def application(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        is_query = environ["PATH_INFO"].rstrip("/").endswith("/sparql")  # It waits for a process.
        has_turn = not is_query and turn.acquire(timeout=_LONGEST_TURN_SECONDS)
        try:
            return app(environ, start)
        finally:
            if has_turn:
                turn.release()

    return application


def http_server(app: Flask, port: socket.socket) -> Any:
    logging.getLogger("waitress").setLevel(logging.ERROR)
    pool = app.extensions[POOL]
    server = waitress.create_server(
        _one_page_at_a_time(app),
        sockets=[port],
        ident="dmlex-ld",
        threads=pool.capacity + _THREADS_FOR_PAGES,
        backlog=_BACKLOG,
        connection_limit=_CONNECTIONS,
        asyncore_use_poll=True,
        channel_timeout=PATIENCE_SECONDS,
        cleanup_interval=1,
        max_request_header_size=LONGEST_HEAD,
        max_request_body_size=largest_body(pool.limits),
        outbuf_high_watermark=sys.maxsize,  # Or a thread would wait for a slow reader.
        clear_untrusted_proxy_headers=False,  # ProxyFix reads them, if there is a proxy.
    )
    server.channel_class = _Connection
    return server


def _run_processes(claimed: socket.socket, settings: Settings) -> None:
    from gunicorn.app.base import BaseApplication
    from gunicorn.workers.base import Worker

    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    count = settings.processes or min(cores, _MOST_PROCESSES_BY_DEFAULT)
    ports = [claimed] * count
    if sys.platform == "linux":
        # It deals connections out among such sockets. From one, a process may take them all.
        address, family = claimed.getsockname(), claimed.family
        claimed.close()
        ports = [socket.create_server(address, family=family, reuse_port=True) for _ in ports]
    turns = tempfile.TemporaryFile()  # noqa: SIM115 (it lasts as long as the server)
    # It is made only if needed: for the downloads of a store that cannot be written.
    downloads = Path(tempfile.gettempdir(), f"dmlex-ld-{os.urandom(8).hex()}")
    share_temporary_cache(downloads)

    class WebProcess(Worker):  # type: ignore[misc]
        place = 0

        def run(self) -> None:
            self.wsgi.extensions[POOL].shared = SharedTurns(turns.fileno(), self.place, count)
            server = http_server(self.wsgi, ports[self.place])
            gc.freeze()  # Modules never become garbage, and need not be looked through again.
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
            serving = threading.Thread(target=server.run, daemon=True)
            serving.start()
            while self.alive and serving.is_alive() and self.ppid == os.getppid():
                self.notify()
                time.sleep(0.2)
            if self.ppid != os.getppid():
                shutil.rmtree(downloads, ignore_errors=True)
            self.handle_quit(signal.SIGQUIT, None)

        def handle_quit(self, _signal: int, _frame: object) -> None:
            os._exit(0)  # Query processes end with this one, and no request leaves half a change.

    def give_place(arbiter: Any, process: WebProcess) -> None:
        taken = {each.place for each in arbiter.WORKERS.values()}
        process.place = min(set(range(count)) - taken, default=0)

    url = url_of(ports[0])
    options = {
        "bind": f"fd://{os.dup(ports[0].fileno())}",
        "pre_fork": give_place,
        "workers": count,
        "worker_class": WebProcess,
        "backlog": _BACKLOG,
        "timeout": 300,
        "loglevel": "error",
        "control_socket_disable": True,
        "when_ready": lambda _: print(f"Serving on {url}", flush=True),
        "on_exit": lambda _: shutil.rmtree(downloads, ignore_errors=True),
    }

    class Site(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return settings.app()

    Site().run()


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    with suppress(KeyboardInterrupt):
        _run_processes(socket.socket(fileno=int(sys.argv[1])), Settings(**json.loads(sys.argv[2])))
