"""Finds the sound or picture that a dictionary names, among files that have travelled."""

import os
import re
import tempfile
import unicodedata
import weakref
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple
from urllib.parse import unquote

from dmlex_ld.files.photographs import without_private_data

MEDIA_TYPES = {
    **dict.fromkeys(("ogg", "oga", "opus"), "audio/ogg"),
    **dict.fromkeys(("m4a", "mp4"), "audio/mp4"),
    **{name: f"audio/{name}" for name in ("wav", "flac", "aac", "webm")},
    "mp3": "audio/mpeg",
    **dict.fromkeys(("jpg", "jpeg"), "image/jpeg"),
    **dict.fromkeys(("tif", "tiff"), "image/tiff"),
    **{name: f"image/{name}" for name in ("png", "gif", "webp", "avif", "bmp")},
    "svg": "image/svg+xml",
}
_CODE_PAGES = ("cp850", "cp852", "cp866", "cp1252", "cp1251", "cp874", "cp932", "gbk", "cp949")


class _Kept(NamedTuple):
    """A stretch of a temporary file."""

    file: IO[bytes]
    start: int
    size: int
    owner: "MediaFolder"
    """The file closes with it."""

    def read_bytes(self) -> bytes:
        self.file.seek(self.start)
        return self.file.read(self.size)


class Photograph(NamedTuple):
    """One that is published without its maker and position."""

    original: "MediaFile"

    def read_bytes(self) -> bytes:
        return without_private_data(self.original.read_bytes())


MediaFile = Path | _Kept | Photograph


def size_of(file: MediaFile) -> int:
    if isinstance(file, Photograph):
        return size_of(file.original)
    return file.stat().st_size if isinstance(file, Path) else file.size


def is_media(name: str) -> bool:
    return PurePosixPath(name).suffix[1:].lower() in MEDIA_TYPES


def is_picture(name: str) -> bool:
    return MEDIA_TYPES.get(PurePosixPath(name).suffix[1:].lower(), "").startswith("image/")


def readable_name(name: str) -> str:
    """Read a file's name that is not UTF-8 as a zip's would be, in code page 437."""
    if re.search("[\udc80-\udcff]", name):
        return name.encode(errors="surrogateescape").decode("cp437")
    return name


def files_below(root: Path) -> Iterator[tuple[str, Path]]:
    """Yield each file with its name below the folder, in a fixed order, except hidden ones."""
    for parent, folders, files in os.walk(root):
        folders[:] = sorted(name for name in folders if name[0] != "." and name != "__MACOSX")
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for path in (Path(parent, name) for name in sorted(files + links) if name[0] != "."):
            yield readable_name(path.relative_to(root).as_posix()), path


def is_file_within(file: Path, root: Path) -> bool:
    try:
        return file.is_file() and file.resolve().is_relative_to(root)
    except OSError:
        return False


class MediaFolder:
    """`home` is the dictionary's folder among the files, and `usual` its folders for media."""

    def __init__(self, files: Mapping[str, Path], home: str = "", usual: Sequence[str] = ()):
        self.files: dict[str, MediaFile] = {n: f for n, f in files.items() if is_media(n)}
        self._starts = [PurePosixPath(home, folder) for folder in ("", *usual)]
        self._by_folded: dict[str, list[str]] = {}
        for name in self.files:
            self._by_folded.setdefault(_folded(PurePosixPath(name).name), []).append(name)

    @classmethod
    def of(cls, folder: Path, usual: Sequence[str] = ()) -> "MediaFolder":
        """With `usual`, only those of its subfolders count."""
        root = folder.resolve()
        tops = [path for path in root.iterdir() if path.name.lower() in usual] if usual else [root]
        files = {
            PurePosixPath(top.relative_to(root).as_posix(), name).as_posix(): path
            for top in tops
            for name, path in files_below(top)
            if is_media(name) and is_file_within(path, root)
        }
        return cls(files, usual=usual)

    def find(self, reference: str) -> str | None:
        """Return the name of the one file that fits best, whatever its case and normal form."""
        for text in (unquote(reference), reference):
            for spelling in _spellings(text.replace("\\", "/")):
                wanted = PurePosixPath(spelling)
                if names := self._by_folded.get(_folded(wanted.name)):
                    return self._best(wanted, names)
        return None

    def _best(self, wanted: PurePosixPath, names: list[str]) -> str | None:
        for place in (
            os.path.normpath(start / wanted).replace("\\", "/") for start in self._starts
        ):
            if place in names:
                return place
            if same := [name for name in names if _folded(name) == _folded(place)]:
                return same[0]
        # The path may be one of the author's machine. uk/a.mp3 is no stand-in for us/a.mp3.
        path = _folded(f"/{wanted}")
        is_absolute = wanted.is_absolute() or ":" in path
        fitting = [
            name
            for name in names
            if path.endswith(_folded(f"/{name}")) or _folded(f"/{name}").endswith(path)
        ]
        if not fitting and is_absolute:
            fitting = names
        return fitting[0] if len(fitting) == 1 else None

    def keep(self, names: set[str]) -> None:
        """Copy these out of a folder that is about to go. The copy has no name, so cannot stay."""
        spool = tempfile.TemporaryFile()  # noqa: SIM115 (it lasts as long as this object)
        weakref.finalize(self, spool.close)
        kept: dict[str, MediaFile] = {}
        for name in names:
            start = spool.tell()
            kept[name] = _Kept(spool, start, spool.write(self.files[name].read_bytes()), self)
        self.files = kept
        for group in self._by_folded.values():
            group[:] = [name for name in group if name in kept]


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _spellings(name: str) -> Iterator[str]:
    """Yield a name, and what became of it if Windows zipped it in a code page."""
    yield name
    for code_page in _CODE_PAGES:
        with suppress(UnicodeError):
            yield unicodedata.normalize("NFC", name).encode(code_page).decode("cp437")
