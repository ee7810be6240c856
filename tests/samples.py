"""The files that tests read, and DMLex JSON in a form that can be compared."""

import json
from pathlib import Path

import pytest

from dmlex_ld.formats.dmlex.json.writer import to_json
from dmlex_ld.formats.files import read_file, write_stream
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.recipe import Recipe

PROJECT = Path(__file__).parent.parent
EXAMPLE = PROJECT / "examples" / "birds.xml"
EXAMPLE_NUMBERS = range(25)
BASE = "http://example.org/d"

_UNORDERED = ("entries", "relations", "sameAs", "headwordExplanations", "etymonLanguages")


def shared(relative):
    """Return a path in the reference material beside the checkout, or skip the test."""
    path = PROJECT.parent / "shared" / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}")
    return path


def official(number, extension):
    return shared(f"data/dmlex/examples/{number}.{extension}")


def official_json(number):
    return without_empty(json.loads(official(number, "json").read_text(encoding="utf-8")))


def without_empty(value):
    """An empty array says the same as none."""
    if isinstance(value, dict):
        return {name: without_empty(member) for name, member in value.items() if member != []}
    return [without_empty(item) for item in value] if isinstance(value, list) else value


def unordered(value):
    """Sort the arrays whose objects have no listingOrder in DMLex."""
    if isinstance(value, list):
        return [unordered(item) for item in value]
    if not isinstance(value, dict):
        return value
    result = {name: unordered(member) for name, member in value.items()}
    for name, member in result.items():
        if name in _UNORDERED or name.endswith(("Tags", "Types", "Markers")):
            member.sort(key=lambda item: json.dumps(item, sort_keys=True))
    return result


def saved(folder, content, name="dictionary.json"):
    """Write text, bytes or a JSON value to a file, and return its path."""
    if not isinstance(content, str | bytes):
        content = json.dumps(content, ensure_ascii=False)
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def as_json(path, **options):
    """Read a file of one root, unvalidated, as DMLex JSON."""
    (dictionary,) = read_file(path, Recipe(**options)).dictionaries
    (root,) = dictionary.roots()
    return to_json(root)


def rewritten(path, format_name, folder):
    """Write a file again in another format, unvalidated. Return the new path and the findings."""
    dictionaries = read_file(path).dictionaries
    bases = [BASE + (str(index) if index else "") for index in range(len(dictionaries))]
    chosen = FORMATS[format_name]
    output = folder / f"rewritten-{path.stem}.{chosen.extensions[0]}"
    with output.open("wb") as stream:
        return output, write_stream(dictionaries, stream, chosen, bases)


def codes_of(findings, severity=None):
    return sorted(f.code for f in findings if severity in (None, f.severity))


OF_DATASETS = "GRAPH ?g { ?s ?p ?o } FILTER (!STRENDS(STR(?g), '/void'))"
"""A pattern for all quads but the catalogue's."""
