"""Sounds and pictures, kept in one SQLite file so that no name from a dictionary becomes a path."""

import hashlib
import re
import shutil
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from dmlex_ld.document import Content, Reading, media_references
from dmlex_ld.files.media import MediaFile, MediaFolder, Photograph, is_media, is_picture
from dmlex_ld.files.photographs import without_private_data
from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.findings import Code, Report, Severity, quoted
from dmlex_ld.importing.withholding import private_folder_of
from dmlex_ld.ledger import Withheld
from dmlex_ld.store.disk.layout import share_file

MEDIA = "media.sqlite"
MISSING_MEDIA = Code("missing-media", Severity.WARNING)
_is_elsewhere = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+:|//", re.IGNORECASE).match
_is_on_a_drive = re.compile(r"file:|[a-z]:|//", re.IGNORECASE).match


def media_name(reference: str) -> str | None:
    """Return the name that a sound or picture is stored and served under, if it can be."""
    text = unquote(reference).replace("\\", "/")
    if _is_elsewhere(reference) or "\0" in text or not is_media(text):
        return None
    name = PurePosixPath(text.lstrip("/"))
    if _is_on_a_drive(text):  # The folders of the author's machine are not for the public.
        digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
        return f"{digest}/{name.name}"
    return None if ".." in name.parts else str(name)


def find_media(
    content: Content, reading: Reading, folders: Sequence[MediaFolder], report: Report
) -> dict[str, MediaFile]:
    """Return the files that a dataset refers to, and report those that all the folders lack."""
    found = {}
    withholds = not reading.recipe.include_private
    for reference, node in media_references(content, report.problems):
        name, path = media_name(reference), reading.local_paths.get(reference, reference)
        owns = ((each, each.find(path)) for each in folders)
        files = (
            each.files[own]
            for each, own in owns
            if own and not (withholds and private_folder_of(own))
        )
        if name and (file := next(files, None)):
            found[name] = file
        elif not _is_elsewhere(reference):
            message = f"{quoted(reference)} is no sound or picture among the dataset's files"
            report.add(MISSING_MEDIA, message, node)
    if withholds:
        _withhold_from_photographs(found, reading.report.ledger.withheld)
    return found


def _withhold_from_photographs(files: dict[str, MediaFile], withheld: Withheld) -> None:
    what = "photograph", "with EXIF data, shown without it"
    withheld.forget(*what)  # A document may be loaded twice.
    for name, file in files.items():
        if is_picture(name) and without_private_data(content := file.read_bytes()) != content:
            files[name] = Photograph(file)
            withheld.add(*what, name, "")


def write_media(folder: Path, files: Mapping[str, MediaFile]) -> None:
    with closing(sqlite3.connect(folder / MEDIA)) as database, database:
        database.execute("CREATE TABLE media (name TEXT PRIMARY KEY, content BLOB)")
        rows = ((name, file.read_bytes()) for name, file in files.items())
        database.executemany("INSERT INTO media VALUES (?, ?)", rows)


def carry_media_over(
    earlier: Path, folder: Path, content: Content, local_paths: Mapping[str, str] | None
) -> None:
    """Keep the files that are still in use. One whose entry was withdrawn must go with it.

    With `local_paths`, what is private is withheld, which it may not have been before.
    """
    names: dict[str | None, str | None] = {}
    for reference, _ in media_references(content):
        for former in (reference, (local_paths or {}).get(reference, reference)):
            names[media_name(former)] = media_name(reference)
    changes: dict[str, tuple[str | None, bytes | None]] = {}
    with closing(_opened(earlier)) as database:
        for (name,) in database.execute("SELECT name FROM media").fetchall():
            cleaned = None
            if local_paths is not None and name in names and is_picture(name):
                stored = read_media(earlier, name) or b""
                cleaned = None if (new := without_private_data(stored)) == stored else new
            if cleaned or names.get(name) != name:
                changes[name] = names.get(name), cleaned
    if not changes:
        share_file(earlier / MEDIA, folder / MEDIA)
        return
    shutil.copyfile(earlier / MEDIA, folder / MEDIA)
    with closing(sqlite3.connect(folder / MEDIA)) as database:
        database.executemany(
            "UPDATE OR REPLACE media SET name = ?, content = IFNULL(?, content) WHERE name = ?",
            ((*change, name) for name, change in changes.items()),
        )
        database.execute("DELETE FROM media WHERE name IS NULL")
        database.commit()
        database.execute("VACUUM")


def _opened(folder: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{sqlite_uri(folder / MEDIA)}?immutable=1&mode=ro", uri=True)


def read_media(folder: Path, name: str, *, head_only: bool = False) -> bytes | None:
    if not (folder / MEDIA).exists():
        return None
    with closing(_opened(folder)) as database:
        column = "x''" if head_only else "content"
        row = database.execute(f"SELECT {column} FROM media WHERE name = ?", [name]).fetchone()
    return row[0] if row else None
