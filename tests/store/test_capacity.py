"""Running out of memory or disk space, and what a killed process leaves in the temporary folder."""

import os
import shutil
import sys
from functools import partial

import psutil
import pytest

import dmlex_ld
from dmlex_ld import capacity
from tests.samples import EXAMPLE, saved
from tests.store.forked import run
from tests.store.test_faults import contents

pytestmark = pytest.mark.slow

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")


def cap_memory(spare):
    import resource

    most = psutil.Process().memory_info().vms + spare
    resource.setrlimit(resource.RLIMIT_AS, (most, most))


def many_entries(folder, count):
    entries = [{"headword": f"word {number}"} for number in range(count)]
    return saved(folder, {"langCode": "en", "entries": entries}, "words.json")


@on_linux
@pytest.mark.parametrize("start", ["entry: a\n", "@prefix a: <a:> .\n", "CREATE TABLE a (b);\n"])
def test_a_file_too_large_to_hold_is_refused_unread(tmp_path, start):
    file = saved(tmp_path, start * 10_000, "large")
    os.truncate(file, 600_000_000)  # Reading its zeros would give another error.
    done = run("validate", file, prepare=partial(cap_memory, 1 << 30))
    assert done.status == 1
    assert "over-limit" in done.output
    assert "These 600 MB need about" in done.output


@on_linux
@pytest.mark.parametrize("spare", [60, 300])
def test_a_load_without_enough_memory_says_so_and_changes_nothing(tmp_path, spare):
    store = tmp_path / "store"
    dmlex_ld.load(store, EXAMPLE)
    before = contents(store)
    file = many_entries(tmp_path, 5000)
    done = run("load", file, "--store", store, prepare=partial(cap_memory, spare << 20))
    assert (done.status, "memory" in done.errors) == (1, True), done.errors
    assert contents(store) == before


@on_linux
def test_work_stops_before_a_container_would_kill_it(tmp_path, monkeypatch):
    (tmp_path / "own").write_text("0::/job\n")
    (tmp_path / "job").mkdir()
    (tmp_path / "job" / "memory.max").write_text("1000000000\n")
    (tmp_path / "job" / "memory.stat").write_text("anon 999000000\nshmem 0\n")
    monkeypatch.setattr(capacity, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(capacity, "_GROUPS", tmp_path)
    no_swap = psutil.swap_memory()._replace(free=0)
    monkeypatch.setattr(psutil, "swap_memory", lambda: no_swap)
    with pytest.raises(dmlex_ld.DmlexError, match="enough memory"):
        dmlex_ld.load(tmp_path / "store", many_entries(tmp_path, 1000))


def test_disk_space_is_checked_before_the_load(tmp_path, monkeypatch):
    usage = shutil.disk_usage(tmp_path)._replace(free=3_000_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _folder: usage)
    dmlex_ld.load(tmp_path / "store", EXAMPLE)
    before = contents(tmp_path / "store")
    with pytest.raises(dmlex_ld.DmlexError, match=r"MB of disk space .* 3 MB is free"):
        dmlex_ld.load(tmp_path / "store", many_entries(tmp_path, 1000))
    assert contents(tmp_path / "store") == before


@pytest.mark.parametrize(
    ("size", "free", "expected"),
    [(2_400_000, 1_600_000, "3 MB .* 1 MB"), (2_000_001, 2_000_000, "3 MB .* 2 MB")],
)
def test_more_disk_space_is_said_to_be_needed_than_free(
    tmp_path, monkeypatch, size, free, expected
):
    usage = shutil.disk_usage(tmp_path)._replace(free=free)
    monkeypatch.setattr(shutil, "disk_usage", lambda _folder: usage)
    with pytest.raises(dmlex_ld.DmlexError, match=f"needs {expected} is free"):
        capacity.require_disk_space(tmp_path, size)
