import copy
import re
import sqlite3
from contextlib import closing
from urllib.parse import urljoin

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dmlex_ld
from dmlex_ld.store.build import patch
from dmlex_ld.store.index.search import Filters, search
from tests.companions.wordnets import merged_store
from tests.samples import EXAMPLE, OF_DATASETS, as_json, saved
from tests.serving import BASE_URL, run, serving

BIRDS = as_json(EXAMPLE)
BIRDS["entries"] += [
    {"headword": "bank", "senses": [{"definitions": [{"text": "a river's edge"}]}]}
]
BIRDS["relations"] += [
    {"type": "see", "members": [{"ref": "goose"}, {"ref": ref}]}
    for ref in ("/entry/bank", "https://elsewhere.example/entry/x")
]


def pick(items, number):
    return items[number % len(items)]


def reworded(dictionary, n):
    pick(pick(dictionary["entries"], n)["senses"], n)["definitions"] = [
        {"text": f"text {n}", "definitionType": f"t{n % 2}"}
    ]


def renamed(dictionary, n):
    entry = pick([e for e in dictionary["entries"] if "placeholderMarkers" not in e], n)
    entry["headword"] += "é"


def added(dictionary, n):
    senses = [{"id": f"new{n}", "labels": ["inf"]}]
    dictionary["entries"].insert(
        n % 5, {"headword": "duck", "partsOfSpeech": ["n"], "senses": senses}
    )
    dictionary["relations"].append(
        {"type": f"type{n % 2}", "members": [{"ref": f"new{n}"}, {"ref": "nest"}]}
    )


def removed(dictionary, n):
    items = dictionary[pick(["entries", "relations", "relationTypes", "labelTags"], n)]
    items.remove(pick(items, n // 4))


def id_moved(dictionary, n):
    entry = pick([e for e in dictionary["entries"] if "id" in e and "id" in e["senses"][0]], n)
    entry["id"], entry["senses"][0]["id"] = entry["senses"][0]["id"], entry["id"]


def redeclared(dictionary, n):
    name = pick(["partOfSpeechTags", "labelTags", "relationTypes", "inflectedFormTags"], n)
    pick(dictionary[name], n // 4)["sameAs"] = [
        "http://www.lexinfo.net/ontology/3.0/lexinfo#adverb"
    ]


def reordered(dictionary, n):
    items = dictionary[pick(["entries", "relations", "labelTags"], n)]
    items.insert(n % 2, items.pop())


def retitled(dictionary, n):
    dictionary["title"] = f"Edition {n}"
    dictionary["translationLanguages"] += ["fr"] * (n % 8 == 0)


def related_again(dictionary, n):
    """Two relations then link the same members, and either may be removed later."""
    members = [{"ref": ref} for ref in ("goose", "nest")]
    dictionary["relations"].append({"type": pick(["synonyms", "syn"], n), "members": members})


EDITS = related_again, reworded, renamed, added, removed, id_moved, redeclared, reordered, retitled


def state(store):
    """The graph, and all that pages and search can tell of the index."""
    generation = store.generation()
    index = generation.indexes["d"]
    members = """SELECT a.path, position, b.path, m.path FROM members m, parts a, parts b
        WHERE a.number = relation AND b.number = entry"""
    words = [
        [hit.entry.path for hit in search(generation.indexes, w, Filters(), 99)]
        for w in ("duck", "text", "bird")
    ]
    entries = index.in_order(99, 0)
    return (
        {tuple(row) for row in store.query("SELECT * { GRAPH ?g { ?s ?p ?o } }")},
        [(each.path, [r.path for r in index.relations_of(each.number)]) for each in entries],
        [node.text("tag") for node in index.declarations("labelTag", 99)],
        generation.datasets["d"].triples,
        {*index.rows("SELECT path, record FROM parts"), *index.rows(members)},
        set(index.rows("SELECT places.path, parts.path FROM places, parts WHERE part = number")),
        (index.summary["facets"], index.summary["letters"], set(index.outside_members()), words),
    )


@pytest.mark.slow
def test_a_reload_gives_what_a_full_load_gives(tmp_path_factory, monkeypatch):
    patches, apply = [], patch.Patch.apply
    monkeypatch.setattr(patch.Patch, "apply", lambda *given: patches.append(1) or apply(*given))
    monkeypatch.setattr(patch, "LARGEST_SHARE", 1)

    def load(store, dictionary):
        document = dmlex_ld.read(saved(store.folder.parent, dictionary, "d.json"), repair=True)
        dmlex_ld.load(store, document)

    @settings(max_examples=15)
    @given(
        st.lists(
            st.lists(st.tuples(st.sampled_from(EDITS), st.integers(0, 99)), min_size=1, max_size=4),
            min_size=1,
            max_size=2,
        )
    )
    def check(editions):
        folder, dictionary = tmp_path_factory.mktemp("reload"), copy.deepcopy(BIRDS)
        store, fresh = (dmlex_ld.open_store(folder / name) for name in ("store", "fresh"))
        load(store, dictionary)
        for edits in editions:
            for edit, number in edits:
                edit(dictionary, number)
            load(store, dictionary)
        load(fresh, dictionary)
        assert state(store) == state(fresh)

    check()
    assert len(patches) >= 15


def test_a_patch_leaves_the_earlier_generation_and_the_links_whole(tmp_path):
    store = merged_store(tmp_path)
    everything = "SELECT * { GRAPH ?g { ?s ?p ?o } }"
    before = {tuple(row) for row in store.query(everything)}
    text = EXAMPLE.read_text("utf-8").replace("goose-animal", "goose-bird")
    assert (
        "1 entry edited"
        in dmlex_ld.load(store, saved(tmp_path, text, "birds.xml")).changes["birds"]
    )
    assert not store.query("ASK { <birds/id/goose-animal> ?p ?o }")
    assert store.query("ASK { <birds/id/goose> skos:closeMatch ?o }")
    assert len(list(store.query(f"SELECT * {{ {OF_DATASETS} }}"))) == sum(
        each.triples for each in store.datasets()
    )
    with closing(
        sqlite3.connect(store.generation().folder / "dataset-birds" / "index.sqlite")
    ) as index:
        index.execute("INSERT INTO texts (texts) VALUES ('integrity-check')")
    store.rollback()
    assert {tuple(row) for row in store.query(everything)} == before


def edition(folder, *entries):
    made = [
        {"headword": word, "senses": [{"definitions": [{"text": text}]} for text in texts]} | more
        for word, more, *texts in entries
    ]
    return saved(folder, {"langCode": "en", "entries": made}, "d.json")


def test_old_iris_lead_on_or_say_that_they_are_gone(tmp_path):
    store = tmp_path / "store"
    first = [
        ("cat", {}, "a small furry animal", "a jazz fan", "a whip"),
        ("bank", {}, "the edge of a river"),
        ("dodo", {}, "a bird"),
        ("recieve", {}, "to get"),
    ]
    second = [
        ("cat", {}, "a small furry pet animal", "a jazz fan", "a boat with two hulls"),
        ("bank", {"homographNumber": "1"}, "a place for money"),
        ("bank", {"homographNumber": "2"}, "the edge of a river"),
        ("receive", {}, "to get"),
    ]
    third = [("cat", {}, "a small furry pet animal that purrs", "a jazz fan"), *second[1:]]
    dmlex_ld.load(store, edition(tmp_path, *first))
    printed = run("load", edition(tmp_path, *second), "--store", store).stdout
    assert 'Changes: 1 entry added ("bank"), 3 entries edited ("cat", "bank", "receive")' in printed
    assert '1 entry removed ("dodo")' in printed
    dmlex_ld.load(store, edition(tmp_path, *third))
    dmlex_ld.open_store(store).rebuild()
    cat = "cat~0~0/sense/0~a"
    with serving(store) as site:

        def fate(address):
            answer = site.get(f"d/entry/{address}", allow_redirects=False)
            target = urljoin(answer.url, answer.headers.get("Location", ""))
            return (
                target.partition("/entry/")[2].replace("%20", " ")
                if answer.status_code == 301
                else answer.status_code
            )

        assert fate(f"{cat} small furry animal") == f"{cat} small furry pet animal that purrs"
        assert fate(f"{cat} small furry animal/definition-1").endswith("purrs/definition-1")
        assert fate("bank~0~0") == "bank~0~2"
        assert (
            fate("bank~0~0/sense/0~the edge of a river") == "bank~0~2/sense/0~the edge of a river"
        )
        assert fate("recieve~0~0") == "receive~0~0"
        assert [fate(each) for each in (f"{cat} whip", "dodo~0~0", "dodo~0~0/sense/0~a bird")] == [
            410
        ] * 3
        assert [fate(each) for each in (f"{cat} jazz fan", f"{cat} never", "never~0~0")] == [
            200,
            404,
            404,
        ]
        assert (
            site.get("elexis/json/d/bank~0~0", allow_redirects=False)
            .headers["Location"]
            .endswith("bank~0~2")
        )
        dmlex_ld.load(store, edition(tmp_path, *first))
        assert [fate(each) for each in ("dodo~0~0", "bank~0~2")] == [200, "bank~0~0"]


def test_old_iris_follow_a_sense_that_gains_an_id_and_moves_to_another_entry(tmp_path):
    store, sense = tmp_path / "store", {"definitions": [{"text": "a pet"}]}
    old = "d/entry/cat~0~0/sense/0~a pet"
    for headword, more in (("cat", {}), ("cat", {"id": "pet"}), ("moggy", {"id": "pet"})):
        dmlex_ld.load(store, edition(tmp_path, (headword, {"senses": [sense | more]})), force=True)
    with serving(store) as site:

        def target(address):
            return site.get(address, allow_redirects=False).headers.get("Location", "")

        assert target(old).endswith("/id/pet")
        assert target(f"{old}?view=data").endswith("/id/pet?view=data")
        dmlex_ld.open_store(store).rollback()
        assert target(f"{old}/definition-1").endswith("/id/pet/definition-1")


@pytest.mark.parametrize("url", ["https://words.example/lexicon/", f"{BASE_URL}below/"])
def test_rebase_moves_every_iri_and_link(tmp_path, url):
    store = merged_store(tmp_path)
    members = [{"ref": "a"}, {"ref": f"{BASE_URL}birds/id/goose"}]
    pointing = {
        "langCode": "en",
        "entries": [{"id": "a", "headword": "a"}],
        "relations": [{"type": "see", "members": members}],
    }
    dmlex_ld.load(store, saved(tmp_path, pointing, "a.json"))

    def quads(base):
        """Without the nodes whose IRIs are digests of other IRIs."""
        rows = (" ".join(map(str, row)) for row in store.query("SELECT * { GRAPH ?g {?s ?p ?o} }"))
        return {
            row.replace(base, "BASE/") for row in rows if not re.search("links/|a/relation/", row)
        }

    before = quads(BASE_URL)
    sizes = [each.triples for each in store.datasets()]
    assert run("rebase", url, "--store", store.folder).returncode == 0
    assert quads(url) == before
    assert [each.triples for each in store.datasets()] == sizes
    assert store.query(f"ASK {{ <{url}a/id/a> dcterms:relation <{url}birds/id/goose> }}")
    assert run("rebase", "not a URL", "--store", store.folder).returncode == 2
    store.rollback()
    assert store.base_url == BASE_URL
