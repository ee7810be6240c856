"""TEI has many ways to say one thing. This rewrites an entry in the way that the pointers read."""

import re
from collections.abc import Callable
from copy import deepcopy
from itertools import pairwise
from typing import Any

from lxml import etree

from dmlex_ld.files.values import normalised
from dmlex_ld.formats.tei.forms import (
    has_words,
    is_mixed,
    mark_bold_headword,
    mark_homonyms,
    regularise_form,
    regularise_grammar,
    regularise_label,
    regularise_run_on,
    set_off_grammar,
    spell_as_key,
    split_off_endings,
    text_in,
    wrap_bare_form,
    wrap_inflected_spelling,
)

# Two of these that touch are two words. Others, such as hi and seg, may be parts of one.
_WORDS = {
    *("author", "bibl", "biblScope", "cit", "citedRange", "date", "def", "form", "gloss", "gram"),
    *("gramGrp", "item", "l", "label", "lang", "lbl", "lg", "mentioned", "orth", "p", "pos"),
    *("pron", "quote", "ref", "title", "tr", "usg", "xr", "gen", "number", "placeName", "idno"),
}
_RUNNING_TEXTS = ("etym", "bibl", "xr", "lg", "list", "note", "dictScrap")
_RUN_ON_TYPES = (None, "lemma", "compound", "derivative", "phrase", "idiom", "multiWordUnit")
_MEANINGS = ("def", "cit", "sense", "gloss", "tr", "trans")
_PARTS_OF_SENSES = ("def", "re", "entry", "etym", "note", "xr")
# Where the meaning is marked in another way, a translation after an example translates that.
_EXAMPLE_BEFORE = etree.XPath(
    "preceding-sibling::*[not(self::pc)][1][self::cit/@type = 'example'][quote][not(cit)]"
    "[preceding-sibling::def or preceding-sibling::cit/@type = 'translationEquivalent']"
    "[not(preceding-sibling::cit/@type = 'translation')]"
)
_IN_MID_SENTENCE = etree.XPath(
    ".//sense/def/cit[starts-with(@type, 'trans')][@lang] | .//sense[def]/form[@type = 'variant']"
)
_names_a_word = re.compile(r"#?([^\s:/#]+?)(\.\d+)?").fullmatch
_is_sense_number = re.compile(r"\(?(\d{1,2}|[a-z]|[IVX]{1,4})[.)]|\(?\w\)").fullmatch


def regularise(entry: Any) -> None:
    mark_bold_headword(entry)
    for tag, element in [(each.tag, each) for each in entry.iter(*_STEPS)]:
        if element.tag == tag:  # An earlier step may have made something else of it.
            _STEPS[tag](element)
    for element in entry.iter(*_RUNNING_TEXTS):
        _separate_words(element)
    for element in _IN_MID_SENTENCE(entry):
        _repeat_after_sentence(element)
    set_off_grammar(entry)
    split_off_endings(entry)
    spell_as_key(entry)


def _repeat_after_sentence(element: Any) -> None:
    """A translation or a variant in a sentence is both a part of that and a thing of its own."""
    previous = element.getprevious()
    if has_words(element.tail) or (
        element.tag == "form" and previous is not None and has_words(previous.tail)
    ):
        own = deepcopy(element)
        own.tail = None
        next(element.iterancestors("sense")).append(own)
        if element.tag == "form":
            for each in element.iter():
                each.tag = "seg"


def _separate_words(top: Any) -> None:
    for element in top.iterdescendants(*_WORDS):
        following = element.getnext()
        if not element.tail and following is not None and following.tag in _WORDS:
            element.tail = " "
    for place in top.iterdescendants("biblScope", "citedRange"):
        previous = place.getprevious()
        if previous is not None and not previous.tail:
            previous.tail = " "


def _join_broken_word(line_break: Any) -> None:
    previous, parent = line_break.getprevious(), line_break.getparent()
    before = ((parent.text if previous is None else previous.tail) or "").rstrip()
    if line_break.get("break") != "no" and not before.endswith(("¬", "\xad")):
        return
    line_break.set("break", "no")
    line_break.tail = (line_break.tail or "").lstrip()
    if previous is None:
        parent.text = before.rstrip("-¬\xad")
    else:
        previous.tail = before.rstrip("-¬\xad")


def _close_up_choice(choice: Any) -> None:
    """The space between alternatives is not part of the text."""
    if not has_words(choice.text):
        choice.text = None
    for alternative in choice:
        if not has_words(alternative.tail):
            alternative.tail = None
    for alternative, following in pairwise(choice):
        if alternative.tag == following.tag and not alternative.tail:
            alternative.tail = "/"


def _regularise_citation(citation: Any) -> None:
    if not citation.get("type"):
        quotes = citation.findall("quote")
        if len(quotes) == 1 and "type" in quotes[0].attrib:
            citation.set("type", quotes[0].attrib.pop("type"))
    kind = citation.get("type", "")
    if kind.startswith(("equiv", "Equiv", "Translat")):
        citation.set("type", "translationEquivalent")
    elif kind.startswith(("transcr", "translit")):
        _unwrap_transcription(citation)
    elif kind == "translation" and (examples := _EXAMPLE_BEFORE(citation)):
        if has_words(examples[0].tail):
            return
        examples[0].tail, citation.tail = citation.tail, None
        examples[0].append(citation)


def _unwrap_transcription(citation: Any) -> None:
    """It is the word beside it in other letters, and neither a translation nor an example."""
    citation.tag = "foreign"
    for quote in citation.iterchildren("quote"):
        quote.tag = "seg"
        if quote.get("lang"):
            citation.set("lang", quote.get("lang"))


def _headword_near(element: Any) -> str:
    entries = list(element.iterancestors("entry", "entryFree", "superEntry"))
    target = element.get("target", "").removeprefix("#")
    spellings = [orth for entry in entries[-1:] for orth in entry.iter("orth")]
    meant = [each for each in spellings if target in (each.get("id"), each.getparent().get("id"))]
    return next((text_in(each) for each in (*meant, *spellings)), "")


def _write_out_headword(reference: Any) -> None:
    """A plain tilde is left to the pointer of that name."""
    if reference.tag == "ref" and reference.get("type") not in ("oRef", "form"):
        return
    word = reference.get("expand") or reference.get("value")
    if word and all(each.tag == "lbl" for each in reference):
        reference.text = word
    elif not len(reference) and not reference.text:
        kind = reference.get("type")
        if kind == "cap":
            word = _headword_near(reference)
            reference.text = word[:1].upper() + word[1:]
        elif kind == "noHyph":
            reference.text = _headword_near(reference).strip("-")
        elif reference.get("target"):
            reference.text = _headword_near(reference)


def _write_out_pointer(pointer: Any) -> None:
    """In a sentence, it stands for the word that it points to."""
    parent = pointer.getparent()
    word = _names_a_word(pointer.get("target", ""))
    if word and parent.tag in ("note", "def", "etym", "p") and is_mixed(parent):
        pointer.tag, pointer.text = "ref", word[1]


def _write_out_name(name: Any) -> None:
    """An empty one only points to a list, and would leave a gap in its sentence."""
    if not (len(name) or name.text) and name.get("ref", "").startswith("#"):
        name.text = name.attrib.pop("ref").removeprefix("#")


def _label_cross_reference(xr: Any) -> None:
    """Words before the targets, as in "Compare", are the label though they are not marked."""
    if not (len(xr) and has_words(xr.text)):
        return
    if all(each.tag in ("ref", "ptr") and not has_words(each.tail) for each in xr):
        label = etree.Element("lbl")
        label.text, xr.text = xr.text, None
        xr.insert(0, label)


def _flatten_features(structure: Any) -> None:
    """A feature structure is one note, as its values say nothing without their names."""
    features = []
    for feature in structure.iter("f"):
        values = [value for each in feature if each.tag != "fs" for value in each.values()]
        parts = [feature.get("fVal", ""), *values, text_in(feature)]
        features.append(normalised(f"{feature.get('name', '')}: {' '.join(parts)}"))
    if features:
        structure[:] = []
        structure.tag, structure.text = "note", "; ".join(features)


def _regularise_sense(sense: Any) -> None:
    if sense.getparent().tag == "cit":  # It is a sense of the word that is cited.
        sense.tag = "dictScrap"
        return
    if not len(sense) or has_words(sense.text):
        return
    first = sense[0]
    if first.tag == "sense":
        _move_out_afterword(sense)
    if first.tag in ("hi", "lbl", "label", "seg"):
        text = text_in(first)
        if _is_sense_number(text) or text == sense.get("n"):
            first.tag = "num"
    for child in sense:
        if child.tag == "form" and child.get("type") in _RUN_ON_TYPES:
            _make_subentry(sense, child)
            return
        if child.tag in _MEANINGS or has_words(child.tail):
            return


def _move_out_afterword(wrapper: Any) -> None:
    """Text after a list of senses is a remark on all of them, and not a meaning above them."""
    last = wrapper.findall("sense")[-1]
    rest = list(last.itersiblings())
    tails = "".join(each.tail or "" for each in (last, *rest))
    if any(map(str.isalpha, tails)) and not any(each.tag in _PARTS_OF_SENSES for each in rest):
        note = etree.Element("note")
        note.text, last.tail = last.tail, None
        note.extend(rest)
        note.tail, wrapper.tail = wrapper.tail, None
        wrapper.addnext(note)
    elif not has_words(tails) and all(each.tag == "note" for each in rest):
        for note in reversed(rest):
            wrapper.addnext(note)


def _regularise_definition(definition: Any) -> None:
    if not len(definition):
        return
    _unwrap_quoted_definition(definition)
    first = definition[0]
    if first.tag != "bibl" or has_words(definition.text):
        return
    whole = text_in(definition)
    if text_in(first) != whole and not whole.startswith("("):
        first.tag = "note"  # The meaning comes first.
        first.set("type", first.get("type", "source"))


def _unwrap_quoted_definition(definition: Any) -> None:
    """Where a definition is wholly quoted, the quotation defines and its source is a note."""
    if is_mixed(definition) or definition.getparent().tag != "sense":
        return
    quotes = definition.xpath("quote | cit[not(@type = 'example')]/quote")
    if not quotes or not all(child.tag in ("cit", "quote", "bibl", "pc") for child in definition):
        return
    for source in definition.xpath("bibl | cit/bibl"):
        source.tag = "note"
        source.set("type", source.get("type", "source"))
    for quote in quotes:
        quote.tag = "def"
        if quote.getparent().tag == "cit":
            quote.getparent().tag = "dictScrap"
    definition.tag = "dictScrap"


def _regularise_scrap(scrap: Any) -> None:
    """A later paragraph that starts with another word or phrase is about that."""
    previous = scrap.getprevious()
    if previous is None or previous.tag not in ("dictScrap", "re") or has_words(scrap.text):
        return
    spellings = scrap.xpath("*[1][self::form][not(@type)]/orth")
    if spellings and text_in(spellings[0]).casefold() != _headword_near(scrap).casefold():
        scrap.tag = "re"


def _make_subentry(sense: Any, form: Any) -> None:
    """A sense that starts with a form of its own is a sense of that word or phrase."""
    wrap_bare_form(form)
    orth = form.find("orth")
    if orth is None or orth.get("extent", "full") != "full" or sense.getparent() is None:
        return
    headword = _headword_near(sense)
    if headword == text_in(form).upper() != text_in(form):  # Only the first is in capitals.
        form.tag = "metamark"
        return
    if text_in(orth) in (headword, "", "~"):
        form.set("type", "variant")
        return
    subentry = etree.Element("re")
    if language := sense.get("lang"):
        subentry.set("lang", language)
    subentry.tail, sense.tail = sense.tail, None
    sense.addprevious(subentry)
    subentry.extend((form, sense))


_STEPS: dict[str, Callable[[Any], None]] = {
    **dict.fromkeys(("lb", "pb", "cb"), _join_broken_word),
    **dict.fromkeys(("oRef", "oVar", "ref"), _write_out_headword),
    **dict.fromkeys(("abbr", "expan", "name", "title"), _write_out_name),
    "choice": _close_up_choice,
    "cit": _regularise_citation,
    "def": _regularise_definition,
    "entry": mark_homonyms,
    "gram": regularise_grammar,
    "orth": wrap_inflected_spelling,
    "ptr": _write_out_pointer,
    "dictScrap": _regularise_scrap,
    "form": regularise_form,
    "lbl": regularise_label,
    "re": regularise_run_on,
    "fs": _flatten_features,
    "sense": _regularise_sense,
    "xr": _label_cross_reference,
}
