"""The one file that visitors write to. It lies beside the generations, out of a rollback's way."""

import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.store.disk.manifest import StoreError

_FILE = "suggestions.sqlite"
_WAITING_SECONDS = 20
_TABLES = (
    "secret (key BLOB)",
    """suggestions (number INTEGER PRIMARY KEY, id TEXT UNIQUE, kind TEXT, dataset TEXT,
        target TEXT, text TEXT, language TEXT, creator TEXT, email TEXT, created TEXT, via TEXT,
        canonical TEXT, status TEXT, reviewer TEXT, decided TEXT)""",
    "accounts (name TEXT PRIMARY KEY COLLATE NOCASE, 'group' TEXT, password TEXT, ticket TEXT)",
    "attempts (counter BLOB, expires REAL)",
)
_INDEXES = (
    "by_status ON suggestions (status, kind)",
    "by_counter ON attempts (counter, expires)",
    "by_expiry ON attempts (expires)",
)


class SuggestionsDatabase:
    """Each call has a connection of its own, so threads and processes may share the file."""

    def __init__(self, store: Path) -> None:
        self.file = store / _FILE

    def create(self) -> None:
        """Make the file if there is none. Only its owner may read it."""
        try:
            _make_private_file(self.file)
        except OSError as error:
            raise StoreError(
                f"cannot write {self.file}: {error.strerror}. "
                "Suggestions and accounts need a store that this user may write to"
            ) from None
        with self.transaction() as database:
            database.execute("PRAGMA user_version = 1")  # It fails now if the file is read-only.
            for table in _TABLES:
                database.execute(f"CREATE TABLE IF NOT EXISTS {table}")
            for index in _INDEXES:
                database.execute(f"CREATE INDEX IF NOT EXISTS {index}")
            if not database.execute("SELECT 1 FROM secret").fetchall():
                database.execute("INSERT INTO secret VALUES (?)", [secrets.token_bytes(32)])

    def secret(self) -> bytes:
        return bytes(self.rows("SELECT key FROM secret")[0][0])

    def rows(self, statement: str, *values: object) -> list[Any]:
        """Return none if nothing was ever suggested, and make no file."""
        if not self.file.exists():
            return []
        with self._connected() as database:
            if not database.execute("SELECT 1 FROM sqlite_master").fetchone():
                return []  # Its maker was killed.
            return database.execute(statement, values).fetchall()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        """Be the only writer. On leaving without an error, all is safely on disk."""
        with self._connected() as database:
            database.executescript("PRAGMA synchronous = EXTRA; PRAGMA secure_delete = ON;")
            database.execute("BEGIN IMMEDIATE")
            yield database
            database.execute("COMMIT")

    def copy_to(self, store: Path) -> None:
        """Copy one consistent state, while visitors go on."""
        if not self.file.exists():
            return
        _make_private_file(store / _FILE)
        with self._connected() as database, closing(sqlite3.connect(store / _FILE)) as copy:
            database.backup(copy)

    @contextmanager
    def _connected(self) -> Iterator[sqlite3.Connection]:
        address = f"{sqlite_uri(self.file)}?mode=rw"
        try:
            database = sqlite3.connect(address, _WAITING_SECONDS, uri=True, isolation_level=None)
            with closing(database):
                yield database
        except sqlite3.Error as error:
            raise StoreError(
                f"cannot use {self.file} ({error}). Check its owner and the free space on its "
                "disk. If it is damaged, put the one from a backup in its place"
            ) from None


def _make_private_file(file: Path) -> None:
    # Closing a file that is already there would free this process's SQLite locks on it.
    with suppress(FileExistsError):
        os.close(os.open(file, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
