"""Tells a language by its name in a header, or by its text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cache

from babel import Locale

from dmlex_ld.model.languages import language_tag, primary_language

# No word is in two lists, nor common in another of these languages.
_FUNCTION_WORDS = {
    "en": "the of to and with for that is from which something someone",
    "fr": "le les des du une est dans pour avec qui être au",
    "es": "el los las del una y con algo hacer es",
    "pt": "uma não ao dos com em ou fazer é",
    "de": "der die und ein eine ist mit von zu sich nicht",
    "nl": "het een van niet voor zijn iets",
    "ru": "и в не на с что для от или как",
}
_LANGUAGE_OF = {word: code for code, words in _FUNCTION_WORDS.items() for word in words.split()}
_LEAST_HITS, _LEAST_SHARE, _LEAST_LEAD = 12, 0.05, 5
WIDESPREAD = ("en", "es", "fr", "pt", "de", "ru", "id", "zh", "ar", "it", "nl", "ja", "hi", "ms")
"""Dictionaries mostly translate into these, and name their columns in them."""
_NAMED_IN = ("en", "es", "fr", "pt", "de", "ru", "id", "zh", "zh_Hant", "ar", "it", "nl")
_OWN_NAMES = "cs da el fa fi he hi hu ja ko ms nb pl ro sv sw th tr uk vi"
_OTHER_NAMES = {"castellano": "es", "mandarin": "zh", "farsi": "fa", "indonesia": "id"}
_OTHER_NAMES |= {"tagalog": "tl", "melayu": "ms", "英文": "en", "rus": "ru"}
# Any other code may as well be an abbreviation, unless the header makes us expect a language.
_SAFE_CODES = """ar bg ca cs cy da de el en eo es eu fa fi fr he hi hu it ja ko lt lv nl pl pt ro ru
    sk sv sw th tr uk vi zh ara ces dan deu eng fra fre ger ita jpn nld nob por spa swe tpi zho"""


def likely_language(texts: Iterable[str]) -> str:
    """Return "" unless it is clear."""
    words = re.findall(r"\w+", " ".join(texts).lower())
    found = [word for word in words if word in _LANGUAGE_OF]
    counts = Counter(_LANGUAGE_OF[word] for word in found)
    for code, hits in counts.most_common(1):
        is_varied = len({word for word in found if _LANGUAGE_OF[word] == code}) > 3
        is_frequent = hits >= max(_LEAST_HITS, _LEAST_SHARE * len(words))
        if is_varied and is_frequent and hits >= _LEAST_LEAD * (len(found) - hits):
            return code
    return ""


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
    if not re.fullmatch(r"[a-z]{2,3}(-\w+)?", code):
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
    from iso639 import Lang, is_language  # Its tables take a while to read.

    name = header.strip().title()
    return language_tag(Lang(name).pt3) if len(name) > 3 and is_language(name, "name") else ""


def _joined(name: str) -> str:
    return re.sub(r"[\s'’()-]", "", plain(name))


@cache
def _names_of(code: str) -> set[str]:
    """Return a language's names, and their single words: "Sami" for Northern Sami."""
    from iso639 import Lang, is_language

    names = [Locale("en").languages.get(code, "")]
    if is_language(code, ("pt1", "pt3")):
        names.append(Lang(code).name.partition(" (")[0])
    last_words = [word for name in names for word in name.split()[-1:]]
    return {_joined(name) for name in names + last_words if name}


@cache
def _codes_by_name() -> dict[str, str]:
    found = {}
    for code in _OWN_NAMES.split():
        found[_joined(Locale(code).languages[code])] = code
    for locale in reversed(_NAMED_IN):
        for code, name in Locale.parse(locale).languages.items():
            is_telling = len(name) > 3 or not name.isascii()
            if is_telling and (len(code) == 2 or (len(code) == 3 and locale == "en")):
                found[_joined(name)] = code
    return found | _OTHER_NAMES
