"""PostgreSQL, in a cluster that the tests make for themselves."""

import itertools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest

import dmlex_ld
from dmlex_ld.cli import main
from dmlex_ld.findings import DmlexError
from dmlex_ld.formats.files import read_file
from tests.extras_sample import cats
from tests.formats.test_sql import (
    BY_HAND,
    BY_HAND_AS_JSON,
    WITH_REFS,
    roots_as_json,
    several_resources,
)
from tests.generated import generated_dictionary
from tests.samples import EXAMPLE, EXAMPLE_NUMBERS, as_json, codes_of, official, rewritten, saved

pytestmark = pytest.mark.slow

PROGRAMS = max((p.parent for p in Path("/usr/lib/postgresql").glob("*/bin/initdb")), default=None)
PASSWORD = "s3cret"
BY_HAND = BY_HAND.replace("nvarchar", "varchar")
_numbers = itertools.count()


@pytest.fixture(scope="module")
def cluster():
    """The URL of a server that listens on a socket in a temporary folder, less the database."""
    if PROGRAMS is None:
        pytest.skip("needs PostgreSQL's server programs in /usr/lib/postgresql")
    user = "postgres" if os.geteuid() == 0 else None  # The server refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        Path(folder, "password").write_text(PASSWORD)

        def run(program, *arguments):
            command = [PROGRAMS / program, "-D", "data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-N", "-EUTF8", "--no-locale", "-Utester", "-Apassword", "--pwfile=password")
        run("pg_ctl", "-l", "log", "-o", f"-F -h '' -p 5432 -k {folder}", "start")
        try:
            yield f"postgresql://tester:{PASSWORD}@{quote(folder, safe='')}:5432/"
        finally:
            run("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture
def url(cluster):
    name = f"lexicon{next(_numbers)}"
    execute(f"{cluster}postgres", f"CREATE DATABASE {name}")
    return cluster + name


def execute(url, statement):
    with psycopg.connect(url, autocommit=True) as database:
        cursor = database.execute(statement)
        return cursor.fetchall() if cursor.description else None


def dump(url, folder, *options):
    return saved(folder, subprocess.check_output([PROGRAMS / "pg_dump", *options, url]), "dump")


def test_dictionaries_come_back_unchanged(url, tmp_path):
    sources = [official(number, "json") for number in EXAMPLE_NUMBERS]
    sources += [saved(tmp_path, generated_dictionary(0, entries=12), "generated.json")]
    sources += [saved(tmp_path, WITH_REFS, "refs.json"), several_resources(tmp_path)[0]]
    for source in sources:
        assert dmlex_ld.write(dmlex_ld.read(source), url, overwrite=True) == []
        assert roots_as_json(url) == roots_as_json(source)


@pytest.mark.parametrize("options", [("--clean",), ("--column-inserts",)])
def test_psql_runs_our_script_and_we_read_the_dump(options, url, tmp_path):
    source, resources = several_resources(tmp_path)
    script, _ = rewritten(source, "sql", tmp_path)
    command = [PROGRAMS / "psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-f", script, url]
    subprocess.run(command, check=True, env=os.environ | {"PGCLIENTENCODING": "LATIN1"})
    assert roots_as_json(url) == resources
    assert roots_as_json(dump(url, tmp_path, *options)) == resources


def test_a_database_with_things_of_its_own_is_read_directly_and_from_a_dump(url, tmp_path):
    own = """
    ALTER TABLE senses RENAME TO "Senses";
    ALTER TABLE entries ADD changed timestamptz DEFAULT now(), ADD authors text[] DEFAULT '{a,b}';
    CREATE TABLE editors (id serial PRIMARY KEY); CREATE VIEW mine AS SELECT 1;
    CREATE FUNCTION f() RETURNS int LANGUAGE plpgsql AS $$ BEGIN /* it's */ RETURN 1; END $$"""
    execute(url, BY_HAND + own)
    for source in (url, dump(url, tmp_path)):
        assert as_json(source) == BY_HAND_AS_JSON
        assert codes_of(read_file(source).findings()) == ["extension"] * 2 + ["left-behind"] * 2


def test_existing_tables_are_replaced_only_when_asked(url, capsys):
    execute(url, BY_HAND + "CREATE TABLE mine AS SELECT 1")
    assert main(["convert", str(EXAMPLE), url]) == 1
    assert "--overwrite" in capsys.readouterr().err
    assert as_json(url) == BY_HAND_AS_JSON
    assert main(["convert", str(EXAMPLE), url, "--overwrite"]) == 0
    assert (as_json(url), execute(url, "SELECT * FROM mine")) == (as_json(EXAMPLE), [(1,)])
    with pytest.raises(psycopg.errors.ForeignKeyViolation):
        execute(url, "DELETE FROM entries")


@pytest.mark.parametrize(
    "obstacle", ["CREATE TABLE notes (entry int REFERENCES entries)", "CREATE SEQUENCE etymons"]
)
def test_a_failed_write_leaves_the_database_as_it_was(obstacle, url):
    execute(url, BY_HAND + obstacle)
    with pytest.raises(DmlexError, match=r"notes|etymons"):
        dmlex_ld.write(dmlex_ld.read(EXAMPLE), url, overwrite=True)
    assert as_json(url) == BY_HAND_AS_JSON


def test_a_password_is_never_shown(url, capsys):
    execute(url, BY_HAND + "CREATE TABLE mine (x int)")
    as_parameter = url.replace(f":{PASSWORD}", "") + f"?password={PASSWORD}"
    wrong = [url.replace(PASSWORD, f"{PASSWORD}{odd}{PASSWORD}") for odd in "-@/% ?#"]
    for each in (url, as_parameter, f"{url}-missing", f"{url}?what=1", *wrong):
        main(["validate", each, "--format", "json"])
        assert main(["convert", str(EXAMPLE), each]) != 0
        with pytest.raises(SystemExit):
            main(["list", each])
        printed = "".join(capsys.readouterr())
        assert "postgresql://" in printed
        assert PASSWORD not in printed
    assert dmlex_ld.read(as_parameter).name == url.rpartition("/")[2]


def test_without_the_driver_the_message_says_what_to_install(url, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    assert main(["validate", url]) == 1
    assert 'pip install ".[postgresql]"' in capsys.readouterr().err


def test_notes_pictures_and_spellings_come_back(url, tmp_path):
    assert dmlex_ld.write(dmlex_ld.read(saved(tmp_path, cats())), url) == []
    assert as_json(dump(url, tmp_path)) == cats()
    execute(url, "ALTER TABLE senses ALTER x_notes TYPE jsonb USING x_notes::jsonb")
    assert as_json(url) == cats()
