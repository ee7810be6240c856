"""Word lookups through `/sparql` by four clients, beside two other servers on the same data.

Give it the store that `benchmarks.load` left.
"""

import http.client
import json
import random
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import cycle
from pathlib import Path
from urllib.parse import urlencode

import dmlex_ld
from benchmarks.load import NAME
from benchmarks.measuring import print_table, served
from dmlex_ld.rdf.terms import DMLEX

_CLIENTS, _SECONDS = 4, 8
_QUERY = f"""PREFIX dmlex: <{DMLEX}>
SELECT ?entry ?text WHERE {{
  ?entry dmlex:headword WORD ; dmlex:sense ?sense .
  ?sense dmlex:definition ?definition . ?definition dmlex:text ?text
}}"""
# Nine million quads do not fit in rdflib's memory store, so it reads Oxigraph's files.
_RDFLIB_ENDPOINT = """
import sys, oxrdflib, pyoxigraph, rdflib, rdflib_endpoint, uvicorn
files = oxrdflib.OxigraphStore(store=pyoxigraph.Store.read_only(sys.argv[1]))
graph = rdflib.Dataset(files, default_union=True)
app = rdflib_endpoint.SparqlEndpoint(graph=graph, path="/sparql")
uvicorn.run(app, host="127.0.0.1", port=int(sys.argv[2]), log_level="error")
"""


@contextmanager
def running(*command: object) -> Iterator[int]:
    """Run a server whose last argument lacks only the port, and yield that."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    *first, last = map(str, command)
    with subprocess.Popen([*first, f"{last}{port}"]) as server:
        try:
            while server.poll() is None:
                with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                    break
                time.sleep(0.1)
            yield port
        finally:
            server.kill()


def rate(port: int, path: str, words: list[str]) -> float:
    def client(own: list[str], seconds: float) -> int:
        connection, count = http.client.HTTPConnection("127.0.0.1", port), 0
        paths = [
            f"{path}?{urlencode({'query': _QUERY.replace('WORD', json.dumps(w))})}" for w in own
        ]
        end = time.perf_counter() + seconds
        for asked in cycle(paths):
            connection.request("GET", asked, headers={"Accept": "application/sparql-results+json"})
            if b"literal" not in (body := connection.getresponse().read()):
                sys.exit(f"no definition was found: {body[:200]!r}")
            count += 1
            if time.perf_counter() > end:
                break
        return count

    shares = [words[number::_CLIENTS] for number in range(_CLIENTS)]
    with ThreadPoolExecutor(_CLIENTS) as clients:
        list(clients.map(client, shares, [2] * _CLIENTS))  # To start workers and fill caches.
        return sum(clients.map(client, shares, [_SECONDS] * _CLIENTS)) / _SECONDS


def main(store: Path, name: str = NAME) -> None:
    generation = dmlex_ld.open_store(store).generation()
    defined = [
        e for e in generation.indexes[name].in_order(10**9, 0) if "has:definition" in e.facets
    ]
    words = [entry.headword for entry in random.Random(1).sample(defined, 2000)]
    oxigraph, files = Path(sys.executable).with_name("oxigraph"), generation.graph_folder
    rates = {}
    options = "--union-default-graph", "--location", files, "--bind", "127.0.0.1:"
    with running(oxigraph, "serve-read-only", *options) as port:
        rates["`oxigraph serve-read-only`"] = baseline = rate(port, "/query", words)
    with served(store) as port:
        rates["`dmlex-ld serve`"] = rate(port, "/sparql", words)
    with running(sys.executable, "-c", _RDFLIB_ENDPOINT, files, "") as port:
        rates["rdflib-endpoint"] = rate(port, "/sparql", words)
    print_table(
        ("Server", "Requests/s", "Ratio"),
        *((server, f"{each:,.0f}", f"{each / baseline:.2f}") for server, each in rates.items()),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
