"""The relational serialization, in SQLite files and whatever the database."""

import gzip
import json
import re
import shutil
import sqlite3
from contextlib import closing

import pytest

import dmlex_ld
from dmlex_ld.cli import main
from dmlex_ld.findings import DmlexError
from dmlex_ld.formats.dmlex.json.writer import to_json
from dmlex_ld.formats.files import read_file
from tests.generated import generated_dictionary
from tests.samples import (
    EXAMPLE,
    EXAMPLE_NUMBERS,
    as_json,
    codes_of,
    official,
    official_json,
    rewritten,
    saved,
    shared,
)

BY_HAND = """
CREATE TABLE LEXICONRESOURCES (ID int PRIMARY KEY, LANGCODE varchar);
CREATE TABLE Entries (id int PRIMARY KEY, lexicographicresourceid int, headword nvarchar);
CREATE TABLE senses (id int PRIMARY KEY, entry_id int, indicator nvarchar, listingOrder int);
CREATE TABLE relations (id int PRIMARY KEY, lexicographicResourceID int, type nvarchar);
CREATE TABLE members (id int, relationID int, memberEntryID int, memberSenseID int,
  listingOrder int);
INSERT INTO lexiconResources VALUES (5, 'en');
INSERT INTO entries VALUES (1, 5, 'bank'), (2, 5, 'shore');
INSERT INTO senses VALUES (7, 1, 'of a river', 2), (8, 1, 'for money', 1);
INSERT INTO relations VALUES (1, 5, 'see');
INSERT INTO members VALUES (1, 1, 2, NULL, 2), (2, 1, NULL, 7, 1);
"""
BY_HAND_AS_JSON = {
    "langCode": "en",
    "entries": [
        {
            "headword": "bank",
            "senses": [{"indicator": "for money"}, {"id": "sense-7", "indicator": "of a river"}],
        },
        {"id": "entry-2", "headword": "shore"},
    ],
    "relations": [{"type": "see", "members": [{"ref": "sense-7"}, {"ref": "entry-2"}]}],
}
REFS = ("dog", "example.com/d/entry/cat~0~0", "http://elsewhere.org/entry/cat~0~0")
WITH_REFS = {
    "uri": "http://example.com/d",
    "langCode": "en",
    "entries": [{"headword": "cat"}, {"id": "dog", "headword": "dog"}],
    "relations": [{"type": "see", "members": [{"ref": ref} for ref in REFS]}],
}
both_formats = pytest.mark.parametrize("format_name", ["sqlite", "sql"])


def run(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


def select(path, query):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def roots_as_json(path):
    return [to_json(root) for each in read_file(path).dictionaries for root in each.roots()]


def several_resources(folder):
    """They declare the same tags, types and languages."""
    resources = [generated_dictionary(seed) for seed in (1, 2, 1)]
    return saved(folder, "\n".join(map(json.dumps, resources))), resources


def tables_of_the_standard():
    text = shared("specs/dmlex-1.0.md").read_text(encoding="utf-8")
    text = re.sub(r"[`*\[\]]|\(#\)", "", text)
    sections = re.split(r"^#+ 5\.4\.3\.\d+ Database table: ", text, flags=re.MULTILINE)[1:]
    return {
        section.split()[0].replace("lexiconR", "lexicographicR"): dict(
            re.findall(r"^- (\w+): (.*)", section.partition("\n---")[0], re.MULTILINE)
        )
        for section in sections
    }


def test_tables_columns_and_keys_are_the_standards(tmp_path):
    path, _ = rewritten(EXAMPLE, "sqlite", tmp_path)
    standard = tables_of_the_standard()
    tables = select(path, "SELECT name FROM sqlite_master WHERE type = 'table'")
    assert len(standard) == 34
    assert {name for (name,) in tables} == set(standard)
    added = set()
    for table, columns in standard.items():
        ours = select(path, f"SELECT name, pk, \"notnull\" FROM pragma_table_info('{table}')")
        assert {name for name, _, _ in ours} >= set(columns)
        assert [n for n, key, _ in ours if key] == [c for c in columns if "primary" in columns[c]]
        foreign = select(path, f"SELECT \"from\" FROM pragma_foreign_key_list('{table}')")
        assert {n for (n,) in foreign} == {c for c in columns if ", foreign key" in columns[c]}
        added |= {(name, required) for name, _, required in ours if name not in columns}
    documented = ("stringID", "ref", "description", "listingOrder", "lexicographicResourceID")
    assert added == {(name, 0) for name in documented}


def test_a_label_with_two_parents_breaks_a_constraint(tmp_path):
    path, _ = rewritten(EXAMPLE, "sqlite", tmp_path)
    with pytest.raises(sqlite3.IntegrityError):
        run(path, "INSERT INTO labels (entryID, senseID, tag) VALUES (1, 1, 'x')")


@both_formats
@pytest.mark.parametrize("number", EXAMPLE_NUMBERS)
def test_an_official_example_comes_back_unchanged(number, format_name, tmp_path):
    path, findings = rewritten(official(number, "json"), format_name, tmp_path)
    assert (as_json(path), findings) == (official_json(number), [])


@both_formats
@pytest.mark.parametrize("seed", range(8))
def test_a_generated_dictionary_comes_back_unchanged(seed, format_name, tmp_path):
    original = generated_dictionary(seed)
    path, findings = rewritten(saved(tmp_path, original), format_name, tmp_path)
    assert as_json(path) == original
    assert findings + read_file(path).findings() == []


@both_formats
def test_awkward_headwords_come_back_unchanged(format_name, tmp_path):
    source = shared("cases/awkward-headwords.json")
    assert as_json(rewritten(source, format_name, tmp_path)[0]) == as_json(source)


@both_formats
def test_resources_that_declare_the_same_tags_stay_apart(format_name, tmp_path):
    source, resources = several_resources(tmp_path)
    assert roots_as_json(rewritten(source, format_name, tmp_path)[0]) == resources


def test_entries_without_a_resource_get_none(tmp_path):
    path, _ = rewritten(saved(tmp_path, '{"headword": "b"}\n{"headword": "a"}'), "sqlite", tmp_path)
    assert select(path, "SELECT * FROM lexicographicResources") == []
    assert roots_as_json(path) == [{"headword": "b"}, {"headword": "a"}]


def test_refs_become_foreign_keys_and_keep_their_spelling(tmp_path):
    path, _ = rewritten(saved(tmp_path, WITH_REFS), "sqlite", tmp_path)
    assert select(path, "SELECT memberEntryID FROM members") == [(2,), (1,), (None,)]
    assert as_json(path) == WITH_REFS


def test_an_edited_foreign_key_wins_over_the_ref(tmp_path):
    path, _ = rewritten(saved(tmp_path, WITH_REFS), "sqlite", tmp_path)
    run(path, "UPDATE members SET memberEntryID = 2 WHERE id = 2")
    assert as_json(path)["relations"][0]["members"][1] == {"ref": "dog"}
    assert codes_of(read_file(path).findings()) == ["left-behind"]


def test_a_database_made_from_the_standard_alone_is_read(tmp_path):
    path = run(tmp_path / "hand.db", BY_HAND)
    assert as_json(path) == BY_HAND_AS_JSON
    assert dmlex_ld.validate(path).findings == []


def test_a_made_id_avoids_those_in_use(tmp_path):
    edit = "ALTER TABLE entries ADD stringID; UPDATE entries SET stringID = 'sense-7' WHERE id = 1;"
    assert dmlex_ld.validate(run(tmp_path / "hand.db", BY_HAND + edit)).findings == []


@pytest.mark.parametrize(
    ("edit", "code", "place"),
    [
        ("INSERT INTO senses VALUES (9, 44, 'lost', 1)", "orphan-row", "table senses, row 9"),
        ("INSERT INTO senses VALUES (9, NULL, 'lost', 1)", "orphan-row", "table senses, row 9"),
        ("INSERT INTO members VALUES (3, 1, 44, NULL, 3)", "orphan-row", "table members, row 3"),
        ("UPDATE members SET memberSenseID = 8 WHERE id = 1", "wrong-structure", "members, row 1"),
        ("INSERT INTO entries VALUES (3, 5, NULL)", "missing-value", "table entries, row 3"),
        ("UPDATE senses SET listingOrder = 'x' WHERE id = 7", "left-behind", "table senses"),
    ],
)
def test_a_finding_names_the_table_and_the_row(edit, code, place, tmp_path):
    path = run(tmp_path / "hand.db", BY_HAND + edit)
    (finding,) = dmlex_ld.validate(path).findings
    assert finding.code == code
    assert finding.object.endswith(place)
    assert dmlex_ld.validate(dmlex_ld.read(path, repair=True)).conforms


@both_formats
def test_unknown_columns_are_kept_and_unknown_tables_reported(format_name, tmp_path):
    edit = """ALTER TABLE entries ADD "the ""x"" ?"; ALTER TABLE entries ADD frequency;
    ALTER TABLE entries ADD picture; CREATE TABLE editors (name);
    UPDATE entries SET "the ""x"" ?" = 'it''s' || char(10) || ';', frequency = 1.5, picture = x'00'
    WHERE id = 2"""
    source = run(tmp_path / "hand.db", BY_HAND + edit)
    assert codes_of(read_file(source).findings()) == ["extension"] * 2 + ["left-behind"] * 2
    path, _ = rewritten(rewritten(source, format_name, tmp_path)[0], "sqlite", tmp_path)
    kept = select(path, 'SELECT "the ""x"" ?", frequency FROM entries')
    assert kept == [(None, None), ("it's\n;", 1.5)]
    assert codes_of(rewritten(source, "json", tmp_path)[1]) == ["left-behind"] * 2


def test_existing_tables_are_replaced_only_when_asked(tmp_path, capsys):
    mine = "CREATE TABLE mine (x); INSERT INTO mine VALUES (1)"
    path = run(tmp_path / "hand.db", BY_HAND + mine)
    before = path.read_bytes()
    assert main(["convert", str(EXAMPLE), str(path)]) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert path.read_bytes() == before
    assert main(["convert", str(EXAMPLE), str(path), "--overwrite"]) == 0
    assert (as_json(path), select(path, "SELECT * FROM mine")) == (as_json(EXAMPLE), [(1,)])


@pytest.mark.parametrize(
    "obstacle",
    ["CREATE TABLE notes (entry REFERENCES entries)", "CREATE INDEX etymons ON mine (x)"],
)
def test_a_failed_write_leaves_the_database_as_it_was(obstacle, tmp_path):
    path = run(tmp_path / "hand.db", f"{BY_HAND} CREATE TABLE mine (x); {obstacle}")
    with pytest.raises(DmlexError, match=r"notes|etymons"):
        dmlex_ld.write(dmlex_ld.read(EXAMPLE), path, overwrite=True)
    assert as_json(path) == BY_HAND_AS_JSON
    assert list(tmp_path.iterdir()) == [path]


def test_a_packed_database_is_read_and_keeps_its_other_tables(tmp_path):
    plain = run(tmp_path / "hand.db", BY_HAND + "CREATE TABLE mine (x)")
    path = saved(tmp_path, gzip.compress(plain.read_bytes()), "hand.db.gz")
    assert as_json(path) == BY_HAND_AS_JSON
    with pytest.raises(DmlexError, match="--overwrite"):
        dmlex_ld.write(dmlex_ld.read(EXAMPLE), path)
    dmlex_ld.write(dmlex_ld.read(EXAMPLE), path, overwrite=True)
    plain.write_bytes(gzip.decompress(path.read_bytes()))
    assert (as_json(plain), select(plain, "SELECT * FROM mine")) == (as_json(EXAMPLE), [])


def test_a_write_ahead_log_is_read_and_no_file_changes(tmp_path):
    live, copied = tmp_path / "live #1.db", tmp_path / "copied"
    copied.mkdir()
    with closing(sqlite3.connect(live)) as database:
        database.executescript("PRAGMA journal_mode = WAL;" + BY_HAND)
        assert as_json(live) == BY_HAND_AS_JSON
        for name in (live.name, f"{live.name}-wal"):
            shutil.copy(tmp_path / name, copied)
    for path in (live, copied / live.name):
        before = {file: file.read_bytes() for file in path.parent.glob("live*")}
        assert as_json(path) == BY_HAND_AS_JSON
        assert {file: file.read_bytes() for file in path.parent.glob("live*")} == before


def test_a_database_that_is_cut_short_is_unreadable(tmp_path):
    path = saved(tmp_path, run(tmp_path / "hand.db", BY_HAND).read_bytes()[:9000])
    assert codes_of(dmlex_ld.validate(path).findings) == ["unreadable"]


def test_text_in_a_code_page_needs_its_encoding(tmp_path):
    edit = "UPDATE entries SET headword = CAST(x'636166e9' AS TEXT) WHERE id = 1"
    path = run(tmp_path / "hand.db", BY_HAND + edit)
    assert codes_of(dmlex_ld.validate(path).findings) == ["bad-encoding"]
    assert as_json(path, encoding="windows-1252")["entries"][0]["headword"] == "café"
