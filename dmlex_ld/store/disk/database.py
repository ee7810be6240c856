"""Reads an SQLite file of a generation, which never changes."""

import sqlite3
import weakref
from pathlib import Path
from typing import Any

from dmlex_ld.files.sqlite_uri import sqlite_uri
from dmlex_ld.store.disk.manifest import StoreError

AMONG = "IN (SELECT value FROM json_each(?))"
"""Takes a list of any length as JSON, where the number of parameters is limited."""


class ImmutableDatabase:
    """Safe to share between threads."""

    def __init__(self, file: Path, remedy: str) -> None:
        self.file = file
        self._remedy = remedy
        self._idle: list[sqlite3.Connection] = []
        weakref.finalize(self, _close, self._idle)

    def rows(self, statement: str, *values: str | int | bytes) -> list[Any]:
        try:
            connection = self._connection()
            try:
                return connection.execute(statement, values).fetchall()
            finally:
                self._idle.append(connection)
        except sqlite3.Error as error:
            raise StoreError(f"{self.file} is damaged ({error}). {self._remedy}") from None

    def close(self) -> None:
        _close(self._idle)

    def _connection(self) -> sqlite3.Connection:
        try:
            return self._idle.pop()
        except IndexError:
            address = f"{sqlite_uri(self.file)}?immutable=1&mode=ro"
            return sqlite3.connect(address, uri=True, check_same_thread=False)


def _close(connections: list[sqlite3.Connection]) -> None:
    while connections:
        connections.pop().close()
