"""Reads LIFT by the pointers in this folder, with its writing systems, ranges and publications."""

from typing import Any

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.document import Imported
from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.formats.lift import FORMATS
from dmlex_ld.formats.lift.entries import LiftReader
from dmlex_ld.formats.lift.publications import Publications, keys_in, keys_of, word_in
from dmlex_ld.formats.lift.ranges import Ranges
from dmlex_ld.formats.lift.versions import upgrade
from dmlex_ld.formats.lift.writing_systems import WritingSystems, alphabet_beside
from dmlex_ld.importing.articles import Reference
from dmlex_ld.importing.entry_reader import EntryReader
from dmlex_ld.importing.matches import Matches
from dmlex_ld.importing.pointers import PointerTable
from dmlex_ld.importing.volume import Volume
from dmlex_ld.importing.xml_import import Import, SpecialCases, built_in_table
from dmlex_ld.model.extras import Note

_WITH_IDS = ("sense", "subsense", "example")


class LiftCases(SpecialCases):
    def __init__(self, source: Source, table: PointerTable) -> None:
        super().__init__(source, table)
        self._systems = WritingSystems(source)
        self._ranges = Ranges()
        self._description = ""
        self._ids: dict[str, str] = {}
        """The id of each entry and sense, by every key that a link may use for it."""
        self._absent_keys: set[str] = set()
        """Of what is withheld or deleted. Links to it go too."""
        self._publications = None if source.recipe.include_private else Publications(source)

    def start(self, root: Any, stated: dict[str, str]) -> None:
        if not (self.source.lang or self.table.given.get("language")):
            stated["language"] = self._systems.main or stated["language"]
        stated["alphabet"] = alphabet_beside(self.source, self._systems.main)
        self._description = stated.get("description", "")
        self._ranges.read(root.find("header"), self.source)
        for tag, element in self._ranges.values("grammatical-info").items():
            self.table.labels.setdefault(tag, self._ranges.name("grammatical-info", tag))
            if name := part_of_speech(tag, element.labels.get("en", "")):
                self.table.parts_of_speech.setdefault(tag, name)

        if self._publications:
            self._publications.choose(self.source, set(self._ranges.values("do-not-publish-in")))

    def why_private(self, element: Any) -> str:
        reason = self._publications.reason(element) if self._publications else ""
        if reason := reason or super().why_private(element):
            self._absent_keys.update(key for each in element.iter() for key in keys_in(each))
        return reason

    def prepare(self, entry: Any) -> None:
        upgrade(entry)
        for holder in (entry, *entry.iter("sense", "subsense")):
            _put_in_order([each for each in holder if each.tag in ("sense", "subsense")])

    def reader(self, volume: Volume, matches: Matches, _outer_language: str) -> EntryReader:
        self._survey(matches.entry, matches)
        return LiftReader(volume, matches, self._systems, self._ranges)

    def refine(self, link: Reference) -> Reference | None:
        """An id changes with its headword and the GUID stays. Failing both, the word is kept."""
        keys = keys_of(link.id)
        if known := next(filter(None, map(self._ids.get, keys)), ""):
            return link._replace(id=known)
        if not self._absent_keys.isdisjoint(keys):
            return None
        if word := word_in(link.id):
            return link._replace(id=word)
        message = (
            "a link was left out that leads to no entry of this file, by a GUID that names no word"
        )
        self.source.report.tally(codes.LOST_CONTENT, message, line=link.line)
        return None

    def complete(self, volume: Volume) -> None:
        if self._description:  # DMLex has no description, so a converted file would lack it.
            volume.notes.insert(0, Note(self._description, "description"))

    def _survey(self, element: Any, matches: Matches) -> None:
        """Note the ids in an entry, and what the pointer ignore leaves out of it."""
        if "ignore" in matches.kinds(element):
            self._absent_keys.update(key for each in element.iter() for key in keys_in(each))
            return
        for key in keys_in(element):
            self._ids.setdefault(key, normalised(element.get("id") or element.get("guid")))
        for child in element:
            if child.tag in _WITH_IDS:
                self._survey(child, matches)


def _put_in_order(senses: list[Any]) -> None:
    """`order` outranks the order of the file."""
    orders = [each.get("order", "") for each in senses]
    if len(senses) < 2 or not all(order.isdecimal() and len(order) < 10 for order in orders):
        return
    wanted = sorted(senses, key=lambda each: int(each.get("order")))
    if wanted != senses:
        senses[0].getparent().extend(wanted)


CASES = LiftCases


def read(source: Source) -> Imported:
    return Imported([Import(source, built_in_table(FORMATS[0].pointer_file)).dictionary()])
