"""The same store and site against each external engine, with the embedded store as the measure."""

import shutil
import subprocess

import pytest
import rdflib
import requests
from rdflib.compare import isomorphic

import dmlex_ld
from dmlex_ld.sparql.external import endpoint as client
from dmlex_ld.sparql.external import upload
from dmlex_ld.sparql.named import named_queries
from tests.companions.wordnets import merged_store, wordnet_file
from tests.engines import ROW_LIMIT, free_port, java_classes
from tests.samples import EXAMPLE, saved, shared
from tests.serving import BASE_URL, run, serving
from tests.store.relay import Reply, relayed

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def sites(engine, tmp_path_factory):
    """One site on the embedded graph, and one that has only the engine."""
    folder = tmp_path_factory.mktemp("sites")
    store = merged_store(folder)
    dmlex_ld.load(store, shared("cases/awkward-headwords.json"))
    members = [{"ref": "oie"}, {"ref": f"{store.base_url}birds/id/goose"}]
    french = {
        "langCode": "fr",
        "entries": [{"id": "oie", "headword": "oie"}],
        "relations": [{"type": "translation", "members": members}],
    }
    dmlex_ld.load(store, saved(folder, french, "oiseaux.json"))
    store.backup(folder / "remote")
    with serving(folder / "remote", "--endpoint", engine.query_url, engine.graph_store_url):
        pass
    shutil.rmtree(dmlex_ld.open_store(folder / "remote").generation().graph_folder)
    with serving(store.folder) as embedded, serving(folder / "remote") as external:
        yield embedded, external


def quads_in(store):
    generation = dmlex_ld.open_store(store.folder).generation()
    return [
        set(graphs.quads_for_pattern(None, None, None))
        for graphs in (generation.served, generation.graph)
    ]


def graph_names(engine, start):
    query = f'SELECT DISTINCT ?g {{ GRAPH ?g {{ ?s ?p ?o }} FILTER STRSTARTS(STR(?g), "{start}") }}'
    answer = requests.get(
        engine.query_url,
        {"query": query},
        headers={"Accept": "application/sparql-results+json"},
        timeout=60,
    )
    return {row["g"]["value"].removeprefix(start) for row in answer.json()["results"]["bindings"]}


def test_every_change_of_the_store_reaches_the_engine(engine, tmp_path):
    base = "https://changes.example/"
    options = (
        "--store",
        tmp_path / "s",
        "--base-url",
        base,
        "--endpoint",
        engine.query_url,
        engine.graph_store_url,
    )
    assert run("load", EXAMPLE, *options).returncode == 0
    store = dmlex_ld.open_store(tmp_path / "s")
    edited = saved(tmp_path, EXAMPLE.read_text("utf-8").replace("loud call", "honk"), "birds.xml")
    for change in (
        lambda: dmlex_ld.load(store, wordnet_file(tmp_path)),
        lambda: dmlex_ld.link(store, "birds", "fowl"),
        lambda: dmlex_ld.load(store, edited),
        lambda: store.remove("fowl"),
        store.rollback,
        lambda: store.rebase("https://moved.example/"),
    ):
        change()
        external, embedded = quads_in(store)
        assert external == embedded
    assert len(external) > ROW_LIMIT
    assert graph_names(engine, base) == graph_names(engine, "urn:dmlex-ld:") == set()
    assert (
        "dba"
        not in (store.folder / "endpoint.json")
        .read_text()
        .replace(engine.query_url, "")
        .partition("stamps")[0]
    )


def test_descriptions_and_pages_are_the_same(sites):
    embedded, external = sites
    entries = [row["e"] for row in embedded.select("SELECT ?e { ?e a dmlex:Entry }")]
    for iri in (*entries, "birds", "fowl/id/w-2", "birds/id/goose-animal"):
        graphs = [rdflib.Graph().parse(data=site.get(iri, "text/turtle").text) for site in sites]
        assert len(graphs[0]) and isomorphic(*graphs), iri
        assert external.get(iri, "text/html").text == embedded.get(iri, "text/html").text
    assert "dmlex:headword" in external.get("birds/id/goose?view=data").text
    assert external.get("birds/id/none").status_code == 404


@pytest.mark.parametrize("name", named_queries())
def test_named_queries_give_the_same_rows(sites, name):
    text = named_queries()[name].example_text()
    embedded, external = (
        sorted(sorted(row.items()) for row in site.select(text)) for site in sites
    )
    assert external == embedded != []


def test_the_endpoint_speaks_as_ours_does(sites):
    _, site = sites

    def ask(query, accept=None, **more):
        return site.get("sparql", accept, params={"query": query, **more})

    assert ask('ASK { <birds/id/goose> dmlex:headword "goose" }').json()["boolean"] is True
    assert (
        ask("ASK { ?s dmlex:headword ?o }", **{"default-graph-uri": f"{BASE_URL}fowl"}).json()[
            "boolean"
        ]
        is False
    )
    assert ask("SELECT ?h { <birds/id/goose> dmlex:headword ?h }", "text/csv").text.split() == [
        "h",
        "goose",
    ]
    assert (
        len(
            rdflib.Graph().parse(
                data=ask("CONSTRUCT WHERE { <birds/id/goose> dmlex:headword ?h }").text
            )
        )
        == 1
    )
    graphs = {row["g"] for row in site.select("SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }")}
    assert all(name.startswith(BASE_URL) for name in graphs)
    for refused in (
        f"DROP GRAPH <{BASE_URL}birds>",
        "SELECT (<bif:now>() AS ?n) {}",
        "DEFINE sql:log-enable 2 ASK {}",
    ):
        assert ask(refused).status_code == 400


@pytest.mark.parametrize("form", ["SELECT ?s ?p ?o", "CONSTRUCT"])
def test_a_result_is_whole_or_an_error(sites, engine, form):
    asked = {
        "query": f"{form} WHERE {{ ?s ?p ?o }}",
        "format": "tsv" if "?" in form else "ntriples",
    }
    embedded, external = (site.get("sparql", params=asked) for site in sites)
    if "crud" in engine.graph_store_url:
        assert external.status_code == 507
    else:
        assert sorted(external.text.splitlines()) == sorted(embedded.text.splitlines())


def test_an_upload_in_batches_outlasts_passing_faults(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(client, "_PAUSES", (0, 0))
    monkeypatch.setattr(upload, "BYTES_PER_BATCH", 30_000)
    with relayed(engine) as relay:
        relay.intercept = lambda *_: Reply(503) if is_third_upload(relay.calls) else None
        base = "https://faults.example/"
        store = dmlex_ld.open_store(tmp_path, base_url=base, endpoint=relay.endpoint)
        dmlex_ld.load(store, EXAMPLE)
        external, embedded = quads_in(store)
        assert len(relay.uploaded()) > len(external)
    assert external == embedded


def is_third_upload(calls):
    return calls[-1].kind == "upload" and sum(call.kind == "upload" for call in calls) % 3 == 0


def test_a_visitor_reaches_no_graph_of_the_engine_but_ours(sites, engine):
    other = "http://staff.example/pay"
    engine.add(other, f'<{other}> <{other}> "private" .'.encode())
    assert graph_names(engine, other) == {""}

    def finds(site, query, **graphs):
        answer = site.get("sparql", params={"query": query, **graphs}).json()
        return answer["boolean"] if "boolean" in answer else answer["results"]["bindings"]

    private, own = '{ ?s ?p "private" }', '{ ?s dmlex:headword "goose" }'
    for site in sites:
        assert not finds(site, f"ASK FROM <{other}> {private}")
        assert not finds(site, f"PREFIX s: <http://staff.example/> ASK from s:pay{private}")
        assert not finds(site, f"ASK FROM NAMED <{other}> {{ GRAPH ?g {private} }}")
        assert not finds(site, f"ASK FROM NAMED <birds> {private}")
        assert not finds(site, f"ASK {{ GRAPH <{other}> {private} }}")
        assert not finds(site, f"ASK {{ ?a ?b ?c.GRAPH<{other}>{private} }}")
        assert not finds(site, f"SELECT ?s {{ VALUES ?g {{ <{other}> }} GRAPH ?g {private} }}")
        assert not finds(site, f"SELECT ?s {{ BIND (<{other}> AS ?g) GRAPH ?g {private} }}")
        assert not finds(site, f"SELECT ?s {{ GRAPH ?g {private} FILTER (?g = <{other}>) }}")
        assert not finds(site, f"ASK {{ {{ SELECT ?s {private} }} }}")
        assert not finds(site, f"ASK {{ ?a ?b ?c FILTER EXISTS {{ GRAPH <{other}> {private} }} }}")
        assert not finds(site, f"ASK {{ ?a ?b ?c FILTER EXISTS {{ GRAPH ?g {private} }} }}")
        for query in (f"DESCRIBE <{other}>", f"DESCRIBE <{other}> FROM <birds>"):
            described = site.get("sparql", "text/turtle", params={"query": query})
            assert (described.status_code, "private" in described.text) == (200, False)
        assert finds(site, f"ASK {{ GRAPH <birds> {own} }}")
        assert not finds(site, f"ASK FROM <birds> {{ GRAPH ?g {private} }}")
        assert not finds(site, f"ASK {private}", **{"default-graph-uri": other})
        assert not finds(site, f"ASK {private}", **{"named-graph-uri": f"{BASE_URL}birds"})
        assert finds(site, f"ASK FROM <{other}> FROM <birds> {own}")
        assert finds(site, f"PREFIX b: <{BASE_URL}> ASK FROM NAMED b:birds {{ GRAPH ?g {own} }}")
        assert not finds(site, f"ASK FROM <oiseaux> {own}")


def test_a_visitors_own_error_is_no_fault_of_the_server(sites):
    query = "SELECT (1 / (?n - ?n) AS ?x) { ?s dmlex:listingOrder ?n } LIMIT 1"
    assert sites[1].get("sparql", params={"query": query}).status_code in (200, 400)


def test_wrong_credentials_and_an_absent_server_are_named(engine, tmp_path, monkeypatch):
    monkeypatch.setattr(client, "_PAUSES", ())
    absent = f"http://127.0.0.1:{free_port()}"
    with pytest.raises(dmlex_ld.DmlexError, match="cannot be reached"):
        dmlex_ld.load(
            dmlex_ld.open_store(tmp_path, endpoint=dmlex_ld.Endpoint(absent, absent)), EXAMPLE
        )
    assert dmlex_ld.open_store(tmp_path).datasets() == []
    if "crud" in engine.graph_store_url:
        monkeypatch.setenv(client.PASSWORD, "wrong")
        with pytest.raises(dmlex_ld.DmlexError, match=client.PASSWORD):
            dmlex_ld.load(dmlex_ld.open_store(tmp_path, endpoint=engine), EXAMPLE)


def test_health_fails_while_the_endpoint_is_down(tmp_path, monkeypatch):
    monkeypatch.setattr(client, "_PAUSES", ())
    dmlex_ld.load(tmp_path, EXAMPLE)
    assert dmlex_ld.create_app(tmp_path).test_client().get("/healthz").status_code == 200
    absent = f"http://127.0.0.1:{free_port()}"
    store = dmlex_ld.open_store(tmp_path, endpoint=dmlex_ld.Endpoint(absent, absent))
    assert dmlex_ld.create_app(store).test_client().get("/healthz").status_code == 503


def test_search_and_describe_work_there_too(sites):
    query = 'SELECT ?w { ?e search:headword "goo*" ; dmlex:headword ?w }'
    assert sites[1].select(query) == [{"w": "goose"}]
    assert "long neck" in sites[1].get("sparql", params={"query": "DESCRIBE <birds/id/goose>"}).text


def test_all_that_is_sent_passes_the_parsers_of_rdf4j(engine, tmp_path):
    with relayed(engine) as relay:
        base, endpoint = (
            "https://rdf4j.example/",
            dmlex_ld.Endpoint(f"{relay.root}/query?a=b", f"{relay.root}/store"),
        )
        store = dmlex_ld.open_store(
            tmp_path / "s", base_url=base, endpoint=endpoint, external_only=True
        )
        dmlex_ld.load(store, EXAMPLE, wordnet_file(tmp_path))
        dmlex_ld.load(
            store, saved(tmp_path, EXAMPLE.read_text("utf-8").replace("loud", "low"), "birds.xml")
        )
        for query in named_queries().values():
            list(
                store.named_query(
                    query.name, **{each.name: each.example for each in query.parameters}
                )
            )
        store.rebuild()
        store.remove("fowl")
    endings = {"query": "rq", "update": "ru", "upload": "ttl"}
    assert {call.kind for call in relay.calls} == endings.keys()
    files = [
        saved(tmp_path, c.text, f"{n}.{endings[c.kind]}") for n, c in enumerate(set(relay.calls))
    ]
    classes = java_classes(
        "rdf4j-*[a-z]",
        "slf4j-api",
        "slf4j-nop",
        "guava",
        "commons-io",
        "commons-text",
        "commons-lang3",
        "commons-codec",
    )
    command = ["java", "-cp", classes, shared("engines/Rdf4jParse.java"), *files]
    verdicts = subprocess.check_output(command, text=True).splitlines()
    assert verdicts == [f"ok   {file}" for file in files]


@pytest.mark.parametrize("status", [503, 429])
def test_an_update_that_timed_out_is_not_sent_again(engine, status):
    with relayed(engine) as relay:
        relay.intercept = lambda *_: Reply(status, b"Query timed out")
        with pytest.raises(dmlex_ld.DmlexError, match="timed out"):
            relay.endpoint.update("CLEAR SILENT GRAPH <urn:none>")
        assert len(relay.calls) == 1


def test_an_emptied_endpoint_is_an_error(engine, tmp_path):
    store = dmlex_ld.open_store(tmp_path, base_url="https://emptied.example/", endpoint=engine)
    dmlex_ld.load(store, EXAMPLE)
    site, paths = (
        dmlex_ld.create_app(store).test_client(),
        ("/healthz", "/birds/id/goose?format=turtle"),
    )
    for graph in store.generation().remote.names:
        engine.update(f"DROP SILENT GRAPH <{graph}>")
    assert [site.get(path).status_code for path in paths] == [503, 503]
    store.rebuild()
    assert [site.get(path).status_code for path in paths] == [200, 200]
