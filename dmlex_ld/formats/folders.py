"""A folder or an archive as one dataset: which files to read, and which were not read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from dmlex_ld.files import codes
from dmlex_ld.files.archives import MAX_FILES, is_archive, unpack
from dmlex_ld.files.media import MediaFolder, files_below, is_file_within, is_media
from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.findings import InvalidDataError, Report, counted, quoted
from dmlex_ld.formats.declaration import Format, Likeness
from dmlex_ld.formats.registry import detect
from dmlex_ld.importing.withholding import private_folder_of

_MOST_NAMED = 8
_is_backup = re.compile(
    r"(?:^|/)(?:backups?|old)/|(?:^|/)(?:~\$|copy of )|[-_ .](?:backup|copy(?: \(?\d+\)?)?)\.\w+$"
    r"|(?:~|\.(?:bak\d*|old|orig|tmp|fwbackup))$",
    re.IGNORECASE,
).search
_PAPERWORK = re.compile(
    r"(?:.*[-_ .])?(?:read[-_ ]?me|licen[cs]es?|copying|copyright|notice|authors|citation"
    r"|changes|changelog)(?:[-_ .].*)?|.*\.(?:md|pdf|xsd|dtd)|thumbs\.db|desktop\.ini",
    re.IGNORECASE,
)
_DATA_SUFFIXES = (".xml", ".json", ".jsonl", ".nvh", ".ttl", ".rdf", ".sql", ".sqlite")
_ANY_SYNTAX = ("xml", "json", "jsonl")
"""These formats take every file that no other does, so settings and schemas too."""


@contextmanager
def opened_folder(given: Source, opened: set[Path]) -> Iterator["Folder | None"]:
    """Yield the folder that a source is or holds, or None. `opened` is from `watching_files`."""
    with given.damage_reported():
        is_folder = given.path.is_dir()
    if is_folder:
        yield Folder(given.path.resolve(), given, opened)
    elif is_archive(given):
        with TemporaryDirectory() as scratch:
            root = Path(scratch).resolve()
            yield Folder(root, given, opened, passed_over=unpack(given, root))
    else:
        yield None


class Folder:
    def __init__(
        self, root: Path, given: Source, opened: set[Path], passed_over: list[str] | None = None
    ) -> None:
        self._root = root
        self._given = given
        self._opened = opened
        self._is_temporary = passed_over is not None
        self._passed_over = passed_over or []
        self._name = given.report.file or ""
        self._names: dict[Path, str] = {}
        self._rivals: set[Path] = set()
        self._home = ""
        listed = list(islice(files_below(root), MAX_FILES + 1))
        if len(listed) > MAX_FILES:
            raise given.report.fail(codes.OVER_LIMIT, f"the folder has over {MAX_FILES:,} files")
        for name, path in listed:
            if not given.recipe.include_private and (private := private_folder_of(name)):
                given.report.ledger.withheld.add(
                    "file", f"in the folder {quoted(private)}", name, ""
                )
            elif is_file_within(path, root):
                self._names[path] = name
            else:
                self._passed_over.append(name)

    @property
    def has_media(self) -> bool:
        return any(map(is_media, self._names.values()))

    def choose(self, format: Format | None, *, any_xml: bool = False) -> tuple[Source, Format]:
        """Return what to read, and how. With `any_xml`, that is the commonest kind of XML."""
        files = [p for p, n in self._names.items() if not is_media(n) and not _is_paperwork(n)]
        if len(self._names) == 1:
            files = list(self._names)
        files = [path for path in files if not _is_backup(self._names[path])] or files
        if len(files) == 1:
            source = self._source_of(files)
            return source, format or detect(source)
        formats = self._recognise(files)
        self._rivals = {
            source.path for source in formats if _is_dictionary(source, formats[source])
        }
        chosen = self._commonest_xml(formats) if any_xml else self._pick(formats, format)
        paths = [source.path for source in chosen]
        if len(paths) > 1:  # A part that is too damaged to be recognised must not go unnoticed.
            kinds = {(path.parent, path.suffix) for path in paths}
            self._rivals |= {path for path in files if (path.parent, path.suffix) in kinds}
        return self._source_of(paths), format or formats[chosen[0]]

    def _recognise(self, files: Sequence[Path]) -> dict[Source, Format]:
        formats = {}
        for path in files:
            source = self._given.like(path, Report(self._shown(path)))
            with suppress(InvalidDataError):
                formats[source] = detect(source)
        return formats

    def _commonest_xml(self, formats: dict[Source, Format]) -> list[Source]:
        by_root: dict[str, list[Source]] = {}
        for source in formats:
            if root := root_name(source.head.lstrip()):
                by_root.setdefault(root, []).append(source)
        if not by_root:
            raise self._no_dictionary()
        return max(by_root.values(), key=lambda group: sum(s.path.stat().st_size for s in group))

    def _pick(self, formats: dict[Source, Format], wanted: Format | None) -> list[Source]:
        sources = [source for source in formats if source.path in self._rivals]
        if wanted:
            sources = [s for s in formats if formats[s].name == wanted.name] or [
                s for s in sources if formats[s].serialization == wanted.serialization == "rdf"
            ]
            sources = [source for source in sources if source.path in self._rivals] or sources
        elif leading := [source for source in sources if formats[source].leads_folder]:
            sources = leading
        elif others := [source for source in sources if not formats[source].yields_in_folder]:
            sources = others
        families: dict[tuple[str, str | None], list[Source]] = {}
        for source in sources:
            format = formats[source]
            is_rdf = format.serialization == "rdf"  # Its syntaxes mix.
            families.setdefault(("" if is_rdf else format.name, format.picker), []).append(source)
        datasets = [each for group in families.values() for each in _datasets(group, formats)]
        if not datasets:
            raise self._no_dictionary()
        if len(datasets) > 1:
            held = _listed([self._names[dataset[0].path] for dataset in datasets])
            remedy = ", or a format with --from" if len(families) > 1 else ""
            message = f"it holds {held}, which are not one dataset. Name the file to read{remedy}"
            raise self._given.report.fail(codes.AMBIGUOUS_FOLDER, message)
        return datasets[0]

    def _no_dictionary(self) -> InvalidDataError:
        held = _listed([*self._names.values(), *self._passed_over]) or "no file"
        message = f"no file of it is a dictionary that can be read; it holds {held}"
        return self._given.report.fail(codes.UNREADABLE, message)

    def _source_of(self, paths: Sequence[Path]) -> Source:
        report = self._given.report
        source = self._given.like(paths[0], report)
        if len(paths) == 1:
            report.file = self._shown(paths[0])
        else:
            source.joined = [self._given.like(p, report.of_part(self._shown(p))) for p in paths]
        for each in (source, *source.joined):
            each.folder = self._root
        self._home = str(PurePosixPath(self._names[paths[0]]).parent)
        self._opened.clear()  # A look at a file's start is no reading.
        self._opened.update(paths)
        return source

    def _shown(self, path: Path) -> str:
        name = "".join(c if c.isprintable() else "?" for c in self._names[path])
        return str(Path(self._name, name))

    def finish(self, format: Format, references: Sequence[str]) -> MediaFolder:
        """Report the files that were not read, and return the sounds and pictures."""
        files = {name: path for path, name in self._names.items()}
        media = MediaFolder(files, self._home, format.media_folders)
        used = {name for name in map(media.find, set(references)) if name}
        if self._is_temporary:
            media.keep(used)
        unread = [
            p for p, name in self._names.items() if p not in self._opened and name not in used
        ]
        report = self._given.report.of_part(self._name)
        read = [name for path, name in self._names.items() if path in self._opened]
        if len(read) > 1:
            report.add(codes.FILES_READ, f"{len(read):,} files were read: {_by_folder(read)}")
        if rivals := [self._names[path] for path in unread if path in self._rivals]:
            message = f"these may hold entries too, and were not read: {_listed(rivals)}"
            report.add(codes.UNREAD_DICTIONARY, message)
        if self._passed_over:
            message = f"links and special files are not read: {_listed(self._passed_over)}"
            report.add(codes.UNREAD_DICTIONARY, message)
        if others := [self._names[path] for path in unread if path not in self._rivals]:
            count = counted(len(others), "file was", "files were")
            report.add(codes.UNREAD_FILES, f"{count} not read: {_listed(others)}")
        return media


def _is_paperwork(name: str) -> bool:
    """Tell a README, a licence or the like from a dictionary, such as copyright-terms.xml."""
    file = PurePosixPath(name)
    return file.suffix.lower() not in _DATA_SUFFIXES and bool(_PAPERWORK.fullmatch(file.name))


def _is_dictionary(source: Source, format: Format) -> bool:
    if format.yields_in_folder:
        return bool(format.code(format.recogniser)(source) > Likeness.SYNTAX)
    return format.name not in _ANY_SYNTAX or bool(re.search(r'[<:"]headword\b', source.head))


def _datasets(sources: list[Source], formats: dict[Source, Format]) -> list[list[Source]]:
    format = formats[sources[0]]
    if format.picker:
        picked: list[list[Source]] = format.code(format.picker)(sources)
        return picked
    # Programs keep earlier exports in folders below the real one.
    homes = {source.path.parent for source in sources if format.leads_folder}
    return [[source] for source in sources if homes.isdisjoint(source.path.parent.parents)]


def _by_folder(names: Sequence[str]) -> str:
    """Name some files of every folder, so that no folder is published unseen."""
    groups: dict[PurePosixPath, list[str]] = {}
    for name in names:
        groups.setdefault(PurePosixPath(name).parent, []).append(name)
    return "; ".join(map(_listed, groups.values()))


def _listed(names: Sequence[str]) -> str:
    named = ", ".join(
        quoted(name if len(name) < 60 else "…" + name[-58:]) for name in names[:_MOST_NAMED]
    )
    if len(names) > _MOST_NAMED:
        return f"{named} and {len(names) - _MOST_NAMED:,} more"
    return named
