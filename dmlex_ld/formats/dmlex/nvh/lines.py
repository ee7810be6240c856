"""NVH's syntax, which knows nothing of DMLex: lines of `name: value`, nested by indentation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from dmlex_ld.files import codes
from dmlex_ld.findings import Report
from dmlex_ld.formats.dmlex.nvh import MISINDENTED

INDENT = "  "
_MAX_DEPTH = 100


@dataclass(eq=False, slots=True)
class Line:
    """A node. A line that is not `name: value` has no name, and all its text as the value."""

    name: str
    value: str
    number: int
    children: list["Line"] = field(default_factory=list)

    def child(self, name: str) -> "Line | None":
        return next((child for child in self.children if child.name == name), None)


Piece = tuple[Line | None, Line]
"""A node, after the top-level node that it is a child of, if any."""


def parse(texts: Iterable[str], report: Report, streamed: str) -> Iterator[Piece]:
    """Yield each top-level node. One named `streamed` comes empty, followed by its children."""
    indents: list[str] = []
    ancestors: list[Line] = []
    pending: Piece | None = None
    for number, raw in enumerate(texts, start=1):
        text = raw.lstrip("\ufeff")  # Joined files have byte-order marks within.
        content = text.lstrip()
        if not content:
            continue
        if content[0] == "#":
            report.tally(codes.TIDIED, "a comment was left out", line=number)
            continue
        name, colon, value = content.partition(":")
        if colon and name:
            line = Line(name.rstrip(), value.strip(" \t"), number)
        else:
            line = _without_colon(content.rstrip(), number, report)

        indent = text[: len(text) - len(content)]
        depth = (
            indents.index(indent) if indent in indents else _depth(indent, indents, line, report)
        )
        indents[depth:] = (indent,)
        ancestors[depth:] = (line,)
        if depth > 1 or (depth and ancestors[0].name != streamed):
            ancestors[depth - 1].children.append(line)
        else:
            if pending:
                yield pending
            pending = (ancestors[0] if depth else None, line)
    if pending:
        yield pending


def line_text(indent: str, name: str, value: str) -> str:
    return f"{indent}{name}: {value}\n" if value else f"{indent}{name}:\n"


def tree_text(line: Line, indent: str = "") -> str:
    """Return a node and its descendants as NVH."""
    own = line_text(indent, line.name, line.value) if line.name else f"{indent}{line.value}\n"
    return own + "".join(tree_text(child, indent + INDENT) for child in line.children)


def _without_colon(content: str, number: int, report: Report) -> Line:
    if not content.isidentifier():
        return Line("", content, number)
    message = "a name has no colon after it, and was read as a node without a value"
    report.tally(codes.UNUSUAL_FILE, message, line=number)
    return Line(content, "", number)


def _depth(indent: str, indents: list[str], line: Line, report: Report) -> int:
    """Return the depth of a line that is not level with any open node."""
    if not indents or indent.startswith(indents[-1]):
        if len(indents) >= _MAX_DEPTH:
            message = f"nodes are nested more than {_MAX_DEPTH} deep"
            raise report.fail(codes.OVER_LIMIT, message, line=line.number)
        return len(indents)
    if not indents[-1].startswith(indent):
        message = (
            "this line and the one before it are indented with different characters, such as "
            "tabs and spaces, so their nesting is unclear. Use one kind throughout"
        )
        raise report.fail(codes.SYNTAX_ERROR, message, line=line.number)
    message = "the indentation matches no line above; it was read as the next deeper level"
    report.add(MISINDENTED, message, line=line.number)
    return sum(len(other) < len(indent) for other in indents)
