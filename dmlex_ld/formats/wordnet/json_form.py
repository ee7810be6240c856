"""Reads and writes the JSON-LD format, as plain JSON: its context is never fetched."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from dmlex_ld.document import Content
from dmlex_ld.files import codes
from dmlex_ld.files.json_text import Fraction, members, top_level_values
from dmlex_ld.files.source import Source
from dmlex_ld.files.target import Target
from dmlex_ld.files.values import as_list, writable
from dmlex_ld.findings import Report, quoted
from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.account import count_loss
from dmlex_ld.formats.wordnet.companion import WordnetCompanion, joining, wordnet_to_write
from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet
from dmlex_ld.formats.wordnet.schema import LEXICONS, SHAPES
from dmlex_ld.model.labels import ILI
from dmlex_ld.progress import track

# The only value that the JSON Schema allows, even in version 1.4.
_CONTEXT = "http://globalwordnet.github.io/schemas/wn-json-context-1.0.json"
_MEMBERS = {
    "Requires": "requires",
    "Extends": "extends",
    "LexicalEntry": "entry",
    "Lemma": "lemma",
    "Form": "form",
    "Pronunciation": "pronunciation",
    "Tag": "tag",
    "Sense": "sense",
    "Synset": "synset",
    "Definition": "definition",
    "ILIDefinition": "iliDefinition",
    "Example": "example",
    "Count": "count",
    "SenseRelation": "relations",
    "SynsetRelation": "relations",
    "SyntacticBehaviour": "synBehavior",
}
_KINDS = {member: kind for kind, member in _MEMBERS.items()} | {
    "synBehaviour": "SyntacticBehaviour"
}
_SINGLE = ("lemma", "iliDefinition", "count", "extends")
_NAMES = {
    "id": "@id",
    "synset": "synsetRef",
    "subcategorizationFrame": "label",
    **{f"dc:{name}": name for name in schema.DUBLIN_CORE},
}
_ATTRIBUTES = {member: name for name, member in _NAMES.items() if member != "label"} | {
    "confidence": "confidenceScore",
    "gloss": TEXT,
    "value": TEXT,
}
_BEYOND_SCHEMA = {"requires", "extends", "external", "script", "note", "lexicalized", "senses"}
_BEYOND_SCHEMA |= {"adjposition", "sourceSense", "xml:space"}
_is_number = re.compile(r"(0|[1-9][0-9]{0,8})(\.[0-9]+)?").fullmatch


@joining
def read(source: Source) -> WordnetCompanion:
    reader, lexicons = _Reader(source.report), []
    for value, _ in top_level_values(source.texts(), source.report, {}):
        graph = value.get("@graph", value) if isinstance(value, dict) else value
        lexicons += reader.items("Lexicon", graph)
    if not lexicons:
        raise source.report.fail(codes.NO_CONTENT, "the file holds no lexicon")
    return WordnetCompanion(Wordnet(lexicons))


class _Reader:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._frames: dict[str, str] = {}
        self._last_id = ""
        """Of the innermost object being read that has one. JSON has no lines to name."""

    def items(self, kind: str, value: Any) -> list[Item]:
        found = []
        for each in as_list(value):
            if isinstance(each, dict):
                found.append(self._item(kind, each))
            elif isinstance(each, str) and (short := self._from_string(kind, each)):
                found.append(short)
            elif each is not None:
                self._leave_behind(kind, each)
        return found

    def _from_string(self, kind: str, text: str) -> Item | None:
        if kind == "SyntacticBehaviour":
            return Item(kind, {"subcategorizationFrame": self._frames.get(text, text)})
        if kind in ("Lemma", "Form"):
            return Item(kind, {"writtenForm": self._text(text)})
        return Item(kind, {TEXT: self._text(text)}) if SHAPES[kind].has_text else None

    def _item(self, kind: str, source: dict[str, Any]) -> Item:
        if source.get("external") is True and f"External{kind}" in SHAPES:
            kind = f"External{kind}"
        elif kind == "Lexicon" and source.get("extends"):
            kind = "LexiconExtension"
        children: list[Item] = []
        item = Item(kind, {}, children)
        outer_id = self._last_id
        self._last_id = str(source.get("@id", outer_id))
        for member, value in members(source):
            if member == "relations":
                children += self.items(f"{'Sense' if 'Sense' in kind else 'Synset'}Relation", value)
            elif member in _KINDS and not (member == "synset" and kind == "Sense"):
                children += self.items(_KINDS[member], value)
            elif member not in ("@context", "@type", "external") and value is not None:
                self._set(item, member, value)
        self._last_id = outer_id
        self._complete(item, source)
        return item

    def _set(self, item: Item, member: str, value: Any) -> None:
        name = _ATTRIBUTES.get(member, member)
        if member == "label" and item.kind == "SyntacticBehaviour":
            name = "subcategorizationFrame"
        parts = value if name in schema.ID_LISTS and isinstance(value, list) else [value]
        if any(isinstance(part, dict | list) for part in parts) or name in item.values:
            self._leave_behind(f"{item.kind}/{member}", value)
        elif name == TEXT and not SHAPES[item.kind].has_text:
            item.values[member] = self._text(value)
        else:
            item.values[name] = " ".join(map(self._text, parts))

    def _text(self, value: Any) -> str:
        if not isinstance(value, str):
            return value.spelling if isinstance(value, Fraction) else json.dumps(value)
        return writable(value, self._report)

    def _complete(self, item: Item, source: dict[str, Any]) -> None:
        """Turn what JSON spells in its own way into WN-LMF's spelling."""
        values = item.values
        if (name := values.get("partOfSpeech")) is not None:
            values["partOfSpeech"] = schema.PART_OF_SPEECH_CODES.get(name.removeprefix("wn:"), name)
            if item.kind == "LexicalEntry" and (lemma := item.first("Lemma")):
                lemma.values["partOfSpeech"] = values.pop("partOfSpeech")
        if name := values.get("relType"):
            values["relType"] = schema.OLDER_RELATION_NAMES.get(name, name)
        if item.kind == "Synset":
            ili = values.get("ili", schema.implied_ili(item))
            values["ili"] = ili.removeprefix("ili:").removeprefix(ILI)
        elif item.kind == "SyntacticBehaviour" and "id" in values:
            if self._frames.get(values["id"]) == item["subcategorizationFrame"]:
                del values["id"]  # Entries may share one in JSON, but not in XML.
            else:
                self._frames[values["id"]] = item["subcategorizationFrame"]
        elif item.kind in LEXICONS:
            if "license" not in values and "dc:rights" in values:
                values["license"] = values.pop("dc:rights")
            if isinstance(context := source.get("@context"), dict) and "@language" in context:
                values.setdefault("language", self._text(context["@language"]))
        elif SHAPES[item.kind].has_text:
            values.setdefault(TEXT, "")

    def _leave_behind(self, path: str, value: Any) -> None:
        text = json.dumps(value, ensure_ascii=False, default=str)
        count_loss(self._report.ledger, path, text, f"the object {quoted(self._last_id)}")


def write(contents: Sequence[Content], target: Target) -> None:
    beyond: set[str] = set()
    target.write_texts(_document(wordnet_to_write(contents, target), beyond))
    if beyond:
        message = (
            "so that nothing is lost, the file has members that the format's JSON Schema lacks: "
            + ", ".join(sorted(beyond))
        )
        target.report.add(codes.EXTENSION, message)


def _document(wordnet: Wordnet, beyond: set[str]) -> Iterator[str]:
    yield f'{{"@context": "{_CONTEXT}",\n "@graph": ['
    for number, lexicon in enumerate(wordnet.lexicons):
        head = {"@context": {"@language": lexicon["language"]}, "@type": "lime:Lexicon"}
        whole = head | _object(lexicon, beyond)
        long = {name: whole.pop(name) for name in ("entry", "synset") if name in whole}
        yield f"{',' if number else ''}\n  {_dumps(whole)[:-1]}"
        for name, parts in long.items():
            yield f',\n   "{name}": ['
            for index, part in enumerate(track(parts, "Writing")):
                yield f"{',' if index else ''}\n    {_dumps(part)}"
            yield "]"
        yield "}"
    yield "]}\n"


def _dumps(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _object(item: Item, beyond: set[str]) -> dict[str, Any]:
    made: dict[str, Any] = {}
    for name, value in item.values.items():
        if name == TEXT:
            made["gloss" if item.kind.endswith("Definition") else "value"] = value
        elif name != "ili" or item.kind != "Synset":
            made[_NAMES.get(name, name)] = _value(name, value)
        elif value != schema.implied_ili(item):
            made[name] = f"ili:{value}" if value not in ("", "in") else value
    if item.is_external:
        made["external"] = True
    for child in item.children:
        if child.kind != STATEMENT:
            member = _MEMBERS.get(child.kind.removeprefix("External"), child.kind)
            made.setdefault(member, []).append(_object(child, beyond))
    for member in _SINGLE:
        if isinstance(made.get(member), list) and len(made[member]) == 1:
            made[member] = made[member][0]
    if isinstance(lemma := made.get("lemma"), dict) and "partOfSpeech" in lemma:
        made["partOfSpeech"] = lemma.pop("partOfSpeech")
    beyond.update(_BEYOND_SCHEMA.intersection(made), _misplaced(item, made))
    return made


def _misplaced(item: Item, made: dict[str, Any]) -> Iterator[str]:
    if item.kind == "Form" and "@id" in made:
        yield "@id of a form"
    elif item.kind == "Example" and "language" in made:
        yield "language of an example"
    elif item.kind in LEXICONS and "synBehavior" in made:
        yield "synBehavior of a lexicon"
    elif isinstance(made.get("count"), list):
        yield "count as an array"


def _value(name: str, text: str) -> object:
    if name in schema.ID_LISTS:
        return text.split()
    if name == "partOfSpeech":
        return schema.PARTS_OF_SPEECH.get(text, text)
    if name in ("confidenceScore", "n") and _is_number(text):
        return json.loads(text)
    if name in ("phonemic", "lexicalized") and text in ("true", "false"):
        return text == "true"
    return text
