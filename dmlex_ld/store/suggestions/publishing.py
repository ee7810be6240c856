"""Decides which comments a generation shows. No other way leads from the queue to the public."""

from collections.abc import Sequence
from pathlib import Path

from dmlex_ld.importing.withholding import without_addresses
from dmlex_ld.store.disk.comments import CONTAINER, Comment
from dmlex_ld.store.disk.manifest import Dataset, StoreError
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.queue import ACCEPTED, COMMENT, Queue, Suggestion
from dmlex_ld.store.suggestions.whereabouts import Whereabouts


def suggestions_in(store: Path) -> list[Suggestion]:
    return Queue(SuggestionsDatabase(store)).all()


def comments_to_show(
    suggestions: Sequence[Suggestion], dataset: Dataset, folder: Path, index: Index
) -> list[Comment]:
    """One whose entry is gone is hidden, and returns if the entry does."""
    whereabouts, comments = Whereabouts.read(folder, index), []
    for each in suggestions:
        is_public = (each.dataset, each.kind, each.status) == (dataset.name, COMMENT, ACCEPTED)
        if is_public and (path := whereabouts.path_of(each)):
            comments.append(as_annotation(each, dataset, dataset.iri_at(path)))
    return comments


def as_annotation(suggestion: Suggestion, dataset: Dataset, target: str) -> Comment:
    return Comment(
        iri=dataset.iri.removesuffix(dataset.name) + CONTAINER + suggestion.id,
        target=target,
        text=suggestion.text,
        language=suggestion.language,
        creator=without_addresses(suggestion.creator),
        created=suggestion.created,
        motivation="commenting" if suggestion.kind == COMMENT else "editing",
        via=suggestion.via,
        canonical=suggestion.canonical,
    )


def shows_decisions(generation: Generation, suggestions: Sequence[Suggestion]) -> bool:
    """Tell whether it shows the comments that are accepted now, and no others."""
    try:
        for name, dataset in generation.datasets.items():
            folder, index = dataset_folder(generation.folder, name), generation.indexes[name]
            if generation.comments(name) != comments_to_show(suggestions, dataset, folder, index):
                return False
    except StoreError:
        return False
    return True
