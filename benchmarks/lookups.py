"""Word lookups through `/sparql` by four clients, beside three other servers on the same data.

Give it the store that `benchmarks.load` left.
"""

import http.client
import json
import random
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import dmlex_ld
from benchmarks.load import NAME
from benchmarks.measuring import print_table, served
from dmlex_ld.rdf.terms import DMLEX
from dmlex_ld.sparql.named import named_query

_CLIENTS, _SECONDS, _ROUNDS = 4, 2, 5
_QUERIES = {
    "Named query `lookup`": named_query("lookup").text.replace(
        "WHERE {", "WHERE { VALUES ?word { WORD }", 1
    ),
    "Four patterns": f"""PREFIX dmlex: <{DMLEX}> SELECT ?entry ?text WHERE {{
        ?entry dmlex:headword WORD ; dmlex:sense ?sense .
        ?sense dmlex:definition ?definition . ?definition dmlex:text ?text }}""",
}
_BARE_FLASK = """
import logging, sys, flask, pyoxigraph, waitress
graph, app = pyoxigraph.Store.read_only(sys.argv[1]), flask.Flask("bare")
@app.get("/sparql")
def answer():
    found = graph.query(flask.request.args["query"], use_default_graph_as_union=True)
    return found.serialize(format=pyoxigraph.QueryResultsFormat.JSON)
logging.disable()
waitress.serve(app, host="127.0.0.1", port=int(sys.argv[2]))
"""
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


def rate(port: int, path: str, query: str, words: list[str]) -> float:
    """Return requests per second. No word is asked twice."""
    around = [quote(part) for part in query.split("WORD")]

    def client(own: list[str]) -> int:
        connection, count = http.client.HTTPConnection("127.0.0.1", port), 0
        while own and time.perf_counter() < start + _SECONDS:
            asked = f"{path}?query={own.pop().join(around)}"
            connection.request("GET", asked, headers={"Accept": "application/sparql-results+json"})
            if b"literal" not in (body := connection.getresponse().read()):
                sys.exit(f"no definition was found: {body[:200]!r}")
            count += 1
        return count

    start = time.perf_counter()
    with ThreadPoolExecutor(_CLIENTS) as clients:
        answered = sum(clients.map(client, (words[n::_CLIENTS] for n in range(_CLIENTS))))
    return answered / (time.perf_counter() - start)


def median_rates(servers: list[tuple[int, str]], query: str, words: list[str]) -> list[float]:
    """The servers take turns, so that a slow spell of the machine falls on all of them."""
    rounds = []
    for seed in range(1 + _ROUNDS):
        random.Random(seed).shuffle(words)
        rounds.append([rate(*server, query, words) for server in servers])
    return [statistics.median(rates) for rates in zip(*rounds[1:], strict=True)]


def main(store: Path, name: str = NAME) -> None:
    generation = dmlex_ld.open_store(store).generation()
    entries = generation.indexes[name].in_order(10**9, 0)
    defined = {entry.headword for entry in entries if "has:definition" in entry.facets}
    words = [quote(json.dumps(word)) for word in sorted(defined)]
    oxigraph, files = Path(sys.executable).with_name("oxigraph"), generation.graph_folder
    options = "--union-default-graph", "--location", files, "--bind", "127.0.0.1:"
    starts = {
        "`oxigraph serve-read-only`": (running(oxigraph, "serve-read-only", *options), "/query"),
        "A bare Flask route": (running(sys.executable, "-c", _BARE_FLASK, files, ""), "/sparql"),
        "`dmlex-ld serve`": (served(store), "/sparql"),
        "rdflib-endpoint": (running(sys.executable, "-c", _RDFLIB_ENDPOINT, files, ""), "/sparql"),
    }
    with ExitStack() as stack:
        servers = [(stack.enter_context(start), path) for start, path in starts.values()]
        columns = [median_rates(servers, query, words) for query in _QUERIES.values()]
    cells = ([f"{each:,.0f}/s = {each / rates[0]:.2f}" for each in rates] for rates in columns)
    print_table(("Server", *_QUERIES), *zip(starts, *cells, strict=True))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
