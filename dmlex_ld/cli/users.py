"""The accounts of those who review suggestions."""

import sys
from argparse import Namespace
from getpass import getpass
from typing import TYPE_CHECKING

from dmlex_ld.cli.output import print_table
from dmlex_ld.findings import UsageError
from dmlex_ld.store.names import LEXICOLOGISTS
from dmlex_ld.store.store import Store, open_store
from dmlex_ld.store.suggestions.database import SuggestionsDatabase

if TYPE_CHECKING:
    from dmlex_ld.store.suggestions.accounts import Accounts


def user(arguments: Namespace) -> None:
    store = open_store(arguments.store)
    store.generation()  # A slip in the folder's name should not make a second store.
    accounts = _accounts(store)
    if arguments.action == "add":
        accounts.check_new_name(arguments.name)
        accounts.add(arguments.name, arguments.group, _password())
        print(f"Added {arguments.name} to {arguments.group}. Sign in at {store.base_url}-/sign-in")
    elif arguments.action == "remove":
        accounts.remove(arguments.name)
        print(f"Removed {arguments.name}.")
    elif rows := [(each.name, each.group) for each in accounts.all()]:
        print_table(("name", "group"), rows)
    else:
        print(f"There are no users in {store.folder}.", file=sys.stderr)


def prepare_for_suggestions(store: Store) -> None:
    store.catch_up_with_decisions()
    if not any(each.is_in(LEXICOLOGISTS) for each in _accounts(store).all()):
        advice = f"Run `dmlex-ld user add NAME --group {LEXICOLOGISTS}`"
        print(f"Nobody can review suggestions yet. {advice}.", file=sys.stderr)


def _accounts(store: Store) -> "Accounts":
    from dmlex_ld.store.suggestions.accounts import Accounts  # Werkzeug is slow to import.

    return Accounts(SuggestionsDatabase(store.folder))


def _password() -> str:
    """It is never an argument, which other users and the shell's history would see."""
    try:
        if not sys.stdin.isatty():
            return sys.stdin.buffer.readline().decode("utf-8-sig").rstrip("\r\n")
        password = getpass("Password: ")
        if getpass("The same again: ") != password:
            raise UsageError("the two passwords differ")
    except (EOFError, UnicodeError):
        raise UsageError("no password was given as UTF-8 text") from None
    return password
