"""LIFT's writing systems: orthographies, transcriptions and sound files, and their alphabets."""

import re
import string
import unicodedata
from collections import Counter
from contextlib import suppress
from functools import lru_cache
from typing import Any

from lxml import etree

from dmlex_ld.files import codes
from dmlex_ld.files.media import is_file_within
from dmlex_ld.files.source import Source
from dmlex_ld.findings import InvalidDataError, Report
from dmlex_ld.model.languages import language_tag

_AUDIO = {"audio", "zxxx", "voice"}
_PHONETIC = {"ipa", "etic", "emic", "phonetic", "phonemic", "fonipa", "fonxsamp", "fonupa"}
_LONGEST_SUBTAG = 8
_is_tag = re.compile(
    r"[a-z]{2,3}(-[a-z]{3})?(-[a-z]{4})?(-[a-z]{2}|-\d{3})?(-[a-z\d]{5,8}|-\d[a-z\d]{3})*"
    r"(-x(-[a-z\d]{1,8})+)?"
).fullmatch
_HEADWORD = re.compile(
    r"<(?:lexical-unit|citation|lex|entry\b[^<>]*)>((?:\s*<form\b.{0,2000}?</form>)+)", re.DOTALL
)
_FORM_LANGUAGE = re.compile(r"""<form\s[^<>]*?(?:lang|ws)\s*=\s*["']([^"'<>]+)""")
_NEARLY_AS_COMMON = 0.8
_Letters = list[list[str]]
"""Each with the spellings that count as it."""
_TOKEN = re.compile(r"&|<{1,4}\*?|=|\[[^\]]*\]|(?:'[^']*'|\\.|[^\s&<=\['\\])+")
_OLD_OPERATORS = {"reset": "&", "p": "<", "s": "<<", "t": "<<<", "i": "=", "pc": "<*"}
_LONGEST_LETTER = 12


@lru_cache(maxsize=1024)
def writing_system_tag(name: str) -> str:
    """Return a valid tag. Old projects have free names, which FieldWorks makes private subtags."""
    subtags = re.findall(r"[a-z\d]+", name.lower())
    if not subtags:
        return "und"
    if not 2 <= len(subtags[0]) <= 3 or not subtags[0].isalpha():
        subtags = ["qaa", "x", *(each for each in subtags if each != "x")]
    if not _AUDIO.isdisjoint(subtags):
        return f"{language_tag(subtags[0])}-Zxxx-x-audio"
    valid = len(subtags)
    while not _is_tag("-".join(subtags[:valid])):
        valid -= 1
    public = subtags[:valid]
    private = [each[:_LONGEST_SUBTAG] for each in subtags[valid:] if each != "x"]
    if private and "x" not in public:
        public.append("x")
    return language_tag("-".join(public + private))


def is_audio(tag: str) -> bool:
    return tag.endswith("-x-audio")


def is_phonetic(tag: str) -> bool:
    return not _PHONETIC.isdisjoint(tag.split("-")[1:])


def language_of(tag: str) -> str:
    """A language without a code is `qaa`, and FieldWorks names it in the first private subtag."""
    language = tag.partition("-")[0]
    if language != "qaa":
        return language
    name = tag.partition("-x-")[2].partition("-")[0]
    return language if name in _PHONETIC else f"{language} {name}".strip()


class WritingSystems:
    """Those of the headwords. LIFT does not say which is the main one, so the commonest is."""

    def __init__(self, source: Source) -> None:
        counts = _count_headwords(source)
        self.main = _commonest(counts)
        if (chosen := language_tag(source.lang or "")) in counts:
            self.main = chosen
        self._languages = {language_of(self.main)}
        if self.main.startswith("qaa"):
            self._languages |= {language_of(tag) for tag in counts if tag.startswith("qaa")}

    def is_vernacular(self, tag: str) -> bool:
        """Whether it writes the language of the headwords."""
        return not tag or not self.main or language_of(tag) in self._languages

    def rank(self, tag: str) -> tuple[bool, ...]:
        """Sorts first the one in which a word is shown."""
        return tag != self.main, not self.is_vernacular(tag), is_phonetic(tag)


def _count_headwords(source: Source) -> Counter[str]:
    counts: Counter[str] = Counter()
    for text in source.texts():
        for forms in _HEADWORD.findall(text):
            counts.update(map(writing_system_tag, _FORM_LANGUAGE.findall(forms)))
    return counts


def _commonest(counts: Counter[str]) -> str:
    """Of two that are about as common the first wins, so that a few new entries change nothing."""
    written = [tag for tag in counts if not is_audio(tag)]
    if not written:
        return ""
    language = language_of(max(written, key=counts.__getitem__)).partition(" ")[0]
    own = [tag for tag in written if tag.partition("-")[0] == language]
    candidates = [tag for tag in own if not is_phonetic(tag)] or own
    most = max(counts[tag] for tag in candidates)
    return next(tag for tag in candidates if counts[tag] >= most * _NEARLY_AS_COMMON)


def alphabet_beside(source: Source, writing_system: str) -> str:
    """Return it as --alphabet takes it, or "" if the writing system has no order of its own."""
    folder = source.path.parent
    for file in sorted([*folder.glob("WritingSystems/*.ldml"), *folder.glob("*.ldml")]):
        is_its = writing_system_tag(file.stem) == writing_system
        if is_its and is_file_within(file, folder.resolve()):
            parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
            with suppress(InvalidDataError, etree.LxmlError):
                content = b"".join(Source(file, Report()).blocks())
                return _written(_letters(etree.fromstring(content, parser)))
            message = f"{file.name} cannot be read, so its sort order is not used"
            source.report.add(codes.UNUSUAL_FILE, message)
    return ""


def _letters(root: Any) -> _Letters:
    wanted = root.findtext("collations/defaultCollation", "standard")
    collations = root.findall("collations/collation")
    collations.sort(key=lambda each: each.get("type", "standard") != wanted)
    for collation in collations[:1]:
        if simple := "".join(collation.xpath(".//*[local-name() = 'simple']/text()")).strip():
            return [re.findall(r"[^\s()]+", _unescaped(line)) for line in simple.splitlines()]
        rules = collation.findtext("cr") or " ".join(map(_old_rule, collation.iterfind("rules/*")))
        if rules.strip():
            return _tailored(_usual_letters(root), re.sub(r"(?m)(^|\s)#.*", "", rules))
    return []


def _old_rule(element: Any) -> str:
    """Earlier versions of LDML had an element for each of ICU's operators."""
    before = "[before 1]" if element.get("before") == "primary" else ""
    text = "".join(f"\\{each}" if not each.isalnum() else each for each in element.text or "")
    return f"{_OLD_OPERATORS.get(element.tag, '=')} {before} {text.strip() or '[other]'}"


def _usual_letters(root: Any) -> _Letters:
    """ICU's rules only say how an order differs from the usual one."""
    exemplars = _unescaped(root.findtext("characters/exemplarCharacters", ""))
    own = {unicodedata.normalize("NFD", each.lower())[0] for each in exemplars if each.isalpha()}
    others = {each for each in own if "LATIN" not in unicodedata.name(each, "")}
    return [[each] for each in [*string.ascii_lowercase, *sorted(others)]]


def _tailored(letters: _Letters, rules: str) -> _Letters:
    current: list[str] = []
    operator, is_before = "", False
    for token in _TOKEN.findall(rules):
        if token[0] in "&<=":
            operator = token
        elif token[0] == "[":
            is_before = token.startswith("[before 1")
            current = current if token.startswith("[before") else []
        elif operator == "&":
            text = _unescaped(token).lower()
            current = next((each for each in letters if text in each), [text])
            letters += [] if current in letters else [current]
        else:
            text = _unescaped(token).lower()
            for spelling in text if operator.endswith("*") else [text]:
                current = _put(letters, current, spelling, operator.rstrip("*"), is_before)
                is_before = False
    return letters


def _put(
    letters: _Letters, current: list[str], text: str, operator: str, before: bool
) -> list[str]:
    """Put a spelling after the current letter, or in it. Return the letter that it is now."""
    if text in current:
        return current
    for letter in letters:
        if text in letter:
            letter.remove(text)
    if operator != "<":
        current.append(text)
        return current
    place = next((n + (not before) for n, each in enumerate(letters) if each is current), 0)
    letters.insert(place, [text])
    return letters[place]


def _unescaped(text: str) -> str:
    text = re.sub(r"\\u([0-9A-Fa-f]{4})", lambda found: chr(int(found[1], 16)), text)
    return re.sub(r"\\(.)|''|'([^']*)'", lambda found: found[1] or found[2] or "'", text)


def _written(letters: _Letters) -> str:
    def fits(spelling: str) -> bool:
        is_plain = spelling.isprintable() and not re.search("[/ ]", spelling)
        return is_plain and len(spelling) <= _LONGEST_LETTER

    spellings = (dict.fromkeys(filter(fits, map(str.lower, letter))) for letter in letters)
    return " ".join(filter(None, map("/".join, spellings)))
