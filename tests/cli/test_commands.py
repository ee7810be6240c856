import csv
import json
import os
import subprocess
import sys

import pytest
import rdflib

from tests.samples import EXAMPLE, as_json, saved
from tests.serving import COMMAND, run

TWICE = """<lexicographicResource langCode="en" xmlns="{}">
<entry><headword>wren</headword></entry>
<entry><headword>wren</headword></entry>
</lexicographicResource>""".format("http://docs.oasis-open.org/lexidma/ns/dmlex-1.0")


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    """A folder whose default store holds the example."""
    folder = tmp_path_factory.mktemp("loaded")
    assert run("load", EXAMPLE, cwd=folder).stdout.startswith("Loaded birds: 9 entries")
    return folder


def test_load_refuses_a_violation_with_its_place(tmp_path):
    done = run("load", saved(tmp_path, TWICE, "twice.xml").name, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert "twice.xml:3: violation" in done.stderr
    assert '"wren"' in done.stderr
    assert not (tmp_path / "dmlex-store").exists()


def test_validate_reports_as_json_and_as_shacl(tmp_path):
    file = saved(tmp_path, TWICE, "twice.xml")
    done = run("validate", file, "--format", "json")
    report = json.loads(done.stdout)
    assert (done.returncode, report["conforms"]) == (1, False)
    (finding,) = report["findings"]
    assert list(finding) == ["severity", "code", "message", "file", "line", "object"]
    assert (finding["severity"], finding["line"]) == ("violation", 3)
    graph = rdflib.Graph().parse(data=run("validate", file, "--format", "turtle").stdout)
    assert list(graph.objects(None, rdflib.SH.conforms)) == [rdflib.Literal(False)]


def test_strict_fails_on_a_warning(tmp_path):
    file = saved(tmp_path, {"headword": "alone"})
    assert run("validate", file).returncode == 0
    assert run("validate", file, "--strict").returncode == 1
    assert run("validate", file, "--strict", "--lang", "en").returncode == 0


def test_thousands_of_findings_are_grouped_by_code(tmp_path):
    done = run(
        "validate", saved(tmp_path, {"langCode": "en", "entries": [{"headword": "a"}] * 3000})
    )
    assert "2,999 violations" in done.stdout
    assert len(done.stdout.splitlines()) < 30


def test_convert_works_in_a_pipe():
    done = run("convert", "-", "-", "--to", "json", input=EXAMPLE.read_text(encoding="utf-8"))
    assert json.loads(done.stdout) == as_json(EXAMPLE)


def test_convert_mints_iris_below_the_uri_of_the_resource(tmp_path):
    run("convert", EXAMPLE, tmp_path / "birds.ttl")
    subjects = set(rdflib.Graph().parse(tmp_path / "birds.ttl").subjects())
    assert rdflib.URIRef("https://example.org/birds/id/goose") in subjects


def test_query_prints_each_format(loaded):
    query = 'SELECT ?e { ?e dmlex:headword "goose" }'
    goose = "http://localhost:8000/birds/id/goose"
    assert run("query", query, cwd=loaded).stdout.splitlines()[-1] == goose
    answer = json.loads(run("query", query, "--format", "json", cwd=loaded).stdout)
    assert answer["results"]["bindings"] == [{"e": {"type": "uri", "value": goose}}]
    lines = run("query", "--file", "-", "--format", "csv", cwd=loaded, input=query).stdout
    assert list(csv.reader(lines.splitlines())) == [["e"], [goose]]
    assert len(rdflib.Graph().parse(data=run("query", f"DESCRIBE <{goose}>", cwd=loaded).stdout))


def test_a_named_query_takes_parameters(loaded):
    assert (
        "Gans" in run("query", "--name", "translations", "--param", "word=goose", cwd=loaded).stdout
    )


def test_the_environment_names_the_store(loaded, monkeypatch):
    monkeypatch.setenv("DMLEX_LD_STORE", str(loaded / "dmlex-store"))
    assert "A Pocket Dictionary of Birds" in run("list").stdout
    assert json.loads(run("export", "birds", "-", "--to", "json").stdout) == as_json(EXAMPLE)


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["load", "absent.xml"], 1, "absent.xml"),
        (["validate", "."], 1, "are not one dataset"),
        (["export", "fish", "out.xml"], 1, "it has: birds"),
        (["remove", "fish"], 1, "it has: birds"),
        (["rollback"], 1, "no earlier state"),
        (["query", "SELECT * { ?s"], 1, "line 1"),
        (["query", "ASK {}", "--store", "nowhere"], 1, "no store"),
        (["convert", EXAMPLE, "absent/out.json"], 1, "cannot write"),
        (["convert", EXAMPLE, "out.docx"], 2, "--to"),
        (["load", EXAMPLE, "--lang", "English"], 2, "not a language tag"),
        (["load", EXAMPLE, "--base-url", "example.org"], 2, "not a base URL"),
        (["query", "--name", "absent"], 2, "lookup"),
        (["serve", "--query-timeout", "0"], 2, "above 0"),
    ],
)
def test_mistakes_get_a_message_and_the_right_status(loaded, arguments, status, said):
    done = run(*arguments, cwd=loaded)
    assert done.returncode == status
    assert said in done.stdout + done.stderr


def test_help_imports_no_heavy_library():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "argparse" in imported
    assert not {"rdflib", "flask", "pyshacl", "owlrl"} & set(imported)


def test_output_is_utf8_in_any_locale(loaded):
    command = [*COMMAND, "query", "--name", "translations", "--param", "word=duck"]
    output = subprocess.check_output(
        command, cwd=loaded, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert "بطة" in output.decode()


def test_what_writing_leaves_behind_names_the_source(tmp_path):
    saved(tmp_path, {"headword": "a", "mine": 1}, "in.json")
    said = run("convert", "in.json", "o.xml", cwd=tmp_path).stderr
    assert "in.json: warning [left-behind]" in said


def test_a_dataset_of_another_file_is_not_taken_for_a_left_over_part(tmp_path):
    resource = json.dumps({"langCode": "en", "entries": [{"headword": "a"}]})
    others = [saved(tmp_path, resource, f"vol-{end}.json") for end in ("1", "2", "en")]
    run("load", *others, cwd=tmp_path)
    for text in (resource, f"{resource}\n"):
        loading = run("load", saved(tmp_path, text, "vol.json"), cwd=tmp_path)
        assert "Loaded vol:" in loading.stdout
        assert "remove" not in loading.stderr


def test_a_file_that_gains_resources_names_the_dataset_that_it_was(tmp_path):
    resource = json.dumps({"langCode": "en", "entries": [{"headword": "a"}]})
    run("load", saved(tmp_path, resource, "d.jsonl"), cwd=tmp_path)
    said = run("load", saved(tmp_path, f"{resource}\n" * 2, "d.jsonl"), cwd=tmp_path).stderr
    assert "would remove the only entry of d." in said
