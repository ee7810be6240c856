"""A dictionary as the store keeps it: gzipped JSON Lines from which all else can be rebuilt.

The first line is the resource without its children. Each further line is one child, as
`[type, object]`. Members have the names of the model's properties; "$" holds extensions,
and "@" the IRI that an object had in RDF input.
A companion writes lines of its own.
"""

import gzip
import io
import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby, zip_longest
from pathlib import Path
from typing import Any

from dmlex_ld.document import Content
from dmlex_ld.formats.registry import companion_class
from dmlex_ld.model import TYPES, Dictionary, Extension, Node
from dmlex_ld.model.schema import RESOURCE
from dmlex_ld.model.spool import collected
from dmlex_ld.model.terms import chunks
from dmlex_ld.progress import track
from dmlex_ld.store.disk.manifest import DICTIONARY, StoreError

SOURCE = "source.jsonl.gz"
_REMEDY = "Load that dataset again with `dmlex-ld load`, or restore a backup"
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":")).encode


def record(node: Node) -> str:
    return _encode([node.type.name, _plain(node)])


def from_record(text: str | bytes) -> Node:
    return _node(*json.loads(text))


def head_record(dictionary: Dictionary) -> str:
    root = dictionary.root
    resource = {**root.values, "$": root.extensions, "@": root.origin}
    return _encode({"bare": dictionary.bare, "about": dictionary.about, "resource": resource})


def from_records(
    head: str | bytes, records: Iterable[str | bytes], *, held_whole: bool = False
) -> Dictionary:
    stored = json.loads(head)
    root = _node(RESOURCE.name, stored["resource"])
    gather = list if held_whole else collected
    for name, parts in groupby(map(from_record, records), lambda part: part.type.name):
        root.extend(name, gather(parts))
    return Dictionary(root, stored["bare"], stored["about"])


def write_source(folder: Path, records: Iterable[str]) -> None:
    with gzip.open(folder / SOURCE, "wb", compresslevel=2) as file:
        for chunk in chunks((f"{text}\n" for text in records), 1 << 20):
            file.write(chunk)


def read_source(folder: Path, kind: str) -> Content:
    with damage_reported(folder / SOURCE, _REMEDY), gzip.open(folder / SOURCE, "rb") as file:
        if kind != DICTIONARY:
            return companion_class(kind).from_records(track(file, "Reading"))
        return from_records(file.readline(), track(file, "Reading"))


def check_source(folder: Path) -> None:
    """Read to the end, where gzip compares its checksum."""
    with damage_reported(folder / SOURCE, _REMEDY), gzip.open(folder / SOURCE, "rb") as file:
        if not file.seek(0, io.SEEK_END):
            raise EOFError("it is empty")


def have_same_source(one: Path, other: Path) -> bool:
    with (
        damage_reported(one / SOURCE),
        gzip.open(one / SOURCE) as a,
        gzip.open(other / SOURCE) as b,
    ):
        return all(first == second for first, second in zip_longest(a, b))


@contextmanager
def damage_reported(file: Path, remedy: str = "Run `dmlex-ld rebuild`") -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zlib.error, ValueError, TypeError, sqlite3.Error) as error:
        raise StoreError(f"{file} is damaged ({error}). {remedy}") from None


def _plain(node: Node) -> dict[str, Any]:
    if not node.children and not node.extensions and not node.origin:
        return node.values
    plain: dict[str, Any] = dict(node.values)
    for name, siblings in node.children.items():
        plain[name] = [_plain(child) for child in siblings]
    if node.extensions:
        plain["$"] = node.extensions
    if node.origin:
        plain["@"] = node.origin
    return plain


def _node(type_name: str, plain: dict[str, Any]) -> Node:
    node = Node(TYPES[type_name])
    for name, value in plain.items():
        if name == "$":
            node.extensions = tuple(Extension(*extension) for extension in value)
        elif name == "@":
            node.origin = value
        elif type(value) is list:
            node.children[name] = [_node(name, child) for child in value]
        else:
            node.values[name] = value
    return node
