"""Decides which comments a generation shows. No other way leads from the queue to the public."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from dmlex_ld.store.disk.comments import CONTAINER, Comment
from dmlex_ld.store.disk.manifest import Dataset, StoreError
from dmlex_ld.store.generation import Generation, dataset_folder
from dmlex_ld.store.index.reader import Index
from dmlex_ld.store.suggestions.database import SuggestionsDatabase
from dmlex_ld.store.suggestions.queue import ACCEPTED, COMMENT, Queue, Suggestion


def accepted_comments(store: Path) -> list[Suggestion]:
    return Queue(SuggestionsDatabase(store)).listed(ACCEPTED, [COMMENT])


def comments_to_show(
    accepted: Sequence[Suggestion], dataset: Dataset, folder: Path, index: Index
) -> list[Comment]:
    """One whose entry is gone is hidden, and returns if the entry does."""
    comments = []
    for each in accepted:
        if each.dataset == dataset.name and (path := each.target.path_in(index, folder)):
            comments.append(as_annotation(each, dataset, dataset.iri_at(path)))
    return comments


def as_annotation(suggestion: Suggestion, dataset: Dataset, target: str) -> Comment:
    return Comment(
        iri=dataset.iri.removesuffix(dataset.name) + CONTAINER + suggestion.id,
        target=target,
        text=suggestion.text,
        language=suggestion.language,
        creator=suggestion.creator,
        created=suggestion.created,
        motivation="commenting" if suggestion.kind == COMMENT else "editing",
        via=suggestion.via,
        canonical=suggestion.canonical,
    )


def shows_just(generation: Generation, accepted: Sequence[Suggestion]) -> bool:
    with suppress(StoreError):
        return all(
            generation.comments(name)
            == comments_to_show(
                accepted, dataset, dataset_folder(generation.folder, name), generation.indexes[name]
            )
            for name, dataset in generation.datasets.items()
        )
    return False
