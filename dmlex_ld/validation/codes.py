"""The findings of validation. All but these two are declared by the shapes."""

from rdflib import SH, Graph
from rdflib.term import Node as Term

from dmlex_ld.findings import Code, Severity
from dmlex_ld.validation.shapes import CHECK, shapes_graph

CUSTOM_SHAPE = Code("custom-shape", Severity.VIOLATION)
IMPORT_IGNORED = Code("import-ignored", Severity.WARNING)

_SEVERITIES: dict[Term | None, Severity] = {SH.Warning: Severity.WARNING, SH.Info: Severity.NOTE}


def code_of(shapes: Graph, shape: Term) -> Code:
    name = shapes.value(shape, CHECK.code) or CUSTOM_SHAPE.name
    return Code(str(name), _SEVERITIES.get(shapes.value(shape, SH.severity), Severity.VIOLATION))


def all_codes() -> list[Code]:
    shapes = shapes_graph()
    declared = {code_of(shapes, shape) for shape in shapes.subjects(CHECK.code)}
    return sorted({*declared, CUSTOM_SHAPE, IMPORT_IGNORED}, key=lambda code: code.name)
