"""Follows the tutorial as a reader would, and compares what is printed with what it shows."""

import re
import shlex
import subprocess
from contextlib import ExitStack

import pytest

from tests.samples import PROJECT
from tests.serving import BASE_URL, COMMAND, serving

pytestmark = pytest.mark.slow

TUTORIAL = PROJECT / "docs" / "tutorial.md"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
COMMAND_AND_OUTPUT = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


class Reader:
    """Someone with a folder, a text editor and two terminals."""

    def __init__(self, folder, servers):
        self.folder = folder
        self.file = folder / "words.csv"
        self.servers = servers
        self.site = None

    def save(self, text):
        self.file.write_text(text, "utf-8")

    def edit(self, diff):
        lines = diff.splitlines(keepends=True)
        before = "".join(line[1:] for line in lines if not line.startswith("+"))
        after = "".join(line[1:] for line in lines if not line.startswith("-"))
        text = self.file.read_text("utf-8")
        assert text.count(before) == 1
        self.save(text.replace(before, after))

    def type(self, command):
        """Return what the terminal shows. The server has a free port in place of 8000."""
        program, *arguments = shlex.split(command)
        if program == "curl":
            return self.site.get(arguments[-1], "*/*").text
        assert program == "dmlex-ld"
        if arguments == ["serve"]:
            self.site = self.servers.enter_context(serving(self.folder / "dmlex-store"))
            return re.sub(r"http://\S+", BASE_URL, f"Serving on {self.site.url}")
        return subprocess.run(
            [*COMMAND, *arguments],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        ).stdout


@pytest.fixture
def reader(tmp_path, monkeypatch):
    monkeypatch.delenv("DMLEX_LD_STORE", raising=False)
    with ExitStack() as servers:
        yield Reader(tmp_path, servers)


def test_each_command_prints_what_the_tutorial_shows(reader):
    text = TUTORIAL.read_text("utf-8")
    for language, block in BLOCK.findall(text):
        if language == "csv":
            assert block == (PROJECT / "examples" / "words.csv").read_text("utf-8")
            reader.save(block)
        elif language == "diff":
            reader.edit(block)
        else:
            assert language == "console"
            for command, shown in COMMAND_AND_OUTPUT.findall(block):
                assert reader.type(command).splitlines() == shown.splitlines(), command

    assert "unyoya" in (reader.folder / "words.xml").read_text("utf-8")
    for address in re.findall(r"<(http://localhost\S+)>", text):
        assert reader.site.get(address, "text/html").ok, address
