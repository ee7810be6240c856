"""Programs written against the release keep working. Anything may be added; nothing may go."""

import json
import shutil

import dmlex_ld
from dmlex_ld.cli import main
from tests.compatibility import observations

BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")
WIDER_COUNTS = {None: ("?", "+", "*"), "?": ("*",), "+": ("*",)}


def test_every_command_takes_the_arguments_that_it_took(release):
    commands = observations.commands()
    for command, released in release.seen["commands"].items():
        arguments = commands[command]
        for name, was in released.items():
            now, place = arguments[name], f"{command} {name}"
            assert now["values"] in (was["values"], *WIDER_COUNTS.get(was["values"], ())), place
            assert now["repeats"] >= was["repeats"], place
            assert now["required"] <= was["required"], place
            if now["choices"]:
                assert was["choices"], place
                assert set(was["choices"]) <= set(now["choices"]), place
        added = arguments.keys() - released.keys()
        assert not [name for name in added if arguments[name]["required"]], command


def test_every_command_runs_on_a_released_store(release, released_store, tmp_path, capsys):
    birds, store = release.inputs / "birds.xml", ("--store", released_store)
    lines = [
        ("validate", birds, "--format", "json"),
        ("convert", birds, tmp_path / "birds.out", "--from", "xml", "--to", "nvh"),
        ("pointers", "--built-in", "tei"),
        ("list", *store),
        ("export", "fowl", tmp_path / "fowl.ttl", *store),
        ("query", "--name", "lookup", "--param", "word=goose", "--format", "csv", *store),
        ("link", "birds", "fowl", "--output", tmp_path / "links.tsv", *store),
        ("link", "--apply", tmp_path / "links.tsv", *store),
        ("load", release.inputs / "calls.json", "--name", "more", "--title", "More", *store),
        ("remove", "birds", *store),
        ("rollback", *store),
        ("backup", tmp_path / "backup", *store),
        ("rebase", "https://example.net/", *store),
        ("rebuild", *store),
    ]
    # `serve` does not return. The main job of CI runs it.
    assert {line[0] for line in lines} == release.seen["commands"].keys() - {"", "serve"}
    for line in lines:
        assert main([str(word) for word in line]) == 0, line
    assert "a large water bird with a long neck and a loud call" in capsys.readouterr().out


def test_every_public_name_takes_the_calls_that_it_took(release):
    api = observations.api()
    assert release.seen["api"].keys() - api.keys() == set()
    for name, released in release.seen["api"].items():
        if released is not None:
            assert_takes_the_same_calls(name, released, api[name])


def assert_takes_the_same_calls(function, released, parameters):
    by_name = {each["name"]: each for each in parameters}
    for position, was in enumerate(released):
        place = f"{function}({was['name']})"
        now = by_name.pop(was["name"], None)
        assert now, place
        assert now["kind"] in (was["kind"], "POSITIONAL_OR_KEYWORD"), place
        # None means "as the dataset's last load had it", which at first is False.
        assert was["default"] in (None, now["default"], now["default"] == "None" and "False"), place
        if was["kind"] in BY_POSITION:
            assert parameters.index(now) == position, place
    for added in by_name.values():
        assert added["default"] or added["kind"].startswith("VAR_"), f"{function}({added['name']})"


def test_the_released_manuals_python_example_runs(release, tmp_path, monkeypatch, capsys):
    manual = (release.code / "docs" / "python.md").read_text(encoding="utf-8")
    shutil.copytree(release.code / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    exec(manual.split("```python")[1].split("```")[0], {})
    assert "https://example.org/birds/id/duck-animal" in capsys.readouterr().out.split()


def test_every_address_answers_as_it_did(release, released_store):
    client = dmlex_ld.create_app(released_store).test_client()
    answers = release.seen["answers"]
    assert {each["status"] for each in answers.values()} >= {200, 301, 410}
    for address, was in answers.items():
        now = observations.answer(client, "GET", address)
        assert set(was["fields"]) - set(now["fields"]) == set(), address
        assert now | {"fields": was["fields"]} == was, address
    response = client.post("/sparql", data={"query": "ASK { ?entry dmlex:headword 'honk' }"})
    assert json.loads(response.data)["boolean"]


def test_a_theme_finds_every_template_and_block(release, released_store):
    blocks = observations.theme_blocks(dmlex_ld.create_app(released_store))
    assert release.seen["blocks"]
    for template, names in release.seen["blocks"].items():
        assert set(names) <= set(blocks[template]), template


def test_every_named_query_is_still_listed(release, capsys):
    assert main(["query", "--list"]) == 0
    released = {file.stem for file in (release.code / "queries").glob("*.rq")}
    assert released
    assert released - set(capsys.readouterr().out.split()) == set()
