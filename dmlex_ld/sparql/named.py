"""The named queries: standard SPARQL files whose comment header declares their parameters."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from unicodedata import normalize

from pyoxigraph import Literal, Variable

from dmlex_ld.findings import DmlexError, UsageError
from dmlex_ld.shipped import shipped

_DECLARATION = re.compile(r"(required|optional)\s+\?")
_PARAMETER = re.compile(r'(required|optional) \?(\w+) = "(.*?)": (.+)', re.ASCII)
_PATTERN_START = re.compile(r"^WHERE \{[ \t]*\n", re.MULTILINE)


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    example: str
    optional: bool

    def term(self, value: str) -> Literal:
        """Compose the value, as tags and the view's search keys are composed."""
        try:
            return Literal(normalize("NFC", value))
        except (TypeError, ValueError):
            raise UsageError(f"{self.name} must be Unicode text, not {value!r}") from None


@dataclass(frozen=True)
class NamedQuery:
    name: str
    description: str
    parameters: tuple[Parameter, ...]
    text: str

    def bindings(self, params: Mapping[str, str]) -> dict[Variable, Literal]:
        """Return the values of the query's variables. An empty optional one counts as left out."""
        names = [parameter.name for parameter in self.parameters]
        if unknown := [name for name in params if name not in names]:
            raise UsageError(
                f"the query {self.name} has no parameter {unknown[0]!r}; "
                f"it takes {', '.join(names) or 'none'}"
            )
        bound = {}
        for parameter in self.parameters:
            if (value := params.get(parameter.name, "")) != "":
                bound[Variable(parameter.name)] = parameter.term(value)
            elif not parameter.optional:
                raise UsageError(
                    f"the query {self.name} needs {parameter.name} ({parameter.help}), "
                    f"such as {parameter.name}={parameter.example}"
                )
        return bound

    def example_text(self) -> str:
        """Return the query with its example values in VALUES clauses, to paste into a form."""
        examples = {Variable(each.name): each.term(each.example) for each in self.parameters}
        return with_values(self.text, examples)


def with_values(text: str, bindings: Mapping[Variable, Literal]) -> str:
    """Return a query with values in VALUES clauses, for a store that cannot bind them."""
    for name, value in bindings.items():  # A search needs its text in place.
        text = re.sub(rf"(search:\w+\s+)\{name}\b", lambda m: f"{m[1]}{value}", text)  # noqa: B023
    clauses = "".join(f"  VALUES {name} {{ {value} }}\n" for name, value in bindings.items())
    return _PATTERN_START.sub(lambda start: start[0] + clauses, text, count=1)


def named_queries(folder: Path | None = None) -> dict[str, NamedQuery]:
    """Return ours and those in a folder of the user's, which replace ours of the same name."""
    return {name: _read(path) for name, path in _files(folder).items()}


def named_query(name: str, folder: Path | None = None) -> NamedQuery:
    files = _files(folder)
    if name not in files:
        raise UsageError(f"no query is named {name!r}; there are {', '.join(files)}")
    return _read(files[name])


def _files(folder: Path | None) -> dict[str, Path]:
    own = sorted(folder.glob("*.rq")) if folder else []
    if folder and not own:
        raise UsageError(f"{folder} is no folder with queries, which are files that end in .rq")
    ours = {path.stem: path for path in sorted(shipped("queries").glob("*.rq"))}
    return ours | {path.stem: path for path in own}


def _read(path: Path) -> NamedQuery:
    try:
        text = path.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise DmlexError(f"{path}: the query cannot be read: {error}") from None
    description, parameters = [], []
    header = takewhile(lambda line: line.startswith("#"), text.split("\n"))
    for number, line in enumerate(header, start=1):
        comment = line.removeprefix("#").strip()
        if declared := _PARAMETER.fullmatch(comment):
            kind, name, example, help_text = declared.groups()
            parameters.append(Parameter(name, help_text, example, kind == "optional"))
        elif _DECLARATION.match(comment):
            raise DmlexError(f'{path}:{number}: expected `# required ?name = "example": help`')
        elif comment:
            description.append(comment)
    if parameters and not _PATTERN_START.search(text):
        raise DmlexError(f"{path}: a query with parameters needs `WHERE {{` on a line of its own")
    return NamedQuery(path.stem, " ".join(description), tuple(parameters), text)
