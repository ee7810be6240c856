"""What the targets that read files share."""

import io
from pathlib import Path

from dmlex_ld.findings import DmlexError
from dmlex_ld.formats.files import read_file, write_stream
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.recipe import Recipe

EXAMPLE = Path(__file__).parent.parent / "examples" / "birds.xml"


def saved(folder, data, name="input"):
    path = folder / name
    path.write_bytes(data)
    return path


def read(data, folder, **options):
    """Return the reading, or None for a refusal. Any other exception is a fault."""
    try:
        reading = read_file(saved(folder, data), Recipe(**options))
    except DmlexError as error:
        assert str(error).encode(), "a refusal has a message that can be printed"
        return None
    for finding in reading.findings():
        assert str(finding).encode()
    return reading


def written(dictionaries, format_name):
    stream = io.BytesIO()
    bases = [f"http://example.org/{number}" for number in range(len(dictionaries))]
    write_stream(dictionaries, stream, FORMATS[format_name], bases)
    return stream.getvalue()


def example(format_name):
    return written(read_file(EXAMPLE).dictionaries, format_name)
