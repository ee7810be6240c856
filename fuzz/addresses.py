"""Every object has a path of its own that is a valid IRI, and its address leads back to it."""

import unicodedata

from pyoxigraph import NamedNode

from dmlex_ld.model import Node
from dmlex_ld.model.address import (
    canonical_path,
    companion_id,
    id_path,
    segment,
    sibling_ids,
    unsegment,
    walk_paths,
)
from dmlex_ld.model.references import Resolver

BASE = "http://example.org/d"
# The fields: a ref, and for each of two entries a headword, part of speech, id and two indicators.
SEEDS = [
    b"/entry/bat~0~n/sense/animal~0|bat|n||animal|club|bat|v|b2|hit|",
    b"http://example.org/d/id/x/sense/0|.|0|x|||..|~|y|a_b|a\\b",
    "entry/caf%C3%A9|café||||a|cafe\u0301|||a|b".encode(),
]
TOKENS = [
    *"|/~_0\\.%;#?",
    "%2F",
    "%7E",
    "/entry/",
    "/id/",
    "/sense/",
    BASE,
    "\u0301",
    "é",
    "\u212b",
]


def check(data, _folder):
    ref, *fields = data.decode(errors="ignore").split("|")
    fields += [""] * 10
    entries = [_entry(*fields[:5]), _entry(*fields[5:10])]
    resource = Node.of("lexicographicResource", *entries, uri=BASE)

    assert unsegment(segment(ref)) == ref
    assert segment(ref) not in (".", "..")
    assert canonical_path(id_path(ref)) == id_path(ref)
    assert canonical_path(canonical_path(ref)) == canonical_path(ref)
    assert companion_id(BASE + id_path(ref), BASE) == ref

    paths = dict(walk_paths(resource, ""))
    for path in paths.values():
        NamedNode(BASE + path)
    resolver = Resolver(resource)
    if found := resolver.resolve(ref):
        assert found.node in found.entry.walk()
        assert not resolver.is_external(ref)

    if _keys(entries[0]) == _keys(entries[1]) or fields[2] == fields[7] != "":
        return  # Validation refuses these.
    assert len(set(paths.values())) == len(paths), paths
    for entry, key in zip(entries, sibling_ids(entries), strict=True):
        address = f"{BASE}/entry/{key}"
        if address not in (fields[2], fields[7]):  # An id comes before an address.
            assert resolver.resolve(address) == (entry, entry, paths[entry]), address


def _entry(headword, part_of_speech, identifier, *indicators):
    tags = [Node.of("partOfSpeech", tag=part_of_speech)] if part_of_speech else []
    senses = [Node.of("sense", indicator=indicator or None) for indicator in indicators]
    identifier = unicodedata.normalize("NFC", identifier) or None
    return Node.of("entry", *tags, *senses, headword=headword or "a", id=identifier)


def _keys(entry):
    return entry.text("headword"), [tag.text("tag") for tag in entry.all("partOfSpeech")]
