"""The words that a sense's translations and explanations give as its equivalents.

Linking, the reverse index, search and the OntoLex view all read this one list.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from dmlex_ld.model.node import Node
from dmlex_ld.model.writing import without_placeholders

_MOST_WORDS, _MOST_LETTERS = 4, 40
"""A longer stretch describes the meaning, and is no name for it."""
_BRACKETS = re.compile(
    "|".join(
        f"{re.escape(start)}[^{re.escape(start + end)}]*{re.escape(end)}"
        for start, end in ("()", "[]", "{}", "<>", "‹›", "⟨⟩", "〈〉", "（）", "【】", "〔〕")
    )
)
_split_clauses = re.compile(r"[;；:：؛|]|(?<!\S)\d{1,2}[.)](?!\S)").split
_split_list = re.compile(r"[,，،、/]").split
_is_one_word = re.compile("[A-Za-z][a-z]{2,39}").fullmatch
_JOINING_MARK = re.compile(r"(?<=\w\w)[._](?=\w\w)")
_STAND_INS = r"something|someone|somebody|sth|sb|s\.o|s\.th?|qqn|qqch|qn|qch|etc"
_OBJECT = re.compile(rf" (?>{_STAND_INS})$")
_is_no_word = re.compile(rf"{_STAND_INS}|k\.o|e\.g|i\.e|spp?|esp|lit|fig|cf").fullmatch
_KIND = re.compile(
    r"^(?i:(?:an? )?(?:k\. ?o[. ] ?|(?:kind|sort|type|species|esp[èe]ce|sorte) (?:of|de) ))"
    r"| spp?$"
)
_points_elsewhere = re.compile(
    r"(?:[\w-]+ ){0,5}?(?:plural|singular|pl\.|form|spelling|variant|participle|tense|abbreviation"
    r"|pluriel|forme|variante|diminutive|applicative|causative|reciprocal|passive|stative)"
    r" (?:of|de|von)(?: \S+)?\W*$|(?:see also|see:|voir aussi|cf\.|→|=) ?\S+$",
    re.IGNORECASE,
).match
_names_a_thing = re.compile(r"(?i:an? |the )?form of \w").match
_PUNCTUATION = " .!?…。\"'\u2018\u2019“”«»"
_ARTICLES = {
    "de": "der die das ein eine",
    "en": "a an the",
    "es": "el la los las un una",
    "fr": "le la les l' un une",
    "it": "il lo la i gli le l' un uno una un'",
    "nl": "de het een",
    "pt": "o a os as um uma",
}
_OF_VERBS = {
    **dict.fromkeys(("nb", "nn", "no"), "å"),
    "da": "at",
    "de": "sich",
    "en": "to",
    "fr": "se s'",
    "ro": "a",
    "sv": "att",
}
_first_word = re.compile(r"(\w+'|\w+(?= )) ?(.+)").fullmatch


class Equivalent(NamedTuple):
    language: str
    written: str
    lemma: str
    """Without an article, an infinitive's "to" and the like."""
    word_class: str = ""
    """What those show it to be."""
    is_general: bool = False
    """Whether the headword means only a kind of it, as with "k.o. tree"."""


def equivalents_in(node: Node, language: str) -> tuple[Equivalent, ...]:
    """Take a headwordTranslation or a headwordExplanation."""
    text = without_placeholders(node) if "placeholderMarker" in node.children else ""
    return _equivalents(text or node.text("text"), language)


def is_pointer(text: str) -> bool:
    """Tell "Plural of mtu", which gives no meaning of its own."""
    return bool(_points_elsewhere(text)) and not _names_a_thing(text)


def only_points(sense: Node) -> bool:
    """Tell a sense that stands for a form of another word, whatever translation follows."""
    kinds = ("definition", "headwordExplanation", "headwordTranslation")
    texts = (each.text("text") for name in kinds for each in sense.all(name))
    return any(is_pointer(_split_clauses(_without_brackets(text))[0].strip()) for text in texts)


def small_words(language: str) -> list[str]:
    return f"{_ARTICLES.get(language, '')} {_OF_VERBS.get(language, '')}".split()


@lru_cache(maxsize=4096)
def _equivalents(text: str, language: str) -> tuple[Equivalent, ...]:
    if _is_one_word(text) and not _is_no_word(text):
        return (Equivalent(language, text, text),)
    return tuple(_equivalent(written, language) for written in _listed(text))


def _without_brackets(text: str) -> str:
    count = 1
    while count:
        text, count = _BRACKETS.subn("", text)
    return text


def _listed(text: str) -> Iterator[str]:
    bare = _without_brackets(unicodedata.normalize("NFC", text).replace("\u2019", "'"))
    for clause in _split_clauses(bare):
        for piece in () if is_pointer(clause.strip()) else _split_list(clause):
            written = " ".join(piece.split()).strip(_PUNCTUATION)
            if written.count(" ") >= _MOST_WORDS or len(written) > _MOST_LETTERS:
                break  # The commas that follow are those of a sentence.
            # A bare number is a noun class or the like.
            is_stand_in = _is_no_word(written) and (written != bare or "." in written)
            if any(map(str.isalpha, written)) and not is_stand_in:
                yield written


def _equivalent(written: str, language: str) -> Equivalent:
    primary = language.partition("-")[0].lower()
    lemma, kinds = _KIND.subn("", written)
    lemma, word_class = _JOINING_MARK.sub(" ", lemma), ""
    if parts := _first_word(lemma):
        if parts[1].lower() in _ARTICLES.get(primary, "").split():
            lemma, word_class = parts[2], "noun"
        elif parts[1].lower() in _OF_VERBS.get(primary, "").split():
            lemma, word_class = parts[2], "verb"
    return Equivalent(language, written, _OBJECT.sub("", lemma), word_class, bool(kinds))
