"""What a dataset has that no source holds, as sorted text that can go under version control."""

import json
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path

from dmlex_ld.findings import DmlexError
from dmlex_ld.store.disk.database import ImmutableDatabase
from dmlex_ld.store.history.reader import HISTORY
from dmlex_ld.store.history.writer import history_from_rows
from dmlex_ld.store.redirects import add_redirects, listed_redirects

ADDRESSES, PAST = "addresses.tsv", "history.jsonl"
_HEADER = "former address\tpresent address\tword\n"
_TABLES = ("head", "revisions", "changes", "formers", "declarations")


def export(folder: Path) -> dict[str, str]:
    """Return the texts by the endings of their files. Those with nothing to say are empty."""
    addresses = "".join("\t".join(row) + "\n" for row in listed_redirects(folder))
    past = "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in _history_rows(folder))
    return {ADDRESSES: addresses and _HEADER + addresses, PAST: past}


def restore(folder: Path, texts: Mapping[str, str]) -> None:
    """Add to a dataset that is being written what another store knew of it."""
    try:
        rows = [line.split("\t") for line in texts.get(ADDRESSES, "").split("\n")[1:] if line]
        add_redirects(folder, [(*row, "", "")[:3] for row in rows])
        past = [json.loads(line) for line in texts.get(PAST, "").split("\n") if line]
        theirs = [row for row in past if row[0] == "revisions"]
        if theirs and theirs[-1] not in _history_rows(folder, ("revisions",)):
            history_from_rows(folder, [row for row in past if row[0] in _TABLES])
    except (ValueError, LookupError) as error:
        name = folder.name.removeprefix("dataset-")
        message = f"the project's file {name}.{PAST} is damaged ({error})"
        raise DmlexError(f"{message}. Restore it, or delete it and lose that history") from None


def _history_rows(folder: Path, tables: tuple[str, ...] = _TABLES) -> list[list[object]]:
    if not (folder / HISTORY).exists():
        return []
    with closing(ImmutableDatabase(folder / HISTORY, "Restore a backup")) as history:
        return [[t, *row] for t in tables for row in history.rows(f"SELECT * FROM {t} ORDER BY 1")]
