"""`load --axioms`, judged by owlrl."""

import owlrl
import pytest
import rdflib

import dmlex_ld
from dmlex_ld.derive import own_axioms as fixpoint
from dmlex_ld.derive.axioms import is_queried
from tests.companions.wordnets import wordnet_file
from tests.ontolex.graphs import sample_of, stored_graph
from tests.ontolex.test_axioms import HEADER, OWN
from tests.ontolex.test_published_patterns import relation
from tests.samples import EXAMPLE, PROJECT, saved, shared
from tests.serving import run

LADDER = {
    "langCode": "en",
    "entries": [
        {
            "headword": f"w{n}",
            "partsOfSpeech": ["noun" if n % 2 else "verb"],
            "senses": [{"id": f"s{n}"}],
        }
        for n in range(6)
    ],
    "relations": [
        relation("hypernymy", **{f"s{n}": "narrower", f"s{n + 1}": "broader"}) for n in range(5)
    ],
}
TRANSITIVE = "lexinfo:hypernym a owl:TransitiveProperty ."
AXIOMS = {
    "transitive": TRANSITIVE,
    "chain": """:above owl:propertyChainAxiom
        (ontolex:sense lexinfo:hypernym [ owl:inverseOf ontolex:sense ]) ;
        a owl:TransitiveProperty .
        :below owl:inverseOf :above .""",
    "value": """:Noun owl:equivalentClass
        [ owl:onProperty lexinfo:partOfSpeech ; owl:hasValue lexinfo:noun ] .
        :Noun rdfs:subClassOf [ owl:onProperty :colour ; owl:hasValue "red"@en ] .""",
    "restrictions": """[ owl:intersectionOf (ontolex:LexicalSense
            [ owl:onProperty lexinfo:hypernym ; owl:someValuesFrom owl:Thing ]) ]
            rdfs:subClassOf :Kind .
        :Kind rdfs:subClassOf [ owl:onProperty ontolex:isSenseOf ; owl:allValuesFrom :Word ] .
        [ owl:onProperty lime:entry ; owl:someValuesFrom :Word ] rdfs:subClassOf :Taxonomy .""",
    "into ours": "lexinfo:hypernym rdfs:subPropertyOf lexinfo:relatedTerm .",
    "through dmlex": """dmlex:Entry rdfs:subClassOf dmlex:Private .
        dmlex:Private rdfs:subClassOf :A .
        :B owl:unionOf (:A dmlex:Sense) . dmlex:headword rdfs:range :Never ; rdfs:domain :C .""",
    "facts": """lexinfo:noun :isA :nominal .
        :class owl:propertyChainAxiom (lexinfo:partOfSpeech :isA) . :Ours owl:oneOf (:nominal) .
        :Ours rdfs:subClassOf :Listed .""",
}


def loaded(folder, file, axioms=None):
    store = dmlex_ld.open_store(folder)
    (dataset,) = dmlex_ld.load(store, file, axioms=axioms, name="d").datasets
    graph = stored_graph(store)
    assert dataset.triples == len(graph)
    return graph


def check_against_owlrl(folder, file, axioms):
    before, after = loaded(folder / "plain", file), loaded(folder / "own", file, axioms)
    schema = rdflib.Graph().parse(axioms).parse(PROJECT / "ontology" / "ontolex-axioms.ttl")
    closure = before + schema
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
    expected = {
        (s, p, o)
        for s, p, o in set(closure) - set(before) - set(schema)
        if isinstance(s, rdflib.URIRef) and is_queried((o if p == rdflib.RDF.type else p).n3())
    }
    assert expected
    assert set(after) - set(before) == expected


@pytest.mark.parametrize("name", AXIOMS)
def test_axioms_add_what_owlrl_derives(name, tmp_path):
    axioms = saved(tmp_path, HEADER + AXIOMS[name], "axioms.ttl")
    check_against_owlrl(tmp_path, saved(tmp_path, LADDER), axioms)


def test_the_same_holds_when_oxigraph_works_on_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(fixpoint, "_MOST_IN_MEMORY", 0)
    monkeypatch.setattr(fixpoint, "_BATCH", 2)
    axioms = saved(tmp_path, HEADER + AXIOMS["chain"], "axioms.ttl")
    check_against_owlrl(tmp_path, saved(tmp_path, LADDER), axioms)


@pytest.mark.parametrize("kind", ["dictionary", "lexicon"])
def test_the_w3cs_ontology_is_accepted(kind, tmp_path):
    file = saved(tmp_path, LADDER) if kind == "dictionary" else sample_of(kind, tmp_path)
    check_against_owlrl(tmp_path, file, shared("data/ontolex/vocabularies/ontolex.ttl"))


def test_a_wordnet_takes_axioms_too(tmp_path):
    text = "wn:hypernym rdfs:subPropertyOf :kindOf . :kindOf a owl:TransitiveProperty ."
    check_against_owlrl(tmp_path, wordnet_file(tmp_path), saved(tmp_path, HEADER + text, "a.ttl"))


def test_they_stay_with_the_dataset_until_others_are_given(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    file = saved(tmp_path, LADDER, "d.json")
    top = f"<{store.base_url}d/id/s5/lexicalSense>"
    text = f"""{TRANSITIVE}
        [ owl:onProperty lexinfo:hypernym ; owl:hasValue {top} ] rdfs:subClassOf :Low ."""

    def count():
        return len(list(store.query(f"SELECT * {{ ?sense a <{OWN}Low> }}")))

    done = run(
        "load", file, "--store", store.folder, "--axioms", saved(tmp_path, HEADER + text, "a.ttl")
    )
    assert (done.returncode, count()) == (0, 5)
    (tmp_path / "a.ttl").unlink()
    saved(tmp_path, LADDER | {"relations": LADDER["relations"][1:]}, "d.json")
    dmlex_ld.load(store, file)
    assert count() == 4
    dmlex_ld.load(store, EXAMPLE)
    store.rebase("https://example.org/moved/")
    assert count() == 4
    dmlex_ld.load(store, file, axioms=saved(tmp_path, "", "none.ttl"))
    assert count() == 0
    assert len(list(store.query("SELECT * { GRAPH <d/ontolex> { ?a lexinfo:hypernym ?b } }"))) == 4


@pytest.mark.parametrize(
    ("limit", "message"), [("MOST_TRIPLES", "more than 1 "), ("MOST_PASSES", "after 1 ")]
)
def test_past_a_limit_the_store_is_as_it_was(limit, message, tmp_path, monkeypatch):
    file = saved(tmp_path, LADDER)
    before = loaded(tmp_path / "store", file)
    monkeypatch.setattr(fixpoint, limit, 1)
    with pytest.raises(dmlex_ld.DmlexError, match=f"{message}.*lexinfo:hyp"):
        loaded(tmp_path / "store", file, saved(tmp_path, HEADER + TRANSITIVE, "axioms.ttl"))
    assert set(stored_graph(dmlex_ld.open_store(tmp_path / "store"))) == set(before)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("<a> <b> <c> .\n<a> <b>", "a.ttl:2: violation [bad-axioms]"), ("<a> <b> <c> .", "no axiom")],
)
def test_a_bad_file_is_refused_with_its_place(text, expected, tmp_path):
    done = run(
        "load", EXAMPLE, "--store", tmp_path / "s", "--axioms", saved(tmp_path, text, "a.ttl")
    )
    assert done.returncode == 1
    assert expected in done.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_what_derives_nothing_is_named(encoding, tmp_path):
    text = HEADER + "ontolex:reference a owl:FunctionalProperty ."
    axioms = saved(tmp_path, text.replace("\n", "\r\n").encode(encoding), "a.ttl")
    (note,) = dmlex_ld.load(tmp_path / "store", EXAMPLE, axioms=axioms).findings
    assert (note.code, "owl:FunctionalProperty" in note.message) == ("idle-axiom", True)
