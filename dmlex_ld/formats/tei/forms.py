"""Rewrites TEI's forms, grammar and nested entries in the way that the pointers read."""

import re
import unicodedata
from copy import deepcopy
from difflib import SequenceMatcher
from string import digits
from typing import Any

from lxml import etree

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.files.values import normalised
from dmlex_ld.importing.matches import is_punctuation

CONJUNCTIONS = ("and", "or", "et", "ou", "und", "oder", "vel", "&", "и", "или", "و", "或")
_PARTS_OF_FORMS = ("orth", "form", "pron", "gramGrp", "hyph", "syll", "usg", "lbl", "gram", "pos")
_INFLECTED = ("inflected", "infl")
_GRAMMAR = ("gramGrp", "gram", "gen", "number", "case", "per", "tns", "mood")
_is_substantive = re.compile(r"s\. ?[mfn]\.").match
_is_ending = re.compile(r",\s*-?\w{1,12},?\s*").fullmatch
_is_homograph_number = re.compile(r"\W*\d{1,2}\W*").fullmatch
_ALIKE = 0.75
HOMONYM = "homonymicEntry"
_OWN_CONTENT = "sense | def | cit | dictScrap"


def text_in(element: Any) -> str:
    return normalised("".join(element.itertext()))


def has_words(text: str | None) -> bool:
    return bool(text) and not is_punctuation(text or "")


def is_mixed(element: Any) -> bool:
    """Whether it has words of its own beside its children."""
    return has_words(element.text) or any(has_words(child.tail) for child in element[:])


def starts_in_bold(element: Any) -> bool:
    first = element[0] if len(element) and not has_words(element.text) else None
    return first is not None and (
        "bold" in first.get("rend", "") or "#b" in first.get("rendition", "")
    )


def mark_bold_headword(entry: Any) -> None:
    """A transcription of print may mark the headword by its type alone."""
    if entry.find(".//orth") is None and entry.find("form") is None and starts_in_bold(entry):
        word = entry[0]
        word.tag = "orth"
        if not len(word) and (word.text or "").count(".") == 1:
            word.text = word.text.rstrip(". ")


def _part_spellings(form: Any) -> None:
    """Give each its own form, so that what is said of one stays with it."""
    spellings = form.findall("orth")
    if len(spellings) < 2 or is_mixed(form) or any(each.get("lang") for each in spellings):
        return
    last = spellings[-1]
    if form.get("type") in _INFLECTED and last.get("type") == "variant":
        parts = [*map(deepcopy, form.iterchildren(*_GRAMMAR)), last]
        other = etree.Element("form", type="inflected")
    elif set(last.attrib) - set(spellings[0].attrib) and list(last.itersiblings("usg")):
        parts = [last, *last.itersiblings("usg")]
        other = etree.Element("form", type="variant")
    else:
        return
    other.extend(parts)
    other.tail, form.tail = form.tail, None
    form.addnext(other)


def regularise_form(form: Any) -> None:
    wrap_bare_form(form)
    _part_spellings(form)
    for orth in form.iterchildren("orth"):
        if len(orth) == 1 and orth[0].get("lang") and not is_mixed(orth):
            orth.set("lang", orth[0].get("lang"))
        if len(orth) > 1 and not is_mixed(orth):
            _close_up_morphemes(orth)
    if form.get("type") in (*_INFLECTED, "paradigm") and len(form) > 1:
        _mark_conjunctions(form)
        _share_grammar(form)


def wrap_bare_form(form: Any) -> None:
    """A form with no orth is its own spelling."""
    if any(child.tag in ("orth", "form") for child in form):
        return
    words = []
    for child in form:
        if child.tag in _PARTS_OF_FORMS or child.tag in ("note", "xr", "cit", "bibl"):
            break
        words.append(child)
        if "bold" in child.get("rend", "") and not has_words(form.text):
            break
    if has_words(form.text) or any(has_words(text_in(each)) for each in words):
        orth = etree.Element("orth")
        orth.text, form.text = form.text, None
        orth.extend(words)
        if words and "bold" in words[-1].get("rend", ""):
            orth.tail, words[-1].tail = words[-1].tail, None
        form.insert(0, orth)


def _close_up_morphemes(orth: Any) -> None:
    """The line breaks between the parts of one word are only the layout of the file."""
    if orth.xpath("m or seg[@type = 'm'] or ancestor::form/orth[starts-with(@type, 'segm')]"):
        for part in orth:
            if part.tail and "\n" in part.tail and part.tail.isspace():
                part.tail = None


def _mark_conjunctions(form: Any) -> None:
    for child in list(form):
        if (child.tail or "").strip() in CONJUNCTIONS:
            sign = etree.Element("metamark")
            sign.text, child.tail = child.tail, None
            child.addnext(sign)


def _share_grammar(group: Any) -> None:
    """What is said of a group of inflected forms holds for each, and not for the headword."""
    members = [
        form
        for form in group.iterchildren("form")
        if form.get("type") in (None, "variant", *_INFLECTED) and form.find("orth") is not None
    ]
    if not members or is_mixed(group):
        return
    has_own_spelling = group.find("orth") is not None
    grammar = list(group.iterchildren(*_GRAMMAR))
    is_named = any(form.get("ana") or form.get("subtype") for form in members)
    shared = {k: v for k, v in group.items() if k in ("ana", "subtype") and not is_named}
    for form in members:
        form.set("type", "inflected")
        form.attrib.update(shared)
        form.extend(map(deepcopy, grammar))
    if not has_own_spelling:
        for name in shared:
            del group.attrib[name]
        for each in grammar:
            group.remove(each)


def regularise_label(label: Any) -> None:
    """Beside a form, a label may be a homograph number or only join two parts."""
    parent = label.getparent()
    if parent.tag not in ("form", "gramGrp", "entry") or label.get("type"):
        return
    text = text_in(label)
    if text in CONJUNCTIONS and not is_mixed(parent):
        label.tag = "metamark"
    elif parent.tag != "gramGrp" and _is_homograph_number(text):
        label.set("type", "homNum")


def regularise_grammar(gram: Any) -> None:
    """One with no type is the part of speech if it reads as one, and nothing else is that."""
    if gram.get("type") or len(gram) or gram.getparent().tag not in ("form", "gramGrp", "entry"):
        return
    text = text_in(gram)
    is_named = len(text) > 1 and (part_of_speech(text) or _is_substantive(text))
    if is_named and not gram.xpath("../pos | ../gram[@type = 'pos']"):
        gram.set("type", "pos")


def wrap_inflected_spelling(orth: Any) -> None:
    """The type that says so may be on the spelling, and not on a form."""
    if orth.get("type") not in _INFLECTED or orth.getparent().get("type") in _INFLECTED:
        return
    form = etree.Element("form", type="inflected")
    del orth.attrib["type"]
    form.tail, orth.tail = orth.tail, None
    orth.addprevious(form)
    form.append(orth)


def set_off_grammar(entry: Any) -> None:
    """In running text, as in "GRAND, DE, adj. et s. m.", all up to the grammar is no meaning."""
    if len(entry) < 2 or entry[0].tag != "orth" or entry[1].tag not in ("gram", "pos"):
        return
    orth, grammar = entry[0], entry[1]
    for following in grammar.itersiblings():
        if following.tag != grammar.tag or (grammar.tail or "").strip() not in CONJUNCTIONS:
            break
        sign = etree.Element("metamark")
        sign.text, grammar.tail = grammar.tail, None
        grammar.addnext(sign)
        grammar = following
    if _is_ending(orth.tail or ""):
        ending = etree.Element("note", type="form")
        ending.text, orth.tail = orth.tail.strip(" ,\n"), None
        orth.addnext(ending)


def spell_as_key(entry: Any) -> None:
    """Print may part a headword or mark its long vowels. Readers search for the plain key."""
    key = _key(entry).rstrip(digits)
    orth = next(entry.iter("orth"), None) if key else None
    if orth is None or orth.get("norm") or not _letters(key):
        return
    printed = text_in(orth)
    if _letters(printed) == _letters(key) and len(_decomposed(printed)) > len(_decomposed(key)):
        orth.set("norm", key)


def _key(entry: Any) -> str:
    return normalised((entry.get("key") or entry.get("n") or "").partition("|")[0])


def _decomposed(text: str) -> str:
    return unicodedata.normalize("NFD", text)


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, _decomposed(text)))


def split_off_endings(entry: Any) -> None:
    """In "logos, -ou, ho" the headword is the first word. The rest stays as text after it."""
    orth = next(entry.iter("orth"), None)
    if orth is None or len(orth) or "," not in (orth.text or ""):
        return
    word, _, rest = orth.text.partition(",")
    names = _key(entry), entry.get("id", "").rstrip(f"{digits}.")
    is_named = normalised(word).casefold() in map(str.casefold, names)
    if (
        orth.getparent().tag == "form"
        and SequenceMatcher(None, word, rest.strip()).ratio() > _ALIKE
    ):
        variant = etree.Element("orth")
        variant.text, variant.tail, orth.text, orth.tail = rest, orth.tail, word, None
        orth.addnext(variant)
        return
    is_headword = is_named or rest.lstrip().startswith("-")
    if not (has_words(word) and is_headword):
        return
    orth.text = word
    if orth.getparent().tag == "form":
        orth.tail = f",{rest}{orth.tail or ''}"
        return
    endings = etree.Element("note", type="form")  # As text, they would start the definition.
    endings.text, endings.tail, orth.tail = rest, orth.tail, None
    orth.addnext(endings)


def mark_homonyms(entry: Any) -> None:
    """Where an entry only gathers homonyms, it is not a word beside them."""
    if entry.get("type") != HOMONYM:
        return
    parent = entry.getparent()
    if parent is None or parent.tag != "entry" or is_mixed(parent):
        return
    if not parent.xpath(_OWN_CONTENT):
        entry.tag = "hom"


def regularise_run_on(run_on: Any) -> None:
    """One that names no word of its own is a further sense, or only groups others."""
    if not run_on.xpath("ancestor::entry | ancestor::entryFree"):
        return
    if run_on.xpath("form | orth | gramGrp | dictScrap | sense/form"):
        _refer_to_own_entry(run_on)
        return
    is_group = all(child.tag in ("re", "sense", "pc") for child in run_on)
    run_on.tag = "dictScrap" if is_group and not is_mixed(run_on) else "sense"


def _refer_to_own_entry(run_on: Any) -> None:
    """One that has no meaning and points to an entry is a mention of that entry."""
    orth = run_on.find("form/orth")
    if orth is None or not run_on.get("corresp") or is_mixed(run_on):
        return
    if any(child.tag not in ("form", "gramGrp", "usg") for child in run_on):
        return
    for part in run_on.iterdescendants():
        if not (len(part) or part.text):
            part.text = part.attrib.pop("norm", None)
        part.tag, part.tail = "seg", f"{part.tail or ''} "
    orth.tag = "ref"
    orth.set("target", run_on.attrib.pop("corresp"))
    run_on.tag = "note"
    run_on.set("type", run_on.get("type", "related"))
