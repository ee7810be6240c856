"""Serves a dictionary with the installed command, and asks for a word in every way."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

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
            assert "font" in fetch(f"{site}-/static/site.css")
            assert "ontolex:canonicalForm" in fetch(f"{site}birds/id/goose?format=turtle")
            assert json.loads(fetch(f"{site}sparql?{urlencode({'query': QUERY})}"))["boolean"]
        finally:
            server.terminate()
    lookup = [COMMAND, "query", "--name", "lookup", "--param", "word=goose"]
    assert b"long neck" in subprocess.check_output(lookup, cwd=folder)
print("It works.")
