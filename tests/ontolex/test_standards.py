"""The view and the ontology, judged by the standards' own files."""

import owlrl
import pyoxigraph
import pyshacl
import pytest
import rdflib
from rdflib.namespace import OWL, RDF, RDFS, SH

import dmlex_ld
from dmlex_ld.derive import lexinfo, usage, vocabulary
from dmlex_ld.derive import relations as member_links
from dmlex_ld.model import TYPES
from dmlex_ld.model.terms import PREFIXES, lines, term
from tests.ontolex.graphs import graph_of, sample_of, stored_graph, triples_of, union_of
from tests.samples import BASE, EXAMPLE, EXAMPLE_NUMBERS, PROJECT, official, shared

LEMON = "http://www.w3.org/ns/lemon/"
DMLEX, LEXINFO = (rdflib.Namespace(PREFIXES[prefix]) for prefix in ("dmlex", "lexinfo"))


def parsed(*paths):
    graph = rdflib.Graph()
    for path in paths:
        graph.parse(data=path.read_bytes(), format="xml" if path.suffix == ".rdf" else "turtle")
    return graph


def test_view_holds_every_ontolex_triple_of_a_full_closure_of_the_official_ontology():
    closure, view = parsed(shared("data/dmlex/schemas/dmlex.ttl")), rdflib.Graph()
    for number in EXAMPLE_NUMBERS:
        asserted, derived = (
            [tuple(x.replace(f"<{BASE}", f"<{BASE}/{number}") for x in t) for t in triples]
            for triples in triples_of(official(number, "xml"))
        )
        closure += graph_of(asserted)
        view += graph_of(derived)
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
    expected = {
        (s, p, o)
        for s, p, o in closure
        if s.startswith(BASE) and (o if p == RDF.type else p).startswith(LEMON)
    }
    kinds = {(o if p == RDF.type else p).partition("#")[2] for _, p, o in expected}
    assert kinds == {
        *("Lexicon", "LexicalEntry", "Form", "LexicalConcept"),
        *("entry", "language", "otherForm", "evokes"),
    }
    assert expected - set(view) == set()


def violations(triples):
    # On an rdflib graph, parsing the shapes' SPARQL for each node takes minutes.
    store = pyoxigraph.Store()
    store.load(lines(triples), pyoxigraph.RdfFormat.N_TRIPLES)
    shapes = parsed(shared("data/ontolex/ontolex-shapes.ttl"))
    _, report, _ = pyshacl.validate(store, shacl_graph=shapes, advanced=True)
    results = report.subjects(SH.resultSeverity, SH.Violation)
    # The validator takes a concept with any OntoLex property for a sense. Ours have the inverses.
    concepts = {s[1:-1] for s, _, o in triples if o == term("ontolex:LexicalConcept")}
    found = (
        (str(report.value(r, SH.focusNode)), report.value(r, SH.resultMessage)) for r in results
    )
    return sorted(
        str(message)
        for node, message in found
        if not (node in concepts and message.startswith("SENSE_NO_REF"))
    )


@pytest.mark.parametrize("number", [0, 5, *range(12, 19)])
def test_community_validator_finds_no_violation(number):
    asserted, derived = triples_of(official(number, "xml"))
    assert violations(asserted + derived) == []


def test_community_validator_notices_a_form_without_text():
    asserted, derived = triples_of(official(0, "xml"))
    damaged = [triple for triple in derived if triple[1] != vocabulary.WRITTEN_REP]
    assert any("FORM" in message for message in violations(asserted + damaged))


def test_ontology_declares_every_type_and_property_of_the_model():
    ontology = parsed(PROJECT / "ontology" / "dmlex.ttl")

    def domain(name):
        stated = ontology.value(DMLEX[name], RDFS.domain)
        union = stated and ontology.value(stated, OWL.unionOf)
        return set(ontology.items(union)) if union else {stated}

    # In RDF a sameAs is a link, not a node, and an id is part of the IRI.
    for object_type in (each for each in TYPES.values() if each.name != "sameAs"):
        its_class = DMLEX[object_type.class_name]
        assert (its_class, RDF.type, OWL.Class) in ontology
        names = [p.name for p in object_type.properties if p.name != "id"]
        for name in names + ["listingOrder"] * object_type.ordered:
            assert its_class in domain(name), name


def test_ontology_declares_every_dmlex_term_that_is_written():
    declared = set(parsed(PROJECT / "ontology" / "dmlex.ttl").subjects(RDF.type))
    used = {each for triple in union_of(EXAMPLE) for each in triple if each.startswith(DMLEX)}
    assert DMLEX.navigate in used
    assert used - declared == set()


def test_lemon_terms_exist_in_their_vocabularies():
    names = ("ontolex.ttl", "lime.ttl", "vartrans.ttl", "lexicog.rdf")
    published = parsed(*(shared(f"data/ontolex/vocabularies/{name}") for name in names))
    used = {t[1:-1] for t in vars(vocabulary).values() if str(t).startswith(f"<{LEMON}")}
    axioms = parsed(*(PROJECT / "ontology").glob("ontolex-*.ttl"))
    used |= {str(each) for triple in axioms for each in triple if each.startswith(LEMON)}
    assert len(used) > 20
    assert used - set(map(str, published.subjects())) == set()


def test_lexinfo_values_exist_and_belong_to_their_properties():
    published = parsed(shared("data/ontolex/vocabularies/lexinfo-3.0.ttl"))

    def fits(value, name):
        classes = set(published.objects(LEXINFO[value], RDF.type / (RDFS.subClassOf * "*")))
        return classes & set(published.objects(LEXINFO[name], RDFS.range))

    assert [pair for pair in lexinfo.PROPERTY_OF.items() if not fits(*pair)] == []


def test_lexinfo_properties_exist_and_their_axioms_are_lexinfos_own():
    published = parsed(shared("data/ontolex/vocabularies/lexinfo-3.0.ttl"))
    ours = parsed(PROJECT / "ontology" / "ontolex-axioms.ttl")
    axioms = {triple for triple in ours if triple[0].startswith(LEXINFO)}
    assert len(axioms) > 10
    assert axioms - set(published) == set()
    for name, values in usage.VALUES.items():
        of_range = set(published.subjects(RDF.type, published.value(LEXINFO[name], RDFS.range)))
        assert {LEXINFO[value] for value in values} <= of_range
    assert {LEXINFO[name] for name in member_links.PROPERTY_NAMES} <= set(published.subjects())


@pytest.mark.parametrize("kind", ["dictionary", "wordnet", "lexicon"])
def test_each_kind_of_dataset_is_closed_under_the_w3cs_axioms(kind, tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, sample_of(kind, tmp_path))
    ours = stored_graph(store)
    closure = parsed(shared("data/ontolex/vocabularies/ontolex.ttl")) + ours
    owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(closure)
    nodes = set(ours.subjects())
    expected = {
        (s, p, o)
        for s, p, o in closure
        if s in nodes and (o if p == RDF.type else p).startswith(PREFIXES["ontolex"])
    }
    assert {p.partition("#")[2] for _, p, _ in expected} >= {
        *("lexicalForm", "representation", "isSenseOf", "isEvokedBy", "lexicalizedSense"),
        *("isReferenceOf", "denotes", "isDenotedBy"),
    }
    assert expected - set(ours) == set()
