"""LIFT's lists of values, such as parts of speech: in the header, or in a file beside it."""

from pathlib import PureWindowsPath
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.findings import InvalidDataError, Report, quoted
from dmlex_ld.formats.lift.versions import upgrade
from dmlex_ld.importing.xml_stream import Tree, neighbour

# What FieldWorks prints before and after a form of each type, unless the ranges say otherwise.
_MARKERS = {
    **dict.fromkeys(("prefix", "prefixing interfix"), ("", "-")),
    **dict.fromkeys(("suffix", "suffixing interfix"), ("-", "")),
    **dict.fromkeys(("infix", "infixing interfix"), ("-", "-")),
    **dict.fromkeys(("bound root", "bound stem"), ("*", "")),
    "proclitic": ("", "="),
    "enclitic": ("=", ""),
    "simulfix": ("=", "="),
    "suprafix": ("~", "~"),
}


class RangeElement(NamedTuple):
    labels: dict[str, str]
    """By language."""
    traits: dict[str, str]


class Ranges:
    def __init__(self) -> None:
        self._ranges: dict[str, dict[str, RangeElement]] = {}

    def read(self, header: Any, source: Source) -> None:
        """Read those in the header, if there is one, and then those in files."""
        references = [] if header is None else header.xpath("ranges/range/@href")
        if header is not None:
            self._add(header)
        # An address is that of the author's own disk, so only the file's name is of use.
        names = dict.fromkeys(PureWindowsPath(unquote(each)).name for each in references)
        own_name = f"{source.path.name.rpartition('.lift')[0] or source.path.stem}.lift-ranges"
        found = [self._read_file(name, source) for name in names]
        if not any(found) and not self._read_file(own_name, source) and names:
            message = (
                f"the ranges file {quoted(next(iter(names)))} is not beside this file, "
                "so parts of speech and other values appear as the entries write them"
            )
            source.report.add(codes.UNUSUAL_FILE, message)

    def values(self, range_id: str) -> dict[str, RangeElement]:
        return self._ranges.get(range_id, {})

    def name(self, range_id: str, value: str) -> str:
        """Return a value in words: "226 Fishing" for the code 226, and "Noun" for n."""
        element = self.values(range_id).get(value)
        if element is None or not element.labels:
            return value
        if any(value.endswith(label) for label in element.labels.values()):
            return value
        label = element.labels.get("en") or next(iter(element.labels.values()))
        if not value[0].isdigit():
            return label
        return value if " " in value else f"{value} {label}"

    def markers(self, morph_type: str) -> tuple[str, str]:
        element = self.values("morph-type").get(morph_type, RangeElement({}, {}))
        stated = element.traits.get("leading-symbol", ""), element.traits.get("trailing-symbol", "")
        if any(stated):
            return stated
        return _MARKERS.get(element.labels.get("en", morph_type).lower(), stated)

    def _read_file(self, name: str, source: Source) -> bool:
        """Return whether there is such a file."""
        referrer = Source(source.path, Report(source.report.file))  # A lack is no violation here.
        try:
            file = neighbour(quote(name), referrer, source.path.parent)
        except InvalidDataError:
            return False
        try:
            self._add(Tree(file, lambda _tree: None).root)
        except InvalidDataError as error:
            message = (
                f"the ranges were not read, so values appear as the entries write them: {error}"
            )
            source.report.add(codes.LOST_CONTENT, message)
        return True

    def _add(self, top: Any) -> None:
        upgrade(top)
        for element in top.iter("range-element"):
            values = self._ranges.setdefault(element.getparent().get("id", ""), {})
            labels = {
                form.get("lang", ""): text
                for form in element.findall("label/form")
                if (text := normalised("".join(form.itertext())))
            }
            traits = {each.get("name"): each.get("value", "") for each in element.findall("trait")}
            if value := normalised(element.get("id", "")):
                values.setdefault(value, RangeElement(labels, traits))
