"""Readers' accepted comments, for an entry's page."""

from dmlex_ld.store.disk.comments import Comment
from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.index.reader import Stored
from dmlex_ld.store.suggestions.targets import subjects_in
from dmlex_ld.web.site import generation
from dmlex_ld.web.views.terms import Terms


def comments_on(dataset: Dataset, entry: Stored) -> list[tuple[Comment, str]]:
    """Return each with the gloss of its sense, which is empty for one on the whole entry."""
    if not dataset.has_comments:
        return []
    glosses = subject_glosses(dataset, entry)
    comments = generation().comments(dataset.name)
    return [(each, glosses[each.target]) for each in comments if each.target in glosses]


def subject_glosses(dataset: Dataset, entry: Stored) -> dict[str, str]:
    """Return by IRI the words that tell the senses apart, and first the entry, with none."""
    terms = Terms(generation().indexes[dataset.name])
    _, *senses = subjects_in(entry)
    glosses = {dataset.iri_at(entry.path): ""}
    for number, sense in enumerate(senses, 1):
        glosses[dataset.iri_at(sense.path)] = terms.gloss(sense.node)[0] or str(number)
    return glosses
