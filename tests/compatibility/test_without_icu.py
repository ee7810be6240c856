"""ICU is installed only where it has a wheel, and everything works without it."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import dmlex_ld

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
WORDS = ["idea", "Čaj", "chata", "hrad", "čaj", "cukr", "caj", "-ba", "3D", "水"]
IN_CZECH = ["3D", "水", "-ba", "caj", "cukr", "čaj", "Čaj", "hrad", "chata", "idea"]
IN_COMMON_ORDER = ["3D", "水", "-ba", "caj", "čaj", "Čaj", "chata", "cukr", "hrad", "idea"]
WITHOUT_ICU = """
import json, sys
sys.modules["icu"] = None
import dmlex_ld
from tests.compatibility.test_without_icu import listed_words
store, file = sys.argv[1:]
before = listed_words(store)
dmlex_ld.load(store, file)
print(json.dumps([before, listed_words(store)]))
"""


def darwin(number):
    return f"Darwin Kernel Version {number}.1.0: Thu Oct 10 21:03:15 PDT 2024; root:xnu"


@pytest.mark.parametrize(
    ("implementation", "python", "system", "machine", "version", "has_wheel"),
    [
        ("cpython", "3.11", "linux", "x86_64", "#1 SMP Debian", True),
        ("cpython", "3.14", "linux", "aarch64", "#1 SMP Debian", True),
        ("cpython", "3.14", "win32", "ARM64", "10.0.26100", True),
        ("cpython", "3.13", "darwin", "arm64", darwin(24), True),
        ("cpython", "3.13", "darwin", "x86_64", darwin(25), True),
        ("cpython", "3.13", "darwin", "arm64", darwin(23), False),
        ("cpython", "3.11", "darwin", "x86_64", darwin(18), False),
        ("cpython", "3.15", "darwin", "arm64", darwin(25), False),
        ("cpython", "3.15", "linux", "x86_64", "#1 SMP Debian", False),
        ("cpython", "3.12", "linux", "riscv64", "#1 SMP Debian", False),
        ("cpython", "3.12", "freebsd14", "amd64", "FreeBSD 14.1", False),
        ("pypy", "3.11", "linux", "x86_64", "#1 SMP Debian", False),
    ],
)
def test_icu_is_required_only_where_it_has_a_wheel(
    implementation, python, system, machine, version, has_wheel
):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (icu,) = (Requirement(each) for each in project["dependencies"] if "icu" in each)
    environment = {
        "implementation_name": implementation,
        "python_version": python,
        "sys_platform": system,
        "platform_machine": machine,
        "platform_version": version,
    }
    assert icu.marker.evaluate(environment) == has_wheel


def test_one_module_imports_icu():
    files = (ROOT / "dmlex_ld").rglob("*.py")
    users = [f.name for f in files if re.search(rb"(?m)^\s*(import|from) icu\b", f.read_bytes())]
    assert users == ["alphabet.py"]


def save_dictionary(file, words):
    entries = [{"headword": word} for word in words]
    file.write_text(json.dumps({"langCode": "cs", "entries": entries}))


def listed_words(store):
    index = dmlex_ld.open_store(store).generation().indexes["czech"]
    letters = index.summary["letters"]
    return [entry.headword for each in letters for entry in index.under_letter(each, 1000, 0)]


def test_a_store_moves_between_machines_with_and_without_icu(tmp_path):
    pytest.importorskip("icu")
    store, file = tmp_path / "store", tmp_path / "czech.json"
    # With this many unchanged entries, a reload by the same program would keep the old sort keys.
    filler = [f"z{number:03}" for number in range(200)]
    save_dictionary(file, [*WORDS, *filler])
    dmlex_ld.load(store, file)

    save_dictionary(file, [*WORDS, *filler, "zz"])
    command = [sys.executable, "-c", WITHOUT_ICU, store, file]
    before, after = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert before == [*IN_CZECH, *filler]
    assert after == listed_words(store) == [*IN_COMMON_ORDER, *filler, "zz"]

    save_dictionary(file, [*WORDS, *filler])
    dmlex_ld.load(store, file)
    assert listed_words(store) == [*IN_CZECH, *filler]
