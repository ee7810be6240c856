"""Ends the pipeline in a file: a document or a dataset in another format, or a proof."""

from collections.abc import Mapping
from dataclasses import replace

from dmlex_ld.capacity import collection_paused
from dmlex_ld.document import Content, Document, Reading, reading_of
from dmlex_ld.files.media import MediaFile
from dmlex_ld.files.target import output_stream
from dmlex_ld.findings import (
    Finding,
    InvalidDataError,
    Report,
    conforms,
)
from dmlex_ld.formats.files import write_file
from dmlex_ld.formats.registry import output_format
from dmlex_ld.model.spool import hold_whole
from dmlex_ld.pipeline import (
    StrPath,
    Verdict,
    contents_by_name,
    inputs_of,
    map_to_dmlex,
    media_of,
    own_iris,
    validate,
)
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.store import Store, as_store, store_folder


def write(
    document: Document,
    destination: StrPath,
    *,
    format: str | None = None,
    overwrite: bool = False,
    plain: bool = False,
) -> list[Finding]:
    """Write a document, unvalidated, and return what the format could not hold.

    A database's tables of the same names are replaced only if `overwrite` is set.
    `plain` leaves out all extensions, which the official schemas have no room for.
    """
    check_output(destination, store_folder(), inputs_of(document, reading_of(document).recipe))
    return _write(document, own_iris(document), destination, format, overwrite, plain)


def export(
    store: Store | StrPath,
    name: str,
    destination: StrPath,
    *,
    format: str | None = None,
    overwrite: bool = False,
    plain: bool = False,
) -> list[Finding]:
    """Write a dataset as it was loaded, and return what the format could not hold."""
    output_format(format, destination)
    opened = as_store(store)
    check_output(destination, opened.folder)
    generation = opened.generation()
    with collection_paused():
        document = Document(name, Reading([generation.source(name)], Report(name)))
    bases, about = [generation.dataset(name).iri], generation.given_metadata(name)
    return _write(document, bases, destination, format, overwrite, plain, about)


def write_proof(
    source: Document | InvalidDataError, destination: StrPath, *, media: StrPath | None = None
) -> Verdict:
    """Write the page to read before publishing, for a document or for why none could be read."""
    from dmlex_ld.web.proof import proof_page  # Flask is slow to import.

    contents: dict[str, Content] = {}
    media_files: dict[str, MediaFile] = {}
    if isinstance(source, InvalidDataError):
        findings, report = source.findings, Report(source.findings[-1].file)
    else:
        check_output(destination, store_folder(), inputs_of(source, reading_of(source).recipe))
        findings, report = [], reading_of(source).report
        contents = contents_by_name(source, source.name)
        for dictionary in reading_of(source).dictionaries:
            hold_whole(dictionary.root)
        for content in contents.values():
            media_files |= media_of(source, content, media, findings) or {}
        findings = validate(source).findings + findings
    with collection_paused():
        page = proof_page(report.file or "", contents, report.ledger, findings, media_files)
    with output_stream(destination) as stream:
        stream.write(page.encode(errors="backslashreplace"))
    return Verdict(conforms(findings), findings)


def _write(
    document: Document,
    bases: list[str],
    destination: StrPath,
    format: str | None,
    overwrite: bool,
    plain: bool,
    about: Mapping[str, str] | None = None,
) -> list[Finding]:
    chosen = output_format(format, destination)
    companion = reading_of(document).companion
    file = reading_of(document).report.file
    findings: list[Finding] = []
    if companion and companion.kind not in chosen.takes:
        document = map_to_dmlex(document, Report(file), bases[0])
        bases = own_iris(document)
        verdict = validate(document)
        if not verdict.conforms:
            raise InvalidDataError(verdict.findings)
        findings = verdict.findings
    with collection_paused():
        contents = reading_of(document).contents
        findings += write_file(
            contents, destination, chosen, bases, overwrite=overwrite, plain=plain, about=about
        )
    return [replace(each, file=each.file or file) for each in findings]
