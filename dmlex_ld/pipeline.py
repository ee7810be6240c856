"""The pipeline. `load_orders` shows all four stages:

1. read      formats/               a file in any format becomes DMLex, or stays a companion
2. validate  validation/            SHACL and the rules of the model
3. derive    derive/                RDF in the dmlex.ttl vocabulary, and its OntoLex view by OWL-RL
4. store     store/                 a new generation, published in one step
"""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from dmlex_ld.capacity import collection_paused
from dmlex_ld.derive.own_axioms import read_axioms
from dmlex_ld.document import Content, Document, Reading, reading_of
from dmlex_ld.files.codes import NO_CONTENT
from dmlex_ld.files.database_urls import is_url, shown
from dmlex_ld.files.media import MediaFile, MediaFolder
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import (
    Code,
    Finding,
    InvalidDataError,
    Report,
    Severity,
    UsageError,
    conforms,
)
from dmlex_ld.formats.files import read_file
from dmlex_ld.model import Dictionary
from dmlex_ld.model.terms import RELATIVE_BASE, is_iri
from dmlex_ld.recipe import Recipe, absolute, digests_of
from dmlex_ld.store.build.guards import check_counts
from dmlex_ld.store.disk.manifest import Dataset, StoreError
from dmlex_ld.store.disk.media import find_media
from dmlex_ld.store.disk.metadata import DatasetMetadata, checked_about
from dmlex_ld.store.index.alphabet import checked_alphabet
from dmlex_ld.store.names import DEFAULT_BASE_URL, checked_name, name_from_file, name_of_part
from dmlex_ld.store.store import Store, as_store

StrPath = str | os.PathLike[str]
_NOT_SHAPING: dict[str, Any] = {"front_matter": None, "suppliers": ()}
OPTIONS_KEPT = Code("options-kept", Severity.NOTE)


def contents_by_name(document: Document, name: str) -> dict[str, Content]:
    """Name a file's datasets. Several are told apart by their own names, or else numbered."""
    contents = reading_of(document).contents
    if len(contents) == 1:
        return {name: contents[0]}
    parts = [dictionary.part for dictionary in reading_of(document).dictionaries]
    names = [name_of_part(name, part) for part in parts if part]
    if len(set(names)) < len(contents):
        names = [f"{name}-{number}" for number in range(1, len(contents) + 1)]
    return dict(zip(names, contents, strict=True))


def own_iris(document: Document) -> list[str]:
    """Without a store, a dictionary's IRI is its `uri`, or else the one that `load` would give."""
    iris: list[str] = []
    for name, content in contents_by_name(document, document.name).items():
        uri = content.root.text("uri") if isinstance(content, Dictionary) else ""
        if is_iri(uri) and is_iri(f"{uri}/id") and uri not in iris:
            iris.append(uri)
        else:
            iris.append(DEFAULT_BASE_URL + name)
    return iris


@collection_paused()
def check_document(document: Document, shapes: Sequence[Path]) -> list[Finding]:
    """Return what breaks the rules of the document's kind, or a publisher's shapes."""
    from dmlex_ld.validation.checking import check, check_triples  # pySHACL is slow to import.

    reading = reading_of(document)
    report = Report(reading.report.file)
    for content, base in zip(reading.contents, own_iris(document), strict=True):
        if not isinstance(content, Dictionary):
            content.check(report)
            check_triples(content.asserted(base), shapes, report)
        elif shapes or reading.unrepaired is None:
            check(content, report, base=base, extra_shapes=shapes)
    if not shapes:
        report.problems += reading.unrepaired or ()
    return reading.describe(report)


@collection_paused()
def repair_document(document: Document) -> None:
    """Make the safe fixes, and add each to the document's findings: summed up, for an import.

    Raise InvalidDataError if they leave no entry.
    """
    from dmlex_ld.validation.repair.repairing import accept_losses, repair, summed_up

    reading = reading_of(document)
    repairs = Report()
    accept_losses(reading.report)
    if reading.companion:
        reading.companion.repair(repairs)
    had_entries = _has_entries(reading)
    reading.unrepaired = []
    for dictionary, base in zip(reading.dictionaries, own_iris(document), strict=False):
        reading.unrepaired += repair(dictionary, repairs, base=base)
    if reading.is_imported:
        reading.report.problems += summed_up(repairs.problems)
    else:
        reading.report.problems += repairs.problems
    if had_entries and not _has_entries(reading):
        raise reading.report.fail(NO_CONTENT, "no entry is left, since each was set aside")


def _has_entries(reading: Reading) -> bool:
    return any(dictionary.entries for dictionary in reading.dictionaries)


@collection_paused()
def map_to_dmlex(document: Document, report: Report, base: str) -> Document:
    """Map a companion to dictionaries. It never promised DMLex's rules, so they are repaired."""
    companion = reading_of(document).companion
    if companion is None:
        return document
    own_rules = Report(report.file)
    companion.check(own_rules)
    findings = own_rules.findings(())
    if not conforms(findings):
        raise InvalidDataError(report.findings(()) + findings)
    dictionaries = companion.as_dictionaries(base, report)
    reading = replace(reading_of(document), contents=dictionaries, report=report, is_imported=True)
    mapped = Document(document.name, reading)
    repair_document(mapped)
    return mapped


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


class Occasion(NamedTuple):
    """What a load is told for this once, and is no part of a recipe."""

    name: str | None = None
    history: bool = False
    message: str = ""
    author: str = ""
    force: bool = False
    reset_options: bool = False


class Order(NamedTuple):
    """One file to load."""

    source: StrPath | Document
    recipe: Recipe
    occasion: Occasion


class _Checked(NamedTuple):
    content: Content
    metadata: DatasetMetadata
    media: dict[str, MediaFile] | None
    reading: Reading
    occasion: Occasion


def read(
    path: StrPath,
    *,
    format: str | None = None,
    lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    pointers: StrPath | None = None,
    repair: bool | None = None,
    as_dmlex: bool | None = None,
    base_url: str = DEFAULT_BASE_URL,
    map: Sequence[str] = (),
    sheet: str | None = None,
    ili_map: StrPath | None = None,
    include_private: bool | None = None,
    publication: str | None = None,
) -> Document:
    """Read a file, a folder, an archive or, for "-", standard input. May raise InvalidDataError.

    `lang` is the language of headwords, and `target_lang` that of translations which name none.
    `pointers` is a file that says where the parts of an entry are, in any XML or in records.
    `map` says that of single columns or markers, as in "translation:ru=Russian". `sheet` names
    one of a workbook. `ili_map` is a file that gives the ILIs for a wordnet's synset offsets.
    `as_dmlex` maps a wordnet or an OntoLex lexicon to a dictionary. Its synset labels then refer
    to the IRIs that the synsets would have in a store with `base_url`.
    What the source marks as private is withheld, unless `include_private` is set. `publication`
    names the FieldWorks publication that is the public one.
    """
    recipe = Recipe(
        format=format,
        lang=lang,
        target_lang=target_lang,
        encoding=encoding,
        pointers=_path(pointers),
        map=(map,) if isinstance(map, str) else tuple(map),
        sheet=sheet,
        ili_map=_path(ili_map),
        publication=publication,
        include_private=include_private,
        repair=repair,
        as_dmlex=as_dmlex,
    )
    return read_by_recipe(os.fspath(path), recipe, base_url)


def read_by_recipe(path: str, recipe: Recipe, base_url: str = DEFAULT_BASE_URL) -> Document:
    reading = read_file(path, recipe)
    reading.recipe = replace(recipe.anchored(), source=_source_at(path))
    document = Document(_default_name(path), reading)
    if recipe.repair or reading.is_imported:
        repair_document(document)
    if recipe.as_dmlex:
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
        document = source if isinstance(source, Document) else read(source)
    except InvalidDataError as error:
        return Verdict(False, error.findings)
    findings = document.findings + check_document(document, list(map(Path, _paths(shapes))))
    findings.sort(key=lambda finding: finding.line or 0)
    return Verdict(conforms(findings, strict=strict), findings)


def load(
    store: Store | StrPath,
    *sources: StrPath | Document,
    name: str | None = None,
    shapes: StrPath | Sequence[StrPath] = (),
    strict: bool | None = None,
    about: Mapping[str, str] | None = None,
    media: StrPath | None = None,
    axioms: StrPath | None = None,
    alphabet: str | None = None,
    front_matter: StrPath | None = None,
    suppliers: StrPath | Sequence[StrPath] = (),
    history: bool = False,
    message: str = "",
    author: str = "",
    force: bool = False,
    reset_options: bool = False,
) -> Loaded:
    """Validate and publish files: all of them or, raising InvalidDataError, none.

    `about` may give a title, license, publisher and citation. `media` has sounds and pictures.
    `axioms` is a file of OWL-RL axioms, `alphabet` has letters between spaces, `front_matter`
    is a Markdown file, and `suppliers` are files that describe other dictionaries to link to.
    These options, and those that a document was read with, stay with the dataset until others
    are given, or `reset_options` is set.
    `history` keeps earlier versions from now on, with any `message` and `author` of each load.
    `force` goes on although much of a dataset would be removed.
    """
    recipe = Recipe(
        shapes=_paths(shapes),
        strict=strict,
        alphabet=alphabet,
        media=_path(media),
        front_matter=_path(front_matter),
        axioms=_path(axioms),
        suppliers=_paths(suppliers),
    )
    given: dict[str, Any] = checked_about(about or {})
    occasion = Occasion(name, history, message, author, force, reset_options)
    return load_by_recipe(as_store(store), sources, replace(recipe, **given), occasion)


def load_by_recipe(
    store: Store, sources: Sequence[StrPath | Document], given: Recipe, occasion: Occasion
) -> Loaded:
    if not sources or (occasion.name is not None and len(sources) > 1):
        raise UsageError("give at least one file, and only one if you give a name")
    return load_orders(store, [Order(source, given, occasion) for source in sources])


def load_orders(
    store: Store,
    orders: Sequence[Order],
    removed: Sequence[str] = (),
    portable: Callable[[str], dict[str, str]] = lambda name: {},
) -> Loaded:
    """Take files through the four stages. `portable` gives what a project keeps of a dataset."""
    from dmlex_ld.derive.quads import derive  # The reasoner is slow to import.
    from dmlex_ld.store.build.pending import PendingDataset
    from dmlex_ld.store.history.writer import Remark
    from dmlex_ld.store.suppliers import Supplier, warn_of_idle_suppliers

    findings: list[Finding] = []
    checked: dict[str, _Checked] = {}
    is_valid = True
    for order in orders:
        try:
            for name, each in _read_and_validate(store, *order, findings).items():
                if checked_name(name) in checked:
                    raise UsageError(f"two files would be named {name}; load each with a --name")
                checked[name] = each
        except InvalidDataError as error:  # One run reports the faults of all the files.
            findings += error.findings
            is_valid = False
    if not is_valid:
        raise InvalidDataError(findings)

    pending = []
    for name, (content, metadata, media, reading, occasion) in checked.items():
        remark = Remark(normalised(occasion.message), normalised(occasion.author))
        if any(remark) and not occasion.history and not _has_history(store, name):
            raise UsageError(f"{name} has no history to keep a message or author; add --history")
        pending.append(
            PendingDataset(
                name,
                derive(content, store.base_url + name, metadata.axioms),
                metadata,
                media,
                starts_history=occasion.history,
                remark=remark,
                is_forced=occasion.force,
                portable=portable(name),
                id_column=reading.report.ledger.id_field(),
                withheld=reading.report.ledger.withheld.texts,
                local_paths=None if metadata.recipe.include_private else reading.local_paths,
            )
        )

    is_forced = all(order.occasion.force for order in orders)
    try:
        datasets, changes = store.put(pending, [*removed, *_left_over(store, checked, is_forced)])
    except InvalidDataError as error:
        raise InvalidDataError(findings + error.findings) from None
    if any(order.recipe.suppliers for order in orders):
        suppliers = [Supplier(**each) for each in pending[0].metadata.suppliers]
        warn_of_idle_suppliers(suppliers, {each.language for each in datasets})
    return Loaded(datasets, findings, changes)


def _left_over(store: Store, loaded: Mapping[str, _Checked], is_forced: bool) -> list[str]:
    """Return the datasets that these files made when they held other dictionaries."""
    stems = {each.metadata.part_of or name for name, each in loaded.items()}
    left = []
    for dataset in store.datasets():
        if dataset.name not in loaded and dataset.name.startswith(tuple(stems)):
            with suppress(StoreError):  # Another dataset's damage is no reason to fail this load.
                if (store.generation().metadata(dataset.name).part_of or dataset.name) in stems:
                    left.append(dataset)
    for dataset in () if is_forced else left:
        check_counts(dataset.name, dataset.entries, 0)
    return [dataset.name for dataset in left]


def _read_and_validate(
    store: Store,
    source: StrPath | Document,
    given: Recipe,
    occasion: Occasion,
    findings: list[Finding],
) -> dict[str, _Checked]:
    """Return one file's datasets by name, and add its findings, or raise them if it is invalid."""
    if given.alphabet is not None:
        given = replace(given, alphabet=checked_alphabet(given.alphabet))
    if isinstance(source, Document):
        given = replace(reading_of(source).recipe, **given.given())
        stem, path = source.name, given.source
    else:
        path = os.fspath(source)
        stem, given = _default_name(path), replace(given, source=_source_at(path))
    stem = stem if occasion.name is None else checked_name(occasion.name)
    earlier = DatasetMetadata() if occasion.reset_options else _earlier_metadata(store, stem)
    earlier, recipe = earlier.without(given.emptied()), given.after(earlier.recipe)
    reminder = ""
    if kept := recipe.beyond(given):
        reminder = f"{stem} keeps its earlier options: {kept}. --reset-options forgets them"
        findings.append(Finding(Severity.NOTE, OPTIONS_KEPT.name, reminder))

    own: list[Finding] = []
    try:
        metadata = read_metadata(recipe, earlier, store.base_url, own)
        if isinstance(source, Document) and recipe.reads_like(given):
            document = source
        elif path is None or (isinstance(source, Document) and is_url(path)):
            raise UsageError("the document was read with other options; give `read` these too")
        else:
            document = read_by_recipe(path, recipe, store.base_url)
    except UsageError as error:
        raise UsageError(f"{error}\n{reminder}".strip()) from None

    # A document may be older than its file.
    shaping = [] if document is source else inputs_of(document, replace(recipe, **_NOT_SHAPING))
    digests = digests_of(shaping) if shaping else {}
    metadata = replace(metadata, inputs=inputs_of(document, recipe), digests=digests)
    # Where a folder is out of reach, as on another machine, the stored sounds stay.
    folder = None if recipe.has_lost("media") else recipe.media
    contents, lacking = contents_by_name(document, stem), list[Finding]()
    found = {name: media_of(document, each, folder, lacking) for name, each in contents.items()}
    own += validate(document, shapes=recipe.shapes).findings + lacking
    checked = {}
    for name, content in contents.items():
        media = found[name]
        if media is None and (occasion.reset_options or "media" in given.emptied()):
            media = {}
        part = replace(metadata.with_warnings(own), part_of="" if name == stem else stem)
        checked[name] = _Checked(content, part, media, reading_of(document), occasion)
    if not conforms(own, strict=bool(recipe.strict)):
        raise InvalidDataError(own)
    findings += own
    return checked


def read_metadata(
    recipe: Recipe, earlier: DatasetMetadata, base_url: str, findings: list[Finding]
) -> DatasetMetadata:
    """Read the recipe's further files. For one that is gone, the store has what it held."""
    from dmlex_ld.store.suppliers import read_suppliers

    axioms, front_matter, suppliers = earlier.axioms, earlier.front_matter, earlier.suppliers
    if recipe.axioms is not None and not recipe.has_lost("axioms"):
        report = Report(recipe.axioms)
        axioms = read_axioms(Path(recipe.axioms), report)
        axioms = axioms.replace(f"<{base_url}", f"<{RELATIVE_BASE}")
        findings += report.findings(())
    if recipe.front_matter is not None and not recipe.has_lost("front_matter"):
        report = Report(recipe.front_matter)
        front_matter = Source(Path(recipe.front_matter), report, takes_encoding=False).text()
    if recipe.suppliers and not recipe.has_lost("suppliers"):
        suppliers = [
            asdict(each) for file in recipe.suppliers for each in read_suppliers(Path(file))
        ]
    return DatasetMetadata(
        recipe.anchored(), axioms=axioms, front_matter=front_matter, suppliers=suppliers
    )


def _earlier_metadata(store: Store, name: str) -> DatasetMetadata:
    store.datasets()  # Other damage has another remedy.
    try:
        return store.earlier_metadata(name)
    except StoreError:
        raise StoreError(
            f"the options kept for {name} are damaged. Give them all again, with --reset-options"
        ) from None


def _path(given: StrPath | None) -> str | None:
    return None if given is None else os.fspath(given)


def _paths(given: StrPath | Sequence[StrPath]) -> tuple[str, ...]:
    paths = [given] if isinstance(given, str | os.PathLike) else given
    return tuple(os.fspath(each) for each in paths)


def _source_at(path: str) -> str | None:
    if path == "-":
        return None
    return shown(path) if is_url(path) else absolute(path)


def inputs_of(document: Document, recipe: Recipe) -> list[str]:
    named = filter(None, (recipe.source, *recipe.anchored().paths()))
    return sorted({*named, *reading_of(document).files})


def _has_history(store: Store, name: str) -> bool:
    return any(each.name == name and each.has_history for each in store.datasets())


def _default_name(path: str) -> str:
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises for too long a name)
        return name_from_file(f"{Path(os.path.abspath(path)).name}.folder")  # noqa: PTH100
    return name_from_file(shown(path))


def media_of(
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
    found = find_media(content, reading, folders, report)
    findings += reading.describe(report)
    return found if found or folder else None
