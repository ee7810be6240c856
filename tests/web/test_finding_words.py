"""A reader finds a word by its meaning, by plain letters, and in spite of a slip."""

import random
import string
from collections import Counter

import pytest
from lxml import html

import dmlex_ld
from tests.samples import saved, shared

WORDS = """Word,Part of speech,English,French,Semantic domain
ɓaŋa,noun,water pot,pot à eau,1.1 Sky
bana,noun,cloud,nuage,1.1.1 Cloud
~womanga,verb,to sit,s'asseoir,1.1.1 Cloud
ìmí,noun,"water, rain",eau,1 World
"""
REAL = {
    "toolbox/hdi.sfm": "xed",
    "toolbox/teanu.sfm": "tkw",
    "toolbox/kalamang.sfm": "kgv",
    "tei/freedict-swh-eng.tei": None,
}


def client_of(folder, file, lang):
    store = dmlex_ld.open_store(folder / "store")
    dmlex_ld.load(store, dmlex_ld.read(file, lang=lang), name="d")
    return dmlex_ld.create_app(store).test_client(), store


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    return client_of(folder, saved(folder, WORDS, "words.csv"), "xed")[0]


def answer(client, typed):
    return client.get("/search", query_string={"q": typed, "format": "json"}).json


def found(client, typed):
    return [each["headword"] for each in answer(client, typed)["results"]]


def texts(client, address, path):
    page = html.fromstring(client.get(address).text)
    return [" ".join(each.text_content().split()) for each in page.xpath(path)]


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("eau", ["ìmí", "ɓaŋa"]),
        ("bana", ["bana", "ɓaŋa"]),
        ("banga", ["ɓaŋa"]),
        ("woma", ["~womanga"]),
    ],
)
def test_the_exact_match_comes_first(client, typed, expected):
    assert found(client, typed) == expected


@pytest.mark.parametrize(("typed", "meant"), [("womamga", "~womanga"), ("nuaje", "nuage")])
def test_a_slip_gets_a_suggestion(client, typed, meant):
    assert answer(client, typed)["suggestions"] == [meant]
    assert texts(client, f"/search?q={typed}", "//p[@class='near']/a") == [meant]


def test_a_result_shows_what_matched(client):
    assert answer(client, "EAU")["results"][1]["gloss"] == "pot à eau"


def test_a_topic_counts_its_list(client):
    counts = texts(client, "/d/topics", "//ul[@class='topics']//span")
    assert counts == ["4", "3", "2"]
    (address,) = html.fromstring(client.get("/d/topics").text).xpath("//a[.='1.1 Sky']/@href")
    glosses = texts(client, f"{address.lstrip('.')}&ui=fr", "//span[@class='gloss']")
    assert sorted(glosses) == ["nuage", "pot à eau", "s'asseoir"]


def test_suggestions_are_in_the_readers_language(client):
    assert client.get("/-/suggest?q=bana&ui=fr").json["results"][0]["partsOfSpeech"] == ["nom"]


def test_a_reflexive_verb_is_filed_by_its_verb(client):
    assert texts(client, "/d/reverse/fr?letter=A", "//dt") == ["s'asseoir"]


def test_the_book_prints_a_subentry_once_and_no_marker(tmp_path):
    text = "\\lx vanu\n\\ge loom\n\\sc Textor\n\\zcom2 Rare.\n\\se vanu kesi\n\\ge shuttle\n"
    client, _ = client_of(tmp_path, saved(tmp_path, text, "words.db"), "tkw")
    vanu, subentry = texts(client, "/d/print?ui=fr", "//article")
    assert ("shuttle" in vanu, "vanu kesi" in vanu, "shuttle" in subentry) == (False, True, True)
    assert ("nom scientifique" in vanu, "zcom2" in vanu, "Rare." in vanu) == (True, False, True)


def with_a_slip(word, chance):
    place, letter = chance.randrange(len(word)), chance.choice(string.ascii_lowercase)
    before, after = word[:place], word[place:]
    slips = before + after[1:], before + letter + after, before + letter + after[1:]
    return chance.choice(slips)


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL)
def test_real_words_are_found(name, tmp_path):
    client, store = client_of(tmp_path, shared(f"data/{name}"), REAL[name])
    chance = random.Random(26)
    pairs = store.query("""SELECT DISTINCT ?word ?text { ?e dmlex:headword ?word ; dmlex:sense ?s .
        ?s dmlex:headwordTranslation|dmlex:headwordExplanation ?t . ?t dmlex:text ?text }""")
    pairs = sorted((word.value, text.value) for word, text in pairs)
    # Three results cannot hold all the words of a meaning that has more.
    sharers = Counter(text.casefold() for _, text in pairs)
    single = [p for p in pairs if p[1].isalpha() and sharers[p[1].casefold()] <= 3]
    meanings = chance.sample(single, 100)
    by_meaning = sum(word in found(client, text)[:3] for word, text in meanings)
    by_slip = 0
    for word in chance.sample(sorted({word for word, _ in pairs if len(word) > 3}), 100):
        given = answer(client, with_a_slip(word, chance))
        by_slip += word in [*given["suggestions"], *(r["headword"] for r in given["results"][:8])]
    assert by_meaning >= 97
    assert by_slip >= 95
