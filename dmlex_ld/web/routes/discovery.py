"""What crawlers and monitors ask for, and our ontology and shapes."""

from math import ceil

from flask import Blueprint, Response, abort, jsonify, send_from_directory
from werkzeug.urls import iri_to_uri

from dmlex_ld.files.xml_tree import escape_text
from dmlex_ld.shipped import shipped
from dmlex_ld.web.site import dataset_named, generation, href

blueprint = Blueprint("discovery", __name__)
_PER_SITEMAP = 5000
_NOT_FOR_CRAWLERS = (
    *("sparql?", "search?", "view=data", "/dump.", "/print$", "/print?", "ui="),
    *("view=history", "/-/suggestion"),
)


@blueprint.get("/healthz")
def health() -> Response:
    generation().probe()
    return jsonify(status="ok", generation=generation().name)


@blueprint.get("/robots.txt")
def robots() -> Response:
    lines = (
        "User-agent: *",
        *(f"Disallow: /*{part}" for part in _NOT_FOR_CRAWLERS),
        f"Sitemap: {generation().base_url}sitemap.xml",
    )
    return Response("\n".join(lines) + "\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def sitemaps() -> Response:
    paths = [
        f"-/sitemap/{name}/{number}.xml"
        for name, index in generation().indexes.items()
        for number in range(
            1, max(ceil(sum(index.summary["letters"].values()) / _PER_SITEMAP), 1) + 1
        )
    ]
    return _sitemap("sitemapindex", "sitemap", paths)


@blueprint.get("/-/sitemap/<name>/<int(min=1, max=1000000):number>.xml")
def sitemap(name: str, number: int) -> Response:
    dataset = dataset_named(name)
    entries = generation().indexes[name].in_order(_PER_SITEMAP, (number - 1) * _PER_SITEMAP)
    if number > 1 and not entries:
        abort(404)
    paths = [href(dataset.iri_at(entry.path), from_root=True) for entry in entries]
    if number == 1:
        paths.insert(0, name)
    return _sitemap("urlset", "url", paths)


def _sitemap(root: str, item: str, paths: list[str]) -> Response:
    base = iri_to_uri(generation().base_url)
    items = "".join(f"<{item}><loc>{escape_text(base + path)}</loc></{item}>\n" for path in paths)
    start = f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">'
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n{start}\n{items}</{root}>\n'
    return Response(text, mimetype="application/xml")


def rule_files() -> list[str]:
    folders = shipped("ontology"), shipped("shapes")
    return [
        f"{folder.name}/{file.name}" for folder in folders for file in sorted(folder.glob("*.ttl"))
    ]


@blueprint.get("/-/ontology/<name>")
def ontology(name: str) -> Response:
    return send_from_directory(shipped("ontology"), name, mimetype="text/turtle")


@blueprint.get("/-/shapes/<name>")
def shapes(name: str) -> Response:
    return send_from_directory(shipped("shapes"), name, mimetype="text/turtle")
