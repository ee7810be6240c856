"""What a generation records beside its manifest: checksums, and the removed datasets.

Without them, a lost or emptied file would look like a dataset that never had links or sounds.
"""

import json
import logging
import zlib
from collections.abc import Iterable
from pathlib import Path

from dmlex_ld.store.disk.layout import replace_file
from dmlex_ld.store.disk.manifest import StoreError

_INVENTORY = "inventory.json"
_LOSSES = {
    "*.links.jsonl.gz": "Publish these links again with `dmlex-ld link`",
    "forwards.sqlite": "The dataset's former addresses now answer 404",
    "history.sqlite": "The dataset has no history now; `dmlex-ld history start` begins a new one",
    "media.sqlite": "Load the dataset again with --media",
}
# Sounds can run to gigabytes, and every load checks them.
_BYTES_CHECKED = 16 << 20
_log = logging.getLogger(__name__)
_REMOVALS = "removed.txt"


def write_inventory(generation: Path) -> None:
    files = (file for pattern in _LOSSES for file in generation.glob(f"dataset-*/{pattern}"))
    marks = {file.relative_to(generation).as_posix(): _mark(file) for file in files}
    replace_file(generation / _INVENTORY, json.dumps(marks, indent=2))


def check_inventory(generation: Path) -> None:
    for file in _damaged(generation):
        raise StoreError(
            f"{file} is damaged or missing. Restore a backup, or run `dmlex-ld rebuild` "
            "to go on without it"
        )


def give_up_damaged(generation: Path) -> None:
    """Delete what cannot be saved, and say what that costs."""
    for file in _damaged(generation):
        file.unlink(missing_ok=True)
        loss = next(text for pattern, text in _LOSSES.items() if file.match(pattern))
        _log.warning("%s was damaged or missing, and is left out. %s.", file, loss)


def _damaged(generation: Path) -> list[Path]:
    try:
        marks = dict(json.loads((generation / _INVENTORY).read_bytes()))
    except (OSError, ValueError, TypeError):
        return []  # It holds no data itself, and the next change writes another.
    files = (
        (generation / name, mark)
        for name, mark in marks.items()
        if Path(name).parent.name.startswith("dataset-") and len(Path(name).parts) == 2
    )
    return [f for f, mark in files if any(map(f.match, _LOSSES)) and _mark(f) != mark]


def _mark(file: Path) -> str | None:
    try:
        with file.open("rb") as stream:
            return f"{file.stat().st_size}:{zlib.crc32(stream.read(_BYTES_CHECKED)):08x}"
    except FileNotFoundError:
        return None


def read_removals(generation: Path) -> set[str]:
    try:
        return set((generation / _REMOVALS).read_text("utf-8", "replace").split())
    except FileNotFoundError:
        return set()


def write_removals(generation: Path, names: Iterable[str]) -> None:
    if text := "".join(f"{name}\n" for name in sorted(names)):
        (generation / _REMOVALS).write_text(text, encoding="utf-8")
