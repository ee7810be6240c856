"""DML's links: their text is a tag, they may run both ways, and an XPointer may give their end."""

import re
from pathlib import Path
from typing import Any

from dmlex_ld.findings import InvalidDataError
from dmlex_ld.formats.common.pointers.drafts import Reference
from dmlex_ld.formats.common.pointers.relations import link_name
from dmlex_ld.formats.common.pointers.special_cases import SpecialCases
from dmlex_ld.formats.common.pointers.table import PointerTable
from dmlex_ld.formats.common.pointers.tree import Tree, neighbour
from dmlex_ld.formats.common.pointers.xpaths import PointerError, XPath
from dmlex_ld.formats.common.source import Source
from dmlex_ld.formats.common.values import normalised

_XPOINTER = re.compile(r"([^#]*)#xpointer\((.*)\)", re.DOTALL)
_NEAREST_ID = "string(ancestor-or-self::*[self::entry or self::lexie][@id][1]/@id)"
_HEADWORD = "normalize-space(ancestor-or-self::entry[1]//headword)"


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
