"""An input file, whatever it is packed in and however it is encoded. Every reader opens one."""

import bz2
import codecs
import gzip
import lzma
import math
import os
import re
import shutil
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

from dmlex_ld.files import codes
from dmlex_ld.findings import InvalidDataError, Report, UsageError, quoted
from dmlex_ld.progress import track
from dmlex_ld.recipe import Recipe

MAX_BYTES = 16 << 30
"""Of one input, unpacked."""
MAX_PACKING_RATIO = 500
RATIO_STRETCH = 64 << 20
"""The ratio holds for each such stretch of the content, so padding does not hide a bomb."""
MAX_TOKEN = 16_000_000
"""Characters of one value. Parsers hold it whole, and some start it anew with every block."""
_BLOCK = 1 << 20
_HEAD = 1 << 16
_LONGEST_PREAMBLE = 1 << 24
_TELLING_LENGTH = 1 << 12
_PREAMBLE = re.compile(
    r"(?>\s+|#[^\r\n]*|<\?.*?(?:\?>|\Z)|<!--.*?(?:-->|\Z)"
    r"|<!DOCTYPE[^>\[]*+(?:\[.*?(?:\]\s*+>|\Z)|>))*+",
    re.DOTALL,
)
_UNPACKERS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"BZh": bz2.open,
}
_TAR_MARKS = (b"ustar\x0000", b"ustar  \x00")
_TAR_MARK_AT = 257
_DAMAGE = (
    *(OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile),
    *(ValueError, OverflowError, NotImplementedError),  # From a zip archive's list of files.
)
_NOT_CHARACTER_SETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']+)["']""")
_opened: ContextVar[set[Path]] = ContextVar("opened")


@contextmanager
def watching_files() -> Iterator[set[Path]]:
    """Yield the files that any Source opens meanwhile, so also those that a reader is led to."""
    token = _opened.set(set())
    try:
        yield _opened.get()
    finally:
        _opened.reset(token)


class Source:
    """A file to read, and the report that its findings go to."""

    def __init__(
        self,
        path: Path,
        report: Report,
        encoding: str | None = None,
        lang: str | None = None,
        target_lang: str | None = None,
        takes_encoding: bool = True,
    ) -> None:
        self.path = path
        self.report = report
        self.lang = lang
        """The language that the user gave, for content that names none."""
        self.target_lang = target_lang
        """The same for translations."""
        if encoding is not None and _codec(encoding) is None:
            raise UsageError(f"{quoted(encoding)} is not an encoding; one is windows-1252")
        self._given_encoding = encoding and _codec(encoding)
        self._takes_encoding = takes_encoding
        """Whether --encoding applies to this file, so that an error may advise it."""
        self.recipe = Recipe()
        self.is_format_named = False
        """Whether the user said which format it is, so that no doubt about that refuses it."""
        self.folder: Path | None = None
        """The folder that was given as a whole, if this is a file of one."""
        self.joined: list[Source] = []

    @property
    def parts(self) -> list["Source"]:
        """The files that make the dataset: this one, or those that the format's picker joined."""
        return self.joined or [self]

    def like(self, path: Path, report: Report) -> "Source":
        """Return another file, to be read with the same options."""
        other = Source(path, report, self._given_encoding, self.lang, self.target_lang)
        other.recipe = self.recipe
        return other

    def quiet(self) -> "Source":
        """Return it for a look ahead, whose remarks the real reading will make again."""
        return self.like(self.path, Report(self.report.file))

    def is_tar(self) -> bool:
        with self._unpacked() as (stream, _):
            return stream.read(_TAR_MARK_AT + 8).startswith(_TAR_MARKS, _TAR_MARK_AT)

    @cached_property
    def head_bytes(self) -> bytes:
        """The start of the unpacked content."""
        with self._unpacked() as (stream, _):
            head = stream.read(_HEAD)
        if head.startswith(_TAR_MARKS, _TAR_MARK_AT):
            raise self.report.fail(codes.UNREADABLE, "this is a tar archive; unpack it first")
        return head

    @cached_property
    def head(self) -> str:
        """The start of the text, for telling formats apart. Comments that fill it are skipped."""
        head = self._decoded(self.head_bytes)
        if len(self.head_bytes) < _HEAD or len(_PREAMBLE.sub("", head, count=1)) > _TELLING_LENGTH:
            return head
        with self._unpacked() as (stream, _):
            longer = self._decoded(stream.read(_LONGEST_PREAMBLE))
        return _PREAMBLE.sub("", longer, count=1)[:_HEAD] or head

    @cached_property
    def encoding(self) -> str:
        head = self.head_bytes
        for mark, encoding in _BYTE_ORDER_MARKS:
            if head.startswith(mark):
                return encoding
        given = self._given_encoding
        if given in ("utf-16", "utf-32"):  # Without a mark, these leave the byte order open.
            return f"{given}-{'be' if head and head[0] == 0 else 'le'}"
        if given:  # It stays with a dataset, whose file may since have been saved as UTF-8.
            is_resaved = "encoding" in self.recipe.inherited and self._is_utf8()
            return "utf-8" if is_resaved else given
        declared = _XML_ENCODING.match(head)
        return self._declared_encoding(declared[1].decode("latin-1")) if declared else "utf-8"

    @contextmanager
    def measured_stream(self) -> Iterator[IO[bytes]]:
        """Yield the unpacked content, once it is known to be within the limits on size."""
        self._check_size(self.size)
        with self._unpacked() as (stream, _):
            yield stream

    def blocks(self) -> Iterator[bytes]:
        with self.measured_stream() as stream:
            while block := stream.read(_BLOCK):
                yield block

    def texts(self) -> Iterator[str]:
        """Yield the text in pieces, without a byte-order mark and with LF line ends."""
        decoder = codecs.getincrementaldecoder(self.encoding)()
        line, unbroken = 1, 0
        held = ""  # A CR at the end of one block may be half of a CRLF.
        blocks = track(self.blocks(), "Reading", unit="MB", total=math.ceil(self.size / _BLOCK))
        try:
            for number, block in enumerate(blocks):
                text = held + decoder.decode(block)
                if number == 0:
                    text = text.lstrip("\ufeff")
                held = "\r" if text.endswith("\r") else ""
                if "\r" in text:
                    text = text.removesuffix("\r").replace("\r\n", "\n").replace("\r", "\n")
                last_break = max(map(text.rfind, '\n<"'))
                unbroken = len(text) - last_break - 1 + (unbroken if last_break < 0 else 0)
                line += text.count("\n")
                if unbroken > MAX_TOKEN:
                    raise too_long(self.report, "a value", line)
                yield text
            decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            line += error.object.count(b"\n", 0, error.start)
            raise self.undecodable(error, line) from None
        except UnicodeError as error:  # Codecs with escape sequences name no byte.
            message = f"the text is not valid {self.encoding.upper()} ({error})"
            raise self.report.fail(codes.BAD_ENCODING, message, line=line) from None
        if held:
            yield "\n"

    def undecodable(self, error: UnicodeDecodeError, line: int) -> InvalidDataError:
        """No code page is guessed: a wrong letter in a dictionary is worse than a question."""
        advice = "Save the file as UTF-8"
        if self._takes_encoding:
            advice += ", or name its encoding, as in --encoding windows-1252"
        name = (self.encoding if error.encoding == "charmap" else error.encoding).upper()
        message = f"byte 0x{error.object[error.start]:02X} is not valid {name}. {advice}"
        return self.report.fail(codes.BAD_ENCODING, message, line=line)

    def text(self) -> str:
        return "".join(self.texts())

    def lines(self) -> Iterator[str]:
        """Yield each line without its end."""
        rest, number = "", 1
        for text in self.texts():
            *whole, rest = (rest + text).split("\n")
            yield from whole
            number += len(whole)
            if len(rest) > MAX_TOKEN:
                raise too_long(self.report, "a line", number)
        if rest:
            yield rest

    def _decoded(self, start: bytes) -> str:
        return start.decode(self.encoding, errors="replace").lstrip("\ufeff")

    @cached_property
    def size(self) -> int:
        """Unpack once and keep nothing, since a reader would fill the memory before the limit."""
        with self._unpacked() as (stream, file):
            if stream is file:
                return self.path.stat().st_size
            size = stretch = stretch_start = 0
            while block := stream.read(_BLOCK):
                size, stretch = size + len(block), stretch + len(block)
                self._check_size(size)
                if stretch > RATIO_STRETCH:
                    if stretch > (file.tell() - stretch_start) * MAX_PACKING_RATIO:
                        message = (
                            f"the content is over {MAX_PACKING_RATIO} times its packed size; "
                            "if the file is genuine, unpack it first"
                        )
                        raise self.report.fail(codes.OVER_LIMIT, message)
                    stretch, stretch_start = 0, file.tell()
        return size

    def _check_size(self, size: int) -> None:
        if size > MAX_BYTES:
            message = f"the content is over {MAX_BYTES >> 30} GB; split it into several files"
            raise self.report.fail(codes.OVER_LIMIT, message)

    def _declared_encoding(self, name: str) -> str:
        codec = _codec(name)
        if codec is None:
            advice = "name one with --encoding" if self._takes_encoding else "declare UTF-8"
            raise self.report.fail(
                codes.BAD_ENCODING,
                f"the declared encoding {quoted(name)} is unknown; {advice}",
                line=1,
            )
        if codec.startswith(("utf-16", "utf-32")) or (codec != "utf-8" and self._is_utf8()):
            message = f"the file declares the encoding {quoted(name)}, but is UTF-8"
            self.report.add(codes.UNUSUAL_FILE, message, line=1)
            return "utf-8"
        # As in browsers: files that say Latin-1 use Windows' quotes and dashes.
        return "cp1252" if codec == "iso8859-1" else codec

    def _is_utf8(self) -> bool:
        """Text beyond ASCII in a code page is next to never valid UTF-8 by chance."""
        try:
            return False in set(map(str.isascii, codecs.iterdecode(self.blocks(), "utf-8")))
        except UnicodeError:
            return False

    @contextmanager
    def _unpacked(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """Yield the content, and the file that it comes from."""
        _opened.get(set()).add(Path(os.path.normpath(self.path)))
        with self.damage_reported(), ExitStack() as stack:
            file = stack.enter_context(self.path.open("rb"))
            self._check_size(self.path.stat().st_size)
            stream: IO[bytes] = file
            magic = stream.read(8)
            stream.seek(0)
            for start, unpack in _UNPACKERS.items():
                if magic.startswith(start):
                    stream = stack.enter_context(unpack(stream))
            yield stream, file

    @contextmanager
    def damage_reported(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            cause = getattr(error, "strerror", None) or f"it is damaged or cut short ({error})"
            raise self.report.fail(codes.UNREADABLE, f"cannot read the file: {cause}") from None


def too_long(report: Report, subject: str, line: int) -> InvalidDataError:
    message = f"{subject} has over {MAX_TOKEN:,} characters"
    return report.fail(codes.OVER_LIMIT, message, line=line)


def _codec(name: str) -> str | None:
    try:
        b"    ".decode(name, errors="replace")  # Refuses codecs that do not give text.
        codec = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return None if codec in _NOT_CHARACTER_SETS else codec


def _is_pipe(name: str) -> bool:
    try:
        return Path(name).is_fifo()
    except OSError:  # Opening it will give the cause.
        return False


@contextmanager
def seekable(name: str) -> Iterator[Path]:
    """Readers look at a file twice, so what comes through a pipe is kept in one."""
    if name != "-" and not _is_pipe(name):
        yield Path(name)
        return
    with TemporaryDirectory() as folder:
        copy = Path(folder, "input")
        with copy.open("wb") as kept:
            if name == "-":
                shutil.copyfileobj(sys.stdin.buffer, kept)
            else:
                with Path(name).open("rb") as pipe:
                    shutil.copyfileobj(pipe, kept)
        yield copy
