"""Tries the installed command: it serves, queries, converts to SQL and back, and reads each format.

Usage: main_job.py DICTIONARY SAMPLES
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

from dmlex_ld.formats.registry import READABLE

COMMAND = Path(sys.executable).with_name("dmlex-ld")
QUERY = (
    'ASK { ?entry dmlex:headword "goose" ; ontolex:canonicalForm/ontolex:writtenRep "goose"@en }'
)


def fetch(url):
    with build_opener(ProxyHandler({})).open(url, timeout=30) as response:
        return response.read().decode()


with tempfile.TemporaryDirectory() as folder:
    serve = [COMMAND, "serve", sys.argv[1], "--port", "0"]
    with subprocess.Popen(serve, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
        try:
            site = next(line.split()[-1] for line in server.stdout if line.startswith("Serving"))
            assert "long neck" in fetch(f"{site}birds/id/goose")
            assert "goose" in fetch(f"{site}birds/index?letter=G")
            assert "font" in fetch(f"{site}-/static/site.css")
            assert "ontolex:canonicalForm" in fetch(f"{site}birds/id/goose?format=turtle")
            assert json.loads(fetch(f"{site}sparql?{urlencode({'query': QUERY})}"))["boolean"]
        finally:
            server.terminate()
    lookup = [COMMAND, "query", "--name", "lookup", "--param", "word=goose"]
    assert b"long neck" in subprocess.check_output(lookup, cwd=folder)
    for source, target in (
        (sys.argv[1], "direct.json"),
        (sys.argv[1], "script.sql"),
        ("script.sql", "database.sqlite"),
        ("database.sqlite", "through-sql.json"),
    ):
        subprocess.check_call([COMMAND, "convert", source, target], cwd=folder)
    assert Path(folder, "through-sql.json").read_bytes() == Path(folder, "direct.json").read_bytes()
for name in READABLE:
    sample = Path(sys.argv[2], name, "sample")
    convert = [COMMAND, "convert", sample, "-", "--from", name, "--to", "json"]
    done = subprocess.run(convert, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, f"{name} is not read: {done.stderr}"
    (entry,) = json.loads(done.stdout)["entries"]
    assert entry["headword"] == "plim" and "a shallow basket" in done.stdout, f"{name}: {entry}"
print("It works.")
