"""Queries and entry pages a second under wrk, beside Oxigraph's server and the release's `serve`.

Give it the store that `python -m benchmarks --keep STORE` left, and one that the release made.
No server is asked for the same thing twice.
"""

import json
import os
import random
import re
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

import dmlex_ld
from benchmarks.measuring import (
    RELEASE,
    print_table,
    unpack_release,
)
from dmlex_ld.model.terms import DMLEX

_CONNECTIONS = 8
_QUERY = f"""PREFIX dmlex: <{DMLEX}> SELECT ?entry ?text WHERE {{
    ?entry dmlex:headword WORD ; dmlex:sense ?sense .
    ?sense dmlex:definition ?definition . ?definition dmlex:text ?text }}"""
_RESULTS, _PAGE = "application/sparql-results+json", "text/html,*/*;q=0.8"
_SCRIPT = """
local threads = {}
function setup(thread) table.insert(threads, thread) end
function init(arguments)
  lines, accept, expected = io.lines(arguments[1]), arguments[2], arguments[3]
  sent, wrong, exhausted = 0, 0, 0
end
function request()
  local path = exhausted == 0 and lines()
  if not path then exhausted = 1; wrk.thread:stop() end
  sent = sent + 1
  return wrk.format("GET", path or "/", {Accept = accept})
end
function response(status, headers, body)
  if status ~= 200 or not body:find(expected, 1, true) then wrong = wrong + 1 end
end
function done(summary)
  local thread, errors = threads[1], summary.errors
  local failed = thread:get("wrong") + errors.connect + errors.read + errors.write
  print(string.format("counted %d %d %d %d %d", summary.requests, summary.duration,
    thread:get("sent"), failed, thread:get("exhausted")))
end
"""


class Trial:
    """One kind of request to one server. Each round goes on where the last one stopped."""

    def __init__(self, port: int, paths: list[str], accept: str, expected: str) -> None:
        self._url = f"http://127.0.0.1:{port}"
        self._paths = paths
        self._arguments = accept, expected

    def measure(self, scratch: Path, seconds: int) -> float:
        script, paths = scratch / "requests.lua", scratch / "paths"
        script.write_text(_SCRIPT)
        paths.write_text("\n".join(self._paths[: seconds * 15_000]))
        command = ["wrk", "-t1", f"-c{_CONNECTIONS}", f"-d{seconds}", "-s", str(script), self._url]
        output = subprocess.check_output([*command, "--", str(paths), *self._arguments], text=True)
        (counts,) = re.findall("counted (.*)", output)
        answered, microseconds, sent, failed, exhausted = map(int, counts.split())
        if exhausted:
            sys.exit("the dictionary has too few words to ask for none twice; lower --seconds")
        if failed:
            sys.exit(f"{failed} requests such as {self._url}{self._paths[0]} failed")
        self._paths = self._paths[sent:]
        return answered / microseconds * 1e6


@contextmanager
def running(*command: object, code: Path | None = None) -> Iterator[int]:
    """Run a server whose last argument lacks only the port, and yield that once it answers."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    *first, last = map(str, command)
    environment = os.environ | ({"PYTHONPATH": str(code)} if code else {})
    quiet = subprocess.DEVNULL  # Oxigraph reports each connection that wrk drops.
    with subprocess.Popen(
        [*first, f"{last}{port}"], env=environment, stdout=quiet, stderr=quiet
    ) as server:
        try:
            while not _answers(port):
                if server.poll() is not None:
                    sys.exit(f"this did not start: {' '.join(first)}")
                time.sleep(0.1)
            yield port
        finally:
            server.terminate()


def _answers(port: int) -> bool:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError), direct.open(f"http://127.0.0.1:{port}/"):
        return True
    return False


def requests_for(store: Path) -> tuple[list[str], list[str]]:
    """Return the query strings and the entries' paths of the largest dictionary, shuffled."""
    generation = dmlex_ld.open_store(store).generation()
    dictionaries = [each for each in generation.datasets.values() if each.kind == "dictionary"]
    name = max(dictionaries, key=lambda dataset: dataset.entries).name
    entries = generation.indexes[name].in_order(10**9, 0)
    words = sorted({entry.headword for entry in entries if "has:definition" in entry.facets})
    before, after = map(quote, _QUERY.split("WORD"))
    queries = [f"?query={before}{quote(json.dumps(word))}{after}" for word in words]
    pages = [f"/{name}{entry.path}" for entry in entries]
    for each in (queries, pages):
        random.Random(1).shuffle(each)
    return queries, pages


def start_servers(stack: ExitStack, store: Path, release_store: Path, scratch: Path) -> list[Trial]:
    """Return the queries of Oxigraph, today's code and the release, then the pages of the two."""
    graph = dmlex_ld.open_store(store).generation().graph_folder
    oxigraph = Path(sys.executable).with_name("oxigraph"), "serve-read-only"
    options = "--union-default-graph", "--location", graph, "--bind", "127.0.0.1:"
    serve = sys.executable, "-P", "-m", "dmlex_ld", "serve", "--store"
    codes = {
        Path(dmlex_ld.__file__).parent.parent: store,
        unpack_release(scratch / "release"): release_store,
    }
    asked, paths = requests_for(store)
    port = stack.enter_context(running(*oxigraph, *options))
    queries = [Trial(port, [f"/query{q}" for q in asked], _RESULTS, "literal")]
    pages = []
    for code, folder in codes.items():
        port = stack.enter_context(running(*serve, folder, "--port", "", code=code))
        queries.append(Trial(port, [f"/sparql{q}" for q in asked], _RESULTS, "literal"))
        pages.append(Trial(port, paths, _PAGE, "<article"))
    return [*queries, *pages]


def rates(store: Path, release_store: Path, seconds: int = 3, rounds: int = 3) -> list[float]:
    """Return the queries a second of Oxigraph, today and the release, and then our two pages."""
    if not shutil.which("wrk"):
        sys.exit("this needs the program wrk")
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        trials = start_servers(stack, store, release_store, scratch)
        for trial in trials:
            trial.measure(scratch, seconds)  # It warms the server, and does not count.
        # The servers take turns, so that a slow spell of the machine falls on all of them.
        measured = [[t.measure(scratch, seconds) for t in trials] for _ in range(rounds)]
    return list(map(statistics.median, zip(*measured, strict=True)))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("store", type=Path)
    parser.add_argument("release_store", type=Path, help=f"one that {RELEASE} made")
    parser.add_argument("--seconds", type=int, default=3, help="of each round")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    *queries, pages, released_pages = rates(
        given.store, given.release_store.resolve(), given.seconds, given.rounds
    )
    if not (queries[0] and released_pages):
        sys.exit("a baseline answered nothing; run this on an idle machine")
    oxigraph, today, released = (f"{n:,.0f}/s = {n / queries[0]:.2f}" for n in queries)
    print_table(
        ("Server", "Four-pattern query", "Entry pages"),
        ("`oxigraph serve-read-only`", oxigraph, ""),
        ("`dmlex-ld serve`", today, f"{pages:,.0f}/s = {pages / released_pages:.1f}"),
        (f"`dmlex-ld serve` of `{RELEASE}`", released, f"{released_pages:,.0f}/s = 1.0"),
    )


if __name__ == "__main__":
    main()
