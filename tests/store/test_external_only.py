"""A store with no graph of its own, with an embedded store of the same data as the measure."""

import gzip
import secrets
import shutil

import pyoxigraph
import pytest
import rdflib
from rdflib.compare import isomorphic

import dmlex_ld
from dmlex_ld.sparql.external import endpoint as client
from dmlex_ld.sparql.external import upload
from dmlex_ld.sparql.named import named_queries
from dmlex_ld.store import dumps
from tests.companions.wordnets import merged_store, wordnet_file
from tests.pointers.pivot import pivot_dictionary
from tests.samples import EXAMPLE, saved
from tests.serving import run, serving
from tests.store.relay import Reply, relayed

pytestmark = pytest.mark.slow

TIMED_OUT = Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out")
SWITCH = "INSERT { GRAPH"
BOTH_KINDS = pytest.mark.parametrize("external_only", [True, False])


@pytest.fixture
def relay(engine, monkeypatch):
    monkeypatch.setattr(client, "_PAUSES", (0,))
    with relayed(engine) as running:
        yield running


def new_store(folder, endpoint, external_only=True):
    base = f"https://{secrets.token_hex(4)}.example/"
    store = dmlex_ld.open_store(
        folder / "s", base_url=base, endpoint=endpoint, external_only=external_only
    )
    dmlex_ld.load(store, EXAMPLE)
    return dmlex_ld.open_store(store.folder)


def edited(folder, new="honk", old="loud call"):
    return saved(folder, EXAMPLE.read_text("utf-8").replace(old, new), "birds.xml")


def published(store):
    served = dmlex_ld.open_store(store.folder).generation().served
    return set(served.quads_for_pattern(None, None, None))


def embedded(store, folder, file):
    twin = dmlex_ld.open_store(folder / secrets.token_hex(4), base_url=store.base_url)
    dmlex_ld.load(twin, file)
    return published(twin)


def test_every_change_gives_what_an_embedded_store_has(engine, tmp_path):
    store = new_store(tmp_path, engine)
    twin = dmlex_ld.open_store(tmp_path / "twin", base_url=store.base_url)
    dmlex_ld.load(twin, EXAMPLE)
    for change in (
        lambda each: dmlex_ld.load(each, wordnet_file(tmp_path)),
        lambda each: dmlex_ld.link(each, "birds", "fowl"),
        lambda each: dmlex_ld.load(each, edited(tmp_path, "goose-fowl", "goose-animal")),
        lambda each: each.remove("fowl"),
        lambda each: each.rollback(),
        lambda each: each.rebuild(),
        lambda each: each.rebase(twin.base_url + "moved/"),
    ):
        change(store)
        change(twin)
        assert published(store) == published(twin)
        assert not list(store.folder.glob("generations/*/graph"))
    nquads = [dumps.prepare(each.generation(), "birds", "nq.gz") for each in (store, twin)]
    ours, theirs = (set(gzip.decompress(file.read_bytes()).splitlines()) for file in nquads)
    assert ours == theirs
    assert set(store.graph("birds")) == set(twin.graph("birds"))
    goose = rdflib.URIRef(f"{store.base_url}birds/id/goose")
    assert set(store.graph()[goose]) == set(twin.graph()[goose]) != set()
    described = f"CONSTRUCT WHERE {{ <{goose}> ?p ?o }}"
    assert set(store.query(described)) == set(twin.query(described))
    assert store.query("ASK { ?s a dmlex:Entry }")
    assert not store.query("ASK { ?s a dmlex:Nothing }")


@pytest.fixture(scope="module")
def pair(engine, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    local = merged_store(folder)
    dmlex_ld.load(local, pivot_dictionary(folder))
    local.rebase("https://named.example/")
    local.backup(folder / "remote")
    remote = dmlex_ld.open_store(folder / "remote", endpoint=engine, external_only=True)
    remote.bring_endpoint_up_to_date()
    assert not remote.generation().graph_folder.exists()
    return local, remote


@pytest.mark.parametrize("query", named_queries().values(), ids=named_queries())
def test_every_named_query_agrees_with_the_embedded_store(pair, query):
    trials = [{each.name: each.example for each in query.parameters}]
    if [each.name for each in query.parameters if not each.optional] == ["word"]:
        trials += [{"word": word} for word in ("geese", "bird", "bois", 'a" } \\')]
    found = 0
    for given in trials:
        local, remote = (
            sorted(tuple(map(str, row)) for row in store.named_query(query.name, **given))
            for store in pair
        )
        assert remote == local, given
        found += len(local)
    assert found


@BOTH_KINDS
def test_a_reload_and_a_rollback_send_only_the_difference(relay, tmp_path, external_only):
    store = new_store(tmp_path, relay.endpoint, external_only)
    before, after = published(store), embedded(store, tmp_path, edited(tmp_path))
    for change, expected in (
        (lambda: dmlex_ld.load(store, edited(tmp_path)), after),
        (store.rollback, before),
    ):
        relay.calls.clear()
        change()
        assert 0 < len(relay.uploaded()) == len(before ^ after)
        assert published(store) == expected


def test_markup_in_a_definition_is_text(engine, tmp_path):
    store = new_store(tmp_path, engine)
    file = edited(tmp_path, r'&lt;html&gt; \&lt;p about="x" itemscope&gt; &lt;rdf:RDF&gt;')
    dmlex_ld.load(store, file)
    assert published(store) == embedded(store, tmp_path, file)


@BOTH_KINDS
@pytest.mark.parametrize("failure", ["upload", "refused switch", "lost answer"])
def test_a_failed_load_leaves_the_published_data(relay, tmp_path, failure, external_only):
    store = new_store(tmp_path, relay.endpoint, external_only)
    before, failures = published(store), [Reply(503, b"out of order")] * 2

    def fail(call, pass_on):
        is_switch = call.kind == "update" and SWITCH in call.text
        if failures and (call.kind == "upload" if failure == "upload" else is_switch):
            if failure == "lost answer":
                pass_on()
            return failures.pop()
        return None

    relay.intercept = fail
    with pytest.raises(dmlex_ld.DmlexError, match="out of order"):
        dmlex_ld.load(store, edited(tmp_path))
    assert published(store) == before


def test_serving_undoes_a_load_that_lost_the_endpoint(relay, tmp_path):
    store = new_store(tmp_path, relay.endpoint)
    before = published(store)

    def go_down(call, pass_on):
        if SWITCH in call.text:
            pass_on()
        return Reply(503) if any(SWITCH in each.text for each in relay.calls) else None

    relay.intercept = go_down
    with pytest.raises(dmlex_ld.DmlexError):
        dmlex_ld.load(store, edited(tmp_path))
    relay.intercept = lambda *_: None
    assert published(store) != before
    store.bring_endpoint_up_to_date()
    assert published(store) == before


def test_a_change_over_the_time_limit_is_made_in_steps(relay, tmp_path, monkeypatch):
    monkeypatch.setattr(upload, "_TRIPLES_PER_STEP", 800)
    store = new_store(tmp_path, relay.endpoint)
    slow = SWITCH, f"DROP SILENT GRAPH <{store.base_url}", "LIMIT 800"
    relay.intercept = lambda call, _: TIMED_OUT if any(w in call.text for w in slow) else None
    file = edited(tmp_path, "goose-fowl", "goose-animal")
    for change in (lambda: dmlex_ld.load(store, file), store.rebuild):
        change()
        assert published(store) == embedded(store, tmp_path, file)
    remote = store.generation().remote
    store.remove("birds")
    left = {quad.graph_name.value for quad in remote.quads_for_pattern(None, None, None)}
    assert left == {store.generation().catalogue_graph}


def test_a_difference_is_never_applied_to_another_version(engine, tmp_path):
    store = new_store(tmp_path, engine)
    shutil.copytree(store.folder, tmp_path / "old")
    dmlex_ld.load(store, edited(tmp_path))
    file = edited(tmp_path, "Federvieh", "Vogel")
    dmlex_ld.load(tmp_path / "old", file)
    assert published(store) == embedded(store, tmp_path, file)
    engine.update(f"CLEAR GRAPH <{store.base_url}birds>")
    dmlex_ld.load(tmp_path / "old", EXAMPLE)
    assert published(store) == embedded(store, tmp_path, EXAMPLE)


def test_two_servers_on_copies_front_one_store(relay, tmp_path):
    addresses = relay.endpoint.query_url, relay.endpoint.graph_store_url
    base, folder = "https://two.example/", tmp_path / "s"
    options = "--store", folder, "--base-url", base, "--endpoint", *addresses, "--external-only"
    assert run("load", EXAMPLE, *options).returncode == 0
    shutil.copytree(folder, tmp_path / "a")
    dmlex_ld.open_store(folder).backup(tmp_path / "b")
    relay.calls.clear()
    with serving(tmp_path / "a") as first, serving(tmp_path / "b") as second:
        pages = [site.get("birds/id/goose", "text/html").text for site in (first, second)]
        assert "loud call" in pages[0] and pages[0] == pages[1]
        texts = [site.get("birds/id/goose", "text/turtle").text for site in (first, second)]
        assert isomorphic(*(rdflib.Graph().parse(data=text) for text in texts))
        assert {call.kind for call in relay.calls} == {"query"}
        honks = 'SELECT ?t { ?s dmlex:text ?t FILTER CONTAINS(?t, "honk") }'
        assert first.select(honks) == []
        dmlex_ld.load(folder, edited(tmp_path))
        assert first.select(honks) == second.select(honks) != []


def test_an_old_copy_warns_and_sends_nothing(relay, tmp_path, caplog):
    store = new_store(tmp_path, relay.endpoint)
    store.backup(tmp_path / "old")
    old, before = dmlex_ld.open_store(tmp_path / "old"), published(store)
    dmlex_ld.load(store, edited(tmp_path))
    old.bring_endpoint_up_to_date()
    assert "another version" in caplog.text
    assert published(store) != before
    old.rebuild()
    assert published(store) == before


def test_a_store_without_its_endpoint_says_how_to_go_on(engine, tmp_path):
    with pytest.raises(dmlex_ld.DmlexError, match="--endpoint"):
        dmlex_ld.open_store(tmp_path / "none", external_only=True)
    store = new_store(tmp_path, engine)
    before = published(store)
    (store.folder / "endpoint.json").unlink()
    store = dmlex_ld.open_store(store.folder)
    for attempt in (lambda: store.query("ASK {}"), lambda: dmlex_ld.load(store, EXAMPLE)):
        with pytest.raises(dmlex_ld.DmlexError, match="rebuild"):
            attempt()
    store.rebuild()
    assert isinstance(store.generation().served, pyoxigraph.Store)
    assert published(store) == before


def test_a_lost_list_is_made_again(engine, tmp_path):
    store = new_store(tmp_path, engine)
    next(store.generation().folder.glob("triples/*.sqlite")).unlink()
    with pytest.raises(dmlex_ld.DmlexError, match="rebuild"):
        len(store.graph())
    dmlex_ld.load(store, edited(tmp_path))
    assert published(store) == embedded(store, tmp_path, edited(tmp_path))
