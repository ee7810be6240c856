import gzip
import io
import re
from urllib.parse import urldefrag, urljoin
from xml.etree import ElementTree

import pytest
import rdflib
import requests
from rdflib.namespace import DCAT, DCTERMS, VOID

import dmlex_ld
from dmlex_ld.store import dumps
from tests.samples import EXAMPLE, OF_DATASETS, PROJECT, as_json, saved, shared, unordered
from tests.serving import BASE_URL, run, serving
from tests.web.markup import text_of, tree, with_class

BIRDS = rdflib.URIRef(f"{BASE_URL}birds")
LICENSE = "https://creativecommons.org/licenses/by/4.0/"


def crawl(site, is_followed):
    """Return the status of each address of the site that can be reached from its first page."""
    statuses, pending = {}, [site.url]
    with requests.Session() as session:
        session.trust_env = False
        while pending:
            url = pending.pop()
            if url not in statuses and url.startswith(site.url) and is_followed(url):
                answer = session.get(url, headers={"Accept": "text/html,*/*;q=0.8"})
                statuses[url] = answer.status_code
                if answer.headers["Content-Type"].startswith("text/html"):
                    links = re.findall(r' (?:href|src)="([^"]*)"', answer.text)
                    pending += [urldefrag(urljoin(url, e.replace("&amp;", "&"))).url for e in links]
    return statuses


@pytest.mark.slow
def test_a_crawl_of_linked_datasets_finds_no_broken_link(merged):
    statuses = crawl(merged, lambda url: "format=" not in url or "goose" in url)
    assert {url for url, status in statuses.items() if status != 200} == set()
    assert {merged.at(path) for path in ("birds/id/plume", "fowl/id/w-3", "de/dump.xml")} < {
        *statuses
    }


@pytest.mark.slow
def test_a_crawl_of_the_abui_wordnets_pages_finds_no_broken_link(tmp_path):
    with serving(tmp_path, EXAMPLE, shared("data/wordnet/abwn.xml")) as site:
        # The views of single senses are of one kind, and would take minutes.
        statuses = crawl(
            site, lambda url: not re.search(r"[?&](view|format|query|uri)=|lex\d+-", url)
        )
    assert {url for url, status in statuses.items() if status != 200} == set()
    assert len(statuses) > 1476 + 1400


def test_a_datasets_particulars_are_on_its_page_and_in_void_and_outlive_a_reload(tmp_path):
    given = (
        "--title",
        "Birds & co",
        "--license",
        LICENSE,
        "--publisher",
        "Us",
        "--citation",
        "Us 2026",
    )
    assert run("load", EXAMPLE, "--store", tmp_path / "s", *given).returncode == 0
    edited = saved(tmp_path, EXAMPLE.read_text("utf-8").replace('"lit"/>', '"odd"/>'), "birds.xml")
    with serving(tmp_path / "s", edited) as site:
        answer = site.get("birds")
        page = text_of(tree(answer).find(".//main"))
        void = rdflib.Graph().parse(data=site.get(".well-known/void").text)
        counted = site.select(f"SELECT (COUNT(*) AS ?n) {{ {OF_DATASETS} }}")[0]["n"]
    for text in (
        "Birds & co",
        "9 entries",
        "German, Czech, Arabic",
        "Us 2026",
        "undeclared-tag",
        "noun 7",
    ):
        assert text in page
    assert str(tmp_path) not in answer.text
    assert f'<{LICENSE}>; rel="license"' in answer.headers["Link"]
    assert void.value(BIRDS, DCTERMS.license) == rdflib.URIRef(LICENSE)
    assert str(void.value(BIRDS, VOID.triples)) == counted
    assert (rdflib.URIRef(BASE_URL), DCAT.dataset, BIRDS) in void


def test_each_dump_is_the_dataset_and_is_made_once(site, tmp_path):
    links = [a.get("href") for a in with_class(tree(site.get("birds")), "downloads")[0]]
    assert len(links) == 16
    for extension in (
        "xml",
        "json",
        "nvh",
        "sqlite",
        "sql",
        "ttl",
        "rdf",
        "jsonld",
        "nq",
        "xml.gz",
    ):
        file = saved(tmp_path, site.get(f"birds/dump.{extension}").content)
        assert unordered(as_json(file)) == unordered(as_json(EXAMPLE))
    (kept,) = site.store.glob("dumps/*/birds.xml")
    before = kept.stat()
    first = site.get("birds/dump.xml")
    assert (kept.stat().st_ino, kept.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)
    assert (
        site.get("birds/dump.xml", headers={"If-None-Match": first.headers["ETag"]}).status_code
        == 304
    )
    assert site.get("birds/dump.exe").status_code == 404


def test_a_large_dump_is_made_by_another_process_and_goes_with_its_dataset(tmp_path, monkeypatch):
    monkeypatch.setattr(dumps, "_MADE_HERE_UP_TO_TRIPLES", 0)
    store = dmlex_ld.open_store(tmp_path)
    dmlex_ld.load(store, EXAMPLE)
    file = dumps.prepare(store.generation(), "birds", "nt.gz")
    assert (BIRDS, None, None) in rdflib.Graph().parse(
        data=gzip.decompress(file.read_bytes()), format="nt"
    )
    store.remove("birds")
    assert not file.exists()


def test_sitemaps_list_every_entry(site):
    def addresses(path):
        root = ElementTree.parse(io.BytesIO(site.get(path).content))
        return [each.text for each in root.iter("{http://www.sitemaps.org/schemas/sitemap/0.9}loc")]

    start = re.search("Sitemap: (.*)", site.get("robots.txt").text)[1]
    listed = {url for sitemap in addresses(start) for url in addresses(sitemap)}
    assert listed == {
        str(BIRDS),
        *(row["e"] for row in site.select("SELECT ?e { ?e a dmlex:Entry }")),
    }


@pytest.mark.parametrize("path", ["", "birds", "birds/id/goose", "search?q=duck"])
def test_an_unchanged_page_gets_304(site, path):
    tag = site.get(path).headers["ETag"]
    assert site.get(path, headers={"If-None-Match": tag}).status_code == 304
    assert site.get(path, "application/json", headers={"If-None-Match": tag}).status_code == 200


def test_link_headers_lead_to_the_other_formats(site):
    answer = site.get("birds/id/goose")
    links = requests.utils.parse_header_links(answer.headers["Link"])
    alternates = [link for link in links if link["rel"] == "alternate"]
    assert len(alternates) == 6
    for link in alternates:
        assert (
            site.get(urljoin("birds/id/goose", link["url"]))
            .headers["Content-Type"]
            .startswith(link["type"])
        )


@pytest.mark.parametrize("path", ["ontology/dmlex.ttl", "shapes/core.ttl"])
def test_the_ontology_and_shapes_are_served(site, path):
    assert site.get(f"-/{path}").content == (PROJECT / path).read_bytes()
