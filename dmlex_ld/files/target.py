"""An output file, written whole or not at all, and what its format could not hold."""

import bz2
import gzip
import lzma
import os
import secrets
import shutil
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

from dmlex_ld.files import codes
from dmlex_ld.findings import DmlexError, Report

PACKERS: dict[str, Callable[[IO[bytes]], Any]] = {
    # By default gzip records the time, and the name of our draft, which some tools unpack to.
    ".gz": lambda stream: gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
}
_TEXTS_PER_WRITE = 512
_MOST_NAMED = 20


@dataclass(frozen=True, slots=True)
class Target:
    stream: IO[bytes]
    format: str
    report: Report
    bases: Sequence[str] = ()
    """The IRI of each dataset that is written."""
    about: Mapping[str, str] = field(default_factory=dict)
    """The title, licence and the like that were given to a load."""

    def write_texts(self, texts: Iterable[str]) -> None:
        pending = []
        for text in texts:
            pending.append(text)
            if len(pending) == _TEXTS_PER_WRITE:
                self._write("".join(pending))
                pending.clear()
        self._write("".join(pending))

    def _write(self, text: str) -> None:
        # Only a JSON extension can hold half a surrogate pair, and this is JSON's escape for it.
        self.stream.write(text.encode(errors="backslashreplace"))


@contextmanager
def output_stream(destination: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a file, packed as its extension says, or standard output for "-"."""
    if os.fspath(destination) == "-":
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    path = Path(destination)
    try:
        with _replacing(path) as stream:
            if packer := PACKERS.get(path.suffix.lower()):
                with packer(stream) as packed:
                    yield packed
            else:
                yield stream
    except OSError as error:
        raise DmlexError(f"cannot write {path}: {error.strerror or error}") from None


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    if path.exists() and not path.is_file():  # A device or a pipe must not be replaced.
        with path.open("wb") as stream:
            yield stream
        return
    path = path.resolve()
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())  # Or a power cut could leave the name on an empty file.
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


class Losses:
    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def add(self, what: str, count: int = 1) -> None:
        self._counts[what] += count

    def report(self, report: Report, model: str) -> None:
        """Sum them up in one finding, the commonest first."""
        ranked = sorted(self._counts.items(), key=lambda pair: (-pair[1], pair[0]))
        named = [f"{what} ({count:,})" for what, count in ranked[:_MOST_NAMED]]
        if len(ranked) > _MOST_NAMED:
            named.append(f"and {len(ranked) - _MOST_NAMED:,} more kinds")
        if named:
            message = f"these have no place in {model}, and were left behind: {', '.join(named)}"
            report.add(codes.LEFT_BEHIND, message)
