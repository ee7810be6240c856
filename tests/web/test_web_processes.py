"""The lives of the processes of `serve`, and what it takes from a connection."""

import http.client
import os
import signal
import socket
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import quote, urlsplit

import psutil
import pytest
import requests

import dmlex_ld
from dmlex_ld.web import server
from tests.samples import EXAMPLE
from tests.serving import run, serving, serving_process
from tests.sparql.endpoint import ENDLESS, eventually, has_ended, query_processes
from tests.web.test_serving import edition

pytestmark = pytest.mark.slow

with_fork = pytest.mark.skipif(sys.platform == "win32", reason="Windows has one web process")


def web_processes(site, count=2):
    def found():
        alive = [
            child for child in psutil.Process(site.process.pid).children() if not has_ended(child)
        ]
        return alive if len(alive) == count else None

    return eventually(found)


@with_fork
def test_killed_web_processes_are_replaced_and_no_visitor_sees_a_mixed_state(tmp_path):
    done = threading.Event()

    def visit(site):
        seen = set()
        while not done.is_set():
            try:
                rows = site.select("SELECT ?headword { ?entry dmlex:headword ?headword }")
                assert site.get("words/id/e7", "text/html").text.rstrip().endswith("</html>")
            except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                continue  # The process died with this request, and the client can tell.
            assert len(rows) == 30
            (number,) = {row["headword"].split()[-1] for row in rows}
            seen.add(number)
        return seen

    options = "--processes", 2, "--workers", 1, "--query-timeout", 60
    with (
        serving_process(tmp_path / "s", edition(tmp_path, 0), *options) as site,
        ThreadPoolExecutor() as pool,
    ):
        visitors = [pool.submit(visit, site) for _ in range(3)]
        try:
            for number in range(1, 4):
                dmlex_ld.load(site.store, edition(tmp_path, number))
                victim = web_processes(site)[0]
                family = [victim, *victim.children()]
                victim.kill()
                eventually(lambda family=family: all(map(has_ended, family)))
            web_processes(site)
        finally:
            done.set()
        assert set().union(*(visitor.result() for visitor in visitors))
        for _ in range(6):
            assert site.select('SELECT * { ?e dmlex:headword "word 0 of edition 3" }')


@with_fork
def test_the_turn_of_a_killed_process_is_free_again(tmp_path):
    options = "--processes", 2, "--workers", 1, "--query-timeout", 60
    with serving_process(tmp_path, EXAMPLE, *options) as site, ThreadPoolExecutor() as pool:
        pool.submit(site.select, ENDLESS)
        (running,) = eventually(lambda: query_processes(dmlex_ld.open_store(tmp_path)))
        running.parent().kill()
        for number in range(6):
            assert site.select(f"SELECT ({number} AS ?n) {{}}") == [{"n": str(number)}]


@with_fork
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 0), ("SIGKILL", -9)])
def test_nothing_stays_behind(tmp_path, monkeypatch, name, status):
    store, temporary = tmp_path / "store", tmp_path / "temporary"
    dmlex_ld.load(store, EXAMPLE)
    store.chmod(0o555)
    temporary.mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    with serving_process(store, "--processes", 2) as site, ThreadPoolExecutor() as pool:
        assert site.get("birds/dump.xml").ok
        assert list(temporary.rglob("birds.xml"))
        pool.submit(site.select, ENDLESS)
        eventually(lambda: query_processes(dmlex_ld.open_store(store)))
        family = psutil.Process(site.process.pid).children(recursive=True)
        os.kill(site.process.pid, getattr(signal, name))
        assert site.process.wait(30) == status
        eventually(lambda: all(map(has_ended, family)))
    assert list(temporary.iterdir()) == []


def test_a_second_server_cannot_share_the_port(site):
    done = run("serve", "--store", site.store, "--port", urlsplit(site.url).port)
    assert (done.returncode, "--port" in done.stderr) == (1, True)


def connect(site):
    return closing(http.client.HTTPConnection("127.0.0.1", urlsplit(site.url).port, timeout=30))


def test_a_long_query_fits_in_a_url(site):
    with connect(site) as connection:
        connection.request("GET", "/sparql?query=" + quote("ASK {} #" + "x" * 90_000))
        assert b"true" in connection.getresponse().read()


@pytest.mark.parametrize(("length", "status"), [(255_000, 200), (256_001, 431), (300_000, 431)])
def test_a_url_that_is_sent_whole_has_a_limit(site, length, status):
    with connect(site) as connection:
        connection.request("GET", "/sparql?query=ASK%7B%7D&pad=".ljust(length, "x"))
        assert connection.getresponse().status == status


@pytest.mark.parametrize("start", ["/healthz?pad=", "/"])
def test_a_url_has_a_limit_on_any_server(tmp_path, start):
    client = dmlex_ld.create_app(tmp_path).test_client()
    with client.get("/-/static/site.css?pad=".ljust(256_000, "x")) as answer:
        assert answer.status_code == 200
    assert client.get(start.ljust(256_002, "x")).status_code == 414


def test_a_head_without_end_is_refused(site):
    with socket.create_connection(("127.0.0.1", urlsplit(site.url).port), 30) as client:
        client.sendall(b"GET / HTTP/1.1\r\nX-Long: ".ljust(256_001, b"x"))
        assert client.recv(100).split()[1] == b"431"


def test_a_large_body_is_refused_before_it_is_sent(site):
    with connect(site) as connection:
        connection.request("POST", "/sparql", headers={"Content-Length": str(10**9)})
        assert connection.getresponse().status == 413


def test_a_query_is_read_from_a_client_that_offers_http_2(site):
    offer = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""}
    with connect(site) as connection:
        headers = {**offer, "Content-Type": "application/sparql-query"}
        connection.request("POST", "/sparql", b"ASK {}", headers)
        assert b"true" in connection.getresponse().read()


def test_clients_that_trickle_are_dropped_and_keep_no_visitor_out(site, monkeypatch):
    monkeypatch.setattr(server, "PATIENCE_SECONDS", 2)
    with serving(site.store) as impatient, ExitStack() as stack:
        address = "127.0.0.1", urlsplit(impatient.url).port
        clients = [stack.enter_context(socket.create_connection(address)) for _ in range(200)]

        def all_are_dropped():
            assert impatient.get("healthz").ok
            for client in list(clients):
                try:
                    client.sendall(b"G")
                except OSError:
                    clients.remove(client)
            return not clients

        eventually(all_are_dropped)
