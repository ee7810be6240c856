"""Writes pages of a static copy, with the server's own routes and templates."""

import base64
import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from flask import render_template
from markupsafe import Markup
from werkzeug.exceptions import NotImplemented

from dmlex_ld.findings import DmlexError
from dmlex_ld.store.description import description
from dmlex_ld.store.dumps import prepare
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.redirects import all_redirects, find_redirect
from dmlex_ld.store.store import Store
from dmlex_ld.web import site
from dmlex_ld.web.app import create_app
from dmlex_ld.web.http import rdf_bytes
from dmlex_ld.web.routes.entries import entry_page, has_thumbnail
from dmlex_ld.web.static_copy import addresses, search_index
from dmlex_ld.web.static_copy.addresses import (
    DATA_FILES,
    NEEDS_A_SERVER,
    Addresses,
    StaticLinks,
    Wanted,
)
from dmlex_ld.web.static_copy.folder import Written, file_at, put, put_copy

_ARTICLE = re.compile(r"<article\b.*</article>", re.DOTALL)
_INDENT = re.compile(r"\n\s+")
_SVG_START = re.compile(rb"<(?:\w+:)?svg\b[^<>]*>")
_SVG_SIZE = re.compile(rb"""\s(width|height|viewBox)\s*=\s*["']([\w\s.,%+-]*)["']""")
_NEEDS_A_SERVER = "This needs a server, and this copy of the site has none."


class Look(NamedTuple):
    title: str | None
    theme: str | None
    language: str


class Pages:
    """Each method writes some files, and leaves in `links.wanted` what they lead to."""

    def __init__(
        self, store: Store, generation: Generation, root: Path, look: Look, groups: list[list[str]]
    ) -> None:
        self.app = create_app(store, title=look.title, theme=look.theme)
        self.app.config["PROPAGATE_EXCEPTIONS"] = True
        self._generation = generation
        self._root = root
        self._places = Addresses(generation, groups)
        self.links = StaticLinks(generation, self._places)
        self._environ = {site.GENERATION: generation, site.STATIC_LINKS: self.links}
        self._environ["HTTP_ACCEPT_LANGUAGE"] = look.language

    @contextmanager
    def rendering(self) -> Iterator[None]:
        with self.app.test_request_context(environ_overrides=self._environ):
            self.app.preprocess_request()
            yield

    def entries(self, name: str, numbers: list[int]) -> Iterator[Written]:
        dataset, index = self._generation.datasets[name], self._generation.indexes[name]
        with self.rendering():
            for entry in map(index.part, numbers):
                iri = dataset.iri_at(entry.path)
                location = self._places.of_own_page(iri, dataset)
                self.links.start_page(location)
                yield self._put_page(location, entry_page(iri, dataset, entry))
                yield from self._data_files(iri, location)

    def wanted(self, wanted: Iterable[Wanted]) -> Iterator[Written]:
        for location, path, query in wanted:
            name, _, rest = path.partition("/")
            self.links.start_page(location)
            if rest.startswith("dump."):
                made = prepare(self._generation, name, rest.removeprefix("dump."))
                yield put_copy(self._root, location, made)
            elif location == NEEDS_A_SERVER:
                with self.rendering():
                    page = render_template("error.html", error=NotImplemented(_NEEDS_A_SERVER))
                yield self._put_page(location, page)
            else:
                yield self._answer(location, path, dict(query))
                if iri := dict(query).get("uri"):
                    yield from self._data_files(iri, location)

    def search(self, name: str) -> Iterator[Written]:
        dataset = self._generation.datasets[name]

        def location_of(path: str) -> str:
            return self._places.of_own_page(dataset.iri_at(path), dataset)

        with self.rendering():
            for location, content in search_index.index_files(self._generation, name, location_of):
                yield put(self._root, location, content, is_for_offline=True)

    def redirects(self, name: str) -> Iterator[Written]:
        dataset, index = self._generation.datasets[name], self._generation.indexes[name]
        with self.rendering():
            for former in all_redirects(dataset_folder(self._generation.folder, name)):
                path = dataset.iri_at(former).removeprefix(self._generation.base_url)
                is_free = path not in self._places.awkward and index.node_at(former) is None
                is_free &= path.startswith(f"{name}/") and addresses.is_portable(path)
                # A word that was withdrawn leaves no trace, not even a folder's name.
                if is_free and (target := self._target_of(path)):
                    self.links.start_page(f"{path}/")
                    yield self._put_forward(f"{path}/", self.links.up + target)

    def forwards(self, name: str) -> Iterator[Written]:
        """Write where the ids within entries lead. The 404 page looks them up by their digests."""
        dataset, index = self._generation.datasets[name], self._generation.indexes[name]
        statement = """SELECT places.path, entries.path FROM places JOIN entries ON number = part
            WHERE places.path != entries.path ORDER BY 1"""
        shards: dict[str, dict[str, str]] = defaultdict(dict)
        for path, entry in index.rows(statement):
            iri = dataset.iri_at(path)
            key = addresses.digest(unquote(iri.removeprefix(self._generation.base_url)))
            page = self._places.of_own_page(dataset.iri_at(entry), dataset)
            shards[key[-2:]][key] = f"{page}#{addresses.anchor(iri)}"
        for ending, shard in shards.items():
            yield put(self._root, f"-/forwards/{name}/{ending}.json", json.dumps(shard).encode())

    def stand_ins(self, groups: list[list[str]]) -> Iterator[Written]:
        """Each address of a group gets the same page, so it is no matter if they are one file."""
        with self.rendering():
            for group in groups:
                targets = {path: found for path in group if (found := self._target_of(path))}
                self.links.start_page(f"{group[0]}/")
                if all("#" in target for target in targets.values()):  # Senses need no page.
                    continue
                listed = [
                    (path, self.links.up + to, _name_in(path)) for path, to in targets.items()
                ]
                pages = dict.fromkeys(to.partition("#")[0] for to in targets.values())
                articles = [found for each in pages if (found := self._article_at(each))]
                page = render_template("stand_in.html", targets=listed, articles=articles)
                for path in filter(_is_possible_here, targets):
                    yield put(self._root, f"{path}/", page.encode())

    def _article_at(self, location: str) -> Markup | None:
        file = Path(file_at(self._root, location))
        found = _ARTICLE.search(file.read_text("utf-8")) if file.exists() else None
        return Markup(found[0]) if found else None

    def _target_of(self, path: str) -> str | None:
        """Return the location that an address leads to, which may be a former one."""
        iri = self._generation.base_url + path
        dataset = self._generation.datasets[path.partition("/")[0]]
        own = dataset.path_of(iri)
        moved = find_redirect(dataset_folder(self._generation.folder, dataset.name), own)
        is_current = own.count("/") == 2 or self._generation.indexes[dataset.name].node_at(own)
        if is_current and (location := self.links.location_of_iri(iri)):
            return location
        if moved and moved.successor:
            return self.links.location_of_iri(dataset.iri_at(moved.successor))
        return None

    def _put_forward(self, location: str, target: str) -> Written:
        address = escape(target)
        page = (
            f'<!doctype html><html lang="en"><meta charset="utf-8"><title>→</title>'
            f'<meta http-equiv="refresh" content="0; url={address}"><a href="{address}">→</a>\n'
        )
        return put(self._root, location, page.encode())

    def _answer(self, location: str, path: str, query: dict[str, str]) -> Written:
        response = self.app.test_client().get(
            f"/{path}", query_string=query, environ_overrides=self._environ, buffered=True
        )
        if response.status_code != 200:
            raise DmlexError(f"the site answers {response.status} for {unquote(path)}")
        if response.mimetype == "text/html":
            return self._put_page(location, response.text, "/print/" not in f"/{location}")
        content = _without_script(response.data) if location.endswith(".svg") else response.data
        # Offline, its thumbnail does for a photograph.
        is_shown = response.content_type.startswith("image/") and not has_thumbnail(location)
        is_shown |= "/thumbnail/" in location
        return put(self._root, location, content, is_for_offline=is_shown)

    def _put_page(self, location: str, html: str, is_for_offline: bool = True) -> Written:
        compact = html if "<pre" in html else _INDENT.sub("\n", html)
        return put(self._root, location, compact.encode(), is_for_offline=is_for_offline)

    def _data_files(self, iri: str, location: str) -> Iterator[Written]:
        triples = description(self._generation, iri)
        for syntax, name in DATA_FILES.items():
            yield put(self._root, location + name, rdf_bytes(triples, syntax))


def _name_in(path: str) -> str:
    return unquote(path.rpartition("/")[2]).partition("~")[0]


def _is_possible_here(path: str) -> bool:
    if sys.platform == "win32":
        return addresses.is_portable(unquote(path).replace("%", "%25"))
    return addresses.can_be_written(path)


def _without_script(svg: bytes) -> bytes:
    """A host sends no header against an SVG's scripts, but none runs in a picture within one."""
    start = _SVG_START.search(svg)
    sizes = dict(_SVG_SIZE.findall(start[0])) if start else {}
    if b"viewBox" in sizes:
        sizes[b"viewBox"] = b"0 0 " + b" ".join(sizes[b"viewBox"].replace(b",", b" ").split()[2:])
    attributes = b"".join(b' %b="%b"' % pair for pair in sizes.items())
    inner = b"data:image/svg+xml;base64," + base64.b64encode(svg)
    image = b'<image width="100%%" height="100%%" href="%b"/>' % inner
    return b'<svg xmlns="http://www.w3.org/2000/svg"%b>%b</svg>' % (attributes, image)
