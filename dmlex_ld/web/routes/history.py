"""An entry's versions, also by Memento (RFC 7089), and a dataset's changes."""

from functools import partial
from typing import Any

from flask import Blueprint, Response, abort, make_response, redirect, render_template, request
from werkzeug.http import http_date, parse_date
from werkzeug.wrappers import Response as AnyResponse

from dmlex_ld.derive.dmlex_triples import DmlexTriples, Part
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.terms import lines, parsed
from dmlex_ld.store.description import description
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.history.provenance import version_triples
from dmlex_ld.store.history.reader import KINDS, REMOVED, History, Revision, Version
from dmlex_ld.store.history.snapshot import Snapshot
from dmlex_ld.web import http
from dmlex_ld.web.http import Pager, choose
from dmlex_ld.web.routes.entries import media_address, thumbnail_address
from dmlex_ld.web.site import UNKNOWN_ADDRESS, absolute, dataset_named, generation, href
from dmlex_ld.web.views.differences import differences
from dmlex_ld.web.views.past_entries import past_article

blueprint = Blueprint("history", __name__)
_TIME_MAP = "application/link-format"
_ATOM = "application/atom+xml"
_VERSIONS_PER_PAGE = _LOADS_PER_PAGE = 20
_CHANGES_PER_PAGE = 300
_NAMED_PER_KIND = 20
_LONGEST_IN_HEADER = 600  # Proxies refuse long headers.


def history_answer(dataset: Dataset, versions: list[Version]) -> Response:
    """Return the page of an entry's versions, or their TimeMap."""
    if choose({**http.HTML, "link": (_TIME_MAP,)}) == "link":
        return Response(_time_map(dataset, versions), content_type=_TIME_MAP)
    history, pager = generation().histories[dataset.name], Pager.requested(_VERSIONS_PER_PAGE)
    newest_first = list(zip(versions, [None, *versions], strict=False))[::-1]
    shown = pager.take(newest_first[pager.offset :])
    last = history.snapshot(_mementos(versions)[-1])
    page = render_template(
        "history.html",
        dataset=dataset,
        entry=last and last.entry,
        entry_iri=dataset.iri_at(versions[-1].path),
        versions=[(now, differences(dataset, history, before, now)) for now, before in shown],
        pager=pager,
    )
    return make_response(page)


def at_time(dataset: Dataset, versions: list[Version]) -> AnyResponse:
    """An entry is its own TimeGate."""
    asked = parse_date(request.headers["Accept-Datetime"])
    if asked is None:
        abort(400, "Give Accept-Datetime as in: Sat, 14 Mar 2026 09:30:00 GMT.")
    mementos = _mementos(versions)
    until_then = [each for each in mementos if each.revision.time <= asked] or mementos[:1]
    return redirect(_address(dataset, until_then[-1], format=request.args.get("format")), 302)


def as_time_gate(response: AnyResponse, dataset: Dataset, path: str) -> AnyResponse:
    response.headers["Vary"] = "Accept, Accept-Language, accept-datetime"
    _add_links(response, dataset, path)
    return response


def _add_links(response: AnyResponse, dataset: Dataset, path: str) -> None:
    original, time_map = _original_and_time_map(dataset, path)
    links = [f'<{original}>; rel="original timegate"']
    if len(time_map) < _LONGEST_IN_HEADER:
        links.append(f'<{time_map}>; rel="timemap"; type="{_TIME_MAP}"')
    response.headers["Link"] = ", ".join(filter(None, [response.headers.get("Link"), *links]))


def _original_and_time_map(dataset: Dataset, path: str) -> tuple[str, str]:
    iri = dataset.iri_at(path)
    original = absolute(href(iri, from_root=True, ui=None))
    return original, absolute(href(iri, from_root=True, ui=None, view="history", format="link"))


def _time_map(dataset: Dataset, versions: list[Version]) -> str:
    original, own = _original_and_time_map(dataset, versions[-1].path)
    mementos = _mementos(versions)
    first, last = (http_date(each.revision.time) for each in (mementos[0], mementos[-1]))
    links = [
        f'<{original}>; rel="original"',
        f'<{original}>; rel="timegate"',
        f'<{own}>; rel="self"; type="{_TIME_MAP}"; from="{first}"; until="{last}"',
    ]
    for each in mementos:
        ends = "first " * (each is mementos[0]) + "last " * (each is mementos[-1])
        time = http_date(each.revision.time)
        links.append(f'<{_address(dataset, each)}>; rel="{ends}memento"; datetime="{time}"')
    return ",\n".join(links) + "\n"


def _address(dataset: Dataset, version: Version, **parameters: str | None) -> str:
    iri = version.revision.version_iri(dataset.iri, version.path)
    return absolute(href(iri, from_root=True, ui=None, **parameters))


def _mementos(versions: list[Version]) -> list[Version]:
    return [each for each in versions if each.kind != REMOVED]


@blueprint.get("/<name>/version/<revision>/<path:path>")
def version(name: str, revision: str, path: str) -> Response:
    dataset, history = _with_history(name)
    found = history.find(_revision(history, revision), f"/{path}")
    snapshot = found and history.snapshot(found[0])
    if not (found and snapshot):
        abort(404, UNKNOWN_ADDRESS)
    wanted, versions = found
    is_dictionary = dataset.kind == DICTIONARY
    chosen = choose(http.OF_ENTRY if is_dictionary else http.OF_OTHERS)
    if chosen in http.DMLEX:
        response = http.dmlex_response(snapshot.entry, chosen)
    elif chosen in http.RDF:
        response = http.rdf_response(_triples(dataset, wanted, snapshot), chosen)
    else:
        response = make_response(_version_page(dataset, wanted, versions[-1], snapshot))
    response.headers["Memento-Datetime"] = http_date(wanted.revision.time)
    _add_links(response, dataset, versions[-1].path)
    return response


def _version_page(dataset: Dataset, wanted: Version, last: Version, snapshot: Snapshot) -> str:
    return render_template(
        "version.html",
        iri=wanted.revision.version_iri(dataset.iri, wanted.path),
        revision=wanted.revision,
        entry_iri=dataset.iri_at(last.path),
        is_present=wanted == last,
        is_gone=last.kind == REMOVED,
        sound=partial(media_address, dataset),
        picture=partial(media_address, dataset),
        thumbnail=partial(thumbnail_address, dataset),
        linked_senses=lambda _sense: [],
        added_to_sense=lambda _sense: [],
        **past_article(dataset, snapshot),
    )


def _triples(dataset: Dataset, wanted: Version, snapshot: Snapshot) -> list[Any]:
    """Return a version's provenance and, for a dictionary, the entry's DMLex triples."""
    triples = list(version_triples(wanted.revision, wanted.path, dataset))
    if dataset.kind == DICTIONARY:
        alone = DmlexTriples(
            Dictionary(Node.of("lexicographicResource", snapshot.entry)), dataset.iri
        )
        triples += alone.part_triples(Part(snapshot.entry, snapshot.path, 1))
    stored = description(generation(), wanted.revision.version_iri(dataset.iri, wanted.path))
    return list(dict.fromkeys([*stored, *(quad.triple for quad in parsed([lines(triples)]))]))


@blueprint.get("/<name>/changes")
def changes(name: str) -> Response:
    dataset, history = _with_history(name)
    chosen = choose({**http.HTML, "atom": (_ATOM, "application/xml", "text/xml")})
    pager = Pager.requested(_LOADS_PER_PAGE)
    revisions = pager.take(history.revisions[::-1][pager.offset :])
    if not revisions:
        abort(404, UNKNOWN_ADDRESS)
    loads = [_summary(history, revision) for revision in revisions]
    if chosen == "html":
        page = render_template("changes.html", dataset=dataset, loads=loads, pager=pager)
        return make_response(page)
    feed = render_template(
        "changes.xml", dataset=dataset, loads=loads, pager=pager, history=history
    )
    response = Response(feed, mimetype=_ATOM)
    response.headers["Vary"] = "Accept, Accept-Language"
    return response


@blueprint.get("/<name>/changes/<revision>")
def one_load(name: str, revision: str) -> Response:
    dataset, history = _with_history(name)
    found = _revision(history, revision)
    chosen = choose(http.OF_OTHERS)
    if chosen != "html":
        return http.rdf_response(description(generation(), found.iri(dataset.iri)), chosen)
    pager = Pager.requested(_CHANGES_PER_PAGE)
    listed = pager.take(history.changes_in(found, pager.limit, pager.offset))
    by_kind = {kind: [each for each in listed if each.kind == kind] for kind in KINDS}
    load = {"revision": found, "counts": history.counts(found), "named": by_kind, "is_whole": True}
    return make_response(
        render_template("changes.html", dataset=dataset, loads=[load], pager=pager)
    )


def _summary(history: History, revision: Revision) -> dict[str, Any]:
    named = {kind: history.changes_in(revision, _NAMED_PER_KIND, kind=kind) for kind in KINDS}
    return {"revision": revision, "counts": history.counts(revision), "named": named}


def _with_history(name: str) -> tuple[Dataset, History]:
    dataset = dataset_named(name)
    if not dataset.has_history:
        abort(404, "This dataset keeps no history.")
    return dataset, generation().histories[name]


def _revision(history: History, name: str) -> Revision:
    return history.revision_named(name) or abort(404, UNKNOWN_ADDRESS)
