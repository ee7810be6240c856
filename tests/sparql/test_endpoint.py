import io
from xml.etree import ElementTree

import pytest
import rdflib
import requests
import SPARQLWrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from rdflib.query import Result

from dmlex_ld import create_app
from dmlex_ld.model.terms import DMLEX
from tests.samples import EXAMPLE
from tests.sparql.endpoint import BIRDS, birds_store, column, get, served

SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
SELECT = "SELECT ?word { ?entry dmlex:headword ?word }"
CONSTRUCT = "CONSTRUCT WHERE { ?entry dmlex:headword ?word }"
WORDS = sorted("".join(e.itertext()) for e in ElementTree.parse(EXAMPLE).iterfind(".//{*}headword"))
DIRECT = {"Content-Type": "application/sparql-query"}


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with served(birds_store(tmp_path_factory.mktemp("store")), query_length=50_000) as url:
        yield url


def media_type(response):
    return response.headers["Content-Type"].partition(";")[0]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("json", "application/sparql-results+json"),
        ("xml", "application/sparql-results+xml"),
        ("csv", "text/csv"),
        ("tsv", "text/tab-separated-values"),
    ],
)
def test_rows_come_in_the_format_asked_for(url, name, expected):
    for response in (
        get(url, SELECT, f"text/turtle, */*;q=0.1, {expected};q=0.5"),
        get(url, SELECT, "text/html", format=name),
        get(url, SELECT, output=expected),
        requests.post(url, {"query": SELECT, "results": name}),
    ):
        assert media_type(response) == expected
        rows = Result.parse(io.BytesIO(response.content), format=name)
        assert sorted(str(word) for (word,) in rows) == WORDS


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("turtle", "text/turtle"),
        ("jsonld", "application/ld+json"),
        ("rdfxml", "application/rdf+xml"),
        ("ntriples", "application/n-triples"),
    ],
)
def test_graphs_come_in_the_format_asked_for(url, name, expected):
    for response in (get(url, CONSTRUCT, expected), get(url, CONSTRUCT, format=name)):
        assert media_type(response) == expected
        graph = rdflib.Graph().parse(data=response.content, format=expected)
        assert sorted(str(word) for _, _, word in graph) == WORDS


def test_a_format_that_does_not_fit_the_query_gets_406_and_the_choices(url):
    for response in (get(url, CONSTRUCT, "text/csv"), get(url, CONSTRUCT, format="csv")):
        assert response.status_code == 406
        assert "text/turtle" in response.text
    assert get(url, SELECT, "image/png").status_code == 406


def test_the_dataset_is_the_union_unless_the_query_or_the_request_names_one(url):
    view = f"{BIRDS}/ontolex"
    graphs = "SELECT DISTINCT ?g {} {{ GRAPH ?g {{ ?s ?p ?o }} }}"
    from_view = SELECT.replace("{", f"FROM <{view}> {{")
    assert get(url, "ASK { ?a dmlex:headword [] . ?b ontolex:writtenRep [] }").json()["boolean"]
    assert column(get(url, from_view)) == []
    assert column(get(url, SELECT.replace("{", "from<birds>{"))) == WORDS
    assert column(get(url, SELECT, default_graph_uri=view)) == []
    assert column(get(url, SELECT, named_graph_uri=BIRDS)) == []
    assert column(get(url, from_view, default_graph_uri=[BIRDS, BIRDS])) == WORDS
    assert column(get(url, graphs.format(f"FROM NAMED <{view}>"))) == [view]
    assert column(get(url, graphs.format(""), named_graph_uri=view)) == [view]
    assert column(get(url, graphs.format(""), default_graph_uri=view)) == []


@pytest.mark.filterwarnings("ignore::DeprecationWarning:SPARQLWrapper")
@pytest.mark.parametrize("way", ["GET", "urlencoded", "postdirectly"])
def test_sparqlwrapper_reads_rows_and_graphs(url, way):
    def converted(query, return_format):
        client = SPARQLWrapper.SPARQLWrapper(url, returnFormat=return_format)
        if way != "GET":
            client.setMethod(SPARQLWrapper.POST)
            client.setRequestMethod(way)
        client.setQuery(query)
        return client.queryAndConvert()

    rows = converted(SELECT, "json")["results"]["bindings"]
    assert sorted(row["word"]["value"] for row in rows) == WORDS
    assert len(converted(SELECT, "xml").getElementsByTagName("result")) == len(WORDS)
    assert b'"goose"' in converted(SELECT, "tsv").splitlines()
    assert b"goose" in converted(SELECT, "csv").splitlines()
    for name in ("xml", "rdf+xml", "json-ld"):
        assert len(converted(CONSTRUCT, name)) == len(WORDS)
    for name in ("turtle", "n3"):
        assert len(rdflib.Graph().parse(data=converted(CONSTRUCT, name))) == len(WORDS)


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflib_uses_the_endpoint_as_a_store(url, method):
    graph = rdflib.Graph(SPARQLStore(url, method=method), identifier=BIRDS)
    assert sorted(map(str, graph.objects(None, rdflib.URIRef(DMLEX + "headword")))) == WORDS
    assert graph.query('ASK { ?entry dmlex:headword "goose" }').askAnswer
    assert len(graph.query(CONSTRUCT).graph) == len(WORDS)


def test_without_a_query_programs_get_the_description_and_browsers_the_page(url):
    response = get(url)
    description = rdflib.Graph().parse(data=response.content, format=media_type(response))
    service = description.value(None, rdflib.RDF.type, SD.Service)
    assert str(description.value(service, SD.endpoint)) == "http://localhost:8000/sparql"
    names = description.objects(service, SD.defaultDataset / SD.namedGraph / SD.name)
    assert {BIRDS, f"{BIRDS}/ontolex"} <= set(map(str, names))
    assert media_type(get(url, accept="text/html,*/*;q=0.8")) == "text/html"


def test_text_outside_ascii_arrives_unchanged(url):
    query = 'SELECT ("ž 鳥 🐦 +&%" AS ?text) {}'
    assert column(get(url, query)) == ["ž 鳥 🐦 +&%"]
    assert column(requests.post(url, query.encode(), headers=DIRECT)) == ["ž 鳥 🐦 +&%"]


@pytest.mark.parametrize(
    ("sent", "status", "words"),
    [
        ({"data": {"query": "ASK {\n?s ?p }"}}, 400, "line 2"),
        ({"data": {"query": "ASK { <script> }"}}, 400, "syntax error"),
        ({"data": {"query": "DROP ALL"}}, 400, "read-only"),
        ({"data": {"update": "DROP ALL"}}, 403, "read-only"),
        ({"data": {"format": "json"}}, 400, "exactly one query"),
        ({"data": {"query": "ASK {}", "default-graph-uri": "a b"}}, 400, "not an IRI"),
        ({"data": {"query": b"ASK {} # \xff"}}, 400, "UTF-8"),
        ({"data": b"ASK {} # \xff", "headers": DIRECT}, 400, "UTF-8"),
        ({"data": {"query": "ASK {}" + " " * 50_000}}, 413, "50,000 characters"),
        ({"data": {"query": "ASK " + "{" * 9000 + "}" * 9000}}, 400, "100 deep"),
        ({"data": {"query": r'SELECT ("\u0001" AS ?x) {}', "format": "xml"}}, 406, "XML cannot"),
        ({"json": {"query": "ASK {}"}}, 415, "application/sparql-query"),
    ],
)
def test_a_bad_request_gets_its_cause_in_plain_text(url, sent, status, words):
    response = requests.post(url, **sent)
    assert (response.status_code, media_type(response)) == (status, "text/plain")
    assert words in response.text


def test_a_huge_body_is_refused_also_where_the_server_sets_no_limit(tmp_path):
    client = create_app(birds_store(tmp_path)).test_client()
    response = client.post("/sparql", data={"query": "ASK {}", "padding": "x" * 2_000_000})
    assert (response.status_code, "100,000 characters" in response.text) == (413, True)
