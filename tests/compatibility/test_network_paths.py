"""SQLite must open files on a Windows share, such as \\\\server\\share\\store."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import dmlex_ld
from dmlex_ld.files.sqlite_uri import sqlite_uri


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a b.db"), "file:////server/share/a%20b.db"),
        (PureWindowsPath(r"C:\data\é.db"), "file:///C:/data/%C3%A9.db"),
        (PurePosixPath("/data/a?b#c%.db"), "file:///data/a%3Fb%23c%25.db"),
    ],
)
def test_the_uri_has_no_host(path, uri):
    assert sqlite_uri(path) == uri


@pytest.mark.skipif(os.name == "nt", reason="needs //a/b to be the local folder /a/b")
def test_sqlite_opens_a_network_path(tmp_path):
    file = tmp_path / "50% #1?.db"
    with closing(sqlite3.connect(file)) as database:
        database.execute("CREATE TABLE words (word)")
    on_a_share = PureWindowsPath(f"/{file}")
    assert on_a_share.drive.startswith("\\\\")
    with closing(sqlite3.connect(f"{sqlite_uri(on_a_share)}?mode=ro", uri=True)) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == [("words",)]


def test_no_module_makes_a_uri_for_sqlite_by_itself():
    files = Path(dmlex_ld.__file__).parent.rglob("*.py")
    sources = {file: file.read_text(encoding="utf-8") for file in files}
    users = {file: text for file, text in sources.items() if "uri=True" in text}
    assert users
    for file, text in users.items():
        assert "sqlite_uri(" in text, file
        assert ".as_uri(" not in text, file
