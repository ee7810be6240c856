"""What a dataset's page says of it beyond its content."""

import json
import secrets
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from dmlex_ld.findings import Finding, Severity, UsageError
from dmlex_ld.formats.common.values import normalised
from dmlex_ld.store.disk.layout import replace_file
from dmlex_ld.store.disk.records import damage_reported
from dmlex_ld.store.names import ABOUT

_FILE = "particulars.json"
_SHOWN_PER_CODE = 5


def checked_about(about: Mapping[str, str]) -> dict[str, str]:
    if unknown := about.keys() - ABOUT:
        raise UsageError(f"a dataset has no {min(unknown)}; give any of: {', '.join(ABOUT)}")
    return {key: normalised(text) for key, text in about.items()}


@dataclass(frozen=True, slots=True)
class DatasetMetadata:
    given: dict[str, str] = field(default_factory=dict)
    """The title, license, publisher and citation from `load`. They last until given again."""
    warning_counts: dict[str, int] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    """The first few of each code, without the file's name, which is not the visitor's business."""
    changes: str = ""
    """How it differs from the dataset that it replaced."""
    part_of: str = ""
    """The name given to its file, if that held several dictionaries."""
    axioms: str = ""
    """From `load --axioms`, as N-Triples. They last until others are given."""
    alphabet: str = ""
    front_matter: str = ""
    """In Markdown. It and the alphabet last until others are given."""
    suppliers: list[dict[str, Any]] = field(default_factory=list)
    """From `load --supplier`. They last until others are given."""
    revision: str = field(default_factory=lambda: secrets.token_hex(6))
    """New whenever the content may be."""

    @classmethod
    def of(
        cls, given: Mapping[str, str], findings: Sequence[Finding], part_of: str
    ) -> "DatasetMetadata":
        warnings = [finding for finding in findings if finding.severity is Severity.WARNING]
        shown: dict[str, list[str]] = {}
        for each in warnings:
            if len(group := shown.setdefault(each.code, [])) < _SHOWN_PER_CODE:
                group.append(": ".join(filter(None, (each.object, each.message))))
        return cls(
            dict(given), dict(Counter(each.code for each in warnings)), shown, part_of=part_of
        )

    @classmethod
    def read(cls, folder: Path) -> "DatasetMetadata":
        with damage_reported(folder / _FILE):
            return cls(**json.loads((folder / _FILE).read_bytes()))

    def write(self, folder: Path) -> None:
        replace_file(folder / _FILE, json.dumps(asdict(self), indent=2))
