"""Every format, command and route works on inputs of our own, with no ../shared.

The lists come from the registry, the argument parser and the URL map. So a new format, command
or route fails here until it has a sample or an expectation.
"""

import io
import shutil
from argparse import _SubParsersAction
from urllib.parse import urlsplit

import pytest

import dmlex_ld
from dmlex_ld.cli import main
from dmlex_ld.cli.arguments import parser
from dmlex_ld.formats.registry import READABLE, WRITABLE
from tests.companions.wordnets import wordnet_file
from tests.format_samples import MEANING, PLIM, WORDS, write_sample
from tests.samples import EXAMPLE, as_json, saved
from tests.serving import BASE_URL, serving
from tests.web.community import export

COMMANDS = next(a for a in parser()._actions if isinstance(a, _SubParsersAction)).choices


@pytest.mark.parametrize("format_name", WRITABLE)
def test_each_format_is_write_sample(tmp_path, format_name):
    content = write_sample(tmp_path, format_name).read_bytes()
    assert b"plim" in content
    assert MEANING.encode() in content


@pytest.mark.parametrize("format_name", READABLE)
def test_each_format_is_read(tmp_path, format_name):
    path = write_sample(tmp_path, format_name)
    dmlex_ld.write(dmlex_ld.read(path, format=format_name, as_dmlex=True), tmp_path / "out.json")
    (entry,) = as_json(tmp_path / "out.json")["entries"]
    (sense,) = entry["senses"]
    (meaning,) = sense.get("definitions") or sense["headwordTranslations"]
    assert (entry["headword"], meaning["text"]) == ("plim", MEANING)


# For each command: its arguments, a command that shows its effect, and what that prints.
# The store has had birds and then fowl loaded.
USES = {
    "proof": ("plim.json --output -", "", MEANING),
    "load": ("plim.json", "export plim - --to nvh", f"definition: {MEANING}"),
    "validate": ("plim.json", None, "Valid."),
    "convert": ("plim.json - --to xml", None, "<headword>plim</headword>"),
    "pointers": ("words.xml", None, "spelling"),
    "export": ("birds - --to json", None, '"headword": "goose"'),
    "query": ("--file count.rq --format csv", None, "n\r\n9\r\n"),
    "link": ("birds fowl", "query --file links.rq --format csv", "fowl/id/w-goose-1"),
    "merge": ("birds fowl - --make wordnet", None, 'writtenForm="goose"'),
    "init": ("--project new.toml", "build --project new.toml", "Nothing has changed"),
    "build": ("--force", "export plim - --to nvh", f"definition: {MEANING}"),
    "list": ("", None, "A Pocket Dictionary of Birds"),
    "remove": ("birds", "query --file count.rq --format csv", "n\r\n0\r\n"),
    "rollback": ("", None, "The store has: birds\n"),
    "rebuild": ("", "query --file count.rq --format csv", "n\r\n9\r\n"),
    "rebase": ("https://example.org/new/", "list", "https://example.org/new/birds"),
    "static": ("site", None, "written, 0 removed"),
    "history": ("start birds", "query --file loads.rq --format csv", "birds/changes/"),
    "user": ("add reviewer --group lexicologists", "user list", "reviewer  lexicologists"),
    "backup": ("copy", "export birds - --to json --store copy", '"headword": "goose"'),
}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("commands")
    opened = dmlex_ld.open_store(folder / "store")
    dmlex_ld.load(opened, EXAMPLE)
    dmlex_ld.load(opened, wordnet_file(folder))
    return opened


# `serve` never ends, and answers the routes below.
@pytest.mark.parametrize("command", [name for name in COMMANDS if name != "serve"])
def test_each_command_does_its_job(store, command, tmp_path, monkeypatch, capsys):
    shutil.copytree(store.folder, tmp_path / "store")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DMLEX_LD_STORE", "store")
    saved(tmp_path, PLIM, "plim.json")
    if command == "build":
        saved(tmp_path, 'store = "store"\n[datasets.plim]\nsource = "plim.json"', "dmlex.toml")
    saved(tmp_path, WORDS.replace("</words>", WORDS.removeprefix("<words>")), "words.xml")
    saved(tmp_path, "SELECT (COUNT(*) AS ?n) { ?e a dmlex:Entry }", "count.rq")
    saved(tmp_path, "SELECT ?b { ?a skos:exactMatch|skos:closeMatch ?b }", "links.rq")
    saved(tmp_path, "SELECT ?load { ?load a prov:Activity }", "loads.rq")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a long password\n")))
    arguments, shown_by, expected = USES[command]
    assert main([command, *arguments.split()]) == 0
    if shown_by:
        capsys.readouterr()
        assert main(shown_by.split()) == 0
    assert expected in capsys.readouterr().out


# For each route: a request, and something that its answer has.
ANSWERS = {
    "": "plim/index",
    ".well-known/void": "void:Dataset",
    "healthz": '"status":"ok"',
    "robots.txt": "Sitemap: http://localhost:8000/sitemap.xml",
    "sitemap.xml": "/-/sitemap/plim/1.xml</loc>",
    "-/sitemap/plim/1.xml": "/plim/id/plim</loc>",
    "-/ontology/dmlex.ttl": "dmlex:Entry",
    "-/shapes/core.ttl": "sh:NodeShape",
    "-/static/site.css": ".headword",
    "-/suggest?q=pl": '"headword":"plim"',
    "search?q=basket": "plim/id/plim",
    "sparql?query=SELECT*{?d dmlex:text ?t}": MEANING,
    "describe?uri=http://localhost:8000/plim/id/plim-1": MEANING,
    "plim/id/plim": MEANING,
    "plim/index": "plim/id/plim",
    "plim/dump.nvh": f"definition: {MEANING}",
    "plim/links/words.sssom.tsv": "skos:relatedMatch",
    "plim/media/plim.mp3": "ID3 a sound",
    "plim/changes": "The history begins",
    "plim/changes/REVISION": "The history begins",
    "plim/version/REVISION/id/plim": MEANING,
    "-/model": "ontolex:LexicalEntry",
    "-/openapi.json": '"/search"',
    "plim/about": "Cite as",
    "plim/print": MEANING,
    "words/reverse/en?letter=W": "words/id/nzu",
    "words/topics": "1.5.1 Tree",
    "words/thumbnail/drum.jpg": "WEBP",
    "elexis/dictionaries": '["plim","words"]',
    "elexis/about/plim": '"entryCount":1',
    "elexis/list/plim": '"lemma": "plim"',
    "elexis/lemma/plim/plim": '"partOfSpeech": ["NOUN"]',
    "elexis/json/plim/plim": f'"definition":"{MEANING}"',
    "elexis/ontolex/plim/plim": "ontolex:canonicalForm",
    "elexis/tei/plim/plim": f"{MEANING}</def>",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("routes")
    saved(folder, "ID3 a sound", "plim.mp3")
    dmlex_ld.load(folder / "store", export(folder))
    options = "--media", folder, "--history"
    with serving(folder / "store", saved(folder, PLIM, "plim.json"), *options) as running:
        row = f"{BASE_URL}plim/id/plim,relatedMatch,{BASE_URL}words/id/nzu"
        dmlex_ld.apply_links(folder / "store", saved(folder, f"source,relation,target\n{row}", "l"))
        yield running


@pytest.mark.parametrize("request_path", ANSWERS)
def test_each_route_answers(site, request_path):
    (load,) = site.select("SELECT ?iri { ?iri a prov:Activity }")
    answer = site.get(request_path.replace("REVISION", load["iri"].rpartition("/")[2]))
    assert answer.status_code == 200
    assert ANSWERS[request_path] in answer.text


def test_each_route_has_a_request(tmp_path):
    routes = dmlex_ld.create_app(tmp_path).url_map
    matcher = routes.bind("localhost")
    reached = {
        matcher.match(f"/{urlsplit(path).path}", return_rule=True)[0].rule for path in ANSWERS
    }
    assert reached == {rule.rule for rule in routes.iter_rules()}
