"""A reload may patch only what the same program made, wherever in the package a change is."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.samples import PROJECT


def stamp_of(checkout):
    code = "from dmlex_ld.store.build.dataset import stamp; print(stamp())"
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    return subprocess.check_output([sys.executable, "-c", code], cwd=checkout, env=environment)


@pytest.mark.parametrize("folder", ["dmlex_ld/store", "dmlex_ld/derive", "ontology"])
def test_a_change_to_the_most_deeply_nested_file_changes_the_stamp(tmp_path, folder):
    for name in ("dmlex_ld", "ontology"):
        shutil.copytree(PROJECT / name, tmp_path / name)
    before = stamp_of(tmp_path)
    assert before == stamp_of(PROJECT)

    files = [file for file in (tmp_path / folder).rglob("*") if file.suffix in (".py", ".ttl")]
    deepest = max(files, key=lambda file: len(file.parts))
    deepest.write_bytes(deepest.read_bytes() + b"# An edit.\n")
    assert stamp_of(tmp_path) != before
