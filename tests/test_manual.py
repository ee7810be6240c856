"""Runs the commands and queries of the manual, page by page, and checks the files that it names."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import dmlex_ld
from tests.companions.wordnets import wordnet_file
from tests.engines import started
from tests.format_samples import SAMPLES
from tests.pointers.test_own_xml import WORDS
from tests.samples import EXAMPLE, PROJECT, saved
from tests.serving import BASE_URL, run_process, serving

pytestmark = pytest.mark.slow

BLOCK = re.compile(r"^```(sh|console|sparql)\n(.*?)^```", re.DOTALL | re.MULTILINE)
SOURCE_PATH = re.compile(r"`((?:dmlex_ld|tests|ontology|shapes|examples)/(?!_shipped)[\w./-]*)`")
CONTRIBUTING = PROJECT / "CONTRIBUTING.md"
MANUAL = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
PAGES = [
    page
    for page in MANUAL
    if BLOCK.search(page.read_text("utf-8")) and page.name != "tutorial.md"  # It has its own test.
]
# .ci/run covers installing, and the tests of databases and of deployment cover their own.
RUN_ELSEWHERE = re.compile(
    r"(make|pip|python3?|systemctl|journalctl) |.*(postgresql://|/srv/|/var/)"
)
ABSOLUTE_PATH = re.compile(r"""(?<=[ ="'])/(?=\w)""")
NEEDS_A_STORE = ("other-formats.md", "http.md", "ontolex.md", "queries.md", "sparql.md")


def steps(page):
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "sparql":
            yield language, text
        else:
            lines = (line.removeprefix("$ ") for line in text.replace("\\\n", "").splitlines())
            yield from (("sh", line) for line in lines if line and not RUN_ELSEWHERE.match(line))


@pytest.fixture
def folder(tmp_path):
    """With a stand-in for each file that the manual names."""
    for name in ("examples", "sounds", "theme", "entries"):
        (tmp_path / name).mkdir()
    for name in ("dictionary.xml", "birds.xml", "examples/birds.xml"):
        shutil.copy(EXAMPLE, tmp_path / name)
    for name in ("wordnet.xml", "oewn.xml.gz"):
        wordnet_file(tmp_path, name=name)
    saved(tmp_path, WORDS, "words.xml")
    for name in ("words.csv", "examples/words.csv"):
        shutil.copy(PROJECT / "examples" / "words.csv", tmp_path / name)
    with (tmp_path / "words.csv").open("a") as words:  # The stand-in for the wordnet has no duck.
        words.write("bata,noun,goose,,,,\n")
    saved(tmp_path, SAMPLES["sfm"], "lexicon.db")
    axioms = re.search(
        r"```turtle\n(.*?)```", (PROJECT / "docs/ontolex.md").read_text("utf-8"), re.S
    )
    saved(tmp_path, axioms[1], "axioms.ttl")
    suppliers = re.search(r"```toml\n(.*?)```", (PROJECT / "docs/site.md").read_text("utf-8"), re.S)
    saved(tmp_path, suppliers[1], "suppliers.toml")
    for name in ("dictionary.lift", "lexicon.lift", "entries/lexicon.lift"):
        saved(tmp_path, SAMPLES["lift"], name)
    shutil.make_archive(tmp_path / "fieldworks-export", "zip", tmp_path / "entries")
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_of_a_page_work(page, folder, tmp_path_factory, monkeypatch):
    if not shutil.which("sh") or not shutil.which("curl"):
        pytest.skip("needs sh and curl")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    store, addresses = folder / "dmlex-store", {}
    with ExitStack() as servers:
        if page.name in NEEDS_A_STORE:
            addresses[BASE_URL] = servers.enter_context(serving(store, EXAMPLE)).url
        if page.name == "endpoints.md":
            engine = servers.enter_context(started("oxigraph", tmp_path_factory.mktemp("engine")))
            addresses["http://db:8890/sparql-graph-crud-auth"] = engine.graph_store_url
            addresses["http://db:8890/sparql"] = engine.query_url
            addresses["http://db:7878/store"] = engine.graph_store_url
            addresses["http://db:7878/query"] = engine.query_url
        for language, step in steps(page):
            if language == "sparql":
                assert list(dmlex_ld.open_store(store).query(step)), step
            elif step.startswith("dmlex-ld serve"):
                with serving(store, *shlex.split(step, comments=True)[2:]) as site:
                    assert site.get("").ok
            else:
                for written, real in addresses.items():
                    step = step.replace(written, real)
                command = step.replace("curl ", "curl --fail --noproxy '*' ")
                command = ABSOLUTE_PATH.sub("./", command)  # Write nothing outside the folder.
                done = subprocess.run(["sh", "-c", command], capture_output=True, text=True)
                assert done.returncode == 0, f"{step}\n{done.stderr}"


@pytest.mark.parametrize("page", [CONTRIBUTING, *MANUAL], ids=lambda page: page.name)
def test_the_source_files_that_a_page_names_exist(page):
    text = page.read_text("utf-8")
    assert [path for path in SOURCE_PATH.findall(text) if not (PROJECT / path).exists()] == []


def test_the_architecture_page_follows_the_package():
    package = PROJECT / "dmlex_ld"
    text = (PROJECT / "docs" / "architecture.md").read_text("utf-8")
    named = re.findall(r"`(?!dmlex_ld/)(\w[\w/]*(?:/|\.py))`", text)
    assert [path for path in named if not (package / path).exists()] == []
    assert {f"{file.parent.name}/" for file in package.glob("*/__init__.py")} <= set(named)


def test_the_example_format_of_the_contributors_guide_works(tmp_path, monkeypatch):
    guide = CONTRIBUTING.read_text("utf-8")
    declaration, reader, of_records = re.findall(r"```python\n(.*?)```", guide, re.S)
    shutil.copytree(PROJECT / "dmlex_ld", tmp_path / "dmlex_ld")
    for name in ("ontology", "shapes", "queries"):
        shutil.copytree(PROJECT / name, tmp_path / name)
    added = tmp_path / "dmlex_ld" / "formats" / "wordlist"
    added.mkdir()
    saved(added, declaration, "__init__.py")
    saved(added, reader, "reader.py")
    saved(tmp_path, "WORDLIST\nwren\nrobin\n", "words.txt")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))

    done = run_process("convert", "words.txt", "words.json", "--lang", "en", cwd=tmp_path)

    assert done.returncode == 0, done.stderr
    entries = json.loads((tmp_path / "words.json").read_text("utf-8"))["entries"]
    assert [entry["headword"] for entry in entries] == ["wren", "robin"]

    declared = 'title="Word list", pointers="wordlist",'
    saved(added, declaration.replace('title="Word list",', declared), "__init__.py")
    saved(added, of_records, "reader.py")
    saved(added, '[pointers]\nheadword = "word"\ntranslation = "meaning"\n', "pointers.toml")
    saved(tmp_path, "word=bata|meaning=duck|Internal notes=ask Mary\n", "words.txt")

    done = run_process("convert", "words.txt", "words.json", "--from", "wordlist", cwd=tmp_path)

    assert done.returncode == 0, done.stderr
    written = (tmp_path / "words.json").read_text("utf-8")
    assert "duck" in written
    assert "Mary" not in written
