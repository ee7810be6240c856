"""What the `ref` of a relation's member means."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from dmlex_ld.model.address import (
    canonical_path,
    child_paths,
    id_path,
    segment,
    sibling_ids,
    unsegment,
)
from dmlex_ld.model.node import Node

_PROTOCOL = re.compile(r"^[A-Za-z][A-Za-z0-9+.-]*://")
_looks_external = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|urn:|[^/ ]+(/[^ ]*)?/entry/.").match


class Target(NamedTuple):
    node: Node
    entry: Node
    """The entry that it is, or belongs to."""
    path: str


def identified(entry: Node) -> Iterator[Node]:
    """Yield the objects of an entry that have an id."""
    if "id" in entry.values:
        yield entry
    for sense in entry.all("sense"):
        if "id" in sense.values:
            yield sense
        for type_name in ("definition", "example"):
            for text in sense.children.get(type_name, ()):
                if text.children:
                    yield from (node for node in text.walk() if "id" in node.values)


class Resolver:
    """Finds the objects of one resource by id or by address."""

    def __init__(self, resource: Node) -> None:
        self._resource = resource
        self._own_prefix = _PROTOCOL.sub("", resource.text("uri")).rstrip("/") + "/"

    def resolve(self, ref: str) -> Target | None:
        """Return the object meant, or None if it is not in this resource."""
        if found := self._by_id.get(ref):
            return Target(*found, id_path(ref))
        path = self._local_path(ref)
        if path is None:
            return None
        if path.startswith("/id/"):
            return self._follow_id(path)
        return self._follow(path)

    def find(self, ref: str) -> tuple[Node, Node] | None:
        """Return the object meant and its entry. Quicker than `resolve`, as it makes no path."""
        if found := self._by_id.get(ref):
            return found
        target = self.resolve(ref)
        return (target.node, target.entry) if target else None

    def is_external(self, ref: str) -> bool:
        """Tell whether a ref points into another dictionary."""
        return bool(_looks_external(ref)) and not self._is_own(ref) and ref not in self._by_id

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

    def _follow_id(self, path: str) -> Target | None:
        (_, key), *steps = address_steps(path)
        identifier = unicodedata.normalize("NFC", unsegment(key))
        if identifier not in self._by_id:
            return None
        node, entry = self._by_id[identifier]
        found = descend(node, id_path(identifier), steps)
        return Target(found[0], entry, found[1]) if found else None

    def _follow(self, address: str) -> Target | None:
        steps = address_steps(address)
        if not steps or steps[0][0] != "entry":
            return None
        index = next((i for key in spellings(steps[0][1]) if (i := self._entries.get(key))), None)
        if index is None:
            return None
        entry = self._resource.children["entry"][index - 1]
        found = descend(entry, self._entry_paths[index - 1], steps[1:])
        return Target(found[0], entry, found[1]) if found else None

    @cached_property
    def _by_id(self) -> dict[str, tuple[Node, Node]]:
        by_id: dict[str, tuple[Node, Node]] = {}
        for entry in self._resource.all("entry"):
            for node in identified(entry):
                by_id.setdefault(node.text("id"), (node, entry))
        return by_id

    @cached_property
    def _entries(self) -> dict[str, int]:
        """Positions from 1 by object ID; of two entries with one ID, the first."""
        numbered = list(enumerate(sibling_ids(self._resource.all("entry")), start=1))
        return {key: position for position, key in reversed(numbered)}

    @cached_property
    def _entry_paths(self) -> list[str]:
        return child_paths(self._resource, "", "entry")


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
