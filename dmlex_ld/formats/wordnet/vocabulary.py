"""The RDF terms for WN-LMF's names. Where the association has none, a term is named in `lmf:`."""

from dmlex_ld.formats.wordnet.model import TEXT
from dmlex_ld.formats.wordnet.schema import DUBLIN_CORE, PARTS_OF_SPEECH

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
PART_OF_SPEECH_NAMES = {**PARTS_OF_SPEECH, "x": "other_pos", "u": "unknown_pos"}
ITEM_MARK = "@"
"""Starts a term of a kept statement that is an id, and stands for the IRI which that gets."""
