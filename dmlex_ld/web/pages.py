"""The catalogue, the dataset pages, search, and the health check."""

from flask import Blueprint, Response, jsonify, render_template, request

from dmlex_ld.store.manifest import Dataset
from dmlex_ld.web.negotiation import choose
from dmlex_ld.web.paging import Pager
from dmlex_ld.web.site import generation

blueprint = Blueprint("pages", __name__)
_PER_PAGE = 100


@blueprint.get("/")
def catalogue() -> str:
    return render_template("catalogue.html", datasets=generation().datasets.values())


@blueprint.get("/healthz")
def health() -> Response:
    return jsonify(status="ok", generation=generation().name)


@blueprint.get("/search")
def search() -> Response | str:
    typed = " ".join(request.args.get("q", "").split())
    results = [
        {
            "iri": dataset.iri_at(entry.path),
            "headword": entry.node.text("headword"),
            "dataset": name,
            "language": dataset.language,
            "partsOfSpeech": [tag.text("tag") for tag in entry.node.all("partOfSpeech")],
        }
        for name, dataset in generation().datasets.items()
        for entry in (generation().indexes[name].entries(typed, _PER_PAGE) if typed else ())
    ]
    if choose({"html": ("text/html",), "json": ("application/json",)}) == "json":
        return jsonify(results=results)
    return render_template("search.html", typed=typed, results=results)


def dataset_page(dataset: Dataset) -> str:
    pager = Pager.requested(_PER_PAGE)
    entries = pager.take(generation().indexes[dataset.name].entries("", pager.limit, pager.offset))
    return render_template(
        "dataset.html", iri=dataset.iri, dataset=dataset, entries=entries, pager=pager
    )
