"""The DMLex object types, trees of such objects, and their addresses."""

from dmlex_ld.model.node import Dictionary, Extension, Node, Value
from dmlex_ld.model.schema import TYPES, Kind, ObjectType, Property

__all__ = ["TYPES", "Dictionary", "Extension", "Kind", "Node", "ObjectType", "Property", "Value"]
