"""The whole load of a dictionary, beside Oxigraph's bulk load of the finished quads."""

import sys
import tempfile
from pathlib import Path

import dmlex_ld
from benchmarks.measuring import LARGE_DICTIONARY, bulk_load_cost, command_cost, print_table


def main(file: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        store = Path(folder, "store")
        ours = command_cost("load", file, "--store", store)
        quads = sum(dataset.triples for dataset in dmlex_ld.open_store(store).datasets())
        baseline = bulk_load_cost(store, Path(folder))
    print_table(
        (f"{quads:,} quads", "Time", "Memory", "Time ratio"),
        ("Oxigraph: bulk load and optimize", *baseline.cells(), "1"),
        ("`dmlex-ld load`", *ours.cells(), f"{ours.seconds / baseline.seconds:.2f}"),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else LARGE_DICTIONARY)
