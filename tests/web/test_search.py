from urllib.parse import urljoin

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import EXAMPLE, saved
from tests.serving import serving
from tests.web.markup import text_of, tree, with_class

WORDS = {
    "cs": ["hrad", "chata", "cibule", "čaj", "idea", "Cheb"],
    "sv": ["öga", "zebra", "åka", "apa", "ära"],
    "ja": ["東京都庁", "辞書", "ガラス"],
    "ar": ["مَكْتَبَة", "مستشفى", "ٱسم"],
    "he": ["שלומית"],
    "hi": ["शब्द कोश"],
    "da": ["Smørrebrød", "cafe\u0301", "C++"],
}
RANKED = [
    {"headword": "in a definition", "senses": [{"definitions": [{"text": "like a pan"}]}]},
    {"headword": "in a translation", "senses": [{"headwordTranslations": [{"text": "pan dulce"}]}]},
    {"headword": "in a form", "inflectedForms": [{"text": "pans"}]},
    {"headword": "frying pan"},
    {"headword": "panda"},
    {"headword": "as a translation", "senses": [{"headwordTranslations": [{"text": "pan"}]}]},
    {"headword": "as a form", "inflectedForms": [{"text": "pan"}]},
    {"headword": "Pan"},
    {"headword": "pan"},
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    files = [
        saved(folder, {"langCode": tag, "entries": [{"headword": w} for w in words]}, f"{tag}.json")
        for tag, words in WORDS.items()
    ]
    ranked = {"langCode": "en", "translationLanguages": ["es"], "entries": RANKED}
    many = {"langCode": "en", "entries": [{"headword": f"xx{n:03}"} for n in range(400)]}
    files += saved(folder, ranked, "ranked.json"), saved(folder, many, "many.json")
    with serving(folder / "store", EXAMPLE, *files) as running:
        yield running


def answer(site, typed, **filters):
    return site.get("search", params={"q": typed, "format": "json", **filters}).json()


def found(site, typed, **filters):
    return [each["headword"] for each in answer(site, typed, **filters)["results"]]


def test_exact_matches_come_first_and_then_each_field_in_turn(site):
    assert found(site, "pan") == [entry["headword"] for entry in reversed(RANKED)]


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        ("GEESE", "goose"),
        ("vogel", "bird"),
        ("ptak", "bird"),
        ("caf\u00e9", "cafe\u0301"),
        ("smorrebrod", "Smørrebrød"),
        ("take under one’s wing", "take sb. under one's wing"),
        ("feath", "feather"),
        ("webbed feet", "duck"),
        ("京都", "東京都庁"),
        ("ｶﾞﾗｽ", "ガラス"),
        ("がらす", "ガラス"),
        ("مکتبه", "مَكْتَبَة"),
        ("مستشفي", "مستشفى"),
        ("اسم", "ٱسم"),
        ("שלום", "שלומית"),
        ("कोश", "शब्द कोश"),
        ("c++", "C++"),
    ],
)
def test_what_is_typed_need_not_be_exact(site, typed, first):
    assert found(site, typed)[0] == first


@pytest.mark.parametrize(
    ("filters", "words"),
    [
        ({"dataset": "cs"}, []),
        ({"lang": "de"}, ["duck"]),
        ({"pos": "v"}, ["duck"]),
        ({"pos": "noun"}, ["duck"]),
        ({"label": "British"}, ["duck"]),
        ({"label": "no such"}, []),
        ({}, ["duck", "duck"]),
    ],
)
def test_filters(site, filters, words):
    assert found(site, "duck", **filters) == words


@pytest.mark.parametrize("typed", ["gooze", "fetaher", "feathhrer"])
def test_near_misses_are_suggested(site, typed):
    assert answer(site, typed)["suggestions"][0] == ("goose" if typed[0] == "g" else "feather")


def test_a_result_is_not_also_a_near_miss(site):
    given = answer(site, "feathe")
    assert (given["results"][0]["headword"], given["suggestions"]) == ("feather", [])


def test_an_index_letter_may_be_in_either_case(site):
    assert text_of(tree(site.get("cs/index?letter=ch")).find(".//h1")) == "CH"
    assert site.get("cs/index?letter=x").status_code == 404


@given(
    st.lists(
        st.sampled_from([*"\"'*^-:(){}%_\\\0 +,", "NEAR", "OR", "NOT", "form", "bird", "\u0301"]),
        max_size=6,
    )
)
def test_any_text_is_a_search(site, pieces):
    for route in ("search", "-/suggest"):
        assert site.get(route, params={"q": "".join(pieces), "label": "".join(pieces[1:])}).ok
        assert site.get(route, params={"q": "".join(pieces)}).ok


def test_operators_are_words(site):
    assert found(site, "goose OR duck") == []


@pytest.mark.parametrize(
    ("name", "letters", "words"),
    [
        ("cs", "C Č H CH I", "cibule čaj hrad chata Cheb idea"),
        ("sv", "A Z Å Ä Ö", "apa zebra åka ära öga"),
    ],
)
def test_the_index_follows_the_languages_alphabet(site, name, letters, words):
    links = list(with_class(tree(site.get(name)), "alphabet")[0])
    assert [text_of(link) for link in links] == letters.split()
    pages = (tree(site.get(link.get("href"))) for link in links)
    assert [
        text_of(item) for page in pages for item in with_class(page, "words")[0]
    ] == words.split()


@pytest.mark.parametrize(("start", "kind"), [("many/index", "words"), ("search?q=xx", "results")])
def test_paging_reaches_each_word_once(site, start, kind):
    seen, place = [], start
    while place:
        page = tree(site.get(place))
        seen += [text_of(item.find("a")) for item in with_class(page, kind)[0]]
        following = page.find(".//a[@rel='next']")
        place = following is not None and urljoin(place, following.get("href"))
    assert seen == [f"xx{n:03}" for n in range(400)]
