"""Where each page of a static copy is, and the links between them.

An entry's page is at its IRI, as a folder with an index.html, unless some file system could not
hold that name or would take it for another's. Then it is at a digest of its IRI.
"""

import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote

from dmlex_ld.model.address import canonical_path, id_path
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.redirects import all_redirects
from dmlex_ld.web.site import Parameters, is_web_address
from dmlex_ld.web.views.synsets import synset_at

PAGE = "index.html"
DATA_FILES = {"turtle": "data.ttl", "jsonld": "data.jsonld"}
_LONGEST_NAME = 240
_is_refused_by_windows = re.compile(
    r'.*[<>:"|?*\\].*|.*[. ]|(con|prn|aux|nul|com\d|lpt\d)(\..*)?', re.IGNORECASE | re.DOTALL
).fullmatch
_is_plain = re.compile("[a-z0-9]+").fullmatch
NEEDS_A_SERVER = "-/needs-a-server/"
_LISTS = ("", "index", "reverse", "topics", "about", "print")
_MOST_REMEMBERED = 200_000


def digest(text: str) -> str:
    """It is FNV-1a, which the 404 page can work out without a library."""
    value = 0xCBF29CE484222325
    for byte in text.encode(errors="replace"):
        value = ((value ^ byte) * 0x100000001B3) & 0xFFFFFFFFFFFFFFFF
    return f"{value:x}"


def anchor(iri: str) -> str:
    return f"s{zlib.crc32(iri.lower().encode()):x}"


def can_be_written(path: str) -> bool:
    """Tell whether every Unix host could have a folder here, and none of ours is in its way."""
    names = unquote(path).split("/")
    taken = ("", ".", "..", PAGE, *DATA_FILES.values())
    is_short = all(len(name.encode(errors="replace")) <= _LONGEST_NAME for name in names)
    is_plain = unquote(path).isprintable() and not re.search("[?#]", unquote(path))  # Netlify.
    return is_short and is_plain and not any(n.lower() in taken for n in names)


def is_portable(path: str) -> bool:
    """Tell whether every host and file system can. Some hide a name with a dot at its start."""
    names = [unquote(segment) for segment in path.split("/")]
    is_odd = any("/" in name or name[:1] == "." or _is_refused_by_windows(name) for name in names)
    return not is_odd and can_be_written(path)


def awkward_groups(generation: Generation) -> list[list[str]]:
    """Return the paths that cannot be pages' own. Those of a group differ only in case or form."""
    groups: dict[str, list[str]] = defaultdict(list)
    for dataset in generation.datasets.values():
        for path in _paths_of(dataset, generation):
            groups[unicodedata.normalize("NFC", unquote(path)).casefold()].append(path)
    return [sorted(each) for each in groups.values() if len(each) > 1 or not is_portable(each[0])]


def _paths_of(dataset: Dataset, generation: Generation) -> set[str]:
    index = generation.indexes[dataset.name]
    paths = [path for (path,) in index.rows("SELECT path FROM places")]
    paths += [id_path(each) for (each,) in index.rows("SELECT DISTINCT id FROM synsets")]
    paths += all_redirects(dataset_folder(generation.folder, dataset.name))
    iris = (
        dataset.iri_at(p) for p in paths if p.startswith(("/id/", "/entry/")) and p.count("/") == 2
    )
    return {
        iri.removeprefix(generation.base_url) for iri in iris if iri.startswith(f"{dataset.iri}/")
    }


class Addresses:
    def __init__(self, generation: Generation, groups: list[list[str]]) -> None:
        self._generation = generation
        self.awkward = {path for group in groups for path in group}

    def of_own_page(self, iri: str, dataset: Dataset) -> str:
        """Return the location of an entry or a synset."""
        path = iri.removeprefix(self._generation.base_url)
        is_below = iri.startswith(f"{dataset.iri}/") and path.count("/") == 2
        if (
            is_below
            and path not in self.awkward
            and path == canonical_path(path)
            and is_portable(path)
        ):
            return f"{path}/"
        return f"{dataset.name}/page/{digest(unquote(path))}/"

    def within_entry(self, iri: str) -> str | None:
        """Return the location of an entry, or of its page with the anchor of a part of it."""
        for dataset in self._generation.datasets_that_may_hold(iri):
            index = self._generation.indexes[dataset.name]
            if path := index.path_of_entry_at(dataset.path_of(iri)):
                entry = dataset.iri_at(path)
                return self.of_own_page(entry, dataset) + (
                    "" if entry == iri else f"#{anchor(iri)}"
                )
        return None


def of_list(path: str, parameters: Mapping[str, object]) -> str:
    """Return the location of a page that a server tells from others by its query."""
    names = []
    for name, value in sorted(parameters.items()):
        text = str(value)
        is_readable = name in ("letter", "page") and _is_plain(text.lower()) and text.isascii()
        names.append(f"{name}-{text.lower() if is_readable else digest(text)}")
    return "".join(f"{each}/" for each in (path, "-".join(names)) if each)


def of_media(dataset: str, kind: str, name: str) -> str:
    """Names that differ only in case, or that Windows refuses, are common among pictures."""
    extension = "webp" if kind == "thumbnail" else name.rpartition(".")[2].lower()
    return f"{dataset}/{kind}/{digest(name)}.{extension}"


class Wanted(NamedTuple):
    """A page or file to put at a location, by the server's own path and query for it."""

    location: str
    path: str
    query: tuple[tuple[str, str], ...] = ()


class StaticLinks:
    def __init__(self, generation: Generation, places: Addresses) -> None:
        self.wanted: set[Wanted] = set()
        self.up = "./"
        """The way from the page that is being written to the root."""
        self._generation = generation
        self._places = places
        self._by_iri: dict[str, str | None] = {}
        self._by_path: dict[str, str] = {}

    def start_page(self, location: str) -> None:
        self.up = "../" * location.count("/") or "./"

    def page(self, path: str, parameters: Parameters) -> str:
        given = {name: str(value) for name, value in parameters.items() if value}
        if given or path not in self._by_path:
            location = self._location_of_path(path, given)
            if given:
                return self.up + location
            self._by_path[path] = location
        return self.up + self._by_path[path]

    def href(self, iri: str, parameters: Parameters) -> str:
        location = self.location_of_iri(iri)
        if location is None:
            is_elsewhere = is_web_address(iri) and not iri.startswith(self._generation.base_url)
            return iri if is_elsewhere and not parameters else self.page("describe", {})
        if format_name := parameters.get("format"):
            file = DATA_FILES.get(str(format_name))
            return (
                self.up + location.partition("#")[0] + file if file else self.page("describe", {})
            )
        return self.up + location

    def location_of_iri(self, iri: str) -> str | None:
        if iri not in self._by_iri:
            if len(self._by_iri) > _MOST_REMEMBERED:
                self._by_iri.clear()
            self._by_iri[iri] = self._places.within_entry(iri) or self._location_of_other(iri)
        return self._by_iri[iri]

    def _location_of_other(self, iri: str) -> str | None:
        dataset = self._generation.dataset_of(iri)
        if dataset and iri == dataset.iri:
            location = f"{dataset.name}/"
        elif synset := synset_at(iri):
            location = self._places.of_own_page(iri, synset.dataset)
        else:
            return None
        return self._want(location, "describe", {"uri": iri})

    def _location_of_path(self, path: str, given: dict[str, str]) -> str:
        name, _, rest = path.partition("/")
        kind, _, file = rest.partition("/")
        if given.get("page") == "1":
            del given["page"]
        if path == "search":
            return self._want("search/", path, {})
        if path == "describe" and "uri" in given:  # A further page of a dataset's notes.
            path = name = given.pop("uri").removeprefix(self._generation.base_url)
        if path == ".well-known/void":
            return self._want("-/void.ttl", path, {"format": "turtle"})
        if name == "-":
            return path if kind in ("static", "app") else self._want(path, path, {})
        if name in self._generation.datasets and kind in ("media", "thumbnail"):
            return self._want(of_media(name, kind, unquote(file)), path, {})
        if name in self._generation.datasets and (
            kind.startswith("dump.") or file.endswith(".tsv")
        ):
            return self._want(path, path, {})
        if name in self._generation.datasets and not rest and not given:
            return self.location_of_iri(self._generation.datasets[name].iri) or ""
        if not path or (name in self._generation.datasets and kind in _LISTS):
            return self._want(of_list(path, given), path, given)
        return self._want(NEEDS_A_SERVER, NEEDS_A_SERVER, {})

    def _want(self, location: str, path: str, query: Mapping[str, str]) -> str:
        self.wanted.add(Wanted(location, path, tuple(sorted(query.items()))))
        return location
