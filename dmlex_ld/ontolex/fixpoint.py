"""Has Oxigraph apply a user's axioms to a whole dataset, until nothing more follows.

It works in a store of its own, so what is only a step on the way never has to be deleted.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph

from dmlex_ld.findings import DmlexError
from dmlex_ld.ontolex.axiom_rules import AxiomRule, rules_of
from dmlex_ld.ontolex.axioms import OntologyFiles, parse_turtle
from dmlex_ld.ontolex.vocabulary import MINTED
from dmlex_ld.rdf.terms import RELATIVE_BASE, TYPE, Triple, lines, shortened

MOST_TRIPLES = 5_000_000
MOST_PASSES = 200
"""Of one axiom over the dataset."""
_MOST_IN_MEMORY = 300_000
_BATCH = 100_000
_N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES


def with_entailed(
    quads: Iterable[str], axioms: str, ontology: OntologyFiles, base_url: str, graph: str
) -> Iterator[str]:
    """Pass on pieces of N-Quads, and then yield what the axioms add to them, in `graph`.

    `axioms` is N-Triples, and the quads are closed under `ontology` already.
    """
    own = parse_turtle(Path("axioms"), axioms.replace(f"<{RELATIVE_BASE}", f"<{base_url}").encode())
    own = _with_names(own)
    shipped = _with_names([triple for file in ontology for triple in parse_turtle(*file)])
    rules = _needed(rules_of(own), rules_of(shipped))
    predicates = {pattern[1] for rule in rules for pattern in (*rule.body, rule.head)}
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        facts = folder / "facts.nt"
        count = 0
        with facts.open("w", encoding="utf-8", newline="") as file:
            file.write(lines(triple for triple in own if _is_fact(triple, predicates)))
            for text in quads:
                yield text
                relevant = _as_triples(text, predicates)
                file.writelines(relevant)
                count += len(relevant)
        store = pyoxigraph.Store(folder / "store" if count > _MOST_IN_MEMORY else None)
        try:
            store.bulk_load(path=facts, format=_N_TRIPLES, lenient=True)
            for triples in _fixpoint(store, rules):
                yield lines(triples, graph)
        finally:
            del store  # Windows cannot delete the files of an open store.


def _with_names(triples: list[Triple]) -> list[Triple]:
    """In a query a blank node would be a variable."""

    def named(node: str) -> str:
        return f"{MINTED}{node[2:]}>" if node.startswith("_:") else node

    return [(named(s), p, named(o)) for s, p, o in triples]


def _is_fact(triple: Triple, predicates: set[str]) -> bool:
    return triple[1] in predicates and not any(each.startswith(MINTED) for each in triple)


def _as_triples(quads: str, predicates: set[str]) -> list[str]:
    """Return the N-Quads that have one of the predicates, as lines of N-Triples."""
    found = (line for line in quads.split("\n") if line and line.split(" ", 2)[1] in predicates)
    return [f"{line.rpartition(' <')[0]} .\n" for line in found]


def _needed(own: list[AxiomRule], shipped: list[AxiomRule]) -> list[AxiomRule]:
    """Return the user's rules, and ours that follow from them or give them an unpublished step."""
    rules = _reached(own, shipped, lambda known, rule: known.feeds(rule))
    unpublished = [rule for rule in shipped if not rule.is_published]
    rules = _reached(rules, unpublished, lambda known, rule: rule.feeds(known))
    published = [rule for rule in rules if rule.is_published]
    return _reached(published, rules, lambda known, rule: rule.feeds(known))


def _reached(
    start: list[AxiomRule], others: list[AxiomRule], leads: Callable[[AxiomRule, AxiomRule], bool]
) -> list[AxiomRule]:
    found, seen = list(start), set(start)
    for known in found:  # Grows as rules are reached.
        new = [rule for rule in others if rule not in seen and leads(known, rule)]
        found += new
        seen.update(new)
    return found


def _fixpoint(store: pyoxigraph.Store, rules: list[AxiomRule]) -> Iterator[list[Triple]]:
    pending = dict.fromkeys(rules)
    passes = dict.fromkeys(rules, 0)
    added = 0
    while pending:
        rule = next(iter(pending))
        del pending[rule]
        passes[rule] += 1
        if passes[rule] > MOST_PASSES:
            raise _over_limit(rule, f"still add triples after {MOST_PASSES} passes")
        before = added
        conclusions = _new_conclusions(store, rule)
        while triples := list(islice(conclusions, _BATCH)):
            added += len(triples)
            if added > MOST_TRIPLES:
                raise _over_limit(rule, f"add more than {MOST_TRIPLES:,} triples")
            store.load(lines(triples), _N_TRIPLES, lenient=True)
            if rule.is_published:
                yield triples
        if added > before:
            pending |= dict.fromkeys(other for other in rules if rule.feeds(other))


def _new_conclusions(store: pyoxigraph.Store, rule: AxiomRule) -> Iterator[Triple]:
    """The query reads a snapshot, so the store may grow meanwhile."""
    subject, predicate, value = rule.head
    body = " ".join(f"{' '.join(pattern)} ." for pattern in rule.body)
    query = f"""SELECT DISTINCT ?subject ?value {{
        {body}
        FILTER NOT EXISTS {{ {subject} {predicate} {value} }}
        BIND ({subject} AS ?subject) BIND ({value} AS ?value)
        FILTER (!isLITERAL(?subject))
    }}"""
    solutions = store.query(query)
    if isinstance(solutions, pyoxigraph.QuerySolutions):
        for found_subject, found_value in solutions:
            yield str(found_subject), predicate, str(found_value)


def _over_limit(rule: AxiomRule, excess: str) -> DmlexError:
    _, predicate, value = rule.head
    name = shortened((value if predicate == TYPE else predicate)[1:-1])
    return DmlexError(f"the axioms {excess}, which is the limit. The last were for {name}")
