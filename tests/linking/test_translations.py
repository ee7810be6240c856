"""Links through translations, against a small English wordnet."""

import csv
from pathlib import Path

import pytest

import dmlex_ld
from dmlex_ld.formats.files import read_file
from dmlex_ld.linking.glosses import Vectorizer
from dmlex_ld.linking.matching import Linking, Side, find_links
from dmlex_ld.linking.translations import TranslationLinker
from dmlex_ld.linking.vocabulary import Vocabulary
from tests.samples import saved
from tests.serving import run

CASES = Path(__file__).parent.parent / "cases" / "linking"
SYNSETS = {
    "container": ("noun", "a container woven from twigs"),
    "goal": ("noun", "a score made by throwing the ball through the hoop"),
    "pattern": ("noun", "a pattern of threads in cloth"),
    "interlace": ("verb", "interlace threads to make cloth"),
    "mammal": ("noun", "a sea mammal with flippers"),
    "stamp": ("noun", "a device pressed into wax"),
    "postage": ("noun", "a token that postal fees have been paid"),
    "many": ("noun", "a large number"),
    "plot": ("noun", "a parcel of land"),
    "time": ("noun", "the time that has gone by"),
    "hamper": ("noun", "a basket with a lid"),
    "walrus": ("noun", "a large seal with tusks"),
    "tune": ("noun", "a melody"),
    "gas": ("noun", "what we breathe"),
    **dict.fromkeys(("breeze", "gale", "gust", "draught", "monsoon"), ("noun", "a wind")),
}
WORDS = {
    "basket": ["container", "goal"],
    "weave": ["pattern", "interlace"],
    "seal": ["mammal", "stamp"],
    "stamp": ["postage", "stamp"],
    "a lot": ["many"],
    "lot": ["plot"],
    "past": ["time"],
    "3": ["many"],
    "sea dog": ["mammal"],
    "air": ["tune", "gas"],
    **{
        name: [name]
        for name in ("hamper", "walrus", "breeze", "gale", "gust", "draught", "monsoon")
    },
}
KINDS_OF = {
    "basket.container": ["hamper"],
    "seal.mammal": ["walrus"],
    "air.gas": ["breeze", "gale", "gust", "draught", "monsoon"],
}


@pytest.fixture
def side(tmp_path):
    def make(language, entries, **more):
        content = {"langCode": language, "entries": entries, **more}
        dictionary = read_file(saved(tmp_path, content, f"{language}.json")).dictionaries[0]
        return Side(dictionary, lambda path: f"http://{language}.example{path}")

    return make


@pytest.fixture
def wordnet(side):
    entries = []
    for word, names in WORDS.items():
        for word_class in ("noun", "verb"):
            senses = [
                {
                    "id": f"{word.replace(' ', '_')}.{name}",
                    "labels": [name],
                    "definitions": [{"text": SYNSETS[name][1]}],
                }
                for name in names
                if SYNSETS[name][0] == word_class
            ]
            if senses:
                entries.append({"headword": word, "partsOfSpeech": [word_class], "senses": senses})
    relations = [
        {
            "type": "hypernymy",
            "members": [
                {"ref": broader, "role": "hypernym"},
                {"ref": f"{kind}.{kind}", "role": "hyponym"},
            ],
        }
        for broader, kinds in KINDS_OF.items()
        for kind in kinds
    ]
    tags = [{"tag": name, "typeTag": "synset"} for name in SYNSETS]
    return side("en", entries, labelTags=tags, relations=relations)


@pytest.fixture
def bilingual(side):
    def make(language, words, into="en", pos=(), kind="headwordTranslations"):
        entries = [
            {
                "headword": word,
                "partsOfSpeech": list(pos),
                "senses": [
                    {"id": f"{word}{number}", kind: [{"text": text}]}
                    for number, text in enumerate(texts, 1)
                ],
            }
            for word, texts in words.items()
        ]
        return side(language, entries, translationLanguages=[into])

    return make


def name(iri):
    return iri.rpartition("/")[2]


def linked(source, target, **options):
    """Return the links of senses, which must be the same whichever side comes first."""
    there, back = (
        {m.link[:4] for m in find_links(*sides, **options) if m.link.method != "lemma"}
        for sides in ((source, target), (target, source))
    )
    assert there == {(b, relation, a, score) for a, relation, b, score in back}
    return {(name(a), name(b)) for a, _, b, _ in there}


@pytest.mark.parametrize("kind", ["headwordTranslations", "headwordExplanations"])
@pytest.mark.parametrize(
    ("text", "pos", "expected"),
    [
        ("weave", ["v."], {"weave.interlace"}),
        ("to weave", [], {"weave.interlace"}),
        ("to weave something", [], {"weave.interlace"}),
        ("A weave.", [], {"weave.pattern"}),
        ("weave", [], set()),
        ("basket", ["v."], set()),
        ("basket", [], {"basket.container"}),
        ("basket (for seeds)", [], {"basket.container"}),
        ("basket (score in a ball game)", [], {"basket.goal"}),
        ("seal, stamp", [], {"seal.stamp", "stamp.stamp"}),
        ("signet, seal; stamp", [], {"seal.stamp", "stamp.stamp"}),
        ("plural of x: 1. basket 2. lot", [], {"basket.container", "lot.plot"}),
        ("a lot", [], {"a_lot.many"}),
        ("sea.dog", [], {"sea_dog.mammal"}),
        ("PAST", [], set()),
        ("3", [], set()),
        ("a thing for carrying a sack, basket or box, seal", [], set()),
    ],
)
def test_what_chooses_the_synset(bilingual, wordnet, kind, text, pos, expected):
    ours = bilingual("sw", {"x": [text]}, pos=pos, kind=kind)
    assert linked(ours, wordnet) == {("x1", each) for each in expected}


def test_a_lower_least_score_admits_guesses(bilingual, wordnet):
    ours = bilingual("sw", {"x": ["weave"]})
    assert linked(ours, wordnet, min_score=0.3) == {("x1", "weave.pattern")}


def test_a_synset_with_many_relations_outweighs_an_earlier_one(bilingual, wordnet):
    assert linked(bilingual("sw", {"x": ["air"]}), wordnet, min_score=0.3) == {("x1", "air.gas")}


def test_a_note_is_no_evidence(side, wordnet):
    senses = [
        {"id": "a", "x-notes": [{"text": "basket", "language": "en"}]},
        {"id": "b", "x-notes": [{"text": "basket"}]},
        {
            "id": "c",
            "headwordTranslations": [{"text": "seal"}],
            "x-notes": [{"text": "a device pressed into wax", "language": "en"}],
        },
    ]
    ours = side("sw", [{"headword": "x", "senses": senses}], translationLanguages=["en"])
    assert linked(ours, wordnet) == {("c", "seal.mammal")}


def test_words_of_other_languages_are_not_matched_by_their_letters(bilingual, wordnet):
    assert linked(bilingual("sw", {"basket": ["lot"]}, into="fr"), wordnet) == set()
    (match,) = find_links(bilingual("und", {"basket": ["lot"]}), wordnet)
    assert name(match.link.target) == "lot.plot"


def test_translations_into_different_languages_are_not_compared(bilingual):
    words = {"poison": ["Gift", "Übel"]}
    assert linked(bilingual("en", words, into="de"), bilingual("en-GB", words, into="sv")) == set()


def test_headwords_that_share_a_translation_get_the_synset_that_they_share(bilingual, wordnet):
    words = {"seal": ["hylje", "sinetti"], "stamp": ["postimerkki", "leima, sinetti"]}
    expected = {("seal2", "seal.stamp"), ("stamp2", "stamp.stamp")}
    assert linked(bilingual("en-GB", words, into="fi"), wordnet) == expected


def test_two_senses_that_claim_one_synset_through_synonyms_stay_unlinked(bilingual, wordnet):
    words = {"seal": ["sinetti, hylje", "sinetti"], "stamp": ["sinetti"]}
    assert linked(bilingual("en-GB", words, into="fi"), wordnet) == {("stamp1", "stamp.stamp")}


def test_a_translation_back_outweighs_the_order_of_senses(bilingual):
    english = bilingual("en", {"seal": ["hylje", "sinetti"]}, into="fi")
    assert linked(bilingual("fi", {"sinetti": ["seal"]}), english) == {("sinetti1", "seal2")}


def test_two_bilingual_dictionaries_link_through_their_shared_language(bilingual):
    swahili = {"sili": ["seal (animal)"], "muhuri": ["seal, stamp"], "fuma": ["to weave"]}
    finnish = {
        "hylje": ["seal (sea animal)"],
        "sinetti": ["stamp; seal (of wax)"],
        "kutoa": ["to weave"],
        "kudos": ["a weave"],
    }
    expected = {("sili1", "hylje1"), ("muhuri1", "sinetti1"), ("fuma1", "kutoa1")}
    assert linked(bilingual("sw", swahili), bilingual("fi", finnish)) == expected


def test_a_shared_translation_with_different_remarks_is_no_link(bilingual):
    ours, theirs = bilingual("sw", {"x": ["seal (animal)"]}), bilingual("fi", {"y": ["seal (wax)"]})
    assert linked(ours, theirs) == set()


def test_a_comparison_across_languages_can_choose_the_synset(bilingual, wordnet):
    def alike(_ours, theirs):
        return float(theirs.iri.endswith("stamp"))

    ours = Vocabulary(bilingual("sw", {"x": ["seal"]}))
    ((_, theirs, _),) = TranslationLinker(ours, Vocabulary(wordnet), Vectorizer([]), alike).links()
    assert name(theirs.iri) == "seal.stamp"


@pytest.mark.parametrize(
    ("into", "text", "reason"),
    [
        ("fr", "lot", "no language and no ILI in common: a has headwords in sw and translations"),
        ("und", "lot", "--target-lang"),
        ("en", "giraffe", "share no word"),
        ("en", "weave", "Give --min-score that or less"),
    ],
)
def test_no_links_have_a_reason(bilingual, wordnet, into, text, reason):
    linking = Linking(bilingual("sw", {"x": [text]}, into=into), wordnet)
    assert linking.run() == []
    assert reason in linking.why_no_links("a", "b")


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    store = dmlex_ld.open_store(tmp_path_factory.mktemp("store"))
    dmlex_ld.load(store, *sorted(CASES.glob("*.json")), *sorted(CASES.glob("toy-*.xml")))
    return store


def test_an_english_finnish_dictionary_is_linked_by_its_headwords(store):
    links = dmlex_ld.link(store, "en-fi", "toy-en")
    senses = {(name(each.source), name(each.target)) for each in links if each.method != "lemma"}
    assert senses == {("kettle-1", "toy-kettle-1")}


def test_a_finnish_english_dictionary_is_linked_by_its_translations(store, tmp_path):
    dmlex_ld.link(store, "fi-en", "toy-en", output=tmp_path / "links.tsv")
    rows = csv.DictReader((tmp_path / "links.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    assert [(name(row["target"]), row["method"], row["source_text"]) for row in rows] == [
        ("toy-kettle-1", "translation", "porisko: kettle; boiler"),
        ("toy-boiler-1", "translation", "porisko: kettle; boiler"),
    ]


def test_the_command_says_why_it_found_no_links(store):
    done = run("link", "fi-en", "toy-en", "--min-score", "1", "--store", store.folder)
    assert done.stdout.startswith("Published 0 links")
    assert "No links were found. The best candidate scores 0.95." in done.stderr


def test_the_first_of_two_senses_is_chosen_in_a_dictionary_without_synsets(bilingual):
    ours, theirs = (
        bilingual("sw", {"x": ["seal"]}),
        bilingual("en", {"seal": ["a", "b"]}, into="de"),
    )
    assert linked(ours, theirs) == {("x1", "seal1")}
