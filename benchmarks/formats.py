"""The large dictionary's round trip through each serialization, whole and a tenth of it.

Arguments choose formats. A PostgreSQL URL among them is a scratch database to overwrite.
"""

import hashlib
import json
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measuring import LARGE_DICTIONARY, print_table, python_cost
from benchmarks.slices import save_a_tenth
from dmlex_ld import exporting, pipeline
from dmlex_ld.capacity import collection_paused
from dmlex_ld.document import reading_of
from dmlex_ld.formats.dmlex.json.writer import to_json

SERIALIZATIONS = ("xml", "json", "nvh", "sqlite", "sql")
RDF_SYNTAXES = ("turtle", "ntriples", "nquads", "trig", "rdfxml", "jsonld")


def digest(document: pipeline.Document) -> str:
    """Of all content. Entries and relations have no order in DMLex, so they are sorted."""
    root = reading_of(document).dictionaries[0].root
    parts = [repr(to_json(child)) for children in root.children.values() for child in children]
    return hashlib.sha256(repr((sorted(root.values.items()), sorted(parts))).encode()).hexdigest()


def round_trip(source: str, target: str, name: str, result: str) -> None:
    """Runs in a process of its own, so that its memory can be measured."""
    with collection_paused():
        document = pipeline.read(source)
        expected, start = digest(document), time.perf_counter()
        exporting.write(document, target, format=name or None, overwrite=True)
        writing = time.perf_counter() - start
        del document
        start = time.perf_counter()
        again = pipeline.read(target)
        reading = time.perf_counter() - start
        Path(result).write_text(json.dumps([writing, reading, digest(again) == expected]))


def measured(source: Path, name: str, folder: Path) -> tuple[float, float, float]:
    target, result = folder / "written", folder / "result.json"
    code = "import sys, benchmarks.formats as it; it.round_trip(*sys.argv[1:])"
    cost = python_cost(
        "-c", code, source, *((name, "") if "://" in name else (target, name)), result
    )
    target.unlink(missing_ok=True)
    writing, reading, unchanged = json.loads(result.read_text())
    if not unchanged:
        sys.exit(f"the dictionary changed on its way through {name}")
    return writing, reading, cost.gigabytes


def main(names: list[str]) -> None:
    rows, baseline = [], 0.0
    with tempfile.TemporaryDirectory() as folder:
        tenth = Path(folder, "tenth.json")
        save_a_tenth(tenth)
        for name in dict.fromkeys(["xml", *names]):
            writing, reading, memory = measured(LARGE_DICTIONARY, name, Path(folder))
            total, small = writing + reading, sum(measured(tenth, name, Path(folder))[:2])
            baseline = baseline or total
            figures = f"{writing:.1f} s", f"{reading:.1f} s", f"{memory:.2f} GB"
            ratios = f"{total / baseline:.2f}", f"{total / small:.1f}"
            rows.append((name.partition("://")[0], *figures, *ratios))
            print(*rows[-1], file=sys.stderr)
    print_table(("Format", "Writing", "Reading", "Memory", "Times XML", "Times a tenth"), *rows)


if __name__ == "__main__":
    main(sys.argv[1:] or [*SERIALIZATIONS, *RDF_SYNTAXES])
