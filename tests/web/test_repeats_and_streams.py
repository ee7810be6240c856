"""Answers over HTTP that are asked for again, or that take long to make."""

import gzip
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import quote

import psutil
import pytest
import requests

import dmlex_ld
from tests.samples import saved
from tests.serving import serving
from tests.sparql.endpoint import eventually
from tests.web.test_serving import edition

COUNT = 2500
QUERY = "sparql?query=" + quote("SELECT ?h { ?e dmlex:headword ?h } ORDER BY ?h LIMIT 2")


def words(folder, numbers):
    entries = [
        {"id": f"e{n}", "headword": f"wörd {n}", "senses": [{"definitions": [{"text": f"{n}"}]}]}
        for n in numbers
    ]
    return saved(folder, {"langCode": "en", "entries": entries}, "words.json")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repeats")
    with serving(folder / "store", edition(folder, 0), "--processes", 1) as site:
        yield site


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Reloaded with insertions, so that the index's numbers are not in the file's order."""
    folder = tmp_path_factory.mktemp("streams")
    dmlex_ld.load(folder / "store", words(folder, [n for n in range(COUNT) if n % 999]))
    dmlex_ld.load(folder / "store", words(folder, range(COUNT)))
    with serving(folder / "store") as site:
        yield site


@pytest.mark.parametrize(
    "path", [QUERY, f"{QUERY}&format=xml", "sparql?query=ASK", "words/id/e1", "words/id/none"]
)
def test_the_server_answers_as_the_app_does(small, path):
    client = dmlex_ld.create_app(small.store).test_client()
    for accept in ["text/html", "text/csv", "text/turtle", "*/*", "image/png"] * 2:
        expected, given = (
            client.get(f"/{path}", headers={"Accept": accept}),
            small.get(path, accept),
        )
        assert (given.status_code, given.content) == (expected.status_code, expected.data)
        del given.headers["Date"], given.headers["Server"]
        assert given.headers == dict(expected.headers)
        if given.ok:
            again = small.get(path, accept, headers={"If-None-Match": given.headers["ETag"]})
            assert (again.status_code, again.content) == (304, b"")


def test_a_load_and_a_rollback_show_at_once(small, tmp_path):
    def editions():
        return [
            small.get(path, "*/*").text.count("edition 0") > 0 for path in (QUERY, "words/id/e1")
        ]

    assert editions() == [True, True]
    dmlex_ld.load(small.store, edition(tmp_path, 1))
    assert editions() == [False, False]
    dmlex_ld.open_store(small.store).rollback()
    assert editions() == [True, True]


@pytest.mark.parametrize(
    ("asked", "numbers"), [("", range(COUNT)), ("?offset=7&limit=2001", range(7, 2008))]
)
def test_a_long_list_is_streamed_in_the_order_of_the_file(large, asked, numbers):
    answer = large.get(f"elexis/list/words{asked}")
    assert answer.headers["Transfer-Encoding"] == "chunked"
    assert [each["lemma"] for each in answer.json()] == [f"wörd {n}" for n in numbers]
    known = {"If-None-Match": answer.headers["ETag"]}
    assert large.get(f"elexis/list/words{asked}", headers=known).status_code == 304


@pytest.mark.parametrize("extension", ["nq", "xml.gz", "sqlite"])
def test_all_who_ask_for_a_first_download_get_the_file_that_is_kept(large, extension):
    with ThreadPoolExecutor() as pool:
        answers = list(pool.map(large.get, [f"words/dump.{extension}"] * 5))
    later = large.get(f"words/dump.{extension}")
    assert int(later.headers["Content-Length"]) == len(later.content)
    for answer in answers:
        assert answer.content == later.content
        for name in ("ETag", "Content-Type", "Content-Disposition"):
            assert answer.headers[name] == later.headers[name]
    content = gzip.decompress(later.content) if extension.endswith(".gz") else later.content
    assert f"wörd {COUNT - 1}".encode() in content


def maker_of(site, dump):
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            if any(argument.endswith(dump) for argument in process.cmdline()):
                return process
    return None


def pause_if_drafting(maker, site, dump):
    """It stands still while we look, so that it cannot finish meanwhile."""
    maker.suspend()
    if list(site.store.glob(f"dumps/*/.draft-{dump}-*")):
        return True
    maker.resume()
    return False


def test_a_download_whose_maker_is_killed_fails_and_leaves_nothing(large):
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(large.get, "words/dump.jsonld")
        maker = eventually(lambda: maker_of(large, "words.jsonld"))
        eventually(lambda: pause_if_drafting(maker, large, "words.jsonld"))
        maker.kill()
        assert answer.result().status_code == 503
    assert list(large.store.glob("dumps/*/.*")) == []
    assert requests.get(large.at("words/dump.jsonld"), timeout=60).json()
