"""The terms of the OntoLex view, and the IRIs of languages."""

from functools import lru_cache

from dmlex_ld.findings import DmlexError, describe, find_trails, line_of
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.terms import Triple, literal, term

SENSE_SEGMENT = "/lexicalSense"
"""Added to the IRI of a sense or a headword translation, it names the ontolex:LexicalSense."""
MINTED = "<urn:dmlex-ld:minted:"
"""Starts the properties that tie a node to its object for the axioms, and are not published."""
MINTED_SENSE = f"{MINTED}lexicalSense>"
MINTED_TRANSLATION = f"{MINTED}translation>"
MINTED_EQUIVALENT = f"{MINTED}equivalent>"
LEXICAL_SENSE = term("ontolex:LexicalSense")
CANONICAL_FORM = term("ontolex:canonicalForm")
WRITTEN_REP = term("ontolex:writtenRep")
PHONETIC_REP = term("ontolex:phoneticRep")
SENSE = term("ontolex:sense")
REFERENCE = term("ontolex:reference")
IS_LEXICALIZED_SENSE_OF = term("ontolex:isLexicalizedSenseOf")
LANGUAGE = term("lime:language")
PART_OF_SPEECH = term("lexinfo:partOfSpeech")
USAGE = term("ontolex:usage")
LEXICOG_ENTRY = term("lexicog:entry")
DESCRIBES = term("lexicog:describes")
SUBCOMPONENT = term("lexicog:subComponent")
ETY_LINK_TYPE = term("lemonEty:etyLinkType")
TRANSLATION_SET = term("vartrans:TranslationSet")
TRANS = term("vartrans:trans")
SENSE_RELATION = term("vartrans:SenseRelation")
LEXICAL_RELATION = term("vartrans:LexicalRelation")
LEXICO_SEMANTIC_RELATION = term("vartrans:LexicoSemanticRelation")
HAS_TRANSLATION = term("vartrans:translation")
CATEGORY = term("vartrans:category")
RELATES = term("vartrans:relates")
SOURCE = term("vartrans:source")
TARGET = term("vartrans:target")
ILI = term("wn:ili")
EXACT_MATCH = term("skos:exactMatch")
DEFINITION = term("skos:definition")
EXAMPLE = term("skos:example")
HIDDEN_LABEL = term("skos:hiddenLabel")
SCOPE_NOTE = term("skos:scopeNote")
REFERENCES = term("dcterms:references")
TITLE = term("dcterms:title")
LANGUAGE_IRI = term("dcterms:language")
LABEL = term("rdfs:label")
COMMENT = term("rdfs:comment")
VALUE = term("rdf:value")
LEXVO = "http://lexvo.org/id/iso639-3/"


def view_error(dictionary: Dictionary, node: Node, cause: str) -> DmlexError:
    """Return the error to raise for an object that OntoLex cannot express."""
    trail = find_trails(dictionary.roots(), {node}).get(node, (node,))
    place = describe(trail)
    if line := line_of(trail):
        place += f" (line {line})"
    return DmlexError(f"{place}: {cause}, so the OntoLex view cannot be made")


def language_triples(subject: str, tag: str) -> list[Triple]:
    """State a language in both ways, since some queries ask by tag and some by IRI."""
    return [(subject, *pair) for pair in _language_values(tag)]


@lru_cache(maxsize=1024)
def _language_values(tag: str) -> list[tuple[str, str]]:
    return [(LANGUAGE, literal(tag)), *((LANGUAGE_IRI, each) for each in language_iris(tag))]


def language_iris(*tags: str) -> list[str]:
    """Return Lexvo's term for each tag that names a language of ISO 639-3."""
    codes = (_three_letter_code(tag.partition("-")[0].lower()) for tag in tags)
    return [f"<{LEXVO}{code}>" for code in codes if code and code != "und"]


@lru_cache(maxsize=1024)
def _three_letter_code(language: str) -> str:
    from iso639 import Lang, is_language  # Its tables take a while to read.

    if not is_language(language, ("pt1", "pt2b", "pt3")):
        return ""
    return Lang(language).pt3
