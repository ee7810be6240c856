"""What the `ref` of a relation's member means."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from dmlex_ld.model.address import (
    ONLY_FOR_LINKS,
    canonical_path,
    child_paths,
    id_path,
    is_named_by_id,
    segment,
    sibling_ids,
    unsegment,
    walk_paths,
)
from dmlex_ld.model.keys import EntryKeys, identified, keys_of
from dmlex_ld.model.node import Node

_MOST_RECENT = 20_000
_PROTOCOL = re.compile(r"^[A-Za-z][A-Za-z0-9+.-]*://")
_looks_external = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|urn:|[^/ ]+(/[^ ]*)?/entry/.").match


class Target(NamedTuple):
    node: Node
    entry: Node
    """The entry that it is, or belongs to."""
    path: str


class Location(NamedTuple):
    """What is known of a target without making its node."""

    type_name: str
    entry: int
    """The position, from 0, of the entry that it is or belongs to."""
    path: str


class Resolver:
    """Finds the objects of one resource by id or by address."""

    def __init__(self, resource: Node) -> None:
        self._resource = resource
        self._own_prefix = _PROTOCOL.sub("", resource.text("uri")).rstrip("/") + "/"
        self._recent: dict[str, Location | None] = {}

    @cached_property
    def keys(self) -> EntryKeys:
        return keys_of(self._resource.all("entry"))

    def resolve(self, ref: str) -> Target | None:
        """Return the object meant, or None if it is not in this resource."""
        found = self._start_and_steps(ref)
        return found and self._descend(*found)

    def locate(self, ref: str) -> Location | None:
        if ref not in self._recent:  # Each stage of a relation asks for its members again.
            if len(self._recent) > _MOST_RECENT:
                self._recent.clear()
            self._recent[ref] = self._locate(ref)
        return self._recent[ref]

    def _locate(self, ref: str) -> Location | None:
        if not ref.endswith(ONLY_FOR_LINKS) and (found := self.keys.with_id(ref)):
            return Location(found[1], found[0], id_path(ref))
        start = self._start_and_steps(ref)
        target = start and self._descend(*start)
        if start is None or target is None:
            return None
        return Location(target.node.type.name, start[0], target.path)

    def is_external(self, ref: str) -> bool:
        """Tell whether a ref points into another dictionary."""
        if not _looks_external(ref) or self._is_own(ref):
            return False
        return self.keys.with_id(ref) is None

    def _is_own(self, ref: str) -> bool:
        # Another dictionary's uri may start with ours.
        own = (f"{self._own_prefix}entry/", f"{self._own_prefix}id/")
        return self._own_prefix != "/" and _PROTOCOL.sub("", ref).startswith(own)

    def _local_path(self, ref: str) -> str | None:
        if self._is_own(ref):
            return _PROTOCOL.sub("", ref)[len(self._own_prefix) - 1 :]
        if ref.startswith("entry/"):
            return f"/{ref}"
        if ref.startswith("/entry/"):
            return ref
        # NVH's shorthand for the resource's uri and "/entry/".
        return f"/entry{ref}" if ref.startswith("/") else None

    def _start_and_steps(self, ref: str) -> tuple[int, str | None, list[tuple[str, str]]] | None:
        """Return an entry's position, the id of an object in it if any, and the way from there."""
        if found := self.keys.with_id(ref):
            return found[0], ref, []
        path = self._local_path(ref)
        if path is None:
            return None
        (kind, key), *steps = address_steps(path)
        if kind == "id":
            identifier = unicodedata.normalize("NFC", unsegment(key))
            found = self.keys.with_id(identifier)
            return found and (found[0], identifier, steps)
        for spelling in spellings(key) if kind == "entry" else ():
            if (position := self.keys.with_key(spelling)) is not None:
                return position, None, steps
        return None

    def _descend(
        self, position: int, identifier: str | None, steps: list[tuple[str, str]]
    ) -> Target | None:
        entry = self._resource.children["entry"][position]
        if identifier is None:
            found = descend(entry, self.keys.path(position), steps)
        else:
            owner = next(node for node in identified(entry) if node.text("id") == identifier)
            path = id_path(identifier)
            if not is_named_by_id(owner):
                path = next(p for n, p in walk_paths(entry, self.keys.path(position)) if n is owner)
            found = descend(owner, path, steps)
        return found and Target(found[0], entry, found[1])


def address_steps(address: str) -> list[tuple[str, str]]:
    """Split an address into pairs of type name and object ID. The last ID may be empty."""
    parts = canonical_path(address.strip("/")).split("/")
    if len(parts) % 2:
        parts.append("")
    return list(zip(parts[::2], parts[1::2], strict=True))


def descend(node: Node, path: str, steps: Sequence[tuple[str, str]]) -> tuple[Node, str] | None:
    """Follow the steps of an address down from a node, to an object and its path."""
    for type_name, key in steps:
        siblings = node.all(type_name)
        if not siblings or not siblings[0].type.key:
            return None
        ids = sibling_ids(siblings)
        index = next((ids.index(full) for full in spellings(key) if full in ids), None)
        if index is None:
            return None
        node, path = siblings[index], child_paths(node, path, type_name)[index]
    return node, path


def spellings(key: str) -> list[str]:
    """Return the IDs that a written one may stand for: trailing empty parts can be left out."""
    composed = segment(unicodedata.normalize("NFC", unquote(key)))
    return [(stem or "0") + empty for stem in (key, composed) for empty in ("", "~0", "~0~0")]
