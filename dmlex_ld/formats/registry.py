"""Every format that we read or write, and which one a file is. Its name counts for nothing."""

import os
import pkgutil
import re
from importlib import import_module
from pathlib import PurePath
from typing import TYPE_CHECKING, cast

from dmlex_ld import formats
from dmlex_ld.files import codes
from dmlex_ld.files.database_urls import is_url
from dmlex_ld.files.source import Source
from dmlex_ld.files.target import PACKERS
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.findings import UsageError, quoted
from dmlex_ld.formats.declaration import Format, Likeness

if TYPE_CHECKING:
    from dmlex_ld.document import Companion


def _find_declarations() -> list[Format]:
    declared: list[Format] = []
    for module in pkgutil.walk_packages(formats.__path__, f"{formats.__name__}."):
        if module.ispkg:
            declared += getattr(import_module(module.name), "FORMATS", ())
    return sorted(declared, key=lambda format: format.rank)


FORMATS = {format.name: format for format in _find_declarations()}
READABLE = tuple(format.name for format in FORMATS.values() if format.reader)
WRITABLE = tuple(format.name for format in FORMATS.values() if format.writer)
WITH_POINTERS = {format.pointers: format for format in FORMATS.values() if format.pointers}
DATABASE_FORMAT = next(format for format in FORMATS.values() if format.url_reader)


_BY_PYGLOSSARY = "PyGlossary makes a tab file of it, which is: pyglossary {} words.txt"
_NOT_READ = (
    (
        "Lingvo DSL",
        re.compile(r"#(NAME|INDEX_LANGUAGE|CONTENTS_LANGUAGE)[ \t]+\"").match,
        _BY_PYGLOSSARY.format("FILE.dsl"),
    ),
    (
        "a StarDict dictionary",
        re.compile(r"StarDict's dict ifo file|[^\n]*\.(idx|dict\.dz)$").match,
        _BY_PYGLOSSARY.format("FILE.ifo"),
    ),
    (
        "a TBX termbase",
        re.compile(r"<(tbx|martif)>$").match,
        "It is ordered by concept, not by word. Export it as a spreadsheet, a language to a column",
    ),
)


def companion_class(kind: str) -> "type[Companion]":
    for format in FORMATS.values():
        if format.companion and format.companion[0] == kind:
            return cast("type[Companion]", format.code(format.companion[1]))
    raise ValueError(f"{kind} is no kind of dataset that this version knows")


def input_format(name: str) -> Format:
    if name not in READABLE:
        raise UsageError(f"cannot read {quoted(name)}; choose from {', '.join(READABLE)}")
    return FORMATS[name]


def output_format(name: str | None, destination: str | os.PathLike[str]) -> Format:
    """Return the named format or, without a name, the one that the file's extension means."""
    if is_url(os.fspath(destination)):
        if name not in (None, DATABASE_FORMAT.name):
            raise UsageError(f"a PostgreSQL database cannot be written as {quoted(name)}")
        return DATABASE_FORMAT
    if name is None:
        name = _name_by_extension(destination)
    if name in WRITABLE:
        return FORMATS[name]
    place = "standard output" if destination == "-" else destination
    problem = f"cannot write {quoted(name)}" if name else f"{place} names no format"
    raise UsageError(f"{problem}; choose one with --to: {', '.join(WRITABLE)}")


def _name_by_extension(file: str | os.PathLike[str]) -> str | None:
    path = PurePath(os.fspath(file).lower())
    if path.suffix in PACKERS:
        path = path.with_suffix("")
    extension = path.suffix.removeprefix(".")
    return next((each.name for each in FORMATS.values() if extension in each.extensions), None)


def detect(source: Source) -> Format:
    """Return the format that is surest of the file. Of equally sure ones, the first by rank."""
    head = source.head.lstrip()
    if not head:
        raise source.report.fail(codes.NO_CONTENT, "the file is empty")
    if head[:4].count("\0") == 2:
        message = "the file may be UTF-16. Save it as UTF-8, or add --encoding utf-16"
        raise source.report.fail(codes.BAD_ENCODING, message, line=1)
    root = root_name(head)
    for name, is_it, way in _NOT_READ:
        if is_it(head) or is_it(f"<{root}>") or is_it(source.path.name):
            raise source.report.fail(
                codes.UNKNOWN_FORMAT, f"this is {name}, which is not read. {way}"
            )
    for format in FORMATS.values():
        if root in format.xml_roots:
            return format
    likeness = {name: _likeness(format, source) for name, format in FORMATS.items()}
    surest = max(likeness, key=likeness.__getitem__)
    if likeness[surest] is not Likeness.NONE:
        return FORMATS[surest]
    message = (
        f"the file starts with {quoted(head.splitlines()[0])}, "
        f"which is none of the formats that are read: {', '.join(READABLE)}"
    )
    raise source.report.fail(codes.UNKNOWN_FORMAT, message)


def _likeness(format: Format, source: Source) -> Likeness:
    if format.recogniser is None:
        return Likeness.NONE
    return Likeness(format.code(format.recogniser)(source))
