"""Writes DMLex RDF, in any syntax."""

from collections.abc import Iterator, Sequence

from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.derive.foreign import foreign_triples
from dmlex_ld.derive.metadata import metadata_triples
from dmlex_ld.files.rdf_output import SYNTAXES, serialize
from dmlex_ld.files.target import Target
from dmlex_ld.model import Dictionary
from dmlex_ld.model.terms import lines, parsed
from dmlex_ld.progress import track


def write(dictionaries: Sequence[Dictionary], target: Target) -> None:
    syntax = target.format
    texts = _statements(dictionaries, target, in_graphs=syntax in ("nquads", "trig"))
    if SYNTAXES[syntax].file_extension in ("nt", "nq"):
        target.write_texts(texts)
    else:
        serialize(parsed(texts), target.stream, syntax, ("dmlex", "rdfs", "xsd"))


def _statements(
    dictionaries: Sequence[Dictionary], target: Target, *, in_graphs: bool
) -> Iterator[str]:
    for dictionary, base in zip(dictionaries, target.bases, strict=True):
        mapping = DmlexTriples(dictionary, base)
        yield lines(metadata_triples(base, target.about), base if in_graphs else None)
        batches = mapping.batches(with_resource=not dictionary.bare)
        for triples in track(batches, "Writing"):
            yield lines(triples, base if in_graphs else None)
        yield lines(foreign_triples(mapping), base if in_graphs else None)
