"""Gives REGEX and REPLACE the regular expressions of XPath, as SPARQL requires.

Oxigraph has those of Rust. They are quicker, so a pattern that means the same in both stays there.
"""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import pyoxigraph
from pyoxigraph import Literal, NamedNode

from dmlex_ld.findings import quoted
from dmlex_ld.sparql.jobs import QueryError
from dmlex_ld.sparql.syntax import Masked

_NAMESPACE = "urn:dmlex-ld:xpath:"
_CALL_OR_SERVICE = re.compile(
    r"(?<![\w:?$])(?:(regex|replace)\s*(?=\()|service\s*(?:silent\s*)?<\d+>\s*(?={))", re.IGNORECASE
)
_PUNCTUATION = re.compile(r"[(){},]")
_ESCAPE_OR_CLASS = re.compile(r"\\.|\[(?>\\.|[^]\\])*+\]", re.DOTALL)
_differs_in_rust = re.compile(r"\\[1-9icswICSW]|\\[pP]{Is|-\[|&&|--|~~").search
_is_misread_by_rust = re.compile(r"\\|\$(?!\d(?!\w))").search
_IN_REPLACEMENT = re.compile(r"\\([\\$])|\$(\d+)|[\\$]")
_FLAGS = {"i": re.IGNORECASE, "s": re.DOTALL, "m": re.MULTILINE, "x": 0, "q": 0}
_STRING = Literal("").datatype


def with_xpath_patterns(query: Masked) -> str:
    """Return its shape, with our functions for the calls that Oxigraph would get wrong."""
    shape, done = query.shape, 0
    pieces, skipped_to = list[str](), 0
    for found in _CALL_OR_SERVICE.finditer(shape):
        if found.start() < skipped_to:
            continue
        arguments = list(_arguments(shape, found.end()))
        if not found[1]:  # Another server runs those.
            skipped_to = found.end() + sum(len(each) + 1 for each in arguments)
        elif _needs_xpath(found[1].lower(), [query.string(each) for each in arguments[1:]]):
            pieces += shape[done : found.start()], f"<{_NAMESPACE}{found[1].lower()}>"
            done = found.end()
    return "".join((*pieces, shape[done:]))


def _arguments(shape: str, opening: int) -> Iterator[str]:
    depth, start = 0, opening + 1
    for mark in _PUNCTUATION.finditer(shape, opening):
        depth += (mark[0] in "({") - (mark[0] in ")}")
        if depth == 0 or (depth, mark[0]) == (1, ","):
            yield shape[start : mark.start()]
            start = mark.end()
        if depth == 0:
            return


def _needs_xpath(function: str, arguments: list[Literal | None]) -> bool:
    """Take those after the text, with None for one that is not a constant."""
    least = 2 if function == "replace" else 1
    if len(arguments) not in (least, least + 1):
        return False  # A syntax error.
    pattern, flags = arguments[0], [*arguments, Literal("")][least]
    if pattern is None or flags is None:
        return True
    replacement = arguments[1] if function == "replace" else Literal("")
    is_plain = replacement is not None and not _is_misread_by_rust(replacement.value)
    runs_in_rust = _runs_in_rust(pattern.value, flags.value)
    if is_plain and runs_in_rust and not _differs_in_rust(pattern.value):
        return False
    compiled = _compiled(pattern.value, flags.value)
    if isinstance(compiled, str) and (not runs_in_rust or "-[" in pattern.value):
        raise QueryError(f"the pattern {quoted(pattern.value)} cannot be used: {compiled}")
    return not isinstance(compiled, str)


@lru_cache(maxsize=256)
def _runs_in_rust(pattern: str, flags: str) -> bool:
    test = f'REGEX("", {Literal(pattern)}, {Literal(flags)})'
    return bool(pyoxigraph.Store().query(f"ASK {{ FILTER (isLiteral({test})) }}"))


@lru_cache(maxsize=1024)
def _compiled(pattern: str, flags: str) -> re.Pattern[str] | str:
    """Return the cause if it is no pattern of XPath."""
    from elementpath.regex import RegexError, translate_pattern

    if unknown := set(flags) - _FLAGS.keys():
        return f"{quoted(min(unknown))} is no flag; there are {', '.join(_FLAGS)}"
    options = sum(_FLAGS[each] for each in set(flags))
    if "q" in flags:
        return re.compile(re.escape(pattern), options)
    if "x" in flags:
        pattern = re.sub(rf"({_ESCAPE_OR_CLASS.pattern})|[ \t\r\n]", r"\1", pattern)
    # Outside a class, elementpath leaves these to Python, whose \w has no combining marks.
    pattern = _ESCAPE_OR_CLASS.sub(
        lambda m: f"[{m[0]}]" if m[0][1] in "wWsS" and m[0][0] == "\\" else m[0], pattern
    )
    try:
        return re.compile(translate_pattern(pattern, options), options)
    except (RegexError, re.error, OverflowError, RecursionError) as error:
        return re.sub(r" at position .*", "", str(error), flags=re.DOTALL)


def _strings(*terms: Any) -> list[str] | None:
    are_strings = all(type(t) is Literal and (t.language or t.datatype == _STRING) for t in terms)
    return [each.value for each in terms] if are_strings else None


def _regex(*terms: Any) -> Literal | None:
    if strings := _strings(*terms):
        text, pattern, flags = (*strings, "")[:3]
        if not isinstance(compiled := _compiled(pattern, flags), str):
            return Literal(compiled.search(text) is not None)
    return None


def _replace(*terms: Any) -> Literal | None:
    text, pattern, replacement, flags = (*(_strings(*terms) or ("", "", "")), "")[:4]
    compiled = _compiled(pattern, flags)
    # XPath makes an error of a pattern that matches nothing at all, and of a lone $ or \.
    if isinstance(compiled, str) or compiled.search(""):
        return None
    if "q" in flags:
        replacement = re.sub(r"[\\$]", r"\\\g<0>", replacement)
    if any(len(each[0]) == 1 for each in _IN_REPLACEMENT.finditer(replacement)):
        return None
    replaced = compiled.sub(
        lambda found: _IN_REPLACEMENT.sub(lambda m: m[1] or _group(found, m[2]), replacement), text
    )
    return Literal(replaced, language=terms[0].language)


def _group(found: re.Match[str], digits: str) -> str:
    """In $12, the 2 is a plain digit unless there are twelve groups."""
    if int(digits) <= found.re.groups:
        return found[int(digits)] or ""
    return _group(found, digits[:-1]) + digits[-1] if len(digits) > 1 else ""


FUNCTIONS: dict[NamedNode, Callable[..., Any]] = {
    NamedNode(f"{_NAMESPACE}regex"): _regex,
    NamedNode(f"{_NAMESPACE}replace"): _replace,
}
