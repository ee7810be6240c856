"""How long one client waits for the pages of a served store.

Give it a store that has the large dictionary, and that dataset's name.
"""

import http.client
import random
import statistics
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

import dmlex_ld
from benchmarks.measuring import print_table, served

_SAMPLES = 1000
_HARD_WORDS = ("bank", "run", "break", "cut", "person", "city", "be", "law", "genus", "the", "a")


def times(port: int, paths: Iterable[str]) -> list[float]:
    connection, found = http.client.HTTPConnection("127.0.0.1", port), []
    for path in paths:
        start = time.perf_counter()
        connection.request("GET", path, headers={"Accept": "text/html,*/*;q=0.8"})
        response = connection.getresponse()
        response.read()
        found.append((time.perf_counter() - start) * 1000)
        if response.status not in (200, 404):
            sys.exit(f"{path} got the status {response.status}")
    return found


def main(store: Path, name: str) -> None:
    index = dmlex_ld.open_store(store).generation().indexes[name]
    entries = index.in_order(10**9, 0)
    drawn = random.Random(1).sample(entries, _SAMPLES)
    busiest = index.rows(
        "SELECT entries.path FROM members JOIN entries ON number = entry "
        "GROUP BY entry ORDER BY COUNT(*) DESC LIMIT 20"
    )
    hard = [entry.path for entry in entries if entry.headword in _HARD_WORDS]
    typed = [quote(e.headword[: n % 6 + 1]) for n, e in enumerate(drawn)]
    searched = [*typed[:200], *_HARD_WORDS, *(quote(f"{e.headword}qz") for e in drawn[:100])]
    kinds = {
        "Baseline: `/healthz`": ["/healthz"] * _SAMPLES,
        "Entries, drawn at random": [f"/{name}{entry.path}" for entry in drawn],
        "Suggestions": [f"/-/suggest?q={text}" for text in typed],
        "The longest entries": [f"/{name}{path}" for path in (*hard, *(row[0] for row in busiest))],
        "Searches, some misspelt or filtered": [
            *(f"/search?q={text}" for text in searched),
            *(f"/search?q={word}&pos=adverb" for word in _HARD_WORDS),
        ],
        "A to Z": [f"/{name}/index?letter={quote(each)}" for each in index.summary["letters"]],
        "Catalogue, dataset, sitemaps, data views, errors": [
            *(
                "/",
                f"/{name}",
                f"/{name}?view=data",
                "/.well-known/void",
                "/sparql",
                "/sitemap.xml",
            ),
            *(f"/-/sitemap/{name}/{number}.xml" for number in (1, 27)),
            *(f"/{name}{path}?view=data" for path in hard),
            *(f"/{name}/index?letter=S&page=40", f"/{name}/id/qqq", "/search?q=s&page=100"),
        ],
    }
    rows = []
    with served(store) as port:
        for kind, paths in kinds.items():
            found = sorted(times(port, paths))
            figures = statistics.median(found), found[len(found) * 95 // 100], found[-1]
            rows.append((kind, str(len(found)), *(f"{figure:.1f} ms" for figure in figures)))
    print_table(("Pages", "Requests", "Median", "p95", "Slowest"), *rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
