"""What dictionaries have and DMLex has no place for: notes, pictures and other spellings.

Together they are our one extension of the standard. Any object may hold them.
"""

import json
from collections.abc import Iterable
from typing import NamedTuple

from dmlex_ld.model.node import Extension, Node

EXTRAS = "dmlex-ld"
"""The `serialization` of these extensions, which belong to none of the five."""
NAMESPACE = "urn:dmlex-ld:extension:"
"""Of their names in XML and RDF."""
_encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


class Note(NamedTuple):
    """Text that is no meaning: it is never a gloss, a definition or evidence for a link."""

    text: str
    type: str = ""
    """The source's own name for it."""
    language: str = ""


class Picture(NamedTuple):
    """A picture with captions in several languages is there once for each."""

    file: str
    """A URI reference, as a soundFile is."""
    caption: str = ""
    language: str = ""
    """Of the caption."""


class Spelling(NamedTuple):
    """Its object's headword or text in another script or orthography."""

    text: str
    language: str = ""
    """A tag that names the writing system, such as sr-Cyrl."""


Extra = Note | Picture | Spelling
EXTRA_TYPES: dict[str, type[Extra]] = {"note": Note, "picture": Picture, "spelling": Spelling}
_NAMES = {kind: name for name, kind in EXTRA_TYPES.items()}


def name_of(extra: Extra) -> str:
    return _NAMES[type(extra)]


def as_extension(extra: Extra) -> Extension:
    return Extension(EXTRAS, name_of(extra), _encode(extra))


def add_extras(node: Node, *added: Extra) -> None:
    """Add them after those that the node has, without repeats."""
    present = set(node.extensions)
    new = dict.fromkeys(map(as_extension, added))
    node.extensions += tuple(extension for extension in new if extension not in present)


def set_extras(node: Node, replacements: Iterable[Extra]) -> None:
    node.extensions = tuple(each for each in node.extensions if each.serialization != EXTRAS)
    add_extras(node, *replacements)


def extras(node: Node) -> list[Extra]:
    return [
        EXTRA_TYPES[name](*json.loads(content))
        for serialization, name, content in node.extensions
        if serialization == EXTRAS
    ]


def notes(node: Node) -> list[Note]:
    return [extra for extra in extras(node) if isinstance(extra, Note)]


def is_recording(note: Note) -> bool:
    """Tell a note that names the sound file of something which has no soundFile in DMLex."""
    return note.type.startswith("recording of ")


def pictures(node: Node) -> list[Picture]:
    return [extra for extra in extras(node) if isinstance(extra, Picture)]


def spellings(node: Node) -> list[Spelling]:
    return [extra for extra in extras(node) if isinstance(extra, Spelling)]
