"""Makes the benchmarks' large dictionary from the Open English Wordnet.

`python -m benchmarks.large_dictionary oewn.xml.gz oewn.dmlex.json.gz`
"""

import gzip
import json
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from lxml import etree

_LEXINFO = "http://www.lexinfo.net/ontology/3.0/lexinfo#"
_PARTS_OF_SPEECH = {"n": "noun", "v": "verb", "a": "adjective", "s": "adjective", "r": "adverb"}
_MEMBER = {"type": "sense", "hint": "navigate"}
_MEMBER_TYPES = {
    "synonyms": [_MEMBER | {"min": 2}],
    "antonyms": [_MEMBER | {"min": 2, "max": 2}],
    "hypernymy": [_MEMBER | {"role": role, "min": 1, "max": 1} for role in ("broader", "narrower")],
}


def _without_empty(**members: Any) -> dict[str, Any]:
    return {name: value for name, value in members.items() if value}


def _sense(sense: Any, synset: Any) -> dict[str, Any]:
    def texts(name: str) -> list[dict[str, str]]:
        found = (" ".join((each.text or "").split()) for each in synset.iter(name))
        return [{"text": text} for text in dict.fromkeys(found) if text]

    return _without_empty(
        id=sense.get("id"),
        labels=[synset.get("lexfile")],
        definitions=texts("Definition")[:1],
        examples=texts("Example"),
    )


def _entry(entry: Any, synsets: dict[str, Any]) -> dict[str, Any]:
    lemma = entry.find("Lemma")
    return _without_empty(
        id=entry.get("id"),
        headword=lemma.get("writtenForm"),
        partsOfSpeech=[_PARTS_OF_SPEECH[lemma.get("partOfSpeech")]],
        pronunciations=[
            _without_empty(
                transcriptions=[{"text": each.text, "scheme": "en-fonipa"}],
                labels=[each.get("variety")] if each.get("variety") else [],
            )
            for each in lemma.iter("Pronunciation")
        ],
        inflectedForms=[{"text": each.get("writtenForm")} for each in entry.iter("Form")],
        senses=[_sense(each, synsets[each.get("synset")]) for each in entry.iter("Sense")],
    )


def _relations(root: Any, synsets: dict[str, Any]) -> list[dict[str, Any]]:
    """A hypernym relates the first senses of two synsets."""
    members, antonyms = defaultdict(list), {}
    for sense in root.iter("Sense"):
        members[sense.get("synset")].append(sense.get("id"))
        for target in sense.xpath("SenseRelation[@relType = 'antonym']/@target"):
            antonyms[tuple(sorted((sense.get("id"), str(target))))] = None
    groups = [("synonyms", each) for each in members.values() if len(each) > 1]
    groups += [("antonyms", list(pair)) for pair in antonyms]
    relations = [{"type": name, "members": [{"ref": r} for r in refs]} for name, refs in groups]
    for identifier, synset in synsets.items():
        for target in synset.xpath("SynsetRelation[@relType = 'hypernym']/@target"):
            ends = {"broader": members[target][0], "narrower": members[identifier][0]}
            pair = [{"ref": ref, "role": role} for role, ref in ends.items()]
            relations.append({"type": "hypernymy", "members": pair})
    return relations


def _number_homographs(entries: list[dict[str, Any]]) -> None:
    keys = [(entry["headword"], *entry["partsOfSpeech"]) for entry in entries]
    totals, seen = Counter(keys), Counter[tuple[str, ...]]()
    for entry, key in zip(entries, keys, strict=True):
        seen[key] += 1
        if totals[key] > 1:
            entry["homographNumber"] = str(seen[key])


def main(wordnet: Path, output: Path) -> None:
    with gzip.open(wordnet) as stream:
        root = etree.parse(stream).getroot()
    synsets = {each.get("id"): each for each in root.iter("Synset")}
    entries = [_entry(each, synsets) for each in root.iter("LexicalEntry")]
    _number_homographs(entries)
    labels = {each.get("lexfile") for each in synsets.values()}
    labels |= {each.get("variety") for each in root.iter("Pronunciation")} - {None}
    dictionary = {
        "title": "Open English Wordnet as a DMLex dictionary",
        "uri": "https://example.org/oewn",
        "langCode": "en",
        "entries": entries,
        "labelTags": [{"tag": tag} for tag in sorted(labels)],
        "partOfSpeechTags": [
            {"tag": tag, "sameAs": [_LEXINFO + tag], "description": tag}
            for tag in dict.fromkeys(_PARTS_OF_SPEECH.values())
        ],
        "relations": _relations(root, synsets),
        "relationTypes": [
            {"type": name, "scopeRestriction": "sameResource", "memberTypes": types}
            for name, types in _MEMBER_TYPES.items()
        ],
    }
    output.write_bytes(gzip.compress(json.dumps(dictionary, ensure_ascii=False).encode(), 6))
    print(f"{len(entries):,} entries, {len(dictionary['relations']):,} relations")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
