"""A project file builds a site, and builds it again elsewhere."""

import shutil
from pathlib import Path

import pytest
import requests

import dmlex_ld
from dmlex_ld.store.build import builder
from dmlex_ld.store.disk import layout
from tests.samples import saved
from tests.serving import run, serving

REVIEW = Path(__file__).parents[1] / "cases" / "review"
EXAMPLES = Path(__file__).parents[2] / "examples"
PROJECT = """base-url = "https://lex.example.org/"
site-title = "Our words"

[datasets.sw]
source = "sw.csv"
lang = "sw"
license = "CC-BY-4.0"
history = true

[datasets.fr]
source = "fr.csv"
lang = "fr"

[datasets.tei]
source = "sw-v1.tei"
lang = "sw"

[datasets.birds]
source = "birds.xml"

[datasets.tw]
source = "tiny-wn.xml"

[[links]]
between = ["sw", "tw"]
decisions = "reviewed.tsv"

[[links]]
between = ["fr", "tw"]
"""


@pytest.fixture
def folder(tmp_path):
    folder = Path(shutil.copytree(REVIEW, tmp_path / "site", copy_function=shutil.copyfile))
    shutil.copy(EXAMPLES / "birds.xml", folder)
    shutil.copyfile(REVIEW / "sw-v1.csv", folder / "sw.csv")
    saved(
        folder, "Headword,POS,English\noiseau,n,bird\nbete,n,animal\navion,n,aeroplane\n", "fr.csv"
    )
    saved(folder, PROJECT, "dmlex.toml")
    return folder


def edit(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def store_in(folder):
    return dmlex_ld.open_store(folder / "dmlex-store")


def quads(folder):
    rows = store_in(folder).query("SELECT * { GRAPH ?g { ?s ?p ?o } }")
    return {tuple(map(str, row)) for row in rows}


def answers(folder, iris):
    client = dmlex_ld.create_app(store_in(folder)).test_client()
    found = {iri: client.get(iri.removeprefix("https://lex.example.org")) for iri in iris}
    return {iri: (answer.status_code, answer.location) for iri, answer in found.items()}


def addresses(folder):
    rows = store_in(folder).query("SELECT ?s { ?s a ?c VALUES ?c { dmlex:Entry dmlex:Sense } }")
    return {row["s"].value for row in rows}


def test_a_copy_of_the_folder_builds_the_same_site(folder, tmp_path):
    dmlex_ld.build(folder)
    former = addresses(folder)
    edit(folder / "fr.csv", "bete", "bête")
    edit(folder / "sw.csv", "aeroplane", "aeroplanes")
    edit(folder / "dmlex.toml", "sw-v1.tei", "sw-v2.tei")
    dmlex_ld.link(store_in(folder), "fr", "tw", output=tmp_path / "fr.tsv")
    edit(tmp_path / "fr.tsv", "skos:closeMatch", "exactMatch")
    dmlex_ld.apply_links(store_in(folder), tmp_path / "fr.tsv")
    dmlex_ld.build(folder)
    former |= addresses(folder)
    edit(folder / "fr.csv", "avion,n,aeroplane\n", "")
    edit(folder / "sw.csv", "mnyama", "mnyamaa")
    edit(folder / "dmlex.toml", '[datasets.birds]\nsource = "birds.xml"', "")
    dmlex_ld.build(folder, force=True, message="Second edition")

    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns("dmlex-store"))
    dmlex_ld.build(copy)
    assert quads(copy) == quads(folder)
    assert answers(copy, former) == answers(folder, former)
    assert {status for status, _ in answers(copy, former).values()} == {200, 301, 410}
    for file in (folder / "dmlex-state").iterdir():
        assert (copy / "dmlex-state" / file.name).read_bytes() == file.read_bytes()


def test_what_has_not_changed_is_not_read_again(folder, monkeypatch):
    dmlex_ld.build(folder)
    generation = store_in(folder).generation().name
    monkeypatch.setattr("dmlex_ld.pipeline.read_by_recipe", None)
    monkeypatch.setattr("dmlex_ld.linking.job.proposed", None)
    (folder / "sw.csv").touch()
    assert run("build", cwd=folder).stdout == "Nothing has changed.\n"
    assert store_in(folder).generation().name == generation
    edit(folder / "dmlex.toml", 'license = "CC-BY-4.0"', 'license = "CC0-1.0"\ntitle = "Kamusi"')
    assert dmlex_ld.build(folder).steps == ["Described sw anew"]
    page = (
        dmlex_ld.create_app(store_in(folder))
        .test_client()
        .get("/sw", headers={"Accept": "text/html"})
    )
    assert "CC0" in page.text
    assert "Kamusi" in page.text


def test_a_dry_run_tells_and_changes_nothing(folder):
    assert "Loaded sw: 2 entries" in run("build", "--dry-run", cwd=folder).stdout
    assert not (folder / "dmlex-store").exists()
    dmlex_ld.build(folder)
    before = quads(folder)
    edit(folder / "fr.csv", "bete", "bête")
    assert 'Loaded fr: 1 entry edited ("bête")' in dmlex_ld.build(folder, dry_run=True).steps
    assert quads(folder) == before
    dmlex_ld.build(folder)
    store_in(folder).rollback()
    assert quads(folder) == before


def test_a_dataset_that_is_no_longer_named_goes_only_by_force(folder):
    dmlex_ld.build(folder)
    edit(folder / "dmlex.toml", '[datasets.birds]\nsource = "birds.xml"', "")
    with pytest.raises(dmlex_ld.InvalidDataError, match="the store has birds"):
        dmlex_ld.build(folder)
    assert dmlex_ld.build(folder, force=True).steps == ["Removed birds"]


def test_a_bad_table_leaves_the_sources_unpublished_too(folder):
    dmlex_ld.build(folder)
    before = quads(folder)
    edit(folder / "fr.csv", "bete", "bête")
    edit(folder / "reviewed.tsv", "exactMatch", "equal")
    assert "reviewed.tsv:2" in run("build", cwd=folder).stderr
    assert quads(folder) == before


def test_a_build_that_is_cut_off_at_any_step_is_wholly_old_or_new(folder, tmp_path, monkeypatch):
    """What is on disk at each step is what a kill would leave there."""
    dmlex_ld.build(folder)
    old, copies = quads(folder), []
    edit(folder / "fr.csv", "oiseau,n,bird", "piaf,n,bird\noiseau,n,bird")
    edit(folder / "dmlex.toml", "CC-BY-4.0", "CC0-1.0")

    def watch(module, name):
        step = getattr(module, name)

        def watched(*arguments):
            copies.append(shutil.copytree(folder, tmp_path / str(len(copies))))
            result = step(*arguments)
            copies.append(shutil.copytree(folder, tmp_path / str(len(copies))))
            return result

        monkeypatch.setattr(module, name, watched)

    watch(builder, "build")
    watch(layout, "replace_file")
    dmlex_ld.build(folder)
    monkeypatch.undo()
    new = quads(folder)
    states = [quads(each) for each in copies]
    assert states == [old] * (len(copies) - 1) + [new]
    dmlex_ld.build(copies[3])
    assert quads(copies[3]) == new


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "license",
            "licence",
            'dmlex.toml:7: violation [bad-project]: there is no key "licence". Did you mean "lic',
        ),
        (
            "site-title",
            "site_title",
            'dmlex.toml:2: violation [bad-project]: there is no key "site_title". Did',
        ),
        (
            "history = true",
            'history = "yes"',
            "dmlex.toml:8: violation [bad-project]: history must be true or false",
        ),
        (
            '["fr", "tw"]',
            '["fr", "twn"]',
            'dmlex.toml:29: violation [bad-project]: no dataset is named "twn". Did',
        ),
        (
            'lang = "fr"',
            "lang = fr",
            "dmlex.toml:12: violation [bad-project]: this is not valid TOML",
        ),
    ],
)
def test_a_slip_in_the_file_is_named_with_its_line(folder, old, new, message):
    edit(folder / "dmlex.toml", old, new)
    done = run("build", cwd=folder)
    assert done.returncode == 1
    assert message in done.stderr


def test_init_writes_the_project_of_a_store_that_commands_made(folder, tmp_path):
    (folder / "dmlex.toml").unlink()
    for command in (
        "load tiny-wn.xml",
        "load sw.csv --lang sw --map ignore=POS",
        "link sw tiny-wn",
        "init",
    ):
        assert run(*command.split(), cwd=folder).returncode == 0
    assert str(folder) not in (folder / "dmlex.toml").read_text("utf-8")
    assert dmlex_ld.build(folder).steps == []
    copy = shutil.copytree(folder, tmp_path / "copy", ignore=shutil.ignore_patterns("dmlex-store"))
    dmlex_ld.build(copy)
    assert quads(copy) == quads(folder)
    assert run("init", cwd=folder).returncode == 2


def test_serve_and_static_take_their_settings_from_the_file(folder):
    dmlex_ld.build(folder)
    assert run("static", "out", cwd=folder).returncode == 0
    assert "Our words" in (folder / "out" / "index.html").read_text("utf-8")
    with serving(folder / "dmlex-store", "--project", folder) as site:
        assert (
            "Our words" in requests.get(site.url, headers={"Accept": "text/html"}, timeout=10).text
        )


def test_the_example_project_builds(tmp_path):
    dmlex_ld.build(shutil.copytree(EXAMPLES, tmp_path / "examples"))
    assert [each.name for each in store_in(tmp_path / "examples").datasets()] == ["birds", "words"]
