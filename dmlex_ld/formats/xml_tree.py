"""XML as light elements with line numbers, streamed, and with no way out of the file."""

import re
from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat

from dmlex_ld.findings import Report
from dmlex_ld.formats import codes
from dmlex_ld.formats.xml_doctype import DoctypeGuard

MAX_DEPTH = 200
_SEPARATOR = "\x1f"  # Cannot occur in XML.
_TEXT_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_ATTRIBUTE_ESCAPES = _TEXT_ESCAPES | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})
_needs_escape = re.compile(r'[&<>"\r\n\t]').search
_DECLARATION = re.compile(r"\s*(?:<\?xml\s[^<>]*\?>)?")
# Unless a file stands alone, expat drops undefined entities from attributes without a word.
_STANDALONE = '<?xml version="1.0" standalone="yes"?>'
_PROLOG = r"(?:\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]*\[.*?\]\s*>|[^>]*>))*+"
_ROOT = re.compile(_PROLOG + r"<(?:[\w.-]+:)?([\w.-]+)(?=\s|/?>)", re.DOTALL)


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


def split_name(key: str) -> tuple[str, str, str]:
    """Return the namespace, local name and prefix in a name as the parser gives it."""
    if _SEPARATOR not in key:
        return "", key, ""
    namespace, local, *prefix = key.split(_SEPARATOR)
    return namespace, local, prefix[0] if prefix else ""


def stream_elements(
    texts: Iterable[str], report: Report, detach: Callable[[Element, list[Element]], bool]
) -> Iterator[tuple[Element, Element | None]]:
    """Yield with its parent each finished element that `detach` picks, and last the root.

    `detach` gets an element and its ancestors. What it picks is not kept in the parent, so that
    a large file is never in memory whole.
    """
    parser = _Parser(report, detach)
    for text in texts:
        yield from parser.feed(text)
    yield from parser.feed("", final=True)


class _Parser:
    def __init__(self, report: Report, detach: Callable[[Element, list[Element]], bool]) -> None:
        self._report = report
        self._detach = detach
        self._open: list[Element] = []
        self._finished: list[tuple[Element, Element | None]] = []
        self._names: dict[str, tuple[str, str, str]] = {}
        self._started = False
        self._skipped_lines = 0
        self._first_line_shift = 0
        # The text is decoded already, so the encoding that the file declares is overruled.
        self._expat = parser = expat.ParserCreate("utf-8", _SEPARATOR)
        parser.namespace_prefixes = True
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.ProcessingInstructionHandler = self._instruction
        self._guard = DoctypeGuard(parser, report, self._line)

    def feed(self, text: str, *, final: bool = False) -> list[tuple[Element, Element | None]]:
        if not self._started:
            text = self._with_our_declaration(text)
        try:
            # Half a surrogate pair is left for expat to refuse, with its place.
            self._expat.Parse(text.encode(errors="surrogatepass"), final)
        except expat.ExpatError as error:
            raise self._malformed(error, text) from None
        finished, self._finished = self._finished, []
        return finished

    def _with_our_declaration(self, text: str) -> str:
        """Blank lines before the file's own are not well-formed, but are harmless."""
        skipped = found[0] if (found := _DECLARATION.match(text)) else ""
        self._skipped_lines += skipped.count("\n")
        if not text.strip():
            return ""
        self._started = True
        self._first_line_shift = len(skipped.rpartition("\n")[2]) - len(_STANDALONE)
        return _STANDALONE + text[len(skipped) :]

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _start(self, key: str, attributes: dict[str, str]) -> None:
        parts = self._names.get(key) or self._names.setdefault(key, split_name(key))
        self._open.append(Element(parts[1], attributes, self._line(), parts[0], parts[2]))
        if len(self._open) > MAX_DEPTH:
            message = f"elements are nested more than {MAX_DEPTH} deep"
            raise self._report.fail(codes.OVER_LIMIT, message, line=self._line())

    def _end(self, _key: str) -> None:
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

    def _text(self, text: str) -> None:
        self._open[-1].content.append(text)

    def _instruction(self, target: str, data: str) -> None:
        if self._open:
            instruction = Element(f"?{target}", {}, self._line())
            instruction.content.append(data)
            self._open[-1].content.append(instruction)

    def _malformed(self, error: expat.ExpatError, text: str) -> Exception:
        cause = expat.ErrorString(error.code)
        line = error.lineno + self._skipped_lines
        if cause == "undefined entity":
            return self._guard.undefined_entity(text, line)
        if "amplification" in cause:
            message = "entities expand to over 100 times the size of the file"
            return self._report.fail(codes.OVER_LIMIT, message, line=line)
        if "invalid token" in cause:
            cause = "a character is not allowed here (write & as &amp; and < as &lt;)"
        elif self._open and cause in ("mismatched tag", "no element found"):
            cause = f"<{self._open[-1].name}> from line {self._open[-1].line} is not closed"
        elif cause == "junk after document element":
            cause = "more follows the document element; put several roots inside one <root>"
        column = error.offset + 1 + (self._first_line_shift if error.lineno == 1 else 0)
        message = f"not well-formed XML at column {column}: {cause}"
        return self._report.fail(codes.SYNTAX_ERROR, message, line=line)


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
