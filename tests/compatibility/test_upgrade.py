"""Stores of format 1, from both releases that wrote it, are upgraded whole or not at all."""

import json
import shutil
from functools import cache

import pytest

import dmlex_ld
from dmlex_ld.store.suggestions.accounts import Accounts
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from tests.compatibility.observations import quads
from tests.compatibility.release import FIRST, HERE, SECOND, code_of, run_under
from tests.samples import saved

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body xml:lang="en">{}</body></text></TEI>'


@cache
def _written(folder):
    folder.mkdir()
    shutil.copytree(HERE / "inputs", folder / "inputs")
    script = HERE / "write_busy_store.py"
    return json.loads(run_under(code_of(SECOND, folder), script, folder / "inputs", folder / "s"))


@pytest.fixture
def busy(tmp_path_factory, tmp_path):
    """A store of the second release, and what that release showed of it."""
    folder = tmp_path_factory.getbasetemp() / "second-release"
    seen = _written(folder)
    return shutil.copytree(folder / "s", tmp_path / "store"), seen


def files_in(folder):
    return {p: p.read_bytes() for p in folder.rglob("*") if p.is_file() and p.name != "LOG"}


def test_history_links_redirects_media_accounts_and_comments_are_kept(busy):
    folder, seen = busy
    store = dmlex_ld.open_store(folder)
    for name in ("history", "links", "annotations"):
        assert any(f"/{name}>" in quad for quad in seen["quads"])
    assert set(seen["quads"]) - set(quads(store)) == set()
    assert json.loads((folder / "store.json").read_bytes())["format"] == 2
    client = dmlex_ld.create_app(store).test_client()
    for address, (status, location, text) in seen["answers"].items():
        answer = client.get(address)
        assert (answer.status_code, answer.location) == (status, location), address
        assert text in answer.text, address
    assert Accounts(SuggestionsDatabase(folder)).sign_in("ana", "a long enough password", "")


def test_a_reload_after_the_upgrade_keeps_the_description_and_adds_to_the_history(busy, tmp_path):
    folder, _ = busy
    content = json.loads((HERE / "inputs" / "calls-revised.json").read_bytes())
    content["entries"].append({"headword": "quack"})
    dmlex_ld.load(folder, saved(tmp_path, content, "calls.json"))
    client = dmlex_ld.create_app(folder).test_client()
    assert "The Pond Club" in client.get("/calls").text
    assert "Heard at dawn" in client.get("/calls/about").text
    assert all(word in client.get("/calls/changes").text for word in ("quack", "hiss"))
    assert client.get("/calls/media/honk.wav").status_code == 200


def test_a_failed_upgrade_leaves_the_store_as_it_was(busy):
    folder, _ = busy
    published = json.loads((folder / "store.json").read_bytes())["generation"]
    (folder / "generations" / published / "dataset-fowl" / "source.jsonl.gz").write_bytes(b"junk")
    before = files_in(folder)
    with pytest.raises(dmlex_ld.DmlexError, match="could not be upgraded"):
        dmlex_ld.open_store(folder).datasets()
    assert files_in(folder) == before


def test_an_earlier_release_refuses_an_upgraded_store(busy, tmp_path):
    folder, _ = busy
    dmlex_ld.open_store(folder).datasets()
    with pytest.raises(AssertionError, match="has format 2"):
        run_under(code_of(FIRST, tmp_path), "-m", "dmlex_ld", "rebuild", "--store", folder)


@pytest.mark.parametrize("command", ["datasets", "rebuild"])
def test_a_store_of_a_later_release_is_refused_by_name(command, tmp_path):
    dmlex_ld.load(tmp_path, HERE / "inputs" / "calls.json")
    pointer = json.loads((tmp_path / "store.json").read_bytes())
    saved(tmp_path, pointer | {"format": 3, "release": "7.1"}, "store.json")
    with pytest.raises(dmlex_ld.DmlexError, match=r"format 3, from dmlex-ld 7\.1"):
        getattr(dmlex_ld.open_store(tmp_path), command)()


def test_notes_of_the_first_release_become_notes_and_their_senses_redirect(tmp_path):
    entry = (
        "<entry><form><orth>plim</orth></form><sense><def>a basket</def><note>Heard twice</note>"
    )
    file = saved(tmp_path, TEI.format(f"{entry}</sense></entry>"), "d.xml")
    code, old = code_of(FIRST, tmp_path), ("--store", tmp_path / "old")
    run_under(code, "-m", "dmlex_ld", "load", file, *old)
    senses = "SELECT ?s { ?e dmlex:sense ?s }"
    former = run_under(code, "-m", "dmlex_ld", "query", senses, "--format", "csv", *old).split()[1]
    upgraded, fresh = (dmlex_ld.open_store(tmp_path / name) for name in ("old", "fresh"))
    dmlex_ld.load(fresh, file)
    for query in (
        senses,
        "SELECT ?s ?o { ?s skos:definition ?o }",
        "SELECT ?o { ?s skos:note ?o }",
    ):
        assert list(map(tuple, upgraded.query(query))) == list(map(tuple, fresh.query(query))) != []
    answer = dmlex_ld.create_app(upgraded).test_client().get(former)
    assert answer.location.endswith(next(iter(fresh.query(senses)))[0].value.partition("8000")[2])
