"""What one dictionary's labels say about the use of a sense: its register, domain and so on."""

import re
from collections.abc import Container

from dmlex_ld.derive import vocabulary as v
from dmlex_ld.derive.dmlex_triples import DmlexTriples
from dmlex_ld.derive.grammar import Feature, Grammar
from dmlex_ld.model import Node
from dmlex_ld.model.address import tag_path
from dmlex_ld.model.terms import PREFIXES, Triple, current, literal, term

_TYPE_WORDS = {
    "domain": "domain domains dom field subject topic",
    "register": "register reg style socioCultural attitude",
    "geographic": "geographic geo region regional dialect",
    "temporalQualifier": "temporal time",
}
_PROPERTY_OF_TYPE = {
    word.lower(): term(f"lexinfo:{name}")
    for name, words in _TYPE_WORDS.items()
    for word in words.split()
}
VALUES = {
    "register": """benchLevelRegister dialectRegister facetiousRegister formalRegister
        inHouseRegister ironicRegister neutralRegister slangRegister tabooRegister
        technicalRegister vulgarRegister""".split(),  # noqa: SIM905
    "temporalQualifier": ["archaicForm", "obsoleteForm", "outdatedForm"],
}
_FEATURES = {
    word: (term(f"lexinfo:{name}"), term(f"lexinfo:{value}"))
    for name, values in VALUES.items()
    for value in values
    for word in (value.lower(), re.sub("(Register|Form)$", "", value).lower())
}
# LexInfo has no value for these, so the label itself is the register.
_REGISTERS = {"informal", "colloquial", "familiar", "literary", "poetic", "derogatory", "offensive"}
_SHORT_FORMS = {"sl": "slang", "vulg": "vulgar", "fml": "formal", "obs": "obsolete"}
_SHORT_FORMS |= {"colloq": "colloquial", "infml": "informal", "obsolete term": "obsolete"}
# The types that imports give to grammar, and to labels for which DMLex has no better place.
_is_not_of_usage = re.compile(
    r"language|part of speech|pos|gram|grammar|gen|gender|genus|num|number|case|per|person|tns"
    r"|tense|mood|aspect|subc|itype|inflection.*|.*infl-class|morph(-type)?|translation-type",
    re.IGNORECASE,
).fullmatch
PROPERTIES = frozenset((v.USAGE, *_PROPERTY_OF_TYPE.values()))


class UsageLabels(dict[str, list[Feature]]):
    """The properties and values that a label gives a lexical sense, by the label's tag."""

    def __init__(self, mapping: DmlexTriples, grammar: Grammar, synsets: Container[str]) -> None:
        self._subject = mapping.subject
        self._grammar = grammar
        self._synsets = synsets
        root = mapping.dictionary.root
        self._declarations = {each.text("tag"): each for each in root.all("labelTag")}

    def __missing__(self, tag: str) -> list[Feature]:
        self[tag] = self._features(tag, self._declarations.get(tag) or Node.of("labelTag"))
        return self[tag]

    def description(self, tag: str) -> list[Triple]:
        """Return the triples of the node that stands for a label, if senses lead to one."""
        if not self[tag]:
            return []
        declaration = self._declarations.get(tag) or Node.of("labelTag")
        text = literal(declaration.text("description") or tag)
        return [(self._node(tag), v.VALUE, text), (self._node(tag), v.LABEL, text)]

    def _node(self, tag: str) -> str:
        return self._subject(tag_path("labelTag", tag))

    def _features(self, tag: str, declaration: Node) -> list[Feature]:
        type_tag = declaration.text("typeTag")
        if tag in self._synsets or self._grammar["label", tag] or _is_not_of_usage(type_tag):
            return []
        uris = [current(same_as.text("uri")) for same_as in declaration.all("sameAs")]
        names = [uri.removeprefix(PREFIXES["lexinfo"]) for uri in uris]
        names = [
            each.lower().rstrip(".") for each in (*names, declaration.text("description"), tag)
        ]
        names = [_SHORT_FORMS.get(name, name) for name in names]
        type_words = re.findall(r"[^\W_]+", type_tag.lower())
        stated = [_PROPERTY_OF_TYPE[word] for word in type_words if word in _PROPERTY_OF_TYPE]
        known = [_FEATURES[name] for name in names if name in _FEATURES]
        if known and _PROPERTY_OF_TYPE["domain"] not in stated:
            return [known[0], (v.USAGE, self._node(tag))]
        if stated:
            return [(stated[0], self._node(tag))]
        if not _REGISTERS.isdisjoint(names):
            return [(_PROPERTY_OF_TYPE["register"], self._node(tag))]
        return [(v.USAGE, self._node(tag))]
