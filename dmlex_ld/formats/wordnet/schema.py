"""The elements and attributes of WN-LMF, and their names in RDF."""

from collections.abc import Iterable
from typing import NamedTuple

from dmlex_ld.formats.wordnet.model import TEXT, Item

VERSIONS = ("1.0", "1.1", "1.2", "1.3", "1.4")
SCHEMAS = "https://globalwordnet.github.io/schemas/"
DUBLIN_CORE = (
    *("contributor", "coverage", "creator", "date", "description", "format", "identifier"),
    *("publisher", "relation", "rights", "source", "subject", "title", "type"),
)
_META = " ".join([*(f"dc:{name}" for name in DUBLIN_CORE), "status note confidenceScore"])
CLASSES = {
    "Lexicon": "lime:Lexicon",
    "LexiconExtension": "lime:Lexicon",
    "LexicalEntry": "ontolex:LexicalEntry",
    "Lemma": "ontolex:Form",
    "Form": "ontolex:Form",
    "Sense": "ontolex:LexicalSense",
    "Synset": "ontolex:LexicalConcept",
    "SenseRelation": "vartrans:SenseRelation",
    "SynsetRelation": "vartrans:ConceptualRelation",
    "SyntacticBehaviour": "synsem:SyntacticFrame",
    **{
        kind: f"wn:{kind}"
        for kind in ("Pronunciation", "Tag", "Definition", "ILIDefinition", "Example", "Count")
    },
}
LINKS = {
    "Requires": "dcterms:requires",
    "Extends": "lmf:extends",
    "LexicalEntry": "lime:entry",
    "Lemma": "ontolex:canonicalForm",
    "Form": "ontolex:otherForm",
    "Pronunciation": "wn:pronunciation",
    "Tag": "wn:tag",
    "Sense": "ontolex:sense",
    "Definition": "wn:definition",
    "ILIDefinition": "wn:iliDefinition",
    "Example": "wn:example",
    "Count": "wn:count",
    "SyntacticBehaviour": "synsem:synBehavior",
    **{
        f"External{name}": f"lmf:external{name}"
        for name in ("LexicalEntry", "Lemma", "Form", "Sense", "Synset")
    },
}
"""From the parent to the child."""
BACKLINKS = {
    "Synset": "skos:inScheme",
    "SenseRelation": "vartrans:source",
    "SynsetRelation": "vartrans:source",
}
"""From the child to the parent."""
PROPERTIES = {
    TEXT: "rdf:value",
    "label": "rdfs:label",
    "subcategorizationFrame": "rdfs:label",
    "language": "dcterms:language",
    "license": "cc:license",
    "version": "owl:versionInfo",
    "writtenForm": "ontolex:writtenRep",
    "synset": "ontolex:reference",
    "target": "vartrans:target",
    "relType": "vartrans:category",
    "members": "wn:memberList",
    "subcat": "wn:senseSubcat",
    "senses": "wn:senseSubcat",
    **{name: f"schema:{name}" for name in ("email", "url", "citation", "logo")},
    **{f"dc:{name}": f"dcterms:{name}" for name in DUBLIN_CORE},
    **{
        name: f"wn:{name}"
        for name in (
            *("status", "note", "confidenceScore", "script", "category", "partOfSpeech", "ili"),
            *("variety", "notation", "phonemic", "audio", "lexfile", "lexicalized", "index", "n"),
            "sourceSense",
        )
    },
}
REFERENCES = ("synset", "target", "sourceSense")
POSITION = "schema:position"
STANDS_FOR = "dcterms:references"
"""From an external item to the object that it adds to."""
ITEM_MARK = "@"
"""Starts a term of a kept statement that is an id, and stands for the IRI which that gets."""


class Shape(NamedTuple):
    required: list[str]
    allowed: frozenset[str]
    children: dict[str, int]
    """Each kind's rank in the order that the DTD demands."""
    has_text: bool


def _shape(required: str, optional: str = "", children: str = "", *, text: bool = False) -> Shape:
    names = f"{required} {optional} {'xml:space' if text else ''}".split()
    ranks = {kind: n for n, group in enumerate(children.split()) for kind in group.split("|")}
    return Shape(required.split(), frozenset(names), ranks, text)


_LEXICON = "id label language email license version"
_OF_FORM = "Pronunciation Tag"
_OF_SENSE = "SenseRelation Example Count"
SHAPES = {
    "Lexicon": _shape(
        _LEXICON, f"url citation logo {_META}", "Requires LexicalEntry Synset SyntacticBehaviour"
    ),
    "LexiconExtension": _shape(
        _LEXICON,
        f"url citation {_META}",
        "Extends Requires LexicalEntry|ExternalLexicalEntry Synset|ExternalSynset "
        "SyntacticBehaviour",
    ),
    "Requires": _shape("ref version", "url"),
    "Extends": _shape("ref version", "url"),
    "LexicalEntry": _shape("id", f"index {_META}", "Lemma Form Sense SyntacticBehaviour"),
    "Lemma": _shape("writtenForm partOfSpeech", "script", _OF_FORM),
    "Form": _shape("writtenForm", "id script", _OF_FORM),
    "Pronunciation": _shape("", "variety notation phonemic audio", text=True),
    "Tag": _shape("category", text=True),
    "Sense": _shape("id synset", f"n lexicalized adjposition subcat {_META}", _OF_SENSE),
    "Synset": _shape(
        "id ili",
        f"partOfSpeech lexicalized members lexfile {_META}",
        "Definition ILIDefinition SynsetRelation Example",
    ),
    "Definition": _shape("", f"language sourceSense {_META}", text=True),
    "ILIDefinition": _shape("", _META, text=True),
    "Example": _shape("", f"language {_META}", text=True),
    "Count": _shape("", _META, text=True),
    "SenseRelation": _shape("relType target", _META),
    "SynsetRelation": _shape("relType target", _META),
    "SyntacticBehaviour": _shape("subcategorizationFrame", "id senses"),
    "ExternalLexicalEntry": _shape(
        "id", "", "ExternalLemma Form|ExternalForm Sense|ExternalSense SyntacticBehaviour"
    ),
    "ExternalLemma": _shape("", "", _OF_FORM),
    "ExternalForm": _shape("id", "", _OF_FORM),
    "ExternalSense": _shape("id", "", _OF_SENSE),
    "ExternalSynset": _shape("id", "", "Definition SynsetRelation Example"),
}
LEXICONS = ("Lexicon", "LexiconExtension")
ENTRIES = ("LexicalEntry", "ExternalLexicalEntry")
SENSES = ("Sense", "ExternalSense")
SYNSETS = ("Synset", "ExternalSynset")
RELATIONS = ("SenseRelation", "SynsetRelation")
ID_LISTS = ("members", "subcat", "senses")

PARTS_OF_SPEECH = {
    "n": "noun",
    "v": "verb",
    "a": "adjective",
    "r": "adverb",
    "s": "adjective_satellite",
    "t": "phrase",
    "c": "conjunction",
    "p": "adposition",
    "x": "other",
    "u": "unknown",
}
LEXINFO_NAMES = {**{code: PARTS_OF_SPEECH[code] for code in "nvarcp"}, "s": "adjective"}
PART_OF_SPEECH_CODES = {
    **{name: code for code, name in PARTS_OF_SPEECH.items()},
    "other_pos": "x",
    "unknown_pos": "u",
}


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_BOTH_1_0 = _names("""antonym also similar other domain_topic has_domain_topic domain_region
    has_domain_region exemplifies is_exemplified_by""")
_BOTH_1_1 = _names("""feminine has_feminine masculine has_masculine young has_young diminutive
    has_diminutive augmentative has_augmentative anto_gradable anto_simple anto_converse""")
_SENSE_1_1 = _names("simple_aspect_ip secondary_aspect_ip simple_aspect_pi secondary_aspect_pi")
_SENSE_1_4 = _names("""metaphor has_metaphor metonym has_metonym agent material event instrument
    location by_means_of undergoer property result state uses destination body_part vehicle""")
_SYNSET_PAIRS = """hypernym:hyponym instance_hypernym:instance_hyponym holonym:meronym
    holo_location:mero_location holo_member:mero_member holo_part:mero_part
    holo_portion:mero_portion holo_substance:mero_substance be_in_state:state_of
    causes:is_caused_by subevent:is_subevent_of manner_of:in_manner restricts:restricted_by
    classifies:classified_by entails:is_entailed_by role:involved agent:involved_agent
    patient:involved_patient result:involved_result instrument:involved_instrument
    location:involved_location direction:involved_direction
    source_direction:involved_source_direction target_direction:involved_target_direction
    co_agent_patient:co_patient_agent co_agent_instrument:co_instrument_agent
    co_agent_result:co_result_agent co_patient_instrument:co_instrument_patient
    co_result_instrument:co_instrument_result attribute:attribute eq_synonym:eq_synonym
    co_role:co_role"""
_OTHER_PAIRS = """domain_topic:has_domain_topic domain_region:has_domain_region
    exemplifies:is_exemplified_by feminine:has_feminine masculine:has_masculine young:has_young
    diminutive:has_diminutive augmentative:has_augmentative metaphor:has_metaphor
    metonym:has_metonym simple_aspect_ip:simple_aspect_pi secondary_aspect_ip:secondary_aspect_pi
    antonym:antonym similar:similar derivation:derivation anto_gradable:anto_gradable
    anto_simple:anto_simple anto_converse:anto_converse ir_synonym:ir_synonym"""
_PAIRS = [pair.split(":") for pair in f"{_SYNSET_PAIRS} {_OTHER_PAIRS}".split()]
LEADING = {inverse: name for name, inverse in _PAIRS}
"""For the second name of a pair of inverse relation types, the first."""
_INVERSES = {**LEADING, **dict(_PAIRS)}

_OF_SYNSETS = _names(_SYNSET_PAIRS.replace(":", " ")) | {"ir_synonym"}
_OF_SENSES = _names("participle pertainym derivation") | _SENSE_1_1 | _SENSE_1_4
RELATION_TYPES = {
    "SynsetRelation": _BOTH_1_0 | _BOTH_1_1 | _OF_SYNSETS,
    "SenseRelation": _BOTH_1_0 | _BOTH_1_1 | _OF_SENSES,
}
OLDER_RELATION_NAMES = {
    **{f"{part}_{kind}nym": f"{kind}_{part}" for kind in ("holo", "mero") for part in
       ("part", "member", "substance")},
    "entail": "entails",
    "cause": "causes",
    "domain_category": "domain_topic",
    "domain_member_category": "has_domain_topic",
    "domain_member_topic": "has_domain_topic",
    "domain_member_region": "has_domain_region",
}  # fmt: skip
"""The JSON format's description has these, and so has Princeton's RDF."""

_KINDS_1_1 = _names("LexiconExtension Requires Pronunciation")
_ATTRIBUTES_1_1 = _names("logo members lexfile subcat")
_TYPES_1_1 = _BOTH_1_1 | _SENSE_1_1 | {"ir_synonym"}


def inverse_of(kind: str, relation_type: str) -> str | None:
    inverse = _INVERSES.get(relation_type)
    return inverse if inverse in RELATION_TYPES[kind] else None


def oldest_version_for(items: Iterable[Item]) -> str:
    """Return the first version of WN-LMF that has all that the items use."""
    version = "1.0"
    for item in items:
        values, relation_type = item.values, item["relType"]
        if "index" in values or "n" in values:
            return "1.4"
        if item.kind == "SenseRelation" and relation_type in _SENSE_1_4:
            return "1.4"
        if "xml:space" in values:
            version = "1.3"
        elif version == "1.0" and (
            item.kind in _KINDS_1_1
            or relation_type in _TYPES_1_1
            or not _ATTRIBUTES_1_1.isdisjoint(values)
            or (item.kind in ("Form", "SyntacticBehaviour") and "id" in values)
            or (item.kind == "Lexicon" and any(item.parts("SyntacticBehaviour")))
        ):
            version = "1.1"
    return version


def implied_ili(synset: Item) -> str:
    """Return what a synset without an ILI means in JSON and RDF: a proposal, or nothing."""
    return "in" if synset.first("ILIDefinition") else ""


def in_order(parent: Item) -> list[Item]:
    """Return an item's children in the order of the DTD, with those that it lacks last."""
    ranks = SHAPES[parent.kind].children
    return sorted(parent.children, key=lambda child: ranks.get(child.kind, len(SHAPES)))


PART_OF_SPEECH_NAMES = {**PARTS_OF_SPEECH, "x": "other_pos", "u": "unknown_pos"}
