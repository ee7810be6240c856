"""Text for tables that people open in a spreadsheet."""

import re

# A spreadsheet that expects another separator starts a new cell after any of these.
_FORMULA_WITHIN = re.compile(r'(?<=[;,\t\n])(?="*[=+@-])')


def inert_cell(text: str) -> str:
    """Keep a spreadsheet from running a text as a formula."""
    spaced = _FORMULA_WITHIN.sub(" ", text)
    return f"'{spaced}" if spaced.lstrip().startswith(("=", "+", "-", "@", '"')) else spaced
