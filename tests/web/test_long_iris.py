"""No IRI is too long for Virtuoso or nginx, and the full address still leads to its object."""

from urllib.parse import quote, urljoin

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyoxigraph import NamedNode

import dmlex_ld
from dmlex_ld.model.address import bounded_path, canonical_path, segment, walk_paths
from dmlex_ld.sparql.external import endpoint as client_settings
from tests.compatibility.release import FIRST, code_of, run_under
from tests.engines import started
from tests.samples import as_json, saved, unordered
from tests.serving import BASE_URL
from tests.web.long_words import LONG, long_dictionary

VIRTUOSO_KEEPS = 1880
FIRST_SENSE = "/d/entry/" + quote(f"плим~0~0/sense/0~{LONG} один")


def load(folder, content):
    dmlex_ld.load(folder / "store", saved(folder, content, "d.json"))
    return dmlex_ld.open_store(folder / "store")


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return load(tmp_path_factory.mktemp("long"), long_dictionary())


def redirected(client, path, status):
    answer = client.get(path)
    assert answer.status_code == status
    return urljoin(path, answer.location)


def test_every_iri_is_short_and_has_a_page(store):
    quads = [q for q in store.generation().graph if not q.graph_name.value.endswith("/void")]
    iris = {t.value for quad in quads for t in quad.triple if isinstance(t, NamedNode)}
    assert max(map(len, iris)) < VIRTUOSO_KEEPS
    client = dmlex_ld.create_app(store).test_client()
    for iri in (iri for iri in iris if iri.startswith(BASE_URL)):
        assert client.get(iri, headers={"Accept": "text/html"}).status_code == 200, iri


def test_each_full_address_leads_to_an_iri_of_its_own(store):
    client = dmlex_ld.create_app(store).test_client()
    paths = [path for _, path in walk_paths(store.generation().source("d").root, "")]
    targets = [redirected(client, f"/d{path}", 303) for path in paths if len(path) > VIRTUOSO_KEEPS]
    assert len(set(targets)) == len(targets) > 20
    assert {client.get(target).status_code for target in targets} == {200}
    sense = client.get(redirected(client, FIRST_SENSE, 303), headers={"Accept": "text/turtle"})
    assert f"{LONG} один" in sense.text
    assert f"{LONG} два" not in sense.text


def test_long_ids_and_tags_come_back_from_rdf(tmp_path):
    dmlex_ld.write(dmlex_ld.read(saved(tmp_path, long_dictionary())), tmp_path / "d.ttl")
    back = as_json(tmp_path / "d.ttl")
    back.pop("uri", None)
    assert unordered(back) == unordered(long_dictionary())


def test_the_iri_and_the_address_follow_an_edit_and_a_removal(tmp_path):
    client = dmlex_ld.create_app(load(tmp_path, long_dictionary())).test_client()
    iri = redirected(client, FIRST_SENSE, 303)
    edited = long_dictionary()
    edited["entries"][0]["senses"][0]["definitions"][0]["text"] += " три"
    load(tmp_path, edited)
    successor = redirected(client, FIRST_SENSE + quote(" три"), 303)
    assert redirected(client, iri, 301) == redirected(client, FIRST_SENSE, 301) == successor
    del edited["entries"][0]
    load(tmp_path, edited)
    assert {client.get(path).status_code for path in (iri, FIRST_SENSE, successor)} == {410}


def test_virtuoso_keeps_every_iri_whole(tmp_path, monkeypatch):
    monkeypatch.setenv(client_settings.USER, "dba")
    monkeypatch.setenv(client_settings.PASSWORD, "dba")
    with started("virtuoso", tmp_path) as endpoint:
        store = dmlex_ld.open_store(tmp_path / "store", endpoint=endpoint)
        dmlex_ld.load(store, saved(tmp_path, long_dictionary(), "d.json"))
        generation = store.generation()
        assert generation.remote
        assert set(generation.remote.quads_for_pattern(None, None, None)) == set(generation.graph)


def test_the_long_iris_of_the_first_release_redirect_and_keep_their_links(tmp_path):
    entries = [{"headword": "плим", "senses": [{"definitions": [{"text": f"{LONG} один"}]}]}]
    file = saved(tmp_path, {"langCode": "ru", "entries": entries}, "d.json")
    code = code_of(FIRST, tmp_path)
    for command in (("load", file), ("load", file, "--name", "other"), ("link", "d", "other")):
        run_under(code, "-m", "dmlex_ld", *command, "--store", tmp_path / "store")
    client = dmlex_ld.create_app(tmp_path / "store").test_client()
    assert "sense in other" in client.get(redirected(client, FIRST_SENSE, 303)).text


def test_an_iri_that_fits_is_the_address(tmp_path):
    text = "п" * 240
    entry = {"headword": "plim", "senses": [{"definitions": [{"text": text}]}]}
    client = dmlex_ld.create_app(
        load(tmp_path, {"langCode": "ru", "entries": [entry]})
    ).test_client()
    assert client.get(f"/d/entry/plim~0~0/sense/0~{quote(text)}").status_code == 200


_KEYS = st.builds(lambda text, n: segment(text * n), st.text(min_size=1), st.integers(1, 900))


@given(_KEYS, _KEYS, _KEYS)
def test_a_bounded_path_is_short_stable_and_below_its_parent(entry, sense, explanation):
    parent = f"/entry/{entry}/sense/{sense}"
    path = bounded_path(f"{parent}/headwordExplanation/{explanation}")
    assert len(path) < VIRTUOSO_KEEPS - 200
    assert path == bounded_path(path) == canonical_path(path)
    assert path.startswith(bounded_path(parent) + "/")
