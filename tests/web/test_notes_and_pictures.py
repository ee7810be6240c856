"""Pages and search show what DMLex has no place for, and never take it for a meaning."""

import pytest

import dmlex_ld
from tests.samples import saved
from tests.web.markup import text_of, tree, with_class


def note(text, name="", language=""):
    return {"x-notes": [{"text": text, "type": name, "language": language}]}


def spelt(text, language="sr-Cyrl"):
    return {"x-spellings": [{"text": text, "language": language}]}


TRAP = "https://example.org/trap.jpg"
PLIM = {
    "id": "plim",
    "headword": "plim",
    **spelt("плим"),
    **note("<i>doubtful</i>", "<b>editor</b>", "en"),
    "inflectedForms": [
        {"text": "plimovi", "tag": "pl", **spelt("плимови"), **note("rare", "use")},
        {"text": "plym", "tag": "variant"},
        {"text": "pl-", "tag": "stem"},
    ],
    "pronunciations": [{"transcriptions": [{"text": "plɪm"}], **note("slow", "tempo")}],
    "senses": [
        {
            "indicator": "Korpa",
            "definitions": [{"text": "korpa."}],
            "headwordTranslations": [{"text": "basket", **note("also a hamper")}],
            "headwordExplanations": [{"text": "Basket."}],
            "examples": [{"text": "moj plim", **spelt("мој плим"), **note("سلة", "source", "ar")}],
            "x-pictures": [
                {"file": TRAP, "caption": "a trap", "language": "en"},
                {"file": TRAP, "caption": "zamka", "language": "sr"},
                {"file": "javascript:alert(1)"},
            ],
            "x-notes": [{"text": "word " * 200, "type": "essay"}, {"text": "short", "type": "tip"}],
        }
    ],
    "etymologies": [{"description": "unknown", **note("a guess", "certainty")}],
}
GLOSSES = ["net; snare", "snare", "cane.trap", "cane trap", "cane"]
DICTIONARY = {
    "langCode": "sr",
    "translationLanguages": ["en"],
    "x-notes": [{"text": f"paragraph {n}", "type": "preface"} for n in range(250)],
    "entries": [
        PLIM,
        {"id": "drov", "headword": "drov", "senses": [note("page 12", "pb")]},
        {
            "id": "skeb",
            "headword": "skeb",
            "senses": [{"x-notes": [{"text": "ask Ana"}]}],
        },
        {"id": "sal", "headword": "סל", "labels": ["he"]},
        {
            "id": "tolu",
            "headword": "tolu",
            "senses": [{"headwordTranslations": [{"text": text} for text in GLOSSES]}],
        },
        {"id": "salla", "headword": "salla", "labels": ["ar"]},
    ],
    "labelTags": [
        {"tag": "he", "typeTag": "language", **note("from the appendix")},
        {"tag": "ar", "typeTag": "language"},
    ],
    "relations": [
        {"type": "see", "members": [{"ref": "plim"}, {"ref": "sal"}], **note("loosely", "how")}
    ],
}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("extras")
    dmlex_ld.load(folder / "store", saved(folder, DICTIONARY, "d.json"))
    return folder / "store"


@pytest.fixture(scope="module")
def client(store):
    return dmlex_ld.create_app(store).test_client()


def page(client, path):
    return tree(client.get(path, headers={"Accept": "text/html"}))


def article(client, name):
    return page(client, f"/d/id/{name}").find(".//article")


def texts(element, class_name):
    return [text_of(each) for each in with_class(element, class_name)]


def rows(element):
    return [text_of(row) for each in with_class(element, "notes") for row in each]


def test_every_note_shows_under_its_name_after_the_meaning(client):
    plim = article(client, "plim")
    assert rows(plim) == [
        "source سلة",
        "tip short",
        "note (basket) also a hamper",
        "essay" + " word" * 200,
        "<b>editor</b> <i>doubtful</i>",
        "tempo (plɪm) slow",
        "use (plimovi) rare",
        "how (סל) loosely",
        "certainty a guess",
    ]
    order = [text_of(plim).index(text) for text in ("korpa", "basket", "a trap", "short")]
    assert order == sorted(order)


def test_a_long_note_is_folded_away(client):
    (folded,) = with_class(article(client, "plim"), "more-notes")
    assert folded.get("open") is None
    assert text_of(folded.find("summary")) == "1 more note: essay"


def test_a_gloss_that_equals_the_definition_shows_once(client):
    plim = article(client, "plim")
    assert texts(plim, "meaning") == ["korpa."]
    assert texts(plim, "translations") == ["English basket"]


def test_a_translation_that_another_holds_shows_once(client):
    assert texts(article(client, "tolu"), "equivalent") == ["net; snare", "cane trap", "cane"]


def test_a_picture_shows_once_with_its_captions_and_only_from_a_web_address(client):
    shown, absent = article(client, "plim").iter("figure")
    assert shown.find("img").get("src") == TRAP
    captions = [(each.get("lang"), each.text) for each in shown.find("figcaption")]
    assert captions == [("en", "a trap"), ("sr", "zamka")]
    assert absent.find("img") is None


def test_other_scripts_variants_and_stems_stand_with_their_word(client):
    plim = article(client, "plim")
    assert texts(plim, "spellings") == ["Cyrillic плим"]
    assert texts(plim, "variants") == ["variant plym stem pl-"]
    assert texts(plim, "inflections") == ["pl plimovi Cyrillic плимови"]
    assert texts(plim, "example") == ["moj plim Cyrillic мој плим"]


def test_each_text_has_its_language_and_direction(client):
    marked = {e.text: (e.get("lang"), e.get("dir")) for e in article(client, "plim").iter()}
    assert marked["плим"] == ("sr-Cyrl", "ltr")
    assert marked["سلة"] == ("ar", "rtl")
    assert marked["short"] == ("", "ltr")
    (related,) = with_class(article(client, "plim"), "related")
    assert related.find(".//a").get("lang") == "he"
    assert article(client, "sal").attrib == {"lang": "he", "dir": "rtl"}
    assert texts(article(client, "sal"), "label") == ["Hebrew"]
    assert article(client, "salla").attrib == {"lang": "ar", "dir": "ltr"}


def found(client, typed, **filters):
    answer = client.get("/search", query_string={"q": typed, "format": "json", **filters})
    return answer.json["results"]


@pytest.mark.parametrize("typed", ["плим", "плимови", "plym", "pl-"])
def test_search_finds_an_entry_by_any_spelling(client, typed):
    first = found(client, typed)[0]
    assert (first["headword"], first["matchedText"], first["gloss"]) == ("plim", typed, "korpa.")


def test_search_knows_the_language_of_a_labelled_entry(client):
    assert [each["language"] for each in found(client, "סל", lang="he")] == ["he"]


@pytest.mark.parametrize("word", ["drov", "skeb"])
def test_a_note_is_no_gloss(client, word):
    assert [each["gloss"] for each in found(client, word)] == [""]


def test_the_dictionarys_own_notes_are_folded_and_paged(client):
    pages = [page(client, f"/d{query}") for query in ("", "?page=2", "?page=3")]
    folds = [with_class(each, "front-matter")[0] for each in pages]
    assert [each.get("open") for each in folds] == [None, "", ""]
    assert [t for each in folds for t in texts(each, "note")] == [
        f"paragraph {n}" for n in range(250)
    ]
    assert [[a.get("rel") for a in each.iter("a")] for each in folds] == [
        ["next"],
        ["prev", "next"],
        ["prev"],
    ]
    assert "from the appendix" in texts(pages[0], "note")
    assert client.get("/d?page=4", headers={"Accept": "text/html"}).status_code == 404
