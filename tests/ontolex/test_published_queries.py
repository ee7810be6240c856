"""The graph patterns of docs/queries.md, in our own words.

The expected rows were read from examples/birds.xml and from the wordnet's source.
"""

import pytest

import dmlex_ld
from tests.companions.wordnets import BIRDS, wordnet_file
from tests.ontolex.graphs import sample_of
from tests.samples import EXAMPLE, saved

ENGLISH = "dcterms:language <http://lexvo.org/id/iso639-3/eng>"
LEMMA = "ontolex:canonicalForm/ontolex:writtenRep"
SPELLING = "ontolex:lexicalForm/ontolex:writtenRep"
MEANING = "ontolex:sense/ontolex:isLexicalizedSenseOf"
TITLE = "A Pocket Dictionary of Birds"
HEADWORDS = "bird|early bird|duck|duck|goose|nest|feather|plume|take sb. under one's wing"
LEMMAS = "goose|waterfowl|waterbird|animal"
GOOSE = "a large water bird with a long neck"

# Each pattern, with the values of ?x in the dictionary and in the wordnet.
PATTERNS = {
    "synsets of a word": (
        f"""?word {LEMMA} "goose"@en ; {MEANING} [ rdfs:label ?name ; skos:definition ?text ]
        BIND (CONCAT(?name, " ", ?text) AS ?x)""",
        f"{{goose}} {GOOSE} and a loud call|{{goose}} a bird of the genus Anser or Branta",
        f"{{goose}} {GOOSE}",
    ),
    "ancestors": (
        '?start rdfs:label "{goose}"@en ; wn:hypernym+/rdfs:label ?x',
        "",
        "{waterfowl, waterbird}|{animal}",
    ),
    "text of definitions": (
        'SELECT DISTINCT ?x { [] skos:definition ?x FILTER CONTAINS(?x, "neck") }',
        f"{GOOSE} and a loud call",
        GOOSE,
    ),
    "all concepts": ("SELECT (COUNT(*) AS ?x) { [] a ontolex:LexicalConcept }", "12", "3"),
    "most senses": (
        f"SELECT ?x {{ [] {LEMMA} ?x ; {MEANING} ?m }} GROUP BY ?x HAVING (COUNT(DISTINCT ?m) > 1)",
        "bird|duck",
        "",
    ),
    "lexicons by label": ("[] ?any lime:Lexicon ; rdfs:label ?x", TITLE, "Small"),
    "lexicons by title": ("[] ?any lime:Lexicon ; dcterms:title ?x", TITLE, "Small|Small"),
    "lemmas of a lexicon": (
        f"[] lime:entry [ a ontolex:LexicalEntry ; {LEMMA} ?x ]",
        HEADWORDS,
        f"{LEMMAS}|{LEMMAS}",  # Of the dataset, and of the wordnet's own lexicon.
    ),
    "most words": (
        """SELECT ?x { [] ontolex:evokes [ rdfs:label ?x ; skos:definition ?text ] }
        GROUP BY ?x ?text HAVING (COUNT(*) > 3 || CONTAINS(?text, "swims") && COUNT(*) = 2)""",
        "{bird}|{duck}",
        "{waterfowl, waterbird}",
    ),
    "etymons of a language": (
        f"""[] {LEMMA} ?x ;
        lemonEty:etymology/lemonEty:etymon [ lime:language "ang" ; rdfs:label [] ]""",
        "bird|goose",
        "",
    ),
    "labels of a language": (
        f"[] a ontolex:LexicalEntry ; {ENGLISH} ; rdfs:label ?x",
        HEADWORDS,
        LEMMAS,
    ),
    "lemmas of a language": (
        f"[] a ontolex:LexicalEntry ; {ENGLISH} ; {LEMMA} ?x",
        HEADWORDS,
        LEMMAS,
    ),
    "inflected forms": (
        f"[] {ENGLISH} ; ontolex:otherForm/ontolex:writtenRep ?x",
        "birds|ducks|ducked|geese",
        "geese",
    ),
    "parts of speech": (
        f"[] {ENGLISH} ; lexinfo:partOfSpeech lexinfo:noun ; rdfs:label ?x",
        "bird|early bird|duck|goose|nest|feather|plume",
        LEMMAS,
    ),
    "pronunciations": (
        f"[] {ENGLISH} ; ontolex:canonicalForm/ontolex:phoneticRep ?x",
        "bɜːd|bɝd|dʌk|ɡuːs",
        "",
    ),
    "genders": (
        """[] dcterms:language <http://lexvo.org/id/iso639-3/deu> ; rdfs:label ?x ;
        lexinfo:gender lexinfo:feminine""",
        "Ente|Gans|Feder",
        "",
    ),
    "translations of senses": (
        f"""[] vartrans:source/ontolex:isSenseOf/{SPELLING} "geese"@en ;
        vartrans:target/ontolex:isSenseOf/{SPELLING} ?x""",
        "Gans|husa",
        "",
    ),
    "translations of entries": (
        f'[] {SPELLING} "nest"@en ; vartrans:translatableAs/{SPELLING} ?x',
        "Nest|hnízdo",
        "",
    ),
    "words of one concept": (
        f"""GRAPH <d/ontolex> {{ [] a ontolex:LexicalEntry ; {LEMMA} "goose"@en ;
        ontolex:evokes ?m }} [] ontolex:evokes ?m ; {LEMMA} ?x""",
        "goose|Gans|husa",
        "",
    ),
}


def loaded(folder, file, **options):
    store = dmlex_ld.open_store(folder / "store")
    dmlex_ld.load(store, file, **{"name": "d", **options})
    return store


def answers(store, pattern):
    return sorted(row["x"].value for row in store.query(f"SELECT ?x {{ {pattern} }}"))


@pytest.fixture(scope="module")
def stores(tmp_path_factory):
    one, other = tmp_path_factory.mktemp("dictionary"), tmp_path_factory.mktemp("wordnet")
    return loaded(one, EXAMPLE), loaded(other, wordnet_file(other))


@pytest.mark.parametrize("name", PATTERNS)
def test_a_published_pattern_gives_the_sources_rows(stores, name):
    pattern, *expected = PATTERNS[name]
    for store, texts in zip(stores, expected, strict=True):
        assert answers(store, pattern) == sorted(filter(None, texts.split("|")))


def test_slang_is_found_by_its_register(tmp_path):
    entries = [{"headword": w, "senses": [{"labels": [w]}]} for w in ("slang", "formal")]
    store = loaded(tmp_path, saved(tmp_path, {"langCode": "en", "entries": entries}))
    pattern = f"[] {LEMMA} ?x ; ontolex:sense/lexinfo:register lexinfo:slangRegister"
    assert answers(store, pattern) == ["slang"]


def test_a_wordnets_equivalents_are_one_step_away(tmp_path):
    content = BIRDS.replace('"hypernym"', '"eq_synonym"')
    store = loaded(tmp_path, wordnet_file(tmp_path, content))
    pattern = f'[] {LEMMA} "goose"@en ; {MEANING}/wn:eq_synonym/skos:definition ?x'
    assert answers(store, pattern) == ["any bird that swims"]


def test_a_lexicons_entries_have_the_language_as_an_iri(tmp_path):
    store = loaded(tmp_path, sample_of("lexicon", tmp_path))
    assert answers(store, f"[] a ontolex:LexicalEntry ; {ENGLISH} ; rdfs:label ?x") == ["goose"]


def test_an_axiom_gives_a_dictionary_a_wordnets_hypernyms(tmp_path):
    axiom = """@prefix o: <http://www.w3.org/ns/lemon/ontolex#> .
    <https://globalwordnet.github.io/schemas/wn#hypernym> <http://www.w3.org/2002/07/owl#propertyChainAxiom>
    (o:lexicalizedSense <http://www.lexinfo.net/ontology/3.0/lexinfo#hypernym> o:isLexicalizedSenseOf) ."""  # noqa: E501
    store = loaded(tmp_path, EXAMPLE, axioms=saved(tmp_path, axiom, "axioms.ttl"))
    assert answers(store, PATTERNS["ancestors"][0]) == ["{bird}"]


def lexicon_stating(folder, name, statement):
    text = sample_of("lexicon", folder).read_text(encoding="utf-8")
    return saved(folder, text + statement, name)


def test_numbers_come_back_in_their_usual_form(tmp_path):
    statement = (
        ':goose :rank 007 ; :share 1.50 ; :count "3"^^<http://www.w3.org/2001/XMLSchema#int> .'
    )
    store = loaded(tmp_path, lexicon_stating(tmp_path, "a.ttl", statement))
    pattern = '?e rdfs:label "goose"@en ; ?p ?x FILTER (isNUMERIC(?x) && DATATYPE(?x) != xsd:int)'
    assert answers(store, pattern) == ["1.5", "3", "7"]
