"""Running pySHACL, and putting its results in DMLex's words."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pyshacl
from rdflib import RDF, SH, BNode, Graph, Literal
from rdflib.term import Node as Term

from dmlex_ld.findings import Code, DmlexError, Problem, quoted
from dmlex_ld.model import Node
from dmlex_ld.model.terms import DMLEX, Triple, lines, parsed, shortened
from dmlex_ld.validation.codes import code_of
from dmlex_ld.validation.shapes import add_quads

_EXPECTATIONS = {
    "minCount": "must be given at least {} time(s)",
    "maxCount": "may be given at most {} time(s)",
    "minLength": "must be at least {} characters long",
    "maxLength": "may be at most {} characters long",
    "minInclusive": "must be at least {}",
    "maxInclusive": "must be at most {}",
    "pattern": "must match the pattern {}",
    "datatype": "must be of type {}",
    "class": "must be of type {}",
    "hasValue": "must include {}",
    "in": "must be one of {}",
}


class Result(NamedTuple):
    """One sh:ValidationResult."""

    focus: str
    property: str | None
    """The DMLex property concerned."""
    value: Term | None
    code: Code
    message: str
    from_query: bool

    def as_problem(self, node: Node | None) -> Problem:
        """Return this result as a problem of its focus, or of a node that the focus stands for."""
        problem = Problem(self.code, self.message, node, property=self.property)
        if self.value is None or self.from_query:
            return problem
        if node is not None and self.property == "sameAs":  # In a tree, it is a node of its own.
            for link in node.all("sameAs"):
                if link.text("uri") == str(self.value):
                    problem.node, problem.property = link, "uri"
                    break
        refused = self._refused_value(problem)
        if refused is not None:
            problem.message += '; found "{?refused}"'
            problem.bindings = {"refused": refused}
        return problem

    def _refused_value(self, problem: Problem) -> str | None:
        """Prefer the node's own value, since the result's may be that of a sample."""
        if problem.node is not None and problem.property in problem.node.values:
            return problem.node.text(problem.property)
        if isinstance(self.value, Literal):
            return str(self.value)
        return None


def run_pyshacl(
    batches: Iterable[Iterable[Triple]], shapes: Graph, source: str
) -> Iterator[Result]:
    """Validate triples. `source` names the shapes' files, for when pySHACL cannot use them."""
    data = Graph(bind_namespaces="core")
    add_quads(data, parsed(map(lines, batches)))
    try:
        _, report, _ = pyshacl.validate(data, shacl_graph=shapes, advanced=True, inplace=True)
        if isinstance(report, Exception):
            raise report
    except Exception as error:  # Faulty shapes surface as errors of re, pyparsing and rdflib too.
        cause = " ".join(str(error).split("\nFor reference")[0].split())
        raise DmlexError(f"{source}: the shapes cannot be used: {cause}") from error
    for result in report.objects(None, SH.result):
        yield _read_result(report, result, shapes)


def _read_result(report: Graph, result: Term, shapes: Graph) -> Result:
    about = dict(report.predicate_objects(result))
    shape = about[SH.sourceShape]
    from_query = SH.sourceConstraint in about
    message = ""
    if from_query or (shape, SH.message, None) in shapes:
        message = preferred_message(report.objects(result, SH.resultMessage))
    path = str(about.get(SH.resultPath, ""))
    return Result(
        focus=str(about[SH.focusNode]),
        property=path.removeprefix(DMLEX) if path.startswith(DMLEX) else None,
        value=about.get(SH.value),
        code=code_of(shapes, shape),
        message=message or _expectation(shapes, shape, about[SH.sourceConstraintComponent]),
        from_query=from_query,
    )


def preferred_message(messages: Iterable[Term]) -> str:
    """Choose among a shape's messages: the one without a language, else English, else any."""

    def rank(message: Term) -> tuple[bool, bool, str]:
        language = getattr(message, "language", None) or ""
        return bool(language), not language.startswith("en"), str(message)

    return str(min(messages, key=rank, default=""))


def _expectation(shapes: Graph, shape: Term, component: Term) -> str:
    """Word a constraint that has no message."""
    kind = re.split("[#/]", str(component))[-1].removesuffix("ConstraintComponent")
    parameter = kind[:1].lower() + kind[1:]
    subject = _constrained(shapes.value(shape, SH.path))
    if parameter not in _EXPECTATIONS or (argument := shapes.value(shape, SH[parameter])) is None:
        if isinstance(shape, BNode):
            return f"{subject} breaks the {kind} constraint of a shape"
        return f"{subject} breaks the {kind} constraint of the shape {shape}"
    if (argument, RDF.first, None) in shapes:
        shown = ", ".join(quoted(_name(item)) for item in shapes.items(argument))
    else:
        shown = _name(argument)
    return f"{subject} {_EXPECTATIONS[parameter].format(shown)}"


def _constrained(path: Term | None) -> str:
    if path is None:
        return "the object"
    if isinstance(path, BNode):
        return "a value"
    return _name(path)


def _name(term: Term) -> str:
    return shortened(str(term)).removeprefix("dmlex:")
