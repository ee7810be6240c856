"""A store, its endpoint on a real server, and queries that misbehave."""

import threading
import time
from contextlib import contextmanager

import psutil
import requests
import waitress

from dmlex_ld import create_app, open_store
from dmlex_ld.formats.files import read_file
from dmlex_ld.sparql.limits import Limits
from dmlex_ld.web.app import POOL
from tests.samples import EXAMPLE

BIRDS = "http://localhost:8000/birds"
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"
GREEDY = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?c ?f ?i"


def birds_store(folder):
    store = open_store(folder)
    publish(store, "birds")
    return store


def publish(store, name):
    (dictionary,) = read_file(EXAMPLE).dictionaries
    store.put({name: dictionary})


@contextmanager
def served(store, **limits):
    """Yield the URL of the store's endpoint."""
    app = create_app(store, limits=Limits(**limits))
    pool = app.extensions[POOL]
    channels = {}
    server = waitress.create_server(
        app, channels, host="127.0.0.1", port=0, threads=pool.capacity + 2
    )
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield f"http://127.0.0.1:{server.effective_port}/sparql"
    finally:
        pool.close()
        server.task_dispatcher.shutdown()
        server.trigger.pull_trigger(lambda: waitress.wasyncore.close_all(channels))
        thread.join()


def get(url, query=None, accept=None, **parameters):
    parameters = {name.replace("_", "-"): value for name, value in parameters.items()}
    return requests.get(url, {"query": query, **parameters}, headers={"Accept": accept}, timeout=60)


def column(response):
    assert response.status_code == 200, response.text
    (name,) = response.json()["head"]["vars"]
    return sorted(row[name]["value"] for row in response.json()["results"]["bindings"])


def query_processes(store, parent=None):
    """Return the descendants of a process that have files of the store open."""
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        try:
            if any(str(store.folder.resolve()) in file.path for file in child.open_files()):
                found.append(child)
        except psutil.Error:
            continue
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def eventually(condition):
    deadline = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result
