"""Reads a Web Annotation that a program posts. What we could not keep is refused, not dropped."""

import json
import re
from typing import Any, NoReturn

from flask import abort

from dmlex_ld.rdf.terms import is_iri, tag_or_undetermined
from dmlex_ld.store.suggestions.queue import COMMENT, CORRECTION, WORD, Suggestion
from dmlex_ld.store.suggestions.targets import Target
from dmlex_ld.web.site import generation
from dmlex_ld.web.suggestions.desk import LONGEST, canonical_iri, locate

CONTEXT = "http://www.w3.org/ns/anno.jsonld"
_KINDS = {"commenting": COMMENT, "editing": CORRECTION}
_LONGEST_IRI, _LONGEST_TAG = 500, 35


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
