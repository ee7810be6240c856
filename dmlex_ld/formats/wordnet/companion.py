"""A wordnet as a dataset, from one file or from a folder with its licence and citation."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial, wraps
from itertools import chain
from typing import Any, Self

from dmlex_ld.document import Companion, Content
from dmlex_ld.files import codes
from dmlex_ld.files.media import is_file_within
from dmlex_ld.files.source import Source
from dmlex_ld.files.target import Target
from dmlex_ld.files.values import writable
from dmlex_ld.findings import Report
from dmlex_ld.formats.wordnet import rules
from dmlex_ld.formats.wordnet.account import Account, Notes, as_stored
from dmlex_ld.formats.wordnet.derived import derived_batches
from dmlex_ld.formats.wordnet.from_dmlex import wordnet_from
from dmlex_ld.formats.wordnet.model import Item, Wordnet
from dmlex_ld.formats.wordnet.to_dmlex import Mapper, word_id
from dmlex_ld.formats.wordnet.to_rdf import Triples
from dmlex_ld.importing.coverage import report_import, report_ledger
from dmlex_ld.ledger import Fate
from dmlex_ld.model import Dictionary
from dmlex_ld.model.spool import editing
from dmlex_ld.model.terms import Triple

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False, separators=(",", ":")).encode
_GIVEN = {
    "title": "label",
    "license": "license",
    "publisher": "dc:publisher",
    "citation": "citation",
}
# Each goes to the first of its attributes that the lexicon leaves empty.
_PAPERS = {
    r"licen[cs]e(\.\w+)?": ("license", "dc:rights"),
    r"citation\.(bib|txt)": ("citation", "note"),
}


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
    given = {_GIVEN[key]: text for key, text in target.about.items() if key in _GIVEN}
    for lexicon in contents[0].wordnet.lexicons:
        lexicon.values.update(given)
    return contents[0].wordnet


def _plain(item: Item) -> list[Any]:
    return [item.kind, item.values, *map(_plain, item.children)]


def _item(kind: str, values: dict[str, str], *children: list[Any]) -> Item:
    return Item(kind, values, [_item(*child) for child in children] or ())


_Reader = Callable[[Source], WordnetCompanion]


def pick(sources: list[Source]) -> list[list[Source]]:
    return [sources]


def joining(read_one: _Reader) -> _Reader:
    """Make a reader take all the files of a source. One lexicon may be spread over several."""

    @wraps(read_one)
    def read(source: Source) -> WordnetCompanion:
        if source.folder is None:
            return read_one(source)
        joined, first_parts = Wordnet([]), dict[tuple[str, str], Item]()
        for part in source.parts:
            wordnet = read_one(part).wordnet
            joined.version = max(joined.version, wordnet.version)
            for lexicon in wordnet.lexicons:
                if part is not source:
                    _number_lines(lexicon, part.report)
                _add_papers(lexicon, part)
                first = first_parts.get((lexicon["id"], lexicon["version"]))
                if first and first.values == lexicon.values:
                    first.add_parts(lexicon.children)
                else:
                    first_parts[lexicon["id"], lexicon["version"]] = lexicon
                    joined.lexicons.append(lexicon)
        return WordnetCompanion(joined)

    return read


def _number_lines(lexicon: Item, report: Report) -> None:
    lexicon.line = report.line_in_file(lexicon.line)
    parts, lexicon.children = lexicon.children, ()
    for part in parts:
        for item in part.walk():
            item.line = report.line_in_file(item.line)
        lexicon.add_parts([part])


def _add_papers(lexicon: Item, source: Source) -> None:
    root = source.folder or source.path.parent
    folders = [folder for folder in source.path.parents if folder.is_relative_to(root)]
    for pattern, attributes in _PAPERS.items():
        free = [name for name in attributes if not lexicon[name]]
        files = [
            file
            for folder in folders
            for file in sorted(folder.iterdir())
            if re.fullmatch(pattern, file.name.lower()) and is_file_within(file, root)
        ]
        if free and files:
            paper = Source(files[0], Report(files[0].name), takes_encoding=False)
            lexicon.values[free[0]] = writable(" ".join(paper.text().split()), source.report)
