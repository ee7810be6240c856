"""Runs the command in a process forked from a warm one: fault tests run it hundreds of times."""

import itertools
import multiprocessing
import os
import signal
import sys
import tempfile
import threading
from pathlib import Path
from typing import NamedTuple

_CHANGES = ("os.mkdir", "os.rename", "os.link", "os.remove", "os.rmdir", "sqlite3.connect")


class Done(NamedTuple):
    status: int
    output: str
    errors: str


def run(*arguments, prepare=None):
    """`prepare` is called in the child, before the command."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["tests.store.warm"])
    with tempfile.TemporaryDirectory() as folder:
        files = Path(folder, "output"), Path(folder, "errors")
        child = context.Process(target=_main, args=([*map(str, arguments)], files, prepare))
        child.start()
        child.join(60)
        child.kill()
        child.join()
        done = Done(child.exitcode, *(file.read_text(encoding="utf-8") for file in files))
    assert "Traceback" not in done.errors, done.errors
    return done


def _main(arguments, files, prepare):
    from dmlex_ld.cli import main

    for descriptor, file in enumerate(files, 1):
        os.dup2(os.open(file, os.O_WRONLY | os.O_CREAT), descriptor)
    if prepare:
        prepare()
    sys.exit(main(arguments))


def watch_steps(react):
    """Call `react(event, path)` before each step that Python takes to change a file."""

    def hook(event, details):
        if event in _CHANGES or (event == "open" and details[2] & (os.O_WRONLY | os.O_RDWR)):
            react(event, details[0])

    def fsync(descriptor, real=os.fsync):
        react("fsync", os.fstat(descriptor).st_ino)
        real(descriptor)

    sys.dont_write_bytecode = True
    sys.addaudithook(hook)
    os.fsync = fsync


def print_steps():
    watch_steps(lambda event, path: os.write(2, f"step\t{event}\t{path}\n".encode()))


def die_at_step(number):
    steps = itertools.count()
    watch_steps(lambda *_: next(steps) == number and os.kill(os.getpid(), signal.SIGKILL))


def die_after(seconds, temporary_folder):
    tempfile.tempdir = str(temporary_folder)
    timer = threading.Timer(seconds, os.kill, (os.getpid(), signal.SIGKILL))
    timer.daemon = True
    timer.start()


def limit_file_size(size):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def stop_once_serving():
    from dmlex_ld.web import server

    server.serve_on = lambda _port, settings: settings.app()
