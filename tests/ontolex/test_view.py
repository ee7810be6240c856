from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dmlex_ld.model.terms import PREFIXES
from tests.generated import generated_dictionary
from tests.ontolex.graphs import triples_of, union_of, values
from tests.samples import EXAMPLE, saved

BIRD, ANIMAL, SENSE = "/id/bird", "/id/bird-animal", "/id/bird-animal/lexicalSense"
WRITTEN = "ontolex:canonicalForm/ontolex:writtenRep"
TRANSLATIONS = {'"Vogel"@de', '"pták"@cs', '"طائر"@ar'}
DEFINITION = '"an animal with feathers, wings and a beak, which lays eggs"@en'
SENTENCE = '"A bird was building its nest above the door."@en'


@pytest.fixture(scope="module")
def birds():
    return union_of(EXAMPLE)


def view_of(folder, *entries, **resource):
    return union_of(saved(folder, {"langCode": "en", "entries": entries, **resource}))


@pytest.mark.parametrize(
    ("start", "path", "expected"),
    [
        ("", "dcterms:title", {'"A Pocket Dictionary of Birds"'}),
        (BIRD, "^lime:entry/lime:language", {'"en"'}),
        (BIRD, "ontolex:canonicalForm", {"/id/bird/canonicalForm"}),
        (BIRD, WRITTEN, {'"bird"@en'}),
        (BIRD, "ontolex:otherForm/ontolex:writtenRep", {'"birds"@en'}),
        (BIRD, "ontolex:otherForm/lexinfo:number", {"lexinfo:plural"}),
        (BIRD, "skos:hiddenLabel", {'"bird"', '"birds"'}),
        (
            BIRD,
            "ontolex:canonicalForm/ontolex:phoneticRep",
            {'"bɜːd"@en-fonipa', '"bɝd"@en-fonipa'},
        ),
        (BIRD, "lexinfo:partOfSpeech", {"lexinfo:noun"}),
        (BIRD, "ontolex:sense", {SENSE, "/id/bird-person/lexicalSense"}),
        (BIRD, "ontolex:evokes", {ANIMAL, "/id/bird-person"}),
        (SENSE, "a", {"ontolex:LexicalSense"}),
        (SENSE, "ontolex:reference", {ANIMAL}),
        (SENSE, "ontolex:isLexicalizedSenseOf", {ANIMAL}),
        (ANIMAL, "a", {"dmlex:Sense", "ontolex:LexicalConcept", "skos:Concept"}),
        ("", "dcterms:language", {"http://lexvo.org/id/iso639-3/eng"}),
        (BIRD, "rdfs:label", {'"bird"@en'}),
        (BIRD, "lime:language", {'"en"'}),
        (SENSE, "skos:definition", {DEFINITION}),
        ("/translations/en/de", "a", {"vartrans:TranslationSet"}),
        (
            SENSE,
            "^vartrans:source/^vartrans:trans",
            {f"/translations/en/{x}" for x in ("de", "cs", "ar")},
        ),
        (ANIMAL, "skos:definition", {DEFINITION}),
        (ANIMAL, "skos:scopeNote", {'"animal"@en'}),
        (ANIMAL, "skos:example", {SENTENCE}),
        (
            SENSE,
            "lexicog:usageExample/rdf:value",
            {SENTENCE, '"Ein Vogel baute sein Nest über der Tür."@de'},
        ),
        (SENSE, f"vartrans:translation/^ontolex:sense/{WRITTEN}", TRANSLATIONS),
        (SENSE, f"^vartrans:source/vartrans:target/^ontolex:sense/{WRITTEN}", TRANSLATIONS),
        (
            "/id/feather-plume/lexicalSense",  # "part" comes before "whole".
            f"^vartrans:source/vartrans:target/^ontolex:sense/{WRITTEN}",
            {'"bird"@en', '"Feder"@de'},
        ),
        (BIRD, f"vartrans:translatableAs/{WRITTEN}", {*TRANSLATIONS, '"Kauz"@de'}),
        (BIRD, "vartrans:translatableAs/lexinfo:gender", {"lexinfo:masculine"}),
        (SENSE, "^vartrans:relates/a", {"dmlex:Relation", "vartrans:SenseRelation"}),
        (SENSE, "^vartrans:relates/vartrans:category/rdfs:label", {'"hypernymy"', '"meronymy"'}),
        (
            "/id/early-bird",
            "^vartrans:target/a",
            {"dmlex:Relation", "vartrans:LexicoSemanticRelation"},
        ),
        ("/id/duck-meat", "^dcterms:references/dmlex:ref", {'"duck-meat"'}),
    ],
)
def test_ontolex_client_finds_the_content(birds, start, path, expected):
    assert values(birds, start, path) == expected


def test_relation_is_in_the_category_that_its_type_is_the_same_as(birds):
    categories = values(
        birds, "/id/plume-feather/lexicalSense", "^vartrans:relates/vartrans:category"
    )
    assert "lexinfo:synonym" in categories


@pytest.mark.parametrize(
    ("tag", "expected"),
    [
        *[("noun", "noun"), ("N.", "noun"), ("n-masc", "noun"), ("ADJ", "adjective")],
        *[("proper noun", "properNoun"), ("transitive verb", "verb")],
        *[("noun phrase", None), ("noun or verb", None), ("xyz", None)],
    ],
)
def test_plain_tag_gives_a_part_of_speech_only_where_it_is_clear(tmp_path, tag, expected):
    graph = view_of(tmp_path, {"id": "e", "headword": "w", "partsOfSpeech": [tag]})
    found = values(graph, "/id/e", "lexinfo:partOfSpeech")
    assert found == ({f"lexinfo:{expected}"} if expected else set())


@pytest.mark.parametrize("version", ["2.0", "3.0"])
def test_same_as_outranks_the_spelling_of_a_tag(tmp_path, version):
    verb = PREFIXES["lexinfo"].replace("3.0", version) + "verb"
    graph = view_of(
        tmp_path,
        {"id": "e", "headword": "w", "partsOfSpeech": ["n"]},
        partOfSpeechTags=[{"tag": "n", "sameAs": [verb]}],
    )
    assert values(graph, "/id/e", "lexinfo:partOfSpeech") == {"lexinfo:verb"}


def test_written_form_is_unchanged_and_the_search_key_is_composed(tmp_path):
    graph = view_of(tmp_path, {"id": "e", "headword": "cafe\u0301"})
    assert values(graph, "/id/e", WRITTEN) == {'"cafe\u0301"@en'}
    assert values(graph, "/id/e", "skos:hiddenLabel") == {'"caf\u00e9"'}


def test_source_and_target_follow_the_alphabetical_order_of_roles(tmp_path):
    members = [{"ref": "b", "role": "derived"}, {"ref": "a", "role": "base"}]
    roles = [{"role": role, "type": "entry"} for role in ("derived", "base")]
    graph = view_of(
        tmp_path,
        *({"id": name, "headword": name} for name in "ab"),
        relations=[{"type": "derivation", "members": members}],
        relationTypes=[{"type": "derivation", "memberTypes": roles}],
    )
    assert values(graph, "/id/a", "^vartrans:source/vartrans:target") == {"/id/b"}
    assert "vartrans:LexicalRelation" in values(graph, "/id/a", "^vartrans:source/a")


@given(seed=st.integers(0, 10_000))
def test_no_triple_is_in_both_graphs_or_twice_in_one(tmp_path, seed):
    asserted, derived = triples_of(saved(tmp_path, generated_dictionary(seed)))
    assert derived
    assert [triple for triple, count in Counter(asserted + derived).items() if count > 1] == []
