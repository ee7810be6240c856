"""Reads a query roughly, to say in plain words what is wrong. Only the guard keeps SERVICE out."""

import re
from itertools import accumulate

from dmlex_ld.findings import quoted
from dmlex_ld.rdf.terms import SITE_PREFIXES

READ_ONLY = "SPARQL updates are refused: the store is read-only, and changes by `dmlex-ld load`"
_NO_SERVICE = "SERVICE is refused: a query runs on this store alone and calls no other server"

_TEXTS = re.compile(
    r'''"""(?>[^"\\]|\\.|"(?!""))*+"""|\'\'\'(?>[^'\\]|\\.|'(?!\'\'))*+\'\'\''''
    r"""|"(?>[^"\\\n]|\\.)*+"|'(?>[^'\\\n]|\\.)*+'|<[^<>"{}|^`\s]*+>|\#[^\r\n]*+|\\."""
)
_UPDATE = re.compile(
    r"\s*+(?>(?:prefix[^:]*+:|base)\s*+<>\s*+)*+"
    r"(?:insert|delete|load|clear|drop|create|add|move|copy|with)\b",
    re.IGNORECASE,
)
_SERVICE = re.compile(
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


def nests_deeper(text: str, most: int) -> bool:
    if sum(map(text.count, "{[(")) <= most:
        return False
    steps = (1 if bracket in "{[(" else -1 for bracket in _BRACKET.findall(_code(text)))
    return any(depth > most for depth in accumulate(steps))


def explained(text: str, error: SyntaxError) -> str:
    code = _code(text)
    if _UPDATE.match(code):
        return READ_ONLY
    if _SERVICE.search(code):
        return _NO_SERVICE
    if not text.strip():
        return "the query is empty"
    causes = _SENTENCE.findall(str(error))
    undeclared = set(_USED.findall(code)) - {*SITE_PREFIXES, *_DECLARED.findall(code)}
    causes += [f"The prefix {quoted(name + ':')} is not declared" for name in sorted(undeclared)]
    return ". ".join([f"the query has a syntax error{_place(text, error)}", *causes[:3]])


def _code(text: str) -> str:
    """Return a query without its strings and comments, and with every IRI as `<>`."""
    return _TEXTS.sub(lambda match: "<>" if match[0][0] == "<" else " ", text)


def _place(text: str, error: SyntaxError) -> str:
    place = _PLACE.search(str(error))
    if place is None:
        return f" ({error})"
    line, column = int(place[1]), int(place[2])
    # Oxigraph gives the furthest point that it looked at, up to a keyword's length too far.
    start = sum(len(earlier) + 1 for earlier in text.split("\n")[: line - 1]) + column - 1
    excerpt = " ".join(text[max(start - _EXCERPT, 0) : start + 1].split())
    return f" at or shortly before line {line}, column {column}, in {quoted(excerpt)}"
