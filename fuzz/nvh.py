"""Any text is read as NVH or refused. What has no violation comes back the same from our NVH."""

import re

from dmlex_ld.findings import conforms
from dmlex_ld.formats.dmlex.nvh.names import CHILD_NODES
from fuzz.reading import example, read, written

_PARTS = re.split(rb"(?m)^  (?=\w)", example("nvh"))
SEEDS = [
    *(
        b"lexicographicResource:\n  langCode: en\n  " + part
        for part in _PARTS[1:]
        if b"\n " in part
    ),
    b"entry: a\n\tsense:\n\t\texample: a b a\n\t\t\theadword: a\n\t\t\t\tstartIndex: 4\n",
    b"# note\r\nentry: b\r\n  mine: x\r\n    more: y\r\n  homograph: 2\r\n    below: z\r\n",
]
TOKENS = [
    *sorted({f"{name}: " for names in CHILD_NODES.values() for name in names}),
    *("\n", "\n  ", "\n    ", "\n      ", "\t", "de_", "%FF", "#", "-1", "true"),
    *("\ufeff", "\u2028", "\x85", "\xa0", "e\u0301", "²"),
]


def check(data, folder):
    first = read(data, folder, format="nvh")
    if first is None:
        return
    text = written(first.dictionaries, "nvh")
    if not conforms(first.findings()) or not all(map(_is_whole, first.dictionaries)):
        return
    second = read(text, folder, format="nvh")
    assert second is not None, text
    assert _content(second) == _content(first), text


def _is_whole(dictionary):
    """An object without a required value is invalid, and NVH may have no way to write it."""
    return all(
        name in node.values
        for root in dictionary.roots()
        for node in root.walk()
        for name, literal in node.type.literals.items()
        if literal.required and name != "langCode"
    )


def _content(reading):
    return [_tree(root) for each in reading.dictionaries for root in each.roots()]


def _tree(node):
    children = {name: list(map(_tree, nodes)) for name, nodes in node.children.items()}
    return node.values, sorted(node.extensions), children
