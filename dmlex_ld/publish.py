"""The pipeline: read, validate, and then store or write."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from dmlex_ld.findings import (
    Finding,
    InvalidDataError,
    Problem,
    Report,
    UsageError,
    conforms,
    quoted,
)
from dmlex_ld.formats.dmlex_sql.urls import shown
from dmlex_ld.formats.files import Reading, collection_paused, read_file, write_file
from dmlex_ld.formats.languages import language_tag
from dmlex_ld.formats.registry import output_format
from dmlex_ld.model import Dictionary
from dmlex_ld.rdf.terms import is_iri
from dmlex_ld.store.manifest import Dataset
from dmlex_ld.store.names import DEFAULT_BASE_URL, checked_name, name_from_file
from dmlex_ld.store.store import Store

StrPath = str | os.PathLike[str]
_is_language_tag = re.compile(r"([A-Za-z]{2,3}|[xX](?=-))(-[A-Za-z0-9]{1,8})*").fullmatch


@dataclass(frozen=True, slots=True)
class Document:
    """What one file held, valid or not."""

    name: str
    """The default name of its dataset."""
    _reading: Reading = field(repr=False)
    _unrepaired: list[Problem] | None = field(default=None, repr=False)
    """What a repair left, which spares checking again."""

    @property
    def findings(self) -> list[Finding]:
        """What reading had to report. `validate` adds the rules of the model."""
        return self._reading.findings()


@dataclass(frozen=True, slots=True)
class Verdict:
    conforms: bool
    findings: list[Finding]


@dataclass(frozen=True, slots=True)
class Loaded:
    datasets: list[Dataset]
    findings: list[Finding]


def read(
    path: StrPath,
    *,
    format: str | None = None,
    lang: str | None = None,
    encoding: str | None = None,
    repair: bool = False,
) -> Document:
    """Read a file, or standard input for "-". Raise InvalidDataError if it cannot be read."""
    if lang is not None and not _is_language_tag(language_tag(lang)):
        raise UsageError(f"{quoted(lang)} is not a language tag, such as en or pt-BR")
    reading = read_file(path, format=format, lang=lang, encoding=encoding)
    document = Document(name_from_file(shown(os.fspath(path))), reading)
    return _repaired(document) if repair else document


def validate(
    source: StrPath | Document, *, shapes: Sequence[StrPath] = (), strict: bool = False
) -> Verdict:
    """Check a file against DMLex and any further SHACL shapes. If strict, warnings fail too."""
    from dmlex_ld.validation.checking import check

    try:
        document = _document(source)
    except InvalidDataError as error:
        return Verdict(False, error.findings)
    dictionaries = document._reading.dictionaries
    report = Report(document._reading.report.file)
    if document._unrepaired is not None and not shapes:
        report.problems = document._unrepaired
    else:
        with collection_paused():
            for dictionary, base in zip(dictionaries, _own_iris(document), strict=True):
                check(dictionary, report, base=base, extra_shapes=[Path(file) for file in shapes])
    findings = document.findings + Reading(dictionaries, report).findings()
    findings.sort(key=lambda finding: finding.line or 0)
    return Verdict(conforms(findings, strict=strict), findings)


def load(
    store: Store,
    *sources: StrPath | Document,
    name: str | None = None,
    shapes: Sequence[StrPath] = (),
    strict: bool = False,
) -> Loaded:
    """Validate and publish files: all of them or, raising InvalidDataError, none."""
    if not sources or (name is not None and len(sources) > 1):
        raise UsageError("give at least one file, and only one if you give a name")
    named: dict[str, Dictionary] = {}
    findings: list[Finding] = []
    for document in map(_document, sources):
        findings += validate(document, shapes=shapes).findings
        for chosen, dictionary in _named(document, document.name if name is None else name):
            if named.setdefault(checked_name(chosen), dictionary) is not dictionary:
                raise UsageError(f"two files would be named {chosen}; load each with a --name")
    if not conforms(findings, strict=strict):
        raise InvalidDataError(findings)
    return Loaded(store.put(named), findings)


def write(
    document: Document, destination: StrPath, *, format: str | None = None, overwrite: bool = False
) -> list[Finding]:
    """Write a document, unvalidated, and return what the format could not hold.

    A database's tables of the same names are replaced only if `overwrite` is set.
    """
    return _write(
        document._reading.dictionaries, _own_iris(document), destination, format, overwrite
    )


def export(
    store: Store,
    name: str,
    destination: StrPath,
    *,
    format: str | None = None,
    overwrite: bool = False,
) -> list[Finding]:
    """Write a dataset as it was loaded, and return what the format could not hold."""
    output_format(format, destination)
    generation = store.generation()
    with collection_paused():
        dictionary = generation.source(name)
    return _write([dictionary], [generation.dataset(name).iri], destination, format, overwrite)


def _repaired(document: Document) -> Document:
    from dmlex_ld.validation.repairs.repairing import accept_losses, repair

    reading, left = document._reading, []
    accept_losses(reading.report)
    with collection_paused():
        for dictionary, base in zip(reading.dictionaries, _own_iris(document), strict=True):
            left += repair(dictionary, reading.report, base=base)
    return Document(document.name, reading, left)


def _write(
    dictionaries: list[Dictionary],
    bases: list[str],
    destination: StrPath,
    format: str | None,
    overwrite: bool,
) -> list[Finding]:
    chosen = output_format(format, destination)
    with collection_paused():
        return write_file(dictionaries, destination, chosen, bases, overwrite=overwrite)


def _document(source: StrPath | Document) -> Document:
    return source if isinstance(source, Document) else read(source)


def _named(document: Document, name: str) -> list[tuple[str, Dictionary]]:
    dictionaries = document._reading.dictionaries
    if len(dictionaries) == 1:
        return [(name, dictionaries[0])]
    return [(f"{name}-{number}", each) for number, each in enumerate(dictionaries, start=1)]


def _own_iris(document: Document) -> list[str]:
    """Without a store, a dictionary's IRI is its `uri`, or else the one that `load` would give."""
    iris: list[str] = []
    for name, dictionary in _named(document, document.name):
        uri = dictionary.root.text("uri")
        usable = is_iri(uri) and is_iri(f"{uri}/id") and uri not in iris
        iris.append(uri if usable else DEFAULT_BASE_URL + name)
    return iris
