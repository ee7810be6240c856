"""Limits how often something may be tried, across all web processes."""

import hmac
import sqlite3
import time
from collections.abc import Iterable
from math import ceil
from typing import NamedTuple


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
