"""What becomes of suggestions as the store changes."""

import gzip
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
import requests
from filelock import FileLock

import dmlex_ld
from dmlex_ld.cli import main
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.queue import Queue
from tests.history.editions import KETTLE, LADLE, NEW_KETTLE, D, entry, load, values
from tests.samples import OF_DATASETS
from tests.serving import serving_process
from tests.suggestions.visitors import PASSWORD, Visitor, annotation, comments, post

pytestmark = pytest.mark.slow

TEXTS = "SELECT ?text { [] oa:hasBody/rdf:value ?text }"
LAGGING = "does not show them all yet"


@pytest.fixture
def served(store):
    with serving_process(
        store.folder, "--suggestions", "--processes", 2, "--suggestion-rate", 999
    ) as site:
        yield site


def test_what_was_acknowledged_survives_a_kill_a_load_a_rollback_and_a_backup(
    store, served, tmp_path
):
    acknowledged = []

    def send(number):
        with suppress(requests.RequestException):
            if post(served, annotation(f"text {number}")).status_code == 201:
                acknowledged.append(f"text {number}")

    with ThreadPoolExecutor(6) as threads:
        sending = threads.map(send, range(600))
        while len(acknowledged) < 40:
            time.sleep(0.01)
        server = psutil.Process(served.process.pid)
        for process in [server, *server.children(recursive=True)]:
            process.kill()
        list(sending)
    assert len(acknowledged) < 600
    load(store, NEW_KETTLE)
    store.rollback()
    store.backup(tmp_path / "copy")
    kept = Queue(SuggestionsDatabase(tmp_path / "copy")).listed("pending")
    assert set(acknowledged) <= {each.text for each in kept}
    with serving_process(tmp_path / "copy", "--suggestions") as restored:
        assert kept[0].text in Visitor(restored, "reviewer").queue()


def test_a_rollback_undoes_the_load_and_none_of_the_decisions(store, served):
    reviewer = Visitor(served, "reviewer")
    reviewer.publish(annotation("withdrawn later"))
    load(store, NEW_KETTLE, LADLE)
    for number in range(3):
        reviewer.publish(annotation(f"kept {number}"))
    reviewer.decide("withdrawn later", "rejected", seen="accepted")
    store.rollback()
    assert "boiling" in served.get("words/id/kettle", "text/html").text
    assert (
        comments(served, "words/id/kettle")
        == values(store, TEXTS)
        == ["kept 0", "kept 1", "kept 2"]
    )
    with pytest.raises(dmlex_ld.DmlexError, match="no earlier state"):
        store.rollback()


def test_comments_follow_their_entries_and_senses(store, served):
    def banks(*texts):
        return [entry("bank", text, homographNumber=str(n)) for n, text in enumerate(texts, 1)]

    river, money = "a river's edge", "a firm that lends money"
    load(store, KETTLE, entry("colander", "a bowl with holes"), *banks(river, money))
    reviewer = Visitor(served, "reviewer")
    reviewer.publish(annotation("on a river", f"{D}/entry/bank~0~1"))
    reviewer.publish(annotation("on a bowl", f"{D}/entry/colander~0~0"))
    sense = f"{D}/entry/kettle~0~0/sense/0~a%20pot%20for%20boiling%20water"
    reviewer.publish(annotation("on a pot", sense))
    post(served, annotation("on money", f"{D}/entry/bank~0~2"))

    load(store, NEW_KETTLE, entry("cullender", "a bowl with holes"), *banks("oars", river, money))
    reviewer.decide("on money", "accepted")
    shown = [comments(served, f"words/entry/bank~0~{n}") for n in (1, 2, 3)]
    assert shown == [[], ["on a river"], ["on money"]]
    assert comments(served, "words/entry/cullender~0~0") == ["on a bowl"]
    (target,) = values(store, "SELECT ?t { [] oa:hasTarget ?t; oa:hasBody/rdf:value 'on a pot' }")
    assert target.endswith("heating%20water")

    load(store, *banks(money))
    assert comments(served, "words/entry/bank~0~1") == values(store, TEXTS) == ["on money"]
    assert served.get("words/id/kettle").status_code == 410
    store.rollback()
    store.rebase("https://example.org/")
    assert len(values(store, TEXTS)) == 4
    assert store.datasets()[0].triples == len(list(store.query(f"SELECT * {{ {OF_DATASETS} }}")))


def test_a_decision_made_during_a_load_is_published_after_it(store, served):
    post(served, annotation("patient"))
    reviewer = Visitor(served, "reviewer")
    with FileLock(store.folder / "lock"):
        answer = reviewer.submit("-/review", id=reviewer.queue()["patient"], decision="accepted")
        assert answer.status_code == 303
        assert LAGGING in reviewer.request("GET", "-/review").text
    deadline = time.monotonic() + 60
    while not comments(served, "words/id/kettle") and time.monotonic() < deadline:
        time.sleep(0.1)
    assert comments(served, "words/id/kettle") == ["patient"]
    assert LAGGING not in reviewer.request("GET", "-/review").text


def test_a_decision_that_a_kill_left_unpublished_shows_at_the_next_start(store):
    with serving_process(store.folder, "--suggestions") as site:
        identifier = post(site, annotation("late")).json()["id"].rpartition("/")[2]
    Queue(SuggestionsDatabase(store.folder)).decide([identifier], "pending", "accepted", "reviewer")
    with serving_process(store.folder, "--suggestions") as site:
        assert comments(site, "words/id/kettle") == ["late"]


@pytest.mark.parametrize("command", ["static", "backup"])
def test_a_copy_lacks_a_comment_whose_withdrawal_a_kill_left_unpublished(store, tmp_path, command):
    with serving_process(store.folder, "--suggestions") as site:
        published = Visitor(site, "reviewer").publish(annotation("regretted"))
    identifier = published.json()["id"].rpartition("/")[2]
    Queue(SuggestionsDatabase(store.folder)).decide([identifier], "accepted", "rejected", "x")
    assert main([command, str(tmp_path / "copy"), "--store", str(store.folder)]) == 0
    files = [f for f in (tmp_path / "copy").rglob("*") if f.suffix in (".html", ".ttl", ".json")]
    assert files
    assert not [f for f in files if b"regretted" in f.read_bytes()]


def test_a_withdrawal_that_failed_is_told_and_tried_again(store, served):
    reviewer = Visitor(served, "reviewer")
    reviewer.publish(annotation("regretted"))
    inventory = store.generation().folder / "inventory.json"
    inventory.write_text('{"dataset-words/media.sqlite": [1, 1]}')  # No change can be made now.
    reviewer.decide("regretted", "rejected", seen="accepted")
    assert LAGGING in reviewer.request("GET", "-/review").text
    assert comments(served, "words/id/kettle") == ["regretted"]
    inventory.write_text("{}")
    deadline = time.monotonic() + 60
    while LAGGING in reviewer.request("GET", "-/review").text and time.monotonic() < deadline:
        time.sleep(0.1)
    assert comments(served, "words/id/kettle") == []


def test_nothing_private_reaches_the_published_files_or_the_log(store, tmp_path, capfd):
    creator = {"name": "Credited", "email": "private@example.org"}
    with serving_process(store.folder, "--suggestions") as site:
        reviewer = Visitor(site, "reviewer")
        post(site, annotation("private: waiting", creator=creator))
        post(site, annotation("private: rejected", creator=creator))
        reviewer.decide("private: rejected", "rejected")
        reviewer.publish(annotation("private: a correction", motivation="editing"))
        reviewer.publish(annotation("for everyone", creator=creator))
        Visitor(site).submit("-/sign-in", name="reviewer", password="private guess")
        load(store, NEW_KETTLE)
        public = [str(site.select("SELECT * { ?s ?p ?o }")), site.get("words/dump.nq").text]
        public.append(site.get("-/annotations/").text)
    assert main(["static", str(tmp_path / "site"), "--store", str(store.folder)]) == 0
    public.append((tmp_path / "site/words/id/kettle/index.html").read_text("utf-8"))
    assert all("for everyone" in text and "Credited" in text for text in public)
    assert "-/suggestion" not in public[-1]
    files = [f for f in tmp_path.rglob("*") if f.is_file() and f.name != "suggestions.sqlite"]
    contents = [(gzip.decompress if f.suffix == ".gz" else bytes)(f.read_bytes()) for f in files]
    for content in (*contents, *(text.encode() for text in (*public, *capfd.readouterr()))):
        for secret in ("private:", "private@", "private guess", PASSWORD, "scrypt"):
            assert secret.encode() not in content
