"""Keeps a query to our own graphs, in a triple store that may have other people's too."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import pyoxigraph

from dmlex_ld.sparql.execution import execute, names_dataset
from dmlex_ld.sparql.jobs import Job, QueryError
from dmlex_ld.sparql.rewriting import prologue_of
from dmlex_ld.sparql.syntax import GRAPH, Masked, outline

_NOTHING = "urn:dmlex-ld:nothing"
_FROM = re.compile(
    r"(?<![\w?$:.%@-])from\s*(named(?=[\s<]))?\s*(<\d+>|[\w.-]*:(?:[\w.:%-]|\\.)*)", re.IGNORECASE
)
_may_name_a_graph = re.compile(r"graph(?!\s*[?$])", re.IGNORECASE).search


class Confined(NamedTuple):
    query: Masked
    """It has no FROM."""
    default_graphs: list[str]
    named_graphs: list[str]


def confined(query: Masked, job: Job, ours: Sequence[str]) -> Confined:
    """Any other graph counts as empty, as it does in the embedded store."""
    wanted: list[Sequence[str]] = [job.default_graphs, job.named_graphs]
    shape = query.shape
    if names_dataset(job):
        clauses, shape = _FROM.findall(shape), _FROM.sub(" ", shape)
        if names_dataset(job._replace(text=query.filled(shape))):
            raise QueryError("put a space before each FROM, and write its graph between < and >")
        if not any(wanted):
            lists = ([g for named, g in clauses if bool(named) == each] for each in (False, True))
            wanted = [list(_iris(terms, query, job).values()) for terms in lists]
    elif not any(wanted):
        wanted = [ours, ours]
    # Some engines take an empty list for all their graphs.
    default, named = ([name for name in each if name in ours] or [_NOTHING] for each in wanted)
    if _may_name_a_graph(shape):
        shape = _without_other_graphs(shape, named, query, job)
        named += [_NOTHING] * (_NOTHING in shape and _NOTHING not in named)
    return Confined(Masked(query.filled(shape)), default, named)


def _without_other_graphs(shape: str, named: list[str], query: Masked, job: Job) -> str:
    """To Virtuoso, a pattern in a graph outside the dataset is always true in ASK and EXISTS."""
    if (whole := outline(shape)) is None:
        raise QueryError("with this store, a query that names a graph must be in SPARQL 1.1")
    naming = [each for each in whole.walk() if each.kind == GRAPH and each.terms[0][0] not in "?$"]
    iris = _iris([each.terms[0] for each in naming], query, job)
    for each in sorted(naming, key=lambda each: -each.start):
        if iris[term := each.terms[0]] not in named:
            shape = shape[: each.start] + shape[each.start :].replace(term, f"<{_NOTHING}>", 1)
    return shape


def _iris(terms: list[str], query: Masked, job: Job) -> dict[str, str]:
    """Let Oxigraph apply the query's prefixes and base."""
    values = " ".join(f"({number} {term})" for number, term in enumerate(terms))
    text = query.filled(f"{prologue_of(query)} SELECT ?n ?g {{ VALUES (?n ?g) {{ {values} }} }}")
    rows: Any = execute(pyoxigraph.Store(), Job(text, base_iri=job.base_iri)) if terms else ()
    return {terms[int(row["n"].value)]: row["g"].value for row in rows}
