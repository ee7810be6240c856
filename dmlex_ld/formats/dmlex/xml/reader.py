"""Reads DMLex XML."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from itertools import islice

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import collapse, keep_extension, normalised, set_value
from dmlex_ld.files.xml_input import split_name
from dmlex_ld.files.xml_tree import Element, markup, stream_elements
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.dmlex.drafts import Attempt, read_any_version
from dmlex_ld.formats.dmlex.json.reader import read_object
from dmlex_ld.formats.dmlex.xml import NAMESPACE, STAND_OFF
from dmlex_ld.formats.dmlex.xml.drafts import upgraded_element
from dmlex_ld.formats.dmlex.xml.extras import read_extras
from dmlex_ld.formats.dmlex.xml.lists import is_list
from dmlex_ld.guessing.names import kind_named
from dmlex_ld.model import TYPES, Extension, Kind, Node, ObjectType, Property, extras
from dmlex_ld.model.schema import MARKERS, RESOURCE
from dmlex_ld.model.spool import Collector

_MEANINGS = ("definition", "headwordTranslation", "headwordExplanation")
_KINDS_OF_MEANING = ("sense", "definition", "translation")
_has_text = re.compile(r">\s*[^<\s]").search
_TELLING_SHARE = 0.25
_ROOTS = (RESOURCE.name, "entry")
_ENTRIES_JUDGED = 5000
_SCHEMA_INSTANCE = "http://www.w3.org/2001/XMLSchema-instance"
_USE_POINTERS = (
    "To read XML of your own, draft a pointer file with `dmlex-ld pointers FILE`, "
    "and give it with --pointers"
)


def _ranks(object_type: ObjectType) -> dict[str, int]:
    elements = (p for p in object_type.properties if p.xml_element or p.kind is Kind.OBJECTS)
    return {prop.name: rank for rank, prop in enumerate(elements) if prop.name not in MARKERS}


_RANKS = {name: _ranks(object_type) for name, object_type in TYPES.items()}


def check_order(node: Node, child_names: Iterable[str], report: Report) -> None:
    """Warn if a node's child elements were out of order. Those that DMLex lacks have no place."""
    ranks = _RANKS[node.type.name]
    highest = 0
    for name in child_names:
        rank = ranks.get(name, highest)
        if rank < highest:
            message = (
                f"the elements in <{node.type.name}> are out of order, which other programs may "
                f"refuse. DMLex has: {', '.join(ranks)}"
            )
            report.tally(codes.ELEMENT_ORDER, message, node)
            return
        highest = rank


def names_of_lost_meanings(entries: list[Node]) -> list[str]:
    """Return the unknown elements that many entries have where they lack a DMLex meaning."""
    return _frequent([set(_in_place_of_meaning(entry)) for entry in entries])


def names_of_further_meanings(entries: list[Node]) -> list[str]:
    """Return the unknown elements of many entries whose names suggest a meaning."""
    found = [{name for node in entry.family() for name in _unknown(node)} for entry in entries]
    return _frequent([set(filter(suggests_meaning, names)) for names in found])


def suggests_meaning(name: str) -> bool:
    return kind_named(name) in _KINDS_OF_MEANING


def _in_place_of_meaning(entry: Node) -> Iterator[str]:
    for node in entry.all("sense") or [entry]:
        if not any(map(node.all, _MEANINGS)):
            yield from _unknown(node)


def _unknown(node: Node) -> Iterator[str]:
    """An element with a prefix is an extension that its author meant as one."""
    for extension in node.extensions:
        is_element = extension.serialization == "xml" and not re.search("[@:]", extension.name)
        if is_element and _has_text(extension.content):
            yield extension.name


def _frequent(names_by_entry: list[set[str]]) -> list[str]:
    if sum(map(bool, names_by_entry)) < _TELLING_SHARE * len(names_by_entry):
        return []
    counts = Counter(name for names in names_by_entry for name in sorted(names))
    return [name for name, _ in counts.most_common(5)]


def read(source: Source) -> MutableSequence[Node]:
    return read_any_version(source.report, lambda attempt: _Reader(attempt).roots(source))


def _is_streamed(element: Element, ancestors: list[Element]) -> bool:
    """Pick the children of a resource, and the entries and resources of a wrapper."""
    if len(ancestors) > (1 if ancestors[0].name in _ROOTS else 2):
        return False
    if ancestors[-1].name == RESOURCE.name:
        return element.name in RESOURCE.child_names and _is_dmlex(element, ancestors[-1])
    return len(ancestors) == 1 and ancestors[0].name != "entry" and element.name in _ROOTS


def _is_dmlex(element: Element, parent: Element) -> bool:
    return element.namespace in (NAMESPACE, parent.namespace)


def _stands_for_resource(wrapper: Element, roots: Sequence[Node]) -> bool:
    """Tell a wrapper that has, beside its entries, a language or a resource's other objects."""
    names = {*wrapper.attributes, *(e.name for e in wrapper.elements() if _is_dmlex(e, wrapper))}
    return (
        bool(roots)
        and all(root.type is not RESOURCE for root in roots)
        and not names.isdisjoint(("langCode", "language", *RESOURCE.child_names))
    )


def _are_another_vocabulary(roots: Sequence[Node], wrapper: Element) -> bool:
    return wrapper.namespace != NAMESPACE and all(
        root.type is not RESOURCE and "headword" not in root.values for root in roots
    )


class _Reader:
    def __init__(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._report = attempt.report
        self._streamed: dict[Element, dict[str, Collector]] = defaultdict(dict)
        """The children of each resource, by their type."""
        self._streamed_order: dict[Element, list[str]] = defaultdict(list)

    def roots(self, source: Source) -> MutableSequence[Node]:
        top = Collector(self._report.problems)
        is_declared = False
        for element, parent in stream_elements(source.texts(), self._report, _is_streamed):
            is_declared |= element.namespace == NAMESPACE or element.name == RESOURCE.name
            roots = top.nodes
            if parent is not None and parent.name == RESOURCE.name:
                self._collect(self._whole(element), parent)
            elif element.name in _ROOTS:
                self._check_namespace(element)
                top.add(self._whole(element))
            elif roots and _are_another_vocabulary(roots, element):
                raise self._not_dmlex(element, "entries, but none with a DMLex <headword>")
            elif _stands_for_resource(element, roots):
                message = f"<{element.name}> was read as <{RESOURCE.name}>"
                self._report.add(codes.UNUSUAL_FILE, message, line=element.line)
                element.name = RESOURCE.name
                self._streamed[element], self._streamed_order[element] = {"entry": top}, ["entry"]
                top = Collector()
                top.add(self._whole(element))
            else:
                self._check_wrapper(element, roots)
            if parent is None and not is_declared:
                self._check_vocabulary(element, top.nodes, source)
        return top.nodes

    def _collect(self, node: Node, resource: Element) -> None:
        name, collectors = node.type.name, self._streamed[resource]
        if name not in collectors:
            collectors[name] = Collector(self._report.problems)
        collectors[name].add(node)
        if self._streamed_order[resource][-1:] != [name]:
            self._streamed_order[resource].append(name)

    def _check_vocabulary(self, root: Element, roots: Sequence[Node], source: Source) -> None:
        every = (entry for each in roots for entry in each.all("entry") or [each])
        entries = list(islice(every, _ENTRIES_JUDGED))
        lost = names_of_lost_meanings(entries)
        telling = [f"<{name}>" for name in lost if suggests_meaning(name)]
        if telling and not source.is_format_named:
            lack = f"entries that only resemble DMLex, which has no {' or '.join(telling)}"
            raise self._not_dmlex(root, lack)
        if names := lost or names_of_further_meanings(entries):
            named = " or ".join(f"<{name}>" for name in names)
            message = f"DMLex has no {named}, so pages will not show their text. {_USE_POINTERS}"
            self._report.add(codes.DOUBTFUL_FORMAT, message, line=root.line)

    def _not_dmlex(self, root: Element, lack: str) -> Exception:
        message = f"<{root.name}> holds {lack}. {_USE_POINTERS}"
        return Report(self._report.file).fail(codes.UNKNOWN_FORMAT, message, line=root.line)

    def _whole(self, element: Element) -> Node:
        return self._attempt.read(element, upgraded_element, self._object)

    def _check_namespace(self, root: Element) -> None:
        if root.namespace != NAMESPACE:
            found = f"the namespace {quoted(root.namespace)}" if root.namespace else "no namespace"
            message = f"<{root.name}> has {found}, and was read as {NAMESPACE}"
            self._report.tally(codes.UNUSUAL_FILE, message, line=root.line)

    def _check_wrapper(self, wrapper: Element, roots: Sequence[Node]) -> None:
        if not roots:
            raise self._not_dmlex(wrapper, "no DMLex <lexicographicResource> or <entry>")
        others = [(f"<{e.name}>", e.line) for e in wrapper.elements() if e.name[0] != "?"]
        others += [
            (f"the attribute {split_name(key)[1]}", wrapper.line)
            for key in wrapper.attributes
            if not key.startswith(_SCHEMA_INSTANCE)
        ]
        if text := _loose_text(wrapper):
            others.append((f"the text {quoted(text)}", wrapper.line))
        for what, line in others:
            message = f"{what} in <{wrapper.name}> is outside every DMLex object, and was not read"
            self._report.tally(codes.LEFT_BEHIND, message, line=line)

    def _object(self, element: Element) -> Node:
        node = Node(TYPES[element.name], line=element.line)
        if element.attributes:
            self._attributes(node, element)
        has_text = False
        names = []
        kept: list[Extension] = []  # Growing a tuple is slow, and a resource may have 100,000.
        added: list[extras.Extra] = []
        for item in element.content:
            if not isinstance(item, str):
                if item.namespace == extras.NAMESPACE:
                    added += self._extras(node, item, element)
                else:
                    self._child(node, item, element)
                if item.namespace == element.namespace:
                    names.append(item.name)
                if node.extensions:
                    kept += node.extensions
                    node.extensions = ()
            elif not item.isspace():
                has_text = True
        if kept:
            node.extensions = tuple(kept)
        if added:
            extras.add_extras(node, *added)
        if has_text:
            self._stray_text(node, element)
        if element in self._streamed:
            for name, collector in self._streamed.pop(element).items():
                node.extend(name, collector.nodes)
            names += self._streamed_order.pop(element)
        if len(names) > 1:
            check_order(node, names, self._report)
        return node

    def _extras(self, node: Node, element: Element, parent: Element) -> list[extras.Extra]:
        found = read_extras(element, node, self._report)
        if found is None:
            self._child(node, element, parent)
        return found or []

    def _attributes(self, node: Node, element: Element) -> None:
        for key, value in element.attributes.items():
            if prop := node.type.literals.get(key):
                set_value(node, prop, value, self._report, element.line)
            elif not key.startswith(_SCHEMA_INSTANCE):
                self._keep_attribute(node, key, value, "", element.line)

    def _child(self, node: Node, element: Element, parent: Element) -> None:
        name = element.name
        if name[0] == "?":
            return
        if _is_dmlex(element, parent):
            # A sense in a sense stays there until `lift_subsenses` moves it.
            if name in node.type.child_names or name == node.type.name == "sense":
                node.add(self._object(element))
                return
            if prop := node.type.literals.get(name):
                self._literal_element(node, prop, element)
                return
            if is_list(element, node.type):
                message = f"<{name}> is not part of DMLex; what it holds was read without it"
                self._report.tally(codes.UNUSUAL_FILE, message, node, line=element.line)
                for item in element.elements():
                    node.add(self._object(item))
                return
        shown = f"{element.prefix}:{name}" if element.prefix else name
        # An unknown element without a namespace stays beside DMLex's, wherever that puts it.
        in_scope = {"": parent.namespace if not parent.prefix else NAMESPACE}
        extension = Extension("xml", shown, markup(element, in_scope))
        known = (p.name for p in node.type.properties) if _is_dmlex(element, parent) else ()
        keep_extension(node, extension, known, self._report, element.line)

    def _literal_element(self, node: Node, prop: Property, element: Element) -> None:
        if not prop.xml_element:
            message = f"{prop.name} is an element, where DMLex has an attribute"
            self._report.tally(codes.UNUSUAL_FILE, message, node, line=element.line)
        for key, value in element.attributes.items():
            self._keep_attribute(node, key, value, prop.name, element.line)
        if len(element.content) == 1 and isinstance(element.content[0], str):
            text = collapse(element.content[0]).strip()
        else:
            text = self._mixed_text(node, element, node, 0, prop.name == node.type.marked)
        set_value(node, prop, text, self._report, element.line)

    def _mixed_text(
        self, owner: Node, element: Element, node: Node, offset: int, markable: bool
    ) -> str:
        """Return an element's text by section 5.1.2, giving `owner` the markers within it.

        `node` is the marker that the element is, or else the owner; `offset` is where it starts.
        """
        text = ""
        for item in element.content:
            if isinstance(item, str):
                text = collapse(text + item).lstrip()
            elif item.name == STAND_OFF and markable:
                self._stand_off_marker(owner, item)
            elif item.name[0] == "?":
                continue
            elif item.namespace == extras.NAMESPACE:
                extras.add_extras(node, *self._extras(node, item, element))
            elif markable and item.name in MARKERS and item.name in owner.type.child_names:
                text += self._marker(owner, item, offset + len(text))
            elif node is not owner and item.name in node.type.child_names:
                node.add(self._object(item))
            else:
                message = f"<{item.name}> is not allowed in <{element.name}>; its text was kept"
                self._report.tally(codes.LEFT_BEHIND, message, owner, line=item.line)
                text += self._unwrapped(owner, item, node, offset, text, markable)
        return text.rstrip()

    def _unwrapped(
        self, owner: Node, element: Element, node: Node, offset: int, before: str, markable: bool
    ) -> str:
        """Return the text of foreign markup, such as <i>, with the spaces that part its words."""
        whole = element.text()
        lead = " " if whole[:1].isspace() and before and not before.endswith(" ") else ""
        start = offset + len(before) + len(lead)
        inner = self._mixed_text(owner, element, node, start, markable)
        return lead + inner + (" " if inner and whole[-1].isspace() else "")

    def _marker(self, owner: Node, element: Element, start: int) -> str:
        marker = Node(TYPES[element.name], line=element.line)
        owner.add(marker)
        text = self._mixed_text(owner, element, marker, start, markable=True)
        marker.values |= {"startIndex": start, "endIndex": start + len(text)}
        self._attributes(marker, element)
        return text

    def _stand_off_marker(self, owner: Node, instruction: Element) -> None:
        name, _, data = instruction.text().partition(" ")
        try:
            value = json.loads(data)
        except (ValueError, RecursionError):
            value = None
        if name in MARKERS and name in owner.type.child_names and isinstance(value, dict):
            owner.add(read_object(TYPES[name], value, self._report))
        else:
            message = f"<{STAND_OFF}?> does not hold a marker; expected its type and its JSON"
            self._report.add(codes.WRONG_STRUCTURE, message, owner, line=instruction.line)

    def _keep_attribute(self, node: Node, key: str, value: str, holder: str, line: int) -> None:
        """`holder` is the child element that has the attribute, if the node's own has not."""
        namespace, local, prefix = split_name(key)
        name = f"@{prefix}:{local}" if prefix else f"@{local}"
        known = () if namespace or holder else (f"@{known}" for known in node.type.literals)
        extension = Extension("xml", name, json.dumps([holder, key, value]))
        keep_extension(node, extension, known, self._report, line)

    def _stray_text(self, node: Node, element: Element) -> None:
        text = _loose_text(element)
        sole_value = node.type.sole_value
        if sole_value and sole_value.name not in node.values:
            message = f"<{element.name}> has text, where DMLex has the attribute {sole_value.name}"
            self._report.tally(codes.UNUSUAL_FILE, message, node)
            set_value(node, sole_value, text, self._report)
        else:
            message = f"has the loose text {quoted(text)}; <{element.name}> holds only elements"
            self._report.add(codes.WRONG_STRUCTURE, message, node)


def _loose_text(element: Element) -> str:
    return normalised(" ".join(item for item in element.content if isinstance(item, str)))
