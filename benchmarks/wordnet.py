"""Loading the English wordnet, and translating an Abui word through it.

The store is kept in the folder given, for `benchmarks.linking`.
"""

import statistics
import sys
import tempfile
import time
from pathlib import Path

import dmlex_ld
from benchmarks.measuring import DATA, bulk_load_cost, command_cost, print_table, python_cost

ENGLISH, ABUI = DATA / "wordnet" / "oewn.xml.gz", DATA / "wordnet" / "abwn.xml"
_WN_ADD = "import sys, wn; wn.config.data_directory = sys.argv[1]; wn.add(sys.argv[2], None)"


def translation_times(store: dmlex_ld.Store) -> list[float]:
    """Return the milliseconds that each Abui word takes."""
    query = "SELECT DISTINCT ?word { GRAPH <abwn/ontolex> { ?entry skos:hiddenLabel ?word } }"
    times, translated = [], 0
    for row in list(store.query(query)):
        start = time.perf_counter()
        translated += bool(list(store.named_query("ili-translations", word=row["word"].value)))
        times.append((time.perf_counter() - start) * 1000)
    print(f"{translated:,} of {len(times):,} Abui words were translated")
    return times


def main(store: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        ours = command_cost("load", ENGLISH, "--store", store)
        quads = sum(dataset.triples for dataset in dmlex_ld.open_store(store).datasets())
        baseline = bulk_load_cost(store, Path(folder, "quads"))
        library = python_cost("-c", _WN_ADD, folder, ENGLISH)
    costs = {
        "Oxigraph: bulk load and optimize": baseline,
        "`dmlex-ld load`": ours,
        "`wn.add`": library,
    }
    print_table(
        (f"{quads:,} quads", "Time", "Memory", "Time ratio"),
        *((name, *c.cells(), f"{c.seconds / baseline.seconds:.2f}") for name, c in costs.items()),
    )
    dmlex_ld.load(store, ABUI)
    times = translation_times(dmlex_ld.open_store(store))
    print(f"median {statistics.median(times):.1f} ms, slowest {max(times):.1f} ms")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
