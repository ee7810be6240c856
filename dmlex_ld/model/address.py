"""The addresses of objects, by section 3.2.1 of DMLex, and their bounded forms in IRIs.

Virtuoso cuts an IRI at about 1,880 characters, and nginx refuses a header of over 4 kB. The
bound leaves room for the base URL, and for the short segments of an object's descendants.

Both are relative to the dictionary, and start with a slash.
"""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from urllib.parse import quote, unquote

from dmlex_ld.model.node import Node

LONGEST_PATH = 1500
ONLY_FOR_LINKS = ".linked"
"""Ends an id that an import made because a link needs one. It is no part of any address."""
_SURELY_SHORT_ID = LONGEST_PATH // 13  # A character takes up to 12 when encoded.
_LONGEST_SHORT_SEGMENT = 60
_LONGEST_START = 36
_ESCAPES = str.maketrans({"\\": "\\\\", "~": "\\~", "_": "\\_", "0": "\\0"})
_is_unreserved = re.compile(r"[A-Za-z0-9._~-]*").fullmatch
_is_dots = re.compile(r"\.\.?~*").fullmatch
_is_all_empty = re.compile(r"0(~0)*").fullmatch


def bounded_path(path: str) -> str:
    """Return a path as it stands in an IRI: each long segment that ends past the bound is cut.

    A segment's fate depends only on those before it, so a child's IRI starts with its parent's.
    Bounding a path twice changes nothing.
    """
    if len(path) <= LONGEST_PATH:
        return path
    bounded, *segments = path.split("/")
    for segment in segments:
        is_past_bound = len(bounded) + 1 + len(segment) > LONGEST_PATH
        if is_past_bound and len(segment) > _LONGEST_SHORT_SEGMENT:
            bounded += f"/{_abbreviate(segment)}"
        else:
            bounded += f"/{segment}"
    return bounded


def is_hidden_id(identifier: str) -> bool:
    """Tell whether an id is not to be read from its object's IRI: too long, or only for links."""
    if len(identifier) > _SURELY_SHORT_ID and len(id_path(identifier)) > LONGEST_PATH:
        return True
    return identifier.endswith(ONLY_FOR_LINKS)


def hides_id(iri: str, identifier: str) -> bool:
    """Tell whether an IRI may be the one that we give to an object with such an id."""
    if identifier.endswith(ONLY_FOR_LINKS):
        return True
    return is_hidden_id(identifier) and iri.endswith(bounded_path(id_path(identifier)))


def _abbreviate(segment: str) -> str:
    """Return a segment's first letters, and a digest of all of it."""
    key, semicolon, repeat = segment.partition(";")  # The shapes look for the mark of a repeat.
    if not repeat.isdecimal():
        key, semicolon, repeat = segment, "", ""
    start = ""
    for character in unquote(key):
        encoded = quote(character, safe="")
        if len(start + encoded) > _LONGEST_START:
            break
        start += encoded
    digest = hashlib.blake2b(key.encode(), digest_size=8).hexdigest()
    return f"{start}~{digest}{semicolon}{repeat}"


def segment(text: str) -> str:
    """Percent-encode text as one path segment."""
    if _is_unreserved(text):
        # Clients collapse "." and ".." even when encoded, so these get a tilde more.
        return f"{text}~" if text[:1] == "." and _is_dots(text) else text
    return quote(text, safe="")


def unsegment(encoded: str) -> str:
    """Return the text that `segment` made a path segment of."""
    text = unquote(encoded)
    return text.removesuffix("~") if _is_dots(text) else text


def canonical_path(path: str) -> str:
    """Spell a path with the percent-encoding that we mint."""
    return "/".join(quote(unquote(part), safe="") for part in path.split("/"))


def _unencoded_id(node: Node) -> str:
    parts = []
    for name in node.type.key:
        if name in node.values:
            parts.append(str(node.values[name]).translate(_ESCAPES))
        else:
            parts.append("_".join(map(_unencoded_id, node.all(name))) or "0")
    return "~".join(parts)


def object_id(node: Node) -> str:
    """Return the ID that section 3.2.1.1 derives from an object's UNIQUE properties."""
    return segment(unicodedata.normalize("NFC", _unencoded_id(node)))


def sibling_ids(siblings: Sequence[Node]) -> list[str]:
    """Return the object IDs of siblings, numbering those that have no UNIQUE property."""
    ids = [object_id(node) for node in siblings]
    if len(set(ids)) < len(ids):
        counts = Counter(ids)
        for index, shared in enumerate(ids):
            if counts[shared] > 1:
                ids[index] = distinct_id(siblings[index], index)
    return ids


def distinct_id(node: Node, index: int) -> str:
    """Return the ID of an object whose own is also a sibling's."""
    shared = object_id(node)
    if _is_all_empty(shared):
        return f"{shared}{index + 1}"
    return segment(_unencoded_id(node))  # They may differ in Unicode form alone.


def id_path(identifier: str) -> str:
    return f"/id/{segment(identifier)}"


def companion_iri(identifier: str, base: str) -> str:
    """Undo `companion_id`."""
    is_iri = identifier.startswith("<") and identifier.endswith(">")
    return identifier[1:-1] if is_iri else base + id_path(identifier)


def companion_id(iri: str, base: str) -> str:
    """Return the id of a companion's object: a plain one below its dataset, else `<iri>`."""
    identifier = unsegment(iri.removeprefix(f"{base}/id/"))
    return identifier if base + id_path(identifier) == iri else f"<{iri}>"


def tag_path(type_name: str, tag: str) -> str:
    """Return the path of the labelTag, relationType or the like that declares a tag."""
    return f"/{type_name}/{segment(tag.translate(_ESCAPES))}"


def child_paths(parent: Node, parent_path: str, type_name: str) -> list[str]:
    """Return the paths of a node's children of one type. No two are the same."""
    siblings = parent.children[type_name]
    child_type = siblings[0].type
    if type_name == "relation":
        return _told_apart([relation_path(relation) for relation in siblings], "-")
    if child_type.ordered and type_name != "sense":
        return [f"{parent_path}/{type_name}-{n}" for n in range(1, len(siblings) + 1)]
    if all(map(is_named_by_id, siblings)):
        return _told_apart([id_path(node.text("id")) for node in siblings], ";")
    if type_name == "sense" and is_named_by_id(parent):
        key = _unencoded_id(parent)
        # Composing could give another entry's address, and the senses of the two would merge.
        if unicodedata.is_normalized("NFC", key):
            parent_path = f"/entry/{segment(key)}"
    paths = [
        id_path(node.text("id")) if is_named_by_id(node) else f"{parent_path}/{type_name}/{key}"
        for node, key in zip(siblings, sibling_ids(siblings), strict=True)
    ]
    return _told_apart(paths, ";")


def is_named_by_id(node: Node) -> bool:
    return "id" in node.values and not str(node.values["id"]).endswith(ONLY_FOR_LINKS)


def walk_paths(node: Node, path: str) -> Iterator[tuple[Node, str]]:
    """Yield a node and its descendants, each with its path."""
    yield node, path
    for type_name, siblings in node.children.items():
        for child, child_path in zip(siblings, child_paths(node, path, type_name), strict=True):
            yield from walk_paths(child, child_path)


def relation_path(relation: Node) -> str:
    """A relation has neither key nor order, so what it says is all that can name it."""
    content = f"{relation.values.get('type', '')}\n{relation.values.get('description', '')}"
    for member in relation.all("member"):
        get = member.values.get  # No value has a line break.
        content += f"\n{get('ref', '')}\n{get('role', '')}\n{get('obverseListingOrder', '')}"
    digest = hashlib.blake2b(content.encode(errors="surrogatepass"), digest_size=6)
    return f"/relation/{digest.hexdigest()}"


def numbered(path: str, separator: str, occurrence: int) -> str:
    return path if occurrence == 1 else f"{path}{separator}{occurrence}"


def _told_apart(paths: list[str], separator: str) -> list[str]:
    """Number repeats, so that RDF does not merge them. A semicolon marks an invalid one."""
    if len(paths) == 1 or len(set(paths)) == len(paths):
        return paths
    seen: Counter[str] = Counter()
    distinct = []
    for path in paths:
        seen[path] += 1
        distinct.append(numbered(path, separator, seen[path]))
    return distinct
