import json
import shutil
from urllib.parse import urljoin

import feedparser
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dmlex_ld
from dmlex_ld.cli import main
from tests.companions.wordnets import wordnet_file
from tests.compatibility.release import released_store  # noqa: F401
from tests.history.editions import (
    GUID,
    KETTLE,
    LADLE,
    NEW_KETTLE,
    SLUR,
    D,
    client,
    entry,
    everything,
    load,
    values,
)
from tests.samples import EXAMPLE, saved
from tests.web.markup import text_of, tree, with_class

HTML = {"Accept": "text/html"}


def versions(store, path):
    """Return the addresses in an entry's TimeMap."""
    answer = client(store).get(f"{path}?view=history&format=link", follow_redirects=True)
    assert answer.status_code == 200
    links = [line for line in answer.text.splitlines() if 'memento"' in line]
    return ["/" + line.split(">")[0].split("/", 3)[3] for line in links]


def meanings(store, path):
    entries = (
        json.loads(client(store).get(f"{v}?format=json").data) for v in versions(store, path)
    )
    return [each["senses"][0]["definitions"][0]["text"] for each in entries]


def latest_changes(store, name="words"):
    latest = with_class(tree(client(store).get(f"/{name}/changes")), "revisions")[0][0]
    return [text_of(line) for line in latest.findall("p")]


def marked(store, path):
    latest = with_class(tree(client(store).get(f"{path}?view=history")), "revisions")[0][0]
    return [[text_of(each) for each in latest.iter(mark)] for mark in ("del", "ins")]


def history(store, *arguments):
    return main(["history", *arguments, "--store", str(store.folder)])


def test_there_is_no_history_unless_it_is_asked_for(store):
    load(store, KETTLE, SLUR)
    load(store, NEW_KETTLE)
    for path in ("/words/changes", "/words/id/kettle?view=history"):
        assert client(store).get(path).status_code == 404
    assert not list(store.folder.rglob("history*"))
    with pytest.raises(dmlex_ld.UsageError, match="add --history"):
        load(store, KETTLE, message="lost otherwise")


def test_a_load_records_what_it_added_changed_and_removed(store):
    load(store, KETTLE, SLUR, history=True)
    load(store, NEW_KETTLE, LADLE, message="Spring <b>edition</b>", author="The office")
    assert latest_changes(store) == [
        "Spring <b>edition</b> The office",
        "Added (1): ladle",
        "Changed (1): kettle",
        "Removed (1): zorble",
    ]
    assert marked(store, "/words/id/kettle") == [["boiling"], ["metal", "heating"]]
    gone = client(store).get("/words/id/w1", headers=HTML)
    assert (gone.status_code, "view=history" in gone.text) == (410, True)
    assert meanings(store, "/words/id/w1") == ["an offensive name for a neighbour"]


def test_a_load_that_changes_nothing_is_not_recorded(store):
    load(store, KETTLE, history=True)
    load(store, dict(reversed(KETTLE.items())))
    assert latest_changes(store) == ["The history begins"]


def test_the_same_dictionary_in_another_format_is_no_change(store, tmp_path):
    dmlex_ld.load(store, EXAMPLE, history=True)
    for name in ("birds.json", "birds.nvh", "birds.ttl"):
        dmlex_ld.export(store, "birds", tmp_path / name)
        dmlex_ld.load(store, tmp_path / name)
        assert latest_changes(store, "birds") == ["The history begins"]


def test_a_cited_address_outlasts_later_loads_a_rebuild_and_a_backup(store, tmp_path):
    load(store, KETTLE, history=True)
    (cited,) = versions(store, "/words/id/kettle")
    for number in range(5):
        load(store, entry("kettle", f"pot {number}", id="kettle"))
    store.rebuild()
    store.backup(tmp_path / "copy")
    shutil.rmtree(store.folder)
    copy = dmlex_ld.open_store(tmp_path / "copy")
    assert len(versions(copy, "/words/id/kettle")) == 6
    page = tree(client(copy).get(cited))
    assert text_of(with_class(page, "definition")[0]) == "a pot for boiling water"
    assert "boiling" in client(copy).get(f"{cited}?format=turtle").text


def test_a_rollback_is_undone_and_its_address_is_not_used_again(store):
    load(store, KETTLE, history=True)
    before = everything(store)
    load(store, NEW_KETTLE)
    undone = versions(store, "/words/id/kettle")[-1]
    store.rollback()
    assert everything(store) == before
    load(store, entry("kettle", "a drum", id="kettle"))
    assert meanings(store, "/words/id/kettle") == ["a pot for boiling water", "a drum"]
    assert client(store).get(undone).status_code == 404


def test_an_entry_without_an_id_keeps_its_past_when_it_is_respelt(store):
    load(store, entry("colander", "a bowl with holes"), history=True)
    load(store, entry("cullender", "a bowl with holes"))
    assert latest_changes(store) == ["Changed (1): cullender"]
    assert client(store).get("/words/entry/colander~0~0").status_code == 301
    assert marked(store, "/words/entry/cullender~0~0") == [["colander"], ["cullender"]]


def test_renumbered_homographs_keep_their_own_pasts(store):
    def banks(*texts):
        return [entry("bank", text, homographNumber=str(n)) for n, text in enumerate(texts, 1)]

    load(store, *banks("a river's edge", "a firm that lends money"), history=True)
    load(store, *banks("a row of oars", "a river's edge", "a firm that lends money"))
    load(store, *banks("a river's edge", "a firm that lends money"))
    assert meanings(store, "/words/entry/bank~0~1") == ["a river's edge"] * 3
    assert meanings(store, "/words/entry/bank~0~2") == ["a firm that lends money"] * 3
    assert client(store).get("/words/entry/bank~0~3").location.endswith("/bank~0~2")


def test_homographs_that_an_import_gives_ids_keep_their_pasts_when_renumbered(store, tmp_path):
    def load_with(*meanings):
        records = [f"\\lx aba\n\\hm {n}\n\\de {text}\n" for n, text in enumerate(meanings, 1)]
        text = "\n".join([*records, "\\lx one\n\\de sand\n\\cf aba2\n"])
        document = dmlex_ld.read(saved(tmp_path, text, "words.sfm"), lang="en")
        dmlex_ld.load(store, document, history=True)

    load_with("small crab", "younger sister")
    load_with("reef fish", "small crab", "younger sister")
    assert meanings(store, "/words/entry/aba~0~1") == ["reef fish"]
    assert meanings(store, "/words/entry/aba~0~2") == ["small crab"] * 2
    assert meanings(store, "/words/entry/aba~0~3") == ["younger sister"] * 2


def test_a_fieldworks_entry_keeps_its_past_by_its_guid(store, tmp_path):
    def load_with(headword, meaning):
        text = f"""<lift version="0.13"><entry id="{headword}_{GUID}" guid="{GUID}">
            <lexical-unit><form lang="sw"><text>{headword}</text></form></lexical-unit>
            <sense><definition><form lang="sw"><text>{meaning}</text></form></definition></sense>
            </entry></lift>"""
        dmlex_ld.load(store, saved(tmp_path, text, "words.lift"), history=True)

    load_with("nzu", "jengo")
    load_with("nyumba", "mahali pa kuishi")
    assert latest_changes(store) == ["Changed (1): nyumba"]
    assert client(store).get(f"/words/id/nzu_{GUID}").location.endswith(f"/id/nyumba_{GUID}")


def test_a_new_cross_reference_changes_both_entries(store):
    load(store, KETTLE, LADLE, history=True)
    load(store, KETTLE, LADLE, relations=[("kettle", "ladle")])
    assert latest_changes(store) == ["Changed (2): kettle, ladle"]
    assert marked(store, "/words/id/ladle") == [[], ["kettle"]]
    load(store, KETTLE, LADLE)
    pages = (tree(client(store).get(each)) for each in versions(store, "/words/id/ladle"))
    related = [[text_of(each) for each in with_class(page, "related")] for page in pages]
    assert related == [[], ["synonym kettle"], []]


def test_a_cited_version_keeps_its_cross_reference_when_the_other_word_is_respelt(store):
    load(store, KETTLE, LADLE, relations=[("kettle", "ladle")], history=True)
    (cited,) = versions(store, "/words/id/kettle")
    load(store, KETTLE, LADLE | {"headword": "laddle"}, relations=[("kettle", "ladle")])
    assert marked(store, "/words/id/kettle") == [["ladle"], ["laddle"]]
    assert text_of(with_class(tree(client(store).get(cited)), "related")[0]) == "synonym ladle"


def test_a_cited_version_keeps_the_name_of_a_relation_whose_type_is_changed(store, tmp_path):
    def load_with(marker):
        text = f"\\lx hot\n\\ge chaud\n\\{marker} cold\n\n\\lx cold\n\\ge froid\n"
        document = dmlex_ld.read(saved(tmp_path, text, "words.sfm"), lang="en")
        dmlex_ld.load(store, document, history=True)

    load_with("cf")
    load_with("an")
    assert marked(store, "/words/entry/hot~0~0") == [["cold"], ["cold"]]
    pages = (tree(client(store).get(each)) for each in versions(store, "/words/entry/hot~0~0"))
    related = [text_of(with_class(page, "related")[0]) for page in pages]
    assert related == ["see also cold", "antonym cold"]


def test_entries_keep_their_pasts_when_ids_are_counted_again(store):
    def rows(*words):
        return [entry(word, f"the {word} itself", id=f"r{n}") for n, word in enumerate(words, 1)]

    load(store, *rows("apple", "cat", "dog", "egg"), history=True)
    load(store, *rows("apple", "dog", "egg"), force=True)
    assert latest_changes(store) == ["Changed (2): dog, egg", "Removed (1): cat"]
    assert meanings(store, "/words/id/r2") == ["the dog itself"] * 2
    assert client(store).get("/words/id/r4").location.endswith("/id/r3")
    assert client(store).get("/words/entry/cat~0~0").status_code == 410
    links = tree(client(store).get("/words/changes")).iter("a")
    removed = next(link for link in links if text_of(link) == "cat")
    last_version = client(store).get(urljoin("/words/changes", removed.get("href")))
    assert "the cat itself" in last_version.text


def test_entries_keep_their_pasts_when_an_id_goes_to_one_that_had_none(store):
    pot, spoon = entry("kettle", "a pot"), entry("ladle", "a spoon")
    load(store, pot | {"id": "r1"}, spoon, history=True)
    load(store, pot, spoon | {"id": "r1"}, force=True)
    assert latest_changes(store) == ["Changed (2): kettle, ladle"]


def test_a_new_word_does_not_inherit_the_past_of_a_freed_id(store):
    load(store, SLUR, history=True)
    load(store)
    with pytest.raises(dmlex_ld.InvalidDataError, match='"w1" from "zorble" to "fig"'):
        load(store, entry("fig", "a soft fruit", id="w1"))
    load(store, entry("fig", "a soft fruit", id="w1"), force=True)
    assert meanings(store, "/words/id/w1") == ["a soft fruit"]


def senses(*contents):
    return entry("bank", id="bank") | {"senses": list(contents)}


EDGE, FIRM = ({"definitions": [{"text": text}]} for text in ("a river's edge", "a lending firm"))
RARE = {"labels": ["rare"]}
NEW_FIRM = {"definitions": [{"text": "a large lending firm"}]}


@pytest.mark.parametrize(
    ("before", "after", "rows"),
    [
        ([EDGE | RARE, FIRM], [EDGE, FIRM | RARE], ["1. label rare", "2. label rare"]),
        ([FIRM], [EDGE, FIRM], ["1. definition a river's edge"]),
        ([EDGE, FIRM], [FIRM], ["1. definition a river's edge"]),
        ([EDGE, FIRM], [FIRM, EDGE], ["1. sense number 21"]),
        ([FIRM | {"id": "a"}], [NEW_FIRM | {"id": "b"}], ["1. definition a large lending firm"]),
        ([FIRM | {"id": "a"}], [FIRM | {"id": "b"}], ["1. id ab"]),
    ],
)
def test_differences_are_told_sense_by_sense(store, before, after, rows):
    load(store, senses(*before), history=True)
    load(store, senses(*after))
    table = with_class(tree(client(store).get("/words/id/bank?view=history")), "differences")[0]
    assert [" ".join(map(text_of, row)) for row in table.iter("tr")] == rows


def test_sparql_sees_the_revisions_in_prov_o(store):
    load(store, KETTLE, SLUR, history=True)
    load(store, NEW_KETTLE, LADLE, message='Say "when"', author="The office")
    prologue = "PREFIX p: <http://www.w3.org/ns/prov#> SELECT ?x"
    by_office = "?load a p:Activity; p:endedAtTime []; p:wasAssociatedWith/foaf:name 'The office' ."
    made = f"{prologue} {{ {by_office} [] p:wasGeneratedBy ?load; p:specializationOf ?x }}"
    ended = f"{prologue} {{ {by_office} [] p:wasInvalidatedBy ?load; p:specializationOf ?x }}"
    assert values(store, made) == [f"{D}/id/kettle", f"{D}/id/ladle"]
    assert values(store, ended) == [f"{D}/id/kettle", f"{D}/id/w1"]
    (first,) = values(store, "SELECT ?x { [] prov:wasRevisionOf ?x }")
    assert first.endswith(versions(store, "/words/id/kettle")[0])
    assert values(store, "SELECT ?x { [] a prov:Activity; rdfs:comment ?x }") == ['Say "when"']


def test_a_withdrawn_word_is_erased_everywhere_and_for_good(store, capsys):
    load(store, KETTLE, SLUR, relations=[("kettle", "w1")], history=True)
    load(store, NEW_KETTLE)
    (cited,) = versions(store, "/words/id/w1")
    assert "zorble" in client(store).get("/words/id/kettle?view=history").text
    assert history(store, "erase", "words", "zorble") == 0
    assert client(store).get(cited).status_code == 404
    paths = ["/words/changes", "/words/changes?format=atom", "/words/id/kettle?view=history"]
    for path in (*paths, *versions(store, "/words/id/kettle"), "/words/dump.nq"):
        answer = client(store).get(path, buffered=True)
        assert answer.status_code == 200
        assert "zorble" not in answer.text
        assert "id/w1" not in answer.text
    for file in store.generation().folder.glob("dataset-words/[hp]*"):
        assert b"zorble" not in file.read_bytes()
    assert len(versions(store, "/words/id/kettle")) == 2
    with pytest.raises(dmlex_ld.DmlexError, match="no earlier state"):
        store.rollback()
    assert history(store, "erase", "words", "zorble") == 1
    assert 'no past for "zorble"' in capsys.readouterr().err


def test_a_load_that_an_erasure_has_emptied_is_not_called_the_beginning(store):
    load(store, SLUR, history=True)
    load(store)
    store.erase_history("words", "zorble")
    feed = feedparser.parse(client(store).get("/words/changes?format=atom").data)
    emptied, first = feed.entries
    assert (emptied.title, first.title) == (emptied.updated[:10], "The history begins")


def test_a_new_static_copy_has_no_folder_named_after_what_was_erased(store, tmp_path):
    load(store, SLUR, entry("cat", "the pet of Quux"), LADLE, history=True)
    load(store, entry("cat", "the pet"))
    for word in ("zorble", "cat"):
        assert history(store, "erase", "words", word) == 0
    load(store, entry("cat", "a pet"))
    assert main(["static", str(tmp_path / "site"), "--store", str(store.folder)]) == 0
    names = " ".join(map(str, (tmp_path / "site").rglob("*")))
    assert "cat" in names
    assert [word in names for word in ("zorble", "Quux", "ladle")] == [False, False, False]


def test_erasing_names_the_entries_whose_past_mentions_the_word(store, caplog):
    load(store, SLUR, entry("kettle", "not a zorble", id="kettle"), LADLE, history=True)
    load(store, KETTLE)
    store.erase_history("words", "zorble")
    assert caplog.messages[-1].split()[-2:] == ["too:", f"{D}/id/kettle"]


def test_erasing_leaves_an_entry_its_present_version_at_the_same_address(store):
    load(store, KETTLE, history=True)
    load(store, NEW_KETTLE)
    first, present = versions(store, "/words/id/kettle")
    assert history(store, "erase", "words", f"{D}/id/kettle?view=history") == 0
    assert versions(store, "/words/id/kettle") == [present]
    assert client(store).get(first).status_code == 404


def test_a_headword_that_names_two_entries_erases_neither(store, capsys):
    load(store, SLUR, entry("zorble", "a fish", id="w2", homographNumber="2"), history=True)
    load(store)
    assert history(store, "erase", "words", "zorble") == 2
    assert f"{D}/id/w2" in capsys.readouterr().err
    assert latest_changes(store) == ["Removed (2): zorble, zorble2"]


def test_stopping_leaves_the_store_as_if_it_never_had_a_history(store, tmp_path):
    plain = dmlex_ld.open_store(tmp_path / "plain")
    load(plain, NEW_KETTLE)
    load(store, KETTLE, history=True)
    load(store, NEW_KETTLE)
    assert history(store, "stop", "words") == 0
    assert everything(store) == everything(plain)
    assert store.datasets()[0].triples == plain.datasets()[0].triples


def test_a_rebase_moves_the_history(store):
    load(store, KETTLE, history=True)
    load(store, NEW_KETTLE)
    store.rebase("https://example.org/lex/")
    assert not [quad for quad in everything(store) if "localhost" in "".join(quad)]
    assert len(values(store, "SELECT ?v { ?v prov:specializationOf [] }")) == 2


def test_a_wordnet_has_a_history_too(store, tmp_path):
    file = wordnet_file(tmp_path)
    (dataset,) = dmlex_ld.load(store, file, history=True).datasets
    edited = file.read_text("utf-8").replace('writtenForm="goose"', 'writtenForm="gosse"')
    dmlex_ld.load(store, saved(tmp_path, edited, file.name))
    path = f"/{dataset.name}/id/w-goose"
    assert marked(store, path) == [["goose"], ["gosse"]]
    page = tree(client(store).get(versions(store, path)[0]))
    assert text_of(with_class(page, "headword")[0]) == "goose"


def test_a_damaged_history_is_reported_and_not_passed_on(store):
    load(store, KETTLE, history=True)
    next(store.folder.rglob("history.sqlite")).write_bytes(b"")
    with pytest.raises(dmlex_ld.DmlexError, match=r"history\.sqlite is damaged"):
        load(store, NEW_KETTLE)
    store.rebuild()
    assert client(store).get("/words/changes").status_code == 404


@pytest.mark.parametrize("by_command", [False, True])
def test_a_released_store_starts_a_history_from_what_it_holds(released_store, tmp_path, by_command):  # noqa: F811
    store = dmlex_ld.open_store(released_store)
    was = next(each for each in store.datasets() if each.name == "birds")
    dmlex_ld.export(store, "birds", tmp_path / "birds.xml")
    text = (tmp_path / "birds.xml").read_text("utf-8").replace("a loud call", "a harsh call")
    if by_command:
        assert history(store, "start", "birds") == 0
    dmlex_ld.load(store, saved(tmp_path, text, "birds.xml"), history=not by_command)
    assert latest_changes(store, "birds") == ["Changed (1): goose"]
    assert marked(store, "/birds/id/goose") == [["loud"], ["harsh"]]
    page = tree(client(store).get("/birds/id/goose?view=history"))
    assert page.findall(".//time")[-1].get("datetime") == was.loaded


EDITION = st.dictionaries(st.sampled_from("abcd"), st.sampled_from(["one", "two", "three"]))


@settings(max_examples=8)
@given(st.lists(EDITION, min_size=2, max_size=4))
def test_any_series_of_loads_gives_each_entry_the_versions_that_it_had(tmp_path_factory, editions):
    store = dmlex_ld.open_store(tmp_path_factory.mktemp("series") / "store")
    expected, last = {}, {}
    for edition in editions:
        load(store, *(entry(w, text, id=w) for w, text in edition.items()), history=True)
        for word, text in edition.items() - last.items():
            expected.setdefault(word, []).append(text)
        last = edition
    assert {word: meanings(store, f"/words/id/{word}") for word in expected} == expected
    patched = everything(store)
    assert store.datasets()[0].triples == sum("/void>" not in quad[0] for quad in patched)
    store.rebuild()
    assert everything(store) == patched


def test_erasing_spares_the_homograph_that_took_the_number(store):
    def bank(number, text):
        return entry("bank", text, homographNumber=str(number))

    load(store, bank(1, "a hurtful name"), bank(2, "a river's edge"), history=True)
    load(store, bank(1, "a hurtful name"), bank(2, "a river's steep edge"))
    load(store, bank(1, "a river's steep edge"))
    store.erase_history("words", f"{store.base_url}words/entry/bank~0~1")
    history = store.generation().histories["words"]
    assert "hurtful" not in str(history.former_texts())
    assert len(history.versions_at("/entry/bank~0~1")) == 3


def test_erasing_names_every_entry_that_mentions_the_word(store, caplog):
    word = entry("ŋorble", "a hurtful name")
    load(store, word, entry("fig", "Ŋorble fruit"), entry("yam", "ŊORBLE root"), history=True)
    load(store, entry("fig", "a soft fruit"), entry("yam", "ŊORBLE root"))
    store.erase_history("words", "ŋorble")
    present, earlier = caplog.text.split("Earlier versions")
    assert "/entry/yam" in present
    assert "/entry/fig" in earlier
