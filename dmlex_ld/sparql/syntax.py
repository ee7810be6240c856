"""The outline of a query: its patterns, and where each stands in the text. rdflib parses it."""

import importlib.util
import re
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache
from typing import Any, NamedTuple

import pyoxigraph

TEXTS = re.compile(
    r"""'{3}(?>[^'\\]|\\.|'(?!''))*+'{3}|"{3}(?>[^"\\]|\\.|"(?!""))*+"{3}"""
    r"""|"(?>[^"\\\n]|\\.)*+"|'(?>[^'\\\n]|\\.)*+'|<[^<>"{}|^`\s]*+>|\#[^\r\n]*+|\\."""
)
"""Strings, IRIs, comments and escapes."""
GROUP, TRIPLES, FILTER = "GroupGraphPatternSub", "TriplesBlock", "Filter"
OPTIONAL, MINUS, UNION = "OptionalGraphPattern", "MinusGraphPattern", "GroupOrUnionGraphPattern"
GRAPH, SERVICE, VALUES = "GraphGraphPattern", "ServiceGraphPattern", "InlineData"
SUBSELECT, LAST_VALUES, DESCRIBE = "SubSelect", "ValuesClause", "DescribeQuery"
EXISTS = ("Builtin_EXISTS", "Builtin_NOTEXISTS")
_KINDS = {GROUP, TRIPLES, FILTER, OPTIONAL, MINUS, UNION, GRAPH, SERVICE, VALUES, *EXISTS}
_KINDS |= {SUBSELECT, LAST_VALUES, "Bind"}
OWN_VARIABLE = "?_dmlex_ld_"
_NUMBERED = re.compile(r'"(\d+)"|<(\d+)>')
_parsing = threading.Lock()


class Masked:
    """A query with a number for each string and IRI, so that all lookups have one shape."""

    def __init__(self, text: str) -> None:
        self.constants: list[str] = []
        self.shape = TEXTS.sub(self._numbered, text)

    def _numbered(self, found: re.Match[str]) -> str:
        text = found[0]
        if text[0] == "#":
            return " "
        if text[0] == "\\" or text.startswith(("<?", "<$")) or (text[0] == "<" and "&&" in text):
            return text  # The last two are comparisons.
        self.constants.append(text)
        return ("<{}>" if text[0] == "<" else '"{}"').format(len(self.constants) - 1)

    def filled(self, shape: str) -> str:
        return _NUMBERED.sub(lambda found: self.constants[int(found[1] or found[2])], shape)

    def string(self, term: str) -> pyoxigraph.Literal | None:
        """Return the value of a term, if it is a string."""
        plain = re.sub(r"\^\^xsd:string$", "", term.strip())
        return _literal(self.filled(plain)) if re.fullmatch(r'"\d+"(@[\w-]+)?', plain) else None


def _literal(text: str) -> pyoxigraph.Literal | None:
    try:
        (quad,) = pyoxigraph.parse(f"<a:a> <a:a> {text} .", pyoxigraph.RdfFormat.TURTLE)
    except (SyntaxError, ValueError):
        return None
    return quad.object if isinstance(quad.object, pyoxigraph.Literal) else None


class Triple(NamedTuple):
    """Its terms are text. A sequence is taken apart, and any other path is in brackets."""

    subject: str
    predicate: str
    object: str

    @property
    def variables(self) -> set[str]:
        return {term for term in self if term[0] == "?"}

    @property
    def is_path(self) -> bool:
        return self.predicate[0] == "("

    def __str__(self) -> str:
        return " ".join((*self, "."))


class Pattern(NamedTuple):
    kind: str
    start: int
    end: int
    parts: tuple["Pattern", ...]
    triples: tuple[Triple, ...] = ()
    """Blank nodes, and the nodes within a sequence, are variables of our own."""
    terms: tuple[str, ...] = ()
    """The name of a GRAPH, or what DESCRIBE names."""

    def walk(self) -> Iterator["Pattern"]:
        yield self
        for part in self.parts:
            yield from part.walk()


@lru_cache(maxsize=256)
def outline(shape: str) -> Pattern | None:
    """Return None for what is not SPARQL 1.1."""
    # pyparsing leaves cycles that hold the frames of all its callers, and so the results of
    # their queries. Oxigraph frees a result only on the thread that made it.
    with _parsing, ThreadPoolExecutor(1) as apart:
        return apart.submit(_parsed, shape).result()


def _parsed(shape: str) -> Pattern | None:
    from pyparsing import ParseBaseException

    try:
        query = _grammar().parse_string(shape, parse_all=True)[1]
        return _Outliner(shape).pattern(query)._replace(start=0, end=len(shape))
    except (ParseBaseException, RecursionError, ValueError):
        return None


@cache
def _grammar() -> Any:
    """Return a copy of rdflib's that notes positions. Its own must stay as it is."""
    from rdflib.plugins.sparql.parserutils import Comp

    def note(_text: str, start: int, end: int, _element: Any, tokens: Any, *_: Any) -> None:
        tokens[0].span = start, end

    def ignore(*_: Any) -> None:
        """pyparsing would print."""

    spec: Any = importlib.util.find_spec("rdflib.plugins.sparql.parser")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    pending, seen = [module.Query], set()
    while pending:
        if id(element := pending.pop()) not in seen:
            seen.add(id(element))
            pending += element.recurse()
            if isinstance(element, Comp):
                element.set_debug_actions(ignore, note, ignore)
    return module.Query.parse_with_tabs()


class _Outliner:
    def __init__(self, shape: str) -> None:
        self._shape = shape
        self._own: dict[object, str] = {}

    def pattern(self, node: Any) -> Pattern:
        if node.name == TRIPLES:
            terms = (each for row in node.triples for each in row)
            triples = [
                t for row in zip(terms, terms, terms, strict=True) for t in self._steps(*row)
            ]
            return Pattern(TRIPLES, node.span[0], node.span[1], (), tuple(triples))
        named = (node.var or []) if node.name == DESCRIBE else [node.term] * (node.name == GRAPH)
        parts = sorted(self._within(node), key=lambda part: part.start)
        start, end = node.span
        return Pattern(node.name, start, end, tuple(parts), (), tuple(map(self._term, named)))

    def _within(self, node: Any) -> Iterator[Pattern]:
        for value in node.values() if isinstance(node, dict) else node:
            if isinstance(value, dict) and getattr(value, "name", "") in _KINDS:
                yield self.pattern(value)
            elif hasattr(value, "__iter__") and not isinstance(value, str):
                yield from self._within(value)

    def _steps(self, subject: Any, path: Any, value: Any) -> Iterator[Triple]:
        name = _kind_of(path)
        if name == "PathAlternative" and len(path.part) == 1:
            steps = path.part[0].part
            ends = [subject, *(self._variable(object()) for _ in steps[1:]), value]
            for step, start, end in zip(steps, ends, ends[1:], strict=False):
                yield from self._steps(start, step, end)
        elif name == "PathEltOrInverse":
            yield from self._steps(value, path.part, subject)
        elif name == "PathElt" and not path.mod and "Negated" not in _kind_of(path.part):
            yield from self._steps(subject, path.part, value)
        else:
            predicate = f"({self._term(path)})" if name.startswith("Path") else self._term(path)
            yield Triple(self._term(subject), predicate, self._term(value))

    def _term(self, term: Any) -> str:
        if isinstance(term, dict):
            return self._shape[slice(*term.span)].strip()  # type: ignore[attr-defined]
        if _kind_of(term) == "BNode":
            return self._variable(term)
        # A number in quotation marks would pass for a masked string.
        return term.n3().replace('"', "'") if hasattr(term, "n3") else str(term)

    def _variable(self, key: object) -> str:
        return self._own.setdefault(key, f"{OWN_VARIABLE}{len(self._own)}")


def _kind_of(node: Any) -> str:
    return str(node.name if isinstance(node, dict) else type(node).__name__)  # type: ignore[attr-defined]
