"""Downloads of whole datasets: each is made once, when first asked for, and then kept."""

import atexit
import os
import shutil
import signal
import stat
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO

from filelock import FileLock
from pyoxigraph import Quad

from dmlex_ld.capacity import collection_paused
from dmlex_ld.derive.metadata import metadata_triples
from dmlex_ld.document import Companion
from dmlex_ld.files.rdf_output import SYNTAXES, serialize
from dmlex_ld.files.target import output_stream
from dmlex_ld.formats.declaration import Format
from dmlex_ld.formats.files import write_file
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.model.links import LinkRecord
from dmlex_ld.model.terms import lines, parsed
from dmlex_ld.sparql.pool import start_module
from dmlex_ld.store.disk.layout import DUMPS, prune_dumps
from dmlex_ld.store.disk.manifest import Dataset, StoreError
from dmlex_ld.store.generation import Generation, graph_iris
from dmlex_ld.store.links import sssom

# A larger dump is made by another process, whose memory and time do not count against the pages.
_MADE_HERE_UP_TO_TRIPLES = 20_000
_LOCK, _LOCK_FOR_SMALL = "lock", "lock-small"
_DRAFTS = ".draft-"
_temporary_caches: dict[Path, Path] = {}
_shared_cache: Path | None = None
_choosing_a_cache = threading.Lock()


def dumps_of(dataset: Dataset) -> dict[str, Format]:
    """Return the formats that are offered, by extension. The dataset's own come first."""
    offered = [format for format in FORMATS.values() if dataset.kind in format.downloads]
    offered.sort(key=lambda format: dataset.kind not in format.takes)
    return {format.downloads[dataset.kind]: format for format in offered}


def dump_file(generation: Generation, name: str, extension: str) -> Path:
    """Return where a dump is kept, if it has been made. The extension may end in `.gz`."""
    # The links graph changes without the dataset.
    has_links = extension.removesuffix(".gz") in ("nq", "trig")
    stamp = generation.name if has_links else generation.metadata(name).revision
    return _cache(generation) / stamp / f"{name}.{extension}"


def _is_large(dataset: Dataset) -> bool:
    return dataset.triples > _MADE_HERE_UP_TO_TRIPLES


def prepare(generation: Generation, name: str, extension: str) -> Path:
    file = dump_file(generation, name, extension)
    cache = file.parent.parent
    large = _is_large(generation.dataset(name))
    # One large dump at a time, which bounds memory. Small ones do not wait for it.
    with FileLock(cache / (_LOCK if large else _LOCK_FOR_SMALL)):
        if file.exists():
            return file
        if cache in _temporary_caches.values():  # No load prunes these.
            prune_dumps(cache, generation.stamps())
        file.parent.mkdir(exist_ok=True)
        if not large:
            _write(generation, name, extension, file)
            return file
        _remove_drafts(cache)
        with start_module(__name__, generation.folder, name, extension, file) as process:
            failed = process.wait()
        if failed:
            _remove_drafts(cache)
            raise StoreError(f"the dump {file.name} could not be made")
    return file


def _remove_drafts(cache: Path) -> None:
    for folder in list(cache.glob(f"*/{_DRAFTS}*")):
        shutil.rmtree(folder, ignore_errors=True)


def share_temporary_cache(folder: Path) -> None:
    """Name the folder for the dumps of a store that cannot be written. The caller removes it."""
    global _shared_cache
    _shared_cache = folder


def _cache(generation: Generation) -> Path:
    store = generation.folder.parent.parent
    if _is_writable(store / DUMPS if (store / DUMPS).exists() else store):
        (store / DUMPS).mkdir(mode=0o755, exist_ok=True)
        return store / DUMPS
    return _temporary_cache(store)


def _is_writable(folder: Path) -> bool:
    # Root may write anywhere, but should leave alone what was marked read-only.
    return os.access(folder, os.W_OK) and bool(folder.stat().st_mode & stat.S_IWUSR)


def _temporary_cache(store: Path) -> Path:
    """Return a private folder, which lasts as long as this process."""
    with _choosing_a_cache:
        if _shared_cache:
            _temporary_caches[store] = _shared_cache
        if store not in _temporary_caches:
            _temporary_caches[store] = Path(tempfile.mkdtemp(prefix=f"dmlex-ld-{DUMPS}-"))
            atexit.register(shutil.rmtree, _temporary_caches[store], ignore_errors=True)
        if not _temporary_caches[store].is_dir():  # Some systems sweep out old temporary files.
            _temporary_caches[store].mkdir(mode=0o700, exist_ok=True)
        return _temporary_caches[store]


def _write(generation: Generation, name: str, extension: str, file: Path) -> None:
    dataset = generation.dataset(name)
    format_name = dumps_of(dataset)[extension.removesuffix(".gz")].name
    if format_name in ("nquads", "trig"):
        with output_stream(file) as stream:
            serialize(_all_graphs(generation, dataset), stream, format_name)
        return
    with collection_paused():
        content, about = generation.source(name), generation.given_metadata(name)
        if isinstance(content, Companion) and format_name in SYNTAXES:
            with output_stream(file) as stream:
                batches = chain(
                    [metadata_triples(dataset.iri, about)], content.standalone(dataset.iri)
                )
                serialize(parsed(map(lines, batches)), stream, format_name)
        else:
            write_file([content], file, FORMATS[format_name], [dataset.iri], about=about)


def linkset_iri(generation: Generation, name: str, other: str) -> str:
    return f"{generation.dataset(name).iri}/links/{other}{sssom.ENDING}"


def write_linkset(
    generation: Generation,
    pair: tuple[str, str],
    links: Iterable[LinkRecord],
    out: IO[str],
    fragment: str = "",
) -> None:
    """It has the licence of the dataset that it belongs to."""
    spaces = {f"{each.iri}/id/": name for name, each in generation.datasets.items()}
    spaces |= {f"{each.iri}/entry/": f"{name}.entry" for name, each in generation.datasets.items()}
    licence = generation.about(pair[0]).get("license", "")
    sssom.write_sssom(links, out, linkset_iri(generation, *pair) + fragment, spaces, licence)


def _all_graphs(generation: Generation, dataset: Dataset) -> Iterator[Quad]:
    for iri in graph_iris(dataset):
        yield from generation.quads_in(iri)
    about = generation.given_metadata(dataset.name)
    yield from parsed([lines(metadata_triples(dataset.iri, about), generation.catalogue_graph)])


def _make_for_parent(generation: Generation, name: str, extension: str, file: Path) -> None:
    """Write in a folder of its own, which is swept away if this process is killed."""
    folder = Path(tempfile.mkdtemp(prefix=f"{_DRAFTS}{file.name}-", dir=file.parent))

    def exit_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, whose end is ours.
    threading.Thread(target=exit_with_parent, daemon=True).start()
    _write(generation, name, extension, folder / file.name)
    (folder / file.name).replace(file)
    shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _make_for_parent(Generation(Path(sys.argv[1])), sys.argv[2], sys.argv[3], Path(sys.argv[4]))
