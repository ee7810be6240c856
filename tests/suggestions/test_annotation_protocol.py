"""By the sections named here of the W3C Web Annotation Protocol and Data Model."""

import re

import pytest
import rdflib
from requests.utils import parse_header_links

from tests.history.editions import D
from tests.serving import serving
from tests.suggestions.visitors import CONTEXT, MEDIA_TYPE, Visitor, annotation, comments, post

LDP = "http://www.w3.org/ns/ldp#"
OA = rdflib.Namespace("http://www.w3.org/ns/oa#")
TEXT = 'He said "</p> ]]> \\u0041 <a> <b> <c> .\nand left'


def links(answer):
    return {(each["url"], each["rel"]) for each in parse_header_links(answer.headers["Link"])}


def allowed(answer):
    return set(answer.headers["Allow"].split(", "))


def preferring(site, name):
    return site.get("-/annotations/", headers={"Prefer": f'return=representation;include="{name}"'})


@pytest.mark.parametrize("method", ["GET", "HEAD", "OPTIONS"])
def test_the_container_describes_itself(site, method):
    """Protocol 4.1."""
    answer = site.request(method, "-/annotations/")
    assert answer.status_code == 200
    assert links(answer) >= {
        (f"{LDP}BasicContainer", "type"),
        ("http://www.w3.org/TR/annotation-protocol/", f"{LDP}constrainedBy"),
    }
    assert allowed(answer) == {"GET", "HEAD", "OPTIONS", "POST"}
    assert answer.headers["Accept-Post"] == MEDIA_TYPE
    if method != "OPTIONS":
        assert answer.headers["Content-Type"] == MEDIA_TYPE
        assert answer.headers["ETag"]
        assert {"Accept", "Prefer"} <= set(answer.headers["Vary"].split(", "))


def test_an_entry_names_the_container(site):
    """Protocol 4.4."""
    assert ("../../-/annotations/", str(OA.annotationService)) in links(site.get("words/id/kettle"))


def test_an_annotation_is_created_and_once_accepted_can_be_read(site, reviewer):
    """Protocol 5.1 and 3, and Data Model 3.1 to 3.3."""
    sent = {
        "@context": CONTEXT,
        "id": "http://example.org/mine/1",
        "canonical": "urn:uuid:0b7c6a52-2d6e-4e41-9c55-6f3d1f0a9b11",
        "type": "Annotation",
        "creator": {"type": "Person", "name": "R <i>", "email": "mailto:r@example.org"},
        "body": {"type": "TextualBody", "value": TEXT, "language": "en-GB"},
        "target": {"source": f"{D}/id/ladle"},
    }
    created = post(site, sent)
    path, made = created.headers["Location"].removeprefix(site.url), created.json()
    assert (created.status_code, created.headers["Cache-Control"]) == (201, "no-store")
    assert re.fullmatch("-/annotations/[^/]+", path)
    assert site.at(made["id"]) == site.at(path)
    assert (made["via"], made["canonical"]) == (sent["id"], sent["canonical"])
    assert site.get(path).status_code == 404

    reviewer.decide(" ".join(TEXT.split()), "accepted")
    answer = site.get(path)
    assert answer.json() == made
    assert answer.headers["Content-Type"] == MEDIA_TYPE
    assert (f"{LDP}Resource", "type") in links(answer)
    assert allowed(answer) == {"GET", "HEAD", "OPTIONS"}
    assert (answer.headers["Vary"], bool(answer.headers["ETag"])) == ("Accept", True)
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", made["created"])
    assert "r@example.org" not in answer.text
    assert site.request("DELETE", path).status_code == 405

    for place, syntax in (
        (path, "turtle"),
        ("words/id/ladle", "xml"),
        ("words/id/ladle", "json-ld"),
    ):
        accept = {"turtle": "text/turtle", "xml": "application/rdf+xml"}.get(syntax, MEDIA_TYPE)
        graph = rdflib.Graph().parse(data=site.get(place, accept).content, format=syntax)
        (found,) = graph.subjects(OA.hasTarget, rdflib.URIRef(f"{D}/id/ladle"))
        assert (found, OA.motivatedBy, OA.commenting) in graph
        assert str(graph.value(graph.value(found, OA.hasBody), rdflib.RDF.value)) == TEXT
    query = f"SELECT * {{ [] oa:hasTarget <{D}/id/ladle>; dcterms:creator/foaf:name ?name }}"
    assert site.select(query) == [{"name": "R <i>"}]
    assert comments(site, "words/id/ladle") == [" ".join(TEXT.split())]


def test_the_container_is_paged_and_follows_preferences(store):
    """Protocol 4.2 and 4.3."""
    with serving(store.folder, "--suggestions", "--suggestion-rate", 200) as site:
        assert "first" not in site.get("-/annotations/").json()
        made = [post(site, annotation(f"number {n}")).json()["id"] for n in range(101)]
        ids = [iri.rpartition("/")[2] for iri in made]
        Visitor(site, "reviewer").submit("-/review", id=ids, decision="accepted")
        whole = site.get("-/annotations/").json()
        assert {"BasicContainer", "AnnotationCollection"} <= set(whole["type"])
        first = whole["first"]
        last = site.get(first["next"].removeprefix(site.url)).json()
        assert [each["id"] for each in first["items"] + last["items"]] == made
        assert (whole["total"], whole["last"], "next" in last) == (101, last["id"], False)
        assert (last["type"], last["startIndex"], last["prev"]) == (
            "AnnotationPage",
            100,
            first["id"],
        )
        assert last["partOf"]["id"] == whole["id"]
        iris = preferring(site, f"{OA}PreferContainedIRIs")
        assert iris.json()["first"]["items"] == made[:100]
        assert iris.headers["Content-Location"] == iris.json()["id"] != whole["id"]
        assert preferring(site, f"{LDP}PreferMinimalContainer").json()["first"] == first["id"]
        graph = rdflib.Graph().parse(data=site.get("-/annotations/", "text/turtle").text)
        assert set(map(str, graph.objects(None, rdflib.URIRef(f"{LDP}contains")))) == set(made)


def test_a_program_proposes_a_correction_and_a_word(site, reviewer):
    reviewer.publish(annotation("a;=1+1", motivation="editing"))
    reviewer.publish(annotation("samovar: an urn", D, motivation="editing"))
    table = reviewer.request("GET", "-/corrections.csv").text
    assert '"correction","words","kettle","","a; =1+1"' in table
    assert '"word","words","","","samovar: an urn"' in table
    assert "samovar" not in site.get("-/annotations/").text
    reviewer.decide("samovar: an urn", "done", seen="accepted")
    assert "samovar" not in reviewer.request("GET", "-/corrections.csv").text


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({"type": "Note"}, '"type"'),
        ({"@context": None}, "@context"),
        ({"bodyValue": 7}, "must be a string"),
        ({"bodyValue": None, "body": "http://example.org/page"}, "body"),
        ({"body": {"value": "twice"}}, "not both"),
        ({"motivation": "liking"}, "commenting, editing"),
        ({"target": [f"{D}/id/kettle", f"{D}/id/ladle"]}, 'one "target"'),
        ({"target": {"source": f"{D}/id/kettle", "selector": {}}}, "Selectors"),
        ({"target": "http://example.org/"}, "no entry or sense"),
        ({"target": f"{D}/id/\ud800"}, "no entry or sense"),
        ({"target": D}, "missing word"),
        ({"creator": "http://example.org/" + "n" * 100}, 'Give a "name"'),
        ({"canonical": "a> <b"}, "must be an IRI"),
    ],
)
def test_what_cannot_be_kept_is_refused_with_the_reason(site, members, reason):
    answer = post(site, annotation("text") | members)
    assert (answer.status_code, reason in answer.text) == (400, True)


def test_the_creator_of_the_body_gets_the_credit(site):
    body = [{"type": "TextualBody", "value": "a note", "creator": {"name": "R"}}]
    content = annotation("", body=body)
    del content["bodyValue"]
    assert post(site, content).json()["creator"]["name"] == "R"


def test_a_creator_s_page_is_not_taken_for_an_email_address(site):
    page = "https://social.example/@reader"
    assert post(site, annotation("text", creator=page)).json()["creator"]["name"] == page


def test_the_container_answers_without_its_slash(site):
    """A redirect could lead past a proxy, to plain HTTP."""
    listed = site.get("-/annotations", MEDIA_TYPE, allow_redirects=False)
    assert listed.json()["id"] == site.at("-/annotations/")
    assert listed.headers["Accept-Post"] == MEDIA_TYPE
    posted = site.request("POST", "-/annotations", json=annotation("text"), allow_redirects=False)
    assert posted.status_code == 201


def test_only_json_is_taken(site):
    assert post(site, annotation("text"), **{"Content-Type": "text/plain"}).status_code == 415
    for content in (b"{", b"\xff", b"[" * 60_000):
        headers = {"Content-Type": MEDIA_TYPE}
        assert (
            site.request("POST", "-/annotations/", None, headers, data=content).status_code == 400
        )
