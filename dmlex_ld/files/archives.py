"""Unpacks a zip or tar archive: plain files only, within one folder, and within the limits."""

import re
import stat
import tarfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Self

from dmlex_ld.files import codes
from dmlex_ld.files.media import readable_name
from dmlex_ld.files.source import MAX_BYTES, MAX_PACKING_RATIO, RATIO_STRETCH, Source
from dmlex_ld.findings import Report, quoted

MAX_FILES = 200_000
MAX_FOLDER_DEPTH = 40
_BLOCK = 1 << 20
_ENCRYPTED, _UTF8_FLAG = 0x1, 0x800
_USUAL_PACKING = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def is_archive(source: Source) -> bool:
    """A workbook is a zip archive, but one file to its reader."""
    if not _is_zip(source):
        return source.is_tar()
    with source.damage_reported(), zipfile.ZipFile(source.path) as archive:
        names = set(archive.namelist())
    return not ("[Content_Types].xml" in names or {"mimetype", "content.xml"} <= names)


def unpack(source: Source, folder: Path) -> list[str]:
    """Write an archive's files to an empty folder, and return the names of those passed over."""
    unpacker = _Unpacker(folder, source.report, source.path.stat().st_size)
    with source.damage_reported():
        if _is_zip(source):
            unpacker.unpack_zip(source.path)
        else:
            with source.measured_stream() as stream:
                unpacker.unpack_tar(stream)
    return unpacker.passed_over


def _is_zip(source: Source) -> bool:
    with source.damage_reported(), source.path.open("rb") as file:
        return file.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


def _is_litter(name: str) -> bool:
    """macOS adds its own files to every archive."""
    return Path(name).name.startswith(("._", ".DS_"))


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a damaged header for the archive's end, and would drop the rest silently."""

    @classmethod
    def frombuf(cls, buf: Any, encoding: str, errors: str) -> Self:
        try:
            return super().frombuf(buf, encoding, errors)
        except tarfile.HeaderError as error:
            if buf == bytes(tarfile.BLOCKSIZE):
                raise
            raise tarfile.ReadError(str(error)) from None


class _Unpacker:
    def __init__(self, folder: Path, report: Report, packed_size: int) -> None:
        self.passed_over: list[str] = []
        self._folder = folder
        self._report = report
        self._packed_size = packed_size
        self._members = 0

    def unpack_zip(self, path: Path) -> None:
        with zipfile.ZipFile(path) as archive:
            self._count_members(len(archive.infolist()))
            # The sizes that a zip states can be trusted this far: zipfile gives no more.
            for member in archive.infolist():
                self._check_size(member.file_size, member.compress_size)
            self._check_size(sum(each.file_size for each in archive.infolist()), self._packed_size)
            for member in archive.infolist():
                name = _zip_name(member)
                if name.endswith(("/", "\\")) or _is_litter(name):
                    continue
                if stat.S_IFMT(member.external_attr >> 16) not in (0, stat.S_IFREG, stat.S_IFIFO):
                    self.passed_over.append(name)
                    continue
                # zipfile would unpack gigabytes of any other kind in one step.
                if member.compress_type not in _USUAL_PACKING or member.flag_bits & _ENCRYPTED:
                    message = (
                        "the zip archive is encrypted, or packed in a rare way; unpack it first"
                    )
                    raise self._report.fail(codes.UNREADABLE, message)
                with archive.open(member) as content:
                    self._write(name, content, member.file_size)

    def unpack_tar(self, stream: IO[bytes]) -> None:
        try:
            with tarfile.open(fileobj=stream, mode="r|", tarinfo=_StrictHeader) as archive:
                for member in archive:
                    self._count_members(1)
                    name = readable_name(member.name)
                    if member.isdir() or _is_litter(name):
                        continue
                    is_plain = member.isreg() and not member.issparse()
                    if is_plain and (content := archive.extractfile(member)):
                        self._write(name, content, member.size)
                    else:
                        self.passed_over.append(name)
        except (tarfile.TarError, ValueError, RecursionError) as error:
            raise EOFError(error) from None

    def _count_members(self, more: int) -> None:
        self._members += more
        if self._members > MAX_FILES:
            raise self._report.fail(codes.OVER_LIMIT, f"the archive has over {MAX_FILES:,} files")

    def _check_size(self, size: int, packed_size: int) -> None:
        if size > MAX_BYTES:
            raise self._report.fail(codes.OVER_LIMIT, f"the content is over {MAX_BYTES >> 30} GB")
        if size > max(RATIO_STRETCH, packed_size * MAX_PACKING_RATIO):
            message = (
                f"the content is over {MAX_PACKING_RATIO} times its packed size; "
                "if the archive is genuine, unpack it first"
            )
            raise self._report.fail(codes.OVER_LIMIT, message)

    def _write(self, name: str, content: IO[bytes], size: int) -> None:
        path = self._place_of(name)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            file = path.open("xb")
        except OSError as error:
            message = f"cannot unpack {quoted(name)}: {error.strerror}"
            raise self._report.fail(codes.UNREADABLE, message) from None
        with file:
            while block := content.read(_BLOCK):
                if file.tell() + len(block) > size:
                    raise zipfile.BadZipFile(f"{quoted(name)} is larger than it says")
                file.write(block)

    def _place_of(self, name: str) -> Path:
        """An absolute name counts from the archive's top, as it does for tar and unzip."""
        steps = re.split(r"[/\\]+", re.sub(r"^[A-Za-z]:", "", name.replace("\0", "")))
        steps = [step for step in steps if step not in ("", ".")]
        if len(steps) > MAX_FOLDER_DEPTH:
            message = f"folders are nested more than {MAX_FOLDER_DEPTH} deep"
            raise self._report.fail(codes.OVER_LIMIT, message)
        path = self._folder.joinpath(*steps)
        if ".." in steps or not path.resolve().is_relative_to(self._folder):
            message = f"{quoted(name)} would be outside the archive, so nothing was read"
            raise self._report.fail(codes.OUTSIDE_REFERENCE, message)
        return path


def _zip_name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 and do not say so, which zipfile takes for code page 437."""
    if not member.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename
