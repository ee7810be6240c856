"""The catalogue, the page of each dataset, and its downloads."""

import io
import threading
from functools import partial
from typing import Any

import pyoxigraph
from flask import Blueprint, Response, abort, current_app, make_response, render_template, send_file
from werkzeug.exceptions import ServiceUnavailable

from dmlex_ld.derive.metadata import metadata_triples
from dmlex_ld.formats.declaration import Format
from dmlex_ld.model import TYPES
from dmlex_ld.model.extras import Note
from dmlex_ld.model.terms import lines, literal, parsed, term
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.dumps import dump_file, dumps_of, prepare, write_linkset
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
    metadata_links,
    only_dataset,
    site_title,
)
from dmlex_ld.web.views.notes import NoteRow, figures, note_rows, own_notes
from dmlex_ld.web.views.terms import Terms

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
    """Return its graph, with what that leaves to the datasets' own graphs or to this site."""
    triples = [(f"<{generation().base_url}>", term("dcterms:title"), literal(site_title()))]
    for name, dataset in generation().datasets.items():
        index = generation().indexes[name]
        statements = [
            ("rdf:type", term("lime:Lexicon")),
            ("dcterms:modified", f"{literal(dataset.loaded)}^^{term('xsd:dateTime')}"),
            ("lime:language", literal(dataset.language)),
            *(
                ("dcterms:language", literal(tag))
                for tag in index.counts("lang") | index.counts("into")
            ),
            *(
                ("void:exampleResource", f"<{dataset.iri_at(e.path)}>")
                for e in index.in_order(1, 0)
            ),
        ]
        triples += [(f"<{dataset.iri}>", term(name), value) for name, value in statements]
        triples += metadata_triples(
            dataset.iri, generation().about(name) | {"title": dataset.title}
        )
    quads = parsed([lines(triples), generation().catalogue.decode()])
    return sorted({quad.triple for quad in quads}, key=str)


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
    response = send_file(file, media_type, as_attachment=True, etag=etag)
    response.headers["Link"] = ", ".join(metadata_links(dataset_named(name)))
    return response


@blueprint.get("/<name>/links/<other>.sssom.tsv")
def linkset(name: str, other: str) -> Response:
    if other not in generation().link_counts(dataset_named(name).name):
        abort(404, "There are no links to that dataset.")
    text = io.StringIO()
    write_linkset(generation(), (name, other), generation().shown_links(name, other), text)
    return Response(text.getvalue(), mimetype="text/tab-separated-values")
