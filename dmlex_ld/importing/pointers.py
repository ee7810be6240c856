"""A table of pointers, and its TOML form."""

import difflib
import json
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from dmlex_ld.derive.lexinfo import PROPERTY_OF
from dmlex_ld.files.codes import BAD_POINTERS
from dmlex_ld.files.source import Source
from dmlex_ld.files.values import as_list
from dmlex_ld.findings import quoted
from dmlex_ld.model.languages import is_language
from dmlex_ld.shipped import PACKAGE

# In the order in which several that point at one element apply.
KINDS = (
    *("ignore", "tilde", "include", "prose", "entry", "block", "sense", "id", "headword"),
    *("homograph", "variant", "example", "translation", "pronunciation", "inflection", "spelling"),
    *("sound", "picture", "pos", "indicator", "label", "definition", "note", "source"),
    *("collocate", "link", "etymology", "etymon"),
)
EXPRESSIONS = ("text", "id", "type_from", "target", "volume", "caption")
"""The options of a pointer that are XPath, and start from each element that it finds."""
ABOUT = ("title", "license", "publisher", "citation", "description", "subject", "source")
_HEADER = (*ABOUT, "language", "target_language")
_TABLES = ("pointers", "header", "parts_of_speech", "labels")
_OPTIONS = ("path", "lang", "type", *EXPRESSIONS, "separator", "encoding")


@dataclass(frozen=True, slots=True)
class Pointer:
    """Says where one kind of content is."""

    kind: str
    path: str
    text: str = ""
    id: str = ""
    lang: str = ""
    type: str = ""
    type_from: str = ""
    target: str = ""
    volume: str = ""
    separator: str = ""
    caption: str = ""
    encoding: str = ""
    """Of a Toolbox field, where it differs from the file's."""


@dataclass(slots=True)
class PointerTable:
    pointers: list[Pointer]
    given: dict[str, str] = field(default_factory=dict)
    """The title, languages and so on, where the table states them."""
    header: dict[str, list[str]] = field(default_factory=dict)
    """Where the file states them, best place first."""
    parts_of_speech: dict[str, str] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    ignored_attributes: frozenset[str] = frozenset()
    """Each as "rend", or as "sense/n" for that of one element alone."""
    special_cases: str = ""
    """The format whose special cases apply."""
    is_shipped: bool = False
    """Ours cover more than any one file has, so a pointer that finds nothing is no news."""


def read_table(source: Source, *, of_records: bool = False) -> PointerTable:
    """One of records adds to its format's own, so it need not say where the entries are."""
    text = source.text()
    try:
        return _table(tomllib.loads(text), of_records)
    except (ValueError, RecursionError) as error:  # An endless number is no TOMLDecodeError.
        place = re.search(r"at line (\d+)", str(error))
        line = int(place[1]) if place else None
        raise source.report.fail(BAD_POINTERS, f"not valid TOML: {error}", line=line) from None
    except _Mistake as mistake:
        name, message = mistake.args
        found = re.search(rf"""(?m)(^|[{{,])[ \t\[]*["']?{re.escape(name)}\b""", text)
        line = text.count("\n", 0, found.end()) + 1 if found else None
        raise source.report.fail(BAD_POINTERS, message, line=line) from None


class _Mistake(Exception):
    """Has the name that is at fault, and a message."""


def _table(settings: dict[str, Any], of_records: bool) -> PointerTable:
    own_names = ("sheet",) if of_records else ("ignore_attributes", "special_cases")
    _check_names(settings, (*_HEADER, *_TABLES, *own_names), "a pointer file")
    special_cases = _special_cases(settings.pop("special_cases", ""))
    ignored = [
        _texts({"ignore_attributes": name})["ignore_attributes"]
        for name in as_list(settings.pop("ignore_attributes", []))
    ]
    tables = {name: settings.pop(name, {}) for name in _TABLES}
    for name, table in tables.items():
        if not isinstance(table, dict):
            raise _Mistake(name, f"{name} must be a table, which starts with a line [{name}]")
    _check_names(tables["pointers"], KINDS, "[pointers]")
    _check_names(tables["header"], _HEADER, "[header]")
    for kind in ("entry", "headword"):
        if not (of_records or tables["pointers"].get(kind)):
            raise _Mistake("pointers", f"[pointers] must say where the {kind} is")
    for tag, name in _texts(tables["parts_of_speech"]).items():
        if unknown := [each for each in name.split() if each not in PROPERTY_OF]:
            advice = _advice(unknown[0], PROPERTY_OF) or " One is noun."
            raise _Mistake(tag, f"{quoted(unknown[0])} is no name in LexInfo.{advice}")
    for name in ("language", "target_language"):
        _check_language(name, _texts(settings))
    return PointerTable(
        [
            _pointer(kind, each)
            for kind, given in tables["pointers"].items()
            for each in as_list(given)
        ],
        _texts(settings),
        {
            name: [_texts({name: p})[name] for p in as_list(v)]
            for name, v in tables["header"].items()
        },
        tables["parts_of_speech"],
        _texts(tables["labels"]),
        frozenset(name.replace("@", "") for name in ignored),
        special_cases,
    )


def _special_cases(name: Any) -> str:
    files = PACKAGE.glob("formats/*/pointers.toml") if name else ()
    known = sorted(f.parent.name for f in files if "special_cases =" in f.read_text("utf-8"))
    if name != "" and name not in known:
        message = f"special_cases takes one of: {', '.join(known)}; found {quoted(name)}"
        raise _Mistake("special_cases", message)
    return str(name)


def _pointer(kind: str, given: Any) -> Pointer:
    options = _texts(given) if isinstance(given, dict) else {"path": _texts({kind: given})[kind]}
    _check_names(options, _OPTIONS, f"the pointer {kind}")
    if not options.get("path", "").strip():
        raise _Mistake(kind, f"the pointer {kind} has no path")
    _check_language("lang", options)
    return Pointer(kind, **options)


def _check_language(name: str, settings: dict[str, str]) -> None:
    if (code := settings.get(name)) and not is_language(code):
        raise _Mistake(name, f"{name} must be a code such as fr or fra; found {quoted(code)}")


def _texts(table: dict[str, Any]) -> dict[str, str]:
    for name, value in table.items():
        if not isinstance(value, str):
            raise _Mistake(name, f"{quoted(name)} must be a text in quotation marks")
    return table


def _check_names(table: dict[str, Any], known: tuple[str, ...], where: str) -> None:
    for name in table:
        if name not in known:
            advice = _advice(name, known) or f" It takes: {', '.join(known)}"
            raise _Mistake(name, f"{where} has no {quoted(name)}.{advice}")


def _advice(name: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(name, list(known), n=1, cutoff=0.75)
    return f' Did you mean "{close[0]}"?' if close else ""


def as_toml(value: Pointer | str | list[str]) -> str:
    if not isinstance(value, Pointer):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    options = [f"{name} = {as_toml(text)}" for name in _OPTIONS if (text := getattr(value, name))]
    return as_toml(value.path) if len(options) == 1 else f"{{ {', '.join(options)} }}"
