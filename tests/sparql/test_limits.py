"""Runaway queries, and the lives of the processes that run them."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed

import psutil
import pytest
import requests

from dmlex_ld.sparql.jobs import Job, Limits, QueryError
from dmlex_ld.sparql.pool import QueryPool
from dmlex_ld.store.disk.layout import KEPT_GENERATIONS
from tests.sparql.endpoint import (
    ENDLESS,
    GREEDY,
    birds_store,
    column,
    eventually,
    get,
    has_ended,
    publish,
    query_processes,
    served,
)

pytestmark = pytest.mark.slow

GEESE = 'SELECT ?entry { ?entry dmlex:headword "goose" }'
WEB_PROCESSES = [1] if sys.platform == "win32" else [1, 3]
POOL_SCRIPT = """
import os, sys
from pathlib import Path
from dmlex_ld.sparql.jobs import Job
from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.sparql.pool import QueryPool
pool = QueryPool(Limits(workers=1, query_timeout=120))
def run(query):
    return pool.run(Path(sys.argv[1]), Job(query, result_format="csv")).body.split()[-1].decode()
"""


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return birds_store(tmp_path_factory.mktemp("store"))


def until_working(store, parent=None):
    """Wait for the only query process to have used more time than starting takes."""
    (process,) = eventually(lambda: query_processes(store, parent))
    started = process.cpu_times().user
    eventually(lambda: process.cpu_times().user > started + 0.2)
    return process


@pytest.mark.parametrize(
    ("limit", "query", "status", "words"),
    [
        ({"query_timeout": 0.5}, ENDLESS, 504, "time limit of 0.5 s"),
        ({"query_memory": 120, "query_timeout": 50}, GREEDY, 507, "memory limit of 120 MB"),
        ({"result_size": 1}, "SELECT * { ?a ?b ?c . ?d ?e ?f }", 507, "size limit of 1 MB"),
        (
            {"result_size": 1},
            "CONSTRUCT { [] ?b ?f } { ?a ?b ?c . ?d ?e ?f }",
            507,
            "size limit of 1 MB",
        ),
    ],
)
def test_a_query_over_a_limit_fails_and_the_next_is_answered(store, limit, query, status, words):
    with served(store, workers=1, **limit) as url:
        response = get(url, query)
        assert (response.status_code, words in response.text) == (status, True), response.text[:200]
        assert len(column(get(url, GEESE))) == 1


def test_a_runaway_query_leaves_the_other_processes_free(store):
    with ThreadPoolExecutor() as threads, served(store, workers=2, query_timeout=50) as url:
        runaway = threads.submit(get, url, ENDLESS)
        until_working(store)
        assert len(column(get(url, GEESE))) == 1
        assert not runaway.done()


@pytest.mark.parametrize("processes", WEB_PROCESSES)
def test_excess_queries_get_503_while_pages_are_served(store, processes):
    options = {"workers": 1, "query_timeout": 100, "processes": processes}
    capacity = QueryPool(Limits(workers=1)).capacity
    with ThreadPoolExecutor(20) as threads, served(store, **options) as url:
        sent = [threads.submit(get, url, ENDLESS) for _ in range(capacity + 1)]
        refused = next(as_completed(sent)).result()
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "50")
        (entry, *_) = (row[0].value for row in store.query(GEESE))
        page = url.removesuffix("sparql") + entry.removeprefix(store.base_url)
        assert requests.get(page, timeout=30).status_code == 200
        assert sum(future.done() for future in sent) == 1
        assert len(eventually(lambda: query_processes(store))) == 1


@pytest.mark.parametrize("processes", WEB_PROCESSES)
def test_concurrent_visitors_each_get_their_own_answer(store, processes):
    options = {"workers": 2, "query_timeout": 60, "processes": processes}
    with ThreadPoolExecutor(8) as threads, served(store, **options) as url:
        answers = threads.map(lambda n: column(get(url, f"SELECT ({n} AS ?n) {{}}")), range(80))
        assert list(answers) == [[str(n)] for n in range(80)]
        assert len(query_processes(store)) <= 2 * processes


def test_a_dead_process_is_replaced(store):
    options = {"workers": 1, "query_timeout": 50, "processes": 1}
    with ThreadPoolExecutor() as threads, served(store, **options) as url:
        running = threads.submit(get, url, ENDLESS)
        until_working(store).kill()
        assert running.result().status_code == 500
        assert len(column(get(url, GEESE))) == 1
        (idle,) = query_processes(store)
        idle.kill()
        eventually(lambda: not idle.is_running())
        assert len(column(get(url, GEESE))) == 1


def test_queries_follow_a_load_and_idle_processes_let_go_of_pruned_files(tmp_path):
    store = birds_store(tmp_path)
    with served(store, workers=1, processes=1) as url:
        assert len(column(get(url, GEESE))) == 1
        publish(store, "more")
        assert len(column(get(url, GEESE))) == 2
        (process,) = query_processes(store)
        folder = store.generation().graph_folder
        assert {f.path for f in process.open_files() if "generations" in f.path} <= {
            str(file.resolve()) for file in folder.iterdir()
        }
        for _ in range(KEPT_GENERATIONS):
            publish(store, "more")
            assert get(url).ok  # The server moves on without a query, and frees the old files.
        assert not folder.exists()
        eventually(lambda: has_ended(process))
        assert len(column(get(url, GEESE))) == 2


def test_closing_ends_the_processes_and_refuses_later_queries(store):
    pool, folder = QueryPool(Limits()), store.generation().graph_folder
    pool.run(folder, Job("ASK {}"))
    (process,) = query_processes(store)
    pool.close()
    eventually(lambda: has_ended(process))
    with pytest.raises(QueryError, match="stopping"):
        pool.run(folder, Job("ASK {}"))


def test_unreadable_files_give_an_error_that_names_no_path(tmp_path):
    with pytest.raises(QueryError, match="cannot be read") as raised:
        QueryPool(Limits()).run(tmp_path, Job("ASK {}"))
    assert raised.value.status == 500
    assert tmp_path.name not in str(raised.value)


@pytest.mark.parametrize("query", [ENDLESS, ENDLESS.replace("(COUNT(*) AS ?n)", "DISTINCT ?z")])
def test_a_process_in_mid_query_ends_when_the_server_is_killed(store, query):
    script = f"{POOL_SCRIPT}run({query!r})"
    with psutil.Popen([sys.executable, "-c", script, store.generation().graph_folder]) as server:
        try:
            process = until_working(store, server.pid)
        finally:
            server.kill()
    eventually(lambda: has_ended(process))


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
def test_a_forked_server_gets_processes_of_its_own(store):
    script = """
import psutil
run("ASK {}")
(first,) = psutil.Process().children()
if os.fork() == 0:
    print(run("SELECT (1 AS ?n) {}"), len(psutil.Process().children()))
    sys.exit()
os.wait()
print(run("SELECT (2 AS ?n) {}"), psutil.Process().children() == [first])
"""
    command = [sys.executable, "-c", POOL_SCRIPT + script, store.generation().graph_folder]
    assert subprocess.check_output(command, text=True, timeout=60).split() == [
        "1",
        "1",
        "2",
        "True",
    ]
