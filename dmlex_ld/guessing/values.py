"""What the values of a column, marker or element are like, and the role that they point to."""

import re
import statistics
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.guessing.languages import likely_language

SAMPLE_SIZE, _MOST_VALUES = 300, 20_000
MEDIA = {
    "sound": re.compile(r"(?i).+\.(mp3|wav|ogg|oga|opus|m4a|flac|aac)(\?.*)?").fullmatch,
    "picture": re.compile(r"(?i).+\.(jpe?g|png|gif|webp|svg|bmp|tiff?|avif)(\?.*)?").fullmatch,
}
_IPA = frozenset(map(chr, range(0x250, 0x2AE))) | set("ˈˌːˑ")
_is_number = re.compile(r"(?i)[-+]?\d[\d.,:/ -]*|true|false").fullmatch
_is_code = re.compile(
    r"[\W\d]+|(?=.*(\d.*\d|[#_]|://))[!-~]+|[A-Za-z]\d|(?i:true|false|yes|no)"
).fullmatch
has_markup = re.compile(r"</\w+>|<(br|p|div|span|font|b|i|a)[ />]|\[/\w+\]|\{\{.*\}\}").search
_is_bracketed = re.compile(r"/[^/]+/|\[[^\]]*[^\].]\]").fullmatch  # Not so "[n.]".
_is_sentence = re.compile(r"\W*(\w)\S* .*[.!?。]\W?").fullmatch


def is_part_of_speech(value: str) -> bool:
    is_plain = len(value.split()) < 4 and not any(map(str.isdigit, value))
    return is_plain and bool(part_of_speech(value))


class Values:
    def __init__(self, texts: Iterable[str] = ()) -> None:
        self.values = Counter[str]()
        self.sample: list[str] = []
        """The first, in their order."""
        for text in texts:
            self.note(text)

    def note(self, text: str) -> None:
        if text and (text in self.values or len(self.values) < _MOST_VALUES):
            self.values[text] += 1
            if len(self.sample) < SAMPLE_SIZE:
                self.sample.append(text)

    def share(self, test: Callable[[str], object]) -> float:
        passed = sum(count for text, count in self.values.items() if test(text))
        return passed / (self.values.total() or 1)

    def mostly(self, test: Callable[[str], object], share: float = 0.8) -> bool:
        return bool(self.sample) and self.share(test) >= share

    @property
    def length(self) -> float:
        """The usual number of words."""
        return statistics.median([len(text.split()) for text in self.sample] or [0])

    @property
    def variety(self) -> float:
        return len(set(self.sample)) / (len(self.sample) or 1)

    @property
    def script(self) -> str:
        letters = filter(str.isalpha, "".join(self.sample)[:5000])
        scripts = Counter(unicodedata.name(letter, "?").split()[0] for letter in letters)
        return scripts.most_common(1)[0][0] if scripts else ""

    @property
    def language(self) -> str:
        """Words that are quoted in another script do not count."""
        script = self.script
        return likely_language(
            " ".join(word for word in text.split() if Values([word]).script in ("", script))
            for text in self.sample
        )

    @property
    def medium(self) -> str:
        return next((kind for kind, is_file in MEDIA.items() if self.mostly(is_file)), "")

    @property
    def has_words(self) -> bool:
        """Whether they are text, and not numbers, files or addresses."""
        is_other = any(self.mostly(is_file, 0.5) for is_file in MEDIA.values())
        is_other |= self.mostly(_is_number, 0.7) or self.mostly(re.compile("https?://").match)
        return bool(self.sample) and not is_other

    @property
    def are_codes(self) -> bool:
        """Numbers, ids, dates and addresses are no words."""
        return self.share(_is_code) > 0.6

    @property
    def are_small_numbers(self) -> bool:
        return self.mostly(lambda text: text.isdecimal() and len(text) < 3)

    @property
    def are_free_text(self) -> bool:
        is_phrased = self.variety > 0.7 and self.length > 2
        return is_phrased or len(self.values) > max(0.15 * self.values.total(), 150)

    @property
    def are_closed_set(self) -> bool:
        total = self.values.total()
        return total >= 12 and len(self.values) <= min(total / 4, 100)

    @property
    def are_parts_of_speech(self) -> bool:
        return len(self.values) < 400 and self.share(is_part_of_speech) > 2 / 3

    @property
    def are_sentences(self) -> bool:
        return self.share(lambda text: (m := _is_sentence(text)) and not m[1].islower()) > 0.6

    def are_transcriptions(self, headwords: "Values") -> bool:
        """Many languages are spelt with some letters of the IPA, so the headwords' do not count."""
        if self.length > headwords.length + 1 or self.are_closed_set:
            return False
        signs = _IPA - set("".join(headwords.values))
        return self.mostly(_is_bracketed) or self.share(signs.intersection) > 0.3


class Verdict(NamedTuple):
    kind: str
    doubt: str = ""


def weighed(named: str, values: Values, headwords: Values) -> Verdict | None:
    """Return a field's kind of pointer, given the kind that it is named for, if any.

    Values outrank a name. Return None if they speak against it, or if neither says anything.
    """
    if named in ("", "sound", "picture") and values.medium:
        return Verdict(values.medium)
    if named == "homograph":
        return Verdict(named) if values.are_small_numbers else None
    if not values.has_words or values.are_codes:
        return None
    if not named and values.are_parts_of_speech:
        return Verdict("pos", "its values look like parts of speech")
    if named in ("", "translation") and values.are_transcriptions(headwords):
        looks = "its name suggests a translation, but it looks like IPA"
        return Verdict("pronunciation", looks if named else "its values look like transcriptions")
    if named == "pos" and not values.are_parts_of_speech:
        is_short = values.length <= 3
        return Verdict(named, "few of its values are known parts of speech") if is_short else None
    if named == "label" and values.are_free_text:
        return None
    if named in ("definition", "translation") and values.share(has_markup) > 0.1:
        return Verdict(named, "its values have HTML tags in them, which pages will show as text")
    return Verdict(named) if named else None
