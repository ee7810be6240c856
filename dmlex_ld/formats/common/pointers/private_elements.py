"""Takes what is marked as private out of an XML tree, before any pointer can find it."""

from collections.abc import Callable, Iterator
from typing import Any

from dmlex_ld.findings import quoted
from dmlex_ld.formats.common.pointers.pieces import pieces_in, text_of
from dmlex_ld.formats.common.pointers.tree import Tree
from dmlex_ld.formats.common.values import normalised
from dmlex_ld.formats.common.withholding import marks_private, role_of, says_private
from dmlex_ld.ledger import Ledger

Reason = Callable[[Any], str]
"""Gives why an element is withheld, or "" if it is not."""
_ENTRIES = ("entry", "entryFree", "superEntry", "re")
_SENSES = ("sense", "subsense")
# On others, type="internal" is a kind of link, and rend="hidden" a key for sorting or searching.
_WHOLE_PARTS = (*_ENTRIES, *_SENSES, "hom", "div", "note", "comment", "remark", "field", "cit")
_DESCRIBING = ("type", "subtype", "rend", "rendition", "ana")


def marked_reason(element: Any) -> str:
    """Find a mark of the kind that any XML may have, as an attribute or a child."""
    for name, value in element.items():
        if name in _DESCRIBING:
            is_marked = element.tag in _WHOLE_PARTS and any(map(says_private, value.split()))
        else:  # TEI says of a text's licence that it is "restricted".
            is_marked = marks_private(name, value) and element.tag != "availability"
        if is_marked:
            return f"marked {name}={quoted(value)}"
    for child in element:
        if role_of(child.tag) and not len(child) and marks_private(child.tag, child.text or ""):
            return f"marked by <{child.tag}>"
    return ""


def private_elements(top: Any, reason_for: Reason) -> Iterator[tuple[Any, str]]:
    """Yield the outermost, each with its reason. An entry goes with the last of its senses."""
    if reason := reason_for(top):
        yield top, reason
        return
    found = [each for child in top for each in private_elements(child, reason_for)]
    if found and top.tag in _ENTRIES:
        senses = {child for child in top if child.tag in _SENSES}
        if senses and senses <= {element for element, _ in found}:
            found = [(top, "left with no sense")]
    yield from found


def withhold(element: Any, reason: str, tree: Tree, ledger: Ledger, *, is_entry: bool) -> None:
    line = tree.lines.get(element)
    where = f"line {line}" if line else ""
    texts = [normalised(text_of(piece)) for piece in pieces_in(element)]
    texts += [normalised("".join(each.itertext())) for each in element.iter() if len(each)]
    ledger.withheld.texts.update(texts)
    kind = "entry" if is_entry or element.tag in _ENTRIES else element.tag
    if kind not in ("entry", *_SENSES, "note", "example"):
        kind = f"<{kind}>"
    ledger.withhold(kind, reason, [(element.tag, normalised(" ".join(element.itertext())))], where)
    tree.remove(element, joins_text=True)
