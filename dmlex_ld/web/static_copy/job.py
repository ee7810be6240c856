"""Writes a whole static copy: the entries, and then whatever any page leads to."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from jinja2 import TemplateError, TemplateSyntaxError

from dmlex_ld.capacity import require_disk_space
from dmlex_ld.findings import DmlexError, UsageError, quoted
from dmlex_ld.progress import track
from dmlex_ld.store.generation import Generation
from dmlex_ld.store.master_files import check_output
from dmlex_ld.store.store import Store, open_store
from dmlex_ld.web.app import INTERFACES
from dmlex_ld.web.static_copy.addresses import PAGE, awkward_groups
from dmlex_ld.web.static_copy.app_files import SERVICE_WORKER, write_app_files, write_service_worker
from dmlex_ld.web.static_copy.folder import RECORD, Record, Written
from dmlex_ld.web.static_copy.links import Wanted
from dmlex_ld.web.static_copy.pages import Look, Pages

__all__ = ["Counts", "Look", "write_static_copy"]
_T = TypeVar("_T")
_Task = tuple[str, tuple[Any, ...]]
"""A method of Pages, and its arguments."""
_Outcome = tuple[list[Written], set[Wanted]]
_Run = Callable[[Sequence[_Task]], Iterable[_Outcome]]
_PER_TASK = 200
_ONE_PROCESS_UP_TO_ENTRIES = 1500
_MOST_PROCESSES = 8
_LEAST_BYTES_PER_ENTRY = 15_000
_pages_of_this_process: list[Pages] = []


class Counts(NamedTuple):
    files: int
    written: int
    removed: int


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
            written = _write_pages(run, record, _first_tasks(generation), groups)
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
    return Counts(len(locations), sum(each.is_new for each in written), removed)


def _first_tasks(generation: Generation) -> list[_Task]:
    tasks: list[_Task] = [("wanted", ([Wanted("", ""), Wanted("search/", "search")],))]
    for name, index in generation.indexes.items():
        numbers = [number for (number,) in index.rows("SELECT number FROM entries")]
        tasks += [("search", (name,)), ("redirects", (name,))]
        tasks += [("entries", (name, batch)) for batch in _batches(numbers, _PER_TASK)]
    return tasks


def _write_pages(
    run: _Run, record: Record, tasks: list[_Task], groups: list[list[str]]
) -> list[Written]:
    written: list[Written] = []
    known = {"", "search/"}
    # A stand-in has the text of other pages, so those come first.
    last: list[_Task] = [("stand_ins", (batch,)) for batch in _batches(groups, _PER_TASK)]
    while tasks:
        wanted: dict[str, Wanted] = {}
        for files, leads in track(run(tasks), "Writing", unit="batches", total=len(tasks)):
            record.add(files)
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
