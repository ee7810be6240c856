"""Static hosts: Python's own file server, as the least that one does, and nginx."""

import shutil
import socket
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urldefrag, urljoin

import html5lib
import pytest
import requests

CONFIGURATION = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log off;
    %s
    server { listen 127.0.0.1:%d; %s }
}
"""


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def send_error(self, code, *_):
        page = Path(self.directory, "404.html")
        self.send_response(code)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        if page.exists() and self.command == "GET":
            self.wfile.write(page.read_bytes())


@contextmanager
def hosting(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found if found and sys.platform != "win32" else pytest.skip(f"needs {name}")


@contextmanager
def nginx(folder, directives):
    """Yield its address and its process."""
    command = [program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = " ".join(f"{kind}_temp_path {kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(CONFIGURATION % (paths, port, directives))
    with subprocess.Popen(command) as process:
        try:
            while not (folder / "nginx.pid").exists():  # It is written once the port is open.
                assert process.poll() is None, "nginx did not start"
                time.sleep(0.02)
            yield f"http://127.0.0.1:{port}/", process
        finally:
            process.terminate()


def crawl(start):
    """Return the status of every address on the host that links lead to."""
    statuses, waiting = {}, {start}
    with requests.Session() as session:
        session.trust_env = False
        while waiting:
            address = waiting.pop()
            answer = session.get(address, timeout=60)
            statuses[address] = answer.status_code
            if answer.headers["Content-Type"].startswith("text/html"):
                for element in html5lib.parse(answer.content).iter():
                    link = element.get("href") or element.get("src") or element.get("action") or ""
                    target = urldefrag(urljoin(answer.url, link))[0]
                    if target.startswith(urljoin(start, "/")) and target not in statuses:
                        waiting.add(target)
    return statuses
