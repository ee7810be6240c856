"""Any expression in any place of a pointer file is applied or refused. Splitting loses nothing."""

import json

from dmlex_ld.importing.pointers import KINDS
from dmlex_ld.importing.xpaths import split
from fuzz import pointers

_OPTIONS = ("path", "text", "id", "type_from", "target", "volume", "header")
# The first two bytes choose the kind of pointer and the option.
SEEDS = [
    bytes([kind, kind % len(_OPTIONS)]) + expression
    for kind in range(len(KINDS))
    for expression in (b"/d/g/e/a:s[@id = 's|']//text() | ../e", b"concat(@id, count(*))")
]
TOKENS = [
    *("/", "//", ".", "..", "*", "@*", " | ", "[1]", "text()", "node()", "comment()", "$v", "''"),
    *("ancestor::", "following::", "namespace::", "parent::", "self::", "preceding-sibling::"),
    *("name()", "string(.)", "id('a')", "1 div 0", "true()", "last()", "substring(.,2)", "(/)"),
]


def check(data, folder):
    if len(data) < 2:
        return
    kind, option = KINDS[data[0] % len(KINDS)], _OPTIONS[data[1] % len(_OPTIONS)]
    expression = data[2:66].decode(errors="ignore")
    assert "".join("|".join(split(expression, "|")).split()) == "".join(expression.split())

    table = {"entry": {"path": "e"}, "headword": {"path": "h"}, "sense": {"path": "s"}}
    lines = ["[header]"]
    if option == "header":
        lines.append(f"title = {_string(expression)}")
    else:
        table.setdefault(kind, {"path": "r"})[option] = expression
    lines.append("[pointers]")
    lines += (f"{k}.{o} = {_string(v)}" for k, each in table.items() for o, v in each.items())
    pointers.check("\n".join(lines).encode(), folder)


def _string(text):
    return json.dumps(text, ensure_ascii=False)
