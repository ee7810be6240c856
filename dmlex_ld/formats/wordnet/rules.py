"""What a wordnet must be like. Only what cannot be stored is a violation: real ones are untidy."""

from collections.abc import Callable

from dmlex_ld.files.codes import NO_CONTENT
from dmlex_ld.files.xml_tree import unused_id, xml_id
from dmlex_ld.findings import Code, Report, quoted
from dmlex_ld.formats.wordnet import (
    BAD_ID,
    BAD_ILI,
    BAD_RELATION_TYPE,
    BAD_TARGET,
    INCOMPLETE,
    OFF_SCHEMA,
    REPAIRED,
    REPEATED_ID,
    schema,
)
from dmlex_ld.formats.wordnet.model import STATEMENT, TEXT, Item, Wordnet, language_of
from dmlex_ld.formats.wordnet.schema import RELATION_TYPES, SENSES, SHAPES, SYNSETS
from dmlex_ld.model.labels import ili_iri
from dmlex_ld.model.table import Table

_ESSENTIAL = {"id", "synset", "writtenForm", "relType", "target", "ref"}
_TARGETS = {
    "synset": SYNSETS,
    "sourceSense": SENSES,
    "senses": SENSES,
    "subcat": ("SyntacticBehaviour",),
    # The English wordnet lists entries.
    "members": (*SENSES, *schema.ENTRIES),
}
_RELATION_TARGETS = {"SynsetRelation": SYNSETS, "SenseRelation": (*SENSES, *SYNSETS)}


def _is_share(text: str) -> bool:
    try:
        return 0 <= float(text) <= 1
    except ValueError:
        return False


def _one_of(*names: str) -> tuple[Callable[[str], bool], str]:
    return names.__contains__, f"one of: {', '.join(names)}"


_VALUES = {
    "partOfSpeech": _one_of(*schema.PARTS_OF_SPEECH),
    "adjposition": _one_of("a", "ip", "p"),
    "lexicalized": _one_of("true", "false"),
    "phonemic": _one_of("true", "false"),
    "confidenceScore": (_is_share, "a number from 0 to 1"),
    "n": (str.isdecimal, "a whole number"),
}


def check(wordnet: Wordnet, report: Report) -> None:
    if not any(lexicon.children for lexicon in wordnet.lexicons):
        report.add(NO_CONTENT, "the wordnet has no entry and no synset")
    met: set[str] = set()
    for lexicon in wordnet.lexicons:
        _Checks(wordnet, lexicon, report, met).run(lexicon, None, lexicon)


def repair(wordnet: Wordnet, report: Report) -> None:
    """Rename repeated ids, and set aside what lacks an essential part."""
    if not wordnet.by_id.repeated and not any(map(_lack, wordnet.walk())):
        return
    wordnet.hold_whole()
    taken, seen = {name: 1 for name, _ in wordnet.by_id.places.items()}, set()
    had_entries = _has_entries(wordnet)

    def tell(item: Item, message: str) -> None:
        report.add(REPAIRED, message, line=item.line, place=str(item))

    for item in wordnet.walk():
        if item.kind in schema.LEXICONS and not item["id"]:
            item.values["id"] = unused_id("lexicon", taken)
            tell(item, "had no id, and was given one")
        if (identifier := item["id"]) and not item.is_external:
            if identifier in seen:
                item.values["id"] = unused_id(identifier, taken)
                tell(item, f"had the id {quoted(identifier)} of an earlier object, and was renamed")
            seen.add(identifier)
        lacking = {child: lack for child in item.children if (lack := _lack(child))}
        for child, lack in lacking.items():
            tell(child, f"has no {lack}, and was set aside")
        if lacking:
            item.children = [child for child in item.children if child not in lacking]
    del wordnet.by_id
    if had_entries and not _has_entries(wordnet):
        report.add(NO_CONTENT, "no entry is left, since each was set aside")


def _has_entries(wordnet: Wordnet) -> bool:
    return any(any(lexicon.parts(*schema.ENTRIES)) for lexicon in wordnet.lexicons)


def _lack(item: Item) -> str | None:
    if item.kind == STATEMENT:
        return None
    for name in SHAPES[item.kind].required:
        if name in _ESSENTIAL and not item[name].strip():
            return name
    if item.kind == "LexicalEntry" and not ((lemma := item.first("Lemma")) and not _lack(lemma)):
        return "Lemma with a writtenForm"
    return None


class _Checks:
    def __init__(self, wordnet: Wordnet, lexicon: Item, report: Report, met: set[str]) -> None:
        """`met` has the repeated ids whose first item has been checked."""
        self._places = wordnet.by_id.places
        self._repeated = wordnet.by_id.repeated
        self._met = met
        self._report = report
        self._ilis = Table[str]()
        self._owner = lexicon
        # In the format's own example, an extension's synsets have the prefix of its base.
        bases = [base["ref"] for base in lexicon.parts("Extends")]
        self._synset_prefixes = tuple(f"{name}-" for name in (lexicon["id"], *bases))
        for needed in lexicon.parts("Extends", "Requires"):
            if needed["ref"] not in self._places:
                message = (
                    f"{needed.kind.lower()} {quoted(needed['ref'])}, which is not in this file; "
                    "what it says of that lexicon's objects is kept, but cannot be checked"
                )
                report.add(BAD_TARGET, message, line=needed.line, place=str(lexicon))
        if language_of(lexicon) == "und" != lexicon["language"] != "":
            message = f"the language {quoted(lexicon['language'])} is no tag, such as en or pt-BR"
            self._add(OFF_SCHEMA, lexicon, message)

    def run(self, item: Item, parent: Item | None, owner: Item) -> None:
        """`owner` is the nearest item that has an id, which findings name."""
        values = item.values
        owner = self._owner = item if "id" in values else owner
        if item.kind != "Lemma" and (lack := _lack(item)):
            self._add(INCOMPLETE, item, f"the {item.kind} has no {lack}")
        self._against_schema(item, parent)
        for name, value in values.items():
            if name == "id" and value:
                self._id(item, value)
            elif name == "target" and value and item.kind in _RELATION_TARGETS:
                self._relation(item)
            elif name in _TARGETS:
                for identifier in value.split() if name in schema.ID_LISTS else [value]:
                    self._target(item, name, identifier, _TARGETS[name])
            elif name == "ili" and value:
                self._ili(item, value)
            elif name in _VALUES and not _VALUES[name][0](value):
                self._tally(item, f"the {name} {quoted(value)} should be {_VALUES[name][1]}")
        for child in item.children:
            if child.kind != STATEMENT:
                self.run(child, item, owner)

    def _against_schema(self, item: Item, parent: Item | None) -> None:
        shape = SHAPES[item.kind]
        if parent and item.kind not in SHAPES[parent.kind].children:
            self._tally(item, f"WN-LMF has no {item.kind} inside a {parent.kind}; it is kept")
        for name in item.values:
            if name not in shape.allowed and name != TEXT:
                self._tally(item, f"WN-LMF has no {quoted(name)} on a {item.kind}; it is kept")
        for name in shape.required:
            if name not in item.values and name not in _ESSENTIAL:
                self._tally(item, f"a {item.kind} should have the attribute {name}")
        if item.kind == "Count" and not item[TEXT].isdecimal():
            self._tally(item, "a Count should be a whole number")
        if item.kind == "ILIDefinition" and len(item[TEXT]) < 20 and len(item[TEXT].split()) < 5:
            message = "an ILIDefinition must have at least 20 characters or five words"
            self._add(BAD_ILI, item, message)

    def _id(self, item: Item, identifier: str) -> None:
        if identifier in self._repeated and not item.is_external:
            if identifier in self._met and (first := self._places.get(identifier)):
                where = f" on line {first.line}" if first.line else ""
                self._add(REPEATED_ID, item, f"has the same id as the {first.kind}{where}")
            self._met.add(identifier)
        if xml_id(identifier) != identifier:
            message = "the id is no XML name: it has a space or a sign, or starts with no letter"
            self._add(BAD_ID, item, message)
        if item.kind == "Synset" and not identifier.startswith(self._synset_prefixes):
            prefix = quoted(self._synset_prefixes[0])
            message = f"a synset's id must start with its lexicon's id and a dash: {prefix}"
            self._report.tally(BAD_ID, message, line=item.line)

    def _relation(self, item: Item) -> None:
        self._target(item, "target", item["target"], _RELATION_TARGETS[item.kind])
        if item["relType"] and item["relType"] not in RELATION_TYPES[item.kind]:
            message = f"{quoted(item['relType'])} is no type of {item.kind}; it is kept"
            self._report.tally(BAD_RELATION_TYPE, message, line=item.line)

    def _target(self, item: Item, name: str, identifier: str, kinds: tuple[str, ...]) -> None:
        found = self._places.get(identifier)
        if identifier and (found is None or found.kind not in kinds):
            what = f"a {found.kind}" if found else "not in the file"
            message = f"the {name} {quoted(identifier)} is {what}; expected a {kinds[0]}'s id"
            self._add(BAD_TARGET, item, message)

    def _ili(self, item: Item, ili: str) -> None:
        if ili == "in":
            if item.kind == "Synset" and not item.first("ILIDefinition", "Definition"):
                self._add(BAD_ILI, item, "proposes a new ILI, but has no ILIDefinition")
        elif not ili_iri(ili):
            message = 'an ili is neither "i" and a number, nor "in", nor empty; it links to nothing'
            self._report.tally(BAD_ILI, message, line=item.line)
        elif item.kind == "Synset":
            if (first := self._ilis.get(ili)) is None:
                self._ilis[ili] = item["id"]
            else:
                earlier = Item("Synset", {"id": first})
                self._add(BAD_ILI, item, f"has the same ili, {ili}, as {earlier}")

    def _add(self, code: Code, item: Item, message: str) -> None:
        self._report.add(code, message, line=item.line, place=str(self._owner))

    def _tally(self, item: Item, message: str) -> None:
        self._report.tally(OFF_SCHEMA, message, line=item.line)
