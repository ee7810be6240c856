"""SERVICE is refused in every spelling, and the mere word is not."""

import gc
import socket
import sys
import threading
from contextlib import suppress

import pyoxigraph
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import Literal, NamedNode, Quad, Variable

from dmlex_ld.sparql.execution import QueryError, execute
from dmlex_ld.sparql.jobs import Job
from tests.sparql.endpoint import birds_store, get, served

EX = "urn:example:"
CALLS = [
    "SERVICE <URL> { ?a ?b ?c }",
    "sErViCe silent <URL> { ?a ?b ?c }",
    "?s ?p 2SERVICEx:c{ ?a ?b ?c }",
    "?s ?p ?o.SERVICE:c{ ?a ?b ?c }",
    "?s ?p ?o FILTER(1<2)SERVICE#>\n<URL>{ ?a ?b ?c }",
    "BIND('''it's \\''' ''' AS ?t) SERVICE <URL> { ?a ?b ?c } # '",
    "BIND(x:a\\#b AS ?t) SERVICE <URL> { ?a ?b ?c }",
    "# comment\rSERVICE <URL> { ?a ?b ?c }",
    "FILTER EXISTS { SERVICE <URL> { ?a ?b ?c } }",
    "{ SELECT ?from { SERVICE <URL> { ?from ?b ?c } } }",
]


class Listener:
    """Counts connections to a port of our own."""

    def __init__(self):
        self.socket = socket.create_server(("127.0.0.1", 0))
        self.socket.settimeout(0.05)
        self.url = f"http://127.0.0.1:{self.socket.getsockname()[1]}/"
        self.connections = 0
        self.open = True

    def run(self):
        with self.socket:
            while self.open:
                with suppress(TimeoutError), self.socket.accept()[0]:
                    self.connections += 1

    def query(self, pattern):
        prologue = "".join(f"PREFIX {name}: <URL> " for name in ("x", ""))
        return f"{prologue}SELECT * {{ {pattern}\n}}".replace("URL", self.url)


@pytest.fixture(scope="module")
def listener():
    listener = Listener()
    thread = threading.Thread(target=listener.run)
    thread.start()
    yield listener
    listener.open = False
    thread.join()


@pytest.fixture(scope="module")
def graph():
    graph = pyoxigraph.Store()
    for value in (Literal("service"), Literal("from"), Literal(2)):
        graph.add(Quad(NamedNode(EX + "s"), NamedNode(EX + "service"), value, NamedNode(EX + "g")))
    return graph


@pytest.mark.parametrize("pattern", CALLS)
def test_a_service_call_is_refused_and_makes_no_connection(graph, listener, pattern):
    before = listener.connections
    with pytest.raises(QueryError, match="SERVICE"):
        list(execute(graph, Job(listener.query(pattern))))
    assert listener.connections == before


@settings(max_examples=400)
@given(data=st.data())
def test_no_surrounding_text_lets_a_call_through(graph, listener, data):
    pieces = ["'", '"', "'''", '"""', "#", "\n", "\r", "\\", "\\u0022", "\\u000A", " ", ".", "{}"]
    pieces += ["?s ?p 2", "?s ?p true", "?s ?p 'service'", "FILTER(1<2)", "FILTER(2>1)", "?service"]
    noise = st.lists(st.sampled_from(pieces), max_size=3).map("".join)
    keyword = st.sampled_from(["SERVICE", "service", "\\u0053ERVICE", "SER\\U00000056ICE"])
    target = st.sampled_from(["<URL>", "x:c", ":c"])
    parts = (noise, keyword, noise, target, st.just("{ ?a ?b ?c }"), noise)
    before = listener.connections
    with suppress(QueryError):
        list(execute(graph, Job(listener.query("".join(map(data.draw, parts))))))
    assert listener.connections == before


def test_the_endpoint_refuses_a_service_call(listener, tmp_path):
    before = listener.connections
    with served(birds_store(tmp_path)) as url:
        response = get(url, listener.query(CALLS[0]))
    assert (response.status_code, listener.connections) == (400, before)
    assert "SERVICE is refused" in response.text


@pytest.mark.parametrize(
    "query",
    [
        'SELECT ?s { ?s ?p "service" }',
        'SELECT ?s { ?s ?p "ser\\u0076ice" }',
        'SELECT ?s { ?s ?p """from""" } # FROM a SERVICE',
        "SELECT (?service AS ?serVice) (1 AS ?serqice) { ?service ?from 2 }",
        f"PREFIX ex: <{EX}> SELECT ?s {{ ?s ex:service 2 {{}} }}",
        f"PREFIX service: <{EX}> SELECT ?s {{ ?s service:service 2 GRAPH service:g {{}} }}",
        f"SELECT ?s {{ ?s <{EX}service> 2 FILTER('SERVICE ?x {{}}' != 'x'@service) }}",
        "\ufeffSELECT ?s { ?s ?p 2 }",
    ],
)
def test_the_words_are_free_to_use_where_they_are_no_keywords(graph, query):
    assert [row[0].value for row in execute(graph, Job(query))] == [EX + "s"]


def test_brackets_in_strings_or_side_by_side_are_not_nesting(graph):
    assert execute(graph, Job(f"ASK {{ {'{}' * 200} FILTER('{'(' * 200}' != '') }}"))


def test_bindings_are_values(graph):
    query = "SELECT ?s ?word { ?s ?p ?word }"
    for word, rows in (("service", 1), ('" } UNION { ?s ?p ?o', 0)):
        assert (
            len(list(execute(graph, Job(query), bindings={Variable("word"): Literal(word)})))
            == rows
        )


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("PREFIX a: <urn:a> # note\nINSERT DATA { a:a a:a a:a }", "read-only"),
        ("ASK {\n\n?s ?p 'service' 'x' }", "line 3"),
        ("ASK { ?s geo:lat ?o }", '"geo:" is not declared'),
        ("SELECT ?o { ?s ?p ?o } GROUP BY ?s", "unbound"),
        ("ASK { FILTER(<urn:unknown>(1)) }", "urn:unknown"),
        ("ASK { ?s ?p '\ud800' }", "Unicode"),
        (" ", "empty"),
    ],
)
def test_an_error_says_what_is_wrong(graph, query, words):
    with pytest.raises(QueryError, match=words):
        execute(graph, Job(query))


def test_result_is_freed_by_the_thread_that_asked(graph, monkeypatch):
    """Oxigraph leaks a result, and the store's files with it, that another thread would free."""
    complaints, counts = [], []
    monkeypatch.setattr(sys, "unraisablehook", complaints.append)

    def ask():
        result = execute(graph, Job("SELECT ?once { ?once ?p ?o FILTER NOT EXISTS { ?o ?p ?x } }"))
        counts.append(len(list(result)))

    gc.disable()
    try:
        thread = threading.Thread(target=ask)
        thread.start()
        thread.join()
        gc.collect()
    finally:
        gc.enable()
    assert counts == [3]
    assert [str(each.exc_value) for each in complaints] == []
