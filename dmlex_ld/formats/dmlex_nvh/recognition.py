"""Tells DMLex NVH from other text."""

import re

_FIRST_NODE = re.compile(r"[\w-]+[ \t]*:(?:[ \t]|$)|(?:lexicographicResource|entry)(?::|$)")
_TOP_LEVEL = re.compile(r"(?:lexicographicResource|entry|tag|\w+Tag|relationType)[ \t]*(?::|$)")


def is_nvh(head: str) -> bool:
    lines = [text for line in head.splitlines() if (text := line.strip()) and text[0] != "#"]
    return bool(lines and _FIRST_NODE.match(lines[0])) and any(map(_TOP_LEVEL.match, lines))
