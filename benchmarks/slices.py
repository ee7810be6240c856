"""Dictionaries made from the large one: smaller, or edited."""

import gzip
import json
from pathlib import Path

from benchmarks.measuring import LARGE_DICTIONARY
from dmlex_ld.formats.files import read_file, write_stream
from dmlex_ld.formats.registry import FORMATS
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.keys import identified


def every_nth(dictionary: Dictionary, step: int) -> Dictionary:
    """Return a valid dictionary with that share of the entries, and of the relations.

    Few relations have all their members in a slice, so members are pointed at its senses in
    turn. Without that, the slice would be lighter per entry than the whole.
    """
    root = Node(dictionary.root.type, dictionary.root.values)
    root.children = dict(dictionary.root.children)
    root.replace("entry", list(dictionary.entries[::step]))
    senses = [n.text("id") for e in root.all("entry") for n in identified(e) if n is not e]
    relations, used = [], 0
    for relation in root.all("relation")[::step]:
        relations.append(Node(relation.type, relation.values))
        for member in relation.all("member"):
            relations[-1].add(
                Node(member.type, member.values | {"ref": senses[used % len(senses)]})
            )
            used += 1
    root.replace("relation", relations)
    return Dictionary(root)


def save_a_tenth(file: Path) -> None:
    (whole,) = read_file(LARGE_DICTIONARY).dictionaries
    with file.open("wb") as stream:
        write_stream([every_nth(whole, 10)], stream, FORMATS["json"], [""])


def save_edited(file: Path) -> None:
    """Reword five entries, add five, and remove five with the relations that they are in."""
    with gzip.open(LARGE_DICTIONARY) as stream:
        dictionary = json.load(stream)
    entries = dictionary["entries"]
    for entry in entries[1000::27000]:
        entry["senses"][0]["definitions"][0]["text"] += ", in other words"
    gone = {node["id"] for entry in entries[2000::27000] for node in (entry, *entry["senses"])}
    del entries[2000::27000]
    entries += [{"headword": f"novelty {n}", "senses": [{"indicator": "new"}]} for n in range(5)]
    dictionary["relations"] = [
        relation
        for relation in dictionary["relations"]
        if gone.isdisjoint(member["ref"] for member in relation["members"])
    ]
    file.write_bytes(gzip.compress(json.dumps(dictionary).encode(), 1))
