"""What a format declares of itself (`Format`), and how it picks its files in a folder."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from dmlex_ld.files.source import Source

_REFERENCE = re.compile(r"""<[\w:.-]*(?:include|-ref)\s[^<>]*?href\s*=\s*["']([^"'#]+)""")


class Likeness(IntEnum):
    """How sure a format is that a file is its own. The surest one reads the file."""

    NONE = 0
    SYNTAX = 1
    """The file is XML or JSON, and nothing says of which kind."""
    LIKELY = 2
    CERTAIN = 3


class ExtrasSupport(Enum):
    """What a format's writer does with notes, pictures and spellings."""

    NONE = auto()
    WRITTEN = auto()
    BEYOND_SCHEMA = auto()
    """It writes them, though the format's official schema has no room for any extension."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Format:
    """One way of keeping a dictionary in a file.

    Code is named as `module:function` within the format's folder. It is imported on first use,
    so that the command starts quickly. A name alone is one in the folder's `__init__.py`.
    """

    name: str
    """As --from and --to take it."""
    folder: str
    """The package that declares it: `__name__`."""
    title: str
    media_type: str
    rank: int = 1000
    """Its place in lists. Ranks may repeat."""

    xml_roots: tuple[str, ...] = ()
    """The names of root elements that leave no doubt."""
    recogniser: str | None = None
    """Takes a Source, and returns a Likeness."""
    reader: str | None = None
    """Takes a Source. Returns DMLex root nodes, an Imported, or a Companion."""
    memory_per_byte: int = 0
    """If its reader holds a file whole, about how many times the file's size a load needs."""
    pointers: str | None = None
    """The name under which `pointers --built-in` prints the folder's pointers.toml."""
    choices: tuple[str, ...] = ()
    """Which of "map", "sheet", "pointers", "ili_map" and "publication" its reader takes."""
    drafter: str | None = None
    """Takes a Source, and returns the text of a pointer file for it."""
    companion: tuple[str, str] | None = None
    """The kind of companion that it reads, as stores name it, and that kind's class."""

    picker: str | None = None
    """Takes a folder's Sources in this format, and returns a list of those that make each dataset.
    The reader finds them in `Source.parts`. Without it, each file is a dataset."""
    leads_folder: bool = False
    """Whether its file refers to those beside it, which are therefore no datasets themselves."""
    yields_in_folder: bool = False
    """Whether its file is likely a mere by-product, if a folder has a dictionary in another."""
    media_folders: tuple[str, ...] = ()
    """The folders beside its file that hold sounds and pictures."""

    writer: str | None = None
    """Takes the contents and a Target."""
    extensions: tuple[str, ...] = ()
    """Of the output files that are written in it. Input is known by its content alone."""
    serialization: str = ""
    """Whose custom extensions it can hold."""
    extras: ExtrasSupport = ExtrasSupport.NONE
    writes_in_one_pass: bool = False
    """Whether its writer can do with one entry at a time. Others get them all in memory."""
    holds_metadata: bool = False
    """Whether its writer has places for a licence, a publisher and so on. Else they are notes."""
    takes: tuple[str, ...] = ()
    """The kinds of companion that its writer takes as they are. Others become dictionaries."""
    downloads: Mapping[str, str] = field(default_factory=dict)
    """For each kind of dataset that the site offers in it, the extension of the download."""

    url_reader: str | None = None
    """Takes a database's URL and a Report."""
    url_writer: str | None = None
    file_updater: str | None = None
    """These two put tables beside a database's own. They take the contents, the URL or the
    file's name, whether tables may be replaced, and a Report."""

    def code(self, reference: str | None) -> Callable[..., Any]:
        """Import one of the functions or classes that this declaration names."""
        module, _, name = (reference or "").rpartition(":")
        home = import_module(f"{self.folder}.{module}" if module else self.folder)
        found: Callable[..., Any] = getattr(home, name)
        return found

    @property
    def pointer_file(self) -> Path:
        return Path(import_module(self.folder).__path__[0], "pointers.toml")


def unreferenced(sources: Sequence[Source]) -> list[Source]:
    """Return the XML files that none of the others leads to. In a circle, that is all."""
    if len(sources) == 1:
        return list(sources)
    reached = {
        Path(os.path.normpath(source.path.parent / unquote(href).replace("\\", "/")))
        for source in sources
        for href in _REFERENCE.findall(source.text())
    }
    return [source for source in sources if source.path not in reached] or list(sources)
