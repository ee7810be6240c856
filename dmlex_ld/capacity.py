"""Memory and disk space: how much is left, so that work can stop with a message first.

Python raises MemoryError only under some kinds of cap. Under others the system kills the process,
and Oxigraph aborts it under any.
"""

import gc
import math
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dmlex_ld.findings import DmlexError

OUT_OF_MEMORY = (
    "there is not enough memory, so nothing was changed. Close other programs, raise the memory "
    "limit of the process, or split the file"
)
_M_ARENA_MAX = -8
_OWN_GROUPS = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


@contextmanager
def collection_paused() -> Iterator[None]:
    """Turn the collector off within a block.

    Trees have no cycles, and searching millions of nodes for them would take most of the time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class OutOfMemoryError(DmlexError, MemoryError):
    def __init__(self, message: str = OUT_OF_MEMORY) -> None:
        super().__init__(message)


def require_memory(size: int, *, reserved: int = 0) -> None:
    if not has_memory(size, reserved=reserved):
        raise OutOfMemoryError


def has_memory(size: int, *, reserved: int = 0) -> bool:
    """Tell whether `size` bytes can be filled, while `reserved` more are set aside untouched."""
    import psutil  # It is slow to import, and small jobs never ask.

    try:
        if sys.platform != "linux":  # The others grow their swap file as it is needed.
            return size < psutil.virtual_memory().total
        import resource

        spare = min([psutil.virtual_memory().available, *_spare_in_control_groups()])
        if spare < size and spare + psutil.swap_memory().free < size:
            return False
        used = psutil.Process().memory_info()
        for kind, taken in ((resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data)):
            limit, _ = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY and taken + size + reserved > limit:
                return False
    except (OSError, psutil.Error):  # A sandbox may hide the figures.
        return True
    return True


def require_disk_space(folder: Path, size: int) -> None:
    try:
        free = shutil.disk_usage(folder).free
    except OSError:
        return
    if free < size:
        # They are rounded apart, or they could look the same.
        raise DmlexError(
            f"this needs {math.ceil(size / 1e6):,} MB of disk space or more in {folder}, where "
            f"{math.floor(free / 1e6):,} MB is free. Nothing was changed. Free some, or choose "
            "another folder with --store"
        )


def spare_address_space() -> None:
    """glibc sets aside 64 MB for each thread, and a cap such as `ulimit -v` counts it as used."""
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            import ctypes

            with suppress(AttributeError):  # Other C libraries have no such setting.
                ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _spare_in_control_groups() -> list[int]:
    """Return what each memory limit of a container or a service leaves, on Linux."""
    spare = []
    with suppress(OSError):
        own = Path(_OWN_GROUPS.read_text().rpartition("::/")[2].strip())
        for group in (own, *own.parents):
            with suppress(OSError, ValueError, KeyError):  # Most have no limit.
                spare.append(_spare_in(_GROUPS / group))
    return spare


def _spare_in(group: Path) -> int:
    limit = int((group / "memory.max").read_text())
    use = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
    return limit - int(use["anon"]) - int(use["shmem"])  # Cached files give way.
