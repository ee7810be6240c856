"""Descriptions in the Dictionary Markup Language: a database, its dictionaries, their volumes.

Only references to dictionaries and volumes are followed, so a user's file is never opened.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from dmlex_ld.document import Imported
from dmlex_ld.files import codes
from dmlex_ld.files.codes import BAD_POINTERS, STALE_POINTER
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.files.xml_tree import root_name
from dmlex_ld.findings import InvalidDataError, Report, quoted
from dmlex_ld.formats.dml import FORMATS
from dmlex_ld.importing.articles import Reference
from dmlex_ld.importing.leftovers import Accountant, notes_outside_entries
from dmlex_ld.importing.links import link_name, volume_uri
from dmlex_ld.importing.matches import Outcomes, pieces_in, text_of
from dmlex_ld.importing.pointers import Pointer, PointerTable, read_table
from dmlex_ld.importing.xml_import import Import, SpecialCases, built_in_table
from dmlex_ld.importing.xml_stream import Tree, neighbour
from dmlex_ld.importing.xpaths import PointerError, XPath, leads_through_entry
from dmlex_ld.ledger import Fate, Ledger, Outcome
from dmlex_ld.model import Dictionary
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.spool import editing

_USERS = Outcome(Fate.IGNORED, "users are never published")
_TECHNICAL = Outcome(Fate.IGNORED, "how the files are found and read")
_LEFT_OUT = {
    "users | groups | partner-servers | administrators | access": _USERS,
    "cdm-elements | dictionaries | volumes | xsl-stylesheet | *[@href]": _TECHNICAL,
}
_TECHNICAL_ATTRIBUTES = frozenset(
    ("encoding", "format", "location", "dbname", "reverse-lookup", "hw-number", "history-ref")
) | {"source-language", "target-languages"}
_METADATA = Outcome(Fate.MAPPED, "the dictionary's metadata")
_XPOINTER = re.compile(r"([^#]*)#xpointer\((.*)\)", re.DOTALL)
_NEAREST_ID = "string(ancestor-or-self::*[self::entry or self::lexie][@id][1]/@id)"
_HEADWORD = "normalize-space(ancestor-or-self::entry[1]//headword)"
_KINDS = {
    **{name: name for name in ("entry", "headword", "pronunciation", "etymology", "pos", "sense")},
    **{name: name for name in ("indicator", "label", "definition", "example", "translation")},
    **{name: name for name in ("collocate", "link", "note")},
    **dict.fromkeys(("entry-id", "sense-id"), "id"),
    **dict.fromkeys(("homograph-number", "headword-hn", "hn"), "homograph"),
    **dict.fromkeys(("headword-variant", "headword-var", "variant", "writing"), "variant"),
    **dict.fromkeys(
        ("syntactic-cat", "syntactic-block", "syntactic-sense", "sense-block"), "block"
    ),
    "part-of-speech": "pos",
    "lexie": "sense",
    "reading": "pronunciation",
    "gloss": "indicator",
    "domain": "label",
    "idiom": "example",
}
_PROSE = ("definition", "example", "translation", "etymology", "note")
_REFERENCES = "dictionaries/* | volumes/*"
_SOLE_LANGUAGE = "string(@{0} | languages[count({1}) = 1]/{1}/@lang)"
_ABOUT = {
    "title": "string((@fullname | @name[not(../@fullname != '')])[1])",
    "publisher": "string(@owner | owner)",
    "license": "string(legal)",
    "description": "string(contents | content)",
    "subject": "string(domain)",
    "source": "string(source)",
    "language": _SOLE_LANGUAGE.format("source-language", "source-language"),
    "target_language": _SOLE_LANGUAGE.format("target-languages", "target-language"),
}


def description_notes(root: Any, metadata: Collection[str], ledger: Ledger) -> list[Note]:
    """`metadata` has the texts that became the title, the licence and so on."""
    used: Outcomes = {
        piece: _METADATA for piece in pieces_in(root) if normalised(text_of(piece)) in metadata
    }
    for path, outcome in _LEFT_OUT.items():
        for element in root.xpath(path):
            used |= dict.fromkeys(pieces_in(element), outcome)
    table = PointerTable([], ignored_attributes=_TECHNICAL_ATTRIBUTES)
    return notes_outside_entries(root, table, Accountant(table, ledger), used, set())


class DmlCases(SpecialCases):
    def __init__(self, source: Source, table: PointerTable) -> None:
        super().__init__(source, table)
        self._headwords_by_id: dict[str, str] = {}
        self._roots: dict[str, Any] = {}
        """Of the files that XPointers lead into, which have to be held whole."""

    def prepare(self, entry: Any) -> None:
        headword = normalised(entry.xpath(_HEADWORD))
        for identifier in entry.xpath("descendant-or-self::*/@id"):
            self._headwords_by_id[str(identifier)] = headword

    def refine(self, link: Reference) -> Reference:
        runs_both_ways = link.type == "bidirectional"
        if link.type in ("bidirectional", "oriented"):
            link = link._replace(type="see")
        if found := _XPOINTER.fullmatch(link.id):
            end = self._follow(*found.groups())
            if not end:
                return link._replace(id="", headword=f"{link.headword} {link.id}".strip())
            link = link._replace(id=end)
        if self._is_tagged(link):
            link = link._replace(type=link.headword, headword="")
        if runs_both_ways:
            link = link._replace(inverse=self._inverse_name(link.type))
        return link

    def _inverse_name(self, type_name: str) -> str:
        name = link_name(type_name)
        return name if type_name == "see" else f"{name} of"

    def _is_tagged(self, link: Reference) -> bool:
        """Authors also write the target's headword in a link, and that is no tag."""
        file, _, fragment = link.id.rpartition("#")
        if link.is_inline or not link.headword or not self._is_own(file):
            return False
        target = self._headwords_by_id.get(fragment)
        return target is not None and target.casefold() not in link.headword.casefold()

    def _is_own(self, file: str) -> bool:
        return Path(file).name in ("", self.source.path.name)

    def _follow(self, file: str, expression: str) -> str:
        """Return an ordinary reference to what an XPointer finds, or nothing."""
        try:
            found = XPath(expression)(self._root(file))
        except (PointerError, InvalidDataError):
            return ""
        if not found or isinstance(found[0], str):
            return ""
        identifier = str(found[0].xpath(_NEAREST_ID))
        if self._is_own(file):
            return "#" + (identifier or str(found[0].xpath(_HEADWORD)))
        return identifier and f"{file}#{identifier}"

    def _root(self, file: str) -> Any:
        if file not in self._roots:
            name = file or self.source.path.name
            whole = neighbour(name, self.source, self.source.path.parent)
            self._roots[file] = Tree(whole, lambda _tree: None).root
        return self._roots[file]


CASES = DmlCases


def read(source: Source) -> Imported:
    description = _Description(source.path.parent, source.report)
    dictionaries = list(description.dictionaries(source, {}))
    if not dictionaries:
        raise source.report.fail(codes.NO_CONTENT, "the description leads to no volume of entries")
    description.name_volumes(dictionaries)
    return Imported(dictionaries)


def read_by_pointers(source: Source, pointers: Source) -> Imported:
    """Read a file by a table in TOML, or by that of a DML volume."""
    name = ""
    if root_name(pointers.head.lstrip()):
        root = _whole(pointers)
        table = _table(root, _stated(root, {}), pointers.report)
        _drop_stale_pointers(table, source.report)
        name = root.get("name", "") if any(p.volume for p in table.pointers) else ""
    else:
        table = read_table(pointers)
    return Imported([Import(source, table, pointers.report).dictionary(name)])


class _Description:
    def __init__(self, folder: Path, report: Report) -> None:
        self._folder = folder
        self._report = report
        self._seen: set[Path] = set()
        self._names_by_file: dict[str, str] = {}
        self._descriptions: list[Any] = []
        """Those that led to the file being read, the outermost first."""
        self._counted: set[Any] = set()

    def dictionaries(self, source: Source, inherited: dict[str, str]) -> Iterator[Dictionary]:
        if source.path.resolve() in self._seen:
            return
        self._seen.add(source.path.resolve())
        kind = root_name(source.head.lstrip()) or ""
        _refuse_a_user(source)
        if kind not in _DESCRIBING:  # In the paper's form, the volume holds the entries.
            table = built_in_table(FORMATS[0].pointer_file)
            table.given = {k: v for k, v in inherited.items() if k not in table.header}
            table.header = {
                k: [*v, _as_xpath(inherited.get(k, ""))] for k, v in table.header.items()
            }
            dictionary, _ = self._imported(source, table, inherited.get("name", ""), source.report)
            self._keep_descriptions(dictionary, inherited)
            yield dictionary
            return
        root = _whole(source)
        stated = _stated(root, inherited)
        root.tag = kind.removesuffix("-metadata")  # It names the notes.
        self._descriptions.append(root)
        if kind == "volume-metadata":
            yield self._volume(source, root, stated)
        for reference in root.xpath(_REFERENCES):
            if reference.tag.endswith("-ref") and reference.get("href"):
                target = neighbour(reference.get("href"), source, self._folder)
                own = _stated(reference, stated) | {"name": reference.get("name", "")}
                yield from self.dictionaries(target, own)
        self._descriptions.pop()

    def _keep_descriptions(self, dictionary: Dictionary, stated: dict[str, str]) -> None:
        for root in self._descriptions:
            # Each volume has the notes of its dictionary, and the ledger counts them once.
            ledger = Ledger() if root in self._counted else self._report.ledger
            self._counted.add(root)
            add_extras(dictionary.root, *description_notes(root, stated.values(), ledger))

    def _volume(self, source: Source, root: Any, stated: dict[str, str]) -> Dictionary:
        href = root.xpath("string(volume-ref/@href)")
        if not href:
            raise source.report.fail(codes.NO_CONTENT, "the volume has no volume-ref to its data")
        data = neighbour(href, source, self._folder)
        _refuse_a_user(data)
        if root.get("encoding") and not data.head.lstrip().startswith("<?xml"):
            data = Source(data.path, data.report, root.get("encoding"), data.lang, data.target_lang)
        table = _table(root, stated, source.report)
        _drop_stale_pointers(table, self._report)
        dictionary, count = self._imported(data, table, root.get("name", ""), source.report)
        self._keep_descriptions(dictionary, stated | {"name": root.get("name", "")})
        declared = root.get("hw-number", "").strip()
        if declared and declared != str(count):
            message = (
                f"the volume {quoted(dictionary.part)} declares {declared} entries, and has {count}"
            )
            self._report.add(codes.UNUSUAL_FILE, message)
        return dictionary

    def _imported(
        self, data: Source, table: PointerTable, name: str, origin: Report
    ) -> tuple[Dictionary, int]:
        name = self._names_by_file[data.path.name] = name or data.path.stem
        work = Import(data, table, origin)
        dictionary = work.dictionary(name)
        dictionary.part = name
        if data.report is not self._report:
            self._report.ledger.add(data.report.ledger)
            for entry in editing(dictionary.entries):
                entry.line = None  # Findings bear the description's name.
            for problem in data.report.problems:
                place = f"{data.path.name}:{problem.line}" if problem.line else data.path.name
                self._report.problems.append(
                    replace(problem, line=None, message=f"{place}: {problem.message}")
                )
        return dictionary, work.count

    def name_volumes(self, dictionaries: list[Dictionary]) -> None:
        """A link may name its volume by the file, and the volumes of a dictionary share a title."""
        by_file = {volume_uri(file): volume_uri(name) for file, name in self._names_by_file.items()}
        for dictionary in dictionaries:
            root = dictionary.root
            members = [m for relation in root.all("relation") for m in relation.all("member")]
            for member in members:
                start, slash, rest = member.text("ref").partition("/")
                member.values["ref"] = by_file.get(start, start) + slash + rest
            if len(dictionaries) > 1:
                root.values["title"] = f"{root.text('title')}: {dictionary.part}".removeprefix(": ")
            elif not any(member.text("ref").startswith("urn:") for member in members):
                del root.values["uri"]


_DESCRIBING = (
    "database",
    "dictionary",
    *(f"{name}-metadata" for name in ("database", "dictionary", "volume")),
)


def _refuse_a_user(source: Source) -> None:
    if root_name(source.head.lstrip()) in ("user", "user-metadata"):
        raise source.report.fail(codes.NO_CONTENT, "this describes a user, and is never published")


def _whole(source: Source) -> Any:
    return Tree(source, lambda _tree: None).root


def _as_xpath(text: str) -> str:
    return "'" + text.replace("'", "") + "'"


def _stated(element: Any, inherited: dict[str, str]) -> dict[str, str]:
    own = {name: " ".join(element.xpath(path).split()) for name, path in _ABOUT.items()}
    if " " in own["target_language"] or "," in own["target_language"]:
        own["target_language"] = ""
    if element.tag.startswith("volume") and inherited.get("title"):
        own["title"] = ""
    return inherited | {name: text for name, text in own.items() if text}


def _table(root: Any, stated: dict[str, str], report: Report) -> PointerTable:
    pointers = []
    for element in root.xpath("cdm-elements/*"):
        kind, path = _KINDS.get(element.tag.removeprefix("cdm-")), element.get("xpath", "").strip()
        if kind in _PROSE:  # Jibiki ends each path so, and its authors still use inline markup.
            path = re.sub(r"/+text\(\)(?=\s*(\||$))", "", path)
        if kind and path:
            own_id = "@id" if kind == "sense" else ""
            pointers.append(Pointer(kind, path, id=own_id, lang=element.get("lang", "")))
    for link in root.xpath("cdm-elements/links/link[@xpath != '']"):
        value, volume = (link.xpath(f"string({name}/@xpath)") for name in ("value", "volume"))
        name = link.get("name") or "translation"
        pointers.append(
            Pointer("link", link.get("xpath"), type=name, target=value or ".", volume=volume)
        )
    if not any(pointer.kind == "entry" for pointer in pointers):
        raise report.fail(BAD_POINTERS, "the volume's cdm-elements have no cdm-entry with an xpath")
    return PointerTable(pointers, {key: text for key, text in stated.items() if key != "name"})


def _drop_stale_pointers(table: PointerTable, report: Report) -> None:
    """A description is often a copy of another volume's, with paths that were never adapted."""
    entries = [pointer.path for pointer in table.pointers if pointer.kind == "entry"]
    for pointer in list(table.pointers):
        if pointer.kind != "headword" and not leads_through_entry(pointer.path, entries):
            table.pointers.remove(pointer)
            path = quoted(pointer.path)
            message = f"the {pointer.kind} {path} does not lead through the entry, and is not used"
            report.add(STALE_POINTER, message)
