"""Reads TEI by the pointers in this folder, and does what they cannot."""

import re
from itertools import islice, takewhile
from typing import Any

from dmlex_ld.document import Imported
from dmlex_ld.files.source import Source
from dmlex_ld.formats.tei import FORMATS
from dmlex_ld.formats.tei.entries import TeiEntryReader
from dmlex_ld.formats.tei.forms import starts_in_bold
from dmlex_ld.formats.tei.header import (
    LanguageIds,
    ProseLanguage,
    abbreviations_in,
    categories_in,
    language_of_file,
    mark_translations,
    name_categories,
)
from dmlex_ld.formats.tei.regularising import regularise
from dmlex_ld.guessing.xml_survey import survey
from dmlex_ld.importing.entry_reader import EntryReader
from dmlex_ld.importing.matches import Matches
from dmlex_ld.importing.pointers import PointerTable
from dmlex_ld.importing.volume import Volume
from dmlex_ld.importing.xml_import import Import, SpecialCases, built_in_table
from dmlex_ld.importing.xml_stream import Tree
from dmlex_ld.model.extras import Note
from dmlex_ld.model.languages import language_tag
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE

_FIRST_ENTRIES = 20
# FreeDict's titles name the languages in any language, but its files have their codes.
_PAIR = re.compile(r"\b([a-z]{3})-([a-z]{3})\.tei(?:\.\w+)?$").search
_CONTINUING = ("p", "pb", "cb", "lb", "fw")
_PARAGRAPHS = (
    "body//p[node()[normalize-space()][1][contains(@rend, 'bold') or contains(@rendition, '#b')]]"
)
_PRIVATE = {
    "del": "with deleted text",
    "particDesc": "with the participants' details",
    "revisionDesc": "with the revision log",
}


class TeiCases(SpecialCases):
    def __init__(self, source: Source, table: PointerTable) -> None:
        super().__init__(source, table)
        self._language_ids = LanguageIds(source.lang or "")
        self._expansions: dict[str, str] = {}
        """Of the abbreviations in entries."""
        self._stated: dict[str, str] = {}
        self._categories: dict[str, str] = {}
        self._usual_language = ""
        self._prose = ProseLanguage()

    def start(self, root: Any, stated: dict[str, str]) -> None:
        self._language_ids.read_header(root)
        stated["language"] = self._language_ids.tag(stated["language"] or language_of_file(root))
        if self._language_ids.is_unknown_for_headwords(root):
            stated["language"] = ""
        if "FreeDict" in stated.get("title", "") and (pair := _PAIR(str(self.source.path))):
            stated["language"] = stated["language"] or language_tag(pair[1])
            stated["target_language"] = stated["target_language"] or language_tag(pair[2])
        self._stated = stated
        self._categories = categories_in(root)
        for entry in islice(root.iter("entry", "entryFree"), _FIRST_ENTRIES):
            self._prose.look_at(entry)
        if root.tag == "TEI.2":  # P4 marks only the exceptions, and lists the rule first.
            self._usual_language = self._language_ids.first
        self.table.labels = abbreviations_in(root) | self.table.labels

    def why_private(self, element: Any) -> str:
        return _PRIVATE.get(element.tag) or super().why_private(element)

    def gather(self, entry: Any, tree: Tree) -> bool:
        """Where entries are paragraphs, one with no headword in bold continues the last."""
        if entry.tag != "p":
            return True
        following = list(
            takewhile(
                lambda e: e.tag in _CONTINUING and not starts_in_bold(e), entry.itersiblings()
            )
        )
        end = (following or [entry])[-1].getnext()
        if (end is None and entry.getparent() in tree.open) or end in tree.open:
            return False
        for each in following:
            each.text = f" {each.text or ''}"
            if each is tree.last:
                tree.last = entry
            entry.append(each)
        entry.tag = "entryFree"
        return True

    def prepare(self, entry: Any) -> None:
        self._prose.look_at(entry)
        self._language_ids.replace_in(entry)
        for choice in entry.iter("choice"):
            found = abbreviations_in(choice)
            self._expansions |= found
            for abbreviation, expansion in found.items():
                self.table.labels.setdefault(abbreviation, expansion)
        name_categories(entry, self._categories)
        regularise(entry)
        mark_translations(entry, self._stated["language"])

    def reader(self, volume: Volume, matches: Matches, outer_language: str) -> EntryReader:
        outer_language = self._outer(outer_language)
        prose_language = self._prose_language(volume, outer_language)
        return TeiEntryReader(volume, matches, outer_language, prose_language)

    def _outer(self, stated: str) -> str:
        return self._language_ids.tag(stated) or self._usual_language

    def _prose_language(self, volume: Volume, outer_language: str) -> str:
        # A bilingual dictionary that marks no translations has them as its definitions.
        is_bilingual = self._stated["target_language"] and not self._prose.has_translations
        is_told = (self.source.target_lang or is_bilingual) and not outer_language
        if not (self._prose.differs or is_told):
            return ""
        other = "" if outer_language == volume.language else outer_language
        return self._stated["target_language"] or other or UNDETERMINED_LANGUAGE

    def complete(self, volume: Volume) -> None:
        volume.notes = [
            note._replace(language=self._language_ids.in_entries(note.language))
            for note in volume.notes
        ]
        for abbreviation, expansion in self._expansions.items():
            volume.notes.append(Note(f"{abbreviation} = {expansion}", "abbreviation"))


CASES = TeiCases


def read(source: Source) -> Imported:
    return Imported([Import(source, built_in_table(FORMATS[0].pointer_file)).dictionary()])


def draft(source: Source) -> str:
    """Return TEI's own pointers. In a file with no entry, a paragraph with a bold word is one."""
    text = FORMATS[0].pointer_file.read_text("utf-8")
    if any(each.name in ("entry", "entryFree") for each in survey(source).below()):
        return text
    usual = 'entry = { path = "entry | '
    return text.replace(usual, f"# UNSURE: the file has no <entry>.\n{usual}{_PARAGRAPHS} | ")
