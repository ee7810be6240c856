"""The released code, taken from the repository's history, and a store that it wrote."""

import io
import json
import os
import shutil
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

FIRST, SECOND = "5611e39", "a49859a"
HERE = Path(__file__).parent


class Release(NamedTuple):
    code: Path
    inputs: Path
    store: Path
    """Shared by all tests. Change only a copy of it."""
    seen: dict
    """What the release showed of itself and its store: see `write_store.py`."""


@pytest.fixture
def release(tmp_path_factory):
    return _run_release(tmp_path_factory.getbasetemp() / "release")


@pytest.fixture
def released_store(tmp_path_factory, tmp_path):
    """The folder of a store that the release wrote, for one test to change."""
    original = _run_release(tmp_path_factory.getbasetemp() / "release").store
    return shutil.copytree(original, tmp_path / "released-store")


def code_of(commit, folder):
    """Unpack a release into a folder."""
    pytest.importorskip("icu", reason="the releases need ICU")
    try:
        command = ["git", "archive", "--format=zip", commit]
        archive = subprocess.run(command, cwd=HERE.parents[1], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs git, and commit {commit} in the repository's history")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder / commit)
    return folder / commit


def run_under(code, *arguments):
    """Run Python with a release in place of today's package, and return what it printed."""
    environment = os.environ | {"PYTHONPATH": str(code)}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(command, cwd=code, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@cache
def _run_release(folder):
    code, inputs, store = code_of(FIRST, folder), folder / "inputs", folder / "store"
    shutil.copytree(HERE / "inputs", inputs)
    shutil.copy(code / "examples" / "birds.xml", inputs)
    output = run_under(code, HERE / "write_store.py", code, inputs, store)
    return Release(code, inputs, store, json.loads(output))
