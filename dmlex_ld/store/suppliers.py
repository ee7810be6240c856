"""Outside services to look a word up in. We only ever link to them."""

import codecs
import logging
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dmlex_ld.files.source import Source
from dmlex_ld.files.values import normalised
from dmlex_ld.files.xml_input import split_name
from dmlex_ld.files.xml_tree import Element, stream_elements
from dmlex_ld.findings import Code, InvalidDataError, Report, Severity, quoted
from dmlex_ld.model.languages import is_language, language_tag, primary_language

BAD_SUPPLIER = Code("bad-supplier", Severity.VIOLATION)
ANY_LANGUAGE = "*"
_WORD, _LANGUAGE = "{word}", "{lang}"
_PLACEHOLDER = re.compile(r"\{[^{}]*\}")
# The word may not stand in the host's name, where a reader's search could lead anywhere.
_is_template = re.compile(r"(?i)https?://(?:[^\s/?#{}\\]|\{lang\})+[/?#]\S*").fullmatch
_WORD_ARGUMENTS = ("headword", "input")
_log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Supplier:
    name: str
    templates: dict[str, str]
    """URLs with {word} in them, by the language of the word."""
    encoding: str = "utf-8"

    def address(self, word: str, language: str) -> str | None:
        """Return None if it lacks the language, or its encoding lacks one of the letters."""
        primary = primary_language(language_tag(language))
        subtags = language_tag(language).split("-")
        wider = ("-".join(subtags[:count]) for count in range(len(subtags), 0, -1))
        tags = *wider, primary, ANY_LANGUAGE
        template = next(filter(None, map(self.templates.get, tags)), None)
        if template is None or (_LANGUAGE in template and primary == "und"):
            return None
        try:
            encoded = quote(unicodedata.normalize("NFC", word), safe="", encoding=self.encoding)
        except UnicodeError:
            return None
        return template.replace(_LANGUAGE, quote(primary, safe="")).replace(_WORD, encoded)


def read_suppliers(path: Path) -> list[Supplier]:
    """Read a supplier description of the Dictionary Markup Language, or our TOML."""
    source = Source(path, Report(str(path)), takes_encoding=False)
    text = source.text()
    if text.lstrip().startswith("<"):
        return _from_dml(text, source.report)
    return list(_from_toml(text, source.report))


def warn_of_idle_suppliers(suppliers: Sequence[Supplier], languages: Collection[str]) -> None:
    """A slip such as `url = …` cannot be refused, since "url" is a language's code."""
    for supplier in suppliers:
        if not any(supplier.address("a", language) for language in languages):
            _log.warning(
                "The supplier %s gets no link: its URLs are for %s, and the headwords are in %s.",
                quoted(supplier.name),
                ", ".join(map(quoted, supplier.templates)),
                ", ".join(map(quoted, sorted(languages))),
            )


def _from_toml(text: str, report: Report) -> Iterator[Supplier]:
    def fail(message: str, *keys: str) -> InvalidDataError:
        return report.fail(BAD_SUPPLIER, message, line=_line_of(keys, text))

    try:
        tables: dict[str, Any] = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = int(place[1]) if place else None
        advice = 'Names, URLs and "*" need quotation marks, as in ["Le Robert"]'
        raise report.fail(BAD_SUPPLIER, f"not valid TOML: {error}. {advice}", line=line) from None
    for name, table in tables.items():
        if not isinstance(table, dict) or not all(isinstance(v, str) for v in table.values()):
            raise fail(
                f"{quoted(name)} is no supplier. Write each as its name in brackets, such as "
                '["Wiktionary"], and below it lines such as en = "https://example.org/{word}"',
                name,
            )
        encoding = table.pop("encoding", "utf-8")
        if not _is_encoding(encoding):
            raise fail(f"{quoted(encoding)} is no encoding that a URL can have", name, "encoding")
        if not table:
            raise fail(f"{quoted(name)} has no URL", name)
        for language, template in table.items():
            if language != ANY_LANGUAGE and not is_language(language):
                message = f'{quoted(language)} is no language tag, "*" or encoding'
                raise fail(message, name, language)
            if mistake := _mistake_in(template):
                raise fail(mistake, name, language)
        templates = {language_tag(language): template for language, template in table.items()}
        if len(templates) < len(table):
            raise fail(f"{quoted(name)} has two URLs for one language", name)
        yield Supplier(normalised(name), templates, encoding)


def _line_of(keys: Sequence[str], toml: str) -> int | None:
    """Find each key in turn at the start of a line, since tomllib keeps no places."""
    place = None
    for key in keys:
        written = re.compile(rf"""(?m)^[ \t\[]*["']?{re.escape(key)}["']?[ \t]*[\]=.]""")
        if found := written.search(toml, place or 0):
            place = found.start()
    return None if place is None else toml.count("\n", 0, place) + 1


def _mistake_in(template: str) -> str | None:
    if unknown := set(_PLACEHOLDER.findall(template)) - {_WORD, _LANGUAGE}:
        return f"{quoted(min(unknown))} means nothing in a URL; use {_WORD} or {_LANGUAGE}"
    if not _is_template(template) or _WORD not in template:
        return (
            f"{quoted(template)} must be an http or https URL without spaces, "
            f"with {_WORD} somewhere after the host's name"
        )
    return None


def _is_encoding(name: str) -> bool:
    try:
        return "a".encode(codecs.lookup(name).name) == b"a"
    except (LookupError, ValueError):
        return False


def _from_dml(text: str, report: Report) -> list[Supplier]:
    *_, (root, _) = stream_elements([text], report, lambda *_: False)
    apis = [each for each in _named(root, "api") if _value(each, "type") in ("supplier", "")]
    if not apis:
        raise report.fail(BAD_SUPPLIER, 'it has no <api type="supplier">', line=root.line)
    return [_from_api(api, report) for api in apis]


def _from_api(api: Element, report: Report) -> Supplier:
    def fail(message: str) -> InvalidDataError:
        return report.fail(BAD_SUPPLIER, message, line=api.line)

    if "get" not in (_values(api, "protocol", "type") or ["get"]):
        raise fail('a link can only use the protocol "get", which this supplier lacks')
    hrefs = (href for url in _named(api, "url") for href in _value(url, "href").split())
    url = next((href for href in hrefs if href.lower().startswith(("http://", "https://"))), None)
    if url is None:
        raise fail('it has no <url href="…"> that begins with http:// or https://')
    offered = _values(api, "encoding", "input") or ["utf-8"]
    usable = sorted(
        filter(_is_encoding, offered), key=lambda name: (name != "utf-8", name == "ascii")
    )
    if not usable:
        raise fail(f"{quoted(offered[0])} is no encoding that a URL can have")
    arguments = [each for group in _named(api, "arguments") for each in _named(group, "element")]
    if not any(_value(each, "name") in _WORD_ARGUMENTS for each in arguments):
        raise fail('its <arguments> have no <element name="headword">')
    templates = {
        language: _template(url, arguments, code, usable[0])
        for language, code in _source_languages(arguments).items()
    }
    if mistake := next(filter(None, map(_mistake_in, templates.values())), None):
        raise fail(mistake)
    info = next((normalised(each.text()) for each in _named(api, "info")), "")
    return Supplier(
        normalised(_value(api, "name")) or info or url.split("/")[2], templates, usable[0]
    )


def _source_languages(arguments: list[Element]) -> dict[str, str]:
    """Return the supplier's own code for each of its languages."""
    listing = (each for each in arguments if _value(each, "name") == "source-language")
    codes = [_value(each, "value") for one in listing for each in _named(one, "enumeration")]
    return {language_tag(code): code for code in codes} or {ANY_LANGUAGE: ""}


def _template(url: str, arguments: list[Element], code: str, encoding: str) -> str:
    """An argument that we have no value for is left to the supplier's default."""
    pairs = []
    for argument in arguments:
        name = _value(argument, "name")
        value = _value(argument, "fixed") or _value(argument, "default")
        if name == "source-language":
            value = code or value
        value = quote(value, safe="", encoding=encoding, errors="replace")
        if name == "source-language" and not value:
            value = _LANGUAGE
        if name in _WORD_ARGUMENTS:
            value = _WORD
        if value:
            pairs.append(f"{quote(name, safe='')}={value}")
    start, hash_sign, fragment = url.partition("#")
    place, _, given = start.partition("?")
    query = "&".join(filter(None, [given.rstrip("&"), *pairs]))
    return f"{place}?{query}{hash_sign}{fragment}"


def _named(element: Element, name: str) -> Iterator[Element]:
    if element.name == name:
        yield element
        return
    for child in element.elements():
        yield from _named(child, name)


def _value(element: Element, name: str) -> str:
    """Take an attribute in any namespace, such as xlink:href."""
    values = (v for key, v in element.attributes.items() if split_name(key)[1].lower() == name)
    return next(values, "").strip()


def _values(api: Element, element: str, attribute: str) -> list[str]:
    return [
        word for each in _named(api, element) for word in _value(each, attribute).lower().split()
    ]
