import json
import subprocess

import pytest
import rdflib
from filelock import FileLock

import dmlex_ld
from dmlex_ld import DmlexError, InvalidDataError, UsageError
from dmlex_ld.model.terms import PREFIXES
from tests.samples import EXAMPLE, EXAMPLE_NUMBERS, OF_DATASETS, official, official_json, saved
from tests.serving import COMMAND


@pytest.fixture
def store(tmp_path):
    return dmlex_ld.open_store(tmp_path / "store")


def words(folder, *headwords, name="words.json"):
    return saved(folder, {"langCode": "en", "entries": [{"headword": h} for h in headwords]}, name)


def headwords(store):
    return sorted(row["h"].value for row in store.query("SELECT ?h { ?e dmlex:headword ?h }"))


def quads(store):
    return {tuple(row) for row in store.query("SELECT * { GRAPH ?g { ?s ?p ?o } }")}


def files(store):
    return {path: path.read_bytes() for path in store.folder.rglob("*") if path.is_file()}


def test_export_returns_what_load_took_in(store, tmp_path):
    dmlex_ld.load(store, *(official(number, "xml") for number in EXAMPLE_NUMBERS))
    for number in EXAMPLE_NUMBERS:
        dmlex_ld.export(store, str(number), tmp_path / "out.json")
        assert json.loads((tmp_path / "out.json").read_bytes()) == official_json(number)


def test_graphs_are_named_after_the_dataset_and_share_no_triple(tmp_path):
    store = dmlex_ld.open_store(tmp_path, base_url="https://example.org/x")
    (dataset,) = dmlex_ld.load(store, EXAMPLE, name="b").datasets
    graphs = {row["g"].value for row in store.query("SELECT DISTINCT ?g { GRAPH ?g {?s ?p ?o} }")}
    assert graphs == {f"https://example.org/x/{n}" for n in ("b", "b/ontolex", ".well-known/void")}
    triples = [tuple(row) for row in store.query("SELECT * { ?s ?p ?o }")]
    assert len(triples) == len(set(triples))
    assert len(list(store.query(f"SELECT * {{ {OF_DATASETS} }}"))) == dataset.triples


def test_the_base_url_is_fixed_by_the_first_load(store):
    dmlex_ld.load(store, EXAMPLE)
    with pytest.raises(UsageError, match="has the base URL http://localhost:8000/"):
        dmlex_ld.open_store(store.folder, base_url="https://example.org/")


def test_replacing_gives_the_graph_of_a_fresh_load(store, tmp_path):
    small = words(tmp_path, "old")
    dmlex_ld.load(store, EXAMPLE, small)
    dmlex_ld.load(
        store, words(tmp_path, "new"), force=True
    )  # Small beside the rest: deleted in a copy.
    fresh = dmlex_ld.open_store(tmp_path / "fresh")
    dmlex_ld.load(fresh, EXAMPLE, small)
    assert quads(store) == quads(fresh)
    dmlex_ld.load(
        store, words(tmp_path, "wren", name="birds.json"), force=True
    )  # Large: built again.
    assert headwords(store) == ["new", "wren"]


def test_a_violation_in_any_file_leaves_the_store_unchanged(store, tmp_path):
    dmlex_ld.load(store, words(tmp_path, "one"))
    before = files(store)
    with pytest.raises(InvalidDataError):
        dmlex_ld.load(store, EXAMPLE, words(tmp_path, "twice", "twice"))
    assert files(store) == before


def test_rollback_undoes_loads_and_removals_in_turn(store, tmp_path):
    dmlex_ld.load(store, words(tmp_path, "one"))
    dmlex_ld.load(store, words(tmp_path, "two"), force=True)
    store.remove("words")
    assert (store.datasets(), headwords(store)) == ([], [])
    for expected in ("two", "one"):
        store.rollback()
        assert headwords(store) == [expected]
    with pytest.raises(DmlexError, match="no earlier state"):
        store.rollback()


@pytest.mark.parametrize("file", ["manifest.json", "graph/CURRENT", "dataset-words/index.sqlite"])
def test_rollback_keeps_a_sound_state_rather_than_a_damaged_one(store, tmp_path, file):
    dmlex_ld.load(store, words(tmp_path, "one"))
    damaged = store.generation().folder / file
    dmlex_ld.load(store, words(tmp_path, "two"), force=True)
    damaged.unlink()
    damaged.write_text("junk")
    with pytest.raises(DmlexError, match="nothing was rolled back"):
        store.rollback()
    assert headwords(store) == ["two"]


@pytest.mark.parametrize("kept", [0, -4])
def test_backup_refuses_a_damaged_source(store, tmp_path, kept):
    dmlex_ld.load(store, words(tmp_path, "one"))
    source = store.generation().folder / "dataset-words" / "source.jsonl.gz"
    source.write_bytes(source.read_bytes()[:kept])
    with pytest.raises(DmlexError, match="Load that dataset again"):
        store.backup(tmp_path / "backup")


@pytest.mark.parametrize("file", ["graph/CURRENT", "*/index.sqlite", "*/particulars.json"])
def test_backup_refuses_what_serve_would(store, tmp_path, file):
    dmlex_ld.load(store, words(tmp_path, "one"))
    next(store.generation().folder.glob(file)).write_text("junk")
    with pytest.raises(DmlexError, match="rebuild"):
        dmlex_ld.open_store(store.folder).backup(tmp_path / "backup")
    assert not list(tmp_path.glob("backup*"))


def test_backup_follows_a_link_and_avoids_the_folders_that_loads_prune(store, tmp_path):
    dmlex_ld.load(store, words(tmp_path, "one"))
    with pytest.raises(DmlexError, match="within the store"):
        store.backup(store.folder / "dumps" / "backup")
    (tmp_path / "disk").mkdir()
    (tmp_path / "backup").symlink_to(tmp_path / "disk")
    store.backup(tmp_path / "backup")
    assert headwords(dmlex_ld.open_store(tmp_path / "disk")) == ["one"]


@pytest.mark.parametrize("text", ["{", "{}", "[1]"])
def test_a_damaged_record_of_the_endpoint_names_a_remedy_that_works(store, tmp_path, text):
    dmlex_ld.load(store, words(tmp_path, "one"))
    (store.folder / "endpoint.json").write_text(text)
    with pytest.raises(DmlexError, match="Delete it"):
        dmlex_ld.open_store(store.folder).rebuild()


def test_old_generations_are_pruned_unless_they_are_being_read(store, tmp_path):
    dmlex_ld.load(store, words(tmp_path, "first"))
    held = dmlex_ld.open_store(store.folder).graph()
    for number in range(5):
        dmlex_ld.load(store, words(tmp_path, f"word {number}"), force=True)
    assert len(list((store.folder / "generations").iterdir())) == 4
    headword = rdflib.URIRef(PREFIXES["dmlex"] + "headword")
    assert list(held.objects(None, headword)) == [rdflib.Literal("first")]


def test_a_file_of_several_resources_is_several_dictionaries(store, tmp_path):
    lines = [
        json.dumps({"langCode": code, "entries": [{"headword": code}]}) for code in ("cs", "de")
    ]
    loaded = dmlex_ld.load(store, saved(tmp_path, "\n".join(lines), "pair.jsonl"))
    assert [(d.name, d.language) for d in loaded.datasets] == [("pair-1", "cs"), ("pair-2", "de")]


def test_rebuild_restores_lost_rdf_files(store):
    dmlex_ld.load(store, EXAMPLE)
    before = quads(store)
    (current,) = store.folder.glob("generations/*/graph/CURRENT")
    current.unlink()
    reopened = dmlex_ld.open_store(store.folder)
    with pytest.raises(DmlexError, match="dmlex-ld rebuild"):
        quads(reopened)
    reopened.rebuild()
    assert quads(reopened) == before


def test_a_store_from_a_newer_version_is_refused(store):
    dmlex_ld.load(store, EXAMPLE)
    pointer = store.folder / "store.json"
    pointer.write_text(json.dumps(json.loads(pointer.read_text()) | {"format": 99}))
    with pytest.raises(DmlexError, match="has format 99"):
        dmlex_ld.load(dmlex_ld.open_store(store.folder), EXAMPLE)


def test_a_second_writer_waits_and_says_so(store, tmp_path):
    dmlex_ld.load(store, words(tmp_path, "one"))
    command = [*COMMAND, "load", words(tmp_path, "two", name="more.json"), "--store", store.folder]
    lock = FileLock(store.folder / "lock")
    with lock, subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as second:
        said, meanwhile = second.stderr.readline(), headwords(store)
        lock.release()
    assert "waiting" in said
    assert meanwhile == ["one"]
    assert headwords(store) == ["one", "two"]


def test_the_rdflib_graph_answers_queries_and_refuses_changes(store):
    dmlex_ld.load(store, EXAMPLE)
    graph = store.graph("birds")
    assert graph.query('ASK { ?form ontolex:writtenRep "Gans"@de }').askAnswer
    with pytest.raises(TypeError, match="read-only"):
        graph.remove((None, None, None))


@pytest.mark.parametrize("name", ["../x", "a/b", "sparql", "", ".", "ž"])
def test_a_name_that_cannot_be_in_an_iri_is_refused(store, name):
    with pytest.raises(UsageError):
        dmlex_ld.load(store, EXAMPLE, name=name)


def test_files_named_in_other_scripts_do_not_replace_one_another(store, tmp_path):
    for name in ("словарь.json", "λεξικό.json", "Malý slovník.json"):
        dmlex_ld.load(store, words(tmp_path, name, name=name))
    assert len(store.datasets()) == 3
    assert "maly-slovnik" in [dataset.name for dataset in store.datasets()]
