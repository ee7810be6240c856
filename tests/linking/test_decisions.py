"""What a reviewer decides outlasts new links, edits, and a move to another store."""

import csv
import io
from pathlib import Path

import pytest
from rdflib import Graph

import dmlex_ld
from tests.samples import saved
from tests.serving import run

CASES = Path(__file__).parents[1] / "cases" / "review"
BASE = "https://lex.example.org/"
BIRD, ANIMAL = ("bird", "closeMatch", "tw-bird-1"), ("animal", "closeMatch", "tw-animal-1")


def load(store, name):
    dmlex_ld.load(store, dmlex_ld.read(CASES / name, lang="sw"), name="sw")


def site(folder, name, base=BASE):
    store = dmlex_ld.open_store(folder, base_url=base)
    dmlex_ld.load(store, CASES / "tiny-wn.xml", name="tw")
    load(store, name)
    return store


def links(store):
    query = """SELECT * { GRAPH <sw/links> { ?s ?p ?o } FILTER STRSTARTS(STR(?p), STR(skos:))
        ?s (dmlex:headwordTranslation|dmlex:headwordExplanation)/dmlex:text ?gloss }"""
    return {
        (row["gloss"].value, row["p"].value.rpartition("#")[2], row["o"].value.rpartition("/")[2])
        for row in store.query(query)
    }


def rows_of(file):
    return list(csv.DictReader(io.StringIO(file.read_text("utf-8")), delimiter="\t"))


def without(file, word):
    kept = [line for line in file.read_text("utf-8").splitlines() if word not in line]
    file.write_text("\n".join(kept), "utf-8")


def test_linking_again_keeps_the_decisions_and_shows_them(tmp_path):
    store = site(tmp_path / "s", "sw-v1.csv")
    run("link", "--apply", CASES / "reviewed.tsv", "--author", "Amina", "--store", store.folder)
    dmlex_ld.link(store, "sw", "tw")
    assert links(store) == {
        ("bird", "exactMatch", "tw-bird-1"),
        ("aeroplane", "exactMatch", "tw-aeroplane-1"),
    }
    dmlex_ld.link(store, "sw", "tw", output=tmp_path / "again.tsv")
    shown = rows_of(tmp_path / "again.tsv")
    assert sorted(row["relation"] for row in shown) == ["none", *["skos:exactMatch"] * 2]
    assert all(row["date"] and row["author"] == "Amina" for row in shown)


@pytest.mark.parametrize("name", ["links.tsv", "links.sssom.tsv"])
def test_a_deleted_row_is_rejected_though_it_was_never_published(tmp_path, name):
    store = site(tmp_path / "s", "sw-v1.csv")
    dmlex_ld.link(store, "sw", "tw", output=tmp_path / name)
    without(tmp_path / name, "aeroplane")
    dmlex_ld.apply_links(store, tmp_path / name)
    dmlex_ld.link(store, "sw", "tw")
    assert links(store) == {BIRD, ANIMAL}


def test_a_typed_table_only_adds_and_may_name_anything(tmp_path):
    store = site(tmp_path / "s", "sw-v1.csv")
    dmlex_ld.link(store, "sw", "tw")
    before = links(store)
    dmlex_ld.apply_links(store, CASES / "outside-links.tsv")
    added = {("exactMatch", "tw-3-n"), ("exactMatch", "i3"), ("closeMatch", "Q729")}
    assert links(store) == before | {("animal", *each) for each in added}
    page = dmlex_ld.create_app(store).test_client().get("/sw/entry/mnyama~n~0").text
    assert ">Q729<" in page


def test_a_table_applies_after_an_edit_and_in_a_store_elsewhere(tmp_path):
    store = site(tmp_path / "s", "sw-v1.tei", "https://elsewhere.example/lex/")
    load(store, "sw-v2.tei")
    dmlex_ld.apply_links(store, CASES / "tei-links.tsv")
    assert links(store) == {BIRD, ANIMAL}


def test_a_link_is_hidden_for_review_while_its_sense_means_something_else(tmp_path, caplog):
    store = site(tmp_path / "s", "sw-v1.tei")
    dmlex_ld.apply_links(store, CASES / "tei-links.tsv")
    load(store, "sw-v3-corrected.tei")
    assert links(store) == {ANIMAL}
    assert "Hid 1 link from sw to tw" in caplog.text
    dmlex_ld.apply_links(store, CASES / "tei-links.tsv")
    assert links(store) == {ANIMAL}
    dmlex_ld.link(store, "sw", "tw", output=tmp_path / "review.tsv")
    first = rows_of(tmp_path / "review.tsv")[0]
    assert (first["relation"], first["source_text"]) == ("?", "ndege: aeroplane")
    load(store, "sw-v1.tei")
    assert links(store) == {BIRD, ANIMAL}


@pytest.mark.filterwarnings("ignore")  # sssom's own, of pandas and linkml.
def test_a_linkset_is_valid_sssom_with_a_void_description(tmp_path):
    from sssom.constants import SchemaValidationType
    from sssom.parsers import parse_sssom_table
    from sssom.validators import validate
    from sssom.writers import write_table

    store = site(tmp_path / "s", "sw-v1.csv")
    dmlex_ld.load(store, CASES / "sw-v1.csv", name="sw", about={"license": "CC-BY-4.0"})
    dmlex_ld.apply_links(store, CASES / "reviewed.tsv", author="Amina")
    client = dmlex_ld.create_app(store).test_client()
    void = Graph().parse(data=client.get("/.well-known/void").text)
    ((download, count),) = void.query(
        "SELECT ?file ?n { ?set a void:Linkset ; void:dataDump ?file ; void:triples ?n ;"
        " void:linkPredicate skos:exactMatch }"
    )
    assert int(count) == 2
    text = client.get(download.removeprefix(BASE[:-1])).text
    mappings = parse_sssom_table(saved(tmp_path, text, "a.sssom.tsv"))
    validate(
        mappings, [SchemaValidationType.JsonSchema, SchemaValidationType.PrefixMapCompleteness]
    )
    assert mappings.metadata["license"] == "https://creativecommons.org/licenses/by/4.0/"
    assert list(mappings.df["predicate_modifier"]).count("Not") == 1

    with (tmp_path / "b.sssom.tsv").open("w", encoding="utf-8") as file:
        write_table(mappings, file)
    other = site(tmp_path / "other", "sw-v1.csv")
    dmlex_ld.apply_links(other, tmp_path / "b.sssom.tsv")
    dmlex_ld.link(other, "sw", "tw")
    assert links(other) == links(store)


def test_links_can_be_followed_to_a_synset_and_on_to_other_languages(tmp_path):
    store = site(tmp_path / "s", "sw-v1.csv")
    french = saved(tmp_path, "Headword,POS,English\noiseau,n,bird\n", "fr.csv")
    dmlex_ld.load(store, dmlex_ld.read(french, lang="fr"))
    for name in ("sw", "fr"):
        dmlex_ld.link(store, name, "tw")
    query = 'SELECT ?s { ?e skos:hiddenLabel "oiseau" ; ontolex:sense/skos:closeMatch ?s }'
    assert [row["s"].value for row in store.query(query)] == [f"{BASE}tw/id/tw-bird-1"]
    (row,) = store.query(
        query.replace("ontolex:sense", "dmlex:sense").replace("}", ". ?s wn:ili [] }")
    )
    client = dmlex_ld.create_app(store).test_client()
    synset = client.get(row["s"].value.removeprefix(BASE[:-1]), headers={"Accept": "text/html"})
    assert "ndege" in synset.text
    assert "oiseau" in client.get("/sw/entry/ndege~n~0", headers={"Accept": "text/html"}).text
    for name in ("ili-translations", "pivot-translations"):
        found = store.named_query(name, word="ndege", lang="fr")
        assert {row["translation"].value for row in found} == {"oiseau"}


def test_a_reviewer_may_change_a_target_and_leave_its_text(tmp_path):
    store, table = site(tmp_path / "s", "sw-v1.csv"), tmp_path / "links.tsv"
    dmlex_ld.link(store, "sw", "tw", output=table)
    table.write_text(table.read_text("utf-8").replace("tw-aeroplane-1", "tw-bird-1"), "utf-8")
    dmlex_ld.apply_links(store, table)
    dmlex_ld.link(store, "sw", "tw")
    assert links(store) == {BIRD, ANIMAL, ("aeroplane", "closeMatch", "tw-bird-1")}
