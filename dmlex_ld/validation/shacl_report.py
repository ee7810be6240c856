"""Findings as a SHACL validation report."""

from collections.abc import Iterable

from dmlex_ld.findings import Finding, Severity
from dmlex_ld.model.address import segment
from dmlex_ld.rdf.terms import literal

_PREFIXES = """@prefix check: <urn:dmlex-ld:shapes:> .
@prefix sh: <http://www.w3.org/ns/shacl#> .
"""
_SEVERITIES = {
    Severity.VIOLATION: "sh:Violation",
    Severity.WARNING: "sh:Warning",
    Severity.NOTE: "sh:Info",
}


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
