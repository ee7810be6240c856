"""Finds what a JSON-LD parser drops without a word: undefined names, bad IRIs, bad languages."""

import json
import re
from typing import Any

from pyoxigraph import Literal

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import as_list
from dmlex_ld.findings import Report, quoted
from dmlex_ld.model.terms import RELATIVE_BASE, is_iri

_Context = dict[str, Any]
_KEYWORDS = {
    *("@context", "@direction", "@graph", "@id", "@included", "@index", "@language", "@list"),
    *("@nest", "@reverse", "@set", "@type", "@value"),
}
_MAPS = ("@language", "@index", "@id", "@type")
_NOT_OUTLINE = bytes(set(range(256)) - set(b'"@:,'))
_has_doubtful_value = re.compile(
    r'"@(?:context"|id"\s*:\s*"[^" <>{}|^`]*+[^"]|language"\s*:\s*"[A-Za-z-]*+[^"])'
).search


def report_losses(source: Source) -> None:
    """The file must have been parsed, which shows that it is well-formed and not too deep."""
    if any(map(_is_doubtful, source.texts())):
        _Search(source.report).visit(json.loads(source.text(), parse_int=str, strict=False), {})


def _is_doubtful(text: str) -> bool:
    """Expanded JSON-LD, which we write, has only IRIs and keywords as names, and can be huge."""
    outline = text.encode(errors="replace").translate(None, _NOT_OUTLINE)
    return b'"":' in outline or bool(_has_doubtful_value(text))


class _Search:
    def __init__(self, report: Report) -> None:
        self._report = report

    def visit(self, value: Any, context: _Context) -> None:
        if isinstance(value, list):
            for item in value:
                self.visit(item, context)
        elif isinstance(value, dict):
            context = _within(value, context)
            for name, member in value.items():
                self._member(name, member, context)

    def _member(self, name: str, member: Any, context: _Context) -> None:
        meaning = _meaning(name, context)
        if not meaning:
            message = f"the @context gives {quoted(name)} no IRI, so that member was left behind"
            self._report.tally(codes.LEFT_BEHIND, message)
        elif meaning == "@id":
            self._check_iri(member, context)
        elif meaning == "@language":
            self._check_language(member)
        elif meaning == "@context":
            self._check_language(context.get("@language"))
        elif meaning != "@value":
            self._values(member, _definition(name, context), context)

    def _values(self, member: Any, definition: _Context, context: _Context) -> None:
        containers = as_list(definition.get("@container"))
        if isinstance(member, dict) and any(kind in _MAPS for kind in containers):
            for key in member if "@language" in containers else ():
                self._check_language(key)
            member = list(member.values())
        if definition.get("@type") == "@id":
            for item in as_list(member):
                self._check_iri(item, context)
        if definition.get("@type") != "@json":
            self.visit(member, _extended(context, definition))

    def _check_iri(self, value: Any, context: _Context) -> None:
        if isinstance(value, str) and not _expands_to_iri(value, context):
            message = (
                f"{quoted(value)} is not an IRI, so nothing that is said of it can be read. "
                "Write a space as %20"
            )
            self._report.tally(codes.WRONG_STRUCTURE, message)

    def _check_language(self, value: Any) -> None:
        try:
            if isinstance(value, str) and value != "@none":
                Literal("", language=value)
        except ValueError:
            message = f"{quoted(value)} is not a language tag, so its texts cannot be read"
            self._report.tally(codes.WRONG_STRUCTURE, message)


def _expands_to_iri(text: str, context: _Context) -> bool:
    prefix, colon, rest = text.partition(":")
    if colon and prefix in context:
        text = RELATIVE_BASE + rest
    elif not colon or not {*"/#?"}.isdisjoint(prefix):
        text = RELATIVE_BASE + text
    return prefix == "_" or is_iri(text)


def _within(node: dict[str, Any], outer: _Context) -> _Context:
    """Return the context of a node's members, to which the node and its types may add."""
    context = _extended(outer, node)
    aliases = (name for name in node if context.get(name) in ("@type", {"@id": "@type"}))
    for each in [each for name in ("@type", *aliases) for each in as_list(node.get(name))]:
        if isinstance(each, str):
            context = _extended(context, _definition(each, context))
    return context


def _extended(context: _Context, holder: dict[str, Any]) -> _Context:
    for added in as_list(holder.get("@context", [])):
        context = context | added if isinstance(added, dict) else {}
    return context


def _meaning(name: str, context: _Context) -> str | None:
    if name.startswith("@"):
        return name if name in _KEYWORDS else None
    if name in context:
        given = context[name]
        meaning = given.get("@id", name) if isinstance(given, dict) else given
        return meaning if isinstance(meaning, str) else None
    is_expanded = ":" in name or context.get("@vocab") is not None
    return name if is_expanded and _expands_to_iri(name, context) else None


def _definition(name: str, context: _Context) -> _Context:
    given = context.get(name)
    return given if isinstance(given, dict) else {}
