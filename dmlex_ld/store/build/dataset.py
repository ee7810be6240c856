"""Writes a dataset's files whole, with what a later patch needs to know."""

import gzip
import hashlib
import zlib
from collections.abc import Iterable
from functools import cache
from itertools import chain
from pathlib import Path

from dmlex_ld.derive.quads import DatasetQuads, DictionaryQuads
from dmlex_ld.shipped import PACKAGE, shipped
from dmlex_ld.store.disk.census import write_census
from dmlex_ld.store.disk.records import head_record, write_source
from dmlex_ld.store.index import alphabet
from dmlex_ld.store.index.writer import records_in_order, write_index

_SHARED = "shared.nq.gz"


def stamp() -> str:
    """Return an N-Quads comment that changes with our code, the ontology and the collation."""
    axioms = _digest(shipped("ontology").glob("*.ttl"))
    return f"# {_digest_of_running_code()} {axioms} {alphabet.COLLATION}\n"


@cache
def _digest_of_running_code() -> str:
    return _digest(PACKAGE.rglob("*.py"))


def _digest(files: Iterable[Path]) -> str:
    content = b"".join(file.read_bytes() for file in sorted(files))
    return hashlib.sha256(content).hexdigest()


def write_dataset(folder: Path, quads: DatasetQuads, alphabet: str) -> None:
    write_census(folder, quads.census)
    if isinstance(quads, DictionaryQuads):
        write_index(folder, quads.mapping, alphabet=alphabet)
        write_dictionary_source(folder, quads)
    else:
        write_source(folder, quads.content.records())
        write_index(folder, quads.mapping, is_companion=True, alphabet=alphabet)


def write_dictionary_source(folder: Path, quads: DictionaryQuads) -> None:
    """The folder's index must be finished, since its records are the source's too."""
    write_source(folder, chain([head_record(quads.dictionary)], records_in_order(folder)))
    if quads.is_separable:
        text = "".join([stamp(), *quads.shared])
        (folder / _SHARED).write_bytes(gzip.compress(text.encode()))


def read_shared_quads(folder: Path) -> set[str] | None:
    """Return a stored dictionary's, if this program would make all its files just as they are."""
    try:
        stamped, *quads = gzip.decompress((folder / _SHARED).read_bytes()).decode().split("\n")
    except (OSError, EOFError, ValueError, zlib.error):
        return None
    if f"{stamped}\n" != stamp():
        return None
    return {f"{quad}\n" for quad in quads if quad}
