"""Language codes and transcription schemes as people write them, as BCP 47 tags."""

import re
from functools import lru_cache

from babel import Locale

# ISO 639 has withdrawn these two-letter codes, but BCP 47 still has them.
_WITHDRAWN = {"bih": "bh", "hbs": "sh"}
_CODE = re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{1,8})*")
is_language = re.compile(rf"{_CODE.pattern}|[xXiI](?:[-_][A-Za-z0-9]{{1,8}})+").fullmatch
"""Whether a text has the shape of a language tag, as people write one."""
_SCHEME_VARIANTS = {
    **dict.fromkeys(("ipa", "fonipa", "internationalphoneticalphabet"), "fonipa"),
    **dict.fromkeys(("xsampa", "fonxsamp"), "fonxsamp"),
    **dict.fromkeys(("upa", "fonupa"), "fonupa"),
    **dict.fromkeys(("napa", "americanist", "fonnapa"), "fonnapa"),
    **dict.fromkeys(("kirshenbaum", "fonkirsh"), "fonkirsh"),
    "sampa": "x-sampa",  # These two have no registered subtag.
    "arpabet": "x-arpabet",
}
_EXTENSIONS = re.compile(r"(?=-[A-Za-z0-9]-)|$")


@lru_cache(maxsize=1024)
def language_tag(code: str) -> str:
    """Return the tag that a code means: `de-AT` for `GER_at`. What is no code comes back as is."""
    if not _CODE.fullmatch(code):
        return code
    language, *rest = re.split("[-_]", code.lower())
    for index, subtag in enumerate(rest):
        if len(subtag) == 1:  # Extensions and private use follow, in lower case.
            break
        if subtag.isalpha() and len(subtag) in (2, 4):
            rest[index] = subtag.upper() if len(subtag) == 2 else subtag.title()
    return "-".join((_shortest_code(language), *rest))


def _shortest_code(language: str) -> str:
    """Return a language's two-letter code if it has one, as BCP 47 demands."""
    if len(language) == 2:
        return language
    from iso639 import Lang, is_language  # Its tables take a while to read.

    if language in _WITHDRAWN:
        return _WITHDRAWN[language]
    if not is_language(language):
        return language
    return Lang(language).pt1 or language


def primary_language(tag: str) -> str:
    return tag.partition("-")[0]


def language_code(name: str) -> str:
    """Return the code of a language with this English name, or "" if there is none."""
    codes = (code for code, known in Locale("en").languages.items() if known == name)
    return next(codes, "")


@lru_cache(maxsize=1024)
def scheme_tag(name: str, language: str = "und") -> str | None:
    """Return the tag for a scheme given by name, as `en-fonipa` for IPA; None for no such name."""
    variant = _SCHEME_VARIANTS.get(re.sub(r"[-_ .]", "", name.lower()))
    if variant is None:
        return None
    if not _CODE.fullmatch(language):
        language = "und"
    if variant.startswith("x-"):
        return f"{language}-{variant.removeprefix('x-') if '-x-' in language else variant}"
    if variant in language.split("-"):
        return language
    return _EXTENSIONS.sub(f"-{variant}", language, count=1)
