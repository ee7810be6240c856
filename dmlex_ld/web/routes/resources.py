"""Dereferences IRIs."""

from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import urlencode

from flask import Blueprint, abort, make_response, redirect, request
from pyoxigraph import NamedNode
from werkzeug.exceptions import Gone, NotFound
from werkzeug.wrappers import Response as AnyResponse

from dmlex_ld.model.terms import is_iri
from dmlex_ld.store.description import description
from dmlex_ld.store.disk.comments import CONTAINER
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.generation import dataset_folder, emptied, graph_iris, history_graph
from dmlex_ld.store.history.reader import REMOVED, Version
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.store.redirects import Redirect, find_redirect
from dmlex_ld.web import http
from dmlex_ld.web.errors import http_error
from dmlex_ld.web.http import choose
from dmlex_ld.web.routes.catalogue import dataset_page
from dmlex_ld.web.routes.entries import entry_page
from dmlex_ld.web.routes.history import as_time_gate, at_time, history_answer
from dmlex_ld.web.site import (
    DATASET_REMOVED,
    LONGEST_IN_HEADER,
    PART_REMOVED,
    UNKNOWN_ADDRESS,
    entry_holding,
    generation,
    href,
    metadata_links,
    page,
    takes_suggestions,
)
from dmlex_ld.web.views.related_entries import linked_to_synset
from dmlex_ld.web.views.synsets import synset_at, synset_page
from dmlex_ld.web.views.triples import data_page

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
    if generation().was_removed(iri):  # Even if another dataset still refers to it.
        raise Gone(DATASET_REMOVED)
    dataset = generation().dataset_of(iri)
    holder = entry_holding(iri)
    is_entry = holder is not None and iri == holder[0].iri_at(holder[1].path)
    if not is_entry and not _is_known(iri, dataset):
        if generation().remote:
            generation().probe()  # Or an emptied store would make everything seem gone.
        return _not_here(iri, dataset)
    if request.args.get("view") == "history":
        if not (holder and holder[0].has_history):
            abort(
                404, "This dataset keeps no history." if holder else "Only entries have a history."
            )
        return history_answer(holder[0], _versions(holder[0], holder[1].path))
    dataset, entry = holder or (dataset, None)
    if not (dataset and entry and is_entry and dataset.has_history):
        return _description(iri, dataset, entry, is_entry)
    if "Accept-Datetime" in request.headers:
        response = at_time(dataset, _versions(dataset, entry.path))
    else:
        response = _description(iri, dataset, entry, is_entry)
    return as_time_gate(response, dataset, entry.path)


def _description(
    iri: str, dataset: Dataset | None, entry: Stored | None, is_entry: bool
) -> AnyResponse:
    has_dmlex = is_entry and dataset and dataset.kind == DICTIONARY
    offers = http.OF_ENTRY if has_dmlex else http.OF_OTHERS
    chosen = choose(offers)
    if entry and chosen in http.DMLEX:
        response = http.dmlex_response(entry.node, chosen)
    elif chosen in http.RDF:
        triples = description(generation(), iri)
        if is_entry and not triples:
            raise emptied()
        response = http.rdf_response(triples, chosen)
    else:
        response = make_response(_html(iri, dataset, entry))
    response.headers["Link"] = ", ".join(_links(iri, dataset, offers, chosen))
    return response


def _html(iri: str, dataset: Dataset | None, entry: Stored | None) -> str:
    if request.args.get("view") != "data":
        if dataset and iri == dataset.iri:
            return dataset_page(dataset)
        if dataset and entry:
            return entry_page(iri, dataset, entry)
        if synset := synset_at(iri):
            return synset_page(synset, linked_to_synset(synset.iri))
    return data_page(iri, dataset)


def _links(
    iri: str, dataset: Dataset | None, offers: Mapping[str, Sequence[str]], chosen: str
) -> Iterator[str]:
    own = ""
    if request.path == "/describe":
        own = urlencode({"uri": iri}) + "&"
    for name, media_types in offers.items():
        if name != chosen and len(own) < LONGEST_IN_HEADER:
            yield f'<?{own}format={name}>; rel="alternate"; type="{media_types[0]}"'
    yield from metadata_links(*filter(None, [dataset]))
    if takes_suggestions():
        yield f'<{page(CONTAINER, ui=None)}>; rel="http://www.w3.org/ns/oa#annotationService"'


def _is_known(iri: str, dataset: Dataset | None) -> bool:
    if dataset and iri in graph_iris(dataset):
        return True
    graph, node = generation().served, NamedNode(iri)
    if next(graph.quads_for_pattern(node, None, None), None):
        return True
    # A history mentions entries that are gone, or have moved.
    pasts = {history_graph(each) for each in generation().datasets.values() if each.has_history}
    patterns = (None, None, node), (None, node, None)
    mentions = (quad for pattern in patterns for quad in graph.quads_for_pattern(*pattern))
    return any(quad.graph_name.value not in pasts for quad in mentions)  # type: ignore[union-attr]


def _versions(dataset: Dataset, path: str) -> list[Version]:
    return generation().histories[dataset.name].versions_at(path)


def _not_here(iri: str, dataset: Dataset | None) -> AnyResponse:
    """The past of a removed entry is still at its address, if its dataset keeps a history."""
    for each in generation().datasets_that_may_hold(iri):
        versions = _versions(each, each.path_of(iri)) if each.has_history else []
        if versions and versions[-1].kind == REMOVED:
            return _removed(iri, each, versions)
    return _see_other(iri, dataset)


def _removed(iri: str, dataset: Dataset, versions: list[Version]) -> AnyResponse:
    if request.args.get("view") == "history":
        return history_answer(dataset, versions)
    try:
        if "Accept-Datetime" in request.headers:
            response = at_time(dataset, versions)
        else:  # Another entry may have taken it in.
            response = _see_other(iri, generation().dataset_of(iri))
    except Gone as error:
        response = http_error(error, history=href(iri, view="history"))
    return as_time_gate(response, dataset, versions[-1].path)


def _see_other(iri: str, dataset: Dataset | None) -> AnyResponse:
    """Send an address by section 3.2.1 on to the IRI of its object, and a former one too."""
    if dataset and dataset.kind == DICTIONARY:
        meant = _iri_meant(dataset, iri.removeprefix(dataset.iri))
        if meant and meant != iri:
            return _redirect(meant, 303)
    for each in generation().datasets_that_may_hold(iri):
        folder = dataset_folder(generation().folder, each.name)
        if found := find_redirect(folder, each.path_of(iri)):
            return _moved(each, found)
    raise NotFound(UNKNOWN_ADDRESS)


def _iri_meant(dataset: Dataset, address: str) -> str | None:
    if address == "/":
        return dataset.iri
    bounded = dataset.iri_at(address)
    if bounded != dataset.iri + address and _is_known(bounded, dataset):
        return bounded
    path = generation().indexes[dataset.name].path_of(address)
    if path is None:
        return None
    return dataset.iri_at(path)


def _moved(dataset: Dataset, move: Redirect) -> AnyResponse:
    if move.successor is None:
        raise Gone(PART_REMOVED)
    iri = dataset.iri_at(move.successor) + move.rest
    if move.rest and dataset.kind == DICTIONARY:
        iri = dataset.iri_at(move.successor + move.rest)
    if move.rest and not _is_known(iri, dataset):
        raise NotFound(UNKNOWN_ADDRESS)
    return _redirect(iri, 301)


def _redirect(iri: str, status: int) -> AnyResponse:
    asked = request.args
    return redirect(href(iri, format=asked.get("format"), view=asked.get("view")), status)
