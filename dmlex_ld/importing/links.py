"""Nesting, variants and cross-references, as relations of the Linking Module.

Each link waits on disk, with its ends as positions. Then each entry that has links is read again,
together with the entries that they may mean.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, MutableSequence, Sequence
from typing import Any
from urllib.parse import unquote

from dmlex_ld.importing.articles import Reference, Tie
from dmlex_ld.importing.identifiers import Identifiers, homograph_key
from dmlex_ld.model import Node
from dmlex_ld.model.address import id_path, segment
from dmlex_ld.model.extras import Note, add_extras, spellings
from dmlex_ld.model.spool import BaseSpool, Collector, editing_at
from dmlex_ld.model.table import Groups, Table
from dmlex_ld.progress import track

_NUMBERED = re.compile(r"(\D+?) ?[(\[]?(\d{1,2})[)\]]?\.?").fullmatch
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_Role = tuple[str, str, str]
"""Its name, its hint, and what a page calls its members."""
_ROLES: dict[str, tuple[_Role, _Role]] = {
    "subsense": (("main", "none", ""), ("sub", "embed", "")),
    "subentry": (("container", "navigate", "see"), ("subentry", "embed", "")),
    "variant": (("main", "navigate", "see"), ("variant", "navigate", "variant")),
}
_NAMES = {"syn": "synonym", "ant": "antonym", "cf": "see also", "see": "see also"}
_NAMES |= {f"{stem}nymy": f"{stem}nym" for stem in ("syno", "anto", "hyper", "hypo", "mero")}
_WITHIN_A_WORD_CLASS = ("synonym", "antonym", "hypernym", "hyponym", "troponym", "form of")
_Place = tuple[int, int]
"""An entry's position, and 0 for the entry itself or else the number of a sense."""
_Waiting = tuple[list[tuple[str, _Place, _Place]], list[tuple[_Place, tuple[Any, ...]]]]
"""The ties and the references of one entry of the source."""
Refine = Callable[[Reference], Reference | None]
"""A format's last word on a link, once all entries are known. None drops it."""
_ANY = Node.of("entry")


class Headwords:
    def __init__(self, entries: Sequence[Node]) -> None:
        self._entries: dict[str, list[Node]] = {}
        for entry in entries:
            self._entries.setdefault(_composed(entry.text("headword")), []).append(entry)
        self._by_form: dict[str, list[Node]] = {}
        for entry in entries:
            for form in set(map(_composed, _other_forms(entry))):
                self._by_form.setdefault(form, []).append(entry)
        self._entries = self._by_form | self._entries

    def find(self, text: str, referrer: Node | None, is_of_same_class: bool) -> Node | None:
        """Return None if it could be one of several homographs: a guess would mislead."""
        text = _composed(text)
        found = self._entries.get(text) or self._entries.get(text.rstrip("."))
        found = found or self._with_number(text)
        if len(found) > 1:
            found = [entry for entry in found if entry is not referrer]
        if len(found) > 1 and referrer and is_of_same_class:
            tags = homograph_key(referrer)[1:]
            found = [entry for entry in found if homograph_key(entry)[1:] == tags] or found
        if len(found) > 1:  # Only the outermost entry of an article has a line.
            found = [entry for entry in found if entry.line]
        return found[0] if len(found) == 1 else None

    def count(self, text: str) -> int:
        return len(self._entries.get(_composed(text), ()))

    def _with_number(self, text: str) -> list[Node]:
        numbered = _NUMBERED(text.translate(_SUPERSCRIPTS))
        if not numbered:
            return []
        homographs = self._entries.get(numbered[1], [])
        if len(homographs) == 1 and not homographs[0].number("homographNumber"):
            return homographs  # The number is that of a sense.
        for named in (homographs, self._by_form.get(numbered[1], [])):
            if found := [e for e in named if e.number("homographNumber") == int(numbered[2])]:
                return found
        return []


def names_of(entry: Node) -> list[str]:
    return [_composed(name) for name in (entry.text("headword"), *_other_forms(entry))]


def names_meant_by(text: str) -> list[str]:
    """Return the names under which `Headwords.find` may look for a link's text."""
    text = _composed(text)
    numbered = _NUMBERED(text.translate(_SUPERSCRIPTS))
    return [text, text.rstrip("."), *([numbered[1]] if numbered else [])]


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def _other_forms(entry: Node) -> Iterator[str]:
    """Yield the other ways to write a headword, by which a link may name it."""
    for form in entry.all("inflectedForm"):
        if form.text("tag") in ("reading", "variant", "stem"):
            yield form.text("text")
    for spelling in spellings(entry):
        yield spelling.text


def link_name(type_name: str) -> str:
    return _NAMES.get(type_name, type_name.replace("-", " ").lstrip("_"))


def identifier_in(target: str) -> str:
    """Return the id that a link's target gives, plainly or as in `volume.xml#id`."""
    _, mark, fragment = target.rpartition("#")
    return unquote(fragment) if mark else fragment


def volume_uri(name: str) -> str:
    return f"urn:dml:{segment(name)}"


def _words(text: str) -> set[str]:
    return set(re.findall(r"\w+", text.casefold()))


class ImportedRelations:
    """Call `go_on_with` for a few entries at a time, and `add` their links."""

    def __init__(self, name: str, taken_ids: Table[bool]) -> None:
        self.uri = volume_uri(name)
        self.made = Collector()
        self._name = name
        self._taken_ids = taken_ids
        self._kinds: dict[str, dict[tuple[_Role, str], None]] = {}

    def go_on_with(
        self, entries: Sequence[Node], aliases: Mapping[str, Node] | None = None
    ) -> None:
        self._identifiers = Identifiers(entries, self._taken_ids)
        self._identifiers.tell_apart()
        self._entry_of = self._identifiers.entry_of
        self._by_id = {**(aliases or {}), **self._identifiers.by_id}
        self._headwords = Headwords(entries)
        self._seen: set[tuple[str, str, str]] = set()

    def add(self, ties: Sequence[Tie], references: Sequence[Reference]) -> list[Reference]:
        """Return the references that lead nowhere."""
        for tie in ties:
            self._add(tie.type, _ROLES[tie.type], tie.main, tie.other)
        unresolved = []
        for reference in references:
            if target := self._target(reference):
                back = "navigate" if reference.inverse else "none"
                roles = (
                    ("source", back, reference.inverse),
                    ("target", "navigate", link_name(reference.type)),
                )
                own_type = reference.type + " link" * (reference.type in _ROLES)
                self._add(own_type, roles, reference.source, target)
                self._keep_wording(reference, target)
            else:
                unresolved.append(
                    reference._replace(
                        rivals=self._headwords.count(reference.id or reference.headword)
                    )
                )
        return unresolved

    def _keep_wording(self, reference: Reference, target: Node | str) -> None:
        """A page shows a link as its target's headword, and the source may say more than that."""
        if reference.is_inline:
            return
        shown = ""
        if isinstance(target, Node) and (entry := self._entry_of.get(target)):
            shown = f"{entry.text('headword')} {entry.text('homographNumber')}"
            meanings = {each.text("text") for each in entry.walk()}
            # A gloss may just repeat the target's meaning.
            shown += " ".join(
                ["", *meanings.intersection(re.findall("‘(.*?)’(?!\\w)", reference.headword))]
            )
        if _words(reference.headword) - _words(f"{shown} {reference.id}"):
            add_extras(reference.source, Note(reference.headword, link_name(reference.type)))

    def declarations(self) -> Iterator[Node]:
        for name, kinds in self._kinds.items():
            member_types = (
                Node.of("memberType", role=role, type=kind, hint=hint, description=label or None)
                for (role, hint, label), kind in kinds
            )
            yield Node.of("relationType", *member_types, type=name)

    def _target(self, reference: Reference) -> Node | str | None:
        file, identifier = reference.id.rpartition("#")[0], identifier_in(reference.id)
        volume = reference.volume or (self._name and file.rpartition("/")[2])
        if volume and volume != self._name and identifier:
            return volume_uri(volume) + id_path(identifier)
        referrer = self._entry_of.get(reference.source)
        is_of_same_class = link_name(reference.type) in _WITHIN_A_WORD_CLASS
        return (
            self._by_id.get(identifier)
            or self._headwords.find(reference.headword, referrer, is_of_same_class)
            or self._headwords.find(identifier, referrer, is_of_same_class)
        )

    def _add(self, name: str, roles: tuple[_Role, _Role], *nodes: Node | str) -> None:
        if nodes[0] is nodes[1] or any(
            isinstance(n, Node) and n not in self._entry_of for n in nodes
        ):
            return
        first, second = (
            end if isinstance(end, str) else self._identifiers.id_of(end) for end in nodes
        )
        members = [
            Node.of("member", ref=r, role=role[0])
            for r, role in zip((first, second), roles, strict=True)
        ]
        if (name, first, second) not in self._seen:
            self._seen.add((name, first, second))
            self.made.add(Node.of("relation", *members, type=name))
        for end, role in zip(nodes, roles, strict=True):
            for kind in ("entry", "sense") if isinstance(end, str) else [end.type.name]:
                self._kinds.setdefault(name, {})[role, kind] = None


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
        self._repeated: dict[str, set[int]] = {}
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
                if identifier := node.text("id"):
                    self._note_id(identifier, position)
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

    def _note_id(self, identifier: str, position: int) -> None:
        if identifier not in self.taken_ids:
            self.taken_ids[identifier] = True
            self._by_id[identifier] = position
        elif (first := self._by_id.get(identifier)) is not None and first != position:
            self._repeated.setdefault(identifier, {first}).add(position)

    def give_up_repeated_ids(self, entries: Sequence[Node]) -> Iterator[tuple[str, list[Node]]]:
        """Make notes of them, or the file's order would choose who has the address.

        Yield each with its entries. A link to it leads to the first.
        """
        for identifier, positions in self._repeated.items():
            with editing_at(entries, sorted(positions)) as group:
                for position, entry in reversed(group.items()):
                    for number, node in enumerate((entry, *entry.all("sense"))):
                        if node.text("id") == identifier:
                            del node.values["id"]
                            add_extras(node, Note(identifier, "id"))
                            self._aliases[identifier] = position, number
            yield identifier, list(group.values())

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
