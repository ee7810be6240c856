"""Reads an XML file by a table of pointers, one entry at a time."""

import re
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from dmlex_ld.files import codes
from dmlex_ld.files.codes import BAD_POINTERS, IDLE_POINTER
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Report, quoted
from dmlex_ld.importing.articles import Reference
from dmlex_ld.importing.entry_reader import EntryReader
from dmlex_ld.importing.leftovers import Accountant, notes_outside_entries, stated_language
from dmlex_ld.importing.matches import Matches, Outcomes, pieces_in, pieces_of, text_of
from dmlex_ld.importing.pointers import PointerTable, read_table
from dmlex_ld.importing.volume import Volume
from dmlex_ld.importing.withholding import ALL_WITHHELD, marks_private, role_of, says_private
from dmlex_ld.importing.xml_stream import Includes, Tree
from dmlex_ld.importing.xpaths import PointerError, XPath, anywhere, rules_within_entries
from dmlex_ld.ledger import Fate, Ledger, Outcome
from dmlex_ld.model import Dictionary
from dmlex_ld.model.languages import language_code, language_tag

Reason = Callable[[Any], str]
"""Gives why an element is withheld, or "" if it is not."""
_ENTRIES = ("entry", "entryFree", "superEntry", "re")
_SENSES = ("sense", "subsense")
# On others, type="internal" is a kind of link, and rend="hidden" a key for sorting or searching.
_WHOLE_PARTS = (*_ENTRIES, *_SENSES, "hom", "div", "note", "comment", "remark", "field", "cit")
_NAMED_FIELDS = ("trait", "field", "feat")
_DESCRIBING = ("type", "subtype", "rend", "rendition", "ana")
_INNER_LANGUAGE = "ancestor::*[parent::*]/@lang"
_TWO_LANGUAGES = re.compile(r"([A-Z][a-z]+) ?[-–] ?([A-Z][a-z]+)\b")


def marked_reason(element: Any) -> str:
    """Find a mark of the kind that any XML may have, as an attribute or a child."""
    for name, value in element.items():
        if name in _DESCRIBING:
            is_marked = element.tag in _WHOLE_PARTS and any(map(says_private, value.split()))
        else:  # TEI says of a text's licence that it is "restricted".
            is_marked = marks_private(name, value) and element.tag != "availability"
        if is_marked:
            return f"marked {name}={quoted(value)}"
    for child in element:
        if role_of(child.tag) and not len(child) and marks_private(child.tag, child.text or ""):
            return f"marked by <{child.tag}>"
        if child.tag in _NAMED_FIELDS:
            name = child.get("name") or child.get("type") or child.get("att", "")
            value = child.get("value") or child.get("val")
            if role_of(name) and marks_private(name, value or "".join(child.itertext())):
                return f"marked by the {child.tag} {quoted(name)}"
    return ""


def private_elements(top: Any, reason_for: Reason) -> Iterator[tuple[Any, str]]:
    """Yield the outermost, each with its reason. An entry goes with the last of its senses."""
    if reason := reason_for(top):
        yield top, reason
        return
    found = [each for child in top for each in private_elements(child, reason_for)]
    if found and top.tag in _ENTRIES:
        senses = {child for child in top if child.tag in _SENSES}
        if senses and senses <= {element for element, _ in found}:
            found = [(top, "left with no sense")]
    yield from found


def withhold(element: Any, reason: str, tree: Tree, ledger: Ledger, *, is_entry: bool) -> None:
    line = tree.lines.get(element)
    where = f"line {line}" if line else ""
    texts = [normalised(text_of(piece)) for piece in pieces_in(element)]
    texts += [normalised("".join(each.itertext())) for each in element.iter() if len(each)]
    ledger.withheld.texts.update(texts)
    kind = "entry" if is_entry or element.tag in _ENTRIES else element.tag
    if kind not in ("entry", *_SENSES, "note", "example"):
        kind = f"<{kind}>"
    ledger.withhold(kind, reason, [(element.tag, normalised(" ".join(element.itertext())))], where)
    tree.remove(element, joins_text=True)


class SpecialCases:
    """One import's. A format's `reader.py` has a subclass, under the name `CASES`."""

    entry_reader: type[EntryReader] = EntryReader

    def __init__(self, source: Source, table: PointerTable) -> None:
        self.source = source
        self.table = table

    def start(self, root: Any, stated: dict[str, str]) -> None:
        """Read what stands before the first entry. It may correct what the header has `stated`."""

    def why_private(self, element: Any) -> str:
        """Return why an element is not for the public, or "" if it is."""
        return marked_reason(element)

    def gather(self, entry: Any, tree: Tree) -> bool:
        """Move into an entry what continues it. Return False until that has all been read."""
        return True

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
    module = import_module(f"dmlex_ld.formats.{table.special_cases}.reader")
    cases: SpecialCases = module.CASES(source, table)
    return cases


def built_in_table(file: Path) -> PointerTable:
    table = read_table(Source(file, Report(str(file))))
    table.is_shipped = True
    return table


class Import:
    """`origin` takes the blame for a bad pointer."""

    def __init__(
        self,
        source: Source,
        table: PointerTable,
        origin: Report | None = None,
        reader: type[EntryReader] | None = None,
    ) -> None:
        self.count = 0
        self._ignored = 0
        self._source = source
        self._table = table
        self._origin = origin or source.report
        self._cases = special_cases(source, table)
        self._reader = reader or self._cases.reader
        self._accountant = Accountant(table, source.report.ledger)
        self._volume: Volume | None = None
        self._used_outside: Outcomes = {}
        self._entry_places: set[tuple[str, str]] = set()
        self._wrappers: set[Any] = set()
        """The elements that entries were taken from."""

    def dictionary(self, name: str = "") -> Dictionary:
        """`name` is a DML volume's, by which others refer to it."""
        report = self._source.report
        paths = [pointer.path for pointer in self._table.pointers if pointer.kind == "entry"]
        try:
            self._rules = rules_within_entries(self._table)
            self._find_entries = XPath(anywhere(" | ".join(paths)), paths[0])
            for part in self._source.parts:
                self._includes = Includes(self._rules)
                tree = Tree(part, self._take_entries)
                if self._volume is not None:
                    self._keep_surroundings(tree, self._volume)
                self._used_outside = {}
            if self._volume is None or self._volume.is_empty:
                raise report.fail(codes.NO_CONTENT, self._why_empty(paths[0]))
        except PointerError as error:
            raise self._origin.fail(BAD_POINTERS, str(error)) from None
        self._cases.complete(self._volume)
        dictionary = self._volume.dictionary(name, self._cases.refine)
        self._report_idle_pointers()
        return dictionary

    def _why_empty(self, path: str) -> str:
        if not self.count and self._source.report.ledger.withheld.counts:
            return ALL_WITHHELD
        if self.count and self.count == self._ignored:
            return "every entry is one that the pointer ignore leaves out, such as a deleted one"
        lack = "no entry has a headword" if self.count else f"{quoted(path)} finds no entry"
        return f"{lack}. `dmlex-ld pointers FILE` shows what the file has"

    def _report_idle_pointers(self) -> None:
        idle = [
            r.pointer
            for r in self._rules
            if not r.finds and r.pointer.kind not in ("ignore", "prose", "include")
        ]
        if idle and not self._table.is_shipped:
            named = ", ".join(f"{each.kind} {quoted(each.path)}" for each in idle)
            self._source.report.add(IDLE_POINTER, f"these pointers found nothing: {named}")

    def _keep_surroundings(self, tree: Tree, volume: Volume) -> None:
        root = tree.root
        if root.tag in (tag for parent, tag in self._entry_places if not parent):
            return  # The file is one entry.
        for part in list(root):
            self._withhold_within(part, tree, is_entry=False)
        used = self._used_outside | self._includes.used
        volume.notes += notes_outside_entries(
            root, self._table, self._accountant, used, self._entry_places
        )

    def _take_entries(self, tree: Tree) -> None:
        found = [each for each in self._find_entries(tree.root) if not isinstance(each, str)]
        entries, unfinished = set(found), set(tree.open)
        for element in found:
            if element in unfinished:
                break
            ancestors = list(element.iterancestors())
            if not entries.isdisjoint(ancestors):
                continue
            if not (self._cases.gather(element, tree) and self._includes.fill_in(element, tree)):
                break
            self._read(element, tree)
            self._wrappers.update(ancestors)
        # With one around each entry, the tree would grow, and every search of it take longer.
        for wrapper in self._wrappers - unfinished:
            self._remove_if_empty(wrapper, tree)
        self._wrappers &= unfinished

    def _remove_if_empty(self, wrapper: Any, tree: Tree) -> None:
        while wrapper is not tree.root and wrapper not in tree.open and _is_empty(wrapper):
            parent = wrapper.getparent()
            if parent is None:
                return
            tree.remove(wrapper)
            wrapper = parent

    def _read(self, element: Any, tree: Tree) -> None:
        parent = element.getparent()
        outer_language = stated_language(parent)
        if self._volume is None:
            stated = self._header(tree.root)
            # On a TEI root it is the language of the header, and says little of the headwords.
            is_of_header = tree.root.tag.startswith("TEI") and not element.xpath(_INNER_LANGUAGE)
            stated["language"] = stated["language"] or ("" if is_of_header else outer_language)
            self._cases.start(tree.root, stated)
            self._volume = Volume(self._table, stated, self._source.report)
        if self._withhold_within(element, tree, is_entry=True):
            self._entry_places.add(("" if parent is None else parent.tag, element.tag))
            return
        line = tree.lines.get(element)
        where = f"line {line}" if line else "an included file"
        self._cases.prepare(element)
        reader = self._reader(self._volume, Matches(element, self._rules), outer_language)
        reader.read(line)
        matches = reader.matches
        pieces = self._accountant.keep_leftovers(matches, reader.keep)
        entries = reader.finish()
        self._accountant.count(pieces, matches.outcomes, where)
        self._accountant.offer_excerpt(matches, pieces, entries, where)
        self._volume.end_article(entries)
        self._used_outside |= matches.used_outside
        self._entry_places.add(("" if parent is None else parent.tag, element.tag))
        self.count += 1
        self._ignored += "ignore" in matches.kinds(element)
        tree.remove(element)

    def _withhold_within(self, top: Any, tree: Tree, *, is_entry: bool) -> bool:
        """Remove what is private from an element. Return whether that is all of it."""
        if self._source.recipe.include_private:
            return False
        reason_for = self._cases.why_private
        # A mark on the root is the whole work's status, and the user has asked to publish that.
        outer = next(filter(None, map(reason_for, list(top.iterancestors())[:-1])), "")
        found = [(top, outer)] if outer else list(private_elements(top, reason_for))
        ledger = self._source.report.ledger
        for element, reason in found:
            withhold(element, reason, tree, ledger, is_entry=is_entry and element is top)
        return any(element is top for element, _ in found)

    def _header(self, root: Any) -> dict[str, str]:
        stated = dict(self._table.given)
        for name, expressions in self._table.header.items():
            stated[name] = stated.get(name) or self._first_text(name, expressions, root)
        title = stated.get("title", "")
        if self._source.joined and any(title not in part.head for part in self._source.joined[:9]):
            stated["title"] = self._table.given.get("title", "")  # It is only the first file's.
            self._used_outside.clear()
        titled = _languages_in(stated.get("title", ""))
        for name, default in zip(("language", "target_language"), titled, strict=True):
            stated[name] = language_tag(stated.get(name) or default)
        if chosen := self._source.lang:
            stated["language"] = stated["chosen_language"] = chosen
        if chosen := self._source.target_lang:
            stated["target_language"] = chosen
        return {name: normalised(text) for name, text in stated.items()}

    def _first_text(self, name: str, expressions: list[str], root: Any) -> str:
        for expression in expressions:
            for result in XPath(expression)(root):
                is_text = isinstance(result, str)
                if text := normalised(result if is_text else "".join(result.itertext())):
                    outcome = Outcome(Fate.MAPPED, f"the dictionary's {name.replace('_', ' ')}")
                    self._used_outside |= dict.fromkeys(pieces_of(result), outcome)
                    return text
        return ""


def _is_empty(element: Any) -> bool:
    has_attributes = any(name not in ("id", "lang") for name in element.attrib)
    return not (len(element) or has_attributes or (element.text or "").strip())


def _languages_in(title: str) -> tuple[str, str]:
    """Many files name their languages nowhere but in a title such as "Swahili-English"."""
    if not (found := _TWO_LANGUAGES.search(title)):
        return "", ""
    first, second = (language_code(name) for name in found.groups())
    return (first, second) if first and second else ("", "")
