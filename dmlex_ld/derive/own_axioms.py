"""A user's own OWL-RL axioms: checks their file, and adds what follows from them.

It works in a store of its own, so what is only a step on the way never has to be deleted.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import pyoxigraph

from dmlex_ld.derive.axioms import AxiomRule, OntologyFiles, parse_turtle, rules_of
from dmlex_ld.derive.vocabulary import MINTED
from dmlex_ld.findings import Code, DmlexError, Report, Severity
from dmlex_ld.model.terms import PREFIXES, RELATIVE_BASE, TYPE, Triple, lines, shortened, term

BAD_AXIOMS = Code("bad-axioms", Severity.VIOLATION)
IDLE_AXIOM = Code("idle-axiom", Severity.NOTE)
# From these OWL-RL concludes only that two things are the same, or nothing at all.
_IDLE = """sameAs hasKey FunctionalProperty InverseFunctionalProperty maxCardinality
    maxQualifiedCardinality hasSelf complementOf ReflexiveProperty imports"""
_IDLE_TERMS = frozenset(term(f"owl:{name}") for name in _IDLE.split())
_SCHEMA = (f"<{PREFIXES['owl']}", f"<{PREFIXES['rdfs']}")
_STARTS_AS_XML = re.compile(rb"\s*<(\?xml|!|[\w:]+\s+xml)").match
MOST_TRIPLES = 5_000_000
MOST_PASSES = 200
"""Of one axiom over the dataset."""
_MOST_IN_MEMORY = 300_000
_BATCH = 100_000
_N_TRIPLES = pyoxigraph.RdfFormat.N_TRIPLES


def read_axioms(path: Path, report: Report) -> str:
    """Return the file's statements as N-Triples. Relative IRIs get RELATIVE_BASE."""
    try:
        content = path.read_bytes()
        if content.startswith((b"\xff\xfe", b"\xfe\xff")):
            content = content.decode("utf-16").encode()
        triples = _parse(content.removeprefix(b"\xef\xbb\xbf"))
    except OSError as error:
        raise report.fail(BAD_AXIOMS, f"cannot read the file: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        message = f"not valid Turtle or RDF/XML: {getattr(error, 'msg', error)}"
        raise report.fail(BAD_AXIOMS, message, line=getattr(error, "lineno", None)) from None
    constructs = {value if predicate == TYPE else predicate for _, predicate, value in triples}
    if triples and not any(name.startswith(_SCHEMA) for name in constructs):
        raise report.fail(BAD_AXIOMS, "the file has no axiom of OWL or RDF Schema")
    if idle := sorted(shortened(name[1:-1]) for name in constructs & _IDLE_TERMS):
        report.add(IDLE_AXIOM, f"nothing is derived from {', '.join(idle)}")
    return lines(triples)


def _parse(content: bytes) -> list[Triple]:
    syntax = pyoxigraph.RdfFormat.TURTLE
    if _STARTS_AS_XML(content):
        syntax = pyoxigraph.RdfFormat.RDF_XML
    quads = list(pyoxigraph.parse(content, syntax, base_iri=RELATIVE_BASE))
    if any(isinstance(quad.object, pyoxigraph.Triple) for quad in quads):
        raise ValueError("an axiom cannot hold a quoted triple")
    return [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads]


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
