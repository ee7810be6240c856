"""A wordnet as a dataset."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import Any, Self

from dmlex_ld.document import Companion, Content
from dmlex_ld.findings import Report
from dmlex_ld.formats.common import codes
from dmlex_ld.formats.common.coverage import report_import, report_ledger
from dmlex_ld.formats.common.target import Target
from dmlex_ld.formats.wordnet import rules
from dmlex_ld.formats.wordnet.account import Account, as_stored
from dmlex_ld.formats.wordnet.derived import derived_batches
from dmlex_ld.formats.wordnet.from_dmlex import wordnet_from
from dmlex_ld.formats.wordnet.model import Item, Wordnet
from dmlex_ld.formats.wordnet.notes import Notes
from dmlex_ld.formats.wordnet.to_dmlex import Mapper, word_id
from dmlex_ld.formats.wordnet.to_rdf import Triples
from dmlex_ld.ledger import Fate
from dmlex_ld.model import Dictionary
from dmlex_ld.model.spool import editing
from dmlex_ld.rdf.terms import Triple

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":")).encode


class WordnetCompanion(Companion):
    kind = "wordnet"
    least_quads_per_part = 10

    def __init__(self, wordnet: Wordnet) -> None:
        self.wordnet = wordnet

    @property
    def part_count(self) -> int:
        return sum(len(lexicon.children) for lexicon in self.wordnet.lexicons)

    def check(self, report: Report) -> None:
        rules.check(self.wordnet, report)

    def repair(self, report: Report) -> None:
        rules.repair(self.wordnet, report)

    def edit_remarks(self, edit: Callable[[str, str], str]) -> None:
        for lexicon in self.wordnet.lexicons:
            for part in editing(lexicon.children, word="note"):
                for item in part.walk():
                    if note := item["note"]:
                        item.values["note"] = edit(note, str(part))

    def asserted(self, base: str) -> Iterator[list[Triple]]:
        return Triples(self.wordnet, base).batches()

    def derived(self, base: str) -> Iterator[list[Triple]]:
        return derived_batches(self.wordnet, base)

    def standalone(self, base: str) -> Iterator[list[Triple]]:
        return chain(self.asserted(base), self.derived(base))

    def words(self, base: str) -> Dictionary:
        return Mapper(self.wordnet, base, None).dictionary(self.wordnet.lexicons)

    def report_coverage(self, base: str, report: Report) -> None:
        """All that was read is stored, so there is something to say only if a reader lost some."""
        Account(self.wordnet, as_stored).enter(report.ledger, partial(word_id, self.wordnet, base))
        if report.ledger.largest(Fate.LOST):
            report_ledger(report)

    def as_dictionaries(self, base: str, report: Report) -> list[Dictionary]:
        self.wordnet.hold_whole()  # Notes know items by their identity.
        notes = Notes()
        mapper = Mapper(self.wordnet, base, notes)
        dictionaries = [mapper.dictionary([lexicon]) for lexicon in self.wordnet.lexicons]
        Account(self.wordnet, notes.judge, notes.state).enter(report.ledger, str)
        report_import(dictionaries, report)
        return dictionaries

    def records(self) -> Iterator[str]:
        """A head, and then each lexicon without its children, followed by a line for each."""
        wordnet = self.wordnet
        head = {"version": wordnet.version, "iris": wordnet.iris, "rdf": wordnet.has_statements}
        yield _encode({**head, "statements": list(map(_plain, wordnet.statements))})
        for lexicon in wordnet.lexicons:
            yield _encode({"kind": lexicon.kind, "values": lexicon.values})
            yield from (_encode(_plain(part)) for part in lexicon.children)

    @classmethod
    def from_records(cls, records: Iterable[bytes]) -> Self:
        lines = map(json.loads, records)
        head = next(lines)
        statements = [_item(*each) for each in head["statements"]]
        wordnet = Wordnet([], head["version"], head["iris"], statements, head["rdf"])
        for line in lines:
            if isinstance(line, dict):
                wordnet.lexicons.append(Item(line["kind"], line["values"]))
            else:
                wordnet.lexicons[-1].add_parts([_item(*line)])
        return cls(wordnet)


def wordnet_to_write(contents: Sequence[Content], target: Target) -> Wordnet:
    """Return the wordnet among the contents, or the one that dictionaries map to."""
    if not isinstance(contents[0], WordnetCompanion):
        dictionaries = [content for content in contents if isinstance(content, Dictionary)]
        return wordnet_from(dictionaries, target.bases, target.report)
    if contents[0].wordnet.has_statements:
        message = f"RDF statements that {target.format} has no name for were left behind"
        target.report.add(codes.LEFT_BEHIND, message)
    return contents[0].wordnet


def _plain(item: Item) -> list[Any]:
    return [item.kind, item.values, *map(_plain, item.children)]


def _item(kind: str, values: dict[str, str], *children: list[Any]) -> Item:
    return Item(kind, values, [_item(*child) for child in children] or ())
