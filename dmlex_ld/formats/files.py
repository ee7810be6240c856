"""Reading a file of any format, and writing its contents in another."""

import os
from collections.abc import Mapping, MutableSequence, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

from dmlex_ld.capacity import collection_paused, has_memory
from dmlex_ld.document import Companion, Content, Imported, Reading, media_references
from dmlex_ld.files.codes import OVER_LIMIT
from dmlex_ld.files.database_urls import is_url, shown
from dmlex_ld.files.media import MediaFolder
from dmlex_ld.files.source import Source, seekable, watching_files
from dmlex_ld.files.target import Target, output_stream
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.findings import Finding, InvalidDataError, Report, UsageError, quoted
from dmlex_ld.formats.declaration import Format
from dmlex_ld.formats.dmlex.resources import dictionaries_from
from dmlex_ld.formats.extensions import (
    report_extensions,
    with_given_metadata,
    with_metadata_as_notes,
    without_extensions,
)
from dmlex_ld.formats.folders import Folder, opened_folder
from dmlex_ld.formats.registry import DATABASE_FORMAT, FORMATS, detect, input_format
from dmlex_ld.importing.coverage import report_import
from dmlex_ld.importing.withholding import withhold_details
from dmlex_ld.model import Node
from dmlex_ld.model.languages import is_language, language_tag
from dmlex_ld.model.spool import hold_whole
from dmlex_ld.recipe import OPTIONS, Recipe, absolute

_MEMORY_TAKEN_FOR_GRANTED = 256 << 20
_NO_OPTIONS = Recipe()
_OF_SOME_FORMATS = ("map", "sheet", "pointers", "ili_map", "publication")


@collection_paused()
def read_file(path: str | os.PathLike[str], recipe: Recipe = _NO_OPTIONS) -> Reading:
    """Read a file, a PostgreSQL URL or, for "-", standard input. Raise InvalidDataError if not."""
    for tag in (recipe.lang, recipe.target_lang):
        if tag is not None and not is_language(language_tag(tag)):
            raise UsageError(f"{quoted(tag)} is not a language tag, such as en or pt-BR")
    named = input_format(recipe.format) if recipe.format else None
    if recipe.pointers is not None and recipe.format == "xml":
        named = None
    if named:
        _check_choices(recipe, named)
    reading = _read(os.fspath(path), recipe, named)
    if not recipe.include_private:
        reading.local_paths = withhold_details(reading.contents, reading.report.ledger.withheld)
    return reading


def _read(name: str, recipe: Recipe, named: Format | None) -> Reading:
    report = Report("standard input" if name == "-" else shown(name))
    if is_url(name):
        _check_choices(recipe, DATABASE_FORMAT)
        return _as_reading(_read_database(name, recipe.format, report), recipe.lang, report)
    with seekable(name) as file, watching_files() as opened:
        source = _source(file, report, recipe)
        with opened_folder(source, opened) as folder:
            if folder:
                any_xml = recipe.pointers is not None and not named
                source, named = folder.choose(named, any_xml=any_xml)
            if recipe.pointers is not None and _is_xml(source, named):
                _check_choices(
                    replace(recipe, pointers=None, publication=None), input_format("xml")
                )
                found = _read_by_pointers(source, recipe.pointers)
            else:
                source.is_format_named = recipe.format is not None
                named = named or detect(source)
                _check_choices(recipe, named)
                _require_room_to_hold(source, named)
                found = named.code(named.reader)(source)
            reading = _as_reading(found, recipe.lang, report)
            if named:
                reading.media = _media_with(reading, source, named, folder)
    # What was unpacked or piped is gone by now.
    reading.files = sorted(absolute(str(each)) for each in opened if each.exists())
    return reading


def _source(path: Path, report: Report, recipe: Recipe) -> Source:
    lang, target_lang = (tag and language_tag(tag) for tag in (recipe.lang, recipe.target_lang))
    source = Source(path, report, recipe.encoding, lang, target_lang)
    source.recipe = recipe
    return source


def draft_pointers(file: str, recipe: Recipe = _NO_OPTIONS) -> str:
    """Return a pointer file for a spreadsheet, a Toolbox file or any XML."""
    from dmlex_ld.guessing.xml_draft import draft  # lxml is slow to import.

    with (
        seekable(file) as path,
        opened_folder(source := _source(path, Report(file), recipe), set()) as folder,
    ):
        if folder:
            source, _ = folder.choose(None)
        format = input_format("xml") if _is_xml(source, None) else detect(source)
        _check_choices(recipe, format)
        if format.drafter:
            return str(format.code(format.drafter)(source))
        if "pointers" in format.choices and format.pointers:
            return format.pointer_file.read_text("utf-8")
        if root_name(source.head.lstrip()) in (tei := input_format("tei")).xml_roots:
            return str(tei.code("reader:draft")(source))
        return draft(source, Path(file).name)


def _is_xml(source: Source, format: Format | None) -> bool:
    """Tell whether pointers are paths into XML, and not the names of a record's fields."""
    if format is None:
        with suppress(InvalidDataError):
            format = (
                None
                if source.head.lstrip().startswith("<")
                else detect(source.like(source.path, Report()))
            )
    return format is None or "pointers" not in format.choices


def _check_choices(recipe: Recipe, format: Format) -> None:
    """One from an earlier load may be for the format that the dictionary had then."""
    for name in recipe.given():
        if name not in _OF_SOME_FORMATS or name in recipe.inherited:
            continue
        if name == "pointers" and name not in format.choices:
            raise UsageError(
                f"pointers are for XML, and take the place of the format {format.name}"
            )
        if name not in format.choices:
            takers = ", ".join(each.name for each in FORMATS.values() if name in each.choices)
            option = OPTIONS[name]["flag"]
            raise UsageError(f"{option} is not for {format.title}, but for: {takers}")


def _require_room_to_hold(source: Source, format: Format) -> None:
    if not format.memory_per_byte:
        return
    size = sum(part.size for part in source.parts)
    needed = size * format.memory_per_byte
    if needed > _MEMORY_TAKEN_FOR_GRANTED and not has_memory(needed):
        message = (
            f"{format.title} is held in memory while it is read. These {size / 1e6:,.0f} MB need "
            f"about {needed / 1e9:.1f} GB, which is more than is free. Split the file, use a "
            "larger machine, or export DMLex XML, DMLex JSON or WN-LMF, which may have any size"
        )
        raise source.report.fail(OVER_LIMIT, message)


def _media_with(
    reading: Reading, source: Source, format: Format, folder: Folder | None
) -> MediaFolder | None:
    if folder:
        contents = reading.contents if folder.has_media else ()
        return folder.finish(
            format, [file for each in contents for file, _ in media_references(each)]
        )
    if not format.media_folders:
        return None
    with suppress(OSError):  # A file may be readable in a folder that is not.
        beside = MediaFolder.of(source.path.parent, format.media_folders)
        return beside if beside.files else None
    return None


def _as_reading(
    found: Imported | Companion | MutableSequence[Node], lang: str | None, report: Report
) -> Reading:
    if isinstance(found, Imported):
        from dmlex_ld.guessing.misreadings import check_reading  # Only imports need its data.

        report_import(found.dictionaries, report)
        for dictionary in found.dictionaries:
            check_reading(dictionary, report)
        return Reading(found.dictionaries, report, is_imported=True)
    if isinstance(found, Companion):
        return Reading([found], report)
    return Reading(dictionaries_from(found, lang, report), report)


def _read_database(url: str, format: str | None, report: Report) -> list[Node]:
    if format not in (None, DATABASE_FORMAT.name):
        raise UsageError(f"a PostgreSQL database cannot be read as {quoted(format)}")
    roots: list[Node] = DATABASE_FORMAT.code(DATABASE_FORMAT.url_reader)(url, report)
    return roots


def _read_by_pointers(source: Source, pointers: str) -> Imported:
    from dmlex_ld.formats.dml.reader import read_by_pointers  # lxml is slow to import.

    with seekable(pointers) as file:
        return read_by_pointers(source, Source(file, Report(pointers), takes_encoding=False))


def write_file(
    contents: Sequence[Content],
    destination: str | os.PathLike[str],
    format: Format,
    bases: Sequence[str],
    *,
    overwrite: bool = False,
    plain: bool = False,
    about: Mapping[str, str] | None = None,
) -> list[Finding]:
    """Replace a file or, since a database may hold more than we write, put tables in one.

    `about` has the title, licence and the like that were given to a load.
    """
    contents = [with_given_metadata(content, about or {}, format) for content in contents]
    name = os.fspath(destination)
    table_writer = format.url_writer if is_url(name) else format.file_updater
    if table_writer is None:
        with output_stream(name) as stream:
            return write_stream(contents, stream, format, bases, plain=plain, about=about)
    written = _prepare(contents, format, plain)
    format.code(table_writer)(written.contents, name, overwrite, written.report)
    return written.findings()


def write_stream(
    contents: Sequence[Content],
    stream: IO[bytes],
    format: Format,
    bases: Sequence[str],
    *,
    plain: bool = False,
    about: Mapping[str, str] | None = None,
) -> list[Finding]:
    """Write datasets, whose IRIs are `bases`, and return what the format could not hold."""
    written = _prepare(contents, format, plain)
    target = Target(stream, format.name, written.report, bases, {} if plain else about or {})
    format.code(format.writer)(written.contents, target)
    return written.findings()


def _prepare(contents: Sequence[Content], format: Format, plain: bool) -> Reading:
    """Return what is to be written, with the findings on its extensions."""
    if not format.holds_metadata:
        contents = [with_metadata_as_notes(content) for content in contents]
    written = Reading(contents, Report())
    if not format.writes_in_one_pass:
        for dictionary in written.dictionaries:
            hold_whole(dictionary.root)
    if plain:
        return without_extensions(written)
    report_extensions(written, format)
    return written
