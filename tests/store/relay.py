"""A server on loopback that stands before a real engine, to watch it, break it or disguise it."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlencode

import requests

from dmlex_ld import Endpoint

FORM = "application/x-www-form-urlencoded"


class Call(NamedTuple):
    kind: str
    """query, update or upload."""
    text: str
    path: str
    authorization: str | None


class Reply(NamedTuple):
    status: int
    body: bytes = b""
    headers: tuple = ()


class Relay:
    def __init__(self, root):
        self.root = root
        self.calls = []
        self.intercept = lambda _call, _pass_on: None
        """May return a Reply in place of the engine's."""
        self.endpoint = Endpoint(f"{root}/query", f"{root}/store")

    def uploaded(self):
        return "".join(call.text for call in self.calls if call.kind == "upload").splitlines()


@contextmanager
def relayed(engine):
    urls = {"query": engine.query_url, "upload": engine.graph_store_url}
    urls["update"] = engine.update_url

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            path, _, parameters = self.path.partition("?")
            kind, text = "upload", body.decode()
            media_type = self.headers["Content-Type"]
            if "sparql-" in media_type:
                kind = media_type.rpartition("-")[2]
                graphs = {k: v for k, v in parse_qs(parameters).items() if "graph-uri" in k}
                body, media_type = urlencode({kind: text, **graphs}, doseq=True), FORM
            elif media_type == FORM:
                assert not parameters  # QLever would refuse it.
                kind, (text,) = next(iter(parse_qs(text).items()))
            call = Call(kind, text, path, self.headers["Authorization"])
            relay.calls.append(call)

            def pass_on():
                answer = requests.post(
                    f"{urls[kind]}?{parameters}" if kind == "upload" else urls[kind],
                    body,
                    headers={"Content-Type": media_type, "Accept": self.headers["Accept"]},
                    auth=requests.auth.HTTPDigestAuth("dba", "dba"),
                    timeout=60,
                )
                kept = {"Server", "X-SPARQL-MaxRows"} & set(answer.headers)
                return Reply(
                    answer.status_code, answer.content, [(h, answer.headers[h]) for h in kept]
                )

            reply = relay.intercept(call, pass_on) or pass_on()
            self.send_response_only(reply.status)
            for header in ({"Content-Length": len(reply.body)} | dict(reply.headers)).items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(reply.body)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        relay = Relay(f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield relay
        finally:
            server.shutdown()
