"""The 34 object types of DMLex 1.0, described once for every reader and writer."""

from dataclasses import dataclass, field
from enum import Enum


class Kind(Enum):
    """What a property holds."""

    TEXT = "text"  # a normalised string that people read
    TOKEN = "token"  # a normalised string that is compared: a tag, a role, an id
    LANGUAGE = "language"
    URI = "uri"
    INTEGER = "integer"
    BOOLEAN = "boolean"
    CHOICE = "choice"
    OBJECTS = "objects"  # children of the type that has the property's name


@dataclass(frozen=True, slots=True)
class Property:
    name: str
    kind: Kind
    required: bool = False
    choices: tuple[str, ...] = ()
    xml_element: bool = False
    """A child element in XML, where other literal values are attributes."""
    json_string: bool = False
    """A number that JSON writes as a string."""


@dataclass(eq=False, slots=True)
class ObjectType:
    name: str
    module: str
    properties: tuple[Property, ...]
    """In the order that XML prescribes for child elements."""
    key: tuple[str, ...] = ()
    """The UNIQUE properties, in the order that addresses use."""
    ordered: bool = False
    """Has a listingOrder, which a tree keeps as the position among siblings."""
    marked: str | None = None
    """The text property that this type's markers point into."""
    plural: str = ""
    """The JSON member and the database table."""
    literals: dict[str, Property] = field(init=False)
    child_names: tuple[str, ...] = field(init=False)
    sole_value: Property | None = field(init=False)
    """Set where the object is just one string, as a label is."""
    class_name: str = field(init=False)

    def __post_init__(self) -> None:
        self.plural = self.plural or f"{self.name}s"
        self.literals = {p.name: p for p in self.properties if p.kind is not Kind.OBJECTS}
        self.child_names = tuple(p.name for p in self.properties if p.kind is Kind.OBJECTS)
        self.sole_value = self.properties[0] if len(self.properties) == 1 else None
        self.class_name = self.name[0].upper() + self.name[1:]

    def __repr__(self) -> str:
        return f"<{self.name}>"


def _children(*names: str) -> tuple[Property, ...]:
    return tuple(Property(name, Kind.OBJECTS) for name in names)


def _element(name: str, *, required: bool = False) -> Property:
    return Property(name, Kind.TEXT, required, xml_element=True)


_ID = Property("id", Kind.TOKEN)
_TEXT = _element("text", required=True)
_DESCRIPTION = _element("description")
_TAG = Property("tag", Kind.TOKEN, required=True)
_TYPE = Property("type", Kind.TOKEN, required=True)
_ROLE = Property("role", Kind.TOKEN)
_FOR = Property("for", Kind.TEXT)
_SOUND_FILE = Property("soundFile", Kind.URI)
_LANGUAGE = Property("langCode", Kind.LANGUAGE, required=True)
_OPTIONAL_LANGUAGE = Property("langCode", Kind.LANGUAGE)
_RANGE = (
    Property("startIndex", Kind.INTEGER, required=True),
    Property("endIndex", Kind.INTEGER, required=True),
)
_RANGE_KEY = ("startIndex", "endIndex")
_TEXT_MARKERS = _children("headwordMarker", "collocateMarker")
_SAME_AS = Property("sameAs", Kind.OBJECTS)


def _tag_type(name: str, *more: Property) -> ObjectType:
    return ObjectType(name, "values", (_TAG, *more, _DESCRIPTION, _SAME_AS), key=("tag",))


# fmt: off
_ALL = (
    ObjectType("lexicographicResource", "core", (
        Property("title", Kind.TEXT), Property("uri", Kind.URI), _LANGUAGE,
        *_children(
            "entry", "translationLanguage", "definitionTypeTag", "inflectedFormTag", "labelTag",
            "labelTypeTag", "partOfSpeechTag", "sourceIdentityTag", "transcriptionSchemeTag",
            "relation", "relationType", "etymonLanguage", "etymonType"),
    )),
    ObjectType("entry", "core", (
        _ID, _element("headword", required=True),
        Property("homographNumber", Kind.INTEGER, json_string=True),
        *_children(
            "placeholderMarker", "partOfSpeech", "label", "pronunciation", "inflectedForm",
            "sense", "etymology"),
    ), key=("headword", "partOfSpeech", "homographNumber"), marked="headword", plural="entries"),
    ObjectType("partOfSpeech", "core", (_TAG,), key=("tag",), ordered=True, plural="partsOfSpeech"),
    ObjectType("inflectedForm", "core", (
        Property("tag", Kind.TOKEN), _TEXT, *_children("label", "pronunciation"),
    ), key=("text", "tag"), ordered=True),
    ObjectType("sense", "core", (
        _ID, _element("indicator"),
        *_children("label", "definition", "example", "headwordExplanation", "headwordTranslation"),
    ), key=("indicator", "definition"), ordered=True),
    ObjectType("definition", "core", (
        _TEXT, Property("definitionType", Kind.TOKEN), *_TEXT_MARKERS,
    ), key=("text",), ordered=True, marked="text"),
    ObjectType("label", "core", (_TAG,), key=("tag",), ordered=True),
    ObjectType("pronunciation", "core", (
        _SOUND_FILE, *_children("transcription", "label"),
    ), key=("soundFile", "transcription"), ordered=True),
    ObjectType("transcription", "core", (
        _TEXT, Property("scheme", Kind.LANGUAGE),
    ), key=("text",), ordered=True),
    ObjectType("example", "core", (
        _TEXT, Property("sourceIdentity", Kind.TOKEN), Property("sourceElaboration", Kind.TEXT),
        _SOUND_FILE, *_TEXT_MARKERS, *_children("label", "exampleTranslation"),
    ), key=("text",), ordered=True, marked="text"),

    ObjectType("translationLanguage", "crosslingual", (_LANGUAGE,), ("langCode",), ordered=True),
    ObjectType("headwordTranslation", "crosslingual", (
        _TEXT, _OPTIONAL_LANGUAGE,
        *_children("placeholderMarker", "partOfSpeech", "label", "pronunciation", "inflectedForm"),
    ), key=("text", "langCode"), ordered=True, marked="text"),
    ObjectType("headwordExplanation", "crosslingual", (
        _TEXT, _OPTIONAL_LANGUAGE,
    ), key=("text", "langCode")),
    ObjectType("exampleTranslation", "crosslingual", (
        _TEXT, _OPTIONAL_LANGUAGE, _SOUND_FILE, *_TEXT_MARKERS, *_children("label"),
    ), key=("text", "langCode"), ordered=True, marked="text"),

    _tag_type("definitionTypeTag"),
    _tag_type("inflectedFormTag", _FOR),
    _tag_type("labelTag", Property("typeTag", Kind.TOKEN), _FOR),
    _tag_type("labelTypeTag"),
    _tag_type("partOfSpeechTag", _FOR),
    _tag_type("sourceIdentityTag"),
    ObjectType("transcriptionSchemeTag", "values", (
        Property("tag", Kind.LANGUAGE, required=True), _FOR, _DESCRIPTION,
    ), key=("tag",)),
    ObjectType("sameAs", "values", (
        Property("uri", Kind.URI, required=True),
    ), key=("uri",), plural="sameAs"),

    ObjectType("relation", "linking", (
        _TYPE, _DESCRIPTION, Property("member", Kind.OBJECTS, required=True),
    )),
    ObjectType("member", "linking", (
        Property("ref", Kind.TOKEN, required=True), _ROLE,
        Property("obverseListingOrder", Kind.INTEGER),
    ), key=("ref", "role"), ordered=True),
    ObjectType("relationType", "linking", (
        _TYPE,
        Property("scopeRestriction", Kind.CHOICE, choices=("sameEntry", "sameResource", "any")),
        _DESCRIPTION, *_children("memberType"), _SAME_AS,
    ), key=("type",)),
    ObjectType("memberType", "linking", (
        _ROLE,
        Property("type", Kind.CHOICE, required=True, choices=("sense", "entry", "collocate")),
        Property("min", Kind.INTEGER), Property("max", Kind.INTEGER),
        Property("hint", Kind.CHOICE, choices=("embed", "navigate", "none")),
        _DESCRIPTION, _SAME_AS,
    ), key=("role", "type")),

    ObjectType("placeholderMarker", "annotation", _RANGE, key=_RANGE_KEY),
    ObjectType("headwordMarker", "annotation", _RANGE, key=_RANGE_KEY),
    ObjectType("collocateMarker", "annotation", (
        _ID, *_RANGE, Property("lemma", Kind.TEXT), *_children("label"),
    ), key=_RANGE_KEY),

    ObjectType("etymology", "etymology", (
        _DESCRIPTION, *_children("etymon"),
    ), key=("description", "etymon"), ordered=True, plural="etymologies"),
    ObjectType("etymon", "etymology", (
        Property("when", Kind.TEXT), Property("type", Kind.TOKEN), _element("note"),
        Property("etymonUnit", Kind.OBJECTS, required=True),
    ), key=("etymonUnit",), ordered=True),
    ObjectType("etymonUnit", "etymology", (
        _LANGUAGE, Property("reconstructed", Kind.BOOLEAN), _TEXT, *_children("partOfSpeech"),
        _element("translation"),
    ), key=("langCode", "text"), ordered=True),
    ObjectType("etymonType", "etymology", (_TYPE, _DESCRIPTION, _SAME_AS), key=("type",)),
    ObjectType("etymonLanguage", "etymology", (
        _LANGUAGE, _element("displayName"), _SAME_AS,
    ), key=("langCode",)),
)
# fmt: on

TYPES: dict[str, ObjectType] = {object_type.name: object_type for object_type in _ALL}
RESOURCE = TYPES["lexicographicResource"]
ENTRY = TYPES["entry"]
MARKERS = ("placeholderMarker", "headwordMarker", "collocateMarker")
TRANSLATIONS = ("headwordTranslation", "headwordExplanation", "exampleTranslation")
UNDETERMINED_LANGUAGE = "und"
