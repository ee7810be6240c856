"""The lexicologists' queue, and the table of what they accepted."""

import csv
import io

from flask import Blueprint, abort, redirect, render_template, request
from werkzeug.wrappers import Response

from dmlex_ld.files.values import inert_cell
from dmlex_ld.store.generation import dataset_folder
from dmlex_ld.store.names import LEXICOLOGISTS
from dmlex_ld.store.suggestions.queue import (
    ACCEPTED,
    CORRECTION,
    PENDING,
    STATUSES,
    WORD,
    Suggestion,
)
from dmlex_ld.store.suggestions.whereabouts import Whereabouts
from dmlex_ld.web.http import Pager
from dmlex_ld.web.site import generation, page
from dmlex_ld.web.suggestions.access import require
from dmlex_ld.web.suggestions.desk import desk

blueprint = Blueprint("review", __name__)
_PER_PAGE = 50
_PUBLISHING_SECONDS = 5
_COLUMNS = (
    *("kind", "dataset", "headword", "sense", "suggestion"),
    *("suggested by", "sent", "accepted by", "accepted", "IRI"),
)


@blueprint.get("/-/review")
def queue() -> str:
    require(LEXICOLOGISTS)
    status, pager = _status(request.args.get("status", PENDING)), Pager.requested(_PER_PAGE)
    listed = pager.take(desk().queue.listed(status, limit=pager.limit, offset=pager.offset))
    return render_template(
        "review.html",
        status=status,
        counts=desk().queue.counts(),
        suggestions=_with_present_iris(listed),
        is_behind=not desk().publisher.catch_up(0),
        pager=pager,
    )


@blueprint.post("/-/review")
def decide() -> Response:
    reviewer, form = require(LEXICOLOGISTS), request.form
    ids, seen = set(form.getlist("id")), _status(form.get("seen", PENDING))
    if form.get("decision") == "delete":
        decided, status = desk().queue.delete_rejected(ids), seen
    else:
        status = _status(form.get("decision", ""))
        decided = desk().queue.decide(ids, seen, status, reviewer.name)
    notice = "overtaken" if decided < len(ids) else None
    desk().publisher.catch_up(_PUBLISHING_SECONDS)
    number = form.get("page", type=int)
    return redirect(page("-/review", status=seen, page=number, notice=notice), 303)


@blueprint.get("/-/corrections.csv")
def corrections() -> Response:
    require(LEXICOLOGISTS)
    text = io.StringIO()
    table = csv.writer(text, quoting=csv.QUOTE_ALL)
    table.writerow(_COLUMNS)
    for each, iri in _with_present_iris(desk().queue.listed(ACCEPTED, (CORRECTION, WORD))):
        about = each.kind, each.dataset, each.target.headword, each.target.gloss
        record = each.creator, each.created[:10], each.reviewer, each.decided[:10]
        table.writerow(map(inert_cell, (*about, each.text, *record, iri or "")))
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    response = Response(text.getvalue().encode("utf-8-sig"), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename="corrections.csv")
    return response


def _status(name: str) -> str:
    return name if name in STATUSES else abort(400, f"Expected one of: {', '.join(STATUSES)}.")


def _with_present_iris(suggestions: list[Suggestion]) -> list[tuple[Suggestion, str | None]]:
    published, iris = generation(), {}
    for name, dataset in published.datasets.items():
        folder = dataset_folder(published.folder, name)
        whereabouts = Whereabouts.read(folder, published.indexes[name])
        for each in suggestions:
            if each.dataset == name and (path := whereabouts.path_of(each)):
                iris[each.id] = dataset.iri_at(path)
    return [(each, iris.get(each.id)) for each in suggestions]
