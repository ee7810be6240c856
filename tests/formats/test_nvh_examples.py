"""NVH that others wrote: the standard's examples, its drafts', and Lexonomy's."""

import re

import pytest

import dmlex_ld
from dmlex_ld.formats.dmlex.json.writer import to_json
from dmlex_ld.formats.files import read_file
from dmlex_ld.model.references import Resolver
from tests.samples import (
    EXAMPLE_NUMBERS,
    as_json,
    codes_of,
    official,
    official_json,
    rewritten,
    saved,
    shared,
)

each_example = pytest.mark.parametrize("number", EXAMPLE_NUMBERS)
# The others say something else than their JSON, if only "sense: ..." or a missing title.
SAME_AS_JSON = (7, 8, 9, 10, 11, 14, 16, 17, 20, 21, 22)


def content(path):
    """Return a file as JSON, less the ids and lone translation language that its NVH leaves out."""
    (dictionary,) = read_file(path).dictionaries
    nodes = list(in_schema_order(dictionary.root))
    resolver = Resolver(dictionary.root)
    for member in (node for node in nodes if node.type.name == "member"):
        member.values["ref"] = nodes.index(resolver.resolve(member.text("ref")).node)
    for node in nodes:
        node.values.pop("id", None)
        if "text" in node.values and len(dictionary.translation_languages) == 1:
            node.values.pop("langCode", None)
    return [to_json(root) for root in dictionary.roots()]


def in_schema_order(node):
    yield node
    for name in node.type.child_names:
        for child in node.all(name):
            yield from in_schema_order(child)


@each_example
def test_an_example_comes_back_unchanged_and_gives_the_same_graph(number, tmp_path):
    source = official(number, "json")
    path, findings = rewritten(source, "nvh", tmp_path)
    assert (as_json(path), findings) == (official_json(number), [])
    graphs = [rewritten(each, "ntriples", tmp_path)[0].read_bytes() for each in (source, path)]
    assert sorted(graphs[0].splitlines()) == sorted(graphs[1].splitlines())


@pytest.mark.parametrize("number", SAME_AS_JSON)
def test_an_example_that_is_right_equals_its_json(number):
    assert content(official(number, "nvh")) == content(official(number, "json"))


@pytest.mark.parametrize("number", [1, 2, 3, 4, 19, 23])
def test_an_example_with_a_stand_in_for_its_senses_equals_its_json_otherwise(number):
    (entry,) = content(official(number, "nvh"))
    assert entry.pop("senses") in ([{}], [{"indicator": "..."}])
    assert [entry] == content(official(number, "json"))


@each_example
def test_each_line_of_an_example_is_content_or_a_finding(number, tmp_path):
    path = official(number, "nvh")
    lines = path.read_text(encoding="utf-8").splitlines()
    reading = read_file(path)

    def model(reading):
        return [(n.type.name, n.values) for n in reading.dictionaries[0].root.walk()]

    accounted = {finding.line for finding in reading.findings()}
    for index, line in enumerate(lines):
        changed = f"{line}0" if ":" in line else f"{line}: 0"
        text = "\n".join([*lines[:index], changed, *lines[index + 1 :]])
        if model(read_file(saved(tmp_path, text))) != model(reading):
            accounted.add(index + 1)
    assert [line for n, line in enumerate(lines, 1) if line.strip() and n not in accounted] == []


@pytest.mark.parametrize(
    ("number", "code", "line"),
    [(6, "bad-uri", 4), (13, "misindented", 14), (15, "bad-number", 17), (18, "unknown-name", 14)],
)
def test_a_slip_in_an_example_is_reported_at_its_line(number, code, line):
    findings = dmlex_ld.validate(official(number, "nvh")).findings
    assert (code, line) in [(finding.code, finding.line) for finding in findings]


def test_the_early_drafts_entries_are_upgraded(tmp_path):
    text = shared("specs/dmlex-draft-early.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```.*\n(entry: [^<.][^`]*)```", text, re.MULTILINE)
    assert len(blocks) > 5
    for block in blocks:
        reading = read_file(saved(tmp_path, block))
        entry = reading.dictionaries[0].entries[0]
        assert codes_of(reading.findings()).count("draft-upgraded") == 1
        assert entry.text("id") == re.search("entry: (.*)", block)[1].strip()
        assert entry.text("headword") == re.search("headword: (.*)", block)[1].strip()


def loaded(name, folder, **options):
    store = dmlex_ld.open_store(folder / "store")
    document = dmlex_ld.read(shared(f"data/dmlex/lexonomy/{name}.nvh"), repair=True, **options)
    dmlex_ld.load(store, document)
    dmlex_ld.export(store, name, folder / "out.json")
    dmlex_ld.export(store, name, folder / "out.nvh")
    return as_json(folder / "out.json"), (folder / "out.nvh").read_text(encoding="utf-8")


def test_lexonomys_bilingual_sample_loads(tmp_path):
    resource, exported = loaded("bilingual", tmp_path, lang="en")
    cook = resource["entries"][0]
    assert cook["pronunciations"] == [{"transcriptions": [{"text": "kʊk"}]}]
    (translation,) = cook["senses"][0]["headwordTranslations"]
    assert translation["pronunciations"] == [{"transcriptions": [{"text": "kɥi.zi.ne"}]}]
    assert exported.count("gender: ") == 3


def test_lexonomys_full_sample_loads(tmp_path):
    resource, exported = loaded("full", tmp_path)
    (lens,) = resource["entries"]
    (pronunciation,) = lens["pronunciations"]
    assert "soundFile" not in pronunciation
    assert [each["text"] for each in pronunciation["transcriptions"]] == ["lɛns", "lenz"]
    assert (lens["homographNumber"], lens["inflectedForms"][0]["text"]) == ("1", "lenses")
    assert lens["etymologies"][0]["etymons"][0]["etymonUnits"][0]["translation"] == "lentil"
    (translation,) = lens["senses"][0]["examples"][0]["exampleTranslations"]
    assert translation["collocateMarkers"][0]["startIndex"] == translation["text"].rindex("Kamera")
    assert "pod: N\n" in exported
