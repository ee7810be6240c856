"""SQL scripts: ours in the sqlite3 program, and other people's in our reader."""

import shutil
import subprocess

import pytest

import dmlex_ld
from dmlex_ld.formats.dmlex.sql import sqlite
from tests.formats.test_sql import BY_HAND, BY_HAND_AS_JSON, roots_as_json, several_resources
from tests.samples import as_json, rewritten, saved

NEXT_LINE = BY_HAND.count("\n") + 1
ENDLESS = "WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT max(x) FROM n"


def only_finding(folder, script):
    (finding,) = dmlex_ld.validate(saved(folder, script, "script.sql")).findings
    return finding.code, finding.line


def test_sqlite3_runs_our_script_and_we_read_its_dump(tmp_path):
    if not shutil.which("sqlite3"):
        pytest.skip("needs the sqlite3 program")
    source, resources = several_resources(tmp_path)
    script, database = rewritten(source, "sql", tmp_path)[0], tmp_path / "made.db"
    command = ["sqlite3", "-bail", "-cmd", "PRAGMA foreign_keys = ON", database]
    subprocess.run(command, input=script.read_bytes(), check=True)
    assert roots_as_json(database) == resources
    more = "CREATE VIRTUAL TABLE search USING fts5(x); ANALYZE"
    dump = subprocess.check_output(["sqlite3", database, more, ".dump"])
    assert roots_as_json(saved(tmp_path, dump, "dump")) == resources


def test_semicolons_in_comments_texts_and_triggers_end_no_statement(tmp_path):
    script = f"""-- it's; a comment{BY_HAND} /* and; "another */
    CREATE TRIGGER t AFTER DELETE ON senses BEGIN SELECT ';'; SELECT 2; END;
    UPDATE [entries] SET `headword` = 'bank' WHERE "id" = 1 OR headword = ';--'"""
    assert as_json(saved(tmp_path, script.replace("\n", "\r\n").encode("utf-16"))) == (
        BY_HAND_AS_JSON
    )


@pytest.mark.parametrize(
    "statement",
    [
        "ATTACH '{}' AS other;",
        "VACUUM INTO '{}';",
        "SELECT load_extension('{}');",
        "CREATE VIRTUAL TABLE t USING dbstat;",
        ".output {}",
        "\\o {}",
    ],
)
def test_a_script_cannot_reach_other_files(statement, tmp_path):
    script = BY_HAND + statement.format(tmp_path / "other")
    assert only_finding(tmp_path, script) == ("outside-reference", NEXT_LINE)
    assert [path.name for path in tmp_path.iterdir()] == ["script.sql"]


def test_pragmas_have_no_effect(tmp_path):
    script = f"PRAGMA query_only = ON; PRAGMA temp_store_directory = '{tmp_path}/none';{BY_HAND}"
    assert as_json(saved(tmp_path, script)) == BY_HAND_AS_JSON


@pytest.mark.parametrize(
    ("statement", "line"),
    [
        (f"{ENDLESS};", NEXT_LINE),
        ("CREATE TABLE big AS SELECT zeroblob(900000000);", NEXT_LINE),
        (f"CREATE VIEW labels AS {ENDLESS};", None),
    ],
)
def test_a_runaway_statement_is_stopped(statement, line, tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite, "BASE_SECONDS", 0.2)
    assert only_finding(tmp_path, BY_HAND + statement) == ("over-limit", line)


@pytest.mark.parametrize(
    "statement",
    [
        "INSRT INTO entries VALUES (3, 5, 'x');",
        "INSERT INTO entries VALUES (1, 5, 'same key');",
        "INSERT INTO entries VALUES (3, 5, 'never closed);\n\n",
        "INSERT INTO entries VALUES (3, 5, 'zero \0');",
        "BEGIN;\nDELETE FROM members;",
        "COPY entries FROM stdin;\n3\t5\tcut short",
    ],
)
def test_an_error_has_its_line(statement, tmp_path):
    assert only_finding(tmp_path, BY_HAND + statement) == ("syntax-error", NEXT_LINE)


def test_a_short_row_of_copy_has_its_own_line(tmp_path):
    script = BY_HAND + "COPY public.entries FROM stdin;\n3\t5\ta\n4\t5\n\\.\n"
    assert only_finding(tmp_path, script) == ("syntax-error", NEXT_LINE + 2)


def test_serial_keys_number_their_rows_as_in_postgresql(tmp_path):
    script = """CREATE TABLE entries (id serial PRIMARY KEY, headword text);
    CREATE TABLE senses (id BIGSERIAL, entryID int, indicator text, PRIMARY KEY (id));
    INSERT INTO entries (headword) VALUES ('film'), ('soap, a serial');
    INSERT INTO senses (entryID, indicator) VALUES (2, 'drama');"""
    assert as_json(saved(tmp_path, script), lang="en")["entries"] == [
        {"headword": "film"},
        {"headword": "soap, a serial", "senses": [{"indicator": "drama"}]},
    ]


def test_a_script_in_another_dialect_is_told_which_are_read(tmp_path):
    script = "CREATE TABLE `entries` (`id` int(11) NOT NULL AUTO_INCREMENT) ENGINE=InnoDB;"
    (finding,) = dmlex_ld.validate(saved(tmp_path, script)).findings
    assert "SQLite's dialect" in finding.message
