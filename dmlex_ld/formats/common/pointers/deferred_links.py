"""Resolves an import's links with only a few entries in memory at a time.

Each link waits on disk, with its ends as positions. Then each entry that has links is read again,
together with the entries that they may mean.
"""

from collections.abc import Callable, Iterator, Mapping, MutableSequence, Sequence
from typing import Any

from dmlex_ld.formats.common.pointers.drafts import Reference, Tie
from dmlex_ld.formats.common.pointers.headwords import names_meant_by, names_of
from dmlex_ld.formats.common.pointers.identifiers import homograph_key
from dmlex_ld.formats.common.pointers.relations import ImportedRelations, identifier_in
from dmlex_ld.model import Node
from dmlex_ld.model.spool import BaseSpool, editing_at
from dmlex_ld.model.table import Groups, Table
from dmlex_ld.progress import track

_Place = tuple[int, int]
"""An entry's position, and 0 for the entry itself or else the number of a sense."""
_Waiting = tuple[list[tuple[str, _Place, _Place]], list[tuple[_Place, tuple[Any, ...]]]]
"""The ties and the references of one entry of the source."""
Refine = Callable[[Reference], Reference | None]
"""A format's last word on a link, once all entries are known. None drops it."""
_ANY = Node.of("entry")


class _WaitingList(BaseSpool[_Waiting]):
    _plain = staticmethod(tuple)
    _made = staticmethod(lambda plain: plain)


class DeferredLinks:
    def __init__(self) -> None:
        self.taken_ids = Table[bool]()
        """The source's, and those that we make."""
        self._by_id = Table[int]()
        self._aliases = Table[_Place]()
        """The ids of what became a part of an entry or sense."""
        self._count = 0
        self._waiting = _WaitingList()
        self._by_name = Groups[int]()
        self._homographs = Groups[int]()
        self._has_several_senses = bytearray()

    def put(
        self,
        entries: Sequence[Node],
        ties: Sequence[Tie],
        references: Sequence[Reference],
        absorbed: Mapping[Node, Node],
    ) -> None:
        """Take the next entries, with all the links that start from them."""
        places: dict[Node, _Place] = {}
        for position, entry in enumerate(entries, self._count):
            senses = entry.all("sense")
            for number, node in enumerate((entry, *senses)):
                places[node] = position, number
                if "id" in node.values and node.text("id") not in self.taken_ids:
                    self.taken_ids[node.text("id")] = True
                    self._by_id[node.text("id")] = position
            for name in set(names_of(entry)):
                self._by_name.add(name, position)
            self._homographs.add("\t".join(homograph_key(entry)), position)
            self._has_several_senses.append(len(senses) > 1)
        self._count += len(entries)
        places |= {gone: places[heir] for gone, heir in absorbed.items() if heir in places}
        for gone in absorbed:
            if gone in places and "id" in gone.values and gone.text("id") not in self._by_id:
                self._by_id[gone.text("id")] = places[gone][0]
                self._aliases[gone.text("id")] = places[gone]
        tied = [
            (t.type, places[t.main], places[t.other])
            for t in ties
            if {t.main, t.other} <= places.keys()
        ]
        referring = [
            (places[each.source], each._replace(line=entries[0].line)[1:])
            for each in references
            if each.source in places
        ]
        if tied or referring:
            self._waiting.append((tied, referring))

    def resolve(
        self, entries: MutableSequence[Node], relations: ImportedRelations, refine: Refine
    ) -> Iterator[list[Reference]]:
        """Yield the references that lead nowhere, while their entries may still be changed."""
        for positions in self._homographs.values():
            if len(positions) > 1 or self._has_several_senses[positions[0]]:
                with editing_at(entries, positions) as group:
                    relations.go_on_with(list(group.values()))
        for tied, referring in track(self._waiting, "Linking", total=len(self._waiting)):
            own = {place[0] for _, *ends in tied for place in ends}
            own |= {place[0] for place, _ in referring}
            refined = ((p, refine(Reference(_ANY, *rest))) for p, rest in referring)
            links = [(place, link) for place, link in refined if link]
            meant = {each for _, link in links for each in self._meant_by(link.id, link.headword)}
            with editing_at(entries, sorted(own | meant)) as group:
                named = (identifier_in(link.id) for _, link in links)
                aliases = {name: _at(group, p) for name in named if (p := self._aliases.get(name))}
                relations.go_on_with(list(group.values()), aliases)
                ties = [Tie(name, _at(group, one), _at(group, other)) for name, one, other in tied]
                references = [link._replace(source=_at(group, place)) for place, link in links]
                yield relations.add(ties, references)

    def _meant_by(self, target: str, text: str) -> list[int]:
        identifier = identifier_in(target)
        if (position := self._by_id.get(identifier)) is not None:
            return [position]
        names = {*names_meant_by(identifier), *names_meant_by(text)}
        return [position for name in names for position in self._by_name.get(name) or ()]


def _at(group: dict[int, Node], place: _Place) -> Node:
    position, number = place
    return group[position].all("sense")[number - 1] if number else group[position]
