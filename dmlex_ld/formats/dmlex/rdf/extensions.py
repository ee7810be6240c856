"""The statements that are not DMLex: our notes and pictures, and anyone's own."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from pyoxigraph import Literal

from dmlex_ld.derive import dmlex_triples
from dmlex_ld.derive.foreign import ITSELF, OBJECT_MARK, as_extension
from dmlex_ld.files import codes
from dmlex_ld.files.rdf_graph import RDF_TYPE, Graph, Object
from dmlex_ld.files.values import keep_extension
from dmlex_ld.findings import Report
from dmlex_ld.formats.dmlex.rdf.identifiers import is_minted
from dmlex_ld.formats.dmlex.rdf.tree import OWL_SAME_AS, PROPERTIES
from dmlex_ld.formats.dmlex.resources import read_extra, report_misshapen
from dmlex_ld.model import Extension, Node
from dmlex_ld.model.extras import EXTRA_TYPES, Extra, add_extras
from dmlex_ld.model.terms import DMLEX, PREFIXES, iri

Statement = tuple[str, str, Object]
_CANONICAL_FORM = iri("ontolex:canonicalForm")
_DERIVED_NAMESPACES = tuple(
    PREFIXES[name]
    for name in ("ontolex", "lime", "vartrans", "lexicog", "lexinfo", "lemonEty", "void")
)
_DERIVED_PREDICATES = {
    *(OWL_SAME_AS, iri("rdf:value")),
    *(iri(f"rdfs:{name}") for name in ("label", "comment", "member")),
    *(iri(f"skos:{name}") for name in ("definition", "example", "hiddenLabel", "scopeNote")),
    *(iri(f"dcterms:{name}") for name in ("references", "title", "language", "subject")),
}
_BELOW_DICTIONARY = re.compile(r"/(?:id|entry)/[^/]*$")
_LABELLING_ROUNDS = 3
_KINDS = {link[1:-1]: name for name, link in dmlex_triples.LINKS.items()}
_FIELDS = {
    predicate[1:-1]: field
    for field, predicate in {
        **dmlex_triples.FIELDS,
        "position": dmlex_triples.POSITION,
        "address": dmlex_triples.CONTENT_URL,
        "sameAs": dmlex_triples.ABOUT_SAME_AS,
    }.items()
}
_PLAIN = {
    "note": (dmlex_triples.NOTE[1:-1], "text"),
    "picture": (dmlex_triples.DEPICTION[1:-1], "address"),
}


def served_dictionaries(graph: Graph) -> tuple[str, ...]:
    """Return the IRIs of the dictionaries that come with our OntoLex view mixed in."""
    if _CANONICAL_FORM not in graph.predicates:
        return ()
    return tuple(
        {
            _BELOW_DICTIONARY.sub("", key)
            for key, description in graph.described.items()
            if is_minted(key) and f"{key}/canonicalForm" in description.objects(_CANONICAL_FORM)
        }
    )


def without_derived(
    statements: list[Statement], served: tuple[str, ...], report: Report
) -> list[Statement]:
    if not served:
        return statements
    report.add(codes.UNUSUAL_FILE, "the OntoLex view and links that our site adds were not read")
    return [each for each in statements if not (each[0].startswith(served) and _is_derived(each))]


def _is_derived(statement: Statement) -> bool:
    subject, predicate, value = statement
    if predicate == iri("rdfs:seeAlso"):
        return value == f"{subject}/translation"
    if predicate == RDF_TYPE and isinstance(value, str):
        return value.startswith((*_DERIVED_NAMESPACES, PREFIXES["skos"]))
    return predicate in _DERIVED_PREDICATES or predicate.startswith(_DERIVED_NAMESPACES)


def keep(statements: Sequence[Statement], graph: Graph, root: Node, report: Report) -> None:
    """Put each statement on the object that it is about or, if there is none, on `root`."""
    labels = _blank_labels(statements)

    def written(value: Object) -> str:
        if isinstance(value, Literal):
            return str(value)
        if node := graph.built.get(value):
            node.origin = labels.get(value, value)
            return OBJECT_MARK + node.origin
        return labels.get(value) or f"<{value}>"

    kept: dict[Node, list[Extension]] = {}
    for key, predicate, value in statements:
        node = graph.built.get(key)
        extension = as_extension(
            (ITSELF if node else written(key), f"<{predicate}>", written(value))
        )
        holder = node or root
        if holder not in kept:
            kept[holder] = list(holder.extensions)
        kept[holder].append(extension)
        if node is None:
            message = "a statement about something that is no DMLex object is kept as an extension"
            report.tally(codes.EXTENSION, message, line=graph.described[key].line)
            continue
        # Only a name in DMLex's own namespace can be a slip.
        ours = predicate.startswith(DMLEX)
        known = [name.removeprefix(DMLEX) for name in PROPERTIES[node.type.name] if ours]
        named = extension._replace(name=extension.name.removeprefix("dmlex:"))
        keep_extension(node, named, [*known, "listingOrder"] if ours else (), report)
        node.extensions = ()  # Set at once below: adding thousands one by one is quadratic.
    for node, extensions in kept.items():
        node.extensions = tuple(extensions)


def _blank_labels(statements: Sequence[Statement]) -> dict[str, str]:
    """Label blank nodes by what is said around them, since a parser's labels are random."""
    edges: dict[str, list[tuple[str, Object]]] = defaultdict(list)
    for subject, predicate, value in statements:
        if subject.startswith("_:"):
            edges[subject].append((predicate, value))
        if isinstance(value, str) and value.startswith("_:"):
            edges[value].append((f"^{predicate}", subject))
    digests: dict[Object, str] = dict.fromkeys(edges, "")
    for _ in range(_LABELLING_ROUNDS):
        digests = {
            key: _digest(sorted(f"{name} {digests.get(other, other)}" for name, other in around))
            for key, around in edges.items()
        }
    seen: Counter[str] = Counter()
    labels = {}
    for key in edges:
        digest = digests[key]
        seen[digest] += 1
        labels[key] = f"_:n{digest}" + (f"-{seen[digest]}" if seen[digest] > 1 else "")
    return labels


def _digest(lines: list[str]) -> str:
    return hashlib.blake2b("\n".join(lines).encode(), digest_size=8).hexdigest()


class _Found(NamedTuple):
    link: Statement
    name: str
    fields: dict[str, Object]

    @property
    def position(self) -> float:
        text = _text(self.fields.get("position", ""))
        return float(text) if text.isdecimal() else float("inf")


def take_extras(
    statements: list[Statement], graph: Graph, served: tuple[str, ...], report: Report
) -> list[Statement]:
    """Give the built objects their extras, and return the statements that are something else."""
    if _KINDS.keys().isdisjoint(graph.predicates):
        return statements
    found = sorted(_find(statements, graph, report), key=lambda each: each.position)
    by_holder: dict[Node, list[Extra]] = defaultdict(list)
    for each in found:
        holder = _holder(graph.built[each.link[0]], each)
        by_holder[holder] += read_extra(each.name, _texts(each), holder, report)
    for holder, added in by_holder.items():
        add_extras(holder, *added)
    return _without(found, statements, served)


def _find(statements: list[Statement], graph: Graph, report: Report) -> list[_Found]:
    found = []
    for link in statements:
        key, predicate, value = link
        if predicate not in _KINDS or key not in graph.built:
            continue
        name = _KINDS[predicate]
        if fields := _fields(value, name, graph):
            found.append(_Found(link, name, fields))
        else:
            report_misshapen(f"<{predicate}>", name, graph.built[key], report)
    return found


def _fields(key: Object, name: str, graph: Graph) -> dict[str, Object] | None:
    """Return what is said of a node, unless that is more than an extra can hold."""
    if isinstance(key, Literal) or key not in graph.described:
        return None
    said = graph.described[key].statements()
    fields = {_FIELDS.get(predicate, predicate): value for predicate, value in said}
    allowed = {*EXTRA_TYPES[name]._fields, "position", "address", "sameAs"}
    return fields if len(fields) == len(said) and fields.keys() <= allowed else None


def _holder(node: Node, found: _Found) -> Node:
    uri = _text(found.fields.get("sameAs", ""))
    return next((each for each in node.all("sameAs") if each.text("uri") == uri), node)


def _texts(found: _Found) -> dict[str, str]:
    names = EXTRA_TYPES[found.name]._fields
    texts = {name: _text(found.fields[name]) for name in names if name in found.fields}
    for value in found.fields.values():
        if isinstance(value, Literal) and value.language:
            texts.setdefault("language", value.language)
    return texts


def _text(value: Object) -> str:
    return value.value if isinstance(value, Literal) else value


def _without(
    found: list[_Found], statements: list[Statement], served: tuple[str, ...]
) -> list[Statement]:
    """Leave out the extras' nodes, and the plain statements that we write again from them."""
    nodes = {each.link[2] for each in found}
    taken = {each.link for each in found}
    plain = set()
    for each in found:
        predicate, field = _PLAIN.get(each.name, ("", ""))
        if field in each.fields:
            taken.add((each.link[0], predicate, each.fields[field]))
            plain.add((predicate, each.fields[field]))
    return [
        each
        for each in statements
        if each[0] not in nodes
        and each not in taken
        and not (each[0].startswith(served) and each[1:] in plain)  # The view repeats them.
    ]
