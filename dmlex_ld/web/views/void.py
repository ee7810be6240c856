"""The datasets described for machines, in VoID, DCAT and lime."""

from collections.abc import Iterator

import pyoxigraph

from dmlex_ld.rdf.terms import PREFIXES, TYPE, Triple, is_iri, lines, literal, parsed, term
from dmlex_ld.store.disk.manifest import DICTIONARY, Dataset
from dmlex_ld.store.dumps import dumps_of
from dmlex_ld.store.generation import dataset_folder, graph_iris
from dmlex_ld.store.links.files import linked_names
from dmlex_ld.web.site import generation, site_title

_ABOUT = {
    "description": "dcterms:description",
    "license": "dcterms:license",
    "publisher": "dcterms:publisher",
    "citation": "dcterms:bibliographicCitation",
    "homepage": "dcat:landingPage",
    "subject": "dcterms:subject",
    "source": "dcterms:source",
}
_VOCABULARIES = {DICTIONARY: ("dmlex",), "wordnet": ("wn",)}
_RDF_DUMPS = ("ttl", "nt", "jsonld", "rdf", "nq", "trig")


def catalogue_triples() -> list[pyoxigraph.Triple]:
    base = generation().base_url
    catalogue, document = f"<{base}>", f"<{base}.well-known/void>"
    triples = [
        (catalogue, TYPE, term("dcat:Catalog")),
        (catalogue, term("dcterms:title"), literal(site_title())),
        (document, TYPE, term("void:DatasetDescription")),
    ]
    for dataset in generation().datasets.values():
        triples.append((catalogue, term("dcat:dataset"), f"<{dataset.iri}>"))
        triples.append((document, term("foaf:topic"), f"<{dataset.iri}>"))
        triples += _described(dataset)
    return [quad.triple for quad in parsed([lines(triples)])]


def _described(dataset: Dataset) -> Iterator[Triple]:
    base, subject = generation().base_url, f"<{dataset.iri}>"
    index, about = generation().indexes[dataset.name], generation().about(dataset.name)
    statements = [
        *(("rdf:type", term(name)) for name in ("void:Dataset", "dcat:Dataset", "lime:Lexicon")),
        ("dcterms:title", literal(dataset.title)),
        ("dcterms:modified", f"{literal(dataset.loaded)}^^{term('xsd:dateTime')}"),
        ("lime:language", literal(dataset.language)),
        ("lime:lexicalEntries", literal(dataset.entries)),
        ("lime:lexicalizations", literal(dataset.senses)),
        ("void:entities", literal(dataset.entries)),
        ("void:triples", literal(dataset.triples)),
        ("void:uriSpace", literal(f"{dataset.iri}/")),
        ("void:sparqlEndpoint", f"<{base}sparql>"),
        ("void:uriLookupEndpoint", f"<{base}describe?uri=>"),
        *(("void:subset", f"<{name}>") for name in graph_iris(dataset)[1:]),
    ]
    for tag in dict.fromkeys((*index.counts("lang"), *index.counts("into"))):
        statements.append(("dcterms:language", literal(tag)))
    for prefix in ("ontolex", *_VOCABULARIES.get(dataset.kind, ())):
        statements.append(("void:vocabulary", f"<{PREFIXES[prefix].removesuffix('#')}>"))
    for entry in index.in_order(1, 0):
        statements.append(("void:exampleResource", f"<{dataset.iri_at(entry.path)}>"))
    for key, name in _ABOUT.items():
        if text := about.get(key):
            statements.append(
                (name, f"<{text}>" if is_iri(text) and "/" in text else literal(text))
            )
    yield from ((subject, term(name), value) for name, value in statements)
    yield from _distributions(dataset)
    links = f"<{graph_iris(dataset)[2]}>"
    for name in linked_names(dataset_folder(generation().folder, dataset.name)):
        if name in generation().datasets:
            linkset = f"<{base}.well-known/void#{dataset.name}/{name}>"
            yield links, term("void:subset"), linkset
            yield linkset, TYPE, term("void:Linkset")
            yield linkset, term("void:subjectsTarget"), subject
            yield linkset, term("void:objectsTarget"), f"<{base}{name}>"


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
