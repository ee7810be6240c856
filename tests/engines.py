"""External SPARQL stores, started on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
import requests

from dmlex_ld import Endpoint
from tests.samples import shared

ROW_LIMIT = 300
_VIRTUOSO = """[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
NumberOfBuffers = {buffers}
DirsAllowed = .
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 20
[SPARQL]
ResultSetMaxRows = {rows}
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as bound:
        return bound.getsockname()[1]


def java_classes(*patterns):
    """Return a class path of Debian's jars."""
    found = [sorted(Path("/usr/share/java").glob(f"{each}.jar")) for each in patterns]
    if not (shutil.which("javac") and all(found)):
        pytest.skip("needs a JDK, libapache-jena-java and librdf4j-java")
    return os.pathsep.join(str(jar) for jars in found for jar in jars)


@contextmanager
def started(name, folder, rows=ROW_LIMIT, buffers=5000):
    """Yield an engine's Endpoint. Virtuoso's user and password are both dba."""
    port = free_port()
    root = f"http://127.0.0.1:{port}"
    if name == "oxigraph":
        program = shutil.which("oxigraph", path=Path(sys.executable).parent)
        arguments = ["serve", "--location", folder, "--bind", f"127.0.0.1:{port}"]
        endpoint = Endpoint(f"{root}/query", f"{root}/store")
    elif name == "jena":  # RDF4J's parser sees each query first.
        java_classes("jena-arq")
        program, arguments = (
            "bash",
            [
                shared("engines/start-jena.sh"),
                str(port),
                folder,
                "-Drdf4j=true",
                "-Dsun.net.httpserver.nodelay=true",
            ],
        )
        endpoint = Endpoint(f"{root}/ds/sparql", f"{root}/ds/data")
    else:
        program, arguments = shutil.which("virtuoso-t"), ["+foreground"]
        settings = _VIRTUOSO.format(sql=free_port(), http=port, rows=rows, buffers=buffers)
        (folder / "virtuoso.ini").write_text(settings)
        endpoint = Endpoint(f"{root}/sparql", f"{root}/sparql-graph-crud-auth")
    if program is None:
        pytest.skip(f"needs the {name} server")
    with subprocess.Popen(
        [program, *arguments], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as server:
        try:
            _wait_for(endpoint, server)
            yield endpoint
        finally:
            server.kill()


def _wait_for(endpoint, server):
    while server.poll() is None:
        with suppress(requests.RequestException), requests.Session() as session:
            session.trust_env = False
            if session.get(endpoint.query_url, params={"query": "ASK {}"}, timeout=60).ok:
                return
        time.sleep(0.1)
    raise AssertionError("the server ended")
