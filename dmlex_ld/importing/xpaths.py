"""Pointers as XPath, compiled to run on one entry or on what stands around the entries."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lxml import etree

from dmlex_ld.findings import quoted
from dmlex_ld.importing.pointers import EXPRESSIONS, KINDS, Pointer, PointerTable

_STRING = r"""("[^"]*"|'[^']*')"""
_PREFIX = re.compile(rf"{_STRING}|(?<![\w.-])[^\W\d][\w.-]*:(?=[^\W\d]|\*)")
_STRUCTURE = re.compile(rf"{_STRING}|[\[\]()|/]")
_OUTWARD_STEPS = ("..", "ancestor::", "parent::", "preceding-sibling::", "preceding::")
_NAME_STEP = re.compile(r"([^\W\d][\w.-]*)(\[.*\])?", re.DOTALL).fullmatch
_ATTRIBUTE_STEP = re.compile(r"@([A-Za-z_][A-Za-z0-9_.-]*)").fullmatch
_ALSO_OUTSIDE_ENTRIES = ("ignore", "prose")
_ATTRIBUTE = re.compile(r"@(?:[\w.-]+:)?([\w.-]+)")
_LITERAL = re.compile(r""""([^"]+)"|'([^']+)'""")


class PointerError(Exception):
    """An expression is no XPath 1.0."""


class XPath:
    def __init__(self, expression: str, written: str | None = None) -> None:
        self._written = written or expression
        self._finds_namespaces = "namespace" in expression
        self.attribute = found[1] if (found := _ATTRIBUTE_STEP(expression)) else ""
        """Its name, if that is all there is to the expression. It is read faster without XPath."""
        try:
            # Without regular expressions, an expression's time is bounded by its entry's size.
            self._compiled = etree.XPath(without_prefixes(expression), regexp=False)
        except (etree.XPathError, ValueError) as error:
            raise self._error(error) from None

    def __call__(self, element: Any) -> list[Any]:
        """Return elements and texts. Those from the tree know their parent."""
        try:
            result = self._compiled(element)
        except etree.XPathError as error:
            raise self._error(error) from None
        if isinstance(result, list) and not self._finds_namespaces:
            return result
        if isinstance(result, list):
            return [each for each in result if not isinstance(each, tuple)]
        return [f"{result:g}" if isinstance(result, float) else str(result)]

    def _error(self, error: Exception) -> PointerError:
        return PointerError(f"{quoted(self._written)} is not valid XPath 1.0: {str(error).lower()}")


def without_prefixes(expression: str) -> str:
    return _PREFIX.sub(lambda found: found[1] or "", expression)


def split(expression: str, sign: str) -> list[str]:
    """Split at a sign that is not within brackets or quotation marks."""
    parts, depth, start = [], 0, 0
    for found in _STRUCTURE.finditer(expression):
        depth += (found[0] in ("[", "(")) - (found[0] in ("]", ")"))
        if found[0] == sign and depth == 0:
            parts.append(expression[start : found.start()].strip())
            start = found.end()
    return [*parts, expression[start:].strip()]


def anywhere(pointer: str) -> str:
    """Return an entry pointer as an expression for the whole document."""
    branches = split(without_prefixes(pointer), "|")
    return " | ".join(
        b if b.startswith(("/", "(")) else f"//{b.removeprefix('./')}" for b in branches
    )


def within_entry(pointer: str, entry_pointers: list[str]) -> Iterator[tuple[str, frozenset[str]]]:
    """Yield a pointer's branches from the entry, with names of elements that each needs.

    A relative path matches at any depth, and an absolute one loses the steps down to the entry.
    """
    for written in split(without_prefixes(pointer), "|"):
        branch = written.removesuffix("//text()")  # All of an element's text is one value.
        if branch.startswith("/"):
            path = _below_entry(branch, entry_pointers)
        elif branch.startswith("@"):
            path = f"./{branch}"
        else:
            path = f"descendant-or-self::{branch}" if _NAME_STEP(split(branch, "/")[0]) else branch
        steps = split(path.removeprefix("descendant-or-self::"), "/")
        names = (found[1] for step in steps if (found := _NAME_STEP(step)))
        yield path, frozenset(() if looks_outward(path) else names)


def leads_through_entry(pointer: str, entry_pointers: list[str]) -> bool:
    try:
        list(within_entry(pointer, entry_pointers))
    except PointerError:
        return False
    return True


def looks_outward(pointer: str) -> bool:
    """Whether it may find something around the entry."""
    steps = (step for branch in split(pointer, "|") for step in split(branch, "/"))
    return any(step.startswith(_OUTWARD_STEPS) for step in steps)


def _below_entry(absolute: str, entry_pointers: list[str]) -> str:
    steps = split(absolute, "/")
    names = [step.partition("[")[0] for step in steps]
    for entry in (
        branch for each in entry_pointers for branch in split(without_prefixes(each), "|")
    ):
        own = [step.partition("[")[0] for step in split(entry, "/")]
        if names[: len(own)] == own:
            return "/".join([".", *steps[len(own) :]])
        if own[-1] in names:
            return "/".join([".", *steps[names.index(own[-1]) + 1 :]])
    if absolute.startswith("//"):
        return f".{absolute}"
    raise PointerError(f"{quoted(absolute)} does not lead through the entry")


@dataclass(eq=False, slots=True)
class PointerRule:
    pointer: Pointer
    branches: list[tuple[XPath, frozenset[str]]]
    """Each with the names of elements that it needs, so that most need not be run."""
    options: dict[str, XPath]
    looks_outward: bool
    finds: int = 0


class Selectors:
    """The attribute values by which pointers choose elements, as in `cit[@type = 'example']`.

    Such a value is written as the place that its element gets.
    """

    def __init__(self, table: PointerTable) -> None:
        self._tested: dict[str, set[str]] = {}
        for pointer in table.pointers:
            literals = {double or single for double, single in _LITERAL.findall(pointer.path)}
            for name in _ATTRIBUTE.findall(pointer.path):
                self._tested.setdefault(name, set()).update(literals)

    def __contains__(self, attribute: tuple[str, Any]) -> bool:
        name, value = attribute
        literals = self._tested.get(name, ())
        return value in literals or any(len(each) > 3 and each in value for each in literals)


def rules_within_entries(table: PointerTable) -> list[PointerRule]:
    entries = [pointer.path for pointer in table.pointers if pointer.kind == "entry"]
    rules = []
    for pointer in sorted(table.pointers, key=lambda pointer: KINDS.index(pointer.kind)):
        if pointer.kind in _ALSO_OUTSIDE_ENTRIES and not leads_through_entry(pointer.path, entries):
            continue
        paths = within_entry(pointer.path, entries)
        branches = [(XPath(path, pointer.path), names) for path, names in paths]
        rules.append(PointerRule(pointer, branches, _options(pointer), looks_outward(pointer.path)))
    return rules


def rules_outside_entries(table: PointerTable) -> list[PointerRule]:
    rules = []
    for pointer in table.pointers:
        if pointer.kind in _ALSO_OUTSIDE_ENTRIES and not looks_outward(pointer.path):
            xpath = XPath(anywhere(pointer.path), pointer.path)
            rules.append(PointerRule(pointer, [(xpath, frozenset())], {}, looks_outward=False))
    return rules


def _options(pointer: Pointer) -> dict[str, XPath]:
    return {name: XPath(getattr(pointer, name)) for name in EXPRESSIONS if getattr(pointer, name)}
