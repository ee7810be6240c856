"""Packings and encodings on the way in, and whole files on the way out."""

import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pytest

from dmlex_ld.files.target import output_stream
from dmlex_ld.findings import DmlexError, InvalidDataError, UsageError
from dmlex_ld.formats.files import read_file
from dmlex_ld.formats.registry import output_format
from dmlex_ld.recipe import Recipe
from tests.samples import as_json, saved

ENTRY = {"headword": "café’s"}
JSON = '{"headword": "café’s"}'
XML = "<entry><headword>café’s</headword></entry>"


def zipped(content, names=("é.json", "__MACOSX/._é.json")):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return packed.getvalue()


each_packing = pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])


@each_packing
@pytest.mark.parametrize("text", [JSON, XML])
def test_packing_and_format_are_told_from_content(pack, text, tmp_path):
    assert as_json(saved(tmp_path, pack(text.encode()), "misnamed.ttl")) == ENTRY


@each_packing
def test_a_packed_file_that_is_cut_short_is_refused(pack, tmp_path):
    with pytest.raises(InvalidDataError, match="damaged or cut short"):
        read_file(saved(tmp_path, pack(JSON.encode())[:-9]))


def test_a_zip_with_a_damaged_name_or_several_files_is_refused(tmp_path):
    with pytest.raises(InvalidDataError, match="damaged"):
        read_file(saved(tmp_path, zipped(JSON).replace("é.json".encode(), b"\xff\xff.json")))
    with pytest.raises(InvalidDataError, match='holds "a", "b"'):
        read_file(saved(tmp_path, zipped(JSON, "ab")))


def test_a_small_file_cannot_unpack_to_a_huge_one(tmp_path):
    bomb = bz2.compress(b"<entry>") + bz2.compress(b" " * (1 << 20)) * 100
    with pytest.raises(InvalidDataError, match="over-limit"):
        read_file(saved(tmp_path, bomb))


@pytest.mark.parametrize("text", [JSON, f'<?xml version="1.0" encoding="UTF-8"?>{XML}'])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("\ufeff", e) for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")],
)
def test_unicode_encodings_are_recognised(text, mark, encoding, tmp_path):
    assert as_json(saved(tmp_path, (mark + text).encode(encoding))) == ENTRY


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark_is_asked_about(encoding, tmp_path):
    file = saved(tmp_path, JSON.encode(encoding))
    with pytest.raises(InvalidDataError, match="--encoding utf-16"):
        as_json(file)
    assert as_json(file, encoding="utf-16") == ENTRY


@pytest.mark.parametrize(
    ("declared", "actual"),
    [
        ("windows-1252", "cp1252"),
        ("ISO-8859-1", "cp1252"),
        ("GB18030", "gb18030"),
        ("ISO-8859-1", "utf-8"),
        ("UTF-16", "utf-8"),
    ],
)
def test_a_declared_encoding_counts_unless_it_is_plainly_wrong(declared, actual, tmp_path):
    content = f'<?xml version="1.0" encoding="{declared}"?>{XML}'.encode(actual)
    assert as_json(saved(tmp_path, content)) == ENTRY


@pytest.mark.parametrize(
    ("given", "actual"),
    [("windows-1252", "cp1252"), ("UTF-16", "utf-16-le"), ("utf-32", "utf-32-be")],
)
def test_an_encoding_can_be_named(given, actual, tmp_path):
    assert as_json(saved(tmp_path, JSON.encode(actual)), encoding=given) == ENTRY


def test_a_code_page_is_not_guessed(tmp_path):
    with pytest.raises(InvalidDataError, match=r":3: .*0xE9 is not valid UTF-8.*--encoding"):
        read_file(saved(tmp_path, f"\r\n\r\n{JSON}".encode("cp1252")))


@pytest.mark.parametrize("name", ["klingon", "base64", "punycode"])
def test_an_unknown_encoding_is_wrong_usage(name, tmp_path):
    with pytest.raises(UsageError, match=name):
        read_file(saved(tmp_path, JSON), Recipe(encoding=name))


def test_standard_input_is_read(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(XML.encode()))))
    assert as_json("-") == ENTRY


@pytest.mark.parametrize("name", ["missing.xml", "n" * 5000], ids=["missing", "long"])
def test_a_path_that_cannot_be_read_gives_the_cause(name, tmp_path):
    with pytest.raises(InvalidDataError, match=r"cannot read the file: \w"):
        read_file(tmp_path / name)


@pytest.mark.parametrize(("extension", "module"), [("gz", gzip), ("xz", lzma), ("BZ2", bz2)])
def test_output_is_packed_by_its_extension_and_the_same_each_time(extension, module, tmp_path):
    paths = [tmp_path / f"{name}.ttl.{extension}" for name in "ab"]
    for path in paths:
        with output_stream(path) as stream:
            stream.write(b"content")
    assert module.decompress(paths[0].read_bytes()) == b"content"
    assert paths[0].read_bytes() == paths[1].read_bytes()
    assert output_format(None, paths[0]).name == "turtle"


@pytest.mark.parametrize("before", [{}, {"out.xml": b"old"}])
def test_an_interrupted_write_leaves_the_folder_as_it_was(before, tmp_path):
    for name, content in before.items():
        saved(tmp_path, content, name)
    with pytest.raises(KeyboardInterrupt), output_stream(tmp_path / "out.xml") as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_destination_that_cannot_be_written_gives_the_cause(tmp_path):
    destination = tmp_path / "missing" / "out.xml"
    with (
        pytest.raises(DmlexError, match=r"cannot write .*out\.xml: \w"),
        output_stream(destination),
    ):
        pass
