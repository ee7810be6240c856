"""A store, its endpoint on a real server, and queries that misbehave."""

import time
from contextlib import contextmanager

import psutil
import requests

from dmlex_ld import load, open_store
from tests.samples import EXAMPLE
from tests.serving import serving

BIRDS = "http://localhost:8000/birds"
ENDLESS = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?o ?p }"
GREEDY = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?c ?f ?i"


def birds_store(folder):
    store = open_store(folder)
    publish(store, "birds")
    return store


def publish(store, name):
    load(store, EXAMPLE, name=name)


@contextmanager
def served(store, **limits):
    """Yield the URL of the store's endpoint."""
    options = [f"--{name.replace('_', '-')}={value}" for name, value in limits.items()]
    with serving(store.folder, *options) as site:
        yield site.at("sparql")


def get(url, query=None, accept=None, **parameters):
    parameters = {name.replace("_", "-"): value for name, value in parameters.items()}
    return requests.get(url, {"query": query, **parameters}, headers={"Accept": accept}, timeout=60)


def column(response):
    assert response.status_code == 200, response.text
    (name,) = response.json()["head"]["vars"]
    return sorted(row[name]["value"] for row in response.json()["results"]["bindings"])


def query_processes(store, parent=None):
    """Return the query processes below a process that have files of the store open."""
    found = []
    for child in psutil.Process(parent).children(recursive=True):
        try:
            files = child.open_files() if "dmlex_ld.sparql.worker" in child.cmdline() else ()
            if any(str(store.folder.resolve()) in file.path for file in files):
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
