"""Reads files in the names of DMLex's earlier drafts, whatever their serialization.

Only an object that puzzles the 1.0 reader is searched for draft names, so a clean file pays
nothing. The decision is for the whole file, since `source` may as well be an extension.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from dmlex_ld.files import codes
from dmlex_ld.findings import Code, Report, quoted
from dmlex_ld.model import TYPES, Kind, Node
from dmlex_ld.model.schema import RESOURCE, TRANSLATIONS

_VALUES = {
    RESOURCE.name: {"language": "langCode", "description": "title"},
    **{name: {"language": "langCode"} for name in TRANSLATIONS},
    "exampleTranslation": {"language": "langCode", "recording": "soundFile"},
    "translationLanguage": {"value": "langCode", "language": "langCode"},
    "partOfSpeech": {"value": "tag"},
    "label": {"value": "tag"},
    "sameAs": {"value": "uri"},
    "inflectedForm": {"inflectedTag": "tag"},
    "pronunciation": {"recording": "soundFile"},
    "example": {"recording": "soundFile", "source": "sourceIdentity"},
    "member": {"idref": "ref", "reverseListingOrder": "obverseListingOrder"},
    "relationType": {"scope": "scopeRestriction"},
    "memberType": {"memberType": "type", "action": "hint"},
}
_CHILDREN = {
    "memberRole": "memberType",
    "membership": "member",
    "itemMarker": "collocateMarker",
    "itemRole": "label",
}
_DEFAULT_SCHEMES = ("transcriptionScheme", "translationTranscriptionScheme")
_EVERYDAY_WORDS = ("description", "source")
_SHAPES = {
    Kind.LANGUAGE: re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{1,8})*"),
    Kind.URI: re.compile(r".*\.\w{2,4}|\w+://\S+"),
}
MARKER_TYPES = ("itemMarker", "collocationMarker", "collocateMarker")
"""What a member type calls a collocate."""
BARE_TEXTS = (
    *("definition", "transcription", "inflectedForm", "example"),
    *TRANSLATIONS,
)
"""The types whose text may stand for the whole object."""
SINGLE_CHILDREN = ("entry", "partOfSpeech", "definition", "transcription", "translationLanguage")
"""The children that a draft writes as one value, where 1.0 has a list."""
_TARGETS = ("target", "location")
_CONSTRAINTS = ("partOfSpeechConstraint", "translationLanguageConstraint")
TAG_LISTS = (*_TARGETS, *_CONSTRAINTS)
_KINDS = {
    "partofspeech": "partOfSpeechTag",
    "inflectedtag": "inflectedFormTag",
    "label": "labelTag",
    "source": "sourceIdentityTag",
    "sourceidentity": "sourceIdentityTag",
    "definitiontype": "definitionTypeTag",
    "collocaterole": "labelTag",
    "itemrole": "labelTag",
}
_WITHOUT_TARGET = ("partOfSpeech", "inflectedTag", "label", "sourceIdentity")
_Item = TypeVar("_Item")
_Roots = TypeVar("_Roots")
_NAMES_SHOWN = 6
_ONLY_FOR_1_0 = (codes.ELEMENT_ORDER, codes.WRONG_JSON_TYPE)
"""Drafts had other orders and types."""


class Renaming(NamedTuple):
    name: str
    certain: bool
    """False where a 1.0 file may well have an extension like it."""


def value_name(owner: str, name: str, value: object) -> Renaming | None:
    """Return the property of 1.0 that a draft's name means in an object of this type."""
    new = _VALUES.get(owner, {}).get(name)
    if new is None or isinstance(value, dict | list):
        return None
    prop = TYPES[owner].literals[new]
    text = str(value).strip()
    shape = _SHAPES.get(prop.kind)
    fits = text in prop.choices if prop.choices else not shape or bool(shape.fullmatch(text))
    return Renaming(new, prop.required or (fits and name not in _EVERYDAY_WORDS))


def child_name(owner: str, name: str) -> str | None:
    """Return the type of 1.0 that a draft's child means in an object of this type."""
    if owner == RESOURCE.name and name in _DEFAULT_SCHEMES:
        return "transcriptionSchemeTag"
    if name == "itemRole" and owner != "collocateMarker":
        return None
    new = _CHILDREN.get(name)
    return new if new in TYPES[owner].child_names else None


def declarations(
    tag: str, lists: Mapping[str, Sequence[str]], report: Report, line: int | None = None
) -> dict[str, dict[str, str]]:
    """Return the types that declare a tag in 1.0, each with its `tag` and `for`.

    `lists` has the tag's values for the names in TAG_LISTS.
    """

    def lost(what: str) -> None:
        message = f"DMLex 1.0 has no place for {what} of the tag {quoted(tag)}"
        report.add(codes.LEFT_BEHIND, message, line=line)

    kinds: dict[str, dict[str, str]] = {}
    for target in [t for name in _TARGETS for t in lists.get(name, ())] or _WITHOUT_TARGET:
        place, _, last = target.strip().rpartition(":")
        if kind := _KINDS.get(last.lower()):
            kinds[kind] = {"tag": tag}
        if not kind:
            lost(f"the target {quoted(target)}")
        elif place:
            lost(f"the limit to {quoted(place)}")

    if constraint := " ".join(value for name in _CONSTRAINTS for value in lists.get(name, ())):
        holders = [kind for kind in kinds if "for" in TYPES[kind].literals]
        for kind in holders:
            kinds[kind]["for"] = constraint
        if kinds and not holders:
            lost(f"the constraint {quoted(constraint)}")
    return kinds


class Changes:
    """What was upgraded in a file."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.certain = False
        """Whether something was found that only a draft explains."""
        self.seen: dict[str, None] = {}
        self.line: int | None = None

    def record(self, what: str, line: int | None = None, *, certain: bool = True) -> None:
        self.certain |= certain
        self.seen[what] = None
        self.line = self.line or line


class _DraftFoundError(Exception):
    pass


class _WatchedReport(Report):
    puzzled = False
    is_draft = False

    def add(
        self,
        code: Code,
        message: str,
        node: Node | None = None,
        *,
        line: int | None = None,
        place: str | None = None,
    ) -> None:
        self.puzzled = True
        super().add(code, message, node, line=line, place=place)

    def tally(
        self, code: Code, message: str, node: Node | None = None, *, line: int | None = None
    ) -> None:
        if self.is_draft and code in _ONLY_FOR_1_0:
            return
        self.puzzled |= code not in (codes.TIDIED, codes.NOT_NFC, codes.ELEMENT_ORDER)
        super().tally(code, message, node, line=line)


class Attempt:
    """One pass over a file. Its findings count only if it is the last."""

    def __init__(self, earlier: Report, *, upgrading: bool) -> None:
        self.report = _WatchedReport(earlier.file)
        self.report.problems += earlier.problems
        self.report.is_draft = upgrading
        self.changes = Changes(self.report)
        self._upgrading = upgrading

    def read(
        self,
        item: _Item,
        upgrade: Callable[[_Item, Changes], _Item],
        as_node: Callable[[_Item], Node],
    ) -> Node:
        if self._upgrading:
            return as_node(upgrade(item, self.changes))
        node = as_node(item)
        if self.report.puzzled:
            self.report.puzzled = False
            trial = Changes(Report())
            upgrade(item, trial)
            if trial.certain:
                raise _DraftFoundError
        return node


def read_any_version(report: Report, read: Callable[[Attempt], _Roots]) -> _Roots:
    """Return the roots that `read` finds, with one note if they needed upgrading."""
    earlier = len(report.problems)
    attempt = Attempt(report, upgrading=False)
    try:
        roots = read(attempt)
    except _DraftFoundError:
        roots = None
    if roots is None:  # Outside the handler, which keeps the first attempt in memory.
        earlier = len(report.problems)
        attempt = Attempt(report, upgrading=True)
        roots = read(attempt)
        _add_note(attempt.changes, report)
    report.problems += attempt.report.problems[earlier:]
    return roots


def _add_note(changes: Changes, report: Report) -> None:
    seen = list(changes.seen)
    listed = ", ".join(seen[:_NAMES_SHOWN]) + (" and more" if len(seen) > _NAMES_SHOWN else "")
    message = f"the file follows a draft of DMLex ({listed}), and was upgraded to 1.0"
    report.add(codes.DRAFT_UPGRADED, message, line=changes.line)
