import csv
import io

import pytest

import dmlex_ld
from tests.samples import OF_DATASETS, saved
from tests.serving import BASE_URL, run

BAT = "a small flying mammal that hunts at night"
FORMULA = '=HYPERLINK("x") a bird with large eyes'


def dictionary(folder, name, *, without=(), **more):
    words = {"bat": BAT, "owl": FORMULA, "žluna": "a green woodpecker"}
    entries = [
        {"id": w, "headword": w, "senses": [{"id": f"{w}-1", "definitions": [{"text": text}]}]}
        for w, text in words.items()
        if w not in without
    ]
    return saved(folder, {"langCode": "en", "entries": entries, **more}, f"{name}.json")


@pytest.fixture
def store(tmp_path):
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, dictionary(tmp_path, "a"), dictionary(tmp_path, "b"))
    return store


def linked(store, predicate="skos:closeMatch"):
    rows = store.query(f"SELECT * {{ GRAPH <a/links> {{ ?s {predicate} ?o }} }}")
    return {tuple(row[end].value.removeprefix(BASE_URL) for end in "so") for row in rows}


def pairs(*ids):
    return {(f"a/id/{each}", f"b/id/{each}") for each in ids}


ALL = pairs("bat", "bat-1", "owl", "owl-1", "%C5%BEluna", "%C5%BEluna-1")


def review_rows(store, folder):
    assert (
        run("link", "a", "b", "--output", folder / "r.tsv", "--store", store.folder).returncode == 0
    )
    return list(csv.reader(io.StringIO((folder / "r.tsv").read_text("utf-8")), delimiter="\t"))


def test_links_are_published_with_method_and_score(store):
    assert run("link", "a", "b", "--store", store.folder).stdout.startswith("Published 6 links")
    assert linked(store) == ALL
    (row,) = store.query(
        "SELECT * { ?l rdf:subject <a/id/bat-1> ; sssom:confidence ?score ; dcterms:type ?method }"
    )
    assert 0.5 < float(row["score"].value) <= 1
    assert row["method"].value == "gloss"
    (count,) = store.query(f"SELECT (COUNT(*) AS ?n) {{ {OF_DATASETS} }}")
    assert int(count["n"].value) == sum(dataset.triples for dataset in store.datasets())


@pytest.mark.parametrize("side", "ab")
@pytest.mark.parametrize("beside_a_larger_one", [False, True])
def test_links_last_while_both_ends_exist(store, tmp_path, side, beside_a_larger_one):
    if beside_a_larger_one:  # Then the graph is edited in a copy, and not built again.
        many = [{"headword": f"w{n}"} for n in range(400)]
        dmlex_ld.load(store, saved(tmp_path, {"langCode": "en", "entries": many}))
    dmlex_ld.link(store, "a", "b")
    dmlex_ld.load(store, dictionary(tmp_path, side, without=["owl"]))
    assert linked(store) == ALL - pairs("owl", "owl-1")
    dmlex_ld.load(store, dictionary(tmp_path, side))
    assert linked(store) == ALL
    store.rebuild()
    assert linked(store) == ALL
    store.remove(side)
    assert linked(store) == set()


@pytest.mark.parametrize("side", "ab")
def test_links_follow_a_moved_end_and_a_lost_one_is_reported(store, tmp_path, side):
    dmlex_ld.link(store, "a", "b")
    edited = dictionary(tmp_path, side, without=["owl"])
    edited.write_text(edited.read_text("utf-8").replace('"bat-1"', '"bat-2"'), "utf-8")
    assert "Left out 2 links from a to b" in run("load", edited, "--store", store.folder).stderr
    moved = tuple(f"{name}/id/bat-{2 if name == side else 1}" for name in "ab")
    expected = ALL - pairs("owl", "owl-1", "bat-1") | {moved}
    assert linked(store) == expected
    store.rebuild()
    assert linked(store) == expected


def test_the_table_publishes_nothing_and_holds_no_formula(store, tmp_path):
    header, *rows = review_rows(store, tmp_path)
    assert (
        " ".join(header)
        == "source relation target score method source_text target_text date author table"
    )
    assert len(rows) == 6
    assert any("HYPERLINK" in row[5] for row in rows)
    assert not any(cell.startswith(("=", "+", "-", "@")) for row in rows for cell in row)
    assert linked(store) == set()


@pytest.mark.parametrize(
    ("encoding", "delimiter"),
    [("utf-8", "\t"), ("utf-16", "\t"), ("utf-8-sig", ","), ("cp1250", ";")],
)
def test_an_edited_table_replaces_the_links_as_a_spreadsheet_saves_it(
    store, tmp_path, encoding, delimiter
):
    dmlex_ld.link(store, "a", "b")
    header, *rows = review_rows(store, tmp_path)
    by_id = {row[0].rpartition("/")[2]: row for row in rows}
    by_id["bat-1"][1:4:2] = "exactMatch", "0,9"
    by_id["owl"][1] = "none"
    del by_id["owl-1"]
    text = io.StringIO()
    edited = [["Notes", *row[::-1]] for row in (header, *by_id.values())]
    csv.writer(text, delimiter=delimiter).writerows([*edited, [""] * 8])
    dmlex_ld.apply_links(store, saved(tmp_path, text.getvalue().encode(encoding), "edited.csv"))
    assert linked(store, "skos:exactMatch") == pairs("bat-1")
    assert linked(store) == ALL - pairs("bat-1", "owl", "owl-1")
    store.rollback()
    assert linked(store) == ALL


def test_every_bad_row_is_named_and_nothing_is_published(store, tmp_path):
    header, *rows = review_rows(store, tmp_path)
    rows[0][1], rows[1][3], rows[2][2] = "similar", "high", f"{BASE_URL}b/id/none"
    file = saved(tmp_path, "\n".join(map("\t".join, (header, *rows))), "bad.tsv")
    with pytest.raises(dmlex_ld.InvalidDataError) as refusal:
        dmlex_ld.apply_links(store, file)
    assert [finding.line for finding in refusal.value.findings] == [2, 3, 4]
    assert linked(store) == set()


@pytest.mark.parametrize(
    "ref",
    [
        "https://c.example/dict/entry/bat/sense/0~" + BAT.replace(" ", "%20"),
        "http://c.example/dict#bat-1",
        f"{BASE_URL}c/id/bat-1",
    ],
)
def test_a_member_in_another_dictionary_resolves_while_that_is_loaded(store, tmp_path, ref):
    relations = [{"type": "see", "members": [{"ref": "owl-1"}, {"ref": ref}]}]
    dmlex_ld.load(store, dictionary(tmp_path, "a", relations=relations))
    query = """SELECT ?word { ?m dcterms:references/^dmlex:sense/dmlex:headword ?word .
        ?r dmlex:member ?m ; vartrans:relates <c/id/bat-1/lexicalSense> }"""
    assert list(store.query(query)) == []
    dmlex_ld.load(store, dictionary(tmp_path, "c", uri="https://c.example/dict"))
    assert sorted(row["word"].value for row in store.query(query)) == ["bat", "owl"]
    store.remove("c")
    assert list(store.query(query)) == []


@pytest.mark.parametrize("arguments", [[], ["a"], ["a", "a"], ["a", "b", "--apply", "x"]])
def test_wrong_usage_is_refused(store, arguments):
    assert run("link", *arguments, "--store", store.folder).returncode == 2


def test_a_least_score_drops_the_links_below_it(store):
    # The entries have no part of speech, so they score less than their equal senses.
    done = run("link", "a", "b", "--min-score", "1", "--store", store.folder)
    assert done.stdout.startswith("Published 3 links")
    assert linked(store) == pairs("bat-1", "owl-1", "%C5%BEluna-1")


@pytest.mark.parametrize("score", ["50", "-0.1", "nan", "high"])
def test_a_least_score_must_be_from_0_to_1(store, score):
    done = run("link", "a", "b", f"--min-score={score}", "--store", store.folder)
    assert done.returncode == 2
    assert score in done.stderr
