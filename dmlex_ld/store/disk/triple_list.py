"""The sorted lists of triples that stand for a graph which only an external store holds.

They are split by subject into shares, each small enough to sort in memory. Two versions are
compared by their shares' digests, so a small edit is found without reading the rest.
"""

import hashlib
import json
import shutil
import sqlite3
import threading
import zlib
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import NamedNode, Quad, RdfFormat

from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.store.disk.manifest import StoreError
from dmlex_ld.store.disk.records import damage_reported

_SHARES = 256
_CONTENTS = "contents.json"
_TABLE = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS shares (number INTEGER PRIMARY KEY, size INTEGER, digest, text);
"""
_QUADS_AT_ONCE = 100_000
_SPOOL = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE added (graph, share, text);
CREATE INDEX by_share ON added (graph, share);
"""


def share_of(line: bytes) -> int:
    """Return the share of a line of N-Triples, or of a subject alone."""
    return zlib.crc32(line.partition(b" ")[0]) % _SHARES


def graph_key(graph_iri: str) -> str:
    return hashlib.sha256(graph_iri.encode()).hexdigest()[:16]


def write_contents(folder: Path) -> None:
    """Record which lists a folder has, or a lost one would look like an empty graph."""
    (folder / _CONTENTS).write_text(json.dumps(_sizes(folder)), encoding="utf-8")


def check_contents(folder: Path) -> None:
    with damage_reported(folder):
        if json.loads((folder / _CONTENTS).read_bytes()) != _sizes(folder):
            raise ValueError("a list of triples is missing or cut")


def _sizes(folder: Path) -> dict[str, int]:
    return {file.name: len(TripleList(file)) for file in folder.glob("*.sqlite")}


@dataclass(frozen=True, slots=True)
class TripleList:
    """Its lines are N-Triples without their line ends. Without a file, it is empty."""

    file: Path

    @classmethod
    def of(cls, folder: Path, graph_iri: str) -> "TripleList":
        return cls(folder / f"{graph_key(graph_iri)}.sqlite")

    def __len__(self) -> int:
        return sum(size for (size,) in self._rows("SELECT size FROM shares"))

    def __iter__(self) -> Iterator[bytes]:
        for number in self._digests():
            yield from self.share(number)

    def is_sound(self) -> bool:
        """Tell whether its file is there, and can be read."""
        try:
            self._digests()
        except StoreError:
            return False
        return self.file.exists()

    def share(self, number: int) -> list[bytes]:
        for (text,) in self._rows("SELECT text FROM shares WHERE number = ?", number):
            with damage_reported(self.file):
                return zlib.decompress(text).splitlines()
        return []

    def without(self, other: "TripleList") -> Iterator[bytes]:
        """Yield the lines that the other list lacks."""
        theirs = other._digests()
        for number, digest in self._digests().items():
            if theirs.get(number) != digest:
                known = set(other.share(number))
                yield from (line for line in self.share(number) if line not in known)

    def write(self, shares: Iterable[tuple[int, set[bytes]]]) -> None:
        """Replace some of the shares."""
        with closing(sqlite3.connect(self.file)) as database:
            database.executescript(_TABLE)
            for number, lines in shares:
                text = b"\n".join(sorted(lines))
                row = number, len(lines), hashlib.sha256(text).digest()[:16], zlib.compress(text)
                with database:
                    database.execute("INSERT OR REPLACE INTO shares VALUES (?, ?, ?, ?)", row)

    def _digests(self) -> Mapping[int, bytes]:
        return dict(self._rows("SELECT number, digest FROM shares ORDER BY number"))

    def _rows(self, query: str, *values: int) -> list[Any]:
        if not self.file.exists():
            return []
        address = f"{sqlite_uri(self.file)}?immutable=1&mode=ro"
        with damage_reported(self.file), closing(sqlite3.connect(address, uri=True)) as database:
            return database.execute(query, values).fetchall()


class ListWriter:
    """Has the methods of pyoxigraph's Store that a build calls. `flush` ends its work."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        self._folder = folder
        self._lock = threading.RLock()
        self._spool_file = folder / "spool"
        self._spool = sqlite3.connect(self._spool_file, check_same_thread=False)
        self._spool.executescript(_SPOOL)
        self._unwritten: defaultdict[str, set[int]] = defaultdict(set)
        self._removed: defaultdict[tuple[str, int], set[bytes]] = defaultdict(set)
        self._hashes: dict[tuple[str, int], array[int]] = {}

    def bulk_load(
        self,
        input: bytes,
        format: RdfFormat,
        *,
        lenient: bool = False,
        to_graph: NamedNode | None = None,
    ) -> None:
        quads: Iterable[Quad] = pyoxigraph.parse(input, format, lenient=lenient)
        if to_graph:
            quads = (Quad(quad.subject, quad.predicate, quad.object, to_graph) for quad in quads)
        self.extend(quads)

    def extend(self, quads: Iterable[Quad]) -> None:
        remaining = iter(quads)
        while text := pyoxigraph.serialize(
            islice(remaining, _QUADS_AT_ONCE), format=RdfFormat.N_QUADS
        ):
            shares = defaultdict(list)
            for graph, line in map(_split, text.splitlines()):
                shares[graph, share_of(line)].append(line)
            with self._lock, self._spool:
                for place, lines in shares.items():
                    self._touch(*place)
                    if place in self._removed:
                        self._removed[place].difference_update(lines)
                    packed = zlib.compress(b"\n".join(lines), 1)
                    self._spool.execute("INSERT INTO added VALUES (?, ?, ?)", (*place, packed))

    def remove(self, quad: Quad) -> None:
        graph, line = _split(f"{quad} .".encode())
        with self._lock:
            self._touch(graph, share_of(line))
            self._removed[graph, share_of(line)].add(line)

    def remove_graph(self, graph: NamedNode) -> None:
        with self._lock:
            self._write(graph.value)
            self._hashes.clear()
            TripleList.of(self._folder, graph.value).file.unlink(missing_ok=True)

    def __contains__(self, quad: Quad) -> bool:
        return self._has(*_split(f"{quad} .".encode()))

    def has_subject(self, iri: str, graph: str) -> bool:
        return self._has(graph, f"<{iri}>".encode())

    def optimize(self) -> None:
        """A list needs no compacting."""

    def flush(self) -> None:
        with self._lock:
            for graph in list(self._unwritten):
                self._write(graph)
            self._spool.close()
            self._spool_file.unlink()
            write_contents(self._folder)

    def _touch(self, graph: str, share: int) -> None:
        self._unwritten[graph].add(share)
        self._hashes.pop((graph, share), None)

    def _has(self, graph: str, line_or_subject: bytes) -> bool:
        place = graph, share_of(line_or_subject)
        with self._lock:
            if place not in self._hashes:  # The lines themselves would not fit in memory.
                lines = self._lines(*place)
                subjects = {line.partition(b" ")[0] for line in lines}
                self._hashes[place] = array("q", sorted(map(hash, lines | subjects)))
            hashes, wanted = self._hashes[place], hash(line_or_subject)
        position = bisect_left(hashes, wanted)
        return position < len(hashes) and hashes[position] == wanted

    def _lines(self, graph: str, share: int) -> set[bytes]:
        lines = set(TripleList.of(self._folder, graph).share(share))
        spooled = "SELECT text FROM added WHERE graph = ? AND share = ?"
        for (text,) in self._spool.execute(spooled, (graph, share)):
            lines.update(zlib.decompress(text).splitlines())
        return lines.difference(self._removed.get((graph, share), ()))

    def _write(self, graph: str) -> None:
        shares = sorted(self._unwritten.pop(graph, ()))
        if not shares:
            return
        listed = TripleList.of(self._folder, graph)
        draft = TripleList(listed.file.with_suffix(".part"))
        if listed.file.exists():  # It may be a hard link into the published generation.
            shutil.copyfile(listed.file, draft.file)
        draft.write((share, self._lines(graph, share)) for share in shares)
        draft.file.replace(listed.file)
        with self._spool:
            self._spool.execute("DELETE FROM added WHERE graph = ?", [graph])
        for share in shares:
            self._removed.pop((graph, share), None)


GraphWriter = pyoxigraph.Store | ListWriter
"""What a build puts its quads in."""


def _split(quad: bytes) -> tuple[str, bytes]:
    """Return the graph of a line of N-Quads, and its triple as the embedded store would hold it."""
    triple, _, graph = quad.rpartition(b" <")
    if b'"^^<' in triple:
        subject, predicate, value = triple.split(b" ", 2)
        triple = b" ".join((subject, predicate, _canonical(value)))
    return graph[:-3].decode(), triple + b" ."


@lru_cache(maxsize=1 << 16)
def _canonical(value: bytes) -> bytes:
    """Oxigraph takes 0.50 and 0.5 for one number."""
    store = pyoxigraph.Store()
    store.load(b"<a:a> <a:a> %b ." % value, RdfFormat.N_TRIPLES, lenient=True)
    return str(next(iter(store)).object).encode()
