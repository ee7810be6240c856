"""Killed loads, full disks and damaged files, through the real command and real HTTP.

With DMLEX_LD_ALL_FAULTS=1, a load is killed at every step and at 200 random moments, and each file
gets each kind of damage.
"""

import json
import os
import random
import shutil
import signal
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from itertools import count, cycle, product
from pathlib import Path

import psutil
import pytest

from tests.samples import saved
from tests.serving import serving_process
from tests.store import forked
from tests.store.forked import run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(sys.platform == "win32", reason="needs fork and SIGKILL"),
]

EXHAUSTIVE = bool(os.environ.get("DMLEX_LD_ALL_FAULTS"))
WORDS = [f"word{letter}" for letter in "abcdefghijkl"]
EDITED = {"full": len(WORDS), "patch": 2}
DEFINITIONS = "SELECT ?text { GRAPH <words> { ?definition dmlex:text ?text } }"
COUNT = "SELECT (COUNT(*) AS ?triples) { ?s ?p ?o }"


def edition(folder, number, kind="full"):
    """Write the dictionary with its first definitions, or all, marked with a number."""
    entries = [
        {"headword": word, "senses": [{"definitions": [{"text": text}]}]}
        for word, text in zip(WORDS, texts(number, kind), strict=True)
    ]
    return saved(folder, {"langCode": "en", "entries": entries}, "words.json")


def texts(number, kind="full"):
    marks = [number if position < EDITED[kind] else 0 for position in range(len(WORDS))]
    return [f"{word} in edition {mark}." for word, mark in zip(WORDS, marks, strict=True)]


def succeed(store, *arguments):
    done = run(*arguments, "--store", store)
    assert done.status == 0, done.errors
    return done.output


def published(store):
    return store / "generations" / json.loads((store / "store.json").read_text())["generation"]


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def shown(site, kind="full"):
    """Return the edition on the site, whose graph, index and source must agree."""
    found = sorted(row["text"] for row in site.select(DEFINITIONS))
    number = int(found[0].split()[-1].rstrip("."))
    assert found == texts(number, kind)
    assert found[0] in site.get("words/entry/worda~0~0", "text/html").text
    dump = site.get("words/dump.json").text
    assert all(text in dump for text in found)
    return number


@contextmanager
def visitors(site, kind="full"):
    """Ask for pages and queries all the while. Each answer must be one whole edition."""
    over = threading.Event()

    def visit():
        while not over.wait(0.05):
            assert site.get("words/entry/worda~0~0", "text/html").status_code == 200
            found = sorted(row["text"] for row in site.select(DEFINITIONS))
            assert found == texts(int(found[0].split()[-1].rstrip(".")), kind)

    with ThreadPoolExecutor() as threads:
        visiting = threads.submit(visit)
        try:
            yield
        finally:
            over.set()
        visiting.result()


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A store with every kind of file, and old generations for a load to prune."""
    folder = tmp_path_factory.mktemp("original")
    store = folder / "store"
    succeed(store, "load", edition(folder, 9), "--name", "other")
    succeed(store, "load", edition(folder, 9))
    succeed(store, "load", edition(folder, 0))
    succeed(store, "link", "words", "other")
    return store


@pytest.fixture
def store(original, tmp_path):
    return shutil.copytree(original, tmp_path / "store")


def steps_of_a_load(store, file):
    done = run("load", file, "--store", store, prepare=forked.print_steps)
    assert done.status == 0, done.errors
    return [line.split("\t")[1:] for line in done.errors.splitlines() if line.startswith("step")]


def pointer_move(steps, store):
    return steps.index(["os.rename", str(store / "store.json.part")])


@pytest.mark.parametrize("kind", EDITED)
def test_a_killed_load_leaves_one_whole_edition_and_the_next_cleans_up(store, tmp_path, kind):
    steps = steps_of_a_load(store, edition(tmp_path, 1, kind))
    assert any(event == "os.link" and path.endswith(".sst") for event, path in steps) == (
        kind == "patch"
    )
    move, outcomes = pointer_move(steps, store), set()
    stride = 1 if EXHAUSTIVE else len(steps) // 5
    points = sorted({*range(1, len(steps), stride), move, move + 1})
    with serving_process(store, "--workers", 2) as site, visitors(site, kind):
        for number, point in enumerate(points, 2):
            before, dying = shown(site, kind), partial(forked.die_at_step, point)
            done = run("load", edition(tmp_path, number, kind), "--store", store, prepare=dying)
            after = shown(site, kind)
            assert after in (before, number)
            outcomes.add((done.status, after == number))
            if after == before:  # Or the next load would spend its steps on clearing up.
                succeed(store, "load", edition(tmp_path, 100 + number, kind))
    assert {(-signal.SIGKILL, False), (-signal.SIGKILL, True)} <= outcomes
    succeed(store, "load", edition(tmp_path, 99, kind))
    assert len(list((store / "generations").iterdir())) == 3
    assert not list(store.rglob("*.part"))


def test_loads_killed_at_random_moments_lose_nothing(store, tmp_path):
    """Python's steps miss Oxigraph's own writes, which take most of a small load's time."""
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    chance, longest, kills = random.Random(13), 1.0, 0
    with serving_process(store, "--workers", 2) as site, visitors(site):
        for number in count(1):
            before, delay = shown(site), chance.uniform(0, longest)
            archive = tmp_path / "words.zip"
            with zipfile.ZipFile(archive, "w") as packed:  # It is unpacked in a temporary folder.
                packed.write(edition(tmp_path, number), "words.json")
                packed.writestr("audio/a.mp3", "")
            dying = partial(forked.die_after, delay, temporary)
            done = run("load", archive, "--store", store, prepare=dying)
            if done.status == 0:
                longest = delay * 1.2  # So the moments come to span just the load.
                assert shown(site) == number
            else:
                assert done.status == -signal.SIGKILL, done.errors
                assert shown(site) in (before, number)
                longest *= 1.05
                kills += 1
            if kills == (200 if EXHAUSTIVE else 8):
                break
    last = partial(forked.die_after, 600, temporary)
    assert run("load", archive, "--store", store, prepare=last).status == 0
    assert len(list((store / "generations").iterdir())) == 3
    assert [*store.rglob("*.part"), *temporary.iterdir()] == []


def test_a_killed_first_load_leaves_an_empty_store_that_takes_the_next(tmp_path):
    file = edition(tmp_path, 0)
    for point in (3, 6, 10, 20):
        store, dying = tmp_path / f"store-{point}", partial(forked.die_at_step, point)
        assert run("load", file, "--store", store, prepare=dying).status == -signal.SIGKILL
        assert succeed(store, "list") == ""
    succeed(store, "load", file)
    assert list((store / "generations").iterdir()) == [published(store)]


@pytest.mark.parametrize("kind", EDITED)
def test_every_file_is_on_disk_before_the_pointer_moves(store, tmp_path, kind):
    steps = steps_of_a_load(store, edition(tmp_path, 1, kind))
    move, generation = pointer_move(steps, store), published(store)
    synced = {int(inode) for event, inode in steps[:move] if event == "fsync"}
    needed = [*generation.rglob("*"), generation, generation.parent, store / "store.json"]
    assert [path for path in needed if path.stat().st_ino not in synced] == []
    assert steps[move + 1] == ["fsync", str(store.stat().st_ino)]


@pytest.mark.parametrize("kind", EDITED)
@pytest.mark.parametrize("size", [1000, 20_000, 70_000])
def test_a_full_disk_is_reported_and_changes_nothing(store, tmp_path, kind, size):
    before, full = contents(store), partial(forked.limit_file_size, size)
    done = run("load", edition(tmp_path, 1, kind), "--store", store, prepare=full)
    assert done.status == 1, done.errors
    assert f"cannot write to the store in {store}" in done.errors
    assert contents(store) == before


def open_besides_generations(server, store):
    """Count what is open, but for the files of kept generations, whose number comes and goes."""
    total = 0
    for process in [server, *server.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            files = [Path(each.path) for each in process.open_files()]
            kept = [f for f in files if f.is_relative_to(store / "generations") and f.exists()]
            total += process.num_fds() - len(kept)
    return total


def test_ten_publications_fail_no_request_and_leak_nothing(store, tmp_path):
    kind = "patch"  # It starts from the last generation's files, so it could pile them up.
    sizes, open_files = [], []
    # Of several web processes, one might get its first query, and so its query process, late.
    with serving_process(store, "--processes", 1, "--workers", 1) as site:
        server = psutil.Process(site.process.pid)
        for numbers in (range(1, 4), range(4, 14)):
            with visitors(site, kind):
                for number in numbers:
                    succeed(store, "load", edition(tmp_path, number, kind))
                    assert shown(site, kind) == number
            assert len(list((store / "generations").iterdir())) == 3
            sizes.append(sum(path.stat().st_size for path in store.rglob("*")))
            open_files.append(open_besides_generations(server, store))
    assert sizes[1] < sizes[0] * 1.15  # Compaction comes and goes, and forwards are kept.
    assert open_files[1] < open_files[0] + 10  # Not even one for each publication.


DAMAGE = {
    "missing": lambda file: file.unlink(),
    "emptied": lambda file: file.write_bytes(b""),
    "garbage": lambda file: file.write_bytes(b"\xa7?" * (file.stat().st_size // 2)),
}
FILES = {
    "../../store.json": "list",
    "manifest.json": "list",
    "graph/CURRENT": "query",
    "graph/MANIFEST-*": "query",
    "graph/*.sst": "query",
    "dataset-words/index.sqlite": "serve",
    "dataset-words/source.jsonl.gz": "export",
    "dataset-words/particulars.json": "serve",
    "dataset-words/to-other.links.jsonl.gz": "serve",
    "dataset-words/forwards.sqlite": "serve",
}
"""Each with a command that cannot do without it."""
CASES = list(product(FILES, DAMAGE) if EXHAUSTIVE else zip(FILES, cycle(DAMAGE)))
READERS = {
    "list": ["list"],
    "query": ["query", COUNT],
    "export": ["export", "words", "-", "--to", "json"],
    "serve": ["serve", "--port", 0],
}


def read(store, name):
    return run(*READERS[name], "--store", store, prepare=forked.stop_once_serving)


@pytest.fixture(scope="module")
def sound(original):
    return {name: read(original, name).output for name in ("query", "export")}


@pytest.mark.parametrize(("pattern", "damage"), CASES)
def test_damage_is_reported_with_a_remedy_that_mends_it(store, tmp_path, sound, pattern, damage):
    DAMAGE[damage](max(published(store).glob(pattern), key=lambda file: file.stat().st_size))
    outcomes = {name: read(store, name) for name in READERS}
    needy = outcomes[FILES[pattern]]
    assert needy.status == 1
    remedy = "`dmlex-ld load`" if "source" in pattern else "`dmlex-ld rebuild`"
    for name, done in outcomes.items():
        if done.status:
            assert (done.status, remedy in done.errors) == (1, True), done.errors
        elif name in sound:
            assert done.output == sound[name]

    # A load either mends the damage or names the remedy. It never passes damage on.
    loading = run("load", edition(tmp_path, 0), "--store", store)
    if "particulars" in pattern:  # Going on without its options could publish a private column.
        assert (loading.status, "--reset-options" in loading.errors) == (1, True)
        succeed(store, "load", edition(tmp_path, 0), "--reset-options")
    elif loading.status:
        assert (loading.status, "`dmlex-ld rebuild`" in loading.errors) == (1, True), loading.errors
        rebuilding = run("rebuild", "--store", store)
        assert rebuilding.status == 0, rebuilding.errors
        if "links" in pattern:
            assert "`dmlex-ld link`" in rebuilding.errors
            succeed(store, "link", "words", "other")
    assert read(store, "serve").status == 0
    assert {name: read(store, name).output for name in sound} == sound


def test_rebuild_mends_all_derived_files_at_once(store, sound):
    for pattern in FILES.keys() - {name for name in FILES if name.endswith(".gz")}:
        for file in list((store / "generations").glob(f"000004-*/{pattern}")):
            DAMAGE["garbage"](file)
    succeed(store, "rebuild")
    assert {name: read(store, name).output for name in sound} == sound


def test_backups_taken_during_loads_restore_one_whole_edition(store, tmp_path):
    def load_editions():
        for number in range(1, 5):
            succeed(store, "load", edition(tmp_path, number))

    backups = []
    with serving_process(store) as site, visitors(site), ThreadPoolExecutor() as threads:
        loading = threads.submit(load_editions)
        while not loading.done():
            backups.append(tmp_path / f"backup-{len(backups)}")
            succeed(store, "backup", backups[-1])
        loading.result()
    shutil.rmtree(store)
    backups[len(backups) // 2].rename(store)
    with serving_process(store) as site:
        assert shown(site) in range(5)
        succeed(store, "load", edition(tmp_path, 5))
        assert shown(site) == 5


def test_two_servers_on_read_only_copies_answer_alike_and_write_nothing(store, tmp_path):
    replicas = tmp_path / "replicas"
    for name in "ab":
        succeed(store, "backup", replicas / name)
    for path in replicas.rglob("*"):
        path.chmod(0o555 if path.is_dir() else 0o444)
    before = contents(replicas)
    with serving_process(replicas / "a") as first, serving_process(replicas / "b") as second:
        assert shown(first) == shown(second) == 0
        for place in ("healthz", "words/entry/worda~0~0", "search?q=word"):
            one, other = first.get(place, "text/html"), second.get(place, "text/html")
            assert one.ok
            assert (one.text, one.headers["ETag"]) == (other.text, other.headers["ETag"])
    assert contents(replicas) == before
