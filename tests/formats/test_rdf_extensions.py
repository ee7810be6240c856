"""Foreign statements and original IRIs, through convert and through the store."""

import pyoxigraph
import pytest
import rdflib
from rdflib.compare import isomorphic

import dmlex_ld
from tests.generated import generated_dictionary
from tests.samples import as_json, codes_of, saved, unordered

D = "http://localhost:8000/d"
TEXT = """@prefix : <https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#> .
@prefix ex: <http://example.org/> .
{d} a :LexicographicResource ; :langCode "en" ; :entry {cat} ; ex:by [ ex:name "Ana"@sl ] .
{cat} a :Entry, <http://www.w3.org/ns/lemon/ontolex#LexicalEntry> ; :headword "cat" .
ex:review ex:of {cat} ; ex:parts ( 1 2 ) .
"""
ORIGINAL = TEXT.format(d="ex:lexicon", cat="ex:cat")
EXPECTED = rdflib.Graph().parse(data=TEXT.format(d=f"<{D}>", cat=f"<{D}/id/cat>"))


def quads(store):
    return [q for q in store.generation().graph if not q.graph_name.value.endswith("/void")]


@pytest.mark.parametrize("syntax", ["turtle", "trig", "ntriples", "nquads", "rdfxml", "jsonld"])
def test_foreign_statements_survive_conversion(syntax, tmp_path):
    between, last = tmp_path / "d.out", tmp_path / "last.ttl"
    first = dmlex_ld.read(saved(tmp_path, ORIGINAL, "d.ttl"))
    assert dmlex_ld.write(first, between, format=syntax) == []
    dmlex_ld.write(dmlex_ld.read(between), last)
    assert isomorphic(rdflib.Graph().parse(last), EXPECTED)


def test_only_foreign_statements_are_left_behind(tmp_path):
    findings = dmlex_ld.write(dmlex_ld.read(saved(tmp_path, ORIGINAL)), tmp_path / "out.xml")
    assert set(codes_of(findings)) == {"left-behind"}
    plain = saved(tmp_path, ORIGINAL.partition(" ; ex:by")[0] + '. ex:cat :headword "cat" .')
    assert dmlex_ld.write(dmlex_ld.read(plain), tmp_path / "out.xml") == []


def test_the_store_keeps_foreign_statements_and_original_iris(tmp_path):
    store, path = dmlex_ld.open_store(tmp_path / "store"), saved(tmp_path, ORIGINAL, "d.ttl")
    dmlex_ld.load(store, path)
    stored = quads(store)
    links = {
        (q.subject.value, q.object.value) for q in stored if q.graph_name.value[-5:] == "links"
    }
    assert links == {(D, "http://example.org/lexicon"), (f"{D}/id/cat", "http://example.org/cat")}
    assert sum(quad.graph_name.value == D for quad in stored) == len(EXPECTED)
    assert len({quad.triple for quad in stored}) == len(stored) == store.datasets()[0].triples
    assert not any(isinstance(quad.subject, pyoxigraph.BlankNode) for quad in stored)
    store.rebuild()
    assert set(quads(store)) == set(stored)
    dmlex_ld.load(store, path)
    assert set(quads(store)) == set(stored)
    dmlex_ld.export(store, "d", tmp_path / "out.ttl")
    assert isomorphic(rdflib.Graph().parse(tmp_path / "out.ttl"), EXPECTED)


def test_our_own_graphs_and_pages_read_back_without_the_derived_triples(tmp_path):
    original = generated_dictionary(2)
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, saved(tmp_path, original, "d.json"))
    stored = quads(store)
    dump = pyoxigraph.serialize(stored, format=pyoxigraph.RdfFormat.N_QUADS)
    merged = "".join(f"{quad.triple} .\n" for quad in stored)
    for content in (dump, merged):
        path = saved(tmp_path, content, "d.nq")
        assert unordered(as_json(path)) == unordered(original)
        assert codes_of(dmlex_ld.read(path).findings) == ["unusual-file"]
        dmlex_ld.load(store, path)
        again = {quad for quad in quads(store) if quad.graph_name.value == D}
        assert again == {quad for quad in stored if quad.graph_name.value == D}
