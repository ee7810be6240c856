"""A store that the release wrote opens whole, and can be changed and rolled back."""

import json

import dmlex_ld
from tests.compatibility.observations import quads


def lost(released_quads, store):
    return sorted(set(released_quads) - set(quads(store)))


def assert_keeps_sounds_and_redirects(release, store):
    client = dmlex_ld.create_app(store).test_client()
    sound = (release.inputs / "sounds" / "honk.wav").read_bytes()
    assert client.get("/calls/media/honk.wav").data == sound
    assert client.get("/calls/id/honk").location.endswith("/calls/id/honk-noun")
    assert client.get("/calls/id/hiss").status_code == 410
    assert "The Pond Club" in client.get("/calls").text


def test_it_opens_whole(release, released_store, tmp_path):
    store = dmlex_ld.open_store(released_store)
    released = release.seen["datasets"]
    assert {each["kind"] for each in released} == {"dictionary", "wordnet", "ontolex"}
    for was, now in zip(released, store.datasets(), strict=True):
        assert {field: getattr(now, field) for field in was} == was | {"triples": now.triples}
    assert lost(release.seen["quads"], store) == []
    assert_keeps_sounds_and_redirects(release, store)
    for name in ("birds", "calls"):
        dmlex_ld.export(store, name, tmp_path / "now.json")
        was = (release.inputs / f"{name}.exported.json").read_bytes()
        assert json.loads((tmp_path / "now.json").read_bytes()) == json.loads(was)


def test_a_change_keeps_the_rest_and_can_be_rolled_back(release, released_store, tmp_path):
    store = dmlex_ld.open_store(released_store)
    birds = (release.inputs / "birds.xml").read_text(encoding="utf-8")
    edited = tmp_path / "birds.xml"
    edited.write_text(birds.replace("its meat, as food", "a dish"), encoding="utf-8")
    has_edit = 'ASK { ?definition dmlex:text ?text FILTER (STR(?text) = "a dish") }'

    dmlex_ld.load(store, edited, release.inputs / "fowl.xml")
    assert store.query(has_edit)
    assert [quad for quad in lost(release.seen["quads"], store) if "meat" not in quad] == []
    assert_keeps_sounds_and_redirects(release, store)

    store.rollback()
    assert not store.query(has_edit)
    assert lost(release.seen["quads"], store) == []


def test_a_reload_keeps_its_sounds_and_redirects(release, released_store):
    dmlex_ld.load(released_store, release.inputs / "calls-revised.json", name="calls")
    assert_keeps_sounds_and_redirects(release, released_store)


def test_the_releases_own_last_change_can_be_rolled_back(release, released_store):
    store = dmlex_ld.open_store(released_store)
    assert lost(release.seen["earlier quads"], store)
    store.rollback()
    assert lost(release.seen["earlier quads"], store) == []


def test_a_rebuild_loses_nothing(release, released_store):
    store = dmlex_ld.open_store(released_store)
    store.rebuild()
    assert lost(release.seen["quads"], store) == []
    assert_keeps_sounds_and_redirects(release, store)
