"""Drafts a pointer file for any XML, with the reason for each guess."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.files import codes
from dmlex_ld.files.source import Source
from dmlex_ld.findings import Report, counted, quoted
from dmlex_ld.guessing.values import MEDIA
from dmlex_ld.guessing.xml_entry import OF_HEADWORDS, OF_MEANINGS, Guess, Plan, language_in
from dmlex_ld.guessing.xml_roles import guessed_plan
from dmlex_ld.guessing.xml_survey import Field, survey
from dmlex_ld.importing.pointers import KINDS, Pointer, PointerTable, as_toml, read_table
from dmlex_ld.importing.xpaths import split
from dmlex_ld.model.languages import language_tag

_HAS_CHILD = re.compile(r"[\w*]+\[(?P<not>not\()?(?P<name>[^\W\d]\w*)\)?\]")
_SAMPLES, _MOST_PATHS, _MOST_TAGS = 3, 100, 30
_MANY = 20
_FIRST = ("entry", "headword")
_LANGUAGES = ("language", "target_language")


class _Schema(NamedTuple):
    name: str
    title: str
    entry: str
    is_its: Callable[[Field, Field], bool]
    """Takes the root and the entry."""
    file_name: str = "(?!)"
    """How the names of its files give the languages of the headwords and the translations."""


def _is_bilingual_dix(_root: Field, entry: Field) -> bool:
    lemmas = sum(each.count for each in _found("e/@lm", entry))
    return bool(_found("p/r", entry)) and lemmas < entry.count / 2


_SCHEMAS = (
    _Schema("xdxf", "XDXF", "ar", lambda root, entry: root.name == "xdxf" or "k" in entry.children),
    _Schema(
        "giella",
        "a Giella dictionary",
        "r/e",
        lambda _root, entry: bool(_found("lg/l", entry)),
        r"(?:^|[_-])([a-z]{3})-?([a-z]{3})\.xml$",
    ),
    _Schema(
        "apertium",
        "an Apertium bilingual dictionary",
        "section/e",
        _is_bilingual_dix,
        r"(?:^|[.-])([a-z]{2,3})-([a-z]{2,3})\.(?:meta)?dix",
    ),
    _Schema(
        "toolbox",
        "an export from Toolbox",
        "*[lx]",
        lambda _root, entry: bool(_found("ge | de | gn", entry)),
    ),
)


def known_plan(root: Field, file_name: str) -> Plan | None:
    for schema in _SCHEMAS:
        for entry in _found(schema.entry, root):
            if schema.is_its(root, entry):
                return _plan(schema, root, entry, file_name)
    return None


def _plan(schema: _Schema, root: Field, entry: Field, file_name: str) -> Plan:
    """Take of our pointers for a schema those that the file has use for."""
    file = Path(__file__).with_name("known") / f"{schema.name}.toml"
    table = read_table(Source(file, Report(str(file))))
    settings = _languages(table, root, re.search(schema.file_name, file_name))
    guesses = []
    for pointer in table.pointers:
        fields = _found(pointer.path, root if pointer.kind in ("entry", "ignore") else entry)
        if pointer.kind in MEDIA:
            fields = [each for each in fields if each.share(MEDIA[pointer.kind])]
        if fields or pointer.kind == "headword":
            guesses.append(_with_language(pointer, fields, settings))
    header = {
        name: found[0]
        for name, paths in table.header.items()
        if name not in _LANGUAGES and (found := [path for path in paths if _found(path, root)])
    }
    ignored = sorted(name for name in table.ignored_attributes if _found(_attribute(name), root))
    basis = f"for {schema.title}"
    labels = table.labels
    return Plan(basis, entry, guesses, settings, header, ignored, table.parts_of_speech, labels)


def _languages(table: PointerTable, root: Field, in_name: re.Match[str] | None) -> dict[str, str]:
    languages = {}
    for number, name in enumerate(_LANGUAGES, 1):
        stated = [language_in(f) for path in table.header.get(name, ()) for f in _found(path, root)]
        stated.append(language_tag(in_name[number]) if in_name else "")
        if language := next(filter(None, stated), ""):
            languages[name] = language
    return languages


def _with_language(pointer: Pointer, fields: list[Field], settings: dict[str, str]) -> Guess:
    own, target = settings.get("language", ""), settings.get("target_language", "")
    if pointer.lang == OF_HEADWORDS:
        doubt = "" if own else "add lang, with the language of the headwords"
        return Guess(replace(pointer, lang=own), fields, doubt)
    if pointer.lang != OF_MEANINGS:
        return Guess(pointer, fields)
    is_stated = any("@lang" in (each.parent or each).children for each in fields)
    is_stated &= pointer.kind == "definition"  # A pointer's lang would outrank the file's.
    if is_stated or target in ("", own) or not any(each.with_text for each in fields):
        return Guess(replace(pointer, lang=""), fields)
    if own == "en" and all(each.language == "en" for each in fields):
        doubt = f'its text looks English. If it is not, add lang = "{target}"'
        return Guess(replace(pointer, lang=""), fields, doubt)
    return Guess(replace(pointer, lang=target), fields)


def _attribute(name: str) -> str:
    element, slash, attribute = name.rpartition("/")
    return f"{element}{slash}@{attribute}"


def _found(path: str, top: Field) -> list[Field]:
    """Return the fields that a path may find. Of its conditions, only simple ones count."""
    found = []
    for branch in split(path, "|"):
        steps = split(branch, "/")
        names = [step.partition("[")[0] for step in steps if step not in ("", ".")]
        start = f"/{top.path()}/" if steps[0] == "." else "*/"
        pattern = start + "/".join(names)
        fields = (each for each in (top, *top.below()) if fnmatchcase(f"/{each.path()}", pattern))
        found += [each for each in fields if _may_meet(each, steps[-1])]
    return list(dict.fromkeys(found))


def _may_meet(field: Field, step: str) -> bool:
    if not (condition := _HAS_CHILD.match(step)):
        return True
    child = field.children.get(condition["name"])
    if condition["not"]:
        return child is None or child.holders < field.count
    return child is not None


def draft(source: Source, file_name: str) -> str:
    root = survey(source)
    plan = known_plan(root, file_name) or guessed_plan(root)
    if plan is None:
        raise source.report.fail(codes.NO_CONTENT, "no element of the file has any text")
    parts = (part(plan) for part in (_settings, _pointers, _unmapped, _outside, _tags, _labels))
    return "\n\n".join(filter(None, map("\n".join, parts))) + "\n"


def _settings(plan: Plan) -> Iterator[str]:
    yield f"# A draft, {plan.basis}. Check what is marked UNSURE, and read the proof:"
    yield "#   dmlex-ld proof FILE --pointers THIS.toml --output proof.html"
    yield ""
    if "title" not in plan.header:
        yield '# title = ""'
    for name, meaning in (("language", "headwords"), ("target_language", "translations")):
        if name in plan.settings:
            yield f"{name} = {as_toml(plan.settings[name])}"
        else:
            yield f'# {name} = ""  # of the {meaning}, such as "en", unless they state it'
    if plan.ignored_attributes:
        yield f"ignore_attributes = {as_toml(plan.ignored_attributes)}"
    if plan.header:
        yield "\n[header]"
        yield from (f"{name} = {as_toml(path)}" for name, path in plan.header.items())


def _pointers(plan: Plan) -> Iterator[str]:
    yield "[pointers]"
    for kind in sorted(KINDS, key=lambda kind: (kind not in _FIRST, kind in ("ignore", "prose"))):
        guesses = [guess for guess in plan.guesses if guess.pointer.kind == kind]
        comments = (line for guess in guesses for line in _comments(guess, plan.entry))
        yield from dict.fromkeys(comments)
        written = [as_toml(guess.pointer) for guess in guesses]
        if len(written) == 1:
            yield f"{kind} = {written[0]}"
        elif written:
            yield f"{kind} = [{', '.join(written)}]"


def _comments(guess: Guess, entry: Field) -> Iterator[str]:
    for field in sorted(guess.fields, key=lambda each: -each.count)[:_SAMPLES]:
        if guess.pointer.kind in ("entry", "sense", "ignore"):
            yield f"# {field.step}, {counted(field.count, 'time')}"
        elif guess.pointer.kind != "prose":
            yield _described(field, entry)
    if guess.doubt:
        yield f"# UNSURE of {guess.pointer.path}: {guess.doubt}."


def _unmapped(plan: Plan) -> Iterator[str]:
    mapped = {field for guess in plan.guesses for field in guess.fields}
    whole = {f for g in plan.guesses if g.pointer.kind not in ("entry", "sense") for f in g.fields}
    options = {f"@{name.rpartition('/')[2]}" for name in (*plan.ignored_attributes, "lang")}
    for guess in plan.guesses:
        options |= {guess.pointer.target, guess.pointer.type_from}
    rest = [
        each
        for each in plan.entry.below()
        if each.with_text and each not in mapped and each.step not in options
        if each.is_attribute or whole.isdisjoint(each.above())
    ]
    if rest:
        yield "# These have no pointer, so they are published as notes or in their running text."
        yield "# Give one a pointer, or name it in ignore or ignore_attributes to leave it out."
    for field in sorted(rest, key=lambda each: -each.count)[:_MOST_PATHS]:
        yield _described(field, plan.entry)


def _outside(plan: Plan) -> Iterator[str]:
    """A header is expected, but much text outside the entries may be entries that were missed."""
    root = [plan.entry, *plan.entry.above()][-1]
    known = {f for g in plan.guesses if g.pointer.kind in ("entry", "ignore") for f in g.fields}
    many = [
        each
        for each in root.below()
        if each.with_text >= _MANY and known.isdisjoint((each, *each.above()))
    ]
    if many:
        yield "# UNSURE of these, which are outside the entries and become notes on the dictionary:"
    yield from (_described(field, root) for field in many[:_MANY])


def _tags(plan: Plan) -> Iterator[str]:
    tags = _values(plan, "pos")
    given = [tag for tag in tags if tag in plan.parts_of_speech]
    unknown = [tag for tag in tags if tag not in given and not part_of_speech(tag)]
    if given or unknown:
        yield "[parts_of_speech]"
    yield from (f"{as_toml(tag)} = {as_toml(plan.parts_of_speech[tag])}" for tag in given)
    if unknown:
        yield "# These are shown as they are. To link one, give its name in LexInfo, such as noun."
    yield from (f'# {as_toml(tag)} = ""' for tag in unknown[:_MOST_TAGS])


def _labels(plan: Plan) -> Iterator[str]:
    if given := [tag for tag in _values(plan, "label") if tag in plan.labels]:
        yield "[labels]"
        yield from (f"{as_toml(tag)} = {as_toml(plan.labels[tag])}" for tag in given)


def _values(plan: Plan, kind: str) -> list[str]:
    values = Counter[str]()
    for guess in plan.guesses:
        for field in guess.fields if guess.pointer.kind == kind else ():
            values += field.values
    return [value for value, _ in values.most_common() if value not in plan.labels or kind != "pos"]


def _described(field: Field, entry: Field) -> str:
    samples = ", ".join(map(quoted, list(field.values)[:_SAMPLES]))
    line = f"# {field.path(entry)}, {counted(field.count, 'time')}: {samples}".rstrip(": ")
    return line.replace("\x7f", "")
