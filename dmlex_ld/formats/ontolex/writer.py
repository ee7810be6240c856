"""Writes OntoLex as Turtle: a companion as it is, or a dictionary's view without DMLex."""

from collections.abc import Iterator, Mapping, Sequence

from dmlex_ld.derive.dmlex_triples import (
    DEPICTION,
    LINKS,
    LISTING_ORDER,
    NOTE,
    DmlexTriples,
    extra_triples,
)
from dmlex_ld.derive.metadata import metadata_triples
from dmlex_ld.derive.view import View
from dmlex_ld.derive.vocabulary import LANGUAGE
from dmlex_ld.document import Content
from dmlex_ld.files.rdf_output import serialize
from dmlex_ld.files.target import Target
from dmlex_ld.model import Dictionary
from dmlex_ld.model.terms import DMLEX, PREFIXES, Triple, lines, parsed, term
from dmlex_ld.progress import track

_PREFIXES = [prefix for prefix in PREFIXES if prefix not in ("dmlex", "sssom", "void", "dcat")]
_TO_EXTRAS = frozenset(LINKS.values())
_REFERENCE, _REFERENCES = term("ontolex:reference"), term("dcterms:references")


def write(contents: Sequence[Content], target: Target) -> None:
    batches = (
        triples
        for content, base in zip(contents, target.bases, strict=True)
        for triples in _batches(content, base, target.about)
    )
    # Turtle is shortest, and easiest to read, with the triples of a subject together.
    texts = (lines(_by_subject(triples)) for triples in track(batches, "Writing"))
    serialize(parsed(texts), target.stream, "turtle", _PREFIXES)


def _batches(content: Content, base: str, about: Mapping[str, str]) -> Iterator[list[Triple]]:
    if isinstance(content, Dictionary):
        yield metadata_triples(base, {**content.about, **about, "title": ""})
        yield from _view(content, base)
    else:
        yield metadata_triples(base, about)
        yield from content.standalone(base)


def _by_subject(triples: list[Triple]) -> list[Triple]:
    ranks = {subject: rank for rank, subject in enumerate(dict.fromkeys(t[0] for t in triples))}
    return sorted(triples, key=lambda triple: ranks[triple[0]])


def _view(dictionary: Dictionary, base: str) -> Iterator[list[Triple]]:
    mapping = DmlexTriples(dictionary, base)
    view = View(mapping)
    yield _without_dmlex(view.resource_triples(mapping.resource_triples()))
    yield extra_triples(dictionary.root, mapping.subject(""), base)
    for part in mapping.parts():
        asserted = [*mapping.part_triples(part), mapping.link(part)]
        derived = _without_dmlex(view.part_triples(part, asserted))
        orders = {subject: value for subject, p, value in asserted if p == LISTING_ORDER}
        senses = [
            (s, o) for s, p, o in derived if p == _REFERENCE and s.startswith(f"{o[:-1]}/lex")
        ]
        derived += _of_extras(asserted)
        yield derived + [(sense, term("schema:position"), orders[own]) for sense, own in senses]


def _of_extras(asserted: list[Triple]) -> list[Triple]:
    """Pick the triples of notes, pictures and spellings, which the view does not repeat."""
    nodes = {value for _, predicate, value in asserted if predicate in _TO_EXTRAS}
    return [t for t in asserted if t[0] in nodes or t[2] in nodes or t[1] in (NOTE, DEPICTION)]


def _without_dmlex(triples: list[Triple]) -> list[Triple]:
    opening = f"<{DMLEX}"
    kept = [
        triple
        for triple in triples
        if triple[1] != _REFERENCES
        and not (triple[1].startswith(opening) or triple[2].startswith(opening))
    ]
    # Of some DMLex objects the view has only the language, and nothing leads to them.
    described = {subject for subject, predicate, _ in kept if predicate != LANGUAGE}
    return [triple for triple in kept if triple[0] in described]
