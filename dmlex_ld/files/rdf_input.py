"""Parses RDF of any syntax into quads with their lines, and mends the usual slips."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain
from typing import IO, Any, cast
from urllib.parse import quote
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Quad

from dmlex_ld.files import codes
from dmlex_ld.files.jsonld_losses import report_losses
from dmlex_ld.files.rdf_detection import rdf_syntax
from dmlex_ld.files.rdf_output import SYNTAXES
from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_input import MAX_DEPTH
from dmlex_ld.files.xml_tree import Element, markup, stream_elements
from dmlex_ld.findings import InvalidDataError, Report, quoted
from dmlex_ld.model.terms import PREFIXES, RELATIVE_BASE, is_iri, tag_or_undetermined

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^<>]*\?>")
_MOST_NAMED = 20
_FORBIDDEN = re.compile(r'%(?![0-9A-Fa-f]{2})|[ "{}|\\^`\[\]\x7f-\x9f\ue000-\uf8ff\ufff0-\uffff]')
_STRING = re.compile(r'"(?>[^"\\]|\\.)*+"')
_ESCAPE = re.compile(r"""\\(?:([tbnrf"'\\]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})|(.))""")
is_about_a_term = re.compile(r"\bIRI\b|subtag|language tag", re.IGNORECASE).search
"""Tells by its message whether a syntax error may be one that can be mended."""
_UNDECLARED = re.compile(r"The prefix (\w+): has not been declared")
_WELL_KNOWN = PREFIXES | {
    "dc": "http://purl.org/dc/elements/1.1/",
    "dct": PREFIXES["dcterms"],
    "decomp": "http://www.w3.org/ns/lemon/decomp#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "prov": "http://www.w3.org/ns/prov#",
}
MAX_TRIPLE_TERMS = 1000
"""Oxigraph follows nested ones by recursion, and only a parser can tell which are nested."""
MAX_MEMBERS = 3000
"""Of a JSON object. A context's terms can define one another, which is recursion too."""
_NUMBERED_LINES = 30_000
_NUMBERED_BYTES_PER_QUAD = 1 << 15
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}:'))
_SMALL_OBJECT = re.compile(rb"\{:{0,%d}\}" % MAX_MEMBERS)
_DEPTH_CHANGE = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_PLACE = re.compile(r"^Parser error (?:at|between) line .*?: ")


def is_plain(source: Source) -> bool:
    """Tell whether a file is well-formed and needs no rewriting, which is many times slower."""
    parser = expat.ParserCreate("utf-8")
    parser.ordered_attributes = True  # Quicker than a dict.
    depth, tail = 0, ""

    def start(_name: str, _attributes: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:  # Oxigraph's time grows with the square of it.
            raise expat.ExpatError

    def end(_name: str) -> None:
        nonlocal depth
        depth -= 1

    parser.StartElementHandler, parser.EndElementHandler = start, end
    try:
        for text in without_declaration(source.texts()):
            if "<!" in tail + text:
                return False
            tail = text[-1:]
            parser.Parse(text.encode(errors="surrogatepass"), False)
        parser.Parse(b"", True)
    except expat.ExpatError:  # Rewriting will give the place and the cause.
        return False
    return True


def without_declaration(texts: Iterator[str]) -> Iterator[str]:
    """The text is decoded already, so the encoding that it declares no longer holds."""
    yield _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), next(texts, ""))
    yield from texts


def rewritten(source: Source) -> Iterator[tuple[str, int]]:
    """Yield the document without DOCTYPE, entities or CDATA, in pieces, each with its line."""
    end = None
    for element, parent in stream_elements(source.texts(), source.report, _is_top_level):
        if parent is None:
            if end is None:
                yield markup(element, {"": ""}), element.line
            else:  # The parser refuses any text that is left.
                yield ("text" if element.text().strip() else "") + end, element.line
            return
        if end is None:
            empty = Element(parent.name, parent.attributes, 0, parent.namespace, parent.prefix)
            start = markup(empty, {"": ""}).removesuffix("/>")
            end = f"</{start[1:].partition(' ')[0]}>"
            yield f"{start}>", parent.line
        yield markup(element, {}), element.line


def _is_top_level(_element: Element, ancestors: list[Element]) -> bool:
    return len(ancestors) == 1 and ancestors[0].name == "RDF"


def missing_declaration(error: SyntaxError) -> str | None:
    """Return the line of Turtle that a file lacks, if it uses a well-known prefix undeclared."""
    found = _UNDECLARED.search(error.msg)
    if found and found[1] in _WELL_KNOWN:
        return f"@prefix {found[1]}: <{_WELL_KNOWN[found[1]]}> ."
    return None


class TermMender:
    """Takes quads that were parsed leniently. Raises ValueError if one is beyond mending."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._mended: dict[str, str] = {}

    def mend(self, quad: Quad, line: int | None) -> Quad:
        terms = quad.subject, quad.predicate, quad.object, quad.graph_name
        return Quad(*(self._mend_term(term, line) for term in terms))

    def _mend_term(self, term: Any, line: int | None) -> Any:
        if isinstance(term, NamedNode) and not is_iri(term.value):
            node = NamedNode(_escaped(term.value))
            self._note("IRI", _shown(term), _shown(node), line)
            return node
        if not isinstance(term, Literal):
            return term
        if not term.language:
            return Literal(term.value, datatype=self._mend_term(term.datatype, line))
        tag = tag_or_undetermined(term.language)
        if tag == "und" != term.language:
            tag = "-".join(["und-x", *re.findall("[a-z0-9]{1,8}", term.language.lower())])
        if tag != term.language.lower():
            self._note("language tag", quoted(term.language), quoted(tag), line)
        return Literal(term.value, language=tag, direction=term.direction)

    def _note(self, kind: str, written: str, mended: str, line: int | None) -> None:
        if written in self._mended:
            return
        self._mended[written] = mended
        if len(self._mended) <= _MOST_NAMED:
            message = f"{written} is not a valid {kind}. Repaired, it is {mended}"
            self._report.add(codes.MALFORMED_TERM, message, line=line)
        else:
            message = f"a further {kind} is not valid, and is repaired in the same way"
            self._report.tally(codes.MALFORMED_TERM, message, line=line)


def _with_valid_escapes(string: re.Match[str]) -> str:
    """One before a sign was meant to escape it. One before a letter is the text's own."""
    return _ESCAPE.sub(
        lambda m: m[0] if m[1] else "\\" + m[0] if m[2].isalnum() else m[2], string[0]
    )


def _escaped(iri: str) -> str:
    escaped = _FORBIDDEN.sub(lambda found: quote(found[0]), iri.strip(" "))
    start, mark, fragment = escaped.partition("#")
    return start + mark + fragment.replace("#", "%23")


def _shown(node: NamedNode) -> str:
    return f"<{node.value.removeprefix(RELATIVE_BASE)[:200]}>"


class MalformedTermError(Exception):
    """Reading has stopped at a bad IRI, tag or prefix. Start again, and it will be mended."""


class RdfInput:
    """Iterates over a file's quads in its order. Raises InvalidDataError if it is malformed.

    Relative IRIs resolve against RELATIVE_BASE, so that it does not matter where the file is.
    """

    def __init__(self, source: Source, syntax: str) -> None:
        self._source = source
        self._syntax = syntax
        self._bytes_since_quad = 0
        self._term_errors: dict[Source, SyntaxError] = {}
        """For each file that is to be read leniently, the reason."""
        self._declarations: dict[Source, dict[str, int | None]] = {}
        """For each file, those that it lacks, with the line that first needs each."""
        self._bad_escapes: dict[Source, int | None] = {}
        """For each file that has one in a string, the line of the first."""
        self.line: int | None = None
        """Where the latest quad ends: known in the first part of a file, and not in JSON-LD."""

    def __iter__(self) -> Iterator[pyoxigraph.Quad]:
        if self._source.joined:
            return self._joined_quads()
        return self._quads(RELATIVE_BASE)

    def _joined_quads(self) -> Iterator[pyoxigraph.Quad]:
        """Each file has its own syntax, base and blank nodes."""
        paths = [part.path for part in self._source.parts]
        top = os.path.commonpath(paths)
        for part in self._source.parts:
            rdf = RdfInput(part, rdf_syntax(part.head.lstrip()) or self._syntax)
            rdf._term_errors, rdf._declarations = self._term_errors, self._declarations
            rdf._bad_escapes = self._bad_escapes
            name = quote(os.fsencode(part.path.relative_to(top).as_posix()))
            for quad in rdf._quads(RELATIVE_BASE + name, rename_blank_nodes=True):
                self.line = part.report.line_in_file(rdf.line)
                yield quad

    def _quads(self, base: str, *, rename_blank_nodes: bool = False) -> Iterator[pyoxigraph.Quad]:
        declarations = self._declarations.setdefault(self._source, {})
        for declaration, line in declarations.items():
            message = f"a prefix is used but not declared. Repaired, the file has {declaration}"
            self._source.report.add(codes.MALFORMED_TERM, message, line=line)
        stream = cast(IO[bytes], _Stream(chain(_encoded(list(declarations)), self._pieces())))
        term_error = self._term_errors.get(self._source)
        try:
            quads = pyoxigraph.parse(
                stream,
                SYNTAXES[self._syntax],
                base_iri=base,
                rename_blank_nodes=rename_blank_nodes,
                lenient=term_error is not None,
            )
            for quad in self._mend(quads, term_error) if term_error else quads:
                self._bytes_since_quad = 0
                yield quad
        except SyntaxError as error:
            if (missing := missing_declaration(error)) and missing not in declarations:
                declarations[missing] = error.lineno
                raise MalformedTermError from None
            if "Unexpected escape character" in error.msg and self._source not in self._bad_escapes:
                self._bad_escapes[self._source] = error.lineno
                raise MalformedTermError from None
            if not term_error and self._syntax != "jsonld" and is_about_a_term(error.msg):
                self._term_errors[self._source] = error
                raise MalformedTermError from None
            raise self._malformed(error) from None
        except MemoryError as error:  # Oxigraph's limit on the length of one term.
            message = f"a value is too long, or its quotation mark is not closed ({error})"
            raise self._source.report.fail(codes.OVER_LIMIT, message, line=self.line) from None
        if self._syntax == "jsonld":
            report_losses(self._source)

    def _mend(
        self, quads: Iterator[pyoxigraph.Quad], error: SyntaxError
    ) -> Iterator[pyoxigraph.Quad]:
        """Raise the strict parser's error after all, unless it was about a term that is mended."""
        mender = TermMender(self._source.report)
        is_mended = False
        for quad in quads:
            try:
                mended = mender.mend(quad, self.line)
            except ValueError:
                raise error from None
            is_mended = is_mended or mended != quad
            yield mended
        if not is_mended:
            raise error

    def _pieces(self) -> Iterator[bytes]:
        source = self._source
        if self._syntax == "jsonld":
            return self._shallow_json(_encoded(source.texts()))
        if source in self._bad_escapes:
            message = "a string has a backslash that escapes nothing. Repaired, it is plain text"
            source.report.add(codes.MALFORMED_TERM, message, line=self._bad_escapes[source])
            mended = (_STRING.sub(_with_valid_escapes, f"{line}\n") for line in source.lines())
            return self._numbered(self._few_triple_terms(_encoded(mended)))
        if self._syntax != "rdfxml":
            return self._numbered(self._few_triple_terms(_encoded(source.texts())))
        if is_plain(source):
            return self._numbered(_encoded(without_declaration(source.texts())))
        return self._with_lines(rewritten(source))

    def _with_lines(self, pieces: Iterable[tuple[str, int]]) -> Iterator[bytes]:
        for text, line in pieces:
            self.line = line
            yield text.encode()

    def _numbered(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        """The parser tells no positions, but if it gets one line at a time we know where it is."""
        number = 1
        for block in blocks:
            if number > _NUMBERED_LINES:
                self.line = None
                yield from chain([block], blocks)
                return
            lines = iter(block.splitlines(keepends=True))
            for line in lines:
                self.line = number
                self._bytes_since_quad += len(line)
                # The parser starts an unfinished string anew with each piece that it gets.
                if self._bytes_since_quad > _NUMBERED_BYTES_PER_QUAD:
                    self.line, line = None, line + b"".join(lines)
                yield line
                number += line.count(b"\n")

    def _few_triple_terms(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        count = 0
        for block in blocks:
            count += block.count(b"<<(")
            if count > MAX_TRIPLE_TERMS:
                message = f"there are over {MAX_TRIPLE_TERMS} RDF 1.2 triple terms, as <<( … )>>"
                raise self._source.report.fail(codes.OVER_LIMIT, message)
            yield block

    def _shallow_json(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """Deep nesting would overflow the parser's stack, which ends the process."""
        depth, in_string, escape, unclosed = 0, 0, b"", b""
        for block in blocks:
            plain = (escape + block).replace(b"\\\\", b"").replace(b'\\"', b"")
            escape = b"\\" if plain.endswith(b"\\") else b""
            parts = plain.translate(None, _NOT_STRUCTURE).split(b'"')
            structure = b"".join(parts[in_string::2])
            brackets = structure.translate(None, b":")
            in_string = (in_string + len(parts) - 1) % 2
            depths = list(accumulate(map(_DEPTH_CHANGE.__getitem__, brackets), initial=depth))
            if max(depths) > MAX_DEPTH:
                message = f"objects and arrays are nested more than {MAX_DEPTH} deep"
                raise self._source.report.fail(codes.OVER_LIMIT, message)
            depth = depths[-1]
            unclosed, closed = unclosed + structure.translate(None, b"[]"), 1
            while closed:
                unclosed, closed = _SMALL_OBJECT.subn(b"", unclosed)
            if b":" * (MAX_MEMBERS + 1) in unclosed:
                message = f"an object has over {MAX_MEMBERS} members"
                raise self._source.report.fail(codes.OVER_LIMIT, message)
            yield block

    def _malformed(self, error: SyntaxError) -> InvalidDataError:
        report, cause = self._source.report, _PLACE.sub("", error.msg).replace(RELATIVE_BASE, "")
        if self._syntax == "jsonld" and "remote context" in cause.lower():
            message = (
                "the @context refers to another document, and those are never fetched; "
                "put the context itself in the file"
            )
            return report.fail(codes.OUTSIDE_REFERENCE, message)
        name = "Turtle or TriG" if self._syntax == "trig" else SYNTAXES[self._syntax].name
        column = f" at column {error.offset}" if error.offset else ""
        cause = "".join(c if c.isprintable() else quoted(c)[1:-1] for c in cause[:200])
        message = f"not valid {name}{column}: {cause}"
        return report.fail(codes.SYNTAX_ERROR, message, line=error.lineno or self.line)


class _Stream:
    """Pieces of bytes as a file, of which each read stops at the end of a piece."""

    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces = pieces
        self._current = io.BytesIO()

    def read(self, size: int) -> bytes:
        while size and not (data := self._current.read(size)):
            piece = next(self._pieces, None)
            if piece is None:
                return b""
            self._current = io.BytesIO(piece)
        return data if size else b""


def _encoded(texts: Iterable[str]) -> Iterator[bytes]:
    # Half a surrogate pair is left for the parser to refuse, with its place.
    return (text.encode(errors="surrogatepass") for text in texts)
