import json
from urllib.parse import urljoin

import pytest
import rdflib
from rdflib.compare import isomorphic

from dmlex_ld.model.terms import PREFIXES
from tests.samples import EXAMPLE, as_json, saved
from tests.serving import BASE_URL, serving
from tests.web.conftest import CASES
from tests.web.markup import text_of, tree

DMLEX = rdflib.Namespace(PREFIXES["dmlex"])
ONTOLEX = rdflib.Namespace(PREFIXES["ontolex"])
GOOSE = f"{BASE_URL}birds/id/goose"
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


def graph_of(response):
    assert response.status_code == 200, response.url
    media_type = response.headers["Content-Type"].partition(";")[0]
    return rdflib.Graph().parse(data=response.content, format=media_type)


def minted_iris(site):
    rows = site.select(
        "SELECT DISTINCT ?x "
        "{ { GRAPH ?g { { ?x ?p ?o } UNION { ?s ?p ?x } } } UNION { GRAPH ?x {} } "
        "FILTER (!STRENDS(COALESCE(STR(?g), ''), '/void')) "
        f'FILTER (isIRI(?x) && STRSTARTS(STR(?x), "{BASE_URL}")) }}'
    )
    return [row["x"] for row in rows]


def test_every_minted_iri_answers_with_data_about_it_and_with_a_page(site):
    iris = minted_iris(site)
    assert len(iris) > 200
    for iri in iris:
        data = site.get(iri, "application/n-triples", allow_redirects=False)
        assert data.status_code == 200, iri
        assert f"<{iri}> <" in data.text
        assert site.get(iri, BROWSER, allow_redirects=False).status_code == 200, iri


def test_an_entry_is_described_with_its_descendants_in_both_vocabularies(site):
    graph = graph_of(site.get(GOOSE, "text/turtle"))
    goose = rdflib.URIRef(GOOSE)

    def values(path):
        return set(graph.objects(goose, path))

    assert values(DMLEX.sense / DMLEX.headwordTranslation / DMLEX.text) == {
        rdflib.Literal("Gans"),
        rdflib.Literal("husa"),
    }
    assert values(ONTOLEX.canonicalForm / ONTOLEX.writtenRep) == {rdflib.Literal("goose", "en")}
    assert values(ONTOLEX.sense / ONTOLEX.reference) == values(DMLEX.sense)
    assert list(graph.objects(None, DMLEX.headword)) == [rdflib.Literal("goose")]


def test_all_rdf_syntaxes_give_the_same_graph(site):
    turtle = graph_of(site.get(GOOSE, "text/turtle"))
    for name in ("jsonld", "rdfxml", "ntriples"):
        assert isomorphic(graph_of(site.get(GOOSE, BROWSER, params={"format": name})), turtle)


@pytest.mark.parametrize("name", ["xml", "json"])
def test_an_entry_comes_as_dmlex(site, tmp_path, name):
    answer = site.get(GOOSE, f"application/{name}")
    expected = next(e for e in as_json(EXAMPLE)["entries"] if e["headword"] == "goose")
    assert as_json(saved(tmp_path, answer.content)) == expected


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        (None, "text/html"),
        (BROWSER, "text/html"),
        ("text/turtle, */*", "text/turtle"),
        ("text/html;q=0.2, application/ld+json;q=0.9", "application/ld+json"),
        ("text/html;q=0, */*", "text/turtle"),
        ("TEXT/Turtle; charset=utf-8", "text/turtle"),
        ("image/png, application/rdf+xml;q=0.1", "application/rdf+xml"),
    ],
)
def test_the_accept_header_decides(site, accept, expected):
    answer = site.get(GOOSE, accept)
    assert answer.headers["Content-Type"].partition(";")[0] == expected
    assert "Accept" in answer.headers["Vary"]


def test_an_unavailable_type_gets_406_and_the_choices(site):
    for answer in site.get(GOOSE, "image/png"), site.get(GOOSE, params={"format": "png"}):
        assert answer.status_code == 406
        assert "turtle" in answer.text


def test_head_has_the_headers_of_get_and_no_body(site):
    head, get = (site.request(method, GOOSE, "text/turtle") for method in ("HEAD", "GET"))
    assert head.content == b""
    assert head.headers["Content-Length"] == str(len(get.content))


def test_other_origins_may_read(site):
    assert site.get("nothing").headers["Access-Control-Allow-Origin"] == "*"
    preflight = site.request("OPTIONS", "sparql", headers={"Origin": "https://example.org"})
    assert "POST" in preflight.headers["Access-Control-Allow-Methods"]


@pytest.mark.parametrize(
    ("address", "identifier"),
    [
        ("entry/duck~v~2", "duck-move"),
        ("entry/goose~n", "goose"),
        ("entry/duck~n~1/sense/0~its%20meat,%20as%20food", "duck-meat"),
    ],
)
def test_an_address_leads_to_the_iri_of_its_object(site, address, identifier):
    answer = site.get(f"birds/{address}", allow_redirects=False)
    assert answer.status_code == 303
    assert urljoin(answer.url, answer.headers["Location"]) == site.at(f"birds/id/{identifier}")


@pytest.mark.parametrize(
    "path",
    ["birds/id/dodo", "birds/entry/", "birds/id/goose/x", "x", "birds/%FF", "birds//", "%00"],
)
def test_an_unknown_path_is_404(site, path):
    assert site.get(path).status_code == 404


def test_describe_answers_for_any_iri_in_the_store(site):
    assert site.get("describe", "text/turtle", params={"uri": GOOSE}).text.count("goose") > 10
    noun = site.get("describe", BROWSER, params={"uri": PREFIXES["lexinfo"] + "noun"})
    assert "birds/id/goose" in noun.text
    assert site.get("describe", params={"uri": "http://example.org/none"}).status_code == 404
    assert site.get("describe", params={"uri": "not an IRI"}).status_code == 400


def test_awkward_headwords_dereference_and_stay_text(tmp_path):
    file = CASES / "awkward-headwords.json"
    entries = {e["headword"]: e for e in json.loads(file.read_text(encoding="utf-8"))["entries"]}
    with serving(tmp_path, file) as site:
        rows = site.select("SELECT * { ?entry dmlex:headword ?headword }")
        assert len({row["entry"] for row in rows}) == len(entries) == 16
        for row in rows:
            assert site.get(row["entry"], "application/json").json() == entries[row["headword"]]
            page = tree(site.get(row["entry"], BROWSER))
            assert text_of(page.find(".//h1")) == row["headword"]
            assert page.find(".//article//script") is None
        for iri in minted_iris(site):
            assert site.get(iri, "text/turtle", allow_redirects=False).status_code == 200, iri


def test_ids_that_look_like_paths_dereference(tmp_path):
    ids = ["..", ".", "a/b", "a//b", "http://x/y?z#w", "100%25", "žluť", "a b"]
    entries = [{"id": each, "headword": f"word {each}"} for each in ids]
    with serving(tmp_path / "s", saved(tmp_path, {"langCode": "en", "entries": entries})) as site:
        rows = site.select("SELECT * { ?entry dmlex:headword ?headword }")
        found = [site.get(row["entry"], "application/json").json()["id"] for row in rows]
    assert sorted(found) == sorted(ids)


@pytest.mark.parametrize("prefix", ["", "words/"])
def test_a_base_url_with_a_path_works_whether_a_proxy_strips_it_or_not(tmp_path, prefix):
    with serving(tmp_path, EXAMPLE, "--base-url", "https://example.org/words") as site:
        data = site.get(f"{prefix}birds/id/goose", "application/n-triples")
        assert "<https://example.org/words/birds/id/goose> " in data.text
        answer = site.get(f"{prefix}birds/id/goose", BROWSER)
        links = [urljoin(answer.url, a.get("href")) for a in tree(answer).iter("a")]
        assert site.at(f"{prefix}birds/id/bird-animal") in links
