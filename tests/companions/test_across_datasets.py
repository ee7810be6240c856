import pytest

from tests.companions.wordnets import merged_store, rows
from tests.serving import BASE_URL, serving


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return merged_store(tmp_path_factory.mktemp("merged"))


def test_one_word_everywhere(store):
    found = store.named_query("word-everywhere", word="geese")
    assert rows(found, "dataset", "headword") == [
        (BASE_URL + n, "goose") for n in ("birds", "fowl")
    ]


def test_translation_through_the_ili(store):
    found = store.named_query("ili-translations", word="Gans")
    translations, definitions = zip(*rows(found, "translation", "definition"), strict=True)
    assert set(translations) == {"goose", "husa"}
    assert {"a large water bird with a long neck", "a bird of the genus Anser or Branta"} <= set(
        definitions
    )
    assert rows(store.named_query("ili-translations", word="Gans", lang="fr")) == []
    assert rows(store.named_query("shared-ilis"), "ilis") == [("1",)]
    assert store.query("ASK { <de/id/gans-1> skos:exactMatch <fowl/id/w-goose-1> }")


def test_hypernyms_by_way_of_links_in_whichever_direction_the_wordnet_gives_them(store):
    found = rows(store.named_query("linked-hypernyms", word="goose"), "sense", "hypernymWord")
    sense = f"{BASE_URL}birds/id/goose-animal"
    assert found == [(sense, word) for word in ("waterbird", "waterfowl", "animal")]


def test_link_coverage(store):
    names = "dataset", "entries", "linkedEntries", "senses", "linkedSenses"
    found = rows(store.named_query("link-coverage"), *names)
    assert found[1:] == [(f"{BASE_URL}de", *"1011"), (f"{BASE_URL}fowl", *"4141")]


def test_statistics_have_one_row_for_a_wordnet(store):
    found = rows(store.named_query("statistics"), "graph", "entries", "senses", "definitions")
    assert found[1:] == [(f"{BASE_URL}de/ontolex", *"110"), (f"{BASE_URL}fowl/ontolex", *"443")]


def test_every_iri_of_a_wordnet_dereferences(store):
    with serving(store.folder) as site:
        subjects = site.select("SELECT DISTINCT ?s { GRAPH <fowl> { ?s ?p ?o } }")
        assert len(subjects) > 20
        for row in subjects:
            assert site.get(row["s"], "text/html").status_code == 200
            assert row["s"] in site.get(row["s"], "application/n-triples").text
