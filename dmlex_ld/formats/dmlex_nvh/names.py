"""Where NVH's names and values depart from the model's. The rest follows from the schema."""

import re
from urllib.parse import quote, unquote

from dmlex_ld.model import TYPES, ObjectType, Property
from dmlex_ld.model.schema import MARKERS, TRANSLATIONS

_SHORT_NAMES = {
    "homographNumber": "homograph",
    "partOfSpeech": "pos",
    "partOfSpeechTag": "posTag",
    "inflectedForm": "form",
    "inflectedFormTag": "formTag",
    "headwordTranslation": "translation",
    "headwordExplanation": "explanation",
    "placeholderMarker": "placeholder",
    "headwordMarker": "headword",
    "collocateMarker": "collocate",
}
_ALSO_READ = {
    "lexicographicResource": {"postTag": "partOfSpeechTag"},  # As A.2.2.1 spells it.
    "etymonUnit": {"etymonTranslation": "translation"},  # As Lexonomy does.
    "example": {"translation": "exampleTranslation"},
}
_OPTIONAL_VALUES = {
    "lexicographicResource": "uri",
    "sense": "indicator",
    "pronunciation": "soundFile",
    "etymology": "description",
    "etymon": "type",
}
_SOUND_FILE = re.compile(
    r"\.(mp[34]|wave?|og[ga]|opus|spx|m4a|aac|flac|webm|wma|aiff?)\b"
    r"|://|^(urn|data|file):|\w[/\\]\w|[0-9_]",
    re.IGNORECASE,
)
_UNRESERVED = re.compile(r"[A-Za-z0-9._~-]*")


def nvh_name(name: str) -> str:
    """Return the name that NVH gives a type or a property."""
    return _SHORT_NAMES.get(name, name)


def _value_property(object_type: ObjectType) -> Property:
    literals = object_type.literals
    name = "text" if "text" in literals else _OPTIONAL_VALUES.get(object_type.name)
    return literals[name] if name else next(p for p in literals.values() if p.required)


def _child_nodes(object_type: ObjectType) -> dict[str, ObjectType | Property]:
    own: dict[str, ObjectType | Property] = {**object_type.literals}
    own.update((name, TYPES[name]) for name in object_type.child_names)
    also = {alias: own[name] for alias, name in _ALSO_READ.get(object_type.name, {}).items()}
    return {nvh_name(name): meaning for name, meaning in own.items()} | own | also


VALUES = {name: _value_property(t) for name, t in TYPES.items() if name not in MARKERS}
"""By type, the property that a node's value gives. A marker's value is the text that it marks."""

PREFIXES = {
    "member": TYPES["member"].literals["role"],
    **{name: TYPES[name].literals["langCode"] for name in (*TRANSLATIONS, "etymonUnit")},
}
"""By type, the property that stands before an underscore in a node's name."""

CHILD_NODES = {name: _child_nodes(object_type) for name, object_type in TYPES.items()}
"""By type, what each name means below it, in every spelling that is read."""


def meaning_of(parent: ObjectType, name: str) -> tuple[ObjectType | Property | None, str]:
    """Return what a node is below a parent, and the role or language in its name."""
    known = CHILD_NODES[parent.name]
    if name in known:
        return known[name], ""
    prefix, _, base = name.rpartition("_")
    meaning = known.get(base)
    if not isinstance(meaning, ObjectType) or meaning.name not in PREFIXES:
        return None, ""
    try:
        return meaning, unquote(prefix, errors="strict")
    except UnicodeDecodeError:
        return meaning, prefix


def prefixed(prefix: str, name: str) -> str:
    """Put a role or language before a name, percent-encoding what an IRI could not hold."""
    if not _UNRESERVED.fullmatch(prefix):
        prefix = "".join(c if c > "\x7f" and c.isprintable() else quote(c, safe="") for c in prefix)
    return f"{prefix}_{name}"


def is_sound_file(value: str) -> bool:
    """A pronunciation's value is its sound file, but people put transcriptions there too."""
    return bool(_SOUND_FILE.search(value))
