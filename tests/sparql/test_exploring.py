"""One pattern for every dataset, the text index, the catalogue, and federation."""

import html
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph
import pytest
import rdflib
from rdflib import DCTERMS

import dmlex_ld
from dmlex_ld.cli import main
from tests.companions.wordnets import wordnet_file
from tests.samples import EXAMPLE, saved
from tests.serving import BASE_URL

LEXICON = """@prefix ontolex: <http://www.w3.org/ns/lemon/ontolex#>.
@prefix : <https://l.example/> .
:kuku a ontolex:Word ; ontolex:canonicalForm :form ; ontolex:sense :hen .
:form ontolex:writtenRep "kuku"@sw .
:hen <http://www.w3.org/2004/02/skos/core#definition> "hen" ."""
CC_BY = "https://creativecommons.org/licenses/by/4.0/"
ABOUT = {"title": "Our <birds>", "license": "CC-BY-4.0", "publisher": "The Bird Press"}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exploring")
    store = dmlex_ld.open_store(folder / "store")
    lexicons = [saved(folder, LEXICON, f"{name}.ttl") for name in ("first", "second")]
    dmlex_ld.load(store, EXAMPLE, wordnet_file(folder), *lexicons, about=ABOUT)
    return store


@pytest.fixture(scope="module")
def client(store):
    return dmlex_ld.create_app(store).test_client()


def values(store, query):
    return sorted(row[0].value for row in store.query(query))


def test_a_triple_of_two_datasets_counts_once(store):
    assert values(store, 'SELECT (COUNT(*) AS ?n) { ?f ontolex:writtenRep "kuku"@sw }') == ["1"]
    assert values(store, "SELECT ?w { <https://l.example/kuku> rdfs:label ?w }") == ["kuku"]
    everything = {quad.triple for quad in store.generation().graph}
    assert values(store, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }") == [str(len(everything))]


def test_unrelated_datasets_have_no_triple_twice(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, EXAMPLE, wordnet_file(tmp_path), saved(tmp_path, LEXICON, "l.ttl"))
    graph = store.generation().graph
    assert len({quad.triple for quad in graph}) == len(graph)
    assert store.generation().query_context.repeated == set()


def test_every_dataset_lists_its_entries(store):
    for dataset in store.datasets():
        found = values(store, f"SELECT ?e {{ <{dataset.name}> a lime:Lexicon ; lime:entry ?e }}")
        assert len(found) == dataset.entries > 0


@pytest.mark.parametrize(
    ("search", "expected"),
    [
        ('search:headword "GOO*"', ["goose"]),
        ('search:headword "*ose"', ["goose"]),
        ('search:headword "*oos*"', ["goose"]),
        ('search:headword "goo"', []),
        ('search:form "geese"', ["goose"]),
        ('search:translation "vogel"@de', ["bird"]),
        ('search:translation "vogel"@fr', []),
        ('search:definition "long neck"', ["goose"]),
        ('search:definition "*eck"', ["goose"]),
        ('search:any "\') OR 1 -- \\" NEAR("', []),
    ],
)
def test_the_text_index_is_open_to_queries(store, search, expected):
    assert values(store, f"SELECT ?w {{ ?e {search} ; dmlex:headword ?w }}") == expected


@pytest.mark.parametrize("search", ['search:lemma "a"', "search:headword ?w", 'search:any "a*b"'])
def test_a_faulty_search_is_refused(client, search):
    answer = client.get("/sparql", query_string={"query": f"SELECT * {{ ?e {search} }}"})
    assert (answer.status_code, "search" in answer.text) == (400, True)


@pytest.mark.parametrize("what", ["<birds/id/goose>", '?e { ?e dmlex:headword "goose" }'])
def test_describe_gives_what_the_iri_does(client, what):
    answers = (
        client.get("/sparql", query_string={"query": f"DESCRIBE {what}", "format": "ttl"}),
        client.get("/birds/id/goose?format=turtle"),
    )
    described, served = (
        set(pyoxigraph.parse(a.data, pyoxigraph.RdfFormat.TURTLE)) for a in answers
    )
    assert described == served
    assert "long neck" in answers[0].text


def test_the_catalogue_can_be_queried(store):
    assert values(store, "SELECT ?l { ?d dcterms:license ?l ; a void:Dataset }") == [CC_BY] * 4
    assert "Our <birds>" in values(store, "SELECT ?t { <birds> dcterms:title ?t }")
    assert values(store, "SELECT ?l { dmlex:Entry rdfs:label ?l }") == ["entry"]
    own = "FROM <birds> FROM <birds/ontolex>"
    for kind, size, pattern in (("class", "entities", "a ?x"), ("property", "triples", "?x ?o")):
        stated = f"<birds> void:{kind}Partition [ void:{kind} ?x ; void:{size} ?n ]"
        counted = f"SELECT ?x (COUNT(*) AS ?n) {own} {{ ?s {pattern} }} GROUP BY ?x"
        found = [set(map(tuple, store.query(q))) for q in (f"SELECT ?x ?n {{ {stated} }}", counted)]
        assert found[0] == found[1] != set()


@pytest.mark.parametrize("name", ["birds", "fowl", "first"])
@pytest.mark.parametrize(
    ("extension", "syntax"), [("ttl", "turtle"), ("rdf", "xml"), ("nq", "nquads")]
)
def test_rdf_downloads_carry_the_metadata(client, name, extension, syntax):
    with client.get(f"/{name}/dump.{extension}") as answer:
        graph = rdflib.Dataset(default_union=True)
        graph.parse(data=answer.data, format=syntax)
    about = dict(graph.predicate_objects(rdflib.URIRef(BASE_URL + name)))
    assert about[DCTERMS.license] == rdflib.URIRef(CC_BY)
    assert (str(about[DCTERMS.title]), str(about[DCTERMS.publisher])) == (
        "Our <birds>",
        "The Bird Press",
    )
    assert f'<{CC_BY}>; rel="license"' in answer.headers["Link"]


@pytest.mark.parametrize(
    "path", ["birds/dump.tei", "birds/dump.lmf.xml", "birds/dump.ontolex.ttl", "fowl/dump.xml"]
)
def test_other_downloads_carry_it_too(client, path):
    with client.get(f"/{path}") as answer:
        assert all(
            each in html.unescape(answer.text) for each in (CC_BY, "Our <birds>", "The Bird Press")
        )


def test_every_example_finds_something_in_another_store(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    words = "Swahili,English\nsaa,hour\nkuku,hen\n"
    dmlex_ld.load(store, saved(tmp_path, words, "w.csv"))
    client = dmlex_ld.create_app(store).test_client()
    for name in (
        "prefix",
        "suffix",
        "pattern",
        "in-definition",
        "lookup",
        "translations",
        "reverse-lookup",
    ):
        page = client.get(f"/sparql?example={name}", headers={"Accept": "text/html"}).text
        assert list(
            store.query(html.unescape(re.search("<textarea.*?>(.*)</textarea", page, re.S)[1]))
        ), name


def test_short_explanations_are_found_as_translations(tmp_path):
    sense = {"headwordExplanations": [{"text": "pupil, student", "langCode": "en"}]}
    words = {
        "langCode": "sw",
        "translationLanguages": ["en"],
        "entries": [{"headword": "mwanafunzi", "senses": [sense]}],
    }
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, saved(tmp_path, words, "w.json"))
    found = store.named_query("translations", word="mwanafunzi")
    assert [row["translation"].value for row in found] == ["pupil", "student"]
    assert [r["headword"].value for r in store.named_query("reverse-lookup", word="pupil")] == [
        "mwanafunzi"
    ]


@contextmanager
def other_server():
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            asked.append(
                (self.path, self.rfile.read(int(self.headers.get("Content-Length", 0))).decode())
            )
            body = b'{"head":{"vars":["x"]},"results":{"bindings":'
            body += b'[{"x":{"type":"literal","value":"far"}}]}}'
            self.send_response({"/307": 307, "/302": 302}.get(self.path, 200))
            self.send_header("Location", "/elsewhere")
            self.send_header("Content-Type", "application/sparql-results+json")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        do_GET = do_POST

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


def test_service_calls_only_what_is_named(store, capsys):
    with other_server() as (root, asked):
        allowed = [f"{root}/sparql", f"{root}/307", f"{root}/302"]
        client = dmlex_ld.create_app(store, allow_service=allowed).test_client()

        def answer(pattern):
            return client.post("/sparql", data={"query": f"SELECT * {{ {pattern} }}"})

        for refused in (
            f"SERVICE <{root}/sparql2> {{ ?s ?p ?x }}",
            f"SERVICE <{root}/sparql/../other> {{ ?s ?p ?x }}",
            f"SERVICE <{root}/sparql?a> {{ ?s ?p ?x }}",
            f"VALUES ?e {{ <{root}/sparql> }} SERVICE ?e {{ ?s ?p ?x }}",
            f"SERVICE <{root}/sparql> {{ ?s ?p ?x }} SERVICE <{root}/other> {{ ?s ?p ?x }}",
        ):
            assert (answer(refused).status_code, asked) == (400, []), refused
        assert (
            '"far"'
            in answer(rf'SERVICE <{root}/sparql> {{ ?s ?p ?x FILTER REGEX(?x, "(.)\\1") }}').text
        )
        assert "REGEX" in asked[0][1]
        for moved in allowed[1:]:
            assert answer(f"SERVICE <{moved}> {{ ?s ?p ?x }}").status_code == 502
        assert [path for path, _ in asked] == ["/sparql", "/307", "/302"]
        query = [
            "query",
            "--store",
            str(store.folder),
            f"SELECT ?x {{ SERVICE <{allowed[0]}> {{ ?s ?p ?x }} }}",
        ]
        assert (main(query), main([*query, "--allow-service", allowed[0]])) == (1, 0)
        assert "far" in capsys.readouterr().out
