"""The guard passes no SERVICE and refuses no other good query. Queries are parsed, never run.

rdflib's parser, which shares nothing with the guard, says which queries have SERVICE and FROM.
"""

from contextlib import suppress

from rdflib.plugins.sparql.parser import parseQuery

from dmlex_ld.sparql import execution as guard
from dmlex_ld.sparql.execution import explained, nests_deeper
from dmlex_ld.sparql.jobs import Job, QueryError

SEEDS = [
    b"SELECT * { SERVICE <urn:x> { ?s ?p ?o } }",
    b"ASK{?s ?p 1.sErViCe SILENT?x{}}",
    b"PREFIX service: <urn:> SELECT ?service FROM <urn:g> { ?from service:a 'service' } #service",
    b'SELECT (1 AS ?serqice) (2 AS ?service) { FILTER(1<2) BIND("""from"""@service AS ?x) }',
    b"CONSTRUCT { _:service ?p [] } FROM NAMED <urn:from> { VALUES ?p { <urn:service> } }",
    b"INSERT DATA { a:b a (1) }",
]
TOKENS = [
    *("SERVICE", "service", "SILENT", "FROM", "NAMED", "<urn:x>", "SERVICE?x{}", "FILTER", "UNION"),
    *("EXISTS", "GRAPH", "OPTIONAL", "\\u0053", "\\U00000076", "ſ", "İ", "'''", '"""', "true"),
    *"{}()<>#\n\r\\?:.;@",
]


def check(data, _folder):
    text = data[:400].decode(errors="ignore")
    if nests_deeper(text, 10):  # Both parsers backtrack, and the server's time limit is not here.
        return
    try:
        guard.rule_out_service(text, Job(text))
    except SyntaxError as error:
        assert explained(text, error, ()).encode()
        is_passed = False
    except QueryError:
        return
    else:
        is_passed = True
    try:
        guard._parse(text, None)
    except SyntaxError as error:
        assert explained(text, error, ()).encode()
        return
    # rdflib reads escapes before it parses, and takes a CR for part of a comment.
    if any(sign in text.lower() for sign in ("\\u", "\r")) or not (parts := _parts(text)):
        return
    assert is_passed == ("ServiceGraphPattern" not in parts)
    if is_passed:
        with suppress(QueryError):
            assert guard.names_dataset(Job(text)) == ("DatasetClause" in parts)


def _parts(text):
    try:
        pending = list(parseQuery(text))
    except Exception:  # Then it has no opinion.
        return set()
    names = set()
    while pending:
        part = pending.pop()
        if isinstance(part, dict):
            names.add(part.name)
            pending += dict.values(part)
        elif not isinstance(part, str) and hasattr(part, "__iter__"):
            pending.extend(part)
    return names
