"""The pipeline. `load` shows all four stages:

1. read      formats/               a file in any format becomes DMLex, or stays a companion
2. validate  checks.py, validation/ SHACL and the rules of the model
3. derive    derivation.py          RDF in the dmlex.ttl vocabulary, and its OntoLex view by OWL-RL
4. store     store/                 a new generation, published in one step

`write`, `export` and `write_proof` end in a file instead.
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.checks import check_document, map_to_dmlex, repair_document
from dmlex_ld.document import Content, Document, Reading, reading_of
from dmlex_ld.findings import Finding, InvalidDataError, Report, UsageError, conforms
from dmlex_ld.formats.common.choices import Choices
from dmlex_ld.formats.common.database_urls import shown
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.common.target import output_stream
from dmlex_ld.formats.common.values import normalised
from dmlex_ld.formats.files import read_file, write_file
from dmlex_ld.formats.registry import output_format
from dmlex_ld.media_folder import MediaFile, MediaFolder
from dmlex_ld.model.garbage import collection_paused
from dmlex_ld.model.spool import hold_whole
from dmlex_ld.naming import contents_by_name, own_iris
from dmlex_ld.ontolex.axiom_file import read_axioms
from dmlex_ld.rdf.terms import RELATIVE_BASE
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.disk.media import find_media
from dmlex_ld.store.disk.metadata import DatasetMetadata, checked_about
from dmlex_ld.store.index.own_alphabet import checked_alphabet
from dmlex_ld.store.names import DEFAULT_BASE_URL, checked_name, name_from_file
from dmlex_ld.store.store import Store, as_store

StrPath = str | os.PathLike[str]


@dataclass(frozen=True, slots=True)
class Verdict:
    conforms: bool
    findings: list[Finding]

    def __bool__(self) -> bool:
        return self.conforms


@dataclass(frozen=True, slots=True)
class Loaded:
    datasets: list[Dataset]
    findings: list[Finding]
    changes: dict[str, str]
    """For each dataset that replaced one of its name, how they differ, in words."""


class _Checked(NamedTuple):
    content: Content
    metadata: DatasetMetadata
    media: dict[str, MediaFile] | None


def read(
    path: StrPath,
    *,
    format: str | None = None,
    lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    pointers: StrPath | None = None,
    repair: bool = False,
    as_dmlex: bool = False,
    base_url: str = DEFAULT_BASE_URL,
    map: Sequence[str] = (),
    sheet: str | None = None,
    ili_map: StrPath | None = None,
) -> Document:
    """Read a file, a folder, an archive or, for "-", standard input. May raise InvalidDataError.

    `lang` is the language of headwords, and `target_lang` that of translations which name none.
    `pointers` is a file that says where the parts of an entry are, in any XML or in records.
    `map` says that of single columns or markers, as in "translation:ru=Russian". `sheet` names
    one of a workbook. `ili_map` is a file that gives the ILIs for a wordnet's synset offsets.
    `as_dmlex` maps a wordnet or an OntoLex lexicon to a dictionary. Its synset labels then refer
    to the IRIs that the synsets would have in a store with `base_url`.
    """
    choices = Choices(
        map=(map,) if isinstance(map, str) else tuple(map),
        sheet=sheet,
        pointers=None if pointers is None else os.fspath(pointers),
        ili_map=None if ili_map is None else os.fspath(ili_map),
    )
    reading = read_file(
        path, format=format, lang=lang, target_lang=target_lang, encoding=encoding, choices=choices
    )
    document = Document(_default_name(os.fspath(path)), reading)
    if repair or reading.is_imported:
        repair_document(document)
    if as_dmlex:
        document = map_to_dmlex(document, reading.report, base_url + document.name)
    elif reading.companion:
        with collection_paused():
            reading.companion.report_coverage(base_url + document.name, reading.report)
    return document


def validate(
    source: StrPath | Document, *, shapes: StrPath | Sequence[StrPath] = (), strict: bool = False
) -> Verdict:
    """Check a file against its model and any further SHACL shapes. If strict, warnings fail."""
    try:
        document = _read_if_path(source)
    except InvalidDataError as error:
        return Verdict(False, error.findings)
    findings = document.findings + check_document(document, _paths(shapes))
    findings.sort(key=lambda finding: finding.line or 0)
    return Verdict(conforms(findings, strict=strict), findings)


def load(
    store: Store | StrPath,
    *sources: StrPath | Document,
    name: str | None = None,
    shapes: StrPath | Sequence[StrPath] = (),
    strict: bool = False,
    about: Mapping[str, str] | None = None,
    media: StrPath | None = None,
    axioms: StrPath | None = None,
    alphabet: str | None = None,
    front_matter: StrPath | None = None,
    suppliers: StrPath | Sequence[StrPath] = (),
    history: bool = False,
    message: str = "",
    author: str = "",
) -> Loaded:
    """Validate and publish files: all of them or, raising InvalidDataError, none.

    `about` may give a title, license, publisher and citation. `media` has sounds and pictures.
    `axioms` is a file of OWL-RL axioms, `alphabet` has letters between spaces, `front_matter`
    is a Markdown file, and `suppliers` are files that describe other dictionaries to link to.
    Each stays with the dataset until another is given.
    `history` keeps earlier versions from now on, with any `message` and `author` of each load.
    """
    from dmlex_ld.derivation import derive  # The reasoner is slow to import.
    from dmlex_ld.store.build.pending import PendingDataset
    from dmlex_ld.store.history.writer import Remark
    from dmlex_ld.store.suppliers import read_suppliers, warn_of_idle_suppliers

    if not sources or (name is not None and len(sources) > 1):
        raise UsageError("give at least one file, and only one if you give a name")
    given = checked_about(about or {})
    letters = None if alphabet is None else checked_alphabet(alphabet)
    preface = None if front_matter is None else _read_text(front_matter)
    outside = [each for file in _paths(suppliers) for each in read_suppliers(file)]
    remark = Remark(normalised(message), normalised(author))

    findings: list[Finding] = []
    given_axioms = None if axioms is None else _read_axioms(axioms, findings)
    documents = [_read_if_path(source) for source in sources]

    checked: dict[str, _Checked] = {}
    for document in documents:
        own_findings = validate(document, shapes=shapes).findings
        stem = document.name if name is None else name
        for dataset, content in contents_by_name(document, stem).items():
            if checked_name(dataset) in checked:
                raise UsageError(f"two files would be named {dataset}; load each with a --name")
            media_files = _find_media(document, content, media, own_findings)
            metadata = DatasetMetadata.of(given, own_findings, "" if dataset == stem else stem)
            checked[dataset] = _Checked(content, metadata, media_files)
        findings += own_findings
    if not conforms(findings, strict=strict):
        raise InvalidDataError(findings)

    opened = as_store(store)
    pending = []
    for dataset, each in checked.items():
        if any(remark) and not history and not _has_history(opened, dataset):
            raise UsageError(f"{dataset} has no history to keep a message or author; add --history")
        earlier = opened.lasting_metadata(dataset)
        own_axioms = earlier.axioms
        if given_axioms is not None:
            own_axioms = given_axioms.replace(f"<{opened.base_url}", f"<{RELATIVE_BASE}")
        quads = derive(each.content, opened.base_url + dataset, own_axioms)
        metadata = replace(
            each.metadata,
            axioms=own_axioms,
            alphabet=earlier.alphabet if letters is None else letters,
            front_matter=earlier.front_matter if preface is None else preface,
            suppliers=list(map(asdict, outside)) if suppliers else earlier.suppliers,
        )
        pending.append(
            PendingDataset(
                dataset, quads, metadata, each.media, starts_history=history, remark=remark
            )
        )

    datasets, changes = opened.put(pending)
    warn_of_idle_suppliers(outside, {each.language for each in datasets})
    return Loaded(datasets, findings, changes)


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
    generation = as_store(store).generation()
    with collection_paused():
        document = Document(name, Reading([generation.source(name)], Report(name)))
    return _write(document, [generation.dataset(name).iri], destination, format, overwrite, plain)


def write_proof(
    source: Document | InvalidDataError, destination: StrPath, *, media: StrPath | None = None
) -> Verdict:
    """Write the page to read before publishing, for a document or for why none could be read."""
    from dmlex_ld.web.proof.page import proof_page  # Flask is slow to import.

    contents: dict[str, Content] = {}
    media_files: dict[str, MediaFile] = {}
    if isinstance(source, InvalidDataError):
        findings, report = source.findings, Report(source.findings[-1].file)
    else:
        findings, report = validate(source).findings, reading_of(source).report
        contents = contents_by_name(source, source.name)
        for dictionary in reading_of(source).dictionaries:
            hold_whole(dictionary.root)
        for content in contents.values():
            media_files |= _find_media(source, content, media, findings) or {}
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
            contents, destination, chosen, bases, overwrite=overwrite, plain=plain
        )
    return [replace(each, file=each.file or file) for each in findings]


def _paths(given: StrPath | Sequence[StrPath]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given]


def _has_history(store: Store, name: str) -> bool:
    return any(each.name == name and each.has_history for each in store.datasets())


def _read_axioms(path: StrPath, findings: list[Finding]) -> str:
    report = Report(os.fspath(path))
    text = read_axioms(Path(path), report)
    findings += report.findings(())
    return text


def _read_text(path: StrPath) -> str:
    return Source(Path(path), Report(os.fspath(path)), takes_encoding=False).text()


def _default_name(path: str) -> str:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for too long a name)
        return name_from_file(f"{Path(os.path.abspath(path)).name}.folder")  # noqa: PTH100
    return name_from_file(shown(path))


def _read_if_path(source: StrPath | Document) -> Document:
    return source if isinstance(source, Document) else read(source)


def _find_media(
    document: Document, content: Content, folder: StrPath | None, findings: list[Finding]
) -> dict[str, MediaFile] | None:
    """Return a dataset's media files, and add a finding for each that the folder lacks."""
    reading = reading_of(document)
    if folder and not Path(folder).is_dir():
        raise UsageError(f"{folder} is no folder; --media needs the one with sounds and pictures")
    folders = [MediaFolder.of(Path(folder))] if folder else []
    folders += [reading.media] if reading.media else []
    if not folders:
        return None
    report = Report(reading.report.file)
    found = find_media(content, folders, report)
    findings += reading.describe(report)
    return found if found or folder else None
