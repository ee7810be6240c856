"""The catalogue's graph: what the datasets are, in VoID, DCAT and lime.

It has no dates, so that the same sources give the same graph anywhere.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from urllib.parse import quote

import pyoxigraph

from dmlex_ld.derive.metadata import metadata_triples
from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.links import OUTSIDE
from dmlex_ld.model.terms import PREFIXES, TYPE, Triple, literal, shortened, term
from dmlex_ld.shipped import shipped
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.dumps import dumps_of, linkset_iri
from dmlex_ld.store.generation import Generation, graph_iris

_VOCABULARIES = {DICTIONARY: ("dmlex",), "wordnet": ("wn",)}
_RDF_DUMPS = ("ttl", "nt", "jsonld", "rdf", "nq", "trig")
_MOST_PARTITIONS = 500


def catalogue_triples(generation: Generation) -> Iterator[tuple[Triple, Sequence[str]]]:
    """Yield each triple with the graphs that may say it too."""
    catalogue, document = f"<{generation.base_url}>", f"<{generation.catalogue_graph}>"
    yield (catalogue, TYPE, term("dcat:Catalog")), ()
    yield (document, TYPE, term("void:DatasetDescription")), ()
    used, defining = set[str](), list[str]()
    for dataset in generation.datasets.values():
        subject, census = f"<{dataset.iri}>", generation.census(dataset.name)
        used.update(census.classes, census.properties)
        if any(PREFIXES["dmlex"].startswith(namespace) for namespace in census.elsewhere):
            defining += graph_iris(dataset)[:2]
        yield from ((each, graph_iris(dataset)[:2]) for each in _described(generation, dataset))
        for each in (
            (catalogue, term("dcat:dataset"), subject),
            (document, term("foaf:topic"), subject),
            *_distributions(dataset),
            *_linksets(generation, dataset),
            *_partitions(
                generation, dataset, "class", census.classes.most_common(_MOST_PARTITIONS)
            ),
            *_partitions(
                generation, dataset, "property", census.properties.most_common(_MOST_PARTITIONS)
            ),
        ):
            yield each, ()
    yield from ((each, defining) for each in vocabulary_labels() if each[0] in used)


@cache
def vocabulary_labels() -> list[Triple]:
    quads = pyoxigraph.parse(path=shipped("ontology") / "dmlex.ttl")
    triples = ((str(quad.subject), str(quad.predicate), str(quad.object)) for quad in quads)
    return [each for each in triples if each[1] in (term("rdfs:label"), term("rdfs:comment"))]


def _described(generation: Generation, dataset: Dataset) -> Iterator[Triple]:
    base, subject = generation.base_url, f"<{dataset.iri}>"
    statements = [
        *(("rdf:type", term(name)) for name in ("void:Dataset", "dcat:Dataset")),
        ("lime:lexicalEntries", literal(dataset.entries)),
        ("lime:lexicalizations", literal(dataset.senses)),
        ("void:entities", literal(dataset.entries)),
        ("void:triples", literal(dataset.triples)),
        ("void:uriSpace", literal(f"{dataset.iri}/")),
        ("void:sparqlEndpoint", f"<{base}sparql>"),
        ("void:uriLookupEndpoint", f"<{base}describe?uri=>"),
        *(("void:subset", f"<{name}>") for name in graph_iris(dataset)[1:]),
    ]
    for prefix in ("ontolex", *_VOCABULARIES.get(dataset.kind, ())):
        statements.append(("void:vocabulary", f"<{PREFIXES[prefix].removesuffix('#')}>"))
    yield from ((subject, term(name), value) for name, value in statements)
    yield from metadata_triples(
        dataset.iri, generation.about(dataset.name) | {"title": dataset.title}
    )


def _partitions(
    generation: Generation, dataset: Dataset, kind: str, counts: list[tuple[str, int]]
) -> Iterator[Triple]:
    for used, count in counts:
        if used.startswith("<") and not used.startswith("<<"):
            name = quote(shortened(used[1:-1]), safe=":")
            partition = f"<{generation.catalogue_graph}#{dataset.name}/{kind}/{name}>"
            yield f"<{dataset.iri}>", term(f"void:{kind}Partition"), partition
            yield partition, term(f"void:{kind}"), used
            yield (
                partition,
                term("void:entities" if kind == "class" else "void:triples"),
                literal(count),
            )


def _linksets(generation: Generation, dataset: Dataset) -> Iterator[Triple]:
    base, about = generation.base_url, generation.about(dataset.name)
    for other, counts in generation.link_counts(dataset.name).items():
        linkset = f"<{base}.well-known/void#{dataset.name}/{other}>"
        statements = [
            ("rdf:type", term("void:Linkset")),
            ("void:subjectsTarget", f"<{dataset.iri}>"),
            ("void:triples", literal(counts.total())),
            ("void:dataDump", f"<{linkset_iri(generation, dataset.name, other)}>"),
            ("void:sparqlEndpoint", f"<{base}sparql>"),
            *(("void:linkPredicate", term(f"skos:{relation}")) for relation in counts),
        ]
        if other != OUTSIDE:
            title = f"Links from {dataset.title} to {generation.datasets[other].title}"
            statements += (
                ("void:objectsTarget", f"<{base}{other}>"),
                ("dcterms:title", literal(title)),
            )
        if licence := licence_iri(about.get("license", "")):
            statements.append(("dcterms:license", f"<{licence}>"))
        yield f"<{graph_iris(dataset)[2]}>", term("void:subset"), linkset
        yield from ((linkset, term(name), value) for name, value in statements)


def _distributions(dataset: Dataset) -> Iterator[Triple]:
    subject = f"<{dataset.iri}>"
    for extension, dump in dumps_of(dataset).items():
        file = f"<{dataset.iri}/dump.{extension}>"
        if extension in _RDF_DUMPS:
            yield subject, term("void:dataDump"), file
        yield subject, term("dcat:distribution"), file
        yield file, TYPE, term("dcat:Distribution")
        yield file, term("dcterms:title"), literal(dump.title)
        yield file, term("dcat:downloadURL"), file
        yield (
            file,
            term("dcat:mediaType"),
            f"<https://www.iana.org/assignments/media-types/{dump.media_type}>",
        )
