"""A dictionary as a wordnet. Its synsets come from synset labels and synonym relations."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from dmlex_ld.derive.grammar import Grammar
from dmlex_ld.files import codes
from dmlex_ld.files.target import Losses
from dmlex_ld.files.xml_tree import unused_id, xml_id
from dmlex_ld.findings import Report
from dmlex_ld.formats.wordnet import schema
from dmlex_ld.formats.wordnet.model import TEXT, Item, Wordnet
from dmlex_ld.formats.wordnet.to_dmlex import SYNONYM, wordnet_name, wordnet_relations
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.labels import ILI, synsets_of
from dmlex_ld.model.references import Resolver
from dmlex_ld.model.terms import term

_CODES = {
    term(f"lexinfo:{name}"): code for code, name in schema.LEXINFO_NAMES.items() if code != "s"
}
_CODES |= {term(f"lexinfo:{name}"): "n" for name in ("commonNoun", "properNoun")}
_CODES |= {term(f"lexinfo:{name}"): "p" for name in ("preposition", "postposition")}
_UNMAPPED = ("headwordTranslation", "exampleTranslation", "etymology")
_UNMAPPED_VALUES = {
    "definition": ("definitionType",),
    "example": ("sourceIdentity", "sourceElaboration", "soundFile"),
    "relation": ("description",),
    "transcription": ("scheme",),
}
_ABOUT = {"citation": "citation", "url": "homepage", "dc:publisher": "publisher"}


def wordnet_from(
    dictionaries: Sequence[Dictionary], bases: Sequence[str], report: Report
) -> Wordnet:
    taken: dict[str, int] = {}
    losses = Losses()
    lexicons = [
        _Mapper(dictionary, base, taken, losses).lexicon()
        for dictionary, base in zip(dictionaries, bases, strict=True)
    ]
    losses.report(report, "a wordnet")
    message = "a wordnet needs an email and a license, which DMLex has no place for; fill them in"
    report.add(codes.INEXACT_OUTPUT, message)
    return Wordnet(lexicons)


@dataclass(eq=False)
class _Meaning:
    """A sense on its way to a synset."""

    item: Item
    code: str
    tag: str | None
    synonyms: list["_Meaning"] = field(default_factory=list)
    """Shared by all members of the synset."""
    synset: Item = field(init=False)


class _Mapper:
    def __init__(
        self, dictionary: Dictionary, base: str, taken: dict[str, int], losses: Losses
    ) -> None:
        self._dictionary = dictionary
        self._taken = taken
        self._losses = losses
        self._name = self._id(base.rstrip("/#").rpartition("/")[2] or "lexicon")
        self._grammar = Grammar(dictionary.root)
        self._declared = synsets_of(dictionary.root)
        self._types = {each.text("type"): each for each in dictionary.root.all("relationType")}
        self._categories = {
            t.text("tag"): t.text("typeTag") for t in dictionary.root.all("labelTag")
        }
        self._resolver = Resolver(dictionary.root)
        self._meanings: dict[Node, _Meaning] = {}

    def lexicon(self) -> Item:
        dictionary, about = self._dictionary, self._dictionary.about
        values = {
            "id": self._name,
            "label": dictionary.root.text("title") or self._name,
            "language": dictionary.language,
            "email": "",
            "license": about.get("license", ""),
            "version": "1.0",
            **{name: about[key] for name, key in _ABOUT.items() if key in about},
        }
        entries = [self._entry(entry, n) for n, entry in enumerate(dictionary.entries, start=1)]
        others = self._join_synonyms()
        synsets = self._synsets()
        self._add_relations(others)
        self._count_losses()
        return Item("Lexicon", values, entries + synsets)

    def _count_losses(self) -> None:
        for node in self._dictionary.root.walk():
            name = node.type.name
            if name in _UNMAPPED or name.endswith("Marker"):
                self._losses.add(name)
            for value in _UNMAPPED_VALUES.get(name, ()):
                if value in node.values:
                    self._losses.add(f"{value} of {name}")
            if name == "example" and node.all("label"):
                self._losses.add("label of an example", len(node.all("label")))
            elif name == "sense" and node.text("indicator") and node.all("definition"):
                self._losses.add("indicator beside a definition")

    def _id(self, wanted: str) -> str:
        return unused_id(xml_id(wanted), self._taken)

    def _entry(self, entry: Node, number: int) -> Item:
        identifier = self._id(entry.text("id") or f"{self._name}-w{number}")
        code = self._part_of_speech(entry)
        children = [
            self._form("Lemma", entry, writtenForm=entry.text("headword"), partOfSpeech=code)
        ]
        for form in entry.all("inflectedForm"):
            children.append(self._form("Form", form, writtenForm=form.text("text")))
        for position, sense in enumerate(entry.all("sense"), start=1):
            item = Item(
                "Sense", {"id": self._id(sense.text("id") or f"{identifier}-{position}")}, []
            )
            tags = [label.text("tag") for label in sense.all("label")]
            tag = next((each for each in tags if each in self._declared), None)
            meaning = self._meanings[sense] = _Meaning(item, code, tag)
            meaning.synonyms.append(meaning)
            children.append(item)
        return Item("LexicalEntry", {"id": identifier}, children)

    def _part_of_speech(self, entry: Node) -> str:
        tags = [each.text("tag") for each in entry.all("partOfSpeech")]
        if len(tags) > 1:
            self._losses.add("further partOfSpeech", len(tags) - 1)
        if tags and tags[0] in schema.PART_OF_SPEECH_CODES:
            return schema.PART_OF_SPEECH_CODES[tags[0]]
        known = [
            _CODES.get(value) for tag in tags for _, value in self._grammar["partOfSpeech", tag]
        ]
        if code := next(filter(None, known), None):
            return code
        return tags[0] if tags and tags[0] in schema.PARTS_OF_SPEECH else "x" if tags else "u"

    def _form(self, kind: str, node: Node, **values: str) -> Item:
        children = []
        for sound in node.all("pronunciation"):
            variety = " ".join(label.text("tag") for label in sound.all("label"))
            given = {"audio": sound.text("soundFile"), "variety": variety}
            for text in [each.text("text") for each in sound.all("transcription")] or [""]:
                details = {name: value for name, value in given.items() if value}
                children.append(Item("Pronunciation", {**details, TEXT: text}))
        if node.text("tag"):
            children.append(Item("Tag", {"category": "inflection", TEXT: node.text("tag")}))
        for tag in (label.text("tag") for label in node.all("label")):
            children.append(
                Item("Tag", {"category": self._categories.get(tag) or "label", TEXT: tag})
            )
        return Item(kind, values, children)

    def _meaning(self, member: Node) -> _Meaning | None:
        target = self._resolver.resolve(member.text("ref"))
        if target and target.node is target.entry and len(target.node.all("sense")) == 1:
            return self._meanings[target.node.all("sense")[0]]
        return self._meanings.get(target.node) if target else None

    def _join_synonyms(self) -> list[Node]:
        """Group the senses, and return the relations that are not the groups themselves."""
        others = []
        first_with_tag: dict[str, _Meaning] = {}
        for relation in self._dictionary.root.all("relation"):
            name = relation.text("type")
            group = [self._meaning(member) for member in relation.all("member")]
            found = [meaning for meaning in group if meaning]
            tags = {each.tag for meaning in found for each in meaning.synonyms} - {None}
            is_synset = len(found) == len(group) and len(tags) <= 1
            if is_synset and wordnet_name(name, self._types.get(name)) == SYNONYM:
                for meaning in found[1:]:
                    _join(found[0], meaning)
            else:
                others.append(relation)
        for meaning in self._meanings.values():
            if meaning.tag:
                _join(first_with_tag.setdefault(meaning.tag, meaning), meaning)
        return others

    def _synsets(self) -> list[Item]:
        nodes = {meaning: node for node, meaning in self._meanings.items()}
        synsets: list[Item] = []
        for group in (m.synonyms for m in self._meanings.values() if m.synonyms[0] is m):
            tag = next((meaning.tag for meaning in group if meaning.tag), None)
            wanted = tag or f"{len(synsets) + 1}-{group[0].code}"
            ilis = self._declared[tag].ilis if tag else ()
            if len(ilis) > 1:
                self._losses.add("further ILI", len(ilis) - 1)
            values = {
                "id": self._id(f"{self._name}-{wanted.removeprefix(f'{self._name}-')}"),
                "ili": ilis[0].removeprefix(ILI) if ilis else "",
                "partOfSpeech": group[0].code,
                "members": " ".join(meaning.item["id"] for meaning in group),
            }
            synset = Item("Synset", values, [])
            for meaning in group:
                meaning.synset, meaning.item.values["synset"] = synset, values["id"]
            self._add_texts(synset, {meaning: nodes[meaning] for meaning in group})
            synsets.append(synset)
        return synsets

    def _add_texts(self, synset: Item, senses: dict[_Meaning, Node]) -> None:
        """An example that all members have is the synset's."""
        definitions: dict[tuple[str, str], None] = {}
        languages = self._dictionary.translation_languages
        examples = [[each.text("text") for each in s.all("example")] for s in senses.values()]
        common = [text for text in examples[0] if all(text in others for others in examples)]
        for (meaning, sense), own in zip(senses.items(), examples, strict=True):
            glosses = [each.text("text") for each in sense.all("definition")]
            definitions |= dict.fromkeys((t, "") for t in glosses or [sense.text("indicator")] if t)
            for each in sense.all("headwordExplanation"):
                definitions[each.text("text"), each.text("langCode") or "".join(languages)] = None
            meaning.item.children = [Item("Example", {TEXT: t}) for t in own if t not in common]
            for tag in (label.text("tag") for label in sense.all("label")):
                if self._categories.get(tag) == "lexfile":
                    synset.values["lexfile"] = tag
                elif tag != meaning.tag:
                    self._losses.add("label of a sense")
        synset.children = [
            *(
                Item("Definition", {TEXT: t} | ({"language": c} if c else {}))
                for t, c in definitions
            ),
            *(Item("Example", {TEXT: text}) for text in common),
        ]

    def _add_relations(self, relations: list[Node]) -> None:
        added: dict[Item, dict[tuple[str, ...], Item]] = {}
        for relation in relations:
            meanings = {member: self._meaning(member) for member in relation.all("member")}
            if not all(meanings.values()):
                self._losses.add("relation with a member that is no sense")
            pairs = wordnet_relations(relation, self._types.get(relation.text("type")))
            for kind, source, values, target in pairs:
                if (first := meanings[source]) and (second := meanings[target]):
                    of_senses = kind == "SenseRelation"
                    holder, end = (m.item if of_senses else m.synset for m in (first, second))
                    if holder is not end:
                        item = Item(kind, {**values, "target": end["id"]})
                        added.setdefault(holder, {}).setdefault(tuple(item.values.values()), item)
        for holder, items in added.items():
            holder.children = [*holder.children, *items.values()]


def _join(first: _Meaning, second: _Meaning) -> None:
    if first.synonyms is not second.synonyms:
        for meaning in second.synonyms:
            first.synonyms.append(meaning)
            meaning.synonyms = first.synonyms
