"""What the store keeps of a dataset beyond its content: its recipe, and what its page says."""

import json
import secrets
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from dmlex_ld.files.values import normalised
from dmlex_ld.findings import Finding, Severity, UsageError
from dmlex_ld.recipe import ABOUT, Recipe
from dmlex_ld.store.disk.layout import replace_file
from dmlex_ld.store.disk.records import damage_reported

PARTICULARS = "particulars.json"
_SHOWN_PER_CODE = 5


def checked_about(about: Mapping[str, str]) -> dict[str, str]:
    if unknown := about.keys() - ABOUT:
        raise UsageError(f"a dataset has no {min(unknown)}; give any of: {', '.join(ABOUT)}")
    return {key: normalised(text) for key, text in about.items()}


@dataclass(frozen=True, slots=True)
class DatasetMetadata:
    recipe: Recipe = field(default_factory=Recipe)
    inputs: list[str] = field(default_factory=list)
    """The files that it was made from, which no output may replace. They are never published."""
    digests: dict[str, str] = field(default_factory=dict)
    """Of those files, by their paths, so that a project's build can tell what has changed."""
    warning_counts: dict[str, int] = field(default_factory=dict)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    """The first few of each code, without the file's name, which is not the visitor's business."""
    changes: str = ""
    """How it differs from the dataset that it replaced."""
    part_of: str = ""
    """The name given to its file, if that held several dictionaries."""
    axioms: str = ""
    """As N-Triples. This and the next two are what the recipe's files held."""
    front_matter: str = ""
    """In Markdown."""
    suppliers: list[dict[str, Any]] = field(default_factory=list)
    revision: str = field(default_factory=lambda: secrets.token_hex(6))
    """New whenever the content may be."""

    @property
    def alphabet(self) -> str:
        return self.recipe.alphabet or ""

    def shows_the_same(self, other: "DatasetMetadata") -> bool:
        """Tell whether the two describe a dataset alike, wherever its files were."""

        def shown(each: DatasetMetadata) -> tuple[object, ...]:
            return each.recipe.about, each.alphabet, each.axioms, each.front_matter, each.suppliers

        return shown(self) == shown(other)

    def without(self, options: Collection[str]) -> "DatasetMetadata":
        """Return it without what the files of some options held."""
        held = {"axioms", "front_matter", "suppliers"}.intersection(options)
        return replace(self, **{name: getattr(DatasetMetadata(), name) for name in held})

    def with_warnings(self, findings: Sequence[Finding]) -> "DatasetMetadata":
        warnings = [finding for finding in findings if finding.severity is Severity.WARNING]
        shown: dict[str, list[str]] = {}
        for each in warnings:
            if len(group := shown.setdefault(each.code, [])) < _SHOWN_PER_CODE:
                group.append(": ".join(filter(None, (each.object, each.message))))
        counts = dict(Counter(each.code for each in warnings))
        return replace(self, warning_counts=counts, warnings=shown)

    @classmethod
    def read(cls, folder: Path) -> "DatasetMetadata":
        with damage_reported(folder / PARTICULARS):
            stored = dict(json.loads((folder / PARTICULARS).read_bytes()))
            return cls(recipe=Recipe.of(dict(stored.pop("recipe", None))), **stored)

    def write(self, folder: Path) -> None:
        recipe = {"source": self.recipe.source, **self.recipe.given()}
        replace_file(folder / PARTICULARS, json.dumps(asdict(self) | {"recipe": recipe}, indent=2))
