"""A first look through an XML file: which fields it has, and what their values are like."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from dmlex_ld.files.source import Source
from dmlex_ld.files.xml_input import MAX_DEPTH, Parser, split_name
from dmlex_ld.guessing.values import SAMPLE_SIZE, Values
from dmlex_ld.importing.matches import is_punctuation

_MOST_FIELDS, _LONGEST = 3000, 200
# Tables and LMF name each field in an attribute, as in <field name="gloss">.
_UNNAMED = ("field", "feat", "column", "col", "property", "prop", "attribute", "param", "cell")
_TOKENS = ("token", "tok")  # These are pieces of their parent's text.
_NAMING = ("name", "att", "key", "type")
_VALUE_ATTRIBUTES = ("@value", "@val", "@v", "@text", "@default")


@dataclass(eq=False)
class Field(Values):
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
    samples: list[tuple[int, str]] = field(default_factory=list)
    """The first texts, each with its element's position in the file."""

    def __post_init__(self) -> None:
        super().__init__()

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
        self.note(text)
        if len(self.samples) < SAMPLE_SIZE:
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


def are_captions(field: Field) -> bool:
    """Such as "Plural:", which says what the text after it is."""
    is_short = not field.is_attribute and field.length < 4
    return is_short and field.share(lambda text: text.endswith(":")) > 0.8


def are_among(field: Field, others: list[Field]) -> bool:
    """A survey keeps only the first values, so a few in common say much."""
    return field.share(lambda text: any(text in each.values for each in others)) > 0.1


def quote_headword(field: Field, headword: Field, entry: Field) -> bool:
    """Whether most have the start of their own entry's headword in them, as examples do."""
    starts = sorted(position for position, _ in entry.samples)
    words = {bisect_right(starts, at): text.casefold() for at, text in reversed(headword.samples)}
    words.pop(len(starts) if entry.count > len(starts) else -1, None)
    pairs = [(words.get(bisect_right(starts, at)), text.casefold()) for at, text in field.samples]
    quoting = [word[: max(len(word) - 2, 3)] in text for word, text in pairs if word and text]
    return sum(quoting) > 0.5 * len(quoting)
