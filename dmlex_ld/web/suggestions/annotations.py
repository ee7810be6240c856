"""The container of the W3C Web Annotation Protocol. It lists published comments alone."""

import json
from math import ceil
from typing import Any

from flask import Blueprint, Response, abort, request

from dmlex_ld.rdf.terms import TYPE, Triple, lines, literal, parsed, term
from dmlex_ld.store.disk.comments import CONTAINER, Comment, comment_triples
from dmlex_ld.store.suggestions.publishing import as_annotation
from dmlex_ld.web.http import representations
from dmlex_ld.web.http.negotiation import choose
from dmlex_ld.web.http.paging import Pager
from dmlex_ld.web.site import absolute, generation, site_title
from dmlex_ld.web.suggestions.access import keep_private
from dmlex_ld.web.suggestions.desk import LARGEST_BODY, desk
from dmlex_ld.web.suggestions.posted_annotation import CONTEXT, suggestion_in
from dmlex_ld.web.views.triples import data_page

blueprint = Blueprint("annotations", __name__)
MEDIA_TYPE = f'application/ld+json; profile="{CONTEXT}"'
_LDP, _STREAMS = "http://www.w3.org/ns/ldp#", "http://www.w3.org/ns/activitystreams#"
_OFFERS = {"jsonld": representations.RDF["jsonld"], **representations.RDF}
_PER_PAGE = 100
_OF_THE_CONTAINER = (
    f'<{_LDP}BasicContainer>; rel="type", <{_LDP}Resource>; rel="type", '
    f'<http://www.w3.org/TR/annotation-protocol/>; rel="{_LDP}constrainedBy"'
)


@blueprint.after_request
def add_headers(response: Response) -> Response:
    headers = response.headers
    headers["Link"], headers["Allow"] = f'<{_LDP}Resource>; rel="type"', "GET, HEAD, OPTIONS"
    if request.path.strip("/") == CONTAINER.strip("/"):
        headers["Vary"] = "Accept, Prefer"
        if "page" not in request.args:
            headers["Link"], headers["Allow"] = _OF_THE_CONTAINER, "GET, HEAD, OPTIONS, POST"
            headers["Accept-Post"] = MEDIA_TYPE
    return response


# Flask's redirect to the slash knows neither the scheme nor the path of a site behind a proxy.
@blueprint.post(f"/{CONTAINER}", strict_slashes=False)
def create() -> Response:
    """Cookies are ignored here, so another site's script can do no more than anyone."""
    request.max_content_length = LARGEST_BODY
    if request.mimetype not in representations.RDF["jsonld"]:
        abort(415, f"Send the annotation as {MEDIA_TYPE}.")
    received = desk().receive(suggestion_in(request.get_data()))
    dataset = generation().datasets[received.dataset]
    target = dataset.iri_at(received.target.path)  # With no path, it is the dataset's own.
    annotation = as_annotation(received, dataset, target)
    response = _json({"@context": CONTEXT, **_as_json(annotation)})
    response.status_code = 201
    response.headers["Location"] = absolute(CONTAINER + received.id)
    response.add_etag()
    keep_private(response)
    return response


@blueprint.get(f"/{CONTAINER}<identifier>")
def annotation(identifier: str) -> Response:
    iri = generation().base_url + CONTAINER + identifier
    comment = next((each for each in _published() if each.iri == iri), None)
    if comment is None:
        abort(404, "No published comment has this address.")
    chosen = choose({**_OFFERS, **representations.HTML})
    if chosen == "jsonld":
        return _json({"@context": CONTEXT, **_as_json(comment)})
    if chosen == "html":
        return Response(data_page(iri, None), mimetype="text/html")
    return _rdf(list(comment_triples(comment)), chosen)


@blueprint.get(f"/{CONTAINER}", strict_slashes=False)
def container() -> Response:
    comments, prefer = _published(), request.headers.get("Prefer", "")
    wants_iris = request.args.get("iris", "1" if "#PreferContainedIRIs" in prefer else "0") == "1"
    own = absolute(CONTAINER) + ("?iris=1" if wants_iris else "")
    if "page" in request.args:
        choose({"jsonld": _OFFERS["jsonld"]})
        return _json(
            {"@context": CONTEXT, **_page(comments, Pager.requested(1).number, wants_iris)}
        )
    is_minimal = "#PreferMinimalContainer" in prefer
    if (chosen := choose(_OFFERS)) != "jsonld":
        return _rdf(_container_triples(comments, is_minimal), chosen)
    described: dict[str, Any] = {
        "@context": [CONTEXT, "http://www.w3.org/ns/ldp.jsonld"],
        "id": own,
        "type": ["BasicContainer", "AnnotationCollection"],
        "label": site_title(),
        "total": len(comments),
    }
    if comments:
        first = _page(comments, 1, wants_iris)
        described["first"] = first["id"] if is_minimal else first
        described["last"] = _page_address(ceil(len(comments) / _PER_PAGE), wants_iris)
    response = _json(described)
    response.headers["Content-Location"] = own
    return response


def _published() -> list[Comment]:
    comments = (each for name in generation().datasets for each in generation().comments(name))
    return sorted(comments, key=lambda comment: comment.created)


def _page(comments: list[Comment], number: int, wants_iris: bool) -> dict[str, Any]:
    start = (number - 1) * _PER_PAGE
    items = comments[start : start + _PER_PAGE] or abort(404, "The container has no such page.")
    container_iri = absolute(CONTAINER) + ("?iris=1" if wants_iris else "")
    page = {
        "id": _page_address(number, wants_iris),
        "type": "AnnotationPage",
        "partOf": {"id": container_iri, "total": len(comments)},
        "startIndex": start,
        "items": [each.iri if wants_iris else _as_json(each) for each in items],
    }
    if number > 1:
        page["prev"] = _page_address(number - 1, wants_iris)
    if start + _PER_PAGE < len(comments):
        page["next"] = _page_address(number + 1, wants_iris)
    return page


def _page_address(number: int, wants_iris: bool) -> str:
    return f"{absolute(CONTAINER)}?iris={int(wants_iris)}&page={number}"


def _as_json(comment: Comment) -> dict[str, Any]:
    """It gives just the triples of `comment_triples`."""
    body = {"id": f"{comment.iri}/body", "type": "TextualBody", "value": comment.text}
    body |= {"format": "text/plain", "language": comment.language}
    creator = {"id": f"{comment.iri}/creator", "type": "Person", "name": comment.creator}
    annotation = {
        "id": comment.iri,
        "type": "Annotation",
        "motivation": comment.motivation,
        "created": comment.created,
        "creator": comment.creator and creator,
        "body": {name: value for name, value in body.items() if value},
        "target": comment.target,
        "via": comment.via,
        "canonical": comment.canonical,
    }
    return {name: value for name, value in annotation.items() if value}


def _container_triples(comments: list[Comment], is_minimal: bool) -> list[Triple]:
    own = f"<{absolute(CONTAINER)}>"
    total = f'"{len(comments)}"^^{term("xsd:nonNegativeInteger")}'
    triples = [
        (own, TYPE, f"<{_LDP}BasicContainer>"),
        (own, TYPE, f"<{_STREAMS}OrderedCollection>"),
        (own, term("rdfs:label"), literal(site_title())),
        (own, f"<{_STREAMS}totalItems>", total),
    ]
    if comments:
        triples.append((own, f"<{_STREAMS}first>", f"<{_page_address(1, False)}>"))
    if not is_minimal:
        triples += [(own, f"<{_LDP}contains>", f"<{each.iri}>") for each in comments]
    return triples


def _json(content: dict[str, Any]) -> Response:
    return Response(json.dumps(content, ensure_ascii=False), content_type=MEDIA_TYPE)


def _rdf(triples: list[Triple], syntax: str) -> Response:
    return representations.rdf_response([quad.triple for quad in parsed([lines(triples)])], syntax)
