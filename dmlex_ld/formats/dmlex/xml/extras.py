"""Notes, pictures and spellings as elements in a namespace of our own."""

from dmlex_ld.files.values import collapse
from dmlex_ld.files.xml_input import split_name
from dmlex_ld.files.xml_tree import Element, attribute, escape_text
from dmlex_ld.findings import Report
from dmlex_ld.formats.dmlex.resources import read_extra, report_misshapen
from dmlex_ld.model import Node
from dmlex_ld.model.extras import EXTRA_TYPES, NAMESPACE, Extra, extras, name_of

_CONTENT = {"note": "text", "picture": "caption", "spelling": "text"}
"""By kind, the field that is the element's text. The others are attributes."""
_LANGUAGE = "xml:lang"
# Each element declares it, so that an entry stands alone and no prefix of the user's is taken.
_DECLARATION = attribute("xmlns:x", NAMESPACE)


def extras_as_elements(node: Node) -> list[str]:
    return [_element(extra) for extra in extras(node)]


def _element(extra: Extra) -> str:
    name, fields = name_of(extra), extra._asdict()
    text = escape_text(fields.pop(_CONTENT[name]))
    fields[_LANGUAGE] = fields.pop("language")
    attributes = "".join(attribute(field, value) for field, value in fields.items() if value)
    return f"<x:{name}{_DECLARATION}{attributes}>{text}</x:{name}>"


def read_extras(element: Element, node: Node, report: Report) -> list[Extra] | None:
    """Return what an element holds for a node, or None if it is not our extension."""
    name = element.name
    if element.namespace != NAMESPACE or name not in EXTRA_TYPES:
        return None
    fields = {_field(key): value for key, value in element.attributes.items()}
    allowed = set(EXTRA_TYPES[name]._fields) - {_CONTENT[name]}
    if element.elements() or not fields.keys() <= allowed:
        report_misshapen(f"<{name}>", name, node, report, element.line)
        return None
    fields[_CONTENT[name]] = collapse(element.text()).strip()
    return read_extra(name, fields, node, report, element.line)


def _field(key: str) -> str:
    _, local, prefix = split_name(key)
    return "language" if f"{prefix}:{local}" == _LANGUAGE else key
