"""Findings, tables and query results, for a terminal."""

import json
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import TextIO

from pyoxigraph import QueryBoolean, QueryResultsFormat, QueryTriples
from wcwidth import wcswidth

from dmlex_ld.files.rdf_output import serialize
from dmlex_ld.findings import Finding, Severity, UsageError, summary
from dmlex_ld.sparql.execution import QueryResult

_LISTED_UP_TO = 200
_SHOWN_PER_CODE = 10
_JSON_MEMBERS = ("severity", "code", "message", "file", "line", "object")
_RESULT_FORMATS = {
    "json": QueryResultsFormat.JSON,
    "csv": QueryResultsFormat.CSV,
    "tsv": QueryResultsFormat.TSV,
}


def print_findings(findings: Sequence[Finding], stream: TextIO) -> None:
    """List findings in file order or, when there are too many to read, by code."""
    if len(findings) <= _LISTED_UP_TO:
        for finding in findings:
            print(finding, file=stream)
    else:
        _print_grouped(findings, stream)
    if findings:
        print(f"{summary(findings)}.", file=stream)
    violations = [finding for finding in findings if finding.severity is Severity.VIOLATION]
    fixable = sum(finding.repairable for finding in violations)
    if not fixable:
        return
    share = f"{fixable:,} of the violations"
    if fixable == len(violations):
        share = "every violation"
    print(f"--repair can deal with {share}, and reports what it does.", file=stream)
    print("It leaves out what it cannot mend, even a whole entry.", file=stream)


def _print_grouped(findings: Sequence[Finding], stream: TextIO) -> None:
    groups: dict[tuple[int, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        groups[list(Severity).index(finding.severity), finding.code].append(finding)
    for (_, code), group in sorted(groups.items()):
        print(f"[{code}] {summary(group)}", file=stream)
        for finding in group[:_SHOWN_PER_CODE]:
            print(f"  {finding}", file=stream)
        if len(group) > _SHOWN_PER_CODE:
            print(f"  and {len(group) - _SHOWN_PER_CODE:,} more", file=stream)
    print("`dmlex-ld validate --format json` lists every one.", file=stream)


def findings_as_json(conforms: bool, findings: Sequence[Finding]) -> str:
    listed = [{name: getattr(finding, name) for name in _JSON_MEMBERS} for finding in findings]
    return json.dumps({"conforms": conforms, "findings": listed}, ensure_ascii=False, indent=2)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print aligned columns. A character may take no cell of a terminal, or two."""
    table = [[_printable(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(wcswidth, column)) for column in zip(*table, strict=True)]
    table.insert(1, ["-" * width for width in widths])
    for row in table:
        cells = (c + " " * (width - wcswidth(c)) for c, width in zip(row, widths, strict=True))
        print("  ".join(cells).rstrip())


def _printable(text: str) -> str:
    return "".join(" " if unicodedata.category(c) == "Cc" else c for c in text)


def print_result(result: QueryResult, format: str | None) -> None:
    if isinstance(result, QueryTriples):
        _print_graph(result, format)
    elif format == "turtle":
        raise UsageError("only CONSTRUCT and DESCRIBE give turtle; use table, json, csv or tsv")
    elif format in _RESULT_FORMATS:
        result.serialize(sys.stdout.buffer, _RESULT_FORMATS[format])
        if format == "json":
            sys.stdout.buffer.write(b"\n")
    elif isinstance(result, QueryBoolean):
        print("true" if result else "false")
    else:
        header = [variable.value for variable in result.variables]
        print_table(header, [[_cell(row[name]) for name in header] for row in result])


def _print_graph(triples: QueryTriples, format: str | None) -> None:
    if format == "table":
        print_table(("subject", "predicate", "object"), [[*map(_cell, t)] for t in triples])
    elif format == "json":
        serialize(triples, sys.stdout.buffer, "jsonld")
    elif format in (None, "turtle"):
        serialize(triples, sys.stdout.buffer, "turtle")
    else:
        raise UsageError("this query gives a graph; use --format turtle, json or table")


def _cell(term: object) -> str:
    if term is None:
        return ""
    return str(getattr(term, "value", term))
