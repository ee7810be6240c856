"""A first look through an XML file: which fields it has, and what their values are like."""

import re
import statistics
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from dmlex_ld.derive.lexinfo import part_of_speech
from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_input import MAX_DEPTH, Parser, split_name
from dmlex_ld.importing.matches import is_punctuation

_MOST_SAMPLES, _MOST_VALUES, _MOST_FIELDS, _LONGEST = 300, 20_000, 3000, 200
# Tables and LMF name each field in an attribute, as in <field name="gloss">.
_UNNAMED = ("field", "feat", "column", "col", "property", "prop", "attribute", "param", "cell")
_TOKENS = ("token", "tok")  # These are pieces of their parent's text.
_NAMING = ("name", "att", "key", "type")
_VALUE_ATTRIBUTES = ("@value", "@val", "@v", "@text", "@default")
MEDIA = {
    "sound": re.compile(r"(?i).+\.(mp3|wav|ogg|opus|m4a|flac)").fullmatch,
    "picture": re.compile(r"(?i).+\.(jpe?g|png|gif|svg|webp)").fullmatch,
}
_IPA = frozenset(map(chr, range(0x250, 0x2AE))) | set("ˈˌːˑθðŋæ")
_ENGLISH = {"the", "of", "to", "or", "and", "with", "that", "which", "for", "a", "an", "is", "by"}
_is_code = re.compile(
    r"[\W\d]+|(?=.*(\d.*\d|[#_]|://))[!-~]+|[A-Za-z]\d|(?i:true|false|yes|no)"
).fullmatch
_has_tag = re.compile(r"<(br|p|div|span|font|b|i|a)[ />]").search
_is_bracketed = re.compile(r"/.+/|\[.+\]").fullmatch
_is_sentence = re.compile(r"\W*(\w)\S* .*[.!?。]\W?").fullmatch


@dataclass(eq=False, slots=True)
class Field:
    """The elements or attributes at one path. One within its like counts with the outer one."""

    step: str
    name: str
    parent: "Field | None"
    order: int
    children: dict[str, "Field"] = field(default_factory=dict)
    count: int = 0
    holders: int = 0
    """How many of the parent's elements have it."""
    with_text: int = 0
    """How many have text of their own, outside their children."""
    inline: int = 0
    """How many stand in the middle of their parent's text."""
    size: int = 0
    is_recursive: bool = False
    values: Counter[str] = field(default_factory=Counter)
    samples: list[tuple[int, str]] = field(default_factory=list)
    """The first texts, each with its element's position in the file."""

    @property
    def is_attribute(self) -> bool:
        return self.step.startswith("@")

    @property
    def is_value_of_parent(self) -> bool:
        return self.step in _VALUE_ATTRIBUTES and not (self.parent and self.parent.has_text)

    @property
    def has_text(self) -> bool:
        return self.with_text > 0.1 * self.count

    @property
    def is_inline(self) -> bool:
        return self.inline > 0.5 * self.count

    @property
    def repeats(self) -> bool:
        return self.count > self.holders

    @property
    def texts(self) -> list[str]:
        return [text for _, text in self.samples if text]

    def below(self) -> Iterator["Field"]:
        for child in self.children.values():
            yield child
            yield from child.below()

    def above(self, top: "Field | None" = None) -> Iterator["Field"]:
        """Yield the ancestors, nearest first, that are below `top`."""
        parent = self.parent
        while parent is not None and parent is not top:
            yield parent
            parent = parent.parent

    def path(self, top: "Field | None" = None) -> str:
        if self is top:
            return "."
        return "/".join(each.step for each in reversed([self, *self.above(top)]))

    def share_of(self, top: "Field") -> float:
        """Estimate how many of an ancestor's elements have it, from 0 to 1."""
        share = 1.0
        for each in (self, *self.above(top)) if self is not top else ():
            share *= min(each.holders / each.parent.count, 1) if each.parent else 1
        return share

    def add(self, text: str, position: int) -> None:
        self.count += 1
        if text and (text in self.values or len(self.values) < _MOST_VALUES):
            self.values[text] += 1
        if len(self.samples) < _MOST_SAMPLES:
            self.samples.append((position, text))


@dataclass(slots=True)
class _Open:
    own: Field
    line: int
    position: int
    text: str = ""
    own_size: int = 0
    children: list[Field] = field(default_factory=list)


def survey(source: Source) -> Field:
    """Return the field of the root element."""
    parser = _Surveyor(source)
    for text in source.texts():
        parser.feed(text)
    parser.feed("", final=True)
    return parser.fields[0]


class _Surveyor(Parser):
    def __init__(self, source: Source) -> None:
        super().__init__(source.report)
        self.fields: list[Field] = []
        self._open: list[_Open] = []
        self._position = 0

    def unclosed(self) -> tuple[str, int] | None:
        if not self._open:
            return None
        return self._open[-1].own.step.partition("[")[0], self._open[-1].line

    def start(self, key: str, attributes: dict[str, str]) -> None:
        attributes = {split_name(name)[1]: value for name, value in attributes.items()}
        step = name = split_name(key)[1]
        naming = next((each for each in _NAMING if attributes.get(each)), "")
        if naming and name.lower() in _UNNAMED and self._can_name(attributes[naming]):
            name = attributes.pop(naming)
            step = f"{step}[@{naming}='{name}']"
        own = self._element(step, name)
        self._position += 1
        self._open.append(_Open(own, self.line(), self._position))
        if len(self._open) > MAX_DEPTH:
            raise self.too_deep()
        for name, value in attributes.items():
            attribute = self._child(own, f"@{name}", name)
            attribute.add(" ".join(value[:_LONGEST].split()), self._position)
            attribute.holders += 1
            attribute.with_text += bool(value.strip())
            attribute.size += len(value)

    def _can_name(self, value: str) -> bool:
        is_plain = value.replace(" ", "_").replace("-", "_").isidentifier()
        return is_plain and len(self.fields) < _MOST_FIELDS

    def _element(self, step: str, name: str) -> Field:
        parent = self._open[-1].own if self._open else None
        if parent is None or step in parent.children:
            return self._child(parent, step, name)
        for outer in (parent, *parent.above()):
            if outer.step == step and outer.parent:
                outer.is_recursive = True
                return outer
        return self._child(parent, step, name)

    def _child(self, parent: Field | None, step: str, name: str) -> Field:
        if parent and step in parent.children:
            return parent.children[step]
        self.fields.append(child := Field(step, name, parent, len(self.fields)))
        if parent:
            parent.children[step] = child
        return child

    def text(self, text: str) -> None:
        element = self._open[-1]
        if not is_punctuation(text):
            element.own_size += len(text.strip())
        if len(element.text) < _LONGEST:
            element.text += " " if text.isspace() else text

    def end(self, _key: str) -> None:
        element = self._open.pop()
        own = element.own
        own.add(" ".join(element.text.split())[:_LONGEST], element.position)
        own.size += element.own_size
        own.with_text += element.own_size > 0
        for child, count in Counter(element.children).items() if element.children else ():
            child.holders += child.parent is own
            child.inline += count * (element.own_size > 0)
        if self._open:
            parent = self._open[-1]
            parent.children.append(own)
            parent.own_size += own.name in _TOKENS
            if len(parent.text) < _LONGEST:
                parent.text += element.text if parent.own_size else f" {element.text}"


def share(field: Field, test: Callable[[str], object]) -> float:
    total = field.values.total()
    return sum(count for text, count in field.values.items() if test(text)) / (total or 1)


def length(field: Field) -> float:
    """Return the usual number of words."""
    return statistics.median([len(text.split()) for text in field.texts] or [0])


def variety(field: Field) -> float:
    return len(set(field.texts)) / (len(field.texts) or 1)


def are_codes(field: Field) -> bool:
    """Numbers, ids, dates and addresses are no words."""
    return share(field, _is_code) > 0.6


def are_numbers(field: Field) -> bool:
    return share(field, lambda text: text.isdecimal() and len(text) < 3) > 0.8


def are_free_text(field: Field) -> bool:
    is_phrased = variety(field) > 0.7 and length(field) > 2
    return is_phrased or len(field.values) > max(0.15 * field.values.total(), 150)


def are_captions(field: Field) -> bool:
    """Such as "Plural:", which says what the text after it is."""
    is_short = not field.is_attribute and length(field) < 4
    return is_short and share(field, lambda text: text.endswith(":")) > 0.8


def are_among(field: Field, others: list[Field]) -> bool:
    """A survey keeps only the first values, so a few in common say much."""
    return share(field, lambda text: any(text in each.values for each in others)) > 0.1


def have_markup(field: Field) -> bool:
    return share(field, _has_tag) > 0.1


def are_closed_set(field: Field) -> bool:
    total = field.values.total()
    return total >= 12 and len(field.values) <= min(total / 4, 100)


def are_parts_of_speech(field: Field) -> bool:
    is_short = length(field) <= 3 and len(field.values) < 400
    return is_short and share(field, part_of_speech) > 0.6


def are_sentences(field: Field) -> bool:
    def is_sentence(text: str) -> bool:
        found = _is_sentence(text)
        return bool(found and not found[1].islower())

    return share(field, is_sentence) > 0.6


def are_transcriptions(field: Field, headword: Field) -> bool:
    """Many languages are spelt with some letters of the IPA, so the headwords' do not count."""
    signs = _IPA - set("".join(headword.values))
    if share(field, _is_bracketed) > 0.8 and not are_closed_set(field):
        return length(field) <= length(headword) + 1
    is_rare = share(field, (signs - set("θðŋæ")).intersection) > 0.3
    return is_rare and length(field) <= length(headword) + 1


def are_english(field: Field) -> bool:
    words = " ".join(field.texts).lower().split()
    common = [word for word in words if word in _ENGLISH]
    return len(common) > 0.1 * len(words) and len(set(common)) > 1


def script(field: Field) -> str:
    letters = filter(str.isalpha, "".join(field.texts)[:5000])
    scripts = Counter(unicodedata.name(letter, "?").split()[0] for letter in letters)
    return scripts.most_common(1)[0][0] if scripts else ""


def quote_headword(field: Field, headword: Field, entry: Field) -> bool:
    """Whether most have the start of their own entry's headword in them, as examples do."""
    starts = sorted(position for position, _ in entry.samples)
    words = {bisect_right(starts, at): text.casefold() for at, text in reversed(headword.samples)}
    words.pop(len(starts) if entry.count > len(starts) else -1, None)
    pairs = [(words.get(bisect_right(starts, at)), text.casefold()) for at, text in field.samples]
    quoting = [word[: max(len(word) - 2, 3)] in text for word, text in pairs if word and text]
    return sum(quoting) > 0.5 * len(quoting)
