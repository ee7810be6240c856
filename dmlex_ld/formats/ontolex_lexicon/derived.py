"""What a lexicon's derived graph adds, so that one query finds the words of any lexicon."""

from collections.abc import Iterator
from itertools import islice
from unicodedata import normalize

from dmlex_ld.formats.ontolex_lexicon.graph import LexiconGraph
from dmlex_ld.formats.ontolex_lexicon.terms import Text, name_of, resolved
from dmlex_ld.ontolex import vocabulary as v
from dmlex_ld.ontolex.mint.languages import language_iris
from dmlex_ld.rdf.namespaces import current
from dmlex_ld.rdf.terms import TYPE, Triple, literal, tagged, term

_ENTRY, _POSITION = term("ontolex:LexicalEntry"), term("schema:position")
_OTHER_FORM = term("ontolex:otherForm")
_TEXTS = (v.LABEL, v.DEFINITION)
_TRIPLES_PER_BATCH = 1000
_RENAMED = ("lexinfo:", "ontolex:", "wn:")


def derived_batches(graph: LexiconGraph, base: str) -> Iterator[list[Triple]]:
    from dmlex_ld.ontolex.owl_rl import companion_rules  # The reasoner is slow to import.

    stated = {(s, *pair): None for s in graph.described for pair in graph.pairs(s)}
    minted = [triple for subject in graph.described for triple in _derived_from(graph, subject)]
    # A text that is there already stays alone, or queries would find the word twice.
    worded = {(s, p) for s, p, o in (*stated, *minted) if p in _TEXTS and o[0] == '"'}
    entailed = [t for t in companion_rules().entailed([*stated, *minted]) if t[:2] not in worded]
    new = (triple for triple in dict.fromkeys(minted + entailed) if triple not in stated)
    while batch := list(islice(new, _TRIPLES_PER_BATCH)):
        yield [(resolved(s, base), p, resolved(o, base)) for s, p, o in batch]


def _derived_from(graph: LexiconGraph, subject: str) -> Iterator[Triple]:
    for predicate, value in graph.pairs(subject):
        name = name_of(predicate)
        if name.startswith(_RENAMED) and name != "ontolex:entry":
            renamed = f"<{current(value[1:-1])}>" if value[0] == "<" else value
            if (term(name), renamed) != (predicate, value):
                yield subject, term(name), renamed
    if subject in graph.entries:
        yield from _of_entry(graph, subject)
    elif graph.objects(subject, "lime:entry") and not graph.objects(subject, "dcterms:language"):
        tags = [text for text, _ in graph.texts(subject, "lime:language")]
        yield from ((subject, v.LANGUAGE_IRI, each) for each in language_iris(*tags))
    elif "vartrans:Translation" in map(name_of, graph.objects(subject, "rdf:type")):
        for source in graph.objects(subject, "vartrans:source"):
            for target in graph.objects(subject, "vartrans:target") if source[0] != '"' else ():
                yield source, v.HAS_TRANSLATION, target


def _of_entry(graph: LexiconGraph, entry: str) -> Iterator[Triple]:
    if graph.entries[entry]:
        yield entry, TYPE, _ENTRY
    canonical, others = graph.forms(entry)
    spellings = graph.spellings(entry)
    language = spellings[0].language if spellings else graph.language_of(entry)
    if not graph.objects(entry, "lime:language"):
        yield entry, v.LANGUAGE, literal(language)
    if not graph.objects(entry, "dcterms:language"):
        yield from ((entry, v.LANGUAGE_IRI, each) for each in language_iris(language))
    if spellings:
        if canonical is None or canonical[0] == '"':
            canonical = f"@form-of-{entry.strip('<>@')}"
        yield entry, v.CANONICAL_FORM, canonical
        yield from _written(entry, canonical, spellings, language)
    for number, form in enumerate(others, start=1):
        node = form
        if form[0] == '"':
            node = f"@form-{number}-of-{entry.strip('<>@')}"
            yield entry, _OTHER_FORM, node
        yield from _written(entry, node, graph.written(form), language)
    for position, sense in enumerate(graph.senses(entry), start=1):
        yield from ((entry, v.SENSE, sense), (sense, TYPE, v.LEXICAL_SENSE))
        if not graph.objects(sense, "schema:position"):
            yield sense, _POSITION, literal(position)
        for concept in graph.concepts(sense):
            yield sense, v.REFERENCE, concept
        for holder in (sense, *graph.concepts(sense)):
            # A literal that is there already stays as it is, or queries would find it twice.
            plain = [each for each in graph.objects(holder, "skos:definition") if each[0] == '"']
            names = "skos:definition", "ontolex:definition", "wn:definition"
            for text, tag in graph.texts(holder, *names) if not plain else ():
                yield holder, v.DEFINITION, tagged(text, tag or language)


def _written(entry: str, form: str, texts: list[Text], language: str) -> Iterator[Triple]:
    for text, tag in texts:
        yield entry, v.HIDDEN_LABEL, literal(normalize("NFC", text))
        yield form, v.WRITTEN_REP, tagged(text, tag or language)
