"""The reviewers' accounts, and how often a visitor may try something."""

import hmac
import secrets
import sqlite3
import time
import unicodedata
from collections.abc import Iterable
from functools import cache
from math import ceil
from typing import NamedTuple

from werkzeug.security import check_password_hash, generate_password_hash

from dmlex_ld.findings import DmlexError, UsageError, quoted
from dmlex_ld.store.names import GROUPS
from dmlex_ld.store.suggestions.database import SuggestionsDatabase

_LONGEST_NAME = 100
_SHORTEST_PASSWORD, _LONGEST_PASSWORD = 8, 1000
_ATTEMPTS_PER_VISITOR, _ATTEMPTS_PER_ACCOUNT = 10, 30
_ATTEMPT_SECONDS = 15 * 60
_ACCOUNT = 'SELECT name, "group", ticket FROM accounts'


class Allowance(NamedTuple):
    counter: str
    """What is counted, and for whom. It may hold a network address, so only a digest is stored."""
    most: int
    seconds: int


class TooOftenError(Exception):
    def __init__(self, seconds_left: int) -> None:
        super().__init__(seconds_left)
        self.seconds_left = seconds_left


def spend(database: sqlite3.Connection, allowances: Iterable[Allowance]) -> list[int]:
    """Count one attempt against each, within a transaction. Return the rows, for `refund`."""
    run, now = database.execute, time.time()
    run("DELETE FROM attempts WHERE expires <= ?", [now])
    rows = []
    for allowance in allowances:
        counter = _counter(database, allowance)
        statement = "SELECT COUNT(*), MIN(expires) FROM attempts WHERE counter = ?"
        count, soonest = run(statement, [counter]).fetchone()
        if count >= allowance.most:
            raise TooOftenError(ceil(soonest - now))
        added = run("INSERT INTO attempts VALUES (?, ?)", (counter, now + allowance.seconds))
        rows.append(added.lastrowid or 0)
    return rows


def refund(database: sqlite3.Connection, rows: list[int]) -> None:
    database.executemany("DELETE FROM attempts WHERE rowid = ?", zip(rows))


def renew(database: sqlite3.Connection, allowance: Allowance) -> None:
    database.execute("DELETE FROM attempts WHERE counter = ?", [_counter(database, allowance)])


def _counter(database: sqlite3.Connection, allowance: Allowance) -> bytes:
    ((secret,),) = database.execute("SELECT key FROM secret").fetchall()
    return hmac.digest(secret, allowance.counter.encode(errors="replace"), "sha256")[:16]


class Account(NamedTuple):
    name: str
    group: str
    ticket: str
    """A session holds it. When it is replaced, all the user's sessions end."""

    def is_in(self, group: str) -> bool:
        """Each group may do all that those before it may."""
        return GROUPS.index(self.group) >= GROUPS.index(group)


class Accounts:
    def __init__(self, database: SuggestionsDatabase) -> None:
        self._database = database

    def all(self) -> list[Account]:
        return [Account(*row) for row in self._database.rows(f"{_ACCOUNT} ORDER BY name")]

    def named(self, name: str) -> Account | None:
        rows = self._database.rows(f"{_ACCOUNT} WHERE name = ?", _as_stored(name))
        return Account(*rows[0]) if rows else None

    def with_ticket(self, ticket: str) -> Account | None:
        rows = self._database.rows(f"{_ACCOUNT} WHERE ticket = ?", ticket)
        return Account(*rows[0]) if rows else None

    def check_new_name(self, name: str) -> None:
        if not (name.isprintable() and 0 < len(_as_stored(name)) <= _LONGEST_NAME):
            raise UsageError(f"a user's name needs 1 to {_LONGEST_NAME} printable characters")
        if self.named(name):
            raise DmlexError(
                f"there is already a user named {quoted(name)}. To give another password or "
                "group, run `dmlex-ld user remove` first; their decisions are kept"
            )

    def add(self, name: str, group: str, password: str) -> None:
        self.check_new_name(name)
        if not _SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
            raise UsageError(
                f"a password needs {_SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,} characters"
            )
        row = _as_stored(name), group, generate_password_hash(_as_hashed(password)), _new_ticket()
        self._database.create()
        with self._database.transaction() as database:
            database.execute("INSERT INTO accounts VALUES (?, ?, ?, ?)", row)
            renew(database, _attempts_as(name))

    def remove(self, name: str) -> None:
        self._change(name, "DELETE FROM accounts")

    def move(self, name: str, group: str) -> None:
        self._change(name, 'UPDATE accounts SET "group" = ?', group)

    def sign_out(self, name: str) -> None:
        self._change(name, "UPDATE accounts SET ticket = ?", _new_ticket())

    def sign_in(self, name: str, password: str, visitor: str) -> Account | None:
        """Return None for a wrong name or password. May raise TooOftenError."""
        allowances = (
            Allowance(f"sign-in from {visitor}", _ATTEMPTS_PER_VISITOR, _ATTEMPT_SECONDS),
            _attempts_as(name),
        )
        # An attempt is counted before it is judged, or many at once would all get through.
        with self._database.transaction() as database:
            spent = spend(database, allowances)
        rows = self._database.rows("SELECT password FROM accounts WHERE name = ?", _as_stored(name))
        hashed = rows[0][0] if rows else _hash_of_no_account()
        if not check_password_hash(hashed, _as_hashed(password)):
            return None
        with self._database.transaction() as database:
            refund(database, spent)
        return self.named(name)

    def _change(self, name: str, statement: str, *values: str) -> None:
        if self.named(name) is None:
            raise DmlexError(
                f"there is no user named {quoted(name)}; `dmlex-ld user list` shows all"
            )
        with self._database.transaction() as database:
            database.execute(f"{statement} WHERE name = ?", (*values, _as_stored(name)))


def _attempts_as(name: str) -> Allowance:
    counter = f"sign-in as {_as_stored(name).lower()}"
    return Allowance(counter, _ATTEMPTS_PER_ACCOUNT, _ATTEMPT_SECONDS)


def _as_stored(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).encode(errors="replace").decode()


def _as_hashed(password: str) -> str:
    """Keyboards differ in how they compose accents."""
    return unicodedata.normalize("NFC", password).encode(errors="replace").decode()


def _new_ticket() -> str:
    return secrets.token_urlsafe(24)


@cache
def _hash_of_no_account() -> str:
    """Checking it takes as long as a real one, so the time does not tell which names exist."""
    return generate_password_hash(secrets.token_hex())
