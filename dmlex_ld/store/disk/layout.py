"""The store's folder: the pointer, the generations, and keeping both safe on disk."""

import json
import logging
import os
import secrets
import shutil
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from filelock import FileLock, Timeout

from dmlex_ld.store.disk.manifest import (
    FORMAT,
    MANIFEST,
    MANIFEST_COPY,
    Manifest,
    StoreError,
    refuse_newer,
)

KEPT_GENERATIONS = 3
"""The published one, and those that `rollback` can return to."""

DUMPS = "dumps"
_POINTER = "store.json"
_COARSEST_CLOCK_SECONDS = 3
# RocksDB starts a LOG at each opening and keeps the old ones, so a store would grow with each load.
_ROCKSDB_DIARY = "LOG"
_log = logging.getLogger(__name__)


class _LostPointerError(StoreError):
    pass


class Layout:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.generations = folder / "generations"
        self._pointer = folder / _POINTER
        self._seen: tuple[tuple[int, ...], str | None] = (), None

    def exists(self) -> bool:
        return os.path.isfile(self._pointer) and os.path.isdir(self.generations)  # noqa: PTH112, PTH113

    def published(self) -> str | None:
        """Return the name of the published generation, or None if nothing was ever loaded."""
        pointer = self._pointer
        try:
            # Every request asks, and each system call makes a busy server switch threads.
            status = pointer.stat()
            stamp = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
            if stamp == (seen := self._seen)[0]:
                return seen[1]
            is_settled = time.time() - status.st_mtime > _COARSEST_CLOCK_SECONDS
            stored = dict(json.loads(pointer.read_bytes()))
            refuse_newer(stored, self.folder)
            name = None if stored["generation"] is None else str(stored["generation"])
            if is_settled:  # Or a later pointer could have the same stamp.
                self._seen = stamp, name
            return name
        except (FileNotFoundError, NotADirectoryError):
            if self._finished():
                raise _LostPointerError(f"{pointer} is missing. Run `dmlex-ld rebuild`") from None
            return None
        except (OSError, ValueError, KeyError, TypeError) as error:
            message = f"{pointer} is damaged ({error}). Run `dmlex-ld rebuild`"
            raise _LostPointerError(message) from None

    def mend(self) -> None:
        """Put back a pointer or a manifest that was lost."""
        try:
            name = self.published()
        except _LostPointerError:
            name = ""
        if name is not None and not (name and (self.generations / name).is_dir()):
            if not (finished := self._finished()):
                raise StoreError(f"{self.generations} has no data left. Restore a backup")
            self._point_at(name := finished[-1].name)
            _log.warning("The newest generation, %s, was taken for the published one.", name)
        if name:
            try:
                Manifest.read(self.generations / name)
            except StoreError:
                with suppress(OSError):
                    shutil.copyfile(
                        self.generations / name / MANIFEST_COPY, self.generations / name / MANIFEST
                    )

    def _finished(self) -> list[Path]:
        return sorted({file.parent for file in self.generations.glob("*/manifest*.json")})

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Be the only writer. The system frees the lock if the process dies."""
        self.generations.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.folder / "lock")
        try:
            lock.acquire(blocking=False)
        except Timeout:
            _log.warning("Another process is writing to %s; waiting for it.", self.folder)
            lock.acquire()
        try:
            yield
        finally:
            lock.release()

    def new_generation(self) -> Path:
        if (published := self.published()) is None:
            self._point_at(None)  # From now on, a missing pointer means damage.
        number = int((published or "0").partition("-")[0]) + 1
        # After a rollback a number comes again, and servers must still see a new name.
        folder = self.generations / f"{number:06}-{secrets.token_hex(4)}"
        folder.mkdir()
        return folder

    def publish(self, generation: Path) -> None:
        """Point at a generation, once all of it is on disk."""
        for path in (*generation.rglob("*"), generation, self.generations):
            _sync(path)
        self._point_at(generation.name)

    def _point_at(self, name: str | None) -> None:
        from importlib.metadata import version  # It is slow to import.

        pointer = {"format": FORMAT, "release": version("dmlex-ld"), "generation": name}
        replace_file(self._pointer, json.dumps(pointer))

    def prune(self) -> None:
        """Delete old generations, and any that a killed writer left unfinished."""
        kept: list[str] = []
        name = self.published()
        if name and not (self.generations / name).is_dir():
            return
        while name and len(kept) < KEPT_GENERATIONS and (self.generations / name).is_dir():
            kept.append(name)
            try:
                name = Manifest.read(self.generations / name).previous
            except StoreError:
                return  # What is older may be all that can still be rescued.
        for folder in self.generations.iterdir():
            if folder.name not in kept and _is_generation(folder) and not _is_leased(folder):
                shutil.rmtree(folder, ignore_errors=True)


def prune_dumps(cache: Path, stamps: Collection[str]) -> None:
    """Delete the downloads that are not of the published generation or its datasets."""
    for folder in cache.glob("*/"):
        if folder.name not in stamps:
            shutil.rmtree(folder, ignore_errors=True)


def replace_file(file: Path, text: str) -> None:
    """Give a file new content, whole or not at all, that outlasts a power cut."""
    draft = file.with_name(f"{file.name}.part")
    draft.write_text(f"{text}\n", encoding="utf-8")
    _sync(draft)
    draft.replace(file)
    _sync(file.parent)


def lease(generation: Path) -> IO[bytes]:
    """Keep a generation from being pruned until the returned file is closed."""
    held = (generation / MANIFEST).open("rb")
    if sys.platform != "win32":
        import fcntl

        with suppress(OSError):  # Some network file systems have no locks.
            fcntl.flock(held, fcntl.LOCK_SH)
    return held


def share_files(source: Path, destination: Path, *, unchanging: str = "") -> None:
    """Copy a folder, linking the files whose names end in `unchanging`, which costs no space."""
    destination.mkdir()
    for file in source.iterdir():
        if file.name.startswith(_ROCKSDB_DIARY):
            continue
        if file.name.endswith(unchanging):
            share_file(file, destination / file.name)
        else:
            shutil.copyfile(file, destination / file.name)


def share_file(source: Path, destination: Path) -> None:
    try:
        os.link(source, destination)
    except OSError:
        shutil.copyfile(source, destination)


def _is_generation(folder: Path) -> bool:
    number, dash, _ = folder.name.partition("-")
    return bool(dash) and len(number) >= 6 and number.isdigit()


def _is_leased(generation: Path) -> bool:
    try:
        if sys.platform == "win32":  # Where an open file cannot be deleted.
            (generation / MANIFEST).unlink()
        else:
            import fcntl

            with (generation / MANIFEST).open("rb") as manifest:
                fcntl.flock(manifest, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return True
    except OSError:
        return False
    return False


def _sync(path: Path) -> None:
    if sys.platform == "win32" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
