"""Links that look a word up in the suppliers' dictionaries."""

from collections.abc import Iterable

from dmlex_ld.store.suppliers import Supplier
from dmlex_ld.web.site import generation


def lookups(word: str, languages: Iterable[tuple[str, str]]) -> dict[str, tuple[str, str]]:
    """Take pairs of dataset and language. Return each address with its supplier and language."""
    found: dict[str, tuple[str, str]] = {}
    for dataset, language in languages:
        for stored in generation().metadata(dataset).suppliers:
            if address := Supplier(**stored).address(word, language):
                found.setdefault(address, (stored["name"], language))
    return found
