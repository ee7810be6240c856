"""The folder of a static copy: only what changed is written, and only our own files are removed."""

import filecmp
import os
import shutil
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from dmlex_ld.findings import UsageError
from dmlex_ld.web.static_copy.addresses import PAGE

RECORD = ".dmlex-ld-files"
"""Lists the locations that we wrote, one a line. A file is listed before it is made."""
_OF_THE_HOST = ("CNAME",)


class Written(NamedTuple):
    location: str
    size: int
    checksum: int
    is_new: bool
    """Whether it differs from what was there."""
    is_for_offline: bool


def file_at(root: Path, location: str) -> str:
    name = unquote(location)
    return f"{root}/{name}{PAGE if name.endswith('/') or not name else ''}"


def put(root: Path, location: str, content: bytes, *, is_for_offline: bool = False) -> Written:
    file = file_at(root, location)
    try:
        with open(file, "rb") as stream:  # noqa: PTH123 (a Path takes longer to make than this)
            is_new = stream.read() != content
        draft = f"{file}.part"
    except FileNotFoundError:
        _announce(root, location)
        os.makedirs(file.rpartition("/")[0], exist_ok=True)  # noqa: PTH103
        is_new, draft = True, file
    if is_new:
        with open(draft, "wb") as stream:  # noqa: PTH123
            stream.write(content)
        if draft != file:  # A visitor may be reading the earlier one.
            os.replace(draft, file)  # noqa: PTH105
    return Written(location, len(content), zlib.crc32(content), is_new, is_for_offline)


def put_copy(root: Path, location: str, original: Path) -> Written:
    file = Path(file_at(root, location))
    is_new = not (file.exists() and filecmp.cmp(original, file, shallow=False))
    if is_new:
        _announce(root, location)
        file.parent.mkdir(parents=True, exist_ok=True)
        Path(shutil.copyfile(original, f"{file}.part")).replace(file)
    return Written(location, original.stat().st_size, 0, is_new, is_for_offline=False)


def _announce(root: Path, location: str) -> None:
    """So the next run knows of the file, even if this one is killed."""
    with open(f"{root}/{RECORD}", "ab", buffering=0) as stream:  # noqa: PTH123
        stream.write(f"{location}\n".encode())


class Record:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._file = root / RECORD
        names = [each.name for each in root.iterdir()] if root.exists() else []
        others = [name for name in names if name[0] != "." and name not in _OF_THE_HOST]
        if others and RECORD not in names:
            raise UsageError(
                f"{root} has other files, such as {min(others)}; give a new folder, "
                "or one that `static` wrote"
            )
        root.mkdir(parents=True, exist_ok=True)
        self._file.touch()
        self._earlier = set(self._file.read_text("ascii", errors="replace").split("\n")[:-1])

    def finish(self, locations: Iterable[str]) -> int:
        """Remove what earlier runs wrote and this one did not. Return how many files that is."""
        kept = set(locations)
        by_folded = (
            {unquote(each).casefold(): each for each in kept} if self._earlier - kept else {}
        )
        removed = 0
        for location in sorted(self._earlier - kept, reverse=True):
            file = Path(file_at(self._root, location))
            heir = by_folded.get(unquote(location).casefold())
            with suppress(OSError, ValueError):
                # Where case does not count, a word that changed its case has the same file.
                is_heirs = heir is not None and file.samefile(file_at(self._root, heir))
                if file.resolve().is_relative_to(self._root.resolve()) and not is_heirs:
                    Path(f"{file}.part").unlink(missing_ok=True)
                    removed += file.exists()
                    file.unlink(missing_ok=True)
                    self._remove_empty(file.parent)
        put(self._root, RECORD, "".join(f"{each}\n" for each in sorted(kept)).encode())
        return removed

    def _remove_empty(self, folder: Path) -> None:
        while folder != self._root and not any(folder.iterdir()):
            folder.rmdir()
            folder = folder.parent
