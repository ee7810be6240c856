"""An OntoLex lexicon as a dataset."""

import json
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Self
from unicodedata import normalize

from dmlex_ld.derive import vocabulary as v
from dmlex_ld.derive.vocabulary import language_iris
from dmlex_ld.document import Companion
from dmlex_ld.files import codes
from dmlex_ld.findings import Report, counted, quoted
from dmlex_ld.formats.ontolex import NO_WRITTEN_FORM, ODD_LANGUAGE
from dmlex_ld.formats.ontolex.graph import LexiconGraph, usable_tag
from dmlex_ld.formats.ontolex.terms import BLANK, Text, name_of, resolved, shown, text_of
from dmlex_ld.formats.ontolex.to_dmlex import dictionaries_of, words_of
from dmlex_ld.importing.coverage import report_import, report_ledger
from dmlex_ld.model import Dictionary
from dmlex_ld.model.terms import TYPE, Triple, current, literal, tagged, term

_LONGEST_CODE = 3
_ENTRY, _POSITION = term("ontolex:LexicalEntry"), term("schema:position")
_OTHER_FORM = term("ontolex:otherForm")
_TEXTS = (v.LABEL, v.DEFINITION)
_TRIPLES_PER_BATCH = 1000
_RENAMED = ("lexinfo:", "ontolex:", "wn:")
_NOTES = {"rdfs:comment", "lexinfo:note", "skos:note", "skos:editorialNote", "skos:changeNote"}
_OF_THE_WHOLE = {"lime:Lexicon", "lexicog:LexicographicResource", "owl:Ontology", "void:Dataset"}


def check_lexicon(graph: LexiconGraph, report: Report) -> None:
    by_language: dict[str, list[str]] = {}
    for entry in graph.entries:
        if spellings := graph.spellings(entry):
            by_language.setdefault(spellings[0].language, []).append(entry)
        else:
            message = "has no writtenRep and no label, so no search will find it"
            report.add(NO_WRITTEN_FORM, message, place=f"entry {entry.removeprefix('@')}")
    if not by_language:
        report.add(codes.NO_CONTENT, "the lexicon has no entry with a writtenRep or a label")
    if "und" in by_language:
        message = 'some entries have no language, and count as "und". Name it with --lang'
        report.add(codes.NO_LANGUAGE, message)
    for tag, entries in by_language.items():
        if len(tag.partition("-")[0]) > _LONGEST_CODE:
            message = (
                f"{quoted(tag)} is no language code, and counts as {quoted(usable_tag(tag))} "
                f"in {counted(len(entries), 'entry', 'entries')}"
            )
            headword = graph.spellings(entries[0])[0].text
            report.add(
                ODD_LANGUAGE, message, place=f"entry {quoted(headword)}, {shown(entries[0])}"
            )


def derived_batches(graph: LexiconGraph, base: str) -> Iterator[list[Triple]]:
    from dmlex_ld.derive.owl_rl import companion_rules  # The reasoner is slow to import.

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


class LexiconCompanion(Companion):
    kind = "ontolex"
    least_quads_per_part = 2

    def __init__(self, graph: LexiconGraph) -> None:
        self._graph = graph
        self._words: dict[str, Dictionary] = {}
        """By base, the tree that was made for the ledger."""

    @property
    def part_count(self) -> int:
        return len(self._graph.described)

    def check(self, report: Report) -> None:
        check_lexicon(self._graph, report)

    def repair(self, report: Report) -> None:
        """Any triples can be stored, so there is nothing to mend."""

    def edit_remarks(self, edit: Callable[[str, str], str]) -> None:
        graph = self._graph
        if graph.names.isdisjoint(_NOTES):
            return
        for subject, about in graph.described.items():
            for place in range(1, len(about), 2):
                if name_of(about[place - 1]) in _NOTES and (note := text_of(about[place])):
                    text, ending = note.text, about[place].rpartition('"')[2]
                    is_of_a_word = _OF_THE_WHOLE.isdisjoint(graph.classes(subject))
                    if is_of_a_word and (edited := edit(text, subject)) != text:
                        about[place] = literal(edited) + ending

    def asserted(self, base: str) -> Iterator[list[Triple]]:
        for subject in self._graph.described:
            own = resolved(subject, base)
            yield [
                (own, resolved(p, base), resolved(o, base)) for p, o in self._graph.pairs(subject)
            ]

    def derived(self, base: str) -> Iterator[list[Triple]]:
        return derived_batches(self._graph, base)

    def standalone(self, base: str) -> Iterator[list[Triple]]:
        def written(term: str) -> str:
            return term if term.startswith(BLANK) else resolved(term, base)

        for subject in self._graph.described:
            yield [
                (written(subject), written(p), written(o)) for p, o in self._graph.pairs(subject)
            ]

    def words(self, base: str) -> Dictionary:
        return self._words.pop(base, None) or words_of(self._graph, base, None)

    def report_coverage(self, base: str, report: Report) -> None:
        self._words[base] = words_of(self._graph, base, report.ledger)
        report_ledger(report)

    def as_dictionaries(self, base: str, report: Report) -> list[Dictionary]:
        self.check(report)
        dictionaries = dictionaries_of(self._graph, base, report.ledger)
        report_import(dictionaries, report)
        return dictionaries

    def records(self) -> Iterator[str]:
        """A head, and then a line for each subject: it, and its predicates and objects in turn."""
        yield json.dumps({"lang": self._graph.lang, "target_lang": self._graph.target_lang})
        for subject, about in self._graph.described.items():
            yield json.dumps([subject, *about], ensure_ascii=False)

    @classmethod
    def from_records(cls, records: Iterable[bytes]) -> Self:
        lines = map(json.loads, records)
        head = next(lines)
        statements = {line[0]: line[1:] for line in lines}
        return cls(LexiconGraph(statements, head["lang"], head.get("target_lang")))
