"""Past each limit on input, the command refuses clearly under a cap on memory."""

import bz2
import gzip
import lzma
import random
import subprocess
import sys
import zipfile

import pytest

from dmlex_ld.files import rdf_input, source
from dmlex_ld.files import xml_input as xml_doctype
from dmlex_ld.files import xml_input as xml_parser
from dmlex_ld.formats.dmlex.nvh import lines
from dmlex_ld.formats.dmlex.sql import scripts as script_reader
from dmlex_ld.importing import xml_stream as tree
from dmlex_ld.sparql import execution
from dmlex_ld.sparql.jobs import Limits
from tests.samples import PROJECT, as_json, saved

pytestmark = pytest.mark.slow

MEGABYTE = 1 << 20
CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
runpy.run_module("dmlex_ld", run_name="__main__")
"""
ENTRY = '<entry xmlns="http://docs.oasis-open.org/lexidma/ns/dmlex-1.0"><headword>a</headword>'
XML = {
    "entry": (ENTRY, "</entry>"),
    "TEI": ("<TEI><entry><form><orth>a</orth></form>", "</entry></TEI>"),
    "LexicalResource": ("<LexicalResource><Lexicon>", "</Lexicon></LexicalResource>"),
    "RDF": ('<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#">', "</RDF>"),
}
TURTLE = "@prefix : <http://example.org/> .\n:s :p "
DMLEX = "https://docs.oasis-open.org/lexidma/dmlex/v1.0/schemas/RDF/dmlex.ttl#"
DEEP = 100_000


def validated(path):
    pytest.importorskip("resource", reason="needs a way to cap memory")
    command = [sys.executable, "-c", CAPPED, "validate", path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    printed = done.stdout + done.stderr
    assert "Traceback" not in printed, printed[-600:]
    return done.returncode, printed


def refusal(path):
    status, printed = validated(path)
    assert status == 1, printed[-600:]
    assert "[over-limit]" in printed, printed[:600]
    assert path.name in printed
    assert len(printed) < 1000
    return printed


@pytest.mark.parametrize("packer", [gzip, lzma, bz2], ids=lambda packer: packer.__name__)
def test_a_packed_bomb_is_refused_though_padding_lowers_its_ratio(packer, tmp_path):
    padding = random.Random(0).randbytes(MEGABYTE // 4).hex()
    start = packer.compress(f'{ENTRY}<!--{padding}--><x xmlns="urn:x">'.encode())
    elements = packer.compress(b"<a/>" * 1000 + b" " * MEGABYTE)
    assert "times its packed size" in refusal(saved(tmp_path, start + elements * 1500, "bomb"))


def test_a_zip_bomb_is_refused(tmp_path):
    path = tmp_path / "bomb.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        content = gzip.compress(b"entry: a\n" + b"\n" * MEGABYTE) * 2000
        archive.writestr("dictionary.nvh.gz", content)
    assert "times its packed size" in refusal(path)


def test_a_zip_with_bzip2_is_refused(tmp_path):
    path = tmp_path / "other.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("dictionary", bytes(16 * MEGABYTE))
    assert "unpack it first" in validated(path)[1]


@pytest.mark.skipif(sys.platform == "win32", reason="needs sparse files")
@pytest.mark.parametrize(("size", "cause"), [(17 << 30, "over 16 GB"), (4 << 30, "characters")])
def test_a_huge_file_is_refused_without_being_read(size, cause, tmp_path):
    path = tmp_path / "huge.json"
    with path.open("wb") as file:
        file.write(b'{"headword": "')
        file.truncate(size)
    assert cause in refusal(path)
    path.unlink()


@pytest.mark.parametrize("root", XML)
def test_entities_that_multiply_are_refused(root, tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    doctype = f'<!DOCTYPE {root} [<!ENTITY e0 "{"ha" * 20}">{entities}]>'
    assert "entities expand" in refusal(saved(tmp_path, doctype + "&e10;".join(XML[root]), "x"))


def test_a_long_chain_of_entities_is_refused(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "&e{n};">' for n in range(DEEP))
    text = f'<!DOCTYPE entry [<!ENTITY e0 "a">{entities}]>{ENTRY}&e{DEEP};</entry>'
    assert "made of other entities" in refusal(saved(tmp_path, text, "x"))


def test_includes_that_multiply_are_refused(tmp_path):
    saved(tmp_path, "a\n" * MEGABYTE, "part")
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="part" parse="text"/>'
    assert "more than once" in refusal(saved(tmp_path, (include * 5000).join(XML["TEI"]), "x"))


def arrays(depth):
    return "[" * depth + "]" * depth


NESTED = {
    **{root: ("<a>" * DEEP + "</a>" * DEEP).join(ends) for root, ends in XML.items()},
    "json": f'{{"headword": "a", "x": {arrays(DEEP)}}}',
    "wn-json": f'{{"@context": "wn-json-context", "@graph": {arrays(DEEP)}}}',
    "json-ld": f'{{"@context": {{}}, "@graph": {arrays(DEEP)}}}',
    "nvh": "entry: a\n" + "".join(f"{' ' * depth}x: y\n" for depth in range(1, 1000)),
    "turtle triple terms": TURTLE + "<<( :s :p " * DEEP + ":o" + " )>>" * DEEP + " .",
}


@pytest.mark.parametrize("name", NESTED)
def test_deep_nesting_is_refused(name, tmp_path):
    refusal(saved(tmp_path, NESTED[name], "deep"))


@pytest.mark.parametrize(("opening", "closing"), [("[ :p ", "]"), ("(", ")"), ("<< :s :p ", ">>")])
def test_turtle_that_is_read_without_recursion_needs_no_limit(opening, closing, tmp_path):
    entry = f'<urn:e> a <{DMLEX}Entry>; <{DMLEX}headword> "a"; :p :s .'
    text = f"{TURTLE}{opening * 1500}:o {closing * 1500} .\n{entry}"
    status, printed = validated(saved(tmp_path, text, "deep"))
    assert status == 0, printed[:600]


TOKENS = {
    "xml name": (f"{ENTRY}<", "aaaa"),
    "xml comment": (f"{ENTRY}<!--", "<a>\n"),
    "tei text": (XML["TEI"][0], "aaa\n"),
    "nvh line": ("entry: ", 'a"a<'),
    "turtle string": (f'{TURTLE}"""', "aaa\n"),
    "sql string": ("INSERT INTO entries VALUES ('", "aaaa"),
}


@pytest.mark.parametrize("name", TOKENS)
def test_one_huge_token_is_refused(name, tmp_path):
    start, piece = TOKENS[name]
    path = saved(tmp_path, start + piece * (5 * MEGABYTE), "token")
    refusal(path)
    path.unlink()


@pytest.mark.parametrize("name", ["far-corner.xlsx", "huge-cell.xlsx", "one-string-reused.xlsx"])
def test_a_small_workbook_that_unfolds_is_refused(name):
    assert "[over-limit]" in refusal(PROJECT / "tests" / "cases" / "limits" / name)


def test_a_cell_full_of_semicolons_does_not_make_them_the_separator():
    dictionary = as_json(PROJECT / "tests" / "cases" / "limits" / "semicolons.csv")
    assert [entry["headword"] for entry in dictionary["entries"]] == ["balo", "kemi", "tavu"]


def test_the_manual_gives_the_values_of_the_code():
    page = (PROJECT / "docs" / "limits.md").read_text(encoding="utf-8")
    rows = (line.split(" | ") for line in page.splitlines() if line.startswith("| "))
    stated = {row[0].removeprefix("| "): row[1] for row in rows}
    served = Limits()
    expected = {
        "Size of one input, unpacked": f"{source.MAX_BYTES >> 30} GB",
        "Decompression ratio": (
            f"{source.MAX_PACKING_RATIO}, over each {source.RATIO_STRETCH >> 20} MB of content"
        ),
        "One value, cell, XML tag or comment, or NVH line": f"{source.MAX_TOKEN:,} characters",
        "Entities made of other entities": f"{xml_doctype.MAX_NESTING_ENTITIES}",
        "A namespace, or an element's default attributes": (
            f"{xml_doctype.MAX_REPEATED_LENGTH:,} characters"
        ),
        "Nesting in XML and JSON-LD": f"{xml_parser.MAX_DEPTH}",
        "Nesting in NVH": f"{lines._MAX_DEPTH}",
        "RDF 1.2 triple terms in a file": f"{rdf_input.MAX_TRIPLE_TERMS:,}",
        "Members of a JSON-LD object": f"{rdf_input.MAX_MEMBERS:,}",
        "XIncludes": (
            f"{tree.MAX_INCLUDES:,}, nested {tree._MOST_NESTED_INCLUDES} deep, "
            f"with {tree.MAX_INCLUDED_AGAIN >> 20} MB of repeats"
        ),
        "Database that an SQL script builds": (
            f"{script_reader._BASE_BYTES >> 20} MB "
            f"plus {script_reader._MAX_GROWTH} times the script"
        ),
        "Brackets in a query": f"{execution._MAX_NESTING} deep",
        "Query length (`--query-length`)": f"{served.query_length:,} characters",
        "Result size (`--result-size`)": f"{served.result_size} MB",
        "Query time (`--query-timeout`)": f"{served.query_timeout} s",
        "Query memory (`--query-memory`)": f"{served.query_memory:,} MB",
    }
    assert {name: stated.get(name) for name in expected} == expected
