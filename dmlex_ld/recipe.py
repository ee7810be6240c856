"""A dataset's recipe: its source, how to read it, and how to describe it.

The store keeps it, so that a later load does not depend on anyone's memory of the options.
"""

import hashlib
import os
import secrets
import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

ABOUT = ("title", "license", "publisher", "citation")
"""What can be said of a dataset when it is loaded."""


def _option(flag: str, *, reads: bool = False, is_path: bool = False, repeats: bool = False) -> Any:
    """Declare an option, whose default stands for "not given"."""
    metadata = {"flag": flag, "reads": reads, "is_path": is_path}
    return field(default=() if repeats else None, metadata=metadata)


@dataclass(frozen=True, slots=True, kw_only=True)
class Recipe:
    source: str | None = None
    """An absolute path, or a database's URL without its login. None for standard input."""

    format: str | None = _option("--from", reads=True)
    lang: str | None = _option("--lang", reads=True)
    target_lang: str | None = _option("--target-lang", reads=True)
    encoding: str | None = _option("--encoding", reads=True)
    pointers: str | None = _option("--pointers", reads=True, is_path=True)
    map: tuple[str, ...] = _option("--map", reads=True, repeats=True)
    """Each as POINTER[:LANG]=NAME."""
    sheet: str | None = _option("--sheet", reads=True)
    ili_map: str | None = _option("--ili-map", reads=True, is_path=True)
    publication: str | None = _option("--publication", reads=True)
    include_private: bool | None = _option("--include-private", reads=True)
    repair: bool | None = _option("--repair", reads=True)
    as_dmlex: bool | None = _option("--as dmlex", reads=True)

    shapes: tuple[str, ...] = _option("--shapes", is_path=True, repeats=True)
    strict: bool | None = _option("--strict")

    title: str | None = _option("--title")
    license: str | None = _option("--license")
    publisher: str | None = _option("--publisher")
    citation: str | None = _option("--citation")
    alphabet: str | None = _option("--alphabet")
    media: str | None = _option("--media", is_path=True)
    front_matter: str | None = _option("--about", is_path=True)
    axioms: str | None = _option("--axioms", is_path=True)
    suppliers: tuple[str, ...] = _option("--supplier", is_path=True, repeats=True)

    inherited: frozenset[str] = field(default=frozenset(), compare=False)
    """The options that come from an earlier load alone."""

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> Self:
        """Make one from JSON or from parsed arguments, which have lists."""
        lists: dict[str, Any] = {n: tuple(v) for n, v in values.items() if isinstance(v, list)}
        return cls(**{**values, **lists})

    def given(self) -> dict[str, Any]:
        """Return the options that are set, by the names of their fields."""
        values = ((name, getattr(self, name)) for name in OPTIONS)
        return {name: value for name, value in values if value not in (None, ())}

    @property
    def about(self) -> dict[str, str]:
        return {name: text for name, text in self.given().items() if name in ABOUT}

    def paths(self) -> Iterator[str]:
        """Yield the files and folders that its options name."""
        for name, value in self.given().items():
            if OPTIONS[name]["is_path"]:
                yield from [value] if isinstance(value, str) else value

    def has_lost(self, name: str) -> bool:
        """Tell whether an option from an earlier load names a file or folder that is gone."""
        paths = Recipe(**{name: getattr(self, name)}).paths()
        return name in self.inherited and not all(map(os.path.exists, paths))

    def anchored(self) -> Self:
        """Return it with absolute paths, for a later load in another folder."""
        changes: dict[str, Any] = {}
        for name, value in self.given().items():
            if OPTIONS[name]["is_path"]:
                is_one = isinstance(value, str)
                changes[name] = absolute(value) if is_one else tuple(map(absolute, value))
        return replace(self, **changes)

    def after(self, earlier: "Recipe") -> Self:
        """Return it with the options of an earlier load that it does not replace or empty."""
        own = self.given()
        kept = {name: value for name, value in earlier.given().items() if name not in own}
        if Path(self.source or "").suffix != Path(earlier.source or "").suffix:
            kept.pop("format", None)  # The dictionary has been saved as another kind of file.
        inherited = frozenset(kept)
        if self.map:
            chosen = set(map(_column_of, self.map))
            kept["map"] = (*(e for e in earlier.map if _column_of(e) not in chosen), *self.map)
        kept |= {name: getattr(Recipe(), name) for name in self.emptied()}
        return replace(self, **kept, inherited=inherited)

    def emptied(self) -> set[str]:
        """Return the options to forget. An empty title stays, since it hides the file's own."""
        return {n for n, value in self.given().items() if value in ("", ("",)) and n not in ABOUT}

    def reads_like(self, other: "Recipe") -> bool:
        reading = (name for name, option in OPTIONS.items() if option["reads"])
        return all((getattr(self, n) or None) == (getattr(other, n) or None) for n in reading)

    def means_the_same(self, other: "Recipe") -> bool:
        return all((getattr(self, n) or None) == (getattr(other, n) or None) for n in OPTIONS)

    def beyond(self, other: "Recipe") -> str:
        """Return the options that it has and another lacks, as they are typed."""
        words = []
        for name, value in self.given().items():
            flag, others = OPTIONS[name]["flag"], getattr(other, name)
            if isinstance(value, tuple):
                words += [f"{flag} {shlex.quote(each)}" for each in value if each not in others]
            elif value and others is None:
                words.append(flag if value is True else f"{flag} {shlex.quote(value)}")
        return " ".join(words)


OPTIONS = {each.name: each.metadata for each in fields(Recipe) if each.metadata}


def absolute(path: str) -> str:
    return path if path in ("", "-") else os.path.abspath(path)  # noqa: PTH100 (links stay links)


def digests_of(paths: Iterable[str]) -> dict[str, str]:
    """Sum up files by their content, and folders by their lists. The release counts too."""
    from importlib.metadata import version  # It is slow to import.

    return {"": version("dmlex-ld"), **{path: _digest(Path(path)) for path in paths}}


def _digest(path: Path) -> str:
    try:
        if path.is_dir():
            files = ((str(f), f.stat()) for f in sorted(path.rglob("*")) if f.is_file())
            listed = [(name, status.st_size, status.st_mtime_ns) for name, status in files]
            return hashlib.sha256(repr(listed).encode()).hexdigest()
        if path.is_file():
            with path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        pass
    return secrets.token_hex()  # There is no telling whether a database has changed.


def key_of(name: str) -> str:
    """Return what two spellings of a column's or a marker's name have in common."""
    return " ".join(name.casefold().split()).removeprefix("\\")


def _column_of(choice: str) -> str:
    return key_of(choice.partition("=")[2])
