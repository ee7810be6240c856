"""What makes the next generation differ from the published one."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from dmlex_ld.formats.companion import Content
from dmlex_ld.model.links import Link


@dataclass(frozen=True, slots=True)
class Change:
    added: Mapping[str, Content] = field(default_factory=dict)
    removed: Collection[str] = ()
    links: Mapping[tuple[str, str], Sequence[Link]] = field(default_factory=dict)
    """By the names of the dataset that they belong to and of the one that they lead to."""
    afresh: bool = False
    """Make everything again from the stored sources, reusing no derived file."""
