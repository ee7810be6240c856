import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import dmlex_ld
from tests.samples import EXAMPLE, saved
from tests.serving import run, serving_process

pytestmark = pytest.mark.slow


def edition(folder, number):
    entries = [{"id": f"e{n}", "headword": f"word {n} of edition {number}"} for n in range(30)]
    return saved(folder, {"langCode": "en", "entries": entries}, "words.json")


def test_the_server_listens_on_loopback_only(site):
    with serving_process(site.store) as running:
        listening = psutil.Process(running.process.pid).net_connections()
    assert {c.laddr.ip for c in listening if c.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_visitors_see_one_whole_edition_while_others_are_published(tmp_path):
    with (
        serving_process(tmp_path / "store", edition(tmp_path, 0)) as site,
        ThreadPoolExecutor() as pool,
    ):
        first = site.get("healthz").json()["generation"]
        store = dmlex_ld.open_store(site.store)
        publishing = pool.submit(
            lambda: [dmlex_ld.load(store, edition(tmp_path, number)) for number in range(1, 11)]
        )

        def editions():
            rows = site.select("SELECT ?headword { ?entry dmlex:headword ?headword }")
            assert len(rows) == 30
            assert site.get("words/id/e7").ok
            return {row["headword"].split()[-1] for row in rows}

        while not publishing.done():
            assert len(editions()) == 1
        publishing.result()
        assert editions() == {"10"}
        assert site.get("healthz").json()["generation"] != first


def test_a_taken_port_is_reported_before_anything_is_loaded(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", EXAMPLE, "--port", taken.getsockname()[1], cwd=tmp_path)
    assert done.returncode == 1
    assert "--port" in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no SIGTERM")
def test_sigterm_ends_the_server_and_its_workers(tmp_path):
    with serving_process(tmp_path, EXAMPLE) as site:
        site.select("SELECT * { ?s ?p ?o } LIMIT 1")
        workers = psutil.Process(site.process.pid).children(recursive=True)
        site.process.terminate()
        assert site.process.wait(30) == 0
    assert workers
    assert psutil.wait_procs(workers, timeout=30)[1] == []


def test_the_app_works_under_any_wsgi_server_and_mount_point(site):
    client = dmlex_ld.create_app(site.store).test_client()
    answer = client.get("/birds/id/goose?format=json", base_url="http://localhost/mounted/")
    assert answer.json["headword"] == "goose"
