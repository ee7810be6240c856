"""Tells a language by its name in a header, or by its text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache
from typing import Any

from babel import Locale
from babel.core import get_global

from dmlex_ld.model.languages import is_language, language_tag, primary_language

WIDESPREAD = ("en", "es", "fr", "pt", "de", "ru", "id", "zh", "ar", "it", "nl", "ja", "hi", "ms")
"""Dictionaries mostly translate into these, and name their columns in them."""
NATIONAL = {*WIDESPREAD, *"bg bn cs da el fa fi he hu ko no pl ro sv th tr uk vi".split()}  # noqa: SIM905
"""The identifier takes a language that it has never seen for one of the others."""
_TAKEN_AS = {"pcm": "en", "sco": "en", "ms": "id", "nn": "no", "ary": "ar", "arz": "ar"}
_TAKEN_AS |= {"yue": "zh", "wuu": "zh"}
_KIN = ("id ms", "da no nb nn sv", "es pt", "ru uk bg", "zh ja")
_SCRIPTS = {"Latn": "LATIN", "Cyrl": "CYRILLIC", "Grek": "GREEK", "Arab": "ARABIC"}
_SURE, _LEAST_LETTERS, _ENOUGH = 0.9, 24, 6000
_NAMED_IN = ("en", "es", "fr", "pt", "de", "ru", "id", "zh", "zh_Hant", "ar", "it", "nl", "ja")
_OWN_NAMES = "cs da el fa fi he hi hu ja ko ms nb pl ro sv sw th tr uk vi"
_OTHER_NAMES = {"castellano": "es", "mandarin": "zh", "farsi": "fa", "indonesia": "id"}
_OTHER_NAMES |= {"tagalog": "tl", "melayu": "ms", "英文": "en", "rus": "ru"}
# Any other code may as well be an abbreviation, unless the header makes us expect a language.
_SAFE_CODES = """ar bg ca cs cy da de el en eo es eu fa fi fr ga he hi hu it ja ko lt lv nl pl pt ro
    ru sk sv sw th tr uk vi zh ara ces dan deu eng fin fra fre ger ita jpn lat nld nob pol por spa
    swe tpi zho"""


def likely_language(texts: Iterable[str], least: float = _SURE) -> str:
    """Return "" unless it is clear, and one of those that can be told from a small language."""
    text = " ".join(dict.fromkeys(texts))[:_ENOUGH]
    if sum(map(str.isalpha, text)) < _LEAST_LETTERS:
        return ""
    chances = Counter[str]()
    for code, chance in _identifier().rank(text)[:5]:
        chances[_TAKEN_AS.get(code, code)] += chance
    ((code, chance),) = chances.most_common(1)
    return code if chance >= least and code in NATIONAL else ""


@cache
def _identifier() -> Any:
    from py3langid.langid import MODEL_FILE, LanguageIdentifier  # It takes most of a second.

    return LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)


def are_akin(one: str, other: str) -> bool:
    """Tell whether identification may well take one language for the other."""
    pair = {primary_language(one), primary_language(other)}
    return len(pair) == 1 or any(pair <= set(each.split()) for each in _KIN)


def scripts_of(language: str) -> tuple[str, ...]:
    """Return those that it may be written in, as Unicode's names of letters begin."""
    usual = str(get_global("likely_subtags").get(primary_language(language), "__")).split("_")[1]
    if usual in ("Jpan", "Kore", "Hans", "Hant"):
        return "", "CJK", "HIRAGANA", "KATAKANA", "HANGUL"
    return "", _SCRIPTS.get(usual, usual.upper())


def plain(text: str) -> str:
    """Return text in small letters, without Latin accents and Arabic vowel signs."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return re.sub("(?<=[a-z])[\u0300-\u036f]+|[\u064b-\u0652]", "", decomposed)


def language_by_name(joined: str, given: tuple[str, ...]) -> str:
    """`joined` is plain, and has no spaces. `given` are the languages that the user named."""
    for tag in given:
        if joined in _names_of(primary_language(tag)):
            return tag
    return _codes_by_name().get(joined, "")


def language_by_code(
    code: str, given: tuple[str, ...], *, is_expected: bool = False, only_given: bool = False
) -> str:
    if not is_language(code):
        return ""
    tag = language_tag(code)
    for each in given:
        if tag in (each, primary_language(each)) and code not in ("id", "no"):
            return each
    if only_given:
        return ""
    if code in _SAFE_CODES.split():
        return tag
    return tag if is_expected and primary_language(tag) in Locale("en").languages else ""


def rare_language_named(header: str) -> str:
    """Return any language of ISO 639-3 by its name. Many are also common words, such as Even."""
    import iso639  # Its tables take a while to read.

    name = header.strip().title()
    is_name = len(name) > 3 and iso639.is_language(name, "name")
    return language_tag(iso639.Lang(name).pt3) if is_name else ""


def _joined(name: str) -> str:
    return re.sub(r"[\s'’()-]", "", plain(name))


@cache
def _names_of(code: str) -> set[str]:
    """Return a language's names, and their single words: "Sami" for Northern Sami."""
    import iso639

    names = [Locale("en").languages.get(code, "")]
    if iso639.is_language(code, ("pt1", "pt3")):
        names.append(iso639.Lang(code).name.partition(" (")[0])
    last_words = [word for name in names for word in name.split()[-1:]]
    return {_joined(name) for name in names + last_words if name}


@cache
def _codes_by_name() -> dict[str, str]:
    found = {_joined(name) + "語": code for code, name in Locale("en").languages.items()}
    found |= {_joined(Locale(code).languages[code]): code for code in _OWN_NAMES.split()}
    for locale in reversed(_NAMED_IN):
        for code, name in Locale.parse(locale).languages.items():
            is_telling = len(name) > 3 or not name.isascii()
            if is_telling and (len(code) == 2 or (len(code) == 3 and locale == "en")):
                found[_joined(name)] = code
    return found | _OTHER_NAMES


@cache
def script_names() -> set[str]:
    """Return those that name no language, such as "Syloti Nagri", without their spaces."""
    return {_joined(name) for name in Locale("en").scripts.values()} - _codes_by_name().keys()
