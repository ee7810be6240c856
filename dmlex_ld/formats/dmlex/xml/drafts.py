"""Rewrites the XML of a draft as that of 1.0, in place."""

from collections.abc import Iterator

from dmlex_ld.files.xml_tree import Element
from dmlex_ld.formats.dmlex import drafts
from dmlex_ld.formats.dmlex.drafts import TAG_LISTS, Changes, declarations
from dmlex_ld.formats.dmlex.xml import NAMESPACE
from dmlex_ld.formats.dmlex.xml.lists import is_list
from dmlex_ld.model import TYPES
from dmlex_ld.model.schema import MARKERS, RESOURCE

_INLINE = (*MARKERS, "itemMarker")


def upgraded_element(element: Element, changes: Changes) -> Element:
    """Upgrade the element of a DMLex object, and all within it."""
    if element.name in drafts.BARE_TEXTS:
        _wrap_text(element, changes)
    if element.name == RESOURCE.name:
        _split_tags(element, changes)
    _attributes(element, changes)
    _children(element, element.name, changes)
    if element.name == "memberType" and element.attributes.get("type") in drafts.MARKER_TYPES:
        element.attributes["type"] = "collocate"
    return element


def _attributes(element: Element, changes: Changes) -> None:
    owner = TYPES[element.name]
    for name in [name for name in element.attributes if name not in owner.literals]:
        renaming = drafts.value_name(owner.name, name, element.attributes[name])
        if renaming and not _has(element, renaming.name):
            changes.record(name, element.line, certain=renaming.certain)
            element.attributes[renaming.name] = element.attributes.pop(name)
            continue
        child = name if name in owner.child_names else drafts.child_name(owner.name, name)
        if child in (*drafts.SINGLE_CHILDREN, "label", "transcriptionSchemeTag"):
            certain = child != "label" and not _has(element, child)
            changes.record(f"{name} as an attribute", element.line, certain=certain)
            value = {TYPES[child].properties[0].name: element.attributes.pop(name)}
            element.content.append(_new(child, value, element))


def _children(element: Element, owner_name: str, changes: Changes) -> None:
    """`element` is the owner's own, or one within the owner's text."""
    owner = TYPES[owner_name]
    for child in _own(element):
        name = child.name
        renaming = drafts.value_name(owner_name, name, child.text())
        if renaming and not _has(element, renaming.name):
            changes.record(name, child.line, certain=renaming.certain)
            child.name = renaming.name
        elif renamed := drafts.child_name(owner_name, name):
            changes.record(name, child.line)
            child.name = renamed
            if renamed == "transcriptionSchemeTag":
                child.attributes["tag"] = child.attributes.pop("value", "") or child.text()
                child.content = []
        if child.name in owner.child_names or child.name == owner.name == "sense":
            upgraded_element(child, changes)
        elif is_list(child, owner):
            _children(child, owner_name, changes)
        if owner.marked and child.name in (owner.marked, *MARKERS):
            _children(child, owner_name, changes)  # Markers nest, and are all the owner's.
        elif child.name == "title" and owner is RESOURCE:
            _title_as_attribute(element, child)
    _apply_listing_order(element, changes)


def _title_as_attribute(resource: Element, title: Element) -> None:
    if "title" not in resource.attributes and not title.attributes and not title.elements():
        resource.attributes["title"] = " ".join(title.text().split())
        resource.content.remove(title)


def _wrap_text(element: Element, changes: Changes) -> None:
    has_text = any(
        item.name in _INLINE if isinstance(item, Element) else not item.isspace()
        for item in element.content
    )
    if not has_text or _has(element, "text"):
        return
    changes.record(f"{element.name} without <text>", element.line)
    owner = TYPES[element.name]
    text = _new("text", {}, element)
    others: list[str | Element] = []
    for item in element.content:
        # Anything but the object's own parts is markup in its text, such as <i>.
        is_part = (
            isinstance(item, Element)
            and item.name not in _INLINE
            and (
                item.name in (*owner.child_names, *owner.literals)
                or item.namespace != element.namespace
                or drafts.value_name(owner.name, item.name, "")
            )
        )
        (others if is_part else text.content).append(item)
    element.content = [text, *others]


def _apply_listing_order(element: Element, changes: Changes) -> None:
    by_name: dict[str, list[int]] = {}
    for index, item in enumerate(element.content):
        if isinstance(item, Element) and item.name in TYPES and item.name not in MARKERS:
            by_name.setdefault(item.name, []).append(index)
    for places in by_name.values():
        siblings = [item for i in places if isinstance(item := element.content[i], Element)]
        orders = [sibling.attributes.get("listingOrder", "") for sibling in siblings]
        if all(order.isdecimal() and len(order) < 19 for order in orders):
            changes.record("listingOrder", siblings[0].line, certain=False)
            siblings.sort(key=lambda sibling: int(sibling.attributes.pop("listingOrder")))
            for place, sibling in zip(places, siblings, strict=True):
                element.content[place] = sibling


def _split_tags(resource: Element, changes: Changes) -> None:
    tags = {e for e in _own(resource) if e.name == "tag" and "value" in e.attributes}
    resource.content = [
        new
        for item in resource.content
        for new in (
            _declarations(item, changes) if isinstance(item, Element) and item in tags else (item,)
        )
    ]


def _declarations(tag: Element, changes: Changes) -> Iterator[Element]:
    lists: dict[str, list[str]] = {}
    for child in _own(tag):
        if child.name in TAG_LISTS:
            value = child.attributes.get("value") or child.attributes.get("langCode")
            lists.setdefault(child.name, []).append(value or child.text().strip())
            tag.content.remove(child)
    changes.record("tag", tag.line, certain=bool(lists))
    value = tag.attributes.pop("value")
    for kind, values in declarations(value, lists, changes.report, tag.line).items():
        declaration = _new(kind, tag.attributes | values, tag)
        declaration.content = list(tag.content)
        yield declaration


def _own(element: Element) -> list[Element]:
    """Return the children that are not in a foreign namespace."""
    return [e for e in element.elements() if e.namespace in (NAMESPACE, element.namespace)]


def _has(element: Element, name: str) -> bool:
    return name in element.attributes or any(child.name == name for child in _own(element))


def _new(name: str, attributes: dict[str, str], beside: Element) -> Element:
    return Element(name, attributes, beside.line, beside.namespace, beside.prefix)
