"""What a reader gives: dictionaries or a companion, and what it has to say about them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass, field
from typing import ClassVar, NamedTuple, Self

from dmlex_ld.files.media import MediaFolder
from dmlex_ld.findings import Code, Finding, Problem, Report, Severity
from dmlex_ld.model import Dictionary, Node
from dmlex_ld.model.extras import is_recording, notes, pictures
from dmlex_ld.model.spool import in_memory, walk_reporting
from dmlex_ld.model.terms import Triple
from dmlex_ld.recipe import Recipe

WITHHELD = Code("withheld", Severity.NOTE)
UNLISTED = "unlisted"
"""A value of a word that can be looked up, but is no entry of the lexicon, as an etymon is."""


class Companion(ABC):
    """A wordnet or an OntoLex lexicon, which stays in its own vocabulary.

    `base` is the dataset's IRI, below which objects without an IRI of their own get one.
    """

    kind: ClassVar[str]
    least_quads_per_part: ClassVar[int]

    @property
    @abstractmethod
    def part_count(self) -> int:
        """About how many batches `asserted` gives."""

    @abstractmethod
    def check(self, report: Report) -> None:
        """Report what breaks the rules of its own kind."""

    @abstractmethod
    def repair(self, report: Report) -> None:
        """Mend what `check` finds to be repairable, and report each change."""

    @abstractmethod
    def edit_remarks(self, edit: Callable[[str, str], str]) -> None:
        """Pass each note on a word or meaning, and its place, through a function."""

    @abstractmethod
    def asserted(self, base: str) -> Iterator[list[Triple]]:
        """Yield all that it says, each triple once."""

    @abstractmethod
    def derived(self, base: str) -> Iterator[list[Triple]]:
        """Yield what the named queries need beyond that, each triple once."""

    @abstractmethod
    def standalone(self, base: str) -> Iterator[list[Triple]]:
        """Yield what a file of it holds."""

    @abstractmethod
    def words(self, base: str) -> Dictionary:
        """Return its entries and senses in DMLex's shape, for pages, search and linking.

        The tree need not be valid. Ids are by `companion_id`, and an entry in another language
        than the resource's has a langCode. A sense's synset or concept is a label, whose labelTag
        has the typeTag "synset", and the IRIs of the concept and of any ILI as sameAs.
        """

    def report_coverage(self, base: str, report: Report) -> None:  # noqa: B027
        """Enter in the report's ledger how much of the source `words` has, and sum that up."""

    @abstractmethod
    def as_dictionaries(self, base: str, report: Report) -> list[Dictionary]:
        """Map it to DMLex, one dictionary per lexicon, and sum up what had no place there."""

    @abstractmethod
    def records(self) -> Iterator[str]:
        """Yield the lines that a store keeps, and that every later release must read."""

    @classmethod
    @abstractmethod
    def from_records(cls, records: Iterable[bytes]) -> Self:
        """Read what `records` wrote."""


Content = Dictionary | Companion
"""What one dataset is made from."""


def media_references(content: Content, problems: Sized = ()) -> Iterator[tuple[str, Node]]:
    """Yield the address of each sound and picture, with the object that has it.

    `problems` are those of the report that may name such an object.
    """
    dictionary = content if isinstance(content, Dictionary) else content.words("urn:any")
    for node in walk_reporting(dictionary.root, problems):
        if sound_file := node.text("soundFile"):
            yield sound_file, node
        if node.extensions:
            yield from dict.fromkeys((picture.file, node) for picture in pictures(node))
            yield from ((note.text, node) for note in notes(node) if is_recording(note))


class Imported(NamedTuple):
    """Dictionaries from a source that never promised DMLex's rules, so they are to be repaired."""

    dictionaries: list[Dictionary]


@dataclass(slots=True)
class Reading:
    """What a file held, valid or not, and what the reader had to say about it."""

    contents: Sequence[Content]
    """Dictionaries, or one companion."""
    report: Report
    is_imported: bool = False
    unrepaired: list[Problem] | None = None
    """What a repair left, which spares checking again. None if there was no repair."""
    media: MediaFolder | None = None
    """The sounds and pictures that came with it."""
    recipe: Recipe = field(default_factory=Recipe)
    """How it was read."""
    files: Sequence[str] = ()
    """The absolute path of each file that was read."""
    local_paths: dict[str, str] = field(default_factory=dict)
    """For each sound or picture whose folders are withheld, the path that the source gave."""

    @property
    def dictionaries(self) -> list[Dictionary]:
        return [content for content in self.contents if isinstance(content, Dictionary)]

    @property
    def companion(self) -> Companion | None:
        first = self.contents[0]
        return first if isinstance(first, Companion) else None

    def findings(self) -> list[Finding]:
        findings = self.describe(self.report)
        if phrases := self.report.ledger.withheld.phrases().values():
            message = (
                f"not for the public, so withheld: {'; '.join(phrases)}. "
                "`dmlex-ld proof` shows them, and --include-private publishes them"
            )
            findings.append(Finding(WITHHELD.severity, WITHHELD.name, message, self.report.file))
        return findings

    def describe(self, report: Report) -> list[Finding]:
        """Return the findings of any report on these contents, each with its object's place."""
        roots = [root for dictionary in self.dictionaries for root in in_memory(dictionary.roots())]
        return report.findings(roots)


@dataclass(frozen=True, slots=True)
class Document:
    """What one file held, valid or not."""

    name: str
    """The default name of its dataset."""
    _reading: Reading = field(repr=False)

    @property
    def findings(self) -> list[Finding]:
        """What reading had to report. `validate` adds the rules of the model."""
        return self._reading.findings()


def reading_of(document: Document) -> Reading:
    """Open a document. This is no method, because a Document's methods are public API."""
    return document._reading
