"""How long the command takes when it has little to do, beside Python doing nothing."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.measuring import print_table

SMALL = Path(__file__).parent.parent / "examples" / "birds.xml"


def seconds(*arguments: object) -> float:
    times = []
    for _ in range(9):
        start = time.perf_counter()
        subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


if __name__ == "__main__":
    baseline = seconds("-c", "pass")
    found = {
        "`python -c pass`": baseline,
        "`dmlex-ld --help`": seconds("-m", "dmlex_ld", "--help"),
        "`dmlex-ld validate examples/birds.xml`": seconds("-m", "dmlex_ld", "validate", SMALL),
    }
    print_table(
        ("Command", "Median of 9", "Ratio"),
        *((name, f"{each:.2f} s", f"{each / baseline:.0f}") for name, each in found.items()),
    )
