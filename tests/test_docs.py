"""The manual names all that users can rely on, and its examples work."""

import re
import shutil
import subprocess
import sys
from argparse import _SubParsersAction

import pytest

import dmlex_ld
from dmlex_ld.cli.arguments import parser
from tests.samples import PROJECT

PAGES = {
    path: path.read_text(encoding="utf-8")
    for path in (PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md")))
}
MANUAL = "\n".join(PAGES.values())
COMMANDS = next(a for a in parser()._actions if isinstance(a, _SubParsersAction)).choices


def page(name):
    return PAGES[PROJECT / "docs" / name]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_and_option_is_documented(command):
    assert f"| `{command}" in page("commands.md")
    options = {o for a in COMMANDS[command]._actions for o in a.option_strings} - {"-h"}
    assert {option for option in options if not re.search(f"`{option}[ `]", MANUAL)} == set()


def test_each_public_name_is_documented_and_can_be_imported():
    for name in dmlex_ld.__all__:
        assert f"`{name}`" in page("python.md")
        assert getattr(dmlex_ld, name).__name__ == name


def undocumented_routes(app):
    """Compare whole routes, with a star for each variable part and for a dataset's IRI."""
    documented = {"/*"}  # Any IRI.
    for code in re.findall(r"`(D?/[^`? ]*)[^`]*`", page("http.md")):
        documented.add(re.sub(r"\{[^}]*\}|\b[A-Z]+\b", "*", re.sub("^D", "/D", code)))
    routes = {re.sub("<[^>]*>", "*", rule.rule) for rule in app.url_map.iter_rules()}
    return routes - documented


def test_each_route_is_documented(tmp_path):
    assert undocumented_routes(dmlex_ld.create_app(tmp_path, suggestions=True)) == set()


@pytest.mark.parametrize("route", ["/<name>/plim", "/elexis/plim", "/-/static/<a>/b", "/sea"])
def test_a_route_that_is_not_documented_is_noticed(tmp_path, route):
    app = dmlex_ld.create_app(tmp_path)
    app.add_url_rule(route, "new", str)
    assert re.sub("<[a-z]*>", "*", route) in undocumented_routes(app)


def test_the_contents_list_each_page_and_no_link_is_broken():
    for path, text in PAGES.items():
        assert path.name == "README.md" or f"({path.name})" in page("README.md")
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
            assert (path.parent / target).exists(), f"{path.name} links to {target}"


def test_the_python_example_runs(tmp_path):
    shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    code = re.search(r"```python\n(.*?)```", page("python.md"), re.DOTALL)[1]
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert "https://example.org/birds/id/duck-meat" in printed.split()
