"""Reads a TEI entry, where that takes more than a pointer."""

import re
from typing import Any

from dmlex_ld.files.values import normalised
from dmlex_ld.formats.tei.forms import CONJUNCTIONS, HOMONYM, has_words, is_mixed, text_in
from dmlex_ld.importing.entry_reader import EntryReader, Place
from dmlex_ld.importing.leftovers import Leftover
from dmlex_ld.importing.matches import Match, Matches, pieces_in
from dmlex_ld.importing.pointers import Pointer
from dmlex_ld.importing.volume import Volume
from dmlex_ld.importing.xpaths import PointerRule
from dmlex_ld.ledger import Fate, Outcome
from dmlex_ld.model import Node
from dmlex_ld.model.extras import Note

_PROSE = Match(PointerRule(Pointer("prose", "."), [], {}, looks_outward=False), None)
_TEXTS = ("def", "quote", "q", "note", "bibl", "gloss", "usg", "tr", "cit")
_IN_TEXTS = ("ignore", "tilde", "prose", "link", "collocate", "note", "sound", "picture")
_ALSO_IN_COMMENTS = ("example", "translation", "source", "etymology", "etymon", "entry")
_LEVELS = ("entry", "entryFree", "re", "hom", "sense", "dictScrap", "form", "xr")
_DETAILS = ("label", "indicator", "pronunciation", "collocate")
_FORMS = ("headword", "variant", "spelling")
_LONGEST_CONJUNCTION = 5
_SPACE_AT_SIGN = re.compile(r" (?=[,)\]]|\.(?![.\w]))|(?<=[(\[]) ")
_has_sign = re.compile(r"[,.()\[\]]").search
_is_enclosed = re.compile(r"\([^()]+\)|\[[^\[\]]+\]|/[^/]+/").fullmatch
_ENCLOSED_KINDS = ("label", "pos", "pronunciation", "indicator")
# A colon at the end of a spelling or a pronunciation may mark a long vowel.
_SEPARATORS = dict.fromkeys(("headword", "variant", "inflection", "pronunciation"), " ,;")
_SEPARATORS |= dict.fromkeys(("definition", "translation", "example", "label", "pos"), " ,;:")
_SEPARATORS |= dict.fromkeys(("link", "indicator", "source", "etymon"), " ,;:")
_SEPARATORS["homograph"] = " .:()[]"
_EXPLAINING_ATTRIBUTES = ("expand", "norm", "value")
_MEANINGS = ("definition", "headwordExplanation", "headwordTranslation")
# A link of any other type is named as the dictionary prints it, as in "the past tense of".
_SEMANTIC_LINKS = ("syn", "ant", "hyper", "hypo", "mero")
_LONGEST_LINK_NAME = 40
_FROM_ABROAD = ("borrow", "inherit", "loan", "calque", "cognate")
_LINK_TARGETS = ("def", "form", "orth", "hom")
_AROUND_GLOSSES = " ,;:'\"‘’“”„«»"
_CONJUNCTION = Outcome(Fate.IGNORED, "a conjunction between parts")
_DESCRIPTION = Outcome(Fate.MAPPED, "a tag's description")
_LINK_NAME = Outcome(Fate.MAPPED, "a link's type")


def tidy(text: str, kind: str) -> str:
    """Remove the punctuation that joined a text to its neighbours in print."""
    bare = text.strip(_SEPARATORS.get(kind, " "))
    if kind in _ENCLOSED_KINDS and _is_enclosed(bare):
        bare = bare[1:-1].strip()
    if _has_sign(bare):
        bare = _SPACE_AT_SIGN.sub("", bare)
    return bare or text


def leave_in_running_text(matches: Matches) -> None:
    """Withdraw such finds, so that the text around them stays whole."""
    for element in matches.entry.iter(*_TEXTS, *_LEVELS):
        if not len(element):
            continue
        if element.tag in _TEXTS:
            _leave_in_text(element, matches)
        elif is_mixed(element):
            _leave_in_sentence(element, matches)


def _leave_in_text(element: Any, matches: Matches) -> None:
    if element.tag == "cit" and not element.get("type", "").startswith("cognate"):
        return
    # Headings in a note, such as centuries, say nothing without the quotations under them.
    has_parts = element.tag == "def" or (element.tag == "note" and element.find("label") is None)
    for child in element:
        is_part = has_parts and child.tag in ("cit", "eg", "etym", "re")
        if child.tag == "cit" and element.tag == "def" and _is_in_mid_sentence(child):
            is_part = False
        if not (is_part and set(matches.kinds(child)) & set(_ALSO_IN_COMMENTS)):
            _withdraw(child, matches)


def _is_in_mid_sentence(citation: Any) -> bool:
    is_example = citation.get("type") == "example" or citation.find("bibl") is not None
    return not is_example and bool(_words(citation.tail))


def _leave_in_sentence(level: Any, matches: Matches) -> None:
    words = _words(level.text)
    last = max((n for n, child in enumerate(level) if has_words(child.tail)), default=-1)
    sources = (n for n, child in enumerate(level) if child.tag == "bibl")
    last_source = max(sources, default=-1) if level.tag == "sense" else -1
    for position, child in enumerate(level):
        kinds = set(matches.kinds(child))
        is_cited = "example" not in kinds and position < last_source
        is_inside = bool(words) and (position <= last or is_cited)
        if child.tag == "xr" and not kinds:
            matches.at[child] = [_PROSE]
        elif kinds.intersection(_FORMS) and child.tag == "orth":
            if len(words) > _LONGEST_CONJUNCTION and child is not next(level.iter("orth")):
                _withdraw(child, matches)
            else:
                words = ""
        elif is_inside and (kinds.intersection(_DETAILS) or "example" in kinds):
            if level.tag != "form" or len(words) > _LONGEST_CONJUNCTION:
                _withdraw(child, matches)
        elif is_inside and child.tag in ("gramGrp", "pos", "etym") and level.tag == "sense":
            _withdraw(child, matches)
        if child.tag in ("tr", "gloss", "hi", "bibl"):
            words += _words("".join(child.itertext()))
        words += _words(child.tail)


def _words(text: str | None) -> str:
    return "".join(filter(str.isalpha, text or ""))


def _withdraw(top: Any, matches: Matches) -> None:
    for element in top.iter():
        if found := matches.at.get(element):
            matches.at[element] = [each for each in found if each.rule.pointer.kind in _IN_TEXTS]


class TeiEntryReader(EntryReader):
    def __init__(
        self, volume: Volume, matches: Matches, outer_language: str, prose_language: str
    ) -> None:
        super().__init__(volume, matches, outer_language)
        matches.tidy = tidy
        leave_in_running_text(matches)
        self._prose_language = prose_language
        """Of definitions that state none, if it is not that of the headwords."""
        self._with_marked_meaning: set[Node] = set()
        self._in_prose: set[Any] = set()
        self._links: list[tuple[int, Any]] = []
        """The place of each among the volume's references, and its element."""

    def block(self, match: Match, element: Any, place: Place) -> Place:
        """The first homonym fills the entry that gathers them. Each other is an entry."""
        within = super().block(match, element, place)
        if element.get("type") == HOMONYM and element.xpath("preceding-sibling::hom"):
            within.draft.is_block = False
            if identifier := self.matches.option(match, "id", element):
                within.draft.node.values["id"] = identifier
        return within

    def note(self, match: Match, element: Any, place: Place) -> None:
        """In a bilingual dictionary, the entry's language says little of a note's."""
        is_inherited = not (place.states_language or self.is_foreign(place.language, place))
        if is_inherited and self.volume.target_language:
            place = place._replace(language="")
        super().note(match, element, place)

    def headword(self, match: Match, element: Any, place: Place) -> None:
        """A further spelling that is a mere sign stands for one that was left out."""
        if "headword" not in place.draft.node.values or has_words(text_in(element)):
            super().headword(match, element, place)

    def pos(self, match: Match, element: Any, place: Place) -> None:
        self._describe("partOfSpeechTag", match, element)
        super().pos(match, element, place)

    def label(self, match: Match, element: Any, place: Place) -> None:
        self._describe("labelTag", match, element)
        super().label(match, element, place)

    def _describe(self, type_name: str, match: Match, element: Any) -> None:
        given = {name: value for name, value in element.items() if name in _EXPLAINING_ATTRIBUTES}
        if not given:
            return
        standard = normalised(given.get("norm") or given.get("value", ""))
        for tag in self.texts(match, element):
            self.volume.tag(type_name, tag, normalised(given.get("expand", "")), standard)
            self.matches.outcomes |= {(element, name): _DESCRIPTION for name in given}

    def definition(self, match: Match, element: Any, place: Place) -> Place | None:
        """One within an example explains that example, and not the headword."""
        if not (place.inner and place.inner.type.name == "example"):
            self._with_marked_meaning.add(place.sense or place.draft.node)
            return super().definition(match, element, place)
        for text, language in self.values(match, element, place):
            if self.is_foreign(language, place):
                place.inner.add(self.volume.foreign("exampleTranslation", text, language))
            else:
                self.add_note(Note(text, "meaning", language), element, place)
        return None

    def translation(self, match: Match, element: Any, place: Place) -> Place | None:
        parent = element.getparent()
        if not place.inner and parent.tag == "cit" and parent.get("type") == "example":
            return None  # It translates an example that has no text, and not the headword.
        if place.inner and place.inner.type.name == "exampleTranslation":
            place = self._place_of_example(element) or place
        within = super().translation(match, element, place)
        if within and within.inner and within.inner.type.name in _MEANINGS:
            self._with_marked_meaning.add(place.sense or place.draft.node)
        return within

    def _place_of_example(self, element: Any) -> Place | None:
        places = map(self._place_of, element.iterancestors("cit", "eg"))
        return next((p for p in places if p.inner and p.inner.type.name == "example"), None)

    def example(self, match: Match, element: Any, place: Place) -> Place | None:
        """One with its own source or translation is an example, whatever its language."""
        is_foreign = self.is_foreign(place.language, place)
        if not (is_foreign and element.xpath("bibl | cit[starts-with(@type, 'trans')]")):
            return super().example(match, element, place)
        within = super().example(match, element, place._replace(language=""))
        return within and within._replace(language=place.language)

    def spelling(self, match: Match, element: Any, place: Place) -> None:
        """A normalised spelling is in no other writing system."""
        if element.tag == "orth":
            place = place._replace(language="")
        super().spelling(match, element, place)

    def etymon(self, match: Match, element: Any, place: Place) -> None:
        """The entry's language is an etymon's only if the word was formed in that language."""
        if not place.states_language:
            own = place.draft.language or self.volume.language
            place = place._replace(language=own if _is_formed_at_home(element) else "")
        known = len(place.inner.all("etymon")) if place.inner else 0
        super().etymon(match, element, place)
        gloss = next(iter(element.xpath("gloss | def | dictScrap/gloss | dictScrap/def")), None)
        if place.inner and gloss is not None and (meaning := text_in(gloss).strip(_AROUND_GLOSSES)):
            for etymon in place.inner.all("etymon")[known:]:
                etymon.all("etymonUnit")[0].values["translation"] = meaning

    def add_meaning(self, text: str, language: str, type_tag: str, place: Place) -> Node:
        return super().add_meaning(text, language or self._prose_language, type_tag, place)

    def is_meaning(self, prose: Leftover, place: Place) -> bool:
        """Beside a marked meaning, prose is a comment, unless it runs through that meaning."""
        if not any(map(str.isalpha, prose.text)):
            return False
        if (place.sense or place.draft.node) not in self._with_marked_meaning:
            return True
        kinds = {kind for element in prose.spans for kind in self.matches.kinds(element)}
        return not kinds.isdisjoint(("definition", "translation"))

    def keep(self, leftover: Leftover) -> Outcome:
        words = " ".join(filter(str.isalnum, leftover.text.split())) or leftover.text
        is_conjunction = words in CONJUNCTIONS and len(leftover.text) <= len(words) + 2
        if is_conjunction and self._stands_between_parts(leftover):
            return _CONJUNCTION
        self._in_prose.update(leftover.spans)
        return super().keep(leftover._replace(text=tidy(leftover.text, "prose")))

    def _stands_between_parts(self, leftover: Leftover) -> bool:
        """In a dictionary of French, "or" may well be all that a sense says."""
        holder = leftover.holder
        has_pair = any(len(holder.findall(f".//{tag}")) > 1 for tag in ("orth", "pron", "pos"))
        return leftover.is_prose and holder.tag != "sense" and has_pair

    def link(self, match: Match, element: Any, place: Place) -> None:
        count = len(self.volume.references)
        super().link(match, element, place)
        xr = element.getparent()
        labels = xr.findall("lbl") if xr is not None and xr.tag == "xr" else []
        added = self.volume.references[count:]
        self._links += [(n, element) for n, each in enumerate(added, count) if each.headword]
        if not added or any(xr.index(each) > xr.index(element) for each in labels[1:]):
            return
        name = tidy(" ".join(map(text_in, labels)), "link").lstrip("([")
        if not name or len(name) > _LONGEST_LINK_NAME:
            return
        for label in labels:
            self.matches.outcomes |= dict.fromkeys(pieces_in(label), _LINK_NAME)
        if not xr.get("type", "").startswith(_SEMANTIC_LINKS):
            self.volume.references[count:] = [each._replace(type=name) for each in added]

    def finish(self) -> list[Node]:
        """A link that stands in running text needs no note of its own."""
        references = self.volume.references
        for position, element in self._links:
            if not self._in_prose.isdisjoint((element, *element.iterancestors())):
                references[position] = references[position]._replace(is_inline=True)
        for part in self.matches.entry.iter(*_LINK_TARGETS):
            place = self._place_of(part) if (identifier := part.get("id")) else None
            if place and identifier != place.draft.node.text("id"):
                self.volume.alias(identifier, place.sense or place.draft.node)
        return super().finish()

    def complete(self) -> None:
        """An entry for an inflected form may have no lemma."""
        super().complete()
        for draft in self.drafts:
            if draft.variants or "headword" in draft.node.values or draft.is_block:
                continue
            forms = list(draft.node.all("inflectedForm"))
            is_run_on = len(forms) == 1 and not draft.node.all("partOfSpeech")
            if forms and (is_run_on or not draft.parent):
                draft.variants.append(forms.pop(0))
                draft.node.replace("inflectedForm", forms)


def _is_formed_at_home(etymon: Any) -> bool:
    if etymon.get("lang") is not None:  # It names a language that we do not know.
        return False
    etymologies = list(etymon.iterancestors("etym"))
    kinds = [each.get("type").lower() for each in etymologies if each.get("type")]
    if not kinds or any(kind.startswith(_FROM_ABROAD) for kind in kinds):
        return False
    return etymologies[-1].find(".//lang") is None
