"""Names a file for SQLite, which takes options such as `mode=ro` in a URI only."""

import os
from pathlib import PurePath
from urllib.parse import quote


def sqlite_uri(path: PurePath) -> str:
    """Return the URI of an absolute path.

    `Path.as_uri` makes the server of a Windows network path the URI's host, which SQLite refuses.
    """
    text = path.as_posix()
    if not text.startswith("/"):  # It starts with a drive letter.
        text = f"/{text}"
    return f"file://{quote(os.fsencode(text), safe='/:')}"
