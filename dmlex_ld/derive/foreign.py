"""What RDF input leaves on a tree beside DMLex: foreign statements, and the original IRIs."""

import json
from collections.abc import Iterable
from itertools import chain

from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.model import Extension, Node
from dmlex_ld.model.address import walk_paths
from dmlex_ld.model.spool import mentioning
from dmlex_ld.model.terms import RELATIVE_BASE, Triple, shortened, term

ITSELF = ""
"""As a term of a kept statement: the object that holds the statement."""
OBJECT_MARK = "@"
"""Starts a term that is the origin of a DMLex object, and stands for that object's new IRI."""
_SAME_AS = term("owl:sameAs")


def as_extension(statement: Triple) -> Extension:
    return Extension("rdf", shortened(statement[1][1:-1]), json.dumps(statement))


def foreign_triples(mapping: DmlexTriples, *, skolemised: bool = False) -> list[Triple]:
    """Return the kept statements, each once. `skolemised` gives their blank nodes IRIs."""
    root = mapping.dictionary.root
    parts = (part for siblings in root.children.values() for part in mentioning(siblings, "rdf"))
    nodes = chain([root], chain.from_iterable(part.family() for part in parts))
    if not any(e.serialization == "rdf" for node in nodes for e in node.extensions):
        return []
    held = [
        (path, json.loads(extension.content))
        for node, path in walk_paths(root, "")
        for extension in node.extensions
        if extension.serialization == "rdf"
    ]
    wanted = {t[1:] for _, terms in held for t in terms if t.startswith(OBJECT_MARK)}
    paths = {n.origin: path for n, path in walk_paths(root, "") if n.origin in wanted}

    def written(text: str, holder: str) -> str:
        if text == ITSELF:
            return mapping.subject(holder)
        if text.startswith(OBJECT_MARK):
            origin = text[1:]
            if origin in paths:
                return mapping.subject(paths[origin])
            # The object is in another dictionary, or a repair has removed it.
            text = origin if origin.startswith("_:") else f"<{origin}>"
        if skolemised and text.startswith("_:"):
            return mapping.subject(f"/genid/{text[2:]}")
        if text.startswith(f"<{RELATIVE_BASE}"):
            relative = text[len(RELATIVE_BASE) + 1 : -1]
            if "#" in mapping.base:
                relative = relative.replace("#", "%23")
            return mapping.subject(relative if relative[:1] in ("", "#") else f"/{relative}")
        return text

    triples = ((written(s, at), written(p, at), written(o, at)) for at, (s, p, o) in held)
    return list(dict.fromkeys(triples))


def origin_links(mapping: DmlexTriples, objects: Iterable[tuple[Node, str]]) -> list[Triple]:
    """Return owl:sameAs from objects at paths to their IRIs in the input, where those differ."""
    return [
        (mapping.subject(path), _SAME_AS, f"<{node.origin}>")
        for node, path in objects
        if node.origin
        and not node.origin.startswith(("_:", RELATIVE_BASE))
        and mapping.subject(path) != f"<{node.origin}>"
    ]
