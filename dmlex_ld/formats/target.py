"""Where a writer's output goes. A file appears whole or not at all."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import IO

from dmlex_ld.findings import DmlexError, Report

PACKERS = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}
_TEXTS_PER_WRITE = 512


@dataclass(frozen=True, slots=True)
class Target:
    stream: IO[bytes]
    format: str
    report: Report
    bases: Sequence[str] = ()
    """The IRI of each dataset that is written."""

    def write_texts(self, texts: Iterable[str]) -> None:
        pending = []
        for text in texts:
            pending.append(text)
            if len(pending) == _TEXTS_PER_WRITE:
                self.stream.write("".join(pending).encode())
                pending.clear()
        self.stream.write("".join(pending).encode())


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
                with import_module(packer).open(stream, "wb") as packed:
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
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
