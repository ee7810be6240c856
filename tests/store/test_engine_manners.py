"""Other engines' addresses and ways of signing in, mocked before a real Oxigraph, and faults."""

import base64

import pytest

import dmlex_ld
from dmlex_ld.sparql.external import endpoint as client
from dmlex_ld.sparql.external import graphs
from dmlex_ld.sparql.external.client import PASSWORD, TOKEN, UPDATE_URL, USER
from tests.engines import started
from tests.samples import EXAMPLE
from tests.store.relay import Reply, relayed
from tests.store.test_external_only import edited, embedded, new_store, published

pytestmark = pytest.mark.slow

SECRET = "s3cr3t-wörd"
BASIC = "Basic " + base64.b64encode(f"ann:{SECRET}".encode()).decode()
RDF4J = "/rdf4j-server/repositories/words"


@pytest.fixture(scope="module")
def oxigraph(tmp_path_factory):
    with started("oxigraph", tmp_path_factory.mktemp("engine")) as endpoint:
        yield endpoint


@pytest.fixture
def relay(oxigraph, monkeypatch):
    monkeypatch.setattr(client, "_PAUSES", ())
    with relayed(oxigraph) as running:
        yield running


def disguise(relay, query, upload, update):
    paths = {"query": query, "upload": upload, "update": update}
    relay.intercept = lambda call, _: None if call.path == paths[call.kind] else Reply(404)
    return dmlex_ld.Endpoint(relay.root + query, relay.root + upload)


@pytest.mark.parametrize(
    "paths",
    [
        ("/words/sparql", "/words/data", "/words/update"),
        ("/words/query", "/words/data", "/words/update"),
        ("/words/sparql", "/words", "/words"),
        (RDF4J, f"{RDF4J}/rdf-graphs/service", f"{RDF4J}/statements"),
        ("/", "/", "/"),
    ],
)
def test_updates_go_to_the_engines_usual_address(relay, tmp_path, paths):
    store = new_store(tmp_path, disguise(relay, *paths))
    dmlex_ld.load(store, edited(tmp_path))
    assert published(store) == embedded(store, tmp_path, edited(tmp_path))


def test_another_update_address_is_advised_and_remembered(relay, tmp_path, monkeypatch):
    endpoint = disguise(relay, "/q", "/g", "/u")
    with pytest.raises(dmlex_ld.DmlexError, match=UPDATE_URL):
        new_store(tmp_path, endpoint)
    monkeypatch.setenv(UPDATE_URL, f"{relay.root}/u")
    store = new_store(tmp_path, endpoint)
    monkeypatch.delenv(UPDATE_URL)
    dmlex_ld.load(dmlex_ld.open_store(store.folder, endpoint=endpoint), edited(tmp_path))
    store.rollback()
    assert published(store) == embedded(store, tmp_path, EXAMPLE)


@pytest.mark.parametrize(
    ("settings", "expected", "refusal", "guarded"),
    [
        ({TOKEN: "s3cr3t"}, "Bearer s3cr3t", Reply(403), ("update", "upload")),
        ({TOKEN: "s3cr3t"}, "Bearer s3cr3t", Reply(401), ("update", "upload", "query")),
        (
            {USER: "ann", PASSWORD: SECRET},
            BASIC,
            Reply(401, b"", [("WWW-Authenticate", 'Basic realm="words"')]),
            ("update", "upload"),
        ),
    ],
)
def test_signing_in_leaves_no_secret(
    relay, tmp_path, monkeypatch, settings, expected, refusal, guarded
):
    def guard(call, _):
        return refusal if call.kind in guarded and call.authorization != expected else None

    relay.intercept = guard
    with pytest.raises(dmlex_ld.DmlexError, match=next(iter(settings))):
        new_store(tmp_path, relay.endpoint)
    for name, value in settings.items():
        monkeypatch.setenv(name, value)
    relay.calls.clear()
    address = f"{relay.root}/store?access-token=s3cr3t"
    store = new_store(tmp_path, dmlex_ld.Endpoint(relay.endpoint.query_url, address))
    assert published(store)
    assert not any(call.authorization for call in relay.calls if call.kind not in guarded)
    assert not any(b"s3cr3t" in file.read_bytes() for file in store.folder.rglob("*.json"))


def test_the_cause_of_a_refusal_is_shown(relay, tmp_path):
    page = f"<html><head><style>{'p {} ' * 500}</style></head><body><h3>Disk full</h3></body>"
    relay.intercept = lambda call, _: Reply(500, page.encode()) if call.kind == "upload" else None
    with pytest.raises(dmlex_ld.DmlexError, match=r"answered 500: Disk full$"):
        new_store(tmp_path, relay.endpoint)


def test_a_visitor_is_told_whose_fault_it_is(relay, tmp_path):
    store = new_store(tmp_path, relay.endpoint)
    site = dmlex_ld.create_app(store).test_client()

    def ask(query):
        return site.get("/sparql", query_string={"query": query})

    def cut_short(_call, pass_on):
        whole = pass_on().body
        return Reply(200, whole[: whole.index(b"\n") + 1], [("Content-Length", len(whole))])

    relay.intercept = cut_short
    assert ask("CONSTRUCT WHERE { ?s dmlex:headword ?o }").status_code == 502
    relay.intercept = lambda _, pass_on: Reply(200, pass_on().body[:-40])
    assert ask("SELECT * { ?s dmlex:headword ?o }").status_code == 502
    relay.intercept = lambda call, _: Reply(500, b"No such sum") if "1/0" in call.text else None
    refused = ask("SELECT (1/0 AS ?n) {}")
    assert (refused.status_code, "No such sum" in refused.text) == (400, True)
    relay.intercept = lambda *_: Reply(500, b"Out of order")
    assert ask("ASK {}").status_code == 502
    relay.intercept = lambda *_: Reply(503, b"Query timed out")
    assert ask("ASK { ?s ?p 1 }").status_code == 504


def test_paging_is_complete_when_rows_come_in_any_order(relay, tmp_path, monkeypatch):
    store = new_store(tmp_path, relay.endpoint)
    monkeypatch.setattr(graphs, "_ROWS_AT_FIRST", 50)
    monkeypatch.setattr(graphs, "_ROWS_PER_PAGE", 400)
    quads = list(store.generation().served.quads_for_pattern(None, None, None))
    assert len(quads) == len(set(quads))
    assert set(quads) == embedded(store, tmp_path, EXAMPLE)
    paged = [call.text for call in relay.calls if "OFFSET" in call.text]
    assert len(paged) > 1 and all("ORDER BY" in text for text in paged)
