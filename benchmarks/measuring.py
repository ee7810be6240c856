"""Times commands in processes of their own, and prints figures beside their baselines."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

DATA = Path(__file__).parents[2] / "shared" / "data"
LARGE_DICTIONARY = DATA / "dmlex" / "oewn.dmlex.json.gz"

_BULK_LOAD = """
import sys, pyoxigraph
store = pyoxigraph.Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=pyoxigraph.RdfFormat.N_QUADS)
store.optimize()
"""


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    """The highest resident memory, summed over all processes."""

    def cells(self) -> tuple[str, str]:
        return f"{self.seconds:.1f} s", f"{self.gigabytes:.2f} GB"


def python_cost(*arguments: object) -> Cost:
    """Run Python to its end, sampling its memory every 50 ms."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"failed: {arguments}")
    return Cost(time.perf_counter() - start, peak / 1e9)


def command_cost(*arguments: object) -> Cost:
    return python_cost("-m", "dmlex_ld", *arguments)


def bulk_load_cost(store: Path, scratch: Path) -> Cost:
    """Return what Oxigraph alone needs to load and optimize a store's finished quads."""
    import pyoxigraph

    import dmlex_ld

    quads = scratch / "finished.nq"
    dmlex_ld.open_store(store).generation().graph.dump(quads, pyoxigraph.RdfFormat.N_QUADS)
    return python_cost("-c", _BULK_LOAD, scratch / "baseline", quads)


@contextmanager
def served(store: Path, *options: str) -> Iterator[int]:
    """Run `serve`, and yield its port."""
    command = [sys.executable, "-m", "dmlex_ld", "serve", "--store", str(store), "--port", "0"]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield int(next(iter(server.stdout or ())).rpartition(":")[2].strip("/\n"))
        finally:
            server.terminate()


def print_table(header: Sequence[str], *rows: Sequence[str]) -> None:
    print(f"\n{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
