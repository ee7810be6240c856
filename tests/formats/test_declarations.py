"""A format is one folder that declares itself."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import dmlex_ld
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.shipped import PACKAGE, shipped

DECLARATION = """
from dmlex_ld.formats.declaration import Format

FORMATS = (
    Format(
        name="wordlist",
        folder=__name__,
        title="Word list",
        media_type="text/plain",
        recogniser="lines:recognise",
        reader="lines:read",
        writer="lines:write",
        extensions=("words",),
        downloads={"dictionary": "words"},
    ),
)
"""
CODE = """
from dmlex_ld.formats.declaration import Likeness
from dmlex_ld.model import TYPES, Node


def recognise(source):
    return Likeness.CERTAIN if source.head.startswith("%words") else Likeness.NONE


def read(source):
    resource = Node(TYPES["lexicographicResource"], {"langCode": "en"})
    for word in source.text().split()[1:]:
        resource.add(Node(TYPES["entry"], {"headword": word}))
    return [resource]


def write(dictionaries, target):
    words = [entry.text("headword") for entry in dictionaries[0].entries]
    target.stream.write(" ".join(["%words", *words]).encode())
"""
DOWNLOAD = """
import dmlex_ld
print(dmlex_ld.create_app("store").test_client().get("/two/dump.words").text)
"""


def test_a_new_folder_is_detected_listed_converted_and_offered(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "dmlex_ld")
    for name in ("ontology", "shapes", "queries"):
        shutil.copytree(shipped(name), tmp_path / name)
    folder = tmp_path / "dmlex_ld/formats/wordlist"
    folder.mkdir()
    (folder / "__init__.py").write_text(DECLARATION)
    (folder / "lines.py").write_text(CODE)
    (tmp_path / "two.txt").write_text("%words plim drov")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert python("-m", "dmlex_ld", "convert", "--help").count("wordlist") == 2
    python("-m", "dmlex_ld", "convert", "two.txt", "two.json")
    entries = json.loads((tmp_path / "two.json").read_text())["entries"]
    assert [entry["headword"] for entry in entries] == ["plim", "drov"]
    python("-m", "dmlex_ld", "convert", "two.json", "again.words")
    assert (tmp_path / "again.words").read_text() == "%words plim drov"
    python("-m", "dmlex_ld", "load", "two.txt", "--store", "store")
    assert python("-c", DOWNLOAD).strip() == "%words plim drov"


@pytest.mark.parametrize("format", FORMATS.values(), ids=FORMATS)
def test_all_that_a_declaration_names_exists(format):
    references = [format.recogniser, format.reader, format.writer, format.file_updater]
    references += [format.url_reader, format.url_writer, format.companion and format.companion[1]]
    assert all(callable(format.code(each)) for each in references if each)
    assert format.pointer_file.exists() == bool(format.pointers)


def test_a_verdict_is_true_only_if_the_file_conforms(tmp_path):
    file = tmp_path / "d.json"
    file.write_text('{"langCode": "en", "entries": [{"headword": "plim"}]}')
    assert dmlex_ld.validate(file)
    for invalid in ('{"langCode": "en", "entries": [{"homographNumber": "1"}]}', "{"):
        file.write_text(invalid)
        assert not dmlex_ld.validate(file)
