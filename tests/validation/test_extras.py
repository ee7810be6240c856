"""Bad values in notes, pictures and spellings, and what repairs do with extras."""

import json

import pytest
import rdflib

import dmlex_ld
from tests.samples import codes_of, saved


def file_with(folder, *entries):
    return saved(folder, {"langCode": "en", "entries": [{"headword": "a"} | e for e in entries]})


def repaired(path):
    document = dmlex_ld.read(path, repair=True)
    assert dmlex_ld.validate(document).conforms
    dmlex_ld.write(document, path.with_name("out.json"))
    return json.loads(path.with_name("out.json").read_bytes())["entries"]


@pytest.mark.parametrize(
    ("given", "result"),
    [
        *(
            (
                {member: [{"text": "t", "language": language}]},
                {member: [{"text": "t", "language": "und"}]},
            )
            for member in ("x-notes", "x-spellings")
            for language in ("Old Norse", 'en" .', "e")
        ),
        (
            {"x-pictures": [{"file": "http://[x/a.png", "caption": "a cat"}]},
            {"x-notes": [{"text": "a cat http://[x/a.png", "type": "picture"}]},
        ),
    ],
)
def test_a_bad_value_is_found_and_repaired_and_never_breaks_rdf(tmp_path, given, result):
    path = file_with(tmp_path, given)
    assert codes_of(dmlex_ld.validate(path).findings) == ["bad-extra"]
    assert repaired(path) == [{"headword": "a"} | result]
    for name in ("turtle", "ontolex"):
        dmlex_ld.write(dmlex_ld.read(path), tmp_path / "out.ttl", format=name)
        assert len(rdflib.Graph().parse(tmp_path / "out.ttl")) > 0


@pytest.mark.parametrize("file", ["../a.png", "..\\a.png", "%2E%2E/a.png"])
def test_a_picture_outside_the_media_folder_is_kept_without_an_address(tmp_path, file):
    store = dmlex_ld.open_store(tmp_path / "store")
    loaded = dmlex_ld.load(store, file_with(tmp_path, {"x-pictures": [{"file": file}]}))
    assert codes_of(loaded.findings) == ["picture-path"]
    assert not store.query("ASK { ?s schema:contentUrl ?o }")
    assert store.query(f"ASK {{ ?s dcterms:identifier {json.dumps(file)} }}")


def test_merged_objects_keep_the_extras_of_both(tmp_path):
    examples = [{"text": "x", "x-notes": [{"text": t} for t in texts]} for texts in ("ab", "bc")]
    (entry,) = repaired(file_with(tmp_path, {"senses": [{"examples": examples}]}))
    (example,) = entry["senses"][0]["examples"]
    assert [note["text"] for note in example["x-notes"]] == ["a", "b", "c"]


def test_entries_that_differ_in_a_note_are_no_copies(tmp_path):
    first = {"x-notes": [{"text": "1"}], "x-spellings": [{"text": "b"}]}
    copy = dict(reversed(first.items()))
    entries = repaired(file_with(tmp_path, first, copy, {"x-notes": [{"text": "2"}]}))
    assert [entry["x-notes"] for entry in entries] == [[{"text": "1"}], [{"text": "2"}]]


def test_repair_composes_texts_but_not_the_names_of_files(tmp_path):
    pictures = [{"file": "e\u0301.png", "caption": text} for text in ("e\u0301", "é")]
    (entry,) = repaired(file_with(tmp_path, {"x-pictures": pictures}))
    assert entry["x-pictures"] == [{"file": "e\u0301.png", "caption": "é"}]
