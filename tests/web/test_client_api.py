"""Searching by element, whole entries, and the OpenAPI document that describes them."""

import json
from urllib.parse import quote

import jsonschema
import pytest
from openapi_spec_validator import validate

import dmlex_ld
from dmlex_ld.cli import main
from tests.companions.wordnets import wordnet_file
from tests.compatibility.release import released_store  # noqa: F401
from tests.history.editions import KETTLE, D, client, load
from tests.samples import EXAMPLE, saved, shared
from tests.serving import serving
from tests.suggestions.visitors import Visitor, add_user, annotation
from tests.test_plain_clone import ANSWERS

CAULDRON = {
    "id": "cauldron",
    "headword": "cauldron",
    "pronunciations": [{"transcriptions": [{"text": "ˈkɔːl.drən"}]}],
    "inflectedForms": [{"text": "caldrons"}],
    "senses": [
        {
            "definitions": [{"text": "a huge vessel"}],
            "examples": [
                {"text": "Nothing here."},
                {"text": "The witches stirred their Bouillón."},
            ],
        }
    ],
    "etymologies": [{"etymons": [{"etymonUnits": [{"langCode": "la", "text": "caldārium"}]}]}],
}
# For each element, what is typed and the text that it matches.
SEARCHES = {
    "headword": ("cauldron", ""),
    "form": ("caldrons", "caldrons"),
    "definition": ("vessel", ""),
    "pronunciation": ("/kɔldrən/", "ˈkɔːl.drən"),
    "example": ("bouillon witch", "The witches stirred their Bouillón."),
    "etymology": ("caldarium", "caldārium"),
}


def found(site, typed, element, **more):
    asked = {"q": typed, "in": element, "format": "json", **more}
    results = site.get("/search", query_string=asked).json["results"]
    return [(each["headword"], each["matchedIn"], each["matchedText"]) for each in results]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api")
    opened = dmlex_ld.open_store(folder / "store")
    load(opened, KETTLE, CAULDRON, history=True)
    dmlex_ld.load(opened, EXAMPLE)
    dmlex_ld.load(opened, wordnet_file(folder), history=True)
    return opened


@pytest.mark.parametrize("element", SEARCHES)
def test_a_search_looks_in_the_element_that_it_is_given_and_no_other(store, element):
    site, (typed, text) = client(store), SEARCHES[element]
    assert found(site, typed, element) == found(site, typed, "any") == [("cauldron", element, text)]
    assert [other for other in SEARCHES if found(site, typed, other)] == [element]
    assert found(site, typed, element, dataset="birds") == []


def test_notes_and_translations_can_be_searched(tmp_path):
    sheet = saved(tmp_path, "word,English,note\nnzu,house,Heard at the coast\n", "sheet.csv")
    assert main(["load", str(sheet), "--store", str(tmp_path / "store")]) == 0
    site = dmlex_ld.create_app(tmp_path / "store").test_client()
    assert found(site, "coast", "note") == [("nzu", "note", "Heard at the coast")]
    assert found(site, "house", "translation") == [("nzu", "translation", "house")]
    assert found(site, "coast", "") == []
    assert site.get("/search?q=a&in=colour").status_code == 400


def test_a_pronunciation_that_matches_whole_comes_first(tmp_path):
    def spoken(headword, sounds, example="Short."):
        pronunciations = [{"transcriptions": [{"text": text}]} for text in sounds]
        senses = [{"examples": [{"text": example}]}]
        return {"headword": headword, "pronunciations": pronunciations, "senses": senses}

    opened = dmlex_ld.open_store(tmp_path / "store")
    phrases = [spoken(f"phrase{n}", [f"ne{n} mo"]) for n in range(40)]
    word = spoken("mo", ["mo a", "mo"], "It has a far longer example than any other entry has.")
    load(opened, *phrases, spoken("mo la", ["mo la"]), spoken("moo", ["moː"]), word)
    best = found(client(opened), "mo", "pronunciation")[:3]
    assert [text for _, _, text in best] == ["mo", "moː", "mo la"]


def test_a_reload_renews_what_can_be_found(tmp_path):
    opened = dmlex_ld.open_store(tmp_path / "store")
    load(opened, CAULDRON)
    load(opened, json.loads(json.dumps(CAULDRON).replace("witches", "cooks")))
    assert [len(found(client(opened), word, "example")) for word in ("witches", "cooks")] == [0, 1]


def test_a_released_store_can_be_searched_without_a_rebuild(store, released_store):  # noqa: F811
    earlier = dmlex_ld.create_app(released_store).test_client()
    expected = found(client(store), "the", "example", dataset="birds", pos="noun")
    assert found(earlier, "the", "example", dataset="birds", pos="noun") == expected != []


def test_whole_entries_are_valid_dmlex(store):
    schema = json.loads(shared("data/dmlex/schemas/dmlex.schema.json").read_text("utf-8"))
    results = client(store).get("/search?q=goose&format=json&include=entry").json["results"]
    assert {each["dataset"] for each in results} == {"birds", "fowl"}
    for each in results:
        jsonschema.validate(each["entry"], schema)
    (result,) = client(store).get("/search?q=cauldron&format=json&include=entry").json["results"]
    assert result["entry"] == CAULDRON


@pytest.fixture(scope="module")
def api(store):
    add_user(store, "reviewer", "lexicologists")
    with serving(store.folder, "--suggestions") as site:
        comment = Visitor(site, "reviewer").publish(annotation("a note", creator={"name": "R"}))
        loads = site.select("SELECT ?iri { ?iri a prov:Activity }")
        revisions = dict(load["iri"].split("/")[-3::2] for load in loads)
        yield site, site.get("-/openapi.json").json(), comment.json()["id"], revisions


def test_the_document_is_valid_openapi(api):
    site, document, *_ = api
    validate(document)
    assert document["servers"] == [{"url": site.url.removesuffix("/")}]


def calls(comment, revisions):
    """Return for each operation the parameters of some calls, and the status of each."""
    goose, count = {"name": "birds", "id": "goose"}, "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
    version = {"name": "words", "revision": revisions["words"], "kind": "id", "id": "kettle"}
    of_wordnet = {"name": "fowl", "revision": revisions["fowl"], "kind": "id", "id": "w-goose"}
    filters = {"dataset": "birds", "lang": "en", "pos": "noun", "label": "", "in": "any"}
    return {
        "search": [
            ({"q": "goose", "include": "entry", "page": 1, "format": "json"}, 200),
            ({"q": "the", **filters}, 200),
            ({"q": "gooze"}, 200),
            ({"dataset": "none"}, 404),
        ],
        "suggest": [({"q": "go", **filters}, 200)],
        "entryById": [(goose, 200), (goose | {"id": "none"}, 404)],
        "entryByAddress": [({"name": "words", "id": "kettle~0~0"}, 303)],
        "entryVersion": [(version, 200), (of_wordnet, 200)],
        "describe": [({"uri": f"{D}/id/kettle"}, 200), ({"uri": D}, 200), ({"uri": "x"}, 400)],
        "query": [({"query": count}, 200), ({"query": "ASK {}"}, 200), ({"query": "?"}, 400)],
        "postQuery": [({"": count}, 200)],
        "health": [({}, 200)],
        "openapi": [({}, 200)],
        "annotations": [({}, 200), ({"page": 1}, 200), ({"page": 1, "iris": 1}, 200)],
        "annotate": [({"": annotation("text", motivation="editing")}, 201)],
        "annotation": [({"id": comment.rpartition("/")[2]}, 200), ({"id": "none"}, 404)],
        "elexisDictionaries": [({}, 200)],
        "elexisAbout": [({"name": "birds"}, 200), ({"name": "none"}, 404)],
        "elexisList": [({"name": "fowl", "limit": 2, "offset": 1}, 200)],
        "elexisLemma": [({"name": "birds", "headword": "geese", "inflected": True}, 200)],
        "elexisEntry": [(goose, 200)],
    }


def resolved(document, item):
    if "$ref" not in item:
        return item
    *_, kind, name = item["$ref"].split("/")
    return document["components"][kind][name]


def check(document, value, schema):
    jsonschema.Draft202012Validator(schema | {"components": document["components"]}).validate(value)


def call(site, document, path, method, given):
    """Make the request from the document alone, as a generated client would."""
    operation, query, options = document["paths"][path][method], {}, {}
    parameters = [resolved(document, each) for each in operation.get("parameters", ())]
    assert given.keys() - {""} <= {each["name"] for each in parameters}
    for each in (each for each in parameters if each["name"] in given):
        check(document, value := given[each["name"]], each["schema"])
        path = path.replace(f"{{{each['name']}}}", quote(str(value), safe=""))
        if each["in"] == "query":
            query[each["name"]] = value
    for media_type, content in operation.get("requestBody", {}).get("content", {}).items():
        check(document, body := given[""], content["schema"])
        options["data"] = body if isinstance(body, str) else json.dumps(body)
        options["headers"] = {"Content-Type": media_type}
    accept = ", ".join(next(iter(operation["responses"].values()))["content"])
    return site.request(method, path[1:], accept, params=query, allow_redirects=False, **options)


def test_each_operation_answers_as_the_document_says(api):
    site, document, *names = api
    untried = calls(*names)
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            for given, status in untried.pop(operation["operationId"]):
                answer = call(site, document, path, method, given)
                assert answer.status_code == status, (path, given)
                responses = operation["responses"]
                promised = resolved(document, responses.get(str(status)) or responses["default"])
                if "content" in promised:
                    media_type = answer.headers["Content-Type"].partition(";")[0]
                    value = answer.json() if "json" in media_type else answer.text
                    check(document, value, promised["content"][media_type]["schema"])
    assert not untried


def test_every_route_that_answers_in_json_is_in_the_document(store):
    app = dmlex_ld.create_app(store)
    site, matcher = app.test_client(), app.url_map.bind("localhost")
    described = {matcher.match(path)[0] for path in site.get("/-/openapi.json").json["paths"]}
    paths = (path.replace("plim/plim", "birds/goose").replace("plim", "birds") for path in ANSWERS)
    answers = [
        site.get(f"/{p}", headers={"Accept": "application/json"}, buffered=True) for p in paths
    ]
    in_json = {each.request.path for each in answers if each.mimetype == "application/json"}
    assert len(in_json) > 8
    assert {matcher.match(path)[0] for path in in_json} <= described
