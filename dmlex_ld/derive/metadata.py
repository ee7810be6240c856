"""A dataset's title, licence and the like, as triples."""

from collections.abc import Mapping

from dmlex_ld.model.licences import licence_iri
from dmlex_ld.model.terms import Triple, is_iri, literal, term

_PROPERTIES = {
    "title": "dcterms:title",
    "description": "dcterms:description",
    "license": "dcterms:license",
    "publisher": "dcterms:publisher",
    "citation": "dcterms:bibliographicCitation",
    "homepage": "dcat:landingPage",
    "subject": "dcterms:subject",
    "source": "dcterms:source",
}


def metadata_triples(dataset_iri: str, about: Mapping[str, str]) -> list[Triple]:
    triples = []
    for key, name in _PROPERTIES.items():
        if text := about.get(key):
            text = (key == "license" and licence_iri(text)) or text
            is_address = key != "title" and is_iri(text) and "/" in text
            triples.append(
                (f"<{dataset_iri}>", term(name), f"<{text}>" if is_address else literal(text))
            )
    return triples
