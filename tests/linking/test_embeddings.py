"""`link --model`, through a real multilingual model."""

import sys
from importlib.util import find_spec

import pytest

import dmlex_ld
from dmlex_ld.findings import UsageError
from dmlex_ld.linking.embeddings import SentenceModel
from tests.linking.test_matching import entry, sense
from tests.samples import saved
from tests.serving import run

MODEL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
needs_extra = pytest.mark.skipif(
    find_spec("sentence_transformers") is None, reason='needs the extra "semantic"'
)


@pytest.fixture(scope="module")
def model_folder():
    """Fetch the model by its name, and return where the hub's client keeps it."""
    hub = pytest.importorskip("huggingface_hub", reason='needs the extra "semantic"')
    try:
        SentenceModel(MODEL)
    except UsageError as error:
        pytest.skip(f"needs the model: {error}")
    return hub.try_to_load_from_cache(MODEL, "modules.json").removesuffix("modules.json")


@pytest.fixture
def store(tmp_path):
    """Two English dictionaries whose definitions share no words, and a German-English one."""
    ours = entry(
        "seal",
        sense("animal", "marine mammal with flippers"),
        sense("wax", "emblem stamped upon documents to prove them genuine"),
        sense("example", examples=[{"text": "Mind the seal."}]),
    )
    theirs = entry(
        "seal",
        sense("wax", "official mark that authenticates a certificate"),
        sense("animal", "fish-eating animal living in the ocean"),
    )
    robbe = sense(
        "robbe",
        "ein Tier, das im Meer lebt und Fische frisst",
        headwordTranslations=[{"text": "seal"}],
    )
    dictionaries = {
        "a": {"langCode": "en", "entries": [ours]},
        "b": {"langCode": "en", "entries": [theirs]},
        "de": {
            "langCode": "de",
            "translationLanguages": ["en"],
            "entries": [entry("Robbe", robbe)],
        },
    }
    opened = dmlex_ld.open_store(tmp_path / "store")
    dmlex_ld.load(opened, *(saved(tmp_path, d, f"{name}.json") for name, d in dictionaries.items()))
    return opened


def senses_linked(store, name, **options):
    return {
        (link.source.rpartition("/")[2], link.target.rpartition("/")[2])
        for link in dmlex_ld.link(store, name, "b", **options)
        if link.method != "lemma"
    }


@needs_extra
def test_a_model_links_definitions_that_share_no_words(store, model_folder):
    assert senses_linked(store, "a") == set()
    assert senses_linked(store, "a", model=model_folder) == {("animal", "animal"), ("wax", "wax")}


@needs_extra
def test_a_model_compares_definitions_across_languages(store, model_folder):
    # Without it, a translation is taken in its first sense.
    assert senses_linked(store, "de") == {("robbe", "wax")}
    assert senses_linked(store, "de", model=model_folder) == {("robbe", "animal")}


@needs_extra
def test_a_folder_without_a_model_is_refused(store, tmp_path):
    (tmp_path / "empty").mkdir()
    with pytest.raises(UsageError, match="holds no sentence-embedding model"):
        dmlex_ld.link(store, "a", "b", model=tmp_path / "empty")


@needs_extra
def test_a_name_that_cannot_be_fetched_is_refused(store, monkeypatch):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    with pytest.raises(UsageError, match="check the name and your connection"):
        dmlex_ld.link(store, "a", "b", model="nobody/no-model")


@pytest.mark.parametrize("model", ["", "./no/such/folder", "two words", __file__])
def test_what_is_neither_a_name_nor_a_folder_is_refused(store, model):
    done = run("link", "a", "b", "--model", model, "--store", store.folder)
    assert done.returncode == 2
    assert "neither a folder nor a name" in done.stderr


def test_without_the_extra_the_message_says_how_to_install_it(store, monkeypatch):
    monkeypatch.setitem(sys.modules, "sentence_transformers", None)
    with pytest.raises(UsageError, match=r'pip install "\.\[semantic\]"'):
        dmlex_ld.link(store, "a", "b", model=MODEL)


def test_a_model_does_not_go_with_apply(store):
    done = run("link", "--apply", "links.tsv", "--model", MODEL, "--store", store.folder)
    assert done.returncode == 2
    assert "--model goes with" in done.stderr
