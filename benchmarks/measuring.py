"""Times commands in processes of their own, and prints figures beside their baselines."""

import compileall
import io
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, chdir, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import psutil

RELEASE = "a49859a"
NAME = "large"
DATA = Path(__file__).parents[2] / "shared" / "data"
LARGE_DICTIONARY = DATA / "dmlex" / "oewn.dmlex.json.gz"

# The quickest of the ways tried: lenient N-Triples, a file and a thread for each graph.
_BULK_LOAD = """
import sys, pyoxigraph
from concurrent.futures import ThreadPoolExecutor
store = pyoxigraph.Store(sys.argv[1])
def load(file, graph):
    syntax, name = pyoxigraph.RdfFormat.N_TRIPLES, pyoxigraph.NamedNode(graph)
    store.bulk_load(path=file, format=syntax, to_graph=name, lenient=True)
with ThreadPoolExecutor() as threads:
    list(threads.map(load, sys.argv[2::2], sys.argv[3::2]))
store.optimize()
"""


class Cost(NamedTuple):
    seconds: float
    gigabytes: float
    """The highest resident memory, summed over all processes."""

    def cells(self) -> tuple[str, str]:
        return f"{self.seconds:.1f} s", f"{self.gigabytes:.2f} GB"


def python_cost(*arguments: object, cap: float | None = None) -> Cost:
    """Run Python to its end, sampling its memory every 50 ms. `cap` is in gigabytes."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    if cap:
        process.rlimit(psutil.RLIMIT_DATA, (int(cap * 1e9), int(cap * 1e9)))
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"failed: {arguments}")
    return Cost(time.perf_counter() - start, peak / 1e9)


def command_cost(*arguments: object, cap: float | None = None) -> Cost:
    return python_cost("-m", "dmlex_ld", *arguments, cap=cap)


def load(file: Path, store: Path, name: str = NAME, *options: str) -> Cost:
    return command_cost("load", file, "--store", store, "--name", name, *options)


def unpack_release(folder: Path) -> Path:
    command = ["git", "archive", "--format=zip", RELEASE]
    archive = subprocess.check_output(command, cwd=Path(__file__).parent.parent)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    compileall.compile_dir(folder / "dmlex_ld", quiet=1)  # As an installed copy is.
    return folder


def release_cost(*arguments: object) -> Cost:
    with tempfile.TemporaryDirectory() as scratch, chdir(unpack_release(Path(scratch))):
        return command_cost(*arguments)


def bulk_load_cost(store: Path, scratch: Path) -> Cost:
    """Return what Oxigraph alone needs to load and optimize a store's finished quads."""
    import dmlex_ld
    from dmlex_ld.derive.quads import derive

    scratch.mkdir()
    # They are made again, which is several times quicker than Oxigraph's dump.
    generation, files = dmlex_ld.open_store(store).generation(), {}
    with ExitStack() as stack:
        for name, dataset in generation.datasets.items():
            for piece in filter(None, derive(generation.source(name), dataset.iri)):
                ending = piece[piece.rindex(" <") :]
                if ending not in files:
                    file = scratch / f"graph-{len(files)}.nt"
                    files[ending] = stack.enter_context(file.open("wb"))
                files[ending].write(piece.replace(ending, " .\n").encode())
    pairs = [(file.name, ending.strip(" <>.\n")) for ending, file in files.items()]
    cost = python_cost("-c", _BULK_LOAD, scratch / "baseline", *chain.from_iterable(pairs))
    shutil.rmtree(scratch)
    return cost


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
