"""Typesets an earlier version as the entry's own page does."""

from typing import Any

from dmlex_ld.store.disk.manifest import Dataset
from dmlex_ld.store.history.snapshot import Snapshot
from dmlex_ld.store.index.reader import Membership, Stored
from dmlex_ld.web.site import generation
from dmlex_ld.web.views.article import Articles
from dmlex_ld.web.views.synsets import PLAINER_LABELS
from dmlex_ld.web.views.terms import Terms

_OWN = 0


class _PastArticles(Articles):
    """It knows other entries by their headwords alone, so a subentry becomes a link."""

    def __init__(self, dataset: Dataset, snapshot: Snapshot) -> None:
        super().__init__(generation().indexes[dataset.name], dataset, PLAINER_LABELS)
        self.terms = past_terms(dataset)
        self._snapshot = snapshot

    def _relations_around(
        self, entry: int
    ) -> tuple[list[Stored], dict[tuple[int, int], Membership]]:
        numbers = {self._snapshot.path: _OWN}
        relations, memberships = [], {}
        for number, (relation, ends) in enumerate(self._snapshot.relations):
            relations.append(Stored(number, "", relation))
            for position, end in enumerate(ends):
                if end:
                    its = numbers.setdefault(end.entry_path, len(numbers))
                    memberships[number, position] = Membership(end.path, its, *end[2:])
        return relations, memberships

    def _can_read(self, target: Membership) -> bool:
        return target.entry == _OWN


def past_terms(dataset: Dataset) -> Terms:
    terms = Terms(generation().indexes[dataset.name])
    terms.declaration = generation().histories[dataset.name].declaration
    return terms


def past_article(dataset: Dataset, snapshot: Snapshot) -> dict[str, Any]:
    """Return the template's variables."""
    articles = _PastArticles(dataset, snapshot)
    return articles.template_variables(
        articles.article(Stored(_OWN, snapshot.path, snapshot.entry))
    )
