import json
from urllib.parse import quote

import jsonschema
import pytest
import rdflib
from lxml import etree

import dmlex_ld
from tests.companions.test_lexicons import UNEVEN
from tests.companions.wordnets import wordnet_file
from tests.samples import EXAMPLE, saved, shared
from tests.serving import serving

TEI = {"t": "http://www.tei-c.org/ns/1.0"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elexis")
    files = (
        EXAMPLE,
        wordnet_file(folder),
        saved(folder, UNEVEN, "es.ttl"),
        shared("cases/awkward-headwords.json"),
    )
    with serving(folder / "store", *files) as running:
        yield running


@pytest.fixture(scope="module")
def ask(site):
    """Calls a route, and checks the answer against the protocol's OpenAPI description."""
    protocol = json.loads(shared("specs/elexis-rest-1.2.json").read_bytes())
    routes = {path.split("/")[1]: route["get"] for path, route in protocol["paths"].items()}

    def asked(*segments, **parameters):
        answer = site.get(
            "elexis/" + "/".join(quote(s, safe="") for s in segments), params=parameters
        )
        assert answer.status_code == 200, answer.text
        ((media_type, content),) = routes[segments[0]]["responses"]["200"]["content"].items()
        assert answer.headers["Content-Type"].partition(";")[0] == media_type
        if media_type != "application/json":
            return answer.content
        schema = {**content["schema"], "components": protocol["components"]}
        jsonschema.Draft4Validator(schema).validate(answer.json())
        return answer.json()

    return asked


def test_every_entry_of_every_dataset_comes_in_every_format(ask):
    names = ask("dictionaries")["dictionaries"]
    assert len(names) == 4
    for name in names:
        entries = ask("list", name)
        assert len(entries) == ask("about", name)["entryCount"]
        for entry in entries:
            whole = ask("json", name, entry["id"])
            assert whole["canonicalForm"]["writtenRep"] == entry["lemma"]
            graph = rdflib.Graph().parse(data=ask("ontolex", name, entry["id"]))
            assert (rdflib.URIRef(whole["@id"]), None, None) in graph
            tei = etree.fromstring(ask("tei", name, entry["id"]))
            assert (
                tei.xpath("string(t:form[@type='lemma']/t:orth)", namespaces=TEI) == entry["lemma"]
            )
            assert not entry["lemma"].strip(".") or entry in ask("lemma", name, entry["lemma"])


def test_lookups_take_part_of_speech_inflections_and_paging(ask):
    def ids(*segments, **parameters):
        return [entry["id"] for entry in ask(*segments, **parameters)]

    assert ids("lemma", "birds", "duck") == ["duck-bird", "duck-move"]
    assert ids("lemma", "birds", "duck", partOfSpeech="VERB") == ["duck-move"]
    assert ids("lemma", "birds", "duck", partOfSpeech="commonNoun") == ["duck-bird"]
    assert ids("lemma", "birds", "geese") == []
    assert ids("lemma", "birds", "geese", inflected="true") == ["goose"]
    assert ids("list", "birds", offset=1, limit=2) == ["early-bird", "duck-bird"]


def test_only_a_known_licence_releases_a_dictionary(ask):
    assert [ask("about", name)["release"] for name in ("birds", "fowl")] == ["PRIVATE", "PUBLIC"]
    assert ask("about", "birds")["targetLanguage"] == ["de", "cs", "ar"]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("about/none", 404),
        ("json/birds/none", 404),
        ("tei/birds/goose-animal", 404),
        ("list/birds?limit=0", 400),
    ],
)
def test_errors_are_json(site, path, status):
    answer = site.get(f"elexis/{path}")
    assert (answer.status_code, list(answer.json())) == (status, ["message"])


def test_a_tei_file_has_lex_0s_structure_and_no_dangling_reference(tmp_path):
    dmlex_ld.write(dmlex_ld.read(EXAMPLE), tmp_path / "birds.tei")
    tei = etree.parse(tmp_path / "birds.tei")

    def texts(path):
        return tei.xpath(path, namespaces=TEI)

    assert texts("//t:entry[not(@xml:id and @xml:lang)] | //t:sense[not(@xml:id)]") == []
    assert {target[1:] for target in texts("//t:ref/@target")} <= set(texts("//@xml:id"))
    goose = "//t:entry[@xml:id='goose']"
    assert texts(
        f"{goose}//t:cit[@type='translationEquivalent'][@xml:lang='de']/t:form/t:orth/text()"
    ) == ["Gans"]
    assert texts(f"{goose}/t:form[@type='inflected']/t:orth/text()") == ["geese"]
    assert texts(f"{goose}/t:etym/t:cit[@type='etymon']//t:orth/text()") == ["gōs", "*gans"]
