"""A dataset's links: all that were published, and in its graph those whose ends both exist."""

import gzip
import hashlib
import json
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import pyoxigraph

from dmlex_ld.derive.vocabulary import SENSE_SEGMENT
from dmlex_ld.model.links import End, LinkRecord
from dmlex_ld.model.terms import Triple, chunks, lines, literal, parsed, term
from dmlex_ld.store.disk.layout import share_file
from dmlex_ld.store.disk.records import damage_reported
from dmlex_ld.store.disk.triple_list import GraphWriter

_KEPT, _LIVE = ".links.jsonl.gz", ".live.nt.gz"
_SUBJECT, _PREDICATE, _OBJECT = term("rdf:subject"), term("rdf:predicate"), term("rdf:object")
_SCORE, _METHOD, _DECIMAL = term("sssom:confidence"), term("dcterms:type"), term("xsd:decimal")
_BYTES_PER_CHUNK = 100 << 20


def linked_names(folder: Path) -> list[str]:
    """Return the datasets that the one in a folder has links to, present or not."""
    return sorted(file.name[3 : -len(_KEPT)] for file in folder.glob(f"to-*{_KEPT}"))


def links_file(folder: Path, other: str) -> Path:
    return folder / f"to-{other}{_KEPT}"


def read_links(folder: Path, other: str) -> list[LinkRecord]:
    path = links_file(folder, other)
    if not path.exists():
        return []
    with damage_reported(path), gzip.open(path, "rb") as file:
        rows = map(json.loads, file)
        return [LinkRecord(End(*s), relation, End(*t), *rest) for s, relation, t, *rest in rows]


def write_links(folder: Path, other: str, links: Iterable[LinkRecord]) -> None:
    _write(links_file(folder, other), (json.dumps(link) + "\n" for link in links))


def carry_over(previous: Path, folder: Path, *, live: bool) -> None:
    """Keep a dataset's links or, where its graphs are kept, the record of what they hold."""
    for file in previous.glob(f"*{_LIVE if live else _KEPT}"):
        share_file(file, folder / file.name)


def live_digest(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(folder.glob(f"*{_LIVE}")):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:12]


def count_live(folder: Path, other: str) -> Counter[str]:
    path = folder / f"to-{other}{_LIVE}"
    if not path.exists():
        return Counter()
    with damage_reported(path), gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
        named = (line.split(" ")[2] for line in file if f" {_PREDICATE} " in line)
        return Counter(each.rpartition("#")[2].removesuffix(">") for each in named)


def link_iri(triple: Triple, links_graph: str) -> str:
    """Return the IRI of the node that has a link's score and method."""
    digest = hashlib.blake2b(" ".join(triple).encode(), digest_size=8).hexdigest()
    return f"{links_graph}/{digest}"


def link_triples(links: Iterable[LinkRecord], links_graph: str) -> Iterator[Triple]:
    for link in links:
        triple = f"<{link.source.iri}>", term(f"skos:{link.relation}"), f"<{link.target.iri}>"
        node = f"<{link_iri(triple, links_graph)}>"
        yield triple
        yield from zip((node,) * 3, (_SUBJECT, _PREDICATE, _OBJECT), triple, strict=True)
        yield node, _SCORE, f'"{link.score:.4f}"^^{_DECIMAL}'
        yield node, _METHOD, literal(link.method)


def view_triples(links: list[LinkRecord], are_dmlex: tuple[bool, bool]) -> Iterator[Triple]:
    """Say each link also between OntoLex senses, and between concepts, such as a synset."""
    plain = {link.ends for link in links}
    for link in links:
        ends = zip((link.source, link.target), are_dmlex, strict=True)
        for source, target in zip(*(_in_view(*end) for end in ends), strict=True):
            if source and target and (source, target) not in plain:
                yield f"<{source}>", term(f"skos:{link.relation}"), f"<{target}>"


def _in_view(end: End, is_dmlex: bool) -> tuple[str, str]:
    if end.kind != "sense":
        return end.iri, end.iri if end.kind == "concept" else ""
    return (end.iri + SENSE_SEGMENT, end.iri) if is_dmlex else (end.iri, end.synset)


def set_live(
    folder: Path, key: str, triples: Iterable[Triple], graph: GraphWriter, links_graph: str
) -> int:
    """Make one share of a links graph hold these triples, and return by how many it grew.

    Deleting is slow, so a file remembers the share, and only the difference is applied.
    """
    path = folder / f"{key}{_LIVE}"
    new = dict.fromkeys(lines([triple], links_graph) for triple in triples)
    old: set[str] = set()
    if path.exists():
        with damage_reported(path), gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
            old = set(file)
    for quad in parsed(old.difference(new)):
        graph.remove(quad)
    for chunk in chunks((line for line in new if line not in old), _BYTES_PER_CHUNK):
        graph.bulk_load(chunk, pyoxigraph.RdfFormat.N_QUADS, lenient=True)
    if new.keys() != old:
        _write(path, new)
    return len(new) - len(old)


def _write(path: Path, texts: Iterable[str]) -> None:
    path.unlink(missing_ok=True)  # It may be a hard link into the published generation.
    with gzip.open(path, "wb", compresslevel=1) as file:
        for chunk in chunks(texts, 1 << 20):
            file.write(chunk)
