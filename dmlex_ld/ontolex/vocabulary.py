"""The terms that the view mints triples with."""

from dmlex_ld.rdf.terms import term

SENSE_SEGMENT = "/lexicalSense"
"""Added to the IRI of a sense or a headword translation, it names the ontolex:LexicalSense."""

FORM = term("ontolex:Form")
LEXICAL_SENSE = term("ontolex:LexicalSense")
CANONICAL_FORM = term("ontolex:canonicalForm")
WRITTEN_REP = term("ontolex:writtenRep")
PHONETIC_REP = term("ontolex:phoneticRep")
SENSE = term("ontolex:sense")
EVOKES = term("ontolex:evokes")
REFERENCE = term("ontolex:reference")
IS_LEXICALIZED_SENSE_OF = term("ontolex:isLexicalizedSenseOf")
LANGUAGE = term("lime:language")
USAGE_EXAMPLE = term("lexicog:usageExample")

TRANSLATION = term("vartrans:Translation")
SENSE_RELATION = term("vartrans:SenseRelation")
LEXICAL_RELATION = term("vartrans:LexicalRelation")
LEXICO_SEMANTIC_RELATION = term("vartrans:LexicoSemanticRelation")
HAS_TRANSLATION = term("vartrans:translation")
TRANSLATABLE_AS = term("vartrans:translatableAs")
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
LABEL = term("rdfs:label")
VALUE = term("rdf:value")
