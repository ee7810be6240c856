"""Runs the real command, and the real server, for tests."""

import subprocess
import sys
from contextlib import contextmanager

import requests

COMMAND = [sys.executable, "-m", "dmlex_ld"]
BASE_URL = "http://localhost:8000/"


def run(*arguments, cwd=None, input=None):
    """Run the command to its end, which must never be a traceback."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        cwd=cwd,
        input=input,
        check=False,
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


class Site:
    def __init__(self, url, store, process):
        self.url = url
        self.store = store
        self.process = process

    def at(self, place):
        """Return the URL of a path, or of an IRI that has the default base URL."""
        return self.url + place.removeprefix(BASE_URL)

    def request(self, method, place, accept=None, headers=(), **options):
        with requests.Session() as session:
            session.trust_env = False
            sent = {"Accept": accept, **dict(headers)}
            return session.request(method, self.at(place), headers=sent, timeout=60, **options)

    def get(self, place, accept=None, **options):
        return self.request("GET", place, accept, **options)

    def select(self, query):
        answer = self.get("sparql", "application/sparql-results+json", params={"query": query})
        assert answer.ok, answer.text
        rows = answer.json()["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in rows]


@contextmanager
def serving(store, *arguments):
    """Run `serve` on a free port, with any files and options."""
    command = [*COMMAND, "serve", *map(str, arguments), "--store", str(store), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            line = next((line for line in process.stdout if line.startswith("Serving on ")), None)
            assert line, "the server did not start"
            yield Site(line.split()[-1], store, process)
        finally:
            process.terminate()
