"""The W3C's protocol tests, run from their manifest."""

import io

import pyoxigraph
import pytest
import rdflib
import requests
from rdflib import RDF, RDFS, Namespace
from rdflib.query import Result

from tests.samples import shared
from tests.sparql.endpoint import birds_store, get, served

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
HT = Namespace("http://www.w3.org/2011/http#")
CNT = Namespace("http://www.w3.org/2011/content#")
UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")


@pytest.fixture(scope="module")
def manifest():
    return rdflib.Graph().parse(shared("specs/sparql-protocol-tests.ttl"))


@pytest.fixture(scope="module")
def url(manifest, tmp_path_factory):
    store = birds_store(tmp_path_factory.mktemp("store"))
    graph = pyoxigraph.Store(str(store.generation().graph_folder))
    # The cases ask of each of their graphs only that it gives a type to its own name.
    for data in manifest.objects(None, UT.graphData):
        name = pyoxigraph.NamedNode(manifest.value(data, RDFS.label))
        typed = map(pyoxigraph.NamedNode, (RDF.type, rdflib.FOAF.Document))
        graph.add(pyoxigraph.Quad(name, *typed, name))
    graph.flush()
    del graph
    with served(store) as url:
        yield url


def cases(manifest, *prefixes):
    for case in manifest.items(next(manifest.objects(None, MF.entries))):
        name = case.partition("#")[2]
        if name.startswith(prefixes):
            yield (
                name,
                next(manifest.items(manifest.value(manifest.value(case, MF.action), HT.requests))),
            )


def send(manifest, request, url):
    body = manifest.value(request, HT.body)
    headers = manifest.value(request, HT.headers, default=RDF.nil)
    return requests.request(
        str(manifest.value(request, HT.methodName)),
        url + manifest.value(request, HT.absolutePath).removeprefix("/sparql"),
        headers={
            str(manifest.value(header, HT.fieldName)): str(manifest.value(header, HT.fieldValue))
            for header in manifest.items(headers)
        },
        data=body
        and manifest.value(body, CNT.chars).encode(manifest.value(body, CNT.characterEncoding)),
        timeout=60,
    )


def test_query_cases_pass(manifest, url):
    chosen = dict(cases(manifest, "query_", "bad_"))
    assert len(chosen) == 27
    for name, request in chosen.items():
        response, expected = send(manifest, request, url), manifest.value(request, HT.resp)
        classes = {status[-3] for status in manifest.objects(expected, MF.expectedStatus)}
        assert str(response.status_code)[0] in classes, (name, response.text)
        media_type = response.headers["Content-Type"].partition(";")[0]
        kind = str(manifest.value(expected, MF.expectedFormat, default=""))
        if kind == "RDF":
            rdflib.Graph().parse(data=response.content, format=media_type)
        elif kind:
            result = Result.parse(io.BytesIO(response.content), content_type=media_type)
            assert result.type == {"boolean": "ASK", "tabular": "SELECT"}[kind], name
            if (boolean := manifest.value(expected, MF.expectedBoolean)) is not None:
                assert result.askAnswer is boolean.value, name


def test_update_cases_are_refused_and_change_nothing(manifest, url):
    count = "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }"
    before = get(url, count).json()
    statuses = [send(manifest, r, url).status_code for _, r in cases(manifest, "update_")]
    assert statuses == [403] * 7
    assert get(url, count).json() == before
