"""Elements such as <senses>, which DMLex lacks, but scripts that start from JSON write."""

from dmlex_ld.files.xml_tree import Element
from dmlex_ld.model import TYPES, ObjectType

_ITEMS = {object_type.plural: name for name, object_type in TYPES.items()}


def is_list(element: Element, owner: ObjectType) -> bool:
    """Tell whether an element holds some of the owner's children, and nothing else."""
    name = _ITEMS.get(element.name)
    if name not in owner.child_names or element.attributes or not element.elements():
        return False
    return all(
        item.isspace()
        if isinstance(item, str)
        else (item.name, item.namespace) == (name, element.namespace)
        for item in element.content
    )
