"""The speed of loading and reloading, each figure beside a baseline of the same run."""

import csv
import shutil
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path

from benchmarks import importing, serving
from benchmarks.measuring import (
    DATA,
    LARGE_DICTIONARY,
    NAME,
    RELEASE,
    Cost,
    bulk_load_cost,
    command_cost,
    load,
    print_table,
    release_cost,
)
from benchmarks.scale import save_json
from benchmarks.slices import save_a_tenth, save_edited

GENERATED_ENTRIES = 100_000
Row = tuple[str, ...]


def row(work: str, cost: Cost, against: str, baseline: Cost, target: float) -> Row:
    ratio = cost.seconds / baseline.seconds
    return work, *cost.cells(), f"{against}, {baseline.seconds:.1f} s", f"{ratio:.3g}", f"{target}"


def with_the_large_dictionary(folder: Path, store: Path) -> Iterator[Row]:
    whole = load(LARGE_DICTIONARY, store)
    oxigraph = bulk_load_cost(store, folder / "of-large")
    yield row("A whole load, from DMLex JSON", whole, "Oxigraph", oxigraph, 1.4)
    with chdir(folder):
        command_cost("init", "--store", store)
        building = command_cost("build", "--store", store)
    yield row("A `build` with nothing changed", building, "A whole load", whole, 0.01)

    release_cost("load", LARGE_DICTIONARY, "--name", NAME, "--store", folder / "released")
    *_, pages, released = serving.rates(store, folder / "released")
    rates = f"{pages:,.0f} a second", "", f"`{RELEASE}`, {released:,.0f} a second"
    yield "Entry pages, none twice", *rates, f"{pages / released:.3g}", "at least 1"
    shutil.rmtree(folder / "released")

    save_edited(folder / "edited.json.gz")
    again = load(folder / "edited.json.gz", store)
    yield row("A reload from JSON, 15 entries changed", again, "A whole load", whole, 0.08)

    save_a_tenth(folder / "tenth.json")
    alone, beside = (load(folder / "tenth.json", each, "tenth") for each in (folder / "s", store))
    removing = command_cost("remove", "tenth", "--store", store)
    yield row("Adding a tenth beside the whole", beside, "Loading it alone", alone, 2)
    yield row("Removing it there", removing, "Loading it alone", alone, 2)

    command_cost("export", NAME, folder / "large.xml", "--store", store)
    from_xml = load(folder / "large.xml", folder / "from-xml")
    yield row("A whole load, from DMLex XML", from_xml, "Oxigraph", oxigraph, 1.4)
    shutil.rmtree(folder / "from-xml")

    save_json(folder / "fourfold.json", 4)
    fourfold = load(folder / "fourfold.json", folder / "fourfold")
    yield row("Four times the entries", fourfold, "Once", whole, 4.4)
    shutil.rmtree(folder / "fourfold")


def with_generated_entries(folder: Path) -> Iterator[Row]:
    for name, save in (("CSV", importing.save_csv), ("TEI", importing.save_tei)):
        save(folder / name, GENERATED_ENTRIES)
        command_cost("convert", folder / name, folder / "same.xml")
        ours, xml = (
            command_cost("convert", folder / each, folder / "out.json")
            for each in (name, "same.xml")
        )
        yield row(
            f"Converting {GENERATED_ENTRIES:,} entries from {name}",
            ours,
            "From DMLex XML",
            xml,
            1.3,
        )
    whole = load(folder / "CSV", folder / "sheet", NAME, "--lang", "qaa")
    rows = list(importing.rows(GENERATED_ENTRIES))
    for cells in rows[1 :: GENERATED_ENTRIES // 15 + 1]:
        cells[4] += " again"
    with (folder / "CSV").open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(rows)
    again = load(folder / "CSV", folder / "sheet")
    yield row("A reload from that CSV, 15 entries changed", again, "Its whole load", whole, 0.08)


def with_the_wordnet(folder: Path) -> Iterator[Row]:
    ours = load(DATA / "wordnet" / "oewn.xml.gz", folder / "wordnet", "oewn")
    oxigraph = bulk_load_cost(folder / "wordnet", folder / "of-wordnet")
    yield row("The English wordnet", ours, "Oxigraph", oxigraph, 1.5)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="STORE", help="for other benchmarks")
    kept = parser.parse_args().keep
    print_table(("Work", "Time", "Memory", "Against", "Ratio", "Target"))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        store = (kept or folder / "store").resolve()
        for rows in (
            with_generated_entries(folder),
            with_the_wordnet(folder),
            with_the_large_dictionary(folder, store),
        ):
            for cells in rows:
                print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
