"""Runs visitors' queries in processes of their own, since only a process can be stopped."""

import logging
import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, cast

import psutil

from dmlex_ld.sparql.external.graphs import RemoteGraphs
from dmlex_ld.sparql.jobs import MEGABYTE, Answer, Job, Limits, QueryError

if sys.platform != "win32":  # There a server has one web process.
    import fcntl

WAITERS_PER_TURN = 8
_LOOK_AGAIN_SECONDS = 0.01
_OPENING_SECONDS = 60
_LONG_IDLE_SECONDS = 10
_BUSY_CHECK_SECONDS = 0.02
_IDLE_CHECK_SECONDS = 1
_log = logging.getLogger(__name__)


class SharedTurns:
    """Locks on the bytes of a file that all web processes have open.

    The system frees the locks of a process that is killed, so no turn is ever lost.
    """

    def __init__(self, descriptor: int, process: int, processes: int) -> None:
        self._descriptor = descriptor
        self._process = process
        self._processes = processes

    def own(self, count: int) -> range:
        """Return the turns that this process tries first. Quick queries then never collide."""
        return range(self._process % count, count, self._processes)

    def lock(self, number: int) -> bool:
        try:
            fcntl.lockf(self._descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, number)
        except (BlockingIOError, PermissionError):
            return False
        return True

    def unlock(self, number: int) -> None:
        fcntl.lockf(self._descriptor, fcntl.LOCK_UN, 1, number)


class Turns:
    """A semaphore with a bounded queue, which is fair among the threads of a process.

    The turns are numbered from 0, and the places in the queue follow them.
    """

    def __init__(self, count: int, shared: SharedTurns | None = None) -> None:
        self._shared = shared
        self._all = range(count)
        self._own = shared.own(count) if shared else self._all
        self._places = range(count, count * (1 + WAITERS_PER_TURN))
        self._held: set[int] = set()
        self._queue: deque[threading.Condition] = deque()
        self._lock = threading.Lock()

    def take(self, seconds: float) -> int | None:
        """Return the number of a turn, or None if the queue is full or the time runs out."""
        with self._lock:
            if not self._queue and (turn := self._claim(self._own)) is not None:
                return turn
            waiter = threading.Condition(self._lock)
            self._queue.append(waiter)
            try:
                return self._wait(waiter, time.monotonic() + seconds)
            finally:
                self._queue.remove(waiter)
                if self._queue and not self._held.issuperset(self._own):
                    self._queue[0].notify()

    def give_back(self, turn: int) -> None:
        with self._lock:
            self._release(turn)
            if self._queue:
                self._queue[0].notify()

    def _wait(self, waiter: threading.Condition, deadline: float) -> int | None:
        # Most waits are short. They need neither a place nor another process's turn.
        soon = time.monotonic() + _LOOK_AGAIN_SECONDS
        while waiter.wait(soon - time.monotonic()):
            if (turn := self._claim_if_first(waiter, self._own)) is not None:
                return turn
        if (turn := self._claim_if_first(waiter, self._all)) is not None:
            return turn
        place = self._claim(self._places)
        if place is None:
            return None
        try:
            while turn is None and time.monotonic() < deadline:
                waiter.wait(_LOOK_AGAIN_SECONDS)  # Another process cannot tell us of a free turn.
                turn = self._claim_if_first(waiter, self._all)
            return turn
        finally:
            self._release(place)

    def _claim_if_first(self, waiter: threading.Condition, turns: range) -> int | None:
        return self._claim(turns) if self._queue[0] is waiter else None

    def _claim(self, numbers: Iterable[int]) -> int | None:
        for number in numbers:
            if number not in self._held and (self._shared is None or self._shared.lock(number)):
                self._held.add(number)
                return number
        return None

    def _release(self, number: int) -> None:
        self._held.remove(number)
        if self._shared:
            self._shared.unlock(number)


class QueryProcess:
    """One thread at a time calls `answer`, while another may call `enforce_limits` or `end`."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        arguments = os.getpid(), limits.result_size
        self._child = start_module("dmlex_ld.sparql.worker", *arguments)
        self._requests = cast(IO[bytes], self._child.stdin)
        self._replies = cast(IO[bytes], self._child.stdout)
        self._meter: psutil.Process | None = None
        self._graphs: Path | RemoteGraphs | None = None
        self._deadline = float("inf")
        self._ended_for: QueryError | None = None
        self._bloated = False
        self._last_used = time.monotonic()

    def answer(self, graphs: Path | RemoteGraphs, job: Job) -> Answer:
        if graphs != self._graphs:
            # In a Windows virtual environment our child is only a launcher, so ask for the id.
            pid = self._exchange(graphs, _OPENING_SECONDS)
            with suppress(psutil.Error):
                self._meter = psutil.Process(pid)
            self._graphs = graphs
        return cast(Answer, self._exchange(job, self._limits.query_timeout))

    def enforce_limits(self) -> None:
        limits = self._limits
        megabytes = self._megabytes()
        # Freed memory is seldom given back, and must not count against the next query.
        self._bloated |= megabytes > limits.query_memory / 2
        if megabytes > limits.query_memory:
            reason = f"the query was ended at the memory limit of {limits.query_memory} MB"
            self.end(QueryError(f"{reason}. Sort, group or join fewer rows", 507))
        elif time.monotonic() > self._deadline:
            reason = f"the query was ended at the time limit of {limits.query_timeout:g} s"
            self.end(QueryError(f"{reason}. Narrow it, or download the dataset", 504))

    def is_reusable(self) -> bool:
        return not self._bloated and self._ended_for is None and self._child.poll() is None

    def is_long_idle(self) -> bool:
        return time.monotonic() - self._last_used > _LONG_IDLE_SECONDS

    def holds_pruned_files(self) -> bool:
        # Windows may keep the folder while we have files open in it, but not this file.
        if not isinstance(self._graphs, Path):
            return False
        return not os.access(self._graphs / "CURRENT", os.F_OK)

    def end(self, reason: QueryError) -> None:
        """Kill the process. The query that it is running fails with this error."""
        self._ended_for = self._ended_for or reason
        self._child.kill()

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._replies.close()
        with suppress(OSError):
            self._requests.close()

    def _exchange(self, request: Path | RemoteGraphs | Job, seconds: float) -> Any:
        self._deadline = time.monotonic() + seconds
        try:
            pickle.dump(request, self._requests)
            self._requests.flush()
            reply = pickle.load(self._replies)
        except BaseException as error:
            # Whatever broke off the exchange, a late reply must never reach the next visitor.
            crash = "the query's process stopped unexpectedly; the query may be too complex"
            self.end(QueryError(crash, 500))
            if not isinstance(error, OSError | EOFError | pickle.UnpicklingError):
                raise
            reply = self._ended_for
        finally:
            self._deadline = float("inf")
            self._last_used = time.monotonic()
        if isinstance(reply, QueryError):
            raise QueryError(str(reply), reply.status)
        return reply

    def _megabytes(self) -> float:
        try:
            return self._meter.memory_info().rss / MEGABYTE if self._meter else 0
        except psutil.Error:
            return 0


def start_module(name: str, *arguments: object) -> "subprocess.Popen[bytes]":
    """Run one of our modules as a process, with pipes to and from it."""
    return subprocess.Popen(
        [_python(), "-P", "-m", name, *map(str, arguments)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
    )


def _python() -> str:
    """Return the interpreter. Servers that embed Python give their own name as the executable."""
    if Path(sys.executable).name.lower().startswith(("python", "pypy")):
        return sys.executable
    usual = ("bin/python3", "Scripts/python.exe", "python.exe")
    found = (path for name in usual if (path := Path(sys.exec_prefix, name)).exists())
    return str(next(found, sys.executable))


class QueryPool:
    """Starts processes as queries need them. Safe across threads, and across a fork."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.capacity = limits.workers * (1 + WAITERS_PER_TURN)
        """How many callers can be running or waiting. A server needs more threads than this."""
        self.shared: SharedTurns | None = None
        """Set before the first query, if other processes count against the same limits."""
        # By process id: after a fork, the parent's pipes, locks and thread are of no use.
        self._crews: dict[int, _Crew] = {}
        self._finalizer = weakref.finalize(self, _close_own, self._crews)

    def run(self, graphs: Path | RemoteGraphs, job: Job) -> Answer:
        """Answer a query from a folder of Oxigraph's or an external store, or raise QueryError."""
        if len(job.text) > self.limits.query_length:
            raise too_long(self.limits)
        pid = os.getpid()
        crew = self._crews.get(pid) or self._crews.setdefault(pid, _Crew(self.limits, self.shared))
        if not self._finalizer.alive:
            raise _stopping()
        return crew.run(graphs, job)

    def close(self) -> None:
        """End all processes. Queries that are running or waiting fail, and so do later ones."""
        self._finalizer()


def too_long(limits: Limits) -> QueryError:
    return QueryError(f"the query is over the limit of {limits.query_length:,} characters", 413)


def _stopping() -> QueryError:
    return QueryError("the server is stopping", 503)


def _close_own(crews: dict[int, "_Crew"]) -> None:
    if crew := crews.get(os.getpid()):
        crew.close()


class _Crew:
    """The query processes of one server process, and the thread that watches them."""

    def __init__(self, limits: Limits, shared: SharedTurns | None) -> None:
        self._limits = limits
        self._turns = Turns(limits.workers, shared)
        self._kept_idle = len(shared.own(limits.workers)) if shared else limits.workers
        self._lock = threading.RLock()  # Garbage collection may call `close` at any point.
        self._idle: list[QueryProcess] = []
        self._busy: set[QueryProcess] = set()
        self._watcher: threading.Thread | None = None
        self._wanted = threading.Event()
        self._closed = False

    def run(self, graphs: Path | RemoteGraphs, job: Job) -> Answer:
        turn = self._turns.take(self._limits.query_timeout / 2)
        if turn is None:
            raise QueryError("all query processes are busy; try again shortly", 503)
        try:
            process = self._engage()
            try:
                return process.answer(graphs, job)
            finally:
                self._release(process)
        finally:
            self._turns.give_back(turn)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.end(_stopping())
            while self._idle:
                self._idle.pop().close()

    def _engage(self) -> QueryProcess:
        with self._lock:
            if self._closed:
                raise _stopping()
            while self._idle and not self._idle[-1].is_reusable():
                self._idle.pop().close()
            process = self._idle.pop() if self._idle else self._start()
            self._busy.add(process)
            if not self._wanted.is_set():
                self._wanted.set()
            return process

    def _start(self) -> QueryProcess:
        try:
            if self._watcher is None:
                watcher = threading.Thread(target=self._watch, name="query-limits", daemon=True)
                watcher.start()
                self._watcher = watcher
            return QueryProcess(self._limits)
        except (OSError, RuntimeError) as error:
            _log.error("A query process cannot be started: %s", error)
            raise QueryError("no query process can be started; try again shortly", 503) from None

    def _release(self, process: QueryProcess) -> None:
        with self._lock:
            self._busy.remove(process)
            if not self._closed and process.is_reusable():
                self._idle.append(process)
                return
        process.close()

    def _watch(self) -> None:
        while not self._closed:
            self._wanted.wait(_IDLE_CHECK_SECONDS)
            time.sleep(_BUSY_CHECK_SECONDS)
            with self._lock:  # So that a process is never killed for its previous query.
                for process in self._busy:
                    process.enforce_limits()
                if not self._busy:
                    self._wanted.clear()
                stale = [p for p in self._idle if p.holds_pruned_files() or not p.is_reusable()]
                # Those that ran in another web process's turns would hold memory for nothing.
                stale += [p for p in self._idle[: -self._kept_idle] if p.is_long_idle()]
                self._idle = [process for process in self._idle if process not in stale]
            for process in set(stale):
                process.close()
