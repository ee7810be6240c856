"""Reads and writes WN-LMF, the XML format."""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence

from dmlex_ld.document import Content
from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.files.target import Target
from dmlex_ld.files.xml_input import split_name
from dmlex_ld.files.xml_tree import Element, attribute, escape_text, stream_elements
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.wordnet import OFF_SCHEMA, schema
from dmlex_ld.formats.wordnet.account import count_loss
from dmlex_ld.formats.wordnet.companion import WordnetCompanion, joining, wordnet_to_write
from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet
from dmlex_ld.formats.wordnet.schema import LEXICONS, SCHEMAS, SHAPES
from dmlex_ld.progress import track

_DUBLIN_CORE_1_0 = "http://purl.org/dc/elements/1.1/"
_VERSION = re.compile(r"<!DOCTYPE[^>]*WN-LMF-(?:relaxed-)?(1\.\d)")
_is_attribute_name = re.compile(r"(dc:|xml:)?[^\W\d][\w.-]*").fullmatch
_RECURRING = ("relType", "lexfile", "variety", "category", "subcat")


@joining
def read(source: Source) -> WordnetCompanion:
    report, reader = source.report, _Reader(source.report)
    holders: dict[Element, Item] = defaultdict(lambda: Item("Lexicon", {}))
    lexicons = []
    for element, parent in stream_elements(source.texts(), report, _is_part_of_lexicon):
        if parent is not None:
            if item := reader.item(element):
                holders[parent].add_parts([item])
            continue
        for child in [element] if element.name in LEXICONS else element.elements():
            if child.name not in LEXICONS:
                reader.leave_behind(child)
            elif lexicon := reader.item(child):
                lexicon.children = holders[child].children
                lexicons.append(lexicon)
    if not lexicons:
        raise report.fail(codes.NO_CONTENT, "the file holds no Lexicon or LexiconExtension")
    declared = _VERSION.search(source.head)
    version = declared[1] if declared and declared[1] in schema.VERSIONS else ""
    reader.check_spelling_of_references(version)
    return WordnetCompanion(Wordnet(lexicons, version))


def _is_part_of_lexicon(_element: Element, ancestors: list[Element]) -> bool:
    return len(ancestors) <= 2 and ancestors[-1].name in LEXICONS


class _Reader:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._named_by_id: list[Element] = []

    def item(self, element: Element) -> Item | None:
        kind = "Example" if element.name == "SenseExample" else element.name
        shape = SHAPES.get(kind)
        if shape is None:
            self.leave_behind(element)
            return None
        values = element.attributes
        if not shape.allowed.issuperset(values):
            values = self._renamed(element)
        for name in _RECURRING:
            if name in values:
                values[name] = sys.intern(values[name])
        if shape.has_text:
            text = element.text()
            kept = values.get("xml:space") == "preserve"
            values[TEXT] = text if kept else " ".join(text.split())
            return Item(kind, values, (), element.line)
        children = []
        for content in element.content:
            if not isinstance(content, str):
                if child := self.item(content):
                    children.append(child)
            elif not content.isspace():
                count_loss(self._report.ledger, f"{kind}/text()", content, f"line {element.line}")
        return Item(kind, values, children or (), element.line)

    def leave_behind(self, element: Element) -> None:
        if not element.name.startswith("?"):
            text = element.text().strip() or " ".join(element.attributes.values())
            count_loss(self._report.ledger, element.name, text, f"line {element.line}")

    def check_spelling_of_references(self, version: str) -> None:
        for element in self._named_by_id if version == "1.4" else ():
            message = f"{element.name} has an id, which WN-LMF 1.4 calls ref; it was read as that"
            self._report.add(OFF_SCHEMA, message, line=element.line)

    def _renamed(self, element: Element) -> dict[str, str]:
        values = {}
        for key, value in element.attributes.items():
            namespace, name, prefix = split_name(key)
            if prefix == "xml":
                name = f"xml:{name}"
            elif "/dc/" in namespace or prefix == "dc":
                name = f"dc:{name}"
            elif namespace:
                path = f"{element.name}/@{prefix}:{name}"
                count_loss(self._report.ledger, path, value, f"line {element.line}")
                continue
            elif name == "id" and element.name in ("Requires", "Extends"):
                name = "ref"
                self._named_by_id.append(element)
            values[sys.intern(name)] = value
        return values


def write(contents: Sequence[Content], target: Target) -> None:
    wordnet = wordnet_to_write(contents, target)
    version = max(wordnet.version, schema.oldest_version_for(wordnet.walk()))
    target.write_texts(_document(wordnet, version, target.report))


def _document(wordnet: Wordnet, version: str, report: Report) -> Iterator[str]:
    dublin_core = _DUBLIN_CORE_1_0 if version == "1.0" else f"{SCHEMAS}dc/"
    # Some readers compare the first two lines letter for letter.
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    dtd = f"{SCHEMAS.replace('https', 'http')}WN-LMF-{version}.dtd"
    yield f'<!DOCTYPE LexicalResource SYSTEM "{dtd}">\n'
    yield f'<LexicalResource xmlns:dc="{dublin_core}">\n'
    for lexicon in wordnet.lexicons:
        yield f"  <{_start(lexicon, version, report)}>\n"
        for part in track(_written_parts(lexicon), "Writing", total=len(lexicon.children)):
            yield _markup(part, "    ", version, report)
        yield f"  </{lexicon.kind}>\n"
    yield "</LexicalResource>\n"


def _markup(item: Item, indent: str, version: str, report: Report) -> str:
    start = f"{indent}<{_start(item, version, report)}"
    if TEXT in item.values:
        return f"{start}>{escape_text(item[TEXT])}</{item.kind}>\n"
    inner = "".join(_markup(c, f"{indent}  ", version, report) for c in _written_children(item))
    return f"{start}>\n{inner}{indent}</{item.kind}>\n" if inner else f"{start}/>\n"


def _written_parts(lexicon: Item) -> Iterator[Item]:
    """As `_written_children`, without holding them."""
    ranks = SHAPES[lexicon.kind].children
    for rank in sorted({*ranks.values(), len(SHAPES)}):
        yield from lexicon.parts(*(k for k in SHAPES if ranks.get(k, len(SHAPES)) == rank))


def _written_children(item: Item) -> list[Item]:
    return [c for c in schema.in_order(item) if c.kind != STATEMENT] if item.children else []


def _start(item: Item, version: str, report: Report) -> str:
    shape, markup = SHAPES[item.kind], [item.kind]
    for name, value in (dict.fromkeys(shape.required, "") | item.values).items():
        if name in shape.allowed or _is_attribute_name(name):
            markup.append(attribute("id" if name == "ref" and version < "1.4" else name, value))
        elif name != TEXT:
            message = f"{quoted(name)} cannot be the name of an attribute, and was left behind"
            report.tally(codes.LEFT_BEHIND, message)
    return "".join(markup)
