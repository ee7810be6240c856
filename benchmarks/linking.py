"""Linking the large dictionary to the English wordnet, beside the release's time for that.

Give it the folder in which `benchmarks.wordnet` left its store.
"""

import gzip
import json
import sys
from pathlib import Path
from xml.etree.ElementTree import iterparse

import dmlex_ld
from benchmarks.measuring import LARGE_DICTIONARY, command_cost, print_table
from benchmarks.wordnet import ENGLISH
from dmlex_ld.model.address import unsegment

DICTIONARY, WORDNET = "dictionary", "oewn"
_SENSE_LINKS = f"""SELECT ?source ?target {{ GRAPH <{DICTIONARY}/links> {{
    ?source skos:closeMatch|skos:exactMatch ?target }} }}"""


def synsets_by_sense(wordnet: Path) -> dict[str, str]:
    synsets = {}
    with gzip.open(wordnet) as stream:
        for _, element in iterparse(stream):
            if element.tag == "Sense":
                synsets[element.attrib["id"]] = element.attrib["synset"]
            element.clear()
    return synsets


def sense_ids(dictionary: Path) -> set[str]:
    with gzip.open(dictionary) as stream:
        entries = json.load(stream)["entries"]
    return {sense["id"] for entry in entries for sense in entry.get("senses", ())}


def print_accuracy(store: Path, dictionary: Path, wordnet: Path) -> None:
    """The dictionary's senses kept the wordnet's ids, which tells the right synset of each."""
    synsets, senses = synsets_by_sense(wordnet), sense_ids(dictionary)
    pairs = (
        [unsegment(row[end].value.rpartition("/")[2]) for end in ("source", "target")]
        for row in dmlex_ld.open_store(store).query(_SENSE_LINKS)
    )
    links = [(source, target) for source, target in pairs if source in senses]
    right = [source for source, target in links if synsets[source] == synsets.get(target)]
    print(f"\n{len(right):,} of {len(links):,} sense links are right, for {len(senses):,} senses")
    print(f"precision {len(right) / len(links):.4f}, recall {len(set(right)) / len(senses):.4f}")


def main(store: Path, dictionary: Path = LARGE_DICTIONARY, wordnet: Path = ENGLISH) -> None:
    load = command_cost("load", dictionary, "--name", DICTIONARY, "--store", store)
    link = command_cost("link", DICTIONARY, WORDNET, "--store", store)
    print_table(
        ("Command", "Time", "Memory", "Time ratio"),
        ("`load` of the dictionary", *load.cells(), "1.00"),
        ("`link`", *link.cells(), f"{link.seconds / load.seconds:.2f}"),
    )
    print_accuracy(store, dictionary, wordnet)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
