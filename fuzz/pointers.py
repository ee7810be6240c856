"""Any pointer file is applied to a small document, or refused."""

from dmlex_ld.importing.pointers import KINDS
from fuzz.reading import read, saved, written

DOCUMENT = b"""<d lang="en"><t>English-French</t><g><e id="a" n="1"><h>cat</h><p>n</p>
<s id="s"><m>a <b>small</b> animal</m><x>the ~ sat<f>le chat</f></x><f>chat, minou</f>
<r to="b" k="see">dog</r></s></e></g><e id="b"><h>dog</h><y>old <i>docga</i></y></e></d>"""
SEEDS = [
    b'[pointers]\nentry = "e"\nheadword = "h"\n',
    b"""language = "en"
[header]
title = "/d/t"
[pointers]
entry = { path = "/d//e", id = "@id" }
headword = ["h"]
homograph = "@n"
pos = "p"
sense = { path = "s", id = "@id" }
definition = "s/m"
example = "x"
translation = { path = "f", lang = "fr", separator = "," }
link = { path = "r", target = "@to", type_from = "@k" }
etymology = "y"
etymon = { path = "i", text = "." }
[parts_of_speech]
n = "noun"
[labels]
n = "name"
""",
]
TOKENS = [
    *(f'\n{kind} = "*"\n' for kind in KINDS),
    *(f', {name} = "."' for name in ("text", "id", "type", "type_from", "target", "volume")),
    *("..", "//", "|", "@*", "text()", "\\u0000", "\\n", "[]", "{}", "''", "1979-05-27", "9" * 60),
]


def check(data, folder):
    pointers = str(saved(folder, data, "pointers.toml"))
    if reading := read(DOCUMENT, folder, pointers=pointers):
        assert reading.dictionaries
        written(reading.dictionaries, "json")
