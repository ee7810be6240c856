"""The site under a path prefix, behind nginx with the configuration from the docs."""

import os
import re
import subprocess
import sys
from urllib.parse import urljoin, urlsplit

import lxml.html
import pytest

from tests.samples import PROJECT, saved
from tests.serving import Site, run, serving
from tests.web.long_words import LONG
from tests.web.plain_host import nginx, program

pytestmark = pytest.mark.slow

PUBLIC = "https://example.org/dictionaries/"


def documented(language):
    page = (PROJECT / "docs" / "deployment.md").read_text(encoding="utf-8")
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


def music(folder, definition):
    entries = [
        {"headword": "AC/DC", "senses": [{"definitions": [{"text": definition}]}]},
        {"headword": "žluť 100%?", "senses": [{"definitions": [{"text": "a colour"}]}]},
        {"id": "amp", "headword": "amplifier"},
        {"headword": "plim", "senses": [{"definitions": [{"text": f"{LONG} {definition}"}]}]},
        {"headword": "drov", "senses": [{"definitions": [{"text": LONG * 5}]}]},
    ]
    return saved(folder, {"langCode": "en", "entries": entries}, "music.json")


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nginx")
    store = folder / "store"
    assert not run("load", music(folder, "band"), "--store", store, "--base-url", PUBLIC).returncode
    with serving(store, music(folder, "rock")) as site:
        location = documented("nginx").replace(":8000", f":{urlsplit(site.url).port}")
        with nginx(folder, location) as (url, proxy):
            yield Site(f"{url}dictionaries/", store, proxy)


@pytest.mark.parametrize(
    "place",
    ["", "music", "music/index", "music/entry/AC%2FDC~0~0", "search?q=a", "music/entry/amp"],
)
def test_every_link_and_file_of_a_page_stays_under_the_prefix(proxied, place):
    page = proxied.get(place, "text/html")
    assert page.status_code == (404 if place.endswith("/amp") else 200)
    links = {
        urljoin(page.url, link) for _, _, link, _ in lxml.html.fromstring(page.text).iterlinks()
    }
    links.discard(f"{page.url}#main")
    own = {link for link in links if link.startswith(urljoin(proxied.url, "/"))}
    assert any("/-/static/" in link for link in own)
    assert [link for link in links - own if urlsplit(link).hostname == "127.0.0.1"] == []
    for link in own:
        assert link.startswith(proxied.url)
        answer = proxied.get(link.removeprefix(proxied.url), "*/*", allow_redirects=False)
        assert answer.status_code < 400, link


@pytest.mark.parametrize(("typed", "headword"), [("AC/", "AC/DC"), ("žlu", "žluť 100%?")])
def test_suggestions_and_search_lead_to_a_headword_with_reserved_signs(proxied, typed, headword):
    suggested = proxied.get("-/suggest", params={"q": typed}).json()
    assert headword in str(suggested)
    (row,) = proxied.select(f'SELECT ?entry {{ ?entry dmlex:headword "{headword}" }}')
    place = row["entry"].removeprefix(PUBLIC)
    assert headword in proxied.get(place, "text/html").text
    assert f"<{row['entry']}>" in proxied.get(place, "application/n-triples").text


@pytest.mark.parametrize(
    ("place", "status", "target"),
    [
        ("music/entry/AC%2FDC~0~0/sense/0~band", 301, "music/entry/AC%2FDC~0~0/sense/0~rock"),
        ("music/entry/amplifier", 303, "music/id/amp"),
    ],
)
def test_redirects_keep_the_prefix(proxied, place, status, target):
    answer = proxied.get(place, "text/turtle", allow_redirects=False)
    assert answer.status_code == status
    assert urljoin(answer.url, answer.headers["Location"]) == proxied.at(target)
    assert proxied.get(target, "text/turtle", allow_redirects=False).status_code == 200


def test_senses_with_long_definitions_pass_the_proxy(proxied):
    for row in proxied.select("SELECT ?sense { ?entry dmlex:sense ?sense }"):
        assert proxied.get(row["sense"].removeprefix(PUBLIC)).status_code == 200
    for ending, status in (("rock", 303), ("band", 301)):
        answer = proxied.get(f"music/entry/plim~0~0/sense/0~{LONG} {ending}", "text/turtle")
        assert [step.status_code for step in (*answer.history, answer)] == [status, 200]
        assert f"{LONG} rock" in answer.text


def test_the_longest_query_allowed_passes_the_proxy(proxied):
    query = "ASK { ?entry dmlex:headword 'AC/DC' } #".ljust(100_000, "𐌰")
    answer = proxied.request("POST", "sparql", "application/json", data={"query": query})
    assert answer.json()["boolean"] is True


def test_a_dump_is_what_export_writes(proxied):
    exported = run("export", "music", "-", "--to", "xml", "--store", proxied.store).stdout
    assert proxied.get("music/dump.xml").content.decode() == exported


def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "dmlex-ld.service"
    unit.write_text(documented("ini").replace("/opt/dmlex/bin/dmlex-ld", sys.executable))
    command = [program("systemd-analyze"), "verify", os.fspath(unit)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert unit.name not in done.stderr
