"""The ELEXIS protocol for accessing dictionaries, version 1.2."""

import json
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any
from urllib.parse import unquote

from flask import Blueprint, Response, abort, jsonify, redirect, request
from werkzeug.exceptions import HTTPException, NotFound

from dmlex_ld.derive import lexinfo
from dmlex_ld.formats.tei.writer import EntryWriter
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import child_paths, id_path, segment, unsegment
from dmlex_ld.model.extras import notes
from dmlex_ld.model.licences import recognise_licence
from dmlex_ld.store.description import description
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.index.reader import Index, Listed, Stored
from dmlex_ld.store.index.search import with_word
from dmlex_ld.store.redirects import find_redirect
from dmlex_ld.web.http import rdf_response
from dmlex_ld.web.site import dataset_named, generation, is_web_address, page
from dmlex_ld.web.views.terms import Terms

UNIVERSAL = {
    "adjective": "ADJ",
    "adposition": "ADP",
    "adverb": "ADV",
    "auxiliary": "AUX",
    "coordinatingConjunction": "CCONJ",
    "determiner": "DET",
    "interjection": "INTJ",
    "commonNoun": "NOUN",
    "numeral": "NUM",
    "particle": "PART",
    "pronoun": "PRON",
    "properNoun": "PROPN",
    "punctuation": "PUNCT",
    "subordinatingConjunction": "SCONJ",
    "symbol": "SYM",
    "verb": "VERB",
    "other": "X",
}
TAGS = tuple(UNIVERSAL.values())
# LexInfo's finer names end in the general one, as in personalPronoun.
_BY_ENDING = {name.lower(): tag for name, tag in UNIVERSAL.items()}
_BY_ENDING |= {"noun": "NOUN", "position": "ADP", "article": "DET", "conjunction": "CCONJ"}
blueprint = Blueprint("elexis", __name__, url_prefix="/elexis")
_FORMATS = ("json", "ontolex", "tei")
_ALL = 2**31
_BATCH = 1000


def universal_tags(index: Index, tags: Iterable[str]) -> list[str]:
    found = []
    for tag in tags:
        declared = index.declaration("partOfSpeechTag", tag) or Node.of("partOfSpeechTag")
        names = [lexinfo.name_in(same.text("uri")) for same in declared.all("sameAs")]
        names.append(lexinfo.part_of_speech(tag, declared.text("description")))
        endings = (
            universal
            for name in filter(None, names)
            for ending, universal in _BY_ENDING.items()
            if name.lower().endswith(ending)
        )
        found.append(next(endings, "X"))
    return list(dict.fromkeys(found))


def as_json(dataset: Dataset, index: Index, entry: Stored) -> dict[str, Any]:
    node, terms = entry.node, Terms(index)
    tags = universal_tags(index, (each.text("tag") for each in node.all("partOfSpeech")))
    paths = child_paths(node, entry.path, "sense") if node.all("sense") else []
    senses = [
        _sense(sense, dataset.iri_at(path), terms)
        for sense, path in zip(node.all("sense"), paths, strict=True)
    ]
    forms = [
        {**_form(form, "text"), "type": "inflectedForm"}
        | _present(note=terms.spelt_out("inflectedFormTag", form.text("tag")))
        for form in node.all("inflectedForm")
    ]
    return {
        "@id": dataset.iri_at(entry.path),
        "@type": "LexicalEntry",
        "language": terms.language_of_entry(node),
        "canonicalForm": _form(node, "headword"),
        "senses": senses,
    } | _present(
        partOfSpeech="".join(tags[:1]),
        otherForm=forms,
        label=", ".join(terms.tags(node, "label")),
        etymology=" ".join(_etymology(each, terms) for each in node.all("etymology")),
    )


def _present(**members: Any) -> dict[str, Any]:
    return {name: value for name, value in members.items() if value}


def _form(node: Node, name: str) -> dict[str, Any]:
    sounds = [
        t.text("text") for each in node.all("pronunciation") for t in each.all("transcription")
    ]
    return _present(
        writtenRep=node.text(name), phoneticRep=sounds[0] if len(sounds) == 1 else sounds
    )


def _sense(sense: Node, iri: str, terms: Terms) -> dict[str, Any]:
    glosses = (*sense.all("definition"), *sense.all("headwordExplanation"))
    remarks = ", ".join(terms.tags(sense, "label")), *(note.text for note in notes(sense))
    return _present(
        definition="; ".join(each.text("text") for each in glosses),
        reference=next(iter(terms.synset_iris(sense)), iri),
        indicator=sense.text("indicator"),
        example=[each.text("text") for each in sense.all("example")],
        translation=[
            {"text": each.text("text"), "language": terms.language_of(each)}
            for each in sense.all("headwordTranslation")
        ],
        note="; ".join(filter(None, remarks)),
    )


def _etymology(etymology: Node, terms: Terms) -> str:
    def named(unit: Node) -> str:
        star = "*" if unit.values.get("reconstructed") else ""
        return f"{terms.etymon_language(unit.text('langCode'))} {star}{unit.text('text')}"

    steps = (" + ".join(map(named, etymon.all("etymonUnit"))) for etymon in etymology.all("etymon"))
    return " < ".join((etymology.text("description"), *steps)).strip()


@blueprint.errorhandler(HTTPException)
def failed(error: HTTPException) -> tuple[Response, int]:
    return jsonify(message=error.description), error.code or 500


@blueprint.get("/dictionaries")
def dictionaries() -> Response:
    return jsonify(dictionaries=list(generation().datasets))


@blueprint.get("/about/<name>")
def about(name: str) -> Response:
    dataset, index, said = dataset_named(name), generation().indexes[name], generation().about(name)
    targets = index.head.translation_languages or [dataset.language]
    publisher, terms = said.get("publisher", ""), said.get("license", "")
    agents = _agents(publisher)
    optional = {
        "rights": terms,
        "bibliographicCitation": said.get("citation"),
        "description": said.get("description"),
    }
    return jsonify(
        release=_release(name),
        sourceLanguage=_code(dataset.language),
        targetLanguage=list(dict.fromkeys(map(_code, targets))),
        genre=["gen"],
        # The protocol demands an address, and the dataset's page gives the terms as they stand.
        license=terms if is_web_address(terms) else dataset.iri,
        title=dataset.title,
        creator=agents,
        publisher=agents,
        entryCount=dataset.entries,
        identifier=dataset.iri,
        **{key: text for key, text in optional.items() if text},
    )


def _agents(publisher: str) -> list[dict[str, str]]:
    if not publisher:
        return []
    if is_web_address(publisher):
        return [{"url": publisher}]
    return [{"name": publisher}]


@blueprint.get("/list/<name>")
def listing(name: str) -> Response:
    dataset, index = dataset_named(name), generation().indexes[name]
    limit, offset = _number("limit", 1, _ALL), _number("offset", 0, 0)
    if min(limit, dataset.entries - offset) <= _BATCH:
        return _list_response(name, index.in_order(limit, offset))
    batches = index.batches_in_order(limit, offset, _BATCH)
    chunks = _stream_summaries(generation(), name, _release(name), batches)
    response = Response(chunks, mimetype="application/json")
    response.set_etag(f"{generation().name}.{limit}.{offset}")
    if request.if_none_match.contains_weak(response.get_etag()[0] or ""):
        response.status_code = 304
    return response


@blueprint.get("/lemma/<name>/<path:headword>")
def lemma(name: str, headword: str) -> Response:
    index = generation().indexes[dataset_named(name).name]
    inflected = request.args.get("inflected", "").lower() in ("true", "1")
    entries = with_word(index, unquote(headword), inflected=inflected)
    if asked := request.args.get("partOfSpeech"):
        if (wanted := UNIVERSAL.get(asked, asked)) not in TAGS:
            abort(400, f"The partOfSpeech must be one of: {', '.join(TAGS)}.")
        entries = [e for e in entries if wanted in universal_tags(index, e.parts_of_speech)]
    offset = _number("offset", 0, 0)
    return _list_response(name, entries[offset : offset + _number("limit", 1, _ALL)])


@blueprint.get("/json/<name>/<path:identifier>")
def entry_as_json(name: str, identifier: str) -> Response:
    entry = _entry(name, identifier)
    made = as_json(dataset_named(name), generation().indexes[name], entry)
    context = f"{generation().base_url}-/static/elexis.jsonld"
    return _dated(name, jsonify({"@context": context, **made}))


@blueprint.get("/ontolex/<name>/<path:identifier>")
def entry_as_ontolex(name: str, identifier: str) -> Response:
    iri = dataset_named(name).iri_at(_entry(name, identifier).path)
    return _dated(name, rdf_response(description(generation(), iri), "turtle"))


@blueprint.get("/tei/<name>/<path:identifier>")
def entry_as_tei(name: str, identifier: str) -> Response:
    node, index = _entry(name, identifier).node, generation().indexes[name]
    languages = index.head.root.all("translationLanguage")
    alone = Node.of("lexicographicResource", node, *languages, langCode=Terms(index).language)
    text = EntryWriter(Dictionary(alone), index.declaration, {}).entry(node, stands_alone=True)
    return _dated(name, Response(text, mimetype="text/xml"))


def _entry(name: str, identifier: str) -> Stored:
    index, text = generation().indexes[dataset_named(name).name], unquote(identifier)
    paths = id_path(text), id_path(f"<{text}>"), f"/entry/{segment(text)}", f"/id/{identifier}"
    for path in paths:
        if (part := index.part_at(path)) and part.path == path:
            return part
    for path in paths:
        successor, _ = find_redirect(dataset_folder(generation().folder, name), path) or (None, "")
        if successor:
            route = request.path.split("/")[2]
            abort(redirect(page(f"elexis/{route}/{name}/{successor.rpartition('/')[2]}"), 301))
    raise NotFound("This dictionary has no entry with that id.")


def _list_response(name: str, entries: list[Listed]) -> Response:
    return Response(
        _summaries(generation(), name, _release(name), entries), mimetype="application/json"
    )


def _stream_summaries(
    published: Generation, name: str, release: str, batches: Iterable[list[Listed]]
) -> Iterator[str]:
    """It runs after the request has ended, and so is given the generation."""
    yield "["
    separator = ""
    for batch in batches:
        yield separator + _summaries(published, name, release, batch)[1:-1]
        separator = ", "
    yield "]"


def _summaries(published: Generation, name: str, release: str, entries: list[Listed]) -> str:
    """Return a JSON array."""
    dataset, index = published.datasets[name], published.indexes[name]
    shared: dict[str, dict[str, Any]] = {}
    listed = []
    for entry in entries:
        if entry.facets not in shared:
            tags = universal_tags(index, entry.parts_of_speech)
            shared[entry.facets] = {
                "release": release,
                "language": _code(entry.language),
                "formats": _FORMATS,
            }
            if tags:
                shared[entry.facets]["partOfSpeech"] = tags
        identifier = unsegment(entry.path.rpartition("/")[2])
        if dataset.iri_at(entry.path) == identifier[1:-1]:
            identifier = identifier[1:-1]
        listed.append({"id": identifier, "lemma": entry.headword, **shared[entry.facets]})
    return json.dumps(listed, ensure_ascii=False)


def _dated(name: str, response: Response) -> Response:
    response.last_modified = datetime.fromisoformat(dataset_named(name).loaded)
    return response


def _release(name: str) -> str:
    """Only a licence that we recognise lets others republish."""
    licence = recognise_licence(generation().about(name).get("license", ""))
    if licence is None:
        return "PRIVATE"
    if licence.is_noncommercial:
        return "NONCOMMERCIAL"
    return "PUBLIC"


def _code(language: str) -> str:
    primary = language.partition("-")[0]
    return primary if len(primary) > 1 else "und"


def _number(name: str, least: int, default: int) -> int:
    text = request.args.get(name, str(default))
    if not (text.isascii() and text.isdecimal() and len(text) < 16 and int(text) >= least):
        abort(400, f"The {name} must be a whole number from {least}.")
    return int(text)
