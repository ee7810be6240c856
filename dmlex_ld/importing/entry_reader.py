"""Turns what the pointers find in an entry into DMLex. A find belongs to what it stands within.

Each kind of pointer has the method of its name. A text that a method asks for and does not
write is kept as a leftover, so none needs to handle what it has no place for.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from dmlex_ld.files.values import normalised
from dmlex_ld.importing.articles import (
    OpenEntry,
    Reference,
    add_once,
    grouped_example,
    nearest_example,
)
from dmlex_ld.importing.leftovers import Leftover
from dmlex_ld.importing.matches import Match, Matches, Value, pieces_in
from dmlex_ld.importing.volume import Volume
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model import TYPES, Node
from dmlex_ld.model.extras import Note, Picture, Spelling, add_extras, extras
from dmlex_ld.model.languages import language_tag, scheme_tag

# A note within anything else is about the sense or the entry.
_WITH_OWN_NOTES = ("example", "inflectedForm", "pronunciation", "headwordTranslation", "etymology")
_AS_NOTE = Outcome(Fate.KEPT, "note")
_AS_DEFINITION = Outcome(Fate.MAPPED, "definition")
_WITHOUT_HEADWORD = Outcome(Fate.KEPT, "a note on the dictionary, for lack of a headword")


class Place(NamedTuple):
    """What an element of the source stands within."""

    draft: OpenEntry
    sense: Node | None = None
    inner: Node | None = None
    """The example, translation, form or the like that is being read."""
    language: str = ""
    """As the elements from the entry down to here state it."""
    states_language: bool = False
    """Whether this very element does."""

    def within(self, nodes: Sequence[Node]) -> "Place | None":
        if not nodes:
            return None
        return Place(self.draft, self.sense, nodes[0], self.language, self.states_language)

    def holder_for(self, type_name: str) -> Node:
        """Return the innermost object that can have such a child."""
        for node in (self.inner, self.sense):
            if node and type_name in node.type.child_names:
                return node
        return self.draft.node


class EntryWalk:
    """Call `read`, then `keep` for each leftover, then `finish`."""

    def __init__(self, volume: Volume, matches: Matches, outer_language: str) -> None:
        self.volume = volume
        self.matches = matches
        self.drafts: list[OpenEntry] = []
        self.renderings: list[tuple[Place, Any, Node, int]] = []
        """Translations of examples that stood beside them, each after how many examples."""
        self.also_written: list[str] = []
        """Texts that were written in another form, or elsewhere than in the drafts."""
        self._outer_language = outer_language
        self._places: dict[Any, Place] = {}
        self._notes: list[tuple[Any, Node, Note]] = []

    def read(self, line: int | None) -> None:
        self.drafts.append(OpenEntry(Node(TYPES["entry"], line=line)))
        self._visit(self.matches.entry, Place(self.drafts[0]))
        self.complete()
        self.matches.confirm("\n".join(self._written()))

    def complete(self) -> None:
        """Do what has to wait until every find has been read."""

    def keep(self, leftover: Leftover) -> Outcome:
        place = self._place_of(leftover.holder)
        if not leftover.is_prose:
            self.add_note(Note(leftover.text, leftover.name), leftover.start, place)
            return _AS_NOTE
        language = self._place_of(leftover.start).language
        kinds = self.matches.kinds(leftover.holder)
        is_entry = "entry" in kinds or "block" in kinds
        is_sense = "sense" in kinds or (is_entry and not place.draft.senses)
        if is_sense and self.is_meaning(leftover, place):
            self._remove_definitions_within(leftover, place)
            language = language or self._language_of_prose(leftover.holder)
            self.add_meaning(leftover.text, language, "", place)
            return _AS_DEFINITION
        name = "" if is_entry or is_sense else leftover.name
        self.add_note(Note(leftover.text, name, language), leftover.start, place)
        return _AS_NOTE

    def _language_of_prose(self, holder: Any) -> str:
        pointers = (match.rule.pointer for match in self.matches.at.get(holder, ()))
        stated = (each.lang for each in pointers if each.kind in ("entry", "sense"))
        return language_tag(next(filter(None, stated), ""))

    def is_meaning(self, _prose: Leftover, _place: Place, /) -> bool:
        """Whether running text in a sense defines it."""
        return True

    def finish(self) -> list[Node]:
        """Hand the entry to the volume, and return the entries that it became."""
        if "ignore" in self.matches.kinds(self.matches.entry):
            return []
        self._attach_notes()
        entries = self.volume.add(self.drafts)
        if not entries:
            self._keep_without_headword()
        return entries

    def texts(self, match: Match, element: Any) -> list[str]:
        return [value.text for value in self.matches.values(match, element)]

    def values(self, match: Match, element: Any, place: Place) -> list[Value]:
        """Return the texts of a find, each with its language."""
        fixed = language_tag(match.rule.pointer.lang)
        found = self.matches.values(match, element)
        if not (fixed or place.language):
            return found
        return [Value(text, fixed or own or place.language) for text, own in found]

    def language(self, match: Match, place: Place) -> str:
        return language_tag(match.rule.pointer.lang) or place.language

    def is_foreign(self, language: str, place: Place) -> bool:
        own = place.draft.language or self.volume.language
        return bool(language and own) and language.partition("-")[0] != own.partition("-")[0]

    def is_in_text(self, text: str, element: Any, place: Place) -> bool:
        """Whether a link's text is also part of a definition or the like."""
        if not text:
            return False
        if place.inner and any(text in str(value) for value in place.inner.values.values()):
            return True
        parent = element.getparent()
        return parent is not None and any(
            self.matches.kinds(each) == ["note"] for each in (parent, *parent.iterancestors())
        )

    def add_to_sense(self, node: Node, place: Place) -> None:
        if place.sense:
            place.sense.add(node)
        else:
            place.draft.loose.append((len(place.draft.senses), node))

    def add_meaning(self, text: str, language: str, type_tag: str, place: Place) -> Node:
        """Add a definition or, if it is in another language than the headword, an explanation."""
        if not language and place.draft.language:  # The headword was marked as the exception.
            language = self._outer_language
        if self.is_foreign(language, place):
            node = self.volume.foreign("headwordExplanation", text, language)
        else:
            tag = self.volume.tag("definitionTypeTag", type_tag)
            node = Node.of("definition", text=text, definitionType=tag)
        self.add_to_sense(node, place)
        return node

    def add_note(self, note: Note, element: Any, place: Place) -> None:
        holder = place.sense or place.draft.node
        if place.inner and place.inner.type.name in _WITH_OWN_NOTES:
            holder = place.inner
        self._notes.append((element, holder, note))

    def _visit(self, element: Any, place: Place) -> None:
        if stated := element.get("lang"):
            place = Place(place.draft, place.sense, place.inner, language_tag(stated.strip()), True)
        elif place.states_language:
            place = Place(place.draft, place.sense, place.inner, place.language)
        for match in self.matches.at.get(element, ()):
            kind = match.rule.pointer.kind
            if kind in ("ignore", "tilde"):
                return
            if kind not in ("prose", "include"):
                place = getattr(self, kind)(match, element, place) or place
        self._places[element] = place
        for child in element[:]:  # A slice is made faster than an iterator.
            self._visit(child, place)

    def _place_of(self, element: Any) -> Place:
        while element is not None and element not in self._places:
            element = element.getparent()
        return self._places.get(element) or Place(self.drafts[0])

    def _written(self) -> Iterator[str]:
        yield from self.also_written
        for _, _, note in self._notes:
            yield note.text
        for draft in self.drafts:
            for tags in draft.sense_tags.values():
                yield from tags
            loose = [node for _, node in draft.loose]
            for top in (draft.node, *draft.senses, *draft.variants, *loose):
                for node in top.family():
                    yield from map(str, node.values.values())
                    if node.extensions:
                        yield from (extra[0] for extra in extras(node))

    def _remove_definitions_within(self, prose: Leftover, place: Place) -> None:
        """Running text that goes through a definition is that definition, in full."""
        for element in prose.spans:
            node = self._place_of(element).inner
            if node is None or self.matches.kinds(element) != ["definition"]:
                continue
            if node.children or node.text("text") not in prose.text:
                continue
            if place.sense:
                others = [each for each in place.sense.all(node.type.name) if each is not node]
                place.sense.replace(node.type.name, others)
            else:
                place.draft.loose = [each for each in place.draft.loose if each[1] is not node]

    def _attach_notes(self) -> None:
        if not self._notes:
            return
        if len(self._notes) > 1:
            positions = {element: n for n, element in enumerate(self.matches.entry.iter())}
            self._notes.sort(key=lambda each: positions[each[0]])
        by_holder: dict[Node, list[Note]] = {}
        for _, holder, note in self._notes:
            by_holder.setdefault(holder, []).append(note)
        for holder, notes in by_holder.items():
            add_extras(holder, *notes)

    def _keep_without_headword(self) -> None:
        entry = self.matches.entry
        values = [value for element in entry.iter() for value in element.values()]
        if text := normalised(" ".join([*entry.itertext(), *values])):
            self.volume.notes.append(Note(text, "entry without a headword"))
        self.matches.outcomes |= dict.fromkeys(pieces_in(entry), _WITHOUT_HEADWORD)


class EntryReader(EntryWalk):
    """Reads one entry of the file, with the entries that are nested in it."""

    def entry(self, match: Match, element: Any, place: Place) -> Place:
        draft = place.draft
        if element is not self.matches.entry:
            draft = OpenEntry(Node.of("entry"), draft.language, draft, place.sense or draft.node)
            self.drafts.append(draft)
        _identify(draft.node, self.matches.option(match, "id", element))
        return Place(draft, language=place.language)

    def block(self, _match: Match, _element: Any, place: Place) -> Place:
        draft = OpenEntry(Node.of("entry"), place.draft.language, place.draft, is_block=True)
        self.drafts.append(draft)
        return Place(draft, language=place.language)

    def sense(self, match: Match, element: Any, place: Place) -> Place:
        node = Node.of("sense")
        _identify(node, self.matches.option(match, "id", element))
        place.draft.senses.append(node)
        if place.sense:
            place.draft.subsenses.setdefault(place.sense, []).append(node)
        return Place(place.draft, node, None, place.language, place.states_language)

    def id(self, match: Match, element: Any, place: Place) -> None:
        _identify(place.sense or place.draft.node, "".join(self.texts(match, element)[:1]))

    def headword(self, match: Match, element: Any, place: Place) -> None:
        draft = place.draft
        if place.inner in draft.variants:
            return  # It was read as a variant.
        for text, language in self.values(match, element, place):
            self.matches.headword = self.matches.headword or text
            if "headword" not in draft.node.values:
                draft.node.values["headword"] = text
                draft.language = language or draft.language
            elif self.is_foreign(language, place):
                self.add_to_sense(self.volume.foreign("headwordTranslation", text, language), place)
            elif language and language != (draft.language or self.volume.language):
                add_extras(draft.node, Spelling(text, language))
            else:
                draft.variants.append(Node.of("inflectedForm", text=text, tag="variant"))

    def homograph(self, match: Match, element: Any, place: Place) -> None:
        for text in self.texts(match, element):
            if text.isdecimal() and len(text) < 6 and int(text):
                place.draft.node.values.setdefault("homographNumber", int(text))

    def variant(self, match: Match, element: Any, place: Place) -> Place | None:
        tag = self.matches.type(match, element) or "variant"
        nodes = _with_spellings("inflectedForm", self.values(match, element, place), tag=tag)
        place.draft.variants += nodes
        return place.within(nodes[-1:])

    def inflection(self, match: Match, element: Any, place: Place) -> Place | None:
        tag = self.volume.tag("inflectedFormTag", self.matches.type(match, element))
        nodes = _with_spellings("inflectedForm", self.values(match, element, place), tag=tag)
        for node in nodes:
            place.holder_for("inflectedForm").add(node)
        return place.within(nodes[-1:])

    def spelling(self, match: Match, element: Any, place: Place) -> None:
        for text, language in self.values(match, element, place):
            add_extras(place.inner or place.draft.node, Spelling(text, language))

    def example(self, match: Match, element: Any, place: Place) -> Place | None:
        originals, renderings = [], []
        values = self.values(match, element, place)
        for value in values:
            # One that quotes another language is an example still, unless it is marked as a whole.
            may_translate = len(values) > 1 or value.language == self.language(match, place)
            if self.is_foreign(value.language, place) and may_translate:
                renderings.append(self.volume.foreign("exampleTranslation", *value))
            else:
                originals.append(value)
        examples = _with_spellings("example", originals)
        for example in examples:
            place.draft.examples.append((element, example))
            self.add_to_sense(example, place)
        for node in renderings:
            if examples:
                examples[0].add(node)
            else:
                self.renderings.append((place, element, node, len(place.draft.examples)))
        return place.within(examples or renderings)

    def complete(self) -> None:
        """Give each translation that stood beside its example to that example."""
        for place, element, node, seen in self.renderings:
            if example := nearest_example(place.draft, element, node.text("langCode"), seen):
                example.add(node)
                continue
            # There is none, so it is an example that quotes another language.
            node.type = Node.of("example").type
            del node.values["langCode"]
            self.add_to_sense(node, place)

    def translation(self, match: Match, element: Any, place: Place) -> Place | None:
        example = place.inner or grouped_example(place.draft, element, self.matches.at)
        nodes = []
        for text, own_language in self.matches.values(match, element):
            language = self._language_of_translation(match, own_language, place)
            if example and example.type.name == "example":
                nodes.append(self.volume.foreign("exampleTranslation", text, language))
                example.add(nodes[-1])
            else:
                nodes.append(self.volume.foreign("headwordTranslation", text, language))
                self.add_to_sense(nodes[-1], place)
        return place.within(nodes[-1:])

    def _language_of_translation(self, match: Match, own_language: str, place: Place) -> str:
        """The entry's language passes down to everything, and says nothing of a translation."""
        if stated := language_tag(match.rule.pointer.lang) or own_language:
            return stated
        is_known = place.draft.language or self.volume.language or self.matches.entry.get("lang")
        if place.states_language or not is_known or self.is_foreign(place.language, place):
            return place.language
        return ""

    def pronunciation(self, match: Match, element: Any, place: Place) -> Place | None:
        own = place.draft.language or self.volume.language or "und"
        named = scheme_tag(self.matches.type(match, element), own)
        nodes = []
        for text, language in self.values(match, element, place):
            scheme = named or (language if "-" in language else None)
            nodes.append(
                Node.of("pronunciation", Node.of("transcription", text=text, scheme=scheme))
            )
            place.holder_for("pronunciation").add(nodes[-1])
        return place.within(nodes[-1:])

    def sound(self, match: Match, element: Any, place: Place) -> Place | None:
        inner = place.inner
        for text in self.texts(match, element):
            address = self._address(text)
            if inner and "soundFile" in inner.type.literals and "soundFile" not in inner.values:
                inner.values["soundFile"] = address
            else:
                place.holder_for("pronunciation").add(Node.of("pronunciation", soundFile=address))
        return None

    def picture(self, match: Match, element: Any, place: Place) -> None:
        for text in self.texts(match, element):
            captions = self.matches.values(match, element, "caption") or [Value("", "")]
            for caption, language in captions:
                picture = Picture(self._address(text), caption, language)
                add_extras(place.sense or place.draft.node, picture)
                self.also_written.append(caption)

    def _address(self, file: str) -> str:
        self.also_written.append(file)
        return file.replace("\\", "/").replace(" ", "%20")

    def pos(self, match: Match, element: Any, place: Place) -> None:
        for text in self.texts(match, element):
            holder = place.holder_for("partOfSpeech")
            self.volume.tag("partOfSpeechTag", text)
            if place.sense and holder is place.draft.node:
                place.draft.sense_tags.setdefault(place.sense, []).append(text)
            else:
                add_once(holder, "partOfSpeech", text)

    def indicator(self, match: Match, element: Any, place: Place) -> None:
        for text in self.texts(match, element):
            if place.sense and not place.inner:
                _append(place.sense, "indicator", text)
            else:
                add_once(place.holder_for("label"), "label", self.volume.label(text, ""))

    def label(self, match: Match, element: Any, place: Place) -> None:
        for text in self.texts(match, element):
            tag = self.volume.label(text, self.matches.type(match, element))
            add_once(place.holder_for("label"), "label", tag)

    def definition(self, match: Match, element: Any, place: Place) -> Place | None:
        nodes = []
        for text, language in self.values(match, element, place):
            nodes.append(self.add_meaning(text, language, self.matches.type(match, element), place))
        return place.within(nodes[-1:])

    def note(self, match: Match, element: Any, place: Place) -> None:
        for text, language in self.values(match, element, place):
            name = self.matches.type(match, element) or _name_of(match, element)
            self.add_note(Note(text, name, language), element, place)

    def source(self, match: Match, element: Any, place: Place) -> None:
        if place.inner and place.inner.type.name == "example":
            for text in self.texts(match, element):
                _append(place.inner, "sourceElaboration", text)

    def collocate(self, match: Match, element: Any, place: Place) -> None:
        inner = place.inner
        for text in self.texts(match, element):
            start = -1
            if inner and "collocateMarker" in inner.type.child_names:
                ends = (marker.number("endIndex") or 0 for marker in inner.markers())
                start = inner.text("text").find(text, max(ends, default=0))
            if inner and start >= 0:
                inner.add(Node.of("collocateMarker", startIndex=start, endIndex=start + len(text)))
            else:
                add_once(place.holder_for("label"), "label", self.volume.label(text, "collocate"))

    def link(self, match: Match, element: Any, place: Place) -> None:
        target = self.matches.option(match, "target", element)
        volume = self.matches.option(match, "volume", element)
        texts = self.texts(match, element)
        if target and not texts:
            texts = [""]
        for text in texts:
            name = self.matches.type(match, element) or "see"
            is_inline = self.is_in_text(text, element, place)
            source = place.sense or place.draft.node
            self.volume.references.append(Reference(source, name, target, text, volume, is_inline))
            self.also_written.append(text)

    def etymology(self, match: Match, element: Any, place: Place) -> Place | None:
        node = Node.of("etymology", description="; ".join(self.texts(match, element)) or None)
        place.draft.node.add(node)
        return place.within([node])

    def etymon(self, match: Match, element: Any, place: Place) -> None:
        etymology = place.inner if place.inner and place.inner.type.name == "etymology" else None
        named = language_tag(self.matches.type(match, element))
        for text, language in self.values(match, element, place):
            if etymology is None:
                place.draft.node.add(etymology := Node.of("etymology"))
            word = text.lstrip("*") or text
            unit = Node.of("etymonUnit", text=word, langCode=named or language or "und")
            if word != text:
                unit.values["reconstructed"] = True
                self.also_written.append(text)
            etymology.add(Node.of("etymon", unit))


def _identify(node: Node, identifier: str) -> None:
    if identifier:
        node.values.setdefault("id", identifier)


def _append(node: Node, name: str, text: str) -> None:
    earlier = node.text(name)
    node.values[name] = f"{earlier}; {text}" if earlier else text


def _name_of(match: Match, element: Any) -> str:
    attribute = getattr(match.texts[0], "attrname", None) if match.texts else None
    return str(attribute or element.tag)


def _with_spellings(type_name: str, values: list[Value], tag: str | None = None) -> list[Node]:
    """Make an object of each text. One in another writing system is the same text again."""
    nodes: list[Node] = []
    for text, language in values:
        if nodes and language and language != values[0].language:
            add_extras(nodes[-1], Spelling(text, language))
        else:
            nodes.append(Node.of(type_name, text=text, tag=tag))
    return nodes
