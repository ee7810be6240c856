"""What a generation holds, as its manifest.json says."""

import json
from dataclasses import asdict, dataclass, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from dmlex_ld.document import UNLISTED
from dmlex_ld.findings import DmlexError
from dmlex_ld.model import Dictionary
from dmlex_ld.model.address import bounded_path, companion_id, id_path

FORMAT = 2
"""Any change to what is on disk raises it, and adds a step to store/upgrade.py."""
MANIFEST = "manifest.json"
MANIFEST_COPY = "manifest.copy.json"
"""For `rebuild`, since nothing else has the base URL."""
DICTIONARY = "dictionary"


class StoreError(DmlexError):
    """The store is absent, damaged, or cannot be written."""


def refuse_newer(stored: dict[str, Any], store: Path) -> None:
    if stored.get("format", 1) > FORMAT:
        writer = f"dmlex-ld {stored['release']}" if "release" in stored else "a newer dmlex-ld"
        raise StoreError(
            f"the store in {store} has format {stored['format']}, from {writer}; "
            f"this one reads up to format {FORMAT}. Upgrade dmlex-ld"
        )


@dataclass(frozen=True, slots=True)
class Dataset:
    """One dataset of a store."""

    name: str
    iri: str
    kind: str
    """dictionary, wordnet or ontolex."""
    title: str
    language: str
    entries: int
    senses: int
    triples: int
    """In all its graphs."""
    loaded: str
    """When, in ISO 8601."""
    has_history: bool = False
    has_comments: bool = False
    """Internal: whether readers' comments are published with it."""
    has_links: bool = False
    """Internal: whether it has been linked to another."""

    @classmethod
    def of(cls, dictionary: Dictionary, name: str, iri: str, triples: int) -> "Dataset":
        entries = senses = 0
        for entry in dictionary.entries:
            entries += UNLISTED not in entry.values
            senses += len(entry.all("sense"))
        return cls(
            name=name,
            iri=iri,
            kind=DICTIONARY,
            title=dictionary.root.text("title") or name,
            language=dictionary.language,
            entries=entries,
            senses=senses,
            triples=triples,
            loaded=datetime.now(UTC).isoformat(timespec="seconds"),
        )

    def iri_at(self, path: str) -> str:
        """Internal: the IRI of the object at a path in the index. An id may hold an IRI."""
        if self.kind != DICTIONARY and path.startswith("/id/%3C") and path.endswith("%3E"):
            return unquote(path.removeprefix("/id/"))[1:-1]
        if self.kind == DICTIONARY:
            return self.iri + bounded_path(path)
        return self.iri + path

    def path_of(self, iri: str) -> str:
        """Internal: where in the index an IRI would be."""
        if self.kind == DICTIONARY:
            return iri.removeprefix(self.iri)
        return id_path(companion_id(iri, self.iri))


@dataclass(frozen=True, slots=True)
class Manifest:
    base_url: str
    previous: str | None
    """The generation that `rollback` returns to."""
    datasets: tuple[Dataset, ...]
    format: int = FORMAT

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        try:
            stored = dict(json.loads((folder / MANIFEST).read_bytes()))
            refuse_newer(stored, folder.parent.parent)
            known = {field.name for field in fields(Dataset)}
            datasets = tuple(
                Dataset(**{name: dataset[name] for name in known.intersection(dataset)})
                for dataset in stored["datasets"]
            )
            return cls(stored["base_url"], stored["previous"], datasets, stored.get("format", 1))
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise StoreError(
                f"{folder / MANIFEST} is damaged ({error}). Run `dmlex-ld rebuild`, or restore "
                "the store from a backup"
            ) from None

    def write(self, folder: Path) -> None:
        for name in (MANIFEST_COPY, MANIFEST):
            (folder / name).write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")
