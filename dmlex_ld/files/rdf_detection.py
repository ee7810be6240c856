"""Tells which syntax of RDF a file has, whatever its vocabulary."""

import re

from dmlex_ld.files.xml_tree import root_name

_COMMENTS = re.compile(r"(?>\s+|#[^\r\n]*)*+")
_IRI = r"<[^\s<>\"]*>"
# Looking ahead for the end saves a search for it from every slash and colon.
_NO_XML_TAG = rf"(?={_IRI})<(?:[./]?|[^\s<>\"!?]*(?:#|/[^\s<>\"]|:[^\s<>\":]*:)[^\s<>\"]*)>"
_starts_turtle = re.compile(
    rf"@(?:prefix|base|version)\b|(?i:PREFIX\s+[^\s:]*:|BASE|GRAPH)\s*{_IRI}|VERSION\s+[\"']|_:\S"
    rf"|{_NO_XML_TAG}|(?:{_IRI}|\[\s*\]|\[)\s*(?:a\s+)?{_NO_XML_TAG}|(?:{_IRI}\s*)?\{{\s*{_IRI}"
).match
_NODE = r"(?:<[A-Za-z][^\s<>:]*:[^\s<>]*>|_:[^\s<]+)"
_LITERAL = rf'"(?>[^"\\]|\\.)*+"(?:@[\w-]+|\^\^{_IRI})?'
_statement = re.compile(
    rf"\s*{_NODE}\s*{_NODE}\s*(?:{_NODE}|{_LITERAL})\s*(?P<graph>{_NODE})?\s*\.\s*(?:#.*)?"
).fullmatch
_has_keyword = re.compile(r'"@(?:context|graph|id|type)"\s*:').search
_RDF_NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def rdf_syntax(head: str) -> str | None:
    """Name the syntax that reads a file with this start, or None if it is not RDF.

    TriG includes Turtle, and N-Quads includes N-Triples, so only those are named.
    """
    start = _COMMENTS.sub("", head, count=1)
    if _starts_turtle(start):
        return "nquads" if _is_line_based(start) else "trig"
    if start.startswith(("{", "[")):
        return "jsonld" if _has_keyword(start) else None
    root = root_name(start)
    if root is None or _RDF_NAMESPACE not in start:
        return None
    start_tag = re.search(rf"<(?:[\w.-]+:)?{re.escape(root)}\b[^>]*", start)
    described = start_tag and re.search(r":(?:about|ID|nodeID)\s*=", start_tag[0])
    return "rdfxml" if root in ("RDF", "Description") or described else None


def _is_line_based(start: str) -> bool:
    lines = [line for line in re.split("[\r\n]", start) if not _COMMENTS.fullmatch(line)]
    statements = [_statement(line) for line in lines]
    if not statements[0]:
        return False
    # The last line may be cut short.
    return any(found and found["graph"] for found in statements) or (
        len(lines) > 100 and all(statements[:-1])
    )
