"""Sounds and pictures, kept in one SQLite file so that no name from a dictionary becomes a path."""

import hashlib
import re
import shutil
import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from dmlex_ld.document import Content, media_references
from dmlex_ld.findings import Code, Report, Severity, quoted
from dmlex_ld.media_folder import MediaFile, MediaFolder, is_media
from dmlex_ld.sqlite_uri import sqlite_uri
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
    content: Content, folders: Sequence[MediaFolder], report: Report
) -> dict[str, MediaFile]:
    """Return the files that a dataset refers to, and report those that all the folders lack."""
    found = {}
    for reference, node in media_references(content, report.problems):
        name = media_name(reference)
        files = (each.files[own] for each in folders if (own := each.find(reference)))
        if name and (file := next(files, None)):
            found[name] = file
        elif not _is_elsewhere(reference):
            message = f"{quoted(reference)} is no sound or picture among the dataset's files"
            report.add(MISSING_MEDIA, message, node)
    return found


def write_media(folder: Path, files: Mapping[str, MediaFile]) -> None:
    with closing(sqlite3.connect(folder / MEDIA)) as database, database:
        database.execute("CREATE TABLE media (name TEXT PRIMARY KEY, content BLOB)")
        rows = ((name, file.read_bytes()) for name, file in files.items())
        database.executemany("INSERT INTO media VALUES (?, ?)", rows)


def carry_media_over(earlier: Path, folder: Path, content: Content) -> None:
    """Keep the files that are still in use. One whose entry was withdrawn must go with it."""
    used = {media_name(reference) for reference, _ in media_references(content)}
    with closing(_opened(earlier)) as database:
        unused = [row for row in database.execute("SELECT name FROM media") if row[0] not in used]
    if not unused:
        share_file(earlier / MEDIA, folder / MEDIA)
        return
    shutil.copyfile(earlier / MEDIA, folder / MEDIA)
    with closing(sqlite3.connect(folder / MEDIA)) as database:
        database.executemany("DELETE FROM media WHERE name = ?", unused)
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
