"""RDF in the shapes that wordnets and lexicons are published in."""

import json

import dmlex_ld
from tests.companions.wordnets import as_wn_sees, converted, rows, wordnet_file
from tests.samples import saved

PREFIXES = """PREFIX o: <http://www.w3.org/ns/lemon/ontolex#> PREFIX : <https://own.example/>
PREFIX wn: <https://globalwordnet.github.io/schemas/wn#> PREFIX ili: <http://globalwordnet.org/ili/>
PREFIX l: <http://www.lexinfo.net/ontology/3.0/lexinfo#> PREFIX vt: <http://www.w3.org/ns/lemon/vartrans#>
PREFIX skos: <http://www.w3.org/2004/02/skos/core#> PREFIX rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>
"""
CAT = ':cat a o:Word ; o:canonicalForm :form . :form o:writtenRep "cat"@en .\n'


def turtle(folder, text):
    return saved(folder, PREFIXES + CAT + text, "own.ttl")


def lexicon_in_lmf(path, folder):
    return as_wn_sees(converted(path, "wn-lmf", folder))["lexicons"][0]


def in_dmlex(folder, text):
    return json.loads(converted(turtle(folder, text), "json", folder).read_bytes())


def test_a_synset_may_name_its_senses_as_in_the_danish_wordnet(tmp_path):
    text = """:cat wn:partOfSpeech wn:noun ; o:sense :s .
    :pet a o:LexicalConcept ; o:lexicalizedSense :s ; wn:ili ili:i1 ; skos:definition "pet"@en ."""
    lexicon = lexicon_in_lmf(turtle(tmp_path, text), tmp_path)
    assert lexicon["entries"][0]["senses"][0]["synset"] == "pet"
    assert lexicon["synsets"][0]["ili"] == "i1"


def test_a_lexicon_that_borrows_a_wordnet_term_is_no_wordnet(tmp_path):
    file = turtle(tmp_path, ':cat wn:partOfSpeech wn:noun ; o:sense [ skos:definition "pet"@en ] .')
    store = dmlex_ld.open_store(tmp_path / "store")
    assert dmlex_ld.load(store, file).datasets[0].kind == "ontolex"
    assert rows(store.named_query("lookup", word="cat"), "definition") == [("pet",)]


def test_a_pronunciations_language_tag_gives_its_variety(tmp_path):
    text = """:cat wn:partOfSpeech wn:noun .
    :form wn:pronunciation [ rdf:value "a"@en-GB-fonipa ], [ rdf:value "b"@en-fonipa ] ."""
    sounds = lexicon_in_lmf(turtle(tmp_path, text), tmp_path)["entries"][0]["lemma"]
    found = {each["text"]: each.get("variety") for each in sounds["pronunciations"]}
    assert found == {"a": "GB", "b": None}


def test_iris_that_end_alike_get_ids_of_their_own(tmp_path):
    text = ":cat wn:partOfSpeech wn:noun ." + "".join(
        f"<https://own.example/{n}#this> a o:LexicalConcept .\n" for n in range(3)
    )
    synsets = lexicon_in_lmf(turtle(tmp_path, text), tmp_path)["synsets"]
    assert [each["id"] for each in synsets] == ["this", "this-2", "this-3"]


def test_odd_values_come_back_from_rdf_and_json(tmp_path):
    content = """<LexicalEntry id="e"><Lemma writtenForm="好" partOfSpeech=""/></LexicalEntry>
    <Synset id="s" ili=""><Definition>好</Definition></Synset>"""
    file = wordnet_file(tmp_path, content, language="cmn_Hans")
    direct = converted(file, "wn-lmf", tmp_path).read_text("utf-8")
    for way in ("ontolex", "wn-json"):
        back = converted(converted(file, way, tmp_path), "wn-lmf", tmp_path)
        assert back.read_text("utf-8").endswith(direct[direct.index("<Lexicon ") :])


def test_running_text_in_lexinfo_makes_no_label(tmp_path):
    text = """:cat l:etymology "from Latin" ; o:sense [ l:senseExample "the cat sat"@en ] .
    :form l:gender l:neuter ."""
    (entry,) = in_dmlex(tmp_path, text)["entries"]
    assert entry["labels"] == ["neuter"]
    assert entry["etymologies"] == [{"description": "from Latin"}]
    assert "labels" not in entry["senses"][0]
    assert entry["senses"][0]["examples"] == [{"text": "the cat sat"}]


def test_meanings_without_a_sense_become_senses(tmp_path):
    text = """:cat o:sense [ skos:definition "pet" ] ; o:evokes :c ; skos:definition "whip" .
    :c skos:definition "jazz fan" ; wn:ili ili:i1 ."""
    mapped = in_dmlex(tmp_path, text)
    senses = mapped["entries"][0]["senses"]
    assert [each["definitions"][0]["text"] for each in senses] == ["pet", "jazz fan", "whip"]
    assert senses[1]["labels"] == ["https://own.example/c"]
    assert "http://globalwordnet.org/ili/i1" in mapped["labelTags"][0]["sameAs"]


def test_a_form_may_be_a_bare_text(tmp_path):
    text = ':cat o:otherForm "cats" ; o:sense [ skos:definition "pet" ] .'
    assert in_dmlex(tmp_path, text)["entries"][0]["inflectedForms"] == [{"text": "cats"}]
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, turtle(tmp_path, text))
    assert rows(store.named_query("lookup", word="cats"), "headword") == [("cat",)]


def test_the_target_of_a_translation_node_needs_no_dictionary(tmp_path):
    text = """:cat o:sense :s . [] a vt:Translation ; vt:source :s ; vt:target :t .
    :chat a o:Word ; o:canonicalForm [ o:writtenRep "chat"@fr ] ; o:sense :t ."""
    (entry,) = in_dmlex(tmp_path, text)["entries"]
    assert entry["senses"][0]["headwordTranslations"][0]["text"] == "chat"


def test_each_spelling_of_a_wordnets_form_is_found(tmp_path):
    file = turtle(tmp_path, ':cat wn:partOfSpeech wn:noun . :form o:writtenRep "catt"@en .')
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, file)
    assert rows(store.named_query("lookup", word="catt"), "entry")[0] == (
        "https://own.example/cat",
    )
    for source in (file, converted(file, "ontolex", tmp_path)):
        (entry,) = lexicon_in_lmf(source, tmp_path)["entries"]
        assert [each["writtenForm"] for each in (entry["lemma"], *entry["forms"])] == [
            "cat",
            "catt",
        ]
