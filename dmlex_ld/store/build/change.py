"""What makes the next generation differ from the published one."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from dmlex_ld.model.links import LinkRecord
from dmlex_ld.store.disk.metadata import DatasetMetadata

if TYPE_CHECKING:
    from dmlex_ld.store.build.pending import PendingDataset
    from dmlex_ld.store.history.edits import HistoryEdit
    from dmlex_ld.store.suggestions.whereabouts import Places


@dataclass(frozen=True, slots=True)
class Change:
    added: "Sequence[PendingDataset]" = ()
    removed: Collection[str] = ()
    links: Mapping[tuple[str, str], Sequence[LinkRecord]] = field(default_factory=dict)
    """By the names of the dataset that they belong to and of the one that they lead to."""
    described: Mapping[str, DatasetMetadata] = field(default_factory=dict)
    """New titles, licences and the like, for datasets whose content stays."""
    history: "HistoryEdit | None" = None
    places: "Places" = field(default_factory=dict)
    """Of suggestions that are newer than the generation which a rollback returns to."""
    base_url: str | None = None
    afresh: bool = False
    """Make everything again from the stored sources, reusing no derived file."""
    external_only: bool = False
    """Build no graph, and only list the triples for an external store."""
    amends: bool = False
    """Take the published generation's place, so that `rollback` undoes the change before it."""
    is_final: bool = False
    """Leave nothing for `rollback` to return to."""
