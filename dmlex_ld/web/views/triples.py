"""Any IRI as a page of its triples, outgoing and incoming."""

from itertools import islice

from flask import render_template
from pyoxigraph import NamedNode

from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.web.http import Pager
from dmlex_ld.web.site import generation

_PER_PAGE = 100


def data_page(iri: str, dataset: Dataset | None) -> str:
    graph, node = generation().served, NamedNode(iri)
    pager = Pager.requested(_PER_PAGE)
    window = pager.offset, pager.offset + pager.limit
    outgoing = pager.take(list(islice(graph.quads_for_pattern(node, None, None), *window)))
    incoming = pager.take(list(islice(graph.quads_for_pattern(None, None, node), *window)))
    for quads in (outgoing, incoming):
        quads.sort(key=lambda quad: str(quad.predicate))
    return render_template(
        "data.html", iri=iri, dataset=dataset, outgoing=outgoing, incoming=incoming, pager=pager
    )
