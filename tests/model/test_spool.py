"""A dictionary that is spooled to disk gives what one in memory gives."""

import json
import random

import pytest

import dmlex_ld
from dmlex_ld import ledger
from dmlex_ld.document import reading_of
from dmlex_ld.files import json_text, source
from dmlex_ld.model import Node, spool
from dmlex_ld.model.keys import keys_of
from dmlex_ld.model.spool import Spool
from dmlex_ld.validation import checking as screening
from tests.companions.wordnets import wordnet_file
from tests.generated import generated_dictionary
from tests.samples import EXAMPLE, as_json, saved
from tests.validation.faults import FAULTS, planted


@pytest.fixture
def both_ways(monkeypatch, tmp_path):
    """Call a function with a new folder, in memory and then spooled, and compare the results."""

    def compare(work):
        results = []
        for name, most in (("in-memory", spool.MOST_IN_MEMORY), ("spooled", 0)):
            (tmp_path / name).mkdir()
            monkeypatch.setattr(spool, "MOST_IN_MEMORY", most)
            monkeypatch.setattr(screening, "_BATCH", 3)
            results.append(work(tmp_path / name))
        assert results[1] == results[0]
        return results[0]

    return compare


def quads(store):
    return {tuple(row) for row in store.query("SELECT * { GRAPH ?g { ?s ?p ?o } }")}


def written(document, path, **options):
    findings = dmlex_ld.write(document, path, **options)
    return path.read_bytes(), findings


@pytest.fixture
def faulty(tmp_path):
    return saved(tmp_path, planted([content for _, content in FAULTS.values()]), "faulty.json")


def test_the_entries_really_are_on_disk(monkeypatch):
    monkeypatch.setattr(spool, "MOST_IN_MEMORY", 0)
    document = dmlex_ld.read(EXAMPLE)
    assert dmlex_ld.validate(document)
    entries = reading_of(document).dictionaries[0].entries
    assert (type(entries), entries.held()) == (spool.Spool, [])


@pytest.mark.parametrize("syntax", ["json", "xml"])
def test_findings_and_repairs_are_the_same(both_ways, faulty, syntax, tmp_path):
    file = tmp_path / f"rewritten.{syntax}"
    dmlex_ld.write(dmlex_ld.read(faulty), file)

    def work(folder):
        repaired = dmlex_ld.read(file, repair=True)
        findings = dmlex_ld.validate(file).findings, repaired.findings
        return [sorted(map(str, each)) for each in findings], written(repaired, folder / "out.json")

    (found, repairs), _ = both_ways(work)
    assert min(len(found), len(repairs)) > 20


@pytest.mark.parametrize("name", ["a.xml", "a.json", "a.jsonl", "a.nvh", "a.ttl", "a.tei", "a.sql"])
def test_output_is_the_same(both_ways, name, tmp_path):
    dictionary = generated_dictionary(3)
    dictionary["entries"][1] |= {"x-notes": [{"text": "doubtful"}], "custom": 1}
    file = saved(tmp_path, dictionary)
    both_ways(
        lambda folder: [
            written(dmlex_ld.read(file), folder / name, plain=plain) for plain in (False, True)
        ]
    )


def test_what_reading_changes_afterwards_is_kept(both_ways, tmp_path):
    entry = {
        "pronunciations": [{"transcriptions": [{"text": "plɪm", "scheme": "IPA"}]}],
        "senses": [{"indicator": "outer", "senses": [{"indicator": "inner"}]}],
    }
    lines = "\n".join(json.dumps({"headword": f"plim{n}", **entry}) for n in range(4))
    file = saved(tmp_path, lines, "entries.jsonl")

    def work(folder):
        document = dmlex_ld.read(file, lang="en")
        return document.findings, written(document, folder / "out.json")

    _, (output, _) = both_ways(work)
    assert (output.count(b"en-fonipa"), len(json.loads(output)["relations"])) == (4, 4)


def test_a_store_is_the_same_after_a_load_a_reload_and_a_rebase(both_ways):
    birds = as_json(EXAMPLE)
    birds["entries"] += [{"headword": f"word{n}"} for n in range(30)]

    def work(folder):
        store = dmlex_ld.open_store(folder / "store")
        dmlex_ld.load(store, saved(folder, birds, "d.json"))
        first = quads(store)
        edited = birds | {"entries": [{"headword": "auk"}, *birds["entries"][:-1]]}
        changes = dmlex_ld.load(store, saved(folder, edited, "d.json")).changes
        second = quads(store)
        store.rebase("https://example.org/moved/")
        dmlex_ld.export(store, "d", folder / "out.json")
        assert json.loads((folder / "out.json").read_bytes()) == edited
        return first, changes, second, quads(store)

    assert "1 entry added" in both_ways(work)[1]["d"]


def test_json_reads_the_same_through_any_window(monkeypatch, tmp_path):
    text = json.dumps(generated_dictionary(1), indent=1)
    chance = random.Random(1)
    places = [chance.randrange(len(text)) for _ in range(40)]
    variants = [text, *(text[:at] + chance.choice('",]}x\\') + text[at:] for at in places)]
    variants += [text[:at] for at in places[:10]]

    def result(variant):
        try:
            file = saved(tmp_path, variant, "a.json")
            return written(dmlex_ld.read(file, format="json"), tmp_path / "out.json")
        except dmlex_ld.InvalidDataError as error:
            return error.findings[-1]

    expected = list(map(result, variants))
    monkeypatch.setattr(source, "_BLOCK", 7)
    monkeypatch.setattr(json_text, "_AHEAD", 30)
    assert list(map(result, variants)) == expected


def test_an_import_is_the_same(both_ways, monkeypatch, tmp_path):
    monkeypatch.setattr(ledger, "_FIRST_ENTRIES", 0)
    monkeypatch.setattr(ledger, "_MOST_EXCERPTS", 0)
    entry = "<entry {}><form><orth>{}</orth></form>{}</entry>"
    two_senses = '<sense><cit type="trans"><quote>a</quote></cit></sense><sense n="2"/>'
    entries = [
        entry.format("", "plim", two_senses),
        entry.format("", "drov", "<sense><def>to walk</def></sense>"),
        entry.format('xml:id="t"', "tarnel", "<sense><def>a month</def></sense>"),
        entry.format('xml:lang="fr"', "velki", "<sense><def>vif</def></sense>"),
        entry.format("", "skeb", "<sense><def>a smith</def></sense>"),
        entry.format("", "drov", "<sense><def>a calf</def></sense>"),
        entry.format("", "tolu", '<xr><ref>skeb</ref></xr><xr><ref target="#t"/></xr>'),
        entry.format("", "mek", two_senses.replace('n="2"/>', "><usg>rare</usg></sense>")),
    ]
    text = f'<TEI><text><body xml:lang="en">{"".join(entries)}</body></text></TEI>'
    file = saved(tmp_path, text, "words.tei")

    def work(folder):
        document = dmlex_ld.read(file, target_lang="de")
        return document.findings, written(document, folder / "out.json")

    _, (output, _) = both_ways(work)
    assert len(json.loads(output)["relations"]) == 2
    entries = reading_of(dmlex_ld.read(file, target_lang="de")).dictionaries[0].entries
    assert {"velki", "mek"}.isdisjoint(each.text("headword") for each in entries.held())


def test_keys_are_shared_only_until_an_entry_changes():
    entries = Spool()
    entries.extend(Node.of("entry", id=name, headword=name) for name in "ab")
    first = keys_of(entries)
    entries.hold(0)
    assert keys_of(entries) is first
    entries[0].values["id"] = "held"
    assert keys_of(entries).with_id("held") == (0, "entry")
    entries[1] = Node.of("entry", id="written", headword="b")
    assert keys_of(entries).with_id("written") == (1, "entry")
    del entries[0]
    assert keys_of(entries).with_id("written") == (0, "entry")


def test_a_wordnet_is_stored_and_written_the_same(both_ways, tmp_path):
    file = wordnet_file(tmp_path)

    def work(folder):
        store = dmlex_ld.open_store(folder / "store")
        findings = dmlex_ld.load(store, file, name="w").findings
        index = store.generation().indexes["w"]
        rows = [index.rows(f"SELECT * FROM {name}") for name in ("parts", "synsets", "members")]
        dmlex_ld.export(store, "w", folder / "out.xml", format="wn-lmf")
        as_dictionary = written(dmlex_ld.read(file), folder / "out.json")
        return findings, quads(store), rows, (folder / "out.xml").read_bytes(), as_dictionary

    assert all(both_ways(work)[2])
