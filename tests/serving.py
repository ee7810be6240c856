"""Runs the command and the site for tests: in this process, unless a test needs its own."""

import gc
import io
import logging
import subprocess
import sys
import threading
from contextlib import chdir, contextmanager, redirect_stderr, redirect_stdout, suppress
from unittest import mock

import requests
from waitress import wasyncore

from dmlex_ld.cli import main
from dmlex_ld.web import server
from dmlex_ld.web.app import POOL

COMMAND = [sys.executable, "-m", "dmlex_ld"]
BASE_URL = "http://localhost:8000/"


def run(*arguments, cwd=None, input=None):
    """Call the command's `main`, and return its status and what it printed."""
    words = list(map(str, arguments))
    given, out, errors = (
        io.TextIOWrapper(io.BytesIO(start), "utf-8", write_through=True)
        for start in ((input or "").encode(), b"", b"")
    )
    log = logging.StreamHandler(errors)
    logging.root.addHandler(log)
    try:
        with (
            chdir(cwd or "."),
            redirect_stdout(out),
            redirect_stderr(errors),
            mock.patch("sys.stdin", given),
        ):
            status = main(words)
    except SystemExit as refusal:
        status = refusal.code
    finally:
        logging.root.removeHandler(log)
        gc.unfreeze()
    printed = (each.buffer.getvalue().decode() for each in (out, errors))
    return subprocess.CompletedProcess(words, status, *printed)


def run_process(*arguments, cwd=None, input=None):
    """Run the command as a process to its end, which must never be a traceback."""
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
    """Run `serve` with any files and options, but with its HTTP server in a thread."""
    started = []
    with mock.patch.object(
        server, "serve_on", lambda port, given: started.extend((port.dup(), given))
    ):
        done = run("serve", *arguments, "--store", store, "--port", 0)
    assert started, done.stderr
    port, app = started[0], started[1].app()
    http = server.http_server(app, port)
    thread = threading.Thread(target=http.run, daemon=True)
    thread.start()
    try:
        yield Site(server.url_of(port), store, None)
    finally:
        app.extensions[POOL].close()
        http.task_dispatcher.shutdown()
        with suppress(OSError):  # The loop may have woken by itself, and closed its trigger.
            http.trigger.pull_trigger(lambda: wasyncore.close_all(http._map))
        thread.join()


@contextmanager
def serving_process(store, *arguments):
    """Run `serve` as a process on a free port."""
    command = [*COMMAND, "serve", *map(str, arguments), "--store", str(store), "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as process:
        try:
            line = next((line for line in process.stdout if line.startswith("Serving on ")), None)
            assert line, "the server did not start"
            yield Site(line.split()[-1], store, process)
        finally:
            process.terminate()
