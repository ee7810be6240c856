"""What the name of a column, marker or element says: its role, its language and its numbers."""

import difflib
import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from dmlex_ld.guessing.languages import language_by_code, language_by_name, plain, script_names

MEANINGS = ("sense", "gloss", "translation", "definition", "description")
_LONGEST = 80
_MOST_WORDS_IN_A_NAME = 4
_CONNECTORS = ["in", "en", "em", "auf", "на", "de", "du", "del", "of", "the", "dalam", "bahasa"]
_PACKING = ["default", "text", "value", "file", "filename", "fn", "url", "main", "custom", "free"]
_PACKING += ["container", "group", "grp", "list", "block", "info", "cont", "lg", "standard"]
_KIND_OF = {"gloss": "translation", "description": "definition", "form_name": "inflection"}
_KIND_OF |= dict.fromkeys(("gender", "domain"), "label")
_KIND_OF |= dict.fromkeys(("spelling", "number", "caption", "visibility", "language"), "")
# Of several roles in one header, the first of these decides: an "example translation" is neither.
_DECISIVE = (
    *("note", "caption", "sound", "picture", "source", "visibility", "homograph", "id", "number"),
    *("example", "pos", "gender", "etymology", "pronunciation", "spelling", "definition"),
    *("translation", "gloss", "description", "synonym", "antonym", "link", "variant", "indicator"),
    *("form_name", "inflection", "domain", "label", "sense", "headword", "word", "language"),
)
_SENSE_PREFIX = re.compile(r"(?:s|sn|sense) ?(\d{1,2})[ ._:-]+(?=\D)", re.IGNORECASE)
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]|[A-Z]{2})|(?<=\D)(?=\d)|(?<=\d)(?=\D)")
_TAG_WITH_REGION = re.compile(r"(?<![A-Za-z])[a-z]{2,3}-(?:[A-Z]{2}|[A-Z][a-z]{3})(?![A-Za-z])")


class Header(NamedTuple):
    roles: tuple[str, ...] = ()
    """Names in names.toml, the decisive one first."""
    language: str = ""
    sense: int = 0
    number: int = 0
    """As in "example 2"."""
    unknown: tuple[str, ...] = ()
    """The words that say nothing to us."""
    rank: int = 0
    """Of its name among those of its role."""

    @property
    def role(self) -> str:
        return self.roles[0] if self.roles else ""

    @property
    def is_known(self) -> bool:
        return bool(self.roles or self.language) and len(self.unknown) < 2


@lru_cache(maxsize=4096)
def read_header(text: str, languages: tuple[str, ...] = ()) -> Header:
    """`languages` are those that the user named, whose codes and names count anywhere."""
    text = unicodedata.normalize("NFKC", text).strip()
    if text in ("#", "No.", "Nº"):
        return Header(("number",))
    if len(text) > _LONGEST:
        return Header()
    sense = 0
    if prefix := _SENSE_PREFIX.match(text):
        sense, text = int(prefix[1]), text[prefix.end() :]
    tagged = _TAG_WITH_REGION.search(text)
    language = language_by_code(tagged[0], languages, is_expected=True) if tagged else ""
    if tagged and language:
        text = text.replace(tagged[0], " ")
    words = words_of(text)
    numbers = [int(word) for word in words if word.isdecimal() and len(word) < 4]
    words = [word for word in words if not (word.isdecimal() and len(word) < 4)]
    if len(numbers) > 1 and not sense:
        sense = numbers[0]
    header = _from_words(words, languages)
    number = numbers[-1] if numbers else 0
    return header._replace(language=language or header.language, sense=sense, number=number)


def words_of(text: str) -> list[str]:
    spaced = plain(_WORD_START.sub(" ", text.replace("(s)", "")))
    # Vowel signs are no letters to a regular expression.
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in spaced).split()


def _from_words(words: list[str], languages: tuple[str, ...]) -> Header:
    if len(words) == 1 and (code := language_by_code(words[0], languages, only_given=True)):
        return Header(language=code)
    roles: dict[str, int] = {}
    language, left = "", []
    position = 0
    while position < len(words):
        length, name, named_language = _longest_name(words[position:], languages)
        if name:
            roles.setdefault(*name)
        elif named_language and not language:
            language = named_language
        else:
            left.append(words[position])
        position += length
    if "script" in words and len(left) < 3:  # In "Bangla script", that is no language.
        return Header(("spelling",))
    if left and not roles and (name := _misspelt("".join(left))):
        roles, left = dict([name]), []
    if "id" in roles and not roles.keys().isdisjoint(("gloss", "translation", "example")):
        del roles["id"]  # It is Indonesian's code.
        language = language or "id"
    if left and not language:
        language, left = _language_among(left, words, roles, languages)
    unknown = tuple(word for word in left if word not in _CONNECTORS + _PACKING)
    ordered = tuple(role for role in _DECISIVE if role in roles)
    return Header(ordered, language, unknown=unknown, rank=roles[ordered[0]] if ordered else 0)


def _longest_name(
    words: list[str], languages: tuple[str, ...]
) -> tuple[int, tuple[str, int] | None, str]:
    """Return how many of the words make a name, and the role or else the language that it names."""
    for length in range(min(len(words), _MOST_WORDS_IN_A_NAME), 0, -1):
        joined = "".join(words[:length])
        if name := _named(joined):
            return length, name, ""
        if language := language_by_name(joined, languages):
            return length, None, language
        if length > 1 and joined in script_names():
            return length, ("spelling", 0), ""
    return 1, _misspelt(words[0]) if len(words[0]) > 6 else None, ""


def _language_among(
    left: list[str], words: list[str], roles: dict[str, int], languages: tuple[str, ...]
) -> tuple[str, list[str]]:
    """A code counts only at either end of a header, where it is no word such as "de" or "en"."""
    is_expected = len(left) == 1 and not roles.keys().isdisjoint((*MEANINGS, "example"))
    for word in left:
        is_at_an_end = word in (words[0], words[-1])
        if is_at_an_end and (code := language_by_code(word, languages, is_expected=is_expected)):
            return code, [each for each in left if each != word]
    return "", left


def _named(joined: str) -> tuple[str, int] | None:
    names = _names()
    if joined in names or len(joined) < 4:
        return names.get(joined)
    stems = (joined.removesuffix("s"), joined.removesuffix("es"), re.sub("ies$", "y", joined))
    return next((names[stem] for stem in stems if stem in names and len(stem) > 2), None)


def _misspelt(joined: str) -> tuple[str, int] | None:
    """Allow a letter too many or too few, a wrong one in a long name, or two swapped."""
    if len(joined) < 4 or not joined.isascii():
        return None
    rivals = [name for name in _names() if name[0] == joined[0] and len(name) > 3]
    for word in dict.fromkeys((joined, joined.removesuffix("s"))):
        swaps = {word[:n] + word[n + 1] + word[n] + word[n + 2 :] for n in range(len(word) - 1)}
        close = [name for name in rivals if name in swaps]
        alike = [name for name in rivals if abs(len(name) - len(word)) < 2 and len(name) > 4]
        close += difflib.get_close_matches(word, alike, n=1, cutoff=0.84)
        if close:
            return _names()[close[0]]
    return None


@cache
def kind_named(name: str) -> str:
    """Return the kind of pointer that an element or a marker is named for, or "word", or ""."""
    words = words_of(name)
    telling = [word for word in words if word not in _PACKING and not language_named(word)]
    if len(telling) == 2 and list(map(kind_named, telling)) == ["translation", "example"]:
        return "translation"
    # The last word of a compound says what it is: an "exampleTranslation" is a translation.
    last = [word for word in telling[-1:] if len(word) > 2 or word == "id"]
    for joined in ("".join(words), "".join(telling), *last):
        terse = _names("terse").get(joined) or _names("terse").get(joined.removesuffix("s"))
        if found := terse or _named(joined):
            return _KIND_OF.get(found[0], found[0]).replace("unclear", "")
    return ""


def language_named(name: str) -> str:
    """Return the language in a name such as "french", "fr" or "gloss_fr"."""
    words = words_of(name)
    if len(words) == 1 and (words[0] in _names("terse") or words[0] in _names()):
        return ""
    named = (language_by_name(word, ()) or language_by_code(word, ()) for word in words)
    return next(filter(None, named), "")


@cache
def _names(table: str = "plain") -> dict[str, tuple[str, int]]:
    text = Path(__file__).with_name("names.toml").read_text("utf-8")
    return {
        "".join(words_of(name)): (role, rank)
        for role, names in tomllib.loads(text)[table].items()
        for rank, name in enumerate(names.split(","))
    }
