"""The page of the SPARQL endpoint: a plain form, which YASGUI enhances if the site has it."""

from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import pyoxigraph
from flask import Response, current_app, render_template, request

from dmlex_ld.findings import UsageError, quoted
from dmlex_ld.model.terms import is_iri
from dmlex_ld.sparql.jobs import GRAPH_FORMATS, RESULT_FORMATS, Answer, Limits
from dmlex_ld.sparql.rewriting import PREFIXES
from dmlex_ld.store.index.search import ELEMENTS
from dmlex_ld.web.routes.model import used_terms
from dmlex_ld.web.site import POLICY, is_web_address, page
from dmlex_ld.web.views.examples import example_text, examples

YASGUI_VERSION = "4.6.2"
_INTEGRITY = {
    "css": "sha384-XrXS+j7Q5QPO5/8oDm3teEl9OpxieOPoG+28Qw1GpFjZcEGvZw++uYGBsSy/E3df",
    "js": "sha384-PHnh6NwOkxapuqrOSGWoU3gL5yzpM3UyH8b61pBZa2CGVBIx3zaMRua0OjVzxTE5",
}
_ROWS_SHOWN = 1000
_FIRST_QUERY = """SELECT ?entry ?word WHERE {
  ?entry ontolex:canonicalForm ?form .
  ?form ontolex:writtenRep ?word
}
LIMIT 20"""


class ResultTable(NamedTuple):
    columns: list[str]
    rows: list[list[Any]]
    is_cut: bool
    formats: list[str]


def checked_yasgui_url(url: str | None) -> str:
    """Return the folder that has YASGUI's two files, or nothing if it is not to be used."""
    if not url or url == "none":
        return ""
    if not is_iri(url if is_web_address(url) else f"http://site/{url}") or {*";,'?#"} & {*url}:
        raise UsageError(f"{quoted(url)} is no folder's address; one is -/static/yasgui/")
    return url.rstrip("/") + "/"


def query_page(
    limits: Limits, query: str | None = None, answer: Answer | None = None, error: str = ""
) -> Response:
    if query is None:
        query = example_text(request.args.get("example", "")) or _FIRST_QUERY
    folder = current_app.config["YASGUI_URL"]
    text = render_template(
        "sparql.html",
        limits=limits,
        query=query,
        examples=examples(),
        completions=_completions(),
        table=_table(answer) if answer else None,
        error=error,
        prefixes=PREFIXES,
        yasgui=_link_to_editor(folder),
        integrity=_INTEGRITY,
    )
    return Response(text, headers={"Content-Security-Policy": _policy(folder)})


def _completions() -> list[str]:
    used = [each.name for terms in used_terms() for each in terms if not each.name.startswith("<")]
    return [*(f"{prefix}:" for prefix in PREFIXES), *used, *(f"search:{e}" for e in ELEMENTS)]


def _link_to_editor(folder: str) -> str:
    if not folder or folder.startswith("/") or is_web_address(folder):
        return folder
    return page(folder)


def _policy(folder: str) -> str:
    """Let the editor set styles inline. Scripts stay limited to our own, and to its folder."""
    if not folder:
        return POLICY
    source = ""
    if is_web_address(folder) and urlsplit(folder).netloc:
        source = f" {folder}"
    policy = POLICY.replace("script-src 'self'", f"script-src 'self'{source}")
    policy = policy.replace("style-src 'self'", f"style-src 'self' 'unsafe-inline'{source}")
    return policy.replace("img-src 'self'", "img-src 'self' data:")


def _table(answer: Answer) -> ResultTable:
    rows: Any
    if answer.media_type == GRAPH_FORMATS["ntriples"][0]:
        columns, formats = ["subject", "predicate", "object"], list(GRAPH_FORMATS)
        rows = (
            quad.triple for quad in pyoxigraph.parse(answer.body, pyoxigraph.RdfFormat.N_TRIPLES)
        )
    else:
        formats = list(RESULT_FORMATS)
        rows = pyoxigraph.parse_query_results(answer.body, pyoxigraph.QueryResultsFormat.JSON)
        if isinstance(rows, pyoxigraph.QueryBoolean):
            return ResultTable(["answer"], [[pyoxigraph.Literal(bool(rows))]], False, formats)
        columns = [variable.value for variable in rows.variables]
    shown = [list(row) for row in islice(rows, _ROWS_SHOWN + 1)]
    return ResultTable(columns, shown[:_ROWS_SHOWN], len(shown) > _ROWS_SHOWN, formats)
