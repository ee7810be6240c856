"""An OntoLex lexicon as a dataset."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Self

from dmlex_ld.document import Companion
from dmlex_ld.findings import Report
from dmlex_ld.formats.common.coverage import report_import, report_ledger
from dmlex_ld.formats.ontolex_lexicon.checks import check_lexicon
from dmlex_ld.formats.ontolex_lexicon.derived import derived_batches
from dmlex_ld.formats.ontolex_lexicon.graph import LexiconGraph
from dmlex_ld.formats.ontolex_lexicon.terms import BLANK, name_of, resolved, text_of
from dmlex_ld.formats.ontolex_lexicon.to_dmlex import dictionaries_of, words_of
from dmlex_ld.model import Dictionary
from dmlex_ld.rdf.terms import Triple, literal

_NOTES = {"rdfs:comment", "lexinfo:note", "skos:note", "skos:editorialNote", "skos:changeNote"}
_OF_THE_WHOLE = {"lime:Lexicon", "lexicog:LexicographicResource", "owl:Ontology", "void:Dataset"}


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
