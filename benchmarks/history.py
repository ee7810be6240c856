"""What a history adds to a reload of the large dictionary.

Give it a folder to keep the store in, or nothing. Each reload is rolled back.
"""

import gzip
import json
import sys
import tempfile
from pathlib import Path
from statistics import median

import dmlex_ld
from benchmarks.measuring import LARGE_DICTIONARY, NAME, Cost, command_cost, load, print_table
from benchmarks.slices import save_edited

ROUNDS = 3


def save_reworded(file: Path, every: int) -> None:
    with gzip.open(LARGE_DICTIONARY) as stream:
        dictionary = json.load(stream)
    for entry in dictionary["entries"][::every]:
        entry["senses"][0]["definitions"][0]["text"] += ", in other words"
    file.write_bytes(gzip.compress(json.dumps(dictionary).encode(), 1))


def reload(file: Path, store: Path, *options: str) -> tuple[Cost, int]:
    """Return the cost, and the size of the history."""
    cost = command_cost("load", file, "--store", store, "--name", NAME, *options)
    opened = dmlex_ld.open_store(store)
    size = sum(f.stat().st_size for f in opened.generation().folder.glob("*/history.sqlite"))
    opened.rollback()
    return cost, size


def rows(name: str, file: Path, store: Path, rounds: int) -> list[list[str]]:
    runs = [(reload(file, store), reload(file, store, "--history")) for _ in range(rounds)]
    plain, kept = (
        Cost(*map(median, zip(*(run[side][0] for run in runs), strict=True))) for side in (0, 1)
    )
    ratio, size = kept.seconds / plain.seconds, runs[-1][1][1]
    return [
        [name, *plain.cells(), "", ""],
        ["The same, with `--history`", *kept.cells(), f"{ratio:.2f}", f"{size / 1e6:.2f} MB"],
    ]


def main(folder: Path, store: Path) -> None:
    save_edited(folder / "edited.json.gz")
    save_reworded(folder / "revised.json.gz", every=20)
    save_reworded(folder / "reworded.json.gz", every=1)
    load(LARGE_DICTIONARY, store)
    print_table(
        ("Reload", "Time", "Memory", "Time ratio", "History"),
        *rows("15 entries changed", folder / "edited.json.gz", store, ROUNDS),
        *rows("One entry in 20 changed", folder / "revised.json.gz", store, ROUNDS),
        *rows("Every entry changed", folder / "reworded.json.gz", store, 1),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), Path(sys.argv[1]) if len(sys.argv) > 1 else Path(scratch, "store"))
