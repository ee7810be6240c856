"""The file with a dataset's census."""

import json
from collections import Counter
from pathlib import Path

from dmlex_ld.derive.census import Census
from dmlex_ld.store.disk.records import damage_reported

_FILE = "census.json"


def write_census(folder: Path, census: Census) -> None:
    (folder / _FILE).write_text(json.dumps(vars(census), sort_keys=True, default=sorted), "utf-8")


def read_census(folder: Path) -> Census:
    with damage_reported(folder / _FILE, "Run `dmlex-ld rebuild`"):
        stored = json.loads((folder / _FILE).read_bytes())
        elsewhere = {space: set(properties) for space, properties in stored["elsewhere"].items()}
        return Census(Counter(stored["properties"]), Counter(stored["classes"]), elsewhere)
