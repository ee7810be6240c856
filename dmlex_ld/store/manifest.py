"""What a generation holds, as its manifest.json says."""

import json
from dataclasses import asdict, dataclass, fields
from pathlib import Path

from dmlex_ld.findings import DmlexError

MANIFEST = "manifest.json"


class StoreError(DmlexError):
    """The store is absent, damaged, or cannot be written."""


@dataclass(frozen=True, slots=True)
class Dataset:
    """One dataset of a store."""

    name: str
    iri: str
    kind: str
    title: str
    language: str
    entries: int
    senses: int
    triples: int
    """In all its graphs."""
    loaded: str
    """When, in ISO 8601."""


@dataclass(frozen=True, slots=True)
class Manifest:
    base_url: str
    previous: str | None
    """The generation that `rollback` returns to."""
    datasets: tuple[Dataset, ...]

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        try:
            stored = json.loads((folder / MANIFEST).read_bytes())
            datasets = tuple(
                Dataset(**{field.name: dataset[field.name] for field in fields(Dataset)})
                for dataset in stored["datasets"]
            )
            return cls(stored["base_url"], stored["previous"], datasets)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise StoreError(
                f"{folder / MANIFEST} is damaged ({error}). Restore the store from a backup, "
                "or load your files into a new one"
            ) from None

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps(asdict(self), indent=2), encoding="utf-8")
