"""Whatever serialization a dictionary passes through, the same graph is stored."""

import json

import pytest

import dmlex_ld
from dmlex_ld.formats.registry import FORMATS
from tests.generated import generated_dictionary
from tests.samples import EXAMPLE_NUMBERS, official, saved, unordered

SERIALIZATIONS = "xml jsonl nvh sqlite sql turtle trig ntriples nquads rdfxml jsonld"
SEEDS = range(100, 104)


def stored(files, folder):
    """Return the DMLex and OntoLex quads of files. Links differ: they keep RDF's own IRIs."""
    store = dmlex_ld.open_store(folder / "store")
    dmlex_ld.load(store, *files)
    rows = store.query(
        "SELECT * { GRAPH ?g { ?s ?p ?o } FILTER (!REGEX(STR(?g), '/(links|void)$')) }"
    )
    return store, {tuple(row) for row in rows}


def exported(store, folder):
    for dataset in store.datasets():
        dmlex_ld.export(store, dataset.name, folder / "exported.json")
        yield unordered(json.loads((folder / "exported.json").read_bytes()))


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("originals")
    files = [official(number, "json") for number in EXAMPLE_NUMBERS]
    files += [saved(folder, generated_dictionary(seed), f"g{seed}.json") for seed in SEEDS]
    store, quads = stored(files, folder)
    return files, quads, list(exported(store, folder))


@pytest.mark.parametrize("name", SERIALIZATIONS.split())
def test_official_and_generated_dictionaries_come_through_unchanged(originals, tmp_path, name):
    files, expected_quads, expected_json = originals
    written = [tmp_path / f"{file.stem}.{FORMATS[name].extensions[0]}" for file in files]
    for file, output in zip(files, written, strict=True):
        dmlex_ld.write(dmlex_ld.read(file), output)
    store, quads = stored(written, tmp_path)
    assert list(exported(store, tmp_path)) == expected_json
    assert quads == expected_quads
