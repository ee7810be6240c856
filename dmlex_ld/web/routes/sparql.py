"""`/sparql`: the query operation of the SPARQL 1.1 Protocol."""

import io
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from urllib.parse import parse_qs

from flask import Blueprint, Response, abort, request
from werkzeug.datastructures import MIMEAccept
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.http import parse_accept_header

from dmlex_ld.files.rdf_output import serialize
from dmlex_ld.model.terms import TYPE, Triple, lines, parsed
from dmlex_ld.sparql.execution import READ_ONLY
from dmlex_ld.sparql.jobs import (
    GRAPH_FORMATS,
    RESULT_FORMATS,
    Job,
    Limits,
    QueryContext,
    QueryError,
)
from dmlex_ld.sparql.pool import QueryPool, too_long
from dmlex_ld.store.generation import Generation, graph_iris
from dmlex_ld.web import site
from dmlex_ld.web.http import best_offer, choose
from dmlex_ld.web.views.query_page import query_page

Parameters = dict[str, list[str]]

_FORM = "application/x-www-form-urlencoded"
_QUERY = "application/sparql-query"
_UPDATE = "application/sparql-update"
_BYTES_PER_CHARACTER = 12  # Four of UTF-8, each percent-encoded.
_BYTES_BESIDE_QUERY = 1 << 16

_FORMAT_PARAMETERS = ("format", "output", "results")
_OTHER_NAMES = {
    "turtle": ("ttl", "n3"),
    "jsonld": ("json-ld", "json"),
    "rdfxml": ("rdf+xml", "rdf", "xml"),
    "ntriples": ("nt",),
}
_W3C_FORMATS = (
    *("SPARQL_Results_JSON", "SPARQL_Results_XML", "SPARQL_Results_CSV", "SPARQL_Results_TSV"),
    *("Turtle", "JSON-LD", "RDF_XML", "N-Triples"),
)


def blueprint(pool: QueryPool, services: tuple[str, ...]) -> Blueprint:
    routes = Blueprint("sparql", __name__)

    @routes.route("/sparql", methods=["GET", "POST"], strict_slashes=False)
    def endpoint() -> Response:
        parameters = _parameters(pool.limits)
        generation = site.generation()  # Held to the end, so that its files are not pruned.
        if "query" not in parameters and request.method != "POST":
            return _introduction(generation, pool.limits)
        is_for_a_page = parameters.keys().isdisjoint(_FORMAT_PARAMETERS)
        is_for_a_page = is_for_a_page and _wants_a_page(request.headers.get("Accept"))
        if is_for_a_page:
            parameters.setdefault("query", [""])
        context = generation.query_context._replace(services=services)
        job = _job(parameters, generation.base_url, context)
        if is_for_a_page:
            return answer_as_page(generation, job)
        answer = pool.run(generation.queried, job)
        links = ", ".join(site.metadata_links(*generation.datasets.values()))
        return Response(answer.body, mimetype=answer.media_type, headers={"Link": links})

    def answer_as_page(generation: Generation, job: Job) -> Response:
        if not job.text.strip():
            return query_page(pool.limits, "")
        readable = job._replace(result_format="json", graph_format="ntriples")
        try:
            return query_page(pool.limits, job.text, pool.run(generation.queried, readable))
        except QueryError as error:
            plain = refused(error)
            page = query_page(pool.limits, job.text, error=plain.get_data(as_text=True))
            page.status_code, page.retry_after = plain.status_code, plain.headers.get("Retry-After")
            return page

    @routes.errorhandler(QueryError)
    def refused(error: QueryError) -> Response:
        response = _plain(str(error), error.status)
        if error.status == 503:
            response.headers["Retry-After"] = str(math.ceil(pool.limits.query_timeout / 2))
        return response

    @routes.errorhandler(HTTPException)
    def failed(error: HTTPException) -> Response:
        return _plain(error.description or error.name, error.code or 500)

    return routes


def largest_body(limits: Limits) -> int:
    return limits.query_length * _BYTES_PER_CHARACTER + _BYTES_BESIDE_QUERY


def _plain(message: str, status: int) -> Response:
    sentence = f"{message[0].upper()}{message[1:].removesuffix('.')}.\n"
    return Response(sentence, status, mimetype="text/plain")


def _parameters(limits: Limits) -> Parameters:
    """Return the parameters of URL and body together. Flask's own would hide broken UTF-8."""
    try:
        parameters = _decoded(request.query_string)
        if request.method == "POST":
            for name, values in _posted(limits).items():
                parameters.setdefault(name, []).extend(values)
    except UnicodeError:
        abort(400, "The request is not valid UTF-8.")
    if "update" in parameters:
        raise QueryError(READ_ONLY, 403)
    return parameters


def _posted(limits: Limits) -> Parameters:
    if request.mimetype == _UPDATE:
        raise QueryError(READ_ONLY, 403)
    if request.mimetype not in (_FORM, _QUERY):
        abort(415, f"Post a query with the Content-Type {_QUERY} or {_FORM}.")
    if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8", "us-ascii"):
        abort(415, "Post a query in UTF-8.")
    most = largest_body(limits)
    request.max_content_length = most
    try:
        body = request.get_data()
    except RequestEntityTooLarge:
        raise too_long(limits) from None
    if len(body) >= most:  # A body of unstated length is cut there without an error.
        raise too_long(limits)
    return {"query": [body.decode()]} if request.mimetype == _QUERY else _decoded(body)


def _decoded(form: bytes) -> Parameters:
    return parse_qs(form.decode(), errors="strict")


def _job(parameters: Parameters, base_iri: str, context: QueryContext) -> Job:
    queries = parameters.get("query", [])
    if len(queries) != 1:
        abort(400, f"Send exactly one query, not {len(queries)}.")
    if asked := next((parameters[n][0] for n in _FORMAT_PARAMETERS if n in parameters), None):
        formats = _named(RESULT_FORMATS, asked), _named(GRAPH_FORMATS, asked)
    else:
        formats = _negotiated(request.headers.get("Accept"))
    return Job(
        queries[0],
        base_iri,
        tuple(parameters.get("default-graph-uri", ())),
        tuple(parameters.get("named-graph-uri", ())),
        formats[0],
        formats[1],
        context,
    )


def _named(offers: Mapping[str, Sequence[str]], asked: str) -> str | None:
    wanted = asked.lower().replace(" ", "+")  # As a "+" typed into a URL arrives.
    for name, media_types in offers.items():
        if wanted in (name, *_OTHER_NAMES.get(name, ()), *media_types):
            return name
    return None


@lru_cache(maxsize=32)
def _negotiated(accept: str | None) -> tuple[str | None, str | None]:
    """Remembered by the request's Accept header, as this takes about as long as a lookup."""
    return _accepted(RESULT_FORMATS, accept), _accepted(GRAPH_FORMATS, accept)


@lru_cache(maxsize=32)
def _wants_a_page(accept: str | None) -> bool:
    """Only if HTML ranks above every kind of result, as it does for a browser."""
    graphs = {f"graph {name}": types for name, types in GRAPH_FORMATS.items()}
    return _accepted({**RESULT_FORMATS, **graphs, "html": ("text/html",)}, accept) == "html"


def _accepted(offers: Mapping[str, Sequence[str]], accept: str | None) -> str | None:
    return best_offer(offers, parse_accept_header(accept, MIMEAccept))


def _introduction(generation: Generation, limits: Limits) -> Response:
    """Return the query page for a browser, and the service description for any other client."""
    chosen = choose({**GRAPH_FORMATS, "html": ("text/html", "application/xhtml+xml")})
    if chosen == "html":
        return query_page(limits)
    output = io.BytesIO()
    serialize(parsed([lines(_service_description(generation))]), output, chosen, prefixes=())
    return Response(output.getvalue(), mimetype=GRAPH_FORMATS[chosen][0])


def _service_description(generation: Generation) -> Iterator[Triple]:
    def sd(name: str) -> str:
        return f"<http://www.w3.org/ns/sparql-service-description#{name}>"

    url = f"{generation.base_url}sparql"
    service, dataset, union = f"<{url}#service>", f"<{url}#dataset>", f"<{url}#union>"
    yield service, TYPE, sd("Service")
    yield service, sd("endpoint"), f"<{url}>"
    yield service, sd("supportedLanguage"), sd("SPARQL11Query")
    yield service, sd("feature"), sd("UnionDefaultGraph")
    for name in _W3C_FORMATS:
        yield service, sd("resultFormat"), f"<http://www.w3.org/ns/formats/{name}>"
    yield service, sd("defaultDataset"), dataset
    yield dataset, TYPE, sd("Dataset")
    yield dataset, sd("defaultGraph"), union
    yield union, TYPE, sd("Graph")
    graphs = [graph for each in generation.datasets.values() for graph in graph_iris(each)]
    for graph in (*graphs, generation.catalogue_graph):
        named = f"<{url}#graph/{graph.removeprefix(generation.base_url)}>"
        yield dataset, sd("namedGraph"), named
        yield named, TYPE, sd("NamedGraph")
        yield named, sd("name"), f"<{graph}>"
