"""`/-/model`: the classes and properties that the store uses."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from flask import Blueprint, render_template

from dmlex_ld.model import TYPES
from dmlex_ld.model.schema import RESOURCE
from dmlex_ld.model.terms import SITE_PREFIXES, shortened, term
from dmlex_ld.store.catalogue import vocabulary_labels
from dmlex_ld.web.site import generation
from dmlex_ld.web.views.examples import examples

blueprint = Blueprint("model", __name__)
# For each class, the properties that lead on from it, and where to.
_ONTOLEX = {
    "lime:Lexicon": {"lime:entry": "ontolex:LexicalEntry"},
    "ontolex:LexicalEntry": {
        "ontolex:canonicalForm": "ontolex:Form",
        "ontolex:otherForm": "ontolex:Form",
        "ontolex:sense": "ontolex:LexicalSense",
    },
    "ontolex:LexicalSense": {
        "vartrans:translation": "ontolex:LexicalSense",
        "lexinfo:hypernym": "ontolex:LexicalSense",
        "ontolex:reference": "ontolex:LexicalConcept",
    },
    "ontolex:LexicalConcept": {"wn:hypernym": "ontolex:LexicalConcept"},
}
_DMLEX = {
    f"dmlex:{each.class_name}": {
        f"dmlex:{name}": f"dmlex:{TYPES[name].class_name}" for name in each.child_names
    }
    for each in TYPES.values()
}


class Used(NamedTuple):
    iri: str
    name: str
    """As a query writes it."""
    uses: int
    comment: str


class Branch(NamedTuple):
    """A row of a diagram."""

    property: str
    name: str
    depth: int
    parent: int


def used_terms() -> tuple[list[Used], list[Used]]:
    """Return the classes and the properties, the commonest first."""
    classes, properties = Counter[str](), Counter[str]()
    for census in map(generation().census, generation().datasets):
        classes.update(census.classes)
        properties.update(census.properties)
    comments = {s: o for s, p, o in vocabulary_labels() if p == term("rdfs:comment")}

    def listed(counts: Counter[str]) -> list[Used]:
        return [
            Used(
                each[1:-1],
                _written(each),
                count,
                comments.get(each, "").rpartition('"')[0][1:].replace('\\"', '"'),
            )
            for each, count in counts.most_common()
            if each.startswith("<")
        ]

    return listed(classes), listed(properties)


def _written(iri: str) -> str:
    short = shortened(iri[1:-1], SITE_PREFIXES)
    return (
        short
        if short != iri[1:-1] and short.partition(":")[2].replace("-", "_").isidentifier()
        else iri
    )


def _tree(root: str, edges: Mapping[str, Mapping[str, str]], used: set[str]) -> list[Branch]:
    rows = [Branch("", root, 0, 0)]

    def grow(parent: int) -> None:
        for name, target in edges.get(rows[parent].name, {}).items():
            if name in used and target in used:
                is_new = all(each.name != target for each in rows)
                rows.append(Branch(name, target, rows[parent].depth + 1, parent))
                if is_new:
                    grow(len(rows) - 1)

    grow(0)
    return rows


def _diagrams(used: set[str]) -> Iterator[tuple[str, list[Branch]]]:
    for title, root, edges in (
        ("OntoLex", "lime:Lexicon", _ONTOLEX),
        ("DMLex", f"dmlex:{RESOURCE.class_name}", _DMLEX),
    ):
        if root in used:
            yield title, _tree(root, edges, used)


@blueprint.get("/-/model")
def model() -> str:
    classes, properties = used_terms()
    counts = {each.name: each.uses for each in (*classes, *properties)}
    return render_template(
        "model.html",
        classes=classes,
        properties=properties,
        counts=counts,
        diagrams=list(_diagrams(set(counts))),
        examples=examples(),
    )
