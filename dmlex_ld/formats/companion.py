"""A companion: a wordnet or an OntoLex lexicon, which stays in its own vocabulary."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar, Self

from dmlex_ld.findings import Report
from dmlex_ld.model import Dictionary
from dmlex_ld.rdf.terms import Triple

UNLISTED = "unlisted"
"""A value of a word that can be looked up, but is no entry of the lexicon, as an etymon is."""


class Companion(ABC):
    """`base` is the dataset's IRI, below which objects without an IRI of their own get one."""

    kind: ClassVar[str]

    @abstractmethod
    def check(self, report: Report) -> None:
        """Report what breaks the rules of its own kind."""

    @abstractmethod
    def repair(self, report: Report) -> None:
        """Mend what `check` finds to be repairable, and report each change."""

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
