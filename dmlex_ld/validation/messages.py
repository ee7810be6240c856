"""Findings from the messages of shapes, and findings as a SHACL report."""

import re
from collections.abc import Iterable, Sequence

from dmlex_ld.findings import Finding, Problem, Severity, describe, find_trails, line_of, quoted
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.address import segment
from dmlex_ld.model.spool import in_memory
from dmlex_ld.model.terms import literal

_VARIABLE = re.compile(r'("?)\{[?$](\w+)\}\1')
_PREFIXES = """@prefix check: <urn:dmlex-ld:shapes:> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
"""
_SEVERITIES = {
    Severity.VIOLATION: "sh:Violation",
    Severity.WARNING: "sh:Warning",
    Severity.NOTE: "sh:Info",
}


def bind_iris(problem: Problem, nodes_by_iri: dict[str, Node]) -> None:
    """Turn the IRIs that a query put in a message back into variables that stand for objects."""
    bindings = dict(problem.bindings)

    def variable(word: re.Match[str]) -> str:
        for iri in (word[0], word[0].rstrip(";,.")):
            if iri in nodes_by_iri:
                name = f"object{len(bindings)}"
                bindings[name] = nodes_by_iri[iri]
                return f"{{?{name}}}{word[0].removeprefix(iri)}"
        return word[0]

    problem.message = re.sub(r"\S+", variable, problem.message)
    problem.bindings = bindings


def fill_in_messages(problems: Sequence[Problem], dictionary: Dictionary) -> None:
    """Fill in all messages at once, since one walk can then find every object that they name."""
    values = (value for problem in problems for value in problem.bindings.values())
    trails = find_trails(in_memory(dictionary.roots()), {v for v in values if isinstance(v, Node)})
    for problem in problems:
        problem.message = _printable(_filled_in(problem, trails))


def _filled_in(problem: Problem, trails: dict[Node, tuple[Node, ...]]) -> str:
    def replacement(variable: re.Match[str]) -> str:
        quotation_mark, name = variable.groups()
        value = problem.bindings.get(name)
        if value is None:
            return variable[0]
        if isinstance(value, Node):
            return _name_and_line(trails.get(value, (value,)))
        if quotation_mark:
            return quoted(value)
        return str(value)

    return _VARIABLE.sub(replacement, problem.message)


def _name_and_line(trail: tuple[Node, ...]) -> str:
    if line := line_of(trail):
        return f"{describe(trail)} (line {line})"
    return describe(trail)


def _printable(message: str) -> str:
    if message.isprintable():
        return message
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in " ".join(message.split()))


def as_turtle(findings: Iterable[Finding]) -> str:
    """Return a report in which, as SHACL defines it, any result makes sh:conforms false.

    A finding is about a place in a file, which may never have become RDF. So its focus node
    is a blank node that gives the place, and its constraint component stands for its code.
    """
    results = [f" ;\n    sh:result [\n{_result(finding)}\n    ]" for finding in findings]
    conforms = "false" if results else "true"
    opening = f"{_PREFIXES}\n[] a sh:ValidationReport ;\n    sh:conforms {conforms}"
    return f"{opening}{''.join(results)} .\n"


def _result(finding: Finding) -> str:
    place = {"file": finding.file, "line": finding.line, "object": finding.object}
    focus = " ; ".join(f"check:{name} {_value(value)}" for name, value in place.items() if value)
    statements = (
        "a sh:ValidationResult",
        f"sh:resultSeverity {_SEVERITIES[finding.severity]}",
        f"sh:focusNode [ {focus} ]",
        f"sh:sourceConstraintComponent <urn:dmlex-ld:finding:{segment(finding.code)}>",
        f"check:code {_value(finding.code)}",
        f"sh:resultMessage {_value(finding.message)}",
    )
    return " ;\n".join(f"        {statement}" for statement in statements)


def _value(value: str | int) -> str:
    if isinstance(value, int):
        return str(value)
    # A file's name need not be Unicode.
    return literal(value.encode(errors="backslashreplace").decode())
