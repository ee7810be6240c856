"""Nesting, variants and cross-references, as relations of the Linking Module."""

import re
from collections.abc import Iterator, Mapping, Sequence
from urllib.parse import unquote

from dmlex_ld.formats.common.pointers.drafts import Reference, Tie
from dmlex_ld.formats.common.pointers.headwords import Headwords
from dmlex_ld.formats.common.pointers.identifiers import Identifiers
from dmlex_ld.model import Node
from dmlex_ld.model.address import id_path, segment
from dmlex_ld.model.extras import Note, add_extras
from dmlex_ld.model.spool import Collector
from dmlex_ld.model.table import Table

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
                unresolved.append(reference)
        return unresolved

    def _keep_wording(self, reference: Reference, target: Node | str) -> None:
        """A page shows a link as its target's headword, and the source may say more than that."""
        if reference.is_inline:
            return
        shown = ""
        if isinstance(target, Node) and (entry := self._entry_of.get(target)):
            shown = f"{entry.text('headword')} {entry.text('homographNumber')}"
            if "‘" in reference.headword:  # A gloss, which may just repeat the target's meaning.
                shown += " ".join(["", *(each.text("text") for each in entry.walk())])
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
