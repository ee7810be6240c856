"""Progress bars for long work. They are off unless the caller turns them on."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Item = TypeVar("_Item")
_shown = ContextVar("progress_shown", default=False)
_SECONDS_BEFORE_SHOWING = 0.5


@contextmanager
def progress_bars(shown: bool) -> Iterator[None]:
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


def track(
    items: Iterable[_Item], task: str, *, unit: str = "objects", total: int | None = None
) -> Iterable[_Item]:
    """Yield the items, with a bar on standard error if they take a while."""
    if not _shown.get():
        return items
    from tqdm import tqdm

    return tqdm(
        items,
        desc=task,
        total=total,
        unit=f" {unit}",
        unit_scale=True,
        leave=False,
        delay=_SECONDS_BEFORE_SHOWING,
    )


def show_waiting(work: Future[None], task: str) -> None:
    """Count the seconds of work that cannot say how far it is."""
    if _shown.get():
        for _ in track(iter(lambda: bool(wait([work], 1).done), True), task, unit="s"):
            pass
