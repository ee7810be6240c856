"""Standard input and named pipes, as files that can be read more than once."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory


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
