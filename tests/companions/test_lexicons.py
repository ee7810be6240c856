import pytest
import rdflib
from rdflib.compare import isomorphic

import dmlex_ld
from tests.companions.wordnets import converted, rows
from tests.samples import EXAMPLE, OF_DATASETS, saved, shared
from tests.serving import serving

LILA, DBNARY = "lila-DanteLatinLoanWords.ttl", "dbnary-fra-mure.ttl"
UNEVEN = """PREFIX o: <http://www.w3.org/ns/lemon/ontolex#> PREFIX : <https://own.example/>
PREFIX l: <http://www.lexinfo.net/ontology/2.0/lexinfo#> PREFIX lime: <http://www.w3.org/ns/lemon/lime#>
PREFIX lexicog: <http://www.w3.org/ns/lemon/lexicog#> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
:lexicon a lime:Lexicon ; lime:language "es" .
:banco a o:Word ; o:canonicalForm [ o:writtenRep "banco" ] ; l:partOfSpeech l:noun ;
    o:otherForm [ o:writtenRep "bancos" ; l:number l:plural ] ; o:sense :a .
:a skos:definition [ rdf:value "empresa \\"financiera\\"" ] ; l:synonym :b .
:b o:isSenseOf :banco ; o:isLexicalizedSenseOf [ skos:definition "asiento"@es ] .
[] a lexicog:Entry ; rdf:_2 [ lexicog:describes :a ] ; rdf:_1 [ lexicog:describes :b ] .
"""


def sample(name):
    return shared(f"data/ontolex/{name}")


@pytest.fixture
def store(tmp_path):
    return dmlex_ld.open_store(tmp_path / "store")


@pytest.mark.parametrize(
    ("name", "entries", "words"), [(LILA, 765, ["abbondanza", "abundantia"]), (DBNARY, 4, ["mûre"])]
)
def test_real_lexicons_keep_their_triples_and_their_words_are_found(
    name, entries, words, store, tmp_path
):
    (dataset,) = dmlex_ld.load(store, sample(name), name="x").datasets
    original = rdflib.Graph().parse(sample(name))
    assert (dataset.kind, dataset.entries) == ("ontolex", entries)
    assert len(list(store.query("SELECT * { GRAPH <x> { ?s ?p ?o } }"))) == len(original)
    assert (
        len(list(store.query(f"SELECT DISTINCT ?s ?p ?o {{ {OF_DATASETS} }}"))) == dataset.triples
    )
    for word in words:
        assert set(rows(store.named_query("lookup", word=word), "headword")) == {(word,)}
    dmlex_ld.export(store, "x", tmp_path / "x.ttl", format="ontolex")
    assert isomorphic(rdflib.Graph().parse(tmp_path / "x.ttl"), original)
    assert dmlex_ld.validate(converted(sample(name), "xml", tmp_path)).conforms


def test_the_derived_graph_evens_a_lexicon_out(store, tmp_path):
    dmlex_ld.load(store, saved(tmp_path, UNEVEN, "es.ttl"))
    found = store.named_query("lookup", word="bancos", lang="es")
    noun = "http://www.lexinfo.net/ontology/3.0/lexinfo#noun"
    assert rows(found, "partOfSpeech", "definition") == [
        (noun, "asiento"),
        (noun, 'empresa "financiera"'),
    ]
    assert store.query("ASK { <https://own.example/banco> a ontolex:LexicalEntry }")


def test_a_lexicon_is_browsed_by_its_own_iris(tmp_path):
    with serving(tmp_path / "store", saved(tmp_path, UNEVEN, "es.ttl")) as site:
        asked = {"uri": "https://own.example/banco"}
        assert "asiento" in site.get("describe", "text/html", params=asked).text
        graph = rdflib.Graph().parse(data=site.get("describe", "text/turtle", params=asked).text)
        assert rdflib.Literal("bancos") in set(graph.objects())


def test_a_dictionarys_view_stands_alone_and_reads_as_a_lexicon(store, tmp_path):
    file = converted(EXAMPLE, "ontolex", tmp_path)
    assert "lexidma" not in file.read_text("utf-8")
    other = dmlex_ld.open_store(tmp_path / "other")
    dmlex_ld.load(other, EXAMPLE)
    assert dmlex_ld.load(store, file).datasets[0].kind == "ontolex"
    for query, column in (("lookup", "definition"), ("translations", "translation")):
        found = [sorted(rows(s.named_query(query, word="duck"), column)) for s in (store, other)]
        assert found[0] == found[1] != []
