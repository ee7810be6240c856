import json

import pytest
import wn
import wn.validate
from lxml import etree

import dmlex_ld
from tests.linking.test_decisions import CASES, site
from tests.samples import saved, shared
from tests.serving import run


@pytest.fixture
def store(tmp_path):
    return site(tmp_path / "store", "sw-v1.csv")


def add(store, name, text, lang, **options):
    file = saved(store.folder.parent, text, f"{name}.csv")
    dmlex_ld.load(store, dmlex_ld.read(file, lang=lang), **options)


def merged(store, *names, make="dictionary", **options):
    """Every result loads back."""
    file = store.folder.parent / "result.json"
    dmlex_ld.merge(store, *names, file, make=make, **options)
    dmlex_ld.load(store, file)
    return json.loads(file.read_text("utf-8"))


def translations(result):
    senses = ((e["headword"], s) for e in result["entries"] for s in e["senses"])
    return {(word, t["text"]) for word, sense in senses for t in sense["headwordTranslations"]}


def test_a_new_wordnet_works_in_wn(store, tmp_path):
    rows = "ndege,n,bird\nnyuni,n,bird\nmnyama,n,animal\nwanyama,n,Plural of mnyama: animal\n"
    add(store, "words", f"Headword,POS,English\n{rows}", "sw")
    done = run(
        "merge", "words", "tw", tmp_path / "swn.xml", "--make=wordnet", "--store", store.folder
    )
    assert "1 that only point to another word" in done.stderr
    (lexicon,) = wn.lmf.load(tmp_path / "swn.xml", progress_handler=None)["lexicons"]
    assert not any(
        check["items"] for check in wn.validate.validate(lexicon, progress_handler=None).values()
    )
    wn.config.data_directory = tmp_path / "wn"
    for file in (CASES / "tiny-wn.xml", tmp_path / "swn.xml"):
        wn.add(file, progress_handler=None)
    (bird,) = wn.Wordnet("swn", expand="").synsets("ndege")
    assert sorted(bird.lemmas()) == ["ndege", "nyuni"]
    assert [each.lemmas() for each in bird.hypernyms()] == [["mnyama"]]
    assert bird.translate(lang="en")[0].lemmas() == ["bird"]
    assert dmlex_ld.load(store, tmp_path / "swn.xml").datasets[0].kind == "wordnet"


def test_a_new_wordnet_passes_the_dtd_and_has_no_rejected_link(store, tmp_path):
    dmlex_ld.apply_links(store, CASES / "reviewed.tsv")
    dmlex_ld.merge(store, "tw", "sw", tmp_path / "swn.xml", make="wordnet", min_score=0.1)
    tree = etree.parse(tmp_path / "swn.xml")
    assert tree.xpath("//Lemma/@writtenForm") == ["ndege"]
    name = tree.docinfo.system_url.rpartition("/")[2]
    etree.DTD(shared(f"data/wordnet/schemas/{name}")).assertValid(tree)


def test_a_dictionary_gains_ilis_and_relations_and_keeps_its_addresses(store):
    merged(store, "sw", "tw")
    query = """SELECT ?above { <result/entry/ndege~n~0> dmlex:sense ?sense . ?sense wn:ili [] .
        ?relation vartrans:relates/ontolex:reference ?sense, ?other . FILTER (?other != ?sense)
        ?other ^dmlex:sense/dmlex:headword ?above }"""
    assert {row["above"].value for row in store.query(query)} == {"mnyama"}


def test_two_dictionaries_become_one_with_all_their_text(store):
    add(
        store,
        "a",
        "Headword,POS,English,Note,See also\nbata,n,duck,tame,kuku\nkuku,n,hen,,\n",
        "sw",
    )
    add(
        store,
        "b",
        "Headword,POS,English,French,Synonym\nbata,n,duck,canard,yai\nyai,n,egg,œuf,\n",
        "sw",
    )
    result = merged(store, "a", "b")
    assert [(e["headword"], len(e["senses"])) for e in result["entries"]] == [
        ("bata", 1),
        ("kuku", 1),
        ("yai", 1),
    ]
    assert {("bata", "duck"), ("bata", "canard"), ("yai", "œuf")} < translations(result)
    assert len(result["relations"]) == 2
    assert all(text in json.dumps(result) for text in ("tame", "a and b, linked with the score"))


@pytest.mark.parametrize(
    ("lang", "rows"),
    [
        ("fr", "Headword,POS,English\noiseau,n,bird\n"),
        ("en", "Headword,POS,French\nbird,n,oiseau\n"),
    ],
)
def test_a_bilingual_dictionary_goes_through_the_shared_language(store, lang, rows):
    add(store, "other", rows, lang)
    assert translations(merged(store, "sw", "other", make="bilingual")) == {("ndege", "oiseau")}


def test_a_shared_synset_counts_where_no_translation_is_shared(store, tmp_path):
    add(store, "fr", "Headword,POS,German\noiseau,n,Vogel\n", "fr")
    dmlex_ld.link(store, "sw", "tw")
    row = f"{store.base_url}fr/entry/oiseau~n~0/sense/0~0,exact,{store.base_url}tw/id/tw-bird-1"
    dmlex_ld.apply_links(store, saved(tmp_path, f"source,relation,target\n{row}", "links.csv"))
    assert translations(merged(store, "sw", "fr", make="bilingual")) == {("ndege", "oiseau")}


def test_an_ontolex_lexicon_merges_as_a_dictionary_does(store, tmp_path):
    dmlex_ld.export(store, "sw", tmp_path / "lemon.ttl", format="ontolex")
    dmlex_ld.load(store, tmp_path / "lemon.ttl")
    dmlex_ld.merge(store, "lemon", "tw", tmp_path / "swn.xml", make="wordnet")
    assert set(etree.parse(tmp_path / "swn.xml").xpath("//Lemma/@writtenForm")) == {
        "ndege",
        "mnyama",
    }


@pytest.mark.parametrize(
    ("one", "other", "named"),
    [
        ("CC-BY-ND-4.0", "CC0-1.0", "forbids derivative works"),
        ("CC-BY-SA-4.0", "CC-BY-NC-4.0", "no licence for the result would meet both"),
        ("CC-BY-SA-4.0", "ODbL-1.0", "no licence for the result would meet both"),
    ],
)
def test_licences_that_forbid_it_stop_a_merge(store, tmp_path, one, other, named):
    for name, licence in (("a", one), ("b", other)):
        add(store, name, "Headword,English\nbata,duck\n", "sw", about={"license": licence})
    with pytest.raises(dmlex_ld.InvalidDataError, match=named):
        merged(store, "a", "b")
    assert not (tmp_path / "result.json").exists()
    assert one in json.dumps(merged(store, "a", "b", force=True))


def test_a_merge_replaces_no_file_unless_it_is_told_to(store, tmp_path):
    arguments = "merge", "sw", "tw", saved(tmp_path, "mine", "out.xml"), "--make=wordnet"
    assert run(*arguments, "--store", store.folder).returncode == 2
    assert run(*arguments, "--store", store.folder, "--overwrite").returncode == 0


@pytest.mark.slow
def test_two_editions_of_teanu_give_one_entry_for_each_word(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    for name, path in (("a", "data/toolbox/teanu.sfm"), ("b", "data/cldf/teanu")):
        dmlex_ld.load(store, dmlex_ld.read(shared(path), lang="tkw", target_lang="en"), name=name)
    most = max(each.entries for each in store.datasets())
    assert len(merged(store, "a", "b")["entries"]) < 1.1 * most
    texts = """SELECT DISTINCT (STR(?t) AS ?text)
        {{ GRAPH <{}> {{ ?s dmlex:text|dmlex:headword|rdf:value ?t }} }}"""
    a, b, result = (
        {r["text"].value for r in store.query(texts.format(n))} for n in ("a", "b", "result")
    )
    assert (a | b) - result == set()
