"""The order of words and the letters that they are filed under, by ICU or a dictionary's own.

ICU has no wheel for some systems. There, all languages share one order, which ignores accents.
Letters and sort keys are stored, so an index is read alike with ICU and without.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator

from dmlex_ld.findings import UsageError, quoted
from dmlex_ld.model.writing import folded

_FIRST_SYLLABLE, _FIRST_INITIAL = 0xAC00, 0x1100
_INITIALS = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ"
_FINALS = [
    "",
    *"ㄱ ㄲ ㄱㅅ ㄴ ㄴㅈ ㄴㅎ ㄷ ㄹ ㄹㄱ ㄹㅁ ㄹㅂ ㄹㅅ ㄹㅌ ㄹㅍ".split(),  # noqa: SIM905
    *"ㄹㅎ ㅁ ㅂ ㅂㅅ ㅅ ㅆ ㅇ ㅈ ㅊ ㅋ ㅌ ㅍ ㅎ".split(),  # noqa: SIM905
]
_VOWEL_COUNT = 21
# ㅗ, ㅜ and ㅡ may yet become the vowels that follow them, such as ㅘ.
_LONGER_VOWELS = {8: 3, 13: 3, 18: 1}
_PER_INITIAL = _VOWEL_COUNT * len(_FINALS)
_MOST_LETTERS, _LONGEST_LETTER = 1000, 12
_APOSTROPHES = str.maketrans(dict.fromkeys("’‘ʼꞌ", "'"))
_SPACE, _FIRST_LETTER = 1, 2
_DOTLESS_I = "\N{LATIN SMALL LETTER DOTLESS I}"
try:
    import icu
except ImportError:
    icu = None
COLLATION = f"ICU {icu.ICU_VERSION}" if icu else f"Unicode {unicodedata.unidata_version}"
"""Sort keys can be compared only if this was the same when they were made."""
OTHER = "#"
# ICU takes a second subtag of three letters for the language itself. BCP 47 allows that after a
# few languages only, and etymologists write gem-pro for Proto-Germanic, not for Old Provençal.
FALSE_EXTLANG = re.compile(r"^(?!(?:ar|kok|lv|ms|sgn|sw|uz|zh)-)([a-z]{2,3})-[a-z]{3}\b", re.I)


def endings(last: str) -> list[tuple[str, str]]:
    """Return the ranges that the last character typed may turn into, in order."""
    if 0 <= (initial := ord(last) - _FIRST_INITIAL) < len(_INITIALS):
        return [(last, last), _syllables_with(initial)]
    number = ord(last) - _FIRST_SYLLABLE
    if not 0 <= number < len(_INITIALS) * _PER_INITIAL:
        return [(last, last)]
    vowel, final = divmod(number % _PER_INITIAL, len(_FINALS))
    if not final:
        vowels = 1 + _LONGER_VOWELS.get(vowel, 0)
        return [(last, chr(ord(last) + vowels * len(_FINALS) - 1))]
    typed = _FINALS[final]
    longer = sum(each.startswith(typed) for each in _FINALS) - 1
    # Its last consonant may be the start of the next syllable.
    shorter = chr(ord(last) - final + _FINALS.index(typed[:-1]))
    low, high = _syllables_with(_INITIALS.index(typed[-1]))
    return [(shorter + low, shorter + high), (last, chr(ord(last) + longer))]


def _syllables_with(initial: int) -> tuple[str, str]:
    first = _FIRST_SYLLABLE + initial * _PER_INITIAL
    return chr(first), chr(first + _PER_INITIAL - 1)


def checked_alphabet(text: str) -> str:
    """Return letters between spaces. Slashes join the spellings that count as one letter."""
    letters = [each.strip(",") for each in unicodedata.normalize("NFC", text).split()]
    if len(letters) == 1:
        letters = letters[0].split(",")
    # People list both cases, as in "a A b B".
    plain = _plainer(" ".join(letters))
    firsts = {plain(each): each for each in reversed(letters) if each.strip("/")}
    letters = [each for each in dict.fromkeys(letters) if firsts.get(plain(each)) == each]
    too_long = [s for each in letters for s in each.split("/") if len(s) > _LONGEST_LETTER]
    is_printable = "".join(text.split()).isprintable()
    is_too_few = len(letters) < 2 and bool(text.strip())
    if too_long or is_too_few or len(letters) > _MOST_LETTERS or not is_printable:
        raise UsageError(
            f'{quoted(text)} is no alphabet; give its letters between spaces, as in "a b ch d"'
        )
    return " ".join(letters)


class OwnOrder:
    def __init__(self, alphabet: str) -> None:
        self._headings: list[str] = []
        self._ranks: dict[str, int] = {}
        self._plain = _plainer(alphabet)
        for rank, letter in enumerate(alphabet.split()):
            spellings = [each for each in letter.split("/") if each]
            first = spellings[0][:1]
            capital = "İ" if first == "i" and self._plain is _plain_turkic else first.title()
            self._headings.append(capital + spellings[0][1:])
            for spelling in spellings:
                self._ranks.setdefault(self._plain(spelling), rank)
        self._longest = max(map(len, self._ranks))
        self._characters = set("".join(self._ranks))

    def place(self, word: str) -> tuple[str | None, bytes]:
        """Return the letter that a word is under, if it is one of these, and a key to sort by."""
        weights = list(self._weights(self._without_inner_accents(self._plain(word))))
        while weights[:1] == [_SPACE]:
            del weights[0]
        rank = weights[0] - _FIRST_LETTER if weights else len(self._headings)
        decomposed = unicodedata.normalize("NFD", word)
        ties = f"\0\0\0{decomposed.casefold()}\0{decomposed.swapcase()}".encode()
        key = b"".join(weight.to_bytes(3) for weight in weights) + ties
        return self._headings[rank] if rank < len(self._headings) else None, key

    def _without_inner_accents(self, word: str) -> str:
        """Decomposed, "ậ" has its dot between the two parts of the letter "â"."""
        if word.isascii():
            return word
        return "".join(
            each
            for each, following in zip(word, f"{word[1:]} ", strict=True)
            if each in self._characters
            or not (unicodedata.combining(each) and unicodedata.combining(following))
        )

    def _weights(self, word: str) -> Iterator[int]:
        """An accent that makes no letter of its own does not count, and nor does punctuation."""
        position = 0
        while position < len(word):
            ends = range(min(position + self._longest, len(word)), position, -1)
            end = next((each for each in ends if word[position:each] in self._ranks), None)
            if end:
                yield _FIRST_LETTER + self._ranks[word[position:end]]
            elif word[position].isspace():
                yield _SPACE
            elif word[position].isalnum() or unicodedata.category(word[position]) == "Mc":
                yield from map(self._weight_of_stranger, folded(word[position]))
            position = end or position + 1

    def _weight_of_stranger(self, character: str) -> int:
        return _FIRST_LETTER + self._ranks.get(character, len(self._headings) + ord(character))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFD", text.lower().translate(_APOSTROPHES))


def _plain_turkic(text: str) -> str:
    return _plain(unicodedata.normalize("NFC", text).replace("I", _DOTLESS_I).replace("İ", "i"))


def _plainer(alphabet: str) -> Callable[[str], str]:
    """Where the dotless i is a letter, "I" is its capital, and that of "i" has a dot."""
    letters = {letter.split("/")[0] for letter in alphabet.split()}
    return _plain_turkic if letters & {_DOTLESS_I, "İ"} else _plain


class Alphabet:
    def __init__(self, language: str, own: str = "") -> None:
        """`own` has the letters of a dictionary's own alphabet, which outranks the language's."""
        self._order = _LanguageOrder(language) if icu else _CommonOrder()
        self._own = OwnOrder(own) if own else None

    def place(self, word: str) -> tuple[str, bytes]:
        """Return the letter that a word is listed under, and a key to sort it by."""
        # "-ing" and "'tis" belong among the words.
        core = word[next((n for n, c in enumerate(word) if c.isalnum()), 0) :]
        if self._own:
            letter, key = self._own.place(word)
            return letter or _initial(core), key
        return self._order.letter(core), self._order.sort_key(core)


class _LanguageOrder:
    def __init__(self, language: str) -> None:
        try:
            locale = icu.Locale.forLanguageTag(FALSE_EXTLANG.sub(r"\1", language))
        except icu.ICUError:
            locale = icu.Locale.getRoot()
        self._collator = icu.Collator.createInstance(locale)
        self._index = icu.AlphabeticIndex(locale).buildImmutableIndex()
        buckets = (self._index.getBucket(number) for number in range(len(self._index)))
        self._letters = [None if is_for_others else label for label, is_for_others in buckets]

    def letter(self, word: str) -> str:
        return self._letters[self._index.getBucketIndex(word)] or _initial(word)

    def sort_key(self, word: str) -> bytes:
        key: bytes = self._collator.getSortKey(word)
        return key


class _CommonOrder:
    def letter(self, word: str) -> str:
        return _initial(word)

    def sort_key(self, word: str) -> bytes:
        """Compare letters first, then accents, and then case, with small letters first."""
        decomposed = unicodedata.normalize("NFD", word)
        levels = folded(word), decomposed.casefold(), decomposed.swapcase()
        return "\0".join(levels).encode()


def _initial(word: str) -> str:
    """Return the first letter without its accent. Scripts with thousands of signs get none."""
    first = folded(word)[:1]
    is_letter = first.isalpha() and unicodedata.east_asian_width(first) != "W"
    return first.upper() if is_letter else OTHER
