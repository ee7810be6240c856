"""The fuzz targets on their seeds, and on the small cases of each fault that was found."""

import io
import zipfile
from importlib import import_module

import pytest

from dmlex_ld.findings import InvalidDataError
from dmlex_ld.formats.files import read_file
from dmlex_ld.recipe import Recipe
from fuzz import TARGETS
from tests.samples import codes_of, saved


@pytest.mark.parametrize("name", TARGETS)
def test_each_target_holds_on_its_seeds(name, tmp_path):
    target = import_module(f"fuzz.{name}")
    assert target.SEEDS and target.TOKENS
    for seed in target.SEEDS:
        target.check(seed, tmp_path)


def zip_with_a_nameless_member():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("x", "entry: a")
        archive.writestr("y", "entry: b")
        archive.filelist[0].filename = "\0"
    return stream.getvalue()


def including(href):
    include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{href}"/>'
    return f"<TEI>{include}</TEI>".encode()


REFUSED = {
    "nameless zip member": (zip_with_a_nameless_member(), "unreadable"),
    "endless escape sequence": (
        b'<?xml version="1.0" encoding="iso2022_jp"?><a>\x1b' + b"$" * 12,
        "bad-encoding",
    ),
    "include of no URL": (including("//["), "outside-reference"),
    "include with too long a name": (including("a" * 5000), "unreadable"),
    # Searching these from every position took minutes.
    "unclosed IRI of slashes": (b"<" + b"/" * 65_000, "syntax-error"),
    "unclosed IRI of colons": (b"<" + b"a:" * 32_000, "syntax-error"),
    "unclosed volumes": (b"<volume " * 8000, "syntax-error"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_once_broke_a_reader_is_refused(name, tmp_path):
    content, code = REFUSED[name]
    with pytest.raises(InvalidDataError) as refusal:
        read_file(saved(tmp_path, content))
    assert codes_of(refusal.value.findings, "violation") == [code]


def test_a_pointer_file_with_an_endless_number_is_refused(tmp_path):
    pointers = saved(tmp_path, "title = " + "9" * 5000, "pointers.toml")
    with pytest.raises(InvalidDataError, match="not valid TOML"):
        read_file(saved(tmp_path, "<d/>"), Recipe(pointers=str(pointers)))
