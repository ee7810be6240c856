"""The files in ontology/ decide what is derived."""

import shutil
from collections import Counter

import owlrl
import pytest
import rdflib

from dmlex_ld.derive.axioms import is_queried
from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.derive.entries import EntryMinter
from dmlex_ld.derive.relations import RelationMinter
from dmlex_ld.findings import DmlexError
from dmlex_ld.formats.files import read_file
from dmlex_ld.model.terms import PREFIXES
from tests.generated import generated_dictionary
from tests.ontolex.graphs import graph_of, triples_of, union_of, values
from tests.samples import BASE, EXAMPLE, PROJECT, saved

OWN = "http://example.com/own#"
HEADER = "".join(f"@prefix {p}: <{iri}> .\n" for p, iri in {**PREFIXES, "": OWN}.items())
AXIOMS = """
    ontolex:LexicalEntry rdfs:subClassOf :Word .
    :Meaning owl:equivalentClass dmlex:Sense .
    :Text owl:unionOf (dmlex:Definition dmlex:Example) .
    dmlex:headword rdfs:subPropertyOf :lemma .
    :written owl:equivalentProperty ontolex:writtenRep .
    :senseOf owl:inverseOf ontolex:sense .
    :listedIn owl:inverseOf dmlex:entry .
    vartrans:translatableAs rdfs:subPropertyOf :equivalent .
    :equivalent a owl:SymmetricProperty .
    dmlex:etymology rdfs:domain :Explained .
    dmlex:entry rdfs:domain :Filled .
    vartrans:relates rdfs:range :Related .
    vartrans:category rdfs:range :Category .
    dmlex:sameAs rdfs:range :Outside .
    dmlex:definitionType rdfs:range :Kind .
    lexinfo:partOfSpeech rdfs:range :WordClass .
    :says owl:propertyChainAxiom (dmlex:sense dmlex:example dmlex:text) .
    :glossedAs owl:propertyChainAxiom ([ owl:inverseOf ontolex:sense ] :says) .
"""


@pytest.fixture
def ontology(tmp_path):
    return shutil.copytree(PROJECT / "ontology", tmp_path / "ontology")


def test_removing_an_axiom_removes_what_it_derived(ontology):
    alignment = ontology / "ontolex-alignment.ttl"
    kept = [line for line in alignment.read_text("utf-8").split("\n") if "otherForm" not in line]
    alignment.write_text("\n".join(kept), "utf-8")
    assert values(union_of(EXAMPLE), "/id/bird", "ontolex:otherForm")
    assert not values(union_of(EXAMPLE, ontology), "/id/bird", "ontolex:otherForm")


def test_edits_take_effect_in_a_running_process(ontology):
    def classes():
        return {value for _, _, value in triples_of(EXAMPLE, ontology)[1] if OWN in value}

    assert classes() == set()
    for name in ("Word", "Term"):  # As long as each other, and written within the same second.
        own = saved(ontology, f"{HEADER}dmlex:Entry rdfs:subClassOf :{name} .", "own.ttl")
        assert classes() == {f"<{OWN}{name}>"}
    own.unlink()
    assert classes() == set()


def test_added_axioms_derive_what_owlrl_does_and_each_triple_once(ontology, tmp_path):
    saved(ontology, HEADER + AXIOMS, "own.ttl")
    closure = union_of(EXAMPLE).parse(data=HEADER + AXIOMS, format="turtle")
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)

    def own(graph):
        return {
            (s, p, o) for s, p, o in graph if (o if p == rdflib.RDF.type else p).startswith(OWN)
        }

    _, derived = triples_of(EXAMPLE, ontology)
    assert (rdflib.URIRef(BASE), rdflib.RDF.type, rdflib.URIRef(OWN + "Filled")) in own(closure)
    assert own(graph_of(derived)) == own(closure)
    for seed in range(5):
        asserted, derived = triples_of(saved(tmp_path, generated_dictionary(seed)), ontology)
        assert [t for t, count in Counter(asserted + derived).items() if count > 1] == []


@pytest.mark.parametrize(
    ("axiom", "cause"),
    [
        (":below a owl:TransitiveProperty .", "owl:TransitiveProperty"),
        (":Rich owl:equivalentClass [ owl:onProperty dmlex:sense ] .", "restriction"),
        (":unfinished rdfs:subClassOf", "cannot be read"),
    ],
)
def test_axiom_that_cannot_be_applied_is_refused_with_its_file(ontology, axiom, cause):
    saved(ontology, HEADER + axiom, "own.ttl")
    with pytest.raises(DmlexError, match=rf"own\.ttl: .*{cause}"):
        triples_of(EXAMPLE, ontology)


def test_the_view_is_what_owlrl_derives_from_the_minted_triples():
    mapping = DmlexTriples(read_file(EXAMPLE).dictionaries[0], BASE)
    entries, relations = EntryMinter(mapping), RelationMinter(mapping)
    minted = entries.shared_triples()
    for node, path, _ in mapping.parts():
        if node.type.name == "entry":
            minted += entries.triples(node, path)
        elif node.type.name == "relation":
            minted += relations.triples(node, path) + relations.member_links(node)
    asserted, derived = triples_of(EXAMPLE)
    closure = graph_of(asserted + minted)
    for file in (PROJECT / "ontology").glob("ontolex-*.ttl"):
        closure.parse(file)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
    expected = {
        (s, p, o)
        for s, p, o in closure
        if s.startswith(BASE) and is_queried((o if p == rdflib.RDF.type else p).n3())
    }
    assert expected - set(graph_of(asserted + derived)) == set()
    unexplained = {p for _, p, _ in set(graph_of(derived)) - expected}
    assert unexplained <= {rdflib.DCTERMS.title, rdflib.RDFS.label, rdflib.SKOS.note}
    assert len(set(minted)) < len(derived) / 2
