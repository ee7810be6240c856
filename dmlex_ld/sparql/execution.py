"""Runs one query in this process. Every query that a user wrote goes through here."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate
from typing import Any, cast

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Variable

from dmlex_ld.findings import quoted
from dmlex_ld.sparql.jobs import Job, QueryContext, QueryError
from dmlex_ld.sparql.patterns import FUNCTIONS, with_xpath_patterns
from dmlex_ld.sparql.rewriting import PREFIXES, rewritten, selections_for_describe
from dmlex_ld.sparql.syntax import TEXTS, Masked

READ_ONLY = "SPARQL updates are refused: the store is read-only, and changes by `dmlex-ld load`"
_NO_SERVICE = "SERVICE is refused: a query runs on this store alone and calls no other server"
_OTHER_SERVICE = "SERVICE is refused, except for these, written in full between < and >: {}"
_UPDATE = re.compile(
    r"\s*+(?>(?:prefix[^:]*+:|base)\s*+<>\s*+)*+"
    r"(?:insert|delete|load|clear|drop|create|add|move|copy|with)\b",
    re.IGNORECASE,
)
_CALLS_A_SERVICE = re.compile(
    r"(?<![?$:])service\s*+(?:silent)?\s*+(?:<>|[?$]\w++|[\w.-]{0,99}+:[\w.-]{0,99}+)\s*+\{",
    re.IGNORECASE,
)
_DECLARED = re.compile(r"prefix\s*+([\w.-]{0,99}+):", re.IGNORECASE)
_USED = re.compile(r"(?<![\w:?$.-])([^\W\d_][\w.-]*+|):")
_BRACKET = re.compile(r"[][{}()]")
_PLACE = re.compile(r"error at (\d+):(\d+)")
# Oxigraph lists all that it tried. Only the whole sentences among that help a reader.
_SENTENCE = re.compile(r"(?:expected |one of |, )([A-Z][A-Za-z]*(?: [A-Za-z*()]+){3,})")
_EXCERPT = 40
# In the middle of our words, none of these is part of a keyword, an escape or a number.
_SPARE_LETTERS = "qjkwxz"
__all__ = ["QueryError", "QueryResult", "execute"]
QueryResult = pyoxigraph.QuerySolutions | pyoxigraph.QueryBoolean | pyoxigraph.QueryTriples
_MAX_NESTING = 100  # Oxigraph recurses, and a full stack ends the process without a word.


def nests_deeper(text: str, most: int) -> bool:
    if sum(map(text.count, "{[(")) <= most:
        return False
    steps = (1 if bracket in "{[(" else -1 for bracket in _BRACKET.findall(_code(text)))
    return any(depth > most for depth in accumulate(steps))


def explained(text: str, error: SyntaxError, services: Sequence[str]) -> str:
    code = _code(_without_calls_to(services, text))
    if _UPDATE.match(code):
        return READ_ONLY
    if _CALLS_A_SERVICE.search(code):
        return _OTHER_SERVICE.format(", ".join(services)) if services else _NO_SERVICE
    if not text.strip():
        return "the query is empty"
    causes = _SENTENCE.findall(str(error))
    undeclared = set(_USED.findall(code)) - {*PREFIXES, *_DECLARED.findall(code)}
    causes += [f"The prefix {quoted(name + ':')} is not declared" for name in sorted(undeclared)]
    return ". ".join([f"the query has a syntax error{_place(text, error)}", *causes[:3]])


def _code(text: str) -> str:
    """Return a query without its strings and comments, and with every IRI as `<>`."""
    return TEXTS.sub(lambda match: "<>" if match[0][0] == "<" else " ", text)


def _place(text: str, error: SyntaxError) -> str:
    place = _PLACE.search(str(error))
    if place is None:
        return f" ({error})"
    line, column = int(place[1]), int(place[2])
    # Oxigraph gives the furthest point that it looked at, up to a keyword's length too far.
    start = sum(len(earlier) + 1 for earlier in text.split("\n")[: line - 1]) + column - 1
    excerpt = " ".join(text[max(start - _EXCERPT, 0) : start + 1].split())
    return f" at or shortly before line {line}, column {column}, in {quoted(excerpt)}"


class _Keyword:
    def __init__(self, word: str) -> None:
        self._word = word
        self._middle = len(word) // 2
        # The standard allows escapes in keywords too, and a later Oxigraph may read them.
        letters = [rf"({c}|\\u0*(?:{ord(c):x}|{ord(c.upper()):x}))" for c in word]
        self._pattern = re.compile("".join(letters), re.IGNORECASE)

    def misspelt(self, text: str) -> str:
        """Change one letter wherever the word occurs, keeping different names different."""
        if not self._pattern.search(text):
            return text
        spare, group = self._spare_letter(text.lower()), self._middle + 1

        def changed(match: re.Match[str]) -> str:
            letter = spare.upper() if match[group].isupper() else spare
            before, after = match.groups()[: group - 1], match.groups()[group:]
            return "".join((*before, letter, *after))

        return self._pattern.sub(changed, text)

    def _spare_letter(self, text: str) -> str:
        for letter in _SPARE_LETTERS:
            if self._word[: self._middle] + letter + self._word[self._middle + 1 :] not in text:
                return letter
        raise QueryError(f"cannot tell whether the query uses {self._word.upper()}; it is refused")


_SERVICE = _Keyword("service")
_FROM = _Keyword("from")


def _without_calls_to(services: Sequence[str], text: str) -> str:
    """GRAPH has the same syntax. What follows it stays in its place, for error messages."""
    for url in services:
        call = rf"(?i:service\s*(?:silent\s*)?)(?=<{re.escape(url)}>)"
        text = re.sub(call, lambda found: "GRAPH" + re.sub(r"\S", " ", found[0][5:]), text)
    return text


def rule_out_service(text: str, job: Job) -> None:
    """Return only if the text calls no service but those allowed. Otherwise raise SyntaxError."""
    harmless = _SERVICE.misspelt(_without_calls_to(job.context.services, text))
    if harmless != text:
        _parse(harmless, job.base_iri)


def names_dataset(job: Job) -> bool:
    """Tell whether a well-formed query has FROM or FROM NAMED."""
    text = _without_calls_to(job.context.services, job.text.removeprefix("\ufeff"))
    without = _FROM.misspelt(text)
    if without == text:
        return False
    try:
        _parse(_SERVICE.misspelt(without), job.base_iri)
    except SyntaxError:
        return True
    return False


def _parse(text: str, base_iri: str | None) -> None:
    # There is no call that only parses, but binding an unknown variable stops a query right after.
    unknown = {pyoxigraph.Variable("_" * (len(text) + 1)): pyoxigraph.Literal("")}
    with suppress(RuntimeError):
        pyoxigraph.Store().query(
            text, base_iri=base_iri, prefixes=PREFIXES, substitutions=dict(unknown)
        )


def execute(
    store: pyoxigraph.Store, job: Job, bindings: Mapping[Variable, Literal] | None = None
) -> QueryResult:
    """Run a query with the usual prefixes declared. It changes nothing.

    The dataset is the job's graphs, or else those of FROM and FROM NAMED, or else all graphs,
    with their union as the default graph.
    """
    text, given = job.text.removeprefix("\ufeff"), dict(bindings or {})
    if nests_deeper(text, _MAX_NESTING):
        raise QueryError(f"the query nests brackets more than {_MAX_NESTING} deep")
    try:
        rule_out_service(text, job)
        query = Masked(text)
        if not given and (found := described(query, job, store, partial(execute, store))):
            return found
        values = {str(name): value for name, value in given.items()}
        try:
            shape = rewritten(query, with_xpath_patterns(query), job.context, values, reorders=True)
            if shape != query.shape:
                return _run(store, query.filled(shape), job, given)
        except SyntaxError:
            _parse(_without_calls_to(job.context.services, text), job.base_iri)  # For its place.
            raise
        return _run(store, text, job, given, is_checked=True)
    except SyntaxError as error:
        raise QueryError(explained(text, error, job.context.services)) from None
    except UnicodeError:
        raise QueryError("the query is not valid Unicode text") from None
    except RuntimeError as error:
        raise QueryError(f"the query cannot be run: {error}") from None


def check(job: Job) -> type[QueryResult]:
    """Return the kind of a query's result, or raise QueryError. Use no data and no service."""
    text = _without_calls_to(job.context.services, job.text)
    return type(execute(pyoxigraph.Store(), job._replace(text=text, context=QueryContext())))


def _run(
    store: pyoxigraph.Store, text: str, job: Job, bindings: Any, *, is_checked: bool = False
) -> QueryResult:
    if not is_checked:
        rule_out_service(text, job)
    dataset: dict[str, Any]
    if job.default_graphs or job.named_graphs:
        dataset = {"default_graph": _iris(job.default_graphs)}
        dataset["named_graphs"] = _iris(job.named_graphs)
    else:  # Oxigraph's union would override FROM.
        dataset = {"use_default_graph_as_union": not names_dataset(job)}
    return store.query(
        text,
        base_iri=job.base_iri,
        prefixes=PREFIXES,
        substitutions=bindings,
        custom_functions=FUNCTIONS,
        **dataset,
    )


def described(
    query: Masked, job: Job, graphs: object, select: Callable[[Job], Any]
) -> pyoxigraph.QueryTriples | None:
    """Answer a DESCRIBE of the whole store with what its IRIs give, and any other with None."""
    selections = selections_for_describe(query)
    if not (selections and job.context.describe):
        return None
    if job.default_graphs or job.named_graphs or names_dataset(job):
        return None
    terms = (term for each in selections for row in select(job._replace(text=each)) for term in row)
    iris = dict.fromkeys(term.value for term in terms if isinstance(term, NamedNode))
    return as_result(job.context.describe(graphs, list(iris)))


def as_result(triples: Iterable[Any]) -> pyoxigraph.QueryTriples:
    store = pyoxigraph.Store()
    store.extend(pyoxigraph.Quad(each.subject, each.predicate, each.object) for each in triples)
    return cast(pyoxigraph.QueryTriples, store.query("CONSTRUCT WHERE { ?s ?p ?o }"))


def _iris(graphs: Sequence[str]) -> list[NamedNode]:
    iris = []
    for graph in dict.fromkeys(graphs):
        try:
            iris.append(NamedNode(graph))
        except ValueError as error:
            raise QueryError(f"the graph name {quoted(graph)} is not an IRI: {error}") from None
    return iris
