"""Validation and inference of a whole dictionary, beside pySHACL and owlrl on a slice of it."""

import time
from collections.abc import Callable

import owlrl
import pyshacl
import rdflib

from benchmarks.measuring import LARGE_DICTIONARY, print_table
from benchmarks.slices import every_nth
from dmlex_ld.capacity import collection_paused
from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.derive.view import View
from dmlex_ld.findings import Report
from dmlex_ld.formats.files import read_file
from dmlex_ld.model import Dictionary
from dmlex_ld.model.terms import lines
from dmlex_ld.shipped import shipped
from dmlex_ld.validation.checking import check
from dmlex_ld.validation.shapes import shapes_graph

BASE = "http://example.org/d"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def as_graph(dictionary: Dictionary) -> rdflib.Graph:
    text = "".join(map(lines, DmlexTriples(dictionary, BASE).batches()))
    return rdflib.Graph().parse(data=text, format="ntriples")


def derive_view(dictionary: Dictionary) -> None:
    mapping = DmlexTriples(dictionary, BASE)
    view = View(mapping)
    view.resource_triples(mapping.resource_triples())
    for part in mapping.parts():
        view.part_triples(part, [*mapping.part_triples(part), mapping.link(part)])


def pyshacl_rate(dictionary: Dictionary, *, with_sparql: bool) -> tuple[int, float]:
    data, shapes = as_graph(dictionary), shapes_graph()
    if not with_sparql:
        shapes.remove((None, rdflib.SH.sparql, None))
    return len(data), seconds(lambda: pyshacl.validate(data, shacl_graph=shapes, inplace=True))


def owlrl_rate(dictionary: Dictionary) -> tuple[int, float]:
    data = as_graph(dictionary)
    size = len(data)
    for file in shipped("ontology").glob("*.ttl"):
        data.parse(file)
    return size, seconds(lambda: owlrl.DeductiveClosure(owlrl.OWLRL_Semantics).expand(data))


def our_rates() -> tuple[tuple[int, float], tuple[int, float], Dictionary]:
    """Also return a slice. The whole is freed, or the collector would slow the baselines."""
    (whole,) = read_file(LARGE_DICTIONARY).dictionaries
    with collection_paused():  # As in a load.
        size = sum(map(len, DmlexTriples(whole, BASE).batches()))
        validation = size, seconds(lambda: check(whole, Report(), base=BASE))
        inference = size, seconds(lambda: derive_view(whole))
    return validation, inference, every_nth(whole, 100)


def main() -> None:
    validation, inference, small = our_rates()
    tiny = every_nth(small, 6)

    def row(name: str, run: tuple[int, float], ours: tuple[int, float]) -> tuple[str, ...]:
        rate, our_rate = run[0] / run[1], ours[0] / ours[1]
        return name, f"{run[0]:,}", f"{run[1]:.1f} s", f"{rate:,.0f}", f"{our_rate / rate:,.0f}"

    print_table(
        ("", "DMLex triples", "Time", "Triples/s", "Our rate, in times this"),
        row("Our validation", validation, validation),
        row("pySHACL, all our shapes", pyshacl_rate(tiny, with_sparql=True), validation),
        row("pySHACL, without SHACL-SPARQL", pyshacl_rate(small, with_sparql=False), validation),
        row("Our inference", inference, inference),
        row("owlrl", owlrl_rate(tiny), inference),
    )


if __name__ == "__main__":
    main()
