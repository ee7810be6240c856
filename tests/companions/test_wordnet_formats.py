import json
import random

import jsonschema
import pytest
import rdflib

import dmlex_ld
from tests.companions.wordnets import (
    BIRDS,
    as_wn_sees,
    converted,
    dtd_errors,
    rows,
    sample,
    wordnet_file,
)
from tests.samples import OF_DATASETS, codes_of, saved

SAMPLES = ["abwn.xml", "gwa-example.xml", *(f"wn-mini-lmf-1.{n}.xml" for n in "0134")]
WN = "https://globalwordnet.github.io/schemas/wn#"


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("way", ["wn-lmf", "wn-json", "ontolex"])
def test_a_wordnet_comes_back_from_each_format(name, way, tmp_path):
    back = converted(converted(sample(name), way, tmp_path), "wn-lmf", tmp_path)
    assert as_wn_sees(back)["lexicons"] == as_wn_sees(sample(name))["lexicons"]
    assert dtd_errors(sample(name)) or not dtd_errors(back)


@pytest.mark.parametrize("name", SAMPLES[1:])
def test_order_survives_rdf_in_any_order(name, tmp_path):
    graph = rdflib.Graph().parse(converted(sample(name), "ontolex", tmp_path), format="turtle")
    lines = sorted(graph.serialize(format="nt").splitlines())
    random.Random(1).shuffle(lines)
    back = converted(saved(tmp_path, "\n".join(lines), "shuffled.nt"), "wn-lmf", tmp_path)
    assert as_wn_sees(back) == as_wn_sees(sample(name))


@pytest.mark.parametrize("name", [*SAMPLES[1:], "wikidata-ext-he.xml", "gwa-example.ttl"])
def test_the_store_gives_it_back_and_holds_no_triple_twice(name, tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    (dataset,) = dmlex_ld.load(store, sample(name), name="w").datasets
    dmlex_ld.export(store, "w", tmp_path / "out.xml", format="wn-lmf")
    direct = converted(sample(name), "wn-lmf", tmp_path)
    assert (tmp_path / "out.xml").read_bytes() == direct.read_bytes()
    assert (
        len(list(store.query(f"SELECT DISTINCT ?s ?p ?o {{ {OF_DATASETS} }}"))) == dataset.triples
    )


@pytest.mark.parametrize("name", ["abwn.xml", "gwa-example.json"])
def test_json_passes_the_schema(name, tmp_path):
    schema = json.loads(sample("schemas/wn-json-schema-1.4.json").read_bytes())
    written = json.loads(converted(sample(name), "wn-json", tmp_path).read_bytes())
    jsonschema.Draft7Validator(schema).validate(written)
    if name.endswith("json"):
        assert written["@graph"] == json.loads(sample(name).read_bytes())["@graph"]


@pytest.mark.parametrize(
    "namespace", [WN, WN.replace("https", "http"), "http://wordnet-rdf.princeton.edu/ontology#"]
)
def test_the_associations_rdf_example_is_read_in_any_namespace(namespace, tmp_path):
    text = sample("gwa-example.ttl").read_text("utf-8").replace("http://" + WN[8:], namespace)
    file = saved(tmp_path, text, "w.ttl")
    english, swedish = as_wn_sees(converted(file, "wn-lmf", tmp_path))["lexicons"]
    assert [e["lemma"]["writtenForm"] for e in english["entries"]] == [
        *("grandfather", "paternal grandfather", "pay")
    ]
    assert [synset["ili"] for synset in english["synsets"]] == ["i90287", "in"]
    assert english["entries"][1]["senses"][0]["relations"][0]["meta"] == {"creator": "John McCrae"}
    assert swedish["entries"][0]["forms"][0]["tags"] == [{"category": "penn", "text": "NNS"}]
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, file)
    assert store.query(f"ASK {{ <w/id/example-en-1-n> <{WN}hypernym> ?h }}")


def test_rdf_keeps_its_own_iris_and_what_lmf_cannot_say(tmp_path):
    text = f"""PREFIX wn: <{WN}> PREFIX o: <http://www.w3.org/ns/lemon/ontolex#>
        PREFIX : <https://own.example/> PREFIX skos: <http://www.w3.org/2004/02/skos/core#>
        :kat a o:Word ; o:canonicalForm [ o:writtenRep "kat"@da ] ; wn:partOfSpeech wn:noun ;
            o:sense :kat-1 . :kat-1 o:isLexicalizedSenseOf :s1 .
        :s1 a o:LexicalConcept ; skos:definition "et dyr"@da ; wn:hypernym :s2 ; :mood [ :is 1 ] .
        :s2 a o:LexicalConcept ."""
    store = dmlex_ld.open_store(tmp_path / "store")
    (dataset,) = dmlex_ld.load(store, saved(tmp_path, text, "da.ttl")).datasets
    assert (dataset.kind, dataset.language) == ("wordnet", "da")
    found = store.named_query("lookup", word="kat")
    assert rows(found, "entry", "definition") == [("https://own.example/kat", "et dyr")]
    assert store.query("PREFIX : <https://own.example/> ASK { :s1 :mood/:is 1 ; wn:hypernym :s2 }")
    left = dmlex_ld.export(store, "da", tmp_path / "da.xml", format="wn-lmf")
    assert codes_of(left) == ["left-behind"]


def test_a_file_that_breaks_the_dtd_loads_with_warnings(tmp_path):
    store = dmlex_ld.open_store(tmp_path)
    loaded = dmlex_ld.load(store, sample("wikidata-ext-he.xml"))
    assert (loaded.datasets[0].entries, loaded.datasets[0].senses) == (74, 80)
    told = " ".join(f.message for f in loaded.findings if f.severity == "warning")
    for cause in ("calls ref", "no Definition inside a Sense", '"d"', "an ili is", '"omw-he"'):
        assert cause in told
    assert ("therefore",) in rows(store.named_query("lookup", word="לפיכך"), "definition")
    assert not store.query("ASK { ?s wn:ili ?invented }")


@pytest.mark.parametrize(
    ("old", "new", "code", "line"),
    [
        ('id="w-animal-1"', 'id="w-goose-1"', "wordnet-repeated-id", 12),
        (' synset="w-3"', "", "wordnet-incomplete", 12),
        ('<Lemma writtenForm="animal" partOfSpeech="n"/>', "", "wordnet-incomplete", 11),
        ('synset="w-3"', 'synset="w-9"', "wordnet-target", 12),
        ('"hypernym" target="w-2"', '"hypernym" target="w-goose"', "wordnet-target", 14),
        ('"hypernym"', '"pertainym"', "wordnet-relation-type", 14),
        ('ili="i2"', 'ili="i1"', "wordnet-ili", 15),
        ('ili="i2"', 'ili="2"', "wordnet-ili", 15),
        ('id="w-animal"', 'id="an animal"', "wordnet-id", 11),
    ],
)
def test_each_rule_names_its_line_and_repair_mends_violations(old, new, code, line, tmp_path):
    assert dmlex_ld.validate(wordnet_file(tmp_path)).findings == []
    file = wordnet_file(tmp_path, BIRDS.replace(old, new))
    assert [(f.code, f.line) for f in dmlex_ld.validate(file).findings] == [(code, line)]
    assert dmlex_ld.validate(dmlex_ld.read(file, repair=True)).conforms
