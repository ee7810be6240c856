"""Which pointer each column, marker or member has: the user's, or else the format's."""

import difflib
import re
import shlex
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from dmlex_ld.files.codes import BAD_POINTERS, IDLE_POINTER
from dmlex_ld.files.source import Source, seekable
from dmlex_ld.findings import Report, UsageError, counted, quoted
from dmlex_ld.importing.pointers import (
    EXPRESSIONS,
    KINDS,
    Pointer,
    PointerTable,
    as_toml,
    read_table,
)
from dmlex_ld.importing.withholding import is_named_private
from dmlex_ld.model.languages import is_language, language_tag, primary_language
from dmlex_ld.model.schema import UNDETERMINED_LANGUAGE
from dmlex_ld.recipe import key_of

DOMAIN = "semantic domain"
_LINE_LENGTH = 100
_ONLY_IN_XML = ("tilde", "include", "prose", "block", "collocate")
_KINDS = [kind for kind in KINDS if kind not in _ONLY_IN_XML]
_SHORTHANDS = {
    "synonym": Pointer("link", "", type="synonym", separator=";,"),
    "antonym": Pointer("link", "", type="antonym", separator=";,"),
    "domain": Pointer("label", "", type=DOMAIN, separator=";"),
    **{
        n: Pointer("link", "", type=n, separator=";,")
        for n in ("see also", "main entry", "related")
    },
    **{n: Pointer("label", "", type=n, separator=";") for n in ("dialect", "gender", "thesaurus")},
}
_SEPARATORS = {"translation": ";；", "link": ";,", "label": ";", "variant": ";"}
_AS_PRINTED = {
    "left out": "ignore",
    "sense number": "sense",
    "subentry": "entry",
    DOMAIN: "domain",
    "example's translation": "example",
    "part of speech": "pos",
    "homograph number": "homograph",
}
_MAPPING = re.compile(
    r"\s*(\w[\w' ]*?)\s*(?::\s*([^=]*?)|\(([^=()]*)\))?\s*=(.*\S.*)", re.DOTALL
).fullmatch
_SAMPLES = 3
_Seen = tuple[Pointer, int, Sequence[str]]
"""A field's pointer, how many values it has, and some of those."""


class FieldMap:
    """In a record format, a pointer's path is just the name of a field."""

    def __init__(self, source: Source, built_in: Path | None = None) -> None:
        """`built_in` is the format's own pointer file, if it has one."""
        self.table = _built_in(built_in) if built_in else PointerTable([])
        self._report = source.report
        self._report.ledger.takes_map = True
        self._usual = {key_of(each.path): each for each in self.table.pointers}
        self._found: dict[str, Pointer] = {}
        self.private: set[str] = set()
        """The fields that are named as private, and that no pointer asks for."""
        own: list[Pointer] = []
        if source.recipe.pointers:
            own += self._take_over(source.recipe.pointers)
        self.mapped = list(map(_mapped, source.recipe.map))
        own += self.mapped
        self._report.ledger.chosen = {each.path: each.kind for each in self.mapped}
        self.own = {key_of(each.path): each for each in own}
        """The user's."""
        self._idle = dict(self.own)
        self.language = source.lang or language_tag(self.table.given.get("language", ""))
        given = language_tag(self.table.given.get("target_language", ""))
        self.target_language = source.target_lang or given

    def __getitem__(self, name: str) -> Pointer:
        """Return a field's pointer, which is a note unless one is known."""
        if name not in self._found:
            known = self.find(name)
            self._found[name] = replace(known or Pointer("note", ""), path=name)
            if not known and is_named_private(name.rpartition("/")[2]):
                self.private.add(name)
        return self._found[name]

    def find(self, name: str) -> Pointer | None:
        self._idle.pop(key_of(name), None)
        return self.own.get(key_of(name)) or self._usual.get(key_of(name))

    def usual(self, name: str) -> Pointer | None:
        return self._usual.get(key_of(name))

    def is_reassigned(self, name: str) -> bool:
        key = key_of(name)
        return key in self.own and self.own[key] != self._usual.get(key)

    def report_idle(self) -> None:
        if idle := [each.path for each in self._idle.values() if self.is_reassigned(each.path)]:
            message = f"the file has no field named {', '.join(map(quoted, idle))}"
            self._report.add(IDLE_POINTER, message)

    def _take_over(self, file: str) -> list[Pointer]:
        report = Report(file)
        with seekable(file) as path:
            table = read_table(Source(path, report), of_records=True)
        for pointer in table.pointers:
            unfit = [name for name in EXPRESSIONS if getattr(pointer, name)]
            unfit += [pointer.kind] if pointer.kind in _ONLY_IN_XML else []
            if unfit:
                message = f"{unfit[0]} is for XML alone, and cannot apply to {quoted(pointer.path)}"
                raise report.fail(BAD_POINTERS, message)
        self.table.given |= table.given
        self.table.parts_of_speech |= table.parts_of_speech
        self.table.labels |= table.labels
        return table.pointers


def usual_pointer(kind: str, name: str, lang: str = "") -> Pointer:
    """Return a pointer with the separators that are usual for its kind."""
    if shorthand := _SHORTHANDS.get(kind):
        return replace(shorthand, path=name, lang=lang)
    return Pointer(kind, name, lang=lang, separator=_SEPARATORS.get(kind, ""))


def translates_an_example(pointer: Pointer, language: str) -> bool:
    """An example in another language than the headwords' translates the one before it."""
    if pointer.kind != "example" or not pointer.lang:
        return False
    return primary_language(pointer.lang) != primary_language(language)


def described(pointers: Iterable[Pointer], language: str, mark: str = "") -> str:
    """Return a table of how the fields were taken. `mark` starts a name, or it is quoted."""
    names_by_role: dict[str, list[str]] = {}
    for pointer in pointers:
        name = mark + quoted(pointer.path)[1:-1] if mark else quoted(pointer.path)
        names_by_role.setdefault(_role(pointer, language), []).append(name)
    roles = sorted(names_by_role, key=lambda role: role in ("note", "left out"))
    width = max(map(len, roles), default=0)
    lines = [""]
    for role in roles:
        lines.append(f"  {role:{width}}  {names_by_role[role][0]}")
        for name in names_by_role[role][1:]:
            lines[-1] += ","
            if len(lines[-1]) + len(name) >= _LINE_LENGTH:
                lines.append(" " * (width + 3))
            lines[-1] += f" {name}"
    return "\n".join([*lines, ""])


def _role(pointer: Pointer, language: str) -> str:
    if pointer.kind == "note":
        return "note"
    role = {"ignore": "left out", "sense": "sense number", "entry": "subentry"}.get(pointer.kind)
    if translates_an_example(pointer, language):
        role = "example's translation"
    elif pointer.kind in ("label", "link"):
        role = pointer.type
    role = role or pointer.kind
    return f"{role} ({pointer.lang})" if pointer.lang and pointer.kind != "ignore" else role


def as_argument(text: str) -> str:
    """Quote for a shell. Double quotation marks work in those of Windows too."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    if re.fullmatch(r"[\w=.:,/-]+", printable):
        return printable
    return shlex.quote(printable) if re.search(r'["$`\\!]', printable) else f'"{printable}"'


def closest(name: str, known: Collection[str]) -> str:
    by_key = {key_of(each): each for each in known}
    close = difflib.get_close_matches(key_of(name), by_key, n=1, cutoff=0.7)
    return f" Did you mean {quoted(by_key[close[0]])}?" if close else ""


def _built_in(file: Path) -> PointerTable:
    return read_table(Source(file, Report(str(file))), of_records=True)


def roles_for_map() -> list[str]:
    return sorted({*_KINDS, *_SHORTHANDS, *_AS_PRINTED})


def _mapped(option: str) -> Pointer:
    parts = _MAPPING(option)
    if not parts:
        raise UsageError(f"--map takes POINTER=NAME, as in headword=Word; found {quoted(option)}")
    kind, language, name = (
        " ".join(parts[1].lower().split()),
        parts[2] or parts[3] or "",
        parts[4].strip(),
    )
    if kind == "example's translation":
        language = language or UNDETERMINED_LANGUAGE
    kind = _AS_PRINTED.get(kind, kind)
    if kind not in (known := roles_for_map()):
        advice = f"{closest(kind, known)} It takes: {', '.join(known)}"
        raise UsageError(f"--map has no pointer {quoted(kind)}.{advice}")
    if language and not is_language(language):
        raise UsageError(f"{quoted(language)} is not a language tag, such as en or pt-BR")
    return usual_pointer(kind, name.removeprefix("\\"), language_tag(language))


def pointer_file(settings: Mapping[str, str], fields: Iterable[_Seen]) -> str:
    lines = [
        "# A draft. To give a field another role, move its line to another list. Read the proof:",
        "#   dmlex-ld proof FILE --pointers THIS.toml --output proof.html",
        "# Notes are published. Move what is private to a list named ignore.",
        "",
        '# title = ""',
    ]
    for name, value in settings.items():
        lines.append(f"{name} = {as_toml(value)}" if value else f'# {name} = ""')
    by_kind: dict[str, list[_Seen]] = {"headword": []}
    for seen in fields:
        by_kind.setdefault(seen[0].kind, []).append(seen)
    lines += ["", "[pointers]"]
    for kind, of_kind in by_kind.items():
        lines += [f"{kind} = [", *_entries(of_kind), "]"]
    return "\n".join(lines) + "\n"


def _entries(fields: list[_Seen]) -> Iterator[str]:
    for pointer, count, values in fields:
        samples = ", ".join(map(quoted, list(dict.fromkeys(values))[:_SAMPLES]))
        yield f"    # {counted(count, 'value')}: {samples}"
        yield f"    {as_toml(pointer)},"
