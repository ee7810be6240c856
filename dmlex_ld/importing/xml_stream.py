"""An XML file as a tree without namespaces, from which finished entries are taken."""

import os
from collections.abc import Callable, Sequence
from copy import deepcopy
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from lxml import etree

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_input import MAX_DEPTH, Parser, split_name
from dmlex_ld.findings import Report, quoted
from dmlex_ld.importing.matches import Outcomes, pieces_in
from dmlex_ld.importing.xpaths import PointerRule
from dmlex_ld.ledger import Fate, Outcome

MAX_INCLUDES = 10_000
MAX_INCLUDED_AGAIN = 16 << 20
"""Bytes of files that were included before. They multiply, as entities do."""
_MOST_NESTED_INCLUDES = 10
_XINCLUDE = "http://www.w3.org/2001/XInclude"
_PIECE = 1 << 16
_CHARACTERS_PER_ELEMENT = 20
_INCLUDED = Outcome(Fate.MAPPED, "the entries that refer to it")


def neighbour(reference: str, referrer: Source, folder: Path, line: int | None = None) -> Source:
    """Open a file that another refers to, which must be within a folder."""
    report = referrer.report
    outside = f"{quoted(reference)} is not within this file's folder, so it is not read"
    try:
        parts = urlsplit(reference.replace("\\", "/").replace("\0", ""))
    except ValueError:  # It names a host, and names it badly.
        raise report.fail(codes.OUTSIDE_REFERENCE, outside, line=line) from None
    path = referrer.path.parent / unquote(parts.path).replace("\0", "")
    if parts.scheme or parts.netloc or not path.resolve().is_relative_to(folder.resolve()):
        raise report.fail(codes.OUTSIDE_REFERENCE, outside, line=line)
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for too long a name)
        message = f"it refers to {quoted(reference)}, and there is no such file beside it"
        raise report.fail(codes.UNREADABLE, message, line=line)
    shown = Path(report.file or "").parent / unquote(parts.path)
    other = Source(path, Report(str(shown)), lang=referrer.lang, target_lang=referrer.target_lang)
    other.recipe = referrer.recipe
    return other


class Tree:
    """`grown` is called whenever more has been read. It may remove elements that are not open."""

    def __init__(self, source: Source, grown: Callable[["Tree"], None]) -> None:
        self.root: Any = None
        self.open: list[Any] = []
        self.lines: dict[Any, int] = {}
        """Of the elements of the main file."""
        self.last: Any = None
        """The element that text would follow, or None if it would start the open one."""
        self._grown = grown
        self._staying = 0
        self._folder = source.path.parent
        self._reading: list[Path] = []
        self._includes = 0
        self._included_sizes: dict[Path, int] = {}
        self._included_again = 0
        self._texts: list[str] = []
        self.read(source)

    def read(self, source: Source) -> None:
        self._reading.append(source.path.resolve())
        parser = _Builder(self, source, is_main=len(self._reading) == 1)
        unseen = 0
        for text in source.texts():
            for start in range(0, len(text), _PIECE):
                parser.feed(text[start : start + _PIECE])
                unseen += _PIECE
                # `grown` searches all that stays in the tree, so the more stays, the less often.
                if self.open and unseen >= self._staying * _CHARACTERS_PER_ELEMENT:
                    self._grown(self)
                    unseen, self._staying = 0, len(self.lines)
        parser.feed("", final=True)
        self._reading.pop()
        self._grown(self)

    def include(self, attributes: dict[str, str], referrer: Source, line: int) -> None:
        href = attributes.get("href", "")
        source = neighbour(href, referrer, self._folder, line)
        self._includes += 1
        if source.path.resolve() in self._reading:
            raise referrer.report.fail(
                codes.OVER_LIMIT, f"{quoted(href)} includes itself", line=line
            )
        if self._includes > MAX_INCLUDES or len(self._reading) > _MOST_NESTED_INCLUDES:
            message = f"there are over {MAX_INCLUDES:,} includes, or they nest too deep"
            raise referrer.report.fail(codes.OVER_LIMIT, message, line=line)
        self._count_repeat(source, referrer, line)
        if attributes.get("parse") == "text":
            self.add_text(source.text())
            return
        if "xpointer" in attributes:
            message = f"the xpointer of an include was not applied: all of {quoted(href)} was read"
            referrer.report.add(codes.UNUSUAL_FILE, message, line=line)
        self.read(source)

    def _count_repeat(self, source: Source, referrer: Source, line: int) -> None:
        path = source.path.resolve()
        if path not in self._included_sizes:
            self._included_sizes[path] = sum(map(len, source.blocks()))
            return
        self._included_again += self._included_sizes[path]
        if self._included_again > MAX_INCLUDED_AGAIN:
            message = f"files included more than once add over {MAX_INCLUDED_AGAIN >> 20} MB"
            raise referrer.report.fail(codes.OVER_LIMIT, message, line=line)

    def add_text(self, text: str) -> None:
        self._texts.append(text)

    def place_text(self) -> None:
        """Put the text since the last tag in the tree at once: lxml copies all to add a piece."""
        if not self._texts:
            return
        text = "".join(self._texts)
        self._texts.clear()
        if self.last is not None:
            self.last.tail = (self.last.tail or "") + text
        else:
            self.open[-1].text = (self.open[-1].text or "") + text

    def remove(self, element: Any, *, joins_text: bool = False) -> None:
        """Take an element out of the tree. The text that follows it stays."""
        parent = element.getparent()
        previous = element.getprevious()
        if element is self.last:
            self.last = previous
        for each in element.iter():
            self.lines.pop(each, None)
        if parent is None:
            return
        if element.tail and (joins_text or not element.tail.isspace()):
            tail = element.tail if joins_text else f" {element.tail}"
            if previous is None:
                parent.text = (parent.text or "") + tail
            else:
                previous.tail = (previous.tail or "") + tail
        parent.remove(element)


class _Builder(Parser):
    def __init__(self, tree: Tree, source: Source, *, is_main: bool) -> None:
        super().__init__(source.report)
        self._tree = tree
        self._source = source
        self._lines = tree.lines if is_main else {}
        self._line_in_file = source.report.line_in_file
        self._names: dict[str, str] = {}
        self._depth_in_include = 0

    def start(self, key: str, attributes: dict[str, str]) -> None:
        tree, name = self._tree, self._names.get(key)
        if self._depth_in_include or (name is None and key.startswith(_XINCLUDE) and tree.open):
            self._depth_in_include += 1
            if self._depth_in_include == 1:
                tree.include(attributes, self._source, self.line())
            return
        tree.place_text()
        name = name or self._local(key)
        if tree.open:
            element = etree.SubElement(tree.open[-1], name)
        else:
            element = tree.root = etree.Element(name)
        for attribute, value in attributes.items():
            element.set(self._names.get(attribute) or self._local(attribute), value)
        self._lines[element] = self._line_in_file(self.line()) or 0
        tree.open.append(element)
        tree.last = None
        if len(tree.open) > MAX_DEPTH:
            raise self.too_deep()

    def end(self, _key: str) -> None:
        if self._depth_in_include:
            self._depth_in_include -= 1
        else:
            self._tree.place_text()
            self._tree.last = self._tree.open.pop()

    def text(self, text: str) -> None:
        if not self._depth_in_include:
            self._tree.add_text(text)

    def unclosed(self) -> tuple[str, int | None] | None:
        opened = self._tree.open
        return (opened[-1].tag, self._lines.get(opened[-1])) if opened else None

    def _local(self, key: str) -> str:
        return self._names.setdefault(key, split_name(key)[1])


class Includes:
    def __init__(self, rules: Sequence[PointerRule]) -> None:
        self.used: Outcomes = {}
        self._rules = [rule for rule in rules if rule.pointer.kind == "include"]
        needs = [names for rule in self._rules for _, names in rule.branches]
        self._names = tuple(set[str]().union(*needs)) if all(needs) else ()
        """An entry that refers to anything has an element of one of these, if they are known."""
        self._by_id: dict[str, Any] | None = None

    def fill_in(self, entry: Any, tree: Tree) -> bool:
        """Return False if the entry has to wait, since what it refers to may come later."""
        if not self._rules or next(entry.iter(*self._names), None) is None:
            return True
        references = self._references(entry)
        if references and tree.open:
            return False
        for reference, identifier in references:
            target = self._elements_by_id(tree.root).get(identifier)
            if target is not None and reference.getparent() is not None:
                self.used |= dict.fromkeys(pieces_in(target), _INCLUDED)
                copy = deepcopy(target)
                copy.tail = reference.tail
                reference.getparent().replace(reference, copy)
        return True

    def _references(self, entry: Any) -> list[tuple[Any, str]]:
        references = []
        for rule in self._rules:
            found = [each for xpath, _ in rule.branches for each in xpath(entry)]
            for element in found:
                if "target" in rule.options and not isinstance(element, str) and _is_bare(element):
                    targets = rule.options["target"](element)[:1]
                    references += [(element, str(each).removeprefix("#")) for each in targets]
        return references

    def _elements_by_id(self, root: Any) -> dict[str, Any]:
        if self._by_id is None:
            self._by_id = {element.get("id"): element for element in root.xpath("//*[@id]")}
        return self._by_id


def _is_bare(reference: Any) -> bool:
    """One with a text of its own would lose that."""
    return not "".join(reference.itertext()).strip()
