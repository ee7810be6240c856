"""XML as small trees that keep their lines, and what is needed to write it."""

import re
from collections.abc import Callable, Iterable, Iterator

from dmlex_ld.files.xml_input import MAX_DEPTH, Parser, split_name
from dmlex_ld.findings import Report

_TEXT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_ATTRIBUTE_ESCAPES = _TEXT_ESCAPES | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_needs_escape = re.compile(r'[&<>"\r\n\t]').search
_PROLOG = r"(?>\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]*\[.*?\]\s*>|[^>]*>))*+"
_ROOT = re.compile(_PROLOG + r"<(?:[\w.-]+:)?([\w.-]+)(?=\s|/?>)", re.DOTALL)
_NOT_IN_ID = re.compile(r"[^\w.\-·\u0300-\u036f]|[²³¹¼-¾ªºµ]")


class Element:
    __slots__ = ("attributes", "content", "line", "name", "namespace", "prefix")

    def __init__(
        self,
        name: str,
        attributes: dict[str, str],
        line: int,
        namespace: str = "",
        prefix: str = "",
    ) -> None:
        self.name = name
        """The local name. A processing instruction is "?target", with its data as content."""
        self.attributes = attributes
        """A key in a namespace is taken apart by `split_name`."""
        self.content: list[str | Element] = []
        self.line = line
        self.namespace = namespace
        self.prefix = prefix

    def elements(self) -> list["Element"]:
        return [item for item in self.content if isinstance(item, Element)]

    def text(self) -> str:
        """Return all the text within, that of descendants too."""
        return "".join(
            item if isinstance(item, str) else "" if item.name[0] == "?" else item.text()
            for item in self.content
        )


def root_name(head: str) -> str | None:
    """Return the local name of the document element, given the start of a file."""
    found = _ROOT.match(head)
    return found[1] if found else None


def stream_elements(
    texts: Iterable[str], report: Report, detach: Callable[[Element, list[Element]], bool]
) -> Iterator[tuple[Element, Element | None]]:
    """Yield with its parent each finished element that `detach` picks, and last the root.

    `detach` gets an element and its ancestors. What it picks is not kept in the parent, so that
    a large file is never in memory whole.
    """
    parser = _Elements(report, detach)
    for text in texts:
        parser.feed(text)
        yield from parser.take_finished()
    parser.feed("", final=True)
    yield from parser.take_finished()


class _Elements(Parser):
    def __init__(self, report: Report, detach: Callable[[Element, list[Element]], bool]) -> None:
        super().__init__(report)
        self._detach = detach
        self._open: list[Element] = []
        self._finished: list[tuple[Element, Element | None]] = []
        self._names: dict[str, tuple[str, str, str]] = {}
        self._expat.ProcessingInstructionHandler = self._instruction

    def take_finished(self) -> list[tuple[Element, Element | None]]:
        finished, self._finished = self._finished, []
        return finished

    def unclosed(self) -> tuple[str, int] | None:
        return (self._open[-1].name, self._open[-1].line) if self._open else None

    def start(self, key: str, attributes: dict[str, str]) -> None:
        parts = self._names.get(key) or self._names.setdefault(key, split_name(key))
        self._open.append(Element(parts[1], attributes, self.line(), parts[0], parts[2]))
        if len(self._open) > MAX_DEPTH:
            raise self.too_deep()

    def end(self, _key: str) -> None:
        element = self._open.pop()
        if not self._open:
            self._finished.append((element, None))
        elif self._detach(element, self._open):
            parent = self._open[-1]
            self._finished.append((element, parent))
            if parent.content and isinstance(last := parent.content[-1], str) and last.isspace():
                parent.content.pop()
        else:
            self._open[-1].content.append(element)

    def text(self, text: str) -> None:
        self._open[-1].content.append(text)

    def _instruction(self, target: str, data: str) -> None:
        if self._open:
            instruction = Element(f"?{target}", {}, self.line())
            instruction.content.append(data)
            self._open[-1].content.append(instruction)


def escape_text(text: str) -> str:
    return text.translate(_TEXT_ESCAPES) if _needs_escape(text) else text


def attribute(name: str, value: str) -> str:
    """Return ` name="value"`, escaped."""
    return f' {name}="{value.translate(_ATTRIBUTE_ESCAPES) if _needs_escape(value) else value}"'


def attribute_markup(attributes: dict[str, str], declared: dict[str, str]) -> str:
    """Write attributes, declaring the prefixes that are not yet in `declared`."""
    markup = []
    for key, value in attributes.items():
        namespace, local, prefix = split_name(key)
        if prefix and prefix != "xml" and declared.get(prefix) != namespace:
            declared[prefix] = namespace
            markup.append(attribute(f"xmlns:{prefix}", namespace))
        markup.append(attribute(f"{prefix}:{local}" if prefix else local, value))
    return "".join(markup)


def markup(element: Element, in_scope: dict[str, str]) -> str:
    """Write an element to stand where the given prefixes are bound ("" is the default)."""
    if element.name[0] == "?":
        return f"<{element.name} {element.text()}?>"
    declared = dict(in_scope)
    name = f"{element.prefix}:{element.name}" if element.prefix else element.name
    start = name
    if declared.get(element.prefix) != element.namespace:
        declared[element.prefix] = element.namespace
        start += attribute(f"xmlns:{element.prefix}".rstrip(":"), element.namespace)
    start += attribute_markup(element.attributes, declared)
    inner = "".join(
        escape_text(item) if isinstance(item, str) else markup(item, declared)
        for item in element.content
    )
    return f"<{start}>{inner}</{name}>" if inner else f"<{start}/>"


def xml_id(text: str) -> str:
    """Return text as an XML name, which it stays if it is one."""
    name = _NOT_IN_ID.sub("_", text)
    return name if name[:1].isalpha() or name[:1] == "_" else f"_{name}"


def unused_id(wanted: str, taken: dict[str, int]) -> str:
    """Take an id that is still free. `taken` has the last number tried on each."""
    identifier = wanted
    while identifier in taken:
        taken[wanted] += 1
        identifier = f"{wanted}-{taken[wanted]}"
    taken[identifier] = 1
    return identifier
