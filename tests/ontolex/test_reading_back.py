"""What is derived adds nothing when a file that holds it is read again."""

import dmlex_ld
from dmlex_ld.formats.files import read_file
from dmlex_ld.model.extras import extras
from tests.companions.wordnets import wordnet_file
from tests.samples import EXAMPLE, OF_DATASETS


def test_a_view_gives_the_dictionary_back_without_strays(tmp_path):
    dmlex_ld.write(dmlex_ld.read(EXAMPLE), tmp_path / "view.ttl", format="ontolex")
    dmlex_ld.write(dmlex_ld.read(tmp_path / "view.ttl"), tmp_path / "back.nvh")
    (dictionary,) = read_file(tmp_path / "back.nvh").dictionaries
    assert len(dictionary.entries) == 9
    bird = dictionary.entries[0]
    assert [sense.text("indicator") for sense in bird.all("sense")] == ["animal", "person"]
    assert dictionary.entries[4].all("etymology")[0].text("description").startswith("An inherited")
    # What stays a note: a translation's plural, an etymon's gender, a collocate.
    kept = {note.type for node in dictionary.root.walk() for note in extras(node)}
    assert kept <= {"form", "other form", "gender", "lexico semantic relation"}
    relations = dictionary.root.all("relation")
    assert [len(relation.all("member")) for relation in relations] == [2] * 6


def test_a_wordnets_download_gives_the_same_graphs(tmp_path):
    stores = [dmlex_ld.open_store(tmp_path / name) for name in ("first", "second")]
    dmlex_ld.load(stores[0], wordnet_file(tmp_path), name="d")
    with dmlex_ld.create_app(stores[0]).test_client().get("/d/dump.ttl") as response:
        (tmp_path / "dump.ttl").write_bytes(response.data)
    (dataset,) = dmlex_ld.load(stores[1], tmp_path / "dump.ttl", name="d").datasets
    query = f"SELECT ?s ?p ?o ?g {{ {OF_DATASETS} }}"
    first, second = ({tuple(map(str, row)) for row in store.query(query)} for store in stores)
    assert second == first
    assert dataset.triples == len(first)
