"""Any bytes are given a format that is read, or refused. Packing changes nothing."""

import bz2
import gzip
import io
import lzma
import zipfile

from dmlex_ld.files.source import Source
from dmlex_ld.findings import DmlexError, Report
from dmlex_ld.formats.registry import READABLE, detect
from fuzz.reading import example, saved


def _zipped(data, method):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(zipfile.ZipInfo("README"), "x")
        archive.writestr(zipfile.ZipInfo("d.nvh"), data, method)
    return stream.getvalue()


_NVH = b"entry: a\n"
_FORMATS = ("xml", "json", "nvh", "sql", "turtle", "nquads", "rdfxml", "jsonld", "tei")
SEEDS = [
    *(example(name)[:400] for name in _FORMATS),
    *(pack(_NVH) for pack in (gzip.compress, lzma.compress, bz2.compress)),
    *(_zipped(_NVH, method) for method in (0, 8, 12, 14)),
    *("<lift/>".encode(encoding) for encoding in ("utf-16", "utf-16-be", "utf-32")),
    b'<?xml version="1.0" encoding="latin-1"?><!DOCTYPE a [<!-- -->]><volume a="\xe9"/>',
    *(b'<?xml version="1.0" encoding="%s"?><a/>' % name for name in (b"utf-7", b"iso2022_jp")),
]
TOKENS = [
    *("@prefix", "PREFIX a:", "<a:b>", "_:b", '"@context":', '"synsetRef":', "<TEI>", "<?", "?>"),
    *("<!--", "-->", "#", "\r", "\ufeff", "\x1c", "\x1b$B", "SQLite format 3\0", "PGDMP"),
    *("utf-16", "utf_8_sig", "cp037", "shift_jis", "hz", "undefined", "rot13", "charmap"),
]


def check(data, folder):
    name = _detected(data, folder)
    assert name is None or name in READABLE
    if not data.startswith((b"\x1f\x8b", b"\xfd7zXZ", b"BZh", b"PK")):
        assert _detected(gzip.compress(data, 1), folder) == name


def _detected(data, folder):
    source = Source(saved(folder, data), Report())
    try:
        name = detect(source).name
        assert "\r" not in source.text()
    except DmlexError as error:
        assert str(error).encode()
        return None
    return name
