"""Notes, pictures and spellings in the graph and in the OntoLex view."""

import pytest
import rdflib

import dmlex_ld
from dmlex_ld.linking.glosses import gloss_of
from dmlex_ld.linking.words import Item, Languages
from dmlex_ld.store.build import patch
from tests.extras_sample import cats
from tests.samples import OF_DATASETS, as_json, codes_of, saved, unordered

EVERYTHING = "SELECT * { GRAPH ?g { ?s ?p ?o } }"
DEPICTION = "<http://xmlns.com/foaf/0.1/depiction>"
PICTURE = "<cats/media/pictures/%D0%BC%D0%B0%D1%87%D0%BA%D0%B0%201.jpg>"


def loaded(folder, dictionary, name="store"):
    store = dmlex_ld.open_store(folder / name)
    dmlex_ld.load(store, saved(folder, dictionary, "cats.json"), strict=True)
    return store


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("cats"), cats())


@pytest.mark.parametrize(
    "pattern",
    [
        '<cats> skos:note "A preface."',
        '<cats/id/cat> a ontolex:LexicalEntry ; skos:note "checked twice"@en',
        '<cats/id/cat> ontolex:sense [ skos:note "also of lions"@en, "too short" ]',
        f"<cats/id/cat> ontolex:sense [ {DEPICTION} {PICTURE}, <https://example.org/a%20cat.png> ]",
        '<cats/id/cat> ontolex:canonicalForm [ ontolex:writtenRep "mačka"@sr, "мачка"@sr-Cyrl ]',
        '<cats/id/cat-1> ?p [ rdf:value "also of lions"@en ; dcterms:type "usage" ]',
        f'<cats/id/cat-1> ?p [ schema:contentUrl {PICTURE} ; schema:caption "a cat"@en ]',
    ],
)
def test_the_graph_says_them_in_common_terms(store, pattern):
    assert store.query(f"ASK {{ {pattern} }}")


def test_a_note_is_no_definition(store):
    rows = store.query("SELECT DISTINCT ?text { ?s skos:definition ?text }")
    assert [row[0].value for row in rows] == ["mali sisar"]


def test_no_triple_is_there_twice(store):
    triples = list(store.query(f"SELECT ?s ?p ?o {{ {OF_DATASETS} }}"))
    assert len({tuple(row) for row in triples}) == store.datasets()[0].triples


def test_a_description_from_the_site_reads_back(store, tmp_path):
    client = dmlex_ld.create_app(store).test_client()
    turtle = client.get("/cats/id/cat", headers={"Accept": "text/turtle"}, follow_redirects=True)
    path = saved(tmp_path, turtle.data, "cat.ttl")
    assert as_json(path) == cats()["entries"][0]
    assert "extension" not in codes_of(dmlex_ld.read(path).findings)


def test_foreign_statements_stay_beside_them(store, tmp_path):
    path = tmp_path / "cats.nt"
    dmlex_ld.export(store, "cats", path)
    subject, note = rdflib.URIRef(f"{store.base_url}cats/id/cat"), rdflib.SKOS.note
    saved(tmp_path, f'{path.read_text("utf-8")}<{subject}> <{note}> "mine" .\n', path.name)
    assert unordered(as_json(path)) == unordered(cats())
    dmlex_ld.write(dmlex_ld.read(path), tmp_path / "again.ttl")
    notes = set(map(str, rdflib.Graph().parse(tmp_path / "again.ttl").objects(None, note)))
    assert notes >= {"mine", "checked twice"}


def test_ontolex_output_has_them(store, tmp_path):
    assert dmlex_ld.export(store, "cats", tmp_path / "out.ttl", format="ontolex") == []
    texts = set(map(str, rdflib.Graph().parse(tmp_path / "out.ttl").objects()))
    assert texts >= {"A preface.", "checked twice", "editor", "a cat", "мачка", "too short"}


def test_a_reload_patches_them(tmp_path, monkeypatch):
    patches, apply = [], patch.Patch.apply
    monkeypatch.setattr(patch.Patch, "apply", lambda *given: patches.append(1) or apply(*given))
    monkeypatch.setattr(patch, "LARGEST_SHARE", 1)
    edited = cats()
    edited["entries"][0]["x-notes"].insert(0, {"text": "new"})
    del edited["entries"][0]["senses"][0]["x-pictures"]  # The other entry has the same picture.
    loaded(tmp_path, cats())
    patched, fresh = loaded(tmp_path, edited), loaded(tmp_path, edited, "fresh")
    assert patches == [1]
    assert set(map(tuple, patched.query(EVERYTHING))) == set(map(tuple, fresh.query(EVERYTHING)))
    edited["x-notes"] = [{"text": "Another preface."}]
    assert not loaded(tmp_path, edited).query('ASK { ?s ?p "A preface." }')


def test_a_note_is_no_gloss(tmp_path):
    store = loaded(tmp_path, cats())

    sense = store.generation().source("cats").entries[0].all("sense")[0]
    assert gloss_of(Item(sense, "", "", Languages())) == ("mali sisar", (), "")

    answer = dmlex_ld.create_app(store).test_client().get("/elexis/json/cats/cat").json
    assert answer["senses"][0]["definition"] == "mali sisar"
    assert answer["senses"][0]["note"] == "also of lions"

    dmlex_ld.export(store, "cats", tmp_path / "wordnet.xml", format="wn-lmf")
    written = (tmp_path / "wordnet.xml").read_text("utf-8")
    assert "mali sisar" in written
    assert "doubtful" not in written
    assert "lions" not in written
