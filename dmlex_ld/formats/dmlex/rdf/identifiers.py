"""Ids from IRIs, and the values that are given as references to nodes."""

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from urllib.parse import unquote

from pyoxigraph import Literal

from dmlex_ld.files import codes
from dmlex_ld.files.rdf_graph import Graph, shown
from dmlex_ld.files.values import normalised, set_value
from dmlex_ld.findings import Report, find_trails
from dmlex_ld.formats.dmlex.rdf.tree import Reference
from dmlex_ld.model import Node
from dmlex_ld.model.address import sibling_ids, unsegment
from dmlex_ld.model.terms import DMLEX, RELATIVE_BASE

_OUR_ID = re.compile(r"/id/([^/#?]+)$")
# The ID of each of these has several parts, so a tilde tells it from a name such as /entry/17.
_ADDRESS = re.compile(r"/(?:entry|sense|collocateMarker)/[^/#?~]*~[^/#?]*$")
_OUR_TAG = re.compile(r"/definitionTypeTag/([^/#?]+)$")
_NAMING = ("tag", "type", "langCode")


def is_minted(key: str) -> bool:
    """Tell whether an IRI has a form that we give to entries and senses."""
    return bool(_OUR_ID.search(key) or _ADDRESS.search(key))


def assign_ids(roots: Sequence[Node], report: Report) -> None:
    """Give the objects of one dictionary their local names as ids, lengthened where they clash."""
    nodes = [
        (node, node.origin, name)
        for root in roots
        for node in root.walk()
        if node.origin and "id" in node.type.literals and (name := _id_in(node.origin))
    ]
    counts = Counter(name for _, _, name in nodes)
    longer = {origin: _local_name(origin, 2) for _, origin, name in nodes if counts[name] > 1}
    counts.update(longer.values())
    for node, origin, name in nodes:
        if origin in longer:
            digest = hashlib.blake2b(origin.encode(), digest_size=5).hexdigest()
            name = longer[origin] if counts[longer[origin]] == 1 else f"{name}-{digest}"
            message = "IRIs end in the same name, so their ids were made longer"
            report.tally(codes.UNUSUAL_FILE, message, node)
        node.values = {"id": name, **node.values}


def _id_in(origin: str) -> str:
    if ours := _OUR_ID.search(origin):
        return _as_token(unsegment(ours[1]))
    return "" if _ADDRESS.search(origin) else _local_name(origin)


def _local_name(key: str, parts: int = 1) -> str:
    key = key.removeprefix(RELATIVE_BASE)
    names = re.findall("[^/#]+" if "/" in key or "#" in key else "[^:]+", key)
    return _as_token(unquote("-".join(names[-parts:])))


def _as_token(text: str) -> str:
    return unicodedata.normalize("NFC", normalised(text))


def resolve_members(
    roots: Sequence[Node], references: Sequence[Reference], graph: Graph, report: Report
) -> None:
    """Turn each ref that is the IRI of one of a dictionary's objects into an id or an address."""
    members = [m for root in roots for each in root.all("relation") for m in each.all("member")]
    own = set(members)
    given = [(r.node, r.target) for r in references if r.node in own]
    for member in members:
        ref = member.text("ref")
        if ref in graph.built and not is_minted(ref):  # An IRI written as a string.
            given.append((member, ref))
            del member.values["ref"]
    trails = find_trails(roots, {graph.built[key] for _, key in given if key in graph.built})

    @cache
    def keys(parent: Node, type_name: str) -> dict[Node, str]:
        siblings = parent.all(type_name)
        return dict(zip(siblings, sibling_ids(siblings), strict=True))

    for member, key in given:
        trail = trails.get(graph.built[key]) if key in graph.built else None
        if trail:
            steps = pairwise(trail)
            ref = trail[-1].text("id") or "/".join(
                f"{node.type.name}/{keys(parent, node.type.name)[node]}" for parent, node in steps
            )
        elif key.startswith("_:"):
            message = "ref is a blank node that is no object of this dictionary"
            report.add(codes.WRONG_STRUCTURE, message, member)
            continue
        else:
            ref = _local_name(key) if key.startswith(RELATIVE_BASE) else key
        if member.text("ref") != ref:
            set_value(member, member.type.literals["ref"], ref, report)


def resolve_tags(references: Sequence[Reference], graph: Graph, report: Report) -> None:
    """Set each tag, type or choice that is given as a node. Such a node declares nothing."""
    name_of = cache(lambda key: _take_name(key, graph))
    for node, prop, key in references:
        if prop.name == "ref":
            continue
        name = name_of(key)
        if not name:
            report.add(codes.WRONG_STRUCTURE, f"{prop.name} is {shown(key)} without a tag", node)
        elif node.text(prop.name) != name:
            set_value(node, prop, name, report)


def _take_name(key: str, graph: Graph) -> str:
    if key.startswith(DMLEX):
        return unsegment(key.removeprefix(DMLEX))
    if declared := graph.built.get(key):
        return next((declared.text(name) for name in _NAMING if name in declared.values), "")
    description = graph.described.get(key)
    for predicate in (DMLEX + name for name in _NAMING):
        match description.objects(predicate) if description else None:
            case [Literal() as name] if description:
                rest = [pair for pair in description.statements() if pair[0] != predicate]
                description[:] = [item for pair in rest for item in pair]
                description.type = None
                return name.value
    if ours := _OUR_TAG.search(key):  # An entry fetched from our site comes without the node.
        return re.sub(r"\\(.)", r"\1", unsegment(ours[1]))
    return "" if key.startswith("_:") else _local_name(key)
