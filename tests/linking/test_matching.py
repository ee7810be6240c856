import csv
import itertools
import random

import pytest

import dmlex_ld
from dmlex_ld.formats.files import read_file
from dmlex_ld.linking.matching import Side, find_links
from dmlex_ld.model.assignment import best_pairing
from tests.samples import saved, shared

ILI = "http://ili.globalwordnet.org/ili/i1"
CONCEPT = "http://example.org/concept"
MAMMAL, CLUB = "a small flying mammal that hunts at night", "a wooden club for hitting a ball"


def entry(headword, *senses, pos=None, **more):
    tags = [pos] if pos else []
    return {"headword": headword, "partsOfSpeech": tags, "senses": list(senses), **more}


def sense(name, definition=None, **more):
    return {"id": name, "definitions": [{"text": definition}] if definition else [], **more}


def tags(*same_as, **more):
    return [{"tag": "t", "sameAs": list(same_as), **more}]


@pytest.fixture
def side(tmp_path):
    names = iter("ab")

    def make(*entries, **more):
        name = next(names)
        file = saved(tmp_path, {"langCode": "en", "entries": entries, **more}, f"{name}.json")
        return Side(read_file(file).dictionaries[0], lambda path: f"http://{name}.example{path}")

    return make


def found(source, target, method):
    links = (match.link for match in find_links(source, target))
    return {
        (link.source.rpartition("/")[2], link.target.rpartition("/")[2])
        for link in links
        if link.method == method
    }


def test_a_shared_ili_links_across_languages_and_spellings_of_its_iri(side):
    ours = side(entry("bat", sense("x", MAMMAL, labels=["t"])), labelTags=tags(ILI))
    other_spelling = tags("https://globalwordnet.org/cili/i1")
    theirs = side(
        entry("netopýr", sense("y", labels=["t"])), labelTags=other_spelling, langCode="cs"
    )
    (match,) = find_links(ours, theirs)
    assert match.link == ("http://a.example/id/x", "exactMatch", "http://b.example/id/y", 1, "ili")
    assert (match.source.text, match.target.text) == (f"bat: {MAMMAL}", "netopýr")


@pytest.mark.parametrize(("iri", "method"), [(ILI, "ili"), (CONCEPT, "same-as")])
def test_members_of_a_synset_prefer_their_own_lemma_and_get_no_judged_link(side, iri, method):
    def members(*words):
        entries = (
            entry(word, sense(word, labels=["t"]), sense(f"{word}2", CLUB)) for word in words
        )
        return side(*entries, labelTags=tags(iri, typeTag="synset"))

    ours, theirs = members("car", "motor"), members("car", "auto")
    assert found(ours, theirs, method) == {("car", "car"), ("motor", "car"), ("motor", "auto")}
    assert found(ours, theirs, "gloss") == {("car2", "car2")}


def test_an_exact_link_outranks_equal_definitions(side):
    ours = side(entry("bat", sense("x", CLUB, labels=["t"])), labelTags=tags(ILI))
    theirs = side(entry("bat", sense("y", CLUB), sense("z", labels=["t"])), labelTags=tags(ILI))
    assert found(ours, theirs, "ili") == {("x", "z")}
    assert found(ours, theirs, "gloss") == set()


def test_a_shared_ordinary_label_links_nothing(side):
    informal = tags("http://www.lexinfo.net/ontology/3.0/lexinfo#slangRegister")
    sides = (side(entry(word, sense(word, labels=["t"])), labelTags=informal) for word in "xy")
    assert find_links(*sides) == []


@pytest.mark.parametrize("named", ["y", "e"])
def test_a_label_that_names_the_other_side_links_in_both_directions(side, named):
    pointer = tags(f"http://b.example/id/{named}")
    ours = side(entry("bat", sense("x", labels=["t"])), labelTags=pointer)
    theirs = side(entry("flittermouse", sense("y"), id="e"))
    assert found(ours, theirs, "same-as") == {("x", named)}
    assert found(theirs, ours, "same-as") == {(named, "x")}


def test_a_subject_label_does_not_equate_its_terms_with_the_subject(side):
    terms = (entry(word, sense(word, labels=["t"])) for word in ("sepal", "petal"))
    ours = side(*terms, labelTags=tags("http://b.example/id/y"))
    assert find_links(ours, side(entry("botany", sense("y")))) == []


@pytest.mark.parametrize(("origin", "expected"), [(CONCEPT, {("x", "y")}), ("_:b0", set())])
def test_equal_original_iris_link_but_blank_nodes_do_not(side, origin, expected):
    sides = [side(entry(word, sense(word))) for word in "xy"]
    for each in sides:
        each.dictionary.entries[0].all("sense")[0].origin = origin
    assert found(*sides, "same-as") == expected


@pytest.mark.parametrize(
    ("one", "other", "agree"),
    [
        ("n.", "NOUN", True),
        ("commonNoun", "PROPN", True),
        ("ADP", "prep", True),
        ("modal", "v", True),
        (None, "verb", True),
        ("xyz", "verb", True),
        ("noun", "verb", False),
        ("pronoun", "noun", False),
        ("adverb", "verb", False),
    ],
)
def test_parts_of_speech_compare_across_tag_sets(side, one, other, agree):
    assert bool(find_links(side(entry("x", pos=one)), side(entry("x", pos=other)))) == agree


def test_unknown_tags_that_both_sides_use_keep_homographs_apart(side):
    homographs = [entry("x", pos=tag, id=tag) for tag in ("ime", "glagol")]
    pairs = found(side(*homographs), side(*homographs), "lemma")
    assert pairs == {("ime", "ime"), ("glagol", "glagol")}


@pytest.mark.parametrize(("language", "agree"), [("EN-gb", True), ("und", True), ("de", False)])
def test_languages_compare_by_primary_subtag(side, language, agree):
    assert bool(find_links(side(entry("x")), side(entry("x"), langCode=language))) == agree


def test_case_is_ignored_only_for_entries_left_over(side):
    ours = side(entry("Turkey", id="land"), entry("turkey", id="bird"), entry("CAFÉ", id="c"))
    theirs = side(entry("turkey", id="bird"), entry("cafe\u0301", id="c"))
    assert found(ours, theirs, "lemma") == {("bird", "bird"), ("c", "c")}


@pytest.mark.parametrize(
    "texts",
    [
        (MAMMAL, CLUB, "nocturnal mammals able to fly", "a club used to hit balls"),
        ("орудие для косьбы травы", "сплетённые волосы", "орудие, чтобы косить", "пряди волос"),
        ("植物的繁殖器官", "使用金钱或时间", "种子植物用来繁殖的部分", "耗费时间"),
        ("एक कीमती पीली धातु", "नींद में होना", "पीले रंग की धातु", "नींद लेना"),
    ],
)
def test_senses_align_by_definition_and_not_by_id_or_place(side, texts):
    ours = side(entry("w", sense("1", texts[0]), sense("2", texts[1])))
    theirs = side(entry("w", sense("1", texts[3]), sense("2", texts[2])))
    assert found(ours, theirs, "gloss") == {("1", "2"), ("2", "1")}


@pytest.mark.parametrize("kind", ["headwordTranslations", "headwordExplanations", "examples"])
def test_senses_without_definitions_align_by_their_other_texts(side, kind):
    def bat(*texts):
        senses = (sense(str(n), **{kind: [{"text": text}]}) for n, text in enumerate(texts))
        return side(entry("bat", *senses), translationLanguages=["de"])

    pairs = found(bat("Fledermaus", "Schläger"), bat("der Schläger", "die Fledermaus"), "gloss")
    assert pairs == {("0", "1"), ("1", "0")}


@pytest.mark.parametrize(
    "texts",
    [("a mammal of the night", "a club of the game"), (None, None), ("?", "…"), (MAMMAL, None)],
)
def test_senses_with_no_content_in_common_stay_apart(side, texts):
    assert found(*(side(entry("bat", sense("x", text))) for text in texts), "gloss") == set()


def test_the_senses_of_homographs_compete(side):
    homographs = [(1, "a flying mammal"), (2, "a flying toy")]
    ours = side(*(entry("bat", sense(f"x{n}", text), homographNumber=n) for n, text in homographs))
    assert found(ours, side(entry("bat", sense("y", MAMMAL))), "gloss") == {("x1", "y")}


def test_what_all_senses_of_a_word_repeat_tells_none_apart(side):
    lead = "in carpentry, "
    ours = side(entry("dog", sense("clamp", lead + "a clamp"), sense("stand", "a stand for logs")))
    theirs = [sense(name, lead + name) for name in ("wedge", "hook", "sawhorse")]
    theirs = side(entry("dog", *theirs, sense("clamp", "an iron clamp for beams")))
    assert found(ours, theirs, "gloss") == {("clamp", "clamp")}


def test_the_pairing_is_as_good_as_the_best_of_all_permutations():
    chance = random.Random(1)
    for _ in range(300):
        cells = itertools.product(range(chance.randint(1, 5)), range(chance.randint(1, 5)))
        gains = {cell: chance.randint(-4, 9) for cell in cells}
        best = max(
            sum(max(0, gains.get(cell, 0)) for cell in enumerate(order))
            for order in itertools.permutations(range(5))
        )
        chosen = best_pairing(gains)
        assert sum(gains[cell] for cell in chosen) == best
        assert len({row for row, _ in chosen}) == len({c for _, c in chosen}) == len(chosen)


@pytest.mark.parametrize(("language", "floor"), [("en", 0.65), ("it", 0.66), ("es", 0.72)])
def test_f1_against_the_elexis_annotators(tmp_path, language, floor):
    folder = shared(f"data/sense-alignment/{language}")
    store = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(store, folder / "left.json", folder / "right.json")
    links = [link for link in dmlex_ld.link(store, "left", "right") if link.method == "gloss"]
    ours = {(link.source.rpartition("/")[2], link.target.rpartition("/")[2]) for link in links}
    rows = csv.reader((folder / "gold.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    gold = {(left, right) for left, relation, right in rows if relation == "exact"}
    assert 2 * len(ours & gold) / (len(ours) + len(gold)) >= floor
    assert all(0 < link.score <= 1 for link in links)


def bats(side, *definitions):
    entries = (
        entry("bat", sense(f"s{n}", text), id=f"bat{n}", homographNumber=n, pos="noun")
        for n, text in enumerate(definitions, 1)
    )
    return side(*entries)


def test_a_headword_is_linked_to_the_homograph_that_has_its_sense(side):
    assert found(bats(side, CLUB), bats(side, MAMMAL, CLUB), "lemma") == {("bat1", "bat2")}


def test_homographs_that_no_sense_tells_apart_share_the_score(side):
    matches = find_links(bats(side, None), bats(side, MAMMAL, CLUB))
    assert [match.link[3:] for match in matches] == [(0.5, "lemma")] * 2
