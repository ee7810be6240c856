"""A linguist's queries on the large dictionary: through /sparql, beside Oxigraph and Virtuoso.

Give it the store that `python -m benchmarks --keep STORE` left. Each figure is the best of two
runs over HTTP, or one run where that takes over two seconds.
"""

import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pyoxigraph
import requests

import dmlex_ld
from benchmarks.measuring import DATA, print_table, served
from benchmarks.serving import running
from dmlex_ld.model.terms import PREFIXES
from tests.engines import started

PATIENCE = 30
_PROLOGUE = "".join(f"PREFIX {name}: <{iri}> " for name, iri in PREFIXES.items())
_WORD = "ontolex:canonicalForm/ontolex:writtenRep ?w"
WITH_SEARCH = {
    "prefix": f'SELECT ?w {{?e search:headword "under*"; {_WORD}}}',
    "suffix": f'SELECT ?w {{?e search:headword "*ology"; {_WORD}}}',
    "in-definition": 'SELECT ?w ?d {?e search:definition "marsh*"; rdfs:label ?w; '
    'ontolex:sense/skos:definition ?d FILTER(CONTAINS(?d, "marsh"))}',
}


def seconds(url: str, query: str) -> float:
    """Return infinity for an error, or for no answer in time."""
    times: list[float] = []
    with requests.Session() as session:
        session.trust_env = False
        while len(times) < 2 and sum(times) < 2:
            start, accept = time.perf_counter(), {"Accept": "application/sparql-results+json"}
            try:
                form = {"query": _PROLOGUE + query}
                session.post(url, form, headers=accept, timeout=PATIENCE).raise_for_status()
            except requests.RequestException:
                return float("inf")
            times.append(time.perf_counter() - start)
    return min(times)


def fill_virtuoso(store: Path, folder: Path) -> None:
    generation = dmlex_ld.open_store(store).generation()
    generation.graph.dump(folder / "all.nq", pyoxigraph.RdfFormat.N_QUADS)
    port = (folder / "virtuoso.ini").read_text().partition("127.0.0.1:")[2].split()[0]
    script = "exec=ld_dir('.', 'all.nq', 'urn:all'); rdf_loader_run(); checkpoint;"
    subprocess.run(["isql-vt", port, "dba", "dba", script], check=True, stdout=subprocess.DEVNULL)


def main(store: Path) -> None:
    lines = (DATA.parent / "cases" / "queries" / "workload.tsv").read_text("utf-8").splitlines()
    workload = {row[0]: row[2] for row in (line.split("\t") for line in lines[1:])}
    with served(store) as port:
        url = f"http://127.0.0.1:{port}/sparql"
        seconds(url, 'ASK { ?e search:headword "a" OPTIONAL { ?e a ?c } }')  # Processes start.
        ours = {name: seconds(url, query) for name, query in workload.items()}
        searched = {name: seconds(url, query) for name, query in WITH_SEARCH.items()}
    graph, plain = dmlex_ld.open_store(store).generation().graph_folder, {}
    command = Path(sys.executable).with_name("oxigraph"), "serve-read-only", "--location", graph
    for name, query in workload.items():  # It cannot cancel a query, so each has a new server.
        with running(*command, "--union-default-graph", "--bind", "127.0.0.1:") as port:
            plain[name] = seconds(f"http://127.0.0.1:{port}/query", query)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        engine = stack.enter_context(started("virtuoso", folder, rows=10**6, buffers=340_000))
        fill_virtuoso(store, folder)
        virtuoso = {name: seconds(engine.query_url, query) for name, query in workload.items()}

    def shown(times: dict[str, float], name: str) -> str:
        return (
            "" if name not in times else f"{times[name]:.3f} s".replace("inf", f"over {PATIENCE}")
        )

    print_table(
        ("Query", "dmlex-ld", "Oxigraph", "Ratio", "Virtuoso", "With `search:`"),
        *(
            (
                *(name, shown(ours, name), shown(plain, name)),
                f"{ours[name] / min(plain[name], PATIENCE):.2f}",
                *(shown(virtuoso, name), shown(searched, name)),
            )
            for name in workload
        ),
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
