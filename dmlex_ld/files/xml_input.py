"""Parses XML that may be hostile: its DTD, its entities and its depth are all bounded."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from html.entities import html5
from string import ascii_letters
from typing import NoReturn
from unicodedata import normalize
from xml.parsers import expat
from xml.parsers.expat import XMLParserType

from dmlex_ld.files import codes
from dmlex_ld.files.source import MAX_TOKEN, too_long
from dmlex_ld.findings import Report, quoted

_LITERAL = r"""\s+(?:"[^"]*"|'[^']*')"""
_TEI_DOCTYPE = re.compile(
    rf"<!DOCTYPE\s+(?:TEI|TEI\.2|teiCorpus)\s+(?:PUBLIC{_LITERAL}|SYSTEM){_LITERAL}\s*([\[>])"
)
_ACCENTS = {"macr": "\u0304", "breve": "\u0306", "acute": "\u0301", "circ": "\u0302"}
# Editions of the classics name more such letters than the standard does.
_ACCENTED = {
    f"{letter}{name};": normalize("NFC", letter + accent)
    for letter in ascii_letters
    for name, accent in _ACCENTS.items()
}
_DECLARED = re.compile(r"<!ENTITY\s+([^\s%]+)")
_NAMED_CHARACTER = re.compile(
    r"<!\[CDATA\[.*?(?:]]>|\Z)|<!--.*?(?:-->|\Z)|&([A-Za-z_][\w.-]{0,99});", re.DOTALL
)
_UNFINISHED = re.compile(r"(?:&[\w.-]{0,100}|<[!\[A-Z-]{0,8}|[\]-]{1,2})\Z")
_OPENINGS = {"<![CDATA[": "]]>", "<!--": "-->"}
MAX_NESTING_ENTITIES = 200
"""Expat before 2.7 follows entities by recursion, and a long chain ends the process."""
MAX_REPEATED_LENGTH = 1000
"""Of a namespace, or an element's defaults. They multiply, and expat counts only entities."""
_REFERENCE = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)([^\s&;#<>]+);")
MAX_DEPTH = 200
_SEPARATOR = "\x1f"  # Cannot occur in XML.
_DECLARATION = re.compile(r"\s*(?:<\?xml\s[^<>]*\?>)?")
# Unless a file stands alone, expat drops undefined entities from attributes without a word.
_STANDALONE = '<?xml version="1.0" standalone="yes"?>'


def has_tei_dtd(start: str) -> bool:
    return bool(_TEI_DOCTYPE.search(start))


def with_character_names(start: str) -> str:
    """Declare them at the start of a file, on no new line. Its DTD itself is never read."""
    doctype = _TEI_DOCTYPE.search(start)
    if not doctype:
        return start
    own = {f"{name};" for name in _DECLARED.findall(start)}
    declarations = "".join(
        f'<!ENTITY {name[:-1]} "{"".join(f"&#{ord(c)};" for c in text)}">'
        for name, text in (_ACCENTED | html5).items()
        if name.endswith(";") and name not in own and text[0] not in "<>&\"'"
    )
    end = "]>" if doctype[1] == ">" else ""
    return f"{start[: doctype.start(1)]}[{declarations}{end}{start[doctype.end() :]}"


class UnknownEntities:
    """Turns a reference to any other entity of the DTD into text, as a file comes in pieces."""

    def __init__(self, warn: Callable[[str, int], None]) -> None:
        """`warn` is given the reference and its line."""
        self._warn = warn
        self._known = {"amp", "lt", "gt", "quot", "apos"}
        self._held_back = ""
        self._opening = ""
        """Of a comment or a CDATA section that the last piece left open."""
        self._line = 1
        self._counted = 0
        """How far the lines of this piece have been counted."""

    def as_text(self, piece: str, *, final: bool) -> str:
        text, self._held_back = self._held_back + piece, ""
        if not final and (unfinished := _UNFINISHED.search(text[-101:])):
            self._held_back = unfinished[0]
            text = text.removesuffix(self._held_back)
        self._known.update(_DECLARED.findall(text))
        opening, self._opening = self._opening, ""
        self._counted = 0
        escaped = _NAMED_CHARACTER.sub(self._escape, opening + text)
        self._line += (opening + text).count("\n", self._counted)
        return escaped.removeprefix(opening)

    def _escape(self, found: re.Match[str]) -> str:
        for opening, closing in _OPENINGS.items():
            if found[0].startswith(opening) and not found[0].endswith(closing):
                self._opening = opening
        if not found[1] or found[1] in self._known:
            return found[0]
        self._line += found.string.count("\n", self._counted, found.start())
        self._counted = found.start()
        self._warn(found[0], self._line)
        return f"&amp;{found[1]};"


class DoctypeGuard:
    def __init__(self, parser: XMLParserType, report: Report, line: Callable[[], int]) -> None:
        self._report = report
        self._line = line
        self._has_outside_dtd = False
        self._entities: set[str] = set()
        self._nesting_entities = 0
        self._default_lengths: dict[str, int] = {}
        parser.StartDoctypeDeclHandler = self._doctype
        parser.EntityDeclHandler = self._entity
        parser.AttlistDeclHandler = self._attribute_default
        parser.StartNamespaceDeclHandler = self._namespace
        parser.ExternalEntityRefHandler = self._refuse_outside_entity

    def undefined_entity(self, text: str, line: int) -> Exception:
        """Return the error for the first entity in `text` that the file has not declared."""
        used = (found[1] for found in _REFERENCE.finditer(text))
        name = next((name for name in used if name not in self._entities), None)
        subject = f"the entity {quoted(f'&{name};')}" if name else "an entity"
        message = f"{subject} is not defined in this file"
        if self._has_outside_dtd:
            message += ", and a DTD is never read"
        code = codes.OUTSIDE_REFERENCE if self._has_outside_dtd else codes.SYNTAX_ERROR
        return self._report.fail(code, f"{message}; write the character itself", line=line)

    def _doctype(self, _name: str, system_id: str | None, *_: object) -> None:
        self._has_outside_dtd = system_id is not None

    def _entity(self, name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        if is_parameter:
            self._has_outside_dtd |= value is None
            return
        self._entities.add(name)
        self._nesting_entities += bool(value and _REFERENCE.search(value))
        if self._nesting_entities > MAX_NESTING_ENTITIES:
            self._refuse_size(f"over {MAX_NESTING_ENTITIES} entities are made of other entities")

    def _attribute_default(
        self, element: str, name: str, _type: str, default: str | None, _required: bool
    ) -> None:
        if default is not None:
            length = self._default_lengths.get(element, 0) + len(name) + len(default)
            self._default_lengths[element] = length
            if length > MAX_REPEATED_LENGTH:
                self._refuse_size(
                    f"the default attributes of <{element}> "
                    f"have over {MAX_REPEATED_LENGTH} characters"
                )

    def _namespace(self, _prefix: str | None, uri: str | None) -> None:
        if uri and len(uri) > MAX_REPEATED_LENGTH:
            self._refuse_size(f"a namespace has over {MAX_REPEATED_LENGTH} characters")

    def _refuse_size(self, message: str) -> NoReturn:
        raise self._report.fail(codes.OVER_LIMIT, message, line=self._line())

    def _refuse_outside_entity(
        self, _context: str | None, _base: str | None, system_id: str | None, _public: str | None
    ) -> NoReturn:
        message = f"an entity refers to {quoted(system_id)}; other files are never read"
        raise self._report.fail(codes.OUTSIDE_REFERENCE, message, line=self._line())


def split_name(key: str) -> tuple[str, str, str]:
    """Return the namespace, local name and prefix in a name as the parser gives it."""
    if _SEPARATOR not in key:
        return "", key, ""
    namespace, local, *prefix = key.split(_SEPARATOR)
    return namespace, local, prefix[0] if prefix else ""


class Parser(ABC):
    """A subclass builds the tree. Names are for `split_name` to take apart."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._started = False
        self._unknown_entities: UnknownEntities | None = None
        self._skipped_lines = 0
        self._first_line_shift = 0
        self._position = 0
        self._stalled = 0
        self._since_markup = 0
        # The text is decoded already, so the encoding that the file declares is overruled.
        self._expat = parser = expat.ParserCreate("utf-8", _SEPARATOR)
        parser.namespace_prefixes = True
        parser.buffer_text = True
        parser.StartElementHandler = self.start
        parser.EndElementHandler = self.end
        parser.CharacterDataHandler = self.text
        self._guard = DoctypeGuard(parser, report, self.line)

    @abstractmethod
    def start(self, key: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def end(self, key: str, /) -> None: ...

    @abstractmethod
    def text(self, text: str) -> None: ...

    @abstractmethod
    def unclosed(self) -> tuple[str, int | None] | None:
        """Return the name and line of the innermost open element."""

    def feed(self, text: str, *, final: bool = False) -> None:
        if not self._started:
            text = self._with_our_declaration(text)
        if self._unknown_entities:
            text = self._unknown_entities.as_text(text, final=final)
        # Half a surrogate pair is left for expat to refuse, with its place.
        data = text.encode(errors="surrogatepass")
        try:
            self._expat.Parse(data, final)
        except expat.ExpatError as error:
            raise self._malformed(error, text) from None
        self._check_progress(text)

    def _check_progress(self, text: str) -> None:
        markup = text.rfind("<")
        self._since_markup = len(text) - markup - 1 + (self._since_markup if markup < 0 else 0)
        # A comment may have "<" in it, but expat stays at its start until it ends.
        position = self._expat.CurrentByteIndex
        self._stalled = self._stalled + len(text) if position == self._position else 0
        self._position = position
        if max(self._since_markup, self._stalled) > MAX_TOKEN:
            raise too_long(self._report, "a text, tag or comment", self.line())

    def line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def too_deep(self) -> Exception:
        message = f"elements are nested more than {MAX_DEPTH} deep"
        return self._report.fail(codes.OVER_LIMIT, message, line=self.line())

    def _with_our_declaration(self, text: str) -> str:
        """Blank lines before the file's own are not well-formed, but are harmless."""
        skipped = found[0] if (found := _DECLARATION.match(text)) else ""
        self._skipped_lines += skipped.count("\n")
        if not text.strip():
            return ""
        self._started = True
        self._first_line_shift = len(skipped.rpartition("\n")[2]) - len(_STANDALONE)
        if has_tei_dtd(text):
            self._unknown_entities = UnknownEntities(self._warn_of_entity)
        return _STANDALONE + with_character_names(text[len(skipped) :])

    def _warn_of_entity(self, reference: str, line: int) -> None:
        message = (
            f"the entity {quoted(reference)} is not declared in this file, and a DTD is never "
            "read, so its name was kept as text"
        )
        self._report.tally(codes.UNKNOWN_ENTITY, message, line=line + self._skipped_lines)

    def _malformed(self, error: expat.ExpatError, text: str) -> Exception:
        cause = expat.ErrorString(error.code)
        line = error.lineno + self._skipped_lines
        if cause == "undefined entity":
            return self._guard.undefined_entity(text, line)
        if "amplification" in cause:
            message = "entities expand to over 100 times the size of the file"
            return self._report.fail(codes.OVER_LIMIT, message, line=line)
        if "invalid token" in cause:
            cause = "a character is not allowed here (write & as &amp; and < as &lt;)"
        elif cause in ("mismatched tag", "no element found") and (opened := self.unclosed()):
            cause = f"<{opened[0]}>{f' from line {opened[1]}' if opened[1] else ''} is not closed"
        elif cause == "junk after document element":
            cause = "more follows the document element; put several roots inside one <root>"
        column = error.offset + 1 + (self._first_line_shift if error.lineno == 1 else 0)
        message = f"not well-formed XML at column {column}: {cause}"
        return self._report.fail(codes.SYNTAX_ERROR, message, line=line)
