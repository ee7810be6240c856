"""The container of the W3C Web Annotation Protocol. It lists published comments alone."""

import json
import re
from math import ceil
from typing import Any, NoReturn

from flask import Blueprint, Response, abort, request

from dmlex_ld.model.terms import (
    TYPE,
    Triple,
    is_iri,
    lines,
    literal,
    parsed,
    tag_or_undetermined,
    term,
)
from dmlex_ld.store.disk.comments import CONTAINER, Comment, comment_triples
from dmlex_ld.store.suggestions.publishing import as_annotation
from dmlex_ld.store.suggestions.queue import COMMENT, CORRECTION, WORD, Suggestion
from dmlex_ld.store.suggestions.targets import Target
from dmlex_ld.web import http
from dmlex_ld.web.http import Pager, choose
from dmlex_ld.web.site import absolute, generation, site_title
from dmlex_ld.web.suggestions.access import keep_private
from dmlex_ld.web.suggestions.desk import LARGEST_BODY, LONGEST, canonical_iri, desk, locate
from dmlex_ld.web.views.triples import data_page

CONTEXT = "http://www.w3.org/ns/anno.jsonld"
_KINDS = {"commenting": COMMENT, "editing": CORRECTION}
_LONGEST_IRI, _LONGEST_TAG = 500, 35
blueprint = Blueprint("annotations", __name__)
MEDIA_TYPE = f'application/ld+json; profile="{CONTEXT}"'
_LDP, _STREAMS = "http://www.w3.org/ns/ldp#", "http://www.w3.org/ns/activitystreams#"
_OFFERS = {"jsonld": http.RDF["jsonld"], **http.RDF}
_PER_PAGE = 100
_OF_THE_CONTAINER = (
    f'<{_LDP}BasicContainer>; rel="type", <{_LDP}Resource>; rel="type", '
    f'<http://www.w3.org/TR/annotation-protocol/>; rel="{_LDP}constrainedBy"'
)


def suggestion_in(content: bytes) -> Suggestion:
    try:
        annotation = json.loads(content)
    except (ValueError, RecursionError):
        _refuse("The body is not JSON.")
    if not isinstance(annotation, dict) or "Annotation" not in _values(annotation, "type"):
        _refuse('Send one object whose "type" is "Annotation".')
    if CONTEXT not in _values(annotation, "@context"):
        _refuse(f'The "@context" must be {CONTEXT}.')
    body = _body(annotation)
    kind, dataset, target = _about(annotation, _kind(annotation, body))
    creator, email = _creator(annotation, body)
    return Suggestion(
        kind,
        dataset,
        target,
        text=_text(body, "value"),
        language=_language(body),
        creator=creator,
        email=email,
        via=_iri(annotation, "via") or _own_iri(annotation),
        canonical=_iri(annotation, "canonical"),
    )


def _body(annotation: dict[str, Any]) -> dict[str, Any]:
    body = _one(annotation, "body")
    if body is None:
        body = {"value": _text(annotation, "bodyValue")}
    elif "bodyValue" in annotation:
        _refuse('Give a "body" or a "bodyValue", but not both.')
    if not isinstance(body, dict) or not _text(body, "value"):
        _refuse('Give the text as "bodyValue", or as the "value" of one TextualBody.')
    if _text(body, "format").partition(";")[0] not in ("", "text/plain"):
        _refuse('The body\'s "format" must be text/plain.')
    return body


def _creator(annotation: dict[str, Any], body: dict[str, Any]) -> tuple[str, str]:
    """Return a name for credit, and an email address, which must not become the name."""
    given = _one(annotation, "creator") or _one(body, "creator") or {}
    creator = given if isinstance(given, dict) else {"id": given}
    name = _text(creator, "name") or _text(creator, "nickname")
    email, iri = _text(creator, "email"), _text(creator, "id")
    if iri.lower().startswith("mailto:"):
        email, iri = email or iri, ""
    if not name and len(iri) > LONGEST["name"]:
        _refuse('The creator\'s IRI is too long to stand for its name. Give a "name" too.')
    return name or iri, re.sub("(?i)^mailto:", "", email)


def _kind(annotation: dict[str, Any], body: dict[str, Any]) -> str:
    motivation = _text(annotation, "motivation") or _text(body, "purpose") or "commenting"
    if motivation not in _KINDS:
        _refuse(f'The "motivation" must be one of: {", ".join(_KINDS)}.')
    return _KINDS[motivation]


def _about(annotation: dict[str, Any], kind: str) -> tuple[str, str, Target]:
    given = _one(annotation, "target")
    if isinstance(given, dict):
        if "selector" in given or "state" in given:
            _refuse("Selectors and states are not kept. Give the IRI of the entry or sense alone.")
        given = _text(given, "source") or _text(given, "id")
    if not isinstance(given, str):
        _refuse('Give the IRI of an entry or sense as the "target".')
    if found := locate(given):
        return kind, found[0].name, found[2]
    iri = canonical_iri(given)
    dataset = generation().dataset_of(iri)
    if not (dataset and dataset.iri == iri and kind == CORRECTION):
        _refuse(
            'The "target" is no entry or sense of this site. To propose a missing word, give '
            'the dataset\'s IRI, and "editing" as the "motivation".'
        )
    return WORD, dataset.name, Target("", "")


def _language(body: dict[str, Any]) -> str:
    tag = _text(body, "language")
    is_plain = tag.isascii() and len(tag) <= _LONGEST_TAG
    if tag and not (is_plain and tag_or_undetermined(tag) == tag.lower()):
        _refuse('The body\'s "language" is no language tag.')
    return tag


def _own_iri(annotation: dict[str, Any]) -> str:
    """Many clients send a name that means something to them alone, such as "#a1"."""
    given = _text(annotation, "id")
    return given if _is_short_iri(given) else ""


def _iri(holder: dict[str, Any], name: str) -> str:
    given = _text(holder, name)
    if given and not _is_short_iri(given):
        _refuse(f'"{name}" must be an IRI of up to {_LONGEST_IRI} characters.')
    return given


def _is_short_iri(text: str) -> bool:
    return len(text) <= _LONGEST_IRI and is_iri(text)


def _text(holder: dict[str, Any], name: str) -> str:
    value = _one(holder, name)
    if value is not None and not isinstance(value, str):
        _refuse(f'"{name}" must be a string.')
    return value or ""


def _one(holder: dict[str, Any], name: str) -> Any:
    values = _values(holder, name)
    if len(values) > 1:
        _refuse(f'Give just one "{name}".')
    return values[0] if values else None


def _values(holder: dict[str, Any], name: str) -> list[Any]:
    value = holder.get(name, holder.get(f"@{name}"))
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def _refuse(reason: str) -> NoReturn:
    abort(400, reason)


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
    if request.mimetype not in http.RDF["jsonld"]:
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
    chosen = choose({**_OFFERS, **http.HTML})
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
    return http.rdf_response([quad.triple for quad in parsed([lines(triples)])], syntax)
