"""A language's name and direction, and the direction of a text."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache

from babel.core import get_global

from dmlex_ld.model.languages import language_tag
from dmlex_ld.store.index.alphabet import FALSE_EXTLANG
from dmlex_ld.web.interface import ENGLISH, Interface, current, gettext

_RIGHT_TO_LEFT = {"Arab", "Hebr", "Syrc", "Thaa", "Nkoo", "Adlm", "Rohg", "Mand", "Samr"}
_DIRECTIONS = {"L": "ltr", "R": "rtl", "AL": "rtl"}
_is_private_script = re.compile(r"Qa(a[a-z]|b[a-x])").fullmatch
# In zh-yue, the second subtag is the language.
_TAG = re.compile(
    r"(?:[a-z]{2,3}-)?(?P<language>[a-z]{2,3})"
    r"(?:-(?P<script>[A-Z][a-z]{3}))?(?:-(?P<region>[A-Z]{2}|[0-9]{3}))?(?:-|$)"
)


def writing_name(tag: str, language: str) -> str:
    """Name the writing system of another spelling, without repeating the word's own language."""
    own, script, _ = _subtags(tag)
    if script and own == _subtags(language)[0] and "-x-" not in tag:
        return str(current.get().locale.scripts.get(script, script))
    if own == _subtags(language)[0] and ("-x-" in tag or tag.endswith("-fonipa")):
        shared = {*language.split("-"), "x"}
        subtags = [each for each in tag.split("-") if each not in shared]
        return " ".join(subtags).replace("fonipa", "IPA") or tag
    if "-x-" in tag or tag.endswith("-fonipa"):
        return tag
    return language_name(tag)


def language_name(tag: str) -> str:
    """Return its name in the interface's language, or else in English, or else the tag."""
    if tag == "und":
        return gettext("unknown language")
    return _name_in(tag, current.get())


@lru_cache(maxsize=4096)
def _name_in(tag: str, interface: Interface) -> str:
    language, script, region = _subtags(tag)
    locale, english = interface.locale, ENGLISH.locale
    known = (
        x.languages.get(code) for x in (locale, english) for code in (language, _alias(language))
    )
    name = next(filter(None, known), None) or _iso_name(language)
    if _is_private_script(script):
        script = ""
    if not name or language == "und" or FALSE_EXTLANG.match(tag):
        return tag
    names = locale.scripts.get(script, script), locale.territories.get(region, region)
    details = ", ".join(filter(None, names))
    return f"{name} ({details})" if details else str(name)


def _iso_name(language: str) -> str:
    """The CLDR lacks most of the languages that field linguists describe."""
    from iso639 import Lang, is_language  # Its tables take a while to read.

    if not is_language(language, "pt3"):
        return ""
    return str(Lang(pt3=language).name)


def direction(tag: str, text: str = "") -> str:
    """Return the HTML `dir` for a language, unless all letters of a text run the other way.

    Many dictionaries write a language in another script than its tag implies.
    """
    usual = _script_direction(tag)
    found = {_DIRECTIONS.get(kind) for kind in map(unicodedata.bidirectional, set(text))} - {None}
    if not found or usual in found:
        return usual
    return text_direction(text)


@lru_cache(maxsize=1024)
def _script_direction(tag: str) -> str:
    """Go by the script that the tag states, or else by the language's usual one."""
    if tag.startswith(("und", "x-", "mul", "mis")):
        return "auto"
    language, script, region = _subtags(tag)
    script = script or _usual_script(language, region)
    if not script:
        return "auto"
    return "rtl" if script in _RIGHT_TO_LEFT else "ltr"


def _subtags(tag: str) -> tuple[str, str, str]:
    """Return the language, the script and the region, each "" if the tag has none."""
    found = _TAG.match(language_tag(FALSE_EXTLANG.sub(r"\1", tag)))
    if not found:
        return "", "", ""
    return found["language"], found["script"] or "", found["region"] or ""


def _alias(language: str) -> str:
    """Return the code that the CLDR files a language under, as `ar` for `arb`."""
    return str(get_global("language_aliases").get(language, language))


def _usual_script(language: str, region: str) -> str:
    likely = get_global("likely_subtags")
    for key in (f"{language}_{region}", language, _alias(language)):
        if key in likely:
            return str(likely[key].split("_")[1])
    return ""


def text_direction(text: str) -> str:
    """Go by most of the letters. A browser goes by the first, which may be a foreign word's."""
    if text.isascii():
        return "ltr"
    classes = Counter(map(unicodedata.bidirectional, text))
    return "rtl" if classes["R"] + classes["AL"] > classes["L"] else "ltr"
