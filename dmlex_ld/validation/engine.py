"""Running pySHACL, and putting its results in DMLex's words."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pyshacl
from rdflib import RDF, SH, BNode, Graph, Literal
from rdflib.term import Node as Term

from dmlex_ld.findings import Code, DmlexError, quoted
from dmlex_ld.model import Node
from dmlex_ld.rdf.terms import DMLEX, Triple, lines, parsed, shortened
from dmlex_ld.validation.codes import code_of
from dmlex_ld.validation.shapes import add_quads
from dmlex_ld.validation.survey import Fault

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
    focus: str
    name: str | None
    """The DMLex property concerned."""
    value: Term | None
    code: Code
    message: str
    from_query: bool

    def fault(self, node: Node | None) -> Fault:
        """Return this result as a fault of a node that is, or is like, its focus."""
        found = None
        if self.value is not None and not self.from_query:
            if node is not None and self.name == "sameAs":
                links = (link for link in node.all("sameAs") if link.text("uri") == str(self.value))
                node = next(links, node)
            if node is not None and self.name in node.values:
                found = node.text(self.name)
            elif isinstance(self.value, Literal):
                found = str(self.value)
        if found is None:
            return Fault(self.code, node, self.message, {})
        name = "uri" if node is not None and node.type.name == "sameAs" else self.name
        message = self.message + '; found "{?refused}"'
        return Fault(self.code, node, message, {"refused": found}, name)


def run(batches: Iterable[Iterable[Triple]], shapes: Graph, source: str) -> Iterator[Result]:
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
        about = dict(report.predicate_objects(result))
        shape, path = about[SH.sourceShape], str(about.get(SH.resultPath, ""))
        from_query = SH.sourceConstraint in about
        if from_query or (shape, SH.message, None) in shapes:
            message = preferred(report.objects(result, SH.resultMessage))
        else:
            message = ""
        yield Result(
            str(about[SH.focusNode]),
            path.removeprefix(DMLEX) if path.startswith(DMLEX) else None,
            about.get(SH.value),
            code_of(shapes, shape),
            message or _expectation(shapes, shape, about[SH.sourceConstraintComponent]),
            from_query,
        )


def preferred(messages: Iterable[Term]) -> str:
    """Choose among a shape's messages: the one without a language, else English, else any."""

    def rank(message: Term) -> tuple[bool, bool, str]:
        language = getattr(message, "language", None) or ""
        return bool(language), not language.startswith("en"), str(message)

    return str(min(messages, key=rank, default=""))


def _expectation(shapes: Graph, shape: Term, component: Term) -> str:
    """Word a constraint that has no message."""
    kind = re.split("[#/]", str(component))[-1].removesuffix("ConstraintComponent")
    parameter = kind[:1].lower() + kind[1:]
    path = shapes.value(shape, SH.path)
    subject = (
        "the object" if path is None else "a value" if isinstance(path, BNode) else _name(path)
    )
    if parameter not in _EXPECTATIONS or (argument := shapes.value(shape, SH[parameter])) is None:
        named = "a shape" if isinstance(shape, BNode) else f"the shape {shape}"
        return f"{subject} breaks the {kind} constraint of {named}"
    if (argument, RDF.first, None) in shapes:
        shown = ", ".join(quoted(_name(item)) for item in shapes.items(argument))
    else:
        shown = _name(argument)
    return f"{subject} {_EXPECTATIONS[parameter].format(shown)}"


def _name(term: Term) -> str:
    return shortened(str(term)).removeprefix("dmlex:")
