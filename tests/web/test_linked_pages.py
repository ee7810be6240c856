"""What pages show of links, and of a wordnet's extension that was loaded from its own file."""

import pytest

import dmlex_ld
from tests.companions.wordnets import HEAD, rows, wordnet_file
from tests.linking.test_translations import CASES
from tests.samples import saved
from tests.serving import BASE_URL, serving
from tests.web.markup import text_of, tree, with_class

EXTENSION = """<LexiconExtension id="x" label="Farm words" language="en" email="a@example.org"
  license="CC0" version="1"><Extends ref="w" version="1"/>
<ExternalLexicalEntry id="w-goose"><Sense id="x-goose-2" synset="x-1"/></ExternalLexicalEntry>
<LexicalEntry id="x-honker"><Lemma writtenForm="honker" partOfSpeech="n"/>
  <Sense id="x-honker-1" synset="w-1"/></LexicalEntry>
<ExternalSynset id="w-1"><Example>the flock flew south</Example></ExternalSynset>
<ExternalSynset id="w-3"/>
<Synset id="x-1" ili="" partOfSpeech="n"><Definition>a silly person</Definition>
  <SynsetRelation relType="hypernym" target="w-3"/></Synset>
</LexiconExtension></LexicalResource>"""


def seals(folder):
    entries = [{"id": f"seal{n}", "headword": "seal", "homographNumber": n} for n in (1, 2)]
    return saved(folder, {"langCode": "en", "entries": entries}, "seals.json")


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linked")
    store = dmlex_ld.open_store(folder / "store")
    extension = saved(folder, HEAD.partition("<Lexicon ")[0] + EXTENSION, "farm.xml")
    dmlex_ld.load(store, *CASES.iterdir(), seals(folder), extension, wordnet_file(folder))
    for name in ("fi-en", "en-fi", "toy-fi", "seals"):
        dmlex_ld.link(store, name, "toy-en")
    return store


@pytest.fixture(scope="module")
def site(store):
    with serving(store.folder) as site:
        yield site


def shown(site, path, name):
    return [text_of(each) for each in with_class(tree(site.get(path, "text/html")), name)]


def test_a_shared_ili_is_a_sure_link_and_its_synset_is_shown_once(site):
    assert shown(site, "toy-fi/id/toyfi-1", "linked") == [
        "same sense in toy sure link boiler, kettle a pot for heating water"
        " synset English kettleFinnish porisko"
    ]


def test_a_link_through_translations_is_only_likely(site):
    assert shown(site, "fi-en/id/porisko", "linked") == [
        "similar sense in toy likely link, 95% boiler, kettle a pot for heating water"
        " synset English kettle"
    ]


def test_the_other_end_shows_the_surest_link_first(site):
    found = shown(site, "toy-en/id/toy-boiler-n", "certainty")
    assert found == ["sure link", "likely link, 95%"]


def test_a_link_to_one_of_two_homographs_says_that_it_is_unsure(site):
    assert shown(site, "seals/id/seal1", "certainty") == ["unsure link, 45%"]


def test_link_coverage_counts_both_ends(store):
    found = rows(store.named_query("link-coverage"), "dataset", "linkedEntries", "linkedSenses")
    assert {(f"{BASE_URL}en-fi", "2", "1"), (f"{BASE_URL}toy-en", "2", "2")} <= set(found)


def test_an_entry_of_a_base_shows_what_the_extension_adds(site):
    assert shown(site, "fowl/id/w-goose", "added") == [
        "from Farm words honker the flock flew south",
        "further sense in Farm words goose a silly person a kind of animal",
    ]


def test_an_entry_of_an_extension_shows_the_synset_of_its_base(site):
    (added,) = shown(site, "farm/id/x-honker", "added")
    assert added.startswith("from Small goose a large water bird with a long neck")
    assert "waterbird, waterfowl" in added


@pytest.mark.parametrize("dataset", ["fowl", "farm"])
def test_a_synset_has_the_words_and_texts_of_both(site, dataset):
    (page,) = shown(site, f"{dataset}/id/w-1", "concept")
    assert page.startswith("goose, honker")
    assert "a large water bird with a long neck" in page
    assert "the flock flew south" in page


def test_a_wordnet_that_only_has_the_same_ids_is_not_merged(tmp_path):
    files = wordnet_file(tmp_path), wordnet_file(tmp_path, name="copy.xml")
    with serving(tmp_path / "store", *files) as site:
        assert shown(site, "fowl/id/w-goose", "added") == []
