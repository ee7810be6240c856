"""Reads and writes dmlex.toml."""

import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from dmlex_ld.files.database_urls import is_url
from dmlex_ld.files.source import Source
from dmlex_ld.findings import Code, InvalidDataError, Report, Severity, UsageError, quoted
from dmlex_ld.recipe import ABOUT, OPTIONS, Recipe, absolute
from dmlex_ld.sparql.jobs import Limits
from dmlex_ld.store.disk.metadata import checked_about
from dmlex_ld.store.names import DEFAULT_STORE, checked_base_url, checked_name

PROJECT = "dmlex.toml"
BAD_PROJECT = Code("bad-project", Severity.VIOLATION)
_FIELDS = {option["flag"][2:].partition(" ")[0]: name for name, option in OPTIONS.items()}
"""By the key, which is the option's name on the command line."""
_SWITCHES = ("include-private", "repair", "strict")
_OF_A_DATASET: dict[str, type] = {
    "source": str,
    **{key: list if getattr(Recipe(), name) == () else str for key, name in _FIELDS.items()},
    **dict.fromkeys((*_SWITCHES, "history"), bool),
}
_OF_LINKS = {"between": list, "decisions": str, "min-score": float, "model": str, "propose": bool}
_OF_THE_SITE: dict[str, type] = {
    **dict.fromkeys(("base-url", "store", "site-title", "theme", "ui"), str),
    **dict.fromkeys(("host", "queries", "yasgui-url"), str),
    **dict.fromkeys(("suggestions", "behind-proxy", "external-only"), bool),
    **dict.fromkeys(("port", "processes"), int),
    **dict.fromkeys(("endpoint", "allow-service"), list),
    **{limit.name.replace("_", "-"): type(limit.default) for limit in fields(Limits)},
}
_KINDS = {str: "text in quotation marks", bool: "true or false", list: "a list of texts"}


class DatasetPlan(NamedTuple):
    recipe: Recipe
    history: bool


class LinkPlan(NamedTuple):
    between: tuple[str, str]
    decisions: str | None = None
    min_score: float | None = None
    model: str | None = None
    propose: bool = True
    """Whether to publish the links that no reviewer has decided."""


@dataclass(frozen=True, slots=True)
class Project:
    file: Path
    settings: dict[str, Any]
    """The options of `serve` and `static`, by their names in Python, and the store's folder."""
    datasets: dict[str, DatasetPlan]
    links: list[LinkPlan]

    @property
    def state(self) -> Path:
        """The folder for what a rebuild elsewhere needs, and no source holds."""
        return self.file.with_name(f"{self.file.stem}-state")


def read_project(path: str | os.PathLike[str] | None = None) -> Project:
    file = Path(path or PROJECT)
    file = file / PROJECT if file.is_dir() else file
    if not file.exists():
        raise UsageError(f"there is no {file}. `dmlex-ld init` writes one from a store")
    return _Reader(file).project()


class _Reader:
    def __init__(self, file: Path) -> None:
        self._file, self._report = file, Report(str(file))
        self._text = Source(file, self._report).text()

    def project(self) -> Project:
        try:
            top = tomllib.loads(self._text)
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"at line (\d+)", str(error))
            message = f"this is not valid TOML: {error}"
            if re.search("[Uu]nescaped|hex value", message):
                message += ". Write a path with / in place of \\"
            raise self._report.fail(
                BAD_PROJECT, message, line=(line and int(line[1])) or None
            ) from None
        datasets, links = top.pop("datasets", {}), top.pop("links", [])
        if not isinstance(datasets, dict) or not all(
            isinstance(d, dict) for d in datasets.values()
        ):
            raise self._report.fail(BAD_PROJECT, "begin each dataset with a line [datasets.NAME]")
        if not isinstance(links, list) or not all(isinstance(each, dict) for each in links):
            raise self._report.fail(BAD_PROJECT, "begin each pair's links with a line [[links]]")
        project = Project(
            Path(absolute(str(self._file))),
            self._settings(top),
            {name: self._dataset(name, table) for name, table in datasets.items()},
            [self._links(number, table, datasets) for number, table in enumerate(links)],
        )
        if self._report.problems:
            raise InvalidDataError(sorted(self._report.findings(()), key=lambda f: f.line or 0))
        return project

    def _settings(self, table: dict[str, Any]) -> dict[str, Any]:
        known = {**_OF_THE_SITE, "datasets": dict, "links": list}
        settings = {"store": DEFAULT_STORE} | self._checked(table, known, 0)
        for key in settings.keys() & {"store", "theme", "queries"}:
            settings[key] = self._path(settings[key])
        if "base-url" in settings:
            settings["base-url"] = checked_base_url(settings["base-url"])
        if len(settings.get("endpoint", "12")) != 2:
            self._fault("endpoint needs the query URL and the graph store's", "endpoint", 0)
        return {key.replace("-", "_"): value for key, value in settings.items()}

    def _dataset(self, name: str, table: dict[str, Any]) -> DatasetPlan:
        start = self._line(rf"""\[\s*datasets\.["']?{re.escape(name)}["']?\s*\]""")
        given = self._checked(table, _OF_A_DATASET, start)
        if "source" not in table and len(given) == len(table):
            self._fault(
                f'{checked_name(name)} needs a source, as in source = "words.xlsx"', "", start
            )
        if given.get("as", "dmlex") != "dmlex":
            self._fault('as can only be "dmlex"', "as", start)
        values = {_FIELDS[key]: value for key, value in given.items() if key in _FIELDS}
        for field, value in values.items():
            if OPTIONS[field]["is_path"]:
                values[field] = (
                    self._path(value) if isinstance(value, str) else [*map(self._path, value)]
                )
        values |= checked_about({key: values[key] for key in ABOUT if key in values})
        values |= {"as_dmlex": True} if "as_dmlex" in values else {}
        recipe = Recipe.of({**values, "source": self._path(given.get("source", ""))})
        checked_name(name)
        return DatasetPlan(recipe, given.get("history", False))

    def _links(self, number: int, table: dict[str, Any], datasets: Mapping[str, Any]) -> LinkPlan:
        start = self._line(r"\[\[\s*links\s*\]\]", number)
        given = self._checked(table, _OF_LINKS, start)
        between = given.pop("between", [])
        if len(set(between)) != 2:
            self._fault('between needs two datasets, as in between = ["a", "b"]', "between", start)
        for name in between:
            if not any(name == each or name.startswith(f"{each}-") for each in datasets):
                self._fault(
                    f"no dataset is named {quoted(name)}{_nearest(name, datasets)}",
                    "between",
                    start,
                )
        if "decisions" in given:
            given["decisions"] = self._path(given["decisions"])
        if "model" in given and Path(self._path(given["model"])).is_dir():
            given["model"] = self._path(given["model"])
        return LinkPlan(tuple(between), **{k.replace("-", "_"): v for k, v in given.items()})

    def _checked(
        self, table: dict[str, Any], known: Mapping[str, type], start: int
    ) -> dict[str, Any]:
        checked = {}
        for key, value in table.items():
            kind = known.get(key)
            if kind is list and isinstance(value, str):
                value = [value]
            if kind is None:
                advice = _nearest(key, known) or f". The keys here are: {', '.join(known)}"
                if start and key in _OF_THE_SITE:
                    advice = ". Move it to the top of the file, above the first [ ]"
                self._fault(f"there is no key {quoted(key)}{advice}", key, start)
            elif type(value) not in ((float, int) if kind is float else (kind,)) or (
                kind is list and not all(isinstance(each, str) for each in value)
            ):
                self._fault(f"{key} must be {_KINDS.get(kind, 'a number')}", key, start)
            else:
                checked[key] = value
        return checked

    def _fault(self, message: str, key: str, start: int) -> None:
        line = key and self._line(rf"""\[*\s*["']?{re.escape(key)}["']?\s*[=.\]]""", after=start)
        self._report.add(BAD_PROJECT, message, line=line or start or None)

    def _line(self, pattern: str, skipped: int = 0, after: int = 0) -> int:
        """tomllib tells no positions. Return 0 if no line begins so."""
        lines = enumerate(self._text.split("\n"), 1)
        found = [n for n, line in lines if n > after and re.match(pattern, line.strip())]
        return found[skipped] if skipped < len(found) else 0

    def _path(self, text: str) -> str:
        if not text or is_url(text):
            return text
        return absolute(str(self._file.parent / Path(text).expanduser()))


def _nearest(word: str, known: Mapping[str, Any]) -> str:
    close = get_close_matches(word.lower().replace("_", "-"), known, n=1)
    return f". Did you mean {quoted(close[0])}?" if close else ""


def project_text(project: Project) -> str:
    return "".join(f"{line}\n" for line in _lines(project))


def _lines(project: Project) -> Iterator[str]:
    def relative(path: str) -> str:
        try:
            return (
                path
                if is_url(path)
                else Path(os.path.relpath(path, project.file.parent)).as_posix()
            )
        except ValueError:  # On Windows, it is on another drive.
            return path

    def setting(key: str, value: object) -> str:
        return f"{key.replace('_', '-')} = {json.dumps(value, ensure_ascii=False)}"

    yield "# `dmlex-ld build` makes the store match this file. Paths are relative to it."
    for key, value in project.settings.items():
        value = relative(value) if key == "store" else value
        if value != DEFAULT_STORE:
            yield setting(key, value)
    for name, (recipe, history) in project.datasets.items():
        yield f"\n[datasets.{json.dumps(name) if '.' in name else name}]"
        yield setting("source", relative(recipe.source)) if recipe.source else '# source = ""'
        for key, field in _FIELDS.items():
            if (value := recipe.given().get(field)) is not None:
                if OPTIONS[field]["is_path"]:
                    value = relative(value) if isinstance(value, str) else [*map(relative, value)]
                if key != "as" or value:
                    yield setting(key, "dmlex" if key == "as" else value)
        if history:
            yield setting("history", True)
    for plan in project.links:
        yield "\n[[links]]"
        yield setting("between", plan.between)
        if not plan.propose:
            yield setting("propose", False)
