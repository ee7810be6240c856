"""A language's name and direction."""

from functools import lru_cache

import icu

from dmlex_ld.store.alphabet import locale_of

_RIGHT_TO_LEFT = {"Arab", "Hebr", "Syrc", "Thaa", "Nkoo", "Adlm", "Rohg", "Mand", "Samr"}


@lru_cache(maxsize=1024)
def language_name(tag: str) -> str:
    """Return the English name, or the tag where ICU knows none."""
    locale, english = locale_of(tag), icu.Locale.getEnglish()
    name = str(locale.getDisplayLanguage(english))
    if tag == "und" or not name or name == locale.getLanguage():
        return "unknown language" if tag == "und" else tag
    region = locale.getDisplayCountry(english) if len(locale.getCountry()) == 2 else ""
    return f"{name} ({region})" if region else name


@lru_cache(maxsize=1024)
def direction(tag: str) -> str:
    if tag.startswith(("und", "x-", "mul", "mis")):
        return "auto"
    locale = locale_of(tag)
    locale.addLikelySubtags()
    return (
        "rtl" if locale.getScript() in _RIGHT_TO_LEFT else "ltr" if locale.getScript() else "auto"
    )
