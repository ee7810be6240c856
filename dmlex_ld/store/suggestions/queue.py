"""Suggestions, from when they are sent until they are dealt with."""

import json
import secrets
import sqlite3
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from dmlex_ld.store.disk.database import AMONG
from dmlex_ld.store.suggestions.accounts import Allowance, spend
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.targets import Target

COMMENT, CORRECTION, WORD = KINDS = "comment", "correction", "word"
PENDING, ACCEPTED, REJECTED, DONE = STATUSES = "pending", "accepted", "rejected", "done"
"""A correction or word is done when it has been worked into the master copy."""


class Suggestion(NamedTuple):
    kind: str
    dataset: str
    target: Target
    text: str
    language: str = ""
    creator: str = ""
    """The name to give credit to."""
    email: str = ""
    """For reviewers alone."""
    via: str = ""
    canonical: str = ""
    """This and `via` are what a program's annotation was called elsewhere."""
    id: str = ""
    created: str = ""
    status: str = PENDING
    reviewer: str = ""
    decided: str = ""


_COLUMNS = ", ".join(Suggestion._fields)


class QueueFullError(Exception):
    pass


class Queue:
    def __init__(self, database: SuggestionsDatabase) -> None:
        self._database = database

    def add(self, suggestion: Suggestion, allowance: Allowance, longest: int) -> Suggestion:
        """Return it once it is on disk. May raise TooOftenError or QueueFullError.

        One whose id is already there was sent twice.
        """
        added = suggestion._replace(id=suggestion.id or secrets.token_hex(10), created=_now())
        row = added._asdict() | {"target": json.dumps(added.target)}
        marks = ", ".join(f":{name}" for name in row)
        with self._database.transaction() as database:
            if database.execute("SELECT 1 FROM suggestions WHERE id = ?", [added.id]).fetchone():
                return added
            waiting = "SELECT COUNT(*) FROM suggestions WHERE status = ?"
            if database.execute(waiting, [PENDING]).fetchone()[0] >= longest:
                raise QueueFullError
            spend(database, [allowance])
            database.execute(f"INSERT INTO suggestions ({_COLUMNS}) VALUES ({marks})", row)
        return added

    def all(self) -> list[Suggestion]:
        """Return the oldest first."""
        rows = self._database.rows(f"SELECT {_COLUMNS} FROM suggestions ORDER BY number")
        return [_suggestion(row) for row in rows]

    def listed(
        self, status: str, kinds: Sequence[str] = KINDS, limit: int = -1, offset: int = 0
    ) -> list[Suggestion]:
        """Return the oldest first."""
        statement = f"SELECT {_COLUMNS} FROM suggestions WHERE status = ? AND kind {AMONG} "
        statement += "ORDER BY number LIMIT ? OFFSET ?"
        rows = self._database.rows(statement, status, json.dumps(kinds), limit, offset)
        return [_suggestion(row) for row in rows]

    def counts(self) -> dict[str, int]:
        rows = self._database.rows("SELECT status, COUNT(*) FROM suggestions GROUP BY status")
        return dict.fromkeys(STATUSES, 0) | dict(rows)

    def decide(self, ids: Collection[str], seen: str, status: str, reviewer: str) -> int:
        """Return how many now have this reviewer's decision. Only those that still had the status
        that the reviewer saw are changed.
        """
        statement = "UPDATE suggestions SET status = ?, reviewer = ?, decided = ? "
        statement += f"WHERE status = ? AND id {AMONG}"
        if status == DONE:
            statement += f" AND kind != '{COMMENT}'"
        with self._database.transaction() as database:
            values = status, reviewer, _now(), seen, json.dumps(list(ids))
            database.execute(statement, values)
            return _count(database, "status = ? AND reviewer = ?", ids, status, reviewer)

    def delete_rejected(self, ids: Collection[str]) -> int:
        """Return how many are now gone."""
        statement = f"DELETE FROM suggestions WHERE status = ? AND id {AMONG}"
        with self._database.transaction() as database:
            database.execute(statement, (REJECTED, json.dumps(list(ids))))
            return len(ids) - _count(database, "1", ids)


def _count(database: sqlite3.Connection, condition: str, ids: Collection[str], *values: str) -> int:
    statement = f"SELECT COUNT(*) FROM suggestions WHERE {condition} AND id {AMONG}"
    return int(database.execute(statement, (*values, json.dumps(list(ids)))).fetchone()[0])


def _suggestion(row: Sequence[Any]) -> Suggestion:
    return Suggestion(*row)._replace(target=Target(*json.loads(row[2])))


def _now() -> str:
    return f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"
