"""Reading a file of any format into dictionaries, and writing them to another."""

import gc
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from dmlex_ld.findings import Finding, Report, UsageError, quoted
from dmlex_ld.formats import codes
from dmlex_ld.formats.detection import detect
from dmlex_ld.formats.dmlex_sql.urls import is_url, shown
from dmlex_ld.formats.registry import Format, implementation, input_format
from dmlex_ld.formats.resources import dictionaries_from
from dmlex_ld.formats.source import Source
from dmlex_ld.formats.target import Target, output_stream
from dmlex_ld.model import Dictionary, Node


@dataclass(frozen=True, slots=True)
class Reading:
    """What a file held, valid or not, and what the reader had to say about it."""

    dictionaries: list[Dictionary]
    report: Report

    def findings(self) -> list[Finding]:
        return self.report.findings(_roots(self.dictionaries))


def read_file(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    lang: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read a file, a PostgreSQL URL or, for "-", standard input. Raise InvalidDataError if not."""
    name = os.fspath(path)
    report = Report("standard input" if name == "-" else shown(name))
    if is_url(name):
        if format not in (None, "sql"):
            raise UsageError(f"a PostgreSQL database cannot be read as {quoted(format)}")
        with collection_paused():
            roots = implementation("dmlex_sql.postgresql:read")(name, report)
            return Reading(dictionaries_from(roots, lang, report), report)
    with _seekable(name) as file, collection_paused():
        source = Source(file, report, encoding)
        chosen = input_format(format) if format else detect(source)
        roots = implementation(chosen.reader)(source)
        return Reading(dictionaries_from(roots, lang, report), report)


def write_file(
    dictionaries: Sequence[Dictionary],
    destination: str | os.PathLike[str],
    format: Format,
    bases: Sequence[str],
    *,
    overwrite: bool = False,
) -> list[Finding]:
    """Replace a file or, since a database may hold more than we write, put tables in one."""
    name = os.fspath(destination)
    if not is_url(name) and format.name != "sqlite":
        with output_stream(name) as stream:
            return write_stream(dictionaries, stream, format, bases)
    report = Report()
    for dictionary in dictionaries:
        _report_left_behind(dictionary, format, report)
    sheets = implementation("dmlex_sql.rows:sheets_from")(dictionaries, report)
    database = "postgresql" if is_url(name) else "sqlite"
    implementation(f"dmlex_sql.{database}:write_tables")(sheets, name, overwrite)
    return report.findings(_roots(dictionaries))


def write_stream(
    dictionaries: Sequence[Dictionary], stream: IO[bytes], format: Format, bases: Sequence[str]
) -> list[Finding]:
    """Write dictionaries, whose IRIs are `bases`, and return what the format could not hold."""
    report = Report()
    for dictionary in dictionaries:
        _report_left_behind(dictionary, format, report)
    implementation(format.writer)(dictionaries, Target(stream, format.name, report, bases))
    return report.findings(_roots(dictionaries))


@contextmanager
def collection_paused() -> Iterator[None]:
    """Trees have no cycles, and searching millions of nodes for them takes most of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _roots(dictionaries: Sequence[Dictionary]) -> list[Node]:
    return [root for dictionary in dictionaries for root in dictionary.roots()]


def _report_left_behind(dictionary: Dictionary, format: Format, report: Report) -> None:
    for node in dictionary.root.walk():
        for extension in node.extensions:
            if extension.serialization != format.serialization:
                message = (
                    f"the {extension.serialization.upper()} extension {quoted(extension.name)} "
                    f"has no place in {format.name}, and was left behind"
                )
                report.tally(codes.LEFT_BEHIND, message, node)


def _is_pipe(name: str) -> bool:
    try:
        return Path(name).is_fifo()
    except OSError:  # Opening it will give the cause.
        return False


@contextmanager
def _seekable(name: str) -> Iterator[Path]:
    """Readers look at a file twice, so what comes through a pipe is kept in one."""
    if name != "-" and not _is_pipe(name):
        yield Path(name)
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with copy.open("wb") as kept:
            if name == "-":
                shutil.copyfileobj(sys.stdin.buffer, kept)
            else:
                with Path(name).open("rb") as pipe:
                    shutil.copyfileobj(pipe, kept)
        yield copy
