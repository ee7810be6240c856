"""The catalogue, the page of each dataset, and its downloads."""

import io
import threading
from collections.abc import Iterator
from functools import partial
from typing import Any

import pyoxigraph
from flask import Blueprint, Response, abort, current_app, make_response, render_template, send_file
from werkzeug.exceptions import ServiceUnavailable

from dmlex_ld.formats.declaration import Format
from dmlex_ld.model import TYPES
from dmlex_ld.model.extras import Note
from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.links import OUTSIDE
from dmlex_ld.model.terms import PREFIXES, TYPE, Triple, is_iri, lines, literal, parsed, term
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.dumps import dump_file, dumps_of, linkset_iri, prepare, write_linkset
from dmlex_ld.store.generation import graph_iris
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.index.searchable import COVERED
from dmlex_ld.web import http
from dmlex_ld.web.http import Pager, choose
from dmlex_ld.web.interface import gettext
from dmlex_ld.web.routes.entries import media_address, thumbnail_address
from dmlex_ld.web.site import (
    dataset_named,
    generation,
    is_static,
    is_web_address,
    only_dataset,
    site_title,
)
from dmlex_ld.web.views.notes import NoteRow, figures, note_rows, own_notes
from dmlex_ld.web.views.terms import Terms

_ABOUT = {
    "description": "dcterms:description",
    "license": "dcterms:license",
    "publisher": "dcterms:publisher",
    "citation": "dcterms:bibliographicCitation",
    "homepage": "dcat:landingPage",
    "subject": "dcterms:subject",
    "source": "dcterms:source",
}
_VOCABULARIES = {DICTIONARY: ("dmlex",), "wordnet": ("wn",)}
_RDF_DUMPS = ("ttl", "nt", "jsonld", "rdf", "nq", "trig")
blueprint = Blueprint("catalogue", __name__)
_BARS = 8
_ALL_STATIC_DUMPS_UP_TO_TRIPLES = 500_000
_MOST_TAGS = 200
# A large one takes minutes, and those who wait must leave threads for the pages.
_waiting_for_dumps = threading.Semaphore(8)
_NOTES_PER_PAGE = 100
_MOST_PICTURES = 100
_INVENTORIES = {
    "partOfSpeechTag": ("Parts of speech", "pos"),
    "labelTag": ("Labels", "label"),
    "inflectedFormTag": ("Inflected forms", ""),
    "definitionTypeTag": ("Types of definition", ""),
    "sourceIdentityTag": ("Sources", ""),
    "transcriptionSchemeTag": ("Transcription schemes", ""),
    "relationType": ("Relations", ""),
    "etymonType": ("Types of etymon", ""),
}


def catalogue_triples() -> list[pyoxigraph.Triple]:
    base = generation().base_url
    catalogue, document = f"<{base}>", f"<{base}.well-known/void>"
    triples = [
        (catalogue, TYPE, term("dcat:Catalog")),
        (catalogue, term("dcterms:title"), literal(site_title())),
        (document, TYPE, term("void:DatasetDescription")),
    ]
    for dataset in generation().datasets.values():
        triples.append((catalogue, term("dcat:dataset"), f"<{dataset.iri}>"))
        triples.append((document, term("foaf:topic"), f"<{dataset.iri}>"))
        triples += _described(dataset)
    return [quad.triple for quad in parsed([lines(triples)])]


def _described(dataset: Dataset) -> Iterator[Triple]:
    base, subject = generation().base_url, f"<{dataset.iri}>"
    index, about = generation().indexes[dataset.name], generation().about(dataset.name)
    statements = [
        *(("rdf:type", term(name)) for name in ("void:Dataset", "dcat:Dataset", "lime:Lexicon")),
        ("dcterms:title", literal(dataset.title)),
        ("dcterms:modified", f"{literal(dataset.loaded)}^^{term('xsd:dateTime')}"),
        ("lime:language", literal(dataset.language)),
        ("lime:lexicalEntries", literal(dataset.entries)),
        ("lime:lexicalizations", literal(dataset.senses)),
        ("void:entities", literal(dataset.entries)),
        ("void:triples", literal(dataset.triples)),
        ("void:uriSpace", literal(f"{dataset.iri}/")),
        ("void:sparqlEndpoint", f"<{base}sparql>"),
        ("void:uriLookupEndpoint", f"<{base}describe?uri=>"),
        *(("void:subset", f"<{name}>") for name in graph_iris(dataset)[1:]),
    ]
    for tag in dict.fromkeys((*index.counts("lang"), *index.counts("into"))):
        statements.append(("dcterms:language", literal(tag)))
    for prefix in ("ontolex", *_VOCABULARIES.get(dataset.kind, ())):
        statements.append(("void:vocabulary", f"<{PREFIXES[prefix].removesuffix('#')}>"))
    for entry in index.in_order(1, 0):
        statements.append(("void:exampleResource", f"<{dataset.iri_at(entry.path)}>"))
    for key, name in _ABOUT.items():
        if text := about.get(key):
            statements.append(
                (name, f"<{text}>" if is_iri(text) and "/" in text else literal(text))
            )
    yield from ((subject, term(name), value) for name, value in statements)
    yield from _distributions(dataset)
    yield from _linksets(dataset)


def _linksets(dataset: Dataset) -> Iterator[Triple]:
    base, about = generation().base_url, generation().about(dataset.name)
    for other, counts in generation().link_counts(dataset.name).items():
        linkset = f"<{base}.well-known/void#{dataset.name}/{other}>"
        statements = [
            ("rdf:type", term("void:Linkset")),
            ("void:subjectsTarget", f"<{dataset.iri}>"),
            ("void:triples", literal(counts.total())),
            ("void:dataDump", f"<{linkset_iri(generation(), dataset.name, other)}>"),
            ("void:sparqlEndpoint", f"<{base}sparql>"),
            *(("void:linkPredicate", term(f"skos:{relation}")) for relation in counts),
        ]
        if other != OUTSIDE:
            title = f"Links from {dataset.title} to {generation().datasets[other].title}"
            statements += (
                ("void:objectsTarget", f"<{base}{other}>"),
                ("dcterms:title", literal(title)),
            )
        if licence := licence_iri(about.get("license", "")):
            statements.append(("dcterms:license", f"<{licence}>"))
        yield f"<{graph_iris(dataset)[2]}>", term("void:subset"), linkset
        yield from ((linkset, term(name), value) for name, value in statements)


def _distributions(dataset: Dataset) -> Iterator[Triple]:
    subject = f"<{dataset.iri}>"
    for extension, dump in dumps_of(dataset).items():
        file = f"<{dataset.iri}/dump.{extension}>"
        if extension in _RDF_DUMPS:
            yield subject, term("void:dataDump"), file
        yield subject, term("dcat:distribution"), file
        yield file, TYPE, term("dcat:Distribution")
        yield file, term("dcterms:title"), literal(dump.title)
        yield file, term("dcat:downloadURL"), file
        yield (
            file,
            term("dcat:mediaType"),
            f"<https://www.iana.org/assignments/media-types/{dump.media_type}>",
        )


@blueprint.get("/")
def catalogue() -> Response:
    return _catalogue(choose(http.OF_OTHERS))


@blueprint.get("/.well-known/void")
def void() -> Response:
    return _catalogue(choose({**http.RDF, **http.HTML}))


def _catalogue(format_name: str) -> Response:
    if format_name != "html":
        return http.rdf_response(catalogue_triples(), format_name)
    datasets = generation().datasets.values()
    markup = {
        "@context": "https://schema.org",
        "@type": "DataCatalog",
        "name": site_title(),
        "url": generation().base_url,
        "dataset": [_markup(dataset) for dataset in datasets],
    }
    dataset = only_dataset()
    if dataset and not current_app.config["HAS_OWN_CATALOGUE"]:
        return make_response(dataset_page(dataset, markup))
    return make_response(render_template("catalogue.html", datasets=datasets, markup=markup))


def dataset_page(dataset: Dataset, catalogue_markup: dict[str, Any] | None = None) -> str:
    """With the catalogue's markup, it is the first page of a site that has no other dataset."""
    index = generation().indexes[dataset.name]
    terms, has = Terms(index), index.counts("has")
    kinds = [(terms.spelt_out("partOfSpeechTag", tag), n) for tag, n in index.counts("pos").items()]
    if len(kinds) > _BARS:
        kinds[_BARS - 1 :] = [(gettext("others"), sum(count for _, count in kinds[_BARS - 1 :]))]
    notes = own_notes(index.head.root)
    pager = _pager_for(notes)
    return render_template(
        "dataset.html",
        iri=dataset.iri,
        dataset=dataset,
        index=index,
        about=generation().about(dataset.name),
        particulars=generation().metadata(dataset.name),
        listed=max(sum(index.summary["letters"].values()), 1),
        parts_of_speech=kinds,
        coverage=[(title, has[name]) for name, title in COVERED.items() if name in has],
        inventories=_inventories(index),
        tag_notes=partial(_tag_notes, index),
        notes=notes[pager.offset : pager.offset + pager.size],
        note_count=len(notes),
        pager=pager,
        pictures=figures(index.head.root)[:_MOST_PICTURES],
        picture=partial(media_address, dataset),
        thumbnail=partial(thumbnail_address, dataset),
        dumps=_offered_dumps(dataset),
        linksets=generation().link_counts(dataset.name),
        markup=catalogue_markup or {"@context": "https://schema.org", **_markup(dataset)},
    )


def _offered_dumps(dataset: Dataset) -> dict[str, Format]:
    """A static copy has to make them all beforehand, which for a large dataset takes too long."""
    dumps = dumps_of(dataset)
    if is_static() and dataset.triples > _ALL_STATIC_DUMPS_UP_TO_TRIPLES:
        own = "json" if dataset.kind == DICTIONARY else next(iter(dumps))
        return {f"{extension}.gz": dumps[extension] for extension in (own, "ttl")}
    return dumps


def _pager_for(notes: list[Note]) -> Pager:
    if not notes:
        return Pager(1, _NOTES_PER_PAGE)
    pager = Pager.requested(_NOTES_PER_PAGE)
    if pager.offset >= len(notes):
        abort(404, "The notes have no such page.")
    pager.has_next = pager.offset + pager.size < len(notes)
    return pager


def _tag_notes(index: Index, inventory: str, tag: str) -> list[NoteRow]:
    type_name = next(name for name, (title, _) in _INVENTORIES.items() if title == inventory)
    declaration = index.declaration(type_name, tag)
    return note_rows(declaration) if declaration else []


def _inventories(index: Index) -> dict[str, list[tuple[str, str, int | None]]]:
    """Return by title the tags, used or declared, with descriptions and numbers of entries."""
    terms, inventories = Terms(index), {}
    for type_name, (title, facet) in _INVENTORIES.items():
        counts = index.counts(facet) if facet else {}
        declared = [
            node.text(TYPES[type_name].key[0])
            for node in index.declarations(type_name, _MOST_TAGS)
            if node.text("typeTag") != "synset"
        ]
        if tags := list(dict.fromkeys([*counts, *declared]))[:_MOST_TAGS]:
            inventories[title] = [
                (tag, terms.spelt_out(type_name, tag), counts.get(tag, 0) if facet else None)
                for tag in tags
            ]
    return inventories


def _markup(dataset: Dataset) -> dict[str, Any]:
    about = generation().about(dataset.name)
    markup: dict[str, Any] = {
        "@type": ["Dataset", "DefinedTermSet"],
        "@id": dataset.iri,
        "url": dataset.iri,
        "name": dataset.title,
        "description": about.get("description")
        or f"{dataset.title}, with {dataset.entries:,} entries.",
        "inLanguage": dataset.language,
        "dateModified": dataset.loaded,
        "distribution": [
            {
                "@type": "DataDownload",
                "encodingFormat": dump.media_type,
                "contentUrl": f"{dataset.iri}/dump.{extension}",
            }
            for extension, dump in _offered_dumps(dataset).items()
        ],
        **{name: about[name] for name in ("license", "citation") if name in about},
    }
    if publisher := about.get("publisher"):
        markup["publisher"] = {
            "@type": "Organization",
            "url" if is_web_address(publisher) else "name": publisher,
        }
    return markup


@blueprint.get("/<name>/dump.<extension>")
def dump(name: str, extension: str) -> Response:
    offered = dumps_of(dataset_named(name))
    chosen = offered.get(extension.removesuffix(".gz"))
    if chosen is None:
        abort(404, f"There is no such download. The extensions are: {', '.join(offered)}.")
    file = dump_file(generation(), name, extension)
    media_type = "application/gzip" if extension.endswith(".gz") else chosen.media_type
    etag = f"{file.parent.name}.{extension}"
    if not file.exists():
        if not _waiting_for_dumps.acquire(blocking=False):
            raise ServiceUnavailable("Downloads are being made. Try again shortly.", retry_after=60)
        try:
            prepare(generation(), name, extension)
        finally:
            _waiting_for_dumps.release()
    return send_file(file, media_type, as_attachment=True, etag=etag)


@blueprint.get("/<name>/links/<other>.sssom.tsv")
def linkset(name: str, other: str) -> Response:
    if other not in generation().link_counts(dataset_named(name).name):
        abort(404, "There are no links to that dataset.")
    text = io.StringIO()
    write_linkset(generation(), (name, other), generation().shown_links(name, other), text)
    return Response(text.getvalue(), mimetype="text/tab-separated-values")
