"""What a format needs beyond its pointers. The pointer file names it, so a copy keeps it."""

from importlib import import_module
from typing import Any

from dmlex_ld.formats.common.pointers.drafts import Reference
from dmlex_ld.formats.common.pointers.entries import EntryReader
from dmlex_ld.formats.common.pointers.matches import Matches
from dmlex_ld.formats.common.pointers.private_elements import marked_reason
from dmlex_ld.formats.common.pointers.table import PointerTable
from dmlex_ld.formats.common.pointers.volume import Volume
from dmlex_ld.formats.common.source import Source


class SpecialCases:
    """One import's. A format's `special_cases.py` has a subclass, under the name `CASES`."""

    entry_reader: type[EntryReader] = EntryReader

    def __init__(self, source: Source, table: PointerTable) -> None:
        self.source = source
        self.table = table

    def start(self, root: Any, stated: dict[str, str]) -> None:
        """Read what stands before the first entry. It may correct what the header has `stated`."""

    def why_private(self, element: Any) -> str:
        """Return why an element is not for the public, or "" if it is."""
        return marked_reason(element)

    def prepare(self, entry: Any) -> None:
        """Change an entry's element before the pointers see it."""

    def reader(self, volume: Volume, matches: Matches, outer_language: str) -> EntryReader:
        return self.entry_reader(volume, matches, outer_language)

    def refine(self, link: Reference) -> Reference | None:
        """Return what a link means, now that every entry is known, or None to drop it."""
        return link

    def complete(self, volume: Volume) -> None:
        """Do what has to wait until every entry has been read."""


def special_cases(source: Source, table: PointerTable) -> SpecialCases:
    if not table.special_cases:
        return SpecialCases(source, table)
    module = import_module(f"dmlex_ld.formats.{table.special_cases}.special_cases")
    cases: SpecialCases = module.CASES(source, table)
    return cases
