"""Writes a whole static copy: the entries, and then whatever any page leads to."""

import io
import json
import multiprocessing
import os
import signal
import threading
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote, urlsplit

from flask import render_template
from jinja2 import TemplateError, TemplateSyntaxError
from markupsafe import Markup
from PIL import Image, ImageDraw

from dmlex_ld.capacity import require_disk_space
from dmlex_ld.files.media import files_below
from dmlex_ld.findings import DmlexError, UsageError, quoted
from dmlex_ld.progress import track
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.store import Store, open_store
from dmlex_ld.web import site
from dmlex_ld.web.app import INTERFACES
from dmlex_ld.web.interface import current
from dmlex_ld.web.static_copy import search_index
from dmlex_ld.web.static_copy.addresses import PAGE, Wanted, awkward_groups
from dmlex_ld.web.static_copy.folder import RECORD, Record, Written, file_at, put
from dmlex_ld.web.static_copy.pages import Look, Pages
from dmlex_ld.web.templating import STATIC

SERVICE_WORKER = "service-worker.js"
_ICON_SIZES = (192, 512)
_ACCENT, _PAPER = "#8c2f1b", "#fdfbf7"
_NOT_LINKED = (SERVICE_WORKER, "not_found.js", "proof.css", "editor.js", "elexis.jsonld")
__all__ = ["Counts", "Look", "write_static_copy"]
_T = TypeVar("_T")
_Task = tuple[str, tuple[Any, ...]]
"""A method of Pages, and its arguments."""
_PER_TASK = 200
_ONE_PROCESS_UP_TO_ENTRIES = 1500
_MOST_PROCESSES = 8
_LEAST_BYTES_PER_ENTRY = 15_000
_pages_of_this_process: list[Pages] = []


def write_app_files(root: Path, theme: Path | None) -> Iterator[Written]:
    """It needs a request's context."""
    files = {name: path for name, path in files_below(STATIC) if name not in _NOT_LINKED}
    files |= dict(files_below(theme / "static")) if theme else {}
    shell = {f"-/static/{quote(name)}": path.read_bytes() for name, path in files.items()}
    for size in _ICON_SIZES:
        shell.setdefault(f"-/static/icon-{size}.png", _icon(size))
    shell["-/app/manifest.webmanifest"] = json.dumps(_manifest(), ensure_ascii=False).encode()
    shell |= dict(search_index.rule_files(site.generation()))
    for location, content in shell.items():
        yield put(root, location, content, is_for_offline=True)
    script = Markup((STATIC / "not_found.js").read_text("utf-8"))
    base_url = site.generation().base_url
    base_path = urlsplit(base_url).path
    yield put(
        root,
        "404.html",
        render_template("not_found.html", script=script, root=base_path, base=base_url).encode(),
    )
    yield put(root, ".nojekyll", b"")  # Or GitHub Pages would drop each name that starts with _.


def write_service_worker(root: Path, written: Sequence[Written]) -> Iterator[Written]:
    """It comes last, as it has the version of all else."""
    saved = sorted(each for each in written if each.is_for_offline)
    locations = [each.location or "./" for each in saved]
    version = zlib.crc32(repr([(each.location, each.checksum) for each in saved]).encode())
    shell = [each for each in locations if each.startswith(("-/static/", "-/app/"))]
    about = {
        "version": f"{version:x}",
        "bytes": sum(each.size for each in saved),
        "shell": ["./", "search/", *shell],
    }
    yield put(root, "-/offline.json", json.dumps(locations, separators=(",", ":")).encode())
    text = f"const SITE = {json.dumps(about)};\n{(STATIC / SERVICE_WORKER).read_text('utf-8')}"
    yield put(root, SERVICE_WORKER, text.encode())


def _manifest() -> dict[str, object]:
    icons = [
        {"src": f"../static/icon-{size}.png", "sizes": f"{size}x{size}", "type": "image/png"}
        for size in _ICON_SIZES
    ]
    return {
        "name": site.site_title(),
        "lang": current.get().language,
        "start_url": "../../",
        "scope": "../../",
        "display": "standalone",
        "background_color": _PAPER,
        "theme_color": _ACCENT,
        "icons": icons,
    }


def _icon(size: int) -> bytes:
    """Draw an open book."""
    picture, output = Image.new("RGB", (1000, 1000), _ACCENT), io.BytesIO()
    for side in (-1, 1):
        corners = [(15, 350), (270, 290), (270, 660), (15, 720)]
        ImageDraw.Draw(picture).polygon([(500 + side * x, y) for x, y in corners], fill=_PAPER)
    picture.resize((size, size), Image.Resampling.LANCZOS).save(output, "PNG")
    return output.getvalue()


_Outcome = tuple[list[Written], set[Wanted]]
_Run = Callable[[Sequence[_Task]], Iterable[_Outcome]]


class Counts(NamedTuple):
    files: int
    written: int
    removed: int
    limits: list[str]
    """Of the hosts for which the copy is too large."""


def write_static_copy(store: Store, root: Path, look: Look) -> Counts:
    store.generation().check()
    store.catch_up_with_decisions()
    generation = store.generation()
    if clash := generation.datasets.keys() & {PAGE, "404.html", SERVICE_WORKER}:
        raise UsageError(f"a static copy has a file named {min(clash)}; rename that dataset")
    check_output(root, store.folder)
    if root.is_file():
        raise UsageError(f"{root} is a file; give a folder")
    groups = awkward_groups(generation)
    pages = Pages(store, generation, root, look, groups)
    if not pages.app.extensions[INTERFACES].offered(look.language):
        known = ", ".join(pages.app.extensions[INTERFACES].names)
        raise UsageError(f"the interface has no language {quoted(look.language)}; it has: {known}")
    entries = sum(dataset.entries for dataset in generation.datasets.values())
    try:
        is_first_run = not (root / RECORD).exists()
        record = Record(root)
        require_disk_space(root, entries * _LEAST_BYTES_PER_ENTRY * is_first_run)
        setting = store.folder, generation.name, root, look, groups
        with _workers(pages, setting, entries) as run:
            written = _write_pages(run, _first_tasks(generation), groups)
        with pages.rendering():
            written += write_app_files(root, Path(look.theme) if look.theme else None)
        written += list(write_service_worker(root, written))
        locations = {each.location for each in written}
        removed = record.finish(locations)
    except TemplateSyntaxError as error:
        raise UsageError(f"{error.filename}:{error.lineno}: {error.message}") from None
    except TemplateError as error:
        raise UsageError(f"a template of the theme fails: {error}") from None
    except (OSError, BrokenExecutor) as error:
        raise DmlexError(
            f"cannot write the copy in {root}: {error}. Run this again to finish it"
        ) from None
    return Counts(
        len(locations), sum(each.is_new for each in written), removed, passed_limits(written)
    )


def passed_limits(written: Sequence[Written]) -> list[str]:
    paths = set()
    for each in written:
        path = file_at(Path(), each.location)
        while "/" in path and path not in paths:
            paths.add(path)
            path = path.rpartition("/")[0]
    widest = max(Counter(path.rpartition("/")[0] for path in paths).values())
    limits = {
        "GitHub Pages takes 1 GB": sum(each.size for each in written) > 10**9,
        "GitLab Pages takes 200,000 files and folders": len(paths) > 200_000,
        "Netlify takes 54,000 files in a folder": widest > 54_000,
    }
    return [limit for limit, is_passed in limits.items() if is_passed]


def _first_tasks(generation: Generation) -> list[_Task]:
    tasks: list[_Task] = [("wanted", ([Wanted("", ""), Wanted("search/", "search")],))]
    for name, index in generation.indexes.items():
        numbers = [number for (number,) in index.rows("SELECT number FROM entries")]
        tasks += [("search", (name,)), ("redirects", (name,)), ("forwards", (name,))]
        tasks += [("entries", (name, batch)) for batch in _batches(numbers, _PER_TASK)]
    return tasks


def _write_pages(run: _Run, tasks: list[_Task], groups: list[list[str]]) -> list[Written]:
    written: list[Written] = []
    known = {"", "search/"}
    # A stand-in has the text of other pages, so those come first.
    last: list[_Task] = [("stand_ins", (batch,)) for batch in _batches(groups, _PER_TASK)]
    while tasks:
        wanted: dict[str, Wanted] = {}
        for files, leads in track(run(tasks), "Writing", unit="batches", total=len(tasks)):
            written += files
            wanted |= {each.location: each for each in leads if each.location not in known}
        known.update(wanted)
        slow = [each for each in wanted.values() if "/dump." in each.path or "/print" in each.path]
        quick = sorted(set(wanted.values()).difference(slow))
        tasks = [("wanted", (batch,)) for batch in (*_batches(slow, 1), *_batches(quick, 20))]
        if not tasks:
            tasks, last = last, []
    return written


def _batches(items: Sequence[_T], size: int) -> list[Sequence[_T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


@contextmanager
def _workers(pages: Pages, setting: tuple[Any, ...], entries: int) -> Iterator[_Run]:
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES)
    if processes == 1 or entries <= _ONE_PROCESS_UP_TO_ENTRIES:
        yield partial(map, partial(_do, pages))
        return
    context = multiprocessing.get_context("spawn")  # Oxigraph's threads do not survive a fork.
    pool = ProcessPoolExecutor(processes, context, _start_worker, setting)
    try:
        yield partial(pool.map, _do_in_worker)
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(folder: Path, name: str, root: Path, look: Look, groups: list[list[str]]) -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the parent, which ends us.
    threading.Thread(target=exit_with_parent, daemon=True).start()
    store = open_store(folder)
    _pages_of_this_process.append(Pages(store, store.generation_named(name), root, look, groups))


def _do_in_worker(task: _Task) -> _Outcome:
    return _do(_pages_of_this_process[0], task)


def _do(pages: Pages, task: _Task) -> _Outcome:
    method, arguments = task
    written = list(getattr(pages, method)(*arguments))
    wanted, pages.links.wanted = pages.links.wanted, set()
    return written, wanted
