"""What a LIFT entry says of its word, as FieldWorks and WeSay would print it."""

import re
from pathlib import PureWindowsPath
from typing import Any

from dmlex_ld.files.values import normalised
from dmlex_ld.formats.lift.publications import word_in
from dmlex_ld.formats.lift.ranges import Ranges
from dmlex_ld.formats.lift.writing_systems import WritingSystems, is_audio, is_phonetic
from dmlex_ld.importing.articles import Reference, add_once, move_content
from dmlex_ld.importing.entry_reader import EntryReader, Place
from dmlex_ld.importing.leftovers import Leftover
from dmlex_ld.importing.matches import Match, Matches, Value
from dmlex_ld.importing.volume import Volume
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note, Spelling, add_extras

_MARKERS = "-=~*‐‑"
_is_picture = re.compile(r"\.(jpe?g|png|gif|bmp|tiff?|svg|webp)$", re.IGNORECASE).search
_is_on_a_disk = re.compile(r"file:|[A-Za-z]:[\\/]|[\\/]").match
_FEATURE = re.compile(r"([^\s\[\]{}:][^\[\]{}:]*):([^\[\]:]+?)(?=\]|\s+[^\s\[\]:]+:|$)")
# The usual kind of translation, in the languages of FieldWorks' own lists.
_is_free = re.compile(r"\b(free|libre|livre|bebas|freie)\b", re.IGNORECASE).search
# The link's name, and what its target calls the source.
_RELATIONS = {
    "_component-lexeme": ("complex form of", "complex form"),
    "BaseForm": ("base form", "complex form"),
    "main": ("main entry", ""),
    "minorentry": ("minor entry", ""),
    "confer": ("see", ""),
    "***": ("see", ""),  # FieldWorks writes this for a name that is missing.
}
_AS_LINK_TYPE = Outcome(Fate.MAPPED, "link")


class FormReader(EntryReader):
    def __init__(
        self, volume: Volume, matches: Matches, systems: WritingSystems, ranges: Ranges
    ) -> None:
        super().__init__(volume, matches, "")
        self.systems = systems
        self.ranges = ranges
        self._lexeme: list[Value] = []
        self._citation: list[Value] = []

    def values(self, match: Match, element: Any, place: Place) -> list[Value]:
        """A sound file's name stands where a text would, and is left to the pointer sound."""
        return [v for v in super().values(match, element, place) if not is_audio(v.language)]

    def is_foreign(self, language: str, _place: Place) -> bool:
        return not self.systems.is_vernacular(language)

    def ranked(self, values: list[Value]) -> list[Value]:
        return sorted(values, key=lambda value: self.systems.rank(value.language))

    def headword(self, match: Match, element: Any, place: Place) -> None:
        is_citation = bool(element.xpath("ancestor-or-self::citation"))
        forms = self._citation if is_citation else self._lexeme
        forms += self.values(match, element, place)

    def complete(self) -> None:
        """In each writing system, the headword is the citation form or else the lexeme form."""
        super().complete()
        entry, place = self.matches.entry, Place(self.drafts[0])
        self.also_written += [value.text for value in self._lexeme]
        cited = {value.language: value.text.strip(_MARKERS) for value in self._citation}
        forms = self._marked(self._citation, entry, is_cited=True)
        forms += self._marked([v for v in self._lexeme if v.language not in cited], entry)
        if not forms:
            return
        first, *others = self.ranked(forms)
        place.draft.node.values["headword"] = first.text
        if self.is_foreign(first.language, place):
            place.draft.language = first.language
        self._add_other_systems(place.draft.node, first, others, "headword", place)
        stems = [
            value
            for value in self._lexeme
            if value.language in cited and value.text.strip(_MARKERS) != cited[value.language]
        ]
        if stem := self._form(self._marked(stems, entry, is_cited=True), "stem", place):
            place.draft.variants.insert(0, stem)
            _move_label(_morph_type(entry), place.draft.node, stem)

    def variant(self, match: Match, element: Any, place: Place) -> Place | None:
        values = self._marked(self.values(match, element, place), element)
        node = self._form(values, self.matches.type(match, element) or "variant", place)
        if node is None:
            return None
        for earlier in place.draft.variants:
            if earlier.values == node.values:  # An allomorph is listed once for each environment.
                move_content(node, earlier)
                return place.within([earlier])
        place.draft.variants.append(node)
        return place.within([node])

    def inflection(self, match: Match, element: Any, place: Place) -> Place | None:
        """Text in another language is a remark, such as "no plural"."""
        values = self.values(match, element, place)
        tag = self.matches.type(match, element)
        if all(self.is_foreign(value.language, place) for value in values):
            for text, language in values:
                self.add_note(Note(text, element.get("type", tag), language), element, place)
            return None
        node = self._form(values, tag, place)
        if node:
            self.volume.tag("inflectedFormTag", tag)
            place.draft.node.add(node)
        return place._replace(inner=node)

    def pronunciation(self, match: Match, element: Any, place: Place) -> Place | None:
        transcriptions = _transcriptions(self.values(match, element, place))
        if not transcriptions:
            return None
        node = Node.of("pronunciation", *transcriptions)
        place.holder_for("pronunciation").add(node)
        return place.within([node])

    def sound(self, match: Match, element: Any, place: Place) -> None:
        if element.tag == "media":
            self._add_media(match, element, place)
            return
        inner = place.inner
        owner = element if element.tag == "gloss" else element.getparent()
        is_of_word = not {"headword", "variant", "inflection", "pronunciation"}.isdisjoint(
            self.matches.kinds(owner)
        )
        if is_of_word or (inner and owner.tag in ("example", "translation", "reversal")):
            self._add_sound(match, element, place)
            return
        for file in self.texts(match, element):  # It does not pronounce the headword.
            name = f"recording of {owner.get('type') or owner.tag}"
            self.add_note(Note(file, name), element, place)

    def _add_media(self, match: Match, element: Any, place: Place) -> None:
        """FieldWorks lets any file stand with a pronunciation."""
        if _is_picture(element.get("href", "")):
            self.picture(match, element, place)
            return
        self._add_sound(match, element, place)
        for text, language in self.matches.values(match, element, "caption"):
            self.add_note(Note(text, "recording", language), element, place)

    def _add_sound(self, match: Match, element: Any, place: Place) -> None:
        inner = place.inner
        if not inner or inner.type.name == "pronunciation" or "soundFile" not in inner.values:
            super().sound(match, element, place)
            return
        for file in self.texts(match, element):
            self.add_note(Note(file, f"recording of {element.getparent().tag}"), element, place)

    def _address(self, file: str) -> str:
        """An export has its own copy of a file that was elsewhere on the author's disk."""
        self.also_written.append(file)
        return super()._address(PureWindowsPath(file).name if _is_on_a_disk(file) else file)

    def _form(self, values: list[Value], tag: str, place: Place) -> Node | None:
        if not values:
            return None
        first, *others = self.ranked(values)
        node = Node.of("inflectedForm", text=first.text, tag=tag or None)
        self._add_other_systems(node, first, others, tag, place)
        return node

    def _add_other_systems(
        self, node: Node, first: Value, others: list[Value], name: str, place: Place
    ) -> None:
        spoken = []
        for value in others:
            if self.is_foreign(value.language, place):
                add_extras(node, Note(value.text, name, value.language))
            elif is_phonetic(value.language):
                spoken.append(value)
            elif value.text != first.text:
                add_extras(node, Spelling(*value))
        known = {
            each.text("text")
            for pronunciation in node.all("pronunciation")
            for each in pronunciation.all("transcription")
        }
        if transcriptions := _transcriptions([v for v in spoken if v.text not in known]):
            node.add(Node.of("pronunciation", *transcriptions))

    def _marked(self, values: list[Value], owner: Any, *, is_cited: bool = False) -> list[Value]:
        """Some exports have the markers already. A root with a citation form needs no star."""
        before, after = self.ranges.markers(_morph_type(owner))
        if is_cited and before == "*":
            before = ""
        marked = []
        for text, language in values:
            start = "" if text[0] in _MARKERS + before else before
            end = "" if text[-1] in _MARKERS + after else after
            marked.append(Value(f"{start}{text}{end}", language))
        return marked


def _morph_type(owner: Any) -> str:
    return normalised(owner.xpath("string(trait[@name = 'morph-type']/@value)"))


def _move_label(tag: str, entry: Node, stem: Node) -> None:
    """It is the stem that is a root, and not the citation form."""
    labels = entry.all("label")
    entry.replace("label", [each for each in labels if each.text("tag") != tag])
    stem.replace("label", [each for each in labels if each.text("tag") == tag])


def _transcriptions(values: list[Value]) -> list[Node]:
    nodes: dict[str, Node] = {}
    for text, language in values:
        scheme = language if "-" in language else None
        nodes.setdefault(text, Node.of("transcription", text=text, scheme=scheme))
    return list(nodes.values())


class LiftReader(FormReader):
    def finish(self) -> list[Node]:
        """An entry that has no form yet is named after its id, which FieldWorks starts with ???."""
        entries = super().finish()
        for entry in entries:
            if entry.text("headword") == entry.text("id"):
                entry.values["headword"] = word_in(entry.text("id")) or entry.text("id")
        return entries

    def example(self, match: Match, element: Any, place: Place) -> Place | None:
        values = self.ranked(self.values(match, element, place))
        if not values:
            return None
        node = Node.of("example", text=values[0].text)
        self.add_to_sense(node, place)
        for text, language in values[1:]:
            if self.is_foreign(language, place):
                self._translate(node, "exampleTranslation", Value(text, language))
            elif text != values[0].text:
                add_extras(node, Spelling(text, language))
        return place.within([node])

    def translation(self, match: Match, element: Any, place: Place) -> Place | None:
        if element.tag == "translation" and place.inner is None:
            return None  # Its example is only a recording, so it stays a note.
        values = self.values(match, element, place)
        kind = self.matches.type(match, element)
        if place.inner and place.inner.type.name == "example":
            nodes = [self._translate(place.inner, "exampleTranslation", each) for each in values]
            if kind and not _is_free(kind):
                for node in nodes:
                    add_once(node, "label", self.volume.label(kind, "translation-type"))
            return place.within(nodes)
        sense = place.sense or self._only_sense(place)
        return place.within([self._translate(sense, "headwordTranslation", v) for v in values])

    def _only_sense(self, place: Place) -> Node:
        if not place.draft.senses:
            place.draft.senses.append(Node.of("sense"))
        return place.draft.senses[-1]

    def _translate(self, holder: Node, type_name: str, value: Value) -> Node:
        """A reversal often repeats the gloss."""
        node = self.volume.foreign(type_name, *value)
        for earlier in holder.all(type_name):
            if earlier.values == node.values:
                return earlier
        holder.add(node)
        return node

    def definition(self, match: Match, element: Any, place: Place) -> None:
        definition = None
        for text, language in self.ranked(self.values(match, element, place)):
            if self.is_foreign(language, place):
                self.add_meaning(text, language, "", place)
            elif definition is None:
                definition = self.add_meaning(text, language, "", place)
            else:
                add_extras(definition, Spelling(text, language))

    def note(self, match: Match, element: Any, place: Place) -> None:
        """The pointer finds every field and note, and some have a better place."""
        if set(self.matches.kinds(element)) <= {"note"}:
            super().note(match, element, place)

    def label(self, match: Match, element: Any, place: Place) -> None:
        name = self.matches.type(match, element)
        for text in self.texts(match, element):
            self.also_written.append(text)
            is_of_variant = element.getparent().tag == "variant"
            if name == "morph-type" and (text == "stem" or is_of_variant):
                continue  # The markers, or their absence, show it.
            tags = [text]
            if name == "inflection-feature":
                tags = [" ".join(each) for each in _FEATURE.findall(text)] or tags
            for tag in tags:
                add_once(place.holder_for("label"), "label", self.volume.label(tag, name))
            if (words := self.ranges.name(name, text)) != text:
                self.volume.describe("labelTag", text, words)

    def keep(self, leftover: Leftover) -> Outcome:
        if leftover.holder.tag == "trait":
            leftover = leftover._replace(text=self.ranges.name(leftover.name, leftover.text))
        return super().keep(leftover)

    def link(self, match: Match, element: Any, place: Place) -> None:
        target = self.matches.option(match, "target", element)
        name = self.matches.type(match, element) or "see"
        names = self._kinds_of_component(element) or [_RELATIONS.get(name, (name, ""))]
        if not target:
            return
        source = place.sense or place.draft.node
        for name, inverse in names:
            reference = Reference(source, name, target, "", "", is_inline=False, inverse=inverse)
            self.volume.references.append(reference)

    def _kinds_of_component(self, relation: Any) -> list[tuple[str, str]]:
        """FieldWorks says in traits what kind of variant or complex form an entry is."""
        names = []
        for trait in relation.findall("trait"):
            if trait.get("name") not in ("variant-type", "complex-form-type"):
                continue
            kind = normalised(trait.get("value", ""))
            if not kind or kind.startswith("Unspecified"):
                kind = trait.get("name").removesuffix("-type").replace("-", " ")
            names.append((f"{kind} of", kind))
            for attribute in trait.attrib:
                self.matches.outcomes[trait, attribute] = _AS_LINK_TYPE
        return names

    def etymology(self, match: Match, element: Any, place: Place) -> Place | None:
        """The pointer's texts are the glosses of the form that the word comes from."""
        node = Node.of("etymology")
        place.draft.node.add(node)
        kind = self.matches.type(match, element)
        glosses = self.values(match, element, place)
        for each in self.matches.at[element]:
            if each.rule.pointer.kind == "etymon":
                super().etymon(each, element, place._replace(inner=node))
        etymons = node.all("etymon")
        for etymon in etymons if kind else ():
            etymon.values["type"] = kind
        if etymons and glosses:
            etymons[0].all("etymonUnit")[0].values["translation"] = glosses.pop(0).text
        elif kind and not etymons:
            node.values["description"] = kind
        add_extras(node, *(Note(text, "gloss", language) for text, language in glosses))
        return place.within([node])

    def etymon(self, match: Match, element: Any, place: Place) -> None:
        if "etymology" not in self.matches.kinds(element):  # Or else that has read it.
            super().etymon(match, element, place)
