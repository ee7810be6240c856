"""Dereferences IRIs."""

from flask import Blueprint, Response, abort, make_response, redirect, render_template, request
from pyoxigraph import NamedNode
from werkzeug.exceptions import NotFound
from werkzeug.wrappers import Response as AnyResponse

from dmlex_ld.rdf.terms import is_iri
from dmlex_ld.store.description import description
from dmlex_ld.store.generation import graph_iris
from dmlex_ld.store.index import Stored
from dmlex_ld.store.manifest import DICTIONARY, Dataset
from dmlex_ld.web import representations
from dmlex_ld.web.article import Articles
from dmlex_ld.web.data_view import data_page
from dmlex_ld.web.negotiation import choose
from dmlex_ld.web.pages import dataset_page
from dmlex_ld.web.site import generation, href

blueprint = Blueprint("resources", __name__)


@blueprint.get("/<path:path>")
def dereference(path: str) -> AnyResponse:
    return _answer(generation().base_url + path)


@blueprint.get("/describe")
def describe() -> AnyResponse:
    iri = request.args.get("uri", "")
    if not is_iri(iri):
        abort(400, "Give an absolute IRI, percent-encoded, as in describe?uri=http%3A%2F%2F….")
    return _answer(iri)


def _answer(iri: str) -> AnyResponse:
    dataset = generation().dataset_of(iri)
    if not _is_known(iri, dataset):
        return _see_other(iri, dataset)
    dataset, entry = _entry_holding(iri) or (dataset, None)
    is_entry = dataset and entry and iri == dataset.iri + entry.path and dataset.kind == DICTIONARY
    chosen = choose(representations.OF_ENTRY if is_entry else representations.OF_OTHERS)
    if entry and chosen in representations.DMLEX:
        return representations.dmlex_response(entry.node, chosen)
    if chosen in representations.RDF:
        return representations.rdf_response(description(generation(), iri), chosen)
    return _html(iri, dataset, entry)


def _html(iri: str, dataset: Dataset | None, entry: Stored | None) -> Response:
    if dataset and request.args.get("view") != "data":
        if iri == dataset.iri:
            return make_response(dataset_page(dataset))
        if entry:
            articles = Articles(generation().indexes[dataset.name], dataset)
            return make_response(
                render_template(
                    "entry.html",
                    iri=iri,
                    dataset=dataset,
                    article=articles.article(entry),
                    terms=articles.terms,
                    runs=articles.runs,
                )
            )
    return make_response(data_page(iri, dataset))


def _is_known(iri: str, dataset: Dataset | None) -> bool:
    if dataset and iri in graph_iris(dataset.iri):
        return True
    graph, node = generation().graph, NamedNode(iri)
    patterns = (node, None, None), (None, None, node), (None, node, None)
    return any(next(graph.quads_for_pattern(*pattern), None) for pattern in patterns)


def _entry_holding(iri: str) -> tuple[Dataset, Stored] | None:
    for dataset in generation().datasets_that_may_hold(iri):
        part = generation().indexes[dataset.name].part_at(dataset.path_of(iri))
        if part and part.node.type.name == "entry":
            return dataset, part
    return None


def _see_other(iri: str, dataset: Dataset | None) -> AnyResponse:
    """Send an address by section 3.2.1 on to the IRI of its object."""
    if dataset and dataset.kind == DICTIONARY:
        address = iri.removeprefix(dataset.iri)
        path = generation().indexes[dataset.name].path_of(address) if address != "/" else ""
        if path is not None and path != address:
            return redirect(href(dataset.iri + path, format=request.args.get("format")), 303)
    raise NotFound("Nothing here has this address.")
